//! The values of a piece of a trajectory.

use crate::v1::Piece;
use crate::v1::piece::Polynomial;

impl Piece {
    /// How far a piece may be from its owner's values, if the watch does not say.
    pub const DEFAULT_TOLERANCE: f64 = 1e-9;

    /// A piece with these coefficients for each attribute, those of the lowest power first.
    pub fn new(start: f64, end: f64, polynomials: impl IntoIterator<Item = Vec<f64>>) -> Self {
        let polynomials = polynomials.into_iter().map(|coefficients| Polynomial { coefficients });
        Self { start, end, polynomials: polynomials.collect() }
    }

    /// Values that hold still from `start` until another piece replaces them.
    pub fn constant(start: f64, values: &[f64]) -> Self {
        Self::new(start, f64::INFINITY, values.iter().map(|&value| vec![value]))
    }

    /// The value at a time of the watch's attribute with this index, or NaN if it has none.
    pub fn value(&self, index: usize, time: f64) -> f64 {
        let Some(Polynomial { coefficients }) = self.polynomials.get(index) else {
            return f64::NAN;
        };
        let fraction =
            if self.end.is_finite() { (time - self.start) / (self.end - self.start) } else { 0.0 };
        coefficients.iter().rev().fold(0.0, |sum, term| sum * fraction + term)
    }

    /// Bends this piece to start just where an earlier one is, if they differ by no more than two
    /// errors of `tolerance`. Else such a step could take a value back over a limit it just crossed.
    #[doc(hidden)]
    pub fn join_to(&mut self, earlier: &Self, tolerance: f64) {
        if !(earlier.start..=earlier.end).contains(&self.start) {
            return;
        }
        for (index, polynomial) in self.polynomials.iter_mut().enumerate() {
            let wanted = earlier.value(index, self.start);
            if let [first, slope, ..] = &mut polynomial.coefficients[..]
                && (wanted - *first).abs() <= 2.0 * tolerance + 64.0 * f64::EPSILON * wanted.abs()
            {
                *slope -= wanted - *first;
                *first = wanted;
            }
        }
    }
}
