//! The one list of future events.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
pub(crate) use tidelock_federate::owner::Multiples;

const FIRST_SWEEP: usize = 1024;

/// Whom to wake, and for what. Only `component` means anything to the engine.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Alarm {
    pub component: u32,
    pub kind: u32,
    /// Lets the component tell a live alarm from one that it no longer wants.
    pub stamp: u64,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Entry {
    /// The bits of a time that is not negative sort as the time does.
    time: u64,
    order: u64,
    alarm: Alarm,
}

/// Alarms by time, and at one time in the order in which they were set.
///
/// Nothing is ever cancelled, so an owner keeps no reference to its entries. It outdates their
/// stamp instead, and they are dropped when they surface or at the next sweep.
#[derive(Default)]
pub(crate) struct Calendar {
    entries: BinaryHeap<Reverse<Entry>>,
    count: u64,
    after_sweep: usize,
}

impl Calendar {
    pub fn set(&mut self, time: f64, alarm: Alarm) {
        // Adding zero turns -0 into 0.
        self.entries.push(Reverse(Entry {
            time: (time + 0.0).to_bits(),
            order: self.count,
            alarm,
        }));
        self.count += 1;
    }

    /// How many alarms have ever been set.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// The time of the first live alarm, or infinity.
    pub fn next_time(&mut self, is_live: impl Fn(Alarm) -> bool) -> f64 {
        if self.entries.len() > FIRST_SWEEP.max(2 * self.after_sweep) {
            self.entries.retain(|entry| is_live(entry.0.alarm));
            self.after_sweep = self.entries.len();
        }
        while let Some(Reverse(first)) = self.entries.peek() {
            if is_live(first.alarm) {
                return f64::from_bits(first.time);
            }
            self.entries.pop();
        }
        f64::INFINITY
    }

    /// Takes the first alarm, with the number of alarms that were set before it.
    pub fn pop(&mut self) -> Option<(Alarm, u64)> {
        self.entries.pop().map(|Reverse(entry)| (entry.alarm, entry.order))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn outdated_alarms_do_not_build_up() {
        let mut calendar = Calendar::default();
        calendar.set(1.0, Alarm { component: 1, kind: 0, stamp: 0 });
        for stamp in 0..100_000 {
            calendar.set(1e9, Alarm { component: 0, kind: 0, stamp });
            calendar.next_time(|alarm| alarm.component == 1 || alarm.stamp == stamp);
        }
        assert!(calendar.entries.len() <= FIRST_SWEEP + 1);
    }
}
