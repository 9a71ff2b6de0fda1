//! The results of interest, each one number a run.

use crate::definition::{Definition, Node};
use crate::error::Result;
use serde_json::Value;
use std::collections::BTreeMap;
use tidelock_proto::support::suggestion;

const MOST_MEASURES: usize = 64;
/// Sums of squares stay finite below this.
const LARGEST: f64 = 1e150;

#[derive(Debug)]
pub struct Measure {
    /// As the study file has it.
    pub name: String,
    pub unit: String,
    pub description: String,
    result: String,
    counts_items: bool,
}

impl Measure {
    pub(super) fn read_all(list: Node<'_>, definition: &Definition) -> Result<Vec<Self>> {
        if !(1..=MOST_MEASURES).contains(&list.items().len()) {
            return Err(list.must_be(&format!("a list of 1 to {MOST_MEASURES} results")));
        }
        let mut measures: Vec<Self> = Vec::new();
        for node in list.items() {
            let measure = Self::read(node, definition)?;
            if measures.iter().any(|it| it.name == measure.name) {
                return Err(node.error(format!("`{}` is listed twice", measure.name)));
            }
            measures.push(measure);
        }
        Ok(measures)
    }

    fn read(node: Node<'_>, definition: &Definition) -> Result<Self> {
        let name: String = node.value("a list of names in quotes")?;
        let counted = name.strip_prefix("count(").and_then(|rest| rest.strip_suffix(')'));
        let (result, counts_items) = (counted.unwrap_or(&name).to_owned(), counted.is_some());
        let Some(label) = definition.results.iter().find(|it| it.name == result) else {
            let cure = match &definition.results[..] {
                [] => "declare it in the federation file's `[results]`".to_owned(),
                labels => suggestion(&result, labels.iter().map(|it| it.name.as_str())),
            };
            return Err(
                node.error(format!("{} declares no result `{result}`; {cure}", definition.name))
            );
        };
        let (unit, description) = match counts_items {
            true => Default::default(),
            false => (label.unit.clone(), label.description.clone()),
        };
        Ok(Self { name, unit, description, result, counts_items })
    }

    /// Its name with its unit.
    pub fn label(&self) -> String {
        super::factor::with_unit(&self.name, &self.unit)
    }

    /// Its value in one run, or why it has none.
    pub fn take(&self, results: &BTreeMap<String, Value>) -> Result<f64, String> {
        let name = &self.result;
        match results.get(name) {
            None => Err(format!("no federate reported `{name}`")),
            Some(Value::Array(items)) if self.counts_items => Ok(items.len() as f64),
            Some(_) if self.counts_items => {
                Err(format!("`{name}` is not a list, so it has no count"))
            }
            Some(Value::Array(_)) => {
                Err(format!("`{name}` is a list; write \"count({name})\" for its length"))
            }
            Some(Value::Bool(is_true)) => Ok(u8::from(*is_true).into()),
            Some(value) => value
                .as_f64()
                .filter(|number| number.abs() < LARGEST)
                .ok_or_else(|| format!("`{name}` is not a number of a size below {LARGEST:e}")),
        }
    }
}
