//! What an operator can ask of the core, and the wall clock that some of it needs.

use super::{Core, FederationId};
use crate::contract;
use crate::core::{Input, Refusal, Report, refuse};
use std::time::Duration;
use tidelock_proto::v1::{self, Exception};

impl Core {
    /// Gives the core the wall clock, counted from any fixed instant. Pacing and status use it.
    pub fn set_clock(&mut self, now: Duration) {
        self.now = self.now.max(now);
    }

    /// When on the wall clock [`grant_due`](Self::grant_due) will next have work.
    pub fn next_deadline(&self) -> Option<Duration> {
        self.federations.values().filter_map(|it| it.federation.next_deadline()).min()
    }

    /// Gives the grants that have waited for the wall clock.
    pub fn grant_due(&mut self) {
        for id in self.federations.keys().copied().collect::<Vec<_>>() {
            self.settle(id);
        }
    }

    /// A federation's digest and results.
    pub fn report(&self, name: &str) -> Result<Report, Refusal> {
        Ok(self.find(name)?.1.report())
    }

    pub(crate) fn time_of(&self, name: &str) -> Option<f64> {
        self.find(name).ok()?.1.time()
    }

    /// Each federation's name and digest.
    pub(crate) fn digests(&self) -> Vec<(String, String)> {
        self.federations
            .values()
            .map(|it| (it.federation.name().to_owned(), it.federation.digest()))
            .collect()
    }

    /// Who waits for whom in one federation, or in all when the name is empty.
    pub fn status(&mut self, name: &str) -> Result<Vec<v1::FederationStatus>, Refusal> {
        let ids = match name {
            "" => self.federations.keys().copied().collect(),
            _ => vec![self.find(name)?.0],
        };
        let mut all: Vec<_> = ids.into_iter().filter_map(|id| self.status_of(id)).collect();
        all.sort_by(|a, b| a.name.cmp(&b.name));
        Ok(all)
    }

    /// Pauses, resumes, steps or paces a federation. Returns its status.
    pub fn control(
        &mut self,
        request: &v1::ControlRequest,
    ) -> Result<v1::FederationStatus, Refusal> {
        let id = match (request.federation.as_str(), self.federations.first_key_value()) {
            ("", Some((&only, _))) if self.federations.len() == 1 => only,
            ("", None) => {
                refuse!(FederationExecutionDoesNotExist, "this RTI has no federation to steer")
            }
            ("", _) => refuse!(
                FederationExecutionDoesNotExist,
                "this RTI has {} federations; name the one to steer",
                self.federations.len()
            ),
            (name, _) => self.find(name)?.0,
        };
        let (Some(federation), Some(command)) = (self.federation(id), request.command) else {
            refuse!(InvalidCall, "the request holds no command that this RTI knows");
        };
        federation.apply(Input::Steer(contract::command(command)?))?;
        self.settle(id);
        Ok(self.status_of(id).unwrap_or_default())
    }

    /// Fails every federation, for a cause outside them.
    pub(crate) fn fail_all(&mut self, explanation: &str) {
        for execution in self.federations.values_mut() {
            let (exception, explanation) = (Exception::RtiInternalError, explanation.to_owned());
            let _ = execution.federation.apply(Input::Fail(Refusal { exception, explanation }));
        }
        self.grant_due();
    }

    fn status_of(&mut self, id: FederationId) -> Option<v1::FederationStatus> {
        let slowed = self.slowed_members(id);
        Some(self.federation(id)?.status(&slowed))
    }
}
