//! The count of messages.

use super::Message;
use crate::core::State;
use crate::core::members::Members;

#[derive(Debug, Default)]
pub(in crate::core) struct Traffic {
    sent: u64,
    delivered: u64,
}

impl Traffic {
    /// Makes a message the latest. One that is sent on, or played back, keeps its sender's name.
    pub fn number(&mut self, message: &mut Message, members: &Members) {
        if message.sender_name.is_empty()
            && let Some(sender) = members.get(message.sender)
        {
            message.sender_name = sender.name.clone();
        }
        self.sent += 1;
        message.number = self.sent;
    }

    pub fn count_delivery(&mut self) {
        self.delivered += 1;
    }

    pub fn sent(&self) -> u64 {
        self.sent
    }

    pub fn delivered(&self) -> u64 {
        self.delivered
    }
}

/// The counts from which a grant can tell what its deliveries came to.
#[derive(Clone, Copy, Debug)]
pub(in crate::core) struct Tally {
    delivered: u64,
    taken: u64,
    taken_silently: u64,
}

impl Tally {
    pub fn of(state: &State) -> Self {
        let (taken, taken_silently) = state.inboxes.taken();
        Self { delivered: state.traffic.delivered, taken, taken_silently }
    }

    /// Whether messages have left inboxes since, all for the RTI's own work, and nobody saw any.
    pub fn is_only_silent_since(self, earlier: Self) -> bool {
        self.taken_silently > earlier.taken_silently
            && self.taken == earlier.taken
            && self.delivered == earlier.delivered
    }
}
