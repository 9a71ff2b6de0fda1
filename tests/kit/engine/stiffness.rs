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
