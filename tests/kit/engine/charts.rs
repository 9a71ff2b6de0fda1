use crate::{Plant, stamp};
use tidelock_kit::{Model, Simulation, Statechart};

/// States as `name`, `name in parent` or, for a parallel one, `name||`. Each logs its entry and exit.
fn chart(states: &[&'static str]) -> Statechart<Plant> {
    let mut chart = Statechart::<Plant>::new("chart");
    for text in states {
        let (name, parent) = text.split_once(" in ").unwrap_or((text.trim_end_matches('|'), ""));
        let state = chart.state(name);
        state.on_entry(move |p, _| p.log.push(format!("+{name}")));
        state.on_exit(move |p, _| p.log.push(format!("-{name}")));
        if !parent.is_empty() {
            state.inside(parent);
        }
        if text.ends_with("||") {
            state.parallel();
        }
    }
    chart
}

fn start(chart: Statechart<Plant>) -> Simulation<Plant> {
    let mut model = Model::new(Plant::default());
    model.statechart(chart);
    model.start().unwrap()
}

fn regions() -> Statechart<Plant> {
    chart(&["on||", "l in on", "l1 in l", "l2 in l", "r in on", "r1 in r", "r2 in r", "off"])
}

#[test]
fn exits_come_innermost_first_then_the_action_then_entries() {
    let mut chart = chart(&["a", "a1 in a", "b", "b1 in b", "b2 in b"]);
    chart.transition("a", "b2").after(1.0).then(|p, _| p.log.push("go".into()));
    let mut run = start(chart);
    run.run_until(1.0).unwrap();
    assert_eq!(run.state().log.join(" "), "+a +a1 -a1 -a go +b +b2");
}

#[test]
fn every_region_takes_a_message_and_inner_transitions_win() {
    let mut chart = regions();
    chart.transition("on", "off").on("step");
    chart.transition("l1", "l2").on("step");
    chart.transition("r1", "r2").on("step");
    chart.transition("off", "r2").on("back");
    let mut run = start(chart);
    for (message, expected) in
        [("step", "on l l2 r r2"), ("step", "off"), ("other", "off"), ("back", "on l l1 r r2")]
    {
        run.send(message).unwrap();
        assert_eq!(run.active_states("chart").unwrap().join(" "), expected);
    }
}

#[test]
fn a_region_that_leaves_takes_the_others_with_it() {
    let mut chart = regions();
    chart.transition("l1", "off").on(1);
    chart.transition("r1", "r2").on(1);
    chart.transition("r", "r").after(1.0);
    let mut run = start(chart);
    run.send(1).unwrap();
    run.run_until(2.0).unwrap();
    assert_eq!(run.state().log[5..].join(" "), "-r1 -r -l1 -l -on +off");
}

#[test]
fn entering_again_restarts_a_timeout_and_inner_moves_do_not() {
    let mut chart = chart(&["a", "a1 in a", "a2 in a", "b"]);
    chart.transition("a", "b").after(5.0).then(stamp);
    chart.transition("a1", "a2").after(1.0);
    chart.transition("a", "a").on("again");
    chart.internal("a").on_matching(|_, n: &f64| *n > 0.0).then_with(|p, n, _| p.x += n);
    let mut run = start(chart);
    run.run_until(3.0).unwrap();
    run.send("again").unwrap();
    run.run_until(4.0).unwrap();
    run.send(2.5).unwrap();
    run.send(-1.0).unwrap();
    run.run_until(20.0).unwrap();
    assert_eq!((&run.state().times[..], run.state().x), (&[8.0][..], 2.5));
}

#[test]
fn a_condition_over_discrete_state_needs_no_wake_up() {
    let mut chart = chart(&["a", "b", "c"]);
    chart.transition("a", "c").after(1.0).only_if(|p| p.x > 100.0);
    chart.transition("a", "b").when(|p| p.x >= 3.0).then(stamp);
    let mut model = Model::new(Plant::default());
    model.statechart(chart).every(2.0, |p, _| p.x += 1.0);
    assert_eq!(model.run(10.0).unwrap().times, [4.0]);
}

#[test]
fn events_of_one_instant_keep_their_order() {
    let mut model = Model::new(Plant::default());
    model.on(|p, text: &&str, now| p.log.push(format!("{text}@{}", now.time())));
    model.at(1.0, |_, now| {
        now.send_after(1.0, "d");
        now.send_after(0.0, "c");
        now.send("a");
    });
    model.at(1.0, |_, now| now.send("b"));
    assert_eq!(model.run(2.0).unwrap().log.join(" "), "a@1 b@1 c@1 d@2");
}
