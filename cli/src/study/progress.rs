//! Shows how far a study has come.

use super::pool::Failure;
use crate::console::{Meter, note};
use crate::error::{Error, Result};

/// After this many failures the rest is not tried.
const MOST_FAILURES: usize = 1000;

pub struct Progress {
    ended: usize,
    failed: usize,
    total: usize,
    meter: Meter,
}

impl Progress {
    pub fn new(ended: usize, total: usize) -> Self {
        let template = "{bar:30} {elapsed}, {eta} left  {wide_msg}";
        let meter = Meter::new(template, ended as u64, total as u64);
        Self { ended, failed: 0, total, meter }
    }

    /// Counts a run that has ended. The first failure is told at once, since the study may be long.
    pub fn count(&mut self, failure: Option<Failure>) -> Result<()> {
        self.ended += 1;
        if let Some(failure) = failure {
            self.failed += 1;
            if self.failed == 1 {
                note(&format!("warning: a run failed, and the study goes on: {failure}"));
            } else if self.failed == MOST_FAILURES {
                let why = format!("gave up after {MOST_FAILURES} failed runs; the last: {failure}");
                return Err(Error::other(why));
            }
        }
        self.show();
        Ok(())
    }

    pub fn show(&mut self) {
        let mut words = format!("{} of {} runs", self.ended, self.total);
        if self.failed > 0 {
            words += &format!(", {} failed", self.failed);
        }
        self.meter.show(Some(self.ended as u64), &words);
    }
}
