//! Rates and probabilities, against their distributions.

use super::{Plant, assert_near, stamp};
use tidelock_kit::{Lookup, Model, Population, Statechart, Trigger, var};

struct Cohort {
    members: Population,
    t: f64,
}

/// How many of `size` have taken a transition by `end`.
fn fired(size: usize, end: f64, step: Option<f64>, trigger: impl Fn(Trigger<'_, Cohort>)) -> usize {
    let mut chart = Statechart::new("member");
    chart.state("before");
    chart.state("after");
    trigger(chart.transition("before", "after"));
    let mut model = Model::new(Cohort { members: (0..size).map(|_| ()).collect(), t: 0.0 });
    let agents = model.clock(var!(t)).tolerances(1e-6, 1e-6).agents(var!(members), chart);
    step.inspect(|&step| _ = agents.in_steps(step));
    model.run(end).unwrap().members.count("after")
}

/// The count is binomial, with p = 1 - exp(-hazard). Four standard deviations fail once in 16,000.
#[track_caller]
fn assert_binomial(count: usize, size: usize, hazard: f64) {
    let (size, p) = (size as f64, 1.0 - (-hazard).exp());
    assert_near(&[count as f64], &[size * p], 4.0 * (size * p * (1.0 - p)).sqrt());
}

#[test]
fn every_kind_of_rate_gives_its_survival_curve() {
    let ramp = Lookup::linear([(10.0, 0.0), (11.0, 1.0)]).unwrap();
    let stairs = Lookup::steps([(0.0, 0.2), (0.5, 0.0), (1.0, 0.8)]).unwrap();
    let of = |trigger: &dyn Fn(Trigger<'_, Cohort>)| fired(10_000, 2.0, None, trigger);
    assert_binomial(of(&|it| _ = it.at_rate(0.3)), 10_000, 0.6);
    assert_binomial(of(&|it| _ = it.at_rate(30.0).with_probability(0.01)), 10_000, 0.6);
    assert_binomial(
        of(&|it| _ = it.at_rate(1.0).with_varying_probability(|_, now| now.time() / 2.0)),
        10_000,
        1.0,
    );
    assert_binomial(
        of(&|it| _ = it.at_rate_by_age(ramp.clone(), |_, now| 9.5 + now.time())),
        10_000,
        1.0,
    );
    assert_binomial(
        of(&|it| _ = it.at_rate_by_age(stairs.clone(), |_, now| now.time())),
        10_000,
        0.9,
    );
    assert_binomial(of(&|it| _ = it.every(0.9).with_probability(0.5)), 10_000, 4_f64.ln());
    assert_eq!(of(&|it| _ = it.at_rate(0.0)), 0);
    assert_binomial(fired(10_000, 2.2, Some(0.5), |it| _ = it.at_rate(0.3)), 10_000, 0.6);
    assert_binomial(fired(60, 2.0, None, |it| _ = it.at_varying_rate(|it| it.t / 2.0)), 60, 1.0);
}

#[test]
fn a_shared_probability_follows_the_state() {
    // The half that go first meet the full rate, and then nobody does.
    let first_half = |it: &Cohort| f64::from(it.members.count("after") < 500);
    assert_eq!(
        fired(1000, 50.0, None, |it| _ = it.at_rate(1.0).with_shared_probability(first_half)),
        500
    );
    for step in [None, Some(0.001)] {
        let count =
            fired(2000, 0.02, step, |it| _ = it.at_rate(100.0).with_shared_probability(|_| 0.3));
        assert_binomial(count, 2000, 0.6);
    }
}

fn arrivals(rate: impl Fn(&Plant) -> f64 + Send + Sync + 'static) -> Model<Plant> {
    let mut chart = Statechart::new("arrivals");
    chart.state("open");
    chart.internal("open").at_varying_rate(rate).then(stamp);
    let mut model = Model::new(Plant { x: 1.0, ..Plant::default() });
    model.clock(var!(t)).statechart(chart);
    model
}

#[test]
fn a_varying_rate_fires_where_its_integral_says() {
    // With the same draws, a rate fires where its integral equals the times of a rate of 1.
    let unit = arrivals(|_| 1.0).run(40.0).unwrap().times;
    let mut growing = arrivals(|plant| plant.x);
    growing.derivative(var!(x), |plant| plant.x);
    let expected: Vec<_> = unit.iter().map(|time| time.ln_1p()).collect();
    assert_near(&growing.run(41_f64.ln()).unwrap().times, &expected, 1e-7);

    let mut doubled = arrivals(|plant| plant.x);
    doubled.at(10.0, |plant, _| plant.x = 2.0);
    let expected: Vec<_> = unit.iter().map(|time| time.min(5.0 + time / 2.0)).collect();
    assert_near(&doubled.run(25.0).unwrap().times, &expected, 1e-7);
    // The count is Poisson, with a standard deviation of 6.3.
    assert_near(&[unit.len() as f64], &[40.0], 25.0);
}

#[test]
fn a_transition_keeps_its_draws_when_others_are_added() {
    let times = |seed, is_busy| {
        let mut chart = Statechart::<Plant>::new("shop");
        chart.state("open");
        chart.state("shut");
        if is_busy {
            chart.transition("open", "shut").at_rate(5.0).only_if(|_| false);
        }
        chart.internal("open").at_rate(1.0).then(stamp);
        let mut model = Model::new(Plant::default());
        model.seed(seed).statechart(chart);
        model.run(20.0).unwrap().times
    };
    assert_eq!(times(1, false), times(1, true));
    assert_ne!(times(1, false), times(2, false));
}

fn failure(trigger: impl Fn(Trigger<'_, Plant>)) -> String {
    let mut chart = Statechart::new("c");
    chart.state("a");
    chart.state("b");
    trigger(chart.transition("a", "b"));
    let mut model = Model::new(Plant::default());
    model.clock(var!(t)).statechart(chart);
    let error = model.run(10.0).unwrap_err().to_string();
    error.replace("the transition from `a` to `b` of statechart `c`", "it")
}

#[test]
fn a_negative_rate_is_an_error() {
    assert_eq!(
        failure(|it| _ = it.at_rate(-1.0)),
        "in it, the rate is -1, but must be a finite number, 0 or more"
    );
    let table = Lookup::linear([(0.0, -2.0)]).unwrap();
    assert!(
        failure(|it| _ = it.at_rate_by_age(table.clone(), |_, _| 0.0))
            .starts_with("in it, a rate in the table is -2")
    );
    let error = failure(|it| _ = it.at_varying_rate(|plant| (2.0 - plant.t).min(0.0)));
    assert!(
        error.starts_with("at time 2.00000000") && error.contains("must be 0 or more"),
        "{error}"
    );
    assert!(failure(|it| _ = it.at_varying_rate(|_| f64::NAN)).contains("NaN"));
}

#[test]
fn a_probability_above_one_is_an_error() {
    let rest = "the probability is 1.5, but must be from 0 to 1";
    assert_eq!(failure(|it| _ = it.at_rate(1.0).with_probability(1.5)), format!("in it, {rest}"));
    let late = format!("at time 3, in it: {rest}");
    assert_eq!(failure(|it| _ = it.after(3.0).with_varying_probability(|_, _| 1.5)), late);
    assert_eq!(failure(|it| _ = it.after(3.0).then(|_, now| _ = now.chance("luck", 1.5))), late);
    assert!(failure(|it| _ = it.at_rate(9.0).with_shared_probability(|_| 1.5)).ends_with(rest));
    assert!(failure(|it| _ = it.when(|_| true).with_probability(0.5)).contains("`Now::chance`"));
}

#[test]
fn a_lookup_table_checks_its_points() {
    let steps = Lookup::steps([(1.0, 5.0), (2.0, 7.0)]).unwrap().scaled(2.0);
    assert_eq!([0.0, 1.9, 2.0, 3.0].map(|x| steps.at(x)), [10.0, 10.0, 14.0, 14.0]);
    for (points, expected) in [
        (vec![], "no points"),
        (vec![(0.0, f64::NAN)], "finite numbers"),
        (vec![(1.0, 0.0), (1.0, 2.0)], "rising order"),
    ] {
        assert!(Lookup::linear(points).unwrap_err().to_string().contains(expected));
    }
}
