//! Finds the numbers that a predicate reads in the object model.

use super::syntax::Name;
use super::{Mistake, Source};
use crate::support::suggestion;
use crate::v1::basic_type::Interpretation;
use crate::v1::data_type::Kind;
use crate::v1::predicate::Input;
use crate::v1::{BasicType, EnumeratedType};
use crate::{ClassKind, Model};
use std::collections::HashMap;

/// The inputs of one predicate. The model must come from a merge, which refuses recursive types.
pub(super) struct Inputs<'a> {
    pub list: Vec<Input>,
    /// Whose attribute each input is.
    pub sources: Vec<Source>,
    model: &'a Model,
    class: u32,
    /// Whether each type seen so far has a layout that the standard defines.
    standard: HashMap<&'a str, bool>,
}

#[derive(Clone, Copy)]
pub(super) struct Enumeration<'a> {
    pub name: &'a str,
    pub definition: &'a EnumeratedType,
}

impl Enumeration<'_> {
    /// HLAboolean, or a model's own type of just False = 0 and True = 1.
    pub fn is_boolean(self) -> bool {
        let enumerators = &self.definition.enumerators;
        let has = |name: &str, value: i64| {
            enumerators.iter().any(|it| {
                it.name.trim_start_matches("HLA").eq_ignore_ascii_case(name) && it.values == [value]
            })
        };
        enumerators.len() == 2 && has("false", 0) && has("true", 1)
    }
}

impl<'a> Inputs<'a> {
    pub fn new(model: &'a Model, class: u32) -> Self {
        Self { list: Vec::new(), sources: Vec::new(), model, class, standard: HashMap::new() }
    }

    pub fn is_attribute(&self, name: &str) -> bool {
        self.model.ancestry(self.class).flat_map(|class| &class.fields).any(|it| it.name == name)
    }

    /// The index of the input at `path`, which is not empty, and its enumeration if it has one.
    pub fn add(&mut self, path: &[Name<'_>]) -> Result<(u32, Option<Enumeration<'a>>), Mistake> {
        self.add_from(Source { class: self.class, object: None }, path)
    }

    /// As [`Self::add`], for a named object.
    pub fn add_named(
        &mut self,
        class: &[Name<'_>],
        object: &Name<'_>,
        path: &[Name<'_>],
    ) -> Result<(u32, Option<Enumeration<'a>>), Mistake> {
        let class = match class.first() {
            None => self.class,
            Some(first) => {
                let name = class.iter().map(|it| it.text).collect::<Vec<_>>().join(".");
                let found = self.model.find_class(Some(ClassKind::Object), &name);
                found.map_err(|error| Mistake::new(first.offset, error.to_string()))?.handle
            }
        };
        self.add_from(Source { class, object: Some(object.text.to_owned()) }, path)
    }

    fn add_from(
        &mut self,
        source: Source,
        path: &[Name<'_>],
    ) -> Result<(u32, Option<Enumeration<'a>>), Mistake> {
        let field = (self.model.find_field(source.class, path[0].text))
            .map_err(|error| Mistake::new(path[0].offset, error.to_string()))?;
        let mut data_type = field.data_type.as_str();
        for (record, member) in path.iter().zip(&path[1..]) {
            data_type = self.member(record, data_type, member)?;
        }
        let enumeration = self.number(&path[path.len() - 1], data_type)?;
        let path = path[1..].iter().map(|name| name.text.to_owned()).collect();
        let input = Input { attribute: field.handle, path };
        let known = self.list.iter().zip(&self.sources).position(|it| it == (&input, &source));
        let index = known.unwrap_or_else(|| {
            self.list.push(input);
            self.sources.push(source);
            self.list.len() - 1
        });
        Ok((index as u32, enumeration))
    }

    /// Follows simple types to what they stand for. Characters are not followed to their codes.
    fn resolve(&self, mut name: &'a str) -> Option<(&'a str, &'a Kind)> {
        loop {
            match self.model.data_type(name)?.kind.as_ref()? {
                Kind::Simple(simple) if !matches!(name, "HLAASCIIchar" | "HLAunicodeChar") => {
                    name = &simple.representation;
                }
                kind => return Some((name, kind)),
            }
        }
    }

    fn member(
        &mut self,
        record: &Name<'_>,
        data_type: &'a str,
        member: &Name<'_>,
    ) -> Result<&'a str, Mistake> {
        let (owner, wanted) = (record.text, member.text);
        let Some((_, Kind::FixedRecord(definition))) = self.resolve(data_type) else {
            let cause = format!("`{owner}` has no member `{wanted}`: only fixed records have any");
            return Err(Mistake::new(member.offset, cause));
        };
        if !self.is_standard(data_type) {
            let cause = format!(
                "`{owner}` is opaque, because `{data_type}` uses an encoding outside the \
                 standard; publish `{wanted}` as an attribute of its own"
            );
            return Err(Mistake::new(record.offset, cause));
        }
        let found = definition.members.iter().find(|it| it.name == wanted);
        found.map(|it| it.data_type.as_str()).ok_or_else(|| {
            let cure = suggestion(wanted, definition.members.iter().map(|it| it.name.as_str()));
            Mistake::new(member.offset, format!("`{owner}` has no member `{wanted}`; {cure}"))
        })
    }

    fn number(
        &self,
        name: &Name<'_>,
        data_type: &'a str,
    ) -> Result<Option<Enumeration<'a>>, Mistake> {
        let Name { text, offset } = *name;
        let cause = match self.resolve(data_type) {
            Some((_, Kind::Basic(basic))) if is_integer(basic) || is_float(basic) => {
                return Ok(None);
            }
            Some((name, Kind::Enumerated(definition))) if self.is_enumeration(data_type) => {
                return Ok(Some(Enumeration { name, definition }));
            }
            Some((_, Kind::FixedRecord(record))) if !record.members.is_empty() => {
                let example = &record.members[0].name;
                format!("`{text}` is a record; name one member, as in `{text}.{example}`")
            }
            _ if data_type.is_empty() => {
                format!("`{text}` has no data type; give it a numeric one in the object model")
            }
            _ => format!(
                "`{text}` is of type `{data_type}`; a predicate reads only numbers, booleans and \
                 enumerations"
            ),
        };
        Err(Mistake::new(offset, cause))
    }

    fn is_enumeration(&self, name: &'a str) -> bool {
        let Some((_, Kind::Enumerated(enumerated))) = self.resolve(name) else { return false };
        matches!(self.resolve(&enumerated.representation), Some((_, Kind::Basic(it))) if is_integer(it))
    }

    /// An owner can find a member only if it knows the size of everything around it.
    fn is_standard(&mut self, name: &'a str) -> bool {
        if let Some(&known) = self.standard.get(name) {
            return known;
        }
        let standard = match self.model.data_type(name).and_then(|it| it.kind.as_ref()) {
            None => false,
            Some(Kind::Basic(it)) => it.bits > 0 && it.bits % 8 == 0,
            Some(Kind::Simple(it)) => self.is_standard(&it.representation),
            Some(Kind::Enumerated(it)) => self.is_standard(&it.representation),
            Some(Kind::Array(it)) => {
                matches!(it.encoding.as_str(), "HLAfixedArray" | "HLAvariableArray")
                    && self.is_standard(&it.element_type)
            }
            Some(Kind::FixedRecord(it)) => {
                it.encoding == "HLAfixedRecord"
                    && it.members.iter().all(|it| self.is_standard(&it.data_type))
            }
            Some(Kind::VariantRecord(it)) if self.is_enumeration(&it.discriminant_type) => {
                let mut types = it.alternatives.iter().map(|it| it.data_type.as_str());
                it.encoding == "HLAextendableVariantRecord"
                    || it.encoding == "HLAvariantRecord"
                        && types.all(|it| it.is_empty() || self.is_standard(it))
            }
            Some(_) => false,
        };
        self.standard.insert(name, standard);
        standard
    }
}

fn is_integer(basic: &BasicType) -> bool {
    matches!(basic.interpretation(), Interpretation::Signed | Interpretation::Unsigned)
        && matches!(basic.bits, 8 | 16 | 32 | 64)
}

fn is_float(basic: &BasicType) -> bool {
    basic.interpretation() == Interpretation::Float && matches!(basic.bits, 32 | 64)
}
