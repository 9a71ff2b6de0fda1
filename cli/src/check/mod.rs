//! `tidelock check`: runs someone's federate against a real RTI, and reads all that passes between.

mod audit;
mod encodings;
mod examiner;
mod report;
mod samples;
mod scene;
mod tap;
mod watches;

use crate::console::print;
use crate::definition::{Command, Definition, Member, Program};
use crate::error::{Error, Result};
use crate::flags::Settings;
use crate::listen::{ANY_PORT, listen};
use crate::runner::{Children, Environment, GRACE, Options};
use futures_util::future::{Fuse, FusedFuture, FutureExt};
use report::Fault;
use scene::Scene;
use std::path::{Path, PathBuf};
use std::pin::pin;
use std::time::Duration;
use tap::Tap;
use tidelock_rti::Rti;
use tokio::task::JoinSet;
use tokio::time::timeout;
use tokio_util::sync::CancellationToken;

/// How long the other federates have, after the candidate's exit, to object to its last sends.
const LAST_WORDS: Duration = Duration::from_secs(5);

#[derive(Debug, clap::Args)]
pub struct Arguments {
    /// The federation that it belongs to [default: its own module, or else two-tanks]
    #[arg(long, value_name = "NAME|FILE", requires = "role")]
    federation: Option<PathBuf>,
    /// The federate whose place it takes
    #[arg(long = "as", value_name = "FEDERATE")]
    role: Option<String>,
    #[command(flatten)]
    settings: Settings,
    /// How long it may take to join or to move in time; it may run ten times as long in all
    #[arg(long, value_name = "SECONDS", default_value_t = 30)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=86_400))]
    timeout: u32,
    /// Print the report as one JSON object
    #[arg(long)]
    json: bool,
    /// The federate's program and arguments
    #[arg(last = true, required = true, value_name = "COMMAND")]
    command: Vec<String>,
}

pub async fn execute(arguments: Arguments, stop: CancellationToken) -> Result<()> {
    let target = arguments.federation.as_deref().unwrap_or(Path::new(scene::DEFAULT_FEDERATION));
    let definition = Definition::open(target)?;
    let scene = Scene::new(arguments.settings.plan(&definition)?, arguments.role.as_deref())?;
    let tap = Tap::new(scene.offer()?);
    let mut trial = Trial {
        rti: Rti::default(),
        scene: &scene,
        tap: &tap,
        servers: JoinSet::new(),
        candidate: Children::default(),
        others: Children::default(),
    };
    let ending = stop.run_until_cancelled(trial.run(&arguments)).await;
    // Before anyone is stopped, which would look like more faults.
    let report = tap.take_report();
    tokio::join!(trial.candidate.stop(), trial.others.stop());
    ending.unwrap_or(Err(Error::Interrupted))?;
    print(&if arguments.json { report.to_json().to_string() } else { report.to_text() })?;
    report.verdict().map_err(Error::other)
}

/// The RTI and the federates of one check.
struct Trial<'a> {
    rti: Rti,
    scene: &'a Scene<'a>,
    tap: &'a Tap,
    servers: JoinSet<std::io::Result<()>>,
    candidate: Children,
    others: Children,
}

impl Trial<'_> {
    async fn run(&mut self, arguments: &Arguments) -> Result<()> {
        self.start_candidate(&arguments.command).await?;
        let (tap, mut has_started) = (self.tap, false);
        let rti = self.rti.clone();
        let mut time_out = pin!(tap.time_out(arguments.timeout, &rti));
        let mut examiner = pin!(Fuse::terminated());
        let exit = loop {
            tokio::select! {
                Some((_, exit)) = self.candidate.next_exit() => break exit,
                Some(exit) = self.others.next_exit() => self.see_off(exit),
                candidate = tap.ready(), if !has_started => {
                    has_started = true;
                    let is_alone = self.start_others(&candidate).await?;
                    examiner.set(examiner::run(self.rti.connect(), candidate, is_alone).fuse());
                }
                () = &mut examiner, if !examiner.is_terminated() => {}
                () = &mut time_out => return Ok(()),
            }
        };
        // Its last calls may still be on their way.
        let _ = timeout(GRACE, tap.closed()).await;
        let others = async {
            while tap.has_resigned()
                && let Some(exit) = self.others.next_exit().await
            {
                self.see_off(exit);
            }
        };
        tokio::select! {
            _ = timeout(LAST_WORDS, others) => {}
            () = examiner.then(|()| std::future::pending()) => {}
        }
        tap.conclude(exit);
        Ok(())
    }

    async fn start_candidate(&mut self, words: &[String]) -> Result<()> {
        let (listener, address) = listen(ANY_PORT, "--listen").await?;
        let (rti, tap) = (self.rti.clone(), self.tap.clone());
        self.servers
            .spawn(async move { rti.serve_wrapped(listener, move |it| tap.wrap(it)).await });
        let program = Program::Command(Command {
            program: words.iter().take(1).collect(),
            arguments: words.iter().skip(1).cloned().collect(),
            folder: ".".into(),
            ..Command::default()
        });
        let (name, copy) = self.scene.candidate();
        let plan = self.scene.with(vec![Member { name: name.to_owned(), copy, program: &program }]);
        let (url, federation) = (&format!("http://{address}"), &plan.definition.name);
        let environment = Environment { url, token: None, federation, out: None };
        self.candidate.start(&self.rti, &plan, &Options::default(), &environment)
    }

    /// Starts the rest of the federation. Returns whether there is none.
    async fn start_others(&mut self, candidate: &audit::Candidate) -> Result<bool> {
        let (role, others) = self.scene.participants(candidate);
        let federation = &candidate.federation;
        self.tap.report(|report| report.set_scene(federation, role, &others.roster()));
        // If it has left already, the federation may be gone.
        let _ = role.map(|role| self.rti.excuse(federation, role));
        let ((listener, address), rti) = (listen(ANY_PORT, "--listen").await?, self.rti.clone());
        self.servers.spawn(async move { rti.serve(listener).await });
        let environment =
            Environment { url: &format!("http://{address}"), token: None, federation, out: None };
        let options = Options { in_process: true, ..Options::default() };
        self.others.start(&self.rti, &others, &options, &environment)?;
        Ok(others.members.is_empty())
    }

    fn see_off(&self, (name, exit): (String, Result<(), String>)) {
        if let Err(fault) = exit {
            self.tap
                .report(|report| report.add(Fault::FederationFailed, format!("{name} {fault}")));
        }
        let _ = self.rti.excuse(&self.tap.federation(), &name);
    }
}
