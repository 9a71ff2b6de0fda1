//! Watches on attributes that come from another owner, or go to one.

use super::{Histories, State, Watch, WatchSet};
use crate::evaluator::{Transfer, time_key, timing};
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

impl WatchSet {
    /// Follows attributes up to their transfer. Returns the watches that hold there.
    pub fn follow(&mut self, histories: &Histories, transfer: &Transfer<'_>) -> Vec<u64> {
        let leaving = self.watches.iter().filter(|(_, watch)| watch.goes_with(transfer));
        let keys: Vec<_> = leaving.map(|(&key, _)| key).collect();
        let object = transfer.object;
        let mut holding = Vec::new();
        for key in keys {
            while let Some(due) = self.state(key, object).and_then(|it| it.due)
                && due <= transfer.time
            {
                self.schedule.remove(&(time_key(due), key, object));
                self.evaluate(histories, key, object, due, true);
            }
            if let Some(watch) = self.watches.get(&key)
                && watch.states.get(&object).is_some_and(|state| state.holds)
            {
                holding.push(watch.started.watch);
            }
        }
        holding
    }

    /// Forgets what it knew of attributes that change hands.
    pub fn reset(&mut self, transfer: &Transfer<'_>) {
        for (&key, watch) in self.watches.iter_mut().filter(|(_, it)| it.goes_with(transfer)) {
            if let Some(due) = watch.states.remove(&transfer.object).and_then(|it| it.due) {
                self.schedule.remove(&(time_key(due), key, transfer.object));
            }
        }
    }

    /// Schedules the first evaluation of acquired attributes. Orders for earlier times come first.
    pub fn expect(&mut self, histories: &Histories, transfer: &Transfer<'_>) {
        self.reset(transfer);
        let &Transfer { object, time, .. } = transfer;
        let Some(history) = histories.get(&object) else { return };
        for (&key, watch) in &mut self.watches {
            if watch.goes_with(transfer) && history.is_covered_by(&watch.started) {
                let due = match watch.started.trigger {
                    Some(Trigger::Period(period)) => timing::next_multiple(period, time),
                    _ => time,
                };
                let holds = history.holding_watches.contains(&watch.started.watch);
                watch.states.insert(object, State { holds, due: Some(due), ..State::default() });
                self.schedule.insert((time_key(due), key, object));
            }
        }
    }
}
