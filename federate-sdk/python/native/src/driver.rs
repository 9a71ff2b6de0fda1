//! Runs one connection for code that blocks.
//!
//! The thread that waits drives the connection itself, so a step wakes no other thread. A second
//! thread, the keeper, takes over while Python computes for long, so that a broken link resumes.

use crate::errors::LinkError;
use crate::logs::{self, Record};
use pyo3::prelude::*;
use std::future::poll_fn;
use std::pin::{Pin, pin};
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::task::Poll;
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};
use tokio::runtime::{self, Runtime};
use tokio::sync::Notify;

/// How often the keeper looks at the connection, and a wait at Ctrl-C.
const TICK: Duration = Duration::from_millis(50);
/// How long a closed connection has to send its last frame.
const LAST_WORDS: Duration = Duration::from_secs(2);

/// How many forks lie between this process and the one that loaded the library.
static FORKS: AtomicU64 = AtomicU64::new(0);

/// Python calls this in the child of a fork.
#[pyfunction]
pub(crate) fn note_fork() {
    FORKS.fetch_add(1, SeqCst);
}

pub(crate) struct Driver {
    shared: Arc<Shared>,
    keeper: Mutex<Option<JoinHandle<()>>>,
    forks: u64,
}

struct Shared {
    runtime: Runtime,
    /// How many waits have begun, and how many of them go on.
    waits: AtomicU64,
    waiting: AtomicUsize,
    is_closed: AtomicBool,
    /// Tells the keeper to give the connection back.
    recall: Notify,
    /// The keeper holds this while it has the connection.
    keeping: Mutex<()>,
    /// Tells waits to look at signals. A timer for each wait would slow every step.
    tick: Notify,
    /// What was noted on the keeper's thread.
    records: Mutex<Vec<Record>>,
}

impl Driver {
    pub fn new(py: Python<'_>) -> PyResult<Self> {
        logs::read_level(py)?;
        let shared = Arc::new(Shared {
            runtime: runtime::Builder::new_current_thread().enable_all().build()?,
            waits: AtomicU64::new(0),
            waiting: AtomicUsize::new(0),
            is_closed: AtomicBool::new(false),
            recall: Notify::new(),
            keeping: Mutex::new(()),
            tick: Notify::new(),
            records: Mutex::default(),
        });
        let kept = shared.clone();
        let keeper = thread::Builder::new().name("tidelock".into()).spawn(move || kept.keep())?;
        Ok(Self { shared, keeper: Mutex::new(Some(keeper)), forks: FORKS.load(SeqCst) })
    }

    /// Waits for a future with the interpreter's lock released. If a signal's handler raises an
    /// exception, as for Ctrl-C, the future is dropped.
    pub fn block_on<F>(&self, py: Python<'_>, future: F) -> PyResult<F::Output>
    where
        F: Future<Output: Send> + Send,
    {
        let output = self.finish(py, future)?;
        self.log(py).map(|()| output)
    }

    /// The same, but an exception means that the future did not end. The caller puts the output
    /// where it is safe, and then calls [`log`](Self::log), which may raise one too.
    pub fn finish<F>(&self, py: Python<'_>, future: F) -> PyResult<F::Output>
    where
        F: Future<Output: Send> + Send,
    {
        let mut future = pin!(future);
        // An event that is already here needs no wait, and so gives no other thread the lock.
        let first = poll_fn(|context| Poll::Ready(future.as_mut().poll(context)));
        match self.shared.runtime.block_on(first) {
            Poll::Ready(output) => Ok(output),
            Poll::Pending => self.drive(py, future),
        }
    }

    /// As [`finish`](Self::finish), for a future that yields so that the connection can read or
    /// write. That first look would use up a yield.
    pub fn drive<F>(&self, py: Python<'_>, future: F) -> PyResult<F::Output>
    where
        F: Future<Output: Send> + Send,
    {
        let mut future = pin!(future);
        loop {
            py.check_signals()?;
            self.check_usable()?;
            if let Poll::Ready(output) = py.detach(|| self.shared.wait(future.as_mut())) {
                return Ok(output);
            }
            self.log(py)?;
        }
    }

    /// Ends the connection, once its users have dropped their ends of it.
    pub fn close(&self, py: Python<'_>) -> PyResult<()> {
        if self.is_inherited() {
            return Ok(());
        }
        if let Some(keeper) = self.dismiss_keeper() {
            drop(py.detach(|| keeper.join()));
        }
        self.log(py)
    }

    /// Whether a fork copied it from the process that made it. That one still uses the socket.
    pub fn is_inherited(&self) -> bool {
        self.forks != FORKS.load(SeqCst)
    }

    pub fn check_usable(&self) -> PyResult<()> {
        if self.is_inherited() {
            return Err(LinkError::new_err(
                "this connection belongs to the process that this one was forked from; use it \
                 there, or make another here",
            ));
        }
        if self.shared.is_closed.load(SeqCst) {
            return Err(LinkError::new_err("this connection is closed; make a new one"));
        }
        Ok(())
    }

    pub fn log(&self, py: Python<'_>) -> PyResult<()> {
        let kept = std::mem::take(&mut *lock(&self.shared.records));
        logs::emit(py, kept)?;
        logs::emit(py, logs::take())
    }

    fn dismiss_keeper(&self) -> Option<JoinHandle<()>> {
        let keeper = lock(&self.keeper).take()?;
        self.shared.is_closed.store(true, SeqCst);
        self.shared.recall.notify_one();
        self.shared.tick.notify_waiters();
        keeper.thread().unpark();
        Some(keeper)
    }
}

impl Drop for Driver {
    fn drop(&mut self) {
        if self.is_inherited() {
            // The keeper was not copied, and its reference keeps the runtime from being dropped.
            std::mem::forget(lock(&self.keeper).take());
        } else {
            self.dismiss_keeper();
        }
    }
}

impl Shared {
    /// Drives the connection until the future is ready, or until the next tick.
    fn wait<F: Future>(&self, mut future: Pin<&mut F>) -> Poll<F::Output> {
        let mut tick = pin!(self.tick.notified());
        let _waiting = Waiting::begin(self);
        if self.is_closed.load(SeqCst) {
            return Poll::Pending;
        }
        self.runtime.block_on(poll_fn(|context| match future.as_mut().poll(context) {
            Poll::Pending => tick.as_mut().poll(context).map(|()| Poll::Pending),
            ready => Poll::Ready(ready),
        }))
    }

    fn keep(&self) {
        while !self.is_closed.load(SeqCst) {
            let waits = self.waits.load(SeqCst);
            thread::park_timeout(TICK);
            let is_unattended = || self.waits.load(SeqCst) == waits && !self.is_closed.load(SeqCst);
            if self.waiting.load(SeqCst) > 0 {
                self.tick.notify_waiters();
                continue;
            }
            let _keeping = lock(&self.keeping);
            if is_unattended() {
                self.stand_in(async {
                    while is_unattended() {
                        self.recall.notified().await;
                    }
                });
            }
        }
        let deadline = Instant::now() + LAST_WORDS;
        self.stand_in(async {
            while self.runtime.metrics().num_alive_tasks() > 0 && Instant::now() < deadline {
                tokio::time::sleep(Duration::from_millis(1)).await;
            }
        });
    }

    fn stand_in(&self, until: impl Future<Output = ()>) {
        self.runtime.block_on(until);
        let mut records = lock(&self.records);
        records.extend(logs::take());
        records.truncate(logs::MOST_WAITING);
    }
}

struct Waiting<'a>(&'a Shared);

impl<'a> Waiting<'a> {
    fn begin(shared: &'a Shared) -> Self {
        // The keeper reads these in the other order, so it cannot miss a wait.
        shared.waiting.fetch_add(1, SeqCst);
        shared.waits.fetch_add(1, SeqCst);
        shared.recall.notify_one();
        // Otherwise a flush could end before either thread has written its frames.
        drop(lock(&shared.keeping));
        Self(shared)
    }
}

impl Drop for Waiting<'_> {
    fn drop(&mut self) {
        self.0.waiting.fetch_sub(1, SeqCst);
    }
}

/// For data that no panic can leave half changed.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Lets the connection take in what its socket already holds.
pub(crate) async fn read_socket() {
    // The first turn finds the socket ready, and the second runs the task that reads it.
    tokio::task::yield_now().await;
    tokio::task::yield_now().await;
}
