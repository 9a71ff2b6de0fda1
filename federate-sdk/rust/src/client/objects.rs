//! Which objects a federate knows, and what it owns of them.

use crate::classes::Class;
use crate::error::refuse;
use crate::{Object, Result};
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::Arc;
use tidelock_proto::v1::FieldValue;
use tidelock_proto::{DELETE_PRIVILEGE, DELETE_PRIVILEGE_NAME};

/// What a federate owns of one object.
#[derive(Debug)]
pub(crate) struct Owned {
    object: Object,
    /// The class that it owns the object as, which can be below the one that it knows it as.
    class: Arc<Class>,
    attributes: Arc<BTreeSet<u32>>,
    may_delete: bool,
}

impl Owned {
    pub fn object(&self) -> &Object {
        &self.object
    }

    pub fn class(&self) -> &Arc<Class> {
        &self.class
    }

    pub fn has(&self, attribute: u32) -> bool {
        if attribute == DELETE_PRIVILEGE {
            self.may_delete
        } else {
            self.attributes.contains(&attribute)
        }
    }

    /// All that it has. The privilege stands once, though the object model may declare it too.
    fn all(&self) -> impl Iterator<Item = u32> {
        let is_plain = |&it: &u32| self.class.model.field_name(it) != DELETE_PRIVILEGE_NAME;
        let plain = self.attributes.iter().copied().filter(is_plain);
        self.may_delete.then_some(DELETE_PRIVILEGE).into_iter().chain(plain)
    }
}

#[derive(Debug)]
pub(crate) struct Objects {
    first_handle: u64,
    registered: u64,
    /// Those that it has discovered or registered.
    known: HashMap<u64, Object>,
    owned: BTreeMap<u64, Owned>,
}

impl Objects {
    pub fn new(first_handle: u64) -> Self {
        Self { first_handle, registered: 0, known: HashMap::new(), owned: BTreeMap::new() }
    }

    pub fn known(&self, handle: u64) -> Option<&Object> {
        self.known.get(&handle)
    }

    pub fn owned(&self, handle: u64) -> Option<&Owned> {
        self.owned.get(&handle)
    }

    pub fn all_owned(&self) -> impl Iterator<Item = &Owned> {
        self.owned.values()
    }

    pub fn owns(&self, object: &Object, attribute: &str) -> bool {
        let handle = self.attribute_handle(object, attribute).ok();
        self.owned(object.handle()).zip(handle).is_some_and(|(owned, handle)| owned.has(handle))
    }

    /// Whether it owns nothing of an object but these.
    pub fn is_all_of(&self, object: u64, attributes: &[u32]) -> bool {
        self.owned(object).is_none_or(|owned| owned.all().all(|it| attributes.contains(&it)))
    }

    /// The class in which it sends an object's values.
    pub fn sending_class(&self, who: &str, object: &Object) -> Result<&Class> {
        Ok(&self.sender(who, object)?.class)
    }

    /// Refuses values that are not this federate's to send.
    pub fn check_values(&self, who: &str, object: &Object, values: &[FieldValue]) -> Result<()> {
        let owned = self.sender(who, object)?;
        if let Some(value) = values.iter().find(|it| !owned.attributes.contains(&it.field)) {
            let (attribute, name) = (owned.class.model.field_name(value.field), object.name());
            refuse!(
                AttributeNotOwned,
                "{who} does not own {attribute} of {name}: publish an attribute before \
                 registering, or acquire it",
            );
        }
        Ok(())
    }

    /// The handles of attributes, among which the privilege to delete counts.
    pub fn attribute_handles(&self, object: &Object, attributes: &[&str]) -> Result<Vec<u32>> {
        attributes.iter().map(|name| self.attribute_handle(object, name)).collect()
    }

    /// The handles of attributes that it must own. None stands for all that it does.
    pub fn owned_or_all(
        &self,
        who: &str,
        object: &Object,
        attributes: &[&str],
    ) -> Result<Vec<u32>> {
        let name = object.name();
        let Some(owned) = self.owned(object.handle()) else {
            refuse!(AttributeNotOwned, "{who} owns no attribute of {name}; acquire one first");
        };
        let handles = self.attribute_handles(object, attributes)?;
        if let Some(&attribute) = handles.iter().find(|&&it| !owned.has(it)) {
            let attribute = owned.class.model.field_name(attribute);
            refuse!(
                AttributeNotOwned,
                "{who} does not own {attribute} of {name}; acquire it first"
            );
        }
        Ok(if handles.is_empty() { owned.all().collect() } else { handles })
    }

    /// Numbers a new object, to be adopted once it is registered. An empty name gets one.
    pub fn create(
        &mut self,
        who: &str,
        name: &str,
        class: Arc<Class>,
        attributes: Arc<BTreeSet<u32>>,
    ) -> Owned {
        let number = self.registered;
        self.registered += 1;
        let name = if name.is_empty() { format!("{who}.{number}") } else { name.to_owned() };
        let object = Object::new(self.first_handle.wrapping_add(number), name, class.clone());
        Owned { object, class, attributes, may_delete: true }
    }

    pub fn adopt(&mut self, owned: Owned) {
        // Others can acquire the attributes that it does not own, and update them.
        self.discover(owned.object.clone());
        self.owned.insert(owned.object.handle(), owned);
    }

    pub fn discover(&mut self, object: Object) {
        self.known.insert(object.handle(), object);
    }

    /// Forgets an object. Returns what it owned of it.
    pub fn remove(&mut self, handle: u64) -> Option<Owned> {
        self.known.remove(&handle);
        self.owned.remove(&handle)
    }

    pub fn acquire(&mut self, object: &Object, class: &Arc<Class>, attributes: &[u32]) {
        let owned = self.owned.entry(object.handle()).or_insert_with(|| Owned {
            object: object.clone(),
            class: class.clone(),
            attributes: Arc::default(),
            may_delete: false,
        });
        owned.may_delete |= attributes.contains(&DELETE_PRIVILEGE);
        let plain = attributes.iter().filter(|&&it| it != DELETE_PRIVILEGE);
        Arc::make_mut(&mut owned.attributes).extend(plain);
    }

    pub fn divest(&mut self, object: u64, attributes: &[u32]) {
        if self.is_all_of(object, attributes) {
            self.owned.remove(&object);
        } else if let Some(owned) = self.owned.get_mut(&object) {
            owned.may_delete &= !attributes.contains(&DELETE_PRIVILEGE);
            Arc::make_mut(&mut owned.attributes).retain(|it| !attributes.contains(it));
        }
    }

    /// Keeps only some attributes of the objects of some classes. Returns those left with none.
    pub fn retain_attributes(
        &mut self,
        is_concerned: impl Fn(u32) -> bool,
        is_kept: impl Fn(u32, u32) -> bool,
    ) -> Vec<u64> {
        let mut emptied = Vec::new();
        for owned in self.owned.values_mut().filter(|it| is_concerned(it.class.handle)) {
            Arc::make_mut(&mut owned.attributes).retain(|&it| is_kept(owned.class.handle, it));
            if owned.attributes.is_empty() {
                emptied.push(owned.object.handle());
            }
        }
        self.owned.retain(|_, owned| owned.may_delete || !owned.attributes.is_empty());
        emptied
    }

    fn sender(&self, who: &str, object: &Object) -> Result<&Owned> {
        let Some(owned) = self.owned(object.handle()) else {
            let name = object.name();
            refuse!(AttributeNotOwned, "{who} cannot send values of {name}: it has no such object");
        };
        Ok(owned)
    }

    fn attribute_handle(&self, object: &Object, attribute: &str) -> Result<u32> {
        if attribute == DELETE_PRIVILEGE_NAME {
            return Ok(DELETE_PRIVILEGE);
        }
        let class = self.owned(object.handle()).map_or(object.class(), Owned::class);
        Ok(class.codec.resolve(attribute)?)
    }
}
