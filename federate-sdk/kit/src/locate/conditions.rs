//! Waiting for any of a model's conditions to hold.

use crate::Condition;
use crate::continuous::Path;
use std::{array, mem};
use tidelock_proto::support::Exact;
use tidelock_proto::support::locate::{Crossings, NODES, Probe, Search, Survey, crossings, nodes};
use tracing::subscriber::NoSubscriber;

/// The search for the first instant at which a condition holds, and the warnings that it owes.
pub(crate) struct Lookout {
    search: Search,
    first_nan: Option<NanSpell>,
    has_warned_of_nan: bool,
    has_warned_of_doubt: bool,
}

/// A comparison that was NaN in every sample of a cell.
#[derive(Clone, Copy)]
struct NanSpell {
    from: f64,
    sides: (f64, f64),
}

impl Lookout {
    pub fn new() -> Self {
        let search = Search::after(0.0);
        Self { search, first_nan: None, has_warned_of_nan: false, has_warned_of_doubt: false }
    }

    /// Forgets what lay ahead. All conditions must be false at `time`.
    pub fn restart(&mut self, time: f64) {
        (self.search, self.first_nan) = (Search::after(time), None);
    }

    /// That instant, or infinity if there is none up to `reach`.
    pub fn search(&mut self, path: &mut Path<'_>, reach: f64) -> f64 {
        self.search.run(&mut AnyCondition { path, first_nan: &mut self.first_nan }, reach)
    }

    /// Warns of what the run may have missed on its way to `time`. True if a condition holds there.
    pub fn arrive(&mut self, time: f64) -> bool {
        if let Some(NanSpell { from, sides }) = self.first_nan.filter(|spell| spell.from < time)
            && !mem::replace(&mut self.has_warned_of_nan, true)
        {
            warn(&format!(
                "at time {} a condition was NaN (it compared {} with {}), so a spell in which it \
                 holds can be missed; keep its functions within their domains, as with \
                 `max(0.0)`, or set `max_step`",
                Exact(from),
                sides.0,
                sides.1
            ));
        }
        if let Some(from) = self.search.doubt().filter(|&from| from < time)
            && !mem::replace(&mut self.has_warned_of_doubt, true)
        {
            warn(&format!(
                "from time {} on, the search for a condition could not rule out brief changes, \
                 so it samples and may miss some; simplify the condition, or set `max_step`",
                Exact(from)
            ));
        }
        self.search.has_found(time)
    }
}

/// A model that runs alone seldom sets up a log, and must not miss an event in silence.
fn warn(text: &str) {
    if tracing::dispatcher::get_default(|log| log.is::<NoSubscriber>()) {
        eprintln!("warning: {text}");
    } else {
        tracing::warn!("{text}");
    }
}

struct AnyCondition<'a, 'b> {
    path: &'a mut Path<'b>,
    first_nan: &'a mut Option<NanSpell>,
}

impl Probe for AnyCondition<'_, '_> {
    fn span(&self, time: f64) -> (f64, f64) {
        self.path.span(time)
    }

    fn survey(&mut self, from: f64, to: f64) -> Survey {
        let mut samples = Vec::new();
        for time in nodes(from, to) {
            self.path.at(time).conditions(&mut |condition| samples.push(condition));
            if samples.is_empty() {
                break;
            }
        }
        let count = samples.len() / NODES;
        let series = |index: usize| array::from_fn(|node| &samples[node * count + index]);
        Survey {
            is_simple: (0..count).all(|index| self.changes_at_most_once(series(index), from, to)),
            has_changed_at_end: samples.iter().rev().take(count).any(Condition::holds),
        }
    }

    fn has_changed(&mut self, time: f64) -> bool {
        let mut any = false;
        self.path.at(time).conditions(&mut |condition| any |= condition.holds);
        any
    }
}

impl AnyCondition<'_, '_> {
    fn changes_at_most_once(&mut self, series: [&Condition; NODES], from: f64, to: f64) -> bool {
        let comparisons = series[0].sides.len();
        let flips = series.windows(2).filter(|pair| pair[0].holds != pair[1].holds).count();
        if flips > 1 || series.iter().any(|condition| condition.sides.len() != comparisons) {
            return false;
        }
        let mut count = 0;
        for (index, &sides) in series[0].sides.iter().enumerate() {
            let margins = series.map(|it| it.sides[index].0 - it.sides[index].1);
            match crossings(&margins, from, to, sides.0.abs()) {
                Crossings::Undefined if sides.0.is_nan() || sides.1.is_nan() => {
                    self.first_nan.take_if(|spell| spell.from > from);
                    self.first_nan.get_or_insert(NanSpell { from, sides });
                }
                // Two infinities compare, though they have no margin.
                Crossings::Zero | Crossings::Undefined => {}
                Crossings::One => count += 1,
                Crossings::Unknown => return false,
            }
        }
        count <= 1
    }
}
