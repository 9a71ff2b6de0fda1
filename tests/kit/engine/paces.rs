//! Events that pile up end a run, and events that are only fast do not, at any scale of time.

use crate::{Plant, assert_near, stamp};
use tidelock_kit::{Error, Method, Model, Population, Statechart, above, at_least, below, var};

const DAY: f64 = 86_400.0;

/// A ball that is dropped at `start` and first lands at `start + fall`. Its height is not reset.
fn ball(start: f64, fall: f64, restitution: f64) -> Model<Plant> {
    let mut model = Model::new(Plant { t: 1.0, x: 1.0, ..Plant::default() });
    model.derivative(var!(x), move |p| p.y / fall).derivative(var!(y), move |p| -p.z / fall);
    // A variable of ordinary size, which lets the solver's first steps be long.
    model.derivative(var!(t), |_| 0.0);
    model.at(start, |p, _| p.z = 2.0).when(|p| below(p.x, 0.0), move |p, _| p.y *= -restitution);
    model
}

#[track_caller]
fn assert_piles_up(mut model: Model<Plant>, start: f64, fall: f64, restitution: f64) {
    let case = format!("{restitution}, {fall} from {start}");
    let bouncing = fall * (1.0 + restitution) / (1.0 - restitution);
    model.minimum(var!(peak), |p| p.x);
    let mut run = model.start().unwrap();
    let outcome = run.run_until(start + 2.0 * bouncing);
    let Err(Error::Zeno { time, .. }) = outcome else { panic!("{case}: at {}", run.state().x) };
    assert!(((time - start) / bouncing - 1.0).abs() < 1e-3, "{case}: {time}");
    assert!(run.state().peak > -1e-5, "{case}: {}", run.state().peak);
}

#[test]
fn a_ball_does_not_fall_through_the_floor() {
    let fall = (2.0 / 9.81_f64).sqrt();
    let Err(Error::Zeno { time, .. }) = ball(0.0, fall, 0.5).run(3.0) else { panic!() };
    assert_near(&[time], &[3.0 * fall], 1e-11);
    assert_piles_up(ball(0.0, fall, 0.999), 0.0, fall, 0.999);
    for restitution in [0.01, 0.1, 0.5, 0.9] {
        for (start, fall) in [(0.0, 1e-12), (1e-9, 1e-12), (0.0, 1.0), (1e5, 1.0), (0.0, 1e9)] {
            for method in [Method::NonStiff, Method::Stiff] {
                let mut model = ball(start, fall, restitution);
                model.method(method);
                assert_piles_up(model, start, fall, restitution);
            }
        }
    }
}

#[test]
fn a_ball_does_not_fall_through_a_floor_that_is_not_at_zero() {
    for floor in [1e-3, 0.1, 1.0, -100.0] {
        for (restitution, is_put_back) in [(0.1, false), (0.5, false), (0.9, false), (0.5, true)] {
            let mut model = Model::new(Plant { x: floor + 1.0, ..Plant::default() });
            model.derivative(var!(x), |p| p.y).derivative(var!(y), |_| -2.0);
            model.when(
                move |p| below(p.x, floor),
                move |p, _| {
                    (p.x, p.y) = (if is_put_back { floor } else { p.x }, -restitution * p.y);
                },
            );
            let Err(Error::Zeno { time, .. }) = model.run(30.0) else {
                panic!("{restitution} at {floor}")
            };
            assert_near(&[time], &[(1.0 + restitution) / (1.0 - restitution)], 1e-4);
        }
    }
}

#[test]
fn a_ball_that_stops_itself_is_no_error() {
    for restitution in [0.01, 0.5, 0.9] {
        let mut model = ball(0.0, 1.0, restitution);
        let has_settled = |p: &Plant| below(p.x, 0.0) & (p.y.abs() < 1e-9);
        model.when(has_settled, |p, _| (p.x, p.y, p.z) = (0.0, 0.0, 0.0));
        assert_eq!(model.run(30.0).unwrap().x, 0.0);
    }
}

#[test]
fn one_agent_among_many_does_not_fall_through_the_floor() {
    #[derive(Default)]
    struct Court {
        balls: Population<Plant>,
    }
    let mut motion = Statechart::<Court>::new("motion");
    motion
        .state("flying")
        .derivative(var!(balls.me_mut().x), |court| court.balls.me().y)
        .derivative(var!(balls.me_mut().y), |_| -2.0);
    motion.state("above").inside("flying");
    motion.state("below").inside("flying").on_entry(|court, _| court.balls.me_mut().y *= -0.5);
    motion.transition("above", "below").when(|court| below(court.balls.me().x, 0.0));
    motion.transition("below", "above").when(|court| at_least(court.balls.me().x, 0.0));
    let balls = [1.0, 1.0001, 1.3, 2.0].map(|x| Plant { x, ..Plant::default() });
    let mut model = Model::new(Court { balls: balls.into_iter().collect() });
    model.agents(var!(balls), motion);
    let Err(Error::Zeno { time, .. }) = model.run(5.0) else { panic!() };
    assert_near(&[time], &[3.0], 1e-11);
}

#[test]
fn a_steady_sawtooth_runs_at_any_scale_and_however_late() {
    for (start, period) in [(0.0, 5e-17), (0.0, 5e-11), (30.0 * DAY, 1e-3), (1e9, 1e-3), (0.0, 1e9)]
    {
        let mut model = Model::new(Plant::default());
        model.derivative(var!(x), |p| p.y).at(start, move |p, _| p.y = 1.0 / period);
        model.at(start + 3000.5 * period, |p, _| p.y = 0.0);
        model.when(
            |p| at_least(p.x, 1.0),
            |p, now| {
                p.x -= 1.0;
                stamp(p, now);
            },
        );
        let wraps = model.run(100.0 * (start + 3001.0 * period)).unwrap().times;
        let expected: Vec<_> = (1..=3000).map(|count| start + f64::from(count) * period).collect();
        // Each wrap starts the solver afresh, at a time that is rounded.
        assert_near(&wraps, &expected, 1e-8 * period + 3000.0 * (start.next_up() - start) / 2.0);
    }
}

#[test]
fn timers_run_at_any_scale() {
    let mut model = Model::new(Plant::default());
    model.every(1e-17, stamp);
    assert_eq!(model.run(3000.5e-17).unwrap().times.len(), 3001);
}

#[test]
fn chatter_is_an_error_at_any_scale_and_level() {
    for (scale, level) in [(1e-12, 0.0), (1e-12, 20.0), (1.0, 0.0), (1.0, 1e4), (1e9, 20.0)] {
        let mut relay = Statechart::<Plant>::new("relay");
        relay.state("down").derivative(var!(x), move |_| -1.0 / scale);
        relay.state("up").derivative(var!(x), move |_| 100.0 / scale);
        relay.transition("down", "up").when(move |p| below(p.x, level));
        relay.transition("up", "down").when(move |p| above(p.x, level));
        let mut model = Model::new(Plant { x: level + 1.0, ..Plant::default() });
        model.statechart(relay);
        let Err(Error::Zeno { time, .. }) = model.run(10.0 * scale) else { panic!("{scale}") };
        assert_near(&[time / scale], &[1.0], 1e-6);
    }
}
