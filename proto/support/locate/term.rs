//! One number of a predicate over a cell: its enclosure, and what makes that sound and tight.
//!
//! Enclosures alone round otherwise than the values do, so they can put a jump on the wrong side
//! of a cell's end. Nor do they see that two operands move together, as in `abs(X) - X`.

use super::enclosure::Enclosure;
use super::fingerprint::Fingerprint;
use super::interval::Interval;
use super::samples::{Bounds, LAST, NODES, bounds, nodes};
use crate::support::evaluate::Edition;
use crate::v1::Operator;
use std::array;

/// The times at which a cell starts and ends.
type Cell = (f64, f64);

#[derive(Clone, Copy)]
pub struct Term {
    pub enclosure: Enclosure,
    /// The very values at the cell's ends.
    ends: [f64; 2],
    /// The values at the nodes, if it is linear in the inputs and the time, and so as smooth.
    samples: Option<[f64; NODES]>,
    print: Fingerprint,
}

impl Term {
    pub fn constant(value: f64) -> Self {
        let (enclosure, print) = (Enclosure::constant(value), Fingerprint::of_number(value));
        Self { enclosure, ends: [value; 2], samples: Some([value; NODES]), print }
    }

    /// With nothing to refine its enclosure.
    pub fn bare(enclosure: Enclosure) -> Self {
        Self { enclosure, ..Self::constant(f64::NAN) }
    }

    pub fn input(Bounds { enclosure, samples }: &Bounds) -> Self {
        let (ends, print) = ([samples[0], samples[LAST]], Fingerprint::of_samples(samples));
        Self { enclosure: *enclosure, ends, samples: Some(*samples), print }.through_its_ends()
    }

    pub fn time((from, to): Cell) -> Self {
        Self::input(&Bounds { enclosure: Enclosure::time(from, to), samples: nodes(from, to) })
    }

    pub fn negated(self) -> Self {
        Self {
            enclosure: -self.enclosure,
            ends: [-self.ends[0], -self.ends[1]],
            samples: self.samples.map(|samples| samples.map(|sample| -sample)),
            print: -self.print,
        }
    }

    /// Like `f64::max`, this passes over NaN.
    pub fn max(self, other: Self, cell: Cell) -> Self {
        if self.enclosure.prevails_over(other.enclosure) {
            return self;
        } else if other.enclosure.prevails_over(self.enclosure) {
            return other;
        }
        let lead = Self::apply(Operator::Subtract, self, other, cell).enclosure;
        if !lead.has_gaps && lead.range.low >= 0.0 {
            return self;
        } else if !lead.has_gaps && lead.range.high <= 0.0 {
            return other;
        }
        let (sum, product) = (self.print + other.print, self.print * other.print);
        let greater = Self {
            enclosure: self.enclosure.max(other.enclosure),
            ends: [self.ends[0].max(other.ends[0]), self.ends[1].max(other.ends[1])],
            samples: None,
            print: Fingerprint::of_function(Operator::Max.into(), sum, product),
        };
        greater.through_its_ends()
    }

    /// An operator of arithmetic or a function. With one operand, `b` is NaN.
    pub fn apply(operator: Operator, a: Self, b: Self, cell: Cell) -> Self {
        if let Some(operand) = Self::passed_on(operator, a, b, cell) {
            return operand;
        }
        let at = |a, b| operator.apply(a, b, Edition::Current);
        let ends = [at(a.ends[0], b.ends[0]), at(a.ends[1], b.ends[1])];
        let is_linear = match operator {
            Operator::Add | Operator::Subtract => true,
            Operator::Multiply => a.value().is_some() || b.value().is_some(),
            Operator::Divide => b.value().is_some(),
            _ => false,
        };
        let samples = match (a.samples, b.samples) {
            (Some(a), Some(b)) if is_linear => Some(array::from_fn(|node| at(a[node], b[node]))),
            _ => None,
        };
        let print = match operator {
            Operator::Add => a.print + b.print,
            Operator::Subtract => a.print + -b.print,
            Operator::Multiply => a.print * b.print,
            Operator::Power if b.value() == Some(2.0) => a.print * a.print,
            Operator::Divide => a.print * Fingerprint::of_function(0, b.print, b.print),
            _ => Fingerprint::of_function(operator.into(), a.print, b.print),
        };
        let mut term = Self { enclosure: enclose(operator, &a, &b, ends), ends, samples, print };
        if a.value().is_none() && b.value().is_none() {
            term.cancel(a.enclosure.range.magnitude() + b.enclosure.range.magnitude(), cell);
        }
        term.through_its_ends()
    }

    fn value(&self) -> Option<f64> {
        self.enclosure.as_constant()
    }

    /// The result, if all through the cell it is just an operand or its negative.
    fn passed_on(operator: Operator, a: Self, b: Self, cell: Cell) -> Option<Self> {
        let abs = |term| Self::apply(Operator::Abs, term, Self::constant(f64::NAN), cell);
        let range = a.enclosure.range;
        match operator {
            Operator::Negate => Some(a.negated()),
            Operator::Abs if range.low >= 0.0 => Some(a),
            Operator::Abs if range.high <= 0.0 => Some(a.negated()),
            Operator::Hypot if b.value() == Some(0.0) => Some(abs(a)),
            Operator::Hypot if a.value() == Some(0.0) => Some(abs(b)),
            Operator::Power if b.value() == Some(1.0) => Some(a),
            Operator::Remainder if b.value().is_some_and(|b| range.magnitude() < b.abs()) => {
                Some(a)
            }
            _ => None,
        }
    }

    /// Narrows the enclosure by what cancels between two operands of this total size.
    fn cancel(&mut self, size: f64, (from, to): Cell) {
        let plain = self.enclosure;
        if self.print == Fingerprint::ZERO
            && self.ends.iter().all(|end| *end == 0.0 || end.is_nan())
        {
            let has_gaps = plain.has_gaps || !size.is_finite();
            self.enclosure = Enclosure { has_gaps, ..Enclosure::constant(0.0) };
        } else if let Some(samples) = &self.samples
            && plain.slope.contains(0.0)
            && !plain.has_gaps
        {
            let sampled = bounds(samples, from, to, size).enclosure;
            self.enclosure = match sampled.slope.width().is_finite() {
                true => sampled,
                false => Enclosure { range: plain.range.within(sampled.range), ..plain },
            };
        }
    }

    /// Widens the enclosure to take in the values at the ends.
    fn through_its_ends(mut self) -> Self {
        for end in self.ends {
            match (self.enclosure.is_nan(), end.is_nan()) {
                (true, true) => {}
                (true, false) => self.enclosure = Enclosure::UNKNOWN,
                (false, true) => self.enclosure.has_gaps = true,
                (false, false) => {
                    self.enclosure.range = self.enclosure.range.hull(Interval::point(end));
                }
            }
        }
        // The value at an end has the right sign, if it is zero.
        if self.value().is_some() { Self::constant(self.ends[1]) } else { self }
    }
}

/// [`Enclosure::apply`], but for the cases in which that is wrong or never decides.
fn enclose(operator: Operator, a: &Term, b: &Term, ends: [f64; 2]) -> Enclosure {
    let (left, right) = (a.enclosure, b.enclosure);
    let is_extreme = |term: &Term| term.value().is_some_and(|it| it == 0.0 || it.is_infinite());
    let has_one_sign = |it: Enclosure| !it.has_gaps && !it.range.contains(0.0);
    let is_absorbed =
        (is_extreme(a) && has_one_sign(right)) || (is_extreme(b) && has_one_sign(left));
    let whole = |end: usize| ((a.ends[end] - ends[end]) / b.ends[end]).round();
    let is_itself = a.print == b.print || a.print == -b.print;
    match operator {
        _ if left.is_nan() => left,
        Operator::Divide | Operator::Atan2 if is_absorbed && ends[0] == ends[1] => {
            Enclosure::constant(ends[0])
        }
        Operator::Divide | Operator::Remainder | Operator::Atan2
            if is_itself && has_one_sign(right) =>
        {
            Enclosure::constant(ends[0])
        }
        Operator::Multiply if a.print == b.print => left.powf(2.0),
        Operator::Remainder
            if b.value() == Some(0.0) || a.value().is_some_and(f64::is_infinite) =>
        {
            Enclosure::constant(f64::NAN)
        }
        Operator::Remainder if !right.is_nan() && whole(0) != whole(1) => left.wrapped(right),
        Operator::Tan if (ends[1] - ends[0]) * (a.ends[1] - a.ends[0]) < 0.0 => Enclosure::UNKNOWN,
        Operator::Sin | Operator::Cos if left.range.magnitude().is_infinite() => {
            Enclosure { has_gaps: true, ..Enclosure::rough(Interval::UNIT) }
        }
        // A negative number has only whole powers.
        Operator::Power if left.range.high < 0.0 && right.range.low.ceil() > right.range.high => {
            Enclosure::constant(f64::NAN)
        }
        _ => Enclosure::apply(operator, left, right),
    }
}
