//! Decodes what the candidate sends, by the object model.

use super::report::{Exercise, Fault, Report};
use serde::de::IgnoredAny;
use serde_json::Value;
use std::collections::{HashMap, HashSet};
use tidelock_federate::encoding::Codec;
use tidelock_proto::Model;
use tidelock_proto::support::Exact;
use tidelock_proto::v1::{self, data_type::Kind};

/// A longer value is only walked through, since as JSON it would take many times its size.
const LARGEST_BUILT: usize = 1 << 20;
const BYTES_SHOWN: usize = 16;

#[derive(Default)]
pub struct Encodings {
    model: Model,
    codecs: HashMap<u32, Codec>,
    /// The fields that have held a float other than 0.
    proven: HashSet<u32>,
}

impl Encodings {
    pub fn new(model: v1::ObjectModel) -> Self {
        Self { model: Model::new(model), ..Self::default() }
    }

    pub fn model(&self) -> &Model {
        &self.model
    }

    pub fn check(&mut self, value: &v1::FieldValue, now: f64, report: &mut Report) {
        // The RTI refuses an unknown field.
        let Some(codec) = self.codec(value.field) else { return };
        if codec.why_opaque().is_some() {
            return report.skip_opaque(self.model.field_name(value.field));
        }
        report.count(Exercise::Encodings);
        let decoded = if value.value.len() > LARGEST_BUILT {
            codec.decode(&value.value).map(|IgnoredAny| Value::Null)
        } else {
            codec.decode(&value.value)
        };
        let flaw = decoded.map_or_else(|it| Some(it.to_string()), |it| self.flaw(value, &it));
        if let Some(flaw) = flaw {
            let (name, bytes) = (self.model.field_name(value.field), hex(&value.value));
            let text = format!("at time {} it sent {name} as {bytes}: {flaw}", Exact(now));
            report.add(Fault::WrongEncoding, text);
        }
    }

    /// A predicate's inputs, if `values` holds them all.
    pub fn inputs(&mut self, of: &v1::Predicate, values: &[v1::FieldValue]) -> Option<Vec<f64>> {
        let number = |input: &v1::predicate::Input| {
            let value = values.iter().rfind(|it| it.field == input.attribute)?;
            self.codec(value.field)?.number(&value.value, &input.path).ok()
        };
        of.inputs.iter().map(number).collect()
    }

    /// What is wrong with a value that does decode. The usual cause is the byte order.
    fn flaw(&mut self, sent: &v1::FieldValue, decoded: &Value) -> Option<String> {
        let number = match decoded {
            Value::Number(number) => number.clone(),
            // Readers take any number but 0 for true.
            Value::Bool(_) => {
                let number: i64 = self.codec(sent.field)?.decode(&sent.value).ok()?;
                Some(number).filter(|it| !matches!(it, 0 | 1))?.into()
            }
            _ => return None,
        };
        let data_type = self.model.data_type(&self.model.field(sent.field)?.data_type)?;
        let name = &data_type.name;
        if matches!(&data_type.kind, Some(Kind::Enumerated(it)) if !it.enumerators.is_empty()) {
            return Some(format!("{name} has no enumerator with the value {number}"));
        }
        // A round number turned end to end is subnormal. A decay gets there too, but not at once.
        let float = number.as_f64().filter(|&it| number.is_f64() && it != 0.0)?;
        let is_tiny = if sent.value.len() == 4 {
            (float as f32).is_subnormal()
        } else {
            float.is_subnormal()
        };
        (self.proven.insert(sent.field) && is_tiny)
            .then(|| format!("as {name} that is {float:e}, so the byte order looks reversed"))
    }

    fn codec(&mut self, field: u32) -> Option<Codec> {
        let data_type = &self.model.field(field)?.data_type;
        Some(self.codecs.entry(field).or_insert_with(|| Codec::new(&self.model, data_type)).clone())
    }
}

fn hex(bytes: &[u8]) -> String {
    let first: Vec<_> = bytes.iter().take(BYTES_SHOWN).map(|it| format!("{it:02x}")).collect();
    format!("[{}{}]", first.join(" "), if bytes.len() > BYTES_SHOWN { " ..." } else { "" })
}
