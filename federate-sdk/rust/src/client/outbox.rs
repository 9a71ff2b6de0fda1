//! Calls on their way out.

use crate::error::refuse;
use crate::{Error, Result};
use prost::Message;
use std::collections::VecDeque;
use tidelock_proto::support::take_frame;
use tidelock_proto::v1;

/// Numbers a session's calls, and keeps them with their sizes until they are sent.
#[derive(Debug, Default)]
pub(crate) struct Calls {
    waiting: VecDeque<(v1::Call, usize)>,
    count: u64,
}

impl Calls {
    /// Returns the call's number.
    pub fn push(&mut self, call: v1::Call, size: usize) -> u64 {
        self.waiting.push_back((call, size));
        self.count += 1;
        self.count
    }

    pub fn is_empty(&self) -> bool {
        self.waiting.is_empty()
    }

    pub fn take_frame(&mut self) -> v1::CallFrame {
        take_frame(&mut self.waiting).0.into()
    }
}

#[derive(Debug)]
pub(crate) enum Membership {
    Joined,
    Resigned,
    Failed(Error),
}

/// Takes a federate's calls for as long as it is a member.
#[derive(Debug)]
pub(crate) struct Outbox {
    calls: Calls,
    most_bytes: u64,
    membership: Membership,
}

impl Outbox {
    pub fn new(calls: Calls, most_bytes: u64) -> Self {
        Self { calls, most_bytes, membership: Membership::Joined }
    }

    /// Returns the call's number.
    pub fn push(&mut self, who: &str, call: v1::Call) -> Result<u64> {
        self.check_member()?;
        let (size, limit) = (call.encoded_len(), self.most_bytes);
        if size as u64 > limit {
            refuse!(
                LimitExceeded,
                "{who} cannot send a message of {size} bytes: the limit is {limit}; split it, or \
                 raise the RTI's --max-message-bytes",
            );
        }
        Ok(self.calls.push(call, size))
    }

    /// For the driver to send.
    pub fn calls(&mut self) -> &mut Calls {
        &mut self.calls
    }

    pub fn close(&mut self, membership: Membership) {
        self.membership = membership;
    }

    pub fn has_resigned(&self) -> bool {
        matches!(self.membership, Membership::Resigned)
    }

    pub fn check_member(&self) -> Result<()> {
        match &self.membership {
            Membership::Joined => Ok(()),
            Membership::Resigned => {
                Err(Error::link("this federate has left; join again with a new one".into()))
            }
            Membership::Failed(error) => Err(error.clone()),
        }
    }
}
