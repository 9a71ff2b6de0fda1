//! When each federation next has something to do by the wall clock: a paced grant, or writing its
//! recording.
//!
//! A live RTI keeps time on a thread, started on first need, so that it needs no async runtime.

use super::{Directory, Host};
use crate::sync::lock;
use std::collections::BTreeMap;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::sync::{Arc, Mutex, Weak};
use std::time::Duration;
use std::{io, thread};

#[derive(Default)]
pub(super) struct Timer(Mutex<Schedule>);

#[derive(Default)]
struct Schedule {
    /// By deadline and the host's number.
    hosts: BTreeMap<(Duration, u64), Weak<Host>>,
    /// Tells the thread of a new first deadline. The thread ends when this is dropped.
    alarm: Option<SyncSender<()>>,
}

impl Timer {
    pub fn set(
        &self,
        host: &Arc<Host>,
        deadline: Duration,
        directory: &Arc<Directory>,
    ) -> io::Result<()> {
        let mut schedule = lock(&self.0);
        if schedule.alarm.is_none() && directory.is_live() {
            let (alarm, changes) = mpsc::sync_channel(1);
            let directory = Arc::downgrade(directory);
            let thread = thread::Builder::new().name("tidelock-timer".into());
            thread.spawn(move || keep_time(&changes, &directory))?;
            schedule.alarm = Some(alarm);
        }
        let is_first = schedule.first().is_none_or(|first| deadline < first);
        schedule.hosts.insert((deadline, host.id), Arc::downgrade(host));
        if is_first && let Some(alarm) = &schedule.alarm {
            // If it is full, the thread will look anyway.
            let _ = alarm.try_send(());
        }
        Ok(())
    }

    pub fn cancel(&self, host: &Host, deadline: Option<Duration>) {
        if let Some(deadline) = deadline {
            lock(&self.0).hosts.remove(&(deadline, host.id));
        }
    }

    pub fn first(&self) -> Option<Duration> {
        lock(&self.0).first()
    }

    pub fn take_due(&self, now: Duration) -> Vec<Arc<Host>> {
        let mut schedule = lock(&self.0);
        let due = schedule.hosts.extract_if(..=(now, u64::MAX), |_, _| true);
        due.filter_map(|(_, host)| host.upgrade()).collect()
    }
}

impl Schedule {
    fn first(&self) -> Option<Duration> {
        self.hosts.first_key_value().map(|(&(deadline, _), _)| deadline)
    }
}

fn keep_time(changes: &Receiver<()>, directory: &Weak<Directory>) {
    while let Some(directory) = directory.upgrade() {
        directory.serve_due();
        let deadline = directory.next_deadline().unwrap_or(Duration::MAX);
        let pause = deadline.saturating_sub(directory.now());
        drop(directory);
        if changes.recv_timeout(pause) == Err(RecvTimeoutError::Disconnected) {
            return;
        }
    }
}
