//! Federates that move their regions and objects, and hand objects over, under random schedules:
//! one trace, and just the updates that a search of all pairs gives.

use super::*;
use crate::schedule::Schedule;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use std::collections::{BTreeMap, BTreeSet};
use v1::delivery::Message;

const NAMES: [&str; 4] = ["a", "b", "c", "d"];
const END: f64 = 12.0;
const SIGHT: f64 = 4.0;

#[derive(Clone, Debug)]
enum Deed {
    /// Listens from here to `SIGHT` further on.
    Listen(f64),
    /// Moves an object here, and updates it with this text.
    Show(f64, String),
}

struct Actor {
    peer: Peer,
    name: &'static str,
    random: Xoshiro256PlusPlus,
    lookahead: f64,
    time: f64,
    earliest: Option<f64>,
    /// Its objects by name, each with its region if it has given it one.
    owned: BTreeMap<String, (u64, Option<u32>)>,
    names: BTreeMap<u64, String>,
    regions: u32,
    deeds: Vec<(f64, Deed)>,
    trace: Vec<String>,
    reflected: BTreeSet<String>,
}

impl Actor {
    fn new(world: &World, name: &'static str, seed: u64) -> Self {
        let mut random =
            Xoshiro256PlusPlus::seed_from_u64(seed * 256 + u64::from(name.as_bytes()[0]));
        let lookahead = [0.5, 1.0, 2.0][random.random_range(0..3)];
        let mut peer = world.timed(name, lookahead);
        peer.publish("Heated");
        peer.listen_in(1, &[("X", 0.0, SIGHT)]);
        let (owned, names, trace, reflected) = Default::default();
        let (deeds, earliest) = (vec![(0.0, Deed::Listen(0.0))], Some(lookahead));
        Self {
            peer,
            name,
            random,
            lookahead,
            time: 0.0,
            earliest,
            owned,
            names,
            regions: 1,
            deeds,
            trace,
            reflected,
        }
    }

    /// Returns whether it has a call to make.
    fn listen(&mut self) -> bool {
        for callback in self.peer.callbacks() {
            self.trace.push(self.peer.describe(&callback));
            match callback {
                Kind::TimeAdvanceGrant(it) => {
                    (self.time, self.earliest) = (it.time, it.earliest_send_time)
                }
                Kind::Delivery(it) => self.hear(it.message.unwrap()),
                other => panic!("{} got {other:?}", self.name),
            }
        }
        self.earliest.is_some() && self.time < END
    }

    fn hear(&mut self, message: Message) {
        match message {
            Message::DiscoverObjectInstance(it) => _ = self.names.insert(it.object, it.name),
            Message::AttributeOwnershipAcquisitionNotification(it) => {
                self.owned.insert(self.names[&it.object].clone(), (it.object, None));
            }
            Message::ReflectAttributeValues(it) => {
                assert!(self.reflected.insert(String::from_utf8_lossy(&it.values[0].value).into()));
            }
            _ => {}
        }
    }

    fn act(&mut self) {
        let Some(time) = self.earliest else { return };
        let x = f64::from(self.random.random_range(0..10));
        let chosen = self.owned.keys().nth(self.random.random_range(0..4)).cloned();
        match (self.random.random_range(0..12), chosen) {
            (0..=2, _) => {
                let kind = [TAR, NER, NERA, SETTLE][self.random.random_range(0..4)];
                self.peer.request(kind, (self.time + self.lookahead).min(END));
                self.earliest = None;
            }
            (3, _) => {
                self.peer.move_region(1, &[("X", x, x + SIGHT)], Some(time));
                self.deeds.push((time, Deed::Listen(x)));
            }
            (4 | 5, Some(name)) => {
                let mut others = NAMES.into_iter().filter(|&it| it != self.name);
                let to = others.nth(self.random.random_range(0..NAMES.len() - 1)).unwrap();
                self.peer.hand_over(self.owned.remove(&name).unwrap().0, &[], to, Some(time));
            }
            (6, Some(name)) => self.peer.delete(self.owned.remove(&name).unwrap().0, Some(time)),
            (_, Some(name)) => self.show(&name, x, time),
            (_, None) => {
                self.regions += 1;
                let name = format!("{}{}", self.name, self.regions);
                let object = self.peer.register_in(&name, self.regions, &[("X", x, x)], Some(time));
                self.names.insert(object, name.clone());
                self.owned.insert(name, (object, Some(self.regions)));
            }
        }
    }

    fn show(&mut self, name: &str, x: f64, time: f64) {
        let (object, region) = self.owned.get_mut(name).unwrap();
        if let Some(region) = *region {
            self.peer.move_region(region, &[("X", x, x)], Some(time));
        } else {
            self.regions += 1;
            self.peer.create_region(*region.insert(self.regions), &[("X", x, x)]);
            let association = self.peer.association(*object, &[], &[self.regions], Some(time));
            self.peer.call(Service::AssociateRegionsForUpdates(association));
        }
        let text = format!("{} {}", self.name, self.deeds.len());
        self.peer.update(*object, Some(time), &[("Level", &text)]);
        self.deeds.push((time, Deed::Show(x, text)));
    }
}

/// What each federate should get by the end, found by trying each update on each subscriber.
fn brute_force(actors: &[Actor]) -> BTreeMap<&'static str, BTreeSet<String>> {
    let deeds =
        actors.iter().flat_map(|it| it.deeds.iter().map(|(time, deed)| (*time, it.name, deed)));
    let mut deeds: Vec<_> = deeds.filter(|it| it.0 <= END).collect();
    deeds.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(b.1)));
    let mut listening = BTreeMap::new();
    let mut expected = BTreeMap::from(NAMES.map(|name| (name, BTreeSet::new())));
    for (_, doer, deed) in deeds {
        match deed {
            Deed::Listen(from) => _ = listening.insert(doer, *from..from + SIGHT),
            Deed::Show(x, text) => {
                for (name, _) in listening.iter().filter(|it| *it.0 != doer && it.1.contains(x)) {
                    expected.get_mut(name).unwrap().insert(text.clone());
                }
            }
        }
    }
    expected
}

fn run(seed: u64, schedule: u64) -> (BTreeMap<&'static str, Vec<String>>, String) {
    let (world, mut names) = (world_with(Limits::default(), &NAMES), NAMES);
    let mut turns = Schedule::new(seed, schedule, NAMES.len());
    turns.shuffle(&mut names);
    let mut actors = names.map(|name| Actor::new(&world, name, seed));
    while let Some(at) = turns.next(&world, &mut actors, Actor::listen) {
        actors[at].act();
    }
    let expected = brute_force(&actors);
    for actor in &actors {
        assert_eq!(actor.time, END, "seed {seed}: {} is stuck", actor.name);
        assert_eq!(actor.reflected, expected[actor.name], "seed {seed}, schedule {schedule}");
    }
    (actors.into_iter().map(|it| (it.name, it.trace)).collect(), world.report().digest)
}

#[test]
fn moving_regions_and_hand_overs_give_one_trace_and_the_right_updates() {
    let mut lines = Vec::new();
    for seed in 0..20 {
        let first = run(seed, 0);
        for schedule in 1..4 {
            assert_eq!(first, run(seed, schedule), "seed {seed}, schedule {schedule}");
        }
        lines.extend(first.0.into_values().flatten());
    }
    for word in ["acquired", "reflect", "in ", "out ", "remove"] {
        assert!(lines.iter().filter(|line| line.starts_with(word)).count() > 100, "{word}");
    }
}
