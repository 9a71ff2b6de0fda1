mod damage;
mod meaning;
mod refusals;

use super::{Compiled, PredicateError};
use crate::{Limits, object_model};
use std::sync::LazyLock;
use tidelock_proto::v1::object_model_module::Content;
use tidelock_proto::v1::{Expression, ObjectModelModule};
use tidelock_proto::{Bindings, Model};

static MODEL: LazyLock<Model> = LazyLock::new(|| {
    let content = Some(Content::Xml(include_str!("lock.xml").into()));
    let module = ObjectModelModule { name: "lock.xml".into(), content };
    object_model::merge(&Model::default(), &[module], &Limits::default()).unwrap()
});

fn compile(text: &str) -> Result<Compiled, PredicateError> {
    super::compile(text, &MODEL, MODEL.find_class(None, "Lock").unwrap().handle, &Limits::default())
}

fn condition(text: &str) -> Expression {
    compile(text).unwrap_or_else(|error| panic!("{error}")).predicate.condition.unwrap()
}

fn holds(text: &str, inputs: &[f64]) -> bool {
    condition(text).holds(&Bindings::new(inputs, &[1.0], 7.0))
}

fn levels(expression: &Expression) -> usize {
    1 + expression.operands.iter().map(levels).max().unwrap_or(0)
}
