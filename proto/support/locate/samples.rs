//! Bounds on a closure's value over a cell, from its Chebyshev series.
//!
//! Nine samples pin a polynomial of degree 5 down with three terms to spare. For a higher degree or
//! any other quantity, those three measure how little is known, and they shrink with the cell.

use super::enclosure::Enclosure;
use super::interval::Interval;
use std::array;
use std::f64::consts::PI;
use std::sync::LazyLock;

pub const NODES: usize = 9;
pub(super) const LAST: usize = NODES - 1;
const SPARE_TERMS: usize = 3;
/// A kink that shows less than this in the spare terms, relative to the slope, is overlooked.
const SMOOTH: f64 = 1e-10;

/// Chebyshev polynomial `k` at node `j`, with the nodes running from -1 to 1.
static BASIS: LazyLock<[[f64; NODES]; NODES]> = LazyLock::new(|| {
    array::from_fn(|k| array::from_fn(|j| libm::cos(PI * (k * (LAST - j)) as f64 / LAST as f64)))
});

/// The times at which to sample a cell. The first and last are its very ends.
#[inline]
pub fn nodes(from: f64, to: f64) -> [f64; NODES] {
    let mut times = BASIS[1].map(|place| (from + (to - from) * (0.5 + place / 2.0)).min(to));
    times[LAST] = to;
    times
}

/// What the samples of a cell show of a quantity.
#[derive(Clone, Copy, Debug)]
pub struct Bounds {
    pub enclosure: Enclosure,
    pub(super) samples: [f64; NODES],
}

/// Bounds from the samples at [`nodes`]. `scale` is the size of any operands that cancel in them.
#[inline]
pub fn bounds(values: &[f64; NODES], from: f64, to: f64, scale: f64) -> Bounds {
    Bounds { enclosure: enclose(values, from, to, scale), samples: *values }
}

#[inline]
fn enclose(values: &[f64; NODES], from: f64, to: f64, scale: f64) -> Enclosure {
    let (first, middle, last) = (values[0], values[LAST / 2], values[LAST]);
    if values.iter().all(|value| *value == first || (value.is_nan() && first.is_nan())) {
        return Enclosure::constant(first);
    }
    if !values.iter().all(|value| value.is_finite()) {
        return Enclosure::UNKNOWN;
    }
    let weight = |index: usize| if index == 0 || index == LAST { 0.5 } else { 1.0 };
    let basis = &*BASIS;
    let terms: [f64; NODES] = array::from_fn(|k| {
        let sum: f64 = (0..NODES).map(|j| weight(j) * basis[k][j] * (values[j] - middle)).sum();
        sum * weight(k) * 2.0 / LAST as f64
    });
    let spread: f64 = terms[1..].iter().map(|term| term.abs()).sum();
    let bend: f64 = (2..NODES).map(|k| (k * k) as f64 * terms[k].abs()).sum();
    let spare: f64 = terms[NODES - SPARE_TERMS..].iter().map(|term| term.abs()).sum();
    // The times of the samples are rounded as well as their values.
    let size = scale.max(middle.abs() + spread);
    let noise = 4.0 * f64::EPSILON * (size + 2.0 * spread * to / (to - from));

    let is_smooth = spare <= SMOOTH * spread + noise;
    let slope = if is_smooth { Interval::around(terms[1], bend) } else { Interval::ALL };
    let range = match slope.contains(0.0) {
        true => Interval::around(middle + terms[0], spread + 4.0 * spare),
        false => Interval::between(first, last),
    };
    Enclosure { range, slope, middle: Interval::around(middle, noise), has_gaps: false }
}

/// How often a margin passes zero within a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Crossings {
    Zero,
    One,
    /// Perhaps more than once, so the cell is not simple.
    Unknown,
    /// Every sample is NaN. No halving would end that, so the cell counts as simple, but a spell
    /// with numbers can hide between the samples, and the user must be warned.
    Undefined,
}

/// From a margin's samples at [`nodes`]. `scale` is the size of any operands that cancel in it.
#[inline]
pub fn crossings(margins: &[f64; NODES], from: f64, to: f64, scale: f64) -> Crossings {
    let margin = enclose(margins, from, to, scale);
    let side = |node: usize| margins[node].partial_cmp(&0.0);
    if margin.is_nan() {
        Crossings::Undefined
    } else if !margin.range.contains(0.0) {
        Crossings::Zero
    } else if !margin.is_one_way() {
        Crossings::Unknown
    } else if side(0) == side(LAST) {
        Crossings::Zero
    } else {
        Crossings::One
    }
}
