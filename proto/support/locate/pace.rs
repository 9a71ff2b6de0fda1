//! Telling slow progress from none.

/// Measures how far time gets in each run of so many ticks.
#[derive(Clone, Copy, Debug, Default)]
pub struct Pace {
    ticks: u32,
    since: f64,
}

impl Pace {
    /// Counts a tick. True if it ends a run of `window` that covered less than `least`.
    pub fn stalls(&mut self, time: f64, window: u32, least: f64) -> bool {
        if self.ticks == 0 {
            self.since = time;
        }
        self.ticks = (self.ticks + 1) % window;
        self.ticks == 0 && time - self.since < least
    }

    pub(super) fn is_between_runs(&self) -> bool {
        self.ticks == 0
    }
}
