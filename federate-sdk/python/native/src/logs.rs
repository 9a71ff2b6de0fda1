//! Passes the client's `tracing` events to Python's `logging`.
//!
//! An event is noted on the thread that causes it, and logged later by a thread that holds the
//! interpreter's lock. So no thread of ours ever calls Python, not even while it exits.

use pyo3::prelude::*;
use std::cell::RefCell;
use std::fmt::{Debug, Write};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use tracing::field::Field;
use tracing::subscriber::Interest;
use tracing::{Event, Level, Metadata, Subscriber, span};

/// Below `logging.DEBUG`, for what happens at every step.
const TRACE: u8 = 5;
/// Records wait only until the next wait, but that may never come.
pub(crate) const MOST_WAITING: usize = 10_000;

static WANTS_TRACE: AtomicBool = AtomicBool::new(false);

thread_local! {
    static NOTED: RefCell<Vec<Record>> = const { RefCell::new(Vec::new()) };
}

pub(crate) struct Record {
    level: u8,
    text: String,
}

pub(crate) fn install() {
    // It fails only if the module is initialized again, and then ours is in place.
    drop(tracing::subscriber::set_global_default(Notary));
}

/// Asks the logger whether it wants each step. Asking at each step would cost too much.
pub(crate) fn read_level(py: Python<'_>) -> PyResult<()> {
    // A program that has not imported `logging` has set no level, and need not pay for the import.
    if py.import("sys")?.getattr("modules")?.contains("logging")? {
        WANTS_TRACE.store(logger(py)?.call_method1("isEnabledFor", (TRACE,))?.extract()?, Relaxed);
    }
    Ok(())
}

/// What this thread has noted.
pub(crate) fn take() -> Vec<Record> {
    NOTED.take()
}

pub(crate) fn emit(py: Python<'_>, records: Vec<Record>) -> PyResult<()> {
    for Record { level, text } in records {
        logger(py)?.call_method1("log", (level, "%s", text))?;
    }
    Ok(())
}

fn logger(py: Python<'_>) -> PyResult<Bound<'_, PyAny>> {
    py.import("logging")?.call_method1("getLogger", ("tidelock_federate",))
}

struct Notary;

impl Subscriber for Notary {
    fn register_callsite(&self, metadata: &'static Metadata<'static>) -> Interest {
        if is_ours(metadata) { Interest::sometimes() } else { Interest::never() }
    }

    fn enabled(&self, metadata: &Metadata<'_>) -> bool {
        (*metadata.level() != Level::TRACE || WANTS_TRACE.load(Relaxed)) && is_ours(metadata)
    }

    fn event(&self, event: &Event<'_>) {
        let level = match *event.metadata().level() {
            Level::ERROR => 40,
            Level::WARN => 30,
            Level::INFO => 20,
            Level::DEBUG => 10,
            Level::TRACE => TRACE,
        };
        let record = Record { level, text: sentence(event) };
        NOTED.with_borrow_mut(|noted| {
            if noted.len() < MOST_WAITING {
                noted.push(record);
            }
        });
    }

    // Spans are never enabled.
    fn new_span(&self, _: &span::Attributes<'_>) -> span::Id {
        span::Id::from_u64(1)
    }
    fn record(&self, _: &span::Id, _: &span::Record<'_>) {}
    fn record_follows_from(&self, _: &span::Id, _: &span::Id) {}
    fn enter(&self, _: &span::Id) {}
    fn exit(&self, _: &span::Id) {}
}

fn is_ours(metadata: &Metadata<'_>) -> bool {
    metadata.is_event() && metadata.target().starts_with("tidelock")
}

/// The message, and then the other fields, as in `granted (federate="a", time=2.0)`.
fn sentence(event: &Event<'_>) -> String {
    let (mut message, mut fields) = (String::new(), Vec::new());
    event.record(&mut |field: &Field, value: &dyn Debug| match field.name() {
        "message" => message = format!("{value:?}"),
        name => fields.push(format!("{name}={value:?}")),
    });
    if !fields.is_empty() {
        let _ = write!(message, " ({})", fields.join(", "));
    }
    message
}
