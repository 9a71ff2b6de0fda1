use crate::{Plant, assert_near, stamp};
use std::f64::consts::FRAC_PI_3;
use tidelock_kit::{Method, Model, below, var};

/// Prothero and Robinson's problem, whose solution is cos(t).
fn stiff(method: Method, rate: f64) -> Model<Plant> {
    let mut model = Model::new(Plant { x: 1.0, ..Plant::default() });
    model.clock(var!(t)).derivative(var!(x), move |p| -rate * (p.x - p.t.cos()) - p.t.sin());
    model.method(method).when(|p| below(p.x, 0.5), stamp);
    model
}

#[test]
fn a_stiff_problem_is_solved_and_its_events_located() {
    for method in [Method::Stiff, Method::Automatic] {
        let plant = stiff(method, 1e9).run(3.0).unwrap();
        assert_near(&[plant.x, plant.times[0]], &[3.0_f64.cos(), FRAC_PI_3], 1e-8);
    }
}

#[test]
fn the_stiff_method_is_accurate_where_nothing_is_stiff() {
    let plant = stiff(Method::Stiff, 0.1).run(3.0).unwrap();
    assert_near(&[plant.x, plant.times[0]], &[3.0_f64.cos(), FRAC_PI_3], 1e-7);
}

#[test]
fn the_wrong_method_is_an_error_that_names_the_right_one() {
    let error = stiff(Method::NonStiff, 1e9).run(100.0).unwrap_err().to_string();
    assert!(error.contains("`x`") && error.contains("Method::Stiff"), "{error}");
}

/// Robertson's reactions, whose rates span nine powers of ten. The values are from SciPy's Radau.
#[test]
fn stiff_reactions_are_followed_over_a_long_time() {
    for method in [Method::Stiff, Method::Automatic] {
        let mut model = Model::new((1.0, 0.0, 0.0));
        model.flow(var!(0), var!(1), |it| 0.04 * it.0 - 1e4 * it.1 * it.2).flow(
            var!(1),
            var!(2),
            |it| 3e7 * it.1 * it.1,
        );
        model.method(method);
        let (a, b, c) = model.run(1e5).unwrap();
        assert_near(&[a, b * 1e4, c], &[0.0178659211, 0.0007274751, 0.9821340061], 1e-8);
    }
}

/// Van der Pol's oscillator creeps and then jumps. The times are from SciPy's Radau.
#[test]
fn the_stiff_method_follows_sudden_turns() {
    let mut model = Model::new(Plant { x: 2.0, ..Plant::default() });
    model.derivative(var!(x), |p| p.y);
    model.derivative(var!(y), |p| 1e3 * (1.0 - p.x * p.x) * p.y - p.x);
    model.when(|p| below(p.x, 0.0), stamp);
    assert_near(&model.run(3000.0).unwrap().times, &[807.084741, 2421.485867], 1e-4);
}

#[test]
fn neither_method_strides_over_a_pulse_that_is_longer_than_the_longest_step() {
    for method in [Method::Stiff, Method::NonStiff] {
        let mut model = Model::new(Plant::default());
        model.clock(var!(t)).derivative(var!(x), |p| f64::from((7.0..7.25).contains(&p.t)));
        model.method(method).max_step(0.1);
        assert_near(&[model.run(20.0).unwrap().x], &[0.25], 1e-8);
    }
}
