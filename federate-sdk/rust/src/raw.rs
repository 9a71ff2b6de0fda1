//! The contract's services as they are, beneath [`Federate`](crate::Federate).
//!
//! Later releases add fields to the messages, so end each literal with `..Default::default()`.

use crate::transport::{self, Dialer, error_of};
use crate::{Endpoint, Link, Result};
use prost::Message;
use std::collections::VecDeque;
use std::future::poll_fn;
use std::task::{Context, Poll, ready};
use std::time::Duration;
use tidelock_proto::support::take_frame;
use tonic::Status;
use v1::callback::Kind;

pub use tidelock_proto::{Bindings, START_LABEL, v1};

/// One stream of calls and callbacks.
///
/// Calls gather until something is awaited, and then leave as one frame.
#[derive(Debug)]
pub struct Session {
    link: Link,
    outgoing: VecDeque<(v1::Call, usize)>,
    incoming: std::vec::IntoIter<v1::Callback>,
    calls: u64,
}

impl Session {
    /// Dials an RTI, and keeps trying for as long as `patience` lasts.
    pub async fn connect(rti: impl Into<Endpoint>, patience: Duration) -> Result<Self> {
        let rti = rti.into();
        let dialer = Dialer::new(&rti, rti.find_token()?)?;
        Ok(Self::new(dialer.dial(patience, |channel| transport::open(&dialer, channel)).await?))
    }

    /// Uses a link that is already open, such as one to an RTI in this process.
    pub fn new(link: Link) -> Self {
        Self { link, outgoing: VecDeque::new(), incoming: Default::default(), calls: 0 }
    }

    /// Queues a call and returns its number.
    pub fn call(&mut self, call: impl Into<v1::Call>) -> u64 {
        let call = call.into();
        let size = call.encoded_len();
        self.call_of_size(call, size)
    }

    /// Sends the queued calls and waits for the next callback. Nothing is lost if this is cancelled.
    pub async fn next(&mut self) -> Result<Kind> {
        poll_fn(|context| {
            // If the write fails, the read reports why.
            let _ = self.poll_write(context);
            self.poll_read(context)
        })
        .await
    }

    /// The next callback that has already come, or `None` once all queued calls are on their way.
    pub(crate) async fn next_until_sent(&mut self) -> Result<Option<Kind>> {
        poll_fn(|context| {
            let written = self.poll_write(context);
            match self.poll_read(context) {
                Poll::Ready(callback) => Poll::Ready(callback.map(Some)),
                Poll::Pending if matches!(written, Poll::Ready(Ok(()))) => Poll::Ready(Ok(None)),
                Poll::Pending => Poll::Pending,
            }
        })
        .await
    }

    pub(crate) fn call_of_size(&mut self, call: v1::Call, size: usize) -> u64 {
        self.outgoing.push_back((call, size));
        self.calls += 1;
        self.calls
    }

    fn poll_write(&mut self, context: &mut Context<'_>) -> Poll<Result<(), Status>> {
        let mut sink = self.link.calls.as_mut();
        while !self.outgoing.is_empty() {
            ready!(sink.as_mut().poll_ready(context))?;
            let (calls, _) = take_frame(&mut self.outgoing);
            sink.as_mut().start_send(calls.into())?;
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
