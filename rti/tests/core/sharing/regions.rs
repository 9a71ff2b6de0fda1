//! Regions: who gets what, and when.

use super::*;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

const DISCOVERED: [&str; 2] = ["discover t as Tank", "in Level"];

fn at(x: f64) -> [(&'static str, f64, f64); 1] {
    [("X", x, x)]
}

/// A publisher, and a subscriber to levels from 0 to 10.
fn pair(mut a: Peer, mut b: Peer) -> (Peer, Peer) {
    a.publish("Heated");
    b.listen_in(1, &[("X", 0.0, 10.0)]);
    (a, b)
}

fn untimed_pair() -> (Peer, Peer) {
    let world = world();
    pair(world.join("a"), world.join("b"))
}

fn timed_pair() -> (Peer, Peer) {
    let world = world();
    pair(world.timed("a", 0.0), world.timed("b", 0.0))
}

#[test]
fn an_object_is_discovered_in_scope_and_stays_known_outside() {
    let (mut a, mut b) = untimed_pair();
    let tank = a.register_in("t", 1, &at(10.0), None);
    a.update(tank, None, &[("Level", "1")]);
    assert_eq!(b.heard(), NOTHING);
    a.move_region(1, &at(0.0), None);
    a.update(tank, None, &[("Level", "2"), ("Label", "red")]);
    assert_eq!(b.heard(), ["discover t as Tank", "in Level", "reflect 2"]);
    b.move_region(1, &[("X", 1.0, 10.0)], None);
    a.update(tank, None, &[("Level", "3")]);
    a.call(Service::UnassociateRegionsForUpdates(a.association(tank, &[], &[], None)));
    a.update(tank, None, &[("Level", "4")]);
    a.call(Service::AssociateRegionsForUpdates(a.association(tank, &["Level"], &[1], None)));
    a.delete(tank, None);
    assert_eq!(b.heard(), ["out Level", "in Level", "reflect 4", "out Level", "remove"]);
}

#[test]
fn regions_overlap_in_the_dimensions_that_they_share() {
    let infinite = f64::INFINITY;
    for (ranges, overlaps) in [
        (&[("X", 9.0, 11.0), ("Y", 50.0, 60.0)][..], true),
        (&[("X", -5.0, 0.0)], false),
        (&[("X", -infinite, infinite)], true),
        (&[("X", 1e300, infinite)], false),
        (&[("Y", 0.0, 10.0)], false),
    ] {
        let (mut a, mut b) = untimed_pair();
        a.register_in("t", 1, ranges, None);
        assert_eq!(b.heard() == DISCOVERED, overlaps, "{ranges:?}");
    }
}

#[test]
fn each_attribute_has_its_own_regions_and_plain_subscriptions_stand_apart() {
    let (mut a, mut b) = untimed_pair();
    b.call(Service::SubscribeWithRegions(b.within("Tank", &["Label"], &[1])));
    let tank = a.register_in("t", 1, &at(20.0), None);
    a.create_region(2, &at(5.0));
    a.call(Service::AssociateRegionsForUpdates(a.association(tank, &["Label"], &[2], None)));
    let both = [("Level", "1"), ("Label", "red")];
    a.update(tank, None, &both);
    assert_eq!(b.heard(), ["discover t as Tank", "in Label", "reflect red"]);
    b.subscribe("Tank");
    a.update(tank, None, &both);
    b.call(Service::Unsubscribe(b.declaration("Tank", &[])));
    a.update(tank, None, &both);
    assert_eq!(b.heard(), ["in Level", "reflect 1,red", "out Level", "reflect red"]);
    b.call(Service::UnsubscribeWithRegions(b.within("Tank", &[], &[])));
    a.update(tank, None, &both);
    assert_eq!(b.heard(), ["out Label"]);
}

#[test]
fn a_late_subscriber_finds_what_is_in_its_regions_and_a_plain_one_all() {
    let world = world();
    let [mut a, mut b, mut c] = ["a", "b", "c"].map(|name| world.join(name));
    a.publish("Heated");
    c.subscribe("Tank");
    let [near, far] =
        [("t", 1, 5.0), ("u", 2, 50.0)].map(|(name, id, x)| a.register_in(name, id, &at(x), None));
    b.listen_in(1, &[("X", 0.0, 10.0)]);
    [near, far].into_iter().for_each(|tank| a.update(tank, None, &[("Level", "1")]));
    assert_eq!(b.heard(), ["discover t as Tank", "in Level", "reflect 1"]);
    assert_eq!(c.heard(), ["discover t as Tank", "discover u as Tank", "reflect 1", "reflect 1"]);
}

#[test]
fn an_interaction_reaches_those_who_listen_where_it_happens_at_its_time() {
    let (mut a, mut b) = timed_pair();
    a.publish("Urgent");
    b.call(Service::SubscribeWithRegions(b.within("Note", &[], &[1])));
    a.create_region(1, &at(15.0));
    for (time, regions) in [(1.0, vec![1]), (2.0, vec![]), (4.0, vec![1]), (5.0, vec![1])] {
        a.call(Service::SendInteraction(v1::SendInteraction {
            interaction_class: a.class("Urgent"),
            values: a.values("Urgent", &[("Text", "run")]),
            time: Some(time),
            retractable: true,
            regions,
            ..Default::default()
        }));
    }
    a.call(Service::Retract(v1::Retract { message_id: a.calls }));
    a.resign();
    b.move_region(1, &[("X", 10.0, 20.0)], Some(3.0));
    b.request(TAR, 9.0);
    assert_eq!(b.heard(), ["Note run @2", "Note run @4", "grant 9"]);
}

#[test]
fn a_region_moved_for_an_earlier_time_counts_though_its_call_came_later() {
    for kind in [NERA, FLUSH] {
        let (mut a, mut b) = timed_pair();
        let tank = a.register_in("t", 1, &at(15.0), Some(1.0));
        [2.0, 4.0].into_iter().for_each(|time| a.update(tank, Some(time), &[("Level", "1")]));
        a.request(TAR, 9.0);
        b.call(Service::QueryTime(v1::QueryTime {}));
        let Kind::TimeReport(report) = b.callbacks().remove(0) else { panic!() };
        assert_eq!(report.greatest_available_logical_time, Some(1.0));
        b.move_region(1, &[("X", 10.0, 20.0)], Some(3.0));
        let mut heard = Vec::new();
        for _ in 0..5 {
            b.request(kind, 4.0);
            heard.extend(b.heard().into_iter().filter(|it| !it.starts_with("grant")));
        }
        assert_eq!(heard, ["discover t as Tank @3", "in Level @3", "reflect 1 @4"]);
    }
}

#[test]
fn an_update_in_receive_order_waits_for_its_objects_registration() {
    let (mut a, mut b) = timed_pair();
    let tank = a.register_in("t", 1, &at(5.0), Some(1.0));
    a.update(tank, None, &[("Level", "1")]);
    [&mut a, &mut b].into_iter().for_each(|peer| peer.request(TAR, 2.0));
    assert_eq!(b.heard(), ["discover t as Tank", "reflect 1", "in Level @1", "grant 2"]);
}

#[test]
fn what_is_handed_over_stays_in_place_until_its_new_owner_moves_it() {
    let world = world();
    let (mut a, mut b) = pair(world.join("a"), world.join("b"));
    let mut c = world.join("c");
    c.publish("Heated");
    let tank = a.register_in("t", 1, &at(20.0), None);
    a.hand_over(tank, &[], "c", None);
    a.move_region(1, &at(5.0), None);
    a.resign();
    c.update(tank, None, &[("Level", "1")]);
    assert_eq!(b.heard(), NOTHING);
    c.create_region(1, &at(5.0));
    c.call(Service::AssociateRegionsForUpdates(c.association(tank, &[], &[1], None)));
    b.move_region(1, &[("X", 15.0, 25.0)], None);
    assert_eq!(b.heard(), ["discover t as Tank", "in Level", "out Level"]);
    c.give(Service::UnconditionalAttributeOwnershipDivestiture, tank, &["Level"]);
    assert_eq!(b.heard(), ["in Level"]);
}

#[test]
fn mistakes_with_regions_are_refused_and_a_deleted_region_makes_room() {
    let mut limits = Limits::default();
    limits.regions = 2;
    let mut a = world_with(limits, &[]).join("a");
    a.publish("Heated");
    for (ranges, exception) in [
        (&[][..], Exception::InvalidRegion),
        (&[("X", 0.0, 1.0), ("X", 2.0, 3.0)], Exception::InvalidRegion),
        (&[("X", 1.0, 0.0)], Exception::InvalidRangeBound),
        (&[("X", f64::NAN, 0.0)], Exception::InvalidRangeBound),
        (&[("Floor", 9.0, 11.0)], Exception::InvalidRangeBound),
    ] {
        a.create_region(1, ranges);
        assert_eq!(a.refusal().0, exception);
    }
    a.call(Service::CreateRegion(v1::CreateRegion { region: 1, ranges: vec![Default::default()] }));
    assert_eq!(a.refusal().0, Exception::InvalidDimensionHandle);
    let tank = a.register_in("t", 1, &at(1.0), None);
    a.move_region(1, &[("Y", 0.0, 1.0)], None);
    assert_eq!(a.refusal().0, Exception::RegionDoesNotContainSpecifiedDimension);
    a.call(Service::SubscribeWithRegions(a.within("Lift", &[], &[1])));
    assert_eq!(a.refusal().0, Exception::InvalidRegionContext);
    a.call(Service::DeleteRegion(v1::DeleteRegion { region: 1 }));
    a.move_region(1, &at(2.0), None);
    assert_eq!(a.refusal().0, Exception::InvalidRegion);
    (2..4).for_each(|region| a.create_region(region, &at(1.0)));
    assert!(a.refusal().1.contains("--max-regions"));
    a.delete(tank, None);
    a.create_region(3, &at(1.0));
    assert_eq!(a.heard(), NOTHING);
}

#[test]
fn a_sender_far_ahead_of_the_rest_meets_a_named_limit() {
    let mut limits = Limits::default();
    limits.queued_bytes = 10_000;
    let world = world_with(limits, &[]);
    let (mut a, mut b) = pair(world.timed("a", 0.0), world.timed("b", 0.0));
    let tank = a.register_in("t", 1, &at(50.0), None);
    (1..100).for_each(|time| a.update(tank, Some(time.into()), &[("Level", "1")]));
    assert!(b.heard()[0].contains("--max-queued-bytes"));
}

#[test]
fn of_ten_thousand_objects_each_of_sixteen_subscribers_gets_only_its_own() {
    let (world, mut random) = (world(), Xoshiro256PlusPlus::seed_from_u64(1));
    let corner = |cell: usize| [(cell % 4) as f64 * 25.0, (cell / 4) as f64 * 25.0];
    let mut subscribers = Vec::from_iter((0..16).map(|cell| {
        let (mut peer, [x, y]) = (world.join(&format!("s{cell}")), corner(cell));
        peer.listen_in(1, &[("X", x, x + 25.0), ("Y", y, y + 25.0)]);
        peer
    }));
    let mut owner = world.join("owner");
    owner.publish("Heated");
    let mut tanks = Vec::new();
    // All appear, and then a tenth of them jump.
    for (round, count) in [(0, 10_000), (1, 1000)] {
        // On a grid of quarters, so that many lie exactly on a border.
        let mut coordinate = || f64::from(random.random_range(0..400)) / 4.0;
        let places = Vec::from_iter((0..count).map(|_| [coordinate(), coordinate()]));
        for (number, &[x, y]) in places.iter().enumerate() {
            let (region, point) = (number as u32 + 1, [("X", x, x), ("Y", y, y)]);
            match round {
                0 => tanks.push(owner.register_in("", region, &point, None)),
                _ => owner.move_region(region, &point, None),
            }
            owner.update(tanks[number], None, &[("Level", &number.to_string())]);
        }
        let mut total = 0;
        for (cell, subscriber) in subscribers.iter_mut().enumerate() {
            let is_inside = |place: &[f64; 2]| {
                place.iter().zip(corner(cell)).all(|(it, from)| (from..from + 25.0).contains(it))
            };
            let inside = places.iter().enumerate().filter(|(_, place)| is_inside(place));
            let expected: Vec<_> = inside.map(|(number, _)| format!("reflect {number}")).collect();
            let mut heard = subscriber.heard();
            heard.retain(|line| line.starts_with("reflect"));
            assert_eq!(heard, expected);
            total += heard.len();
        }
        assert_eq!(total, count);
    }
}

#[test]
fn dimensions_are_read_from_each_edition_and_must_agree() {
    let module = |body: &str| v1::ObjectModelModule {
        name: "decks.xml".into(),
        content: Some(Content::Xml(format!("<objectModel>{body}</objectModel>").into())),
    };
    let old = r#"<objects><objectClass name="HLAobjectRoot"><objectClass name="Crate">
        <attribute name="Mass" dimensions="Deck, X"/></objectClass></objectClass></objects>
        <dimensions><dimension name="Deck" upperBound="4"/></dimensions>"#;
    let new = "<interactions><interactionClass><name>Call</name>
        <dimensions><dimension>Deck</dimension></dimensions></interactionClass></interactions>
        <dimensions><dimension><name>Deck</name></dimension></dimensions>";
    let world = world();
    let mut a = world.open();
    a.join(v1::JoinFederationExecution { modules: vec![module(old), module(new)], ..join("a") });
    assert_eq!(a.model.find_dimension("Deck").unwrap().upper_bound, 4);
    let listed = |class| a.model.class(a.class(class)).unwrap().dimensions.join(" ");
    assert_eq!([listed("Crate"), listed("Call")], ["Deck X", "Deck"]);
    for (bound, why) in [("5", "upper bound is 5 here and 4 elsewhere"), ("many", "whole number")] {
        let body =
            format!(r#"<dimensions><dimension name="Deck" upperBound="{bound}"/></dimensions>"#);
        let call = v1::JoinFederationExecution { modules: vec![module(&body)], ..join("b") };
        let mut b = world.open();
        b.call(Service::JoinFederationExecution(call));
        let explanation = b.refusal().1;
        assert!(explanation.contains("decks.xml:1:") && explanation.contains(why), "{explanation}");
    }
}

#[test]
fn an_update_that_waits_for_its_objects_registration_can_be_retracted() {
    let world = world();
    let (mut a, mut b) = (world.timed("a", 1.0), world.timed("b", 1.0));
    b.listen_in(1, &at(0.0));
    a.publish("Heated");
    let object = a.register_in("t", 1, &at(0.0), Some(5.0));
    let (values, time) = (a.values("Heated", &[("Level", "1")]), Some(3.0));
    let update =
        v1::UpdateAttributeValues { object, values, time, retractable: true, ..Default::default() };
    let message_id = a.call(Service::UpdateAttributeValues(update));
    a.call(Service::Retract(v1::Retract { message_id }));
    a.request(TAR, 6.0);
    b.request(TAR, 6.0);
    assert_eq!(b.heard(), ["discover t as Tank @5", "in Level @5", "grant 6"]);
}
