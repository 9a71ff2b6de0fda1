//! `tidelock federate`

use super::announce;
use crate::catalogue;
use crate::console::{Log, note, print};
use crate::definition::{Definition, Program, ResultLabel};
use crate::error::{Error, Result};
use crate::flags::{RtiFlag, Settings};
use crate::output::{make_folder, results_table};
use crate::runner::{parse_results, thread};
use crate::view::{PAGE_NAME, Page, ViewFlags};
use std::path::PathBuf;
use std::sync::mpsc;
use std::time::Duration;
use tidelock_federate::raw::Session;
use tidelock_federate::{Admin, Builder, Federate};
use tidelock_federates::{Context, Entry, Shipped};
use tidelock_proto::START_LABEL;
use tidelock_proto::support::suggestion;
use tidelock_proto::v1::{ListFederationExecutions, call::Service, callback::Kind};
use tokio::time::{Instant, sleep};
use tokio_util::sync::CancellationToken;

/// How long the viewer waits for the RTI, and then for a federation, as other federates do.
const PATIENCE: Duration = Duration::from_secs(60);
/// How long a federate that is told to stop has to close its files.
const GRACE: Duration = Duration::from_secs(1);

#[derive(Debug, clap::Args)]
pub struct Arguments {
    /// A shipped federate, such as `tanks`, `two-tanks/tanks` or `viewer`
    #[arg(value_name = "NAME")]
    federate: String,
    #[command(flatten)]
    rti: RtiFlag,
    #[command(flatten)]
    settings: Settings,
    /// Write files to this folder; without it, none are written
    #[arg(long, value_name = "DIR", env = "TIDELOCK_OUT")]
    out: Option<PathBuf>,
    /// Join this federation, which someone else creates, and take its settings
    #[arg(long, value_name = "NAME", env = "TIDELOCK_FEDERATION", conflicts_with_all = ["values", "seed"])]
    federation: Option<String>,
    /// Join under another name
    #[arg(long, env = "TIDELOCK_NAME")]
    name: Option<String>,
    /// With --federation: which copy of a multiplied federate this is
    #[arg(long, value_name = "N", env = "TIDELOCK_COPY", default_value_t = 0)]
    copy: usize,
    /// Print the federate's results as one JSON object
    #[arg(long)]
    json: bool,
    /// Print no results
    #[arg(long, conflicts_with = "json")]
    quiet: bool,
    #[command(flatten)]
    view: ViewFlags,
}

/// A federate that is ready to start.
struct Start {
    entry: &'static Entry,
    builder: Builder,
    copy: usize,
    labels: Vec<ResultLabel>,
}

pub async fn execute(arguments: Arguments, stop: CancellationToken) -> Result<()> {
    if arguments.view.is_wanted() {
        let page = stop.run_until_cancelled(arguments.open_page()).await;
        page.ok_or(Error::Interrupted)??.linger(&stop).await;
        return Ok(());
    }
    let out = arguments.out.as_deref().map(make_folder).transpose()?;
    let start = stop.run_until_cancelled(arguments.prepare()).await.ok_or(Error::Interrupted)??;
    let (sender, results) = mpsc::channel();
    let builder = start.builder.rti(&arguments.rti.url);
    let builder = if arguments.quiet { builder } else { builder.copy_results_to(sender) };
    let context = Context::default().with_out(out).with_copy(start.copy);
    let log = Log::Own;
    // This thread stays free to hear signals while the federate computes.
    tokio::select! {
        ending = thread::spawn(start.entry, builder, context, log, stop.clone()) => {
            ending.map_err(|error| if stop.is_cancelled() { Error::Interrupted } else { Error::Other(error) })?;
        }
        () = async { stop.cancelled().await; sleep(GRACE).await } => return Err(Error::Interrupted),
    }
    let results = parse_results(results.try_iter())?;
    if arguments.json {
        print(&serde_json::json!({ "results": results }).to_string())
    } else if results.is_empty() {
        Ok(())
    } else {
        print(&results_table(&results, &start.labels))
    }
}

impl Arguments {
    async fn open_page(&self) -> Result<Page> {
        if self.federate != "viewer" || self.out.is_some() || !self.settings.is_empty() {
            let why = "--view is for `tidelock federate viewer`, with no --out, --set or --seed";
            return Err(Error::Input(why.into()));
        }
        let federation = match &self.federation {
            Some(federation) => federation.clone(),
            None => only_federation(&self.rti.url).await?,
        };
        // As `viewer` it takes that federate's place on a roster that still waits for one.
        let name = match &self.name {
            Some(name) => name,
            None if awaits_viewer(&self.rti.url, &federation).await => "viewer",
            None => PAGE_NAME,
        };
        let builder = Federate::builder(name).federation(federation).rti(&self.rti.url);
        self.view.start(builder, Some(self.rti.url.as_str().into())).await
    }

    async fn prepare(&self) -> Result<Start> {
        if let Some(federation) = &self.federation {
            return self.guest(federation);
        }
        if catalogue::general(&self.federate).is_none() {
            let (shipped, name) = catalogue::home(&self.federate).map_err(Error::Input)?;
            return self.founder(shipped, name);
        }
        let federation = only_federation(&self.rti.url).await?;
        if self.settings.is_empty() {
            return self.guest(&federation);
        }
        let shipped = catalogue::federation(&federation).map_err(|_| {
            Error::Input(format!(
                "{federation} already has its settings; leave out --set and --seed"
            ))
        })?;
        self.founder(shipped, &self.federate)
    }

    /// A federate that joins a federation as it finds it.
    fn guest(&self, federation: &str) -> Result<Start> {
        let entry = catalogue::entry(&self.federate).map_err(Error::Input)?;
        let builder =
            Federate::builder(self.name.as_deref().unwrap_or(entry.name)).federation(federation);
        Ok(Start { entry, builder, copy: self.copy, labels: Vec::new() })
    }

    /// A federate that creates its shipped federation if it is the first.
    fn founder(&self, shipped: &'static Shipped, name: &str) -> Result<Start> {
        let definition = Definition::shipped(shipped)?;
        let plan = self.settings.plan(&definition)?;
        let (federation, roster) = (&definition.name, plan.roster());
        let member = plan.members.iter().find(|member| member.name == name);
        let Some((copy, &Program::Shipped { entry, .. })) = member.map(|it| (it.copy, it.program))
        else {
            let cure = suggestion(name, roster.iter().map(String::as_str));
            return Err(Error::Input(format!(
                "with these settings {federation} has no `{name}`; {cure}"
            )));
        };
        announce(&plan);
        let builder = Federate::builder(self.name.as_deref().unwrap_or(name));
        let builder = builder.federation(federation).create(plan.creation());
        Ok(Start { entry, builder, copy, labels: definition.results.clone() })
    }
}

async fn awaits_viewer(url: &str, federation: &str) -> bool {
    let Ok(admin) = Admin::connect(url, PATIENCE).await else { return false };
    admin.status(federation).await.unwrap_or_default().iter().any(|status| {
        let start = status.synchronization_points.iter().find(|it| it.label == START_LABEL);
        start.is_some_and(|start| start.awaited.iter().any(|name| name == "viewer"))
            && status.federates.iter().all(|it| it.name != "viewer")
    })
}

/// Waits until the RTI has a federation, and returns its name.
async fn only_federation(url: &str) -> Result<String> {
    let mut session = Session::connect(url, PATIENCE).await.map_err(Error::other)?;
    let (deadline, mut has_spoken) = (Instant::now() + PATIENCE, false);
    while Instant::now() < deadline {
        session.call(Service::ListFederationExecutions(ListFederationExecutions {}));
        let Kind::FederationExecutions(list) = session.next().await.map_err(Error::other)? else {
            break;
        };
        let names: Vec<_> = list.federations.into_iter().map(|it| it.name).collect();
        match &names[..] {
            [] if !std::mem::replace(&mut has_spoken, true) => note("waiting for a federation"),
            [] => sleep(Duration::from_millis(50)).await,
            [name] => return Ok(name.clone()),
            _ => {
                let names = names.join(", ");
                return Err(Error::Input(format!(
                    "the RTI hosts {names}; choose one with --federation"
                )));
            }
        }
    }
    Err(Error::Input(format!("the RTI at {url} has no federation; start one of its federates")))
}
