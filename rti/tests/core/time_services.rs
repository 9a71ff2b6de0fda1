//! Lookahead, flush, retraction, asynchronous delivery and queries.

use crate::world::*;

fn time_report(peer: &mut Peer) -> v1::TimeReport {
    peer.call(Service::QueryTime(v1::QueryTime {}));
    let Kind::TimeReport(report) = peer.callbacks().remove(0) else { panic!() };
    report
}

fn query(peer: &mut Peer) -> (Option<f64>, Option<f64>) {
    let report = time_report(peer);
    (report.greatest_available_logical_time, report.least_incoming_timestamp)
}

fn retract(peer: &mut Peer, call: u64) {
    peer.call(Service::Retract(v1::Retract { message_id: call }));
}

#[test]
fn a_send_just_too_early_shows_both_numbers_in_full() {
    let mut a = World::new().timed("a", 0.2);
    a.request(TAR, 0.1);
    a.heard();
    a.send("b", 0.3, "x");
    assert_eq!(
        a.refusal().1,
        "a cannot send Tob at 0.3: it is at 0.1 with lookahead 0.2, so the earliest time is \
         0.30000000000000004"
    );
}

#[test]
fn bad_times_and_lookaheads_are_refused_and_change_nothing() {
    let mut a = World::new().timed("a", 1.0);
    a.request(TAR, f64::NAN);
    assert_eq!(a.refusal().0, Exception::InvalidLogicalTime);
    a.send("b", f64::NAN, "x");
    assert_eq!(a.refusal().0, Exception::InvalidLogicalTime);
    a.request(TAR, -1.0);
    assert_eq!(a.refusal().0, Exception::LogicalTimeAlreadyPassed);
    for lookahead in [-1.0, f64::NAN, FINAL] {
        a.call(Service::ModifyLookahead(v1::ModifyLookahead { lookahead }));
        assert_eq!(a.refusal().0, Exception::InvalidLookahead);
    }
    a.request(TARA, -0.0);
    assert_eq!(a.heard(), ["grant 0"]);
}

#[test]
fn sends_count_from_a_pending_request_and_a_second_request_is_refused() {
    let world = World::new();
    let (mut a, _b) = (world.timed("a", 1.0), world.timed("b", 1.0));
    a.request(NER, 10.0);
    a.send("b", 10.5, "x");
    assert!(a.refusal().1.ends_with("the earliest time 11"));
    a.request(TAR, 12.0);
    assert_eq!(a.refusal().0, Exception::InTimeAdvancingState);
}

#[test]
fn a_larger_lookahead_holds_at_once_and_a_smaller_one_as_time_passes() {
    let world = World::new();
    let (mut a, mut b) = (world.timed("a", 1.0), world.timed("b", 100.0));
    b.request(TAR, 9.0);
    a.call(Service::ModifyLookahead(v1::ModifyLookahead { lookahead: 10.0 }));
    assert_eq!(b.heard(), ["grant 9"]);
    a.call(Service::ModifyLookahead(v1::ModifyLookahead { lookahead: 0.0 }));
    for (time, earliest) in [(4.0, 10.0), (10.0, 10.0), (12.0, 12.0)] {
        a.request(TARA, time);
        let Kind::TimeAdvanceGrant(grant) = a.callbacks().remove(0) else { panic!() };
        assert_eq!(grant.earliest_send_time, Some(earliest));
    }
}

/// Lowers a lookahead at time 0 and advances. Returns the lookahead that is then reported, once a
/// send that relies on it has been accepted.
fn lookahead_after(before: f64, after: f64, time: f64) -> f64 {
    let mut a = World::new().timed("a", before);
    a.call(Service::ModifyLookahead(v1::ModifyLookahead { lookahead: after }));
    a.request(TAR, time);
    assert_eq!(a.heard(), [format!("grant {time}")]);
    let lookahead = time_report(&mut a).lookahead.unwrap();
    a.send("b", time + lookahead, "x");
    assert_eq!(a.heard(), NOTHING, "from {before} to {after}, at {time}");
    lookahead
}

#[test]
fn a_query_reports_the_lookahead_that_is_in_effect() {
    for (time, lookahead) in [(0.0, 10.0), (2.0, 8.0), (8.0, 2.0), (9.0, 2.0)] {
        assert_eq!(lookahead_after(10.0, 2.0, time), lookahead);
    }
    // In doubles, 0.2 + (0.9 - 0.2) is less than 0.9.
    for time in (1..9).map(|tenths| f64::from(tenths) / 10.0) {
        assert!((lookahead_after(0.9, 0.01, time) - (0.9 - time)).abs() < 1e-15);
    }
}

#[test]
fn a_lookahead_too_small_for_the_time_acts_as_zero() {
    let world = World::new();
    let (mut a, mut b) = (world.timed("a", 1e-9), world.timed("b", 1e-9));
    a.request(NERA, 1e12);
    b.request(NERA, 1e12);
    assert_eq!([a.heard(), b.heard()], [["grant 1000000000000"]; 2]);
}

#[test]
fn a_flush_delivers_everything_and_grants_what_is_safe() {
    let world = World::new();
    let (mut a, mut b) = (world.timed("a", 2.0), world.timed("b", 9.0));
    let seven = a.send("b", 7.0, "seven");
    a.send("b", 5.0, "five");
    b.request(FLUSH, 100.0);
    assert_eq!(b.heard(), ["five @5", "seven @7", "grant 2"]);
    retract(&mut a, seven);
    assert_eq!(b.heard(), [format!("retract a {seven}")]);
    a.send("b", 2.0, "two");
    a.resign();
    b.request(NERA, 100.0);
    assert_eq!(b.heard(), ["two @2", "grant 2"]);
}

#[test]
fn a_retracted_message_neither_arrives_nor_stops_its_receiver() {
    let world = World::new();
    let (mut a, mut b) = (world.timed("a", 1.0), world.timed("b", 1.0));
    b.request(NER, 20.0);
    let [kept, taken] =
        [1.0, 5.0].map(|time| a.send(if time == 1.0 { "c" } else { "b" }, time, "x"));
    retract(&mut a, taken);
    for call in [taken, kept] {
        retract(&mut a, call);
        assert_eq!(a.refusal().0, Exception::MessageCanNoLongerBeRetracted);
    }
    a.request(TAR, 20.0);
    assert_eq!(b.heard(), ["grant 20"]);
}

#[test]
fn receive_order_messages_wait_for_a_request_unless_delivery_is_asynchronous() {
    let world = World::new();
    let (mut a, mut b) = (world.join("a"), world.timed("b", 1.0));
    a.declare_mail("a");
    a.send("b", 7.0, "first");
    assert_eq!(b.heard(), NOTHING);
    b.request(TAR, 1.0);
    assert_eq!(b.heard(), ["first ~7", "grant 1"]);
    a.send("b", 0.0, "second");
    b.call(Service::SetAsynchronousDelivery(v1::SetAsynchronousDelivery { enabled: true }));
    a.send("b", 0.0, "third");
    assert_eq!(b.heard(), ["second ~0", "third ~0"]);
}

#[test]
fn galt_counts_replies_to_what_the_asker_may_still_send() {
    let world = World::new();
    let (mut a, mut b) = (world.timed("a", 1.0), world.timed("b", 2.0));
    b.request(NER, 100.0);
    assert_eq!(query(&mut a), (Some(3.0), Some(3.0)), "a can wake b at 1");
    a.send("b", 9.0, "x");
    assert_eq!(query(&mut b), (Some(1.0), Some(1.0)));
    a.resign();
    assert_eq!(b.heard(), ["x @9", "grant 9"]);
    assert_eq!(query(&mut b), (None, None));
}

#[test]
fn lits_counts_queued_messages() {
    let world = World::new();
    let (mut a, mut b) = (world.timed("a", 1.0), world.timed("b", 1.0));
    a.send("b", 4.0, "x");
    a.request(TAR, 10.0);
    assert_eq!(query(&mut b), (Some(11.0), Some(4.0)));
}

#[test]
fn a_federate_ahead_of_the_others_waits_to_become_constrained() {
    let world = World::new();
    let (mut a, mut b) = (world.timed("a", 1.0), world.join("b"));
    b.request(TAR, 5.0);
    b.call(Service::EnableTimeConstrained(v1::EnableTimeConstrained {}));
    assert_eq!(b.heard(), ["grant 5"]);
    a.request(TAR, 5.0);
    assert_eq!(b.heard(), ["constrained 5"]);
}

#[test]
fn leaving_time_management_releases_messages_and_waiters() {
    let world = World::new();
    let (mut a, mut b) = (world.timed("a", 1.0), world.timed("b", 1.0));
    a.send("b", 50.0, "x");
    b.call(Service::DisableTimeConstrained(v1::DisableTimeConstrained {}));
    assert_eq!(b.heard(), ["x ~50"]);
    a.request(TAR, 10.0);
    assert_eq!(a.heard(), NOTHING);
    b.call(Service::DisableTimeRegulation(v1::DisableTimeRegulation {}));
    assert_eq!(a.heard(), ["grant 10"]);
}
