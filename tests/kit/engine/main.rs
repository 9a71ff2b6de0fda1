//! The engine on its own, against closed forms.

mod agents;
mod algebra;
mod bodies;
mod charts;
mod crossings;
mod failures;
mod flowcharts;
mod independence;
mod maths;
mod paces;
mod patterns;
mod random;
mod rates;
mod routes;
mod space;
mod stiffness;
mod stocks;
mod warnings;

use tidelock_kit::{Model, var};

/// Enough variables for any test.
#[derive(Clone, Debug, Default, PartialEq)]
struct Plant {
    t: f64,
    x: f64,
    y: f64,
    z: f64,
    peak: f64,
    times: Vec<f64>,
    log: Vec<String>,
}

fn stamp(plant: &mut Plant, now: &mut tidelock_kit::Now) {
    plant.times.push(now.time());
}

/// x = sin(t), y = cos(t)
fn oscillator() -> Model<Plant> {
    let mut model = Model::new(Plant { y: 1.0, ..Plant::default() });
    model.derivative(var!(x), |p| p.y).derivative(var!(y), |p| -p.x);
    model
}

#[track_caller]
fn assert_near(actual: &[f64], expected: &[f64], tolerance: f64) {
    let is_near = actual.iter().zip(expected).all(|(a, b)| (a - b).abs() <= tolerance);
    assert!(is_near && actual.len() == expected.len(), "{actual:?} is not {expected:?}");
}
