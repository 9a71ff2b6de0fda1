//! Object model modules, from XML or from code.

use crate::{Error, Result};
use std::io::Read;
use std::path::Path;
use tidelock_proto::v1::{self, object_model_module::Content};

/// More than an RTI takes by default, so that the RTI's own limit is the one that users meet.
const LARGEST_FILE: u64 = 1 << 30;

/// A part of a federation's object model.
///
/// ```
/// use tidelock_federate::Module;
///
/// let module = Module::new("tanks")
///     .quantity("Metres", "m")
///     .object_class("Tank", [("Level", "Metres")])
///     .interaction_class("ValveState", [("Valve", "HLAinteger32BE"), ("IsOpen", "HLAboolean")]);
/// ```
#[derive(Clone, Debug)]
pub struct Module {
    name: String,
    xml: Option<Vec<u8>>,
    model: v1::ObjectModel,
}

impl Module {
    /// An empty module. Errors call it by this name.
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), xml: None, model: v1::ObjectModel::default() }
    }

    /// A module in IEEE 1516.2 XML.
    pub fn xml(name: impl Into<String>, xml: impl Into<Vec<u8>>) -> Self {
        Self { xml: Some(xml.into()), ..Self::new(name) }
    }

    /// Reads a module in IEEE 1516.2 XML.
    pub fn file(path: impl AsRef<Path>) -> Result<Self> {
        let (name, mut xml) = (path.as_ref().display().to_string(), Vec::new());
        std::fs::File::open(path)
            .and_then(|file| file.take(LARGEST_FILE).read_to_end(&mut xml))
            .map_err(|error| {
                Error::settings(format!("cannot read object model {name}: {error}"))
            })?;
        Ok(Self::xml(name, xml))
    }

    /// Adds an object class, with each attribute's name and data type. `A.B` inherits from `A`.
    pub fn object_class<'a>(
        mut self,
        name: &str,
        attributes: impl IntoIterator<Item = (&'a str, &'a str)>,
    ) -> Self {
        self.model.object_classes.push(class(name, attributes));
        self
    }

    /// Adds an interaction class, with each parameter's name and data type.
    pub fn interaction_class<'a>(
        mut self,
        name: &str,
        parameters: impl IntoIterator<Item = (&'a str, &'a str)>,
    ) -> Self {
        self.model.interaction_classes.push(class(name, parameters));
        self
    }

    /// Adds a dimension for regions, with no bounds.
    pub fn dimension(mut self, name: &str) -> Self {
        self.model.dimensions.push(v1::Dimension { name: name.into(), ..Default::default() });
        self
    }

    /// Adds a data type that is an `HLAfloat64BE` with a unit.
    pub fn quantity(self, name: &str, units: &str) -> Self {
        let simple = v1::SimpleType { representation: "HLAfloat64BE".into(), units: units.into() };
        self.data_type(name, v1::data_type::Kind::Simple(simple))
    }

    /// Adds a fixed record, with each member's name and data type.
    pub fn record<'a>(
        self,
        name: &str,
        members: impl IntoIterator<Item = (&'a str, &'a str)>,
    ) -> Self {
        let member = |(name, data_type): (&str, &str)| v1::fixed_record_type::Member {
            name: name.into(),
            data_type: data_type.into(),
        };
        let members = members.into_iter().map(member).collect();
        let record = v1::FixedRecordType { encoding: "HLAfixedRecord".into(), members };
        self.data_type(name, v1::data_type::Kind::FixedRecord(record))
    }

    /// Adds a data type of any kind.
    pub fn data_type(mut self, name: &str, kind: v1::data_type::Kind) -> Self {
        let data_type = v1::DataType { name: name.into(), kind: Some(kind), ..Default::default() };
        self.model.data_types.push(data_type);
        self
    }

    /// The module as the contract carries it: its XML, and what code added.
    pub fn into_parts(self) -> impl Iterator<Item = v1::ObjectModelModule> {
        let Self { name, xml, model } = self;
        let code = (model != v1::ObjectModel::default()).then_some(Content::Model(model));
        let contents = xml.map(|xml| Content::Xml(xml.into())).into_iter().chain(code);
        contents.map(move |it| v1::ObjectModelModule { name: name.clone(), content: Some(it) })
    }
}

fn class<'a>(name: &str, fields: impl IntoIterator<Item = (&'a str, &'a str)>) -> v1::Class {
    let field = |(name, data_type): (&str, &str)| v1::Field {
        name: name.into(),
        data_type: data_type.into(),
        ..Default::default()
    };
    v1::Class {
        name: name.into(),
        fields: fields.into_iter().map(field).collect(),
        ..Default::default()
    }
}
