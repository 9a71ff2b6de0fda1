//! Sending interactions, and retracting messages.

use crate::classes::unnamed;
use crate::error::refuse;
use crate::{Envelope, Federate, MessageId, Result, encoding};
use serde::Serialize;
use tidelock_proto::ClassKind;
use tidelock_proto::v1::{self, call::Service};

impl Federate {
    /// Sends an interaction of the class that its type is named after, as early as this federate
    /// may: with zero lookahead, now.
    pub fn send<T: Serialize + ?Sized>(&mut self, interaction: &T) -> Result<MessageId> {
        self.send_with(interaction, Envelope::default())
    }

    /// Sends an interaction for a logical time.
    pub fn send_at<T: Serialize + ?Sized>(
        &mut self,
        time: f64,
        interaction: &T,
    ) -> Result<MessageId> {
        self.send_with(interaction, Envelope::at(time))
    }

    /// Sends an interaction for a delay after this federate's time.
    pub fn send_after<T: Serialize + ?Sized>(
        &mut self,
        delay: f64,
        interaction: &T,
    ) -> Result<MessageId> {
        self.send_with(interaction, Envelope::after(delay))
    }

    /// Sends an interaction with any options.
    pub fn send_with<T: Serialize + ?Sized>(
        &mut self,
        interaction: &T,
        envelope: Envelope<'_>,
    ) -> Result<MessageId> {
        self.send_interaction(interaction, envelope, Vec::new())
    }

    pub(super) fn send_interaction<T: Serialize + ?Sized>(
        &mut self,
        interaction: &T,
        envelope: Envelope<'_>,
        regions: Vec<u32>,
    ) -> Result<MessageId> {
        let name = envelope.class.or_else(|| encoding::type_name(interaction));
        let name = name.ok_or_else(unnamed::<T>)?;
        let class = self.classes.find(Some(ClassKind::Interaction), name)?;
        if !self.published.contains_key(&class.handle) {
            refuse!(
                InteractionClassNotPublished,
                "{} cannot send {name}: publish it first",
                self.name
            );
        }
        let call = v1::SendInteraction {
            interaction_class: class.handle,
            time: self.stamp(envelope.when, name)?,
            values: class.codec.encode(interaction)?,
            user_tag: envelope.user_tag,
            order: envelope.order.into(),
            retractable: envelope.retractable,
            regions,
        };
        self.queue(Service::SendInteraction(call)).map(MessageId)
    }

    /// Takes back a [retractable](Envelope::retractable) interaction or update whose time is still
    /// later than the earliest that this federate may send for.
    pub async fn retract(&mut self, message: MessageId) -> Result<()> {
        self.call(Service::Retract(v1::Retract { message_id: message.0 })).await?;
        let now = self.evaluation_time();
        self.evaluate(|evaluator| evaluator.retract(message.0, now))
    }
}
