use crate::{Plant, assert_near, stamp};
use tidelock_kit::{Error, Model, Statechart, at_least, at_most, below, var};

const G: f64 = 9.81;

#[test]
fn the_climbing_body_lands_when_the_closed_form_says() {
    let mut life = Statechart::<Plant>::new("life");
    life.state("flying").derivative(var!(x), |p| p.y);
    life.state("climbing").inside("flying").derivative(var!(y), |_| 5.0);
    life.state("falling").inside("flying").derivative(var!(y), |_| -G).on_entry(stamp);
    life.state("gone").on_entry(|_, now| now.stop());
    life.transition("climbing", "falling").when(|p| at_least(p.y, 20.0));
    life.transition("falling", "gone").when(|p| at_most(p.x, 0.0));
    let mut model = Model::new(Plant::default());
    model.statechart(life).maximum(var!(peak), |p| p.x).minimum(var!(z), |p| p.y);
    let mut flight = model.start().unwrap();
    flight.run_until(100.0).unwrap();

    let apogee = 40.0 + 400.0 / (2.0 * G);
    let fall = (2.0 * apogee / G).sqrt();
    let body = flight.state();
    assert_near(&[body.times[0], flight.time()], &[4.0, 4.0 + 20.0 / G + fall], 1e-11);
    assert_near(&[body.peak, body.z], &[apogee, -G * fall], 1e-10);
    assert_eq!(flight.active_states("life").unwrap(), ["gone"]);
}

fn ball(slowest: f64) -> Model<Plant> {
    let mut motion = Statechart::<Plant>::new("motion");
    motion.state("flying").derivative(var!(x), |p| p.y).derivative(var!(y), |_| -G);
    motion.state("resting");
    let lands = |p: &Plant| at_most(p.x, 0.0) & below(p.y, 0.0);
    motion.transition("flying", "resting").when(move |p| lands(p) & (-p.y < slowest)).then(stamp);
    motion.transition("flying", "flying").when(lands).then(stamp).then(|p, _| p.y *= -0.8);
    let mut model = Model::new(Plant { x: 1.0, ..Plant::default() });
    model.statechart(motion).minimum(var!(peak), |p| p.x);
    model
}

/// The time of bounce `n`, from 0.
fn bounce(n: i32) -> f64 {
    (2.0 / G).sqrt() * (1.0 + 8.0 * (1.0 - 0.8_f64.powi(n)))
}

#[test]
fn the_ball_comes_to_rest() {
    let ball = ball(1e-3).run(10.0).unwrap();
    let bounces = ((1e-3 / (2.0 * G).sqrt()).ln() / 0.8_f64.ln()).ceil() as i32;
    assert_near(&ball.times, &(0..=bounces).map(bounce).collect::<Vec<_>>(), 1e-9);
}

#[test]
fn a_ball_that_never_rests_is_an_error_and_stays_above_the_floor() {
    let mut run = ball(0.0).start().unwrap();
    let error = run.run_until(10.0).unwrap_err();
    let Error::Zeno { time, .. } = error else { panic!("{error}") };
    assert_near(&[time, run.state().peak], &[bounce(1000), 0.0], 1e-6);
    assert!(error.to_string().contains("from `flying` to `flying`"), "{error}");
    assert_eq!(run.run_until(10.0).unwrap_err().to_string(), error.to_string());
}
