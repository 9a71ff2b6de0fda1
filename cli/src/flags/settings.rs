//! `--set` and `--seed`

use crate::definition::{Definition, Plan};
use crate::error::Result;
use tidelock_proto::DEFAULT_SEED;

/// What decides a run's results.
#[derive(Debug, clap::Args)]
pub struct Settings {
    /// Change a parameter; `tidelock list NAME` shows them
    #[arg(long = "set", value_name = "KEY=VALUE", value_parser = key_and_value)]
    values: Vec<(String, String)>,
    /// The seed of all random numbers [default: 1]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
}

impl Settings {
    pub fn plan<'a>(&self, definition: &'a Definition) -> Result<Plan<'a>> {
        definition.plan(&self.values, self.seed.unwrap_or(DEFAULT_SEED))
    }

    /// The flags that give these settings again.
    pub fn flags(&self) -> impl Iterator<Item = String> {
        let values = self.values.iter().map(|(key, value)| format!("--set={key}={value}"));
        values.chain(self.seed.map(|seed| format!("--seed={seed}")))
    }

    pub fn is_empty(&self) -> bool {
        self.values.is_empty() && self.seed.is_none()
    }
}

fn key_and_value(text: &str) -> Result<(String, String), &'static str> {
    let (key, value) = text.split_once('=').ok_or("write KEY=VALUE, such as end=100")?;
    Ok((key.trim().to_owned(), value.to_owned()))
}
