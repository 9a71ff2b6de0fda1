//! A federate as a child process.

use super::group::Group;
use crate::console::{self, Log};
use crate::definition::{self, Member, Program};
use crate::python_environment;
use std::path::Path;
use std::process::{ExitStatus, Stdio};
use std::time::Duration;
use std::{env, io};
use tidelock_rti::Token;
use tokio::io::{AsyncRead, AsyncReadExt};
use tokio::process::Command;
use tokio::time::timeout;

const LONGEST_LINE: usize = 4096;
/// How long output may go on after the exit. A grandchild can keep the pipes open for ever.
const LAST_OUTPUT: Duration = Duration::from_millis(500);

/// Where a child joins and writes.
pub struct Environment<'a> {
    pub url: &'a str,
    /// The RTI's own, if it asks for one.
    pub token: Option<&'a Token>,
    pub federation: &'a str,
    pub out: Option<&'a Path>,
}

/// Starts the federate at once. The future gives its fault, as the rest of a sentence about it.
pub fn spawn(
    member: &Member<'_>,
    environment: &Environment<'_>,
    group: &Group,
    log: Log,
) -> io::Result<impl Future<Output = Result<(), String>> + use<>> {
    let mut command = command(member, environment)?;
    let mut child = group.spawn(&mut command).map_err(|error| {
        let program = Path::new(command.as_std().get_program()).display();
        io::Error::new(error.kind(), format!("{program}: {error}"))
    })?;
    let is_shipped = matches!(member.program, Program::Shipped { .. });
    let stdout = tokio::spawn(Relay::new(log.clone(), false).run(child.stdout.take()));
    let stderr = tokio::spawn(Relay::new(log, is_shipped).run(child.stderr.take()));
    Ok(async move {
        let status =
            child.wait().await.map_err(|error| format!("cannot be waited for: {error}"))?;
        let relays = timeout(LAST_OUTPUT, async { (stdout.await, stderr.await) }).await;
        match relays.ok().and_then(|(_, stderr)| stderr.ok()) {
            _ if status.success() => Ok(()),
            Some(Relay { error: Some(error), .. }) => Err(format!("failed: {error}")),
            Some(Relay { last, .. }) if !last.is_empty() => {
                Err(format!("{}; its last words were: {last}", describe(status)))
            }
            _ => Err(describe(status)),
        }
    })
}

fn command(member: &Member<'_>, environment: &Environment<'_>) -> io::Result<Command> {
    let mut command;
    match member.program {
        Program::Shipped { name, .. } => {
            command = Command::new(env::current_exe()?);
            command.args(["federate", name, "--quiet"]);
            command.env("TIDELOCK_LOG_FORMAT", if console::is_json() { "json" } else { "text" });
        }
        Program::Command(definition::Command {
            program, arguments, environment, folder, ..
        }) => {
            command = Command::new(program);
            python_environment::activate(&mut command);
            command.args(arguments).envs(environment).current_dir(folder);
        }
        Program::Image { .. } => {
            let why = "it has only an `image`; give it a `command`, or use `tidelock compose`";
            return Err(io::Error::other(why));
        }
    }
    command.env("TIDELOCK_RTI", environment.url).env("TIDELOCK_FEDERATION", environment.federation);
    command.env("TIDELOCK_NAME", &member.name).env("TIDELOCK_COPY", member.copy.to_string());
    if let Some(token) = environment.token {
        command.env(
            "TIDELOCK_TOKEN",
            token.for_federate(environment.federation, &member.name).reveal(),
        );
        for secret in ["TOKEN_FILE", "ADMIN_TOKEN", "ADMIN_TOKEN_FILE"] {
            command.env_remove(format!("TIDELOCK_{secret}"));
        }
    }
    match environment.out {
        Some(out) => command.env("TIDELOCK_OUT", out),
        None => command.env_remove("TIDELOCK_OUT"),
    };
    command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
    Ok(command)
}

fn describe(status: ExitStatus) -> String {
    match status.code() {
        Some(code) => format!("exited with status {code}"),
        None => format!("was ended by {status}"),
    }
}

/// Carries one pipe's lines to the log.
struct Relay {
    log: Log,
    /// A shipped federate's error is kept back, so that only the one at fault is heard.
    keeps_error: bool,
    error: Option<String>,
    last: String,
}

impl Relay {
    fn new(log: Log, keeps_error: bool) -> Self {
        Self { log, keeps_error, error: None, last: String::new() }
    }

    async fn run(mut self, pipe: Option<impl AsyncRead + Unpin>) -> Self {
        let Some(mut pipe) = pipe else { return self };
        let (mut chunk, mut line) = (vec![0; LONGEST_LINE], Vec::new());
        while let Ok(size @ 1..) = pipe.read(&mut chunk).await {
            for &byte in &chunk[..size] {
                if byte == b'\n' {
                    self.take(&mut line);
                } else if line.len() <= LONGEST_LINE {
                    line.push(byte);
                }
            }
            // The RTI shares this thread.
            tokio::task::yield_now().await;
        }
        if !line.is_empty() {
            self.take(&mut line);
        }
        self
    }

    fn take(&mut self, bytes: &mut Vec<u8>) {
        let cut = if bytes.len() > LONGEST_LINE { " [cut short]" } else { "" };
        let line = format!("{}{cut}", String::from_utf8_lossy(bytes).trim_end());
        bytes.clear();
        match (&mut self.error, console::error_in(&line)) {
            (Some(error), _) if error.len() < LONGEST_LINE => *error += &format!("\n{line}"),
            (None, Some(error)) if self.keeps_error => self.error = Some(error),
            _ => self.log.write(&line),
        }
        if !line.is_empty() {
            self.last = line;
        }
    }
}
