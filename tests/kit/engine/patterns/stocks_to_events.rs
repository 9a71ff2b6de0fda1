use super::{World, stamp, statechart, with_stock};
use crate::assert_near;
use tidelock_kit::{Flowchart, above, below, var};

#[test]
fn a_a_stock_triggers_an_event() {
    let mut model = with_stock(100.0);
    model.inflow(var!(stock), |it| 0.1 * it.stock).outflow(var!(stock), |_| 20.0);
    model.when(|it| below(it.stock, 0.0), stamp);
    // The money is 200 - 100 e^(t/10).
    assert_near(&model.run(20.0).unwrap().times, &[10.0 * 2.0_f64.ln()], 1e-8);
}

#[test]
fn b_a_stock_triggers_a_transition() {
    let mut chart = statechart(&["indifferent", "interested"]);
    chart.transition("indifferent", "interested").when(|it| above(it.stock, 0.75)).then(stamp);
    let mut model = with_stock(0.0);
    model.statechart(chart).inflow(var!(stock), |it| 1.0 - it.stock);
    assert_near(&model.run(9.0).unwrap().times, &[4.0_f64.ln()], 1e-8);
}

/// Events at a rate of `stock`, which starts at 0 and grows by `slope`.
fn events(slope: f64, first: f64, end: f64) -> Vec<f64> {
    let mut chart = statechart(&["on"]);
    chart.internal("on").at_varying_rate(|it| it.stock).then(stamp);
    let mut model = with_stock(first);
    model.statechart(chart).inflow(var!(stock), move |_| slope);
    model.run(end).unwrap().times
}

#[test]
fn c_a_stock_sets_the_rate_of_an_event() {
    // A rate of 2t is a rate of 1 on a clock that shows t². The same draws give the same events.
    let squares: Vec<_> = events(2.0, 0.0, 5.0).iter().map(|time| time * time).collect();
    assert!(squares.len() > 5);
    assert_near(&squares, &events(0.0, 1.0, 25.0), 1e-7);
}

#[test]
fn d_a_stock_sets_the_rate_of_arrivals() {
    let mut door = statechart(&["open"]);
    door.internal("open")
        .at_varying_rate(|it| it.stock)
        .then(|it, now| _ = it.items.enter("ward", (), now));
    let mut hospital = Flowchart::<World>::new("hospital");
    hospital.sink("ward").on_entry(stamp);
    let mut model = with_stock(0.0);
    model.statechart(door).flowchart(var!(items), hospital).inflow(var!(stock), |_| 2.0);
    // Drawing each gap from the rate at its start would give none. The count is Poisson with a
    // mean of 20², so its standard deviation is 20, and that of the first half is 10.
    let times = model.run(20.0).unwrap().times;
    assert_near(&[times.len() as f64], &[400.0], 80.0);
    assert_near(&[times.partition_point(|&time| time < 10.0) as f64], &[100.0], 40.0);
}

#[test]
fn e_a_decision_reads_a_stock() {
    let mut chart = Flowchart::<World>::new("loans");
    chart.source("apply", tidelock_kit::Timing::fixed(1.0)).to("decide");
    chart.branch("decide").when(|it| it.stock > 10.0, "granted").to("refused");
    chart.sink("granted").on_entry(stamp);
    chart.sink("refused");
    let mut model = with_stock(100.0);
    model.flowchart(var!(items), chart).outflow(var!(stock), |it| 0.5 * it.stock);
    // The funds pass 10 at 2 ln 10, or 4.6.
    assert_eq!(model.run(9.0).unwrap().times, [1.0, 2.0, 3.0, 4.0]);
}
