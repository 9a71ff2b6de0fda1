//! What does not change as a run goes on.

use super::layout::Layout;
use crate::live::Picture;
use serde::Serialize;
use serde_json::{Map, Value, json};
use tidelock_federate::ClassKind;
use tidelock_federate::Federate;

#[derive(Clone, Debug, Serialize)]
pub struct About {
    federation: String,
    /// As text, since JavaScript would round it.
    seed: String,
    parameters: Map<String, Value>,
    is_live: bool,
    /// The object classes that a predicate can be about, each with the numbers that it can read.
    classes: Vec<Value>,
    picture: Option<Value>,
}

impl About {
    pub fn new(
        federate: &Federate,
        parameters: &Map<String, Value>,
        picture: Option<&Picture>,
        is_live: bool,
    ) -> Self {
        let model = federate.model();
        let classes = model.classes(ClassKind::Object).iter().filter_map(|class| {
            let Layout { columns, .. } = Layout::new(model, class.handle);
            let numbers: Vec<_> = columns.iter().map(|column| column.name()).collect();
            (!numbers.is_empty()).then(|| json!({"name": class.short_name(), "numbers": numbers}))
        });
        Self {
            federation: federate.federation().to_owned(),
            seed: federate.seed().to_string(),
            parameters: parameters.clone(),
            is_live,
            classes: classes.collect(),
            picture: picture.map(|picture| picture.drawing().clone()),
        }
    }
}
