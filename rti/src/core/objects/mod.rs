//! Objects: which exist, and who knows of them.

mod services;

use super::declarations::Attributes;
use super::handles::Bounded;
use super::model::ObjectModel;
use super::{
    Broken, ClassHandle, Effects, FederateHandle, FieldHandle, Identity, ObjectHandle, Sound,
    State, ownership, starting_with,
};
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::ops::RangeInclusive;
use std::sync::Arc;

#[derive(Debug, Default)]
pub(super) struct Objects {
    live: BTreeMap<ObjectHandle, Arc<Identity>>,
    by_name: HashMap<Arc<str>, ObjectHandle>,
    by_class: BTreeSet<(ClassHandle, ObjectHandle)>,
    last_registered: BTreeMap<FederateHandle, ObjectHandle>,
    known: BTreeMap<FederateHandle, BTreeMap<ObjectHandle, Known>>,
    knowers: BTreeSet<(ObjectHandle, FederateHandle)>,
}

/// A federate's view of an object. It outlives the object until the removal is delivered.
#[derive(Debug)]
struct Known {
    identity: Arc<Identity>,
    class: ClassHandle,
    /// Whether it has had its discovery.
    is_announced: bool,
    scope: Option<Box<ToldScope>>,
}

/// The attributes that a federate was last told are in its scope.
#[derive(Debug, Default)]
pub(super) struct ToldScope {
    pub version: u64,
    pub attributes: Vec<FieldHandle>,
}

#[derive(Debug)]
pub(super) enum Change {
    Register(Arc<Identity>),
    Delete(ObjectHandle),
    /// A federate comes to know an object as this class, unless it knows it already.
    Acquaint(FederateHandle, Arc<Identity>, ClassHandle),
    Announce(FederateHandle, ObjectHandle),
    TellScope(FederateHandle, ObjectHandle, ToldScope),
    /// Takes attributes that a federate has acquired out of its scope, which needs no telling.
    DropFromScope(FederateHandle, ObjectHandle, Vec<FieldHandle>),
    Forget(FederateHandle, ObjectHandle),
    Leave(FederateHandle),
}

#[derive(Debug)]
pub(super) enum Step {
    /// Tells a new subscriber to a class of the objects that are already there.
    DiscoverExisting(FederateHandle, ClassHandle),
    /// Goes on with that, one object at a time.
    DiscoverRest(FederateHandle, std::vec::IntoIter<ObjectHandle>),
}

impl Objects {
    pub fn apply(&mut self, change: Change, effects: &mut Effects) -> Sound {
        match change {
            Change::Register(object) => {
                self.by_name.insert(object.name.clone(), object.handle);
                self.by_class.insert((object.class, object.handle));
                self.last_registered.insert(object.handle.creator(), object.handle);
                self.live.insert(object.handle, object);
            }
            Change::Delete(handle) => {
                let object = self.live.remove(&handle).ok_or(Broken("an object died twice"))?;
                self.by_name.remove(&object.name);
                self.by_class.remove(&(object.class, handle));
            }
            Change::Acquaint(federate, identity, class) => {
                let handle = identity.handle;
                let known = Known { identity, class, is_announced: false, scope: None };
                self.known.entry(federate).or_default().entry(handle).or_insert(known);
                self.knowers.insert((handle, federate));
            }
            Change::Announce(federate, object) => {
                self.known_mut(federate, object)?.is_announced = true
            }
            Change::TellScope(federate, object, scope) => {
                self.known_mut(federate, object)?.scope = Some(scope.into());
            }
            Change::DropFromScope(federate, object, attributes) => {
                if let Ok(Known { scope: Some(scope), .. }) = self.known_mut(federate, object) {
                    scope.attributes.retain(|attribute| !attributes.contains(attribute));
                }
            }
            Change::Forget(federate, object) => {
                self.known.entry(federate).or_default().remove(&object);
                self.drop_knower(federate, object, effects);
            }
            Change::Leave(federate) => {
                self.last_registered.remove(&federate);
                for object in self.known.remove(&federate).unwrap_or_default().into_keys() {
                    self.drop_knower(federate, object, effects);
                }
            }
        }
        Ok(())
    }

    fn drop_knower(
        &mut self,
        federate: FederateHandle,
        object: ObjectHandle,
        effects: &mut Effects,
    ) {
        self.knowers.remove(&(object, federate));
        if self.knowers(object).next().is_none() && !self.live.contains_key(&object) {
            effects.push(ownership::Change::Unknown(object));
        }
    }

    fn known_mut(&mut self, federate: FederateHandle, object: ObjectHandle) -> Sound<&mut Known> {
        let known = self.known.get_mut(&federate).and_then(|known| known.get_mut(&object));
        known.ok_or(Broken("a federate is told of an object that it does not know"))
    }

    fn known(&self, federate: FederateHandle, object: ObjectHandle) -> Option<&Known> {
        self.known.get(&federate)?.get(&object)
    }

    pub fn count(&self) -> usize {
        self.live.len()
    }

    pub fn live(&self, object: ObjectHandle) -> Option<&Arc<Identity>> {
        self.live.get(&object)
    }

    pub fn named(&self, name: &str) -> Option<&Arc<Identity>> {
        self.live.get(self.by_name.get(name)?)
    }

    /// The live objects of a class and its subclasses, in the order of their handles.
    pub fn of_family(&self, model: &ObjectModel, class: ClassHandle) -> Vec<ObjectHandle> {
        members_of_family(&self.by_class, model, class, Bounded::ALL)
    }

    /// Those of them that one federate has registered.
    pub fn of_family_by(
        &self,
        model: &ObjectModel,
        class: ClassHandle,
        registrar: FederateHandle,
    ) -> Vec<ObjectHandle> {
        members_of_family(&self.by_class, model, class, ObjectHandle::all_of(registrar))
    }

    pub fn knowers(&self, object: ObjectHandle) -> impl Iterator<Item = FederateHandle> {
        self.knowers.range(starting_with(object)).map(|&(_, federate)| federate)
    }

    pub fn known_to(&self, federate: FederateHandle) -> impl Iterator<Item = ObjectHandle> {
        self.known.get(&federate).into_iter().flat_map(BTreeMap::keys).copied()
    }

    /// The class that a federate knows an object as.
    pub fn known_as(&self, federate: FederateHandle, object: ObjectHandle) -> Option<ClassHandle> {
        self.known(federate, object).map(|known| known.class)
    }

    /// The same, if it has yet to have its discovery.
    pub fn unannounced_class(
        &self,
        federate: FederateHandle,
        object: ObjectHandle,
    ) -> Option<ClassHandle> {
        self.known(federate, object).filter(|known| !known.is_announced).map(|known| known.class)
    }

    pub fn is_announced(&self, federate: FederateHandle, object: ObjectHandle) -> bool {
        self.known(federate, object).is_some_and(|known| known.is_announced)
    }

    /// `None` if the federate does not know the object, or has heard of its removal.
    pub fn told_scope(&self, federate: FederateHandle, object: ObjectHandle) -> Option<&ToldScope> {
        static UNTOLD: ToldScope = ToldScope { version: 0, attributes: Vec::new() };
        Some(self.known(federate, object)?.scope.as_deref().unwrap_or(&UNTOLD))
    }

    /// The attributes of an object that a federate wants, going by the class it knows it as.
    pub fn subscribed_attributes<'a>(
        &self,
        state: &'a State,
        federate: FederateHandle,
        object: ObjectHandle,
    ) -> Option<&'a Attributes> {
        state.declarations.subscribed().get(self.known_as(federate, object)?, federate)
    }
}

/// What an index by class holds for a class and its subclasses, in the order of the handles.
pub(super) fn members_of_family(
    by_class: &BTreeSet<(ClassHandle, ObjectHandle)>,
    model: &ObjectModel,
    class: ClassHandle,
    among: RangeInclusive<ObjectHandle>,
) -> Vec<ObjectHandle> {
    let (first, last) = among.into_inner();
    let entries = model
        .family(class)
        .into_iter()
        .flat_map(|each| by_class.range((each, first)..=(each, last)));
    let mut objects: Vec<_> = entries.map(|&(_, object)| object).collect();
    objects.sort_unstable();
    objects
}
