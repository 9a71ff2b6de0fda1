//! Who has each attribute of one object.

use super::holding::{Holding, Owner};
use crate::core::declarations::Attributes;
use crate::core::model::ObjectModel;
use crate::core::time::Tag;
use crate::core::{FederateHandle, FieldHandle, Identity};
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

/// An attribute that is not listed has no owner, and nobody wants it.
pub(super) type Holdings = BTreeMap<FieldHandle, Holding>;

/// What objects start with that are registered under one publication. They share it until they
/// differ, so that an object which never changes hands costs next to nothing.
#[derive(Debug)]
pub(super) struct Template {
    pub published: Attributes,
    holdings: Arc<Holdings>,
    publishes_privilege: bool,
}

impl Template {
    pub fn new(registrar: FederateHandle, published: Attributes, model: &ObjectModel) -> Self {
        let mut owned = Holding::default();
        owned.pass_to(Owner::Federate(registrar));
        let attributes = published.iter().map(|&attribute| model.ownable(attribute));
        let mut holdings: Holdings =
            attributes.map(|attribute| (attribute, owned.clone())).collect();
        let publishes_privilege = holdings.insert(FieldHandle::DELETE_PRIVILEGE, owned).is_some();
        Self { published, holdings: Arc::new(holdings), publishes_privilege }
    }
}

/// How far others have come to take part in an object. It only moves on.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(super) enum Stage {
    /// No ownership service has changed it, so all that concerns its owner goes to its registrar.
    Private,
    /// Any publisher may come to own some of it.
    Shared,
    /// It has been handed over for a time, so its messages must take turns.
    Sequenced,
}

/// A shared object outlives its deletion until everyone has heard of that, since owners of its
/// other attributes may be at earlier times.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Life {
    Live,
    DeletedBy(FederateHandle),
    /// Its deletion by this federate has been routed.
    Gone(FederateHandle),
}

#[derive(Debug)]
pub(super) struct Record {
    pub identity: Arc<Identity>,
    pub holdings: Arc<Holdings>,
    pub stage: Stage,
    pub life: Life,
    /// The latest tag of a message about it from whoever could delete it then.
    pub last_tag: Option<Tag>,
    /// Whether it was registered with the model's own attribute for the privilege to delete.
    publishes_privilege: bool,
}

impl Record {
    pub fn new(identity: Arc<Identity>, template: &Template) -> Self {
        Self {
            last_tag: identity.registered,
            identity,
            holdings: template.holdings.clone(),
            stage: Stage::Private,
            life: Life::Live,
            publishes_privilege: template.publishes_privilege,
        }
    }

    pub fn is_gone(&self) -> bool {
        matches!(self.life, Life::Gone(_))
    }

    pub fn is_deleted_by(&self, federate: FederateHandle) -> bool {
        matches!(self.life, Life::DeletedBy(deleter) | Life::Gone(deleter) if deleter == federate)
    }

    pub fn holding(&self, attribute: FieldHandle) -> &Holding {
        self.holdings.get(&attribute).unwrap_or(Holding::UNOWNED)
    }

    pub fn attributes_where(&self, wanted: impl Fn(&Holding) -> bool) -> Vec<FieldHandle> {
        let found = self.holdings.iter().filter(|(_, holding)| wanted(holding));
        found.map(|(&attribute, _)| attribute).collect()
    }

    pub fn has_any(&self, wanted: impl Fn(&Holding) -> bool) -> bool {
        self.holdings.values().any(wanted)
    }

    pub fn may_delete(&self, federate: FederateHandle) -> bool {
        self.holding(FieldHandle::DELETE_PRIVILEGE).is_owned_by(federate)
    }

    /// Whether a federate may send values of an attribute, by the model's handle for that.
    pub fn may_update(
        &self,
        federate: FederateHandle,
        attribute: FieldHandle,
        model: &ObjectModel,
    ) -> bool {
        let ownable = model.ownable(attribute);
        // The privilege comes with any publication, but as a value it must be published itself.
        let has_value = ownable != FieldHandle::DELETE_PRIVILEGE
            || self.stage != Stage::Private
            || (self.publishes_privilege && attribute != ownable);
        has_value && self.holding(ownable).is_owned_by(federate)
    }

    /// Everyone who holds one of its attributes, and `None` if nobody holds one.
    pub fn holders(&self) -> BTreeSet<Option<FederateHandle>> {
        self.holdings.values().map(Holding::holder).collect()
    }

    /// What a sentence calls one of its attributes.
    pub fn describe(&self, attribute: FieldHandle, model: &ObjectModel) -> String {
        format!("{} of {}", model.field_name(attribute), self.identity.name)
    }
}
