//! Names to federations, each with its own lock.
//!
//! A `host` lets one caller at a time take a turn at its `execution`, which is a federation's core
//! with its members' outboxes and its recorder. Work that outlasts a turn goes on in the host's own
//! `worker` thread, so that it holds up no other federation.
//!
//! Locks are taken in this order, and none is held for long: a session's, a host's, and then one of
//! the directory's, the timer's, the journal's or an outbox's.

mod admin;
mod attendance;
mod containment;
mod creation;
mod execution;
mod host;
#[cfg(test)]
mod tests;
mod timer;
mod worker;

pub use attendance::Attendance;
pub(crate) use creation::Creation;
pub(crate) use execution::Execution;
pub(crate) use host::{Host, Waiter};

use crate::core::{Rules, refuse};
use crate::journal::{Journal, Recorder};
use crate::sync::lock;
use crate::{Limits, Refusal};
use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};
use std::task::{Poll, ready};
use std::time::{Duration, Instant};
use tidelock_proto::support::suggestion;
use tidelock_proto::v1::{self, Exception, federation_executions};
use timer::Timer;

/// All the federations of one RTI.
pub(crate) struct Directory {
    pub limits: Arc<Limits>,
    mode: Mode,
    hosts: Mutex<BTreeMap<Arc<str>, Arc<Host>>>,
    timer: Timer,
    journal: Option<Arc<Journal>>,
    last_id: AtomicU64,
}

/// What moves an RTI on.
pub(crate) enum Mode {
    /// The wall clock and threads of its own. It slows senders itself.
    Live { started: Instant },
    /// A driver, which gives the clock. All work is done within the driver's call.
    Driven { now: Mutex<Duration>, rules: Rules, overflows: Overflows },
}

/// Who finds that an outbox has overflowed.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Overflows {
    Measured,
    /// It depended on how fast a federate read, so only the recording knows.
    Recorded,
}

/// What comes of asking for a name.
pub(crate) enum Reservation {
    /// All who ask for it wait, until it is created or that fails.
    New(Arc<Host>),
    Taken(Arc<Host>),
}

impl Directory {
    pub fn new(limits: Limits, mode: Mode, journal: Option<Arc<Journal>>) -> Arc<Self> {
        Arc::new(Self {
            limits: Arc::new(limits),
            mode,
            hosts: Mutex::default(),
            timer: Timer::default(),
            journal,
            last_id: AtomicU64::new(0),
        })
    }

    pub fn is_live(&self) -> bool {
        matches!(self.mode, Mode::Live { .. })
    }

    /// A number that no other session, host or waiter has.
    pub fn new_id(&self) -> u64 {
        self.last_id.fetch_add(1, Ordering::Relaxed) + 1
    }

    /// The wall clock. A live one goes in whole microseconds, as the recording has it.
    pub fn now(&self) -> Duration {
        match &self.mode {
            Mode::Live { started } => Duration::from_micros(started.elapsed().as_micros() as u64),
            Mode::Driven { now, .. } => *lock(now),
        }
    }

    /// Sets a driver's clock. Each federation keeps the latest time that it has seen.
    pub fn set_clock(&self, time: Duration) {
        if let Mode::Driven { now, .. } = &self.mode {
            *lock(now) = time;
        }
    }

    /// When a federation next has something to do by the wall clock.
    pub fn next_deadline(&self) -> Option<Duration> {
        self.timer.first()
    }

    /// Gives a turn to each federation that has waited for the wall clock.
    pub fn serve_due(self: &Arc<Self>) {
        for host in self.timer.take_due(self.now()) {
            host.serve_due(self);
        }
    }

    /// A federation that stays until it is destroyed, under this RTI's rules.
    pub fn creation(&self, definition: v1::CreateFederationExecution) -> Creation {
        let rules = match self.mode {
            Mode::Live { .. } => Rules::CURRENT,
            Mode::Driven { rules, .. } => rules,
        };
        Creation { definition, rules, is_transient: false }
    }

    pub fn get(&self, name: &str) -> Option<Arc<Host>> {
        lock(&self.hosts).get(name).cloned()
    }

    pub fn find(&self, name: &str) -> Result<Arc<Host>, Refusal> {
        self.get(name).ok_or_else(|| self.unknown(name))
    }

    pub fn reserve(&self, name: &str) -> Result<Reservation, Refusal> {
        let mut hosts = lock(&self.hosts);
        if let Some(host) = hosts.get(name) {
            return Ok(Reservation::Taken(host.clone()));
        }
        if hosts.len() >= self.limits.federations {
            refuse!(
                LimitExceeded,
                "this RTI has no room for another federation (--max-federations)"
            );
        }
        let host = Host::new(self.new_id(), name.into());
        hosts.insert(host.name.clone(), host.clone());
        Ok(Reservation::New(host))
    }

    /// Reserves a name that no federation has. If another caller is creating one, it waits to see
    /// whether that succeeds.
    pub fn poll_reserve(
        self: &Arc<Self>,
        name: &str,
        waiter: Waiter<'_>,
    ) -> Poll<Result<Arc<Host>, Refusal>> {
        loop {
            let taken = match self.reserve(name)? {
                Reservation::New(host) => return Poll::Ready(Ok(host)),
                Reservation::Taken(host) => host,
            };
            if ready!(taken.poll_turn(self, waiter, |_| ())).is_some() {
                let exception = Exception::FederationExecutionAlreadyExists;
                let explanation = format!("{name} already exists; join it, or rename yours");
                return Poll::Ready(Err(Refusal { exception, explanation }));
            }
        }
    }

    /// Destroys a federation that has no members.
    pub fn poll_destroy(
        self: &Arc<Self>,
        name: &str,
        waiter: Waiter<'_>,
    ) -> Poll<Result<(), Refusal>> {
        let outcome = ready!(self.find(name)?.poll_turn(self, waiter, Execution::destroy));
        Poll::Ready(outcome.unwrap_or_else(|| Err(self.unknown(name))))
    }

    /// It waits for no federation.
    pub fn list(&self) -> v1::FederationExecutions {
        let describe = |host: &Arc<Host>| {
            let federates = host.member_names()?;
            Some(federation_executions::Federation { name: host.name.to_string(), federates })
        };
        v1::FederationExecutions { federations: self.hosts().iter().filter_map(describe).collect() }
    }

    /// Writes what belongs to no federation, as a record of its own. Its clock stays at 0, since it
    /// can reach the file ahead of a federation's earlier entries.
    pub fn record_alone(&self, write: impl FnOnce(&mut Recorder)) {
        let mut recorder = self.recorder();
        write(&mut recorder);
        recorder.flush();
    }

    fn recorder(&self) -> Recorder {
        Recorder::new(self.journal.clone())
    }

    fn overflows(&self) -> Overflows {
        match self.mode {
            Mode::Live { .. } => Overflows::Measured,
            Mode::Driven { overflows, .. } => overflows,
        }
    }

    /// By name.
    fn hosts(&self) -> Vec<Arc<Host>> {
        lock(&self.hosts).values().cloned().collect()
    }

    fn remove(&self, host: &Host) {
        lock(&self.hosts).remove(&host.name);
    }

    fn unknown(&self, name: &str) -> Refusal {
        let hosts = self.hosts();
        let others = hosts.iter().map(|host| &*host.name).filter(|&other| other != name);
        let explanation = format!("there is no federation `{name}`; {}", suggestion(name, others));
        Refusal { exception: Exception::FederationExecutionDoesNotExist, explanation }
    }
}
