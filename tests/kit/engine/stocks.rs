//! Stocks, flows and delays against closed forms.

use crate::{Plant, assert_near};
use tidelock_kit::{Delay, Model, Statechart, var};

#[test]
fn a_stock_changes_by_the_sum_of_its_flows() {
    let mut model = Model::new(Plant::default());
    model.inflow(var!(x), |_| 3.0).flow(var!(x), var!(y), |p| p.x).outflow(var!(x), |p| 2.0 * p.x);
    let plant = model.run(1.0).unwrap();
    let x = 1.0 - (-3.0_f64).exp();
    assert_near(&[plant.x, plant.y], &[x, 1.0 - x / 3.0], 1e-9);
}

#[test]
fn a_negative_flow_runs_backwards() {
    let mut model = Model::new(Plant::default());
    model.flow(var!(x), var!(y), |_| -2.0);
    let plant = model.run(3.0).unwrap();
    assert_near(&[plant.x, plant.y], &[6.0, -6.0], 1e-12);
}

#[test]
fn a_state_adds_its_flows_to_the_models() {
    let mut chart = Statechart::<Plant>::new("tap");
    chart.state("open").inflow(var!(x), |_| 5.0);
    chart.state("shut");
    chart.transition("open", "shut").after(2.0);
    let mut model = Model::new(Plant::default());
    model.statechart(chart).outflow(var!(x), |_| 1.0).at(3.0, |p, _| p.x *= 2.0);
    assert_near(&[model.run(4.0).unwrap().x], &[13.0], 1e-12);
}

#[test]
fn an_array_of_stocks_ages_as_a_poisson_process_counts() {
    let mut model = Model::new((vec![1.0, 0.0, 0.0, 0.0],));
    for age in 0..3 {
        model.flow(var!(0[age]), var!(0[age + 1]), move |cohorts| cohorts.0[age]);
    }
    let none = (-2.0_f64).exp();
    let expected = [none, 2.0 * none, 2.0 * none, 1.0 - 5.0 * none];
    assert_near(&model.run(2.0).unwrap().0, &expected, 1e-9);
}

#[test]
fn a_pulse_leaves_a_delay_by_erlangs_law() {
    let mut model = Model::new((Delay::new(6.0, 3), 0.0));
    model.delay(var!(0), |_| 0.0).inflow(var!(1), |it| it.0.outflow());
    model.at(1.0, |it, _| it.0.add(10.0));
    let (delay, arrived) = model.run(5.0).unwrap();
    // Two mean stage times have passed: e^-2 (1 + 2 + 2²/2) is still on its way.
    let left = 50.0 * (-2.0_f64).exp();
    assert_near(&[delay.contents(), arrived], &[left, 10.0 - left], 1e-8);
}

#[test]
fn a_delay_in_equilibrium_stays_there() {
    let mut model = Model::new((Delay::new(4.0, 2).in_equilibrium(3.0),));
    model.delay(var!(0), |_| 3.0);
    let (delay,) = model.run(50.0).unwrap();
    assert_near(&[delay.contents(), delay.outflow()], &[12.0, 3.0], 1e-9);
}

#[test]
fn a_smooth_lags_a_ramp_by_its_time() {
    let mut model = Model::new(Plant::default());
    model.clock(var!(t)).smooth(var!(x), 2.0, |p| p.t);
    assert_near(&[model.run(6.0).unwrap().x], &[4.0 + 2.0 * (-3.0_f64).exp()], 1e-8);
}

#[test]
fn impossible_delays_are_refused() {
    for (delay, cause) in [
        (Delay::new(-1.0, 3), "the mean time of delay `0` is -1"),
        (Delay::new(1.0, 0), "must be 1 to 1000"),
        (Delay::new(1.0, usize::MAX), "must be 1 to 1000"),
    ] {
        let mut model = Model::new((delay,));
        model.delay(var!(0), |_| 1.0);
        let error = model.run(1.0).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn a_stock_cannot_also_have_a_derivative() {
    let mut model = Model::new(Plant::default());
    model.inflow(var!(x), |_| 1.0).derivative(var!(x), |_| 1.0);
    let error = model.run(1.0).unwrap_err().to_string();
    assert!(error.contains("two equations for `x`"), "{error}");
}
