//! The shipped studies, most of them made smaller. The experiment's test runs `two-tanks-periods`.

use super::{half_width, holds};
use crate::cli::harness::{Scratch, assert_close, numbers, run_long};
use crate::models::agents::alcohol::markov;
use serde_json::{Value, json};
use std::f64::consts::PI;

/// Runs a shipped study's file with some of its text replaced.
fn smaller(name: &str, changes: &[(&str, &str)]) -> Value {
    let scratch = Scratch::new();
    let mut text = run_long(scratch.run(&format!("list {name}"))).success().to_owned();
    for (old, new) in changes {
        assert!(text.contains(old), "no `{old}` in {name}");
        text = text.replace(old, new);
    }
    scratch.write("study.toml", text);
    run_long(scratch.run("study study.toml --json")).json()
}

#[test]
fn the_ishigami_indices_are_the_analytic_ones() {
    let (a, b) = (7.0_f64, 0.1_f64);
    let (v1, v2) = ((1.0 + b * PI.powi(4) / 5.0).powi(2) / 2.0, a * a / 8.0);
    let v13 = 8.0 * b * b * PI.powi(8) / 225.0;
    let scratch = Scratch::new();
    let found = run_long(scratch.run("study ishigami --json")).json();
    assert_eq!(found["parameters"], json!(["x1", "x2", "x3"]));
    for (key, parts) in [("first_order", [v1, v2, 0.0]), ("total", [v1 + v13, v2, v13])] {
        let indices = parts.map(|part| part / (v1 + v2 + v13));
        assert_close(&found[key], &json!(indices), 0.02);
        for (place, index) in indices.into_iter().enumerate() {
            let interval = &found[format!("{key}_interval")][place];
            assert!(holds(interval, index) && half_width(interval) < 0.08, "{interval}");
        }
    }
    let report = scratch.read("out/ishigami/report.html");
    assert!(report.contains("<svg") && !report.contains("src=") && !report.contains("href="));
}

#[test]
fn the_list_has_the_studies() {
    let list = run_long(Scratch::new().run("list"));
    let studies = list.success().split_once("Studies").unwrap().1;
    assert!(["ishigami", "two-tanks-spill", "alcohol-gain"].iter().all(|it| studies.contains(it)));
}

#[test]
fn the_spill_depends_on_the_period_and_not_on_what_sampling_ignores() {
    let quantum = "[vary]\nquantum = { from = 0.01, to = 0.1 }";
    let changes =
        [("samples = 256", "samples = 8"), ("end = 1200", "end = 500"), ("[vary]", quantum)];
    let total = numbers(&smaller("two-tanks-spill", &changes)["total"]);
    assert!(total[0] == 0.0 && total[1] > 0.1, "{total:?}");
}

#[test]
fn the_wait_is_found_to_the_precision() {
    let found = smaller("service-wait", &[("\"2%\"", "\"10%\""), ("end = 20000", "end = 6000")]);
    assert_eq!(found["precision_reached"], true);
    assert!(holds(&found["mean_interval"][0], 0.8 / (1.0 - 0.8)), "{found}");
}

#[test]
fn the_alcohol_gains_are_those_of_the_markov_calculation() {
    let changes = [
        ("replications = 40", "replications = 5\nconfidence = 0.99"),
        ("[set]", "[set]\npopulation = 1500"),
    ];
    let found = smaller("alcohol-gain", &changes);
    let cost = |initiation, quitting| {
        markov(initiation, quitting, [2000.0, 2300.0, 9000.0, 2800.0, 0.0]).0
    };
    let life = |initiation, quitting| markov(initiation, quitting, [1.0, 1.0, 1.0, 1.0, 0.0]).0;
    let intervals = |result: &str| &found["results"][result]["difference_interval"];
    for (place, (initiation, quitting)) in [(1, (0.5, 1.0)), (2, (1.0, 2.0)), (3, (0.5, 2.0))] {
        let gain = life(initiation, quitting) - life(1.0, 1.0);
        assert!(holds(&intervals("life_expectancy_intervened")[place], gain), "{gain}: {found}");
        let extra = cost(initiation, quitting) - cost(1.0, 1.0);
        assert!(holds(&intervals("cost_intervened")[place], extra), "{extra}: {found}");
    }
    assert!(!holds(&intervals("cost_intervened")[3], 0.0));
}

#[test]
fn a_park_with_no_informants_needs_maps() {
    let changes = [
        ("replications = 10", "replications = 5"),
        ("visitors = 100", "visitors = 40"),
        ("informants = [0, 3]\nmaps = [16, 8, 4, 2, 1, 0]", "maps = [16, 0]"),
        ("[set]", "[set]\ninformants = 0"),
    ];
    let found = smaller("theme-park-maps", &changes);
    assert!(numbers(&found["difference_interval"][1])[0] > 0.0, "{found}");
}
