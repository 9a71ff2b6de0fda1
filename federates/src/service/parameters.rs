//! The run's parameters, and the random draws that they govern.

use serde::Deserialize;
use tidelock_kit::maths::StandardExponential;
use tidelock_kit::{Error, Member, Now, Rng};

/// More services than this would take many minutes, and are surely a mistake.
const MOST_SERVICES: f64 = 1e9;
/// How many customers arrive between two exchanges, on average.
const BATCH: f64 = 1000.0;

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Method {
    Flowchart,
    Agents,
}

#[derive(Clone, Copy, Debug, Deserialize)]
pub(super) struct Parameters {
    pub method: Method,
    pub servers: usize,
    pub arrival_rate: f64,
    pub service_rate: f64,
    pub rework: f64,
    pub emergency_rate: f64,
    pub delay: f64,
    pub warmup: f64,
    pub end: f64,
}

fn exponential(now: &mut Now, stream: &str, rate: f64) -> f64 {
    if rate > 0.0 { now.random(stream).sample(StandardExponential) / rate } else { f64::INFINITY }
}

impl Parameters {
    /// Reads and checks them. The federation file has limits too, but cannot relate two values.
    pub fn of(member: &Member) -> Result<Self, Error> {
        let parameters: Self = member.parameters()?;
        let Self { warmup, end, .. } = parameters;
        let services = parameters.demand() * end;
        if warmup >= end {
            Err(Error::invalid(format!("`warmup` is {warmup}, but must be below `end`, {end}")))
        } else if services > MOST_SERVICES {
            Err(Error::invalid(format!(
                "the run needs about {services:.1e} services, but can have {MOST_SERVICES:e}; \
                 lower `end`, `arrival_rate` or `rework`"
            )))
        } else {
            Ok(parameters)
        }
    }

    /// The rate at which services are asked for, if nobody is called away.
    pub fn demand(&self) -> f64 {
        self.arrival_rate / (1.0 - self.rework)
    }

    pub fn exchange_period(&self) -> f64 {
        (BATCH / self.arrival_rate.abs()).min(self.end)
    }

    pub fn gap(&self, now: &mut Now) -> f64 {
        exponential(now, "arrivals", self.arrival_rate)
    }

    pub fn service_time(&self, now: &mut Now) -> f64 {
        exponential(now, "services", self.service_rate)
    }

    pub fn time_to_emergency(&self, now: &mut Now) -> f64 {
        exponential(now, "emergencies", self.emergency_rate)
    }

    pub fn needs_rework(&self, now: &mut Now) -> bool {
        self.rework > 0.0 && now.chance("rework", self.rework)
    }
}
