//! What an action can do besides changing the state.

use crate::calendar::{Alarm, Calendar};
use crate::error::{not_negative, probability};
use crate::maths::StandardExponential;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use std::any::Any;
use std::collections::{BTreeMap, VecDeque};
use xxhash_rust::xxh3::xxh3_64_with_seed;

pub(crate) type Message = Box<dyn Any + Send>;

/// The `component` of an alarm that stands for a delayed message.
pub(crate) const POST: u32 = u32::MAX;

/// The present instant, as an action sees it.
pub struct Now {
    pub(crate) time: f64,
    pub(crate) calendar: Calendar,
    pub(crate) messages: VecDeque<Message>,
    /// By the stamp of the alarm that releases each.
    pub(crate) delayed: BTreeMap<u64, Message>,
    /// The component that is running, whose alarms [`Self::wake_at`] sets.
    pub(crate) component: u32,
    /// Set by a component whose active equations may have changed.
    pub(crate) equations_changed: bool,
    /// The running event is the one that a search located, and not one that it caused.
    pub(crate) is_located: bool,
    /// Set by a component whose located events close in on one instant.
    pub(crate) piles_up: bool,
    /// Lowered by a component that foresees its next located event.
    pub(crate) longest_first_step: f64,
    pub(crate) stopped: bool,
    pub(crate) failure: Option<String>,
    seed: u64,
    streams: BTreeMap<String, usize>,
    generators: Vec<Xoshiro256PlusPlus>,
}

impl Now {
    pub(crate) fn new(seed: u64) -> Self {
        Self {
            time: 0.0,
            calendar: Calendar::default(),
            messages: VecDeque::new(),
            delayed: BTreeMap::new(),
            component: 0,
            equations_changed: false,
            is_located: false,
            piles_up: false,
            longest_first_step: f64::INFINITY,
            stopped: false,
            failure: None,
            seed,
            streams: BTreeMap::new(),
            generators: Vec::new(),
        }
    }

    /// The model's time.
    pub fn time(&self) -> f64 {
        self.time
    }

    /// Offers a message to every statechart and handler, once the present event is over.
    pub fn send(&mut self, message: impl Any + Send) {
        self.messages.push_back(Box::new(message));
    }

    /// Sends a message after a delay.
    pub fn send_after(&mut self, delay: f64, message: impl Any + Send) {
        if let Some(time) = self.after(delay) {
            let stamp = self.calendar.count();
            self.delayed.insert(stamp, Box::new(message));
            self.calendar.set(time, Alarm { component: POST, kind: 0, stamp });
        }
    }

    /// The random stream of this name. It depends on the seed and the name alone, so drawing from
    /// one stream never disturbs another.
    pub fn random(&mut self, stream: &str) -> &mut (impl Rng + use<>) {
        let stream = self.stream(stream);
        self.generator(stream)
    }

    /// True with this probability, by a draw from a stream. Outside 0 to 1 it fails the run.
    pub fn chance(&mut self, stream: &str, probability: f64) -> bool {
        let stream = self.stream(stream);
        self.draw_chance(stream, probability)
    }

    /// Ends the run at this instant, once its events are over.
    pub fn stop(&mut self) {
        self.stopped = true;
    }

    /// Ends the run with [`crate::Error::Action`].
    pub fn fail(&mut self, explanation: impl Into<String>) {
        self.failure.get_or_insert(explanation.into());
    }

    /// The time after a delay. An impossible delay fails the run, and an infinite one never ends.
    pub(crate) fn after(&mut self, delay: f64) -> Option<f64> {
        match not_negative("the delay", delay) {
            Ok(()) => return Some(self.time + delay),
            Err(_) if delay == f64::INFINITY => {}
            Err(error) => self.fail(error.to_string()),
        }
        None
    }

    /// The number of the stream with this name, which saves looking it up for each draw.
    pub(crate) fn stream(&mut self, name: &str) -> usize {
        self.streams.get(name).copied().unwrap_or_else(|| {
            let seed = xxh3_64_with_seed(name.as_bytes(), self.seed);
            self.streams.insert(name.to_owned(), self.generators.len());
            self.generators.push(Xoshiro256PlusPlus::seed_from_u64(seed));
            self.generators.len() - 1
        })
    }

    pub(crate) fn generator(&mut self, stream: usize) -> &mut Xoshiro256PlusPlus {
        &mut self.generators[stream]
    }

    /// A draw from the exponential distribution with mean 1.
    pub(crate) fn exponential(&mut self, stream: usize) -> f64 {
        self.generator(stream).sample(StandardExponential)
    }

    pub(crate) fn draw_chance(&mut self, stream: usize, chance: f64) -> bool {
        match probability(chance) {
            Ok(()) => return self.generator(stream).random_bool(chance),
            Err(error) => self.fail(error.to_string()),
        }
        false
    }

    pub(crate) fn wake_at(&mut self, time: f64, kind: u32, stamp: u64) {
        self.calendar.set(time, Alarm { component: self.component, kind, stamp });
    }
}
