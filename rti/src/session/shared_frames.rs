//! One copy of each large frame that many sessions are sent.
//!
//! A session that can be resumed keeps what it has written until that is acknowledged. Each join
//! that adds to the object model sends every member the whole model, so without this the memory
//! would grow with the square of the joins.

use crate::sync::lock;
use bytes::Bytes;
use std::collections::HashMap;
use std::sync::{Arc, Mutex, Weak};
use xxhash_rust::xxh3::xxh3_64;

#[derive(Clone, Default)]
pub(super) struct SharedFrames(Arc<Mutex<HashMap<u64, Weak<Frame>>>>);

struct Frame(Vec<u8>);

/// What keeps a frame for as long as some `Bytes` point into it.
struct Share(Arc<Frame>);

impl AsRef<[u8]> for Share {
    fn as_ref(&self) -> &[u8] {
        &self.0.0
    }
}

impl SharedFrames {
    /// These bytes, in the same memory as any like them that are still in use.
    pub fn share(&self, encoded: Vec<u8>) -> Bytes {
        let hash = xxh3_64(&encoded);
        let mut frames = lock(&self.0);
        let kept = frames.get(&hash).and_then(Weak::upgrade).filter(|frame| frame.0 == encoded);
        let frame = kept.unwrap_or_else(|| {
            let frame = Arc::new(Frame(encoded));
            frames.retain(|_, frame| frame.strong_count() > 0);
            frames.insert(hash, Arc::downgrade(&frame));
            frame
        });
        Bytes::from_owner(Share(frame))
    }
}
