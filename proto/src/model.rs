//! Look-ups in a merged object model.

use crate::support::suggestion;
use crate::v1::{Class, DataType, Field, ObjectModel};
use crate::{DELETE_PRIVILEGE, DELETE_PRIVILEGE_NAME};
use std::collections::{BTreeMap, HashMap};
use std::{fmt, iter};

/// Whether a class describes objects or interactions. There will be no third kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ClassKind {
    /// Things that last, with attributes.
    Object,
    /// Things that happen, with parameters.
    Interaction,
}

impl fmt::Display for ClassKind {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Object => "object class",
            Self::Interaction => "interaction class",
        })
    }
}

/// A name that the object model does not have, or has twice. The text offers a cure.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct NameError(pub(crate) String);

/// A merged object model, indexed by handle and by name.
#[derive(Clone, Debug, Default)]
pub struct Model {
    source: ObjectModel,
    classes: BTreeMap<u32, (ClassKind, usize)>,
    /// The declaring class, and the position in it.
    fields: BTreeMap<u32, (u32, usize)>,
    data_types: HashMap<String, usize>,
}

impl Model {
    /// Indexes a model whose handles have been assigned.
    #[doc(hidden)]
    pub fn new(source: ObjectModel) -> Self {
        let mut model = Self::default();
        for (kind, classes) in [
            (ClassKind::Object, &source.object_classes),
            (ClassKind::Interaction, &source.interaction_classes),
        ] {
            for (position, class) in classes.iter().enumerate() {
                model.classes.insert(class.handle, (kind, position));
                let fields = class.fields.iter().enumerate();
                model.fields.extend(fields.map(|(at, field)| (field.handle, (class.handle, at))));
            }
        }
        let names = source.data_types.iter().map(|data_type| data_type.name.clone());
        model.data_types = names.zip(0..).collect();
        model.source = source;
        model
    }

    /// The model as the contract carries it.
    pub fn source(&self) -> &ObjectModel {
        &self.source
    }

    /// All classes of one kind, each after its parent.
    pub fn classes(&self, kind: ClassKind) -> &[Class] {
        match kind {
            ClassKind::Object => &self.source.object_classes,
            ClassKind::Interaction => &self.source.interaction_classes,
        }
    }

    /// The class with this handle.
    pub fn class(&self, handle: u32) -> Option<&Class> {
        let &(kind, position) = self.classes.get(&handle)?;
        self.classes(kind).get(position)
    }

    /// The kind of the class with this handle.
    pub fn kind(&self, class: u32) -> Option<ClassKind> {
        self.classes.get(&class).map(|&(kind, _)| kind)
    }

    /// The attribute or parameter with this handle.
    pub fn field(&self, handle: u32) -> Option<&Field> {
        let &(class, position) = self.fields.get(&handle)?;
        self.class(class)?.fields.get(position)
    }

    /// The data type with this name.
    pub fn data_type(&self, name: &str) -> Option<&DataType> {
        self.source.data_types.get(*self.data_types.get(name)?)
    }

    /// A class, then its parent, and so on up to the root.
    pub fn ancestry(&self, class: u32) -> impl Iterator<Item = &Class> {
        // The cap ends the walk if a peer sent a model with a cycle.
        iter::successors(self.class(class), |class| self.class(class.parent))
            .take(self.classes.len())
    }

    /// Whether `class` is `ancestor` or inherits from it.
    pub fn is_a(&self, class: u32, ancestor: u32) -> bool {
        class == ancestor || self.ancestry(class).any(|class| class.handle == ancestor)
    }

    /// Whether a class declares or inherits a field.
    #[doc(hidden)]
    pub fn has_field(&self, class: u32, field: u32) -> bool {
        self.fields.get(&field).is_some_and(|&(declarer, _)| self.is_a(class, declarer))
    }

    /// All the fields of a class, inherited ones first.
    pub fn fields(&self, class: u32) -> Vec<&Field> {
        let ancestry: Vec<_> = self.ancestry(class).collect();
        ancestry.into_iter().rev().flat_map(|class| &class.fields).collect()
    }

    /// Finds a class by its full name, its name without the root, or an unambiguous ending such as
    /// its leaf. With no `kind`, both kinds are searched.
    pub fn find_class(&self, kind: Option<ClassKind>, name: &str) -> Result<&Class, NameError> {
        let classes = || {
            [ClassKind::Object, ClassKind::Interaction]
                .into_iter()
                .filter(move |&each| kind.is_none_or(|kind| kind == each))
                .flat_map(|kind| self.classes(kind))
        };
        let mut found: Vec<_> =
            classes().filter(|class| class.name == name || class.short_name() == name).collect();
        if found.is_empty() {
            let ending = format!(".{name}");
            found.extend(classes().filter(|class| class.name.ends_with(&ending)));
        }
        let what = kind.map_or("class".to_owned(), |kind| kind.to_string());
        match found[..] {
            [class] => Ok(class),
            [] => {
                let known = classes().filter(|class| class.parent != 0).map(Class::leaf_name);
                let cure = suggestion(name.rsplit('.').next().unwrap_or(name), known);
                Err(NameError(format!("the object model has no {what} `{name}`; {cure}")))
            }
            _ => {
                let names: Vec<_> = found.iter().map(|class| format!("`{}`", class.name)).collect();
                let names = names.join(" or ");
                Err(NameError(format!("`{name}` names more than one {what}; write {names}")))
            }
        }
    }

    /// Finds a field of a class, declared or inherited, by its name.
    pub fn find_field(&self, class: u32, name: &str) -> Result<&Field, NameError> {
        let fields = self.fields(class);
        fields.iter().copied().find(|field| field.name == name).ok_or_else(|| {
            let what = match self.kind(class) {
                Some(ClassKind::Interaction) => "parameter",
                _ => "attribute",
            };
            let cure = suggestion(name, fields.iter().map(|field| field.name.as_str()));
            NameError(format!("{} has no {what} `{name}`; {cure}", self.class_name(class)))
        })
    }

    /// What a sentence calls a class.
    pub fn class_name(&self, class: u32) -> &str {
        self.class(class).map_or("an unknown class", Class::short_name)
    }

    /// What a sentence calls an attribute or parameter.
    pub fn field_name(&self, field: u32) -> &str {
        match self.field(field) {
            Some(field) => &field.name,
            None if field == DELETE_PRIVILEGE => DELETE_PRIVILEGE_NAME,
            None => "an unknown field",
        }
    }
}

impl Class {
    /// The dotted name without the root.
    pub fn short_name(&self) -> &str {
        self.name.split_once('.').map_or(&self.name, |(_, rest)| rest)
    }

    /// The last part of the dotted name.
    #[doc(hidden)]
    pub fn leaf_name(&self) -> &str {
        self.name.rsplit_once('.').map_or(&self.name, |(_, leaf)| leaf)
    }
}
