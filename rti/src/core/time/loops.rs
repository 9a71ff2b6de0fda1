//! The limit on microsteps: when a loop at one instant fails its federation, and who is in it.

use super::{Clock, Grant, Standstill, Time, TimeKind, Timekeeper};
use crate::core::{Content, FederateHandle, State};

/// The latest time granted, and how often in a row that has moved by just one float. An answer to
/// a closed time is one float later, so an endless loop of those creeps and uses no microsteps.
/// Unlike a [`Standstill`], this counts every federate, and under all rules.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::core) struct Creep {
    latest: Time,
    floats: u32,
}

impl Creep {
    pub(super) const NONE: Self = Self { latest: Time::ZERO, floats: 0 };

    pub(super) fn after(self, time: Time, kind: TimeKind) -> Self {
        if time <= self.latest {
            self
        } else if kind == TimeKind::Float && time.distance(self.latest) == 1 {
            Self { latest: time, floats: self.floats.saturating_add(1) }
        } else {
            Self { latest: time, floats: 0 }
        }
    }
}

impl Timekeeper {
    pub fn standstill(&self) -> &Standstill {
        &self.standstill
    }

    /// Who takes part in the standstill.
    pub fn looping(&self) -> impl Iterator<Item = (FederateHandle, &Clock)> {
        self.clocks()
            .filter(|(_, clock)| clock.is_coupled() && self.standstill.is_recent(clock.tag))
    }

    /// Takes note of what a regulating federate gets. A lookahead at either end moves time on.
    pub fn note_delivery(
        &mut self,
        sender: FederateHandle,
        receiver: FederateHandle,
        content: &Content,
    ) {
        let looks_ahead =
            |federate| self.clock(federate).regulation.is_some_and(|it| it.lookahead > Time::ZERO);
        if !(looks_ahead(sender) || looks_ahead(receiver)) {
            self.standstill.note_delivery(sender, receiver, content);
        }
    }

    /// The error, if a grant would go on with a loop that has reached the limit.
    pub(super) fn endless_loop(&self, state: &State, grant: Grant, creep: Creep) -> Option<String> {
        let (limit, time) = (u64::from(state.limits.microsteps), grant.tag.time);
        let creeps = u64::from(creep.floats) > limit;
        let spins = self.clock(grant.federate).spins_at(grant.tag) > limit;
        if creeps || spins {
            let looping = self.clocks().filter(|(_, clock)| {
                (clock.tag.time == time && clock.spins_at(clock.tag) >= limit / 2)
                    || (creeps && time.distance(clock.tag.time) <= limit / 2)
            });
            return Some(format!(
                "time stands still at {}: {} went through {limit} rounds there; give one of them \
                 a delay or a lookahead, or raise --max-microsteps",
                self.show(time),
                names(state, looping),
            ));
        }
        let has_failed = state.rules.limits_standstills() && self.standstill.exceeds(limit);
        has_failed.then(|| self.explain_standstill(state))
    }

    fn explain_standstill(&self, state: &State) -> String {
        let (start, now) = (self.standstill.start(), self.standstill.front().time);
        let (who, rounds) = (names(state, self.looping()), self.standstill.rounds());
        let how = if now == start {
            "; end their iteration, give one of them".to_owned()
        } else {
            format!(
                ", while time only crept from {} to {}; give a switch a dead band, give one of them",
                self.show(start),
                self.show(now)
            )
        };
        format!(
            "time stands still at {}: {who} went through {rounds} rounds there{how} a delay or a \
             lookahead, or raise --max-microsteps",
            self.show(start).rounded(),
        )
    }
}

fn names<'a>(state: &State, clocks: impl Iterator<Item = (FederateHandle, &'a Clock)>) -> String {
    let mut names: Vec<_> = clocks.map(|(federate, _)| state.members.name(federate)).collect();
    names.sort_unstable();
    names.join(" and ")
}
