//! A transition as it was written.

use crate::error::{not_negative, probability};
use crate::{Condition, Error, Lookup, Now};
use std::any::{Any, TypeId};
use std::sync::Arc;

type Delay<S> = Box<dyn Fn(&S, &mut Now) -> f64 + Send + Sync>;
type Reading<S> = Box<dyn Fn(&S, &Now) -> f64 + Send + Sync>;
type Share<S> = Box<dyn Fn(&S) -> f64 + Send + Sync>;
type Filter<S> = Box<dyn Fn(&S, &dyn Any) -> bool + Send + Sync>;
type Guard<S> = Box<dyn Fn(&S) -> bool + Send + Sync>;
type Effect<S> = Box<dyn Fn(&mut S, &dyn Any, &mut Now) + Send + Sync>;

pub(super) enum Cause<S> {
    Timeout(Delay<S>),
    Rate(f64),
    VaryingRate(Arc<dyn Fn(&S) -> f64 + Send + Sync>),
    RateByAge(Lookup, Reading<S>),
    Message(TypeId, Filter<S>),
    Condition(Box<dyn Fn(&S) -> Condition + Send + Sync>),
}

pub(super) struct Arrow<S> {
    pub from: String,
    pub to: Option<String>,
    pub cause: Cause<S>,
    /// An instance that is still in the source state afterwards waits again.
    pub recurs: bool,
    pub guards: Vec<Guard<S>>,
    pub probabilities: Vec<f64>,
    pub varying_probabilities: Vec<Reading<S>>,
    pub shared_probabilities: Vec<Share<S>>,
    pub effects: Vec<Effect<S>>,
}

impl<S> Arrow<S> {
    pub fn new(from: String, to: Option<String>, cause: Cause<S>) -> Self {
        Self {
            from,
            to,
            cause,
            recurs: false,
            guards: Vec::new(),
            probabilities: Vec::new(),
            varying_probabilities: Vec::new(),
            shared_probabilities: Vec::new(),
            effects: Vec::new(),
        }
    }

    pub fn check(&self) -> Result<(), Error> {
        self.probabilities.iter().try_for_each(|&value| probability(value))?;
        let is_sure = self.probabilities.is_empty()
            && self.varying_probabilities.is_empty()
            && self.shared_probabilities.is_empty();
        match &self.cause {
            Cause::Rate(rate) => not_negative("the rate", *rate),
            Cause::RateByAge(rates, _) => {
                rates.values().try_for_each(|rate| not_negative("a rate in the table", rate))
            }
            Cause::Condition(_) if !is_sure => Err(Error::invalid(
                "a condition has a probability, and would be tried until it passed; draw in the \
                 action instead, with `Now::chance`"
                    .to_owned(),
            )),
            _ => Ok(()),
        }
    }

    /// With the fixed probabilities taken in, or 0 for another kind of trigger.
    pub fn constant_rate(&self) -> f64 {
        let Cause::Rate(rate) = self.cause else { return 0.0 };
        self.probabilities.iter().fold(rate, |rate, share| rate * share)
    }

    /// Draws against each probability that [`Self::constant_rate`] has not taken in.
    pub fn is_lucky(&self, state: &S, stream: usize, now: &mut Now) -> bool {
        let fixed =
            if matches!(self.cause, Cause::Rate(_)) { &[][..] } else { &self.probabilities };
        fixed.iter().all(|&chance| now.draw_chance(stream, chance))
            && self.varying_probabilities.iter().all(|it| now.draw_chance(stream, it(state, now)))
    }

    /// The product of the shared probabilities. One that is out of range fails the run.
    pub fn share(&self, state: &S, now: &mut Now) -> f64 {
        let checked = |share: &Share<S>| probability(share(state)).map(|()| share(state));
        self.shared_probabilities.iter().map(checked).product::<Result<_, _>>().unwrap_or_else(
            |error| {
                now.fail(error.to_string());
                0.0
            },
        )
    }

    pub fn is_allowed(&self, state: &S) -> bool {
        self.guards.iter().all(|guard| guard(state))
    }

    pub fn takes(&self, message: &dyn Any, state: &S) -> bool {
        matches!(&self.cause, Cause::Message(_, fits) if fits(state, message))
            && self.is_allowed(state)
    }

    pub fn condition(&self, state: &S) -> Option<Condition> {
        let Cause::Condition(condition) = &self.cause else { return None };
        Some(if self.is_allowed(state) { condition(state) } else { false.into() })
    }
}
