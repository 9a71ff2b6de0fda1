use super::{Chart, chart, machine, shop};
use tidelock_kit::{Timing, var};

#[track_caller]
fn fails(write: fn(&mut Chart), parts: &[&str]) {
    let mut chart = machine();
    write(&mut chart);
    let error = shop(chart, &[(1.0, 1), (1.0, 2), (1.0, 3)]).run(1e6).unwrap_err().to_string();
    assert!(parts.iter().all(|part| error.contains(part)), "{error}");
}

#[test]
fn ports_must_be_connected() {
    fails(|it| _ = it.step("in"), &["block `in` of flowchart `shop`", "exit is not connected"]);
    fails(|it| _ = it.step("in").to("wrok"), &["no block `wrok`", "did you mean `work`"]);
    fails(|it| _ = it.seize("in", "machines").to("out"), &["no pool", "did you mean `machine`"]);
    fails(|it| _ = it.split("in", "away").to("out"), &["no block `away`"]);
    fails(|it| _ = it.queue("in").when_full("away").to("out"), &["no block `away`"]);
    fails(|it| _ = it.interrupt_after(Timing::fixed(1.0), "away"), &["no block `away`"]);
    fails(|it| _ = it.sink("in").to("out"), &["a sink leads nowhere"]);
    fails(|it| _ = it.sink("machine"), &["declares `machine` twice"]);
}

#[test]
fn probabilities_must_be_possible() {
    fails(|it| _ = it.branch("in").with_probability(1.5, "lost").to("out"), &["`in`", "is 1.5"]);
    fails(|it| _ = it.branch("in").with_probability(f64::NAN, "lost").to("out"), &["is NaN"]);
    fails(
        |it| _ = it.branch("in").with_probability(0.5, "in").with_probability(0.75, "in").to("in"),
        &["add up to 1.25"],
    );
}

#[test]
fn rates_and_times_must_not_be_negative() {
    fails(|it| _ = it.source("in", Timing::rate(-1.0)).to("out"), &["`in`", "the rate is -1"]);
    fails(|it| _ = it.delay("in", Timing::fixed(-2.0)).to("out"), &["`in`", "the time is -2"]);
    fails(|it| _ = it.warmup(-1.0), &["the warm-up of flowchart `shop` is -1"]);
    fails(
        |it| _ = it.delay("in", Timing::computed(|_, _| -3.0)).to("out"),
        &["at time 1, in block `in` of flowchart `shop`", "the delay is -3"],
    );
}

#[test]
fn a_full_queue_with_no_way_out_fails() {
    fails(
        |it| _ = it.seize("in", "machine").capacity(1).to("work"),
        &["at time 1, in block `in`", "full", "when_full"],
    );
}

#[test]
fn a_queue_that_grows_without_bound_is_named() {
    fails(
        |it| {
            it.max_entities(100).source("door", Timing::rate(1.0)).to("in");
            it.seize("in", "machine").to("work");
        },
        &["more than 100 entities", "`in` holds the most"],
    );
}

#[test]
fn loops_that_take_no_time_are_stopped() {
    fails(|it| _ = it.step("in").to("in"), &["in no time"]);
    fails(|it| _ = it.split("in", "in").to("in"), &["in no time"]);
    let mut chart = chart();
    chart.split("in", "in").to("out");
    let mut model = shop(chart, &[(0.0, 1)]);
    model.max_chain(50);
    assert!(model.run(1.0).unwrap_err().to_string().contains("50 events caused one another"));
}

#[test]
fn other_mistakes_are_explained() {
    fails(|it| _ = it.step("in").to("free"), &["block `free`", "holds no `machine`"]);
    fails(|it| _ = it.combine("in", 0).to("out"), &["combines 0"]);
    fails(|it| _ = it.queue("in").priority(|_| f64::NAN).to("out"), &["priority is NaN"]);
    let mut model = shop(chart(), &[]);
    model.flowchart(var!(jobs), chart());
    assert!(model.run(1.0).unwrap_err().to_string().contains("`jobs` already has a flowchart"));
}

#[test]
#[should_panic(expected = "no block or pool `lsot`; did you mean `lost`")]
fn an_unknown_name_in_an_action_panics_with_the_nearest() {
    shop(chart(), &[]).run(1.0).unwrap().jobs.count("lsot");
}
