//! Tanks whose levels are known in closed form, whoever owns them.
//!
//! Each kind of instant has its own fractions, so that no outcome hangs on the order of two causes
//! that a federate cannot see. Levels turn at whole times, tanks come and go at halves, watches are
//! changed ahead of time for odd quarters, and limits are crossed at odd eighths and sixteenths.

use rand::Rng;
use tidelock_proto::v1::Piece;

pub const END: f64 = 8.0;
pub const FULL: i32 = 4;

#[derive(Debug)]
pub struct Tank {
    pub name: String,
    pub registrar: &'static str,
    pub registered: f64,
    pub deleted: f64,
    /// At each whole time. In between it moves in a straight line.
    levels: Vec<f64>,
}

impl Tank {
    pub fn lasting(name: String, registrar: &'static str, random: &mut impl Rng) -> Self {
        let mut level = random.random_range(0..=FULL);
        let mut levels = Vec::new();
        for _ in 0..END as usize + 2 {
            levels.push(level.into());
            level = (level + random.random_range(-1..=1)).clamp(0, FULL);
        }
        Self { name, registrar, registered: 0.0, deleted: f64::INFINITY, levels }
    }

    pub fn passing(name: String, registrar: &'static str, random: &mut impl Rng) -> Self {
        let registered = f64::from(random.random_range(0..4)) + 0.5;
        let deleted = registered + f64::from(random.random_range(1..5));
        Self { registered, deleted, ..Self::lasting(name, registrar, random) }
    }

    pub fn named<'a>(tanks: &'a [Self], name: &str) -> &'a Self {
        tanks.iter().find(|tank| tank.name == name).unwrap()
    }

    pub fn is_lasting(&self) -> bool {
        self.deleted > END
    }

    pub fn level(&self, time: f64) -> f64 {
        self.levels[time as usize] + self.slope(time) * time.fract()
    }

    /// It reaches past the next turn, so it predicts crossings that the next piece must withdraw.
    pub fn piece(&self, time: f64) -> Piece {
        let start = time.floor();
        Piece::new(start, start + 2.0, [vec![self.level(start), 2.0 * self.slope(time)]])
    }

    fn slope(&self, time: f64) -> f64 {
        self.levels[time as usize + 1] - self.levels[time as usize]
    }
}

/// That a tank's level is at least a limit, counted from another tank's level or else from 0.
pub struct Condition<'a> {
    pub tank: &'a Tank,
    pub base: Option<&'a Tank>,
    pub limit: f64,
}

impl Condition<'_> {
    pub fn holds(&self, time: f64) -> bool {
        self.margin(time) >= 0.0
    }

    /// The instants in `(from, to]` at which it changes.
    pub fn crossings(&self, from: f64, to: f64) -> impl Iterator<Item = f64> {
        let crossings = (from as u32..to.ceil() as u32).filter_map(|it| self.crossing(it.into()));
        crossings.filter(move |&instant| from < instant && instant <= to)
    }

    fn margin(&self, time: f64) -> f64 {
        self.tank.level(time) - (self.base.map_or(0.0, |base| base.level(time)) + self.limit)
    }

    fn crossing(&self, turn: f64) -> Option<f64> {
        let (before, after) = (self.margin(turn), self.margin(turn + 1.0));
        if before * after > 0.0 {
            return None;
        }
        // Levels are rounded, so the first double with the new truth is a few from the root.
        let mut instant = turn + before / (before - after);
        while self.holds(instant) == self.holds(turn) {
            instant = instant.next_up();
        }
        while self.holds(instant.next_down()) != self.holds(turn) {
            instant = instant.next_down();
        }
        Some(instant)
    }
}
