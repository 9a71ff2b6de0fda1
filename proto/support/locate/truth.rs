//! How often a predicate can change within one cell, from bounds worked out over its tree.

use super::enclosure::Enclosure;
use super::samples::Bounds;
use super::search::Survey;
use super::term::Term;
use crate::Bindings;
use crate::support::evaluate::Edition;
use crate::v1::{Expression, Operator};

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
    fn positive(margin: Enclosure, or_zero: bool) -> Self {
        let holds = |value: f64| value > 0.0 || (or_zero && value == 0.0);
        if !holds(margin.range.high) {
            Self::steady(false)
        } else if holds(margin.range.low) && !margin.has_gaps {
            Self::steady(true)
        } else {
            Self::changing(if margin.is_one_way() { 1 } else { MANY })
        }
    }

    fn zero(margin: Enclosure) -> Self {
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
    fn truth(&self, node: &Expression) -> Truth {
        use Operator::{And, Equal, Greater, GreaterOrEqual, Less, LessOrEqual, Not, NotEqual, Or};
        let each = || node.operands.iter().map(|operand| self.truth(operand));
        let none = Truth::steady(false);
        let compare = |judge: fn(Enclosure) -> Truth| {
            let (a, b) = (self.operand(node, 0), self.operand(node, 1));
            // Two infinities compare, but have no margin.
            if self.refines() && are_constant(&a, &b) {
                return Truth::steady(node.holds(&self.end));
            }
            judge(self.apply(Operator::Subtract, a, b).enclosure)
        };
        let is_condition = |node: &Expression| {
            let operator = node.operator();
            [And, Or, Not, Equal, NotEqual, Less, LessOrEqual, Greater, GreaterOrEqual]
                .contains(&operator)
        };
        match node.operator() {
            Equal | NotEqual if self.refines() && node.operands.iter().any(is_condition) => {
                match each().fold(0, |sum: u8, side| sum.saturating_add(side.changes)) {
                    0 => Truth::steady(node.holds(&self.end)),
                    changes => Truth::changing(changes),
                }
            }
            Greater => compare(|margin| Truth::positive(margin, false)),
            GreaterOrEqual => compare(|margin| Truth::positive(margin, true)),
            Less => compare(|margin| Truth::positive(-margin, false)),
            LessOrEqual => compare(|margin| Truth::positive(-margin, true)),
            Equal => compare(Truth::zero),
            NotEqual => compare(|margin| Truth::zero(margin).not()),
            Or => each().fold(none, Truth::or),
            Not => each().fold(none, Truth::or).not(),
            And => each().map(Truth::not).fold(none, Truth::or).not(),
            _ => Truth::zero(self.value(node).enclosure).not(),
        }
    }

    fn value(&self, node: &Expression) -> Term {
        let nan = || Term::constant(f64::NAN);
        let each = || node.operands.iter().map(|operand| self.value(operand));
        let max = |a: Term, b: Term| match self.refines() {
            true => a.max(b, self.times()),
            false => Term::bare(a.enclosure.max(b.enclosure)),
        };
        match node.operator() {
            Operator::Constant | Operator::Parameter => Term::constant(node.evaluate(&self.end)),
            Operator::Input => match self.inputs.get(node.index as usize) {
                Some(input) if self.refines() => Term::input(input),
                Some(input) => Term::bare(input.enclosure),
                None => nan(),
            },
            Operator::Time => Term::time(self.times()),
            Operator::Max => each().fold(nan(), max),
            Operator::Min => each().map(Term::negated).fold(nan(), max).negated(),
            Operator::Sqrt
                if self.refines()
                    && let Some(base) = squared(node) =>
            {
                self.apply(Operator::Abs, self.value(base), nan())
            }
            operator => {
                let (a, b) = (self.operand(node, 0), self.operand(node, 1));
                if a.enclosure.is_nan() || are_constant(&a, &b) {
                    return Term::constant(node.evaluate(&self.end));
                }
                self.apply(operator, a, b)
            }
        }
    }

    fn operand(&self, node: &Expression, index: usize) -> Term {
        node.operands.get(index).map_or_else(|| Term::constant(f64::NAN), |it| self.value(it))
    }

    fn apply(&self, operator: Operator, a: Term, b: Term) -> Term {
        match self.refines() {
            true => Term::apply(operator, a, b, self.times()),
            false => Term::bare(Enclosure::apply(operator, a.enclosure, b.enclosure)),
        }
    }

    /// The first edition had bare enclosures.
    fn refines(&self) -> bool {
        self.end.edition == Edition::Current
    }

    fn times(&self) -> (f64, f64) {
        (self.from, self.end.time)
    }
}

fn are_constant(a: &Term, b: &Term) -> bool {
    a.enclosure.as_constant().is_some() && b.enclosure.as_constant().is_some()
}

/// What a function's operand is the square of, if it is written as one.
fn squared(function: &Expression) -> Option<&Expression> {
    let operand = function.operands.first()?;
    let [base, other] = &operand.operands[..] else { return None };
    let is_square = match operand.operator() {
        Operator::Power => other.operator() == Operator::Constant && other.constant == 2.0,
        Operator::Multiply => base == other,
        _ => false,
    };
    is_square.then_some(base)
}
