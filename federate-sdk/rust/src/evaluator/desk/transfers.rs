//! Watches on attributes that come from another owner, or go to one.

use super::{Desk, State, Subjects, Watch};
use crate::evaluator::{Transfer, moment, timing};
use tidelock_proto::v1::watch_started::Trigger;

impl Watch {
    fn goes_with(&self, transfer: &Transfer<'_>) -> bool {
        let inputs = match &self.started.trigger {
            Some(Trigger::Predicate(it)) => &it.inputs[..],
            Some(Trigger::Trajectory(it)) => &it.inputs[..],
            _ => &[],
        };
        transfer.is_whole || inputs.iter().any(|it| transfer.attributes.contains(&it.attribute))
    }
}

impl Desk {
    /// Follows attributes up to their transfer. Returns the watches that hold there.
    pub fn follow(&mut self, subjects: &Subjects, transfer: &Transfer<'_>) -> Vec<u64> {
        let leaving = self.watches.iter().filter(|(_, watch)| watch.goes_with(transfer));
        let (keys, object): (Vec<_>, _) = (leaving.map(|(&key, _)| key).collect(), transfer.object);
        let mut holding = Vec::new();
        for key in keys {
            while let Some(due) = self.state(key, object).and_then(|it| it.due)
                && due <= transfer.time
            {
                self.agenda.remove(&(moment(due), key, object));
                self.look(subjects, key, object, due, true);
            }
            let holds = self.state(key, object).is_some_and(|it| it.holds);
            holding.extend(self.watches.get(&key).filter(|_| holds).map(|it| it.started.watch));
        }
        holding
    }

    /// Forgets what it knew of attributes that change hands.
    pub fn reset(&mut self, transfer: &Transfer<'_>) {
        for (&key, watch) in self.watches.iter_mut().filter(|(_, it)| it.goes_with(transfer)) {
            if let Some(due) = watch.states.remove(&transfer.object).and_then(|it| it.due) {
                self.agenda.remove(&(moment(due), key, transfer.object));
            }
        }
    }

    /// Plans the first look at acquired attributes. Orders for earlier times still come before it.
    pub fn expect(&mut self, subjects: &Subjects, transfer: &Transfer<'_>) {
        self.reset(transfer);
        let &Transfer { object, time, .. } = transfer;
        let Some(subject) = subjects.get(&object) else { return };
        for (&key, watch) in &mut self.watches {
            if watch.goes_with(transfer) && subject.is_covered_by(&watch.started) {
                let due = match watch.started.trigger {
                    Some(Trigger::Period(period)) => timing::next_multiple(period, time),
                    _ => time,
                };
                let holds = subject.holding_watches.contains(&watch.started.watch);
                watch.states.insert(object, State { holds, due: Some(due), ..State::default() });
                self.agenda.insert((moment(due), key, object));
            }
        }
    }

    fn state(&self, key: u64, object: u64) -> Option<&State> {
        self.watches.get(&key)?.states.get(&object)
    }
}
