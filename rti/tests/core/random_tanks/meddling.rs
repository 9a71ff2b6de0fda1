//! What must change no trace: refused calls, and queries.

use super::member::{Member, State};
use super::{refusals, run, run_with};
use crate::world::*;
use rand::seq::{IndexedRandom, IteratorRandom};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use std::collections::{BTreeSet, HashSet};
use v1::delivery::Message;

const SEEDS: u64 = 15;

/// Any member that has yet to resign, even one that waits for a grant.
fn anyone<'m, 'a>(members: &'m mut [Member<'a>], random: &mut impl Rng) -> &'m mut Member<'a> {
    members.iter_mut().filter(|it| it.state != State::Resigned).choose(random).unwrap()
}

/// Sends retractable letters that nobody listens to, until one is refused.
fn use_up_retractions(peer: &mut Peer) {
    let refusal = (0..1000).find_map(|_| {
        peer.send("h", 1000.0, "");
        peer.heard().pop()
    });
    assert_eq!(refusal.unwrap(), "refused LimitExceeded");
}

#[test]
fn a_refused_call_changes_no_trace() {
    let (mut services, mut exceptions) = (HashSet::new(), BTreeSet::new());
    for seed in 0..SEEDS {
        let (mut random, mut hoarder) = (Xoshiro256PlusPlus::seed_from_u64(seed), None);
        let meddled = run_with(seed, 0, |_, members| {
            let member = anyone(members, &mut random);
            // Before the start, the barrier would hold the letters.
            if hoarder.is_none() && member.timeline.time > 0.0 {
                use_up_retractions(&mut member.peer);
                hoarder = Some(member.name);
            }
            let mut calls = refusals::of(member);
            if hoarder == Some(member.name) {
                calls.extend(refusals::retractable(member));
            }
            for call in calls.choose_multiple(&mut random, 4) {
                services.insert(std::mem::discriminant(call));
                member.peer.call(call.clone());
                exceptions.insert(member.peer.refusal().0);
            }
        });
        run(seed, 0).assert_same(&meddled);
    }
    assert!(exceptions.contains(&Exception::LimitExceeded) && exceptions.len() > 20);
    assert!(services.len() > 40, "{}", services.len());
}

/// Asks about time, federations or one of these objects, and takes the one answer.
fn query(peer: &mut Peer, objects: &[u64], random: &mut impl Rng) {
    match (random.random_range(0..4), objects.choose(random)) {
        (0, _) => {
            peer.call(Service::ListFederationExecutions(Default::default()));
            assert!(matches!(peer.callbacks()[..], [Kind::FederationExecutions(_)]));
        }
        (1, _) | (_, None) => {
            peer.call(Service::QueryTime(Default::default()));
            assert!(matches!(peer.callbacks()[..], [Kind::TimeReport(_)]));
        }
        (_, Some(&object)) => {
            let names = &["Level", "Label"][..random.random_range(0..=2)];
            peer.ask(Service::QueryAttributeOwnership, object, names);
            assert!(matches!(peer.callbacks()[..], [Kind::InformAttributeOwnership(_)]));
        }
    }
}

/// A member that takes no part in time, and subscribes to all tanks.
struct Observer {
    peer: Peer,
    objects: Vec<u64>,
}

impl Observer {
    fn join(world: &World) -> Self {
        let mut peer = world.join("observer");
        peer.subscribe("Tank");
        Self { peer, objects: Vec::new() }
    }

    fn listen(&mut self) {
        for callback in self.peer.callbacks() {
            let Kind::Delivery(delivery) = callback else { panic!("observed {callback:?}") };
            match delivery.message.unwrap() {
                Message::DiscoverObjectInstance(it) => self.objects.push(it.object),
                Message::RemoveObjectInstance(it) => {
                    self.objects.retain(|&other| other != it.object)
                }
                _ => {}
            }
        }
    }
}

#[test]
fn an_observer_that_makes_queries_changes_no_trace() {
    let mut objects_seen = 0;
    for seed in 0..SEEDS {
        let (mut random, mut observer) = (Xoshiro256PlusPlus::seed_from_u64(seed), None);
        let meddled = run_with(seed, 0, |world, _| {
            let present = observer.get_or_insert_with(|| Observer::join(world));
            present.listen();
            objects_seen += present.objects.len();
            query(&mut present.peer, &present.objects, &mut random);
            if random.random_bool(0.1) {
                assert_eq!(world.status().digest, world.report().digest);
            }
            if random.random_bool(0.02) {
                present.peer.resign();
                observer = None;
            }
        });
        run(seed, 0).assert_same(&meddled);
    }
    assert!(objects_seen > 1000, "{objects_seen}");
}

#[test]
fn a_members_own_queries_change_no_trace() {
    for seed in 0..SEEDS {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let meddled = run_with(seed, 0, |_, members| {
            let member = anyone(members, &mut random);
            let owned: Vec<_> = member.owner.owned.iter().map(|it| it.object).collect();
            query(&mut member.peer, &owned, &mut random);
        });
        run(seed, 0).assert_same(&meddled);
    }
}
