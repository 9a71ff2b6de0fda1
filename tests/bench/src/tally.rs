//! Counts callbacks, so that a benchmark cannot pass by leaving work undone.

use crate::Result;
use std::collections::BTreeMap;
use tidelock_proto::v1::{callback::Kind, delivery::Message};

/// The kinds of callback that are counted.
#[allow(missing_docs)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Callback {
    Discovery,
    Reflection,
    Removal,
    UpdateRequest,
    Interaction,
    Retraction,
    Acquisition,
    AssumptionRequest,
    ReleaseRequest,
    ConfirmationRequest,
    OwnershipReport,
    WatchStart,
    WatchChange,
    WatchCancellation,
    WatchInterruption,
    Notification,
    Announcement,
    Synchronization,
    TimeReport,
    Resignation,
}

impl Callback {
    fn of(kind: &Kind) -> Option<Self> {
        Some(match kind {
            Kind::Delivery(delivery) => return Self::of_message(delivery.message.as_ref()?),
            Kind::RequestRetraction(_) => Self::Retraction,
            Kind::InformAttributeOwnership(_) => Self::OwnershipReport,
            Kind::AnnounceSynchronizationPoint(_) => Self::Announcement,
            Kind::FederationSynchronized(_) => Self::Synchronization,
            Kind::TimeReport(_) => Self::TimeReport,
            Kind::Resigned(_) => Self::Resignation,
            _ => return None,
        })
    }

    fn of_message(message: &Message) -> Option<Self> {
        Some(match message {
            Message::DiscoverObjectInstance(_) => Self::Discovery,
            Message::ReflectAttributeValues(_) => Self::Reflection,
            Message::RemoveObjectInstance(_) => Self::Removal,
            Message::ProvideAttributeValueUpdate(_) => Self::UpdateRequest,
            Message::ReceiveInteraction(_) => Self::Interaction,
            Message::AttributeOwnershipAcquisitionNotification(_) => Self::Acquisition,
            Message::RequestAttributeOwnershipAssumption(_) => Self::AssumptionRequest,
            Message::RequestAttributeOwnershipRelease(_) => Self::ReleaseRequest,
            Message::RequestDivestitureConfirmation(_) => Self::ConfirmationRequest,
            Message::WatchStarted(_) => Self::WatchStart,
            Message::WatchChanged(_) => Self::WatchChange,
            Message::WatchCancelled(_) => Self::WatchCancellation,
            Message::WatchInterrupted(_) => Self::WatchInterruption,
            Message::Notification(_) => Self::Notification,
            _ => return None,
        })
    }
}

#[derive(Default)]
pub(crate) struct Tally {
    counts: BTreeMap<Callback, usize>,
    pub grants: usize,
    /// The first refusal or failure, which is the likely cause of any other.
    error: Option<String>,
}

impl Tally {
    pub fn add(&mut self, kind: &Kind) {
        match kind {
            Kind::TimeAdvanceGrant(_) => self.grants += 1,
            Kind::Refused(refused) => self.fail(&refused.explanation),
            Kind::FederationFailed(failed) => self.fail(&failed.explanation),
            _ => {}
        }
        if let Some(callback) = Callback::of(kind) {
            *self.counts.entry(callback).or_default() += 1;
        }
    }

    pub fn fail(&mut self, explanation: &str) {
        self.error.get_or_insert_with(|| explanation.to_owned());
    }

    pub fn take(&mut self) -> Result<BTreeMap<Callback, usize>> {
        match self.error.take() {
            Some(error) => Err(error.into()),
            None => Ok(std::mem::take(&mut self.counts)),
        }
    }
}
