//! Follows a run whose federates start elsewhere, and of which only the RTI has news.

use super::crew::GRACE;
use super::progress::Progress;
use super::supervisor::TICK;
use super::{Outcome, parse_results};
use crate::console::note;
use crate::definition::Plan;
use crate::error::{Error, Result};
use serde_json::Value;
use std::time::{Duration, Instant};
use tidelock_rti::{Report, Rti};
use tokio::time::{sleep, timeout};
use tokio_util::sync::CancellationToken;

/// How long a link that broke at the very end has to come back for its last callbacks.
const FAREWELLS: Duration = Duration::from_secs(10);

/// Returns when the whole roster has come and gone, or at a failure that ends the federation.
pub async fn follow(
    rti: &Rti,
    plan: &Plan<'_>,
    patience: Option<Duration>,
    stop: &CancellationToken,
) -> Result<Outcome> {
    let ending = stop.run_until_cancelled(attend(rti, plan, patience)).await;
    let ending = ending.ok_or(Error::Interrupted)?;
    // The federates have yet to hear how it ended, and guests to leave.
    let _ = timeout(if ending.is_ok() { FAREWELLS } else { GRACE }, async {
        while rti.open_links() > 0 {
            sleep(TICK / 20).await;
        }
    })
    .await;
    ending
}

async fn attend(rti: &Rti, plan: &Plan<'_>, patience: Option<Duration>) -> Result<Outcome> {
    let (federation, roster, started) = (&plan.definition.name, plan.roster(), Instant::now());
    let mut progress = Progress::new(plan.parameters.get("end").and_then(Value::as_f64));
    let mut losses = Vec::new();
    loop {
        let report = rti.report(federation)?;
        if let Some(failure) = report.failure {
            return Err(failure.into());
        }
        if has_come_and_gone(&roster, &report) {
            return conclude(plan, report, losses);
        }
        if let Some(patience) = patience.filter(|it| started.elapsed() >= *it) {
            losses.extend(give_up_on_absent(rti, plan, &report, patience)?);
        }
        rti.status(federation)?.iter().for_each(|status| progress.show(status));
        sleep(TICK).await;
    }
}

/// Whether the whole roster has passed the start and left. Guests may still be there.
pub fn has_come_and_gone(roster: &[String], report: &Report) -> bool {
    report.awaited.is_empty() && !report.federates.iter().any(|it| roster.contains(it))
}

/// `losses` are those that never joined.
fn conclude(plan: &Plan<'_>, report: Report, mut losses: Vec<Error>) -> Result<Outcome> {
    losses.extend(report.losses.into_iter().map(Error::lost));
    if losses.len() >= plan.members.len() {
        let losses: Vec<_> = losses.iter().map(Error::to_string).collect();
        return Err(Error::other(losses.join("\n")));
    }
    let results = parse_results(report.results)?;
    Ok(Outcome { digest: report.digest, seed: plan.seed, results, losses, unfinished: None })
}

/// Fails if anyone has yet to join, unless the federation goes on without them.
fn give_up_on_absent(
    rti: &Rti,
    plan: &Plan<'_>,
    report: &Report,
    patience: Duration,
) -> Result<Vec<Error>> {
    let absent = report.awaited.iter().filter(|name| !report.federates.contains(name));
    let absent: Vec<_> = absent.cloned().collect();
    let late = |name| {
        let seconds = patience.as_secs();
        let fault =
            format!("did not join within {seconds} s; start sooner, or raise --join-timeout");
        Error::Federate { name, fault }
    };
    if !absent.is_empty() && !plan.survives_losses() {
        return Err(late(absent.join(", ")));
    }
    for name in &absent {
        note(&format!("warning: the run goes on without {name}, which has not joined"));
        rti.excuse(&plan.definition.name, name)?;
    }
    Ok(absent.into_iter().map(late).collect())
}
