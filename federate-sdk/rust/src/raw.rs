//! The contract's services as they are, beneath [`Federate`](crate::Federate).
//!
//! Later releases add fields to the messages, so end each literal with `..Default::default()`.

use crate::client::events::MOST_BACKLOG_BYTES;
use crate::client::outbox::Calls;
use crate::error::refuse;
use crate::transport::{self, Dialer, Wire};
use crate::{Endpoint, Link, Result};
use prost::Message;
use std::collections::VecDeque;
use std::time::Duration;
use v1::callback::Kind;

pub use tidelock_proto::{Bindings, START_LABEL, v1};

/// One stream of calls and callbacks.
///
/// Calls gather until something is awaited, and then leave as one frame.
#[derive(Debug)]
pub struct Session {
    wire: Wire,
    calls: Calls,
    /// What came during a flush.
    unread: VecDeque<Kind>,
    unread_bytes: usize,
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
        let (wire, calls) = (Wire::new(link), Calls::default());
        Self { wire, calls, unread: VecDeque::new(), unread_bytes: 0 }
    }

    /// Queues a call and returns its number.
    pub fn call(&mut self, call: impl Into<v1::Call>) -> u64 {
        let call = call.into();
        let size = call.encoded_len();
        self.calls.push(call, size)
    }

    /// Sends the queued calls and waits for the next callback. Nothing is lost if this is cancelled.
    pub async fn next(&mut self) -> Result<Kind> {
        match self.take_unread() {
            Some(callback) => Ok(callback),
            None => self.wire.next(&mut self.calls).await,
        }
    }

    /// The next callback, if it has already come. This sends nothing.
    pub fn try_next(&mut self) -> Result<Option<Kind>> {
        match self.take_unread() {
            Some(callback) => Ok(Some(callback)),
            None => self.wire.try_next(),
        }
    }

    /// Sends the queued calls, which waits while the RTI slows this session down. Callbacks that
    /// come meanwhile are kept for [`next`](Self::next).
    pub async fn flush(&mut self) -> Result<()> {
        while !self.calls.is_empty()
            && let Some(callback) = self.wire.next_until_sent(&mut self.calls).await?
        {
            self.unread_bytes += size_in_memory(&callback);
            self.unread.push_back(callback);
            if self.unread_bytes > MOST_BACKLOG_BYTES {
                refuse!(
                    LimitExceeded,
                    "more than {MOST_BACKLOG_BYTES} bytes of callbacks wait in a session; read \
                     them between flushes",
                );
            }
        }
        // On a runtime with one thread, this is the connection's turn to write.
        tokio::task::yield_now().await;
        Ok(())
    }

    /// For a session that was never flushed, and so has nothing unread.
    pub(crate) fn into_parts(self) -> (Wire, Calls) {
        (self.wire, self.calls)
    }

    fn take_unread(&mut self) -> Option<Kind> {
        let callback = self.unread.pop_front()?;
        self.unread_bytes -= size_in_memory(&callback);
        Some(callback)
    }
}

fn size_in_memory(callback: &Kind) -> usize {
    size_of::<Kind>() + callback.encoded_len()
}
