//! A federation's own thread, and the status that it shows while that thread has it.

use super::Execution;
use crate::sync::lock;
use std::sync::Mutex;
use std::sync::mpsc::{self, SendError, Sender};
use std::time::{Duration, Instant};
use std::{io, thread};
use tidelock_proto::v1;

/// As much as a main thread usually has, where the same work is otherwise done.
const STACK_BYTES: usize = 8 << 20;
/// A snapshot is kept this many times as long as it took, so that snapshots cost little.
const SNAPSHOT_LIFE: u32 = 20;

type Task = Box<dyn FnOnce() + Send>;

/// The thread starts on first need, and ends when this is stopped or dropped.
#[derive(Default)]
pub(super) struct Worker(Mutex<Option<Sender<Task>>>);

impl Worker {
    /// Without a thread to be had, the caller does the task: that is slow for others, but right.
    pub fn run(&self, task: impl FnOnce() + Send + 'static) {
        let unsent = match self.sender() {
            Ok(sender) => sender.send(Box::new(task)),
            Err(error) => {
                tracing::warn!("a federation has no thread, so it holds others up: {error}");
                return task();
            }
        };
        if let Err(SendError(task)) = unsent {
            task();
        }
    }

    pub fn stop(&self) {
        *lock(&self.0) = None;
    }

    fn sender(&self) -> io::Result<Sender<Task>> {
        let mut slot = lock(&self.0);
        if let Some(sender) = &*slot {
            return Ok(sender.clone());
        }
        let (sender, tasks) = mpsc::channel::<Task>();
        let thread = thread::Builder::new().name("tidelock-worker".into()).stack_size(STACK_BYTES);
        thread.spawn(move || tasks.into_iter().for_each(|task| task()))?;
        Ok(slot.insert(sender).clone())
    }
}

/// A federation's status, from between two slices of its work.
pub(super) struct Snapshot {
    status: v1::FederationStatus,
    /// The federation's wall clock, which stands still while it works on one input.
    clock: Duration,
    stale_from: Instant,
}

impl Snapshot {
    pub fn take(execution: &mut Execution) -> Self {
        let started = Instant::now();
        let status = execution.status();
        let stale_from = started + started.elapsed() * SNAPSHOT_LIFE;
        Self { status, clock: execution.now(), stale_from }
    }

    pub fn is_stale(&self) -> bool {
        Instant::now() >= self.stale_from
    }

    pub fn status_at(&self, now: Duration) -> v1::FederationStatus {
        let mut status = self.status.clone();
        let busy_seconds = now.saturating_sub(self.clock).as_secs_f64();
        status.stalled_seconds += busy_seconds;
        for federate in &mut status.federates {
            federate.seconds_in_state += busy_seconds;
        }
        if busy_seconds >= 1.0 {
            let seconds = busy_seconds.floor();
            let why = format!("the RTI has worked on one call of this federation for {seconds} s");
            status.explanations.insert(0, why);
        }
        status
    }

    pub fn member_names(&self) -> Vec<String> {
        self.status.federates.iter().map(|federate| federate.name.clone()).collect()
    }
}
