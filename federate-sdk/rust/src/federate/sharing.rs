//! A federate's transfers of ownership, and its regions.

use crate::classes::shape;
use crate::client::{declarations, ownership, sending};
use crate::{Envelope, Federate, Object, Region, Result};
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::collections::BTreeMap;
use std::ops::Range;
use tidelock_proto::v1::{FieldValue, call::Service};

/// Attributes are given by name, and none stands for all that the call can apply to. The privilege
/// to delete the object counts as the attribute `HLAprivilegeToDeleteObject`.
///
/// Only a hand-over follows logical time. The rest take effect when they reach the RTI, so their
/// outcome can differ from run to run.
impl Federate {
    /// Whether this federate owns an attribute of an object.
    pub fn owns(&self, object: &Object, attribute: &str) -> bool {
        self.client.objects.owns(object, attribute)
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
        self.hand_over_encoded(object, attributes, to, self.encode(object, values)?, envelope)
    }

    /// Hands attributes over with values that are already encoded.
    #[doc(hidden)]
    pub fn hand_over_encoded(
        &mut self,
        object: &Object,
        attributes: &[&str],
        to: &str,
        values: Vec<FieldValue>,
        envelope: Envelope<'_>,
    ) -> Result<()> {
        ownership::hand_over(&mut self.client, object, attributes, to, values, envelope)
    }

    /// Gives attributes up now. They go to whoever asked first, or are left without an owner.
    pub fn divest(&mut self, object: &Object, attributes: &[&str]) -> Result<()> {
        ownership::divest(&mut self.client, object, attributes)
    }

    /// Offers attributes to others, and keeps them meanwhile. When someone wants them, there is an
    /// [`Event::ConfirmationRequested`](crate::Event::ConfirmationRequested).
    pub fn negotiate_divestiture(&mut self, object: &Object, attributes: &[&str]) -> Result<()> {
        let service = Service::NegotiatedAttributeOwnershipDivestiture;
        ownership::request_as_owner(&mut self.client, service, object, attributes)
    }

    /// Completes a negotiated divestiture: with no attributes, of all that it owns. If nobody wants
    /// them any more, it fails with `NoAcquisitionPending`, and they stay on offer.
    pub async fn confirm_divestiture(
        &mut self,
        object: &Object,
        attributes: &[&str],
    ) -> Result<()> {
        self.driver().ask(|client| ownership::confirm(client, object, attributes)).await
    }

    /// Takes back an offer.
    pub fn cancel_divestiture(&mut self, object: &Object, attributes: &[&str]) -> Result<()> {
        let service = Service::CancelNegotiatedAttributeOwnershipDivestiture;
        ownership::request(&mut self.client, service, object, attributes)
    }

    /// Gives up those of the attributes that someone has asked for, and returns their names.
    pub async fn divest_if_wanted(
        &mut self,
        object: &Object,
        attributes: &[&str],
    ) -> Result<Vec<String>> {
        self.driver()
            .query(|client, reply| ownership::divest_if_wanted(client, object, attributes, reply))
            .await
    }

    /// Turns down everyone who has asked for these attributes.
    pub fn deny_release(&mut self, object: &Object, attributes: &[&str]) -> Result<()> {
        let service = Service::AttributeOwnershipReleaseDenied;
        ownership::request_as_owner(&mut self.client, service, object, attributes)
    }

    /// Asks for published attributes of a discovered object. The answer is
    /// [`Event::Acquired`](crate::Event::Acquired) or [`Event::Unavailable`](crate::Event::Unavailable).
    pub fn acquire(&mut self, object: &Object, attributes: &[&str]) -> Result<()> {
        let service = Service::AttributeOwnershipAcquisition;
        ownership::request(&mut self.client, service, object, attributes)
    }

    /// The same, but only for those that are on offer or have no owner.
    pub fn acquire_if_available(&mut self, object: &Object, attributes: &[&str]) -> Result<()> {
        let service = Service::AttributeOwnershipAcquisitionIfAvailable;
        ownership::request(&mut self.client, service, object, attributes)
    }

    /// Takes back a request for attributes. It fails if the request has been answered meanwhile.
    pub async fn cancel_acquisition(&mut self, object: &Object, attributes: &[&str]) -> Result<()> {
        self.driver().ask(|client| ownership::cancel_acquisition(client, object, attributes)).await
    }

    /// Asks the RTI who owns each attribute of an object, if anyone does.
    pub async fn query_ownership(
        &mut self,
        object: &Object,
    ) -> Result<BTreeMap<String, Option<String>>> {
        self.driver().query(|client, reply| ownership::query(client, object, reply)).await
    }
}

/// A region has a range on each of some of the object model's dimensions. A range whose ends are
/// equal stands for that one value. Whatever has no region overlaps all.
///
/// Moving a region or an object takes effect at the earliest time that the federate may send for.
/// Subscribing has no time, so for a repeatable run subscribe before the start and move the regions.
impl Federate {
    /// Creates a region, from each dimension's name and range.
    pub fn create_region(&mut self, ranges: &[(&str, Range<f64>)]) -> Result<Region> {
        self.client.regions.create(&mut self.client.member, ranges)
    }

    /// Gives some of a region's dimensions new ranges.
    pub fn modify_region(&mut self, region: Region, ranges: &[(&str, Range<f64>)]) -> Result<()> {
        self.modify_region_with(region, ranges, Envelope::default())
    }

    /// Modifies a region, with an envelope's time.
    pub fn modify_region_with(
        &mut self,
        region: Region,
        ranges: &[(&str, Range<f64>)],
        envelope: Envelope<'_>,
    ) -> Result<()> {
        self.client.regions.modify(&mut self.client.member, region, ranges, envelope)
    }

    /// Gives a region up. Whatever uses it keeps it, as it last was.
    pub fn delete_region(&mut self, region: Region) -> Result<()> {
        self.client.regions.delete(&mut self.client.member, region)
    }

    /// Subscribes to the class that `T` is named after, within regions.
    pub fn subscribe_in<T: DeserializeOwned>(&mut self, regions: &[Region]) -> Result<()> {
        let (class, fields) = shape::<T>()?;
        self.subscribe_class_in(class, fields, regions)
    }

    /// Subscribes to a class by name, within regions. No attributes means all of them.
    pub fn subscribe_class_in(
        &mut self,
        class: &str,
        attributes: &[&str],
        regions: &[Region],
    ) -> Result<()> {
        declarations::subscribe_in(&mut self.client, class, attributes, regions)
    }

    /// Takes regions out of a subscription. No regions means all of them.
    pub fn unsubscribe_class_in(&mut self, class: &str, regions: &[Region]) -> Result<()> {
        declarations::unsubscribe_in(&mut self.client, class, regions)
    }

    /// Registers an object whose attributes are in regions. It waits to hear that the name is free.
    pub async fn register_in(
        &mut self,
        class: &str,
        name: &str,
        regions: &[Region],
    ) -> Result<Object> {
        self.driver().ask(|client| sending::register(client, class, name, Some(regions))).await
    }

    /// Registers an object in regions without waiting, as [`register_unnamed`](Self::register_unnamed).
    pub fn register_unnamed_in(&mut self, class: &str, regions: &[Region]) -> Result<Object> {
        sending::register_unnamed(&mut self.client, class, Some(regions))
    }

    /// Adds regions to those that some attributes are in. No attributes means all that it owns.
    pub fn associate_regions(
        &mut self,
        object: &Object,
        attributes: &[&str],
        regions: &[Region],
    ) -> Result<()> {
        let service = Service::AssociateRegionsForUpdates;
        ownership::associate(&mut self.client, service, object, attributes, regions)
    }

    /// Takes attributes out of regions. No regions means all of them.
    pub fn unassociate_regions(
        &mut self,
        object: &Object,
        attributes: &[&str],
        regions: &[Region],
    ) -> Result<()> {
        let service = Service::UnassociateRegionsForUpdates;
        ownership::associate(&mut self.client, service, object, attributes, regions)
    }
}
