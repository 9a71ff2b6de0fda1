//! The federation's classes, each compiled for encoding when it is first used.

use crate::encoding::{self, ClassCodec};
use crate::{Error, Result};
use serde::de::DeserializeOwned;
use std::collections::{BTreeMap, HashMap};
use std::fmt;
use std::sync::Arc;
use tidelock_proto::{ClassKind, Model};

pub(crate) struct Class {
    pub handle: u32,
    pub model: Arc<Model>,
    pub codec: ClassCodec,
}

impl Class {
    pub fn name(&self) -> &str {
        self.model.class_name(self.handle)
    }

    /// The handles of the fields that these names stand for.
    pub fn resolve_all(&self, names: &[&str]) -> Result<Vec<u32>> {
        names.iter().map(|name| Ok(self.codec.resolve(name)?)).collect()
    }

    /// Whether this class is, or inherits from, one whose dotted name ends with `name`.
    pub fn is(&self, name: &str) -> bool {
        self.model.ancestry(self.handle).any(|class| {
            class.name.strip_suffix(name).is_some_and(|rest| rest.is_empty() || rest.ends_with('.'))
        })
    }
}

impl fmt::Debug for Class {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name())
    }
}

#[derive(Debug)]
pub(crate) struct Classes {
    pub model: Arc<Model>,
    by_handle: BTreeMap<u32, Arc<Class>>,
    /// A name keeps its first meaning, even if a later module makes it ambiguous.
    by_name: HashMap<String, Arc<Class>>,
}

impl Classes {
    pub fn new(model: Model) -> Self {
        Self { model: Arc::new(model), by_handle: BTreeMap::new(), by_name: HashMap::new() }
    }

    pub fn extend(&mut self, model: Model) {
        self.model = Arc::new(model);
        self.by_handle.clear();
        for (name, class) in std::mem::take(&mut self.by_name) {
            let class = self.get(class.handle);
            self.by_name.insert(name, class);
        }
    }

    pub fn get(&mut self, handle: u32) -> Arc<Class> {
        let compile = || {
            let codec = ClassCodec::new(&self.model, handle);
            Arc::new(Class { handle, model: self.model.clone(), codec })
        };
        self.by_handle.entry(handle).or_insert_with(compile).clone()
    }

    pub fn find(&mut self, kind: Option<ClassKind>, name: &str) -> Result<Arc<Class>> {
        let fits = |class: &&Arc<Class>| kind.is_none() || self.model.kind(class.handle) == kind;
        if let Some(class) = self.by_name.get(name).filter(fits) {
            return Ok(class.clone());
        }
        let class = self.get(self.model.find_class(kind, name)?.handle);
        self.by_name.insert(name.to_owned(), class.clone());
        Ok(class)
    }
}

/// The class that `T` is named after, and the names of its fields.
pub(crate) fn shape<T: DeserializeOwned>() -> Result<(&'static str, &'static [&'static str])> {
    encoding::shape::<T>().ok_or_else(unnamed::<T>)
}

/// The error for a Rust type whose name cannot stand for a class.
pub(crate) fn unnamed<T: ?Sized>() -> Error {
    let name = std::any::type_name::<T>();
    Error::settings(format!("{name} is not a struct with named fields; name the class yourself"))
}
