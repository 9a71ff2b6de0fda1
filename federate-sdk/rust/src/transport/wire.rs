//! Carries calls and callbacks over a link, in frames.

use super::error_of;
use crate::client::outbox::Calls;
use crate::{Link, Result};
use std::future::poll_fn;
use std::task::{Context, Poll, Waker, ready};
use tidelock_proto::v1::{self, callback::Kind};
use tonic::Status;

/// A link, with what is left of the frame that it last read. Each of its waits is safe to cancel.
#[derive(Debug)]
pub(crate) struct Wire {
    link: Link,
    incoming: std::vec::IntoIter<v1::Callback>,
}

impl Wire {
    pub fn new(link: Link) -> Self {
        Self { link, incoming: Default::default() }
    }

    /// Sends the calls and waits for the next callback.
    pub async fn next(&mut self, calls: &mut Calls) -> Result<Kind> {
        poll_fn(|context| {
            // If the write fails, the read reports why.
            let _ = self.poll_write(calls, context);
            self.poll_read(context)
        })
        .await
    }

    /// The next callback that has already come, or `None` once all the calls are on their way.
    pub async fn next_until_sent(&mut self, calls: &mut Calls) -> Result<Option<Kind>> {
        poll_fn(|context| {
            let written = self.poll_write(calls, context);
            match self.poll_read(context) {
                Poll::Ready(callback) => Poll::Ready(callback.map(Some)),
                Poll::Pending if matches!(written, Poll::Ready(Ok(()))) => Poll::Ready(Ok(None)),
                Poll::Pending => Poll::Pending,
            }
        })
        .await
    }

    /// The next callback, if it has already come.
    pub fn try_next(&mut self) -> Result<Option<Kind>> {
        match self.poll_read(&mut Context::from_waker(Waker::noop())) {
            Poll::Ready(callback) => callback.map(Some),
            Poll::Pending => Ok(None),
        }
    }

    fn poll_write(
        &mut self,
        calls: &mut Calls,
        context: &mut Context<'_>,
    ) -> Poll<Result<(), Status>> {
        let mut sink = self.link.calls.as_mut();
        while !calls.is_empty() {
            ready!(sink.as_mut().poll_ready(context))?;
            sink.as_mut().start_send(calls.take_frame())?;
        }
        sink.poll_flush(context)
    }

    fn poll_read(&mut self, context: &mut Context<'_>) -> Poll<Result<Kind>> {
        loop {
            // A callback from a later release has no kind that this one knows.
            if let Some(kind) = self.incoming.find_map(|callback| callback.kind) {
                return Poll::Ready(Ok(kind));
            }
            let status = match ready!(self.link.callbacks.as_mut().poll_next(context)) {
                Some(Ok(frame)) => {
                    self.incoming = frame.callbacks.into_iter();
                    continue;
                }
                Some(Err(status)) => status,
                None => Status::aborted("it was closed"),
            };
            let describe =
                |cause: &str| format!("the link to the RTI ended ({cause}); see the RTI's log");
            return Poll::Ready(Err(error_of(&status, describe)));
        }
    }
}
