//! The walk along the path.

use super::pace::Pace;

/// If this many cells cover less than this share of the time, or of 1, within one step, the
/// bounds are not going to decide.
const HOPELESS: (u32, f64) = (2000, 1e-3);
/// The rest of such a step is sampled this many times.
const SAMPLES_IF_HOPELESS: f64 = 256.0;
/// The narrowest cell, as a share of the step. It matters near time 0, where floats are dense.
const NARROWEST: f64 = 1e-19;

/// What is known of one cell.
pub struct Survey {
    /// There is at most one change in it.
    pub is_simple: bool,
    pub has_changed_at_end: bool,
}

/// A truth value along the path, which is waited on to change.
pub trait Probe {
    /// The ends of the smooth stretch that goes on from `time`.
    fn span(&self, time: f64) -> (f64, f64);
    fn survey(&mut self, from: f64, to: f64) -> Survey;
    fn has_changed(&mut self, time: f64) -> bool;
}

/// A search that can pause. Its cells, and so its result, do not depend on where it pauses.
#[derive(Clone, Copy, Debug)]
pub struct Search {
    from: f64,
    width: f64,
    /// Cells this narrow are taken to be simple.
    floor: f64,
    pace: Pace,
    found: Option<f64>,
    doubt: Option<f64>,
}

impl Search {
    pub fn after(time: f64) -> Self {
        let (width, pace) = (f64::INFINITY, Pace::default());
        Self { from: time, width, floor: 0.0, pace, found: None, doubt: None }
    }

    /// The time at which it first gave up and only sampled, so that it can miss a brief change.
    pub fn doubt(&self) -> Option<f64> {
        self.doubt
    }

    pub fn has_found(&self, time: f64) -> bool {
        self.found == Some(time)
    }

    /// The first time at which the probe has changed, or infinity if there is none up to `reach`.
    pub fn run(&mut self, probe: &mut impl Probe, reach: f64) -> f64 {
        while self.found.is_none() && self.from < reach {
            self.examine_cell(probe);
        }
        self.found.unwrap_or(f64::INFINITY)
    }

    fn examine_cell(&mut self, probe: &mut impl Probe) {
        let from = self.from;
        let (start, end) = probe.span(from);
        if self.pace.stalls(from, HOPELESS.0, HOPELESS.1 * end.max(1.0)) {
            self.floor = (end - start) / SAMPLES_IF_HOPELESS;
            self.doubt.get_or_insert(from);
        }
        let floor = self.floor.max(NARROWEST * (end - start));
        let to = (from + self.width.max(floor)).min(end).max(from.next_up());
        let survey = probe.survey(from, to);
        if !survey.is_simple && self.width > floor && to > from.next_up() {
            self.width = self.width.min(to - from) / 2.0;
        } else if survey.has_changed_at_end {
            self.found = Some(bisect(probe, from, to));
        } else if to >= end {
            *self = Self { doubt: self.doubt, ..Self::after(to) };
        } else {
            (self.from, self.width) = (to, 2.0 * (to - from));
        }
    }
}

/// Narrows a change down to two neighbouring floats, and gives the later.
fn bisect(probe: &mut impl Probe, mut before: f64, mut after: f64) -> f64 {
    loop {
        let middle = before.midpoint(after);
        if middle <= before || middle >= after {
            return after;
        }
        *(if probe.has_changed(middle) { &mut after } else { &mut before }) = middle;
    }
}

/// The stretch that holds `time`, where no solver's steps divide time: they double in length.
pub fn doubling_span(time: f64) -> (f64, f64) {
    if time < 1.0 {
        return (0.0, 1.0);
    }
    let power_of_two = f64::from_bits(time.to_bits() & f64::INFINITY.to_bits());
    (power_of_two, (2.0 * power_of_two).min(f64::MAX))
}
