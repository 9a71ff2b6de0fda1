//! The standard's ownership services.

use super::holding::{Action, Holding, Owner};
use super::record::{Record, Stage};
use super::{Change, Deed, Ownership, Step, notices, publishable};
use crate::core::{
    Advisory, Callback, Caller, Content, Effects, FieldHandle, Outcome, OwnershipCall,
    OwnershipService, Refusal, Selection, State, Transfer, check_name, objects, refuse,
};
use std::collections::BTreeSet;

/// An object that a call is about, and the attributes of it that it is about.
pub(super) struct Target<'a> {
    pub caller: Caller<'a>,
    pub record: &'a Record,
    pub attributes: Vec<FieldHandle>,
}

impl Ownership {
    pub fn check(&self, caller: Caller<'_>, call: OwnershipCall, effects: &mut Effects) -> Outcome {
        use OwnershipService::*;
        let OwnershipCall { service, object, attributes: selection, transfer } = call;
        let stamp = match &service {
            HandOver { to, time } => {
                check_name("federate", to)?;
                caller.state.time.stamp(caller, *time, "a hand-over")?
            }
            _ => caller.state.time.stamp(caller, None, "")?,
        };
        let record = self.known_record(caller, object)?;
        let select =
            |all: &dyn Fn(&Holding) -> bool| Target::select(caller, record, &selection, all);
        let select_owned = |all: &dyn Fn(&Holding) -> bool| {
            let target = select(&|holding| holding.is_owned_by(caller.handle) && all(holding))?;
            let values = transfer.values.iter().map(|value| value.field);
            check_owned(caller, record, target.attributes.iter().copied().chain(values))?;
            Ok::<_, Refusal>(target)
        };
        if !matches!(service, Query) {
            self.share(caller.state, record, effects);
        }
        match service {
            HandOver { to, .. } => {
                self.hand_over(select_owned(&|_| true)?, to, stamp, transfer, effects)
            }
            Divest => select_owned(&|_| true)?.divest(transfer, effects),
            NegotiateDivestiture => {
                select_owned(&|holding| !holding.is_offered())?.offer(transfer, effects)?;
            }
            ConfirmDivestiture => select_owned(&Holding::is_offered)?.confirm(transfer, effects)?,
            CancelDivestiture => {
                let target = select_owned(&Holding::is_offered)?;
                target.check_offered()?;
                effects.push(target.deed(Action::SetOffered(false), transfer));
            }
            DivestIfWanted => select_owned(&|_| true)?.divest_if_wanted(transfer, effects),
            DenyRelease => effects.push(select_owned(&|_| true)?.deed(Action::Deny, transfer)),
            Acquire | AcquireIfAvailable => {
                let only_if_offered = matches!(service, AcquireIfAvailable);
                select(&|_| false)?.acquire(&selection, only_if_offered, transfer, effects)?;
            }
            CancelAcquisition => {
                select(&|holding| holding.is_wanted_by(caller.handle))?
                    .cancel(transfer, effects)?;
            }
            Query => select(&|_| true)?.inform(&selection, effects),
        }
        Ok(())
    }

    /// What the first version of the rules did with any ownership call, before its checks.
    pub fn share_unchecked(&self, caller: Caller<'_>, call: &OwnershipCall, effects: &mut Effects) {
        if let OwnershipService::HandOver { to, time } = &call.service
            && check_name("federate", to).and(caller.state.time.stamp(caller, *time, "")).is_err()
        {
            return;
        }
        if let Ok(record) = self.known_record(caller, call.object) {
            self.share(caller.state, record, effects);
        }
    }

    /// From now on others may own some of an object, so its registrar hears of it as they do.
    pub(super) fn share(&self, state: &State, record: &Record, effects: &mut Effects) {
        if record.stage == Stage::Private {
            let (object, registrar) = (record.identity.handle, record.identity.handle.creator());
            state.objects.acquaint_owner(state, registrar, &record.identity, effects);
            effects.push(objects::Change::Announce(registrar, object));
            effects.push(Change::Share(object));
        }
    }
}

impl<'a> Target<'a> {
    /// `all` says which attributes a call for all of them is about.
    fn select(
        caller: Caller<'a>,
        record: &'a Record,
        selection: &Selection<FieldHandle>,
        all: impl Fn(&Holding) -> bool,
    ) -> Result<Self, Refusal> {
        let Selection::Only(named) = selection else {
            return Ok(Self { caller, record, attributes: record.attributes_where(all) });
        };
        named.iter().try_for_each(|&attribute| check_ownable(caller, record, attribute))?;
        let distinct: BTreeSet<_> =
            named.iter().map(|&field| caller.state.model.ownable(field)).collect();
        Ok(Self { caller, record, attributes: distinct.into_iter().collect() })
    }

    pub fn deed(&self, action: Action, transfer: Transfer) -> Deed {
        let (actor, object) = (self.caller.handle, self.record.identity.handle);
        Deed { actor, action, object, attributes: self.attributes.clone(), transfer }
    }

    fn divest(self, transfer: Transfer, effects: &mut Effects) {
        effects.push(self.deed(Action::LET_GO, transfer));
        let (cause, object) = (self.caller.handle, self.record.identity.clone());
        effects.push(Step::ReportUnowned { cause, object, attributes: self.attributes });
    }

    fn offer(self, transfer: Transfer, effects: &mut Effects) -> Outcome {
        if let Some(what) = self.first_where(Holding::is_offered) {
            refuse!(AttributeAlreadyBeingDivested, "{} has already offered {what}", self.caller);
        }
        effects.push(self.deed(Action::SetOffered(true), transfer));
        Ok(())
    }

    fn confirm(self, transfer: Transfer, effects: &mut Effects) -> Outcome {
        self.check_offered()?;
        if let Some(what) = self.first_where(|holding| !holding.is_wanted()) {
            refuse!(
                NoAcquisitionPending,
                "{} cannot confirm the divestiture of {what}: nobody wants it now; wait to be \
                 asked again, or divest it unconditionally",
                self.caller,
            );
        }
        effects.push(self.deed(Action::LET_GO, transfer));
        Ok(())
    }

    fn divest_if_wanted(mut self, transfer: Transfer, effects: &mut Effects) {
        self.attributes.retain(|&attribute| self.record.holding(attribute).is_wanted());
        let (object, attributes) = (self.record.identity.handle, self.attributes.clone());
        effects.tell(self.caller.handle, Callback::Divested { object, attributes });
        effects.push(self.deed(Action::LET_GO, transfer));
    }

    fn acquire(
        mut self,
        selection: &Selection<FieldHandle>,
        only_if_offered: bool,
        transfer: Transfer,
        effects: &mut Effects,
    ) -> Outcome {
        let Self { caller, record, .. } = self;
        let (model, object) = (&caller.state.model, &record.identity);
        let publishable = publishable(caller, object.class);
        if publishable.is_empty() {
            let (name, class) = (&object.name, model.class_name(object.class));
            refuse!(
                ObjectClassNotPublished,
                "{caller} cannot acquire {name}: publish {class} first"
            );
        }
        if let Some(&attribute) = self.attributes.iter().find(|named| !publishable.contains(named))
        {
            let what = record.describe(attribute, model);
            refuse!(AttributeNotPublished, "{caller} cannot acquire {what}: publish it first");
        }
        if *selection == Selection::All {
            let is_missing = |&attribute: &_| !record.holding(attribute).is_owned_by(caller.handle);
            self.attributes = publishable.into_iter().filter(is_missing).collect();
        }
        if let Some(what) = self.first_where(|holding| holding.is_owned_by(caller.handle)) {
            refuse!(FederateOwnsAttributes, "{caller} cannot acquire {what}: it owns it already");
        }
        if only_if_offered
            && let Some(what) = self.first_where(|holding| holding.is_wanted_by(caller.handle))
        {
            refuse!(
                AttributeAlreadyBeingAcquired,
                "{caller} has already asked for {what}; wait for the answer, or cancel"
            );
        }
        effects.push(self.deed(Action::Claim { only_if_offered }, transfer));
        Ok(())
    }

    fn cancel(self, transfer: Transfer, effects: &mut Effects) -> Outcome {
        let caller = self.caller;
        if let Some(what) = self.first_where(|holding| holding.is_owned_by(caller.handle)) {
            refuse!(
                AttributeAlreadyOwned,
                "{caller} is too late to cancel: it owns {what} already"
            );
        }
        if let Some(what) = self.first_where(|holding| !holding.is_wanted_by(caller.handle)) {
            refuse!(
                AttributeAcquisitionWasNotRequested,
                "{caller} has no request for {what} to cancel: it never asked, or has been answered"
            );
        }
        effects.push(self.deed(Action::Withdraw, Transfer::default()));
        if !self.attributes.is_empty() {
            let confirmation = Content::Advisory {
                kind: Advisory::AcquisitionCancelled,
                object: self.record.identity.clone(),
                attributes: self.attributes,
            };
            notices::advise(
                caller.handle,
                caller.handle,
                transfer.user_data,
                confirmation,
                effects,
            );
        }
        Ok(())
    }

    fn inform(self, selection: &Selection<FieldHandle>, effects: &mut Effects) {
        let (State { model, members, .. }, record) = (self.caller.state, self.record);
        let mut attributes = BTreeSet::from_iter(self.attributes);
        if *selection == Selection::All && record.stage == Stage::Private {
            attributes
                .extend(model.fields(record.identity.class).map(|field| model.ownable(field)));
        }
        let holder = |attribute| {
            record.holding(attribute).holder().map(|holder| members.name(holder).into())
        };
        let owners =
            attributes.into_iter().map(|attribute| (attribute, holder(attribute))).collect();
        effects
            .tell(self.caller.handle, Callback::Owners { object: record.identity.handle, owners });
    }

    fn check_offered(&self) -> Outcome {
        if let Some(what) = self.first_where(|holding| !holding.is_offered()) {
            refuse!(
                AttributeDivestitureWasNotRequested,
                "{} has not offered {what}; start a negotiated divestiture first",
                self.caller,
            );
        }
        Ok(())
    }

    /// What a sentence calls the first attribute that is in some state.
    fn first_where(&self, state: impl Fn(&Holding) -> bool) -> Option<String> {
        let found =
            self.attributes.iter().find(|&&attribute| state(self.record.holding(attribute)));
        found.map(|&attribute| self.record.describe(attribute, &self.caller.state.model))
    }
}

/// Checks that a federate owns some of an object, and all of these attributes.
pub(super) fn check_owned(
    caller: Caller<'_>,
    record: &Record,
    attributes: impl Iterator<Item = FieldHandle>,
) -> Outcome {
    let State { model, members, .. } = caller.state;
    for attribute in attributes.map(|attribute| model.ownable(attribute)) {
        let instead = match record.holding(attribute).owner() {
            Owner::Federate(owner) if owner == caller.handle => continue,
            Owner::Federate(owner) => format!("{} does", members.name(owner)),
            Owner::InTransit(_) => "it is being handed over".to_owned(),
            Owner::Nobody => "nobody does".to_owned(),
        };
        check_ownable(caller, record, attribute)?;
        let what = record.describe(attribute, model);
        refuse!(AttributeNotOwned, "{caller} does not own {what}: {instead}; acquire it first");
    }
    if !record.has_any(|holding| holding.is_owned_by(caller.handle)) {
        let name = &record.identity.name;
        refuse!(AttributeNotOwned, "{caller} owns no attribute of {name}; acquire one first");
    }
    Ok(())
}

fn check_ownable(caller: Caller<'_>, record: &Record, attribute: FieldHandle) -> Outcome {
    if attribute == FieldHandle::DELETE_PRIVILEGE {
        return Ok(());
    }
    caller.state.model.check_field(caller, record.identity.class, attribute)
}
