//! A random order in which federates make their calls.

use crate::world::*;
use rand::{Rng, SeedableRng, seq::SliceRandom};
use rand_xoshiro::Xoshiro256PlusPlus;

pub struct Schedule {
    random: Xoshiro256PlusPlus,
    /// Uneven, so that some federates race far ahead and others join late.
    weights: Vec<f64>,
    /// Odd schedules are also paused and stepped at random.
    pauses: bool,
}

impl Schedule {
    pub fn new(seed: u64, number: u64, federates: usize) -> Self {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed << 8 | number);
        let weights = (0..federates).map(|_| random.random::<f64>().powi(3) + 0.01).collect();
        Self { random, weights, pauses: number % 2 == 1 }
    }

    pub fn shuffle<T>(&mut self, federates: &mut [T]) {
        federates.shuffle(&mut self.random);
    }

    /// Who acts next, or `None` if nobody can. `listen` lets a federate take in its callbacks, and
    /// says whether it then has a call to make.
    pub fn next<T>(
        &mut self,
        world: &World,
        federates: &mut [T],
        listen: impl Fn(&mut T) -> bool,
    ) -> Option<usize> {
        if self.pauses && self.random.random_bool(0.05) {
            world.control([PAUSE, STEP, RESUME][self.random.random_range(0..3)]);
        }
        loop {
            let ready = (0..federates.len()).filter(|&at| listen(&mut federates[at]));
            let urgency =
                |at: usize| (self.random.random::<f64>().powf(1.0 / self.weights[at]), at);
            if let Some((_, at)) = ready.map(urgency).max_by(|a, b| a.0.total_cmp(&b.0)) {
                return Some(at);
            }
            world.status().pause_at?;
            world.control(STEP);
        }
    }
}
