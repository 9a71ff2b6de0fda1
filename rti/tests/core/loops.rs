//! Loops that get nowhere are shown and then stopped. Runs that are only fine-grained go on.

use crate::world::*;
use tidelock_rti::Limits;
use v1::watch::Trigger;

const LIMIT: u32 = 200;

fn world(microsteps: u32, end: Option<f64>) -> World {
    let (mut limits, mut definition) = (Limits::default(), definition(&[]));
    limits.microsteps = microsteps;
    definition.parameters.extend(end.map(|end| ("end".to_owned(), format!("{end:?}"))));
    World::with(limits, definition)
}

fn failure(world: &World) -> Option<String> {
    world.report().failure.map(|failure| failure.explanation)
}

/// A watch of `b` on tanks of `a`.
struct Switch {
    watch: u64,
    tanks: Vec<u64>,
}

/// `a` tells `b` of an event, and `b` answers at once. `c` only waits, as `b` does, for `horizon`.
struct Pair {
    world: World,
    peers: [Peer; 3],
    kind: AdvanceKind,
    horizon: f64,
    /// With it, each event is a notification for the next tank.
    switch: Option<Switch>,
}

impl Pair {
    fn new(world: World, kind: AdvanceKind, horizon: f64) -> Self {
        let mut peers = ["a", "b", "c"].map(|name| world.timed(name, 0.0));
        peers[1].request(kind, horizon);
        peers[2].request(kind, horizon);
        Self { world, peers, kind, horizon, switch: None }
    }

    fn switching(world: World, kind: AdvanceKind, horizon: f64, tanks: usize) -> Self {
        let [mut a, mut b, mut c] = ["a", "b", "c"].map(|name| world.timed(name, 0.0));
        a.publish("Tank");
        let register = |number| a.register("Tank", &format!("t{number}"), Some(0.0));
        let tanks = (0..tanks).map(register).collect();
        b.call(Service::Watch(b.watch(1, Trigger::Predicate("Level < 0".into()), 0.0)));
        b.request(kind, horizon);
        c.request(kind, horizon);
        a.request(TARA, 0.0);
        let Kind::Delivery(delivery) = a.callbacks().remove(0) else { panic!() };
        let Some(v1::delivery::Message::WatchStarted(started)) = delivery.message else { panic!() };
        let switch = Some(Switch { watch: started.watch, tanks });
        Self { world, peers: [a, b, c], kind, horizon, switch }
    }

    fn tell(&mut self, time: f64) {
        let a = &mut self.peers[0];
        a.request(NERA, time);
        let Some(Switch { watch, tanks }) = &mut self.switch else {
            a.send("b", time, "event");
            return;
        };
        tanks.rotate_left(1);
        a.call(Service::Notify(v1::Notify {
            watch: *watch,
            object: tanks[0],
            instant: time,
            time: Some(time),
            ..Default::default()
        }));
    }

    /// Returns the time of the answer.
    fn exchange(&mut self, time: f64) -> f64 {
        self.tell(time);
        let [a, b, _] = &mut self.peers;
        a.request(NERA, time.next_up());
        let answered = if self.kind == NER { time.next_up() } else { time };
        b.send("a", answered, "answer");
        b.request(self.kind, self.horizon);
        if failure(&self.world).is_none() {
            assert_eq!(a.heard()[1], format!("answer @{answered}"));
        }
        answered
    }

    /// The failure, if there is one within twice the limit.
    fn run(&mut self, start: f64, step: f64) -> Option<String> {
        let mut time = start;
        (0..2 * LIMIT).find_map(|_| {
            time = self.exchange(time) + step;
            failure(&self.world)
        })
    }
}

#[test]
fn a_loop_that_never_lets_time_move_is_stopped_and_named() {
    let failure = Pair::new(world(LIMIT, None), NERA, 9.0).run(0.0, 0.0).unwrap();
    assert!(failure.starts_with("time stands still at 0: a and b went through 200"), "{failure}");
}

#[test]
fn a_loop_that_moves_time_by_one_float_a_round_is_stopped_too() {
    let world = world(100, None);
    let [mut a, mut b, mut c] = ["a", "b", "c"].map(|name| world.timed(name, 0.0));
    c.request(NER, 9.0);
    b.request(NER, 9.0);
    for round in 1..=51 {
        a.send("b", f64::from_bits(2 * round - 1), "ping");
        a.request(NER, 9.0);
        b.send("a", f64::from_bits(2 * round), "pong");
        b.request(NER, 9.0);
    }
    assert!(c.heard()[0].contains("a and b went through 100 rounds"));
}

#[test]
fn a_switch_that_lets_time_only_creep_is_stopped_where_it_began() {
    let float = f64::EPSILON;
    // The long steps are what one float of a state is worth, as for 300 K at 0.01 K/s.
    for (start, step, horizon, end) in [
        (1.0, float, 10.0, None),
        (1.0, 3.0 * float, FINAL, None),
        (1.0, 256.0 * float, 10.0, None),
        (100.0, 2.9e-12, FINAL, None),
        (1e9, 1e-6, 1e9 + 1.0, None),
        (0.0, 1e-300, 1e-9, None),
        (0.0, float, FINAL, None),
        (0.0, 16.0 * float, 10.0, None),
        (0.0, 2.9e-12, FINAL, Some(3600.0)),
    ] {
        for kind in [NERA, NER] {
            let failure = Pair::switching(world(LIMIT, end), kind, horizon, 1).run(start, step);
            let failure = failure.unwrap_or_else(|| panic!("{step} from {start}, {kind:?}"));
            let expected = format!("time stands still at {start}: a and b went through 201 rounds");
            assert!(failure.starts_with(&expected), "{failure}");
        }
    }
}

#[test]
fn short_steps_that_get_somewhere_are_no_loop() {
    for (start, step, horizon, end) in [
        (0.0, 5e-11, FINAL, None),
        (0.0, 5e-11, FINAL, Some(3600.0)),
        (0.0, 1e-12, 1e9, None),
        (0.0, 1e-15, FINAL, None),
        (0.0, 1e-17, FINAL, Some(1e-12)),
        (0.0, 1e-21, 1e-12, None),
        (1.0, 1e-12, FINAL, None),
        (1000.0, 5e-11, 1000.001, None),
        (1e9, 1e-3, FINAL, None),
        (1.7e9, 1e-5, FINAL, None),
    ] {
        for kind in [NERA, NER] {
            let mut pair = Pair::switching(world(LIMIT, end), kind, horizon, 1);
            assert_eq!(pair.run(start, step), None, "{step} from {start}");
            assert_eq!(pair.world.status().standstill, None);
        }
    }
}

#[test]
fn requests_and_answers_may_take_steps_of_any_length() {
    for (start, step, horizon, end) in [
        (3600.0, 1e-9, 7200.0, Some(7200.0)),
        (3600.0, 1e-9, FINAL, None),
        (864_000.0, 1e-7, FINAL, None),
        (0.0, 1e-15, 1.0, None),
        (0.0, 1e-12, 10.0, Some(10.0)),
        (1.0, 2.0 * f64::EPSILON, 10.0, None),
    ] {
        for kind in [NERA, NER] {
            let mut pair = Pair::new(world(LIMIT, end), kind, horizon);
            assert_eq!(pair.run(start, step), None, "{step} from {start}");
            assert_eq!(pair.world.status().standstill, None);
        }
    }
}

#[test]
fn a_megahertz_of_messages_at_a_unix_time_is_no_loop() {
    let (start, step) = (1.7e9, 1e-6);
    let world = world(LIMIT, Some(start + 1.0));
    let [mut a, mut b] = ["a", "b"].map(|name| world.timed(name, step));
    b.request(NERA, start + 1.0);
    for count in 0..2 * LIMIT {
        let time = start + f64::from(count) * step;
        a.request(TARA, time);
        a.send("b", time + step, "sample");
        if !b.heard().is_empty() {
            b.request(NERA, start + 1.0);
        }
    }
    assert_eq!(a.heard().len(), 2 * LIMIT as usize);
    assert_eq!((failure(&world), world.status().standstill), (None, None));
}

#[test]
fn a_watch_that_nobody_answers_is_no_loop() {
    let mut pair = Pair::switching(world(LIMIT, None), NERA, 9.0, 1);
    for count in 0..2 * LIMIT {
        let time = 1.0 + f64::from(count) * 3.0 * f64::EPSILON;
        pair.tell(time);
        pair.peers[0].request(TARA, time);
        pair.peers[1].request(NERA, 9.0);
    }
    let fired = pair.peers[1].heard().iter().filter(|line| line.starts_with("fired")).count();
    assert_eq!((fired, failure(&pair.world)), (2 * LIMIT as usize, None));
}

#[test]
fn a_switch_with_a_lookahead_is_no_loop() {
    let (mut pair, step) = (Pair::switching(world(LIMIT, None), NERA, 9.0, 1), 4.0 * f64::EPSILON);
    let Some(Switch { watch, tanks }) = pair.switch else { panic!() };
    let [a, b, _] = &mut pair.peers;
    a.call(Service::ModifyLookahead(v1::ModifyLookahead { lookahead: step }));
    a.request(NERA, 1.0);
    for count in 0..2 * LIMIT {
        let instant = 1.0 + f64::from(count) * step;
        let (object, time) = (tanks[0], Some(instant + step));
        a.call(Service::Notify(v1::Notify { watch, object, instant, time, ..Default::default() }));
        a.request(NERA, 9.0);
        b.send("a", instant + step, "answer");
        b.request(NERA, 9.0);
    }
    let answers = a.heard().iter().filter(|line| line.starts_with("answer")).count();
    assert_eq!((answers, failure(&pair.world)), (2 * LIMIT as usize, None));
}

#[test]
fn a_federate_that_has_run_ahead_hides_no_loop() {
    let mut pair = Pair::new(world(LIMIT, None), NERA, 9.0);
    let mut source = pair.world.timed("d", 1.0);
    source.call(Service::DisableTimeConstrained(Default::default()));
    source.request(TAR, 50.0);
    assert!(
        pair.run(1.0, f64::EPSILON).unwrap().starts_with("time stands still at 1: a and b went")
    );
}

/// Switches `firings` times, a few floats apart, for each of `tanks` in turn.
fn fire(tanks: usize, firings: u32) -> Option<String> {
    let mut pair = Pair::switching(world(20_000, None), NERA, 9.0, tanks);
    (0..firings).find_map(|count| {
        pair.exchange(1.0 + f64::from(count) * 3.0 * f64::EPSILON);
        failure(&pair.world)
    })
}

#[test]
fn a_watch_that_chatters_is_stopped_sooner_than_a_crowd_that_crosses_together() {
    let failure = fire(1, 250).unwrap();
    assert!(failure.starts_with("time stands still at 1: a and b went"), "{failure}");
    assert!(failure.contains("crept from 1 to 1.0000000000001") && failure.contains("dead band"));
    assert_eq!(fire(1200, 1200), None);
}

#[test]
fn settling_for_ever_is_stopped_whether_the_time_is_open_or_closed() {
    for kind in [TARA, TAR] {
        let world = world(LIMIT, None);
        let mut a = world.timed("a", 0.0);
        a.request(kind, 2.0);
        (0..LIMIT).for_each(|_| a.request(SETTLE, 2.0));
        assert_eq!(failure(&world), None);
        (0..2).for_each(|_| a.request(SETTLE, 2.0));
        assert!(failure(&world).unwrap().starts_with("time stands still at 2: a went through 200"));
    }
}

#[test]
fn an_iteration_that_settles_has_more_rounds_but_not_endlessly_many() {
    for (exchanges, fails) in [(2, false), (30, true)] {
        let mut pair = Pair::new(world(LIMIT, None), NERA, 9.0);
        for _ in 0..LIMIT - 1 {
            (0..exchanges).for_each(|_| _ = pair.exchange(1.0));
            pair.peers[0].request(SETTLE, 1.0);
            pair.peers[0].heard();
        }
        let named =
            failure(&pair.world).map(|it| it.starts_with("time stands still at 1: a and b"));
        assert_eq!(named, fails.then_some(true));
    }
}

#[test]
fn the_status_shows_a_loop_while_it_lasts() {
    for step in [0.0, 3.0 * f64::EPSILON] {
        let mut pair = Pair::switching(world(100_000, None), NERA, 9.0, 1);
        for round in 0..50 {
            pair.world.set_clock(f64::from(round).max(40.0));
            pair.exchange(1.0 + f64::from(round) * step);
        }
        // Each exchange is three grants, and the first of all began the instant.
        let federates = vec!["a".to_owned(), "b".to_owned()];
        let status = pair.world.status();
        assert_eq!(status.standstill, Some(v1::Standstill { time: 1.0, rounds: 149, federates }));
        assert_eq!(status.to_json()["standstill"]["rounds"], 149);
        assert_eq!(status.explanations, ["a and b are in a loop at 1, with 149 rounds so far"]);
        assert_eq!(status.federates[1].explanation, "b is in a loop at 1");
        assert_eq!(status.stalled_seconds, 9.0);

        pair.world.set_clock(55.0);
        let slow = "b waits for a, which has been computing at 1 for 6 s";
        assert_eq!(pair.world.status().explanations[1], slow);
        pair.exchange(2.0);
        let status = pair.world.status();
        assert_eq!((status.standstill, status.stalled_seconds), (None, 0.0));
    }
}
