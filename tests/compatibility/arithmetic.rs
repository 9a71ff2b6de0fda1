//! A predicate's arithmetic is that of IEEE 754, whatever language its owner is written in.

use tidelock_proto::Bindings;
use tidelock_proto::v1::{Expression, Operator};

#[test]
fn arithmetic_gives_infinities_and_nan_where_python_would_raise() {
    let (infinity, nan) = (f64::INFINITY, f64::NAN);
    let cases: [(Operator, &[f64], f64); 13] = [
        (Operator::Divide, &[-1.0, 0.0], -infinity),
        (Operator::Divide, &[0.0, 0.0], nan),
        (Operator::Power, &[-8.0, 1.0 / 3.0], nan),
        (Operator::Power, &[0.0, -1.0], infinity),
        (Operator::Power, &[-10.0, 999.0], -infinity),
        (Operator::Remainder, &[-7.0, 2.0], -1.0),
        (Operator::Remainder, &[1.0, 0.0], nan),
        (Operator::Sqrt, &[-1.0], nan),
        (Operator::Ln, &[0.0], -infinity),
        (Operator::Exp, &[1000.0], infinity),
        (Operator::Floor, &[infinity], infinity),
        (Operator::Min, &[nan, 2.0], 2.0),
        (Operator::NotEqual, &[nan, nan], 1.0),
    ];
    let node = |operator: Operator| Expression { operator: operator.into(), ..Default::default() };
    for (operator, numbers, expected) in cases {
        let leaf = |&constant| Expression { constant, ..node(Operator::Constant) };
        let operands = numbers.iter().map(leaf).collect();
        let value =
            Expression { operands, ..node(operator) }.evaluate(&Bindings::new(&[], &[], 0.0));
        let is_right = value == expected || value.is_nan() && expected.is_nan();
        assert!(is_right, "{operator:?} of {numbers:?} is {value}, not {expected}");
    }
}
