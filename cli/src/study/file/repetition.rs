//! How often each point of a design is run.

use super::{Keys, MOST_RUNS, Measure, Method, number};
use crate::definition::Node;
use crate::error::Result;
use tidelock_proto::support::suggestion;

const DEFAULT_REPLICATIONS: usize = 10;
const DEFAULT_MAX_REPLICATIONS: usize = 1000;

#[derive(Debug)]
pub struct Repetition {
    pub least: usize,
    /// The same as `least`, unless a precision is wanted.
    pub most: usize,
    /// For each measure, what is wanted of it.
    pub precisions: Vec<Option<Precision>>,
    pub has_common_random_numbers: bool,
}

/// The greatest half-width that an interval may have.
#[derive(Clone, Copy, Debug)]
pub enum Precision {
    Absolute(f64),
    /// As a share of the mean.
    Relative(f64),
}

impl Repetition {
    pub(super) fn read(keys: &Keys<'_>, method: &Method, measures: &[Measure]) -> Result<Self> {
        let precision = keys.get("precision");
        let least = if precision.is_some() || matches!(method, Method::Replications { .. }) {
            keys.count("replications", 2..=MOST_RUNS, DEFAULT_REPLICATIONS)?
        } else {
            keys.count("replications", 1..=MOST_RUNS, 1)?
        };
        let (most, precisions) = match (precision, keys.get("max_replications")) {
            (Some(node), _) => {
                let default = DEFAULT_MAX_REPLICATIONS.max(least);
                let most = keys.count("max_replications", least..=MOST_RUNS, default)?;
                (most, precisions(node, measures)?)
            }
            (None, Some(node)) => {
                return Err(node.key_error("`max_replications` needs a `precision` to stop at"));
            }
            (None, None) => (least, vec![None; measures.len()]),
        };
        let is_common = keys.get("common_random_numbers").map(|it| it.value("true or false"));
        let has_common_random_numbers = is_common.transpose()?.unwrap_or(true);
        Ok(Self { least, most, precisions, has_common_random_numbers })
    }
}

impl Precision {
    fn read(node: Node<'_>) -> Result<Self> {
        const WHAT: &str = r#"a number above 0, or a share of the mean such as "5%""#;
        let Ok(text) = node.text() else {
            return number(node, WHAT, |it| it > 0.0).map(Self::Absolute);
        };
        let percent = text.strip_suffix('%').and_then(|it| it.trim().parse::<f64>().ok());
        let percent = percent.filter(|it| it.is_finite() && *it > 0.0);
        percent.map(|it| Self::Relative(it / 100.0)).ok_or_else(|| node.must_be(WHAT))
    }

    pub fn half_width(self, mean: f64) -> f64 {
        match self {
            Self::Absolute(width) => width,
            Self::Relative(share) => share * mean.abs(),
        }
    }
}

/// One for all measures, or a table by their names.
fn precisions(node: Node<'_>, measures: &[Measure]) -> Result<Vec<Option<Precision>>> {
    if !node.is_table() {
        return Ok(vec![Some(Precision::read(node)?); measures.len()]);
    }
    let mut precisions = vec![None; measures.len()];
    for entry in node.entries()? {
        let place = measures.iter().position(|it| it.name == entry.key).ok_or_else(|| {
            let cure = suggestion(entry.key, measures.iter().map(|it| it.name.as_str()));
            entry.key_error(format!("`{}` is not in `results`; {cure}", entry.key))
        })?;
        precisions[place] = Some(Precision::read(entry)?);
    }
    Ok(precisions)
}
