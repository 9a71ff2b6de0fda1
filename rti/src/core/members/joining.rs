//! Joining a federation.

use super::{Change, Member, Members};
use crate::core::{
    Callback, Effect, Effects, FederateHandle, Join, Joined, Outcome, Refusal, Scenario, State,
    check_name, model, points, refuse,
};

impl Members {
    pub fn check_join(
        &self,
        state: &State,
        join: Join,
        effects: &mut Effects,
    ) -> Result<FederateHandle, Refusal> {
        self.check_place(state, &join.name)?;
        if let Some(expected) = &join.expects {
            check_scenario(state, &join.name, expected)?;
        }
        let mut model = state.model.shared().clone();
        if !join.modules.is_empty() {
            let merged = state.model.merged(&join.modules, &state.limits)?;
            if merged.shared().source() != model.source() {
                model = merged.shared().clone();
                effects.push(model::Change(merged));
                for member in self.handles() {
                    effects.tell(member, Callback::ModelExtended(model.clone()));
                }
            }
        }
        tracing::info!(federation = state.name, federate = join.name, time = 0.0, "joined");

        let federate = FederateHandle(self.last.0 + 1);
        let member = Member {
            name: join.name.as_str().into(),
            is_on_roster: self.roster.contains(&join.name),
            evaluates_watches: join.evaluates_watches,
            skips_points: join.skips_points,
            automatic_resign_action: join.automatic_resign_action,
        };
        let joined = Joined {
            federate,
            model,
            scenario: state.scenario.clone(),
            max_message_bytes: state.limits.message_bytes,
        };
        effects.push(Change::Add(federate, member));
        effects.push(Effect::Admit(federate));
        effects.tell(federate, Callback::Joined(joined.into()));
        if !join.skips_points {
            effects.push(points::Change::Include(federate));
        }
        Ok(federate)
    }

    fn check_place(&self, state: &State, name: &str) -> Outcome {
        let federation = &state.name;
        check_name("federate", name)?;
        if let Some(Refusal { exception, explanation }) = &self.failure {
            let explanation =
                format!("{name} cannot join {federation}, which failed: {explanation}");
            return Err(Refusal { exception: *exception, explanation });
        }
        if self.find(name).is_some() {
            refuse!(
                FederateNameAlreadyInUse,
                "{federation} already has a federate named {name}; stop it, or choose another name"
            );
        }
        if self.joined.len() >= state.limits.federates || self.last.0 == u32::MAX {
            refuse!(LimitExceeded, "{name} cannot join {federation}: it is full (--max-federates)");
        }
        Ok(())
    }
}

fn check_scenario(state: &State, name: &str, expected: &Scenario) -> Outcome {
    let actual = &state.scenario;
    let mut differences = expected.parameters.iter().filter_map(|(key, value)| {
        let actual = actual.parameters.get(key).map_or("nothing", String::as_str);
        (actual != value).then(|| format!("{key} = {value}, but it runs with {actual}"))
    });
    let other_seed = (expected.seed != actual.seed)
        .then(|| format!("seed {}, but it runs with {}", expected.seed, actual.seed));
    if let Some(difference) = differences.next().or(other_seed) {
        refuse!(
            FederationExecutionAlreadyExists,
            "{name} wants {} with {difference}; give every federate the same settings",
            state.name
        );
    }
    Ok(())
}
