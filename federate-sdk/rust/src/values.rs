//! Objects, and the values that arrive in messages.

use crate::Result;
use crate::classes::Class;
use crate::encoding::{self, Codec};
use serde::de::DeserializeOwned;
use std::sync::Arc;
use tidelock_proto::v1::FieldValue;

/// An object that this federate registered or heard of. Cheap to clone.
#[derive(Clone, Debug)]
pub struct Object(Arc<Identity>);

#[derive(Debug)]
struct Identity {
    handle: u64,
    name: String,
    class: Arc<Class>,
}

impl Object {
    pub(crate) fn new(handle: u64, name: String, class: Arc<Class>) -> Self {
        Self(Arc::new(Identity { handle, name, class }))
    }

    /// Its name, which is unique in the federation.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The dotted name, without the root, of the class that this federate knows it as.
    pub fn class_name(&self) -> &str {
        self.0.class.name()
    }

    /// Its number in the contract. This can differ between runs; the name cannot.
    pub fn handle(&self) -> u64 {
        self.0.handle
    }

    /// Its class's number in the [`Model`](crate::Model).
    pub fn class_handle(&self) -> u32 {
        self.0.class.handle
    }

    /// Encodes values of its attributes, for [`Path::values`](crate::owner::Path::values).
    pub fn encode<T: serde::Serialize + ?Sized>(&self, values: &T) -> Result<Vec<FieldValue>> {
        Ok(self.0.class.codec.encode(values)?)
    }

    /// The same object, as its owner may know it: of a subclass.
    pub(crate) fn with_class(&self, class: &Arc<Class>) -> Self {
        Self::new(self.handle(), self.name().to_owned(), class.clone())
    }

    pub(crate) fn class(&self) -> &Arc<Class> {
        &self.0.class
    }
}

impl PartialEq for Object {
    fn eq(&self, other: &Self) -> bool {
        self.handle() == other.handle()
    }
}

impl Eq for Object {}

impl std::hash::Hash for Object {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.handle().hash(state);
    }
}

/// An interaction's parameters or some of an object's attributes, decoded on demand.
#[derive(Clone, Debug)]
pub struct Values {
    pub(crate) class: Arc<Class>,
    pub(crate) fields: Vec<FieldValue>,
}

impl Values {
    /// The class's dotted name, without the root.
    pub fn class_name(&self) -> &str {
        self.class.name()
    }

    /// The class's number in the [`Model`](crate::Model).
    pub fn class_handle(&self) -> u32 {
        self.class.handle
    }

    /// Whether the class is the one that `T` is named after, or a subclass of it.
    pub fn is<T: DeserializeOwned>(&self) -> bool {
        encoding::shape::<T>().is_some_and(|(name, _)| self.class.is(name))
    }

    /// Decodes into a struct or a map. A field that may be absent should be an `Option`.
    pub fn decode<T: DeserializeOwned>(&self) -> Result<T> {
        Ok(self.class.codec.decode(&self.fields)?)
    }

    /// Decodes one attribute or parameter, if the message has it.
    pub fn get<T: DeserializeOwned>(&self, name: &str) -> Result<Option<T>> {
        let handle = self.class.codec.resolve(name)?;
        let field = self.fields.iter().find(|it| it.field == handle);
        let value = field.zip(self.class.codec.field(handle));
        Ok(value.map(|(field, codec)| codec.decode(&field.value)).transpose()?)
    }

    /// The values as the contract carries them.
    #[doc(hidden)]
    pub fn fields(&self) -> &[FieldValue] {
        &self.fields
    }

    /// Each value's name, codec and bytes.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &Codec, &[u8])> {
        self.fields.iter().filter_map(|it| {
            let codec = self.class.codec.field(it.field)?;
            Some((self.class.model.field_name(it.field), codec, &*it.value))
        })
    }
}
