//! When a watch must next be evaluated, as far as that is known without a search.

use tidelock_proto::Bindings;
use tidelock_proto::v1::{Expression, Operator};

/// A time that is not negative, whose bits therefore sort as it does.
pub(super) type TimeKey = u64;

pub(super) fn time_key(time: f64) -> TimeKey {
    (time.max(0.0) + 0.0).to_bits()
}

/// Why values that only jump are not evaluated for a predicate that has no [`thresholds`].
pub(super) const TIME_MUST_STAND_ALONE: &str = "its attributes only jump, so `time` must stand \
                                                alone on one side of a comparison, as in `time > 5`";

/// The expressions that `time` is compared with, or `None` if it is used in any other way.
pub(super) fn thresholds(expression: &Expression) -> Option<Vec<Expression>> {
    use Operator::*;
    let is_time = |it: &Expression| it.operator() == Time;
    match (expression.operator(), &expression.operands[..]) {
        (Time, _) => None,
        (Less | LessOrEqual | Greater | GreaterOrEqual | Equal | NotEqual, [left, right])
            if is_time(left) != is_time(right) =>
        {
            let other = if is_time(left) { right } else { left };
            thresholds(other).filter(Vec::is_empty).map(|_| vec![other.clone()])
        }
        (_, operands) => {
            Some(operands.iter().map(thresholds).collect::<Option<Vec<_>>>()?.concat())
        }
    }
}

/// The next time at which a comparison with `time` can change: at a threshold or just after it.
pub(super) fn next_change(thresholds: &[Expression], bindings: &Bindings<'_>) -> Option<f64> {
    let times = thresholds.iter().map(|it| it.evaluate(bindings)).flat_map(|it| [it, it.next_up()]);
    times.filter(|&time| time > bindings.time && time.is_finite()).reduce(f64::min)
}

/// The multiples of a period. Each is one product, so errors do not add up.
#[derive(Clone, Copy, Debug)]
pub struct Multiples(pub f64);

impl Multiples {
    /// The least multiple that is `time` or later.
    pub fn at_or_after(self, time: f64) -> f64 {
        let near = (time / self.0).floor();
        let mut candidates = [near, near + 1.0, near + 2.0].into_iter().map(|count| count * self.0);
        candidates.find(|&multiple| multiple >= time && multiple.is_finite()).unwrap_or(time)
    }

    /// The least multiple that is later than `time`.
    pub fn after(self, time: f64) -> f64 {
        self.at_or_after(time.next_up())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_multiple_is_skipped_or_repeated() {
        let mut time = 0.0;
        for count in 1..100_000 {
            time = Multiples(0.1).after(time);
            assert_eq!(time, f64::from(count) * 0.1);
        }
    }
}
