//! The value of a checked predicate: the reference for owners in other languages.

use crate::v1::{Expression, Operator, WatchStarted, watch_started::Trigger};

/// What the leaves of an [`Expression`] stand for.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Bindings<'a> {
    /// The values of the predicate's inputs, in its order.
    pub inputs: &'a [f64],
    /// The values of the watch's parameters.
    pub parameters: &'a [f64],
    /// Logical time.
    pub time: f64,
    pub(crate) edition: Edition,
}

/// Which release's evaluation and search to follow. A recording replays only with its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edition {
    /// That of 0.1.0, whose functions are the platform's, with digits that vary by processor.
    First,
    Current,
}

impl<'a> Bindings<'a> {
    /// The inputs and parameters at one time.
    pub fn new(inputs: &'a [f64], parameters: &'a [f64], time: f64) -> Self {
        Self { inputs, parameters, time, edition: Edition::Current }
    }

    #[doc(hidden)]
    pub fn in_edition(self, edition: Edition) -> Self {
        Self { edition, ..self }
    }
}

impl WatchStarted {
    /// Why an owner of this release must decline the watch, if it must.
    #[doc(hidden)]
    pub fn objection(&self) -> Option<String> {
        let is_known = match &self.trigger {
            Some(Trigger::Predicate(it)) => it.condition.as_ref().is_some_and(Expression::is_known),
            other => other.is_some(),
        };
        (!is_known).then(|| "its SDK is older than that kind of watch; upgrade it".to_owned())
    }
}

impl Expression {
    fn is_known(&self) -> bool {
        self.operator() != Operator::Unspecified && self.operands.iter().all(Self::is_known)
    }

    /// Whether the expression is true.
    pub fn holds(&self, bindings: &Bindings<'_>) -> bool {
        let value = self.evaluate(bindings);
        value != 0.0 && !value.is_nan()
    }

    /// The expression's value, with 1 for true and 0 for false. A malformed node gives NaN.
    pub fn evaluate(&self, bindings: &Bindings<'_>) -> f64 {
        let operand = |n: usize| self.operands.get(n).map_or(f64::NAN, |it| it.evaluate(bindings));
        let values = || self.operands.iter().map(|it| it.evaluate(bindings));
        let indexed = |list: &[f64]| list.get(self.index as usize).copied().unwrap_or(f64::NAN);
        match self.operator() {
            Operator::Constant => self.constant,
            Operator::Input => indexed(bindings.inputs),
            Operator::Parameter => indexed(bindings.parameters),
            Operator::Time => bindings.time,
            Operator::And => self.operands.iter().all(|it| it.holds(bindings)).into(),
            Operator::Or => self.operands.iter().any(|it| it.holds(bindings)).into(),
            Operator::Not => (!self.operands.iter().any(|it| it.holds(bindings))).into(),
            Operator::Min => values().fold(f64::NAN, f64::min),
            Operator::Max => values().fold(f64::NAN, f64::max),
            operator => operator.apply(operand(0), operand(1), bindings.edition),
        }
    }
}

impl Operator {
    /// The result of an operator on one or two numbers. Any other operator gives NaN.
    #[allow(clippy::disallowed_methods, reason = "the first edition has the platform's functions")]
    pub(crate) fn apply(self, a: f64, b: f64, edition: Edition) -> f64 {
        let is_portable = edition == Edition::Current;
        let unary = |portable: fn(f64) -> f64, platform: fn(f64) -> f64| {
            if is_portable { portable(a) } else { platform(a) }
        };
        let binary = |portable: fn(f64, f64) -> f64, platform: fn(f64, f64) -> f64| {
            if is_portable { portable(a, b) } else { platform(a, b) }
        };
        match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide => a / b,
            Self::Remainder => a % b,
            Self::Power => binary(libm::pow, f64::powf),
            Self::Atan2 => binary(libm::atan2, f64::atan2),
            Self::Hypot => binary(libm::hypot, f64::hypot),
            Self::Less => (a < b).into(),
            Self::LessOrEqual => (a <= b).into(),
            Self::Greater => (a > b).into(),
            Self::GreaterOrEqual => (a >= b).into(),
            Self::Equal => (a == b).into(),
            Self::NotEqual => (a != b).into(),
            Self::Negate => -a,
            Self::Abs => a.abs(),
            Self::Sqrt => a.sqrt(),
            Self::Exp => unary(libm::exp, f64::exp),
            Self::Ln => unary(libm::log, f64::ln),
            Self::Log10 => unary(libm::log10, f64::log10),
            Self::Sin => unary(libm::sin, f64::sin),
            Self::Cos => unary(libm::cos, f64::cos),
            Self::Tan => unary(libm::tan, f64::tan),
            Self::Asin => unary(libm::asin, f64::asin),
            Self::Acos => unary(libm::acos, f64::acos),
            Self::Atan => unary(libm::atan, f64::atan),
            Self::Tanh => unary(libm::tanh, f64::tanh),
            Self::Floor => a.floor(),
            Self::Ceil => a.ceil(),
            _ => f64::NAN,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::v1::Predicate;

    #[test]
    fn a_watch_from_a_later_release_meets_an_objection() {
        let node = |operator, operands| Expression { operator, operands, ..Default::default() };
        let objection = |trigger| WatchStarted { trigger, ..Default::default() }.objection();
        let negation_of = |operator| {
            let condition = Some(node(Operator::Not.into(), vec![node(operator, Vec::new())]));
            objection(Some(Trigger::Predicate(Predicate { condition, ..Default::default() })))
        };
        assert_eq!(negation_of(Operator::Time.into()), None);
        assert_eq!(objection(Some(Trigger::Period(1.0))), None);
        assert!(negation_of(999).is_some() && objection(None).is_some());
    }
}
