//! How often a predicate can change within one cell, from bounds worked out over its tree.

use super::bounds::Bounds;
use super::interval::Interval;
use super::search::Survey;
use crate::Bindings;
use crate::v1::{Expression, Operator};
use std::f64::consts::{FRAC_PI_2, LOG10_E};

const MANY: u8 = 2;

/// Surveys the cell from `from` to `end` for a change from `held`, given the inputs' bounds in it.
pub fn survey(
    condition: &Expression,
    held: bool,
    inputs: &[Bounds],
    from: f64,
    end: Bindings<'_>,
) -> Survey {
    Survey {
        is_simple: Cell { inputs, from, end }.truth(condition).changes <= 1,
        has_changed_at_end: condition.holds(&end) != held,
    }
}

/// A truth value over a cell.
#[derive(Clone, Copy)]
struct Truth {
    /// The most times that it can change, counted up to [`MANY`].
    changes: u8,
    /// Its value, if it cannot change.
    holds: bool,
}

impl Truth {
    fn steady(holds: bool) -> Self {
        Self { changes: 0, holds }
    }

    fn changing(changes: u8) -> Self {
        Self { changes: changes.min(MANY), holds: false }
    }

    fn not(self) -> Self {
        Self { holds: !self.holds, ..self }
    }

    fn or(self, other: Self) -> Self {
        match (self, other) {
            (steady @ Self { changes: 0, .. }, rest) | (rest, steady @ Self { changes: 0, .. }) => {
                if steady.holds {
                    steady
                } else {
                    rest
                }
            }
            _ => Self::changing(MANY),
        }
    }

    /// `margin > 0`, or with `or_zero`, `margin >= 0`.
    fn positive(margin: Bounds, or_zero: bool) -> Self {
        let holds = |value: f64| value > 0.0 || (or_zero && value == 0.0);
        if !holds(margin.range.high) {
            Self::steady(false)
        } else if holds(margin.range.low) && !margin.has_gaps {
            Self::steady(true)
        } else {
            Self::changing(if margin.is_one_way() { 1 } else { MANY })
        }
    }

    fn zero(margin: Bounds) -> Self {
        match margin.as_constant() {
            Some(value) => Self::steady(value == 0.0),
            None if margin.range.contains(0.0) => Self::changing(MANY),
            None => Self::steady(false),
        }
    }
}

struct Cell<'a> {
    inputs: &'a [Bounds],
    from: f64,
    end: Bindings<'a>,
}

impl Cell<'_> {
    fn operand(&self, node: &Expression, index: usize) -> Bounds {
        node.operands.get(index).map_or(Bounds::constant(f64::NAN), |it| self.value(it))
    }

    fn truth(&self, node: &Expression) -> Truth {
        let margin = || self.operand(node, 0) - self.operand(node, 1);
        let each = || node.operands.iter().map(|operand| self.truth(operand));
        let none = Truth::steady(false);
        match node.operator() {
            Operator::Greater => Truth::positive(margin(), false),
            Operator::GreaterOrEqual => Truth::positive(margin(), true),
            Operator::Less => Truth::positive(-margin(), false),
            Operator::LessOrEqual => Truth::positive(-margin(), true),
            Operator::Equal => Truth::zero(margin()),
            Operator::NotEqual => Truth::zero(margin()).not(),
            Operator::Or => each().fold(none, Truth::or),
            Operator::Not => each().fold(none, Truth::or).not(),
            Operator::And => each().map(Truth::not).fold(none, Truth::or).not(),
            _ => Truth::zero(self.value(node)).not(),
        }
    }

    fn value(&self, node: &Expression) -> Bounds {
        let nan = Bounds::constant(f64::NAN);
        let each = || node.operands.iter().map(|operand| self.value(operand));
        match node.operator() {
            Operator::Input => self.inputs.get(node.index as usize).copied().unwrap_or(nan),
            Operator::Time => {
                let (from, to) = (self.from, self.end.time);
                Bounds {
                    range: Interval::between(from, to),
                    slope: Interval::point((to - from) / 2.0),
                    middle: Interval::around(from.midpoint(to), to * f64::EPSILON),
                    has_gaps: false,
                }
            }
            Operator::Max => each().fold(nan, Bounds::max),
            Operator::Min => -each().fold(nan, |most, next| most.max(-next)),
            operator => {
                let (a, b) = (self.operand(node, 0), self.operand(node, 1));
                if a.is_nan() || (a.as_constant().is_some() && b.as_constant().is_some()) {
                    return Bounds::constant(node.evaluate(&self.end));
                }
                arithmetic(operator, a, b)
            }
        }
    }
}

fn arithmetic(operator: Operator, a: Bounds, b: Bounds) -> Bounds {
    let tanh = |it: Interval| it.through(libm::tanh);
    match operator {
        Operator::Negate => -a,
        Operator::Abs => a.abs(),
        Operator::Sqrt => a.powf(0.5),
        Operator::Exp => a.exp(),
        Operator::Ln => a.ln(),
        Operator::Log10 => a.ln() * Bounds::constant(LOG10_E),
        Operator::Sin => a.map(Interval::sin, Interval::cos),
        Operator::Cos => a.map(Interval::cos, |it| -it.sin()),
        Operator::Tan => a.tan(),
        Operator::Asin => a.asin(),
        Operator::Acos => Bounds::constant(FRAC_PI_2) - a.asin(),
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
            None if a.range.low < 0.0 => Bounds::UNKNOWN,
            None => (b * a.ln()).exp(),
        },
        _ => Bounds::UNKNOWN,
    }
}
