//! The equations in force, evaluated in place on the model's state.
//!
//! Whatever was evaluated before, the same time, values and guess give the same bits. That is what
//! lets anyone look at any instant without changing the run.

use super::newton;
use super::progress::Rates;
use super::{Equation, Law};
use std::collections::{HashMap, HashSet};
use std::sync::Arc;

/// What is wrong with the equations, and the cure.
pub(super) type Fault = String;

type List<S> = Vec<Arc<Equation<S>>>;

pub(super) struct System<S> {
    all: List<S>,
    /// One for each integrated variable. For a stock it is the first of its flows.
    pub derivatives: List<S>,
    /// The other flows, each with the index of its stock in `derivatives`.
    more_flows: Vec<(usize, Arc<Equation<S>>)>,
    pub implicits: List<S>,
    pub clocks: List<S>,
    formulas: List<S>,
}

/// The values of the variables that some equations define.
pub(super) fn read<S>(equations: &List<S>, state: &mut S) -> Vec<f64> {
    equations.iter().map(|equation| equation.variable.get(state)).collect()
}

fn write<S>(equations: &List<S>, state: &mut S, values: impl IntoIterator<Item = f64>) {
    for (equation, value) in equations.iter().zip(values) {
        equation.variable.set(state, value);
    }
}

fn evaluate<S>(equations: &List<S>, state: &mut S, results: &mut [f64]) {
    for (equation, result) in equations.iter().zip(results) {
        *result = (equation.right)(state);
    }
}

impl<S> Default for System<S> {
    fn default() -> Self {
        Self {
            all: Vec::new(),
            derivatives: Vec::new(),
            more_flows: Vec::new(),
            implicits: Vec::new(),
            clocks: Vec::new(),
            formulas: Vec::new(),
        }
    }
}

impl<S> System<S> {
    pub fn new(all: List<S>, state: &mut S) -> Self {
        let mut system = Self::default();
        let mut stocks = HashMap::new();
        for equation in all.iter().cloned() {
            match equation.law {
                Law::Derivative => system.derivatives.push(equation),
                Law::Implicit => system.implicits.push(equation),
                Law::Clock => system.clocks.push(equation),
                Law::Formula => system.formulas.push(equation),
                Law::Flow => {
                    let (place, next) = (equation.variable.place(state), system.derivatives.len());
                    match *stocks.entry(place).or_insert(next) {
                        known if known < next => system.more_flows.push((known, equation)),
                        _ => system.derivatives.push(equation),
                    }
                }
            }
        }
        Self { all, ..system }
    }

    pub fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    pub fn consists_of(&self, equations: &List<S>) -> bool {
        self.all.iter().map(Arc::as_ptr).eq(equations.iter().map(Arc::as_ptr))
    }

    pub fn check_one_equation_each(&self, state: &mut S) -> Result<(), Fault> {
        let mut places = HashSet::new();
        let lists = [&self.derivatives, &self.implicits, &self.clocks, &self.formulas];
        match lists.into_iter().flatten().find(|it| !places.insert(it.variable.place(state))) {
            Some(second) => Err(format!(
                "two equations for `{}` are in force; put them in states that exclude each other",
                second.variable.name
            )),
            None => Ok(()),
        }
    }

    /// Puts the state at a point of the path.
    pub fn load(
        &self,
        state: &mut S,
        time: f64,
        values: impl IntoIterator<Item = f64>,
        guess: &[f64],
    ) -> Result<(), Fault> {
        write(&self.derivatives, state, values);
        write(&self.implicits, state, guess.iter().copied());
        self.complete(state, time)
    }

    /// Brings the algebraic variables into line with the rest of the state.
    pub fn complete(&self, state: &mut S, time: f64) -> Result<(), Fault> {
        self.clocks.iter().for_each(|clock| clock.variable.set(state, time));
        if !self.implicits.is_empty() {
            self.solve_implicits(state)?;
        }
        self.apply_formulas(state)
    }

    pub fn check_finite(&self, state: &mut S) -> Result<(), Fault> {
        for Equation { variable, .. } in self.all.iter().map(Arc::as_ref) {
            let value = variable.get(state);
            if !value.is_finite() {
                return Err(not_finite(&format!("`{}`", variable.name), value));
            }
        }
        Ok(())
    }

    /// Sweeps until nothing changes. Without a circle, each sweep settles at least one formula.
    fn apply_formulas(&self, state: &mut S) -> Result<(), Fault> {
        let mut unsettled = None;
        for _ in 0..=self.formulas.len() {
            unsettled = None;
            for formula in &self.formulas {
                let value = (formula.right)(state);
                if formula.variable.get(state).to_bits() != value.to_bits() {
                    formula.variable.set(state, value);
                    unsettled = Some(&formula.variable.name);
                }
            }
            if unsettled.is_none() {
                break;
            }
        }
        unsettled.map_or(Ok(()), |name| {
            Err(format!("the formula for `{name}` is part of a circle; state it with `implicit`"))
        })
    }

    fn solve_implicits(&self, state: &mut S) -> Result<(), Fault> {
        let mut unknowns = read(&self.implicits, state);
        let mut circle = Ok(());
        let solved = newton::solve(&mut unknowns, |trial, residuals| {
            write(&self.implicits, state, trial.iter().copied());
            circle = self.apply_formulas(state);
            evaluate(&self.implicits, state, residuals);
        });
        write(&self.implicits, state, unknowns);
        circle?;
        solved.ok_or_else(|| {
            let names: Vec<_> = self.implicits.iter().map(|it| &*it.variable.name).collect();
            format!(
                "no value of `{}` satisfies the implicit equations; check that they have a \
                 solution, and start nearer to it",
                names.join("`, `")
            )
        })
    }

    /// The derivatives at the state as it is.
    pub fn rates(&self, state: &mut S) -> Vec<f64> {
        let mut rates = vec![0.0; self.derivatives.len()];
        self.write_rates(state, &mut rates);
        rates
    }

    fn write_rates(&self, state: &mut S, rates: &mut [f64]) {
        evaluate(&self.derivatives, state, rates);
        for (stock, flow) in &self.more_flows {
            rates[*stock] += (flow.right)(state);
        }
    }
}

fn not_finite(what: &str, value: f64) -> Fault {
    format!(
        "{what} is {value}; look for growth without bound, a division by zero, or a root or \
         logarithm of a negative number"
    )
}

/// A system with the state that it works on, for the solver.
pub(super) struct Bound<'a, S>(pub &'a System<S>, pub &'a mut S);

impl<S> Rates for Bound<'_, S> {
    fn rates(
        &mut self,
        time: f64,
        values: &[f64],
        guess: &[f64],
        rates: &mut [f64],
    ) -> Result<(), Fault> {
        self.0.load(self.1, time, values.iter().copied(), guess)?;
        self.0.write_rates(self.1, rates);
        match rates.iter().position(|rate| !rate.is_finite()) {
            Some(at) => Err(not_finite(&format!("the rate of `{}`", self.name(at)), rates[at])),
            None => Ok(()),
        }
    }

    fn unknowns(&mut self) -> Vec<f64> {
        read(&self.0.implicits, self.1)
    }

    fn name(&self, index: usize) -> &str {
        &self.0.derivatives[index].variable.name
    }
}
