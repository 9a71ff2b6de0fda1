use crate::Plant;
use tidelock_kit::{Method, Model, Statechart, above, below, var};

#[track_caller]
fn assert_fails(expected: &[&str], build: impl FnOnce(&mut Model<Plant>) -> &mut Model<Plant>) {
    let mut model = Model::new(Plant { x: 1.0, ..Plant::default() });
    build(&mut model);
    let error = model.run(10.0).unwrap_err().to_string();
    assert!(expected.iter().all(|part| error.contains(part)), "{error}");
}

#[test]
fn a_blow_up_names_the_variable_and_the_time() {
    for method in [Method::Automatic, Method::NonStiff, Method::Stiff] {
        let mut model = Model::new(Plant { x: 1.0, ..Plant::default() });
        model.derivative(var!(x), |p| p.x * p.x).method(method).tolerances(1e-7, 1e-9);
        let error = model.run(2.0).unwrap_err();
        let tidelock_kit::Error::Equations { time, explanation, .. } = error else {
            panic!("{error}")
        };
        assert!((time - 1.0).abs() < 1e-4 && explanation.contains("`x`"), "{time}: {explanation}");
    }
}

#[test]
fn a_blow_up_that_an_event_prevents_is_no_error() {
    let mut model = Model::new(Plant { x: 1.0, ..Plant::default() });
    model.derivative(var!(x), |p| p.x * p.x).method(Method::Stiff);
    model.when(|p| above(p.x, 1e3), |p, _| p.x = 0.0);
    assert_eq!(model.run(2.0).unwrap().x, 0.0);
}

#[test]
fn nan_names_the_variable() {
    assert_fails(&["time 0:", "rate of `y` is NaN"], |m| m.derivative(var!(y), |p| (-p.x).sqrt()));
    for method in [Method::NonStiff, Method::Stiff] {
        assert_fails(&["rate of `y` is NaN"], |m| {
            m.derivative(var!(x), |_| -1.0).derivative(var!(y), |p| p.x.sqrt()).method(method)
        });
    }
    assert_fails(&["time 3:", "`x` is NaN"], |m| {
        m.derivative(var!(x), |_| 1.0).at(3.0, |p, _| p.x = f64::NAN)
    });
}

#[test]
fn bad_algebra_is_explained() {
    assert_fails(&["no value of `y`"], |m| m.implicit(var!(y), |p| p.y * p.y + 1.0));
    assert_fails(&["circle"], |m| m.formula(var!(x), |p| p.y + 1.0).formula(var!(y), |p| p.x));
    assert_fails(&["two equations for `x`"], |m| {
        m.derivative(var!(x), |_| 1.0).formula(var!(x), |_| 1.0)
    });
}

fn two_states() -> Statechart<Plant> {
    let mut chart = Statechart::<Plant>::new("relay");
    chart.state("down").derivative(var!(x), |_| -1.0);
    chart.state("up").derivative(var!(x), |_| 1.0);
    chart
}

#[test]
fn chatter_is_zeno_behaviour() {
    let mut chart = two_states();
    chart.transition("down", "up").when(|p| below(p.x, 0.5));
    chart.transition("up", "down").when(|p| above(p.x, 0.5));
    assert_fails(&["Zeno", "`relay`"], |m| m.statechart(chart));
    assert_fails(&["Zeno", "period 1e-300"], |m| m.every(1e-300, |_, _| {}));
}

#[test]
fn a_loop_in_zero_time_is_stopped() {
    let mut chart = two_states();
    chart.internal("down").when(|p| p.x > 0.0);
    assert_fails(&["100000 events", "in `down`"], |m| m.statechart(chart));
    assert_fails(&["time 2", "`u8`"], |m| {
        m.on(|_, n: &u8, now| now.send_after(0.0, *n)).at(2.0, |_, now| now.send(0_u8))
    });
}

#[test]
fn mistakes_in_a_model_are_refused() {
    let mut misspelt = two_states();
    misspelt.transition("dwon", "up").after(1.0);
    assert_fails(&["no state `dwon`", "did you mean `down`?"], |m| m.statechart(misspelt));
    let mut backwards = two_states();
    backwards.transition("down", "up").after(-1.0);
    assert_fails(&["`relay`", "the delay is -1"], |m| m.statechart(backwards));
    assert_fails(&["has 0 states"], |m| m.statechart(Statechart::new("empty")));
    assert_fails(&["period of an action is 0"], |m| m.every(0.0, |_, _| {}));
    assert_fails(&["time of an action is NaN"], |m| m.at(f64::NAN, |_, _| {}));
    assert_fails(&["tolerance is 0"], |m| m.tolerances(0.0, 1e-9));
    assert_fails(&["time 1", "out of stock"], |m| m.at(1.0, |_, now| now.fail("out of stock")));
    assert!(Model::new(()).run(f64::NAN).is_err());
}
