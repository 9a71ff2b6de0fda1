//! Standard output for results; standard error for logs and progress.

mod meter;
mod table;

pub use meter::Meter;
pub use table::table;

use crate::error::{Error, Result};
use indicatif::MultiProgress;
use serde_json::{Map, Value, json};
use std::cell::RefCell;
use std::io::{self, Write};
use std::sync::{LazyLock, OnceLock};
use tracing::subscriber::set_global_default;
use tracing::{Event, Level, Subscriber};
use tracing_subscriber::EnvFilter;
use tracing_subscriber::fmt::FmtContext;
use tracing_subscriber::fmt::format::{FormatEvent, FormatFields, Writer};
use tracing_subscriber::registry::LookupSpan;

/// What starts the message with which a command gives up.
const ERROR_PREFIX: &str = "error: ";

/// Log lines go above these bars.
static BARS: LazyLock<MultiProgress> = LazyLock::new(MultiProgress::new);
static FORMAT: OnceLock<LogFormat> = OnceLock::new();

thread_local! {
    static THREAD_LOG: RefCell<Log> = const { RefCell::new(Log::Own) };
}

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub enum LogFormat {
    /// Lines for people
    Text,
    /// One JSON object a line
    Json,
}

pub fn is_json() -> bool {
    FORMAT.get() == Some(&LogFormat::Json)
}

/// Where lines go, and whose they are.
#[derive(Clone, Debug)]
pub enum Log {
    Own,
    /// `width` lines the names of a run's federates up.
    Federate {
        federation: String,
        name: String,
        width: usize,
    },
    Hidden,
}

impl Log {
    pub fn of(federation: &str, name: &str, width: usize) -> Self {
        Self::Federate { federation: federation.to_owned(), name: name.to_owned(), width }
    }

    pub fn write(&self, text: &str) {
        match self {
            Self::Hidden => {}
            _ if is_json() => write_line(&self.as_json(text).to_string()),
            Self::Own => write_line(text),
            Self::Federate { name, width, .. } => {
                text.split('\n').for_each(|line| write_line(&format!("{name:width$} | {line}")));
            }
        }
    }

    /// Sends this thread's `tracing` events here.
    pub fn adopt_thread(self) {
        THREAD_LOG.set(self);
    }

    /// A line that is a JSON object keeps its fields. Any other is a message.
    fn as_json(&self, text: &str) -> Value {
        let mut fields: Map<_, _> = serde_json::from_str(text).unwrap_or_else(|_| {
            [("level".into(), "INFO".into()), ("message".into(), text.into())].into_iter().collect()
        });
        if let Self::Federate { federation, name, .. } = self {
            fields.entry("federation").or_insert(federation.as_str().into());
            fields.entry("federate").or_insert(name.as_str().into());
        }
        fields.into()
    }
}

/// Writes a line to standard error.
pub fn note(text: &str) {
    Log::Own.write(text);
}

/// Writes the message with which a command gives up.
pub fn give_up(error: &Error) {
    if is_json() {
        write_line(
            &json!({"level": "ERROR", "message": error.to_string(), "fatal": true}).to_string(),
        );
    } else {
        write_line(&format!("{ERROR_PREFIX}{error}"));
    }
}

/// The message, if this line is from another process's [`give_up`].
pub fn error_in(line: &str) -> Option<String> {
    line.strip_prefix(ERROR_PREFIX).map(str::to_owned).or_else(|| {
        let fields = serde_json::from_str::<Value>(line).ok().filter(|it| it["fatal"] == true)?;
        fields["message"].as_str().map(str::to_owned)
    })
}

fn write_line(text: &str) {
    let line = printable(text) + "\n";
    // If standard error is gone, there is nowhere to say so.
    BARS.suspend(|| drop(io::stderr().write_all(line.as_bytes())));
}

/// Writes a line to standard output. A reader that has had enough, such as `head`, is no failure.
pub fn print(text: &str) -> Result<()> {
    match writeln!(io::stdout(), "{text}") {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        outcome => outcome.map_err(Error::io("write to standard output")),
    }
}

/// Keeps text from others from steering the terminal.
pub fn printable(text: &str) -> String {
    text.replace(|it: char| it.is_control() && !matches!(it, '\n' | '\t'), "\u{fffd}")
}

/// Shows `tracing` events, as `TIDELOCK_LOG` or else `default` filters them.
pub fn start_logging(default: &str, format: LogFormat) {
    let filter =
        EnvFilter::try_from_env("TIDELOCK_LOG").unwrap_or_else(|_| EnvFilter::new(default));
    let builder = tracing_subscriber::fmt()
        .with_env_filter(filter)
        .with_ansi(false)
        .with_writer(|| ThreadLog);
    // Unlike `init`, this leaves the `log` crate off, through which the solver reports every step.
    drop(match FORMAT.get_or_init(|| format) {
        LogFormat::Text => set_global_default(builder.event_format(Plain).finish()),
        LogFormat::Json => set_global_default(builder.json().flatten_event(true).finish()),
    });
}

struct Plain;

impl<S, N> FormatEvent<S, N> for Plain
where
    S: Subscriber + for<'a> LookupSpan<'a>,
    N: for<'a> FormatFields<'a> + 'static,
{
    fn format_event(
        &self,
        context: &FmtContext<'_, S, N>,
        mut writer: Writer<'_>,
        event: &Event<'_>,
    ) -> std::fmt::Result {
        if *event.metadata().level() <= Level::WARN {
            writer.write_str("warning: ")?;
        }
        context.format_fields(writer, event)
    }
}

/// Gets each event in one write.
struct ThreadLog;

impl Write for ThreadLog {
    fn write(&mut self, event: &[u8]) -> io::Result<usize> {
        THREAD_LOG.with_borrow(|log| log.write(String::from_utf8_lossy(event).trim_end()));
        Ok(event.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
