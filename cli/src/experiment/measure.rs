//! One run of the experiment, reduced to a row of figures.

use crate::error::{Error, Result};
use crate::runner::Outcome;
use crate::study::Run;
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};
use tidelock_proto::DEFAULT_SEED;

/// Two watches of one limit may locate its crossing this far apart, in seconds.
const SAME_INSTANT: f64 = 1e-9;
/// The deadband in metres. If it divided a limit, rounding would decide when the controller acts.
const QUANTUM: f64 = 0.07;

/// A kind of detection, with its period in seconds if it has one.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Case {
    pub detection: &'static str,
    pub period: Option<u32>,
}

impl Case {
    pub const fn new(detection: &'static str, period: Option<u32>) -> Self {
        Self { detection, period }
    }

    pub const fn sampled(period: u32) -> Self {
        Self::new("sampled", Some(period))
    }

    pub fn label(&self) -> String {
        match (self.detection, self.period) {
            ("local", _) => "single model".to_owned(),
            ("rpe", _) => "remote predicates".to_owned(),
            (detection, Some(period)) => format!("{detection} every {period} s"),
            (detection, None) => format!("{detection} of {QUANTUM} m"),
        }
    }

    /// With the viewer and the referee.
    pub fn run(&self, out: &Path) -> Run {
        let settings = [
            ("detection", Some(self.detection.to_owned())),
            ("period", self.period.map(|period| period.to_string())),
            ("quantum", (self.detection == "deadband").then(|| QUANTUM.to_string())),
            ("referee", Some(true.to_string())),
        ];
        let settings = settings.into_iter().filter_map(|(key, it)| Some((key.to_owned(), it?)));
        Run { settings: settings.collect(), seed: DEFAULT_SEED, out: Some(self.folder(out)) }
    }

    /// Where its viewer writes.
    pub fn folder(&self, out: &Path) -> PathBuf {
        let period = self.period.map_or(String::new(), |period| format!("-{period}"));
        out.join(format!("{}{period}", self.detection))
    }
}

#[derive(Debug, Serialize)]
pub struct Measurement {
    #[serde(flatten)]
    pub case: Case,
    pub digest: String,
    #[serde(flatten)]
    pub results: Results,
    /// The longest time from a true crossing to the controller's command, in seconds.
    pub worst_delay: f64,
}

#[derive(Debug, Deserialize, Serialize)]
pub struct Results {
    pub peak_h2: f64,
    pub overflows: Vec<f64>,
    pub spilled: f64,
    pub messages: u64,
    switches: Vec<f64>,
    low_crossings: Vec<f64>,
    high_crossings: Vec<f64>,
}

impl Results {
    pub fn litres(&self) -> f64 {
        self.spilled * 1000.0
    }

    /// The longest time from a command to close the outlet to the next, which reopens it.
    pub fn longest_wait(&self) -> f64 {
        self.switches.chunks_exact(2).map(|pair| pair[1] - pair[0]).fold(0.0, f64::max)
    }

    /// The commands answer the low and the high limit in turn.
    fn worst_delay(&self) -> f64 {
        let limits = [&self.low_crossings, &self.high_crossings].into_iter().cycle();
        let delays = self.switches.iter().zip(limits).filter_map(|(switch, crossings)| {
            Some(switch - crossings.iter().rfind(|&&crossing| crossing <= switch + SAME_INSTANT)?)
        });
        delays.fold(0.0, f64::max)
    }
}

impl Measurement {
    pub fn new(case: Case, outcome: Outcome) -> Result<Self> {
        let results: Results =
            serde_json::from_value(outcome.results.into_iter().collect()).map_err(Error::other)?;
        Ok(Self { case, digest: outcome.digest, worst_delay: results.worst_delay(), results })
    }
}
