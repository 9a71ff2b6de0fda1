//! The RTI as programs embed it. Its front ends are in `front`.

use crate::directory::{Attendance, Directory, Mode};
use crate::journal::Journal;
use crate::session::Registry;
use crate::sync::block_on;
use crate::{Limits, Refusal, Report};
use std::fmt;
use std::io::{self, Write};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;
use std::time::Instant;
use tidelock_proto::Seat;
use tidelock_proto::v1::{ControlRequest, CreateFederationExecution, FederationStatus};
use tokio::sync::watch;
use tonic::Status;

/// A running RTI. Clones share it.
///
/// Federates reach it through [`connect`](Self::connect) in this process, or over gRPC once it
/// [`serve`](Self::serve)s a port. One federation can have both kinds.
///
/// Federations do not hold each other up. A method that acts on one waits for the work that this
/// has in hand, except for [`status`](Self::status).
#[derive(Clone)]
pub struct Rti {
    pub(crate) directory: Arc<Directory>,
    /// The sessions of all its listeners.
    pub(crate) registry: Arc<Registry<Status>>,
    pub(crate) open_links: watch::Sender<usize>,
}

// All its state is behind locks, but the compiler cannot see that of tokio's channels.
impl UnwindSafe for Rti {}
impl RefUnwindSafe for Rti {}

impl Default for Rti {
    fn default() -> Self {
        Self::new(Limits::default())
    }
}

impl Rti {
    /// An RTI with no federations.
    pub fn new(limits: Limits) -> Self {
        Self::with_journal(limits, None)
    }

    /// An RTI that writes all that it does, for `tidelock replay`. If a write fails,
    /// so do its federations. End with [`finish_recording`](Self::finish_recording).
    pub fn recorded(limits: Limits, output: impl Write + Send + 'static) -> io::Result<Self> {
        let journal = Journal::new(Box::new(output), limits.clone())?;
        Ok(Self::with_journal(limits, Some(Arc::new(journal))))
    }

    fn with_journal(limits: Limits, journal: Option<Arc<Journal>>) -> Self {
        Self {
            registry: Registry::new(limits.connections),
            directory: Directory::new(limits, Mode::Live { started: Instant::now() }, journal),
            open_links: watch::Sender::new(0),
        }
    }

    /// Marks the recording as whole, with the digests so far, and closes it.
    pub fn finish_recording(&self) -> io::Result<()> {
        block_on(self.directory.finish_recording())
    }

    /// Creates a federation. It stays, with its digest and results, until it is destroyed.
    pub fn create(&self, definition: CreateFederationExecution) -> Result<(), Refusal> {
        block_on(self.directory.create(self.directory.creation(definition)))
    }

    /// Destroys a federation that has no members.
    pub fn destroy(&self, federation: &str) -> Result<(), Refusal> {
        block_on(self.directory.destroy(federation))
    }

    /// Pauses, resumes, steps or paces a federation. Returns its status.
    pub fn control(&self, request: &ControlRequest) -> Result<FederationStatus, Refusal> {
        block_on(self.directory.control(request))
    }

    /// Who waits for whom in one federation, or in all when the name is empty. Of a federation that
    /// is deep in the work of one call, it gives the latest that is known.
    pub fn status(&self, federation: &str) -> Result<Vec<FederationStatus>, Refusal> {
        self.directory.status(federation)
    }

    /// A federation's digest and results.
    pub fn report(&self, federation: &str) -> Result<Report, Refusal> {
        block_on(self.directory.report(federation))
    }

    /// As [`report`](Self::report), but it waits without holding the thread.
    #[doc(hidden)]
    pub async fn report_async(&self, federation: &str) -> Result<Report, Refusal> {
        self.directory.report(federation).await
    }

    /// As [`finish_recording`](Self::finish_recording), but it waits without holding the thread.
    #[doc(hidden)]
    pub async fn finish_recording_async(&self) -> io::Result<()> {
        self.directory.finish_recording().await
    }

    /// Stops waiting for a federate that is known to have ended: at the start barrier if it never
    /// joined, and for its return if its link breaks.
    #[doc(hidden)]
    pub fn excuse(&self, federation: &str, federate: &str) -> Result<(), Refusal> {
        let seat = Seat { federation: federation.to_owned(), federate: federate.to_owned() };
        self.registry.abandon(seat);
        self.directory.excuse(federation, federate)
    }

    /// Changes at each join and departure, at the start and at a failure. It closes when the
    /// federation is destroyed.
    #[doc(hidden)]
    pub fn attendance(&self, federation: &str) -> Result<watch::Receiver<Attendance>, Refusal> {
        self.directory.attendance(federation)
    }

    /// Returns when no link is open, and none waits to be resumed.
    #[doc(hidden)]
    pub async fn links_closed(&self) {
        // It cannot fail, since the sender is here.
        let _ = self.open_links.subscribe().wait_for(|&count| count == 0).await;
    }
}

impl fmt::Debug for Rti {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Rti")
            .field("limits", &self.directory.limits)
            .finish_non_exhaustive()
    }
}
