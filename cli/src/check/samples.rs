//! Made-up values of any data type.

use serde_json::{Map, Value, json};
use tidelock_federate::encoding::Codec;
use tidelock_proto::Model;
use tidelock_proto::v1::{VariantRecordType, data_type::Kind};

/// A field whose value would have more parts is left out.
const MOST_PARTS: usize = 1 << 14;

/// A value for each field of a class. Every number in them is `number`.
pub fn message(model: &Model, class: u32, number: u8) -> Map<String, Value> {
    let fields = model.fields(class).into_iter();
    let values = fields.filter(|it| it.name != "HLAprivilegeToDeleteObject").filter_map(|field| {
        let value = Sampler { model, number, parts: 0 }.whole(&field.data_type)?;
        Some((field.name.clone(), value))
    });
    values.collect()
}

struct Sampler<'a> {
    model: &'a Model,
    number: u8,
    parts: usize,
}

impl Sampler<'_> {
    /// For a field or an alternative, which alone can be opaque.
    fn whole(&mut self, data_type: &str) -> Option<Value> {
        let codec = Codec::new(self.model, data_type);
        let value = match codec.why_opaque() {
            Some(_) => json!([self.number]),
            None => self.part(data_type)?,
        };
        codec.encode(&value).is_ok().then_some(value)
    }

    fn part(&mut self, data_type: &str) -> Option<Value> {
        self.parts += 1;
        if self.parts > MOST_PARTS {
            return None;
        }
        match self.model.data_type(data_type)?.kind.as_ref()? {
            _ if self.is_character(data_type) => Some("a".into()),
            Kind::Basic(_) if Codec::new(self.model, data_type).is_numeric() => {
                Some(self.number.into())
            }
            Kind::Basic(it) => self.repeat("HLAoctet", it.bits / 8),
            Kind::Simple(it) => self.part(&it.representation),
            Kind::Enumerated(it) => match it.enumerators.iter().find_map(|it| it.values.first()) {
                Some(&value) => Some(value.into()),
                None => self.part(&it.representation),
            },
            Kind::Array(it) if self.is_character(&it.element_type) => Some("a".into()),
            Kind::Array(it) if it.encoding == "HLAfixedArray" => {
                self.repeat(&it.element_type, it.length)
            }
            Kind::Array(it) => self.repeat(&it.element_type, 1),
            Kind::FixedRecord(it) => it
                .members
                .iter()
                .map(|it| Some((it.name.clone(), self.part(&it.data_type)?)))
                .collect(),
            Kind::VariantRecord(it) => self.variant(it),
            _ => None,
        }
    }

    fn repeat(&mut self, element: &str, count: u32) -> Option<Value> {
        (0..count).map(|_| self.part(element)).collect()
    }

    fn variant(&mut self, record: &VariantRecordType) -> Option<Value> {
        let mut choices = record.alternatives.iter().filter_map(|it| {
            Some((it.enumerators.iter().find(|name| *name != "HLAother")?, &it.data_type))
        });
        match choices.next() {
            Some((enumerator, data_type)) if data_type.is_empty() => Some(json!(enumerator)),
            Some((enumerator, data_type)) => Some(json!({ enumerator: self.whole(data_type)? })),
            None => match self.model.data_type(&record.discriminant_type)?.kind.as_ref()? {
                Kind::Enumerated(it) => Some(json!(it.enumerators.first()?.name)),
                _ => None,
            },
        }
    }

    fn is_character(&self, data_type: &str) -> bool {
        match self.model.data_type(data_type).and_then(|it| it.kind.as_ref()) {
            Some(Kind::Simple(it)) => {
                matches!(data_type, "HLAASCIIchar" | "HLAunicodeChar")
                    || self.is_character(&it.representation)
            }
            _ => false,
        }
    }
}
