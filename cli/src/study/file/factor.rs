//! A parameter that a study varies.

use super::distribution::{Distribution, tidy};
use super::{count, number};
use crate::definition::{Definition, Node, Parameter};
use crate::error::Result;
use serde_json::Value;
use std::collections::HashSet;

/// The most values into which a range may be cut.
const MOST_LEVELS: usize = 100_000;

#[derive(Debug)]
pub struct Factor {
    pub parameter: Parameter,
    spread: Spread,
}

#[derive(Debug)]
enum Spread {
    Levels(Vec<Value>),
    Drawn(Distribution),
}

impl Factor {
    pub(super) fn read(
        node: Node<'_>,
        definition: &Definition,
        needs_levels: bool,
    ) -> Result<Self> {
        let parameter = definition.parameter(node.key).map_err(|why| node.key_error(why))?.clone();
        let spread = if node.is_table() {
            range(node, &parameter)?
        } else {
            let values = node.items().into_iter().map(|item| parameter.value_of(item));
            Spread::Levels(values.collect::<Result<_>>()?)
        };
        let name = node.key;
        match &spread {
            Spread::Levels(values) if values.len() < 2 => Err(node.error(format!(
                "`{name}` needs at least two values to vary; one value belongs in `[set]`"
            ))),
            Spread::Levels(values) if values.iter().collect::<HashSet<_>>().len() < values.len() => {
                Err(node.error(format!("`{name}` has the same value twice")))
            }
            Spread::Drawn(_) if needs_levels => Err(node.error(format!(
                "this method draws no values; give `{name}` a list, or a range with `step` or `levels`"
            ))),
            _ => Ok(Self { parameter, spread }),
        }
    }

    pub fn name(&self) -> &str {
        &self.parameter.name
    }

    /// Its name with its unit.
    pub fn label(&self) -> String {
        with_unit(self.name(), &self.parameter.unit)
    }

    /// Its values, or none if they are drawn.
    pub fn levels(&self) -> &[Value] {
        match &self.spread {
            Spread::Levels(values) => values,
            Spread::Drawn(_) => &[],
        }
    }

    /// Whether its shares 0 and 1 both have values.
    pub fn is_bounded(&self) -> bool {
        !matches!(&self.spread, Spread::Drawn(distribution) if !distribution.is_bounded())
    }

    /// The value that has this share of the probability below it.
    pub fn quantile(&self, share: f64) -> Value {
        match &self.spread {
            Spread::Levels(values) => {
                values[((share * values.len() as f64) as usize).min(values.len() - 1)].clone()
            }
            Spread::Drawn(distribution) if self.parameter.default.is_f64() => {
                distribution.quantile(share).into()
            }
            Spread::Drawn(distribution) => distribution.whole_quantile(share).into(),
        }
    }

    /// How far along its whole range, from 0 to 1, the [`quantile`](Self::quantile) of a share
    /// lies. A list and a range of whole numbers have only their own places.
    pub fn place(&self, share: f64) -> f64 {
        let count = match &self.spread {
            Spread::Levels(values) => Some(values.len() as f64),
            Spread::Drawn(_) if self.parameter.default.is_f64() => None,
            Spread::Drawn(distribution) => distribution.whole_count(),
        };
        count.map_or(share, |count| (share * count).floor().min(count - 1.0) / (count - 1.0))
    }

    /// A value as a number: itself, or else its place among the levels.
    pub fn position(&self, value: &Value) -> f64 {
        let place = || self.levels().iter().position(|level| level == value).unwrap_or(0) as f64;
        value.as_f64().unwrap_or_else(place)
    }
}

pub(super) fn with_unit(name: &str, unit: &str) -> String {
    if unit.is_empty() { name.to_owned() } else { format!("{name} ({unit})") }
}

fn range(node: Node<'_>, parameter: &Parameter) -> Result<Spread> {
    let [from, to, step, levels, kind, mean, deviation, mode] =
        node.fields(["from", "to", "step", "levels", "distribution", "mean", "deviation", "mode"])?;
    if !parameter.default.is_number() {
        return Err(node.must_be("a list of values, since it is not a number"));
    }
    let end = |end: Option<Node<'_>>, open: f64| -> Result<f64> {
        let value = end.map(|end| parameter.value_of(end)).transpose()?;
        Ok(value.and_then(|value| value.as_f64()).unwrap_or(open))
    };
    let (from, to) = (end(from, f64::NEG_INFINITY)?, end(to, f64::INFINITY)?);
    if from >= to {
        return Err(
            node.error(format!("the range of `{}` is empty; `from` must be below `to`", node.key))
        );
    }
    let distribution = Distribution::read(node, kind, (from, to), [mean, deviation, mode])?;
    let numbers: Vec<f64> = match (step, levels) {
        (None, None) => return Ok(Spread::Drawn(distribution)),
        (Some(step), None) if kind.is_none() => stepped(step, from, to)?,
        (Some(step), _) => {
            return Err(step.key_error("`step` goes with neither `levels` nor a `distribution`"));
        }
        (None, Some(levels)) if !distribution.is_bounded() => {
            return Err(levels.key_error("`levels` needs both `from` and `to`"));
        }
        (None, Some(levels)) => {
            let last = count(levels, 2..=MOST_LEVELS)? - 1;
            (0..=last).map(|level| distribution.quantile(level as f64 / last as f64)).collect()
        }
    };
    let value = |number: f64| parameter.check(number.into()).map_err(|why| node.error(why));
    Ok(Spread::Levels(numbers.into_iter().map(value).collect::<Result<_>>()?))
}

fn stepped(node: Node<'_>, from: f64, to: f64) -> Result<Vec<f64>> {
    let step = number(node, "a number above 0", |it| it > 0.0)?;
    // Rounding must not lose the last value: 0.3 / 0.1 is just under 3.
    let last = ((to - from) / step + 1e-9).floor();
    if last >= MOST_LEVELS as f64 {
        return Err(
            node.error(format!("this gives more than {MOST_LEVELS} values; take a longer step"))
        );
    }
    let value = |index: usize| tidy(from + index as f64 * step, to - from).clamp(from, to);
    Ok((0..=last as usize).map(value).collect())
}
