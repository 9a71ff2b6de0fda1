//! Ownership management. Each object has a [`Record`], with a `Holding` for each attribute.
//!
//! This file keeps the records and answers for them. `services` has the standard's calls,
//! `hand_over` our own, and `consequences` what follows from what happens in other groups.

mod consequences;
mod hand_over;
mod holding;
mod indexes;
mod notices;
mod record;
mod services;

pub(super) use consequences::Step;
pub(super) use hand_over::HandOver;

use super::declarations::Attributes;
use super::model::ObjectModel;
use super::time::Tag;
use super::{
    Broken, Caller, ClassHandle, Effects, FederateHandle, FieldHandle, Identity, ObjectHandle,
    Refusal, Sound, State, Transfer, Value, refuse, regions, starting_with,
};
use holding::{Action, Owner};
use indexes::Indexes;
use record::{Life, Record, Stage, Template};
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

const NO_RECORD: Broken = Broken("an object has no record of its owners");

#[derive(Debug, Default)]
pub(super) struct Ownership {
    records: BTreeMap<ObjectHandle, Record>,
    templates: BTreeMap<(FederateHandle, ClassHandle), Template>,
    indexes: Indexes,
}

#[derive(Debug)]
pub(super) enum Change {
    /// With what its registrar publishes.
    Register(Arc<Identity>, Attributes),
    NoteMessage(ObjectHandle, Tag),
    Share(ObjectHandle),
    Sequence(ObjectHandle),
    Act(Box<Deed>),
    /// A hand-over of these attributes now counts as being with this federate.
    InTransit(ObjectHandle, Vec<FieldHandle>, FederateHandle),
    Delete(ObjectHandle, FederateHandle),
    /// Its deletion is being routed.
    Gone(ObjectHandle, FederateHandle),
    /// Nobody knows of a deleted object any more.
    Unknown(ObjectHandle),
    Leave(FederateHandle),
}

/// One federate's action on some attributes of one object.
#[derive(Debug)]
pub(super) struct Deed {
    actor: FederateHandle,
    action: Action,
    object: ObjectHandle,
    attributes: Vec<FieldHandle>,
    transfer: Transfer,
}

impl From<Deed> for super::Effect {
    fn from(deed: Deed) -> Self {
        Change::Act(deed.into()).into()
    }
}

impl Ownership {
    pub fn apply(&mut self, change: Change, model: &ObjectModel, effects: &mut Effects) -> Sound {
        match change {
            Change::Register(object, published) => self.register(object, published, model),
            Change::NoteMessage(object, tag) => {
                let record = self.record_mut(object)?;
                record.last_tag = record.last_tag.max(Some(tag));
            }
            Change::Share(object) => self.edit(object, |record| {
                record.stage = Stage::Shared;
                let holdings = Arc::make_mut(&mut record.holdings);
                for attribute in model.fields(record.identity.class) {
                    holdings.entry(model.ownable(attribute)).or_default();
                }
            })?,
            Change::Sequence(object) => {
                self.edit(object, |record| record.stage = Stage::Sequenced)?
            }
            Change::Act(deed) => self.act(*deed, effects)?,
            Change::InTransit(object, attributes, receiver) => self.edit(object, |record| {
                let holdings = Arc::make_mut(&mut record.holdings);
                for attribute in attributes {
                    holdings.entry(attribute).or_default().pass_to(Owner::InTransit(receiver));
                }
            })?,
            Change::Delete(object, deleter) => match self.record_mut(object)? {
                Record { stage: Stage::Private, .. } => self.remove(object),
                record => record.life = Life::DeletedBy(deleter),
            },
            Change::Gone(object, deleter) => {
                self.edit(object, |record| record.life = Life::Gone(deleter))?;
            }
            Change::Unknown(object) => {
                if self.records.get(&object).is_some_and(Record::is_gone) {
                    self.remove(object);
                }
            }
            Change::Leave(federate) => {
                self.templates.extract_if(starting_with(federate), |_, _| true).for_each(drop);
            }
        }
        Ok(())
    }

    fn register(&mut self, object: Arc<Identity>, published: Attributes, model: &ObjectModel) {
        let registrar = object.handle.creator();
        let new = || Template::new(registrar, published.clone(), model);
        let template = self.templates.entry((registrar, object.class)).or_insert_with(new);
        if !Arc::ptr_eq(&template.published, &published) {
            *template = new();
        }
        self.records.insert(object.handle, Record::new(object, template));
    }

    /// Does a deed, and tells everyone what follows from it.
    fn act(&mut self, deed: Deed, effects: &mut Effects) -> Sound {
        let Deed { actor, action, object, attributes, transfer } = deed;
        let mut notices = BTreeMap::<_, Vec<_>>::new();
        let mut moved = Vec::new();
        let identity = self.edit(object, |record| {
            let is_gone = record.is_gone();
            let holdings = Arc::make_mut(&mut record.holdings);
            for attribute in attributes {
                let holding = holdings.entry(attribute).or_default();
                let before = holding.holder();
                let mut found = holding.act(actor, action, &transfer.user_data);
                found.extend(if is_gone { holding.deny_all() } else { holding.settle() });
                for notice in found {
                    notices.entry(notice).or_default().push(attribute);
                }
                if holding.holder() != before {
                    moved.push(attribute);
                }
            }
            record.identity.clone()
        })?;
        if !moved.is_empty() {
            effects.push(regions::Step::ReturnToDefault {
                cause: actor,
                object,
                attributes: moved,
            });
        }
        for (notice, attributes) in notices {
            notices::give(actor, &identity, notice, attributes, &transfer, effects);
        }
        Ok(())
    }

    /// The only way to change a shared record, so that the indexes follow.
    fn edit<T>(&mut self, object: ObjectHandle, change: impl FnOnce(&mut Record) -> T) -> Sound<T> {
        let record = self.records.get_mut(&object).ok_or(NO_RECORD)?;
        self.indexes.remove(record);
        let result = change(record);
        self.indexes.add(record);
        Ok(result)
    }

    fn remove(&mut self, object: ObjectHandle) {
        if let Some(record) = self.records.remove(&object) {
            self.indexes.remove(&record);
        }
    }

    fn record_mut(&mut self, object: ObjectHandle) -> Sound<&mut Record> {
        self.records.get_mut(&object).ok_or(NO_RECORD)
    }

    fn shared(&self, object: ObjectHandle) -> Option<&Record> {
        self.records.get(&object).filter(|record| record.stage != Stage::Private)
    }

    /// A federate's own objects that are not shared, in the order of their handles.
    fn private_of(&self, federate: FederateHandle) -> impl Iterator<Item = &Record> {
        let registered =
            self.records.range(ObjectHandle::all_of(federate)).map(|(_, record)| record);
        registered.filter(|record| record.stage == Stage::Private)
    }

    /// Those of them that are of a class or a subclass.
    fn private_in(
        &self,
        registrar: Caller<'_>,
        class: ClassHandle,
    ) -> impl Iterator<Item = &Record> {
        let State { objects, model, .. } = registrar.state;
        let own = objects.of_family_by(model, class, registrar.handle).into_iter();
        own.filter_map(|object| self.records.get(&object))
            .filter(|record| record.stage == Stage::Private)
    }

    /// The shared objects that a federate owns or wants some of.
    fn shared_of(&self, federate: FederateHandle) -> impl Iterator<Item = &Record> {
        self.indexes.of_party(federate).filter_map(|object| self.records.get(&object))
    }

    /// Those of them that are of a class or a subclass.
    fn shared_in(&self, party: Caller<'_>, class: ClassHandle) -> impl Iterator<Item = &Record> {
        let (federate, family) = (party.handle, party.state.model.family(class));
        let objects =
            family.into_iter().flat_map(move |class| self.indexes.of_party_in(federate, class));
        objects.filter_map(|object| self.records.get(&object))
    }

    pub fn is_sequenced(&self, object: ObjectHandle) -> bool {
        self.indexes.is_sequenced(object)
    }

    /// Whether messages about an object come too late, by their tags, to be passed on.
    pub fn is_gone(&self, object: ObjectHandle) -> bool {
        self.is_sequenced(object) && self.records.get(&object).is_some_and(Record::is_gone)
    }

    pub fn may_delete(&self, federate: FederateHandle, object: ObjectHandle) -> bool {
        self.records.get(&object).is_some_and(|record| record.may_delete(federate))
    }

    /// Whether an attribute of a shared object is a federate's own now.
    pub fn has_acquired(
        &self,
        owner: Caller<'_>,
        object: ObjectHandle,
        attribute: FieldHandle,
    ) -> bool {
        let model = &owner.state.model;
        self.shared(object).is_some_and(|record| record.may_update(owner.handle, attribute, model))
    }

    /// Who an attribute counts as being with, in the order in which messages are routed.
    pub fn holder(&self, object: ObjectHandle, attribute: FieldHandle) -> Option<FederateHandle> {
        match self.shared(object) {
            Some(record) => record.holding(attribute).holder(),
            None => Some(object.creator()),
        }
    }

    /// Everyone who holds an attribute of an object, and `None` if nobody holds one.
    pub fn holders(&self, object: ObjectHandle) -> BTreeSet<Option<FederateHandle>> {
        self.shared(object).map_or_else(|| [Some(object.creator())].into(), Record::holders)
    }

    /// Objects that no one federate holds all of: the first by name of all that are split alike.
    pub fn split_objects(&self) -> impl Iterator<Item = &Arc<Identity>> {
        self.indexes.split().filter_map(|object| Some(&self.records.get(&object)?.identity))
    }

    /// Those who may own some of an object when a request for an update arrives.
    pub fn possible_owners(&self, state: &State, object: &Identity) -> Vec<FederateHandle> {
        match self.shared(object.handle) {
            Some(_) => state.declarations.published().at_or_above(&state.model, object.class),
            None => vec![object.handle.creator()],
        }
    }

    /// The attributes of an object that a federate may send values of.
    pub fn owned_attributes(&self, owner: Caller<'_>, object: &Identity) -> BTreeSet<FieldHandle> {
        let (model, record) = (&owner.state.model, self.records.get(&object.handle));
        let is_owned =
            |&field: &_| record.is_some_and(|record| record.may_update(owner.handle, field, model));
        model.fields(object.class).filter(is_owned).collect()
    }

    /// An object that a federate owns some of, and may send these values of.
    pub fn owned_object(
        &self,
        caller: Caller<'_>,
        object: ObjectHandle,
        values: &[Value],
    ) -> Result<&Arc<Identity>, Refusal> {
        let model = &caller.state.model;
        let Some(record) = self.records.get(&object) else {
            refuse!(
                ObjectInstanceNotKnown,
                "{caller} used object {object}, which is deleted or was never registered"
            );
        };
        if record.stage != Stage::Private {
            let record = self.known_record(caller, object)?;
            services::check_owned(caller, record, values.iter().map(|value| value.field))?;
            return Ok(&record.identity);
        }
        let name = &record.identity.name;
        if object.creator() != caller.handle {
            refuse!(
                AttributeNotOwned,
                "{caller} cannot send values of {name}: it is not the owner"
            );
        }
        for &Value { field, .. } in values {
            if !record.may_update(caller.handle, field, model) {
                model.check_field(caller, record.identity.class, field)?;
                refuse!(
                    AttributeNotOwned,
                    "{caller} does not own {}: publish an attribute before registering",
                    record.describe(field, model),
                );
            }
        }
        Ok(&record.identity)
    }

    /// The record of an object that a federate has registered or discovered, and not deleted.
    fn known_record(&self, caller: Caller<'_>, object: ObjectHandle) -> Result<&Record, Refusal> {
        let is_known = |record: &&Record| {
            let is_own = record.stage == Stage::Private && object.creator() == caller.handle;
            !record.is_deleted_by(caller.handle)
                && (is_own || caller.state.objects.is_announced(caller.handle, object))
        };
        match self.records.get(&object).filter(is_known) {
            Some(record) => Ok(record),
            None => refuse!(
                ObjectInstanceNotKnown,
                "{caller} used object {object}, which it has not discovered or which is deleted"
            ),
        }
    }

    /// Notes a message about an object, so that a resignation's removal comes after it.
    pub fn note_message(
        &self,
        sender: FederateHandle,
        object: ObjectHandle,
        tag: Option<Tag>,
        effects: &mut Effects,
    ) {
        // Whether another owner has sent yet, when that one resigns, depends on the wall clock.
        let counts = |record: &Record| tag > record.last_tag && record.may_delete(sender);
        if let Some(tag) = tag
            && self.records.get(&object).is_some_and(counts)
        {
            effects.push(Change::NoteMessage(object, tag));
        }
    }
}

/// The attributes that a federate can own in an object of a class.
fn publishable(federate: Caller<'_>, class: ClassHandle) -> BTreeSet<FieldHandle> {
    let Caller { handle, state } = federate;
    let levels = state.model.ancestry(class);
    let published = levels.filter_map(|level| state.declarations.published().get(level, handle));
    let attributes = published.flat_map(|all| all.iter().chain([&FieldHandle::DELETE_PRIVILEGE]));
    attributes.map(|&attribute| state.model.ownable(attribute)).collect()
}
