//! What the Python package needs beyond the typed API.

use crate::{ClassKind, Federate, Model, Object, Result};
use std::sync::Arc;

#[doc(hidden)]
impl Federate {
    /// The object model, which is replaced whenever a later join extends it.
    pub fn shared_model(&self) -> &Arc<Model> {
        &self.client.member.classes.model
    }

    /// The handle of the class that a name stands for in this federate's calls.
    pub fn find_class(&mut self, kind: ClassKind, name: &str) -> Result<u32> {
        Ok(self.client.member.classes.find(Some(kind), name)?.handle)
    }

    /// Stands for an object that the federate does not know, or knows no longer.
    pub fn unknown_object(&mut self, handle: u64, name: String, class: u32) -> Object {
        Object::new(handle, name, self.client.member.classes.get(class))
    }
}
