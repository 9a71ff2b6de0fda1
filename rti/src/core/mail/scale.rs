//! What a waiting message counts for against `--max-queued-bytes`.

use super::{Body, Message};
use crate::Limits;
use crate::core::{Content, Rules, size};

// About what these take in memory. They are constants, so that a recording meets the limit at the
// same place whatever the compiler or a later release makes of the types.
const MESSAGE: usize = 160;
const HAND_OVER: usize = 160;
const MOVE: usize = 40;
const SCOPE: usize = 40;
const JOINT_EVENT: usize = 56;

#[derive(Clone, Copy, Debug)]
pub(in crate::core) struct Scale {
    rules: Rules,
    limit: usize,
}

impl Scale {
    pub fn new(rules: Rules, limits: &Limits) -> Self {
        Self { rules, limit: limits.queued_bytes }
    }

    pub fn rules(self) -> Rules {
        self.rules
    }

    pub fn limit(self) -> usize {
        self.limit
    }

    pub fn weigh(self, message: &Message) -> usize {
        let bytes = MESSAGE + message.user_data.len() + self.body(&message.body);
        let burst = if matches!(message.body, Body::Scope(_)) { Some(1) } else { message.burst };
        match burst.filter(|_| self.rules.caps_bursts()) {
            // No slowing of a sender could spread these out, and other limits bound their number.
            Some(count) => bytes.min((self.limit / 4 / count).max(1)),
            None => bytes,
        }
    }

    fn body(self, body: &Body) -> usize {
        match body {
            Body::Interaction { values, .. } | Body::Update { values, .. } => {
                size::of_values(values)
            }
            Body::Discover(object) | Body::Remove(object) => object.name.len(),
            Body::HandOver(hand_over) => HAND_OVER + hand_over.size(),
            Body::RequestUpdate { attributes, .. } => size_of_val(&attributes[..]),
            Body::Move(change) => MOVE + change.size(),
            Body::Rescope(objects) => size_of_val(&objects[..]),
            Body::Scope(scopes) => SCOPE * scopes.len(),
            Body::ToOwners(_, content) | Body::To(_, content) | Body::Recorded(_, content) => {
                self.content(content)
            }
            Body::ToJoint(_, event) => JOINT_EVENT + event.size(),
        }
    }

    fn content(self, content: &Content) -> usize {
        if self.rules.caps_bursts() {
            content.size()
        } else {
            crate::contract::content(content.clone()).encoded_len()
        }
    }
}
