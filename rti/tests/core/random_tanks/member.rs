//! A federate whose choices follow from its seed and from what it has heard.

use super::Cast;
use super::owner::Owner;
use super::sight::{Sight, Update, WINDOW};
use super::tanks::{END, Tank};
use super::watcher::Watcher;
use crate::timeline::Timeline;
use crate::world::*;
use rand::seq::{IndexedRandom, IteratorRandom};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use v1::{delivery::Message, request_attribute_value_update::Target};

/// Each deed at zero lookahead can cause others, so they are rationed.
const DEEDS_PER_UNIT_OF_TIME: f64 = 6.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum State {
    /// It has yet to do what is due at its new time.
    Granted,
    Acting,
    Waiting,
    /// It has asked to close its last time.
    Closing,
    Closed,
    Resigned,
}

pub struct Member<'a> {
    pub name: &'static str,
    pub peer: Peer,
    pub state: State,
    pub timeline: Timeline,
    pub earliest_send: f64,
    pub trace: Vec<String>,
    pub owner: Owner<'a>,
    pub watcher: Watcher<'a>,
    pub sight: Sight,
    /// The tanks that it has discovered, and not seen removed.
    pub known: Vec<(u64, &'a Tank)>,
    pub updates: Vec<Update>,
    /// The times for which it has asked for updates.
    pub requests: Vec<f64>,
    cast: &'a Cast,
    random: Xoshiro256PlusPlus,
    end: f64,
    deeds: f64,
    /// The objects that it has been asked to update.
    owed: Vec<u64>,
}

impl<'a> Member<'a> {
    /// Owners have no lookahead and stay to the end. The others may have one, and leave early.
    pub fn join(world: &World, cast: &'a Cast, name: &'static str) -> Self {
        let seed = cast.seed << 8 | u64::from(name.as_bytes()[0]);
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let (lookahead, end) = match cast.owners.contains(&name) {
            true => (0.0, END),
            false => {
                (f64::from(random.random_range(0..3)) / 2.0, random.random_range(4..=8).into())
            }
        };
        let mut peer = world.timed(name, lookahead);
        let sight = Sight::new(&mut peer, &mut random, cast.is_regional);
        let mut owner = Owner::new(cast.tanks.iter().filter(|it| it.registrar == name), WINDOW);
        if cast.owners.contains(&name) {
            peer.publish("Heated");
            owner.catch_up(&mut peer, 0.0);
        }
        Self {
            name,
            peer,
            state: State::Acting,
            timeline: Timeline::default(),
            earliest_send: lookahead,
            trace: Vec::new(),
            owner,
            watcher: Watcher::new(&cast.tanks),
            sight,
            known: Vec::new(),
            updates: Vec::new(),
            requests: Vec::new(),
            cast,
            random,
            end,
            deeds: 0.0,
            owed: Vec::new(),
        }
    }

    /// Returns whether it has a call to make.
    pub fn listen(&mut self) -> bool {
        for callback in self.peer.callbacks() {
            let line = self.peer.describe(&callback);
            match callback {
                Kind::Delivery(delivery) => {
                    self.timeline.check_delivery(&delivery);
                    self.trace.push(format!("{line} from {}", delivery.sender));
                    self.hear(delivery.message.unwrap(), delivery.time.unwrap());
                }
                Kind::TimeAdvanceGrant(grant) => {
                    self.timeline.check_grant(grant.time);
                    self.earliest_send = grant.earliest_send_time.unwrap();
                    self.trace.push(format!("{line}, to send from {}", self.earliest_send));
                    let is_last = self.state == State::Closing;
                    self.state = if is_last { State::Closed } else { State::Granted };
                }
                Kind::Resigned(_) => self.state = State::Resigned,
                other => panic!("{} did not expect {other:?}", self.name),
            }
        }
        matches!(self.state, State::Granted | State::Acting | State::Closed)
    }

    fn hear(&mut self, message: Message, time: f64) {
        match message {
            Message::DiscoverObjectInstance(it) => {
                self.known.push((it.object, Tank::named(&self.cast.tanks, &it.name)));
            }
            Message::RemoveObjectInstance(it) => {
                let (_, tank) = self.known.remove(self.place_of(it.object));
                assert_eq!(time, tank.deleted);
            }
            Message::AttributeOwnershipAcquisitionNotification(it) => {
                let (_, tank) = self.known[self.place_of(it.object)];
                self.owner.acquire(tank, it.object, it.holding_watches);
            }
            Message::ReflectAttributeValues(it) => self.sight.reflect(&it),
            Message::AttributesInScope(_) | Message::AttributesOutOfScope(_) => {}
            Message::ProvideAttributeValueUpdate(it) => self.owed.push(it.object),
            Message::Notification(it) => self.watcher.hear_notification(it, time),
            Message::TrajectoryPiece(it) => self.watcher.hear_piece(it, time),
            other => self.owner.hear(other),
        }
    }

    fn place_of(&self, object: u64) -> usize {
        self.known.iter().position(|it| it.0 == object).expect("an object that was discovered")
    }

    /// Makes a few calls, so that others' fall between those of one grant.
    pub fn act(&mut self) {
        let now = self.timeline.time;
        let may_do_more = self.deeds < DEEDS_PER_UNIT_OF_TIME * (now + 1.0);
        match self.state {
            State::Granted => self.catch_up(now),
            State::Closed => self.peer.resign(),
            _ if now == self.end => self.wait(State::Closing, TAR, now),
            _ if may_do_more && self.random.random_bool(0.5) => self.do_something(now),
            _ if self.cast.owners.contains(&self.name) => {
                self.wait(State::Waiting, NERA, self.owner.next_stop(now));
            }
            _ => {
                let kind = *[TAR, TARA, NER, NERA, SETTLE].choose(&mut self.random).unwrap();
                let step = *[0.0, 0.5, 1.0, 3.0].choose(&mut self.random).unwrap();
                self.wait(State::Waiting, kind, self.end.min(now + step));
            }
        }
    }

    fn wait(&mut self, state: State, kind: AdvanceKind, time: f64) {
        self.state = state;
        self.peer.call(self.timeline.request(kind, time));
    }

    fn catch_up(&mut self, now: f64) {
        self.state = State::Acting;
        for object in std::mem::take(&mut self.owed) {
            self.show(self.owner.owned.iter().position(|it| it.object == object).unwrap(), now);
        }
        // Nobody is told of its own deletion.
        for owned in self.owner.owned.iter().filter(|owned| owned.tank.deleted == now) {
            self.known.retain(|&(object, _)| object != owned.object);
        }
        self.owner.catch_up(&mut self.peer, now);
    }

    fn do_something(&mut self, now: f64) {
        self.deeds += 1.0;
        let owned = (0..self.owner.owned.len()).choose(&mut self.random);
        match (self.random.random_range(0..12), owned) {
            (0..=2, Some(at)) => self.show(at, now),
            (3..=5, Some(at)) => self.hand_over(at, now),
            (0 | 6, _) => {
                self.sight.move_window(&mut self.peer, &mut self.random, self.earliest_send)
            }
            (7, _) => self.request_updates(),
            _ => {
                let time = self.time_for_a_watch(now);
                self.watcher.act(&mut self.peer, &mut self.random, time);
            }
        }
    }

    fn show(&mut self, at: usize, now: f64) {
        // The text depends on all that was heard, so that any reordering spreads.
        let text = format!("{}{}.{}", self.name, self.updates.len(), self.trace.len());
        self.owner.show(&mut self.peer, at, &text, now);
        self.updates.push(Update { time: now, level: self.owner.owned[at].tank.level(now), text });
    }

    fn hand_over(&mut self, at: usize, now: f64) {
        let (object, tank) = (self.owner.owned[at].object, self.owner.owned[at].tank);
        // A registrar discovers nothing, yet its tank may come back.
        if self.known.iter().all(|it| it.0 != object) {
            self.known.push((object, tank));
        }
        let others = self.cast.owners.iter().filter(|&&it| it != self.name);
        self.owner.hand_over(&mut self.peer, at, others.choose(&mut self.random).unwrap(), now);
    }

    fn request_updates(&mut self) {
        let target = match self.known.choose(&mut self.random) {
            Some(&(object, _)) if self.random.random_bool(0.5) => Target::Object(object),
            _ => Target::ObjectClass(self.peer.class("Tank")),
        };
        self.peer.call(request_updates(target, self.earliest_send));
        self.requests.push(self.earliest_send);
    }

    /// This very instant, or an odd quarter ahead.
    fn time_for_a_watch(&mut self, now: f64) -> f64 {
        if self.earliest_send == now && now.fract() != 0.5 && self.random.random_bool(0.6) {
            return now;
        }
        let halves = (2.0 * self.earliest_send).ceil() + f64::from(self.random.random_range(0..3));
        halves / 2.0 + 0.25
    }
}
