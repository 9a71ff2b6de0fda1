//! One link, carried by one stream after another.
//!
//! The federation sees no break: it hears of the link's end only when the grace period is over.

use super::rights::Right;
use super::seats::{Claim, Seats};
use super::shared_frames::SharedFrames;
use super::{LinkError, Registry, SessionError};
use crate::sync::{lock, yield_now};
use bytes::Bytes;
use futures_util::stream::BoxStream;
use futures_util::{Sink, Stream, StreamExt, stream};
use prost::Message;
use std::future::{pending, poll_fn};
use std::pin::Pin;
use std::sync::{Arc, Mutex};
use std::task::{Context, Poll, Waker, ready};
use std::time::Duration;
use tidelock_proto::support::transport::Backlog;
use tidelock_proto::v1::{CallFrame, Callback, CallbackFrame, call::Service, callback::Kind};
use tidelock_proto::{Seat, Token};
use tokio::sync::{Notify, oneshot};
use tokio::task::AbortHandle;
use tokio::time::timeout;

/// After so many frames in a row, other sessions have a turn.
const FRAMES_IN_A_TURN: usize = 16;

type CallSink<E> = Pin<Box<dyn Sink<CallFrame, Error = E> + Send>>;
type CallbackStream<E> = BoxStream<'static, Result<CallbackFrame, E>>;
type Written<E> = BoxStream<'static, Result<Bytes, E>>;

/// The link that is to be carried.
pub(crate) struct Halves<E> {
    pub calls: CallSink<E>,
    pub callbacks: CallbackStream<E>,
}

pub(crate) struct Resumable<E> {
    /// The secret with which it is resumed.
    pub key: Token,
    pub(super) right: Right,
    /// `None` if it cannot be resumed.
    grace: Option<Duration>,
    seats: Seats,
    frames: SharedFrames,
    abandoned: Arc<Notify>,
    state: Mutex<State<E>>,
}

struct State<E> {
    /// Dropping this hangs up, and dropping `callbacks` closes the link.
    calls: Option<CallSink<E>>,
    callbacks: Option<CallbackStream<E>>,
    backlog: Backlog,
    received: u64,
    has_read_last: bool,
    /// Why it was hung up on. The federate hears this after its last callback.
    fault: Option<E>,
    /// What it last asked to join as, until it leaves.
    claim: Option<Claim>,
    /// The number of the stream that carries it. Earlier ones must do nothing more.
    stream: u64,
    /// Keeps that stream's connection open. An earlier stream may never be polled again to let go.
    usage: Option<Arc<()>>,
    reading: Option<AbortHandle>,
    writing: Option<Waker>,
}

impl<E: LinkError> Resumable<E> {
    pub(super) fn new(
        key: Token,
        right: Right,
        grace: Option<Duration>,
        halves: Halves<E>,
        seats: Seats,
        frames: SharedFrames,
    ) -> Self {
        let state = Mutex::new(State::new(Some(halves.calls), Some(halves.callbacks)));
        Self { key, right, grace, seats, frames, abandoned: Arc::default(), state }
    }

    /// Moves to a new stream, whose federate has `read` so many frames. Returns how many this end
    /// has read, how many the federate has missed, and the encoded frames to write.
    pub fn attach<Frames: Stream<Item = Result<CallFrame, E>> + Send + Unpin + 'static>(
        self: Arc<Self>,
        frames: Frames,
        read: u64,
        registry: Arc<Registry<E>>,
        usage: Option<Arc<()>>,
    ) -> Result<(u64, usize, Written<E>), SessionError> {
        let mut state = lock(&self.state);
        if state.callbacks.is_none() {
            return Err(SessionError::NoSuchSession);
        }
        if !state.backlog.rewind(read) {
            return Err(SessionError::CannotRewind(read));
        }
        state.stream += 1;
        state.usage = usage;
        let (stream, received, missed) = (state.stream, state.received, state.backlog.waiting());
        let (writing, written) = oneshot::channel();
        // Apart from the callbacks, so that a federate that is not reading can still write.
        let reading = tokio::spawn(self.clone().follow(stream, frames, written, registry));
        if let Some(earlier) = state.reading.replace(reading.abort_handle()) {
            earlier.abort();
            state.wake_writer();
            state.log("resumed");
        }
        drop(state);
        let callbacks = stream::poll_fn(move |context| {
            let _held = &writing;
            self.poll_write(stream, context)
        });
        Ok((received, missed, callbacks.boxed()))
    }

    /// Reads a stream to its end, and then closes the session, unless another stream takes over.
    async fn follow(
        self: Arc<Self>,
        stream: u64,
        mut frames: impl Stream<Item = Result<CallFrame, E>> + Unpin,
        mut written: oneshot::Receiver<()>,
        registry: Arc<Registry<E>>,
    ) {
        let mut reading = poll_fn(|context| self.poll_read(stream, &mut frames, context));
        let ending = tokio::select! {
            biased;
            ending = &mut reading => Some(ending),
            _ = &mut written => None,
        };
        let is_final = ending.as_ref().is_some_and(|ending| self.is_final(ending));
        if let Some(grace) = self.grace.filter(|_| !is_final) {
            lock(&self.state).log("its link broke; waiting for it to resume");
            // Its last frame may yet be found behind calls that wait for a busy federation.
            let leaves = async {
                if ending.is_some() || !self.is_final(&reading.await) {
                    pending::<()>().await;
                }
            };
            let gives_up = async {
                tokio::select! {
                    () = leaves => {}
                    () = self.abandoned.notified() => {}
                }
            };
            let _ = timeout(grace, gives_up).await;
        } else if let Some(ending) = ending {
            self.hang_up(ending.err());
            let _ = written.await;
        }
        if self.close(stream) {
            registry.remove(&self);
        }
    }

    /// Whether a stream ended so that no other will follow.
    fn is_final(&self, ending: &Result<(), E>) -> bool {
        match ending {
            Ok(()) => lock(&self.state).has_read_last,
            Err(error) => !error.is_break(),
        }
    }

    fn poll_read(
        &self,
        stream: u64,
        frames: &mut (impl Stream<Item = Result<CallFrame, E>> + Unpin),
        context: &mut Context<'_>,
    ) -> Poll<Result<(), E>> {
        let state = &mut *lock(&self.state);
        let mut count = 0;
        while state.stream == stream
            && let Some(calls) = &mut state.calls
        {
            ready!(calls.as_mut().poll_flush(context))?;
            if state.has_read_last {
                break;
            }
            if count == FRAMES_IN_A_TURN {
                return yield_now(context);
            }
            ready!(calls.as_mut().poll_ready(context))?;
            let Some(frame) = ready!(frames.poll_next_unpin(context)?) else { break };
            for service in frame.calls.iter().filter_map(|call| call.service.as_ref()) {
                self.right.check(service)?;
                if let Service::JoinFederationExecution(join) = service {
                    // The core has yet to check these names.
                    let federation = format!("{:.256}", join.federation);
                    let seat = Seat { federation, federate: format!("{:.256}", join.name) };
                    state.claim = Some(self.seats.claim(seat, self.abandoned.clone()));
                }
            }
            count += 1;
            state.received += 1;
            state.has_read_last = frame.last;
            state.backlog.acknowledge(frame.received);
            if !frame.calls.is_empty() {
                calls.as_mut().start_send(frame)?;
            }
        }
        Poll::Ready(Ok(()))
    }

    /// A frame is cut only when the stream can take it, so the backlog never runs ahead.
    fn poll_write(&self, stream: u64, context: &mut Context<'_>) -> Poll<Option<Result<Bytes, E>>> {
        let state = &mut *lock(&self.state);
        let Some(callbacks) = state.callbacks.as_mut().filter(|_| state.stream == stream) else {
            return Poll::Ready(Some(Err(SessionError::Moved.into())));
        };
        let is_resumable = self.grace.is_some();
        if state.backlog.waiting() == 0 {
            match callbacks.poll_next_unpin(context)? {
                Poll::Ready(Some(mut frame)) => {
                    self.right.narrow(&mut frame);
                    if frame.callbacks.last().is_some_and(is_farewell) {
                        state.claim = None;
                    }
                    if let [Callback { kind: Some(Kind::ObjectModelExtended(_)) }] =
                        frame.callbacks[..]
                    {
                        // It acknowledges nothing, so that it is the same for every member.
                        state.backlog.push_encoded(self.frames.share(frame.encode_to_vec()));
                    } else {
                        frame.received = if is_resumable { state.received } else { 0 };
                        state.backlog.push(&frame);
                    }
                }
                Poll::Ready(None) => return Poll::Ready(state.fault.clone().map(Err)),
                Poll::Pending => {
                    state.writing = Some(context.waker().clone());
                    return Poll::Pending;
                }
            }
        }
        Poll::Ready(state.backlog.take(is_resumable).map(Ok))
    }

    fn hang_up(&self, fault: Option<E>) {
        let mut state = lock(&self.state);
        state.fault = state.fault.take().or(fault);
        state.calls = None;
        state.has_read_last = true;
    }

    /// Returns false if a later stream has taken over.
    fn close(&self, stream: u64) -> bool {
        let mut state = lock(&self.state);
        let is_current = state.stream == stream;
        if is_current {
            state.wake_writer();
            *state = State::new(None, None);
        }
        is_current
    }
}

fn is_farewell(callback: &Callback) -> bool {
    matches!(callback.kind, Some(Kind::Resigned(_) | Kind::FederationFailed(_)))
}

impl<E> State<E> {
    fn new(calls: Option<CallSink<E>>, callbacks: Option<CallbackStream<E>>) -> Self {
        Self {
            calls,
            callbacks,
            backlog: Backlog::default(),
            received: 0,
            has_read_last: false,
            fault: None,
            claim: None,
            stream: 0,
            usage: None,
            reading: None,
            writing: None,
        }
    }

    fn wake_writer(&mut self) {
        if let Some(waker) = self.writing.take() {
            waker.wake();
        }
    }

    fn log(&self, what: &str) {
        if let Some(Seat { federation, federate }) = self.claim.as_ref().map(Claim::seat) {
            tracing::info!(federation, federate, "{what}");
        }
    }
}
