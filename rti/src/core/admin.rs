//! What an operator can ask of the core, and the wall clock that some of it needs.

use super::executions::member_names;
use super::{Core, Federation, FederationId, Refusal, refuse};
use std::collections::BTreeMap;
use std::time::Duration;
use tidelock_proto::v1::{self, Exception};

/// How a federation's run stands, or how it ended.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// How far it has come: no regulating member will act at an earlier time.
    pub time: Option<f64>,
    /// Who has joined and not left, sorted.
    pub federates: Vec<String>,
    /// Who on the roster has yet to reach the start barrier.
    pub awaited: Vec<String>,
    /// The digest of the deliveries so far, as 32 hexadecimal digits.
    pub digest: String,
    /// The results reported so far, each as JSON text.
    pub results: BTreeMap<String, String>,
    /// Why it failed, if it did.
    pub failure: Option<Refusal>,
    /// The federate whose loss made it fail, if that is why.
    #[doc(hidden)]
    pub fatal_loss: Option<String>,
    /// The lost federates of the roster that it went on without, sorted.
    #[doc(hidden)]
    pub losses: Vec<String>,
}

impl Core {
    /// Gives the core the wall clock, counted from any fixed instant. Pacing and status use it.
    pub fn set_clock(&mut self, now: Duration) {
        self.now = self.now.max(now);
    }

    /// When on the wall clock [`grant_due`](Self::grant_due) will next have work.
    pub fn next_deadline(&self) -> Option<Duration> {
        let paced = self.federations.values().filter(|it| it.control.pace > 0.0);
        paced.filter_map(Federation::next_deadline).min()
    }

    /// Gives the grants that have waited for the wall clock.
    pub fn grant_due(&mut self) {
        for id in self.federations.keys().copied().collect::<Vec<_>>() {
            self.settle(id);
        }
    }

    /// A federation's digest and results.
    pub fn report(&self, name: &str) -> Result<Report, Refusal> {
        let (_, federation) = self.find(name)?;
        Ok(Report {
            time: federation.least_time(),
            federates: member_names(federation),
            awaited: federation.barrier.awaited().cloned().collect(),
            digest: federation.digest.to_string(),
            results: federation.results.to_map(),
            failure: federation.failure.clone(),
            fatal_loss: federation.fatal_loss.clone(),
            losses: federation.losses.iter().cloned().collect(),
        })
    }

    pub(crate) fn time_of(&self, name: &str) -> Option<f64> {
        self.find(name).ok()?.1.least_time()
    }

    /// Each federation's name and digest.
    pub(crate) fn digests(&self) -> Vec<(String, String)> {
        self.federations.values().map(|it| (it.name().to_owned(), it.digest.to_string())).collect()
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
        federation.control(command)?;
        self.settle(id);
        Ok(self.status_of(id).unwrap_or_default())
    }

    /// Fails every federation, for a cause outside them.
    pub(crate) fn fail_all(&mut self, explanation: &str) {
        for federation in self.federations.values_mut().filter(|it| it.failure.is_none()) {
            federation.fail(Exception::RtiInternalError, explanation.to_owned());
        }
        self.grant_due();
    }

    fn status_of(&mut self, id: FederationId) -> Option<v1::FederationStatus> {
        let slowed = self.slowed_members(id);
        Some(self.federation(id)?.status(&slowed))
    }
}
