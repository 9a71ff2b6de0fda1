//! `tidelock host`

use super::announce;
use crate::definition::Definition;
use crate::error::{Error, Result};
use crate::flags::RunFlags;
use crate::view::await_page;
use clap::Parser;
use std::time::Duration;
use tokio_util::sync::CancellationToken;

#[derive(Debug, Parser)]
pub struct Arguments {
    /// How long the federates have to join; 0 waits for ever
    #[arg(long, value_name = "SECONDS", default_value_t = 600)]
    join_timeout: u64,
    /// Also wait for a live viewer, which joins as `page`
    #[arg(long)]
    await_page: bool,
    #[command(flatten)]
    run: RunFlags,
}

pub async fn execute(arguments: Arguments, stop: CancellationToken) -> Result<()> {
    let run = &arguments.run;
    let mut definition = Definition::open(&run.federation)?;
    if arguments.await_page {
        await_page(&mut definition)?;
    }
    let (plan, options) = (run.settings.plan(&definition)?, run.options(stop));
    let execution = run.execution(&plan, &options, run.server.public_port()).await?;
    announce(&plan);
    let patience = Some(Duration::from_secs(arguments.join_timeout)).filter(|it| !it.is_zero());
    execution.host(patience).await?.present(run.json, &definition.results, run.out.as_deref())
}

/// Checks a `command` that is to run later, and to which the user has `added` flags.
pub fn check_flags(added: &[String], command: &[String]) -> Result<()> {
    let parse = |words: &[String]| {
        Arguments::try_parse_from(words).map_err(|error| {
            let text = error.to_string();
            let cause = text.lines().next().unwrap_or_default().trim_start_matches("error: ");
            Error::Input(format!("{cause}; `tidelock host --help` shows what may follow the `--`"))
        })
    };
    parse(command)?;
    let alone = parse(&[&["host".to_owned(), "federation".to_owned()], added].concat())?;
    if !alone.run.settings.is_empty() || alone.await_page {
        let why = "what decides who takes part comes before the `--`: --set, --seed and --view";
        return Err(Error::Input(why.into()));
    }
    Ok(())
}
