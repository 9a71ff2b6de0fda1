//! The `tidelock` command, as a library for its binary.
//!
//! Nothing here is a promised API. To write a federate, use `tidelock-federate` or `tidelock-kit`.

mod catalogue;
mod check;
mod commands;
mod compose;
mod console;
mod definition;
mod error;
mod experiment;
mod flags;
mod html;
mod listen;
mod metrics;
mod output;
mod python_environment;
mod replay;
mod runner;
mod security;
mod signals;
mod study;
mod view;

use clap::Parser;
use console::LogFormat;
use error::{Error, Result};
use std::process::ExitCode;

/// Run federations of continuous, discrete-event and agent-based models
#[derive(Debug, Parser)]
#[command(name = "tidelock", version)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// How to write logs
    #[arg(
        long,
        global = true,
        value_name = "FORMAT",
        env = "TIDELOCK_LOG_FORMAT",
        default_value = "text"
    )]
    log_format: LogFormat,
}

#[derive(Debug, clap::Subcommand)]
enum Command {
    /// Run a federation, with an RTI of its own, and print its results
    Run(commands::run::Arguments),
    /// Run a federation many times: replications, sweeps and sensitivity analysis
    Study(study::Arguments),
    /// Compare ways to detect a threshold, and write a report with plots
    Experiment(experiment::Arguments),
    /// Show the shipped federations and studies, or the details of one
    List(commands::list::Arguments),
    /// Serve an RTI for federates that you start yourself
    Rti(flags::ServerFlags),
    /// Serve one federation to federates that start elsewhere, and print its results
    Host(commands::host::Arguments),
    /// Write Docker Compose files that run a federation on one machine or several
    Compose(compose::Arguments),
    /// Succeed if an RTI is serving
    Health(flags::RtiFlag),
    /// Start one shipped federate
    Federate(commands::federate::Arguments),
    /// Print a new token, or derive one for a single federate
    Token(commands::token::Arguments),
    /// Show who waits for whom in a running federation
    Status(commands::status::Target),
    #[command(flatten)]
    Steer(commands::steer::Steer),
    /// Check a recording, view it, export it, or let it stand in for all federates but one
    Replay(replay::Arguments),
    /// Run your own federate against a scripted federation, and report what it does wrong
    Check(check::Arguments),
    /// Work with object models
    #[command(subcommand)]
    Fom(commands::fom::Command),
    /// Make a Compose folder ready for its containers
    #[cfg(unix)]
    #[command(hide = true)]
    Prepare(compose::prepare::Arguments),
    /// Kill this process group when standard input closes
    #[cfg(unix)]
    #[command(hide = true)]
    Warden,
}

/// Does what this process's command line says.
#[doc(hidden)]
#[tokio::main(flavor = "current_thread")]
pub async fn main() -> ExitCode {
    match execute(Arguments::parse()).await {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            console::give_up(&error);
            if matches!(error, Error::Interrupted) {
                signals::exit_code().into()
            } else {
                ExitCode::FAILURE
            }
        }
    }
}

async fn execute(Arguments { command, log_format }: Arguments) -> Result<()> {
    let filter = match (&command, log_format) {
        (Command::Rti(_) | Command::Host(_), _) | (Command::Run(_), LogFormat::Json) => "info",
        // A run reports the RTI's failures itself.
        _ => "info,tidelock_rti=off",
    };
    console::start_logging(filter, log_format);
    let stop = signals::listen().map_err(Error::io("listen for signals"))?;
    match command {
        Command::Run(arguments) => commands::run::execute(arguments, stop).await,
        Command::Experiment(arguments) => experiment::execute(arguments, stop).await,
        Command::Study(arguments) => study::execute(arguments, stop).await,
        Command::List(arguments) => commands::list::execute(arguments),
        Command::Rti(flags) => commands::rti::execute(flags, stop).await,
        Command::Host(arguments) => commands::host::execute(arguments, stop).await,
        Command::Compose(arguments) => compose::execute(arguments),
        Command::Health(rti) => commands::health::execute(rti).await,
        Command::Federate(arguments) => commands::federate::execute(arguments, stop).await,
        Command::Token(arguments) => commands::token::execute(arguments),
        Command::Status(target) => commands::status::execute(target).await,
        Command::Steer(steer) => commands::steer::execute(steer).await,
        Command::Replay(arguments) => replay::execute(arguments, stop).await,
        Command::Check(arguments) => check::execute(arguments, stop).await,
        Command::Fom(command) => commands::fom::execute(command),
        #[cfg(unix)]
        Command::Prepare(arguments) => compose::prepare::execute(arguments),
        #[cfg(unix)]
        Command::Warden => runner::group::keep_watch().map_err(Error::other),
    }
}
