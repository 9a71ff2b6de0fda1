//! The waits of M/M/1 and M/M/c are checked in the `service` federation.

use crate::assert_near;
use tidelock_kit::distributions::Uniform;
use tidelock_kit::{Flowchart, Model, Process, Timing, var};

fn run(chart: Flowchart<(Process,)>, seed: u64, end: f64) -> Process {
    let mut model = Model::new((Process::new(),));
    model.seed(seed).flowchart(var!(0), chart);
    model.run(end).unwrap().0
}

fn exchange(seed: u64, end: f64) -> Process {
    let mut chart = Flowchart::new("exchange");
    chart.pool("lines", 2);
    chart.source("calls", Timing::rate(2.0)).to("dial");
    chart.seize("dial", "lines").capacity(0).when_full("engaged").to("talk");
    chart.delay("talk", Timing::drawn(Uniform::new(0.0, 2.0).unwrap())).to("done");
    chart.sink("engaged");
    chart.sink("done");
    run(chart, seed, end)
}

#[test]
fn the_share_of_lost_calls_is_erlang_b() {
    // With a load of 2 on 2 lines, B = 2 / (1 + 2 + 2), for any law of the holding time. Over
    // 20,000 calls its binomial error is 0.0035, and correlation within a holding time (two calls)
    // at most doubles the variance: 0.02 is four standard errors.
    let calls = exchange(1, 10_000.0);
    let count = |block| calls.statistics(block).stays.count() as f64;
    assert_near(&[count("engaged") / count("calls")], &[0.4], 0.02);
}

#[test]
fn a_seed_fixes_the_run() {
    let talk = |seed| *exchange(seed, 50.0).statistics("talk");
    assert_eq!(talk(1), talk(1));
    assert_ne!(talk(1), talk(2));
}

#[test]
fn a_branch_gives_each_way_its_share() {
    let mut chart = Flowchart::new("fork");
    chart.source("never", Timing::rate(0.0)).to("c");
    chart.source("in", Timing::fixed(1.0)).to("fork");
    chart.branch("fork").with_probability(0.2, "a").with_probability(0.5, "b").to("c");
    ["a", "b", "c"].iter().for_each(|name| _ = chart.sink(name));
    let process = run(chart, 1, 10_000.0);
    let counts = ["a", "b", "c"].map(|sink| process.statistics(sink).stays.count() as f64);
    // The largest binomial standard deviation is 50.
    assert_near(&counts, &[2000.0, 5000.0, 3000.0], 200.0);
    assert_eq!(process.overall().stays.count(), 10_000);
}
