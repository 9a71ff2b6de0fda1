//! Changes of owner in logical time.

use super::*;
use v1::request_attribute_value_update::Target;

const ALL: &str = "acquired HLAprivilegeToDeleteObject Level Label Temperature";

/// Publishers of heated tanks with lookahead 1, and the first one's tank.
fn publishers<const N: usize>(world: &World, names: [&str; N]) -> ([Peer; N], u64) {
    let mut peers = names.map(|name| world.timed(name, 1.0));
    peers.iter_mut().for_each(|peer| peer.publish("Heated"));
    let tank = peers[0].register("Heated", "t", None);
    (peers, tank)
}

#[test]
fn the_receiver_owns_from_the_time_of_the_hand_over_and_nobody_meanwhile() {
    let ([mut a, mut b], tank) = publishers(&world(), ["a", "b"]);
    a.subscribe("Tank");
    a.hand_over(tank, &[], "b", Some(0.5));
    assert_eq!(a.refusal().0, Exception::InvalidLogicalTime);
    a.hand_over(tank, &[], "b", Some(5.0));
    a.update(tank, Some(2.0), &[("Level", "1")]);
    assert_eq!(
        a.refusal().1,
        "a does not own Level of t: it is being handed over; acquire it first"
    );
    a.request(TAR, 9.0);
    b.request(TAR, 4.0);
    assert_eq!(b.heard(), ["grant 4"]);
    b.update(tank, Some(5.0), &[("Level", "1")]);
    assert_eq!(b.refusal().0, Exception::ObjectInstanceNotKnown);
    b.request(NER, 9.0);
    assert_eq!(b.heard(), ["discover t as Tank.Heated @5", &format!("{ALL} @5"), "grant 5"]);
    b.update(tank, Some(6.0), &[("Level", "6")]);
    b.resign();
    assert_eq!(a.heard(), ["reflect 6 @6", "remove @6", "grant 9"]);
}

#[test]
fn a_hand_over_that_nobody_can_take_comes_back_at_its_time() {
    for (fault, why) in [
        ("misspelt", "no federate is named `bb` now; did you mean `b`?"),
        ("unpublished", "b has left, or does not publish Level"),
    ] {
        let ([mut a, mut b], tank) = publishers(&world(), ["a", "b"]);
        if fault == "unpublished" {
            b.call(Service::Unpublish(b.declaration("Heated", &["Level"])));
        }
        a.hand_over(tank, &["Level"], if fault == "misspelt" { "bb" } else { "b" }, Some(1.5));
        a.request(TAR, 2.0);
        b.request(TAR, 2.0);
        assert_eq!(a.heard(), [&format!("acquired Level (t came back: {why}) @1.5"), "grant 2"]);
        a.update(tank, Some(3.0), &[("Level", "1")]);
        assert_eq!(a.heard(), NOTHING);
    }
}

#[test]
fn a_receiver_that_leaves_with_a_hand_over_in_its_queue_gives_it_back() {
    let ([mut a, mut b], tank) = publishers(&world(), ["a", "b"]);
    a.hand_over(tank, &["Level"], "b", Some(1.5));
    a.request(TAR, 1.0);
    b.request(TAR, 1.0);
    b.resign();
    a.request(TAR, 2.0);
    let back = "acquired Level (t came back: b has left, or does not publish Level) @1.5";
    assert_eq!(a.heard(), ["grant 1", back, "grant 2"]);
}

#[test]
fn an_owner_behind_a_deletion_still_updates_up_to_it() {
    let world = world();
    let ([mut a, mut b, mut c], tank) = publishers(&world, ["a", "b", "c"]);
    c.subscribe("Tank");
    c.request(TAR, 9.0);
    a.hand_over(tank, &["Level"], "b", Some(1.0));
    a.delete(tank, Some(5.0));
    a.resign();
    b.request(TAR, 1.0);
    b.heard();
    b.update(tank, Some(4.0), &[("Level", "4")]);
    b.update(tank, Some(6.0), &[("Level", "6")]);
    b.request(TAR, 9.0);
    assert_eq!(b.heard(), ["remove @5", "grant 9"]);
    assert_eq!(c.heard(), ["discover t as Tank", "reflect 4 @4", "remove @5", "grant 9"]);
}

/// The deleter, at 1, deletes for 5 and asks for its next event up to 10.
fn assert_sleeps_through_deletion(deleter: &mut Peer, tank: u64, other: &mut Peer) {
    deleter.delete(tank, Some(5.0));
    deleter.request(NER, 10.0);
    other.request(TAR, 10.0);
    assert_eq!(deleter.heard(), ["grant 10"]);
}

#[test]
fn a_deleter_is_not_woken_by_its_deletion_after_a_query_or_a_refusal() {
    for (service, answer) in [
        (Service::QueryAttributeOwnership as fn(_) -> _, "Level=a"),
        (Service::AttributeOwnershipAcquisition, "refused ObjectClassNotPublished"),
    ] {
        let world = world();
        let ([mut a, mut b], tank) = publishers(&world, ["a", "b"]);
        let mut observer = world.join("observer");
        observer.subscribe("Tank");
        observer.ask(service, tank, &["Level"]);
        assert_eq!(observer.heard(), ["discover t as Tank", answer]);
        [&mut a, &mut b].into_iter().for_each(|peer| peer.request(TAR, 1.0));
        assert_eq!(a.heard(), ["grant 1"]);
        assert_sleeps_through_deletion(&mut a, tank, &mut b);
    }
}

#[test]
fn a_deleter_is_not_woken_by_its_deletion_of_an_object_that_it_was_handed() {
    let ([mut a, mut b], tank) = publishers(&world(), ["a", "b"]);
    a.hand_over(tank, &[], "b", Some(1.0));
    [&mut a, &mut b].into_iter().for_each(|peer| peer.request(TAR, 1.0));
    assert_eq!(b.heard()[1..], [&format!("{ALL} @1"), "grant 1"]);
    assert_sleeps_through_deletion(&mut b, tank, &mut a);
    assert_eq!(a.heard(), ["grant 1", "remove @5", "grant 10"]);
}

#[test]
fn a_request_for_an_update_finds_the_owner_of_its_time_whichever_call_came_first() {
    for asks_first in [true, false] {
        let ([mut a, mut b, mut c], tank) = publishers(&world(), ["a", "b", "c"]);
        let target = Some(Target::Object(tank));
        let ask = v1::RequestAttributeValueUpdate { target, time: Some(3.0), ..Default::default() };
        if asks_first {
            c.call(Service::RequestAttributeValueUpdate(ask.clone()));
        }
        a.hand_over(tank, &["Level"], "b", Some(2.0));
        if !asks_first {
            c.call(Service::RequestAttributeValueUpdate(ask));
        }
        [&mut a, &mut b, &mut c].into_iter().for_each(|peer| peer.request(TAR, 4.0));
        assert_eq!(a.heard(), ["provide 2 @3", "grant 4"]);
        assert_eq!(b.heard()[1..], ["acquired Level @2", "provide 1 @3", "grant 4"]);
    }
}

#[test]
fn a_watcher_hears_when_no_one_owner_can_evaluate_its_predicate() {
    let world = world();
    let ([mut a, mut b], tank) = publishers(&world, ["a", "b"]);
    let mut c = world.timed("c", 1.0);
    let object_class = c.class("Heated");
    let watch = |id, text: &str, time| {
        let trigger = Some(v1::watch::Trigger::Predicate(text.into()));
        Service::Watch(v1::Watch {
            id,
            object_class,
            trigger,
            time: Some(time),
            ..Default::default()
        })
    };
    c.call(watch(1, "Level > 1", 1.0));
    c.call(watch(2, "Level > Temperature", 1.0));
    a.hand_over(tank, &["Level"], "b", Some(2.0));
    [&mut a, &mut b, &mut c].into_iter().for_each(|peer| peer.request(TAR, 3.0));
    assert_eq!(c.heard(), ["interrupted NoOwner @2", "grant 3"]);
    c.call(watch(3, "Level < Temperature", 4.0));
    [&mut a, &mut b, &mut c].into_iter().for_each(|peer| peer.request(TAR, 4.0));
    assert_eq!(c.heard(), ["interrupted NoOwner @4", "grant 4"]);
}

#[test]
fn a_resignation_removes_an_object_at_one_time_whether_or_not_its_other_owner_has_sent() {
    for has_sent in [false, true] {
        let ([mut a, mut b, mut c], tank) = publishers(&world(), ["a", "b", "c"]);
        c.subscribe("Tank");
        c.request(TAR, 9.0);
        a.hand_over(tank, &["Level"], "b", Some(1.0));
        a.request(TAR, 2.0);
        b.request(TAR, 2.0);
        if has_sent {
            b.update(tank, Some(7.0), &[("Level", "7")]);
        }
        a.resign();
        b.request(TAR, 9.0);
        assert_eq!(c.heard(), ["discover t as Tank", "remove @3", "grant 9"]);
    }
}

#[test]
fn an_owner_is_not_asked_for_a_removed_object_even_while_an_observer_still_knows_it() {
    let world = world();
    let ([mut a, mut b], tank) = publishers(&world, ["a", "b"]);
    let mut slow = world.join("slow");
    slow.call(Service::EnableTimeConstrained(v1::EnableTimeConstrained {}));
    slow.subscribe("Tank");
    a.hand_over(tank, &["Level"], "b", Some(1.0));
    a.delete(tank, Some(3.0));
    let target = Some(Target::Object(tank));
    let ask = v1::RequestAttributeValueUpdate { target, time: Some(4.0), ..Default::default() };
    a.call(Service::RequestAttributeValueUpdate(ask));
    a.request(TAR, 5.0);
    b.request(TAR, 5.0);
    assert_eq!(b.heard()[1..], ["acquired Level @1", "remove @3", "grant 5"]);
}
