//! What every service needs.

use super::clock::Clock;
use super::outbox::Outbox;
use crate::classes::Classes;
use crate::envelope::When;
use crate::{Model, Result};
use tidelock_proto::v1;

/// Who calls, at what time, in which object model, and where the calls go.
#[derive(Debug)]
pub(crate) struct Member {
    pub name: String,
    pub federation: String,
    pub classes: Classes,
    pub clock: Clock,
    pub outbox: Outbox,
}

impl Member {
    pub fn model(&self) -> &Model {
        &self.classes.model
    }

    pub fn attribute_names(&self, attributes: &[u32]) -> Vec<String> {
        attributes.iter().map(|&it| self.model().field_name(it).to_owned()).collect()
    }

    /// The time of a send, checked against the time rule.
    pub fn stamp(&self, when: When, what: &str) -> Result<Option<f64>> {
        self.clock.stamp(&self.name, when, what)
    }

    /// Queues a call and returns its number.
    pub fn queue(&mut self, call: impl Into<v1::Call>) -> Result<u64> {
        let number = self.outbox.push(&self.name, call.into())?;
        self.clock.unsettle();
        Ok(number)
    }

    pub fn warn(&self, time: f64, warning: &str) {
        let (federation, federate) = (&self.federation, &self.name);
        tracing::warn!(federation, federate, time, "{warning}");
    }
}
