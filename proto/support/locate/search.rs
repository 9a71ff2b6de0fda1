//! The walk along the path.

use super::Edition;
use super::pace::Pace;

/// A search takes stock after this many cells within one step.
const WINDOW: u32 = 2000;
/// It gives up if they covered less than this share of the step.
const LEAST_SHARE: f64 = 1e-3;
/// Or less than this share, with cells of only two widths. Those have met no feature of the path,
/// so it is the looseness of the bounds that keeps them narrow. This share also holds in later
/// steps, once it has given up.
const LEAST_SHARE_IF_EVEN: f64 = 0.125;
/// The rest of such a step is sampled this many times.
const SAMPLES_IF_HOPELESS: f64 = 256.0;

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

    /// Whether it has done all the work that it can afford, so that the search must give up.
    fn is_tired(&self) -> bool {
        false
    }
}

/// A search that can pause. Its cells, and so its result, do not depend on where it pauses.
#[derive(Clone, Copy, Debug)]
pub struct Search {
    edition: Edition,
    from: f64,
    width: f64,
    pace: Pace,
    /// The narrowest and the widest cell that it has passed since it last took stock.
    widths: (f64, f64),
    /// It has given up on this step.
    is_sampling: bool,
    found: Option<f64>,
    doubt: Option<f64>,
}

const NO_WIDTHS: (f64, f64) = (f64::INFINITY, 0.0);

impl Search {
    pub fn after(time: f64) -> Self {
        Self {
            edition: Edition::Current,
            from: time,
            width: f64::INFINITY,
            pace: Pace::default(),
            widths: NO_WIDTHS,
            is_sampling: false,
            found: None,
            doubt: None,
        }
    }

    pub fn in_edition(self, edition: Edition) -> Self {
        Self { edition, ..self }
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
        let step = end - start;
        // The narrowest cell matters near time 0, where floats are dense. There a first step can
        // also be longer than the whole run, so the time so far is the better measure.
        let (narrowest, measure) = match self.edition {
            Edition::First => (1e-19 * step, step),
            Edition::Current => (1e-34 * step, step.min(4.0 * from).max(1e-30 * step)),
        };
        if self.is_hopeless(measure, end) || probe.is_tired() {
            self.is_sampling = true;
            self.doubt.get_or_insert(from);
        }
        // Cells this narrow are taken to be simple.
        let floor = if self.is_sampling { measure / SAMPLES_IF_HOPELESS } else { narrowest };
        let to = (from + self.width.max(floor)).min(end).max(from.next_up());
        let survey = probe.survey(from, to);
        if !survey.is_simple && self.width > floor && to > from.next_up() {
            self.width = self.width.min(to - from) / 2.0;
        } else if survey.has_changed_at_end {
            self.found = Some(bisect(probe, from, to));
        } else if to >= end {
            *self = Self { edition: self.edition, doubt: self.doubt, ..Self::after(to) };
        } else {
            (self.from, self.width) = (to, 2.0 * (to - from));
            self.widths = (self.widths.0.min(to - from), self.widths.1.max(to - from));
        }
    }

    /// Counts a cell. True if bounds are not going to decide a stretch of length `measure`.
    fn is_hopeless(&mut self, measure: f64, end: f64) -> bool {
        let least = match self.edition {
            Edition::First => LEAST_SHARE * end.max(1.0),
            Edition::Current if self.doubt.is_some() || self.widths.1 < 3.0 * self.widths.0 => {
                LEAST_SHARE_IF_EVEN * measure
            }
            Edition::Current => LEAST_SHARE * measure,
        };
        let stalls = self.pace.stalls(self.from, WINDOW, least);
        if self.pace.is_between_runs() {
            self.widths = NO_WIDTHS;
        }
        stalls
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
///
/// The first ends at 1. That sets no scale for a search, which halves it as far as it must.
pub fn doubling_span(time: f64) -> (f64, f64) {
    if time < 1.0 {
        return (0.0, 1.0);
    }
    let power_of_two = f64::from_bits(time.to_bits() & f64::INFINITY.to_bits());
    (power_of_two, (2.0 * power_of_two).min(f64::MAX))
}
