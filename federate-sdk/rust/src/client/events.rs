//! The events that a federate has yet to take.

use crate::error::refuse;
use crate::{Event, Result};
use std::collections::VecDeque;

/// Several times what an RTI queues for one federate by default.
pub(crate) const MOST_BACKLOG_BYTES: usize = 2 << 30;

#[derive(Debug, Default)]
pub(crate) struct Events {
    waiting: VecDeque<Event>,
    arrivals: u64,
    /// The size of what has been delivered since none was waiting.
    backlog_bytes: usize,
}

impl Events {
    pub fn is_empty(&self) -> bool {
        self.waiting.is_empty()
    }

    /// How many have ever come.
    pub fn arrivals(&self) -> u64 {
        self.arrivals
    }

    pub fn any(&self, is_wanted: impl Fn(&Event) -> bool) -> bool {
        self.waiting.iter().any(is_wanted)
    }

    pub fn push(&mut self, event: Event) {
        self.waiting.push_back(event);
        self.arrivals += 1;
    }

    /// Takes in what a delivery of this size gave. Above the limit it is kept, with an error.
    pub fn deliver(&mut self, who: &str, event: Option<Event>, bytes: usize) -> Result<()> {
        let earlier = if self.is_empty() { 0 } else { self.backlog_bytes };
        self.backlog_bytes = earlier + size_of::<Event>() + bytes;
        if let Some(event) = event {
            self.push(event);
        }
        if self.backlog_bytes > MOST_BACKLOG_BYTES {
            refuse!(
                LimitExceeded,
                "more than {MOST_BACKLOG_BYTES} bytes of events wait in {who}; advance in shorter \
                 steps, or take them with `try_receive`, or in Python `poll`",
            );
        }
        Ok(())
    }

    pub fn pop(&mut self) -> Option<Event> {
        self.waiting.pop_front()
    }

    /// Returns events that were taken to the front. They do not count as arrivals.
    pub fn put_back(&mut self, events: Vec<Event>) {
        for event in events.into_iter().rev() {
            self.waiting.push_front(event);
        }
    }

    pub fn take_all(&mut self) -> Vec<Event> {
        std::mem::take(&mut self.waiting).into()
    }

    pub fn remove_all(&mut self, is_unwanted: impl Fn(&Event) -> bool) {
        self.waiting.retain(|event| !is_unwanted(event));
    }

    pub fn remove_last(&mut self, is_unwanted: impl Fn(&Event) -> bool) {
        if let Some(position) = self.waiting.iter().rposition(is_unwanted) {
            self.waiting.remove(position);
        }
    }
}
