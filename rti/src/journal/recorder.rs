//! Writes down each federation's inputs as they happen.
//!
//! Each federation gathers entries in its own [`Recorder`]. Only whole records go to the
//! [`Journal`], which all share.

use super::format::{Entry, Writer};
use crate::Limits;
use crate::session::{SessionId, Verdict};
use crate::sync::lock;
use prost::Message;
use std::io::{self, Write};
use std::mem;
use std::sync::{Arc, Mutex, OnceLock};
use std::time::Duration;
use tidelock_proto::v1;

/// The most that a killed RTI can have failed to write.
const FLUSH_WITHIN: Duration = Duration::from_millis(100);
/// A record is written once it holds this much.
const RECORD_BYTES: usize = 64 << 10;

/// The output of a recorded RTI.
pub(crate) struct Journal {
    output: Mutex<Output>,
    /// Why its federations must fail. It is read at every turn, so not under the lock.
    failure: OnceLock<String>,
}

enum Output {
    Open(Writer),
    Failed(io::Error),
    Finished,
}

impl Journal {
    pub fn new(output: Box<dyn Write + Send>, limits: Limits) -> io::Result<Self> {
        let output = Mutex::new(Output::Open(Writer::new(output, limits)?));
        Ok(Self { output, failure: OnceLock::new() })
    }

    /// Closes the output. It fails if any write has.
    pub fn finish(&self) -> io::Result<()> {
        match mem::replace(&mut *lock(&self.output), Output::Finished) {
            Output::Failed(error) => Err(error),
            Output::Open(_) | Output::Finished => Ok(()),
        }
    }

    fn write(&self, write: impl FnOnce(&mut Writer) -> io::Result<()>) {
        let mut output = lock(&self.output);
        if let Output::Open(writer) = &mut *output
            && let Err(error) = write(writer)
        {
            let _ = self.failure.set(format!(
                "the recording cannot be written ({error}); free some space, or record elsewhere"
            ));
            *output = Output::Failed(error);
        }
    }
}

/// Does nothing unless it has a journal. What is not flushed when it is dropped is never written.
#[derive(Default)]
pub(crate) struct Recorder {
    journal: Option<Arc<Journal>>,
    entries: Vec<u8>,
    /// Kept for its memory.
    message: Vec<u8>,
    now: Duration,
    /// The clock as the current record has it.
    written_clock: Option<Duration>,
    flush_at: Option<Duration>,
}

impl Recorder {
    pub fn new(journal: Option<Arc<Journal>>) -> Self {
        Self { journal, ..Self::default() }
    }

    pub fn set_clock(&mut self, now: Duration) {
        self.now = now;
    }

    pub fn write(&mut self, entry: &Entry<'_>) {
        if self.journal.is_none() {
            return;
        }
        if self.written_clock != Some(self.now) {
            self.written_clock = Some(self.now);
            self.append(&Entry::Clock(self.now.as_micros() as u64));
        }
        self.append(entry);
        self.flush_at.get_or_insert(self.now + FLUSH_WITHIN);
        if self.entries.len() >= RECORD_BYTES {
            self.flush();
        }
    }

    /// Writes an entry that holds a message of the contract.
    pub fn write_message(
        &mut self,
        message: &impl Message,
        entry: impl FnOnce(&[u8]) -> Entry<'_>,
    ) {
        if self.journal.is_some() {
            let mut bytes = mem::take(&mut self.message);
            bytes.clear();
            message.encode_raw(&mut bytes);
            self.write(&entry(&bytes));
            if bytes.len() <= RECORD_BYTES {
                self.message = bytes;
            }
        }
    }

    /// Writes a call that no federation took.
    pub fn write_verdict(&mut self, session: SessionId, call: &v1::Call, verdict: &Verdict) {
        if self.journal.is_some() {
            let (listing, refusal) = match verdict {
                Ok(listing) => (listing.as_ref().map(Message::encode_to_vec), None),
                Err(refusal) => (None, Some((refusal.exception.into(), &*refusal.explanation))),
            };
            let (call, listing) = (&call.encode_to_vec(), listing.as_deref());
            self.write(&Entry::Answered { session: session.0, call, listing, refusal });
        }
    }

    /// When what it holds must be written.
    pub fn next_deadline(&self) -> Option<Duration> {
        self.flush_at
    }

    /// Ends the current record.
    pub fn flush(&mut self) {
        if let Some(journal) = self.journal.as_ref().filter(|_| !self.entries.is_empty()) {
            journal.write(|writer| writer.write_record(&self.entries));
            self.entries.clear();
            // One large call must not cost its size for the rest of the run.
            self.entries.shrink_to(2 * RECORD_BYTES);
            (self.written_clock, self.flush_at) = (None, None);
        }
    }

    /// Flushes, and records nothing more.
    pub fn stop(&mut self) {
        self.flush();
        *self = Self::default();
    }

    /// Why the journal stopped writing, if it did.
    pub fn failure(&self) -> Option<String> {
        self.journal.as_ref()?.failure.get().cloned()
    }

    fn append(&mut self, entry: &Entry<'_>) {
        if let Err(error) = entry.append_to(&mut self.entries)
            && let Some(journal) = &self.journal
        {
            journal.write(|_| Err(error));
        }
    }
}
