//! Sends a browser only the end of a list that grows, and the whole again after it was thinned.

use serde::{Deserialize, Serialize};

/// How much of a list a browser has.
#[derive(Clone, Copy, Debug, Default, Deserialize)]
pub struct Cursor {
    /// How often the list had been thinned.
    generation: u64,
    length: usize,
}

/// Items that replace the browser's from `start` on.
#[derive(Debug, Serialize)]
pub struct Tail<T> {
    generation: u64,
    start: usize,
    pub items: Vec<T>,
}

impl Cursor {
    /// The last item that the browser has is sent again, since it may have changed.
    pub fn tail<T: Clone>(self, items: &[T], generation: u64) -> Tail<T> {
        let known = if generation == self.generation { self.length.min(items.len()) } else { 0 };
        let start = known.saturating_sub(1);
        Tail { generation, start, items: items[start..].to_vec() }
    }
}
