//! Settled instants: a grant that waits for every answer at its time, and leaves the time open.

use crate::world::*;

#[test]
fn an_instant_settles_after_the_last_answer_and_stays_open() {
    let world = World::new();
    let [mut a, mut b, mut c] = ["a", "b", "c"].map(|name| world.timed(name, 0.0));
    a.send("b", 5.0, "ask");
    a.request(SETTLE, 5.0);
    b.request(NERA, 9.0);
    c.request(NERA, 9.0);
    assert_eq!(b.heard(), ["ask @5", "grant 5"]);
    assert_eq!(world.status().explanations[0], "a waits for b, which is computing at 5");
    assert_eq!(world.status().federates[0].request.unwrap().kind(), SETTLE);
    b.send("c", 5.0, "pass on");
    b.request(NERA, 9.0);
    assert_eq!((a.heard(), c.heard().len()), (vec![], 2));
    c.send("a", 5.0, "answer");
    c.request(NERA, 9.0);
    assert_eq!(a.heard(), ["answer @5", "grant 5"]);

    a.request(SETTLE, 5.0);
    assert_eq!(a.heard(), ["settled 5"]);
    a.send("b", 5.0, "again");
    a.request(SETTLE, 5.0);
    assert_eq!((a.heard(), b.heard()), (vec![], vec!["again @5".into(), "grant 5".into()]));
    b.resign();
    assert_eq!(a.heard(), ["settled 5"]);
}

#[test]
fn those_who_settle_together_hear_each_other_in_the_next_phase() {
    for time in [0.0, 5.0, FINAL] {
        let world = World::new();
        let [mut a, mut b] = ["a", "b"].map(|name| world.timed(name, 0.0));
        a.request(SETTLE, time);
        assert_eq!(a.heard(), NOTHING);
        b.request(SETTLE, time);
        a.send("b", time, "next");
        a.request(SETTLE, time);
        let settled = format!("settled {time}");
        assert_eq!([a.heard(), b.heard()], [[settled.clone()], [settled]]);
        b.request(SETTLE, time);
        assert_eq!(b.heard(), [format!("next @{time}"), format!("grant {time}")]);
    }
}

#[test]
fn a_closed_time_has_settled_and_stays_closed() {
    for time in [5.0, FINAL] {
        let mut a = World::new().timed("a", 0.0);
        a.request(TAR, time);
        a.request(SETTLE, time);
        assert_eq!(a.heard(), [format!("grant {time}"), format!("settled {time}")]);
        a.send("b", time, "late");
        assert_eq!(a.refusal().0, Exception::InvalidLogicalTime);
    }
}

#[test]
fn a_partner_with_a_lookahead_need_not_move_for_an_instant_to_settle() {
    let world = World::new();
    let (mut a, mut b) = (world.timed("a", 0.0), world.timed("b", 1.0));
    a.request(SETTLE, 0.5);
    a.request(SETTLE, 1.0);
    assert_eq!(a.heard(), ["settled 0.5"]);
    b.request(SETTLE, 1.0);
    assert_eq!([a.heard(), b.heard()], [["settled 1"], ["settled 1"]]);
}

#[test]
fn a_flush_that_stops_before_a_time_does_not_count_as_a_phase_of_it() {
    let world = World::new();
    let (mut a, mut b) = (world.timed("a", 0.0), world.timed("b", 1.0));
    a.request(FLUSH, 5.0);
    a.request(SETTLE, 1.0);
    assert_eq!(a.heard(), ["grant 1"]);
    b.request(TARA, 1.0);
    assert_eq!(a.heard(), ["settled 1"]);
}

#[test]
fn an_observer_settles_behind_the_others_and_an_unconstrained_federate_at_once() {
    let world = World::new();
    let (mut a, mut b, mut c) = (world.timed("a", 0.0), world.timed("b", 0.0), world.join("c"));
    b.call(Service::DisableTimeRegulation(Default::default()));
    b.request(SETTLE, 5.0);
    c.request(SETTLE, 5.0);
    a.request(NERA, 5.0);
    assert_eq!((b.heard(), c.heard()), (vec![], vec!["settled 5".into()]));
    a.request(SETTLE, 5.0);
    assert_eq!(b.heard(), ["settled 5"]);
}

#[test]
fn a_pause_lets_its_own_instant_settle_and_no_later_one() {
    let world = World::new();
    let mut a = world.timed("a", 0.0);
    world.control(Command::RunUntil(5.0));
    a.request(SETTLE, 5.0);
    a.request(SETTLE, 5.0);
    a.request(SETTLE, 6.0);
    assert_eq!((a.heard(), world.status().paused), (vec!["settled 5".into(); 2], true));
    world.control(STEP);
    assert_eq!(a.heard(), ["settled 6"]);
}

#[test]
fn a_late_joiner_sends_after_what_has_settled() {
    let world = World::new();
    let mut a = world.timed("a", 0.0);
    a.request(SETTLE, 5.0);
    let mut b = world.timed("b", 0.0);
    b.send("a", 5.0, "hello");
    b.request(SETTLE, 5.0);
    a.request(SETTLE, 5.0);
    assert_eq!(a.heard(), ["settled 5", "hello @5", "grant 5"]);
}
