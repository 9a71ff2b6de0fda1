//! `tidelock status`

use crate::console::{print, printable, table};
use crate::error::{Error, Result};
use crate::flags::RtiFlag;
use crate::output::rounded;
use std::time::Duration;
use tidelock_federate::Admin;
use tidelock_proto::v1::{
    AdvanceKind, FederateStatus, FederationStatus, WatchStatus, watch_status,
};

const WATCHES_SHOWN: usize = 3;

/// The federation that a command looks at or steers.
#[derive(Debug, clap::Args)]
pub struct Target {
    #[command(flatten)]
    rti: RtiFlag,
    /// Which federation, if the RTI has several
    #[arg(long, value_name = "NAME", env = "TIDELOCK_FEDERATION")]
    federation: Option<String>,
    /// Print the status as one JSON object
    #[arg(long)]
    pub json: bool,
}

impl Target {
    pub async fn connect(&self) -> Result<Admin> {
        Admin::connect(&self.rti.url, Duration::ZERO).await.map_err(Error::other)
    }

    pub fn federation(&self) -> &str {
        self.federation.as_deref().unwrap_or_default()
    }
}

pub async fn execute(target: Target) -> Result<()> {
    let all = target.connect().await?.status(target.federation()).await.map_err(Error::other)?;
    show(&all, target.json)
}

pub fn show(all: &[FederationStatus], as_json: bool) -> Result<()> {
    if as_json {
        let federations: Vec<_> = all.iter().map(FederationStatus::to_json).collect();
        print(&serde_json::json!({ "federations": federations }).to_string())
    } else if all.is_empty() {
        print("the RTI has no federations")
    } else {
        print(&all.iter().map(describe).collect::<Vec<_>>().join("\n\n"))
    }
}

fn describe(status: &FederationStatus) -> String {
    let head = ["federate", "time", "request", "lookahead", "queue", "watches"].map(String::from);
    let looping = status.standstill.as_ref().map_or(&[][..], |it| &it.federates);
    let rows: Vec<_> = [head.to_vec()]
        .into_iter()
        .chain(status.federates.iter().map(|it| row(it, looping)))
        .collect();
    let parts = [
        headline(status),
        if rows.len() > 1 { table(&rows, |it| matches!(it, 1 | 3 | 4)) } else { String::new() },
        status.explanations.join("\n"),
    ];
    printable(&parts.into_iter().filter(|it| !it.is_empty()).collect::<Vec<_>>().join("\n\n"))
}

fn headline(status: &FederationStatus) -> String {
    let time = status.time.map_or(String::new(), |time| format!(" at {}", number(time)));
    let state = match status.pause_at {
        _ if !status.failure.is_empty() => format!("failed: {}", status.failure),
        _ if status.federates.is_empty() => "has no federates".to_owned(),
        Some(pause) if status.paused => format!("is paused at {}", number(pause)),
        _ if let Some(it) = &status.standstill => format!("is in a loop at {}", number(it.time)),
        Some(pause) => format!("is running{time}, and will pause at {}", number(pause)),
        None => format!("is running{time}"),
    };
    let pace = (status.pace > 0.0).then(|| format!(" (pace {})", number(status.pace)));
    format!("{} {state}{}", status.name, pace.unwrap_or_default())
}

fn row(federate: &FederateStatus, looping: &[String]) -> Vec<String> {
    let request = federate.request.map(|request| {
        let kind = match request.kind() {
            AdvanceKind::TimeAdvance => "TAR",
            AdvanceKind::TimeAdvanceAvailable => "TARA",
            AdvanceKind::NextEvent => "NER",
            AdvanceKind::NextEventAvailable => "NERA",
            AdvanceKind::FlushQueue => "flush",
            AdvanceKind::Settle => "settle",
            _ => "request",
        };
        format!("{kind} {}", number(request.time))
    });
    let mut watches: Vec<_> = federate.watches.iter().take(WATCHES_SHOWN).map(watch).collect();
    let more = federate.watch_count.saturating_sub(watches.len() as u64);
    watches.extend((more > 0).then(|| format!("{more} more")));
    let activity = if looping.contains(&federate.name) { "looping" } else { "computing" };
    vec![
        federate.name.clone(),
        number(federate.time),
        request.unwrap_or_else(|| activity.to_owned()),
        federate.lookahead.map_or("-".to_owned(), number),
        federate.queued_messages.to_string(),
        watches.join("; "),
    ]
}

fn watch(watch: &WatchStatus) -> String {
    let values = watch.parameters.iter().map(|(name, &it)| format!(", ${name} = {}", number(it)));
    match &watch.trigger {
        Some(watch_status::Trigger::Predicate(text)) => {
            text.split_whitespace().collect::<Vec<_>>().join(" ") + &values.collect::<String>()
        }
        Some(watch_status::Trigger::Period(period)) => {
            format!("{} every {}", watch.object_class, number(*period))
        }
        Some(watch_status::Trigger::Trajectory(it)) => {
            format!("{} along {}", watch.object_class, it.attributes.join(", "))
        }
        _ => String::new(),
    }
}

fn number(value: f64) -> String {
    if value.is_finite() { rounded(&value.into()) } else { value.to_string() }
}
