//! Reads object model modules and merges them into a federation's model.
//!
//! Every module is first read into one list of declarations, so the order of modules cannot matter.

mod classes;
mod data_types;
mod declarations;
mod dimensions;
mod restate;
mod standard;
#[cfg(test)]
mod tests;
mod text;
mod xml;
mod xml_types;

use crate::Limits;
use declarations::Declarations;
use prost::Message;
use std::borrow::Cow;
use tidelock_proto::Model;
use tidelock_proto::v1::object_model_module::Content;
use tidelock_proto::v1::{Exception, ObjectModelModule};

/// How deep XML elements, classes and data types may nest.
const MOST_LEVELS: usize = 64;

/// Why modules could not be merged: the place, the cause and the cure.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{text}")]
pub struct ModelError {
    exception: Exception,
    text: String,
}

impl ModelError {
    /// The code that the contract gives this error.
    pub fn exception(&self) -> Exception {
        self.exception
    }
}

/// Adds `modules` to `base`, which is `Model::default()` for a new federation.
///
/// The result has both roots, the standard's data types, and all of `base` under the same handles.
pub fn merge(
    base: &Model,
    modules: &[ObjectModelModule],
    limits: &Limits,
) -> Result<Model, ModelError> {
    let mut texts = Vec::new();
    read(modules, limits, &mut texts)
        .and_then(|declarations| combine(base, declarations, limits))
        .map_err(|fault| fault.locate(modules, &texts))
}

/// Leaves each module's decoded text in `texts`, for errors to count lines in.
fn read<'a>(
    modules: &'a [ObjectModelModule],
    limits: &Limits,
    texts: &mut Vec<Cow<'a, str>>,
) -> Result<Declarations, Fault> {
    let mut declarations = Declarations::default();
    for (index, module) in modules.iter().enumerate() {
        let place = Place { module: index, offset: None };
        match &module.content {
            Some(Content::Xml(bytes)) => {
                check_size("the module", bytes.len(), limits).map_err(|it| it.at(place))?;
                texts.push(text::decode(bytes).map_err(|it| it.at(place))?);
                xml::read(&texts[index], index, &mut declarations).map_err(|it| it.at(place))?;
            }
            Some(Content::Model(model)) => {
                check_size("the module", model.encoded_len(), limits).map_err(|it| it.at(place))?;
                texts.push(Cow::default());
                declarations.add_model(model, place)?;
            }
            _ => return Err(Fault::unreadable("it is empty; set `xml` or `model`").at(place)),
        }
    }
    Ok(declarations)
}

fn combine(base: &Model, declarations: Declarations, limits: &Limits) -> Result<Model, Fault> {
    let Declarations { classes, data_types, dimensions, references } = declarations;
    let mut model = base.source().clone();
    data_types::merge(&mut model.data_types, data_types, &references)?;
    dimensions::merge(&mut model.dimensions, dimensions)?;
    classes::merge(&mut model, classes)?;
    check_size("the merged object model", model.encoded_len(), limits)?;
    Ok(Model::new(model))
}

fn check_size(what: &str, bytes: usize, limits: &Limits) -> Result<(), Fault> {
    let limit = limits.module_bytes;
    if bytes > limit {
        return Err(Fault::too_large(format!(
            "{what} has {bytes} bytes and the limit is {limit}; raise --max-module-bytes"
        )));
    }
    Ok(())
}

/// Where something was declared.
#[derive(Clone, Copy, Debug)]
struct Place {
    module: usize,
    /// Into the decoded text of an XML module.
    offset: Option<usize>,
}

/// A [`ModelError`] whose line and column have not been counted yet.
#[derive(Debug)]
struct Fault {
    exception: Exception,
    cause: String,
    place: Option<Place>,
    /// Known already, if the text could not be decoded or parsed.
    line_and_column: Option<(usize, usize)>,
}

impl Fault {
    fn new(exception: Exception, cause: String) -> Self {
        Self { exception, cause, place: None, line_and_column: None }
    }

    fn unreadable(cause: impl Into<String>) -> Self {
        Self::new(Exception::ErrorReadingFdd, cause.into())
    }

    fn inconsistent(cause: String) -> Self {
        Self::new(Exception::InconsistentFdd, cause)
    }

    fn too_large(cause: String) -> Self {
        Self::new(Exception::LimitExceeded, cause)
    }

    /// The first place given is the most exact, so it stays.
    fn at(mut self, place: Place) -> Self {
        self.place.get_or_insert(place);
        self
    }

    /// Points at the character that follows `text`.
    fn after(self, text: &str) -> Self {
        Self { line_and_column: Some(text::end_of(text)), ..self }
    }

    fn locate(self, modules: &[ObjectModelModule], texts: &[Cow<'_, str>]) -> ModelError {
        let Self { exception, cause, place, line_and_column } = self;
        let Some(Place { module, offset }) = place else {
            return ModelError { exception, text: cause };
        };
        let name = match modules[module].name.as_str() {
            "" => format!("object model module {}", module + 1),
            name => name.to_owned(),
        };
        let counted = || Some(text::end_of(texts.get(module)?.get(..offset?)?));
        let text = match line_and_column.or_else(counted) {
            Some((line, column)) => format!("{name}:{line}:{column}: {cause}"),
            None => format!("{name}: {cause}"),
        };
        ModelError { exception, text }
    }
}
