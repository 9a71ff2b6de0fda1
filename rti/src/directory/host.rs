//! One federation's lock, and the taking of turns at it.
//!
//! The lock is held only for a brief turn. Longer work takes the execution out, to the host's own
//! thread, and puts it back when it is done. Callers then wait without holding their threads.

use super::worker::{Snapshot, Worker};
use super::{Attendance, Creation, Directory, Execution};
use crate::Refusal;
use crate::core::Effort;
use crate::sync::{Wakers, lock};
use std::collections::{BTreeMap, VecDeque};
use std::mem;
use std::sync::{Arc, Mutex, MutexGuard, Weak};
use std::task::{Poll, Waker};
use std::time::Duration;
use tidelock_proto::v1;
use tokio::sync::watch;

/// A task that may have to wait for its turn.
#[derive(Clone, Copy)]
pub(crate) struct Waiter<'a> {
    /// So that a task that asks again is noted once.
    pub id: u64,
    pub waker: &'a Waker,
}

/// An input from one who cannot wait, such as a link that is being dropped.
type Job = Box<dyn FnOnce(&mut Execution) + Send>;

pub(crate) struct Host {
    pub(super) id: u64,
    pub(super) name: Arc<str>,
    state: Mutex<State>,
    pub(super) worker: Worker,
}

struct State {
    phase: Phase,
    waiters: BTreeMap<u64, Waker>,
    /// The waiter that had the last turn.
    last_served: u64,
    jobs: VecDeque<Job>,
    /// What stands in for its status while it is busy.
    snapshot: Option<Snapshot>,
    /// What the timer has been set to.
    deadline: Option<Duration>,
    attendance: Attendance,
    /// `None` once it is gone.
    announcer: Option<watch::Sender<Attendance>>,
}

enum Phase {
    Creating,
    Idle(Box<Execution>),
    Busy,
    /// It is no longer in the directory.
    Gone,
}

impl Host {
    pub(super) fn new(id: u64, name: Arc<str>) -> Arc<Self> {
        let state = State {
            phase: Phase::Creating,
            waiters: BTreeMap::new(),
            last_served: 0,
            jobs: VecDeque::new(),
            snapshot: None,
            deadline: None,
            attendance: Attendance::default(),
            announcer: Some(watch::Sender::default()),
        };
        Arc::new(Self { id, name, state: Mutex::new(state), worker: Worker::default() })
    }

    /// Creates the federation that it was reserved for. `first` has the first turn.
    pub fn create<T>(
        self: &Arc<Self>,
        directory: &Arc<Directory>,
        creation: Creation,
        first: impl FnOnce(Result<&mut Execution, Refusal>) -> T,
    ) -> T {
        match Execution::new(directory, creation) {
            Ok(mut execution) => {
                let outcome = first(Ok(&mut execution));
                self.put_back(directory, lock(&self.state), Box::new(execution));
                outcome
            }
            Err(refusal) => {
                let outcome = first(Err(refusal));
                self.close(directory, lock(&self.state));
                outcome
            }
        }
    }

    /// As [`create`](Self::create), but in the background if the modules are large.
    pub fn start_creating(
        self: &Arc<Self>,
        directory: &Arc<Directory>,
        creation: Creation,
        first: impl FnOnce(Result<&mut Execution, Refusal>) + Send + 'static,
    ) {
        if directory.is_live() && creation.takes_long() {
            let (host, directory) = (self.clone(), directory.clone());
            self.worker.run(move || host.create(&directory, creation, first));
        } else {
            self.create(directory, creation, first);
        }
    }

    /// Takes a turn once the federation is idle. Gives `None` if it is gone.
    pub fn poll_turn<T>(
        self: &Arc<Self>,
        directory: &Arc<Directory>,
        waiter: Waiter<'_>,
        act: impl FnOnce(&mut Execution) -> T,
    ) -> Poll<Option<T>> {
        let mut state = lock(&self.state);
        if let Phase::Creating | Phase::Busy = state.phase {
            state.waiters.insert(waiter.id, waiter.waker.clone());
            return Poll::Pending;
        }
        state.last_served = waiter.id;
        Poll::Ready(self.turn(directory, state, act))
    }

    /// Takes a turn if it can at once.
    pub fn if_idle<T>(
        self: &Arc<Self>,
        directory: &Arc<Directory>,
        act: impl FnOnce(&mut Execution) -> T,
    ) -> Option<T> {
        self.turn(directory, lock(&self.state), act)
    }

    /// Has a job done: at once, or after the present work. Returns false if the federation is gone.
    pub fn submit(
        self: &Arc<Self>,
        directory: &Arc<Directory>,
        job: impl FnOnce(&mut Execution) + Send + 'static,
    ) -> bool {
        let mut state = lock(&self.state);
        if let Phase::Creating | Phase::Busy = state.phase {
            state.jobs.push_back(Box::new(job));
            return true;
        }
        self.turn(directory, state, job).is_some()
    }

    /// The timer has taken this host's deadline, since that has come.
    pub(super) fn serve_due(self: &Arc<Self>, directory: &Arc<Directory>) {
        let mut state = lock(&self.state);
        directory.timer.cancel(self, state.deadline.take());
        // A busy one sets the timer again when it is put back.
        self.turn(directory, state, |execution| {
            execution.grant_due();
            execution.flush_recorder_if_due(execution.now());
        });
    }

    /// `None` if it has yet to be created, or is gone.
    pub(super) fn status(
        self: &Arc<Self>,
        directory: &Arc<Directory>,
    ) -> Option<v1::FederationStatus> {
        let state = lock(&self.state);
        match state.phase {
            Phase::Busy => state.snapshot.as_ref().map(|last| last.status_at(directory.now())),
            _ => self.turn(directory, state, Execution::status),
        }
    }

    /// `None` if it has yet to be created, or is gone.
    pub(super) fn member_names(&self) -> Option<Vec<String>> {
        let state = lock(&self.state);
        match &state.phase {
            Phase::Idle(execution) => Some(execution.member_names()),
            Phase::Busy => state.snapshot.as_ref().map(Snapshot::member_names),
            Phase::Creating | Phase::Gone => None,
        }
    }

    pub(super) fn attendance(&self) -> Option<watch::Receiver<Attendance>> {
        lock(&self.state).announcer.as_ref().map(watch::Sender::subscribe)
    }

    /// Gives `None`, and does nothing, unless it is idle.
    fn turn<T>(
        self: &Arc<Self>,
        directory: &Arc<Directory>,
        mut state: MutexGuard<'_, State>,
        act: impl FnOnce(&mut Execution) -> T,
    ) -> Option<T> {
        let mut execution = match mem::replace(&mut state.phase, Phase::Busy) {
            Phase::Idle(execution) => execution,
            other => {
                state.phase = other;
                return None;
            }
        };
        execution.set_clock(directory.now());
        let outcome = act(&mut execution);
        self.put_back(directory, state, execution);
        Some(outcome)
    }

    /// Ends a turn. The execution stays for the next, goes to the worker, or ends.
    fn put_back(
        self: &Arc<Self>,
        directory: &Arc<Directory>,
        mut state: MutexGuard<'_, State>,
        mut execution: Box<Execution>,
    ) {
        execution.end_turn();
        if !execution.is_unfinished() {
            self.set_timer(directory, &mut state, &mut execution);
            state.announce(execution.attendance());
        }
        let mut wakers = execution.take_wakers();
        if execution.is_over() {
            execution.end();
            self.close(directory, state);
        } else if execution.is_unfinished() || !state.jobs.is_empty() {
            if state.snapshot.as_ref().is_none_or(Snapshot::is_stale) {
                state.snapshot = Some(Snapshot::take(&mut execution));
            }
            state.phase = Phase::Busy;
            drop(state);
            let (host, directory) = (self.clone(), Arc::downgrade(directory));
            self.worker.run(move || host.work_in_background(&directory, execution));
        } else {
            state.phase = Phase::Idle(execution);
            state.release_waiters(&mut wakers);
            drop(state);
        }
    }

    /// Finishes the input and the jobs that have come meanwhile, unless the RTI ends first.
    fn work_in_background(
        self: &Arc<Self>,
        directory: &Weak<Directory>,
        mut execution: Box<Execution>,
    ) {
        execution.set_effort(Effort::Slice);
        while let Some(directory) = directory.upgrade() {
            let mut state = lock(&self.state);
            if execution.is_unfinished() {
                let is_stale = state.snapshot.as_ref().is_none_or(Snapshot::is_stale);
                drop(state);
                if is_stale {
                    let snapshot = Snapshot::take(&mut execution);
                    lock(&self.state).snapshot = Some(snapshot);
                }
                drop(execution.take_wakers());
                execution.flush_recorder_if_due(directory.now());
                execution.work();
            } else if let Some(job) = state.jobs.pop_front_if(|_| !execution.is_over()) {
                drop(state);
                execution.set_clock(directory.now());
                job(&mut execution);
            } else {
                execution.set_effort(Effort::Brief);
                return self.put_back(&directory, state, execution);
            }
        }
    }

    fn set_timer(
        self: &Arc<Self>,
        directory: &Arc<Directory>,
        state: &mut State,
        execution: &mut Execution,
    ) {
        let deadline = execution.next_deadline();
        if deadline == state.deadline {
            return;
        }
        directory.timer.cancel(self, mem::replace(&mut state.deadline, deadline));
        if let Some(deadline) = deadline
            && let Err(error) = directory.timer.set(self, deadline, directory)
        {
            execution.fail(format!("the RTI cannot start its timer thread: {error}"));
        }
    }

    /// It leaves the directory under its own lock, so nobody finds it there after seeing it gone.
    fn close(&self, directory: &Directory, mut state: MutexGuard<'_, State>) {
        let mut wakers = Wakers::default();
        directory.remove(self);
        directory.timer.cancel(self, state.deadline.take());
        state.phase = Phase::Gone;
        state.jobs.clear();
        state.snapshot = None;
        state.announcer = None;
        state.release_waiters(&mut wakers);
        drop(state);
        self.worker.stop();
    }
}

impl State {
    fn announce(&mut self, attendance: Attendance) {
        if self.attendance != attendance
            && let Some(announcer) = &self.announcer
        {
            self.attendance = attendance;
            announcer.send_replace(attendance);
        }
    }

    /// In rotation, so that a session with one long call after another keeps nobody out.
    fn release_waiters(&mut self, wakers: &mut Wakers) {
        if !self.waiters.is_empty() {
            wakers.extend(self.waiters.split_off(&(self.last_served + 1)).into_values());
            wakers.extend(mem::take(&mut self.waiters).into_values());
        }
    }
}
