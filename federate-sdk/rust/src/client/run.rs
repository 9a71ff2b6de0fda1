//! What every federate of a run is given as it joins.

use super::member::Member;
use crate::{Error, Result};
use bytes::Bytes;
use serde::de::DeserializeOwned;
use std::collections::BTreeMap;
use std::sync::Once;

#[derive(Debug)]
pub(crate) struct Run {
    seed: u64,
    /// Each as JSON text.
    parameters: BTreeMap<String, String>,
    attachments: BTreeMap<String, Bytes>,
    warning_of_end: Once,
}

impl Run {
    pub fn new(
        seed: u64,
        parameters: BTreeMap<String, String>,
        attachments: BTreeMap<String, Bytes>,
    ) -> Self {
        Self { seed, parameters, attachments, warning_of_end: Once::new() }
    }

    pub fn seed(&self) -> u64 {
        self.seed
    }

    pub fn raw_parameters(&self) -> &BTreeMap<String, String> {
        &self.parameters
    }

    pub fn attachments(&self) -> &BTreeMap<String, Bytes> {
        &self.attachments
    }

    /// The parameter `end`.
    pub fn end(&self, who: &str) -> Result<Option<f64>> {
        let json = self.parameters.get("end").map(|json| json.trim());
        let Some(json) = json.filter(|&json| json != "null") else { return Ok(None) };
        match json.parse::<f64>() {
            Ok(end) if end >= 0.0 => Ok(Some(end)),
            _ => Err(Error::settings(format!(
                "{who} cannot run to the parameter `end`: {json:.80} is no time; set it to a \
                 number, 0 or more"
            ))),
        }
    }

    /// The same if it is a time. A run may give the name another meaning, such as a date.
    pub fn usable_end(&self, member: &Member) -> Option<f64> {
        self.end(&member.name).unwrap_or_else(|error| {
            self.warning_of_end.call_once(|| {
                let warning = format!("{error}. It goes on until nothing more can come");
                member.warn(member.clock.time(), &warning);
            });
            None
        })
    }

    pub fn parameters<T: DeserializeOwned>(&self, who: &str) -> Result<T> {
        let parse =
            |(key, json): (&String, &String)| Ok((key.clone(), serde_json::from_str(json)?));
        let map: serde_json::Result<_> = self.parameters.iter().map(parse).collect();
        map.and_then(|map| {
            serde_path_to_error::deserialize(serde_json::Value::Object(map))
                .map_err(serde::de::Error::custom)
        })
        .map_err(|error| {
            Error::settings(format!("{who} cannot use the federation's parameters: {error}"))
        })
    }
}
