//! Pausing, stepping and pacing. These only delay grants, so they cannot change a run.

use super::time::Grant;
use super::{FederateId, Federation, Outcome, refuse};
use std::time::Duration;
use tidelock_proto::Exact;
use tidelock_proto::v1::control_request::Command;

#[derive(Debug, Default)]
pub(super) struct Control {
    pub pause_at: Option<f64>,
    /// The time from which a step looks for the next event.
    stepping_from: Option<f64>,
    /// Logical time per second. 0 for no pacing.
    pub pace: f64,
    /// A wall-clock instant and the logical time that was due then.
    anchor: (Duration, f64),
}

impl Control {
    /// When on the wall clock a time may be granted, if it is not beyond the pause.
    fn due(&self, time: f64) -> Option<Duration> {
        if self.pause_at.is_some_and(|pause| time > pause) {
            return None;
        }
        let (since, start) = self.anchor;
        if self.pace == 0.0 || time <= start || time.is_infinite() {
            return Some(Duration::ZERO);
        }
        since.checked_add(Duration::try_from_secs_f64((time - start) / self.pace).ok()?)
    }
}

impl Federation {
    pub(super) fn control(&mut self, command: Command) -> Outcome {
        let front = self.front();
        let here =
            self.control.pause_at.filter(|_| self.is_paused()).map_or(front, |it| it.max(front));
        let control = &mut self.control;
        match command {
            Command::Pause(_) => (control.pause_at, control.stepping_from) = (Some(here), None),
            Command::Resume(_) => (control.pause_at, control.stepping_from) = (None, None),
            Command::Step(_) => (control.pause_at, control.stepping_from) = (None, Some(here)),
            Command::RunUntil(time) if time >= front => {
                (control.pause_at, control.stepping_from) = (Some(time + 0.0), None);
            }
            Command::RunUntil(time) => {
                let (time, front) = (Exact(time), Exact(front));
                refuse!(InvalidCall, "cannot run until {time}: give a time of {front} or later");
            }
            Command::Pace(pace) if pace >= 0.0 && pace.is_finite() => control.pace = pace + 0.0,
            Command::Pace(pace) => refuse!(
                InvalidCall,
                "cannot pace at {}: give logical time per second, or 0 for full speed",
                Exact(pace)
            ),
            _ => refuse!(InvalidCall, "the request holds no command that this RTI knows"),
        }
        control.anchor = (self.now, here);
        self.moved_at = self.now;
        Ok(())
    }

    /// Starts the pace afresh, so that the wait for the start is not made up by a sprint.
    pub(super) fn restart_pace(&mut self) {
        self.control.anchor = (self.now, self.front());
        self.moved_at = self.now;
    }

    /// The next grant that the time rule and the controls both allow.
    pub(super) fn next_allowed_grant(&self) -> Option<Grant> {
        self.time.grantable().find(|grant| self.due(grant).is_some_and(|due| due <= self.now))
    }

    /// When on the wall clock the pace next lets a grant go.
    pub(super) fn next_deadline(&self) -> Option<Duration> {
        let grantable = self.time.grantable().filter(|_| self.barrier.is_open());
        grantable.filter_map(|grant| self.due(&grant)).min()
    }

    /// Whether the controls, and nothing else, hold a grant back.
    pub(super) fn is_held_by_control(&self) -> bool {
        self.barrier.is_open() && self.time.grantable().next().is_some()
    }

    /// Whether every regulating federate waits, and for a time beyond the pause.
    pub(super) fn is_paused(&self) -> bool {
        let mut regulating = self.time.clocks().filter(|(_, clock)| clock.regulation.is_some());
        self.control.pause_at.is_some()
            && self.is_held_by_control()
            && self.next_deadline().is_none()
            && regulating.all(|(_, clock)| clock.request.is_some())
    }

    /// Ends a step at a grant, unless that is only an owner's stop for a sample.
    pub(super) fn step_to_grant(&mut self, Grant { federate, tag, .. }: Grant) {
        if self.control.stepping_from.is_some() {
            let has_mail = self.time.clock(federate).first_queued.is_some_and(|first| first <= tag);
            if has_mail || !self.is_sampled_at(federate, tag.time) {
                self.end_step(federate, tag.time);
            }
        }
    }

    /// Ends a step at something that a federate did at `time`.
    pub(super) fn end_step(&mut self, id: FederateId, time: f64) {
        let counts = |from: &mut f64| time > *from && self.time.clock(id).regulation.is_some();
        if self.control.stepping_from.take_if(counts).is_some() {
            self.control.pause_at = Some(time);
        }
    }

    /// Observers follow the regulating federates by the time rule, so only those are held.
    fn due(&self, grant: &Grant) -> Option<Duration> {
        let is_free = self.time.clock(grant.federate).regulation.is_none();
        let is_step = self.control.stepping_from.is_some();
        if is_free || is_step { Some(Duration::ZERO) } else { self.control.due(grant.tag.time) }
    }

    /// The latest time of a regulating federate.
    pub(super) fn front(&self) -> f64 {
        let regulating = self.time.clocks().filter(|(_, clock)| clock.regulation.is_some());
        regulating.map(|(_, clock)| clock.tag.time).fold(0.0, f64::max)
    }
}
