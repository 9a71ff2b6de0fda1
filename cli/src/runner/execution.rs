//! One run's RTI, from before the first federate starts until after the last has ended.

use super::child_port::ChildPort;
use super::children::{Children, thread_entry};
use super::process::Environment;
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

pub struct Execution<'a> {
    pub rti: Rti,
    plan: &'a Plan<'a>,
    options: &'a Options,
    out: Option<PathBuf>,
    /// The recording under its first name, if there is one.
    unstarted: Option<PathBuf>,
    child_port: Option<ChildPort>,
    is_guarded: bool,
    server: JoinSet<std::io::Result<()>>,
}

impl<'a> Execution<'a> {
    /// Creates the federation.
    pub fn new(plan: &'a Plan<'a>, options: &'a Options) -> Result<Self> {
        let out = options.out.as_deref().map(make_folder).transpose()?;
        let limits = options.limits.clone();
        let unstarted = out.as_ref().filter(|_| options.records).map(|out| out.join(UNSTARTED));
        let rti = match &unstarted {
            Some(path) => File::create(path)
                .and_then(|file| Rti::recorded(limits, file))
                .map_err(Error::io(format!("write {}", path.display())))?,
            None => Rti::new(limits),
        };
        let execution = Self {
            rti,
            plan,
            options,
            out,
            unstarted,
            child_port: None,
            is_guarded: false,
            server: JoinSet::new(),
        };
        execution.rti.create(plan.creation())?;
        Ok(execution)
    }

    /// Serves the RTI for as long as the execution lasts. Returns its URL.
    pub fn serve(&mut self, port: Port) -> String {
        self.spawn_server(port.listener);
        self.is_guarded = port.is_guarded;
        self.child_port = (!port.is_guarded).then(|| ChildPort::open(&port.url));
        port.url
    }

    /// Where this command's own children join.
    pub async fn child_port(&mut self) -> Result<&ChildPort> {
        let child_port = match self.child_port.take() {
            Some(child_port) => child_port,
            None => {
                let (child_port, listener) = ChildPort::private(self.is_guarded).await?;
                self.spawn_server(listener);
                child_port
            }
        };
        Ok(self.child_port.insert(child_port))
    }

    fn spawn_server(&mut self, listener: Listener) {
        let rti = self.rti.clone();
        self.server.spawn(async move { rti.serve(listener).await });
    }

    pub fn control(&self, command: Command) -> Result<()> {
        let federation = self.plan.definition.name.clone();
        self.rti.control(&ControlRequest { federation, command: Some(command.into()) })?;
        Ok(())
    }

    /// Starts the federates and follows them to the end.
    pub async fn run(&mut self) -> Result<Outcome> {
        let has_process =
            self.plan.members.iter().any(|it| thread_entry(it, self.options).is_none());
        if has_process {
            self.child_port().await?;
        }
        self.record(self.follow()).await
    }

    /// Follows federates that others start. Each has `join_timeout` to join.
    pub async fn host(&self, join_timeout: Option<Duration>) -> Result<Outcome> {
        self.record(remote::follow(&self.rti, self.plan, join_timeout, &self.options.stop)).await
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
        let recorded = self.finish_recording().await;
        let outcome = outcome?;
        recorded.map(|()| outcome)
    }

    async fn finish_recording(&self) -> Result<()> {
        self.rti.finish_recording_async().await.map_err(Error::io(format!("write {RECORDING}")))
    }

    /// Whether the federation has failed too, or will when the link of the one at fault closes.
    async fn rti_sees(&self, error: &Error) -> bool {
        let Ok(report) = self.rti.report_async(&self.plan.definition.name).await else {
            return false;
        };
        report.failure.is_some()
            || matches!(error, Error::Federate { name, .. } if report.federates.contains(name))
    }

    async fn follow(&self) -> Result<Outcome> {
        let Self { rti, plan, options, .. } = self;
        let ChildPort { url, token, .. } = &self.child_port.clone().unwrap_or_default();
        let environment = Environment {
            url,
            token: token.as_ref(),
            federation: &plan.definition.name,
            out: self.out.as_deref(),
        };
        let mut children = Children::default();
        let mut supervisor = Supervisor::new(rti, plan)?;
        let whole_run = async {
            children.start(rti, plan, options, &environment)?;
            supervisor.follow(&mut children, options).await
        };
        let ending = options.stop.run_until_cancelled(whole_run).await;
        let ending = ending.unwrap_or(Err(Error::Interrupted));
        // Otherwise the recording would blame the first federate that is stopped here.
        let recorded = match &ending {
            Err(error) if self.unstarted.is_some() && !self.rti_sees(error).await => {
                self.finish_recording().await
            }
            _ => Ok(()),
        };
        children.stop().await;
        ending.and(recorded)?;
        let report = supervisor.conclude(&mut children).await?;
        Ok(Outcome {
            digest: report.digest,
            seed: plan.seed,
            results: parse_results(report.results)?,
            losses: supervisor.losses().into_errors(),
            unfinished: None,
        })
    }
}

impl Drop for Execution<'_> {
    fn drop(&mut self) {
        if let Some(path) = &self.unstarted {
            let _ = fs::remove_file(path);
        }
    }
}
