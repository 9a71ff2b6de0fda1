//! The federation's object model, by the core's handles.

use super::{
    Caller, ClassHandle, DimensionHandle, FieldHandle, Order, Outcome, Refusal, Selection, refuse,
};
use crate::Limits;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use tidelock_proto::v1::{self, ObjectModelModule, predicate::Input};
use tidelock_proto::{ClassKind, DELETE_PRIVILEGE_NAME, Model};

#[derive(Debug, Default)]
pub(super) struct ObjectModel {
    model: Arc<Model>,
    subclasses: BTreeMap<ClassHandle, Vec<ClassHandle>>,
    /// The attributes by which the model itself declares the privilege to delete.
    privileges: BTreeSet<FieldHandle>,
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
        let mut subclasses = BTreeMap::<_, Vec<_>>::new();
        let mut privileges = BTreeSet::new();
        let source = model.source();
        for class in source.object_classes.iter().chain(&source.interaction_classes) {
            subclasses
                .entry(ClassHandle(class.parent))
                .or_default()
                .push(ClassHandle(class.handle));
            let named = class.fields.iter().filter(|field| field.name == DELETE_PRIVILEGE_NAME);
            privileges.extend(named.map(|field| FieldHandle(field.handle)));
        }
        Self { model, subclasses, privileges }
    }

    pub fn apply(&mut self, Change(model): Change) {
        *self = model;
    }

    /// As federates and the predicate language have it.
    pub fn shared(&self) -> &Arc<Model> {
        &self.model
    }

    pub fn kind(&self, class: ClassHandle) -> Option<ClassKind> {
        self.model.kind(class.0)
    }

    /// A class, then its parent, and so on up to the root.
    pub fn ancestry(&self, class: ClassHandle) -> impl Iterator<Item = ClassHandle> {
        self.model.ancestry(class.0).map(|class| ClassHandle(class.handle))
    }

    /// A class and all that inherit from it.
    pub fn family(&self, class: ClassHandle) -> Vec<ClassHandle> {
        let mut family = vec![class];
        let mut next = 0;
        while let Some(parent) = family.get(next) {
            family.extend(self.subclasses.get(parent).into_iter().flatten());
            next += 1;
        }
        family
    }

    pub fn is_a(&self, class: ClassHandle, ancestor: ClassHandle) -> bool {
        self.model.is_a(class.0, ancestor.0)
    }

    pub fn has_field(&self, class: ClassHandle, field: FieldHandle) -> bool {
        self.model.has_field(class.0, field.0)
    }

    /// All the fields of a class, inherited ones first.
    pub fn fields(&self, class: ClassHandle) -> impl Iterator<Item = FieldHandle> {
        self.model.fields(class.0).into_iter().map(|field| FieldHandle(field.handle))
    }

    /// An attribute's handle for ownership, where the privilege has one whatever the model says.
    pub fn ownable(&self, attribute: FieldHandle) -> FieldHandle {
        if self.privileges.contains(&attribute) { FieldHandle::DELETE_PRIVILEGE } else { attribute }
    }

    pub fn class_order(&self, class: ClassHandle) -> Order {
        order(self.model.class(class.0).map(v1::Class::order))
    }

    pub fn field_order(&self, field: FieldHandle) -> Order {
        order(self.model.field(field.0).map(v1::Field::order))
    }

    pub fn dimension(&self, dimension: DimensionHandle) -> Option<&v1::Dimension> {
        self.model.dimension(dimension.0)
    }

    /// The names of the dimensions that a class lists or inherits.
    pub fn dimensions_of(&self, class: ClassHandle) -> impl Iterator<Item = &String> {
        self.model.ancestry(class.0).flat_map(|class| &class.dimensions)
    }

    pub fn class_name(&self, class: ClassHandle) -> &str {
        self.model.class_name(class.0)
    }

    pub fn field_name(&self, field: FieldHandle) -> &str {
        self.model.field_name(field.0)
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

fn order(declared: Option<v1::Order>) -> Order {
    if declared == Some(v1::Order::Receive) { Order::Receive } else { Order::Timestamp }
}
