//! Newton's method with damping, for implicit algebraic equations.

use nalgebra::{DMatrix, DVector};

const MOST_ITERATIONS: usize = 200;
const MOST_HALVINGS: i32 = 60;
/// A relative step this small is not taken, so solving again from a solution changes no bit.
const CONVERGED: f64 = 1e-14;
/// A relative step this small that does not help is put down to rounding in the residuals.
const ROUNDING: f64 = 1e-8;

/// Writes the residuals at a point.
type Residuals<'a> = &'a mut dyn FnMut(&[f64], &mut [f64]);

/// Moves `unknowns` to where the residuals are zero, or gives `None`.
pub(super) fn solve(unknowns: &mut [f64], residuals: Residuals<'_>) -> Option<()> {
    let size = unknowns.len();
    let mut at = |point: &DVector<f64>| {
        let mut result = DVector::zeros(size);
        residuals(point.as_slice(), result.as_mut_slice());
        result
    };
    let mut point = DVector::from_column_slice(unknowns);
    let mut residual = at(&point);
    for _ in 0..MOST_ITERATIONS {
        if residual.iter().all(|&each| each == 0.0) {
            return Some(());
        }
        let step = jacobian(&point, &residual, &mut at).lu().solve(&residual)?;
        let within = |share: f64, floor: f64| {
            step.iter().zip(&point).all(|(step, value)| step.abs() <= share * value.abs() + floor)
        };
        if within(CONVERGED, 0.0) {
            return Some(());
        }
        let is_rounding = within(ROUNDING, CONVERGED);
        let halvings = if is_rounding { 1 } else { MOST_HALVINGS };
        let better = (0..halvings).find_map(|halving| {
            let trial = &point - &step * libm::scalbn(1.0, -halving);
            let result = at(&trial);
            (result.norm() < residual.norm()).then_some((trial, result))
        });
        let Some(better) = better else { return is_rounding.then_some(()) };
        (point, residual) = better;
        unknowns.copy_from_slice(point.as_slice());
    }
    None
}

fn jacobian(
    point: &DVector<f64>,
    residual: &DVector<f64>,
    at: &mut impl FnMut(&DVector<f64>) -> DVector<f64>,
) -> DMatrix<f64> {
    let mut jacobian = DMatrix::zeros(point.len(), point.len());
    for (index, mut column) in jacobian.column_iter_mut().enumerate() {
        // An unknown near zero gives no scale, so the nudge grows until it shows in the residuals.
        for floor in [1e-12, 1e-8, 1e-4, 1.0] {
            let nudge = (point[index].abs() * f64::EPSILON.sqrt()).max(floor);
            let mut nudged = point.clone();
            nudged[index] += nudge;
            let change = at(&nudged) - residual;
            column.copy_from(&(&change / nudge));
            if change.norm() > 1e-11 * residual.norm().max(1.0) {
                break;
            }
        }
    }
    jacobian
}
