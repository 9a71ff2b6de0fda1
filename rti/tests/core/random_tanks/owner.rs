//! An owner's side of the contract: it evaluates watches, sends pieces and hands tanks over.

use super::tanks::{Condition, Tank};
use crate::world::*;
use std::collections::{BTreeMap, BTreeSet};
use v1::{delivery::Message, watch_started::Trigger};

pub struct Owned<'a> {
    pub tank: &'a Tank,
    pub object: u64,
    /// None until it moves a tank that it was handed.
    region: Option<u32>,
    holding_watches: BTreeSet<u64>,
    /// By watch, the start of the last piece sent.
    pieces: BTreeMap<u64, f64>,
}

pub struct Owner<'a> {
    pub owned: Vec<Owned<'a>>,
    unregistered: Vec<&'a Tank>,
    /// In the order of their arrival, which unlike that of their handles is the same in every run.
    watches: Vec<v1::WatchStarted>,
    last_region: u32,
}

impl<'a> Owner<'a> {
    pub fn new(tanks: impl Iterator<Item = &'a Tank>, last_region: u32) -> Self {
        Self { owned: Vec::new(), unregistered: tanks.collect(), watches: Vec::new(), last_region }
    }

    pub fn hear(&mut self, message: Message) {
        match message {
            Message::WatchStarted(started) => self.watches.push(started),
            Message::WatchChanged(changed) => {
                let at = self.place_of(changed.watch);
                self.watches[at].parameters = changed.parameters;
            }
            Message::WatchCancelled(it) => _ = self.watches.remove(self.place_of(it.watch)),
            other => panic!("an owner did not expect {other:?}"),
        }
    }

    pub fn acquire(&mut self, tank: &'a Tank, object: u64, holding_watches: Vec<u64>) {
        let holding_watches = holding_watches.into_iter().collect();
        self.owned.push(Owned { tank, object, region: None, holding_watches, pieces: [].into() });
    }

    /// Does all that is due at a time that it has been granted.
    pub fn catch_up(&mut self, peer: &mut Peer, now: f64) {
        for tank in self.unregistered.extract_if(.., |tank| tank.registered == now) {
            self.last_region += 1;
            let (region, level) = (self.last_region, tank.level(now));
            let object = peer.register_in(&tank.name, region, &[("X", level, level)], Some(now));
            let (holding_watches, pieces) = Default::default();
            self.owned.push(Owned { tank, object, region: Some(region), holding_watches, pieces });
        }
        for owned in &mut self.owned {
            for watch in covering(&self.watches, owned.tank) {
                match watch.trigger {
                    Some(Trigger::Predicate(_)) => owned.evaluate(peer, watch, now),
                    _ => owned.draw(peer, watch.watch, now),
                }
            }
        }
        for owned in self.owned.extract_if(.., |owned| owned.tank.deleted == now) {
            peer.delete(owned.object, Some(now));
        }
    }

    /// The next time at which something is due.
    pub fn next_stop(&self, now: f64) -> f64 {
        let turn = now.floor() + 1.0;
        let mut stops: Vec<_> = self.unregistered.iter().map(|tank| tank.registered).collect();
        for Owned { tank, .. } in &self.owned {
            stops.push(tank.deleted);
            for &limit in covering(&self.watches, tank).flat_map(|watch| &watch.parameters) {
                stops.extend(Condition { tank, base: None, limit }.crossings(now, turn));
            }
        }
        stops.into_iter().fold(turn, f64::min)
    }

    /// Moves a tank's region to its level, and updates it with this text.
    pub fn show(&mut self, peer: &mut Peer, at: usize, text: &str, now: f64) {
        let Owned { tank, object, region, .. } = &mut self.owned[at];
        let place = [("X", tank.level(now), tank.level(now))];
        if let Some(region) = *region {
            peer.move_region(region, &place, Some(now));
        } else {
            self.last_region += 1;
            peer.create_region(*region.insert(self.last_region), &place);
            let association = peer.association(*object, &[], &[self.last_region], Some(now));
            peer.call(Service::AssociateRegionsForUpdates(association));
        }
        peer.update(*object, Some(now), &[("Level", text)]);
    }

    pub fn hand_over(&mut self, peer: &mut Peer, at: usize, to: &str, now: f64) {
        let Owned { object, holding_watches, .. } = self.owned.remove(at);
        let holding_watches = holding_watches.into_iter().collect();
        let divestiture = Some(v1::Divestiture { object, holding_watches, ..Default::default() });
        let call = v1::HandOver { divestiture, federate: to.into(), time: Some(now) };
        peer.call(Service::HandOver(call));
    }

    fn place_of(&self, watch: u64) -> usize {
        self.watches.iter().position(|it| it.watch == watch).expect("a watch that has started")
    }
}

impl Owned<'_> {
    fn evaluate(&mut self, peer: &mut Peer, started: &v1::WatchStarted, now: f64) {
        let (watch, limit) = (started.watch, started.parameters[0]);
        let holds = Condition { tank: self.tank, base: None, limit }.holds(now);
        let has_changed = match holds {
            true => self.holding_watches.insert(watch),
            false => self.holding_watches.remove(&watch),
        };
        if has_changed && (holds || started.notify_when_false) {
            let values = peer.values("Tank", &[("Level", &self.tank.level(now).to_string())]);
            let (object, time) = (self.object, Some(now));
            let call = v1::Notify { watch, object, instant: now, holds, values, time };
            peer.call(Service::Notify(call));
        }
    }

    fn draw(&mut self, peer: &mut Peer, watch: u64, now: f64) {
        if self.pieces.insert(watch, now.floor()) != Some(now.floor()) {
            let (object, piece) = (self.object, Some(self.tank.piece(now)));
            peer.call(Service::SendPiece(v1::SendPiece { watch, object, piece, time: Some(now) }));
        }
    }
}

fn covering<'a>(
    watches: &'a [v1::WatchStarted],
    tank: &Tank,
) -> impl Iterator<Item = &'a v1::WatchStarted> {
    watches.iter().filter(|watch| watch.object_name.is_empty() || watch.object_name == tank.name)
}
