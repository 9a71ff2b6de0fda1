//! The federation's object model, by the core's handles.

use super::{
    Caller, ClassHandle, DimensionHandle, FieldHandle, Order, Outcome, Refusal, Selection, refuse,
};
use crate::Limits;
use std::collections::BTreeSet;
use std::iter;
use std::sync::Arc;
use tidelock_proto::v1::{self, ObjectModelModule, predicate::Input};
use tidelock_proto::{ClassKind, DELETE_PRIVILEGE_NAME, Model};

/// What every message asks of the model is in tables by handle, since handles count up from 1.
#[derive(Debug, Default)]
pub(super) struct ObjectModel {
    model: Arc<Model>,
    classes: Vec<Option<Class>>,
    fields: Vec<Option<Field>>,
}

#[derive(Debug)]
struct Class {
    kind: ClassKind,
    name: Box<str>,
    order: Order,
    parent: Option<ClassHandle>,
    subclasses: Vec<ClassHandle>,
}

#[derive(Debug)]
struct Field {
    name: Box<str>,
    order: Order,
    /// The class that declares it.
    class: ClassHandle,
    /// Whether it is the model's own attribute for the privilege to delete.
    is_privilege: bool,
}

/// The model grows.
#[derive(Debug)]
pub(super) struct Change(pub ObjectModel);

impl ObjectModel {
    /// This model with more modules.
    pub fn merged(&self, modules: &[ObjectModelModule], limits: &Limits) -> Result<Self, Refusal> {
        let model = crate::object_model::merge(&self.model, modules, limits).map_err(|error| {
            Refusal { exception: error.exception(), explanation: error.to_string() }
        })?;
        Ok(Self::new(Arc::new(model)))
    }

    pub fn new(model: Arc<Model>) -> Self {
        let (mut classes, mut fields) = (Vec::<Option<Class>>::new(), Vec::new());
        for kind in [ClassKind::Object, ClassKind::Interaction] {
            for class in model.classes(kind) {
                let handle = ClassHandle(class.handle);
                // Each class comes after its parent.
                let parent = slot(&mut classes, class.parent).as_mut().map(|parent| {
                    parent.subclasses.push(handle);
                    ClassHandle(class.parent)
                });
                let (name, order) = (class.short_name().into(), order_of(class.order()));
                *slot(&mut classes, class.handle) =
                    Some(Class { kind, name, order, parent, subclasses: Vec::new() });
                for field in &class.fields {
                    *slot(&mut fields, field.handle) = Some(Field {
                        name: field.name.as_str().into(),
                        order: order_of(field.order()),
                        class: handle,
                        is_privilege: field.name == DELETE_PRIVILEGE_NAME,
                    });
                }
            }
        }
        Self { model, classes, fields }
    }

    fn class(&self, class: ClassHandle) -> Option<&Class> {
        self.classes.get(class.0 as usize)?.as_ref()
    }

    fn field(&self, field: FieldHandle) -> Option<&Field> {
        self.fields.get(field.0 as usize)?.as_ref()
    }

    pub fn apply(&mut self, Change(model): Change) {
        *self = model;
    }

    /// As federates and the predicate language have it.
    pub fn shared(&self) -> &Arc<Model> {
        &self.model
    }

    pub fn kind(&self, class: ClassHandle) -> Option<ClassKind> {
        self.class(class).map(|class| class.kind)
    }

    /// A class, then its parent, and so on up to the root.
    pub fn ancestry(&self, class: ClassHandle) -> impl Iterator<Item = ClassHandle> {
        iter::successors(self.class(class).and(Some(class)), |&class| self.class(class)?.parent)
    }

    /// A class and all that inherit from it.
    pub fn family(&self, class: ClassHandle) -> Vec<ClassHandle> {
        let mut family = vec![class];
        let mut next = 0;
        while let Some(&parent) = family.get(next) {
            family.extend(self.class(parent).into_iter().flat_map(|parent| &parent.subclasses));
            next += 1;
        }
        family
    }

    pub fn is_a(&self, class: ClassHandle, ancestor: ClassHandle) -> bool {
        self.ancestry(class).any(|level| level == ancestor)
    }

    pub fn has_field(&self, class: ClassHandle, field: FieldHandle) -> bool {
        self.field(field).is_some_and(|field| self.is_a(class, field.class))
    }

    /// All the fields of a class, inherited ones first.
    pub fn fields(&self, class: ClassHandle) -> impl Iterator<Item = FieldHandle> {
        self.model.fields(class.0).into_iter().map(|field| FieldHandle(field.handle))
    }

    /// An attribute's handle for ownership, where the privilege has one whatever the model says.
    pub fn ownable(&self, attribute: FieldHandle) -> FieldHandle {
        let is_privilege = self.field(attribute).is_some_and(|field| field.is_privilege);
        if is_privilege { FieldHandle::DELETE_PRIVILEGE } else { attribute }
    }

    pub fn class_order(&self, class: ClassHandle) -> Order {
        self.class(class).map_or(Order::Timestamp, |class| class.order)
    }

    pub fn field_order(&self, field: FieldHandle) -> Order {
        self.field(field).map_or(Order::Timestamp, |field| field.order)
    }

    pub fn dimension(&self, dimension: DimensionHandle) -> Option<&v1::Dimension> {
        self.model.dimension(dimension.0)
    }

    /// The names of the dimensions that a class lists or inherits.
    pub fn dimensions_of(&self, class: ClassHandle) -> impl Iterator<Item = &String> {
        self.model.ancestry(class.0).flat_map(|class| &class.dimensions)
    }

    pub fn class_name(&self, class: ClassHandle) -> &str {
        self.class(class).map_or_else(|| self.model.class_name(class.0), |class| &class.name)
    }

    pub fn field_name(&self, field: FieldHandle) -> &str {
        self.field(field).map_or_else(|| self.model.field_name(field.0), |field| &field.name)
    }

    pub fn dimension_name(&self, dimension: DimensionHandle) -> &str {
        self.dimension(dimension).map_or("an unknown dimension", |dimension| &dimension.name)
    }

    /// An input as a predicate writes it.
    pub fn input_name(&self, Input { attribute, path }: &Input) -> String {
        let mut name = self.model.field_name(*attribute).to_owned();
        for member in path {
            name.extend([".", member]);
        }
        name
    }

    pub fn check_class(&self, caller: Caller<'_>, kind: ClassKind, class: ClassHandle) -> Outcome {
        if self.kind(class) == Some(kind) {
            return Ok(());
        }
        let why = format!("{caller} used {class}, which is no {kind}; take handles from Joined");
        match kind {
            ClassKind::Object => refuse!(ObjectClassNotDefined, "{why}"),
            ClassKind::Interaction => refuse!(InteractionClassNotDefined, "{why}"),
        }
    }

    pub fn check_field(
        &self,
        caller: Caller<'_>,
        class: ClassHandle,
        field: FieldHandle,
    ) -> Outcome {
        if self.has_field(class, field) {
            return Ok(());
        }
        let why = format!(
            "{caller} used {field}, which is no field of {}; take handles from Joined",
            self.class_name(class)
        );
        match self.kind(class) {
            Some(ClassKind::Interaction) => refuse!(InteractionParameterNotDefined, "{why}"),
            _ => refuse!(AttributeNotDefined, "{why}"),
        }
    }

    /// Checks an object class and some of its attributes, and lists each of those once.
    pub fn attributes(
        &self,
        caller: Caller<'_>,
        class: ClassHandle,
        selection: &Selection<FieldHandle>,
    ) -> Result<Vec<FieldHandle>, Refusal> {
        self.check_class(caller, ClassKind::Object, class)?;
        let Selection::Only(named) = selection else { return Ok(self.fields(class).collect()) };
        named.iter().try_for_each(|&attribute| self.check_field(caller, class, attribute))?;
        Ok(BTreeSet::from_iter(named).into_iter().copied().collect())
    }
}

/// A table's entry for a handle.
fn slot<T>(table: &mut Vec<Option<T>>, handle: u32) -> &mut Option<T> {
    let at = handle as usize;
    table.resize_with(table.len().max(at + 1), || None);
    &mut table[at]
}

fn order_of(declared: v1::Order) -> Order {
    if declared == v1::Order::Receive { Order::Receive } else { Order::Timestamp }
}
