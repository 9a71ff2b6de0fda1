//! The federates that a run has gone on without.

use crate::error::Error;

pub struct Losses {
    roster_size: usize,
    errors: Vec<Error>,
}

impl Losses {
    pub fn new(roster_size: usize, errors: impl IntoIterator<Item = Error>) -> Self {
        Self { roster_size, errors: errors.into_iter().collect() }
    }

    /// Whether every federate was lost. Such a run has failed, whatever its `on_loss`.
    pub fn are_total(&self) -> bool {
        !self.errors.is_empty() && self.errors.len() >= self.roster_size
    }

    pub fn into_errors(self) -> Vec<Error> {
        self.errors
    }
}
