//! How long a session may keep its thread, which it may share with all the others.

use crate::core::Effort;
use std::time::{Duration, Instant};

const TIME: Duration = Duration::from_millis(5);
/// A step's frame is shorter than this, and so costs no look at the clock.
const CALLS_BETWEEN_LOOKS: u32 = 8;

#[derive(Default)]
pub(super) struct Budget {
    calls: u32,
    since: Option<Instant>,
    /// These count on from one frame to the next, since frames can come in a row.
    effects: usize,
    is_spent: bool,
}

impl Budget {
    pub fn is_spent(&self) -> bool {
        self.is_spent
    }

    /// The session has its thread again, after a wait of any length.
    pub fn resume(&mut self) {
        self.calls = 0;
        self.since = None;
    }

    /// Counts a call that was so many effects' worth of work.
    pub fn spend(&mut self, effects: usize) {
        self.calls += 1;
        self.effects = self.effects.saturating_add(effects);
        self.is_spent |= self.effects >= Effort::EFFECTS;
        if self.calls.is_multiple_of(CALLS_BETWEEN_LOOKS) {
            let now = Instant::now();
            self.is_spent |= now - *self.since.get_or_insert(now) > TIME;
        }
    }
}
