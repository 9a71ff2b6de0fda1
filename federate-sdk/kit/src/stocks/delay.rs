//! Delays of material and of information.

use crate::continuous::{Equation, Law, Variable};
use crate::error::positive;
use crate::{Error, Model};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

const HIGHEST_ORDER: usize = 1000;

/// Material on its way, in a chain of equal stocks. [`Model::delay`] sets it moving.
///
/// The time in transit has an Erlang distribution, whose variance is `mean² / order`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Delay {
    mean: f64,
    stages: Vec<f64>,
}

impl Delay {
    /// An empty delay with this mean time in transit, and from 1 to 1,000 stages.
    pub fn new(mean: f64, order: usize) -> Self {
        Self { mean, stages: vec![0.0; order.min(HIGHEST_ORDER + 1)] }
    }

    /// Fills it as a constant inflow would have, so that it starts in equilibrium.
    #[must_use]
    pub fn in_equilibrium(mut self, inflow: f64) -> Self {
        let each = inflow / self.pace();
        self.stages.fill(each);
        self
    }

    /// The rate at which material comes out.
    pub fn outflow(&self) -> f64 {
        self.stages.last().map_or(0.0, |last| last * self.pace())
    }

    /// How much is on its way.
    pub fn contents(&self) -> f64 {
        self.stages.iter().sum()
    }

    /// Puts an amount in at once, as an event would.
    pub fn add(&mut self, amount: f64) {
        if let Some(first) = self.stages.first_mut() {
            *first += amount;
        }
    }

    /// The share of a stage that moves on in a unit of time.
    fn pace(&self) -> f64 {
        self.stages.len() as f64 / self.mean
    }

    fn check(&self, name: &str) -> Result<(), Error> {
        positive(&format!("the mean time of delay `{name}`"), self.mean)?;
        if (1..=HIGHEST_ORDER).contains(&self.stages.len()) {
            return Ok(());
        }
        Err(Error::invalid(format!("the order of delay `{name}` must be 1 to {HIGHEST_ORDER}")))
    }
}

impl<S: 'static> Model<S> {
    /// Feeds a [`Delay`] at a rate. Take what comes out with an [`inflow`](Self::inflow) of
    /// [`Delay::outflow`].
    pub fn delay(
        &mut self,
        (name, access): (&str, impl Fn(&mut S) -> &mut Delay + Send + Sync + 'static),
        inflow: impl Fn(&S) -> f64 + Send + Sync + 'static,
    ) -> &mut Self {
        let delay = access(&mut self.state).clone();
        self.check(delay.check(name));
        let shared = Arc::new((access, inflow));
        for stage in 0..delay.stages.len() {
            let (place, parts) = (shared.clone(), shared.clone());
            let variable = Variable::new((name, move |state| &mut place.0(state).stages[stage]));
            let right = Box::new(move |state: &mut S| {
                let delay = parts.0(state);
                let outflow = delay.stages[stage] * delay.pace();
                match stage.checked_sub(1) {
                    Some(before) => delay.stages[before] * delay.pace() - outflow,
                    None => parts.1(state) - outflow,
                }
            });
            self.equation(Equation { law: Law::Derivative, variable, right });
        }
        self
    }

    /// Makes a variable follow an input with a lag: `d(variable)/dt = (input - variable) / time`.
    pub fn smooth(
        &mut self,
        (name, access): (&str, impl Fn(&mut S) -> &mut f64 + Send + Sync + 'static),
        time: f64,
        input: impl Fn(&S) -> f64 + Send + Sync + 'static,
    ) -> &mut Self {
        self.check(positive(&format!("the smoothing time of `{name}`"), time));
        let access = Arc::new(access);
        let place = access.clone();
        let variable = Variable::new((name, move |state| place(state)));
        let right = Box::new(move |state: &mut S| (input(state) - *access(state)) / time);
        self.equation(Equation { law: Law::Derivative, variable, right })
    }
}
