//! Keeps track of what the federate and its evaluator own, as attributes come and go.

use super::objects::Owned;
use crate::evaluator::Transfer;
use crate::event::{Acquisition, AttributeNotice, Origin};
use crate::{Federate, Object, Result, Values};
use std::sync::Arc;
use tidelock_proto::{DELETE_PRIVILEGE, DELETE_PRIVILEGE_NAME, v1};

/// Attributes that this federate is about to give up.
pub(super) struct Divesting {
    pub object: u64,
    pub attributes: Vec<u32>,
    pub time: f64,
}

impl Owned {
    pub fn has(&self, attribute: u32) -> bool {
        if attribute == DELETE_PRIVILEGE {
            self.may_delete
        } else {
            self.attributes.contains(&attribute)
        }
    }

    /// All that it has. The privilege stands once, though the object model may declare it too.
    pub fn all(&self) -> impl Iterator<Item = u32> {
        let is_plain = |&it: &u32| self.class.model.field_name(it) != DELETE_PRIVILEGE_NAME;
        let plain = self.attributes.iter().copied().filter(is_plain);
        self.may_delete.then_some(DELETE_PRIVILEGE).into_iter().chain(plain)
    }
}

impl Federate {
    /// Notifies watchers of what happens before attributes leave, and says what goes with them.
    pub(super) fn prepare_divestiture(
        &mut self,
        object: &Object,
        attributes: Vec<u32>,
        time: Option<f64>,
    ) -> Result<(Divesting, v1::Divestiture)> {
        let (granted, now) = (self.time(), self.evaluation_time());
        let time = time.filter(|_| self.lookahead().is_some()).unwrap_or(now);
        let divesting = Divesting { object: object.handle(), attributes, time };
        let transfer = self.transfer(&divesting);
        let mut divestiture = v1::Divestiture {
            object: divesting.object,
            attributes: divesting.attributes.clone(),
            ..Default::default()
        };
        self.evaluate(|evaluator| {
            evaluator.catch_up(granted, now, false);
            (divestiture.values, divestiture.holding_watches) =
                evaluator.evaluate_until_transfer(&transfer);
        })?;
        Ok((divesting, divestiture))
    }

    pub(super) fn complete_divestiture(&mut self, divesting: Divesting) {
        let transfer = self.transfer(&divesting);
        let Some(owned) = self.owned.get_mut(&divesting.object) else { return };
        if transfer.is_whole {
            self.owned.remove(&divesting.object);
        } else {
            owned.may_delete &= !divesting.attributes.contains(&DELETE_PRIVILEGE);
            Arc::make_mut(&mut owned.attributes).retain(|it| !divesting.attributes.contains(it));
        }
        if let Some(evaluator) = &mut self.evaluator {
            evaluator.divest(&transfer);
        }
    }

    /// Forgets the attributes of an object that another federate has deleted.
    pub(super) fn lose_object(&mut self, object: u64) {
        if self.owned.remove(&object).is_some()
            && let Some(evaluator) = &mut self.evaluator
        {
            evaluator.divest(&Transfer { object, attributes: &[], is_whole: true, time: 0.0 });
        }
    }

    pub(super) fn acquisition(
        &mut self,
        it: v1::AttributeOwnershipAcquisitionNotification,
        time: f64,
        origin: Origin,
    ) -> Option<Acquisition> {
        let object = self.known.get(&it.object)?.clone();
        let (class, is_whole) =
            (self.classes.get(it.object_class), !self.owned.contains_key(&it.object));
        let owned = self.owned.entry(it.object).or_insert_with(|| Owned {
            object: object.clone(),
            class: class.clone(),
            attributes: Arc::default(),
            may_delete: false,
        });
        owned.may_delete |= it.attributes.contains(&DELETE_PRIVILEGE);
        Arc::make_mut(&mut owned.attributes)
            .extend(it.attributes.iter().filter(|&&it| it != DELETE_PRIVILEGE));
        let from = if origin.timestamp_order { time } else { self.evaluation_time() };
        if let Some(evaluator) = &mut self.evaluator {
            let transfer =
                Transfer { object: it.object, attributes: &it.attributes, is_whole, time: from };
            evaluator.acquire(&transfer, (&object, &class), it.values.clone(), it.holding_watches);
        }
        let returned = Some(it.returned).filter(|why| !why.is_empty());
        if let Some(why) = &returned {
            let (federation, federate) = (&self.federation, &self.name);
            tracing::warn!(federation, federate, time, "{why}");
        }
        let (attributes, values) =
            (self.attribute_names(&it.attributes), Values { class, fields: it.values });
        Some(Acquisition { time, object, attributes, values, returned, origin })
    }

    pub(super) fn attribute_notice(
        &self,
        it: &v1::ObjectAttributes,
        time: f64,
        origin: Origin,
    ) -> Option<AttributeNotice> {
        let object = self.known.get(&it.object)?.clone();
        Some(AttributeNotice {
            time,
            object,
            attributes: self.attribute_names(&it.attributes),
            origin,
        })
    }

    pub(super) fn attribute_names(&self, attributes: &[u32]) -> Vec<String> {
        attributes.iter().map(|&it| self.model().field_name(it).to_owned()).collect()
    }

    fn transfer<'a>(&self, Divesting { object, attributes, time }: &'a Divesting) -> Transfer<'a> {
        let owned = self.owned.get(object);
        let is_whole = owned.is_none_or(|owned| owned.all().all(|it| attributes.contains(&it)));
        Transfer { object: *object, attributes, is_whole, time: *time }
    }
}
