//! How long something in a flowchart takes.

use crate::error::not_negative;
use crate::{Error, Now};
use rand_distr::Distribution;

/// Gets the number of the block's random stream.
type Draw<S> = Box<dyn Fn(&S, &mut Now, usize) -> f64 + Send + Sync>;

/// The length of a delay, of an entity's patience, or of the gap between arrivals.
///
/// Each use has a random stream of its own, named after its block. An infinite time never ends. A
/// negative one is an error: when the model starts if it is known then, and otherwise when it is
/// drawn.
pub struct Timing<S> {
    rule: Rule<S>,
    stream: usize,
}

enum Rule<S> {
    Fixed(f64),
    Rate(f64),
    Drawn(Draw<S>),
}

impl<S> Timing<S> {
    fn new(rule: Rule<S>) -> Self {
        Self { rule, stream: 0 }
    }

    /// Always this long.
    pub fn fixed(time: f64) -> Self {
        Self::new(Rule::Fixed(time))
    }

    /// Exponential, with a mean of `1 / rate`. A rate of 0 means never.
    pub fn rate(rate: f64) -> Self {
        Self::new(Rule::Rate(rate))
    }

    /// Drawn from one of the [`distributions`](crate::distributions), or one in
    /// [`maths`](crate::maths).
    pub fn drawn(distribution: impl Distribution<f64> + Send + Sync + 'static) -> Self {
        Self::new(Rule::Drawn(Box::new(move |_, now, stream| {
            distribution.sample(now.generator(stream))
        })))
    }

    /// Worked out each time. Except in a source, [`Process::me`](crate::Process::me) is the entity.
    pub fn computed(time: impl Fn(&S, &mut Now) -> f64 + Send + Sync + 'static) -> Self {
        Self::new(Rule::Drawn(Box::new(move |state, now, _| time(state, now))))
    }

    pub(super) fn check(&self) -> Result<(), Error> {
        match self.rule {
            Rule::Fixed(time) if time != f64::INFINITY => not_negative("the time", time),
            Rule::Rate(rate) => not_negative("the rate", rate),
            _ => Ok(()),
        }
    }

    pub(super) fn open_stream(&mut self, name: &str, now: &mut Now) {
        self.stream = now.stream(name);
    }

    /// When it ends if it starts now.
    pub(super) fn end(&self, state: &S, now: &mut Now) -> Option<f64> {
        let time = match &self.rule {
            Rule::Fixed(time) => *time,
            Rule::Rate(0.0) => return None,
            Rule::Rate(rate) => now.exponential(self.stream) / rate,
            Rule::Drawn(draw) => draw(state, now, self.stream),
        };
        now.after(time)
    }
}
