//! Runs a federation from start to end.

mod child_port;
mod children;
mod execution;
pub mod group;
mod losses;
mod process;
mod progress;
mod remote;
mod supervisor;
pub mod thread;

pub use children::{Children, GRACE};
pub use execution::{Execution, RECORDING};
pub use losses::Losses;
pub use process::Environment;

use crate::console::print;
use crate::definition::{Plan, ResultLabel};
use crate::error::{Error, Result};
use crate::output::{results_table, write_results};
use serde::{Serialize, Serializer};
use serde_json::Value;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use tidelock_rti::Limits;
use tokio_util::sync::CancellationToken;

/// How to carry a run out. None of it changes the digest.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Where federates may write. It is made if need be.
    pub out: Option<PathBuf>,
    /// Runs shipped federates on threads. Commands are always processes.
    pub in_process: bool,
    /// Shows no logs and no progress.
    pub is_quiet: bool,
    pub limits: Limits,
    /// Writes `run.tlog` to the output folder.
    pub records: bool,
    /// Ends the run early, with [`Error::Interrupted`].
    pub stop: CancellationToken,
}

/// What a run gave. As JSON, it is what `--json` prints.
#[derive(Debug, Serialize)]
pub struct Outcome {
    pub digest: String,
    pub seed: u64,
    pub results: BTreeMap<String, Value>,
    /// The federates that failed, in a federation that goes on without them.
    #[serde(rename = "lost", serialize_with = "as_objects", skip_serializing_if = "Vec::is_empty")]
    pub losses: Vec<Error>,
    /// Why a replayed run did not reach its end.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unfinished: Option<String>,
}

fn as_objects<S: Serializer>(errors: &[Error], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(errors.iter().map(|error| {
        let federate = if let Error::Federate { name, .. } = error { Some(name) } else { None };
        serde_json::json!({"federate": federate, "explanation": error.to_string()})
    }))
}

impl Outcome {
    pub fn print(&self, as_json: bool, labels: &[ResultLabel]) -> Result<()> {
        if as_json {
            return print(&serde_json::to_string(self).map_err(Error::other)?);
        }
        let results = results_table(&self.results, labels);
        print(format!("{results}\n\nseed {}, digest {}", self.seed, self.digest).trim_start())
    }

    /// Prints it, and writes it to the output folder.
    pub fn present(&self, as_json: bool, labels: &[ResultLabel], out: Option<&Path>) -> Result<()> {
        self.print(as_json, labels)?;
        if let Some(out) = out {
            write_results(out, &serde_json::to_string(self).map_err(Error::other)?)?;
        }
        Ok(())
    }
}

/// Runs a plan on an RTI of its own, and leaves no process behind, even if it is dropped.
///
/// Runs share nothing, so any number can be awaited together.
pub async fn run(plan: &Plan<'_>, options: &Options) -> Result<Outcome> {
    Execution::new(plan, options)?.run().await
}

/// Turns names with JSON text into names with values.
pub fn parse_results(
    results: impl IntoIterator<Item = (String, String)>,
) -> Result<BTreeMap<String, Value>> {
    let parse = |(name, json): (String, String)| match serde_json::from_str(&json) {
        Ok(value) => Ok((name, value)),
        Err(error) => Err(Error::other(format!("the result {name} cannot be read: {error}"))),
    };
    results.into_iter().map(parse).collect()
}
