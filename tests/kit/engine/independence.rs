use crate::{Plant, assert_near, oscillator, stamp};
use tidelock_kit::{Method, Model, above, var};

fn busy(method: Method) -> Model<Plant> {
    let mut model = oscillator();
    model.method(method).implicit(var!(z), |p| p.z.powi(3) + p.z - p.x);
    model.when(|p| above(p.z, 0.3), stamp).at(4.0, |p, _| p.y *= 2.0);
    model.maximum(var!(peak), |p| p.x);
    model
}

#[test]
fn pausing_changes_no_bit() {
    for method in [Method::NonStiff, Method::Stiff] {
        let mut paused = busy(method).start().unwrap();
        for step in 1..=700 {
            paused.run_until(f64::from(step) / 100.0).unwrap();
        }
        assert_eq!(paused.into_state(), busy(method).run(7.0).unwrap());
    }
}

#[test]
fn events_that_leave_the_equations_alone_do_not_restart_the_solver() {
    for method in [Method::NonStiff, Method::Stiff] {
        let (mut logged, quiet) = (busy(method), busy(method).run(7.0).unwrap());
        logged.every(0.1, |p, _| p.log.push(p.x.to_string()));
        let logged = logged.run(7.0).unwrap();
        assert_eq!((logged.x, logged.y, logged.z), (quiet.x, quiet.y, quiet.z));
    }
}

#[test]
fn a_changed_parameter_takes_effect_at_once() {
    let mut model = Model::new(Plant { y: 1.0, ..Plant::default() });
    model.derivative(var!(x), |p| p.y).at(10.0, |p, _| p.y = -2.0);
    assert_near(&[model.run(11.0).unwrap().x], &[8.0], 1e-12);
}

#[test]
fn a_parameter_that_only_matters_later_in_the_step_counts_too() {
    let mut model = Model::new(Plant { y: 1e9, ..Plant::default() });
    model.clock(var!(t)).derivative(var!(x), |p| (p.t - p.y).max(0.0));
    model.at(100.0, |p, _| p.y = 101.0);
    assert_near(&[model.run(103.0).unwrap().x], &[2.0], 1e-8);
}
