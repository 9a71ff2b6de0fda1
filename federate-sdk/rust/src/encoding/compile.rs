//! From the object model's data types to layouts.

use super::layout::{Alternative, Array, Enumeration, Kind, Layout, Length, Record, Variant};
use super::names::Names;
use super::number::Number;
use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;
use tidelock_proto::Model;
use tidelock_proto::v1::{self, data_type};

/// The RTI refuses deeper types. The check here bounds the stack whatever a peer sends.
const MOST_LEVELS: usize = 64;
/// The boundary of an extendable record, which must not change when it gains alternatives.
const EXTENDABLE_BOUNDARY: usize = 8;

/// The error says why a type is opaque.
type Compiled<T = Layout> = Result<T, Arc<str>>;

pub(super) struct Compiler<'a> {
    model: &'a Model,
    known: HashMap<&'a str, Arc<Layout>>,
    depth: usize,
}

impl<'a> Compiler<'a> {
    pub fn new(model: &'a Model) -> Self {
        Self { model, known: HashMap::new(), depth: 0 }
    }

    pub fn layout(&mut self, name: &'a str) -> Arc<Layout> {
        if let Some(known) = self.known.get(name) {
            return known.clone();
        }
        // A type that contains itself finds this entry.
        self.known.insert(name, Arc::new(opaque(format!("`{name}` contains itself").into())));
        self.depth += 1;
        let layout = (self.depth <= MOST_LEVELS).then(|| self.compile(name));
        self.depth -= 1;
        let layout = match layout {
            Some(Ok(layout)) if layout.levels <= MOST_LEVELS => layout,
            Some(Err(why)) => opaque(why),
            _ => opaque(format!("types nest more than {MOST_LEVELS} levels deep").into()),
        };
        let layout = Arc::new(Layout { name: name.to_owned(), ..layout });
        self.known.insert(name, layout.clone());
        layout
    }

    /// Nothing says where an opaque part ends, so it makes the whole opaque.
    fn part(&mut self, name: &'a str) -> Compiled<Arc<Layout>> {
        let layout = self.layout(name);
        layout.why_opaque.clone().map_or(Ok(layout), Err)
    }

    fn compile(&mut self, name: &str) -> Compiled {
        let Some(kind) = self.model.data_type(name).and_then(|it| it.kind.as_ref()) else {
            return Err(match name {
                "" => "the model gives no data type".into(),
                _ => format!("the model does not define `{name}`").into(),
            });
        };
        match kind {
            data_type::Kind::Basic(it) => {
                basic(it).ok_or_else(|| format!("`{name}` is not a whole number of bytes").into())
            }
            data_type::Kind::Simple(it) => self.simple(name, it),
            data_type::Kind::Enumerated(it) => self.enumerated(it),
            data_type::Kind::Array(it) => self.array(name, it),
            data_type::Kind::FixedRecord(it) => self.record(name, it),
            data_type::Kind::VariantRecord(it) => self.variant(name, it),
            _ => Err(format!("`{name}` is of an unknown kind").into()),
        }
    }

    fn simple(&mut self, name: &str, simple: &'a v1::SimpleType) -> Compiled {
        let inner = self.part(&simple.representation)?;
        let kind = match (name, &inner.kind) {
            ("HLAASCIIchar" | "HLAunicodeChar", &Kind::Number(number)) => Kind::Character(number),
            (_, kind) => kind.clone(),
        };
        let units = Some(simple.units.clone()).filter(|it| !it.is_empty()).or(inner.units.clone());
        Ok(Layout { units, ..around([&inner], inner.size, kind) })
    }

    fn enumerated(&mut self, enumerated: &'a v1::EnumeratedType) -> Compiled {
        let inner = self.part(&enumerated.representation)?;
        let kind = match inner.kind {
            Kind::Number(number) if !number.is_float() => {
                Kind::Enumerated(Arc::new(enumeration(number, enumerated)))
            }
            _ => inner.kind.clone(),
        };
        Ok(around([&inner], inner.size, kind))
    }

    fn array(&mut self, name: &str, array: &'a v1::ArrayType) -> Compiled {
        let element = self.part(&array.element_type)?;
        let (length, size, boundary) = match (array.encoding.as_str(), array.length as usize) {
            ("HLAvariableArray", _) => (Length::Counted, None, Number::COUNT.size),
            ("HLAfixedArray", 0) => (Length::Fixed(0), Some(0), 1),
            ("HLAfixedArray", length) => {
                // Every element but the last is padded.
                let size = element.size.and_then(|size| {
                    let stride = size.checked_next_multiple_of(element.boundary)?;
                    stride.checked_mul(length - 1)?.checked_add(size)
                });
                (Length::Fixed(length), size, 1)
            }
            (encoding, _) => return Err(foreign(name, encoding)),
        };
        let layout =
            around([&element], size, Kind::Array(Array { element: element.clone(), length }));
        Ok(Layout { boundary: layout.boundary.max(boundary), ..layout })
    }

    fn record(&mut self, name: &str, record: &'a v1::FixedRecordType) -> Compiled {
        if record.encoding != "HLAfixedRecord" {
            return Err(foreign(name, &record.encoding));
        }
        let members = record.members.iter().map(|member| self.part(&member.data_type));
        let names = Names::new(record.members.iter().map(|member| &member.name));
        Ok(fixed_record(Record { names, members: members.collect::<Compiled<_>>()? }))
    }

    fn variant(&mut self, name: &str, record: &'a v1::VariantRecordType) -> Compiled {
        let is_extendable = match record.encoding.as_str() {
            "HLAvariantRecord" => false,
            "HLAextendableVariantRecord" => true,
            encoding => return Err(foreign(name, encoding)),
        };
        let tag = self.part(&record.discriminant_type)?;
        let Kind::Enumerated(discriminant) = tag.kind.clone() else {
            return Err(format!("the discriminant of `{name}` is not an enumeration").into());
        };
        let (mut alternatives, mut selected, mut other) = (Vec::new(), BTreeMap::new(), None);
        for (index, alternative) in record.alternatives.iter().enumerate() {
            let layout = match alternative.data_type.as_str() {
                "" => None,
                name if is_extendable => Some(self.layout(name)),
                name => Some(self.part(name)?),
            };
            let mut positions =
                alternative.enumerators.iter().filter_map(|it| discriminant.names.find(it));
            selected.extend(positions.clone().map(|position| (position, index)));
            if alternative.enumerators.iter().any(|it| it == "HLAother") {
                other = Some(index);
            }
            alternatives.push(Alternative { layout, first_enumerator: positions.next() });
        }
        let parts: Vec<_> = alternatives.iter().filter_map(|it| it.layout.clone()).collect();
        let (boundary, untyped) = if is_extendable {
            (EXTENDABLE_BOUNDARY, bytes(Length::Rest))
        } else {
            let nothing = fixed_record(Record { names: Names::new([]), members: Vec::new() });
            (parts.iter().map(|it| it.boundary).max().unwrap_or(1), nothing)
        };
        let kind = Kind::Variant(Arc::new(Variant {
            discriminant,
            names: Names::new(record.alternatives.iter().map(|it| &it.name)),
            alternatives,
            selected,
            other,
            untyped: Arc::new(untyped),
            boundary,
            is_extendable,
        }));
        let layout = around(parts.iter().chain([&tag]), None, kind);
        Ok(Layout { boundary: layout.boundary.max(boundary), ..layout })
    }
}

/// A layout, so far unnamed, that takes its boundary from its parts.
fn around<'a>(
    parts: impl IntoIterator<Item = &'a Arc<Layout>>,
    size: Option<usize>,
    kind: Kind,
) -> Layout {
    let (boundary, levels) = parts.into_iter().fold((1, 1), |(boundary, levels), part| {
        (part.boundary.max(boundary), (part.levels + 1).max(levels))
    });
    Layout { name: String::new(), units: None, boundary, size, levels, kind, why_opaque: None }
}

fn opaque(why: Arc<str>) -> Layout {
    Layout { why_opaque: Some(why), ..bytes(Length::Rest) }
}

fn foreign(name: &str, encoding: &str) -> Arc<str> {
    format!("`{name}` has the encoding {encoding}, which is outside the standard").into()
}

fn number(number: Number) -> Layout {
    Layout { boundary: number.size, ..around([], Some(number.size), Kind::Number(number)) }
}

fn bytes(length: Length) -> Layout {
    around([], None, Kind::Array(Array { element: Arc::new(number(Number::OCTET)), length }))
}

/// One that is not a known kind of number is that many bytes.
fn basic(basic: &v1::BasicType) -> Option<Layout> {
    Number::new(basic).map(number).or_else(|| {
        let size = basic.bits as usize / 8;
        (size > 0 && basic.bits.is_multiple_of(8)).then(|| Layout {
            boundary: size.next_power_of_two(),
            size: Some(size),
            ..bytes(Length::Fixed(size))
        })
    })
}

fn fixed_record(record: Record) -> Layout {
    let size = record.members.iter().try_fold(0_usize, |size, member| {
        size.checked_next_multiple_of(member.boundary)?.checked_add(member.size?)
    });
    let record = Arc::new(record);
    around(&record.members, size, Kind::Record(record.clone()))
}

fn enumeration(number: Number, enumerated: &v1::EnumeratedType) -> Enumeration {
    let all: Vec<_> = enumerated.enumerators.iter().filter(|it| !it.values.is_empty()).collect();
    let mut positions = BTreeMap::new();
    for (position, enumerator) in all.iter().enumerate().rev() {
        positions.extend(enumerator.values.iter().map(|&value| (value.into(), position)));
    }
    let is_named = |value, name: &str| {
        let found = positions.get(&value).map(|&at| all[at].name.trim_start_matches("HLA"));
        found.is_some_and(|found| found.eq_ignore_ascii_case(name))
    };
    Enumeration {
        number,
        names: Names::new(all.iter().map(|it| &it.name)),
        values: all.iter().map(|it| it.values[0]).collect(),
        is_boolean: positions.len() == 2 && is_named(0, "false") && is_named(1, "true"),
        positions,
    }
}
