//! Shows how far a run has come.

use crate::console::{Meter, note};
use crate::definition::Plan;
use crate::output::rounded;
use serde_json::Value;
use std::pin::pin;
use std::time::Duration;
use tidelock_proto::START_LABEL;
use tidelock_proto::v1::FederationStatus;
use tidelock_rti::Rti;
use tokio::time::timeout;

/// A stall is explained after this many seconds, and again each time that it has doubled.
const FIRST_STALL: f64 = 5.0;
const MOST_EXPLANATIONS: usize = 8;
const STEPS: u64 = 1000;
const TICK: Duration = Duration::from_millis(100);

/// Shows the federation's progress for as long as `run` lasts.
pub async fn show_during<T>(rti: &Rti, plan: &Plan<'_>, run: impl Future<Output = T>) -> T {
    let mut progress = Progress::new(plan.parameters.get("end").and_then(Value::as_f64));
    let mut run = pin!(run);
    loop {
        if let Ok(outcome) = timeout(TICK, &mut run).await {
            return outcome;
        }
        for status in rti.status(&plan.definition.name).unwrap_or_default() {
            progress.show(&status);
        }
    }
}

#[derive(Debug)]
struct Progress {
    end: Option<f64>,
    meter: Meter,
    next_stall: f64,
}

impl Progress {
    /// `end` is the logical time at which the run should be over, if that is known.
    fn new(end: Option<f64>) -> Self {
        let template = if end.is_some() {
            "{bar:30} {elapsed} {wide_msg}"
        } else {
            "{spinner} {elapsed} {wide_msg}"
        };
        let meter = Meter::new(template, 0, STEPS);
        Self { end, meter, next_stall: FIRST_STALL }
    }

    fn show(&mut self, status: &FederationStatus) {
        self.explain_stall(status);
        let start = status.synchronization_points.iter().find(|it| it.label == START_LABEL);
        let words = match (status.time, self.end) {
            _ if let Some(start) = start => {
                format!("waiting for {} to start", start.awaited.join(", "))
            }
            _ if let Some(time) = status.pause_at.filter(|_| status.paused) => {
                format!("paused at {}", rounded(&time.into()))
            }
            // The first explanation is the loop's.
            _ if let (Some(_), [words, ..]) = (&status.standstill, &status.explanations[..]) => {
                words.clone()
            }
            (Some(time), Some(end)) => {
                format!("time {} of {}", rounded(&time.min(end).into()), rounded(&end.into()))
            }
            (Some(time), None) if time.is_finite() => format!("time {}", rounded(&time.into())),
            _ => "waiting for the federates to end".to_owned(),
        };
        let position = status.time.zip(self.end).map(|(time, end)| time / end * STEPS as f64);
        self.meter.show(position.map(|it| it as u64), &words);
    }

    fn explain_stall(&mut self, status: &FederationStatus) {
        let seconds = status.stalled_seconds;
        if seconds < FIRST_STALL {
            self.next_stall = FIRST_STALL;
        } else if seconds >= self.next_stall && !status.explanations.is_empty() {
            self.next_stall = 2.0 * seconds;
            // The last ones, since those about synchronization points come last and say the most.
            let skipped = status.explanations.len().saturating_sub(MOST_EXPLANATIONS);
            let lines = status.explanations[skipped..].join("\n  ");
            note(&format!("time has stood still for {seconds:.0} s:\n  {lines}"));
        }
    }
}
