//! The shipped two-tanks federates, against SciPy. `tests/kit/two_tanks_reference.py` makes the
//! figures.

use crate::support::{assert_close, run};
use futures_util::future::try_join_all;
use serde::Deserialize;
use serde_json::{Map, Value, json};
use std::f64::consts::PI;
use tidelock_federate::{Federate, Module};
use tidelock_federates::{Context, Failure, federations};
use tidelock_proto::v1::CreateFederationExecution;
use tidelock_rti::{Limits, Rti};

#[derive(Debug, Deserialize)]
struct Results {
    #[serde(default)]
    set: Value,
    switches: Vec<f64>,
    overflows: Vec<f64>,
    peak_h2: f64,
    spilled: f64,
    #[serde(default)]
    messages: usize,
}

fn simulate(set: &Value) -> Result<Results, Failure> {
    let shipped = federations().iter().find(|it| it.name == "two-tanks").unwrap();
    let file: Value = toml::from_str(shipped.definition).unwrap();
    let value = |(key, it): (&String, &Value)| {
        (key.clone(), set.get(key).unwrap_or(&it["default"]).to_string())
    };
    let rti = Rti::new(Limits::default());
    rti.create(CreateFederationExecution {
        federation: "test".into(),
        modules: Module::xml(shipped.files[0].0, shipped.files[0].1).into_parts().collect(),
        roster: shipped.federates.iter().map(|it| it.name.into()).collect(),
        parameters: file["parameters"].as_object().unwrap().iter().map(value).collect(),
        ..Default::default()
    })
    .unwrap();
    run(async {
        let builder = |name| Federate::builder(name).federation("test").link(rti.connect());
        let all = shipped.federates.iter().map(|it| (it.run)(builder(it.name), Context::default()));
        try_join_all(all).await
    })?;
    let results = rti.report("test").unwrap().results.into_iter();
    let results: Map<_, _> = results.map(|(key, json)| (key, json.parse().unwrap())).collect();
    Ok(serde_json::from_value(results.into()).unwrap())
}

#[test]
fn every_case_matches_scipy() {
    let cases: Vec<Results> =
        serde_json::from_str(include_str!("../../kit/two_tanks_reference.json")).unwrap();
    for expected in cases {
        let actual = simulate(&expected.set).unwrap();
        println!("{}", expected.set);
        assert_close(&actual.switches, &expected.switches, 1e-5);
        assert_close(&actual.overflows, &expected.overflows, 1e-5);
        assert_close(&[actual.peak_h2], &[expected.peak_h2], 1e-6);
        assert_close(&[actual.spilled], &[expected.spilled], 1e-3 * expected.spilled);
    }
}

#[test]
fn rpe_agrees_with_the_single_model_at_one_message_a_switch() {
    for mut set in [json!({}), json!({"inflow": 4e-4, "low": 0.7, "end": 300})] {
        let rpe = simulate(&set).unwrap();
        set["detection"] = "local".into();
        let local = simulate(&set).unwrap();
        assert_close(&rpe.switches, &local.switches, 1e-8);
        // The level may also pass `high` once while the outlet first opens.
        assert!(matches!(rpe.messages - rpe.switches.len(), 0 | 1) && local.messages == 0);
    }
}

#[test]
fn a_trickle_fills_both_tanks_level_with_each_other() {
    let results = simulate(&json!({"inflow": 1e-8, "end": 8e5})).unwrap();
    let volume = PI * (0.06_f64.powi(2) * (0.9 - 0.39) + 0.025_f64.powi(2) * 0.9);
    // The head between the tanks is under 1e-9 m, which takes about 1e-3 s to fill.
    assert_close(&results.switches[..2], &[85.0, volume / 1e-8], 1e-3);
}

#[test]
fn samples_and_polls_come_at_every_multiple_up_to_the_very_end() {
    for detection in ["sampled", "polled"] {
        let results = simulate(&json!({"detection": detection, "end": 310})).unwrap();
        assert_eq!((results.messages, results.switches), (32, vec![310.0]), "{detection}");
    }
}

#[test]
fn unusable_parameters_are_explained() {
    for (set, expected) in [
        (json!({"low": 0.95}), "must be below `high`"),
        (json!({"detection": "polled", "period": 0}), "`period` is 0.0 s"),
        (json!({"detection": "sampled", "period": 1e-9}), "at least 0.00036 s"),
        (json!({"detection": "deadband", "quantum": 0}), "quantum of `Tank2Level` is 0"),
        (json!({"inflow": -1}), "`inflow` is -1"),
        (json!({"end": -1}), "end of the run is -1"),
    ] {
        let error = simulate(&set).unwrap_err().to_string();
        assert!(error.contains(expected), "{error}");
    }
}
