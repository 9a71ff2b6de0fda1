//! What the Python package needs beyond the typed API.

use crate::client::{sending, watches};
use crate::{ClassKind, Event, Federate, Model, Object, Region, Result, Watch, WatchId};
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

    /// Gives events back, to be taken again before any others.
    pub fn put_back(&mut self, events: Vec<Event>) {
        self.client.events.put_back(events);
    }

    /// Makes another federate's sample an [`Event::Overheard`] with no predicate.
    pub fn tell_whose_samples(&mut self) {
        self.client.watches.tell_whose_samples();
    }

    /// Waits until no call is left that the RTI has yet to answer.
    pub async fn answered(&mut self) -> Result<()> {
        self.driver().until(|client| !client.is_asking()).await
    }

    /// Begins a registration. [`answered`](Self::answered) must come before it, and ends it.
    pub fn ask_to_register(
        &mut self,
        class: &str,
        name: &str,
        regions: &[Region],
    ) -> Result<Object> {
        sending::register(&mut self.client, class, name, Some(regions).filter(|it| !it.is_empty()))
    }

    /// Begins a watch in the same way.
    pub fn ask_to_watch(&mut self, watch: Watch) -> Result<WatchId> {
        watches::start(&mut self.client, watch)
    }

    /// Whether the RTI has accepted a watch that is not cancelled.
    pub fn is_watching(&self, watch: WatchId) -> bool {
        self.client.watches.is_live(watch)
    }
}
