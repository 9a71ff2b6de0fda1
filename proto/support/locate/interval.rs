//! Interval arithmetic. It does not round outwards: the bounds only steer a search, and every
//! change that is reported has been confirmed on the values themselves.

use std::f64::consts::{FRAC_PI_2, TAU};
use std::ops::{Add, Mul, Neg, Sub};

#[derive(Clone, Copy, Debug)]
pub struct Interval {
    pub low: f64,
    pub high: f64,
}

impl Interval {
    pub const ALL: Self = Self { low: f64::NEG_INFINITY, high: f64::INFINITY };
    pub const POSITIVE: Self = Self { low: 0.0, high: f64::INFINITY };
    pub const UNIT: Self = Self { low: -1.0, high: 1.0 };

    pub fn point(value: f64) -> Self {
        Self { low: value, high: value }
    }

    /// The interval between two ends, in either order.
    pub fn between(a: f64, b: f64) -> Self {
        if a.is_nan() || b.is_nan() { Self::ALL } else { Self { low: a.min(b), high: a.max(b) } }
    }

    pub fn around(centre: f64, radius: f64) -> Self {
        Self::between(centre - radius, centre + radius)
    }

    pub fn width(self) -> f64 {
        self.high - self.low
    }

    pub fn magnitude(self) -> f64 {
        self.low.abs().max(self.high.abs())
    }

    pub fn contains(self, value: f64) -> bool {
        self.low <= value && value <= self.high
    }

    pub fn hull(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    /// The part inside `limits`, or their nearer end if there is none.
    pub fn within(self, limits: Self) -> Self {
        self.through(|end| end.max(limits.low).min(limits.high))
    }

    /// The image under a function that is monotonic here.
    pub fn through(self, function: impl Fn(f64) -> f64) -> Self {
        Self::between(function(self.low), function(self.high))
    }

    pub fn max(self, other: Self) -> Self {
        Self { low: self.low.max(other.low), high: self.high.max(other.high) }
    }

    pub fn abs(self) -> Self {
        let ends = self.through(f64::abs);
        if self.contains(0.0) { Self { low: 0.0, ..ends } } else { ends }
    }

    pub fn recip(self) -> Self {
        if self.contains(0.0) { Self::ALL } else { self.through(f64::recip) }
    }

    pub fn powf(self, exponent: f64) -> Self {
        match (exponent % 2.0).abs() {
            1.0 if exponent < 0.0 && self.contains(0.0) => Self::ALL,
            1.0 => self.through(|base| libm::pow(base, exponent)),
            _ => self.abs().through(|base| libm::pow(base, exponent)),
        }
    }

    /// Whether it holds `phase` plus some multiple of `period`.
    pub fn meets(self, phase: f64, period: f64) -> bool {
        ((self.low - phase) / period).ceil() * period + phase <= self.high
    }

    pub fn sin(self) -> Self {
        self.wave(libm::sin, FRAC_PI_2)
    }

    pub fn cos(self) -> Self {
        self.wave(libm::cos, 0.0)
    }

    fn wave(self, function: fn(f64) -> f64, crest: f64) -> Self {
        let ends = self.through(function).within(Self::UNIT);
        Self {
            low: if self.meets(crest + TAU / 2.0, TAU) { -1.0 } else { ends.low },
            high: if self.meets(crest, TAU) { 1.0 } else { ends.high },
        }
    }
}

impl Add for Interval {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self::between(self.low + other.low, self.high + other.high)
    }
}

impl Neg for Interval {
    type Output = Self;

    fn neg(self) -> Self {
        Self { low: -self.high, high: -self.low }
    }
}

impl Sub for Interval {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Interval {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        // An infinite end is only a bound, so zero times it is zero.
        let by = |a: f64| other.through(|b| if a == 0.0 || b == 0.0 { 0.0 } else { a * b });
        by(self.low).hull(by(self.high))
    }
}
