//! A [`Link`] over gRPC, carried by one stream after another.

use super::headway::Position;
use super::{Dialer, resume};
use bytes::Bytes;
use futures_util::{Sink, StreamExt, stream};
use std::collections::VecDeque;
use std::pin::Pin;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::task::{Context, Poll, Waker};
use std::time::Duration;
use tidelock_proto::Link;
use tidelock_proto::support::transport::{
    Backlog, FrameCodec, SESSION_PATH, decode, header, number_in,
};
use tidelock_proto::v1::{CallFrame, CallbackFrame};
use tokio::sync::Notify;
use tonic::client::Grpc;
use tonic::codegen::http::uri::PathAndQuery;
use tonic::metadata::{AsciiMetadataValue, MetadataMap};
use tonic::transport::Channel;
use tonic::{Status, Streaming};

/// How many frames may wait for the connection before the federate has to.
const MOST_WAITING: usize = 2;

/// What the federate, the connection and the task that resumes all see.
#[derive(Default)]
pub(super) struct Shared {
    state: Mutex<State>,
    /// The stream has ended, or the federate has dropped the link.
    pub changed: Notify,
}

#[derive(Default)]
pub(super) struct State {
    is_resumable: bool,
    pub is_closed: bool,
    backlog: Backlog,
    received: u64,
    /// How many streams were asked for, and the one that carries the session, or 0.
    streams: u64,
    pub carrier: u64,
    pub frames: Option<Streaming<Bytes>>,
    /// Why `frames` ended, until the task that resumes has seen it.
    pub interruption: Option<Status>,
    /// Frames that came before a break, and that the federate has not read.
    pub unread: VecDeque<Bytes>,
    /// Why the session is over.
    pub ending: Option<Status>,
    /// Whether the federate has waited for a frame on this stream. A large one needs it to.
    has_waited: bool,
    reader: Option<Waker>,
    writer: Option<Waker>,
    connection: Option<Waker>,
}

/// The RTI's metadata for a new stream, and where the one before it stopped.
pub(super) struct Attached {
    answer: MetadataMap,
    pub calls: Position,
    pub callbacks: Position,
}

/// Opens a session, which is resumable if the RTI agrees.
pub(crate) async fn open(dialer: &Dialer, channel: Channel) -> Result<Link, Status> {
    let shared = Arc::<Shared>::default();
    // Made first, so that giving up on the stream also closes it.
    let calls = Box::pin(Calls(shared.clone()));
    let answer = shared.attach(dialer, channel, None).await?.answer;
    if let Some(mut key) = answer.get(header::SESSION).cloned() {
        key.set_sensitive(true);
        let grace = number_in(&answer, header::GRACE).unwrap_or(0).min(u32::MAX.into());
        let grace = Duration::from_millis(grace);
        tokio::spawn(resume::keep_up(shared.clone(), dialer.clone(), key, grace));
    }
    let callbacks = Box::pin(stream::poll_fn(move |context| shared.poll_read(context).map(Some)));
    Ok(Link { calls, callbacks })
}

impl Shared {
    /// Opens a stream, for a new session or for the one with this key.
    pub async fn attach(
        self: &Arc<Self>,
        dialer: &Dialer,
        channel: Channel,
        key: Option<&AsciiMetadataValue>,
    ) -> Result<Attached, Status> {
        let (stream, received) = {
            let mut state = self.lock();
            state.streams += 1;
            state.wake_all();
            (state.streams, state.received)
        };
        let outgoing = Outgoing { shared: self.clone(), stream };
        let mut request = dialer.request(stream::poll_fn(move |it| outgoing.poll_next(it)));
        let metadata = request.metadata_mut();
        if let Some(key) = key {
            metadata.insert(header::SESSION, key.clone());
            metadata.insert(header::RECEIVED, received.into());
        } else {
            metadata.insert(header::RESUMABLE, 1.into());
        }
        // The RTI enforces the size limit; a receiver must take whatever passed it.
        let mut grpc = Grpc::new(channel).max_decoding_message_size(usize::MAX);
        grpc.ready().await.map_err(|error| Status::from_error(error.into()))?;
        let path = PathAndQuery::from_static(SESSION_PATH);
        let (answer, frames, _) = grpc.streaming(request, path, FrameCodec).await?.into_parts();

        let mut state = self.lock();
        let read = number_in(&answer, header::RECEIVED).unwrap_or(0);
        if !state.backlog.rewind(read) {
            return Err(Status::out_of_range(format!("cannot go on from frame {read}")));
        }
        state.is_resumable |= answer.contains_key(header::SESSION);
        (state.carrier, state.frames) = (stream, Some(frames));
        let calls = Position { read, is_behind: state.backlog.waiting() > 0 };
        let has_missed = number_in(&answer, header::MISSED).is_some_and(|frames| frames > 0);
        let has_waited = std::mem::take(&mut state.has_waited);
        let callbacks = Position { read: received, is_behind: has_missed && has_waited };
        state.wake_all();
        Ok(Attached { answer, calls, callbacks })
    }

    fn poll_read(&self, context: &mut Context<'_>) -> Poll<Result<CallbackFrame, Status>> {
        let state = &mut *self.lock();
        let Some(bytes) = state.unread.pop_front().or_else(|| state.read(context)) else {
            if state.interruption.is_some() && state.is_resumable {
                self.changed.notify_one();
            } else if let Some(ending) = state.ending.as_ref().or(state.interruption.as_ref()) {
                return Poll::Ready(Err(ending.clone()));
            }
            (state.reader, state.has_waited) = (Some(context.waker().clone()), true);
            return Poll::Pending;
        };
        let frame: CallbackFrame = decode(&bytes)?;
        state.backlog.acknowledge(frame.received);
        Poll::Ready(Ok(frame))
    }

    pub fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl State {
    /// The stream's next frame, if one has come.
    pub fn read(&mut self, context: &mut Context<'_>) -> Option<Bytes> {
        let status = match self.frames.as_mut()?.poll_next_unpin(context) {
            Poll::Pending => return None,
            Poll::Ready(Some(Ok(frame))) => {
                self.received += 1;
                return Some(frame);
            }
            Poll::Ready(Some(Err(status))) => status,
            Poll::Ready(None) => Status::aborted("it was closed"),
        };
        (self.frames, self.interruption) = (None, Some(status));
        None
    }

    /// Ends the session, and lets go of its stream.
    pub fn end(&mut self, ending: Status) {
        (self.carrier, self.frames, self.interruption) = (0, None, None);
        self.streams += 1;
        self.ending = Some(ending);
        self.wake_all();
    }

    pub fn wake_all(&mut self) {
        let wakers = [self.reader.take(), self.writer.take(), self.connection.take()];
        wakers.into_iter().flatten().for_each(Waker::wake);
    }

    fn push(&mut self, mut frame: CallFrame) {
        frame.received = if self.is_resumable { self.received } else { 0 };
        self.backlog.push(&frame);
        if let Some(connection) = self.connection.take() {
            connection.wake();
        }
    }
}

/// The frames of one stream. The connection drops this when it breaks.
struct Outgoing {
    shared: Arc<Shared>,
    stream: u64,
}

impl Outgoing {
    fn poll_next(&self, context: &mut Context<'_>) -> Poll<Option<Bytes>> {
        let state = &mut *self.shared.lock();
        if state.carrier == self.stream
            && let Some(frame) = state.backlog.take(state.is_resumable)
        {
            if let Some(writer) = state.writer.take() {
                writer.wake();
            }
            return Poll::Ready(Some(frame));
        }
        if state.streams != self.stream || state.is_closed {
            return Poll::Ready(None);
        }
        state.connection = Some(context.waker().clone());
        Poll::Pending
    }
}

impl Drop for Outgoing {
    fn drop(&mut self) {
        let mut state = self.shared.lock();
        if state.carrier == self.stream {
            state.carrier = 0;
            self.shared.changed.notify_one();
        }
    }
}

struct Calls(Arc<Shared>);

impl Sink<CallFrame> for Calls {
    type Error = Status;

    /// If the session is over, the callbacks say so.
    fn poll_ready(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Result<(), Status>> {
        let mut state = self.0.lock();
        if state.backlog.waiting() < MOST_WAITING {
            return Poll::Ready(Ok(()));
        }
        state.writer = Some(context.waker().clone());
        Poll::Pending
    }

    fn start_send(self: Pin<&mut Self>, frame: CallFrame) -> Result<(), Status> {
        self.0.lock().push(frame);
        Ok(())
    }

    fn poll_flush(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<Result<(), Status>> {
        Poll::Ready(Ok(()))
    }

    fn poll_close(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<Result<(), Status>> {
        Poll::Ready(Ok(()))
    }
}

impl Drop for Calls {
    fn drop(&mut self) {
        let mut state = self.0.lock();
        if state.is_resumable {
            state.push(CallFrame { last: true, ..CallFrame::default() });
        }
        state.is_closed = true;
        state.wake_all();
        self.0.changed.notify_one();
    }
}
