//! `tidelock replay`

mod departure;
mod stand_in;

use crate::catalogue;
use crate::console::{Log, note};
use crate::definition::Definition;
use crate::error::{Error, Result};
use crate::output::{make_folder, rounded};
use crate::runner::{Losses, Outcome, RECORDING, parse_results, thread};
use crate::security::SecurityFlags;
use crate::view::{PAGE_NAME, ViewFlags};
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use tidelock_federate::{Builder, Federate};
use tidelock_federates::Context;
use tidelock_rti::journal::{Recording, RecordingError};
use tokio_util::sync::CancellationToken;

#[derive(Debug, clap::Args)]
pub struct Arguments {
    /// A recording, or the folder that holds run.tlog
    file: PathBuf,
    /// Print the digest, the seed and the results as one JSON object
    #[arg(long)]
    json: bool,
    /// Export CSV files and a plot to this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    view: ViewFlags,
    /// Stand in for all federates but this one, and report where it departs from the recording
    #[arg(long, value_name = "FEDERATE", conflicts_with_all = ["view", "out"])]
    live: Option<String>,
    /// With --live: where to listen for the federate [default: a free port on loopback]
    #[arg(long, value_name = "ADDRESS", requires = "live")]
    listen: Option<String>,
    /// With --live: the command that starts the federate; without one, start it yourself
    #[arg(last = true, requires = "live")]
    command: Vec<OsString>,
    #[command(flatten)]
    security: SecurityFlags,
}

pub async fn execute(mut arguments: Arguments, stop: CancellationToken) -> Result<()> {
    if arguments.file.is_dir() {
        arguments.file.push(RECORDING);
    }
    let recording = stop.run_until_cancelled(arguments.replay(&stop)).await;
    let recording = recording.ok_or(Error::Interrupted)??;
    if arguments.view.is_wanted() {
        let page = arguments.view.start(arguments.observer(&recording, PAGE_NAME)?, None).await?;
        if !arguments.json {
            page.linger(&stop).await;
        }
    }
    Ok(())
}

impl Arguments {
    async fn replay(&self, stop: &CancellationToken) -> Result<Recording> {
        let recording = self.open().await?;
        let unfinished = why_unfinished(&recording);
        if let Some(cause) = &unfinished {
            note(&format!("warning: the recorded run did not finish: {cause}"));
        }
        if let Some(federate) = &self.live {
            stand_in::debug(self, &recording, federate).await?;
        }
        if let Some(out) = &self.out {
            self.export(&recording, out, stop).await?;
        }
        let Recording { definition, report, .. } = &recording;
        let shipped = catalogue::federation(&definition.federation).ok();
        let labels = shipped.map(Definition::shipped).transpose()?.unwrap_or_default().results;
        let outcome = Outcome {
            digest: report.digest.clone(),
            seed: definition.seed,
            results: parse_results(report.results.clone())?,
            losses: losses_in(&recording).into_errors(),
            unfinished,
        };
        outcome.print(self.json, &labels)?;
        Ok(recording)
    }

    /// On a thread of its own, so that Ctrl-C is heard during a long replay.
    async fn open(&self) -> Result<Recording> {
        let path = self.file.clone();
        let (sender, opened) = tokio::sync::oneshot::channel();
        let open = move || drop(sender.send(Recording::open(path)));
        std::thread::Builder::new().spawn(open).map_err(Error::io("start the replay"))?;
        opened.await.map_err(Error::other)?.map_err(|error| self.blame(&error))
    }

    async fn export(
        &self,
        recording: &Recording,
        out: &Path,
        stop: &CancellationToken,
    ) -> Result<()> {
        if let Ok(resident) = out.join(RECORDING).canonicalize()
            && self.file.canonicalize().is_ok_and(|it| it != resident)
        {
            let out = out.display();
            return Err(Error::Input(format!("{out} holds another run; export to a new folder")));
        }
        let viewer = catalogue::entry("viewer").map_err(Error::Input)?;
        let context = Context::default().with_out(Some(make_folder(out)?));
        let builder = self.observer(recording, viewer.name)?;
        thread::spawn(viewer, builder, context, Log::Own, stop.clone()).await.map_err(Error::Other)
    }

    fn observer(&self, recording: &Recording, name: &str) -> Result<Builder> {
        let link = recording.observe().map_err(|error| self.blame(&error))?;
        Ok(Federate::builder(name).federation(&recording.definition.federation).link(link))
    }

    fn blame(&self, error: &RecordingError) -> Error {
        Error::Input(format!("{} {error}", self.file.display()))
    }
}

fn losses_in(Recording { definition, report, .. }: &Recording) -> Losses {
    Losses::new(definition.roster.len(), report.losses.iter().cloned().map(Error::lost))
}

fn why_unfinished(recording: &Recording) -> Option<String> {
    let Recording { report, attendance, cut_off_at, .. } = recording;
    let time = rounded(&recording.time.into());
    let cut = cut_off_at.map(|offset| {
        format!(
            "the file was cut off after its last whole record, at byte {offset} and time {time}"
        )
    });
    let causes: Vec<_> = report.failure.iter().map(ToString::to_string).chain(cut).collect();
    if !causes.is_empty() {
        return Some(causes.join("; "));
    }
    if losses_in(recording).are_total() {
        return Some("every federate was lost".to_owned());
    }
    (!attendance.has_come_and_gone()).then(|| format!("it was stopped at time {time}"))
}
