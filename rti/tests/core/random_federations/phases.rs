//! The law of settled instants, from causes alone and with none of the RTI's tags.
//!
//! A letter's phase is how often its time settled in the chain of causes that led to it. Once a
//! federate has seen a phase end, no letter of that phase or an earlier one may reach it.

use crate::world::*;

pub struct Phases {
    /// A late joiner or a flush is moved to a phase that it is not told of.
    is_traceable: bool,
    time: f64,
    /// `None` after a letter whose phase is not known.
    phase: Option<u32>,
    is_settling: bool,
    has_letters: bool,
}

impl Phases {
    pub fn new(is_traceable: bool) -> Self {
        Self { is_traceable, time: 0.0, phase: Some(0), is_settling: false, has_letters: false }
    }

    pub fn request(&mut self, kind: AdvanceKind) {
        (self.is_settling, self.has_letters) = (kind == SETTLE, false);
    }

    /// The text of a letter for `time`, with its phase.
    pub fn stamp(&self, time: f64, text: &str) -> String {
        let phase = if time > self.time { Some(0) } else { self.phase };
        match phase.filter(|_| self.is_traceable) {
            Some(phase) => format!("{text}/{phase}"),
            None => format!("{text}/?"),
        }
    }

    pub fn check_letter(&mut self, time: f64, text: &str) {
        let phase = text.rsplit_once('/').unwrap().1.parse().ok();
        self.move_to(time);
        if let Some((theirs, ours)) = phase.zip(self.phase).filter(|_| self.is_traceable) {
            assert!(theirs >= ours, "{text} came for {time} in phase {ours}");
        }
        (self.phase, self.has_letters) = (phase, true);
    }

    pub fn check_grant(&mut self, grant: &v1::TimeAdvanceGrant) {
        assert_eq!(grant.settled, self.is_settling && !self.has_letters);
        self.move_to(grant.time);
        self.phase = self.phase.map(|phase| phase + u32::from(grant.settled));
    }

    fn move_to(&mut self, time: f64) {
        if time != self.time {
            (self.time, self.phase) = (time, Some(0));
        }
    }
}
