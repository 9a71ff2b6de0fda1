//! The flags that several commands share, so that each is spelled and explained once.

mod limits;
mod settings;

pub use settings::Settings;

use crate::console::note;
use crate::definition::Plan;
use crate::error::Result;
use crate::metrics::MetricsFlag;
use crate::runner::{Execution, Options};
use crate::security::{Port, SecurityFlags};
use limits::LimitFlags;
use std::path::PathBuf;
use tidelock_federate::Command;
use tidelock_proto::DEFAULT_ADDRESS;
use tokio_util::sync::CancellationToken;

/// For the commands that connect to an RTI.
#[derive(Debug, clap::Args)]
pub struct RtiFlag {
    /// Where the RTI listens, as it prints when it starts
    #[arg(long = "rti", value_name = "URL", env = "TIDELOCK_RTI", default_value = DEFAULT_ADDRESS)]
    pub url: String,
}

/// For the commands that serve an RTI: `rti`, `host` and `run`.
#[derive(Debug, clap::Args)]
pub struct ServerFlags {
    #[arg(long, value_name = "ADDRESS", help = format!(
        "Where the RTI listens, as HOST:PORT; port 0 picks a free one [default: {DEFAULT_ADDRESS}, \
         but a free port in `run`]"
    ))]
    listen: Option<String>,
    #[command(flatten)]
    pub metrics: MetricsFlag,
    #[command(flatten)]
    security: SecurityFlags,
    #[command(flatten)]
    pub limits: LimitFlags,
}

impl ServerFlags {
    /// For federates that others start, and that look at the usual address.
    pub async fn public_port(&self) -> Result<Port> {
        self.security.listen(Some(self.listen.as_deref().unwrap_or(DEFAULT_ADDRESS))).await
    }

    /// For this command's own children, which are told where to join.
    pub async fn private_port(&self) -> Result<Port> {
        self.security.listen(self.listen.as_deref()).await
    }
}

/// For the commands that carry out one run: `host` and `run`.
#[derive(Debug, clap::Args)]
pub struct RunFlags {
    /// A shipped federation, or a federation file
    #[arg(value_name = "NAME|FILE")]
    pub federation: PathBuf,
    #[command(flatten)]
    pub settings: Settings,
    /// Write the results, the recording and other files to this folder; without it, none are written
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// Print the digest, the seed and the results as one JSON object
    #[arg(long)]
    pub json: bool,
    /// Logical time per second: 10 is ten times real time [default: full speed]
    #[arg(long, allow_negative_numbers = true)]
    pace: Option<f64>,
    /// Start paused at time 0
    #[arg(long)]
    paused: bool,
    #[command(flatten)]
    pub server: ServerFlags,
}

impl RunFlags {
    pub fn options(&self, stop: CancellationToken) -> Options {
        let (out, limits) = (self.out.clone(), self.server.limits.limits());
        Options { out, limits, records: true, stop, ..Options::default() }
    }

    /// Creates the federation, and serves it and its metrics.
    pub async fn execution<'a>(
        &self,
        plan: &'a Plan<'a>,
        options: &'a Options,
        port: impl Future<Output = Result<Port>>,
    ) -> Result<Execution<'a>> {
        let mut execution = Execution::new(plan, options)?;
        let commands = [self.pace.map(Command::Pace), self.paused.then_some(Command::Pause)];
        commands.into_iter().flatten().try_for_each(|command| execution.control(command))?;
        note(&format!("RTI: {}", execution.serve(port.await?)));
        self.server.metrics.serve(&execution.rti).await?;
        Ok(execution)
    }
}
