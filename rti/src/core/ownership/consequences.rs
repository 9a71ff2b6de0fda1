//! What follows for ownership when a federate publishes, discovers, asks for values or leaves, or
//! an object is deleted.

use super::holding::{Action, Holding};
use super::record::{Life, Record};
use super::{Change, Deed, Ownership, hand_over, notices, publishable};
use crate::core::declarations::Interest;
use crate::core::mail::{self, Body, Message, Topic};
use crate::core::time::Tag;
use crate::core::{
    Advisory, Caller, ClassHandle, Content, Effects, FederateHandle, FieldHandle, Identity,
    ObjectHandle, Outcome, ResignAction, State, Transfer, refuse, watches,
};
use bytes::Bytes;
use std::collections::BTreeSet;
use std::sync::Arc;

#[derive(Debug)]
pub(in crate::core) enum Step {
    /// Offers attributes that have just become available to everyone but `cause`.
    OfferToAll {
        cause: FederateHandle,
        object: Arc<Identity>,
        attributes: Vec<FieldHandle>,
        user_data: Bytes,
    },
    /// Offers a federate what is available of an object, but for these attributes.
    Offer(FederateHandle, ObjectHandle, BTreeSet<FieldHandle>),
    /// Tells watchers of those of these divested attributes that nobody has taken.
    ReportUnowned {
        cause: FederateHandle,
        object: Arc<Identity>,
        attributes: Vec<FieldHandle>,
    },
    /// Passes on the requests for updates that wait for an owner which is first handing an object
    /// over. Had they come later by the wall clock, every possible owner would have got them.
    SpreadUpdateRequests {
        owner: FederateHandle,
        object: Arc<Identity>,
        from: Tag,
    },
    /// Turns down those who want an object whose deletion, by this federate, is being routed.
    EndRequests(FederateHandle, Arc<Identity>),
    /// Shares a federate's objects of a class that it has stopped publishing, and goes on with the
    /// next.
    DivestUnpublished(FederateHandle, ClassHandle),
    /// Lets go of what it no longer publishes. It keeps the privilege to delete.
    LetGoOfUnpublished(FederateHandle, ClassHandle),
    /// Clears up after a federate that publishes nothing any more, with the next two.
    Leave(FederateHandle, ResignAction),
    DeleteOrShareAll(FederateHandle, ResignAction),
    /// Whatever its action leaves, as that of a lost federate may, is cancelled and divested.
    LetGoOfAll(FederateHandle),
}

impl Ownership {
    /// Refuses a resignation whose action would leave an attribute or a request behind.
    pub fn check_resignation(&self, caller: Caller<'_>, action: ResignAction) -> Outcome {
        let federate = caller.handle;
        let shared = || self.shared_of(federate).filter(|record| record.life == Life::Live);
        let is_wanted = |record: &&Record| record.has_any(|holding| holding.is_wanted_by(federate));
        if !action.cancels
            && let Some(record) = shared().find(is_wanted)
        {
            refuse!(
                OwnershipAcquisitionPending,
                "{caller} cannot resign while it waits to acquire {}; resign with an action that \
                 cancels",
                record.identity.name,
            );
        }
        let is_kept = |record: &&Record| {
            record.has_any(|holding| holding.is_owned_by(federate))
                && !(action.deletes && record.may_delete(federate))
        };
        if !action.divests
            && let Some(record) = shared().chain(self.private_of(federate)).find(is_kept)
        {
            refuse!(
                FederateOwnsAttributes,
                "{caller} cannot resign while it owns attributes of {}; give them up, or resign \
                 with an action that does",
                record.identity.name,
            );
        }
        Ok(())
    }

    /// Refuses to unpublish what a federate waits to acquire.
    pub fn check_unpublication(&self, caller: Caller<'_>, interest: &Interest) -> Outcome {
        let Interest { federate, class, attributes } = interest;
        let model = &caller.state.model;
        let published = caller.state.declarations.published().get(*class, *federate);
        let ends = published.is_some_and(|all| all.iter().all(|field| attributes.contains(field)));
        let lost = || attributes.iter().chain(ends.then_some(&FieldHandle::DELETE_PRIVILEGE));
        for record in self.shared_in(caller, *class) {
            if let Some(&attribute) =
                lost().find(|&&field| record.holding(field).is_wanted_by(*federate))
            {
                refuse!(
                    OwnershipAcquisitionPending,
                    "{caller} cannot unpublish while it waits to acquire {}; cancel that first",
                    record.describe(attribute, model),
                );
            }
        }
        Ok(())
    }

    /// Offers a federate what its coming publication of a class makes it able to take.
    pub fn offer_after_publication(
        &self,
        caller: Caller<'_>,
        class: ClassHandle,
        effects: &mut Effects,
    ) {
        let family = caller.state.model.family(class);
        let known = || caller.state.objects.known_to(caller.handle);
        let available = || family.iter().flat_map(|&class| self.indexes.available(class));
        // Only an object that is in both lists counts, so the shorter will do.
        let shorter = known().zip(available()).count();
        let candidates: Vec<_> = match known().nth(shorter) {
            None => known().collect(),
            Some(_) => available().collect(),
        };
        let records = candidates.iter().filter_map(|&object| self.shared(object));
        for Record { identity, .. } in by_name(records) {
            if caller.state.model.is_a(identity.class, class) && self.indexes.is_available(identity)
            {
                let before = publishable(caller, identity.class);
                effects.push(Step::Offer(caller.handle, identity.handle, before));
            }
        }
    }

    /// Offers what is available of an object to a federate that is discovering it.
    pub fn offer_discovered(
        &self,
        federate: FederateHandle,
        object: &Identity,
        effects: &mut Effects,
    ) {
        if self.indexes.is_available(object) {
            effects.push(Step::Offer(federate, object.handle, BTreeSet::new()));
        }
    }

    /// What a request for an update, of one object or of all of a class, asks of one owner.
    pub fn update_requests(
        &self,
        owner: Caller<'_>,
        class: ClassHandle,
        object: Option<&Identity>,
        attributes: &[FieldHandle],
    ) -> Vec<Content> {
        let Caller { handle, state } = owner;
        let records: Vec<_> = match object {
            Some(object) => self.records.get(&object.handle).into_iter().collect(),
            None => {
                self.private_in(owner, class).chain(by_name(self.shared_in(owner, class))).collect()
            }
        };
        let request = |record: &Record| {
            let mut object = record.identity.clone();
            // Its deletion may still be on its way, but an answer would be refused already.
            if record.is_deleted_by(handle) && !state.rules.asks_for_removed_objects() {
                return None;
            }
            if record.life != Life::Live && state.objects.known_as(handle, object.handle).is_none()
            {
                if !state.rules.asks_for_removed_objects() {
                    return None;
                }
                // The digest of such a request had no name in it.
                object = Identity { name: Arc::default(), ..*object }.into();
            }
            let is_owned = |&field: &_| record.may_update(handle, field, &state.model);
            let attributes: Vec<_> = attributes.iter().copied().filter(is_owned).collect();
            let kind = Advisory::ProvideUpdate;
            (!attributes.is_empty()).then_some(Content::Advisory { kind, object, attributes })
        };
        records.into_iter().filter_map(request).collect()
    }

    pub fn react(&self, state: &State, step: Step, effects: &mut Effects) {
        match step {
            Step::OfferToAll { cause, object, attributes, user_data } => {
                for federate in state.objects.knowers(object.handle).filter(|&other| other != cause)
                {
                    let taker = state.caller(federate);
                    offer(taker, cause, &object, attributes.clone(), user_data.clone(), effects);
                }
            }
            Step::Offer(federate, object, except) => {
                if let Some(record) = self.shared(object).filter(|record| !record.is_gone()) {
                    offer_available(state.caller(federate), record, &except, effects);
                }
            }
            Step::ReportUnowned { cause, object, attributes: mut moved } => {
                moved.retain(|&attribute| self.holder(object.handle, attribute).is_none());
                effects.push(watches::Step::ReportGaps { cause, object, moved, tag: None });
            }
            Step::SpreadUpdateRequests { owner, object, from } => {
                let topic = Topic::UpdateRequest(object.handle);
                for request in
                    state.inboxes.on(&topic, owner).filter(|request| request.tag >= Some(from))
                {
                    let others = self.possible_owners(state, &object).into_iter();
                    for other in others.filter(|&other| other != owner && other != request.sender) {
                        effects.push(mail::Step::Post(other, request.clone()));
                    }
                }
            }
            Step::EndRequests(deleter, object) => {
                if let Some(record) = self.shared(object.handle) {
                    effects.push(Change::Gone(object.handle, deleter));
                    let wanted = record.attributes_where(Holding::is_wanted);
                    act(deleter, Action::Deny, record, wanted, effects);
                    if state.objects.knowers(object.handle).next().is_none() {
                        effects.push(Change::Unknown(object.handle));
                    }
                }
            }
            Step::DivestUnpublished(federate, class) => {
                let own = self.private_in(state.caller(federate), class);
                for record in own.filter(|record| record.identity.class == class) {
                    self.share(state, record, effects);
                }
                effects.push(Step::LetGoOfUnpublished(federate, class));
            }
            Step::LetGoOfUnpublished(federate, class) => {
                for record in by_name(self.shared_in(state.caller(federate), class)) {
                    let publishable = publishable(state.caller(federate), record.identity.class);
                    let mut lost = record.attributes_where(|holding| holding.is_owned_by(federate));
                    lost.retain(|field| {
                        *field != FieldHandle::DELETE_PRIVILEGE && !publishable.contains(field)
                    });
                    act(federate, Action::LET_GO, record, lost, effects);
                }
            }
            Step::Leave(federate, action) => {
                for message in state.inboxes.all(federate) {
                    if matches!(message.body, Body::HandOver(_)) {
                        hand_over::turn_back(message, effects);
                    }
                }
                effects.push(Step::DeleteOrShareAll(federate, action));
                effects.push(Step::LetGoOfAll(federate));
                effects.push(Change::Leave(federate));
            }
            Step::DeleteOrShareAll(federate, ResignAction { deletes: true, .. }) => {
                self.delete_all(state, federate, effects);
            }
            Step::DeleteOrShareAll(federate, _) => {
                self.private_of(federate).for_each(|record| self.share(state, record, effects));
            }
            Step::LetGoOfAll(federate) => {
                for record in by_name(self.shared_of(federate)) {
                    // What it has deleted goes to nobody else.
                    let action = if record.is_deleted_by(federate) {
                        Action::Withdraw
                    } else {
                        Action::Leave
                    };
                    let its = record.attributes_where(|holding| {
                        holding.is_wanted_by(federate)
                            || (holding.is_owned_by(federate) && !record.is_deleted_by(federate))
                    });
                    act(federate, action, record, its, effects);
                }
            }
        }
    }

    /// Deletes each object that a leaving member can, after all that it has sent of it.
    fn delete_all(&self, state: &State, federate: FederateHandle, effects: &mut Effects) {
        let all = self.private_of(federate).chain(by_name(self.shared_of(federate)));
        let doomed: Vec<_> =
            all.filter(|record| record.life == Life::Live && record.may_delete(federate)).collect();
        for Record { identity, last_tag, .. } in &doomed {
            let tag = state.time.tag_after(federate, *last_tag);
            let removal = Message::new(federate, tag, Body::Remove(identity.clone()));
            state.objects.delete(
                state,
                identity,
                Message { burst: Some(doomed.len()), ..removal },
                effects,
            );
        }
    }
}

/// Those that are not gone, by name, which unlike their handles is the same order in every run.
fn by_name<'a>(records: impl Iterator<Item = &'a Record>) -> Vec<&'a Record> {
    let mut records: Vec<_> = records.filter(|record| !record.is_gone()).collect();
    records.sort_by_key(|record| (&record.identity.name, record.identity.handle));
    records
}

fn act(
    actor: FederateHandle,
    action: Action,
    record: &Record,
    attributes: Vec<FieldHandle>,
    effects: &mut Effects,
) {
    if !attributes.is_empty() {
        let object = record.identity.handle;
        effects.push(Deed { actor, action, object, attributes, transfer: Transfer::default() });
    }
}

fn offer_available(
    taker: Caller<'_>,
    record: &Record,
    except: &BTreeSet<FieldHandle>,
    effects: &mut Effects,
) {
    let mut attributes = record
        .attributes_where(|holding| holding.is_available() && !holding.is_owned_by(taker.handle));
    attributes.retain(|attribute| !except.contains(attribute));
    let holder = attributes.first().and_then(|&first| record.holding(first).holder());
    let sender = holder.unwrap_or(record.identity.handle.creator());
    offer(taker, sender, &record.identity, attributes, Bytes::new(), effects);
}

fn offer(
    taker: Caller<'_>,
    sender: FederateHandle,
    object: &Arc<Identity>,
    mut attributes: Vec<FieldHandle>,
    user_data: Bytes,
    effects: &mut Effects,
) {
    let publishable = publishable(taker, object.class);
    attributes.retain(|attribute| publishable.contains(attribute));
    if !attributes.is_empty() && taker.state.objects.is_announced(taker.handle, object.handle) {
        let (kind, object) = (Advisory::AssumeOwnership, object.clone());
        let request = Content::Advisory { kind, object, attributes };
        notices::advise(taker.handle, sender, user_data, request, effects);
    }
}
