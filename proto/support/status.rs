//! A federation's status as JSON: the one form that the command line and the live page share.
//!
//! Keys are the contract's field names. An infinite number is the string `"Infinity"`, as in
//! protobuf's own JSON.

use crate::v1::{FederateStatus, FederationStatus, WatchStatus, watch_status::Trigger};
use serde_json::{Map, Value, json};

impl FederationStatus {
    /// The status as `tidelock status --json` prints it.
    #[doc(hidden)]
    pub fn to_json(&self) -> Value {
        let points = self.synchronization_points.iter();
        let points: Vec<_> =
            points.map(|it| json!({"label": it.label, "awaited": it.awaited})).collect();
        let standstill = self.standstill.as_ref().map(
            |it| json!({"time": number(it.time), "rounds": it.rounds, "federates": it.federates}),
        );
        json!({
            "name": self.name,
            "time": self.time.map(number),
            "pause_at": self.pause_at.map(number),
            "paused": self.paused,
            "pace": self.pace,
            "federates": self.federates.iter().map(federate).collect::<Vec<_>>(),
            "synchronization_points": points,
            "explanations": self.explanations,
            "stalled_seconds": self.stalled_seconds,
            "digest": self.digest,
            "failure": Some(&self.failure).filter(|failure| !failure.is_empty()),
            "objects": self.objects,
            "messages_sent": self.messages_sent,
            "messages_delivered": self.messages_delivered,
            "grants": self.grants,
            "standstill": standstill,
        })
    }
}

fn federate(status: &FederateStatus) -> Value {
    let request = status.request.map(|request| {
        let kind = request.kind().as_str_name().trim_start_matches("ADVANCE_KIND_").to_lowercase();
        json!({"kind": kind, "time": number(request.time)})
    });
    json!({
        "name": status.name,
        "time": number(status.time),
        "lookahead": status.lookahead,
        "constrained": status.constrained,
        "request": request,
        "seconds_in_state": status.seconds_in_state,
        "queued_messages": status.queued_messages,
        "queued_bytes": status.queued_bytes,
        "waits_for": status.waits_for,
        "explanation": status.explanation,
        "watch_count": status.watch_count,
        "watches": status.watches.iter().map(watch).collect::<Vec<_>>(),
    })
}

fn watch(status: &WatchStatus) -> Value {
    let (predicate, period, trajectory) = match &status.trigger {
        Some(Trigger::Predicate(text)) => (Some(text), None, None),
        Some(Trigger::Period(period)) => (None, Some(period), None),
        Some(Trigger::Trajectory(it)) => (None, None, Some(&it.attributes)),
        None => (None, None, None),
    };
    let parameters = status.parameters.iter().map(|(name, &value)| (name.clone(), number(value)));
    json!({
        "id": status.id,
        "object_class": status.object_class,
        "object_name": Some(&status.object_name).filter(|name| !name.is_empty()),
        "predicate": predicate,
        "period": period,
        "trajectory": trajectory,
        "parameters": parameters.collect::<Map<_, _>>(),
    })
}

fn number(value: f64) -> Value {
    match value {
        f64::INFINITY => "Infinity".into(),
        f64::NEG_INFINITY => "-Infinity".into(),
        _ => value.into(),
    }
}
