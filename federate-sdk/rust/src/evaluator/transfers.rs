//! Lets a watch follow an attribute to its next owner, without firing twice or not at all.

use super::history::History;
use super::{Evaluator, time_key};
use crate::Object;
use crate::classes::Class;
use std::sync::Arc;
use tidelock_proto::v1::FieldValue;

/// Attributes that change hands.
#[derive(Debug)]
pub(crate) struct Transfer<'a> {
    pub object: u64,
    pub attributes: &'a [u32],
    /// Whether this federate owns nothing else of the object.
    pub is_whole: bool,
    pub time: f64,
}

impl Evaluator {
    /// Evaluates attributes up to their transfer. Returns their values there, and the watches that
    /// hold.
    pub fn evaluate_until_transfer(
        &mut self,
        transfer: &Transfer<'_>,
    ) -> (Vec<FieldValue>, Vec<u64>) {
        let transfer = &Transfer { object: self.key(transfer.object), ..*transfer };
        let mut holding = self.timed.follow(&self.histories, transfer);
        holding.extend(self.untimed.follow(&self.histories, transfer));
        let history = self.histories.get(&transfer.object);
        let mut values = history.map(|it| it.values_at(transfer.time)).unwrap_or_default();
        values.retain(|it| transfer.attributes.contains(&it.field));
        (values, holding)
    }

    /// Stops evaluating attributes that are no longer this federate's.
    pub fn divest(&mut self, transfer: &Transfer<'_>) {
        let handle = transfer.object;
        let transfer = &Transfer { object: self.key(handle), ..*transfer };
        self.timed.reset(transfer);
        self.untimed.reset(transfer);
        if transfer.is_whole {
            self.histories.remove(&transfer.object);
            self.acquired.remove(&handle);
        } else if let Some(history) = self.histories.get_mut(&transfer.object) {
            history.forget(transfer.attributes);
        }
    }

    /// Carries on from where the last owner stopped. It finds nothing until it next catches up.
    pub fn acquire(
        &mut self,
        transfer: &Transfer<'_>,
        (object, class): (&Object, &Arc<Class>),
        values: Vec<FieldValue>,
        holding_watches: Vec<u64>,
    ) {
        if !self.histories.contains_key(&self.key(transfer.object)) {
            self.acquisitions += 1;
            self.acquired.insert(transfer.object, self.acquisitions);
        }
        let transfer = &Transfer { object: self.key(transfer.object), ..*transfer };
        let new = || History::new(object.clone(), class.clone());
        let history = self.histories.entry(transfer.object).or_insert_with(new);
        history.update((time_key(transfer.time), 0), values, self.settled);
        history.holding_watches = holding_watches;
        self.timed.expect(&self.histories, transfer);
        self.untimed.expect(&self.histories, transfer);
    }
}
