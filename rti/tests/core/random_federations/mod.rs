//! Random federations under random schedules: nothing in a federate's past, no deadlock, nothing
//! lost, nothing late for a settled instant, and one trace. `tests/break-the-grant-rule` shows that
//! these tests can fail.

mod actor;
mod phases;

use crate::schedule::Schedule;
use crate::world::*;
use actor::{Actor, Role};
use std::collections::BTreeMap;
use tidelock_rti::Limits;

const NAMES: [&str; 8] = ["a", "b", "c", "d", "e", "f", "g", "h"];

/// Runs one federation to its end. Returns its roster's traces and the digest of the run.
fn run(seed: u64, schedule: u64, outsider: Role) -> (BTreeMap<&'static str, Vec<String>>, String) {
    let members = 2 + seed as usize % 4;
    let everyone = &NAMES[..members + seed as usize / 4 % 3];
    let world = World::with(Limits::default(), definition(&NAMES[..members]));
    let addressees = if outsider == Role::Unruly { everyone } else { &NAMES[..members] };
    let role = |at| if at < members { Role::Member } else { outsider };
    let mut actors: Vec<_> = (0..everyone.len())
        .map(|at| Actor::new(world.open(), NAMES[at], role(at), addressees, seed * 8 + at as u64))
        .collect();

    let mut turns = Schedule::new(seed, schedule, actors.len());
    while let Some(at) = turns.next(&world, &mut actors, Actor::listen) {
        actors[at].act();
    }

    for actor in &actors {
        assert!(actor.has_resigned, "seed {seed}, schedule {schedule}: {} is stuck", actor.name);
        assert_eq!(actor.timeline.empty_grants, [0.0; 0], "seed {seed}, schedule {schedule}");
    }
    let roster = &actors[..members];
    for receiver in roster {
        let sent = roster.iter().flat_map(|sender| sender.sent.values());
        for letter in sent.filter(|it| it.to == receiver.name && it.time < receiver.timeline.time) {
            assert!(receiver.received.contains(&letter.text), "seed {seed}: {letter:?} was lost");
        }
        let mut retracted = roster.iter().flat_map(|sender| &sender.retracted);
        assert!(retracted.all(|text| !receiver.received.contains(text)), "seed {seed}");
    }
    (roster.iter().map(|it| (it.name, it.trace.clone())).collect(), world.report().digest)
}

#[test]
fn a_roster_has_one_trace_under_every_schedule() {
    let (mut lines, mut settled) = (0, 0);
    for seed in 0..300 {
        let first = run(seed, 0, Role::Silent);
        lines += first.0.values().map(Vec::len).sum::<usize>();
        settled += first.0.values().flatten().filter(|line| line.starts_with("settled")).count();
        for schedule in 1..6 {
            assert_eq!(
                first,
                run(seed, schedule, Role::Silent),
                "seed {seed}, schedule {schedule}"
            );
        }
    }
    assert!(lines > 10_000, "the federations must do something: {lines}");
    assert!(settled > 1000, "instants must settle: {settled}");
}

#[test]
fn late_joiners_that_send_and_flush_harm_nobodys_past() {
    for seed in 0..1000 {
        run(seed, 0, Role::Unruly);
    }
}
