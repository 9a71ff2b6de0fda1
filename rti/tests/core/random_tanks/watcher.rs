//! A watcher's random calls, and what the closed forms say that it must hear for them.

use super::tanks::{Condition, FULL, Tank};
use crate::world::*;
use rand::{Rng, seq::IteratorRandom};
use std::collections::BTreeMap;
use v1::watch::Trigger;

const MOST_LIVE: usize = 3;

#[derive(Clone, Copy, Debug)]
enum Question<'a> {
    /// A predicate that each owner evaluates.
    Level,
    /// A predicate across owners, which the RTI evaluates.
    LevelAbove(&'a Tank),
    Trajectory,
}

#[derive(Debug)]
struct Watch<'a> {
    question: Question<'a>,
    /// The one tank that it is for, if not for all.
    only: Option<&'a Tank>,
    notify_when_false: bool,
    /// From its start and from each change on.
    limits: Vec<(f64, f64)>,
    cancelled: f64,
    /// By tank, each instant with what the predicate turned to.
    notifications: BTreeMap<String, Vec<(f64, bool)>>,
    /// By tank, the time at which each new piece came.
    pieces: BTreeMap<String, Vec<f64>>,
}

pub struct Watcher<'a> {
    tanks: &'a [Tank],
    /// Watch number 1 comes first.
    watches: Vec<Watch<'a>>,
}

impl<'a> Watcher<'a> {
    pub fn new(tanks: &'a [Tank]) -> Self {
        Self { tanks, watches: Vec::new() }
    }

    pub fn live(&self) -> impl Iterator<Item = u32> {
        (1..).zip(&self.watches).filter(|(_, watch)| watch.cancelled == FINAL).map(|(id, _)| id)
    }

    /// Starts, changes or cancels a watch for a time.
    pub fn act(&mut self, peer: &mut Peer, random: &mut impl Rng, time: f64) {
        let Some(id) = self.live().nth(random.random_range(0..MOST_LIVE)) else {
            return self.start(peer, random, time);
        };
        let watch = &mut self.watches[id as usize - 1];
        // An owner might take two calls for one instant together, or one by one.
        if watch.limits.iter().any(|&(since, _)| since >= time) {
            return;
        }
        if matches!(watch.question, Question::Trajectory) || random.random_bool(0.3) {
            watch.cancelled = time;
            peer.call(Service::CancelWatch(v1::CancelWatch { id, time: Some(time) }));
        } else {
            let parameters = watch.draw_limit(random, time);
            peer.call(Service::ChangeWatch(v1::ChangeWatch { id, parameters, time: Some(time) }));
        }
    }

    fn start(&mut self, peer: &mut Peer, random: &mut impl Rng, time: f64) {
        // Whether a tank that is named has yet to be deleted would depend on the wall clock.
        let lasting = || self.tanks.iter().filter(|tank| tank.is_lasting());
        let base = lasting().choose(random).unwrap();
        let named = lasting().filter(|tank| tank.name != base.name).choose(random).unwrap();
        let only = random.random_bool(0.5).then_some(named);
        let mut object_name = only.map_or(String::new(), |tank| tank.name.clone());
        let above = format!("Level >= @{}.Level + $limit", base.name);
        let (question, trigger) = match random.random_range(0..5) {
            0 | 1 => (Question::Level, Trigger::Predicate("Level >= $limit".into())),
            2 if only.is_some() => {
                let text = format!("@{}.{above}", std::mem::take(&mut object_name));
                (Question::LevelAbove(base), Trigger::Predicate(text))
            }
            2 | 3 => (Question::LevelAbove(base), Trigger::Predicate(above)),
            _ => (Question::Trajectory, trajectory(&["Level"])),
        };
        let notify_when_false = random.random_bool(0.5);
        let (limits, notifications, pieces) = Default::default();
        let cancelled = FINAL;
        let mut watch =
            Watch { question, only, notify_when_false, limits, cancelled, notifications, pieces };
        let parameters = watch.draw_limit(random, time);
        self.watches.push(watch);
        let call = peer.watch(self.watches.len() as u32, trigger, time);
        peer.call(Service::Watch(v1::Watch { object_name, parameters, notify_when_false, ..call }));
    }

    pub fn hear_notification(&mut self, notification: v1::Notification, time: f64) {
        let v1::Notification { id, object_name, instant, holds, values, readings, .. } =
            notification;
        assert_eq!(time, instant, "a notification is not delivered at its instant");
        let level = self.tank(&object_name).level(instant);
        let watch = &mut self.watches[id as usize - 1];
        if let Question::LevelAbove(base) = watch.question {
            let own = readings.get("Level").or(readings.get(&format!("@{object_name}.Level")));
            assert_eq!(own, Some(&level), "a reading is not that of its instant");
            assert_eq!(readings[&format!("@{}.Level", base.name)], base.level(instant));
        } else {
            assert_eq!(values[0].value, level.to_string(), "a value is not that of its instant");
        }
        watch.notifications.entry(object_name).or_default().push((instant, holds));
    }

    pub fn hear_piece(&mut self, piece: v1::TrajectoryPiece, time: f64) {
        assert_eq!(piece.piece, Some(self.tank(&piece.object_name).piece(time)));
        let watch = &mut self.watches[piece.id as usize - 1];
        let times = watch.pieces.entry(piece.object_name).or_default();
        // A new owner sends the present piece again.
        if times.last().is_none_or(|last| last.floor() < time.floor()) {
            times.push(time);
        }
    }

    /// Checks that it has heard just what the closed forms give, up to its last time.
    pub fn check(&self, end: f64) {
        for watch in &self.watches {
            let (mut notifications, mut pieces) = (BTreeMap::new(), BTreeMap::new());
            for tank in self.tanks.iter().filter(|tank| watch.covers(tank)) {
                let from = tank.registered.max(watch.limits[0].0);
                let to = tank.deleted.min(watch.cancelled).min(end);
                if !matches!(watch.question, Question::Trajectory) {
                    notifications.insert(tank.name.clone(), watch.due(tank, from, to));
                } else if from <= to {
                    let times = (from as u32..=to as u32).map(|turn| from.max(turn.into()));
                    pieces.insert(tank.name.clone(), times.collect());
                }
            }
            notifications.retain(|_, instants| !instants.is_empty());
            assert_eq!(watch.notifications, notifications, "not the closed form's: {watch:?}");
            assert_eq!(watch.pieces, pieces, "not the closed form's: {watch:?}");
        }
    }

    fn tank(&self, name: &str) -> &'a Tank {
        Tank::named(self.tanks, name)
    }
}

impl Watch<'_> {
    /// Notes a new limit from a time on, and returns it as the watch's parameters.
    fn draw_limit(&mut self, random: &mut impl Rng, time: f64) -> BTreeMap<String, f64> {
        let lowest = if self.base().is_some() { -FULL / 2 } else { 0 };
        let limit = f64::from(random.random_range(4 * lowest..4 * (lowest + FULL))) / 4.0 + 0.125;
        self.limits.push((time, limit));
        match self.question {
            Question::Trajectory => BTreeMap::new(),
            _ => [("limit".to_owned(), limit)].into(),
        }
    }

    fn base(&self) -> Option<&Tank> {
        if let Question::LevelAbove(base) = self.question { Some(base) } else { None }
    }

    fn covers(&self, tank: &Tank) -> bool {
        self.only.is_none_or(|only| only.name == tank.name)
            && self.base().is_none_or(|base| base.name != tank.name)
    }

    /// A call for the very instant of a crossing answers it, so the old limit still counts there.
    fn due(&self, tank: &Tank, from: f64, to: f64) -> Vec<(f64, bool)> {
        let (mut due, mut held) = (Vec::new(), false);
        for (at, &(since, limit)) in self.limits.iter().enumerate() {
            let from = from.max(since);
            let to = self.limits.get(at + 1).map_or(to, |&(next, _)| to.min(next));
            let condition = Condition { tank, base: self.base(), limit };
            let start = (from <= to).then_some(from);
            for instant in start.into_iter().chain(condition.crossings(from, to)) {
                let holds = condition.holds(instant);
                if holds != held && (holds || self.notify_when_false) {
                    due.push((instant, holds));
                }
                held = holds;
            }
        }
        due
    }
}
