//! Backward differentiation formulas of orders 1 to 5, in the form that Shampine and Reichelt call
//! numerical differentiation formulas.

use super::Settings;
use super::piece::TERMS;
use super::progress::{Failure, Work};
use super::solver::{MOST_TRIES, allowed, end_of_step, growth, size};
use nalgebra::{DMatrix, DVector, Dyn, LU};
use std::array;

/// The method needs a Jacobian for each call, which is too large to keep.
const STEPS_PER_CALL: usize = 20;
const HIGHEST_ORDER: usize = TERMS - 1;
/// For each order, how far its formula is from the plain one.
const KAPPA: [f64; TERMS] = [0.0, -0.185, -1.0 / 9.0, -0.0823, -0.0415, 0.0];
/// For each order, 1 + 1/2 + ... + 1/order.
const HARMONIC: [f64; TERMS] = [0.0, 1.0, 1.5, 11.0 / 6.0, 25.0 / 12.0, 137.0 / 60.0];

const MOST_ITERATIONS: usize = 6;
/// The share of the allowed error that Newton's method may leave.
const CONVERGED: f64 = 0.03;
/// A correction of this share of the allowed error may be rounding, so it need not shrink.
const NEGLIGIBLE: f64 = 1e-4;
/// The share of a value that rounding may change.
const ROUNDING: f64 = 4.0 * f64::EPSILON;
/// From just beyond a solution, an iteration must come back by this share of the way.
const RETURN: f64 = 0.25;

/// A variable's value and its backward differences. Two beyond the order serve to choose the next.
type Differences = [f64; HIGHEST_ORDER + 3];

/// The recent path, as it would have been with equal steps.
#[derive(Clone)]
pub(super) struct History {
    variables: Vec<Differences>,
    order: usize,
    step: f64,
    /// How many have been taken with this length and order.
    equal_steps: usize,
    /// 1 or -1: the way that the Jacobian's finite differences go.
    side: f64,
}

/// Takes one call's steps.
pub(super) fn steps(
    work: &mut Work<'_>,
    settings: &Settings,
    mut history: History,
) -> Result<History, Failure> {
    let mut corrector = Corrector::new(work, settings, history.side);
    for _ in 0..STEPS_PER_CALL {
        step(work, settings, &mut history, &mut corrector)?;
    }
    Ok(history)
}

fn step(
    work: &mut Work<'_>,
    settings: &Settings,
    history: &mut History,
    corrector: &mut Corrector,
) -> Result<(), Failure> {
    if let Some(longest) = settings.max_step.filter(|&longest| history.step > longest) {
        history.resize(longest);
    }
    for _ in 0..MOST_TRIES {
        let to = end_of_step(work.at.elapsed, history.step)?;
        let Some(correction) = corrector.solve(work, settings, history, to) else {
            if corrector.made_at == work.at.elapsed {
                history.resize(0.3 * history.step);
                // Beside a kink, as in a diode, one side gives the slope of the wrong branch.
                history.side = -history.side;
            }
            *corrector = Corrector::new(work, settings, history.side);
            continue;
        };
        let error = error_constant(history.order)
            * size(correction.iter().copied(), &work.at.values, settings);
        if error <= 1.0 {
            history.push(correction.as_slice());
            work.accept(to, history.differences(0).collect(), history.polynomials())?;
            history.adapt(&work.at.values, settings);
            return Ok(());
        }
        history.resize(growth(error, history.order) * history.step);
    }
    Err(Failure::Stuck)
}

/// A step's error, for each unit of the difference just beyond the order.
fn error_constant(order: usize) -> f64 {
    KAPPA[order] * HARMONIC[order] + 1.0 / (order + 1) as f64
}

impl History {
    pub fn new(values: &[f64], rates: &[f64], step: f64) -> Self {
        let line = |(&value, rate)| [value, step * rate, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0];
        let variables = values.iter().zip(rates).map(line).collect();
        Self { variables, order: 1, step, equal_steps: 0, side: 1.0 }
    }

    fn differences(&self, degree: usize) -> impl Iterator<Item = f64> {
        self.variables.iter().map(move |differences| differences[degree])
    }

    /// Adds a step, given how far its end is from the prediction.
    fn push(&mut self, correction: &[f64]) {
        for (differences, &correction) in self.variables.iter_mut().zip(correction) {
            differences[self.order + 2] = correction - differences[self.order + 1];
            differences[self.order + 1] = correction;
            for degree in (0..=self.order).rev() {
                differences[degree] += differences[degree + 1];
            }
        }
        self.equal_steps += 1;
    }

    /// Each variable over the last step, in powers of the fraction of it.
    fn polynomials(&self) -> Vec<[f64; TERMS]> {
        // Newton's backward form, multiplied out from the inside.
        let polynomial = |differences: &Differences| {
            (0..=self.order).rev().fold([0.0; TERMS], |inner, degree| {
                let (shift, divisor) = (degree as f64 - 1.0, degree as f64 + 1.0);
                array::from_fn(|power| match power {
                    0 => differences[degree] + shift * inner[0] / divisor,
                    _ => (inner[power - 1] + shift * inner[power]) / divisor,
                })
            })
        };
        self.variables.iter().map(polynomial).collect()
    }

    /// Moves to the neighbouring order that allows the longest step, once enough steps were equal.
    fn adapt(&mut self, values: &[f64], settings: &Settings) {
        if self.equal_steps <= self.order {
            return;
        }
        let growth_at = |order: usize| {
            let error = error_constant(order) * size(self.differences(order + 1), values, settings);
            growth(error, order)
        };
        let (mut order, mut factor) = (self.order, growth_at(self.order));
        for other in [self.order - 1, self.order + 1] {
            if (1..=HIGHEST_ORDER).contains(&other) && growth_at(other) > factor {
                (order, factor) = (other, growth_at(other));
            }
        }
        // A small change is not worth a new factorization.
        if order != self.order || !(0.9..2.0).contains(&factor) {
            self.order = order;
            self.resize(factor * self.step);
        }
    }

    /// Restates the same polynomials for steps of another length.
    fn resize(&mut self, step: f64) {
        let (ratio, order) = (step / self.step, self.order);
        // For each term of Newton's form: its values at the new points, and then their differences.
        let mut shares = [[1.0; TERMS]; TERMS];
        for degree in 1..=order {
            shares[degree] = array::from_fn(|back| {
                let factor = (degree as f64 - 1.0 - back as f64 * ratio) / degree as f64;
                shares[degree - 1][back] * factor
            });
        }
        for term in &mut shares[1..=order] {
            for degree in 1..=order {
                for back in (degree..=order).rev() {
                    term[back] = term[back - 1] - term[back];
                }
            }
        }
        for differences in &mut self.variables {
            // A term adds only to differences up to its own degree, so none is read once changed.
            for degree in 1..=order {
                differences[degree] =
                    (degree..=order).map(|term| shares[term][degree] * differences[term]).sum();
            }
        }
        (self.step, self.equal_steps) = (step, 0);
    }
}

/// Newton's method for the end of a step, with a Jacobian that is kept for as long as it serves.
struct Corrector {
    jacobian: DMatrix<f64>,
    made_at: f64,
    /// The identity less a multiple of the Jacobian, with that multiple.
    factors: Option<(f64, LU<f64, Dyn, Dyn>)>,
}

impl Corrector {
    fn new(work: &mut Work<'_>, settings: &Settings, side: f64) -> Self {
        let count = work.rates.len();
        let columns = (0..count).flat_map(|column| {
            let along: Vec<_> = (0..count).map(|row| side * f64::from(row == column)).collect();
            work.product(&along, settings)
        });
        let jacobian = DMatrix::from_vec(count, count, columns.collect()) * side;
        Self { jacobian, made_at: work.at.elapsed, factors: None }
    }

    /// How far the step's end is from the prediction, unless the iteration fails.
    fn solve(
        &mut self,
        work: &mut Work<'_>,
        settings: &Settings,
        history: &History,
        to: f64,
    ) -> Option<DVector<f64>> {
        let History { variables, order, step, .. } = history;
        let (count, lead) = (variables.len(), (1.0 - KAPPA[*order]) * HARMONIC[*order]);
        let multiple = step / lead;
        self.factors.take_if(|(known, _)| *known != multiple);
        let (_, factors) = self.factors.get_or_insert_with(|| {
            (multiple, (DMatrix::identity(count, count) - &self.jacobian * multiple).lu())
        });
        let past = |it: &Differences| (1..=*order).map(|at| HARMONIC[at] * it[at]).sum::<f64>();
        let past: Vec<_> = variables.iter().map(past).collect();
        let predicted: Vec<f64> =
            variables.iter().map(|it| it[..=*order].iter().rev().sum()).collect();
        let start = work.at.values.clone();
        let mut rates = vec![0.0; count];
        let iterate = |correction: &DVector<f64>| {
            let values: Vec<_> = predicted.iter().zip(correction).map(|(it, by)| it + by).collect();
            if !work.rates(to, &values, &mut rates) {
                return None;
            }
            let residual = |at: usize, _| (step * rates[at] - past[at]) / lead - correction[at];
            let residual = DVector::from_fn(count, residual);
            Some(Iteration { change: factors.solve(&residual)?, residual })
        };
        converge(iterate, &start, settings)
    }
}

/// What Newton's method finds at one correction.
struct Iteration {
    /// By how much the formula of the step is missed.
    residual: DVector<f64>,
    change: DVector<f64>,
}

/// The correction at which the iteration comes to rest, for a step that starts from `values`.
fn converge(
    mut iterate: impl FnMut(&DVector<f64>) -> Option<Iteration>,
    values: &[f64],
    settings: &Settings,
) -> Option<DVector<f64>> {
    let rounding = size(values.iter().map(|it| ROUNDING * it), values, settings);
    let mut correction = DVector::zeros(values.len());
    let mut last = None;
    for _ in 0..MOST_ITERATIONS {
        let Iteration { residual, change } = iterate(&correction)?;
        correction += &change;
        let moved = size(change.iter().copied(), values, settings);
        let Some(before) = last.replace(moved) else { continue };
        let rate = moved / before;
        if moved <= rounding.max(NEGLIGIBLE) || moved * rate < CONVERGED * (1.0 - rate) {
            let is_solved = is_solution(iterate, &correction, &residual, values, settings);
            return is_solved.then_some(correction);
        }
        if rate.is_nan() || rate > 0.9 {
            break;
        }
    }
    None
}

/// Small changes prove nothing, since a Jacobian that is far too large makes them small anywhere.
/// Nor does a large residual, which stiffness makes out of mere rounding. So each variable that has
/// one is moved that way by its allowed error, and must then show that it has gone too far.
fn is_solution(
    mut iterate: impl FnMut(&DVector<f64>) -> Option<Iteration>,
    correction: &DVector<f64>,
    residual: &DVector<f64>,
    values: &[f64],
    settings: &Settings,
) -> bool {
    let shifts = DVector::from_fn(values.len(), |at, _| {
        let shift = allowed(values[at], settings).max(ROUNDING * values[at].abs());
        if residual[at].abs() > shift { shift.copysign(residual[at]) } else { 0.0 }
    });
    if shifts.iter().all(|&shift| shift == 0.0) {
        return true;
    }
    let Some(beyond) = iterate(&(correction + &shifts)) else { return false };
    shifts.iter().enumerate().all(|(at, &shift)| {
        shift == 0.0 || beyond.residual[at] / shift < 0.0 || beyond.change[at] / shift < -RETURN
    })
}
