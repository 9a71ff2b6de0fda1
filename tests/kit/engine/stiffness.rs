use crate::{Plant, assert_near, stamp};
use std::f64::consts::{FRAC_PI_2, FRAC_PI_3};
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

/// Robertson's reactions, whose rates span nine powers of ten.
fn reactions(method: Method) -> Model<(f64, f64, f64)> {
    let mut model = Model::new((1.0, 0.0, 0.0));
    model.flow(var!(0), var!(1), |it| 0.04 * it.0 - 1e4 * it.1 * it.2);
    model.flow(var!(1), var!(2), |it| 3e7 * it.1 * it.1).method(method);
    model
}

/// The values are from SciPy's Radau.
#[test]
fn stiff_reactions_are_followed_over_a_long_time() {
    for method in [Method::Stiff, Method::Automatic] {
        let (a, b, c) = reactions(method).run(1e5).unwrap();
        assert_near(&[a, b * 1e4, c], &[0.0178659211, 0.0007274751, 0.9821340061], 1e-8);
    }
}

/// A coarse Jacobian would take `a` below zero, from where it runs away.
#[test]
fn a_variable_far_below_the_absolute_tolerance_does_not_spoil_the_others() {
    for method in [Method::Stiff, Method::Automatic] {
        let mut model = reactions(method);
        model.tolerances(1e-3, 1e-6);
        let (a, b, c) = model.run(1e11).unwrap();
        assert_near(&[a, b, c], &[2.083e-8, 0.0, 1.0], 1e-5);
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

/// A model of `x` and `y` with these rates, and a clock.
fn pair(method: Method, start: [f64; 2], rates: fn(&Plant) -> [f64; 2]) -> Model<Plant> {
    let mut model = Model::new(Plant { x: start[0], y: start[1], ..Plant::default() });
    model.derivative(var!(x), move |p| rates(p)[0]).derivative(var!(y), move |p| rates(p)[1]);
    model.clock(var!(t)).method(method);
    model
}

/// Just above x = 1 these rates have no value. The values of `x` are from SciPy's DOP853.
#[test]
fn the_stiff_method_starts_from_the_edge_of_a_rates_domain() {
    let root: fn(&Plant) -> _ = |p| [(1.0 - p.x).sqrt() - p.x, -p.y / 2.0];
    let power: fn(&Plant) -> _ = |p| [0.5 * (1.0 - p.x) * (1.0 - p.x).sqrt() - p.x, -p.y / 2.0];
    for (rates, x) in [(root, 0.672574), (power, 0.447279)] {
        for (relative, error) in [(1e-10, 1e-6), (1e-6, 2e-5)] {
            let mut model = pair(Method::Stiff, [1.0, 1.0], rates);
            model.tolerances(relative, relative / 1e3);
            let plant = model.run(1.0).unwrap();
            assert_near(&[plant.x, plant.y], &[x, (-0.5_f64).exp()], error);
        }
    }
}

/// A tight coupling that lets go at time 1.
fn grip(plant: &Plant) -> f64 {
    if plant.t < 1.0 { 1e12 } else { 0.0 }
}

#[test]
fn a_variable_moves_once_its_stiffness_ends_whatever_the_others_do() {
    let alone: fn(&Plant) -> _ = |p| [grip(p) * (1.0 - p.x) - 0.01 * p.x, 0.0];
    let beside: fn(&Plant) -> _ = |p| [grip(p) * (1.0 - p.x) - 0.01 * p.x, -p.y * p.y];
    let clutch: fn(&Plant) -> _ =
        |p| [grip(p) * (p.y - p.x) - 0.01 * p.x, grip(p) * (p.x - p.y) + 0.01 * p.y];
    let x = (-0.04_f64).exp();
    for (rates, y) in [(alone, 1.0), (beside, 1.0 / 6.0), (clutch, 1.0 / x)] {
        for method in [Method::Stiff, Method::Automatic] {
            for relative in [1e-10, 1e-6] {
                let mut model = pair(method, [1.0, 1.0], rates);
                model.tolerances(relative, relative / 1e3);
                let plant = model.run(5.0).unwrap();
                assert_near(&[plant.x, plant.y], &[x, y], 50.0 * relative);
            }
        }
    }
}

/// `x` follows a sine up through a diode, and leaks away from where the sine falls faster.
#[test]
fn the_stiff_method_runs_along_a_kink() {
    let parting = FRAC_PI_2 + 0.1_f64.atan();
    let x = parting.sin() * (-0.1 * (5.0 - parting)).exp();
    for relative in [1e-10, 1e-6] {
        let diode = |p: &Plant| [1e9 * (p.t.sin() - p.x).max(0.0) - 0.1 * p.x, 0.0];
        let mut model = pair(Method::Stiff, [0.0, 0.0], diode);
        model.tolerances(relative, relative / 1e3);
        assert_near(&[model.run(5.0).unwrap().x], &[x], 100.0 * relative);
    }
}

/// A driven oscillator from rest, whose rates at the start give no hint of its pace.
#[test]
fn the_path_between_steps_is_accurate_at_any_scale_of_time() {
    for method in [Method::Stiff, Method::NonStiff] {
        for pace in [1e12, 1e-9] {
            let mut model = Model::new(Plant::default());
            model.clock(var!(t)).method(method).derivative(var!(x), move |p| pace * p.y);
            model.derivative(var!(y), move |p| pace * ((2.0 * pace * p.t).sin() - p.x));
            let mut simulation = model.start().unwrap();
            for phase in (1..=37).map(|count| f64::from(count) / 4.0) {
                simulation.run_until(phase / pace).unwrap();
                let x = (2.0 * phase.sin() - (2.0 * phase).sin()) / 3.0;
                assert_near(&[simulation.state().x], &[x], 2e-8);
            }
        }
    }
}
