//! The true maximum of a quantity over a run.

use crate::continuous::Path;
use crate::erased::ErasedModel;
use tidelock_proto::support::locate::{bounds, nodes};

/// Bounds the work on one stretch, for a quantity that is mere noise.
const MOST_CELLS: usize = 10_000;

/// Keeps a record at the highest value of a signal, or with a `sign` of -1 at the lowest.
pub(crate) struct Peak {
    record: usize,
    signal: usize,
    sign: f64,
    /// The highest value up to `until`, which only events and the ends of steps move.
    highest: f64,
    until: f64,
}

impl Peak {
    pub fn new(record: usize, signal: usize, sign: f64) -> Self {
        Self { record, signal, sign, highest: f64::NEG_INFINITY, until: 0.0 }
    }

    /// Takes in the steps that end before `time`.
    pub fn pass(&mut self, path: &mut Path<'_>, time: f64) {
        while path.flow.moves() && self.until < time {
            let (_, end) = path.span(self.until);
            if end >= time {
                break;
            }
            (self.highest, self.until) = (self.highest_up_to(path, end), end);
        }
    }

    /// Writes the record as of `time`, and leaves the path's state at another time.
    pub fn write(&self, path: &mut Path<'_>, time: f64) {
        let highest = self.highest_up_to(path, time);
        path.model.set_record(self.record, self.sign * highest);
    }

    /// Takes in the state after an event, which may also have reset the record.
    pub fn jump(&mut self, model: &mut dyn ErasedModel, time: f64) {
        let is_first = self.highest == f64::NEG_INFINITY;
        let so_far = if is_first { self.highest } else { self.sign * model.record(self.record) };
        self.highest = so_far.max(self.sign * model.signal(self.signal));
        self.until = time;
        model.set_record(self.record, self.sign * self.highest);
    }

    fn highest_up_to(&self, path: &mut Path<'_>, time: f64) -> f64 {
        let mut highest = self.highest;
        if !path.flow.moves() || time <= self.until {
            return highest;
        }
        let mut cells = vec![(self.until, time)];
        for _ in 0..MOST_CELLS {
            let Some((from, to)) = cells.pop() else { break };
            let values = nodes(from, to).map(|time| self.sign * path.at(time).signal(self.signal));
            highest = values.into_iter().fold(highest, f64::max);
            let bounds = bounds(&values, from, to, 0.0).enclosure;
            let middle = from.midpoint(to);
            if bounds.range.high > highest + bounds.middle.width() && from < middle && middle < to {
                cells.extend([(from, middle), (middle, to)]);
            }
        }
        highest
    }
}
