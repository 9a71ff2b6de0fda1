use crate::{Plant, assert_near, oscillator, stamp};
use std::f64::consts::TAU;
use tidelock_kit::{Condition, Model, above, at_least, below, var};

/// When a condition turns true while x = t, which lets the steps grow without limit.
fn on_a_ramp(end: f64, condition: fn(&Plant) -> Condition) -> Vec<f64> {
    let mut model = Model::new(Plant::default());
    model.derivative(var!(x), |_| 1.0).when(condition, move |p, now| {
        assert!(condition(p).holds());
        stamp(p, now);
    });
    model.run(end).unwrap().times
}

#[test]
fn narrow_windows_in_long_steps_are_found() {
    assert_near(&on_a_ramp(1e3, |p| above(p.x, 1.0) & below(p.x, 1.000001)), &[1.0], 1e-11);
    assert_near(&on_a_ramp(1e3, |p| below((p.x - 500.0).abs(), 1e-6)), &[500.0 - 1e-6], 1e-11);
    let hidden = |p: &Plant| above(0.0, 1e-9) | below((p.x - 77.0).powi(2), 1e-12);
    assert_near(&on_a_ramp(1e3, hidden), &[77.0 - 1e-6], 1e-11);
}

#[test]
fn every_crest_of_a_sine_within_one_step_is_found() {
    let crests: Vec<_> = (0..159).map(|n| 0.999_f64.asin() + f64::from(n) * TAU).collect();
    assert_near(&on_a_ramp(999.0, |p| above(p.x.sin(), 0.999)), &crests, 1e-10);

    let mut model = Model::new(Plant::default());
    model.clock(var!(t)).when(|p| above(p.t.sin(), 0.999), stamp);
    assert_near(&model.run(999.0).unwrap().times, &crests, 1e-11);
}

#[test]
fn a_graze_of_a_parabola_is_found_and_a_near_miss_is_not() {
    for (level, expected) in [(50.0 - 5e-9, &[10.0 - 1e-4][..]), (50.0 + 5e-9, &[])] {
        let mut model = Model::new(Plant { y: 10.0, ..Plant::default() });
        model.derivative(var!(x), |p| p.y).derivative(var!(y), |_| -1.0);
        model.when(move |p| above(p.x, level), stamp);
        assert_near(&model.run(100.0).unwrap().times, expected, 1e-7);
    }
}

#[test]
fn the_instant_is_the_first_float_at_which_the_condition_holds() {
    let mut model = Model::new(Plant::default());
    model.clock(var!(t)).when(|p| at_least(p.t, 0.3), stamp).when(|p| above(p.t, 0.3), stamp);
    model.when(|p| p.t >= 7.1, stamp);
    assert_eq!(model.run(10.0).unwrap().times, [0.3, 0.3_f64.next_up(), 7.1]);
}

#[test]
fn a_condition_that_hovers_at_rounding_noise_does_not_hang() {
    let times = on_a_ramp(100.0, |p| above(p.x.sin().powi(2) + p.x.cos().powi(2) - 1.0, 3e-16));
    assert!(times.is_empty(), "{times:?}");
}

#[test]
fn the_maximum_is_the_true_one() {
    let mut model = oscillator();
    model.maximum(var!(peak), |p| p.x + p.y);
    assert_near(&[model.run(3.0).unwrap().peak], &[2.0_f64.sqrt()], 1e-9);
}

#[test]
fn a_limit_on_the_step_reveals_a_short_pulse() {
    let mut model = Model::new(Plant::default());
    model.clock(var!(t)).derivative(var!(x), |p| (-((p.t - 50.0) / 0.1).powi(2)).exp());
    model.max_step(0.2);
    assert_near(&[model.run(60.0).unwrap().x], &[0.1 * (TAU / 2.0).sqrt()], 1e-9);
}
