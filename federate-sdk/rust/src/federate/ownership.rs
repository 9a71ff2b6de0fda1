//! Giving attributes to other federates, and asking for theirs.

use super::transfers::Divesting;
use crate::error::refuse;
use crate::{Envelope, Federate, Object, Result};
use serde::Serialize;
use std::collections::BTreeMap;
use tidelock_proto::v1::{self, call::Service, callback::Kind};
use tidelock_proto::{DELETE_PRIVILEGE, DELETE_PRIVILEGE_NAME};

const LONGEST_NAME: usize = 256;

/// Attributes are given by name, and none stands for all that the call can apply to. The privilege
/// to delete the object counts as the attribute `HLAprivilegeToDeleteObject`.
///
/// Only a hand-over follows logical time. The rest take effect when they reach the RTI, so their
/// outcome can differ from run to run.
impl Federate {
    /// Whether this federate owns an attribute of an object.
    pub fn owns(&self, object: &Object, attribute: &str) -> bool {
        let owned = self.owned.get(&object.handle());
        let handle = self.ownable(object, attribute).ok();
        owned.zip(handle).is_some_and(|(owned, handle)| owned.has(handle))
    }

    /// Gives all that it owns of an object to another federate, as early as it may.
    ///
    /// That one gets [`Event::Acquired`](crate::Event::Acquired) with `values`, which no subscriber
    /// sees, and with the last update of any other attribute. Pass `&()` for no values. If it has
    /// left or does not publish the attributes, the event comes back to this federate.
    pub fn hand_over<T: Serialize + ?Sized>(
        &mut self,
        object: &Object,
        to: &str,
        values: &T,
    ) -> Result<()> {
        self.hand_over_with(object, &[], to, values, Envelope::default())
    }

    /// Hands some attributes over, with an envelope's time and user-supplied tag. This federate
    /// can send nothing more for them, even if that time is yet to come.
    pub fn hand_over_with<T: Serialize + ?Sized>(
        &mut self,
        object: &Object,
        attributes: &[&str],
        to: &str,
        values: &T,
        envelope: Envelope<'_>,
    ) -> Result<()> {
        if to.is_empty() || to.len() > LONGEST_NAME || to.contains(char::is_control) {
            let (who, name) = (&self.name, object.name());
            refuse!(IllegalName, "{who} cannot hand {name} to {to:?}: give a federate's name");
        }
        let attributes = self.owned_or_all(object, attributes)?;
        let given = self.encode_owned(object, values)?;
        envelope.allow_only(&["user_tag"], "a hand-over")?;
        let time = self.stamp(envelope.when, "a hand-over")?;
        let (divesting, mut divestiture) = self.prepare_divestiture(object, attributes, time)?;
        divestiture.values.retain(|last| given.iter().all(|it| it.field != last.field));
        divestiture.values.extend(given);
        divestiture.user_tag = envelope.user_tag;
        let call = v1::HandOver { divestiture: Some(divestiture), federate: to.to_owned(), time };
        self.queue(Service::HandOver(call))?;
        self.complete_divestiture(divesting);
        Ok(())
    }

    /// Gives attributes up now. They go to whoever asked first, or are left without an owner.
    pub fn divest(&mut self, object: &Object, attributes: &[&str]) -> Result<()> {
        let attributes = self.owned_or_all(object, attributes)?;
        let (divesting, divestiture) = self.prepare_divestiture(object, attributes, None)?;
        self.queue(Service::UnconditionalAttributeOwnershipDivestiture(divestiture))?;
        self.complete_divestiture(divesting);
        Ok(())
    }

    /// Offers attributes to others, and keeps them meanwhile. When someone wants them, there is an
    /// [`Event::ConfirmationRequested`](crate::Event::ConfirmationRequested).
    pub fn negotiate_divestiture(&mut self, object: &Object, attributes: &[&str]) -> Result<()> {
        self.owned_or_all(object, attributes)?;
        let request = self.ownership_request(object, attributes)?;
        self.queue(Service::NegotiatedAttributeOwnershipDivestiture(request)).map(drop)
    }

    /// Completes a negotiated divestiture: with no attributes, of all that it owns. If nobody wants
    /// them any more, it fails with `NoAcquisitionPending`, and they stay on offer.
    pub async fn confirm_divestiture(
        &mut self,
        object: &Object,
        attributes: &[&str],
    ) -> Result<()> {
        let attributes = self.owned_or_all(object, attributes)?;
        let (divesting, divestiture) = self.prepare_divestiture(object, attributes, None)?;
        self.call(Service::ConfirmDivestiture(divestiture)).await?;
        self.complete_divestiture(divesting);
        Ok(())
    }

    /// Takes back an offer.
    pub fn cancel_divestiture(&mut self, object: &Object, attributes: &[&str]) -> Result<()> {
        let request = self.ownership_request(object, attributes)?;
        self.queue(Service::CancelNegotiatedAttributeOwnershipDivestiture(request)).map(drop)
    }

    /// Gives up those of the attributes that someone has asked for, and returns their names.
    pub async fn divest_if_wanted(
        &mut self,
        object: &Object,
        attributes: &[&str],
    ) -> Result<Vec<String>> {
        let attributes = self.owned_or_all(object, attributes)?;
        let (divesting, divestiture) = self.prepare_divestiture(object, attributes, None)?;
        self.queue(Service::AttributeOwnershipDivestitureIfWanted(divestiture))?;
        let attributes = self
            .wait(|_, answer| match answer? {
                Kind::AttributesDivested(it) => Some(it.attributes),
                _ => None,
            })
            .await?;
        let names = self.attribute_names(&attributes);
        self.complete_divestiture(Divesting { attributes, ..divesting });
        Ok(names)
    }

    /// Turns down everyone who has asked for these attributes.
    pub fn deny_release(&mut self, object: &Object, attributes: &[&str]) -> Result<()> {
        self.owned_or_all(object, attributes)?;
        let request = self.ownership_request(object, attributes)?;
        self.queue(Service::AttributeOwnershipReleaseDenied(request)).map(drop)
    }

    /// Asks for published attributes of a discovered object. The answer is
    /// [`Event::Acquired`](crate::Event::Acquired) or [`Event::Unavailable`](crate::Event::Unavailable).
    pub fn acquire(&mut self, object: &Object, attributes: &[&str]) -> Result<()> {
        let request = self.ownership_request(object, attributes)?;
        self.queue(Service::AttributeOwnershipAcquisition(request)).map(drop)
    }

    /// The same, but only for those that are on offer or have no owner.
    pub fn acquire_if_available(&mut self, object: &Object, attributes: &[&str]) -> Result<()> {
        let request = self.ownership_request(object, attributes)?;
        self.queue(Service::AttributeOwnershipAcquisitionIfAvailable(request)).map(drop)
    }

    /// Takes back a request for attributes. It fails if the request has been answered meanwhile.
    pub async fn cancel_acquisition(&mut self, object: &Object, attributes: &[&str]) -> Result<()> {
        let request = self.ownership_request(object, attributes)?;
        self.call(Service::CancelAttributeOwnershipAcquisition(request)).await
    }

    /// Asks the RTI who owns each attribute of an object, if anyone does.
    pub async fn query_ownership(
        &mut self,
        object: &Object,
    ) -> Result<BTreeMap<String, Option<String>>> {
        let request = self.ownership_request(object, &[])?;
        self.queue(Service::QueryAttributeOwnership(request))?;
        self.wait(|federate, answer| {
            let Kind::InformAttributeOwnership(it) = answer? else { return None };
            let entry = |(attribute, owner): (u32, String)| {
                let attribute = federate.model().field_name(attribute).to_owned();
                (attribute, Some(owner).filter(|it| !it.is_empty()))
            };
            (it.object == object.handle()).then(|| it.owners.into_iter().map(entry).collect())
        })
        .await
    }

    /// The handles of attributes that this federate must own.
    pub(super) fn owned_or_all(&self, object: &Object, attributes: &[&str]) -> Result<Vec<u32>> {
        let (who, name) = (&self.name, object.name());
        let Some(owned) = self.owned.get(&object.handle()) else {
            refuse!(AttributeNotOwned, "{who} owns no attribute of {name}; acquire one first");
        };
        let handles = self.ownership_request(object, attributes)?.attributes;
        if let Some(&attribute) = handles.iter().find(|&&it| !owned.has(it)) {
            let attribute = self.model().field_name(attribute);
            refuse!(
                AttributeNotOwned,
                "{who} does not own {attribute} of {name}; acquire it first"
            );
        }
        Ok(if handles.is_empty() { owned.all().collect() } else { handles })
    }

    fn ownership_request(
        &self,
        object: &Object,
        attributes: &[&str],
    ) -> Result<v1::OwnershipRequest> {
        let attributes =
            attributes.iter().map(|it| self.ownable(object, it)).collect::<Result<_>>()?;
        Ok(v1::OwnershipRequest { object: object.handle(), attributes, ..Default::default() })
    }

    fn ownable(&self, object: &Object, attribute: &str) -> Result<u32> {
        if attribute == DELETE_PRIVILEGE_NAME {
            return Ok(DELETE_PRIVILEGE);
        }
        let class = self.owned.get(&object.handle()).map_or(object.class(), |it| &it.class);
        Ok(class.codec.resolve(attribute)?)
    }
}
