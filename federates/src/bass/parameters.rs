//! The run's parameters, and what makes them usable.

use crate::effort::at_most;
use serde::Deserialize;
use tidelock_kit::{Error, Member};

#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Method {
    Stocks,
    Agents,
    Fading,
}

#[derive(Clone, Copy, Debug, Deserialize)]
pub(super) struct Parameters {
    pub method: Method,
    pub population: usize,
    pub partitions: usize,
    pub advertising: f64,
    pub contacts: f64,
    pub adoption_fraction: f64,
    pub exchange_period: f64,
    pub end: f64,
}

impl Parameters {
    /// Reads and checks them. The federation file has limits too, but cannot relate two values.
    pub fn of(member: &Member) -> Result<Self, Error> {
        let it: Self = member.parameters()?;
        at_most("`end` / `exchange_period`", it.end / it.exchange_period, 1e6)?;
        if it.method == Method::Stocks {
            return Ok(Self { partitions: 1, ..it });
        }
        let events = it.population as f64
            * it.contacts
            * it.adoption_fraction
            * it.exchange_period.min(it.end);
        at_most(
            "`population` × `contacts` × `adoption_fraction` × `exchange_period`",
            events,
            1e9,
        )?;
        let Self { population, partitions, .. } = it;
        if !(1..=population).contains(&partitions) {
            return Err(Error::invalid(format!(
                "`partitions` is {partitions}, but must be from 1 to `population`, {population}"
            )));
        }
        Ok(it)
    }
}
