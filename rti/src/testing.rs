//! Calls and links for the tests of the parts around the core.

use crate::sync::block_on;
use futures_util::{FutureExt, SinkExt, StreamExt};
use tidelock_proto::Link;
use tidelock_proto::v1::{self, object_model_module::Content};
pub use tidelock_proto::v1::{call::Service, callback::Kind};

pub const TANK: u32 = 2;
/// The first object of the first member.
pub const OBJECT: u64 = 1 << 32;
const MODULE: &str = "<objectModel><objects><objectClass name='Tank'>
    <attribute name='Level' dataType='HLAoctet'/></objectClass></objects></objectModel>";

pub fn default<T: Default>() -> T {
    T::default()
}

/// A federation with tanks.
pub fn definition(federation: &str, roster: &[&str]) -> v1::CreateFederationExecution {
    let content = Some(Content::Xml(MODULE.into()));
    v1::CreateFederationExecution {
        federation: federation.into(),
        modules: vec![v1::ObjectModelModule { content, ..default() }],
        roster: roster.iter().map(ToString::to_string).collect(),
        ..default()
    }
}

/// A module with an object class of each name.
pub fn module(names: impl IntoIterator<Item = String>) -> v1::ObjectModelModule {
    let object_classes = names.into_iter().map(|name| v1::Class { name, ..default() }).collect();
    let content = Some(Content::Model(v1::ObjectModel { object_classes, ..default() }));
    v1::ObjectModelModule { content, ..default() }
}

pub fn joining(federation: &str, name: &str) -> v1::JoinFederationExecution {
    let (federation, name) = (federation.into(), name.into());
    v1::JoinFederationExecution { federation, name, evaluates_watches: true, ..default() }
}

/// Joins as a regulating, constrained member.
pub fn join(federation: &str, name: &str) -> [Service; 3] {
    [
        Service::JoinFederationExecution(joining(federation, name)),
        Service::EnableTimeRegulation(default()),
        Service::EnableTimeConstrained(default()),
    ]
}

pub fn tanks() -> v1::Declaration {
    v1::Declaration { class: TANK, ..default() }
}

/// Publishes tanks, and registers so many as the first member.
pub fn register(count: u64) -> impl Iterator<Item = Service> {
    let register = |number| {
        let object = OBJECT + number;
        let call = v1::RegisterObjectInstance { object, object_class: TANK, ..default() };
        Service::RegisterObjectInstance(call)
    };
    [Service::Publish(tanks())].into_iter().chain((0..count).map(register))
}

pub fn update(step: u8) -> Service {
    let values = vec![v1::FieldValue { field: 1, value: vec![step].into() }];
    let time = Some(step.into());
    let call = v1::UpdateAttributeValues { object: OBJECT, values, time, ..default() };
    Service::UpdateAttributeValues(call)
}

pub fn advance(time: f64) -> Service {
    Service::RequestAdvance(v1::RequestAdvance { kind: v1::AdvanceKind::TimeAdvance.into(), time })
}

pub fn resign() -> Service {
    Service::ResignFederationExecution(default())
}

pub fn frame(services: impl IntoIterator<Item = Service>) -> v1::CallFrame {
    services.into_iter().map(v1::Call::from).collect::<Vec<_>>().into()
}

/// Returns once the RTI has taken the calls.
pub fn send(link: &mut Link, services: impl IntoIterator<Item = Service>) {
    block_on(link.calls.send(frame(services))).unwrap();
}

/// The callbacks that have come so far.
pub fn heard(link: &mut Link) -> Vec<Kind> {
    let frames = std::iter::from_fn(|| link.callbacks.next().now_or_never().flatten());
    frames.flat_map(|frame| kinds(frame.unwrap())).collect()
}

/// Waits for a callback, and drops those that come before it or with it.
pub fn hear(link: &mut Link, is_wanted: impl Fn(&Kind) -> bool) -> Kind {
    loop {
        let frame = block_on(link.callbacks.next()).expect("the link ended").unwrap();
        if let Some(callback) = kinds(frame).find(&is_wanted) {
            return callback;
        }
    }
}

pub fn kinds(frame: v1::CallbackFrame) -> impl Iterator<Item = Kind> {
    frame.callbacks.into_iter().filter_map(|callback| callback.kind)
}

pub fn is_grant(callback: &Kind) -> bool {
    matches!(callback, Kind::TimeAdvanceGrant(_))
}
