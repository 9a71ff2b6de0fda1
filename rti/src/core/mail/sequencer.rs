//! Holds back messages whose receivers depend on what others do at earlier times.
//!
//! Who gets an update for time 5 can depend on a region that a slower federate has yet to move at
//! time 4. Such a message is routed only once every bound has passed its tag, in the order of the
//! inboxes. That is always before anyone is granted the tag, so it delays no grant.

use super::message::QueueKey;
use super::{Message, Scale, Step};
use crate::core::Effects;
use crate::core::time::Tag;
use std::collections::BTreeMap;
use std::sync::Arc;
use tidelock_proto::v1::Exception;

#[derive(Debug)]
pub(in crate::core) struct Sequencer {
    scale: Scale,
    waiting: BTreeMap<QueueKey, Arc<Message>>,
    bytes: usize,
}

#[derive(Debug)]
pub(in crate::core) enum Change {
    Add(QueueKey, Arc<Message>),
    RouteFirst,
    /// Drops a message, if it has yet to be routed.
    Retract(QueueKey),
}

impl Sequencer {
    pub fn new(scale: Scale) -> Self {
        Self { scale, waiting: BTreeMap::new(), bytes: 0 }
    }

    pub fn first_tag(&self) -> Option<Tag> {
        self.waiting.first_key_value().map(|(key, _)| key.tag)
    }

    pub fn apply(&mut self, change: Change, effects: &mut Effects) {
        match change {
            Change::Add(key, message) => {
                self.bytes += self.scale.weigh(&message);
                self.waiting.insert(key, message);
                let limit = self.scale.limit();
                if self.bytes > limit {
                    let explanation = format!(
                        "more than {limit} bytes wait to be matched with regions or owners, since \
                         some federates are far ahead of others; keep them closer, or raise \
                         --max-queued-bytes"
                    );
                    effects.fail(Exception::LimitExceeded, explanation);
                }
            }
            Change::RouteFirst => {
                if let Some((_, message)) = self.waiting.pop_first() {
                    self.bytes -= self.scale.weigh(&message);
                    effects.push(Step::Route(message));
                }
            }
            Change::Retract(key) => {
                if let Some(message) = self.waiting.remove(&key) {
                    self.bytes -= self.scale.weigh(&message);
                }
            }
        }
    }
}
