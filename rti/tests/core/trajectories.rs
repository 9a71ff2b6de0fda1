//! Trajectories, and predicates that name objects.

use crate::world::*;
use v1::{Piece, delivery::Message, watch::Trigger};

/// A federate with one tank of its own name.
struct Owner {
    peer: Peer,
    name: &'static str,
    tank: u64,
    watch: u64,
}

impl Owner {
    fn new(world: &World, name: &'static str) -> Self {
        let mut peer = world.timed(name, 0.0);
        peer.publish("Tank");
        let tank = peer.register("Tank", name, None);
        Self { peer, name, tank, watch: 0 }
    }

    /// Takes the first watch that covers its tank.
    fn hear(&mut self) {
        let started = self.peer.callbacks().into_iter().find_map(|callback| match callback {
            Kind::Delivery(v1::Delivery { message: Some(Message::WatchStarted(it)), .. }) => {
                ["", self.name].contains(&&*it.object_name).then_some(it.watch)
            }
            _ => None,
        });
        self.watch = started.unwrap();
    }

    fn send(&mut self, piece: Piece, time: f64) {
        let (watch, object) = (self.watch, self.tank);
        let call = v1::SendPiece { watch, object, piece: Some(piece), time: Some(time) };
        self.peer.call(Service::SendPiece(call));
    }

    /// Sends a straight line from one time and level to another.
    fn line(&mut self, from: (f64, f64), to: (f64, f64)) {
        self.send(Piece::new(from.0, to.0, [vec![from.1, to.1 - from.1]]), from.0);
    }
}

/// Tank a rises by 1 a unit of time from 0, and b stays at 8, both until 16. The watcher has
/// `$gap` at 0, if it uses that.
fn scene(predicate: &str) -> (World, Owner, Owner, Peer) {
    let world = World::new();
    let (mut a, mut b) = (Owner::new(&world, "a"), Owner::new(&world, "b"));
    let mut watcher = world.timed("c", 0.0);
    let mut call = watcher.watch(1, Trigger::Predicate(predicate.into()), 0.0);
    call.parameters.extend(predicate.contains("$gap").then(|| ("gap".to_owned(), 0.0)));
    watcher.call(Service::Watch(call));
    [&mut a.peer, &mut b.peer, &mut watcher].into_iter().for_each(|it| it.request(NERA, 0.0));
    assert_eq!(watcher.heard(), ["grant 0"]);
    a.hear();
    b.hear();
    a.line((0.0, 0.0), (16.0, 16.0));
    b.line((0.0, 8.0), (16.0, 8.0));
    (world, a, b, watcher)
}

fn both_reach(a: &mut Owner, b: &mut Owner, time: f64) {
    a.peer.request(TARA, time);
    b.peer.request(TARA, time);
}

#[test]
fn a_crossing_is_announced_only_once_no_owner_can_prevent_it() {
    let (world, mut a, mut b, mut watcher) = scene("@a.Level >= @b.Level");
    watcher.request(NERA, 15.0);
    a.peer.request(TARA, 15.0);
    b.peer.request(TARA, 7.0);
    assert_eq!(watcher.heard(), NOTHING);
    b.peer.request(TARA, 15.0);
    assert_eq!(watcher.heard(), ["fired 1 for a @8", "grant 8"]);
    let status = world.status().federates.pop().unwrap();
    assert_eq!((status.watch_count, status.watches[0].id), (1, 1));
}

#[test]
fn a_crossing_comes_before_its_instant_settles_and_a_piece_alone_ends_no_request() {
    let (_world, mut a, mut b, mut watcher) = scene("@a.Level >= @b.Level");
    both_reach(&mut a, &mut b, 7.0);
    watcher.request(SETTLE, 7.0);
    b.line((7.0, 8.0), (16.0, 8.0));
    both_reach(&mut a, &mut b, 8.0);
    assert_eq!(watcher.heard(), ["settled 7"]);
    watcher.request(SETTLE, 8.0);
    assert_eq!(watcher.heard(), ["fired 1 for a @8", "grant 8"]);
    watcher.request(SETTLE, 8.0);
    both_reach(&mut a, &mut b, 15.0);
    assert_eq!(watcher.heard(), ["settled 8"]);
}

#[test]
fn a_later_piece_withdraws_a_pending_prediction() {
    let (_world, mut a, mut b, mut watcher) = scene("@a.Level >= @b.Level");
    watcher.request(NERA, 15.0);
    a.peer.request(TARA, 15.0);
    b.peer.request(TARA, 7.0);
    b.line((7.0, 12.0), (16.0, 12.0));
    b.peer.request(TARA, 15.0);
    assert_eq!(watcher.heard(), ["fired 1 for a @12", "grant 12"]);
}

#[test]
fn jumps_at_one_instant_are_seen_together() {
    let (_world, mut a, mut b, mut watcher) = scene("@a.Level >= @b.Level");
    a.line((4.0, 9.0), (20.0, 25.0));
    b.line((4.0, 15.0), (20.0, 15.0));
    both_reach(&mut a, &mut b, 15.0);
    watcher.request(NERA, 15.0);
    assert_eq!(watcher.heard(), ["fired 1 for a @10", "grant 10"]);
}

#[test]
fn a_flush_brings_no_prediction() {
    let (_world, mut a, mut b, mut watcher) = scene("@a.Level >= @b.Level");
    both_reach(&mut a, &mut b, 7.0);
    for _ in 0..5 {
        watcher.request(FLUSH, 15.0);
        assert!(watcher.heard().iter().all(|it| it.starts_with("grant")));
    }
    watcher.request(NERA, 15.0);
    both_reach(&mut a, &mut b, 15.0);
    assert_eq!(watcher.heard(), ["fired 1 for a @8", "grant 8"]);
}

#[test]
fn changes_and_cancellations_hold_from_their_times() {
    let (_world, mut a, mut b, mut watcher) = scene("@a.Level >= @b.Level + $gap");
    for (time, gap) in [(9.0, 2.0), (11.0, 6.0)] {
        let parameters = [("gap".to_owned(), gap)].into();
        watcher.call(Service::ChangeWatch(v1::ChangeWatch { id: 1, parameters, time: Some(time) }));
    }
    watcher.call(Service::CancelWatch(v1::CancelWatch { id: 1, time: Some(13.0) }));
    watcher.request(TAR, 15.0);
    both_reach(&mut a, &mut b, 16.0);
    assert_eq!(watcher.heard(), ["fired 1 for a @8", "fired 1 for a @10", "grant 15"]);
    assert_eq!(a.peer.heard(), NOTHING);
    watcher.resign();
    assert_eq!(a.peer.heard(), ["cancel @13", "cancel @13", "grant 16"]);
}

#[test]
fn attributes_without_a_name_stand_for_each_other_object() {
    let (_world, mut a, mut b, mut watcher) = scene("Level >= @b.Level");
    // The watch for every tank came first, so b has yet to answer the one for itself.
    b.watch += 1;
    b.line((0.0, 8.0), (16.0, 8.0));
    a.tank = a.peer.register("Tank", "second", None);
    a.line((0.0, 0.0), (16.0, 32.0));
    a.tank = a.peer.register("Tank", "doomed", None);
    a.line((0.0, 2.0), (16.0, 18.0));
    let deletion =
        v1::DeleteObjectInstance { object: a.tank, time: Some(5.0), ..Default::default() };
    a.peer.call(Service::DeleteObjectInstance(deletion));
    both_reach(&mut a, &mut b, 16.0);
    watcher.request(TAR, 15.0);
    assert_eq!(watcher.heard(), ["fired 1 for second @4", "fired 1 for a @8", "grant 15"]);
}

#[test]
fn an_owner_that_leaves_takes_its_predictions_along() {
    let (_world, mut a, mut b, mut watcher) = scene("@a.Level >= @b.Level");
    watcher.request(TAR, 15.0);
    a.peer.request(TARA, 16.0);
    b.peer.request(NERA, 0.0);
    b.peer.resign();
    let heard = watcher.heard();
    assert_eq!(heard, ["interrupted OwnerLeft @0", "interrupted ObjectDeleted @0", "grant 15"]);
}

#[test]
fn a_trajectory_goes_on_from_the_next_owner() {
    let (_world, mut a, mut b, mut watcher) = scene("@a.Level >= @b.Level");
    let divestiture = Some(v1::Divestiture { object: b.tank, ..Default::default() });
    let hand_over = v1::HandOver { divestiture, federate: "a".into(), time: Some(4.0) };
    b.peer.call(Service::HandOver(hand_over));
    watcher.request(NERA, 15.0);
    a.peer.request(TARA, 4.0);
    b.peer.request(TARA, 15.0);
    (a.tank, a.watch) = (b.tank, b.watch);
    a.line((4.0, 12.0), (16.0, 12.0));
    a.peer.request(TARA, 15.0);
    assert_eq!(watcher.heard(), ["fired 1 for a @12", "grant 12"]);
}

#[test]
fn an_object_that_is_left_without_an_owner_takes_its_predictions_along() {
    let (_world, mut a, mut b, mut watcher) = scene("@a.Level >= @b.Level");
    let divestiture = v1::Divestiture { object: b.tank, ..Default::default() };
    b.peer.call(Service::UnconditionalAttributeOwnershipDivestiture(divestiture));
    both_reach(&mut a, &mut b, 16.0);
    watcher.request(TAR, 15.0);
    assert_eq!(watcher.heard(), ["interrupted NoOwner @0", "grant 15"]);
}

#[test]
fn a_trajectory_that_runs_out_is_reported() {
    let (_world, mut a, mut b, mut watcher) = scene("@a.Level < 0 * @b.Level");
    b.send(Piece::constant(16.0, &[1.0]), 16.0);
    both_reach(&mut a, &mut b, 30.0);
    watcher.request(TAR, 20.0);
    assert_eq!(watcher.heard(), ["interrupted NotEvaluated @16.000000000000004", "grant 20"]);
}

#[test]
fn a_predicate_that_fires_without_end_is_given_up() {
    let (_world, mut a, mut b, mut watcher) = scene("sin(1e9 * @a.Level) > 0 * @b.Level");
    both_reach(&mut a, &mut b, 16.0);
    watcher.request(TAR, 15.0);
    let heard = watcher.heard();
    assert!(heard[heard.len() - 2].starts_with("interrupted NotEvaluated"));
}

#[test]
fn a_search_that_gives_up_says_so_once_and_goes_on_by_sampling() {
    let undecidable = "sin(@a.Level)^2 + cos(@a.Level)^2 > 1 + 1e-15";
    let (_world, mut a, mut b, mut watcher) =
        scene(&format!("{undecidable} || @a.Level >= @b.Level"));
    a.line((4.0, 4.0), (20.0, 20.0));
    both_reach(&mut a, &mut b, 16.0);
    watcher.request(NERA, 15.0);
    let heard = watcher.heard();
    let time = heard[0].strip_prefix("interrupted NotEvaluated @").unwrap();
    assert_eq!(heard[1..], [format!("grant {time}")]);
    watcher.request(TAR, 15.0);
    assert_eq!(watcher.heard(), ["fired 1 for a @8", "grant 15"]);
}

#[test]
fn a_search_that_takes_too_long_goes_on_by_sampling() {
    let busy = "sin(2e4 * @a.Level) * cos(2e4 * @a.Level) > 0.501";
    let (_world, mut a, mut b, mut watcher) = scene(&format!("{busy} || @a.Level >= @b.Level"));
    both_reach(&mut a, &mut b, 16.0);
    watcher.request(TAR, 15.0);
    let heard = watcher.heard();
    assert!(heard[0].starts_with("interrupted NotEvaluated"), "{heard:?}");
    assert_eq!(heard[1..], ["fired 1 for a @8", "grant 15"]);
}

#[test]
fn mistaken_watches_are_refused_with_their_cure() {
    let world = World::new();
    let (mut timed, mut untimed) = (world.timed("a", 0.0), world.join("b"));
    let predicate = |text: &str| Trigger::Predicate(text.into());
    for (trigger, cure) in [
        (trajectory(&[]), "name an attribute"),
        (trajectory(&["Levle"]), "did you mean `Level`?"),
        (trajectory(&["Level + 1"]), "this is not an attribute"),
        (predicate("@a > 1"), "expected `.` and an attribute, found `>`"),
        (predicate("@1.5 > 1"), "expected an object's name"),
        (predicate("Tnak@a.Level > 1"), "did you mean `Tank`?"),
        (predicate("@a.Temperature > 1"), "column 4: Tank has no attribute `Temperature`"),
    ] {
        timed.call(Service::Watch(timed.watch(1, trigger, 0.0)));
        let (_, explanation) = timed.refusal();
        assert!(explanation.contains(cure), "{explanation}");
    }
    let joint = timed.watch(1, predicate("Tank.Heated@`a.0`.Temperature > 1"), 0.0);
    timed.call(Service::Watch(v1::Watch { tolerance: Some(0.0), ..joint.clone() }));
    assert!(timed.refusal().1.contains("tolerance 0"));
    timed.call(Service::Watch(v1::Watch { id: 1 << 31, ..joint.clone() }));
    assert!(timed.refusal().1.contains("below 2^31"));
    untimed.call(Service::Watch(joint.clone()));
    assert_eq!(untimed.refusal().0, Exception::TimeConstrainedIsNotEnabled);
    timed.call(Service::Watch(joint));
    timed.call(Service::DisableTimeConstrained(v1::DisableTimeConstrained {}));
    assert!(timed.refusal().1.contains("must stay constrained for watch 1"));
}

#[test]
fn a_sound_piece_reaches_its_watcher_and_a_malformed_one_is_refused() {
    let world = World::new();
    let (mut owner, mut watcher) = (Owner::new(&world, "a"), world.join("b"));
    watcher.call(Service::Watch(watcher.watch(1, trajectory(&["Level"]), 0.0)));
    owner.peer.request(NERA, 0.0);
    owner.hear();
    for (piece, cure) in [
        (Piece::new(1.0, 1.0, [vec![0.0]]), "end later"),
        (Piece::new(f64::NAN, 1.0, [vec![0.0]]), "start at a time"),
        (Piece::new(2.0, 3.0, [vec![0.0]]), "send it for that time"),
        (Piece::new(1.0, 2.0, [vec![f64::NAN]]), "finite numbers"),
        (Piece::new(1.0, 2.0, [vec![0.0; 17]]), "1 to 16"),
        (Piece::constant(1.0, &[1.0, 2.0]), "one for each of Level"),
    ] {
        owner.send(piece, 1.0);
        let (_, explanation) = owner.peer.refusal();
        assert!(explanation.contains(cure), "{explanation}");
    }
    owner.line((1.0, 0.0), (2.0, 1.0));
    assert_eq!(watcher.heard(), ["piece 1 of a ~1"]);
}

#[test]
fn connections_in_a_cycle_fail_the_run_unless_a_deletion_has_opened_it() {
    for is_deleted in [false, true] {
        let world = World::new();
        let (mut a, mut b) = (Owner::new(&world, "a"), Owner::new(&world, "b"));
        for (peer, other) in [(&mut a.peer, "b"), (&mut b.peer, "a")] {
            let attributes = vec!["Level".into()];
            let request = v1::TrajectoryRequest { attributes, drives_equations: true };
            let call = peer.watch(1, Trigger::Trajectory(request), 0.0);
            peer.call(Service::Watch(v1::Watch { object_name: other.into(), ..call }));
            peer.request(NERA, 0.0);
        }
        a.hear();
        b.hear();
        a.line((0.0, 0.0), (1.0, 1.0));
        if is_deleted {
            let (object, time) = (a.tank, Some(0.0));
            let call = v1::DeleteObjectInstance { object, time, ..Default::default() };
            a.peer.call(Service::DeleteObjectInstance(call));
        }
        b.line((0.0, 0.0), (1.0, 1.0));
        let failure = world.report().failure.map(|it| it.exception);
        assert_eq!(failure, (!is_deleted).then_some(Exception::ConnectionCycle));
    }
}
