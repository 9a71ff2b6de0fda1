//! Polynomials that follow some numbers along a path, for those who ask for a trajectory.

use super::{Numbers, Path};
use crate::Object;
use std::array;
use tidelock_proto::v1::{Piece, TrajectoryOrder};

/// Where a polynomial of degree 5 is sampled: Chebyshev points, with the ends first.
const FRACTIONS: [f64; 6] = [0.0, 1.0, 0.3455, 0.6545, 0.0955, 0.9045];
/// Where it is checked: between its samples, and at no simple fraction.
const CHECKS: [f64; 7] = [0.0, 0.0371, 0.2113, 0.5029, 0.7919, 0.9613, 1.0];
/// The same two for degree 7.
const FINE_FRACTIONS: [f64; 8] = [0.0, 1.0, 0.3887, 0.6113, 0.1883, 0.8117, 0.0495, 0.9505];
const FINE_CHECKS: [f64; 9] = [0.0, 0.0171, 0.1093, 0.2857, 0.5029, 0.7143, 0.8913, 0.9829, 1.0];
/// The checks see only some places, so they allow only this share of the tolerance.
const MARGIN: f64 = 0.5;
/// The error that rounding alone may cause, in units of the last place.
const ROUNDING: f64 = 16.0;

/// Fits pieces to some numbers of one object. An error says why none can follow them.
pub(super) struct Fitter<'a> {
    pub path: &'a mut dyn Path,
    pub object: &'a Object,
    pub order: &'a TrajectoryOrder,
}

impl Fitter<'_> {
    /// The piece from `time` to the end of the solver's step, or as much of the way as fits the
    /// tolerance.
    pub fn piece(&mut self, time: f64) -> Result<Piece, String> {
        let first = finite(self.values(time)?)?;
        let end = self.path.span(self.object, time).1;
        if !self.path.moves() || end <= time {
            return Ok(Piece::constant(time, &first));
        }
        let mut width = end - time;
        while time + width > time.next_up() {
            let end = (time + width).min(end);
            let piece = match self.is_fine() {
                true => self.fit(FINE_FRACTIONS, time, end)?,
                false => self.fit(FRACTIONS, time, end)?,
            };
            if self.follows(&piece, time, end)? {
                return Ok(piece);
            }
            width /= 2.0;
        }
        // A value jumps between two floats, as a whole number or a boolean does.
        let lines = first.iter().zip(self.values(time.next_up())?);
        let lines = lines.map(|(&from, to)| finite(vec![from, to - from]));
        Ok(Piece::new(time, time.next_up(), lines.collect::<Result<Vec<_>, _>>()?))
    }

    /// Whether a piece is still right from `time` on, as far as the path is known.
    pub fn still_holds(&mut self, piece: &Piece, time: f64) -> Result<bool, String> {
        let end = self.path.span(self.object, time).1;
        if !self.path.moves() {
            let constant = Piece::constant(time, &self.values(time)?);
            return Ok(time < piece.end && piece.polynomials == constant.polynomials);
        }
        if end <= time {
            return Ok(time <= piece.end && self.follows(piece, time, time)?);
        }
        Ok(time < piece.end && piece.end <= end && self.follows(piece, time, piece.end)?)
    }

    fn is_fine(&self) -> bool {
        self.path.degree() >= FRACTIONS.len()
    }

    fn values(&mut self, time: f64) -> Result<Vec<f64>, String> {
        self.path.read(self.object, &self.order.inputs, time)
    }

    fn rows(&mut self, times: &[f64]) -> Result<Vec<Vec<f64>>, String> {
        times.iter().map(|&time| self.values(time)).collect()
    }

    fn fit<const N: usize>(&mut self, at: [f64; N], start: f64, end: f64) -> Result<Piece, String> {
        let times = at.map(|fraction| between(start, end, fraction));
        let fractions = times.map(|time| (time - start) / (end - start));
        let rows = self.rows(&times)?;
        let polynomials = (0..self.order.inputs.len()).map(|column| {
            let terms = interpolate(&fractions, array::from_fn(|at| rows[at][column]));
            let used = (1..N).rfind(|&power| terms[power] != 0.0).unwrap_or(0);
            terms[..=used].to_vec()
        });
        Ok(Piece::new(start, end, polynomials))
    }

    fn follows(&mut self, piece: &Piece, from: f64, to: f64) -> Result<bool, String> {
        let checks = if self.is_fine() { &FINE_CHECKS[..] } else { &CHECKS[..] };
        let times: Vec<_> = checks.iter().map(|&fraction| between(from, to, fraction)).collect();
        let (rows, class) = (self.rows(&times)?, self.object.class());
        Ok(self.order.inputs.iter().enumerate().all(|(column, input)| {
            let size = rows.iter().map(|row| row[column].abs()).fold(0.0, f64::max);
            let is_rounding = |error: f64| {
                let numbers = Numbers::of(&class.model, class.handle, input);
                error <= ROUNDING * numbers.map_or(0.0, Numbers::relative_precision) * size
            };
            let errors = rows.iter().zip(&times);
            let mut errors = errors.map(|(row, &it)| (row[column] - piece.value(column, it)).abs());
            size.is_finite()
                && errors.all(|error| error <= MARGIN * self.order.tolerance || is_rounding(error))
        }))
    }
}

/// The values, unless one is not finite.
pub(super) fn finite(values: Vec<f64>) -> Result<Vec<f64>, String> {
    match values.iter().find(|value| !value.is_finite()) {
        Some(value) => Err(format!("a value is {value}, which no polynomial can follow")),
        None => Ok(values),
    }
}

fn between(start: f64, end: f64, fraction: f64) -> f64 {
    if fraction == 1.0 { end } else { (start + fraction * (end - start)).min(end) }
}

/// The polynomial through some points, lowest power first. Equal values give exactly a constant.
fn interpolate<const N: usize>(fractions: &[f64; N], mut values: [f64; N]) -> [f64; N] {
    for order in 1..N {
        for at in (order..N).rev() {
            values[at] = (values[at] - values[at - 1]) / (fractions[at] - fractions[at - order]);
        }
    }
    // Multiplies Newton's nested form out.
    (0..N).rev().fold([0.0; N], |terms, at| {
        array::from_fn(|power| {
            let shifted = if power == 0 { values[at] } else { terms[power - 1] };
            shifted - fractions[at] * terms[power]
        })
    })
}
