//! The Rust SDK against a real RTI.

mod cancelling;
mod errors;
mod isolation;
mod jumping_attributes;
mod links;
#[cfg(target_os = "linux")]
mod losses;
mod messages;
mod own_solver;
mod recordings;
mod resumption;
mod security;
mod settling;
mod sharing;

use serde::{Deserialize, Serialize};
use tidelock_federate::{Event, Federate, Module};

#[derive(Serialize, Deserialize, Debug, PartialEq)]
struct ValveState {
    valve: i32,
    is_open: bool,
}

#[derive(Serialize, Deserialize, Debug, PartialEq)]
struct Queue {
    length: i32,
}

#[derive(Serialize, Deserialize, Debug, PartialEq)]
struct Blob {
    data: String,
}

const OPEN: ValveState = ValveState { valve: 3, is_open: true };

fn module() -> Module {
    Module::new("test")
        .interaction_class("ValveState", [("Valve", "HLAinteger32BE"), ("IsOpen", "HLAboolean")])
        .interaction_class("ValveState.Forced", [("Reason", "HLAunicodeString")])
        .interaction_class("Blob", [("Data", "HLAASCIIstring")])
        .object_class("Queue", [("Length", "HLAinteger32BE"), ("Limit", "HLAinteger32BE")])
}

/// Every event up to `until`, with the federate's time when it came. Then it resigns.
async fn events(mut federate: Federate, until: f64) -> Vec<(f64, Event)> {
    let mut events = Vec::new();
    while let Some(event) = federate.next_event(until).await.unwrap() {
        events.push((federate.time(), event));
    }
    federate.resign().await.unwrap();
    events
}
