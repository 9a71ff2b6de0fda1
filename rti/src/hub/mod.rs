//! Shares one core between links. It wakes each when it has work, and keeps the core's wall clock
//! and its recording.

mod link;
mod timer;

use crate::Limits;
use crate::recording::{Entry, Recorder};
use crate::server::Sessions;
use crate::{Core, Refusal, Report, SessionId};
use std::collections::BTreeMap;
use std::io::{self, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::task::Waker;
use std::time::{Duration, Instant};
use tidelock_proto::v1::{ControlRequest, CreateFederationExecution, FederationStatus};
use timer::Timer;

/// A running RTI. Clones share it.
///
/// Federates reach it through [`connect`](Self::connect) in this process, or over gRPC once it
/// [`serve`](Self::serve)s a port. One federation can have both kinds.
#[derive(Clone, Debug)]
pub struct Rti {
    shared: Arc<Shared>,
}

#[derive(Debug)]
struct Shared {
    hub: Mutex<Hub>,
    limits: Limits,
    started: Instant,
    sessions: Arc<Sessions>,
}

#[derive(Debug, Default)]
struct Hub {
    core: Core,
    now: Duration,
    recorder: Recorder,
    timer: Timer,
    readers: BTreeMap<SessionId, Reader>,
    slowed: BTreeMap<SessionId, Waker>,
}

#[derive(Debug, Default)]
struct Reader {
    waker: Option<Waker>,
    hung_up: bool,
}

impl Shared {
    fn lock(&self) -> MutexGuard<'_, Hub> {
        self.hub.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Hub {
    fn record(&mut self, entry: &Entry<'_>) {
        self.recorder.write(self.now, entry);
    }

    fn wake(&mut self) {
        for session in self.core.take_ready() {
            if let Some(waker) = self.readers.get_mut(&session).and_then(|it| it.waker.take()) {
                waker.wake();
            }
        }
        let released = self.slowed.extract_if(.., |&session, _| !self.core.is_slowed(session));
        released.for_each(|(_, waker)| waker.wake());
    }
}

impl Default for Rti {
    fn default() -> Self {
        Self::new(Limits::default())
    }
}

impl Rti {
    /// An RTI with no federations.
    pub fn new(limits: Limits) -> Self {
        let hub = Mutex::new(Hub { core: Core::new(limits.clone()), ..Hub::default() });
        let (started, sessions) = (Instant::now(), Arc::default());
        Self { shared: Arc::new(Shared { hub, limits, started, sessions }) }
    }

    /// An RTI that writes all that it does, for `tidelock replay`. If a write fails,
    /// so do its federations. End with [`finish_recording`](Self::finish_recording).
    pub fn recorded(limits: Limits, output: impl Write + Send + 'static) -> io::Result<Self> {
        let rti = Self::new(limits.clone());
        rti.shared.lock().recorder = Recorder::new(output, limits)?;
        Ok(rti)
    }

    /// Marks the recording as whole, with the digests so far, and closes it.
    pub fn finish_recording(&self) -> io::Result<()> {
        self.change(|hub| {
            for (federation, digest) in hub.core.digests() {
                hub.record(&Entry::End(&federation, &digest));
            }
            hub.recorder.finish()
        })
    }

    /// Creates a federation. It stays, with its digest and results, until it is destroyed.
    pub fn create(&self, definition: CreateFederationExecution) -> Result<(), Refusal> {
        self.change(|hub| {
            hub.recorder.write_message(hub.now, &definition, |it| Entry::Create(it));
            hub.core.create(definition)
        })
    }

    /// Destroys a federation that has no members.
    pub fn destroy(&self, federation: &str) -> Result<(), Refusal> {
        self.change(|hub| {
            hub.record(&Entry::Destroy(federation));
            hub.core.destroy(federation)
        })
    }

    /// Stops waiting for a federate that is known to have ended: at the start barrier if it never
    /// joined, and for its return if its link breaks.
    #[doc(hidden)]
    pub fn excuse(&self, federation: &str, federate: &str) -> Result<(), Refusal> {
        self.shared.sessions.abandon(federation, federate);
        self.change(|hub| {
            hub.record(&Entry::Excuse(federation, federate));
            hub.core.excuse(federation, federate)
        })
    }

    /// Pauses, resumes, steps or paces a federation. Returns its status.
    pub fn control(&self, request: &ControlRequest) -> Result<FederationStatus, Refusal> {
        self.change(|hub| {
            hub.recorder.write_message(hub.now, request, |it| Entry::Control(it));
            hub.core.control(request)
        })
    }

    /// Who waits for whom in one federation, or in all when the name is empty.
    pub fn status(&self, federation: &str) -> Result<Vec<FederationStatus>, Refusal> {
        self.change(|hub| hub.core.status(federation))
    }

    /// A federation's digest and results.
    pub fn report(&self, federation: &str) -> Result<Report, Refusal> {
        self.shared.lock().core.report(federation)
    }

    /// How many links are open, with those that wait to be resumed.
    #[doc(hidden)]
    pub fn open_links(&self) -> usize {
        self.shared.lock().readers.len()
    }

    pub(crate) fn limits(&self) -> &Limits {
        &self.shared.limits
    }

    pub(crate) fn sessions(&self) -> Arc<Sessions> {
        self.shared.sessions.clone()
    }

    /// Every change to the core goes through here.
    fn change<T>(&self, change: impl FnOnce(&mut Hub) -> T) -> T {
        let hub = &mut *self.shared.lock();
        // In whole microseconds, as the recording has it.
        hub.now = Duration::from_micros(self.shared.started.elapsed().as_micros() as u64);
        hub.core.set_clock(hub.now);
        let result = change(hub);
        if let Some(error) = hub.recorder.error() {
            hub.core.fail_all(&format!(
                "the recording cannot be written ({error}); free some space, or record elsewhere"
            ));
        }
        hub.wake();
        let deadlines = [hub.core.next_deadline(), hub.recorder.next_deadline()];
        if let Some(deadline) = deadlines.into_iter().flatten().min()
            && let Err(error) = hub.timer.set(deadline, &self.shared)
        {
            hub.core.fail_all(&format!("the RTI cannot start its timer thread: {error}"));
            hub.wake();
        }
        result
    }
}
