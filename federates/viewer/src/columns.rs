//! Lays a class out as columns, by the object model.

use serde_json::Value;
use tidelock_federate::encoding::Codec;
use tidelock_federate::raw::v1::data_type::Kind;
use tidelock_federate::{Model, Values};

/// Past these, a record stays whole in one cell.
const DEEPEST: usize = 8;
const MOST_COLUMNS: usize = 1024;

/// An attribute or a parameter, or one member of one that is a record.
#[derive(Debug)]
pub(super) struct Column {
    pub field: String,
    pub members: Vec<String>,
    pub data_type: String,
    /// Empty when there is none.
    pub unit: String,
}

impl Column {
    pub fn name(&self) -> String {
        self.members.iter().fold(self.field.clone(), |name, member| format!("{name}.{member}"))
    }

    pub fn heading(&self) -> String {
        if self.unit.is_empty() { self.name() } else { format!("{} ({})", self.name(), self.unit) }
    }
}

pub(super) fn columns(model: &Model, class: u32) -> Vec<Column> {
    let mut columns = Vec::new();
    // The root's one attribute is a privilege, which has no value.
    for field in
        model.fields(class).into_iter().filter(|it| it.name != "HLAprivilegeToDeleteObject")
    {
        add(model, &field.name, Vec::new(), &field.data_type, &mut columns);
    }
    columns
}

fn add(
    model: &Model,
    field: &str,
    members: Vec<String>,
    data_type: &str,
    columns: &mut Vec<Column>,
) {
    let has_room = members.len() < DEEPEST && columns.len() < MOST_COLUMNS;
    let unit = match model.data_type(data_type).and_then(|it| it.kind.as_ref()) {
        Some(Kind::FixedRecord(record))
            if has_room
                && !record.members.is_empty()
                && Codec::new(model, data_type).why_opaque().is_none() =>
        {
            return record.members.iter().for_each(|member| {
                let path = [&members[..], std::slice::from_ref(&member.name)].concat();
                add(model, field, path, &member.data_type, columns);
            });
        }
        Some(Kind::Simple(simple)) => simple.units.clone(),
        _ => String::new(),
    };
    columns.push(Column {
        field: field.to_owned(),
        members,
        data_type: data_type.to_owned(),
        unit,
    });
}

/// A cell for each column: null if the message lacks it, and hexadecimal if it does not decode.
pub(super) fn cells(columns: &[Column], values: &Values) -> Vec<Value> {
    let mut cells = vec![Value::Null; columns.len()];
    for (name, codec, bytes) in values.iter() {
        let value = codec.decode(bytes).unwrap_or_else(|_| {
            Value::String(
                bytes.iter().fold("0x".to_owned(), |hex, byte| hex + &format!("{byte:02x}")),
            )
        });
        for (column, cell) in columns.iter().zip(&mut cells).filter(|(it, _)| it.field == name) {
            let member = column.members.iter().try_fold(&value, |value, member| value.get(member));
            *cell = member.unwrap_or(&value).clone();
        }
    }
    cells
}
