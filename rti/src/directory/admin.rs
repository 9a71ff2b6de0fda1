//! What an operator, or the program that embeds the RTI, can ask of its federations.
//!
//! The async ones wait, without holding a thread, while their federation is busy.

use super::{Attendance, Creation, Directory, Execution, Host, Waiter};
use crate::core::refuse;
use crate::{Refusal, Report};
use std::future::poll_fn;
use std::io;
use std::sync::Arc;
use std::task::Poll;
use tidelock_proto::v1;
use tokio::sync::watch;

impl Directory {
    /// The modules are merged on the caller's thread, under no lock.
    pub async fn create(self: &Arc<Self>, creation: Creation) -> Result<(), Refusal> {
        let name = &creation.definition.federation;
        let host = self.wait(|waiter| self.poll_reserve(name, waiter)).await?;
        host.create(self, creation, |created| created.map(drop))
    }

    pub async fn destroy(self: &Arc<Self>, name: &str) -> Result<(), Refusal> {
        self.wait(|waiter| self.poll_destroy(name, waiter)).await
    }

    /// Stops the start barrier from waiting for a federate that will never join. If the
    /// federation is busy, that happens after its present work.
    pub fn excuse(self: &Arc<Self>, name: &str, federate: &str) -> Result<(), Refusal> {
        let federate = federate.to_owned();
        let is_there = self.find(name)?.submit(self, |execution| execution.excuse(federate));
        if is_there { Ok(()) } else { Err(self.unknown(name)) }
    }

    pub async fn control(
        self: &Arc<Self>,
        request: &v1::ControlRequest,
    ) -> Result<v1::FederationStatus, Refusal> {
        let host = match request.federation.as_str() {
            "" => self.only_host()?,
            name => self.find(name)?,
        };
        let Some(command) = request.command else {
            refuse!(InvalidCall, "the request holds no command that this RTI knows");
        };
        let steer = |execution: &mut Execution| {
            execution.steer(command)?;
            Ok(execution.status())
        };
        self.take_turn(&host, steer).await?
    }

    /// Of one federation, or of all when the name is empty. It waits for none of them.
    pub fn status(self: &Arc<Self>, name: &str) -> Result<Vec<v1::FederationStatus>, Refusal> {
        if name.is_empty() {
            return Ok(self.hosts().iter().filter_map(|host| host.status(self)).collect());
        }
        let status = self.find(name)?.status(self).ok_or_else(|| self.unknown(name))?;
        Ok(vec![status])
    }

    pub async fn report(self: &Arc<Self>, name: &str) -> Result<Report, Refusal> {
        self.take_turn(&self.find(name)?, Execution::report).await
    }

    pub fn attendance(&self, name: &str) -> Result<watch::Receiver<Attendance>, Refusal> {
        self.find(name)?.attendance().ok_or_else(|| self.unknown(name))
    }

    /// Marks the recording as whole, with the digests so far, and closes it.
    pub async fn finish_recording(self: &Arc<Self>) -> io::Result<()> {
        let Some(journal) = &self.journal else { return Ok(()) };
        for host in self.hosts() {
            // One that has ended meanwhile has written all that it did.
            let _ = self.take_turn(&host, Execution::finish_recording).await;
        }
        journal.finish()
    }

    fn only_host(&self) -> Result<Arc<Host>, Refusal> {
        match &self.hosts()[..] {
            [only] => Ok(only.clone()),
            [] => refuse!(FederationExecutionDoesNotExist, "this RTI has no federation to steer"),
            all => refuse!(
                FederationExecutionDoesNotExist,
                "this RTI has {} federations; name the one to steer",
                all.len()
            ),
        }
    }

    async fn take_turn<T>(
        self: &Arc<Self>,
        host: &Arc<Host>,
        mut act: impl FnMut(&mut Execution) -> T,
    ) -> Result<T, Refusal> {
        let outcome = self.wait(|waiter| host.poll_turn(self, waiter, &mut act)).await;
        outcome.ok_or_else(|| self.unknown(&host.name))
    }

    async fn wait<T>(&self, mut poll: impl FnMut(Waiter<'_>) -> Poll<T>) -> T {
        let id = self.new_id();
        poll_fn(|context| poll(Waiter { id, waker: context.waker() })).await
    }
}
