//! What waits in an outbox, and what it counts for.

use super::rights::Right;
use super::{Halves, Registry};
use crate::testing::*;
use crate::{Core, Limits, Rti, SessionId};
use futures_util::{FutureExt, SinkExt, StreamExt, stream};
use prost::Message;
use std::time::Duration;
use tidelock_proto::support::transport::FRAME_BYTES;
use tidelock_proto::v1;

fn core(queued_bytes: usize) -> Core {
    let mut core = Core::new(Limits { queued_bytes, ..default() });
    core.create(definition("test", &[])).unwrap();
    core
}

fn session(core: &mut Core, services: impl IntoIterator<Item = Service>) -> SessionId {
    let session = core.open();
    services.into_iter().for_each(|service| core.call(session, service.into()));
    session
}

fn frames(core: &mut Core, session: SessionId) -> Vec<v1::CallbackFrame> {
    std::iter::from_fn(|| core.take_callbacks(session)).collect()
}

fn join_with_class(number: usize) -> Service {
    let modules = vec![module([format!("Class{number}")])];
    let join = v1::JoinFederationExecution { modules, ..joining("test", &number.to_string()) };
    Service::JoinFederationExecution(join)
}

/// How many classes each extension of the model has.
fn extensions(core: &mut Core, session: SessionId) -> Vec<usize> {
    let classes = |callback| match callback {
        Kind::ObjectModelExtended(model) => Some(model.object_classes.len()),
        _ => None,
    };
    frames(core, session).into_iter().flat_map(kinds).filter_map(classes).collect()
}

#[test]
fn a_model_that_waits_is_replaced_by_a_newer_one() {
    let mut core = core(1 << 20);
    let first = session(&mut core, join("test", "first"));
    let before = 2;
    for number in 1..=100 {
        session(&mut core, [join_with_class(number)]);
    }
    assert_eq!(extensions(&mut core, first), [before + 100]);
    session(&mut core, [join_with_class(101)]);
    assert_eq!(extensions(&mut core, first), [before + 101]);
}

#[test]
fn a_model_is_not_replaced_by_that_of_a_later_membership() {
    let mut core = core(1 << 20);
    let first = session(&mut core, join("test", "first"));
    session(&mut core, [join_with_class(1)]);
    for service in [resign()].into_iter().chain(join("test", "again")) {
        core.call(first, service.into());
    }
    session(&mut core, [join_with_class(2)]);
    assert_eq!(extensions(&mut core, first), [3, 4]);
}

#[test]
fn a_late_subscriber_discovers_more_than_the_limit_in_parts() {
    const OBJECTS: usize = 20_000;
    let mut core = core(100_000);
    session(&mut core, join("test", "owner").into_iter().chain(register(OBJECTS as u64)));
    let late =
        session(&mut core, join("test", "late").into_iter().chain([Service::Subscribe(tanks())]));
    assert!(core.report("test").unwrap().failure.is_none() && !core.is_slowed(late));
    let frames = frames(&mut core, late);
    assert!(frames.len() > 1 && frames.iter().all(|it| it.encoded_len() <= FRAME_BYTES));
    let deliveries =
        frames.into_iter().flat_map(kinds).filter(|it| matches!(it, Kind::Delivery(_)));
    assert_eq!(deliveries.count(), OBJECTS);
}

#[test]
fn bursts_that_nobody_reads_slow_their_sender_and_then_overflow() {
    let mut core = core(100_000);
    let owner = session(&mut core, join("test", "owner").into_iter().chain(register(2000)));
    core.call(owner, Service::DisableTimeConstrained(default()).into());
    let asker =
        session(&mut core, join("test", "asker").into_iter().chain([Service::Subscribe(tanks())]));
    let ask = |core: &mut Core| {
        let target = Some(v1::request_attribute_value_update::Target::ObjectClass(TANK));
        let request = v1::RequestAttributeValueUpdate { target, ..default() };
        core.call(asker, Service::RequestAttributeValueUpdate(request).into());
    };
    frames(&mut core, owner);
    frames(&mut core, asker);
    (0..2).for_each(|_| ask(&mut core));
    assert!(!core.is_slowed(asker));
    ask(&mut core);
    assert!(core.is_slowed(asker));
    (0..6).for_each(|_| ask(&mut core));
    let failure = core.report("test").unwrap().failure.unwrap();
    assert!(failure.explanation.contains("wait for owner"), "{failure}");
}

#[test]
fn a_session_that_joins_again_and_again_without_reading_is_slowed_by_the_models() {
    let mut core = core(100_000);
    let mut definition = definition("large", &[]);
    definition.modules.push(module((0..1000).map(|number| format!("Class{number}"))));
    core.create(definition).unwrap();
    let join = || Service::JoinFederationExecution(joining("large", "a"));
    let restless = session(&mut core, (0..4).flat_map(|_| [join(), resign()]));
    assert!(core.is_slowed(restless));
    frames(&mut core, restless);
    assert!(!core.is_slowed(restless));
}

#[test]
fn links_that_can_be_resumed_keep_one_copy_of_a_grown_model_between_them() {
    let rti = Rti::default();
    rti.create(definition("test", &[])).unwrap();
    let runtime = tokio::runtime::Builder::new_current_thread().enable_time().build().unwrap();
    let _entered = runtime.enter();
    let registry = Registry::new(8);
    let attach = |name| {
        let mut link = rti.connect();
        send(&mut link, join("test", name));
        let halves = Halves { calls: link.calls, callbacks: link.callbacks };
        let session = registry.add(Right::AnySeat, Some(Duration::MAX), || Ok(halves)).unwrap();
        session.attach(stream::pending(), 0, registry.clone(), None).unwrap().2
    };
    let mut written = [attach("a"), attach("b")];
    let mut grower = rti.connect();
    send(&mut grower, [join_with_class(1)]);
    // The first frame holds the answers to the join.
    let [a, b] =
        written.each_mut().map(|frames| runtime.block_on(frames.skip(1).next()).unwrap().unwrap());
    let callbacks: Vec<_> = kinds(v1::CallbackFrame::decode(&*a).unwrap()).collect();
    assert!(matches!(callbacks[..], [Kind::ObjectModelExtended(_)]));
    assert_eq!(a.as_ptr(), b.as_ptr());
}

#[test]
fn a_session_gives_up_its_thread_between_calls_that_each_do_much() {
    let rti = Rti::default();
    rti.create(definition("test", &[])).unwrap();
    let (mut owner, mut asker) = (rti.connect(), rti.connect());
    send(
        &mut owner,
        [Service::JoinFederationExecution(joining("test", "owner"))]
            .into_iter()
            .chain(register(20_000)),
    );
    send(&mut asker, join("test", "asker"));
    heard(&mut owner);
    let target = Some(v1::request_attribute_value_update::Target::ObjectClass(TANK));
    let request = v1::RequestAttributeValueUpdate { target, ..default() };
    // Each is too little for the federation's own thread, and five are too much for one turn.
    let requests = frame(vec![Service::RequestAttributeValueUpdate(request); 5]);
    assert!(asker.calls.send(requests).now_or_never().is_none());
    assert_eq!(heard(&mut owner).len(), 3 * 20_000);
}
