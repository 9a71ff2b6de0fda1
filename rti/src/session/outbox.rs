//! A session's callbacks on their way out.
//!
//! They wait in the core's own form, which shares names and models, and are translated only as a
//! frame is cut. An outbox has its own lock, so it can be read while its federation is busy.

use super::SessionId;
use crate::contract;
use crate::core::Callback;
use crate::sync::{Wakers, lock};
use prost::Message;
use std::collections::{BTreeMap, VecDeque};
use std::mem;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};
use std::task::{Poll, Waker};
use tidelock_proto::Model;
use tidelock_proto::support::transport::FRAME_BYTES;
use tidelock_proto::v1::{self, callback::Kind};

/// What a callback of the contract took in release 0.1.0, beside its encoded length. It is a
/// number since recordings of that release must overflow where they did.
const CALLBACK_BYTES: usize = 248;

/// The end that is written to. The reader comes to its end once all clones are gone.
#[derive(Clone)]
pub(crate) struct Outbox(Arc<WritingEnd>);

/// The end that is read. Once it is gone, callbacks are dropped.
pub(crate) struct Reader(Arc<Shared>);

struct WritingEnd(Arc<Shared>);

struct Shared {
    queue: Mutex<Queue>,
    /// What the queue counts for. It is changed under the lock, and read without.
    bytes: AtomicUsize,
    /// Past this, senders are slowed.
    half: usize,
}

#[derive(Default)]
struct Queue {
    /// Each with the bytes that it counts for.
    items: VecDeque<(Item, usize)>,
    /// How many items came before those.
    taken: usize,
    /// The number of the latest item that extends the model.
    extension: Option<usize>,
    reader: Option<Waker>,
    slowed: BTreeMap<SessionId, Waker>,
    /// Whether either end is gone.
    is_closed: bool,
}

enum Item {
    Typed(Callback),
    Translated(Box<Kind>),
}

/// An outbox for a session under this `--max-queued-bytes`.
pub(super) fn channel(limit: usize) -> (Outbox, Reader) {
    let shared = Shared { queue: Mutex::default(), bytes: AtomicUsize::new(0), half: limit / 2 };
    let shared = Arc::new(shared);
    (Outbox(Arc::new(WritingEnd(shared.clone()))), Reader(shared))
}

impl Outbox {
    pub(super) fn bytes(&self) -> usize {
        self.shared().bytes.load(Ordering::Relaxed)
    }

    pub(super) fn is_crowded(&self) -> bool {
        self.bytes() > self.shared().half
    }

    /// Adds a callback that counts for so many bytes.
    pub(super) fn push(&self, callback: Callback, bytes: usize, wakers: &mut Wakers) {
        let shared = self.shared();
        shared.push(&mut lock(&shared.queue), Item::Typed(callback), bytes, wakers);
    }

    /// Adds a callback that is in the contract's form already.
    pub(super) fn push_translated(&self, kind: Box<Kind>, wakers: &mut Wakers) {
        let bytes = CALLBACK_BYTES + kind.encoded_len();
        let shared = self.shared();
        shared.push(&mut lock(&shared.queue), Item::Translated(kind), bytes, wakers);
    }

    /// Tells of a grown model. It takes the place of an older one that still waits, since
    /// callbacks after that place may use its handles. So at most one waits, and it is not counted.
    pub(super) fn push_model(&self, model: Arc<Model>, wakers: &mut Wakers) {
        let shared = self.shared();
        let queue = &mut *lock(&shared.queue);
        let item = Item::Typed(Callback::ModelExtended(model));
        if let Some((older, _)) = queue.waiting_extension() {
            *older = item;
        } else {
            queue.extension = Some(queue.taken + queue.items.len());
            shared.push(queue, item, 0, wakers);
        }
    }

    /// Its session has left a federation, whose model it now holds alone and must answer for.
    pub(super) fn end_membership(&self, wakers: &mut Wakers) {
        let shared = self.shared();
        let queue = &mut *lock(&shared.queue);
        if let Some((Item::Typed(Callback::ModelExtended(model)), bytes)) =
            queue.waiting_extension()
        {
            *bytes = model.source().encoded_len();
            shared.bytes.fetch_add(*bytes, Ordering::Relaxed);
        }
        queue.extension = None;
        queue.release_senders(wakers);
    }

    /// Has a sender woken when this is no longer crowded. Returns false if it already is not.
    pub(super) fn hold_sender(&self, sender: SessionId, waker: &Waker) -> bool {
        let mut queue = lock(&self.shared().queue);
        let is_crowded = self.is_crowded();
        if is_crowded {
            queue.slowed.insert(sender, waker.clone());
        }
        is_crowded
    }

    pub(super) fn release_senders(&self, wakers: &mut Wakers) {
        lock(&self.shared().queue).release_senders(wakers);
    }

    fn shared(&self) -> &Shared {
        &self.0.0
    }
}

impl Reader {
    /// The next frame, or `None` once no more can come.
    pub fn poll_frame(&self, waker: &Waker) -> Poll<Option<v1::CallbackFrame>> {
        let mut wakers = Wakers::default();
        let mut queue = lock(&self.0.queue);
        if queue.items.is_empty() {
            if queue.is_closed {
                return Poll::Ready(None);
            }
            queue.reader = Some(waker.clone());
            return Poll::Pending;
        }
        let (frame, freed) = queue.cut_frame();
        let left = self.0.bytes.fetch_sub(freed, Ordering::Relaxed) - freed;
        if left <= self.0.half {
            queue.release_senders(&mut wakers);
        }
        Poll::Ready(Some(frame))
    }

    /// If nothing waits, has `waker` woken when something does.
    pub fn wake_when_filled(&self, waker: &Waker) {
        let mut queue = lock(&self.0.queue);
        if queue.items.is_empty() && queue.reader.is_none() {
            queue.reader = Some(waker.clone());
        }
    }
}

impl Shared {
    fn push(&self, queue: &mut Queue, item: Item, bytes: usize, wakers: &mut Wakers) {
        if !queue.is_closed {
            queue.items.push_back((item, bytes));
            self.bytes.fetch_add(bytes, Ordering::Relaxed);
            wakers.extend(queue.reader.take());
        }
    }
}

impl Queue {
    fn waiting_extension(&mut self) -> Option<&mut (Item, usize)> {
        self.items.get_mut(self.extension?.checked_sub(self.taken)?)
    }

    fn release_senders(&mut self, wakers: &mut Wakers) {
        if !self.slowed.is_empty() {
            wakers.extend(mem::take(&mut self.slowed).into_values());
        }
    }

    /// Takes at least one callback, and more while they fit. Also returns what they counted for.
    /// A grown model has a frame to itself, so that all members' copies of that frame can be one.
    fn cut_frame(&mut self) -> (v1::CallbackFrame, usize) {
        let most = self.items.len().min(FRAME_BYTES / CALLBACK_BYTES);
        let mut callbacks = Vec::with_capacity(most);
        let (mut frame_bytes, mut freed) = (0, 0);
        let is_model = |item: &Item| matches!(item, Item::Typed(Callback::ModelExtended(_)));
        let is_alone = self.items.front().is_some_and(|(first, _)| is_model(first));
        while let Some((item, bytes)) = self
            .items
            .pop_front_if(|(item, _)| callbacks.is_empty() || !(is_alone || is_model(item)))
        {
            let kind = match item {
                Item::Typed(callback) => contract::callback(callback),
                Item::Translated(kind) => *kind,
            };
            frame_bytes += CALLBACK_BYTES + kind.encoded_len();
            if frame_bytes > FRAME_BYTES && !callbacks.is_empty() {
                self.items.push_front((Item::Translated(Box::new(kind)), bytes));
                break;
            }
            callbacks.push(v1::Callback { kind: Some(kind) });
            self.taken += 1;
            freed += bytes;
        }
        (callbacks.into(), freed)
    }
}

impl Drop for WritingEnd {
    fn drop(&mut self) {
        let mut wakers = Wakers::default();
        let mut queue = lock(&self.0.queue);
        queue.is_closed = true;
        wakers.extend(queue.reader.take());
    }
}

impl Drop for Reader {
    fn drop(&mut self) {
        let mut wakers = Wakers::default();
        let mut queue = lock(&self.0.queue);
        queue.release_senders(&mut wakers);
        *queue = Queue { is_closed: true, ..Queue::default() };
        self.0.bytes.store(0, Ordering::Relaxed);
    }
}
