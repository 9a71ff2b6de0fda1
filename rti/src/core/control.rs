//! Pausing, stepping and pacing. These only delay grants, so they cannot change a run.

use super::time::{Grant, Time};
use super::{Command, Effects, FederateHandle, Outcome, State, TimeKind, refuse};
use std::time::Duration;
use tidelock_proto::support::Exact;

#[derive(Debug)]
pub(super) struct Control {
    mode: Mode,
    /// Logical time per second. 0 for no pacing.
    pace: f64,
    /// A wall-clock instant and the logical time that was due then.
    anchor: (Duration, Time),
    /// When time last moved, or was last let go.
    moved_at: Duration,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Mode {
    Running,
    PausingAt(Time),
    /// Until the first event after this time.
    SteppingFrom(Time),
}

#[derive(Debug)]
pub(super) enum Change {
    /// With the time that is due now.
    Steer {
        mode: Mode,
        pace: f64,
        from: Time,
    },
    EndStep(Time),
    TimeMoved,
}

impl Control {
    pub fn new(now: Duration) -> Self {
        Self { mode: Mode::Running, pace: 0.0, anchor: (Duration::ZERO, Time::ZERO), moved_at: now }
    }

    pub fn check(&self, state: &State, command: Command, effects: &mut Effects) -> Outcome {
        let front = state.time.front();
        let here = match self.mode {
            Mode::PausingAt(pause) if self.is_paused(state) => pause.max(front),
            _ => front,
        };
        let (mut mode, mut pace) = (self.mode, self.pace);
        match command {
            Command::Pause => mode = Mode::PausingAt(here),
            Command::Resume => mode = Mode::Running,
            Command::Step => mode = Mode::SteppingFrom(here),
            Command::RunUntil(given) => match state.time.kind().key(given) {
                Ok(time) if time >= front => mode = Mode::PausingAt(time),
                _ => refuse!(
                    InvalidCall,
                    "cannot run until {given}: give a time of {} or later",
                    state.time.show(front)
                ),
            },
            Command::Pace(given) if given >= 0.0 && given.is_finite() => pace = given + 0.0,
            Command::Pace(given) => refuse!(
                InvalidCall,
                "cannot pace at {}: give logical time per second, or 0 for full speed",
                Exact(given)
            ),
        }
        effects.push(Change::Steer { mode, pace, from: here });
        Ok(())
    }

    pub fn apply(&mut self, change: Change, now: Duration) {
        match change {
            Change::Steer { mode, pace, from } => {
                *self = Self { mode, pace, anchor: (now, from), moved_at: now };
            }
            Change::EndStep(time) => self.mode = Mode::PausingAt(time),
            Change::TimeMoved => self.moved_at = now,
        }
    }

    /// Starts the pace afresh, so that the wait for the start is not made up by a sprint.
    pub fn restart_pace(&self, state: &State, effects: &mut Effects) {
        effects.push(Change::Steer { mode: self.mode, pace: self.pace, from: state.time.front() });
    }

    /// Ends a step at a grant, unless that is only an owner's stop for a sample.
    pub fn step_to_grant(&self, state: &State, grant: Grant, effects: &mut Effects) {
        let Grant { federate, tag, .. } = grant;
        if matches!(self.mode, Mode::SteppingFrom(_))
            && (state.time.clock(federate).has_queued_by(tag)
                || !state.watches.is_sampled_at(state, federate, tag.time))
        {
            self.end_step(state, federate, Some(tag.time), effects);
        }
    }

    /// Ends a step at something that a federate does at a time, or else at its own.
    pub fn end_step(
        &self,
        state: &State,
        federate: FederateHandle,
        time: Option<Time>,
        effects: &mut Effects,
    ) {
        let Mode::SteppingFrom(from) = self.mode else { return };
        let clock = state.time.clock(federate);
        let time = time.unwrap_or(clock.tag.time);
        if time > from && clock.regulation.is_some() {
            effects.push(Change::EndStep(time));
        }
    }

    pub fn pause_at(&self) -> Option<Time> {
        match self.mode {
            Mode::PausingAt(time) => Some(time),
            Mode::Running | Mode::SteppingFrom(_) => None,
        }
    }

    pub fn pace(&self) -> f64 {
        self.pace
    }

    pub fn moved_at(&self) -> Duration {
        self.moved_at
    }

    /// The next grant that the time rule and the controls both allow.
    pub fn next_allowed_grant(&self, state: &State) -> Option<Grant> {
        grantable(state).find(|grant| self.due(state, grant).is_some_and(|due| due <= state.now))
    }

    /// When on the wall clock the pace next lets a grant go.
    pub fn next_deadline(&self, state: &State) -> Option<Duration> {
        if self.pace == 0.0 { None } else { self.earliest_due(state) }
    }

    /// Whether the controls, and nothing else, hold a grant back.
    pub fn holds_a_grant(&self, state: &State) -> bool {
        state.barrier.is_open() && grantable(state).next().is_some()
    }

    /// Whether every regulating federate waits, and for a time beyond the pause.
    pub fn is_paused(&self, state: &State) -> bool {
        self.pause_at().is_some()
            && self.holds_a_grant(state)
            && self.earliest_due(state).is_none()
            && state.time.regulating().all(|clock| clock.request.is_some())
    }

    fn earliest_due(&self, state: &State) -> Option<Duration> {
        let grants = grantable(state).take_while(|_| state.barrier.is_open());
        grants.filter_map(|grant| self.due(state, &grant)).min()
    }

    /// When on the wall clock a grant may be given, if it is not beyond the pause.
    fn due(&self, state: &State, grant: &Grant) -> Option<Duration> {
        let time = grant.tag.time;
        // Observers follow the regulating federates by the time rule, so only those are held.
        let is_free = || state.time.clock(grant.federate).regulation.is_none();
        match self.mode {
            Mode::SteppingFrom(_) => Some(Duration::ZERO),
            Mode::Running if self.pace == 0.0 => Some(Duration::ZERO),
            _ if is_free() => Some(Duration::ZERO),
            Mode::PausingAt(pause) if time > pause => None,
            _ => self.paced(time, state.time.kind()),
        }
    }

    fn paced(&self, time: Time, kind: TimeKind) -> Option<Duration> {
        let (since, start) = self.anchor;
        if self.pace == 0.0 || time <= start || time == kind.last() {
            return Some(Duration::ZERO);
        }
        let seconds = (kind.number(time) - kind.number(start)) / self.pace;
        since.checked_add(Duration::try_from_secs_f64(seconds).ok()?)
    }
}

fn grantable(state: &State) -> impl Iterator<Item = Grant> {
    state.time.grantable(state.sequencer.first_tag())
}
