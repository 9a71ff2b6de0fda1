//! Models of the kit as federates. `engine` tests the kit with no RTI, as a program of its own.

mod agents;
mod flowcharts;
mod independence;
mod inputs;
mod joint_watches;
mod predicates;
mod sharing;
mod trajectories;
mod watches;

use crate::support::{TestFederation, assert_close, run};
use serde::{Deserialize, Serialize};
use tidelock_federate::event::Crossing;
use tidelock_federate::{Event, Federate, Module};
use tidelock_kit::{Model, var};

/// x = 10 t - t²/2, which peaks at 50 when t is 10. The solver's steps grow without limit.
#[derive(Clone, Debug, Default, PartialEq)]
struct Stone {
    x: f64,
    v: f64,
    times: Vec<f64>,
}

/// Moves the stone.
#[derive(Serialize, Deserialize)]
struct Lift {
    by: f64,
}

fn federation(roster: &[&str]) -> TestFederation {
    let double = "HLAfloat64BE";
    let module = Module::new("stones")
        .record("Point", [("A", double), ("B", "HLAfloat32BE")])
        .object_class("Stone", [("X", double), ("V", double)])
        .object_class("Mixed", [("At", "Point"), ("Count", "HLAinteger32BE"), ("Up", "HLAboolean")])
        .interaction_class("Lift", [("By", double)]);
    TestFederation::new(module, roster)
}

fn flight() -> Model<Stone> {
    let mut model = Model::new(Stone { v: 10.0, ..Stone::default() });
    model.derivative(var!(x), |it| it.v).derivative(var!(v), |_| -1.0);
    model.subscribe::<Lift>().on(|it, lift: &Lift, _| it.x += lift.by);
    model
}

fn stone() -> Model<Stone> {
    let mut model = flight();
    model.object("Stone", "stone").attribute("X", |it| it.x).attribute("V", |it| it.v);
    model
}

/// When the rising stone is at `x`. It is there again at 20 less that.
fn rises_to(x: f64) -> f64 {
    10.0 - (100.0 - 2.0 * x).sqrt()
}

/// Runs a model until `end`, beside a federate of the plain SDK.
fn beside<T>(
    model: Model<Stone>,
    end: f64,
    other: impl AsyncFnOnce(&mut Federate) -> T,
) -> (Stone, T) {
    run(async {
        let federation = federation(&["owner", "other"]);
        let owner = tokio::spawn(model.run_as(federation.builder("owner"), end));
        let mut federate = federation.join("other", 0.0).await;
        let outcome = other(&mut federate).await;
        federate.resign().await.unwrap();
        (owner.await.unwrap().unwrap(), outcome)
    })
}

/// The notifications up to a time. Each must come with the grant of its own instant.
async fn crossings(federate: &mut Federate, until: f64) -> Vec<Crossing> {
    let mut all = Vec::new();
    while let Some(event) = federate.next_event(until).await.unwrap() {
        if let Event::Crossing(crossing) | Event::Sample(crossing) = event {
            assert_eq!(crossing.time, federate.time());
            all.push(crossing);
        }
    }
    all
}

fn times(crossings: &[Crossing]) -> Vec<f64> {
    crossings.iter().map(|crossing| crossing.time).collect()
}

fn x(crossing: &Crossing) -> f64 {
    crossing.values.get("X").unwrap().unwrap()
}
