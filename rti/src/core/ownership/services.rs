//! The standard's ownership services.

use super::holding::{Holding, Owner};
use super::notices::Legacy;
use crate::core::objects::Identity;
use crate::core::{FederateId, Federation, Outcome, Refusal, refuse};
use std::collections::BTreeSet;
use std::sync::Arc;
use tidelock_proto::v1::{self, callback::Kind, delivery};

/// An object, and the attributes of it that a call is about.
type Subject = (Arc<Identity>, Vec<u32>);

impl Federation {
    pub(in crate::core) fn divest(&mut self, id: FederateId, call: v1::Divestiture) -> Outcome {
        let (subject, legacy) = self.divested(id, call, |it| it.is_owned_by(id))?;
        self.let_go(id, &subject, &legacy);
        let (object, mut unowned) = subject;
        unowned.retain(|&it| self.ownership.holder(&object, it).is_none());
        self.report_watch_gaps(id, &object, &unowned, None);
        Ok(())
    }

    pub(in crate::core) fn negotiate_divestiture(
        &mut self,
        id: FederateId,
        call: v1::OwnershipRequest,
    ) -> Outcome {
        let unoffered = |it: &Holding| it.is_owned_by(id) && !it.is_offered();
        let subject = self.owned_subject(id, call.object, &call.attributes, unoffered)?;
        if let Some(what) = self.first_where(&subject, Holding::is_offered) {
            let who = self.name_of(id);
            refuse!(AttributeAlreadyBeingDivested, "{who} has already offered {what}");
        }
        self.apply(id, &subject, &Legacy::of_tag(call.user_tag), |it| it.set_offered(true));
        Ok(())
    }

    pub(in crate::core) fn confirm_divestiture(
        &mut self,
        id: FederateId,
        call: v1::Divestiture,
    ) -> Outcome {
        let (subject, legacy) =
            self.divested(id, call, |it| it.is_owned_by(id) && it.is_offered())?;
        self.check_offered(id, &subject)?;
        if let Some(what) = self.first_where(&subject, |it| !it.is_wanted()) {
            refuse!(
                NoAcquisitionPending,
                "{} cannot confirm the divestiture of {what}: nobody wants it now; wait to be \
                 asked again, or divest it unconditionally",
                self.name_of(id),
            );
        }
        self.let_go(id, &subject, &legacy);
        Ok(())
    }

    pub(in crate::core) fn cancel_divestiture(
        &mut self,
        id: FederateId,
        call: v1::OwnershipRequest,
    ) -> Outcome {
        let offered = |it: &Holding| it.is_owned_by(id) && it.is_offered();
        let subject = self.owned_subject(id, call.object, &call.attributes, offered)?;
        self.check_offered(id, &subject)?;
        self.apply(id, &subject, &Legacy::of_tag(call.user_tag), |it| it.set_offered(false));
        Ok(())
    }

    pub(in crate::core) fn divest_if_wanted(
        &mut self,
        id: FederateId,
        call: v1::Divestiture,
    ) -> Outcome {
        let ((object, mut attributes), legacy) =
            self.divested(id, call, |it| it.is_owned_by(id))?;
        attributes.retain(|&it| self.ownership.holding(object.handle, it).is_wanted());
        let divested =
            v1::ObjectAttributes { object: object.handle, attributes: attributes.clone() };
        self.tell(id, Kind::AttributesDivested(divested));
        self.let_go(id, &(object, attributes), &legacy);
        Ok(())
    }

    pub(in crate::core) fn deny_release(
        &mut self,
        id: FederateId,
        call: v1::OwnershipRequest,
    ) -> Outcome {
        let (object, attributes) =
            self.owned_subject(id, call.object, &call.attributes, |it| it.is_owned_by(id))?;
        let legacy = Legacy::of_tag(call.user_tag);
        self.change_holdings(id, &object, &attributes, &legacy, Holding::deny_all);
        Ok(())
    }

    pub(in crate::core) fn acquire(
        &mut self,
        id: FederateId,
        call: v1::OwnershipRequest,
        only_if_offered: bool,
    ) -> Outcome {
        let (object, mut attributes) =
            self.subject(id, call.object, &call.attributes, |_| false)?;
        let (who, publishable) = (self.name_of(id), self.publishable(id, object.class));
        if publishable.is_empty() {
            let (name, class) = (&object.name, self.model.class_name(object.class));
            refuse!(ObjectClassNotPublished, "{who} cannot acquire {name}: publish {class} first");
        }
        if let Some(&attribute) = attributes.iter().find(|it| !publishable.contains(it)) {
            let what = self.attribute_of(&object, attribute);
            refuse!(AttributeNotPublished, "{who} cannot acquire {what}: publish it first");
        }
        if attributes.is_empty() {
            attributes
                .extend(publishable.iter().filter(|&&it| !self.owns_shared(id, call.object, it)));
        }
        let subject = (object, attributes);
        if let Some(what) = self.first_where(&subject, |it| it.is_owned_by(id)) {
            refuse!(FederateOwnsAttributes, "{who} cannot acquire {what}: it owns it already");
        }
        if only_if_offered && let Some(what) = self.first_where(&subject, |it| it.is_wanted_by(id))
        {
            refuse!(
                AttributeAlreadyBeingAcquired,
                "{who} has already asked for {what}; wait for the answer, or cancel"
            );
        }
        let claim = |it: &mut Holding| it.claim(id, only_if_offered, call.user_tag.clone());
        self.apply(id, &subject, &Legacy::of_tag(call.user_tag.clone()), claim);
        Ok(())
    }

    pub(in crate::core) fn cancel_acquisition(
        &mut self,
        id: FederateId,
        call: v1::OwnershipRequest,
    ) -> Outcome {
        let subject = self.subject(id, call.object, &call.attributes, |it| it.is_wanted_by(id))?;
        let who = self.name_of(id);
        if let Some(what) = self.first_where(&subject, |it| it.is_owned_by(id)) {
            refuse!(AttributeAlreadyOwned, "{who} is too late to cancel: it owns {what} already");
        }
        if let Some(what) = self.first_where(&subject, |it| !it.is_wanted_by(id)) {
            refuse!(
                AttributeAcquisitionWasNotRequested,
                "{who} has no request for {what} to cancel: it never asked, or has been answered"
            );
        }
        self.apply(id, &subject, &Legacy::default(), |it| it.withdraw(id));
        let cancelled = v1::ObjectAttributes { object: call.object, attributes: subject.1 };
        if !cancelled.attributes.is_empty() {
            let content =
                delivery::Message::ConfirmAttributeOwnershipAcquisitionCancellation(cancelled);
            self.advise(id, id, call.user_tag, content);
        }
        Ok(())
    }

    pub(in crate::core) fn query_ownership(
        &mut self,
        id: FederateId,
        call: &v1::OwnershipRequest,
    ) -> Outcome {
        let (object, attributes) = self.subject(id, call.object, &call.attributes, |_| true)?;
        let owner = |attribute| {
            let holder = self.ownership.holder(&object, attribute);
            (attribute, holder.map_or("", |it| self.name_of(it)).to_owned())
        };
        let owners = attributes.into_iter().map(owner).collect();
        let answer = v1::InformAttributeOwnership { object: call.object, owners };
        self.tell(id, Kind::InformAttributeOwnership(answer));
        Ok(())
    }

    /// Leaves attributes to whoever asked first, or without an owner.
    pub(super) fn let_go(&mut self, id: FederateId, subject: &Subject, legacy: &Legacy) {
        self.apply(id, subject, legacy, |it| it.pass_to(Owner::Nobody));
    }

    pub(super) fn apply(
        &mut self,
        id: FederateId,
        (object, attributes): &Subject,
        legacy: &Legacy,
        mut change: impl FnMut(&mut Holding),
    ) {
        self.change_holdings(id, object, attributes, legacy, |holding| {
            change(holding);
            Vec::new()
        });
    }

    /// Checks a call that gives attributes up.
    pub(super) fn divested(
        &mut self,
        id: FederateId,
        call: v1::Divestiture,
        by_default: impl Fn(&Holding) -> bool,
    ) -> Result<(Subject, Legacy), Refusal> {
        let subject = self.owned_subject(id, call.object, &call.attributes, by_default)?;
        self.owned_shared(id, call.object, call.values.iter().map(|it| it.field))?;
        let v1::Divestiture { user_tag, values, holding_watches, .. } = call;
        Ok((subject, Legacy { user_tag, values, holding_watches }))
    }

    fn owned_subject(
        &mut self,
        id: FederateId,
        object: u64,
        attributes: &[u32],
        by_default: impl Fn(&Holding) -> bool,
    ) -> Result<Subject, Refusal> {
        let subject = self.subject(id, object, attributes, by_default)?;
        self.owned_shared(id, object, subject.1.iter().copied())?;
        Ok(subject)
    }

    /// The attributes that a call names, or if it names none, those that fit a default.
    fn subject(
        &mut self,
        id: FederateId,
        object: u64,
        attributes: &[u32],
        by_default: impl Fn(&Holding) -> bool,
    ) -> Result<Subject, Refusal> {
        let identity = self.share_known(id, object)?;
        self.check_ownable(id, &identity, attributes)?;
        if attributes.is_empty() {
            return Ok((identity, self.ownership.attributes_where(object, by_default)));
        }
        let distinct: BTreeSet<_> = attributes.iter().map(|&it| self.ownable(it)).collect();
        Ok((identity, distinct.into_iter().collect()))
    }

    fn check_offered(&self, id: FederateId, subject: &Subject) -> Outcome {
        if let Some(what) = self.first_where(subject, |it| !it.is_offered()) {
            refuse!(
                AttributeDivestitureWasNotRequested,
                "{} has not offered {what}; start a negotiated divestiture first",
                self.name_of(id),
            );
        }
        Ok(())
    }

    /// What a sentence calls the first attribute that is in some state.
    fn first_where(
        &self,
        (object, attributes): &Subject,
        state: impl Fn(&Holding) -> bool,
    ) -> Option<String> {
        let found = attributes.iter().find(|&&it| state(self.ownership.holding(object.handle, it)));
        found.map(|&attribute| self.attribute_of(object, attribute))
    }
}
