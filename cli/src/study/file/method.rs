//! A study's method, with the keys that belong to it.

use super::{Assignments, Keys, MOST_RUNS, assignments, count};
use crate::definition::{Definition, entries_of};
use crate::error::Result;
use tidelock_proto::support::suggestion;

/// The length of `sobol_burley`'s sequence.
const MOST_SOBOL_SAMPLES: usize = 1 << 16;
/// Sobol's method takes two of the sequence's 256 dimensions for each.
const MOST_FACTORS: usize = 128;

/// Each method, with the keys that it takes and some other method does not.
const METHODS: [(&str, &[&str]); 6] = [
    ("replications", &["scenarios", "precision"]),
    ("grid", &["vary", "precision"]),
    ("one-at-a-time", &["vary", "precision"]),
    ("latin-hypercube", &["vary", "samples"]),
    ("morris", &["vary", "trajectories", "levels"]),
    ("sobol", &["vary", "samples"]),
];

#[derive(Debug)]
pub enum Method {
    Replications { scenarios: Vec<Scenario> },
    Grid,
    OneAtATime,
    LatinHypercube { samples: usize },
    Morris { trajectories: usize, levels: usize },
    Sobol { samples: usize },
}

#[derive(Debug)]
pub struct Scenario {
    pub name: String,
    pub settings: Assignments,
}

impl Method {
    pub(super) fn read(keys: &Keys<'_>, definition: &Definition) -> Result<Self> {
        let node = keys.required("method")?;
        let name = node.text()?;
        let Some((_, own_keys)) = METHODS.iter().find(|method| method.0 == name) else {
            let cure = suggestion(&name, METHODS.map(|method| method.0));
            return Err(node.error(format!("there is no method `{name}`; {cure}")));
        };
        for entry in keys.entries.iter().filter(|entry| !own_keys.contains(&entry.key)) {
            let takers = METHODS.iter().filter(|method| method.1.contains(&entry.key));
            let takers: Vec<_> = takers.map(|method| method.0).collect();
            if !takers.is_empty() {
                let (key, takers) = (entry.key, takers.join(", "));
                return Err(entry.key_error(format!("{name} takes no `{key}`; it is for {takers}")));
            }
        }
        let factors = entries_of(keys.get("vary"))?.len();
        if own_keys.contains(&"vary") && !(1..=MOST_FACTORS).contains(&factors) {
            let why = format!("{name} needs a `[vary]` table with 1 to {MOST_FACTORS} parameters");
            return Err(node.error(why));
        }
        Ok(match &*name {
            "replications" => Self::Replications { scenarios: scenarios(keys, definition)? },
            "grid" => Self::Grid,
            "one-at-a-time" => Self::OneAtATime,
            "latin-hypercube" => {
                Self::LatinHypercube { samples: count(keys.required("samples")?, 4..=MOST_RUNS)? }
            }
            "morris" => Self::Morris {
                trajectories: keys.count("trajectories", 2..=MOST_RUNS, 20)?,
                levels: morris_levels(keys)?,
            },
            _ => Self::Sobol { samples: count(keys.required("samples")?, 4..=MOST_SOBOL_SAMPLES)? },
        })
    }

    pub fn name(&self) -> &'static str {
        match self {
            Self::Replications { .. } => "replications",
            Self::Grid => "grid",
            Self::OneAtATime => "one-at-a-time",
            Self::LatinHypercube { .. } => "latin-hypercube",
            Self::Morris { .. } => "morris",
            Self::Sobol { .. } => "sobol",
        }
    }

    /// Whether it goes through given values, where the others draw them.
    pub fn needs_levels(&self) -> bool {
        matches!(self, Self::Replications { .. } | Self::Grid | Self::OneAtATime)
    }
}

fn scenarios(keys: &Keys<'_>, definition: &Definition) -> Result<Vec<Scenario>> {
    let mut scenarios = Vec::new();
    for node in entries_of(keys.get("scenarios"))? {
        let settings = assignments(Some(node), definition)?;
        scenarios.push(Scenario { name: node.key.to_owned(), settings });
    }
    if scenarios.is_empty() {
        scenarios.push(Scenario { name: "baseline".to_owned(), settings: Vec::new() });
    }
    Ok(scenarios)
}

/// With an odd number, steps of half the levels would not visit all equally often.
fn morris_levels(keys: &Keys<'_>) -> Result<usize> {
    let levels = keys.count("levels", 2..=100, 4)?;
    match keys.get("levels") {
        Some(node) if levels % 2 == 1 => Err(node.must_be("even")),
        _ => Ok(levels),
    }
}
