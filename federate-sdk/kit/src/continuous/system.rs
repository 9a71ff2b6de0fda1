//! The equations in force, evaluated in place on the model's state.
//!
//! Whatever was evaluated before, the same time, values and guess give the same bits. That is what
//! lets anyone look at any instant without changing the run.

use super::newton;
use super::{Equation, Law};
use std::collections::{HashMap, HashSet};
use std::sync::Arc;

/// What is wrong with the equations, and the cure.
pub(crate) type Fault = String;

type List<S> = Vec<Arc<Equation<S>>>;

/// What the equations in force ask of the engine between events.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Shape {
    Empty,
    /// Only formulas and implicit equations, so nothing changes.
    Algebraic,
    /// A variable follows the time, but none is integrated.
    Clocked,
    Differential,
}

pub(crate) struct System<S> {
    all: List<S>,
    /// One for each integrated variable. For a stock it is the first of its flows.
    derivatives: List<S>,
    /// The other flows, each with the index of its stock in `derivatives`.
    more_flows: Vec<(usize, Arc<Equation<S>>)>,
    implicits: List<S>,
    clocks: List<S>,
    formulas: List<S>,
}

/// The values of the variables that some equations define.
fn read<S>(equations: &List<S>, state: &mut S) -> Vec<f64> {
    equations.iter().map(|equation| equation.variable.get(state)).collect()
}

fn write<S>(equations: &List<S>, state: &mut S, values: &[f64]) {
    for (equation, &value) in equations.iter().zip(values) {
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

    pub fn shape(&self) -> Shape {
        if !self.derivatives.is_empty() {
            Shape::Differential
        } else if !self.clocks.is_empty() {
            Shape::Clocked
        } else if !self.all.is_empty() {
            Shape::Algebraic
        } else {
            Shape::Empty
        }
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
        values: &[f64],
        guess: &[f64],
    ) -> Result<(), Fault> {
        write(&self.derivatives, state, values);
        write(&self.implicits, state, guess);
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
        let solved = newton::solve(&mut unknowns, &mut |trial, residuals| {
            write(&self.implicits, state, trial);
            circle = self.apply_formulas(state);
            evaluate(&self.implicits, state, residuals);
        });
        write(&self.implicits, state, &unknowns);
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

    /// The integrated variables.
    pub fn values(&self, state: &mut S) -> Vec<f64> {
        read(&self.derivatives, state)
    }

    /// The implicit variables.
    pub fn unknowns(&self, state: &mut S) -> Vec<f64> {
        read(&self.implicits, state)
    }

    /// The name of an integrated variable.
    pub fn variable_name(&self, index: usize) -> &str {
        &self.derivatives[index].variable.name
    }

    /// The derivatives at the state as it is.
    pub fn write_rates(&self, state: &mut S, rates: &mut [f64]) {
        evaluate(&self.derivatives, state, rates);
        for (stock, flow) in &self.more_flows {
            rates[*stock] += (flow.right)(state);
        }
    }
}

pub(super) fn not_finite(what: &str, value: f64) -> Fault {
    format!(
        "{what} is {value}; look for growth without bound, a division by zero, or a root or \
         logarithm of a negative number"
    )
}
