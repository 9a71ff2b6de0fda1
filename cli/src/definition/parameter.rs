//! A federation's parameters, and the checking of values for them.

use super::source::{Node, text_of};
use crate::console::note;
use crate::error::Result;
use serde_json::Value;
use tidelock_proto::support::{Exact, nearest, suggestion};

/// The largest whole number below which a float is exact.
const LARGEST_EXACT: f64 = 9_007_199_254_740_992.0;

/// The default's type is the parameter's type.
#[derive(Clone, Debug, Default)]
pub struct Parameter {
    pub name: String,
    pub default: Value,
    pub unit: String,
    pub description: String,
    choices: Vec<Value>,
    bounds: Vec<(Bound, f64)>,
}

#[derive(Clone, Copy, Debug)]
enum Bound {
    Min,
    Above,
    Max,
    Below,
}

impl Parameter {
    /// Reads a table, or a bare default. That keeps the rest of an inherited declaration.
    pub(super) fn read(node: Node<'_>, inherited: &[Self]) -> Result<Self> {
        if node.key.is_empty() || node.key.contains(|it: char| it == '=' || it.is_control()) {
            return Err(node.key_error("`--set` could not name this parameter; rename it"));
        }
        let mut parameter = Self { name: node.key.to_owned(), ..Self::default() };
        if !node.is_table() {
            if let Some(earlier) = inherited.iter().find(|it| it.name == node.key) {
                return Ok(Self { default: earlier.value_of(node)?, ..earlier.clone() });
            }
            // Not an error, or a parameter that a later release adds could refuse a stored file.
            if let Some(near) = nearest(node.key, inherited.iter().map(|it| it.name.as_str())) {
                note(&format!(
                    "warning: `{}` adds a parameter; did you mean `{near}`? If not, write it as \
                     `{{ default = ... }}`",
                    node.key,
                ));
            }
            return Ok(Self { default: plain_value(node)?, ..parameter });
        }
        let [default, unit, description, choices, min, above, max, below] = node.fields([
            "default",
            "unit",
            "description",
            "choices",
            "min",
            "above",
            "max",
            "below",
        ])?;
        let default =
            default.ok_or_else(|| node.key_error(format!("`{}` needs a `default`", node.key)))?;
        parameter.default = plain_value(default)?;
        (parameter.unit, parameter.description) = (text_of(unit)?, text_of(description)?);
        let bounds =
            [(Bound::Min, min), (Bound::Above, above), (Bound::Max, max), (Bound::Below, below)];
        for (bound, node) in bounds.into_iter().filter_map(|(bound, node)| Some((bound, node?))) {
            if !parameter.default.is_number() {
                return Err(node.key_error("only a number can have bounds; use `choices`"));
            }
            parameter.bounds.push((bound, node.value("a number")?));
        }
        let choices = choices.iter().flat_map(Node::items).map(|choice| parameter.value_of(choice));
        parameter.choices = choices.collect::<Result<_>>()?;
        parameter.value_of(default)?;
        Ok(parameter)
    }

    /// A value for it that stands in a file.
    pub fn value_of(&self, node: Node<'_>) -> Result<Value> {
        self.check(plain_value(node)?).map_err(|why| node.error(why))
    }

    /// A value for it as typed after `--set`.
    pub fn parse(&self, text: &str) -> Result<Value, String> {
        let number =
            || text.trim().replace('_', "").parse().ok().and_then(serde_json::Number::from_f64);
        let value = match self.default {
            Value::String(_) => None,
            _ => serde_json::from_str(text).ok().or_else(|| number().map(Value::Number)),
        };
        self.check(value.unwrap_or_else(|| text.into()))
    }

    /// Its choices or bounds in words, or nothing.
    pub fn range(&self) -> String {
        if !self.choices.is_empty() {
            return self.choices.iter().map(show).collect::<Vec<_>>().join(", ");
        }
        let words = |&(bound, limit): &(Bound, f64)| match bound {
            Bound::Min => format!("at least {}", Exact(limit)),
            Bound::Above => format!("above {}", Exact(limit)),
            Bound::Max => format!("at most {}", Exact(limit)),
            Bound::Below => format!("below {}", Exact(limit)),
        };
        self.bounds.iter().map(words).collect::<Vec<_>>().join(" and ")
    }

    /// Brings a value to the parameter's type, so that equal settings are equal text.
    pub fn check(&self, given: Value) -> Result<Value, String> {
        let refuse = |cure: String| format!("`{}` cannot be `{}`; {cure}", self.name, show(&given));
        let same = |fits: bool| fits.then(|| given.clone());
        let (kind, value) = match &self.default {
            Value::Bool(_) => ("true or false", same(given.is_boolean())),
            Value::Number(it) if it.is_f64() => {
                ("a finite number", given.as_f64().map(Value::from))
            }
            Value::Number(_) => {
                let whole =
                    given.as_f64().filter(|it| it.fract() == 0.0 && it.abs() < LARGEST_EXACT);
                ("a whole number", given.as_i64().or(whole.map(|it| it as i64)).map(Value::from))
            }
            Value::Array(_) => ("a list such as [1, 2]", same(given.is_array())),
            _ => ("text", same(given.is_string())),
        };
        let value = value.ok_or_else(|| refuse(format!("it must be {kind}")))?;
        if !self.choices.is_empty() && !self.choices.contains(&value) {
            return Err(refuse(match value.as_str() {
                Some(text) => suggestion(text, self.choices.iter().filter_map(Value::as_str)),
                None => format!("the choices are {}", self.range()),
            }));
        }
        let admits = |number: f64, &(bound, limit): &(Bound, f64)| match bound {
            Bound::Min => number >= limit,
            Bound::Above => number > limit,
            Bound::Max => number <= limit,
            Bound::Below => number < limit,
        };
        match value.as_f64() {
            Some(number) if !self.bounds.iter().all(|bound| admits(number, bound)) => {
                Err(refuse(format!("it must be {}", self.range())))
            }
            _ => Ok(value),
        }
    }
}

/// A value as a user would type it after `--set`.
pub fn show(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Number(number) if number.is_f64() => {
            Exact(number.as_f64().unwrap_or_default()).to_string()
        }
        _ => value.to_string(),
    }
}

fn plain_value(node: Node<'_>) -> Result<Value> {
    // A date arrives as an object, and `inf` and `nan` as null.
    fn is_plain(value: &Value) -> bool {
        value
            .as_array()
            .map_or(!value.is_null() && !value.is_object(), |it| it.iter().all(is_plain))
    }
    const WHAT: &str = "a finite number, text, true, false or a list of those";
    let value = node.value(WHAT)?;
    if is_plain(&value) {
        Ok(value)
    } else {
        Err(node.error(format!("`{}` must be {WHAT}", node.key)))
    }
}
