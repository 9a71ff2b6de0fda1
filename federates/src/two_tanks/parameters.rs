//! The run's parameters, and what makes them usable.

use serde::Deserialize;
use tidelock_kit::{Error, Member};

/// More level reports than this would take minutes, and are surely a mistake.
const MOST_REPORTS: f64 = 1e7;

/// How the controller learns the level of tank 2.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Detection {
    Local,
    Sampled,
    Deadband,
    Polled,
    Rpe,
}

#[derive(Clone, Copy, Debug, Deserialize)]
pub(super) struct Parameters {
    pub detection: Detection,
    pub period: f64,
    pub quantum: f64,
    pub high: f64,
    pub low: f64,
    pub inflow: f64,
    pub end: f64,
}

impl Parameters {
    /// Reads and checks them. The federation file has limits too, but cannot relate two values.
    pub fn of(member: &Member) -> Result<Self, Error> {
        let parameters: Self = member.parameters()?;
        let Self { detection, period, high, low, inflow, end, .. } = parameters;
        let is_periodic = matches!(detection, Detection::Sampled | Detection::Polled);
        if low >= high {
            Err(Error::invalid(format!("`low` is {low} m, but must be below `high`, {high} m")))
        } else if inflow < 0.0 {
            Err(Error::invalid(format!("`inflow` is {inflow} m³/s, but must be 0 or more")))
        } else if is_periodic && period < end / MOST_REPORTS {
            Err(Error::invalid(format!(
                "`period` is {period:?} s, but must be at least {:?} s, so that a run of {end} s \
                 has at most {MOST_REPORTS} reports",
                end / MOST_REPORTS
            )))
        } else {
            Ok(parameters)
        }
    }
}
