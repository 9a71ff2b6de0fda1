//! Functions given as tables.

use crate::Error;
use serde::{Deserialize, Serialize};

/// A function given by points. Beyond the first and the last it keeps their values.
///
/// ```
/// let influence = tidelock_kit::Lookup::linear([(0.0, 0.03), (2.0, 0.01)])?;
/// assert_eq!([-1.0, 1.0, 9.0].map(|years| influence.at(years)), [0.03, 0.02, 0.01]);
/// # Ok::<(), tidelock_kit::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Lookup {
    points: Vec<(f64, f64)>,
    in_steps: bool,
}

impl Lookup {
    /// Joins the points with straight lines. They must be finite, and in rising order.
    pub fn linear(points: impl IntoIterator<Item = (f64, f64)>) -> Result<Self, Error> {
        let points: Vec<_> = points.into_iter().collect();
        let problem = if points.is_empty() {
            "has no points; give at least one".to_owned()
        } else if let Some(it) = points.iter().find(|it| !(it.0.is_finite() && it.1.is_finite())) {
            format!("has the point {it:?}; give finite numbers")
        } else if let Some(pair) = points.windows(2).find(|pair| pair[0].0 >= pair[1].0) {
            format!("has {:?} after {:?}; give the points in rising order", pair[1], pair[0])
        } else {
            return Ok(Self { points, in_steps: false });
        };
        Err(Error::invalid(format!("a lookup table {problem}")))
    }

    /// As [`Self::linear`], but each value holds from its point up to the next.
    pub fn steps(points: impl IntoIterator<Item = (f64, f64)>) -> Result<Self, Error> {
        Ok(Self { in_steps: true, ..Self::linear(points)? })
    }

    /// The value at `x`.
    pub fn at(&self, x: f64) -> f64 {
        if x.is_nan() { x } else { self.value_and_slope(self.next_point(x), x).0 }
    }

    /// The same table with every value multiplied.
    #[must_use]
    pub fn scaled(&self, factor: f64) -> Self {
        Self { points: self.points.iter().map(|&(x, y)| (x, y * factor)).collect(), ..*self }
    }

    /// The largest value.
    pub fn max(&self) -> f64 {
        self.values().fold(f64::NEG_INFINITY, f64::max)
    }

    pub(crate) fn values(&self) -> impl Iterator<Item = f64> {
        self.points.iter().map(|point| point.1)
    }

    /// How far beyond `start` the integral comes to `area`, for values that are not negative.
    pub(crate) fn span_of(&self, start: f64, mut area: f64) -> f64 {
        let (mut x, mut next) = (start, self.next_point(start));
        loop {
            let (value, slope) = self.value_and_slope(next, x);
            let Some(&(end, _)) = self.points.get(next) else {
                return if value > 0.0 { x - start + area / value } else { f64::INFINITY };
            };
            let whole = (value + slope * (end - x) / 2.0) * (end - x);
            if area < whole {
                // The root of a quadratic, in the form that also suits a slope of zero.
                let last = (value * value + 2.0 * slope * area).max(0.0).sqrt();
                return x - start + 2.0 * area / (value + last).max(f64::MIN_POSITIVE);
            }
            (x, next, area) = (end, next + 1, area - whole);
        }
    }

    fn next_point(&self, x: f64) -> usize {
        self.points.partition_point(|point| point.0 <= x)
    }

    fn value_and_slope(&self, next: usize, x: f64) -> (f64, f64) {
        let before = next.checked_sub(1).map(|index| self.points[index]);
        match (before, self.points.get(next).copied()) {
            (Some((x0, y0)), Some((x1, y1))) if !self.in_steps => {
                let share = (x - x0) / (x1 - x0);
                ((y0 + share * (y1 - y0)).max(y0.min(y1)).min(y0.max(y1)), (y1 - y0) / (x1 - x0))
            }
            (before, after) => (before.or(after).map_or(f64::NAN, |point| point.1), 0.0),
        }
    }
}
