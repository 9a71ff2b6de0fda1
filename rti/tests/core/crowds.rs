//! One call that concerns more objects than may be queued for a federate. Its callbacks come in
//! parts, as the federate reads them.

use crate::sharing::world_with;
use crate::world::*;
use tidelock_rti::Limits;
use v1::request_attribute_value_update::Target;

/// As 200,000 objects are to 25 MiB.
const TANKS: usize = 2000;
const QUEUED_BYTES: usize = 256 << 10;

fn world() -> World {
    let mut limits = Limits::default();
    limits.queued_bytes = QUEUED_BYTES;
    world_with(limits, &[])
}

/// The owner of all the tanks, with lookahead 1. `registered` is called after each.
fn owner(world: &World, mut registered: impl FnMut()) -> Peer {
    let mut owner = world.timed("a", 1.0);
    owner.publish("Tank");
    for number in 0..TANKS {
        owner.register("Tank", &format!("t{number:04}"), None);
        registered();
    }
    owner
}

fn discovery(number: usize) -> String {
    format!("discover t{number:04} as Tank")
}

fn assert_hears(peer: &mut Peer, expected: impl Iterator<Item = String>) {
    let heard = peer.heard();
    assert_eq!(peer.core.borrow().report("test").unwrap().failure.map(|it| it.explanation), None);
    assert_eq!(heard, Vec::from_iter(expected));
}

#[test]
fn a_late_subscriber_discovers_them_all_before_what_follows() {
    let world = world();
    let (mut a, mut b) = (owner(&world, || {}), world.timed("b", 1.0));
    b.subscribe("Tank");
    b.request(TAR, 1.0);
    a.update(a.next_object - 1, Some(1.0), &[("Level", "last")]);
    a.request(TAR, 1.0);
    assert_hears(
        &mut b,
        (0..TANKS).map(discovery).chain(["reflect last @1".into(), "grant 1".into()]),
    );
}

#[test]
fn a_late_subscriber_with_a_region_gets_them_all_in_scope() {
    let world = world();
    let (_a, mut b) = (owner(&world, || {}), world.timed("b", 1.0));
    b.listen_in(1, &[("X", 0.0, 1.0)]);
    b.request(TARA, 0.5);
    let news = (0..TANKS).flat_map(|number| [discovery(number), "in Level".into()]);
    assert_hears(&mut b, news.chain(["grant 0.5".into()]));
}

#[test]
fn their_owner_is_asked_to_update_them_all() {
    let world = world();
    let (mut a, mut b) = (owner(&world, || {}), world.timed("b", 1.0));
    b.call(request_updates(Target::ObjectClass(b.class("Tank")), 1.0));
    b.request(TAR, 2.0);
    a.request(NER, 2.0);
    assert_hears(&mut a, (0..TANKS).map(|_| "provide 2 @1".into()).chain(["grant 1".into()]));
}

#[test]
fn their_owners_resignation_removes_them_all_for_a_constrained_subscriber() {
    let world = world();
    let mut b = world.timed("b", 1.0);
    b.subscribe("Tank");
    owner(&world, || assert_eq!(b.heard().len(), 1)).resign();
    b.request(NER, 2.0);
    assert_hears(&mut b, (0..TANKS).map(|_| "remove @1".into()).chain(["grant 1".into()]));
}
