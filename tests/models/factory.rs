use super::{assert_repeatable_and_plotted, number, results};
use crate::cli::harness::{assert_close, numbers};
use serde_json::json;

/// The furnace in closed form, as `docs/models/factory.md` states it.
struct Furnace {
    time: f64,
    temperature: f64,
    is_on: bool,
}

impl Furnace {
    fn run_until(&mut self, end: f64) {
        while self.time < end {
            let (goal, pace, switch) =
                if self.is_on { (1100.0, 15.0, 920.0) } else { (20.0, 120.0, 880.0) };
            let to_switch = pace * ((goal - self.temperature) / (goal - switch)).ln();
            let span = to_switch.max(0.0).min(end - self.time);
            self.temperature = goal + (self.temperature - goal) * (-span / pace).exp();
            self.is_on ^= span >= to_switch;
            self.time += span;
        }
    }

    /// Takes a cold load, and says when it will be at 850 °C again.
    fn load(&mut self, time: f64) -> f64 {
        self.run_until(time);
        self.temperature -= 0.3 * (self.temperature - 20.0);
        time + 15.0 * ((1100.0 - self.temperature) / (1100.0 - 850.0)).ln()
    }
}

#[test]
fn three_federates_agree_with_one_model_and_with_the_closed_form() {
    let (federated, single) = (results("factory", ""), results("factory", "coupling=single"));
    assert!(number(&federated, "finished") > 20.0, "{federated}");
    for name in ["finished", "mean_lead_time", "mean_heating", "burner_time", "tasks"] {
        assert!((number(&federated, name) - number(&single, name)).abs() < 1e-7, "{name}");
    }
    assert_close(&federated["loaded_at"], &single["loaded_at"], 1e-7);
    assert_close(&federated["hot_at"], &single["hot_at"], 1e-7);

    let mut furnace = Furnace { time: 0.0, temperature: 20.0, is_on: true };
    let hot = numbers(&federated["loaded_at"]).into_iter().map(|time| furnace.load(time));
    let hot: Vec<_> = hot.filter(|&time| time <= 1440.0).collect();
    assert_close(&federated["hot_at"], &json!(hot), 1e-6);
}

#[test]
fn a_furnace_that_is_hot_enough_already_holds_nobody_up() {
    let results = results("factory", "ready=20 end=300");
    assert_eq!(number(&results, "mean_heating"), 0.0);
}

#[test]
fn without_workers_nothing_is_loaded() {
    let results = results("factory", "workers=0 end=300");
    assert_eq!((number(&results, "finished"), &results["loaded_at"]), (0.0, &json!([])));
}

#[test]
fn it_repeats_and_is_plotted() {
    assert_repeatable_and_plotted("factory", "end=200", &["Temperature", "Waiting", "Working"]);
}
