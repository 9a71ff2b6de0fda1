//! A federate whose choices follow from its seed and from what it has heard.

use super::phases::Phases;
use crate::timeline::Timeline;
use crate::world::*;
use rand::seq::{IndexedRandom, IteratorRandom};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use std::collections::{BTreeMap, BTreeSet, VecDeque};

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// On the roster, and inside the determinism promise.
    Member,
    /// Joins whenever it likes and regulates, but sends nothing.
    Silent,
    /// Joins whenever it likes, sends and flushes.
    Unruly,
}

#[derive(Debug)]
pub struct Letter {
    pub to: &'static str,
    pub time: f64,
    pub text: String,
}

pub struct Actor {
    pub name: &'static str,
    pub timeline: Timeline,
    pub trace: Vec<String>,
    pub sent: BTreeMap<u64, Letter>,
    pub retracted: Vec<String>,
    pub received: BTreeSet<String>,
    pub has_resigned: bool,
    peer: Peer,
    phases: Phases,
    role: Role,
    addressees: Vec<&'static str>,
    random: Xoshiro256PlusPlus,
    /// Made one at a time, so that others' calls fall between them.
    plan: VecDeque<Service>,
    rounds_left: u32,
}

const LOOKAHEADS: [f64; 4] = [0.0, 0.0, 0.5, 1.0];
const DELAYS: [f64; 5] = [0.0, 0.0, 0.5, 1.0, 3.0];

impl Actor {
    pub fn new(
        peer: Peer,
        name: &'static str,
        role: Role,
        all: &[&'static str],
        seed: u64,
    ) -> Self {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        Self {
            name,
            timeline: Timeline::default(),
            trace: Vec::new(),
            sent: BTreeMap::new(),
            retracted: Vec::new(),
            received: BTreeSet::new(),
            has_resigned: false,
            peer,
            phases: Phases::new(role == Role::Member),
            role,
            addressees: all.iter().copied().filter(|&other| other != name).collect(),
            plan: [Service::JoinFederationExecution(join(name))].into(),
            rounds_left: random.random_range(1..25),
            random,
        }
    }

    pub fn act(&mut self) {
        match self.plan.pop_front().unwrap() {
            Service::JoinFederationExecution(call) => {
                self.peer.join(call);
                let lookahead = *LOOKAHEADS.choose(&mut self.random).unwrap();
                self.plan.push_back(Service::EnableTimeRegulation(v1::EnableTimeRegulation {
                    lookahead,
                }));
            }
            service => drop(self.peer.call(service)),
        }
    }

    /// Returns whether it has a call to make.
    pub fn listen(&mut self) -> bool {
        for callback in self.peer.callbacks() {
            match &callback {
                Kind::TimeRegulationEnabled(grant) => {
                    self.timeline.time = grant.time;
                    self.plan
                        .push_back(Service::EnableTimeConstrained(v1::EnableTimeConstrained {}));
                }
                Kind::TimeConstrainedEnabled(grant) => {
                    self.peer.declare_mail(self.name);
                    self.plan_round(grant);
                }
                Kind::Delivery(delivery) => self.check_delivery(delivery),
                Kind::TimeAdvanceGrant(grant) => {
                    self.timeline.check_grant(grant.time);
                    self.phases.check_grant(grant);
                    self.plan_round(grant);
                }
                Kind::Resigned(_) => self.has_resigned = true,
                Kind::RequestRetraction(_) if self.role == Role::Unruly => {}
                other => panic!("{} did not expect {other:?}", self.name),
            }
            self.trace.push(self.peer.describe(&callback));
        }
        !self.plan.is_empty()
    }

    fn check_delivery(&mut self, delivery: &v1::Delivery) {
        self.timeline.check_delivery(delivery);
        let Some(v1::delivery::Message::ReceiveInteraction(it)) = &delivery.message else {
            panic!()
        };
        let text = String::from_utf8_lossy(&it.values[0].value).into_owned();
        self.phases.check_letter(delivery.time.unwrap(), &text);
        assert!(self.received.insert(text), "delivered twice");
    }

    fn plan_round(&mut self, grant: &v1::TimeAdvanceGrant) {
        self.rounds_left -= 1;
        let Some(earliest) = grant.earliest_send_time else {
            return self.plan.push_back(Service::ResignFederationExecution(Default::default()));
        };
        if self.role != Role::Silent {
            self.plan_letters(earliest);
        }
        if self.random.random_bool(0.1) {
            let lookahead = *LOOKAHEADS.choose(&mut self.random).unwrap();
            self.plan.push_back(Service::ModifyLookahead(v1::ModifyLookahead { lookahead }));
        }
        if self.rounds_left == 0 {
            return self.plan.push_back(Service::ResignFederationExecution(Default::default()));
        }
        let kinds = [TAR, TARA, NER, NERA, SETTLE, SETTLE, FLUSH];
        let kinds = &kinds[..kinds.len() - usize::from(self.role != Role::Unruly)];
        let kind = *kinds.choose(&mut self.random).unwrap();
        let waits_for_ever =
            self.random.random_bool(if kind == NER || kind == NERA { 0.2 } else { 0.01 });
        let time = if waits_for_ever { FINAL } else { self.timeline.time + self.delay() };
        self.phases.request(kind);
        self.plan.push_back(self.timeline.request(kind, time));
    }

    fn plan_letters(&mut self, earliest: f64) {
        let retractable = self.sent.iter().filter(|(_, letter)| letter.time > earliest);
        if let Some(call) = retractable.map(|(&call, _)| call).choose(&mut self.random)
            && self.random.random_bool(0.3)
        {
            self.retracted.push(self.sent.remove(&call).unwrap().text);
            self.plan.push_back(Service::Retract(v1::Retract { message_id: call }));
        }
        for _ in 0..self.random.random_range(0..3) {
            let call = self.peer.calls + self.plan.len() as u64 + 1;
            let to = *self.addressees.choose(&mut self.random).unwrap();
            // The text depends on all that was heard, so that any reordering spreads.
            let text = format!("{}{call}.{}", self.name, self.trace.len());
            let time = earliest + self.delay();
            let letter = Letter { to, time, text: self.phases.stamp(time, &text) };
            self.plan.push_back(Service::SendInteraction(self.peer.letter(
                to,
                letter.time,
                &letter.text,
            )));
            self.sent.insert(call, letter);
        }
    }

    fn delay(&mut self) -> f64 {
        *DELAYS.choose(&mut self.random).unwrap()
    }
}
