//! Nothing that a peer does can make the RTI spin or grow without bound.

use crate::world::*;
use tidelock_rti::Limits;

fn world_with(change: impl FnOnce(&mut Limits)) -> World {
    let mut limits = Limits::default();
    change(&mut limits);
    World::with(limits, definition(&[]))
}

/// Sends 1 kB letters until the sender is slowed or the federation fails.
fn flood(world: &World, sender: &mut Peer, to: &str) -> usize {
    let goes_on = |sender: &Peer| {
        !world.0.borrow().is_slowed(sender.session) && world.report().failure.is_none()
    };
    let sent = (0..1000).take_while(|_| {
        sender.send(to, 5.0, &"x".repeat(1000));
        goes_on(sender)
    });
    sent.count() + 1
}

#[test]
fn a_sender_is_slowed_until_a_busy_receiver_catches_up() {
    let world = world_with(|limits| limits.queued_bytes = 100_000);
    let (mut a, mut b) = (world.timed("a", 1.0), world.timed("b", 1.0));
    let sent = flood(&world, &mut a, "b");
    assert!((30..=50).contains(&sent), "{sent}");
    assert!(world.status().explanations[0].starts_with("a is slowed until b takes"));
    b.request(TAR, 5.0);
    assert!(!world.0.borrow().is_slowed(a.session), "b now waits for a");
    a.request(TAR, 5.0);
    assert_eq!(b.heard().len(), sent + 1);
}

#[test]
fn a_sender_is_slowed_until_a_stalled_reader_reads() {
    let world = world_with(|limits| limits.queued_bytes = 100_000);
    let (mut a, mut b) = (world.timed("a", 1.0), world.join("b"));
    b.subscribe("Tob");
    let sent = flood(&world, &mut a, "b");
    assert!(world.0.borrow().is_slowed(a.session));
    assert_eq!(b.heard().len(), sent);
    assert!(!world.0.borrow().is_slowed(a.session));
}

#[test]
fn where_slowing_would_deadlock_the_run_fails_by_name() {
    let world = world_with(|limits| limits.queued_bytes = 100_000);
    let (mut a, mut b) = (world.timed("a", 1.0), world.timed("b", 1.0));
    b.request(TAR, 5.0);
    flood(&world, &mut a, "b");
    let explanation = world.report().failure.unwrap().explanation;
    assert!(explanation.contains("wait for b") && explanation.contains("--max-queued-bytes"));
}

#[test]
fn two_senders_that_crowd_each_other_are_not_both_slowed() {
    let world = world_with(|limits| limits.queued_bytes = 100_000);
    let (mut a, mut b) = (world.timed("a", 1.0), world.timed("b", 1.0));
    flood(&world, &mut a, "b");
    for _ in 0..50 {
        b.send("a", 5.0, &"x".repeat(1000));
    }
    assert!(!world.0.borrow().is_slowed(a.session) || !world.0.borrow().is_slowed(b.session));
}

#[test]
fn counts_and_sizes_above_their_limits_name_the_setting() {
    let world =
        world_with(|limits| (limits.objects, limits.federates, limits.message_bytes) = (1, 1, 500));
    let (mut a, mut b) = (world.timed("a", 1.0), world.open());
    a.publish("Tank");
    a.register("Tank", "t", None);
    a.register("Tank", "u", None);
    assert!(a.refusal().1.contains("--max-objects"));
    a.send("b", 5.0, &"x".repeat(500));
    assert!(a.refusal().1.contains("--max-message-bytes"));
    b.call(Service::JoinFederationExecution(join("b")));
    assert!(b.refusal().1.contains("--max-federates"));
}

#[test]
fn a_sender_is_not_slowed_for_a_receiver_that_may_wait_for_its_next_message() {
    let world = world_with(|limits| limits.queued_bytes = 100_000);
    let (mut a, mut b) = (world.timed("a", 1.0), world.timed("b", 1.0));
    b.call(Service::SetAsynchronousDelivery(v1::SetAsynchronousDelivery { enabled: true }));
    flood(&world, &mut a, "b");
    assert!(world.report().failure.unwrap().explanation.contains("wait for b"));
}
