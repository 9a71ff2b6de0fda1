//! `tidelock replay --live`: one federate runs, and the recording plays all the others.

use super::{Arguments, departure};
use crate::console::note;
use crate::error::{Error, Result};
use crate::python_environment;
use crate::security::Port;
use std::future::pending;
use std::io::stderr;
use std::time::Duration;
use tidelock_proto::Model;
use tidelock_rti::journal::{Recording, StandIn};
use tokio::process::{Child, Command};
use tokio::time::{sleep, timeout};

/// How long the last callbacks, or the news of a closed link, are given to arrive.
const GRACE: Duration = Duration::from_secs(1);

pub async fn debug(arguments: &Arguments, recording: &Recording, federate: &str) -> Result<()> {
    let (stand_in, link) = recording.stand_in(federate).map_err(|it| arguments.blame(&it))?;
    let Port { listener, url, .. } = arguments.security.listen(arguments.listen.as_deref()).await?;
    tokio::spawn(StandIn::serve(link, listener));
    let mut child = start(arguments, &url, recording, federate)?;

    // Its exit ends the replay by closing its link, unless it never opened one.
    let gone = async {
        let Some(child) = &mut child else { return pending().await };
        let status = child.wait().await;
        sleep(GRACE).await;
        status.map_or_else(|error| error.to_string(), |status| status.to_string())
    };
    let departed = tokio::select! {
        biased;
        verdict = stand_in.play() => verdict.map_err(|error| arguments.blame(&error))?,
        status = gone => return Err(Error::other(format!(
            "the command ended ({status}) without joining; it must dial the RTI that TIDELOCK_RTI names"
        ))),
    };
    match &mut child {
        Some(child) if departed.is_none() => drop(child.wait().await),
        Some(child) => drop(timeout(GRACE, child.wait()).await),
        None => sleep(GRACE).await,
    }
    match departed {
        Some(departed) => {
            let model = Model::new(recording.object_model.clone());
            Err(Error::other(departure::describe(federate, &departed, &model)))
        }
        None => {
            note(&format!("{federate} did all that the recording holds, and nothing else"));
            Ok(())
        }
    }
}

/// Starts the command, or tells the user how to.
fn start(
    arguments: &Arguments,
    url: &str,
    recording: &Recording,
    name: &str,
) -> Result<Option<Child>> {
    let Some((program, rest)) = arguments.command.split_first() else {
        note(&format!("waiting for {name}; start it with TIDELOCK_RTI={url}"));
        return Ok(None);
    };
    let mut command = Command::new(program);
    python_environment::activate(&mut command);
    command.args(rest).env("TIDELOCK_RTI", url).env("TIDELOCK_NAME", name);
    command.env("TIDELOCK_FEDERATION", &recording.definition.federation);
    command.env("TIDELOCK_COPY", copy_of(name, &recording.definition.roster).to_string());
    // It keeps the terminal, for a debugger. Standard output is for the replay's own results.
    let child = command.stdout(stderr()).kill_on_drop(true).spawn();
    child.map(Some).map_err(Error::io(format!("start {}", program.display())))
}

/// A recording does not say which federates were copies, but those are named `NAME-0`, `NAME-1`...
fn copy_of(name: &str, roster: &[String]) -> usize {
    let parts = name.rsplit_once('-').filter(|(stem, _)| roster.contains(&format!("{stem}-0")));
    parts.and_then(|(_, copy)| copy.parse().ok()).unwrap_or(0)
}
