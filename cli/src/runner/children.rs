//! The federates of one run: starting them, hearing of their ends, and stopping them.

use super::group::Group;
use super::process::{self, Environment};
use super::{Options, thread};
use crate::console::Log;
use crate::definition::{Member, Plan, Program};
use crate::error::{Error, Result};
use futures_util::future::{FutureExt, LocalBoxFuture};
use futures_util::stream::{FuturesUnordered, StreamExt};
use std::path::Path;
use std::time::Duration;
use tidelock_federate::Federate;
use tidelock_federates::{Context, Entry};
use tidelock_rti::Rti;
use tokio::time::timeout;
use tokio_util::sync::CancellationToken;

/// How long a federate has to end by itself, after it is asked to or after its link closes.
pub const GRACE: Duration = Duration::from_secs(2);

/// How a federate ended. A fault continues a sentence that starts with the name.
pub type Exit = (String, Result<(), String>);

#[derive(Default)]
pub struct Children {
    running: FuturesUnordered<LocalBoxFuture<'static, Exit>>,
    stop_threads: CancellationToken,
    /// Only if some federate is a process.
    group: Option<Group>,
}

impl Children {
    /// If this fails, those that did start still need [`stop`](Self::stop).
    pub fn start(
        &mut self,
        rti: &Rti,
        plan: &Plan<'_>,
        options: &Options,
        environment: &Environment<'_>,
    ) -> Result<()> {
        let width = plan.members.iter().map(|it| it.name.chars().count()).max().unwrap_or(0);
        for member in &plan.members {
            let name = member.name.clone();
            let log = if options.is_quiet {
                Log::Hidden
            } else {
                Log::of(environment.federation, &name, width)
            };
            let ending = if let Some(entry) = thread_entry(member, options) {
                let builder =
                    Federate::builder(&name).federation(environment.federation).link(rti.connect());
                let context = Context::default()
                    .with_out(environment.out.map(Path::to_owned))
                    .with_copy(member.copy);
                let ending = thread::spawn(entry, builder, context, log, self.stop_threads.clone());
                ending.map(|it| it.map_err(|error| format!("failed: {error}"))).boxed_local()
            } else {
                let spawned =
                    self.group().and_then(|group| process::spawn(member, environment, group, log));
                spawned.map_err(Error::io(format!("start {name}")))?.boxed_local()
            };
            self.running.push(ending.map(|outcome| (name, outcome)).boxed_local());
        }
        Ok(())
    }

    /// `None` once all have ended.
    pub async fn next_exit(&mut self) -> Option<Exit> {
        self.running.next().await
    }

    /// Asks all to end, and then ends them, with whatever processes they started.
    pub async fn stop(&mut self) {
        self.stop_threads.cancel();
        if let Some(group) = &self.group {
            group.terminate();
        }
        self.wait_for_all().await;
        if let Some(group) = self.group.take() {
            group.kill().await;
            self.wait_for_all().await;
        }
    }

    async fn wait_for_all(&mut self) {
        let _ = timeout(GRACE, async { while self.next_exit().await.is_some() {} }).await;
    }

    fn group(&mut self) -> std::io::Result<&Group> {
        let group = match self.group.take() {
            Some(group) => group,
            None => Group::new()?,
        };
        Ok(self.group.insert(group))
    }
}

/// What a member runs, if it runs on a thread.
pub fn thread_entry(member: &Member<'_>, options: &Options) -> Option<&'static Entry> {
    match member.program {
        Program::Shipped { entry, .. } if options.in_process => Some(*entry),
        _ => None,
    }
}

impl Drop for Children {
    fn drop(&mut self) {
        self.stop_threads.cancel();
    }
}
