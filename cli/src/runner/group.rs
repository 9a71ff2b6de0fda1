//! Keeps a run's processes from outliving it.
//!
//! On Unix they all join a process group that a *warden* leads. The warden only waits for its
//! standard input to close, which happens however the runner ends, and then kills the group. That
//! reaches grandchildren too, which a parent-death signal would not.

use std::io;
use tokio::process::{Child, Command};

#[cfg(unix)]
pub use unix::{Group, keep_watch};

#[cfg(unix)]
mod unix {
    use super::{Child, Command, io};
    use rustix::process::{Pid, Signal, getpgrp, getpid, kill_process_group};
    use std::process::Stdio;

    #[derive(Debug)]
    pub struct Group {
        /// Until it is reaped, no other group can take its number.
        warden: Child,
    }

    impl Group {
        pub fn new() -> io::Result<Self> {
            let mut command = Command::new(std::env::current_exe()?);
            command.arg("warden").process_group(0).stdin(Stdio::piped());
            Ok(Self { warden: command.stdout(Stdio::null()).stderr(Stdio::null()).spawn()? })
        }

        pub fn spawn(&self, command: &mut Command) -> io::Result<Child> {
            let leader = self.leader().ok_or_else(|| io::Error::other("the run is over"))?;
            command.process_group(leader.as_raw_nonzero().get()).kill_on_drop(true).spawn()
        }

        /// Asks every process to end.
        pub fn terminate(&self) {
            self.signal(Signal::TERM);
        }

        pub async fn kill(mut self) {
            self.signal(Signal::KILL);
            drop(self.warden.wait().await);
        }

        fn signal(&self, signal: Signal) {
            // It fails only if nobody is left to signal.
            if let Some(leader) = self.leader() {
                let _ = kill_process_group(leader, signal);
            }
        }

        fn leader(&self) -> Option<Pid> {
            Pid::from_raw(self.warden.id()?.try_into().ok()?)
        }
    }

    impl Drop for Group {
        fn drop(&mut self) {
            self.signal(Signal::KILL);
        }
    }

    /// The warden's whole life. It must already be ignoring the request to end.
    pub fn keep_watch() -> io::Result<()> {
        if getpgrp() != getpid() {
            return Err(io::Error::other("only `tidelock run` starts a warden"));
        }
        drop(io::copy(&mut io::stdin(), &mut io::sink()));
        Ok(kill_process_group(getpid(), Signal::KILL)?)
    }
}

/// Without process groups, each child is killed when its handle is dropped.
#[cfg(not(unix))]
#[derive(Debug)]
pub struct Group;

#[cfg(not(unix))]
impl Group {
    pub fn new() -> io::Result<Self> {
        Ok(Self)
    }

    pub fn spawn(&self, command: &mut Command) -> io::Result<Child> {
        command.kill_on_drop(true).spawn()
    }

    pub fn terminate(&self) {}

    pub async fn kill(self) {}
}
