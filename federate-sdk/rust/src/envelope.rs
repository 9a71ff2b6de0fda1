//! When and how a message is sent.

use crate::Result;
use crate::error::refuse;
use bytes::Bytes;
use tidelock_proto::v1::Order;

/// Names a sent message, for [`Federate::retract`](crate::Federate::retract).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct MessageId(pub(crate) u64);

#[doc(hidden)]
impl MessageId {
    /// The message with this number in the contract.
    pub fn from_number(number: u64) -> Self {
        Self(number)
    }

    /// Its number in the contract.
    pub fn number(self) -> u64 {
        self.0
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) enum When {
    #[default]
    Earliest,
    At(f64),
    After(f64),
    Untimed,
}

/// The options of one send. The default is the earliest time that the federate may send for.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Envelope<'a> {
    pub(crate) when: When,
    pub(crate) class: Option<&'a str>,
    pub(crate) user_tag: Bytes,
    pub(crate) order: Order,
    pub(crate) retractable: bool,
}

impl<'a> Envelope<'a> {
    /// For a logical time.
    pub fn at(time: f64) -> Self {
        Self { when: When::At(time), ..Self::default() }
    }

    /// For a delay after the federate's time. A delay of at least the lookahead is never too early.
    pub fn after(delay: f64) -> Self {
        Self { when: When::After(delay), ..Self::default() }
    }

    /// With no time, in receive order.
    pub fn untimed() -> Self {
        Self { when: When::Untimed, ..Self::default() }
    }

    /// Sends an interaction as this class, in place of the one that its type is named after.
    pub fn class(mut self, name: &'a str) -> Self {
        self.class = Some(name);
        self
    }

    /// Adds a user-supplied tag.
    pub fn user_tag(mut self, tag: impl Into<Bytes>) -> Self {
        self.user_tag = tag.into();
        self
    }

    /// Overrides the order that the object model gives.
    pub fn order(mut self, order: Order) -> Self {
        self.order = order;
        self
    }

    /// Lets the sender retract it.
    pub fn retractable(mut self) -> Self {
        self.retractable = true;
        self
    }

    /// Refuses an option that `what` would ignore.
    pub(crate) fn allow_only(&self, options: &[&str], what: &str) -> Result<()> {
        let given = [
            ("class", self.class.is_some()),
            ("user_tag", !self.user_tag.is_empty()),
            ("order", self.order != Order::Unspecified),
            ("retractable", self.retractable),
        ];
        match given.iter().find(|(option, is_given)| *is_given && !options.contains(option)) {
            Some((option, _)) => {
                refuse!(InvalidCall, "{what} takes no `{option}`; leave it out of the envelope")
            }
            None => Ok(()),
        }
    }
}
