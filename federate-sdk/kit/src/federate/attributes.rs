//! An object's attributes, matched with the object model.

use crate::Error;
use crate::erased::ErasedModel;
use crate::output::{Numbers, Output};
use serde::{Serialize, Serializer};
use std::collections::BTreeMap;
use tidelock_proto::Model as ObjectModel;
use tidelock_proto::support::suggestion;
use tidelock_proto::v1::basic_type::Interpretation;
use tidelock_proto::v1::data_type::Kind;
use tidelock_proto::v1::predicate::Input;

/// More than an object model's types can be nested.
const DEEPEST: usize = 64;

/// A number's place in an object: an attribute, and then any record members.
struct Place {
    attribute: u32,
    names: Vec<String>,
}

pub(super) struct Attributes {
    places: Vec<Place>,
    /// One for each place.
    pub outputs: Vec<Output>,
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
            let numbers = numbers(model, &field.data_type, &names[1..]).ok_or_else(|| {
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

    /// The index of the output that was marked with this name.
    pub fn named(&self, name: &str) -> Result<usize, Error> {
        let is_it = |place: &Place| name.split('.').eq(&place.names);
        self.places.iter().position(is_it).ok_or_else(|| {
            let cure = suggestion(name, self.names());
            Error::invalid(format!("no attribute `{name}` is marked; {cure}"))
        })
    }

    /// The index of the output that a predicate reads.
    pub fn input(&self, input: &Input) -> Option<usize> {
        let is_it = |it: &Place| it.attribute == input.attribute && it.names[1..] == input.path;
        self.places.iter().position(is_it)
    }

    pub fn read(&self, model: &dyn ErasedModel) -> Vec<f64> {
        self.outputs.iter().map(|output| output.read(model)).collect()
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

fn numbers<'a>(model: &'a ObjectModel, mut name: &'a str, mut path: &[String]) -> Option<Numbers> {
    for _ in 0..DEEPEST + path.len() {
        name = match (model.data_type(name)?.kind.as_ref()?, path) {
            (_, []) if name == "HLAboolean" => return Some(Numbers::Booleans),
            (Kind::Simple(simple), []) => &simple.representation,
            (Kind::Enumerated(_), []) => return Some(Numbers::Integers),
            (Kind::Basic(basic), []) => {
                return match (basic.interpretation(), basic.bits) {
                    (Interpretation::Unspecified, _) => None,
                    (Interpretation::Float, 32) => Some(Numbers::Singles),
                    (Interpretation::Float, _) => Some(Numbers::Doubles),
                    _ => Some(Numbers::Integers),
                };
            }
            (Kind::FixedRecord(record), [member, rest @ ..]) => {
                path = rest;
                &record.members.iter().find(|it| it.name == *member)?.data_type
            }
            _ => return None,
        };
    }
    None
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
            Some((Numbers::Booleans, value)) => writer.serialize_bool(value != 0.0),
            Some((Numbers::Singles, value)) => writer.serialize_f32(value as f32),
            Some((Numbers::Integers, value)) if (value as i64) as f64 == value => {
                writer.serialize_i64(value as i64)
            }
            Some((_, value)) => writer.serialize_f64(value),
        }
    }
}
