//! An object's attributes, matched with the object model.

use crate::Error;
use crate::erased::ErasedModel;
use serde::{Serialize, Serializer};
use std::collections::BTreeMap;
use tidelock_federate::owner::Numbers;
use tidelock_proto::Model as ObjectModel;
use tidelock_proto::support::suggestion;
use tidelock_proto::v1::predicate::Input;

/// One of a model's signals, rounded to an attribute's data type.
#[derive(Clone, Copy)]
pub(super) struct Output {
    pub signal: usize,
    pub numbers: Numbers,
}

/// A number's place in an object: an attribute, and then any record members.
struct Place {
    attribute: u32,
    names: Vec<String>,
}

pub(super) struct Attributes {
    places: Vec<Place>,
    /// One for each place.
    outputs: Vec<Output>,
}

impl Attributes {
    /// The marked names stand for the signals from `first_signal` on.
    pub fn new(
        model: &ObjectModel,
        class: u32,
        marked: &[String],
        first_signal: usize,
    ) -> Result<Self, Error> {
        let mut all = Self { places: Vec::new(), outputs: Vec::new() };
        for (signal, name) in (first_signal..).zip(marked) {
            if all.named(name).is_ok() {
                return Err(Error::invalid(format!(
                    "attribute `{name}` is marked twice; keep one"
                )));
            }
            let names: Vec<_> = name.split('.').map(str::to_owned).collect();
            let field =
                model.find_field(class, &names[0]).map_err(tidelock_federate::Error::from)?;
            let input = Input { attribute: field.handle, path: names[1..].to_vec() };
            let numbers = Numbers::of(model, class, &input).ok_or_else(|| {
                Error::invalid(format!(
                    "`{name}` is not a number in {}; mark numbers, booleans and enumerations, and \
                     each member of a record, as in `Position.X`",
                    model.class_name(class)
                ))
            })?;
            all.places.push(Place { attribute: field.handle, names });
            all.outputs.push(Output { signal, numbers });
        }
        Ok(all)
    }

    pub fn names(&self) -> Vec<&str> {
        self.places.iter().map(|place| place.names[0].as_str()).collect()
    }

    /// The number that was marked with this name, as a predicate would read it.
    pub fn named(&self, name: &str) -> Result<Input, Error> {
        let place = self.places.iter().find(|place| name.split('.').eq(&place.names));
        let input = |it: &Place| Input { attribute: it.attribute, path: it.names[1..].to_vec() };
        place.map(input).ok_or_else(|| {
            let cure = suggestion(name, self.names());
            Error::invalid(format!("no attribute `{name}` is marked; {cure}"))
        })
    }

    /// The output that a predicate reads.
    pub fn output(&self, input: &Input) -> Option<Output> {
        let is_it = |it: &Place| it.attribute == input.attribute && it.names[1..] == input.path;
        self.places.iter().position(is_it).map(|at| self.outputs[at])
    }

    pub fn read(&self, model: &dyn ErasedModel) -> Vec<f64> {
        self.outputs.iter().map(|it| it.numbers.round(model.signal(it.signal))).collect()
    }

    /// What [`Self::read`] would give if the signals had these values.
    pub fn round(&self, exact: &[f64]) -> Vec<f64> {
        self.outputs.iter().map(|output| output.numbers.round(exact[output.signal])).collect()
    }

    /// What [`Self::read`] gave, in a form that the SDK can encode.
    pub fn serializable(&self, values: &[f64]) -> impl Serialize {
        let mut root = Value::default();
        for ((place, output), &value) in self.places.iter().zip(&self.outputs).zip(values) {
            let leaf =
                place.names.iter().fold(&mut root, |it, name| it.members.entry(name).or_default());
            leaf.number = Some((output.numbers, value));
        }
        root
    }
}

#[derive(Default)]
struct Value<'a> {
    number: Option<(Numbers, f64)>,
    members: BTreeMap<&'a str, Value<'a>>,
}

impl Serialize for Value<'_> {
    fn serialize<W: Serializer>(&self, writer: W) -> Result<W::Ok, W::Error> {
        match self.number {
            None => self.members.serialize(writer),
            Some((numbers, value)) => numbers.serializable(value).serialize(writer),
        }
    }
}
