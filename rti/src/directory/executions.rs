//! Federation executions: creating, finding, joining and destroying them.

use super::{Core, Execution, FederationId, SessionId};
use crate::contract;
use crate::core::{Federation, Input, Outcome, Refusal, Rules, refuse};
use tidelock_proto::suggestion;
use tidelock_proto::v1::{self, federation_executions};

impl Core {
    /// Creates a federation, as a federate's call would.
    pub fn create(&mut self, definition: v1::CreateFederationExecution) -> Result<(), Refusal> {
        self.add(definition).map(drop)
    }

    /// Destroys a federation that has no members, as a federate's call would.
    pub fn destroy(&mut self, name: &str) -> Result<(), Refusal> {
        let (id, federation) = self.find(name)?;
        if !federation.member_names().is_empty() {
            let members = federation.member_names().join(", ");
            refuse!(FederatesCurrentlyJoined, "{name} cannot be destroyed until {members} resign");
        }
        self.remove(id);
        Ok(())
    }

    /// Stops the start barrier from waiting for a federate that will never join.
    pub fn excuse(&mut self, name: &str, federate: &str) -> Result<(), Refusal> {
        let (id, _) = self.find(name)?;
        if let Some(federation) = self.federation(id) {
            federation.apply(Input::Excuse(federate.to_owned()))?;
        }
        self.settle(id);
        Ok(())
    }

    pub(super) fn list(&self) -> v1::FederationExecutions {
        let describe = |it: &Federation| federation_executions::Federation {
            name: it.name().to_owned(),
            federates: it.member_names(),
        };
        let mut federations: Vec<_> =
            self.federations.values().map(|it| describe(&it.federation)).collect();
        federations.sort_by(|a, b| a.name.cmp(&b.name));
        v1::FederationExecutions { federations }
    }

    pub(super) fn join(
        &mut self,
        session: SessionId,
        call: v1::JoinFederationExecution,
    ) -> Outcome {
        if self.membership(session).is_some() {
            refuse!(
                FederateAlreadyExecutionMember,
                "this session has already joined; resign first, or open another for {}",
                call.name,
            );
        }
        let (id, created) = match (self.find(&call.federation), &call.create) {
            (Ok((id, _)), _) => (id, false),
            (Err(_), Some(definition)) => {
                let federation = call.federation.clone();
                (
                    self.add(v1::CreateFederationExecution { federation, ..definition.clone() })?,
                    true,
                )
            }
            (Err(refusal), None) => return Err(refusal),
        };
        let Some(execution) = self.federations.get_mut(&id) else { return Ok(()) };
        execution.transient |= created;
        execution.federation.set_clock(self.now);
        let joined = contract::join(call).and_then(|join| execution.federation.join(join));
        let federate = joined.inspect_err(|_| self.destroy_if_deserted(id))?;
        self.federations.entry(id).and_modify(|it| _ = it.sessions.insert(federate, session));
        self.sessions.entry(session).and_modify(|it| it.membership = Some((id, federate)));
        Ok(())
    }

    /// Ends a federation that a join created, once all who will come have come and gone.
    pub(super) fn destroy_if_deserted(&mut self, id: FederationId) {
        let deserted = |it: &Execution| it.transient && it.federation.is_deserted();
        if self.federations.get(&id).is_some_and(deserted) {
            self.remove(id);
        }
    }

    fn add(&mut self, definition: v1::CreateFederationExecution) -> Result<FederationId, Refusal> {
        let name = &definition.federation;
        if self.find(name).is_ok() {
            refuse!(
                FederationExecutionAlreadyExists,
                "{name} already exists; join it, or rename yours"
            );
        }
        if self.federations.len() >= self.limits.federations {
            refuse!(
                LimitExceeded,
                "this RTI has no room for another federation (--max-federations)"
            );
        }
        let federation = Federation::new(
            contract::definition(definition)?,
            self.limits.clone(),
            Rules::CURRENT,
            self.now,
        )?;
        tracing::info!(federation = federation.name(), "created");
        self.last_id += 1;
        self.federations.insert(
            self.last_id,
            Execution { federation, transient: false, sessions: Default::default() },
        );
        Ok(self.last_id)
    }

    fn remove(&mut self, id: FederationId) {
        if let Some(Execution { federation, .. }) = self.federations.remove(&id) {
            tracing::info!(federation = federation.name(), digest = federation.digest(), "ended");
        }
    }

    pub(super) fn find(&self, name: &str) -> Result<(FederationId, &Federation), Refusal> {
        match self.federations.iter().find(|(_, it)| it.federation.name() == name) {
            Some((&id, it)) => Ok((id, &it.federation)),
            None => {
                let cure =
                    suggestion(name, self.federations.values().map(|it| it.federation.name()));
                refuse!(FederationExecutionDoesNotExist, "there is no federation `{name}`; {cure}")
            }
        }
    }
}
