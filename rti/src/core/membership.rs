//! Joining a federation, and the three ways out: resigning, being lost, and its failure.

use super::delivery::Inbox;
use super::federation::{Member, merge};
use super::{FederateId, Federation, Outcome, Refusal, SessionId, check_name, known, refuse};
use tidelock_proto::v1::{self, Exception, LossPolicy, ResignAction, callback::Kind};

impl Federation {
    pub(super) fn join(
        &mut self,
        session: SessionId,
        call: &v1::JoinFederationExecution,
    ) -> Result<FederateId, Refusal> {
        self.check_join(call)?;
        let automatic_resign_action = known(call.automatic_resign_action)?;
        if !call.modules.is_empty() {
            let model = merge(&self.model, &call.modules, &self.limits)?;
            if model.source() != self.model.source() {
                self.tell_all(&Kind::ObjectModelExtended(model.source().clone()));
                self.model = model;
            }
        }
        self.last_member += 1;
        let id = self.last_member;
        let member = Member {
            name: call.name.as_str().into(),
            session,
            evaluates_watches: call.evaluates_watches,
            skips_points: call.skips_synchronization_points,
            automatic_resign_action,
            inbox: Inbox::default(),
            state_since: self.now,
        };
        self.members.insert(id, member);
        self.time.add(id);
        let joined = v1::Joined {
            object_model: Some(self.model.source().clone()),
            first_object: u64::from(id) << 32,
            parameters: self.definition.parameters.clone(),
            seed: self.definition.seed,
            attachments: self.definition.attachments.clone(),
            max_message_bytes: self.limits.message_bytes as u64,
        };
        self.tell(id, Kind::Joined(joined));
        self.announce_points_to(id);
        tracing::info!(federation = self.name(), federate = call.name, time = 0.0, "joined");
        Ok(id)
    }

    fn check_join(&self, call: &v1::JoinFederationExecution) -> Outcome {
        let (name, federation) = (&call.name, self.name());
        check_name("federate", name)?;
        if let Some(Refusal { exception, explanation }) = &self.failure {
            let explanation =
                format!("{name} cannot join {federation}, which failed: {explanation}");
            return Err(Refusal { exception: *exception, explanation });
        }
        if self.find_member(name).is_some() {
            refuse!(
                FederateNameAlreadyInUse,
                "{federation} already has a federate named {name}; stop it, or choose another name"
            );
        }
        if self.members.len() >= self.limits.federates || self.last_member == FederateId::MAX {
            refuse!(LimitExceeded, "{name} cannot join {federation}: it is full (--max-federates)");
        }
        let Some(wanted) = call.create.as_ref().filter(|it| !it.parameters.is_empty()) else {
            return Ok(());
        };
        let ours = &self.definition;
        let mut differences = wanted.parameters.iter().filter_map(|(key, value)| {
            let actual = ours.parameters.get(key).map_or("nothing", String::as_str);
            (actual != value).then(|| format!("{key} = {value}, but it runs with {actual}"))
        });
        let other_seed = (wanted.seed != ours.seed)
            .then(|| format!("seed {}, but it runs with {}", wanted.seed, ours.seed));
        if let Some(difference) = differences.next().or(other_seed) {
            refuse!(
                FederationExecutionAlreadyExists,
                "{name} wants {federation} with {difference}; give every federate the same settings"
            );
        }
        Ok(())
    }

    pub(super) fn resign(&mut self, id: FederateId, action: ResignAction) -> Outcome {
        self.check_resignation(id, action)?;
        let (federate, time) = (self.name_of(id), self.time.clock(id).tag.time);
        tracing::info!(federation = self.name(), federate, time, "resigned");
        self.leave(id, action, Kind::Resigned(v1::Resigned {}));
        Ok(())
    }

    /// Removes a member that did not resign. `cause` is a sentence about it.
    pub(super) fn lose(&mut self, id: FederateId, exception: Exception, cause: String) {
        let Some(member) = self.members.get(&id) else { return };
        let (federate, action) = (member.name.to_string(), member.automatic_resign_action);
        let observes =
            self.time.clock(id).regulation.is_none() && !self.definition.roster.contains(&federate);
        if !observes && self.definition.on_loss() != LossPolicy::Continue {
            self.fatal_loss = (exception == Exception::FederateLost).then_some(federate);
            return self.fail(exception, cause);
        }
        let time = self.time.clock(id).tag.time;
        tracing::warn!(federation = self.name(), federate, time, "{cause}");
        let failed = v1::FederationFailed { exception: exception.into(), explanation: cause };
        self.leave(id, action, Kind::FederationFailed(failed));
        if self.definition.roster.contains(&federate) {
            self.losses.insert(federate.clone());
        }
        // Observers come and go at will, and a run must not be able to tell.
        if !observes {
            self.tell_all(&Kind::FederateLost(v1::FederateLost { federate }));
        }
    }

    /// Ends the federation for all its members.
    pub(super) fn fail(&mut self, exception: Exception, explanation: String) {
        tracing::error!(
            federation = self.name(),
            time = self.least_time(),
            "failed: {explanation}"
        );
        let failed =
            v1::FederationFailed { exception: exception.into(), explanation: explanation.clone() };
        self.tell_all(&Kind::FederationFailed(failed));
        self.failure = Some(Refusal { exception, explanation });
        self.members.clear();
        self.time = Default::default();
        self.objects = Default::default();
        self.ownership = Default::default();
        self.regions = Default::default();
        self.sequencer = Default::default();
        self.watches = Default::default();
        self.barrier = Default::default();
    }

    fn leave(&mut self, id: FederateId, action: ResignAction, farewell: Kind) {
        // Its last messages go first, while its bound still holds the others back.
        self.cancel_watches_of(id);
        self.reassign_watches(id, |federation| federation.declarations.forget(id));
        self.give_up_everything(id, action);
        self.close_regions_of(id);
        self.reach_start(id);
        self.tell(id, farewell);
        self.members.remove(&id);
        self.time.remove(id);
        self.retractions.forget(id);
        self.digest.close(id);
        self.leave_points(id);
    }
}
