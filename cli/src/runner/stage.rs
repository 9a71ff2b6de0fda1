//! One run's RTI, from before the first federate starts until after the last has ended.

use super::crew::{Crew, thread_entry};
use super::entrance::Entrance;
use super::process::Venue;
use super::supervisor::Supervisor;
use super::{Options, Outcome, parse_results, remote};
use crate::definition::Plan;
use crate::error::{Error, Result};
use crate::output::{RESULTS, make_folder};
use crate::security::Port;
use std::fs::{self, File};
use std::path::PathBuf;
use std::time::Duration;
use tidelock_federate::Command;
use tidelock_proto::v1::ControlRequest;
use tidelock_rti::{Listener, Rti};
use tidelock_viewer::inventory::remove_earlier_files;
use tokio::task::JoinSet;

pub const RECORDING: &str = "run.tlog";
/// Its name until the federates start, so that a run that cannot start spares the last recording.
const UNSTARTED: &str = "run.tlog.new";

pub struct Stage<'a> {
    pub rti: Rti,
    plan: &'a Plan<'a>,
    options: &'a Options,
    out: Option<PathBuf>,
    unstarted: Option<PathBuf>,
    entrance: Option<Entrance>,
    is_guarded: bool,
    server: JoinSet<std::io::Result<()>>,
}

impl<'a> Stage<'a> {
    /// Creates the federation.
    pub fn new(plan: &'a Plan<'a>, options: &'a Options) -> Result<Self> {
        let (out, limits) =
            (options.out.as_deref().map(make_folder).transpose()?, options.limits.clone());
        let unstarted = out.as_ref().filter(|_| options.records).map(|out| out.join(UNSTARTED));
        let rti = match &unstarted {
            Some(path) => File::create(path)
                .and_then(|file| Rti::recorded(limits, file))
                .map_err(Error::io(format!("write {}", path.display())))?,
            None => Rti::new(limits),
        };
        let stage = Self {
            rti,
            plan,
            options,
            out,
            unstarted,
            entrance: None,
            is_guarded: false,
            server: JoinSet::new(),
        };
        stage.rti.create(plan.creation())?;
        Ok(stage)
    }

    /// Serves the RTI for as long as the stage lasts. Returns its URL.
    pub fn serve(&mut self, port: Port) -> String {
        self.spawn_server(port.listener);
        self.is_guarded = port.is_guarded;
        self.entrance = (!port.is_guarded).then(|| Entrance::open(&port.url));
        port.url
    }

    /// Where this command's own children join.
    pub async fn entrance(&mut self) -> Result<&Entrance> {
        let entrance = match self.entrance.take() {
            Some(entrance) => entrance,
            None => {
                let (entrance, listener) = Entrance::private(self.is_guarded).await?;
                self.spawn_server(listener);
                entrance
            }
        };
        Ok(self.entrance.insert(entrance))
    }

    fn spawn_server(&mut self, listener: Listener) {
        let rti = self.rti.clone();
        self.server.spawn(async move { rti.serve(listener).await });
    }

    pub fn control(&self, command: Command) -> Result<()> {
        let (federation, command) = (self.plan.definition.name.clone(), Some(command.into()));
        Ok(self.rti.control(&ControlRequest { federation, command }).map(drop)?)
    }

    /// Starts the federates and follows them to the end.
    pub async fn play(&mut self) -> Result<Outcome> {
        let has_process =
            self.plan.members.iter().any(|it| thread_entry(it, self.options).is_none());
        if has_process {
            self.entrance().await?;
        }
        self.record(self.follow()).await
    }

    /// Follows federates that others start. Each has `patience` to join.
    pub async fn host(&self, patience: Option<Duration>) -> Result<Outcome> {
        self.record(remote::follow(&self.rti, self.plan, patience, &self.options.stop)).await
    }

    async fn record(&self, run: impl Future<Output = Result<Outcome>>) -> Result<Outcome> {
        if let Some((path, out)) = self.unstarted.as_ref().zip(self.out.as_ref()) {
            let recording = out.join(RECORDING);
            fs::rename(path, &recording)
                .map_err(Error::io(format!("write {}", recording.display())))?;
            // If this run fails, an earlier one's results must not pass for its own.
            let _ = fs::remove_file(out.join(RESULTS));
            remove_earlier_files(out).map_err(Error::other)?;
        }
        let outcome = run.await;
        // A run that failed has a whole recording too, which is when one is wanted most.
        let recorded = self.finish_recording();
        outcome.and_then(|outcome| recorded.map(|()| outcome))
    }

    fn finish_recording(&self) -> Result<()> {
        self.rti.finish_recording().map_err(Error::io(format!("write {RECORDING}")))
    }

    /// Whether the federation has failed too, or will when the link of the one at fault closes.
    fn rti_sees(&self, error: &Error) -> bool {
        self.rti.report(&self.plan.definition.name).is_ok_and(|report| {
            report.failure.is_some()
                || matches!(error, Error::Federate { name, .. } if report.federates.contains(name))
        })
    }

    async fn follow(&self) -> Result<Outcome> {
        let Self { rti, plan, options, .. } = self;
        let Entrance { url, token, .. } = &self.entrance.clone().unwrap_or_default();
        let venue = Venue {
            url,
            token: token.as_ref(),
            federation: &plan.definition.name,
            out: self.out.as_deref(),
        };
        let (mut crew, mut supervisor) = (Crew::default(), Supervisor::new(rti, plan));
        let whole_run = async {
            crew.start(rti, plan, options, &venue)?;
            supervisor.follow(&mut crew, options).await
        };
        let ending = options.stop.run_until_cancelled(whole_run).await;
        let ending = ending.unwrap_or(Err(Error::Interrupted));
        // Otherwise the recording would blame the first federate that is stopped here.
        let recorded = match &ending {
            Err(error) if !self.rti_sees(error) => self.finish_recording(),
            _ => Ok(()),
        };
        crew.stop().await;
        ending.and(recorded)?;
        let report = supervisor.conclude(&mut crew).await?;
        let results = parse_results(report.results)?;
        let (digest, losses) = (report.digest, supervisor.losses());
        Ok(Outcome { digest, seed: plan.seed, results, losses, unfinished: None })
    }
}

impl Drop for Stage<'_> {
    fn drop(&mut self) {
        self.unstarted.iter().for_each(|path| drop(fs::remove_file(path)));
    }
}
