//! A federation with its parameters settled.

use super::Definition;
use super::role::{Program, find};
use crate::error::{Error, Result};
use serde_json::Value;
use std::collections::{BTreeMap, BTreeSet};
use tidelock_proto::v1::{CreateFederationExecution, LossPolicy};
use tidelock_viewer::Picture;

const MOST_COPIES: u64 = 4096;

/// All that decides a run's digest and results.
#[derive(Debug)]
pub struct Plan<'a> {
    pub definition: &'a Definition,
    pub parameters: BTreeMap<String, Value>,
    pub seed: u64,
    pub members: Vec<Member<'a>>,
}

/// One federate of a run.
#[derive(Debug)]
pub struct Member<'a> {
    pub name: String,
    pub copy: usize,
    pub program: &'a Program,
}

impl Definition {
    /// Applies settings, as typed after `--set`, over the defaults. The last for a key wins.
    pub fn plan(&self, settings: &[(String, String)], seed: u64) -> Result<Plan<'_>> {
        let mut parameters: BTreeMap<_, _> =
            self.parameters.iter().map(|it| (it.name.clone(), it.default.clone())).collect();
        for (key, text) in settings {
            let value = find(&self.parameters, key).and_then(|parameter| parameter.parse(text));
            parameters.insert(key.clone(), value.map_err(Error::Input)?);
        }
        let mut members = Vec::new();
        for role in self.roles.iter().filter(|role| role.takes_part(&parameters)) {
            let (name, program) = (&role.name, &role.program);
            let Some(key) = &role.copies else {
                members.push(Member { name: name.clone(), copy: 0, program });
                continue;
            };
            let count = parameters.get(key).and_then(Value::as_u64).filter(|it| *it <= MOST_COPIES);
            let count = count.ok_or_else(|| {
                Error::Input(format!(
                    "`{key}` counts the copies of {name}, so it must be 0 to {MOST_COPIES}"
                ))
            })?;
            let copies = 0..count as usize;
            members.extend(copies.map(|copy| Member {
                name: format!("{name}-{copy}"),
                copy,
                program,
            }));
        }
        let mut names = BTreeSet::new();
        if let Some(Member { name, .. }) = members.iter().find(|it| !names.insert(&it.name)) {
            return Err(Error::Input(format!("two federates would be named {name}; rename one")));
        }
        if members.is_empty() {
            return Err(Error::Input(format!(
                "these settings leave {} with no federates",
                self.name
            )));
        }
        Ok(Plan { definition: self, parameters, seed, members })
    }
}

impl Plan<'_> {
    pub fn roster(&self) -> Vec<String> {
        self.members.iter().map(|member| member.name.clone()).collect()
    }

    pub fn survives_losses(&self) -> bool {
        self.definition.on_loss == LossPolicy::Continue
    }

    /// The federation as the RTI takes it.
    pub fn creation(&self) -> CreateFederationExecution {
        let picture = self.definition.picture.iter();
        CreateFederationExecution {
            federation: self.definition.name.clone(),
            modules: self.definition.modules.clone(),
            roster: self.roster(),
            parameters: self
                .parameters
                .iter()
                .map(|(key, it)| (key.clone(), it.to_string()))
                .collect(),
            seed: self.seed,
            on_loss: self.definition.on_loss.into(),
            attachments: picture
                .map(|it| (Picture::ATTACHMENT.into(), it.clone().into()))
                .collect(),
        }
    }
}
