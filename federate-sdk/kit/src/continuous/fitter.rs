//! Polynomials that follow some outputs along the path, for those who ask for a trajectory.

use super::Path;
use super::piece::{FRACTIONS, TERMS, fit};
use crate::output::Output;
use std::array;
use tidelock_proto::v1::Piece;

/// Where a polynomial is checked: between its samples, and at no simple fraction.
const CHECKS: [f64; 7] = [0.0, 0.0371, 0.2113, 0.5029, 0.7919, 0.9613, 1.0];
/// The checks see only some places, so they allow only this share of the tolerance.
const MARGIN: f64 = 0.5;
/// The error that rounding alone may cause, in units of the last place.
const ROUNDING: f64 = 16.0;

/// Fits pieces to some outputs.
pub(crate) struct Fitter<'a, 'b> {
    pub path: &'a mut Path<'b>,
    pub outputs: Vec<Output>,
    pub tolerance: f64,
}

impl Fitter<'_, '_> {
    /// The piece from `time` to the end of the solver's step, or as much of the way as fits the
    /// tolerance. `None` if a value is not finite.
    pub fn piece(&mut self, time: f64) -> Option<Piece> {
        let first = self.values(time);
        if !first.iter().all(|value| value.is_finite()) {
            return None;
        }
        if !self.path.flow.moves() {
            return Some(Piece::constant(time, &first));
        }
        let mut width = self.path.span(time).1 - time;
        while time + width > time.next_up() {
            let piece = self.fit(time, (time + width).min(self.path.span(time).1));
            if self.follows(&piece, time) {
                return Some(piece);
            }
            width /= 2.0;
        }
        // A value jumps between two floats, as a whole number or a boolean does.
        let lines = first.iter().zip(self.values(time.next_up()));
        let lines: Vec<_> = lines.map(|(&from, to)| vec![from, to - from]).collect();
        let is_finite = lines.iter().flatten().all(|term| term.is_finite());
        is_finite.then(|| Piece::new(time, time.next_up(), lines))
    }

    /// Whether a piece is still right from `time` on, after an event there.
    pub fn still_holds(&mut self, piece: &Piece, time: f64) -> bool {
        if self.path.flow.moves() {
            return piece.end <= self.path.span(time).1 && self.follows(piece, time);
        }
        piece.polynomials == Piece::constant(time, &self.values(time)).polynomials
    }

    fn values(&mut self, time: f64) -> Vec<f64> {
        let model = self.path.at(time);
        self.outputs.iter().map(|output| output.read(model)).collect()
    }

    fn fit(&mut self, start: f64, end: f64) -> Piece {
        let times = FRACTIONS.map(|fraction| between(start, end, fraction));
        let fractions = times.map(|time| (time - start) / (end - start));
        let rows = times.map(|time| self.values(time));
        let polynomials = (0..self.outputs.len()).map(|column| {
            let terms = fit(&fractions, array::from_fn(|at| rows[at][column]));
            let used = (1..TERMS).rfind(|&power| terms[power] != 0.0).unwrap_or(0);
            terms[..=used].to_vec()
        });
        Piece::new(start, end, polynomials)
    }

    fn follows(&mut self, piece: &Piece, from: f64) -> bool {
        let times = CHECKS.map(|fraction| between(from, piece.end, fraction));
        let rows = times.map(|time| self.values(time));
        self.outputs.iter().enumerate().all(|(column, output)| {
            let precision = output.numbers.relative_precision();
            let size = rows.iter().map(|row| row[column].abs()).fold(0.0, f64::max);
            let allowed = (MARGIN * self.tolerance).max(ROUNDING * precision * size);
            let error = |(row, time): (&Vec<f64>, f64)| row[column] - piece.value(column, time);
            size.is_finite() && rows.iter().zip(times).map(error).all(|it| it.abs() <= allowed)
        })
    }
}

fn between(start: f64, end: f64, fraction: f64) -> f64 {
    if fraction == 1.0 { end } else { (start + fraction * (end - start)).min(end) }
}
