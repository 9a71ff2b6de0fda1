//! One solver step, as a polynomial in time for each integrated variable.

/// Both methods interpolate with polynomials of degree five at most.
pub(super) const TERMS: usize = 6;

pub(super) struct Piece {
    pub start: f64,
    pub end: f64,
    /// Coefficients of the powers of the fraction of the step, lowest first.
    pub polynomials: Vec<[f64; TERMS]>,
    /// The values at `end`, which are the very bits that the next piece starts from.
    pub last_values: Vec<f64>,
    /// The derivatives at `end`, which show whether the equations have changed since.
    pub last_rates: Vec<f64>,
    /// The implicit variables at `start`.
    pub guess: Vec<f64>,
}

impl Piece {
    pub fn holds(&self, time: f64) -> bool {
        self.start < time && time <= self.end
    }

    /// The values at a time that it holds. The buffer has a place for each variable.
    pub fn values<'a>(&'a self, time: f64, buffer: &'a mut [f64]) -> &'a [f64] {
        if time == self.end {
            return &self.last_values;
        }
        let fraction = (time - self.start) / (self.end - self.start);
        for (value, terms) in buffer.iter_mut().zip(&self.polynomials) {
            *value = terms.iter().rev().fold(0.0, |sum, term| sum * fraction + term);
        }
        buffer
    }
}
