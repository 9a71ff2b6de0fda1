//! Creating, joining and leaving; the start barrier; synchronization points; results.

use crate::world::*;
use tidelock_proto::Model;
use tidelock_rti::Limits;

fn achieve(peer: &mut Peer, label: &str) {
    let call = v1::SynchronizationPointAchieved { label: label.into(), failed: false };
    peer.call(Service::SynchronizationPointAchieved(call));
}

fn register(peer: &mut Peer, label: &str, federates: &[&str]) {
    let federates = federates.iter().map(|name| name.to_string()).collect();
    let call =
        v1::RegisterSynchronizationPoint { label: label.into(), federates, ..Default::default() };
    peer.call(Service::RegisterSynchronizationPoint(call));
}

fn list(peer: &mut Peer) -> Vec<(String, Vec<String>)> {
    peer.call(Service::ListFederationExecutions(v1::ListFederationExecutions {}));
    let Some(Kind::FederationExecutions(list)) = peer.callbacks().pop() else { panic!() };
    list.federations.into_iter().map(|it| (it.name, it.federates)).collect()
}

#[test]
fn a_federation_is_listed_until_it_is_empty_and_destroyed() {
    let world = World::new();
    let mut a = world.join("a");
    let destroy = Service::DestroyFederationExecution(v1::DestroyFederationExecution {
        federation: "test".into(),
    });
    a.call(Service::CreateFederationExecution(definition(&[])));
    assert_eq!(a.refusal().0, Exception::FederationExecutionAlreadyExists);
    a.call(destroy.clone());
    assert_eq!(a.refusal().0, Exception::FederatesCurrentlyJoined);
    assert_eq!(list(&mut a), [("test".to_owned(), vec!["a".to_owned()])]);
    a.resign();
    a.call(destroy);
    assert_eq!(list(&mut a), []);
    a.request(TAR, 1.0);
    assert_eq!(a.refusal().0, Exception::FederateNotExecutionMember);
}

#[test]
fn a_federation_made_by_a_join_ends_with_its_last_member() {
    let world = World::new();
    let with = |name, end: &str| {
        let create = v1::CreateFederationExecution {
            parameters: [("end".to_owned(), end.to_owned())].into(),
            ..definition(&[])
        };
        v1::JoinFederationExecution {
            federation: "brief".into(),
            create: Some(create),
            ..join(name)
        }
    };
    let (mut a, mut b) = (world.open(), world.open());
    a.join(with("a", "10"));
    b.call(Service::JoinFederationExecution(with("b", "20")));
    assert!(b.refusal().1.contains("end = 20, but it runs with 10"));
    a.resign();
    assert_eq!(list(&mut b).len(), 1);
}

#[test]
fn bad_joins_are_refused_by_name() {
    let world = World::new();
    let _a = world.join("a");
    let misspelt = v1::JoinFederationExecution { federation: "tset".into(), ..join("b") };
    for (call, exception, words) in [
        (join("a"), Exception::FederateNameAlreadyInUse, "already has a federate named a"),
        (join(""), Exception::IllegalName, "1 to 256 bytes"),
        (join("a\nb"), Exception::IllegalName, "control characters"),
        (misspelt, Exception::FederationExecutionDoesNotExist, "did you mean `test`?"),
    ] {
        let mut peer = world.open();
        peer.call(Service::JoinFederationExecution(call));
        let (actual, explanation) = peer.refusal();
        assert!(actual == exception && explanation.contains(words), "{explanation}");
    }
}

#[test]
fn a_join_can_add_a_subclass_but_not_contradict_the_model() {
    let world = World::new();
    let (mut a, mut b) = (world.join("a"), world.open());
    let mut conflict = class("Tank", &["Level"]);
    conflict.fields[0].data_type = "HLAinteger32BE".into();
    let modules = vec![module(vec![class("Tank.Cooled", &[]), conflict], vec![])];
    b.call(Service::JoinFederationExecution(v1::JoinFederationExecution { modules, ..join("b") }));
    assert_eq!(b.refusal().0, Exception::InconsistentFdd);
    assert_eq!(a.heard(), NOTHING);
    let modules = vec![module(vec![class("Tank.Cooled", &["Coolant"])], vec![])];
    b.join(v1::JoinFederationExecution { modules, ..join("b") });
    assert_eq!(a.heard(), ["extended"]);
    assert_eq!(a.declaration("Heated", &["Level"]), b.declaration("Heated", &["Level"]));
}

fn join_with_class(world: &World, name: &str, new_class: &str) -> Peer {
    let (mut peer, modules) = (world.open(), vec![module(vec![class(new_class, &["X"])], vec![])]);
    peer.join(v1::JoinFederationExecution { modules, ..join(name) });
    peer
}

/// Takes a member's callbacks, of which the first must bring this model. Returns the others.
fn after_extension(peer: &mut Peer, model: &Model) -> Vec<String> {
    let mut callbacks = peer.callbacks();
    assert_eq!(callbacks.remove(0), Kind::ObjectModelExtended(model.source().clone()));
    callbacks.iter().map(|callback| peer.describe(callback)).collect()
}

#[test]
fn a_member_that_has_not_read_is_left_with_only_the_latest_object_model() {
    let world = World::new();
    let mut a = world.join("a");
    let [_, _, last] = ["Pump", "Valve", "Pipe"].map(|name| join_with_class(&world, name, name));
    assert_eq!(after_extension(&mut a, &last.model), NOTHING);
    assert!(["Pump", "Valve", "Pipe"].iter().all(|it| last.model.find_class(None, it).is_ok()));
}

#[test]
fn the_start_barrier_keeps_early_messages_for_those_who_come_later() {
    let world = World::with(Limits::default(), definition(&["a", "b", "c"]));
    let mut a = world.timed("a", 0.0);
    a.send("b", 0.0, "early");
    a.request(TAR, 5.0);
    let mut b = world.timed("b", 0.0);
    b.request(NERA, 5.0);
    assert_eq!((b.heard(), world.report().awaited), (vec![], vec!["c".to_owned()]));
    world.0.borrow_mut().excuse("test", "c").unwrap();
    assert_eq!(b.heard(), ["early @0", "grant 0"]);
}

#[test]
fn a_federate_outside_time_passes_the_barrier_as_a_synchronization_point() {
    let world = World::with(Limits::default(), definition(&["a", "b"]));
    let mut a = world.join("a");
    achieve(&mut a, "tidelock.start");
    assert_eq!(a.heard(), NOTHING);
    world.join("b").resign();
    assert_eq!(a.heard(), ["synchronized tidelock.start"]);
}

#[test]
fn a_point_waits_for_joiners_and_not_for_leavers() {
    let world = World::new();
    let (mut a, mut b) = (world.join("a"), world.join("b"));
    register(&mut a, "ready", &[]);
    assert_eq!([a.heard(), b.heard()], [["announce ready"]; 2]);
    register(&mut b, "ready", &[]);
    assert_eq!(b.refusal().0, Exception::SynchronizationPointLabelNotUnique);
    let mut c = world.join("c");
    achieve(&mut a, "ready");
    achieve(&mut b, "ready");
    assert_eq!(a.heard(), NOTHING);
    c.resign();
    assert_eq!([a.heard(), b.heard()], [["synchronized ready"]; 2]);
}

#[test]
fn a_point_for_some_leaves_the_others_out() {
    let world = World::new();
    let (mut a, mut b) = (world.join("a"), world.join("b"));
    register(&mut a, "mine", &["z"]);
    assert_eq!(a.refusal().0, Exception::SynchronizationSetMemberNotJoined);
    register(&mut a, "mine", &["a"]);
    achieve(&mut b, "mine");
    assert_eq!(b.refusal().0, Exception::SynchronizationPointLabelNotAnnounced);
    achieve(&mut a, "mine");
    assert_eq!(a.heard(), ["announce mine", "synchronized mine"]);
}

#[test]
fn a_lost_federate_fails_the_run_by_name_but_a_lost_observer_does_not() {
    let world = World::new();
    let (mut a, b, observer) = (world.timed("a", 1.0), world.timed("b", 1.0), world.join("o"));
    a.request(TAR, 5.0);
    world.0.borrow_mut().close(observer.session);
    assert_eq!(a.heard(), NOTHING);
    world.0.borrow_mut().close(b.session);
    assert_eq!(a.heard(), ["failed: b was lost at time 0: its link ended before it resigned"]);
    assert_eq!(world.report().failure.unwrap().exception, Exception::FederateLost);
}

#[test]
fn a_federation_that_continues_resigns_for_the_lost() {
    let mut definition = definition(&[]);
    definition.set_on_loss(v1::LossPolicy::Continue);
    let world = World::with(Limits::default(), definition);
    let (mut a, mut b) = (world.timed("a", 1.0), world.timed("b", 1.0));
    a.subscribe("Tank");
    b.publish("Tank");
    b.register("Tank", "t", None);
    a.request(TAR, 5.0);
    world.0.borrow_mut().close(b.session);
    assert_eq!(a.heard(), ["discover t as Tank", "lost b", "remove @1", "grant 5"]);
}

#[test]
fn a_result_is_json_and_belongs_to_one_federate() {
    let world = World::new();
    let (mut a, mut b) = (world.join("a"), world.join("b"));
    let result = |json: &str| {
        Service::ReportResult(v1::ReportResult { name: "x".into(), json: json.into() })
    };
    a.call(result("[1,"));
    assert_eq!(a.refusal().0, Exception::InvalidCall);
    a.call(result("1"));
    a.call(result("2"));
    b.call(result("3"));
    assert!(b.refusal().1.contains("a already has"));
    assert_eq!(world.report().results["x"], "2");
}

#[test]
fn the_digest_follows_values_times_and_receivers_but_not_observers() {
    let digest = |to: &str, time, text: &str, observed: bool| {
        let world = World::new();
        let mut observer = world.join("o");
        if observed {
            observer.call(Service::EnableTimeConstrained(v1::EnableTimeConstrained {}));
            observer.subscribe("Tob");
        }
        let mut all = ["a", "b", "c"].map(|name| world.timed(name, 1.0));
        observer.request(TAR, 9.0);
        all[0].send(to, time, text);
        all.iter_mut().for_each(|peer| peer.request(TAR, 9.0));
        world.report().digest
    };
    let plain = digest("b", 2.0, "x", false);
    assert_eq!(plain, digest("b", 2.0, "x", true));
    for other in [("c", 2.0, "x"), ("b", 3.0, "x"), ("b", 2.0, "y")] {
        assert_ne!(plain, digest(other.0, other.1, other.2, false));
    }
}

#[test]
fn a_point_does_not_wait_for_one_that_skips_points() {
    let world = World::new();
    let (mut a, mut early, mut late) = (world.join("a"), world.open(), world.open());
    let skipping =
        |name| v1::JoinFederationExecution { skips_synchronization_points: true, ..join(name) };
    early.join(skipping("early"));
    register(&mut a, "ready", &[]);
    late.join(skipping("late"));
    achieve(&mut a, "ready");
    assert_eq!((a.heard().pop().unwrap(), early.heard()), ("synchronized ready".into(), vec![]));
}

#[test]
fn a_choice_from_a_later_release_is_refused_and_not_taken_for_the_default() {
    let world = World::new();
    let (mut a, mut b) = (world.timed("a", 1.0), world.open());
    let refusal = |peer: &mut Peer, service| {
        peer.call(service);
        let (exception, explanation) = peer.refusal();
        assert_eq!(exception, Exception::InvalidCall);
        explanation
    };
    let resign = Service::ResignFederationExecution(v1::ResignFederationExecution { action: 99 });
    assert!(refusal(&mut a, resign).contains("ResignAction 99"));
    let send = v1::SendInteraction { order: 99, ..a.letter("b", 1.0, "") };
    assert!(refusal(&mut a, Service::SendInteraction(send)).contains("Order 99"));
    let call = v1::JoinFederationExecution { automatic_resign_action: 99, ..join("b") };
    assert!(refusal(&mut b, Service::JoinFederationExecution(call)).contains("ResignAction 99"));
    let federation = "other".into();
    let create = v1::CreateFederationExecution { federation, on_loss: 99, ..definition(&[]) };
    assert!(refusal(&mut b, Service::CreateFederationExecution(create)).contains("LossPolicy 99"));
    let modules = vec![module(Vec::new(), vec![v1::Class { order: 99, ..class("Late", &[]) }])];
    b.call(Service::JoinFederationExecution(v1::JoinFederationExecution { modules, ..join("b") }));
    assert!(b.refusal().1.contains("no order 99"));
}
