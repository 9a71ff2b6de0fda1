//! Drives the client over a wire. All waiting is here, and all of it is safe to cancel.

use crate::client::{Client, Progress, Reply, callbacks, leaving, points};
use crate::transport::Wire;
use crate::{Error, ResignAction, Result};
use std::task::Poll;
use tidelock_proto::START_LABEL;

/// A federate's two halves, for the length of one wait.
pub(super) struct Driver<'a> {
    pub client: &'a mut Client,
    pub wire: &'a mut Wire,
}

impl Driver<'_> {
    /// Takes in callbacks until `step` is ready.
    pub async fn run<T>(&mut self, mut step: impl FnMut(&mut Client) -> Progress<T>) -> Result<T> {
        loop {
            if let Poll::Ready(value) = step(self.client)? {
                return Ok(value);
            }
            self.take_in().await?;
        }
    }

    pub async fn until(&mut self, is_done: impl Fn(&Client) -> bool) -> Result<()> {
        while !is_done(self.client) {
            self.take_in().await?;
        }
        Ok(())
    }

    /// Asks a question, after any whose asker stopped waiting, and waits for the answer.
    pub async fn ask<T>(&mut self, ask: impl FnOnce(&mut Client) -> Result<T>) -> Result<T> {
        self.until(|client| !client.is_asking()).await?;
        let value = ask(self.client)?;
        self.until(|client| !client.is_asking()).await?;
        Ok(value)
    }

    /// Asks a question whose answer is a value.
    pub async fn query<T: Clone>(
        &mut self,
        ask: impl FnOnce(&mut Client, Reply<T>) -> Result<()>,
    ) -> Result<T> {
        let reply = Reply::default();
        self.ask(|client| ask(client, reply.clone())).await?;
        let cause = "the RTI confirmed a query without answering it; see the RTI's log";
        reply.get().cloned().ok_or_else(|| Error::link(cause.into()))
    }

    pub async fn flush(&mut self) -> Result<()> {
        self.client.member.outbox.check_member()?;
        // Twice, since what arrives can make the SDK notify watchers.
        for _ in 0..2 {
            self.client.serve_watches()?;
            while let Some(callback) =
                self.wire.next_until_sent(self.client.member.outbox.calls()).await?
            {
                callbacks::absorb(self.client, callback)?;
            }
            // On a runtime with one thread, this is the connection's turn to write.
            tokio::task::yield_now().await;
        }
        Ok(())
    }

    pub async fn start(&mut self) -> Result<()> {
        points::start(self.client)?;
        self.pass(START_LABEL).await
    }

    /// Waits at the start barrier, unless the federate is past that.
    pub async fn ensure_started(&mut self) -> Result<()> {
        if !self.client.member.clock.has_started() || self.client.points.waits_at(START_LABEL) {
            self.start().await?;
        }
        Ok(())
    }

    pub async fn synchronize(&mut self, label: &str) -> Result<()> {
        self.ensure_started().await?;
        self.ask(|client| points::synchronize(client, label)).await?;
        self.pass(label).await
    }

    pub async fn leave(&mut self, action: ResignAction) -> Result<()> {
        // An earlier call's refusal must not make a resigning federate look lost.
        let mut earlier_refusal = None;
        while self.client.is_asking() {
            match self.take_in().await {
                Err(error @ Error::Refused { .. }) => {
                    earlier_refusal.get_or_insert(error);
                }
                other => other?,
            }
        }
        if self.client.member.outbox.has_resigned() {
            return earlier_refusal.map_or(Ok(()), Err);
        }
        self.ask(|client| leaving::resign(client, action, earlier_refusal)).await
    }

    async fn pass(&mut self, label: &str) -> Result<()> {
        self.run(|client| Ok(client.points.pass(label, &mut client.events))).await
    }

    async fn take_in(&mut self) -> Result<()> {
        let outbox = &mut self.client.member.outbox;
        outbox.check_member()?;
        let callback = self.wire.next(outbox.calls()).await?;
        callbacks::absorb(self.client, callback)
    }
}
