//! Cuts a queue of calls or callbacks into frames.

use std::collections::VecDeque;

/// Well under gRPC's default limit of 4 MiB, so that only a single large message can pass that.
pub const FRAME_BYTES: usize = 1 << 20;

/// Takes one frame from the front of a queue of items with their sizes: at least one item, and
/// more while they fit. Returns the items and their total size.
pub fn take_frame<T>(queue: &mut VecDeque<(T, usize)>) -> (Vec<T>, usize) {
    let (mut count, mut bytes) = (0, 0);
    for (_, size) in queue.iter() {
        if count > 0 && bytes + size > FRAME_BYTES {
            break;
        }
        count += 1;
        bytes += size;
    }
    (queue.drain(..count).map(|(item, _)| item).collect(), bytes)
}
