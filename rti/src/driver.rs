//! An RTI that one thread drives, for tests, benchmarks and replays.

use crate::core::Rules;
use crate::directory::{Creation, Directory, Execution, Mode, Overflows};
use crate::session::{Reader, Session, SessionId, Verdict};
use crate::sync::{block_on, lock};
use crate::{Limits, Refusal, Report};
use std::collections::{BTreeMap, VecDeque};
use std::sync::{Arc, Mutex};
use std::task::{Context, Poll, Wake, Waker};
use std::time::Duration;
use std::{fmt, mem};
use tidelock_proto::v1;

/// All the federations of one RTI, as a state machine with no clock and no threads.
///
/// A driver opens a session per link, feeds it calls, and carries off its callbacks. The same calls
/// in the same order always give the same callbacks. Its sessions and its directory are those of a
/// live RTI, but all work is done within the call that causes it.
pub struct Core {
    directory: Arc<Directory>,
    sessions: BTreeMap<SessionId, OpenSession>,
    ready: Arc<Mutex<Vec<SessionId>>>,
    /// Kept for its memory.
    calls: VecDeque<v1::Call>,
}

struct OpenSession {
    session: Session,
    reader: Reader,
    /// Puts it among the ready ones.
    waker: Waker,
}

struct MarkReady {
    session: SessionId,
    ready: Arc<Mutex<Vec<SessionId>>>,
}

impl Wake for MarkReady {
    fn wake(self: Arc<Self>) {
        lock(&self.ready).push(self.session);
    }
}

impl Core {
    /// An RTI with no federations.
    pub fn new(limits: Limits) -> Self {
        Self::under(limits, Rules::CURRENT, Overflows::Measured)
    }

    pub(crate) fn under(limits: Limits, rules: Rules, overflows: Overflows) -> Self {
        let mode = Mode::Driven { now: Mutex::default(), rules, overflows };
        Self {
            directory: Directory::new(limits, mode, None),
            sessions: BTreeMap::new(),
            ready: Arc::default(),
            calls: VecDeque::new(),
        }
    }

    /// Starts a session.
    pub fn open(&mut self) -> SessionId {
        let (session, reader) = Session::open(&self.directory);
        let id = session.id();
        let waker = Waker::from(Arc::new(MarkReady { session: id, ready: self.ready.clone() }));
        reader.wake_when_filled(&waker);
        self.sessions.insert(id, OpenSession { session, reader, waker });
        id
    }

    /// Applies a session's next call, even if it is slowed. A session that is closed is ignored.
    pub fn call(&mut self, session: SessionId, call: v1::Call) {
        let Some(open) = self.sessions.get_mut(&session) else { return };
        self.calls.push_back(call);
        let taken =
            open.session.poll_calls(&mut self.calls, &mut Context::from_waker(Waker::noop()));
        debug_assert!(taken.is_ready(), "nothing is ever busy without threads");
    }

    /// A session will make no more calls. If its federate has not resigned, it is lost.
    pub fn hang_up(&mut self, session: SessionId) {
        if let Some(open) = self.sessions.get_mut(&session) {
            open.session.hang_up();
        }
    }

    /// Hangs up, and drops the callbacks that the session has not taken.
    pub fn close(&mut self, session: SessionId) {
        self.hang_up(session);
        if let Some(OpenSession { reader, session, .. }) = self.sessions.remove(&session) {
            // In the other order, the end of its callbacks would mark it as ready.
            drop(reader);
            drop(session);
        }
    }

    /// The next frame of callbacks for a session.
    pub fn take_callbacks(&mut self, session: SessionId) -> Option<v1::CallbackFrame> {
        let OpenSession { reader, waker, .. } = self.sessions.get(&session)?;
        let Poll::Ready(frame) = reader.poll_frame(waker) else { return None };
        reader.wake_when_filled(waker);
        frame
    }

    /// The sessions that had no callbacks and have got some since this was last asked.
    pub fn take_ready(&mut self) -> impl Iterator<Item = SessionId> + use<> {
        mem::take(&mut *lock(&self.ready)).into_iter()
    }

    /// Whether a driver should hold a session's next call back, to let a receiver catch up.
    pub fn is_slowed(&self, session: SessionId) -> bool {
        self.sessions.get(&session).is_some_and(|open| open.session.is_slowed())
    }

    /// Creates a federation, as a federate's call would.
    pub fn create(&mut self, definition: v1::CreateFederationExecution) -> Result<(), Refusal> {
        self.create_from(self.directory.creation(definition))
    }

    /// Destroys a federation that has no members, as a federate's call would.
    pub fn destroy(&mut self, name: &str) -> Result<(), Refusal> {
        block_on(self.directory.destroy(name))
    }

    /// Stops the start barrier from waiting for a federate that will never join.
    pub fn excuse(&mut self, name: &str, federate: &str) -> Result<(), Refusal> {
        self.directory.excuse(name, federate)
    }

    /// Pauses, resumes, steps or paces a federation. Returns its status.
    pub fn control(
        &mut self,
        request: &v1::ControlRequest,
    ) -> Result<v1::FederationStatus, Refusal> {
        block_on(self.directory.control(request))
    }

    /// Who waits for whom in one federation, or in all when the name is empty.
    pub fn status(&mut self, name: &str) -> Result<Vec<v1::FederationStatus>, Refusal> {
        self.directory.status(name)
    }

    /// A federation's digest and results.
    pub fn report(&self, name: &str) -> Result<Report, Refusal> {
        block_on(self.directory.report(name))
    }

    /// Gives the wall clock, counted from any fixed instant. Pacing and status use it. For no
    /// federation does it ever go back.
    pub fn set_clock(&mut self, now: Duration) {
        self.directory.set_clock(now);
    }

    /// When on the wall clock [`grant_due`](Self::grant_due) will next have work.
    pub fn next_deadline(&self) -> Option<Duration> {
        self.directory.next_deadline()
    }

    /// Gives the grants that have waited for the wall clock.
    pub fn grant_due(&mut self) {
        self.directory.serve_due();
    }

    pub(crate) fn create_from(&mut self, creation: Creation) -> Result<(), Refusal> {
        block_on(self.directory.create(creation))
    }

    /// Takes a turn at a federation, if there is one of that name.
    pub(crate) fn in_federation<T>(
        &mut self,
        name: &str,
        act: impl FnOnce(&mut Execution) -> T,
    ) -> Option<T> {
        self.directory.get(name)?.if_idle(&self.directory, act)
    }

    /// Counts a call that no federation took when it was recorded, and answers it as then.
    pub(crate) fn repeat_verdict(&mut self, session: SessionId, call: &v1::Call, verdict: Verdict) {
        if let Some(open) = self.sessions.get_mut(&session) {
            open.session.repeat_verdict(call, verdict);
        }
    }
}

impl Default for Core {
    fn default() -> Self {
        Self::new(Limits::default())
    }
}

impl fmt::Debug for Core {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Core").finish_non_exhaustive()
    }
}
