//! The shipped models, against theory and references.

pub mod agents;
mod factory;
#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod portable;
mod rendezvous;
mod service;
mod supply_chain;
mod two_tanks;

use crate::cli::harness::Scratch;
use crate::support::run;
use serde_json::Value;

/// `settings` are pairs such as `end=10`, with spaces between.
fn outcome(scratch: &Scratch, model: &str, settings: &str, flags: &str) -> Value {
    let settings: String = settings.split_whitespace().map(|it| format!(" --set {it}")).collect();
    run(scratch.run(&format!("run {model} --json {flags}{settings}"))).json()
}

fn results(model: &str, settings: &str) -> Value {
    outcome(&Scratch::new(), model, settings, "")["results"].take()
}

#[track_caller]
fn number(results: &Value, name: &str) -> f64 {
    results[name].as_f64().unwrap_or_else(|| panic!("no number `{name}` in {results}"))
}

/// Neither placement nor watching changes a run, and the seed does.
#[track_caller]
fn assert_repeatable_and_plotted(model: &str, settings: &str, series: &[&str]) {
    let scratch = Scratch::new();
    let [watched, in_process, other] = ["--out out", "--in-process", "--seed 2"]
        .map(|flags| outcome(&scratch, model, settings, flags));
    assert_eq!(watched, in_process);
    assert_ne!(watched["digest"], other["digest"]);
    let plot = scratch.read("out/plot.svg");
    series.iter().for_each(|name| assert!(plot.contains(name), "no `{name}` in the plot"));
}
