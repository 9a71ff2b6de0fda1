//! Short ways to write the contract's calls. A `time` of `None` is receive order.

use crate::FEDERATION;
use tidelock_proto::v1::{self, call::Service, request_attribute_value_update::Target};

/// A join of the driver's federation, by a federate that evaluates watches.
pub fn join(name: &str) -> v1::JoinFederationExecution {
    v1::JoinFederationExecution {
        federation: FEDERATION.into(),
        name: name.into(),
        evaluates_watches: true,
        ..Default::default()
    }
}

/// Resigns, and deletes the member's objects.
pub fn resign() -> Service {
    Service::ResignFederationExecution(Default::default())
}

/// Asks for a time.
pub fn advance(kind: v1::AdvanceKind, time: f64) -> Service {
    Service::RequestAdvance(v1::RequestAdvance { kind: kind.into(), time })
}

/// All of a class.
pub fn whole(class: u32) -> v1::Declaration {
    v1::Declaration { class, attributes: Vec::new() }
}

/// Publishes all of a class.
pub fn publish(class: u32) -> Service {
    Service::Publish(whole(class))
}

/// Subscribes to all of a class.
pub fn subscribe(class: u32) -> Service {
    Service::Subscribe(whole(class))
}

/// Registers an object in the default region.
pub fn register(object: u64, object_class: u32, name: String, time: Option<f64>) -> Service {
    let regions = Vec::new();
    let call = v1::RegisterObjectInstance { object, object_class, name, time, regions };
    Service::RegisterObjectInstance(call)
}

/// Registers an object in a region, with a name of the RTI's choice.
pub fn register_in(region: u32, object: u64, object_class: u32, time: Option<f64>) -> Service {
    let regions = vec![v1::AttributeRegions { attributes: Vec::new(), regions: vec![region] }];
    let name = String::new();
    let call = v1::RegisterObjectInstance { object, object_class, name, time, regions };
    Service::RegisterObjectInstance(call)
}

/// Updates one attribute, which is a double.
pub fn update(object: u64, field: u32, time: Option<f64>) -> Service {
    let values = vec![v1::FieldValue { field, value: vec![0; 8].into() }];
    let call = v1::UpdateAttributeValues { object, values, time, ..Default::default() };
    Service::UpdateAttributeValues(call)
}

/// Asks for an update of all attributes.
pub fn request_update(target: Target, time: Option<f64>) -> Service {
    let call = v1::RequestAttributeValueUpdate { target: Some(target), time, ..Default::default() };
    Service::RequestAttributeValueUpdate(call)
}

/// Deletes an object.
pub fn delete(object: u64, time: Option<f64>) -> Service {
    Service::DeleteObjectInstance(v1::DeleteObjectInstance { object, time, ..Default::default() })
}

/// An interaction with no parameters.
pub fn interaction(interaction_class: u32, time: Option<f64>) -> v1::SendInteraction {
    v1::SendInteraction { interaction_class, time, ..Default::default() }
}

/// Hands attributes to a federate: all of them if none is named.
pub fn hand_over(object: u64, attributes: &[u32], federate: &str, time: Option<f64>) -> Service {
    let attributes = attributes.to_vec();
    let divestiture = Some(v1::Divestiture { object, attributes, ..Default::default() });
    Service::HandOver(v1::HandOver { divestiture, federate: federate.into(), time })
}

/// A watch on the named object, or on all of the class if the name is empty.
pub fn watch(id: u32, class: u32, object: String, predicate: &str, time: Option<f64>) -> v1::Watch {
    let trigger = Some(v1::watch::Trigger::Predicate(predicate.into()));
    v1::Watch { id, object_class: class, object_name: object, trigger, time, ..Default::default() }
}

/// Tells that a watch has turned true.
pub fn notify(watch: u64, object: u64, instant: f64) -> Service {
    let (values, time) = (Vec::new(), Some(instant));
    Service::Notify(v1::Notify { watch, object, instant, holds: true, values, time })
}

/// A rectangle in the model's two dimensions.
pub fn rectangle(x: [f64; 2], y: [f64; 2]) -> Vec<v1::Range> {
    [(1, x), (2, y)].map(|(dimension, [lower, upper])| v1::Range { dimension, lower, upper }).into()
}

/// Creates a region.
pub fn create_region(region: u32, ranges: Vec<v1::Range>) -> Service {
    Service::CreateRegion(v1::CreateRegion { region, ranges })
}

/// Gives a region new ranges.
pub fn move_region(region: u32, ranges: Vec<v1::Range>, time: Option<f64>) -> Service {
    Service::CommitRegionModifications(v1::CommitRegionModifications { region, ranges, time })
}

/// All of a class, within one region.
pub fn within(region: u32, class: u32) -> v1::RegionalDeclaration {
    v1::RegionalDeclaration { class, attributes: Vec::new(), regions: vec![region] }
}
