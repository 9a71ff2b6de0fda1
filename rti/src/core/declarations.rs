//! Who publishes and who subscribes to what.

use super::model::ObjectModel;
use super::{
    Caller, ClassHandle, Declaration, DeclarationCall, Effects, FederateHandle, FieldHandle,
    Outcome, Refusal, Selection, objects, ownership, regions, starting_with,
};
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use tidelock_proto::ClassKind;

/// Shared, so that ownership can tell whether a publication has changed by its address.
pub(super) type Attributes = Arc<BTreeSet<FieldHandle>>;

#[derive(Debug, Default)]
pub(super) struct Declarations {
    published: Interests,
    subscribed: Interests,
}

/// A federate, a class and some of its attributes. An interaction class has none.
#[derive(Clone, Debug)]
pub(super) struct Interest {
    pub federate: FederateHandle,
    pub class: ClassHandle,
    pub attributes: Vec<FieldHandle>,
}

#[derive(Debug)]
pub(super) enum Change {
    Publish(Interest),
    Unpublish(Interest),
    Subscribe(Interest),
    Unsubscribe(Interest),
    Leave(FederateHandle),
}

impl Declarations {
    pub fn published(&self) -> &Interests {
        &self.published
    }

    pub fn subscribed(&self) -> &Interests {
        &self.subscribed
    }

    pub fn check(
        &self,
        caller: Caller<'_>,
        call: DeclarationCall,
        effects: &mut Effects,
    ) -> Outcome {
        let (DeclarationCall::Publish(declaration)
        | DeclarationCall::Unpublish(declaration)
        | DeclarationCall::Subscribe(declaration)
        | DeclarationCall::Unsubscribe(declaration)) = &call;
        let Some(interest) = Interest::check(caller, declaration)? else { return Ok(()) };
        let Caller { handle: federate, state } = caller;
        let class = interest.class;
        match call {
            DeclarationCall::Publish(_) => {
                effects.push(Change::Publish(interest));
                state.watches.reassign(caller, [class], effects);
                state.ownership.offer_after_publication(caller, class, effects);
            }
            DeclarationCall::Unpublish(_) => {
                state.ownership.check_unpublication(caller, &interest)?;
                effects.push(Change::Unpublish(interest));
                state.watches.reassign(caller, [class], effects);
                effects.push(ownership::Step::DivestUnpublished(federate, class));
            }
            DeclarationCall::Subscribe(_) => {
                effects.push(regions::Change::SubscribeEverywhere(interest.clone()));
                effects.push(Change::Subscribe(interest));
                if state.barrier.is_open() && state.model.kind(class) == Some(ClassKind::Object) {
                    effects.push(objects::Step::DiscoverExisting(federate, class));
                    effects.push(regions::Step::RescopeClass(federate, class));
                }
            }
            DeclarationCall::Unsubscribe(_) => {
                effects.push(regions::Change::UnsubscribeEverywhere(interest.clone()));
                if let Some(ended) = state.regions.without_regional(interest) {
                    effects.push(Change::Unsubscribe(ended));
                }
                effects.push(regions::Step::RescopeClass(federate, class));
            }
        }
        Ok(())
    }

    /// Ends the declarations of a federate that leaves.
    pub fn withdraw_all(&self, leaver: Caller<'_>, effects: &mut Effects) {
        effects.push(Change::Leave(leaver.handle));
        leaver.state.watches.reassign(leaver, self.published.classes_of(leaver.handle), effects);
    }

    pub fn apply(&mut self, change: Change, model: &ObjectModel) {
        match change {
            Change::Publish(interest) => self.published.add(interest, model),
            Change::Unpublish(interest) => self.published.remove(&interest),
            Change::Subscribe(interest) => self.subscribed.add(interest, model),
            Change::Unsubscribe(interest) => self.subscribed.remove(&interest),
            Change::Leave(federate) => {
                self.published.forget(federate);
                self.subscribed.forget(federate);
            }
        }
    }
}

impl Interest {
    /// `None` for a declaration of no attributes, which changes nothing.
    pub fn check(caller: Caller<'_>, declaration: &Declaration) -> Result<Option<Self>, Refusal> {
        let (federate, model, class) = (caller.handle, &caller.state.model, declaration.class);
        if model.kind(class) == Some(ClassKind::Interaction) {
            return Ok(Some(Self { federate, class, attributes: Vec::new() }));
        }
        let attributes = model.attributes(caller, class, &declaration.attributes)?;
        let is_of_nothing = attributes.is_empty() && declaration.attributes != Selection::All;
        Ok((!is_of_nothing).then_some(Self { federate, class, attributes }))
    }
}

/// All the publications, or all the subscriptions.
#[derive(Debug, Default)]
pub(super) struct Interests {
    by_class: BTreeMap<ClassHandle, BTreeMap<FederateHandle, Attributes>>,
    by_federate: BTreeSet<(FederateHandle, ClassHandle)>,
    /// Each class that has ever been declared, after itself and after each of its ancestors.
    by_ancestor: BTreeSet<(ClassHandle, ClassHandle)>,
}

impl Interests {
    pub fn get(&self, class: ClassHandle, federate: FederateHandle) -> Option<&Attributes> {
        self.by_class.get(&class)?.get(&federate)
    }

    /// The class itself or its nearest ancestor that a federate has declared.
    pub fn closest(
        &self,
        model: &ObjectModel,
        class: ClassHandle,
        federate: FederateHandle,
    ) -> Option<ClassHandle> {
        model.ancestry(class).find(|&level| self.get(level, federate).is_some())
    }

    /// Those who have declared the class or an ancestor.
    pub fn at_or_above(&self, model: &ObjectModel, class: ClassHandle) -> Vec<FederateHandle> {
        let mut federates = Vec::new();
        for level in model.ancestry(class) {
            if let Some(declared) = self.by_class.get(&level) {
                federates.extend(declared.keys());
            }
        }
        distinct(federates)
    }

    /// Those who have declared all these attributes in the class or in one subclass.
    pub fn at_or_below(
        &self,
        class: ClassHandle,
        attributes: &[FieldHandle],
    ) -> Vec<FederateHandle> {
        let declared = self.below(class).filter_map(|level| self.by_class.get(&level)).flatten();
        let covering = declared.filter(|(_, all)| covers(all, attributes));
        distinct(covering.map(|(&federate, _)| federate).collect())
    }

    /// Whether [`at_or_below`](Self::at_or_below) would list a federate.
    pub fn is_at_or_below(
        &self,
        federate: FederateHandle,
        class: ClassHandle,
        attributes: &[FieldHandle],
    ) -> bool {
        let mut declared = self.below(class).filter_map(|level| self.get(level, federate));
        declared.any(|all| covers(all, attributes))
    }

    fn below(&self, class: ClassHandle) -> impl Iterator<Item = ClassHandle> {
        self.by_ancestor.range(starting_with(class)).map(|&(_, level)| level)
    }

    fn classes_of(&self, federate: FederateHandle) -> impl Iterator<Item = ClassHandle> {
        self.by_federate.range(starting_with(federate)).map(|&(_, class)| class)
    }

    fn add(&mut self, Interest { federate, class, attributes }: Interest, model: &ObjectModel) {
        let declared = self.by_class.entry(class).or_default().entry(federate).or_default();
        Arc::make_mut(declared).extend(attributes);
        self.by_federate.insert((federate, class));
        self.by_ancestor.extend(model.ancestry(class).map(|ancestor| (ancestor, class)));
    }

    /// To withdraw what was never declared is no fault.
    fn remove(&mut self, Interest { federate, class, attributes }: &Interest) {
        let Some(federates) = self.by_class.get_mut(class) else { return };
        let Some(declared) = federates.get_mut(federate).map(Arc::make_mut) else { return };
        for attribute in attributes {
            declared.remove(attribute);
        }
        if declared.is_empty() {
            federates.remove(federate);
            self.by_federate.remove(&(*federate, *class));
        }
    }

    fn forget(&mut self, federate: FederateHandle) {
        for (_, class) in self.by_federate.extract_if(starting_with(federate), |_| true) {
            self.by_class.entry(class).or_default().remove(&federate);
        }
    }
}

fn covers(declared: &Attributes, attributes: &[FieldHandle]) -> bool {
    attributes.iter().all(|attribute| declared.contains(attribute))
}

fn distinct(mut federates: Vec<FederateHandle>) -> Vec<FederateHandle> {
    federates.sort_unstable();
    federates.dedup();
    federates
}
