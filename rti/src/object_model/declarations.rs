//! What the modules say, in one form for XML and protobuf, before anything is merged.

use super::{Fault, MOST_LEVELS, Place, data_types};
use tidelock_proto::ClassKind;
use tidelock_proto::v1::{DataType, Dimension, Field, ObjectModel, Order};

pub(super) const MOST_CLASSES: usize = 100_000;
const LONGEST_NAME: usize = 256;
const LONGEST_CLASS_NAME: usize = 1024;

#[derive(Default)]
pub(super) struct Declarations {
    pub classes: Vec<DeclaredClass>,
    pub data_types: Vec<(DataType, Place)>,
    pub dimensions: Vec<(Dimension, Place)>,
    pub references: Vec<Reference>,
}

pub(super) struct DeclaredClass {
    pub kind: ClassKind,
    /// Dotted, from the root.
    pub name: String,
    pub order: Order,
    pub semantics: String,
    pub fields: Vec<(Field, Place)>,
    pub dimensions: Vec<String>,
    pub place: Place,
}

/// A use of a data type, which some module must define.
pub(super) struct Reference {
    pub user: String,
    pub data_type: String,
    pub place: Place,
}

impl Declarations {
    /// Adds a module in protobuf form.
    pub fn add_model(&mut self, model: &ObjectModel, place: Place) -> Result<(), Fault> {
        for (kind, classes) in [
            (ClassKind::Object, &model.object_classes),
            (ClassKind::Interaction, &model.interaction_classes),
        ] {
            for class in classes {
                let mut orders = class.fields.iter().map(|it| it.order).chain([class.order]);
                if let Some(order) = orders.find(|&it| Order::try_from(it).is_err()) {
                    let cause =
                        format!("there is no order {order}; use one from this RTI's contract");
                    return Err(Fault::unreadable(cause).at(place));
                }
                for field in &class.fields {
                    self.refer(&field.name, &field.data_type, place)?;
                }
                self.add_class(DeclaredClass {
                    kind,
                    name: full_name(kind, &class.name).map_err(|fault| fault.at(place))?,
                    order: class.order(),
                    semantics: class.semantics.clone(),
                    fields: class.fields.iter().map(|field| (field.clone(), place)).collect(),
                    dimensions: class.dimensions.clone(),
                    place,
                })?;
            }
        }
        self.dimensions.extend(model.dimensions.iter().map(|it| (it.clone(), place)));
        for data_type in &model.data_types {
            for part in data_types::parts(data_type) {
                self.refer(&data_type.name, part, place)?;
            }
            self.add_data_type(data_type.clone(), place)?;
        }
        Ok(())
    }

    pub fn add_class(&mut self, class: DeclaredClass) -> Result<(), Fault> {
        if self.classes.len() >= MOST_CLASSES {
            return Err(too_many_classes().at(class.place));
        }
        for (field, place) in &class.fields {
            check_name(field_word(class.kind), &field.name).map_err(|fault| fault.at(*place))?;
        }
        self.classes.push(class);
        Ok(())
    }

    pub fn add_data_type(&mut self, data_type: DataType, place: Place) -> Result<(), Fault> {
        check_name("data type", &data_type.name)
            .and_then(|()| data_types::check_part_names(&data_type))
            .map_err(|fault| fault.at(place))?;
        self.data_types.push((data_type, place));
        Ok(())
    }

    /// Notes that `user` is of `data_type`, unless that is empty.
    pub fn refer(&mut self, user: &str, data_type: &str, place: Place) -> Result<(), Fault> {
        if !data_type.is_empty() {
            check_name("data type", data_type).map_err(|fault| fault.at(place))?;
            let (user, data_type) = (shorten(user), data_type.to_owned());
            self.references.push(Reference { user, data_type, place });
        }
        Ok(())
    }
}

pub(super) fn root_name(kind: ClassKind) -> &'static str {
    match kind {
        ClassKind::Object => "HLAobjectRoot",
        ClassKind::Interaction => "HLAinteractionRoot",
    }
}

pub(super) fn field_word(kind: ClassKind) -> &'static str {
    match kind {
        ClassKind::Object => "attribute",
        ClassKind::Interaction => "parameter",
    }
}

/// Checks a dotted class name, and puts the root before it if that is left out.
pub(super) fn full_name(kind: ClassKind, name: &str) -> Result<String, Fault> {
    let root = root_name(kind);
    let has_root = name.split('.').next() == Some(root);
    let full = if has_root { name.to_owned() } else { format!("{root}.{name}") };
    if full.len() > LONGEST_CLASS_NAME || full.split('.').count() > MOST_LEVELS {
        return Err(Fault::too_large(format!(
            "the full name of the {kind} `{}` has more than {MOST_LEVELS} levels or \
             {LONGEST_CLASS_NAME} bytes; flatten the hierarchy",
            shorten(name)
        )));
    }
    for part in full.split('.').skip(1) {
        check_name("class", part)?;
        if part != root && part.eq_ignore_ascii_case(root) {
            return Err(Fault::unreadable(format!(
                "`{part}` is in the wrong case; write `{root}`"
            )));
        }
        if [ClassKind::Object, ClassKind::Interaction].map(root_name).contains(&part) {
            return Err(Fault::unreadable(format!(
                "the {kind} `{name}` puts `{part}` below `{root}`; a root has no parent"
            )));
        }
    }
    Ok(full)
}

pub(super) fn check_name(what: &str, name: &str) -> Result<(), Fault> {
    if name.is_empty() {
        return Err(Fault::unreadable(format!("every {what} needs a name, and one has none")));
    }
    if name.len() > LONGEST_NAME || name.contains(char::is_control) || name.trim() != name {
        return Err(Fault::unreadable(format!(
            "the {what} name {:?} is not allowed; use at most {LONGEST_NAME} bytes, with no \
             control characters and no space at either end",
            shorten(name)
        )));
    }
    Ok(())
}

pub(super) fn too_many_classes() -> Fault {
    Fault::too_large(format!("there are more than {MOST_CLASSES} classes; remove the unused ones"))
}

/// As much of a user's text as an error should repeat.
pub(super) fn shorten(text: &str) -> String {
    match text.char_indices().nth(80) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.to_owned(),
    }
}
