//! How watches and their notifications are routed.

use crate::world::*;
use std::collections::BTreeSet;

fn watch(peer: &Peer, id: u32, text: &str, time: f64) -> v1::Watch {
    let parameters = text.contains("$high").then(|| ("high".to_owned(), 0.9)).into_iter().collect();
    v1::Watch { parameters, ..peer.watch(id, v1::watch::Trigger::Predicate(text.into()), time) }
}

fn change(peer: &mut Peer, name: &str, value: f64, time: f64) {
    let parameters = [(name.to_owned(), value)].into();
    peer.call(Service::ChangeWatch(v1::ChangeWatch { id: 1, parameters, time: Some(time) }));
}

#[test]
fn a_watchs_messages_follow_the_time_rule_and_only_its_watcher_hears() {
    let world = World::new();
    let [mut owner, mut watcher, mut other] = ["a", "b", "c"].map(|name| world.timed(name, 0.0));
    other.subscribe("Tank");
    other.request(TAR, 9.0);
    owner.publish("Heated");
    let object = owner.register("Heated", "t", None);
    watcher.call(Service::Watch(watch(&watcher, 1, "Level > $high", 1.0)));
    change(&mut watcher, "high", 0.5, 2.0);
    watcher.call(Service::CancelWatch(v1::CancelWatch { id: 1, time: Some(4.0) }));
    watcher.request(NERA, 9.0);
    owner.request(NERA, 9.0);
    let Kind::Delivery(delivery) = owner.callbacks().remove(0) else { panic!() };
    let Some(v1::delivery::Message::WatchStarted(started)) = delivery.message else { panic!() };
    assert_eq!((delivery.time, started.parameters), (Some(1.0), vec![0.9]));
    let (watch, time) = (started.watch, Some(3.0));
    owner.call(Service::Notify(v1::Notify {
        watch,
        object,
        instant: 3.0,
        time,
        ..Default::default()
    }));
    owner.request(TAR, 9.0);
    assert_eq!(watcher.heard(), ["fired 1 for t @3", "grant 3"]);
    watcher.resign();
    assert_eq!(owner.heard(), ["change [0.5] @2", "cancel @4", "grant 9"]);
    assert_eq!(other.heard(), ["discover t as Tank", "grant 9"]);
}

#[test]
fn a_watch_never_goes_quiet_unnoticed() {
    let world = World::new();
    let mut watcher = world.join("w");
    watcher.call(Service::Watch(watch(&watcher, 1, "Level > $high", 0.0)));
    assert_eq!(watcher.heard(), ["interrupted NoOwner"]);

    let mut deaf = world.open();
    deaf.join(v1::JoinFederationExecution { evaluates_watches: false, ..join("deaf") });
    deaf.publish("Tank");
    assert_eq!((watcher.heard(), deaf.heard()), (vec!["interrupted NotEvaluated".into()], vec![]));
    deaf.resign();

    change(&mut watcher, "high", 0.7, 0.0);
    let mut owner = world.join("owner");
    owner.publish("Tank");
    assert_eq!(owner.heard(), ["start [0.7]"], "a later owner gets the latest parameters");

    let named = v1::Watch { object_name: "t".into(), ..watch(&watcher, 2, "Level > 1", 0.0) };
    watcher.call(Service::Watch(named));
    assert_eq!(watcher.heard(), ["interrupted NoSuchObject"]);
    let object = owner.register("Tank", "t", None);
    owner.call(Service::DeleteObjectInstance(v1::DeleteObjectInstance {
        object,
        ..Default::default()
    }));
    assert_eq!(watcher.heard(), ["interrupted ObjectDeleted"]);
    owner.resign();
    assert_eq!(watcher.heard(), ["interrupted OwnerLeft"; 2]);
}

#[test]
fn a_watchers_resignation_cancels_its_watches() {
    let world = World::new();
    let (mut owner, mut watcher) = (world.timed("a", 1.0), world.timed("b", 1.0));
    owner.publish("Tank");
    watcher.call(Service::Watch(watch(&watcher, 1, "Level > 1", 5.0)));
    watcher.resign();
    owner.request(TAR, 9.0);
    assert_eq!(owner.heard(), ["start [] @5", "cancel @5", "grant 9"]);
}

#[test]
fn bad_watches_are_refused_with_their_cure() {
    let mut watcher = World::new().join("w");
    let never =
        v1::Watch { trigger: Some(v1::watch::Trigger::Period(0.0)), ..watch(&watcher, 1, "", 0.0) };
    for (call, words) in [
        (watch(&watcher, 1, "Level >", 0.0), "column"),
        (watch(&watcher, 1, "Levle > 1", 0.0), "`Level`"),
        (watch(&watcher, 1, "Level > $low", 0.0), "uses $low"),
        (watch(&watcher, 0, "Level > 1", 0.0), "an id above 0"),
        (never, "period 0"),
    ] {
        watcher.call(Service::Watch(call));
        let (_, explanation) = watcher.refusal();
        assert!(explanation.contains(words), "{explanation}");
    }
    change(&mut watcher, "high", 1.0, 0.0);
    assert_eq!(watcher.refusal().0, Exception::WatchNotKnown);
}

#[test]
fn a_viewer_overhears_others_predicates_but_not_their_samples() {
    let world = World::new();
    let [mut owner, mut watcher, mut viewer] = ["a", "b", "c"].map(|name| world.join(name));
    viewer.call(Service::OverhearWatches(v1::OverhearWatches {}));
    owner.publish("Tank");
    let object = owner.register("Tank", "t", None);
    let first = watch(&watcher, 1, "Level > 1", 0.0);
    let periodic =
        v1::Watch { id: 2, trigger: Some(v1::watch::Trigger::Period(1.0)), ..first.clone() };
    watcher.call(Service::Watch(first));
    watcher.call(Service::Watch(periodic));
    for callback in owner.callbacks() {
        let Kind::Delivery(delivery) = callback else { panic!() };
        let Some(v1::delivery::Message::WatchStarted(it)) = delivery.message else { panic!() };
        owner.call(Service::Notify(v1::Notify { watch: it.watch, object, ..Default::default() }));
    }
    assert_eq!((watcher.heard().len(), viewer.heard()), (2, vec!["b: Level > 1".to_owned()]));
}

#[test]
fn a_cancellation_that_crosses_with_a_resignation_has_one_outcome() {
    for cancels_first in [true, false] {
        let world = World::new();
        let (mut owner, mut watcher) = (world.timed("a", 0.0), world.timed("b", 0.0));
        owner.publish("Tank");
        watcher.call(Service::Watch(watch(&watcher, 1, "Level > 1", 0.0)));
        owner.request(TARA, 5.0);
        watcher.request(TARA, 5.0);
        for cancels in [cancels_first, !cancels_first] {
            if cancels {
                watcher.call(Service::CancelWatch(v1::CancelWatch { id: 1, time: Some(5.0) }));
            } else {
                owner.resign();
            }
        }
        watcher.request(NERA, 9.0);
        assert_eq!(watcher.heard(), ["grant 5", "grant 9"]);
    }
}

#[test]
fn a_named_watch_minds_its_objects_class_and_only_its_objects_owner() {
    let world = World::new();
    let [mut owner, mut other, mut watcher] = ["a", "b", "c"].map(|name| world.join(name));
    owner.publish("Tank");
    other.publish("Heated");
    owner.register("Tank", "t", None);
    let named = v1::Watch { object_name: "t".into(), ..watch(&watcher, 1, "Level > 1", 0.0) };
    watcher.call(Service::Watch(named.clone()));
    watcher.call(Service::Watch(v1::Watch {
        id: 2,
        object_class: watcher.class("Heated"),
        ..named
    }));
    other.resign();
    assert_eq!(watcher.heard(), ["interrupted NoSuchObject"]);
}

#[test]
fn publishing_again_resumes_a_watch_whose_start_is_still_queued() {
    let world = World::new();
    let (mut owner, mut watcher) = (world.timed("a", 1.0), world.timed("b", 1.0));
    owner.publish("Tank");
    watcher.call(Service::Watch(watch(&watcher, 1, "Level > 1", 5.0)));
    owner.call(Service::Unpublish(owner.declaration("Tank", &[])));
    owner.publish("Tank");
    watcher.request(TAR, 9.0);
    owner.request(TAR, 9.0);
    assert_eq!(owner.heard(), ["start [] @5", "cancel @5", "start [] @5", "grant 9"]);
}

#[test]
fn the_digest_tells_watches_apart_by_their_object_and_by_when_they_notify() {
    let digest = |(object_name, notify_when_false): (&str, bool)| {
        let world = World::new();
        let (mut owner, mut watcher) = (world.timed("a", 1.0), world.timed("b", 1.0));
        owner.publish("Tank");
        owner.register("Tank", "t", None);
        owner.register("Tank", "u", None);
        let (object_name, call) = (object_name.into(), watch(&watcher, 1, "Level > 1", 1.0));
        watcher.call(Service::Watch(v1::Watch { object_name, notify_when_false, ..call }));
        watcher.request(TAR, 2.0);
        owner.request(TAR, 2.0);
        assert_eq!(
            [owner.heard(), watcher.heard()].concat(),
            ["start [] @1", "grant 2", "grant 2"]
        );
        world.report().digest
    };
    let watches = [("", false), ("t", false), ("u", false), ("", true), ("t", true)];
    assert_eq!(BTreeSet::from(watches.map(digest)).len(), watches.len());
}
