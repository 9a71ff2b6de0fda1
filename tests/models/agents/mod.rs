//! The shipped federations that are built on agents.

mod acculturation;
pub mod alcohol;
mod bass;
mod predator_prey;
mod theme_park;

use crate::cli::harness::Scratch;
use crate::support::run;
use serde_json::Value;

/// The output of `tidelock run` with `--json`.
fn outcome(arguments: &str) -> Value {
    run(Scratch::new().run(&format!("run {arguments} --json"))).json()
}

/// The same for a run in one process that the viewer records at a period, with its folder.
fn recorded(arguments: &str, period: f64) -> (Value, Scratch) {
    let (scratch, (name, options)) = (Scratch::new(), arguments.split_once(' ').unwrap());
    let file = format!("format = 1\nname = '{name}'\nextends = '{name}'\n");
    scratch.write("it.toml", format!("{file}parameters.viewer_period.default = {period:?}"));
    let arguments = format!("run it.toml {options} --in-process --out . --json");
    (run(scratch.run(&arguments)).json(), scratch)
}

fn results(arguments: &str) -> Value {
    outcome(arguments)["results"].take()
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is not a number"))
}

/// The rows of one of the viewer's files: the object or sender, and the time with the numbers.
fn rows(scratch: &Scratch, class: &str) -> Vec<(String, Vec<f64>)> {
    let row = |line: &str| {
        let mut cells: Vec<_> = line.split(',').collect();
        (cells.remove(1).to_owned(), cells.iter().map(|cell| cell.parse().unwrap()).collect())
    };
    scratch.read(&format!("{class}.csv")).lines().skip(1).map(row).collect()
}

#[track_caller]
fn assert_near(actual: f64, expected: f64, tolerance: f64) {
    assert!((actual - expected).abs() <= tolerance, "{actual} is not {expected} ± {tolerance}");
}

#[test]
fn the_digest_depends_on_the_seed_and_not_on_placement_or_watching() {
    for model in [
        "bass --set population=2000 --set partitions=3 --set end=3 --set exchange_period=0.1",
        "predator-prey --set end=1",
        "predator-prey --set partitions=3 --set size=12 --set initial_hares=80 --set end=0.5",
        "alcohol --set population=200 --set end=40",
        "acculturation --set population=20 --set end=4",
        "theme-park --set arrival_gap=10 --set end=400",
    ] {
        let plain = outcome(model);
        let (watched, scratch) = recorded(model, 0.13);
        assert_eq!(
            (&plain["digest"], &plain["results"]),
            (&watched["digest"], &watched["results"])
        );
        assert!(scratch.read("plot.svg").contains("<path"), "{model}");
        assert_ne!(plain["digest"], outcome(&format!("{model} --seed 2"))["digest"], "{model}");
    }
}

#[test]
fn parameters_out_of_range_are_refused_by_name() {
    for (arguments, parts) in [
        ("bass --set advertising=-1", ["advertising", "-1"]),
        ("bass --set adoption_fraction=1.5", ["adoption_fraction", "1.5"]),
        ("bass --set population=100000000000", ["population", "10000000"]),
        ("bass --set population=2 --set partitions=3", ["`partitions` is 3", "`population`, 2"]),
        ("bass --set exchange_period=1e-9", ["`exchange_period`", "at most 1e6"]),
        ("bass --set contacts=1e6 --set exchange_period=8", ["`contacts`", "at most 1e9"]),
        ("predator-prey --set initial_hares=1000000000", ["initial_hares", "100000"]),
        ("alcohol --set population=0", ["population", "1"]),
        ("theme-park --set map_accuracy=1.1", ["map_accuracy", "1.1"]),
        ("acculturation --set step=1e-9", ["`step`", "at most 1e5"]),
    ] {
        run(Scratch::new().run(&format!("run {arguments}"))).fails_with(&parts);
    }
}
