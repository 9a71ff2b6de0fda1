use crate::{Plant, stamp};
use tidelock_kit::distributions::Exp1;
use tidelock_kit::{Model, Rng, Statechart};

fn arrivals(seed: u64, disturbed: bool) -> Vec<f64> {
    let mut source = Statechart::<Plant>::new("source");
    source.state("waiting");
    source
        .transition("waiting", "waiting")
        .after_with(|_, now| now.random("arrivals").sample(Exp1))
        .then(stamp);
    let mut model = Model::new(Plant::default());
    if disturbed {
        model.every(1.0, |p, now| p.x = now.random("other").random());
    }
    model.statechart(source).seed(seed);
    model.run(10_000.0).unwrap().times
}

#[test]
fn a_stream_depends_on_the_seed_and_its_name_alone() {
    let times = arrivals(1, false);
    assert_eq!(times, arrivals(1, true));
    assert_ne!(times, arrivals(2, false));
    // The count is Poisson, with a standard deviation of 100.
    assert!(times.len().abs_diff(10_000) < 400, "{}", times.len());
}
