//! Bounds on a quantity and its slope over one cell, and their arithmetic.

use super::interval::Interval;
use crate::v1::Operator;
use std::f64::consts::{FRAC_PI_2, LOG10_E, PI};
use std::ops::{Add, Div, Mul, Neg, Sub};

#[derive(Clone, Copy, Debug)]
pub struct Enclosure {
    pub range: Interval,
    /// The change per half cell.
    pub slope: Interval,
    /// The value at the middle of the cell. Its width is the rounding noise.
    pub middle: Interval,
    /// The quantity may be NaN in places, which the other fields do not cover.
    pub has_gaps: bool,
}

impl Enclosure {
    pub const UNKNOWN: Self = Self { has_gaps: true, ..Self::rough(Interval::ALL) };

    pub fn constant(value: f64) -> Self {
        let point = Interval::point(value);
        Self { range: point, slope: Interval::point(0.0), middle: point, has_gaps: false }
    }

    pub fn time(from: f64, to: f64) -> Self {
        Self {
            range: Interval::between(from, to),
            slope: Interval::point((to - from) / 2.0),
            middle: Interval::around(from.midpoint(to), to * f64::EPSILON),
            has_gaps: false,
        }
    }

    /// A quantity that may jump about within a range.
    pub const fn rough(range: Interval) -> Self {
        Self { range, slope: Interval::ALL, middle: range, has_gaps: false }
    }

    pub fn as_constant(self) -> Option<f64> {
        let Interval { low, high } = self.range;
        (low.is_nan() || (low == high && !self.has_gaps)).then_some(low)
    }

    pub fn is_nan(self) -> bool {
        self.range.low.is_nan()
    }

    /// Whether it only rises, only falls, or moves by no more than rounding does.
    pub fn is_one_way(self) -> bool {
        let is_flat =
            self.slope.magnitude().is_finite() && self.range.width() <= 4.0 * self.middle.width();
        !self.has_gaps && (self.slope.low >= 0.0 || self.slope.high <= 0.0 || is_flat)
    }

    /// An operator of arithmetic or a function. With one operand, `b` is NaN.
    pub fn apply(operator: Operator, a: Self, b: Self) -> Self {
        let tanh = |it: Interval| it.through(libm::tanh);
        match operator {
            Operator::Negate => -a,
            Operator::Abs => a.abs(),
            Operator::Sqrt => a.powf(0.5),
            Operator::Exp => a.exp(),
            Operator::Ln => a.ln(),
            Operator::Log10 => a.ln() * Self::constant(LOG10_E),
            Operator::Sin => a.map(Interval::sin, Interval::cos),
            Operator::Cos => a.map(Interval::cos, |it| -it.sin()),
            Operator::Tan => a.tan(),
            Operator::Asin => a.asin(),
            Operator::Acos => Self::constant(FRAC_PI_2) - a.asin(),
            Operator::Atan => a.atan(),
            Operator::Tanh => a.map(tanh, |it| Interval::point(1.0) - tanh(it).powf(2.0)),
            Operator::Floor => a.stepped(f64::floor),
            Operator::Ceil => a.stepped(f64::ceil),
            _ if b.is_nan() => b,
            Operator::Add => a + b,
            Operator::Subtract => a - b,
            Operator::Multiply => a * b,
            Operator::Divide => a / b,
            Operator::Remainder => a.remainder(b),
            Operator::Atan2 => a.atan2(b),
            Operator::Hypot => (a.powf(2.0) + b.powf(2.0)).powf(0.5),
            Operator::Power => match b.as_constant() {
                Some(exponent) => a.powf(exponent),
                None if a.range.low < 0.0 => Self::UNKNOWN,
                None => (b * a.ln()).exp(),
            },
            _ => Self::UNKNOWN,
        }
    }

    /// Narrows the range by the mean value theorem, which sees that `x - x` is small.
    fn tightened(self) -> Self {
        if self.has_gaps {
            return self;
        }
        Self { range: self.range.within(self.middle + self.slope * Interval::UNIT), ..self }
    }

    /// Applies a function, given its image and its derivative's.
    pub fn map(
        self,
        image: impl Fn(Interval) -> Interval,
        derivative: impl Fn(Interval) -> Interval,
    ) -> Self {
        let slope = derivative(self.range) * self.slope;
        Self { range: image(self.range), slope, middle: image(self.middle), ..self }
    }

    /// Marks what lies outside a function's domain as NaN.
    pub fn restricted(self, domain: Interval, function: impl Fn(Self) -> Self) -> Self {
        let Interval { low, high } = self.range;
        if high < domain.low || low > domain.high {
            return Self::constant(f64::NAN);
        }
        let has_gaps = self.has_gaps || low < domain.low || high > domain.high;
        let (range, middle) = (self.range.within(domain), self.middle.within(domain));
        function(Self { range, middle, has_gaps, ..self })
    }

    /// Applies a rising function that is constant between its jumps.
    pub fn stepped(self, function: fn(f64) -> f64) -> Self {
        let range = self.range.through(function);
        let slope = if range.width() == 0.0 { Interval::point(0.0) } else { Interval::ALL };
        Self { range, slope, middle: range, ..self }
    }

    /// Whether the greater of the two is this one throughout.
    pub fn prevails_over(self, other: Self) -> bool {
        other.is_nan() || (!self.has_gaps && self.range.low >= other.range.high)
    }

    /// Like `f64::max`, this passes over NaN.
    pub fn max(self, other: Self) -> Self {
        if self.prevails_over(other) {
            self
        } else if other.prevails_over(self) {
            other
        } else if self.has_gaps || other.has_gaps {
            let has_gaps = self.has_gaps && other.has_gaps;
            Self { has_gaps, ..Self::rough(self.range.hull(other.range)) }
        } else {
            let (range, middle) = (self.range.max(other.range), self.middle.max(other.middle));
            Self { range, middle, slope: self.slope.hull(other.slope), has_gaps: false }
        }
    }

    pub fn abs(self) -> Self {
        self.map(Interval::abs, |range| range.through(f64::signum))
    }

    pub fn exp(self) -> Self {
        self.map(|it| it.through(libm::exp), |it| it.through(libm::exp))
    }

    pub fn ln(self) -> Self {
        let ln = |it: Self| it.map(|it| it.through(libm::log), |it| it.powf(-1.0));
        self.restricted(Interval::POSITIVE, ln)
    }

    pub fn powf(self, exponent: f64) -> Self {
        let domain = if exponent.fract() == 0.0 { Interval::ALL } else { Interval::POSITIVE };
        let has_pole = exponent < 0.0 && self.range.contains(0.0);
        let derivative = |base: Interval| match has_pole {
            true => Interval::ALL,
            false => base.powf(exponent - 1.0) * Interval::point(exponent),
        };
        self.restricted(domain, |it| it.map(|base| base.powf(exponent), derivative))
    }

    pub fn asin(self) -> Self {
        let derivative = |it: Interval| (Interval::point(1.0) - it.powf(2.0)).powf(-0.5);
        self.restricted(Interval::UNIT, |it| it.map(|it| it.through(libm::asin), derivative))
    }

    pub fn atan(self) -> Self {
        self.map(|it| it.through(libm::atan), |it| (Interval::point(1.0) + it.powf(2.0)).recip())
    }

    pub fn tan(self) -> Self {
        if self.range.meets(FRAC_PI_2, PI) {
            return Self::UNKNOWN;
        }
        self.map(|it| it.through(libm::tan), |it| it.cos().powf(-2.0))
    }

    pub fn atan2(self, x: Self) -> Self {
        if x.range.low > 0.0 {
            (self / x).atan()
        } else if !self.range.contains(0.0) {
            Self::constant(FRAC_PI_2.copysign(self.range.low)) - (x / self).atan()
        } else if x.range.high < 0.0 && self.range.low >= 0.0 {
            Self::constant(PI) + (self / x).atan()
        } else {
            let has_gaps = self.has_gaps || x.has_gaps;
            Self { has_gaps, ..Self::rough(Interval::around(0.0, PI)) }
        }
    }

    pub fn remainder(self, divisor: Self) -> Self {
        if let Some(whole) = (self / divisor).stepped(f64::trunc).as_constant() {
            return self - divisor * Self::constant(whole);
        }
        self.wrapped(divisor)
    }

    /// A remainder that may jump.
    pub fn wrapped(self, divisor: Self) -> Self {
        let signs = self.range.hull(Interval::point(0.0));
        let range = Interval::around(0.0, divisor.range.magnitude()).within(signs);
        let has_gaps = self.has_gaps || divisor.has_gaps || divisor.range.contains(0.0);
        Self { has_gaps, ..Self::rough(range) }
    }

    fn combine(self, other: Self, by: fn(Interval, Interval) -> Interval, slope: Interval) -> Self {
        if self.is_nan() || other.is_nan() {
            return Self::constant(f64::NAN);
        }
        let (range, middle) = (by(self.range, other.range), by(self.middle, other.middle));
        Self { range, slope, middle, has_gaps: self.has_gaps || other.has_gaps }.tightened()
    }
}

impl Add for Enclosure {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        self.combine(other, Interval::add, self.slope + other.slope)
    }
}

impl Neg for Enclosure {
    type Output = Self;

    fn neg(self) -> Self {
        Self { range: -self.range, slope: -self.slope, middle: -self.middle, ..self }
    }
}

impl Sub for Enclosure {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Enclosure {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        self.combine(other, Interval::mul, self.slope * other.range + self.range * other.slope)
    }
}

impl Div for Enclosure {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        if other.range.contains(0.0) { Self::UNKNOWN } else { self * other.powf(-1.0) }
    }
}
