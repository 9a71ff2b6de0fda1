//! Federates that watch each other's tanks, follow their trajectories, move regions and hand tanks
//! over, mostly at zero lookahead and under random schedules: nothing in a federate's past, no
//! deadlock, one trace, and each notification at the instant that the closed form gives.
//! `tests/break-the-grant-rule` shows that these tests can fail.

mod meddling;
mod member;
mod owner;
mod refusals;
mod sight;
mod tanks;
mod watcher;

use crate::schedule::Schedule;
use crate::sharing::world_with;
use crate::world::World;
use member::{Member, State};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use std::collections::BTreeMap;
use tanks::Tank;
use tidelock_rti::Limits;

const NAMES: [&str; 5] = ["a", "b", "c", "d", "e"];

/// Who and what takes part in one federation.
struct Cast {
    seed: u64,
    roster: &'static [&'static str],
    owners: &'static [&'static str],
    tanks: Vec<Tank>,
    /// Without a regional subscriber, messages take another way through the RTI.
    is_regional: bool,
}

impl Cast {
    fn new(seed: u64) -> Self {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let owners = &NAMES[..random.random_range(2..=3)];
        let roster = &NAMES[..owners.len() + random.random_range(0..=2)];
        let mut tanks = Vec::new();
        for owner in owners {
            // Named against the order of their registration, so that the two cannot be confused.
            tanks.push(Tank::lasting(format!("{owner}2"), owner, &mut random));
            tanks.push(Tank::passing(format!("{owner}1"), owner, &mut random));
        }
        Self { seed, roster, owners, tanks, is_regional: random.random_bool(0.6) }
    }
}

/// What each member heard, grants included, and the digest.
struct Run {
    traces: BTreeMap<&'static str, Vec<String>>,
    digest: String,
}

impl Run {
    fn assert_same(&self, other: &Self) {
        for (name, trace) in &self.traces {
            let theirs = &other.traces[name];
            let same = trace.iter().zip(theirs).take_while(|(a, b)| a == b).count();
            let before = &trace[same.saturating_sub(5)..same];
            assert_eq!(trace.get(same), theirs.get(same), "{name}'s traces part after {before:?}");
        }
        assert_eq!(self.digest, other.digest);
    }
}

fn run(seed: u64, schedule: u64) -> Run {
    run_with(seed, schedule, |_, _| {})
}

/// Runs one federation to its end, and checks it against the closed forms. `meddle` is called
/// before each turn, when no member has a callback waiting.
fn run_with(seed: u64, schedule: u64, mut meddle: impl FnMut(&World, &mut [Member<'_>])) -> Run {
    // Shown only if the test fails, where the last such line names the run.
    println!("seed {seed}, schedule {schedule}");
    let cast = Cast::new(seed);
    let mut limits = Limits::default();
    // Low enough that a member can soon have too many retractable messages.
    limits.queued_bytes = 1 << 17;
    let world = world_with(limits, cast.roster);
    let mut turns = Schedule::new(seed, schedule, cast.roster.len());
    let mut names = cast.roster.to_vec();
    turns.shuffle(&mut names);
    let mut members: Vec<_> = names.iter().map(|name| Member::join(&world, &cast, name)).collect();
    while let Some(at) = turns.next(&world, &mut members, Member::listen) {
        meddle(&world, &mut members);
        members[at].act();
    }

    for member in &members {
        assert_eq!(member.state, State::Resigned, "{} is stuck", member.name);
    }
    for member in &members {
        let end = member.timeline.time;
        let others = || members.iter().filter(|other| other.name != member.name);
        member.watcher.check(end);
        member.sight.check(others().flat_map(|it| &it.updates).filter(|it| it.time <= end));
        // A request for updates also wakes a publisher that turns out to own nothing.
        for time in &member.timeline.empty_grants {
            let is_asked = others().any(|other| other.requests.contains(time));
            assert!(is_asked, "{} is woken for nothing at {time}", member.name);
        }
    }
    let traces = members.into_iter().map(|member| (member.name, member.trace)).collect();
    Run { traces, digest: world.report().digest }
}

#[test]
fn watches_trajectories_and_hand_overs_give_one_trace_and_exact_instants() {
    let mut lines = Vec::new();
    for seed in 0..60 {
        let first = run(seed, 0);
        (1..4).for_each(|schedule| first.assert_same(&run(seed, schedule)));
        lines.extend(first.traces.into_values().flatten());
    }
    let words = "fired piece start change cancel acquired reflect in out provide remove";
    for word in words.split(' ') {
        assert!(lines.iter().filter(|line| line.starts_with(word)).count() > 100, "{word}");
    }
}
