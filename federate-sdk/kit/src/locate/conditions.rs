//! Waiting for any of some closures' conditions to hold.

use crate::Condition;
use crate::continuous::Path;
use crate::erased::ErasedModel;
use std::array;
use tidelock_proto::support::locate::{Crossings, NODES, Probe, Survey, crossings, nodes};

/// `each` shows the same conditions at every time, and all are false where the search starts.
pub(crate) struct AnyCondition<'a, 'b, F> {
    pub path: &'a mut Path<'b>,
    pub each: F,
}

impl<F: Fn(&mut dyn ErasedModel, &mut dyn FnMut(Condition))> Probe for AnyCondition<'_, '_, F> {
    fn span(&self, time: f64) -> (f64, f64) {
        self.path.span(time)
    }

    fn survey(&mut self, from: f64, to: f64) -> Survey {
        let mut samples = Vec::new();
        for time in nodes(from, to) {
            (self.each)(self.path.at(time), &mut |condition| samples.push(condition));
            if samples.is_empty() {
                break;
            }
        }
        let count = samples.len() / NODES;
        let series = |index: usize| array::from_fn(|node| &samples[node * count + index]);
        Survey {
            is_simple: (0..count).all(|index| changes_at_most_once(series(index), from, to)),
            has_changed_at_end: samples.iter().rev().take(count).any(Condition::holds),
        }
    }

    fn has_changed(&mut self, time: f64) -> bool {
        let mut any = false;
        (self.each)(self.path.at(time), &mut |condition| any |= condition.holds);
        any
    }
}

fn changes_at_most_once(series: [&Condition; NODES], from: f64, to: f64) -> bool {
    let comparisons = series[0].sides.len();
    let flips = series.windows(2).filter(|pair| pair[0].holds != pair[1].holds).count();
    if flips > 1 || series.iter().any(|condition| condition.sides.len() != comparisons) {
        return false;
    }
    let mut count = 0;
    for index in 0..comparisons {
        let margins = series.map(|condition| condition.sides[index].0 - condition.sides[index].1);
        match crossings(&margins, from, to, series[0].sides[index].0.abs()) {
            Crossings::Zero | Crossings::Undefined => {}
            Crossings::One => count += 1,
            Crossings::Unknown => return false,
        }
    }
    count <= 1
}
