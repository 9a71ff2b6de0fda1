//! When a watch over values that hold still must next be evaluated.

use tidelock_proto::Bindings;
use tidelock_proto::v1::{Expression, Operator};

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

/// The first multiple of a period that is not before `time`.
pub(super) fn next_multiple(period: f64, time: f64) -> f64 {
    let below = (time / period).floor();
    let multiples = [below, below + 1.0].map(|count| count * period);
    multiples.into_iter().find(|&it| it >= time && it.is_finite()).unwrap_or(time)
}
