//! A search that may have missed an event says so.

use crate::{Plant, assert_near, stamp};
use std::sync::Arc;
use tidelock_kit::{Condition, Model, above, var};

/// When a condition turns true while x = 100 - t, and the lines that the run logged.
fn on_a_slope(end: f64, condition: fn(&Plant) -> Condition) -> (Vec<f64>, Vec<String>) {
    let mut model = Model::new(Plant { x: 100.0, ..Plant::default() });
    model.derivative(var!(x), |_| -1.0).when(condition, stamp);
    let file = tempfile::NamedTempFile::new().unwrap();
    let log = tracing_subscriber::fmt().with_writer(Arc::new(file.reopen().unwrap())).finish();
    let times = tracing::subscriber::with_default(log, || model.run(end).unwrap().times);
    (times, std::fs::read_to_string(file).unwrap().lines().map(str::to_owned).collect())
}

#[test]
fn a_condition_that_is_nan_is_warned_of_once() {
    let (_, log) = on_a_slope(1e3, |p| above((1.0 - p.x * p.x).sqrt(), 0.6));
    let [line] = &log[..] else { panic!("{log:?}") };
    assert!(line.contains("at time 0 a condition was NaN (it compared NaN with 0.6)"), "{line}");

    let (times, log) = on_a_slope(1e3, |p| above(1.0 - p.x * p.x, 0.36));
    assert_near(&times, &[99.2], 1e-11);
    assert_eq!(log, [""; 0]);
}

#[test]
fn nan_that_the_run_never_reaches_is_not_warned_of() {
    assert_eq!(on_a_slope(99.999, |p| above(p.x.sqrt(), 20.0)).1, [""; 0]);
    assert_eq!(on_a_slope(101.0, |p| above(p.x.sqrt(), 20.0)).1.len(), 1);
}

#[test]
fn a_search_that_gives_up_is_warned_of_once_and_goes_on() {
    let noise = |p: &Plant| above((p.x * 1e13).sin(), 1.0) | above(50.0, p.x);
    let (times, log) = on_a_slope(51.0, noise);
    assert_near(&times, &[50.0], 1e-11);
    let [line] = &log[..] else { panic!("{log:?}") };
    assert!(line.contains("could not rule out brief changes"), "{line}");
}
