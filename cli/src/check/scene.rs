//! Which federation the candidate meets, and who else is in it.

use super::audit::Candidate;
use super::examiner;
use crate::definition::{Member, Plan};
use crate::error::{Error, Result};
use tidelock_proto::support::suggestion;
use tidelock_proto::v1::{CreateFederationExecution, LossPolicy, ObjectModelModule};
use tidelock_proto::{ClassKind, Model};
use tidelock_rti::Limits;
use tidelock_rti::object_model::merge;

pub const DEFAULT_FEDERATION: &str = "two-tanks";
/// Its name when the user gives no role.
const CANDIDATE: &str = "candidate";

/// The federation on the command line.
pub struct Scene<'a> {
    plan: Plan<'a>,
    /// The member whose place the candidate takes, if the user said.
    role: Option<usize>,
}

/// That federation, for the candidate's first call to take or leave.
pub struct Offer {
    creation: CreateFederationExecution,
    model: Model,
    /// If there is one, the offer cannot be declined.
    pub role: Option<String>,
}

impl<'a> Scene<'a> {
    pub fn new(plan: Plan<'a>, role: Option<&str>) -> Result<Self> {
        let find = |role| {
            plan.members.iter().position(|it| it.name == role).ok_or_else(|| {
                let cure = suggestion(role, plan.members.iter().map(|it| it.name.as_str()));
                let federation = &plan.definition.name;
                Error::Input(format!("with these settings {federation} has no `{role}`; {cure}"))
            })
        };
        Ok(Self { role: role.map(find).transpose()?, plan })
    }

    pub fn offer(&self) -> Result<Offer> {
        let creation = self.plan.creation();
        let model = merge(&Model::default(), &creation.modules, &Limits::default());
        let role = self.role.map(|_| self.candidate().0.to_owned());
        Ok(Offer { model: model.map_err(Error::other)?, creation, role })
    }

    /// The candidate's name, and which copy it is.
    pub fn candidate(&self) -> (&str, usize) {
        self.role.map(|at| &self.plan.members[at]).map_or((CANDIDATE, 0), |it| (&it.name, it.copy))
    }

    /// The candidate's role, and the other federates.
    pub fn participants(&self, candidate: &Candidate) -> (Option<&str>, Plan<'_>) {
        if !candidate.took_offer {
            return (None, self.with(Vec::new()));
        }
        let is_tanks = |&class: &u32| candidate.model.class_name(class) == "TwoTanksSystem";
        let role = match self.role {
            Some(_) => self.candidate().0,
            None if candidate.published.iter().any(is_tanks) => "tanks",
            None => "controller",
        };
        let others = self.plan.members.iter().filter(|it| it.name != role);
        let others = others.map(|it| Member { name: it.name.clone(), ..*it });
        (Some(role), self.with(others.collect()))
    }

    /// The plan, with other members.
    pub fn with<'b>(&'b self, members: Vec<Member<'b>>) -> Plan<'b> {
        let Plan { definition, parameters, seed, .. } = &self.plan;
        Plan { definition, parameters: parameters.clone(), seed: *seed, members }
    }
}

impl Offer {
    pub fn federation(&self) -> &str {
        &self.creation.federation
    }

    /// Whether it suits a federate that brings these modules: they add no class to it.
    pub fn suits(&self, modules: &[ObjectModelModule]) -> bool {
        let size = |model: &Model| {
            model.classes(ClassKind::Object).len() + model.classes(ClassKind::Interaction).len()
        };
        let merged = || merge(&self.model, modules, &Limits::default());
        self.role.is_some() || merged().is_ok_and(|it| size(&it) == size(&self.model))
    }

    /// Changes the federation that the candidate would create into the one to check it in.
    pub fn adapt(&self, wanted: &mut CreateFederationExecution, is_taken: bool) {
        wanted.roster.clear();
        if is_taken {
            let offered = self.creation.clone();
            wanted.modules.splice(..0, offered.modules);
            wanted.parameters.extend(offered.parameters);
            wanted.attachments.extend(offered.attachments);
            (wanted.roster, wanted.seed) = (offered.roster, offered.seed);
        }
        // The examiner comes once the candidate is ready, so the barrier need not know its name.
        wanted.roster.push(examiner::NAME.to_owned());
        wanted.set_on_loss(LossPolicy::Fail);
    }
}
