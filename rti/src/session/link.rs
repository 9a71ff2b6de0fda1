//! A session as a sink of calls and a stream of callbacks. Calls run on the thread that flushes
//! them, with no task between.

use super::{Reader, Session};
use crate::directory::Directory;
use crate::sync::lock;
use futures_util::{Sink, Stream};
use std::collections::VecDeque;
use std::convert::Infallible;
use std::pin::Pin;
use std::sync::{Arc, Mutex};
use std::task::{Context, Poll};
use tidelock_proto::v1::{Call, CallFrame, CallbackFrame};
use tokio::sync::watch;

/// Dropping this hangs up. The callbacks that wait can still be read.
pub(crate) struct Calls {
    session: SharedSession,
    pending: VecDeque<Call>,
}

/// Dropping this hangs up too, and later calls are ignored.
pub(crate) struct Callbacks {
    session: SharedSession,
    reader: Reader,
    open_links: watch::Sender<usize>,
}

/// Empty once either half has hung up.
#[derive(Clone)]
struct SharedSession(Arc<Mutex<Option<Session>>>);

/// Opens a session, which counts in `open_links` for as long as its callbacks can be read.
pub(crate) fn open(
    directory: &Arc<Directory>,
    open_links: &watch::Sender<usize>,
) -> (Calls, Callbacks) {
    let (session, reader) = Session::open(directory);
    let session = SharedSession(Arc::new(Mutex::new(Some(session))));
    open_links.send_modify(|count| *count += 1);
    let calls = Calls { session: session.clone(), pending: VecDeque::new() };
    (calls, Callbacks { session, reader, open_links: open_links.clone() })
}

impl SharedSession {
    fn hang_up(&self) {
        if let Some(mut session) = lock(&self.0).take() {
            session.hang_up();
        }
    }
}

impl Sink<CallFrame> for Calls {
    type Error = Infallible;

    fn poll_ready(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Result<(), Infallible>> {
        self.poll_flush(context)
    }

    fn start_send(mut self: Pin<&mut Self>, frame: CallFrame) -> Result<(), Infallible> {
        self.pending = frame.calls.into();
        Ok(())
    }

    fn poll_flush(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Result<(), Infallible>> {
        let Self { session, pending } = self.get_mut();
        if !pending.is_empty()
            && let Some(session) = &mut *lock(&session.0)
        {
            return session.poll_calls(pending, context).map(Ok);
        }
        Poll::Ready(Ok(()))
    }

    fn poll_close(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Result<(), Infallible>> {
        self.poll_flush(context)
    }
}

impl Drop for Calls {
    fn drop(&mut self) {
        self.session.hang_up();
    }
}

impl Stream for Callbacks {
    type Item = CallbackFrame;

    fn poll_next(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<CallbackFrame>> {
        self.reader.poll_frame(context.waker())
    }
}

impl Drop for Callbacks {
    fn drop(&mut self) {
        self.session.hang_up();
        self.open_links.send_modify(|count| *count -= 1);
    }
}
