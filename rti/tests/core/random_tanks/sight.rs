//! Where a member listens, and which updates must and may reach it there.

use super::tanks::FULL;
use crate::world::*;
use rand::Rng;
use std::collections::BTreeSet;
use std::ops::Range;

/// The number of the region that a member listens in.
pub const WINDOW: u32 = 1;
const WIDTH: f64 = 2.0;

/// An update, sent in a region at its tank's level.
#[derive(Debug)]
pub struct Update {
    pub time: f64,
    pub level: f64,
    pub text: String,
}

pub struct Sight {
    /// The levels that it sees, each from a time on.
    windows: Vec<(f64, Range<f64>)>,
    reflected: BTreeSet<String>,
}

impl Sight {
    /// Subscribes to nothing, to everything, or if `may_be_regional` within a window.
    pub fn new(peer: &mut Peer, random: &mut impl Rng, may_be_regional: bool) -> Self {
        peer.create_region(WINDOW, &[("X", 0.0, WIDTH)]);
        let window = match random.random_range(0..if may_be_regional { 6 } else { 2 }) {
            0 => 0.0..0.0,
            1 => {
                peer.subscribe("Tank");
                0.0..f64::INFINITY
            }
            _ => {
                let declaration = peer.within("Tank", &["Level"], &[WINDOW]);
                peer.call(Service::SubscribeWithRegions(declaration));
                0.0..WIDTH
            }
        };
        Self { windows: vec![(f64::NEG_INFINITY, window)], reflected: BTreeSet::new() }
    }

    pub fn move_window(&mut self, peer: &mut Peer, random: &mut impl Rng, time: f64) {
        let lower = f64::from(random.random_range(0..FULL));
        peer.move_region(WINDOW, &[("X", lower, lower + WIDTH)], Some(time));
        if self.windows[0].1.end == WIDTH {
            self.windows.push((time, lower..lower + WIDTH));
        }
    }

    pub fn reflect(&mut self, reflection: &v1::ReflectAttributeValues) {
        let text = String::from_utf8_lossy(&reflection.values[0].value).into_owned();
        assert!(self.reflected.insert(text), "reflected twice");
    }

    /// Checks what it has reflected against all that the others sent up to its last time.
    pub fn check<'a>(&self, updates: impl Iterator<Item = &'a Update>) {
        let mut unexplained = self.reflected.clone();
        for update in updates {
            // The rounds of an instant do not show, so any window of that instant may have counted.
            let first = self.windows.partition_point(|(since, _)| *since < update.time) - 1;
            let windows = self.windows[first..].iter().take_while(|it| it.0 <= update.time);
            let mut verdicts = windows.map(|(_, window)| window.contains(&update.level));
            let has_come = unexplained.remove(&update.text);
            assert!(verdicts.any(|it| it == has_come), "{update:?} in {:?}", self.windows);
        }
        assert_eq!(unexplained, BTreeSet::new());
    }
}
