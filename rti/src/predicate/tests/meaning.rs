use super::*;
use tidelock_proto::v1::Operator;

#[test]
fn operators_and_functions_mean_what_they_do_in_mathematics() {
    for (text, value) in [
        ("-3^2", -9.0),
        ("2^3^2", 512.0),
        ("2^-1", 0.5),
        ("1 + 2 * 3", 7.0),
        ("(1 + 2) * 3", 9.0),
        ("10 - 3 - 2", 5.0),
        ("12 / 3 / 2", 2.0),
        ("-7 % 4", -3.0),
        ("+.5e1 + 1. + 25E-2", 6.25),
        ("time", 7.0),
        ("abs(-2) + sqrt(9) + hypot(3, 4)", 10.0),
        ("min(3, 1, 2) + max(3, 5)", 6.0),
        ("ln(exp(2)) + log10(1000)", 5.0),
        ("floor(1.5) * 10 + ceil(1.5)", 12.0),
        ("sin(pi / 6) + cos(pi) + tan(pi / 4)", 0.5),
        ("(asin(1) + acos(-1) + atan(1) + atan2(1, 0)) / pi", 2.25),
        ("tanh(ln(2))", 0.6),
    ] {
        let left = &condition(&format!("{text} > 0")).operands[0];
        let found = left.evaluate(&Bindings::new(&[], &[], 7.0));
        assert!((found - value).abs() < 1e-12, "{text} gave {found}");
    }
}

#[test]
fn and_binds_tighter_than_or() {
    assert!(holds("true || false && false", &[]));
    assert!(!holds("(true || false) && false", &[]));
    assert!(holds("1 < 2 && 2 <= 2 && 2 >= 2 && 1 != 2 && !(1 == 2) && (1 > 2) == false", &[]));
}

#[test]
fn inputs_and_parameters_are_numbered_once_in_order() {
    let text = "Level > $high && Position.Y < $low || Position.X + Level > $high";
    let Compiled { predicate, parameters, .. } = compile(text).unwrap();
    assert_eq!(parameters, ["high", "low"]);
    assert_eq!(predicate.text, text);
    let inputs =
        predicate.inputs.iter().map(|it| (MODEL.field_name(it.attribute), it.path.concat()));
    let wanted = [("Level", ""), ("Position", "Y"), ("Position", "X")];
    assert!(inputs.eq(wanted.map(|(name, path)| (name, path.to_owned()))));
    let holds = |inputs| condition(text).holds(&Bindings::new(inputs, &[10.0, 0.0], 0.0));
    assert!(holds(&[6.0, 1.0, 5.0]));
    assert!(!holds(&[4.0, -1.0, 5.0]));
}

#[test]
fn enumerators_stand_for_their_values() {
    for text in ["State == Open", "Open == State", "State > Shut", "Shut < State", "State == 5"] {
        assert!(holds(text, &[5.0]) && !holds(text, &[3.0]), "{text}");
    }
}

#[test]
fn booleans_are_conditions_and_numbers() {
    for text in [
        "IsOpen && !Broken",
        "IsOpen == true && Broken == False",
        "IsOpen != Broken",
        "IsOpen == $wanted && Broken == 0",
    ] {
        assert!(holds(text, &[1.0, 0.0]) && !holds(text, &[1.0, 1.0]), "{text}");
    }
}

#[test]
fn backticks_quote_awkward_names() {
    assert!(holds("`Flow-Rate` + `time` + time == 10", &[1.0, 2.0]));
}

#[test]
fn a_chain_of_conditions_is_one_node() {
    let chain = condition(&["Level > 1"; 200].join(" || "));
    assert_eq!((chain.operator(), chain.operands.len(), levels(&chain)), (Operator::Or, 200, 3));
}

#[test]
fn sixty_four_levels_are_allowed() {
    assert_eq!(levels(&condition(&format!("{}true", "!".repeat(63)))), 64);
    assert_eq!(levels(&condition(&format!("{}1{} > 0", "abs(".repeat(62), ")".repeat(62)))), 64);
}
