//! Study files, as `docs/studies.md` describes them.

mod distribution;
mod factor;
mod federation;
mod measure;
mod method;
mod repetition;

pub use factor::Factor;
pub use federation::Federation;
pub use measure::Measure;
pub use method::{Method, Scenario};
pub use repetition::Repetition;

use super::shipped;
use crate::definition::{Definition, Node, Source, entries_of, text_of};
use crate::error::{Error, Result};
use serde_json::Value;
use std::ops::RangeInclusive;
use std::path::Path;
use tidelock_proto::DEFAULT_SEED;

const FORMAT: i64 = 1;
/// The most runs that a study may have.
pub const MOST_RUNS: usize = 1_000_000;
const LONGEST_NAME: usize = 100;

/// Parameters with their values, in the file's order.
pub type Assignments = Vec<(String, Value)>;

/// A study file that has been read and checked.
#[derive(Debug)]
pub struct Study {
    pub name: String,
    pub summary: String,
    /// The file itself.
    pub text: String,
    pub federation: Federation,
    pub method: Method,
    /// What holds in every run.
    pub fixed: Assignments,
    /// Whether the file has the key `warmup`, which is then among the fixed values.
    pub has_warmup: bool,
    pub factors: Vec<Factor>,
    pub measures: Vec<Measure>,
    pub repetition: Repetition,
    pub seed: u64,
    pub confidence: f64,
}

impl Study {
    /// Reads a shipped study or a file.
    pub fn open(target: &Path) -> Result<Self> {
        let name = target.to_string_lossy();
        match shipped::text(&name) {
            Ok(_) => Self::shipped(&name),
            Err(why) if !target.is_file() && !name.contains(['.', '/', '\\']) => {
                Err(Error::Input(why))
            }
            Err(_) => Self::parse(&Source::read(target)?, target.parent().unwrap_or(target)),
        }
    }

    pub fn shipped(name: &str) -> Result<Self> {
        let text = shipped::text(name).map_err(Error::Input)?;
        Self::parse(&Source::new(format!("{name}.toml"), text), Path::new(""))
    }

    fn parse(source: &Source, folder: &Path) -> Result<Self> {
        source.parse(|top| Self::read(&Keys::of(top)?, source.text(), folder))
    }

    fn read(keys: &Keys<'_>, text: &str, folder: &Path) -> Result<Self> {
        let name = read_name(keys.required("name")?)?;
        let federation = Federation::read(keys.required("federation")?, folder)?;
        let definition = &federation.definition;
        let method = Method::read(keys, definition)?;
        let mut fixed = assignments(keys.get("set"), definition)?;
        if let Some(node) = keys.get("warmup") {
            fixed.push(read_warmup(node, definition, &fixed)?);
        }
        let mut factors = Vec::new();
        for node in entries_of(keys.get("vary"))? {
            if fixed.iter().any(|(name, _)| name == node.key) {
                return Err(node.key_error(format!("`{}` is both set and varied", node.key)));
            }
            factors.push(Factor::read(node, definition, method.needs_levels())?);
        }
        let measures = Measure::read_all(keys.required("results")?, definition)?;
        let seed = keys.get("seed").map(|node| node.value("a whole number, 0 or more"));
        Ok(Self {
            name,
            summary: text_of(keys.get("summary"))?,
            text: text.to_owned(),
            repetition: Repetition::read(keys, &method, &measures)?,
            seed: seed.transpose()?.unwrap_or(DEFAULT_SEED),
            confidence: keys.get("confidence").map_or(Ok(0.95), read_confidence)?,
            federation,
            method,
            fixed,
            has_warmup: keys.get("warmup").is_some(),
            factors,
            measures,
        })
    }

    /// A parameter's value in the runs that do not vary it.
    pub fn baseline(&self, name: &str) -> Value {
        let fixed = self.fixed.iter().find(|it| it.0 == name).map(|it| &it.1);
        let default = self.federation.definition.parameter(name).ok().map(|it| &it.default);
        fixed.or(default).cloned().unwrap_or_default()
    }
}

/// The top table, which has no unknown keys.
struct Keys<'a> {
    top: Node<'a>,
    entries: Vec<Node<'a>>,
}

impl<'a> Keys<'a> {
    fn of(top: Node<'a>) -> Result<Self> {
        top.check_format("a study file", FORMAT)?;
        if let Some(node) = top.entries()?.into_iter().find(|entry| entry.key == "federates") {
            let why = "this is a federation file; a study file names one with `federation = ...`";
            return Err(node.key_error(why));
        }
        let entries = top.fields([
            "format",
            "name",
            "summary",
            "federation",
            "method",
            "results",
            "set",
            "vary",
            "scenarios",
            "samples",
            "trajectories",
            "levels",
            "replications",
            "max_replications",
            "precision",
            "warmup",
            "common_random_numbers",
            "confidence",
            "seed",
        ])?;
        Ok(Self { top, entries: entries.into_iter().flatten().collect() })
    }

    fn get(&self, key: &str) -> Option<Node<'a>> {
        self.entries.iter().find(|entry| entry.key == key).copied()
    }

    fn required(&self, key: &str) -> Result<Node<'a>> {
        let why = || format!("the study needs `{key}`, above its first table");
        self.get(key).ok_or_else(|| self.top.error(why()))
    }

    fn count(&self, key: &str, range: RangeInclusive<usize>, default: usize) -> Result<usize> {
        self.get(key).map_or(Ok(default), |node| count(node, range))
    }
}

fn count(node: Node<'_>, range: RangeInclusive<usize>) -> Result<usize> {
    let what = format!("a whole number from {} to {}", range.start(), range.end());
    Some(node.value(&what)?).filter(|it| range.contains(it)).ok_or_else(|| node.must_be(&what))
}

/// A number that passes a test, which `what` puts in words.
fn number(node: Node<'_>, what: &str, fits: impl Fn(f64) -> bool) -> Result<f64> {
    let number: f64 = node.value(what)?;
    if number.is_finite() && fits(number) { Ok(number) } else { Err(node.must_be(what)) }
}

fn assignments(table: Option<Node<'_>>, definition: &Definition) -> Result<Assignments> {
    let assignment = |node: Node<'_>| {
        let parameter = definition.parameter(node.key).map_err(|why| node.key_error(why))?;
        Ok((parameter.name.clone(), parameter.value_of(node)?))
    };
    entries_of(table)?.into_iter().map(assignment).collect()
}

/// It also names the default output folder.
fn read_name(node: Node<'_>) -> Result<String> {
    let name = node.text()?;
    let is_plain = name.chars().all(|it| it.is_alphanumeric() || matches!(it, '-' | '_' | ' '));
    if is_plain && !name.trim().is_empty() && name.len() <= LONGEST_NAME {
        Ok(name)
    } else {
        Err(node.must_be(&format!(
            "1 to {LONGEST_NAME} bytes of letters, digits, spaces, `-` or `_`, with no combining accents"
        )))
    }
}

fn read_confidence(node: Node<'_>) -> Result<f64> {
    number(node, "a number from 0.5 to 0.999", |it| (0.5..=0.999).contains(&it))
}

/// Only a model can leave the start out of its results, so it is told through a parameter.
fn read_warmup(
    node: Node<'_>,
    definition: &Definition,
    fixed: &Assignments,
) -> Result<(String, Value)> {
    let parameter = definition.parameter("warmup").map_err(|_| {
        node.key_error(format!(
            "{} has no parameter `warmup`; add one, and have its results cover only the time after it",
            definition.name
        ))
    })?;
    if fixed.iter().any(|it| it.0 == "warmup") {
        return Err(node.key_error("`warmup` is also in `[set]`; keep one"));
    }
    Ok((parameter.name.clone(), parameter.value_of(node)?))
}
