//! Follows a run whose federates start elsewhere, and of which only the RTI has news.

use super::children::GRACE;
use super::{Losses, Outcome, parse_results, progress};
use crate::console::note;
use crate::definition::Plan;
use crate::error::{Error, Result};
use std::time::Duration;
use tidelock_rti::{Attendance, Report, Rti};
use tokio::time::timeout;
use tokio_util::sync::CancellationToken;

/// How long a link that broke at the very end has to come back for its last callbacks.
const FAREWELLS: Duration = Duration::from_secs(10);

/// Returns when the whole roster has come and gone, or at a failure that ends the federation.
pub async fn follow(
    rti: &Rti,
    plan: &Plan<'_>,
    join_timeout: Option<Duration>,
    stop: &CancellationToken,
) -> Result<Outcome> {
    let run = progress::show_during(rti, plan, await_end(rti, plan, join_timeout));
    let ending = stop.run_until_cancelled(run).await.ok_or(Error::Interrupted)?;
    // The federates have yet to hear how it ended, and guests to leave.
    let _ = timeout(if ending.is_ok() { FAREWELLS } else { GRACE }, rti.links_closed()).await;
    ending
}

async fn await_end(rti: &Rti, plan: &Plan<'_>, join_timeout: Option<Duration>) -> Result<Outcome> {
    let federation = &plan.definition.name;
    // A wait also ends if the federation is destroyed, which the report then says.
    let mut attendance = rti.attendance(federation)?;
    let is_over = |it: &Attendance| it.has_failed || it.has_come_and_gone();
    let mut absentees = Vec::new();
    if let Some(join_timeout) = join_timeout
        && timeout(join_timeout, attendance.wait_for(is_over)).await.is_err()
    {
        let report = rti.report_async(federation).await?;
        absentees = give_up_on_absent(rti, plan, &report, join_timeout)?;
    }
    let _ = attendance.wait_for(is_over).await;
    conclude(plan, rti.report_async(federation).await?, absentees)
}

/// `absentees` are those that never joined.
fn conclude(plan: &Plan<'_>, report: Report, absentees: Vec<Error>) -> Result<Outcome> {
    if let Some(failure) = report.failure {
        return Err(failure.into());
    }
    let lost = report.losses.into_iter().map(Error::lost);
    let losses = Losses::new(plan.members.len(), absentees.into_iter().chain(lost));
    if losses.are_total() {
        let lines: Vec<_> = losses.into_errors().iter().map(Error::to_string).collect();
        return Err(Error::other(lines.join("\n")));
    }
    Ok(Outcome {
        digest: report.digest,
        seed: plan.seed,
        results: parse_results(report.results)?,
        losses: losses.into_errors(),
        unfinished: None,
    })
}

/// Fails if anyone has yet to join, unless the federation goes on without them.
fn give_up_on_absent(
    rti: &Rti,
    plan: &Plan<'_>,
    report: &Report,
    join_timeout: Duration,
) -> Result<Vec<Error>> {
    let is_absent = |name: &&String| report.federates.binary_search(name).is_err();
    let absent: Vec<_> = report.awaited.iter().filter(is_absent).cloned().collect();
    let late = |name| {
        let seconds = join_timeout.as_secs();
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
