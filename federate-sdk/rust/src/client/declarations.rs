//! Publishing and subscribing.

use super::Client;
use super::member::Member;
use crate::error::refuse;
use crate::{ClassKind, Model, Region, Result};
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use tidelock_proto::v1::{Declaration, RegionalDeclaration, call::Service};

/// The published classes, with their attributes.
#[derive(Debug, Default)]
pub(super) struct Declarations(BTreeMap<u32, Arc<BTreeSet<u32>>>);

impl Declarations {
    /// The attributes that are published for just this class, if it is published.
    pub fn published(&self, class: u32) -> Option<&Arc<BTreeSet<u32>>> {
        self.0.get(&class)
    }

    /// Whether an attribute is published for this class or one that it inherits from.
    fn covers(&self, model: &Model, class: u32, attribute: u32) -> bool {
        let mut levels = model.ancestry(class).filter_map(|level| self.published(level.handle));
        levels.any(|attributes| attributes.contains(&attribute))
    }
}

pub fn publish(client: &mut Client, class: &str, attributes: &[&str]) -> Result<()> {
    let declaration = declaration(&mut client.member, class, attributes)?;
    client.member.queue(Service::Publish(declaration.clone()))?;
    let published = client.declarations.0.entry(declaration.class).or_default();
    Arc::make_mut(published).extend(declaration.attributes);
    Ok(())
}

/// Also gives up the attributes of its objects that are then published no more.
pub fn unpublish(client: &mut Client, class: &str) -> Result<()> {
    let Client { member, declarations, objects, duties, .. } = client;
    let declaration = declaration(member, class, &[])?;
    declarations.0.remove(&declaration.class);
    let model = member.model();
    let emptied = objects.retain_attributes(
        |class| model.is_a(class, declaration.class),
        |class, attribute| declarations.covers(model, class, attribute),
    );
    duties.evaluate_ahead(member, emptied.clone())?;
    emptied.into_iter().for_each(|object| duties.lose(object));
    member.queue(Service::Unpublish(declaration)).map(drop)
}

pub fn subscribe(client: &mut Client, class: &str, attributes: &[&str]) -> Result<()> {
    let declaration = declaration(&mut client.member, class, attributes)?;
    client.member.queue(Service::Subscribe(declaration)).map(drop)
}

pub fn unsubscribe(client: &mut Client, class: &str) -> Result<()> {
    let declaration = declaration(&mut client.member, class, &[])?;
    client.member.queue(Service::Unsubscribe(declaration)).map(drop)
}

pub fn subscribe_in(
    client: &mut Client,
    class: &str,
    attributes: &[&str],
    regions: &[Region],
) -> Result<()> {
    if regions.is_empty() {
        let who = &client.member.name;
        refuse!(InvalidRegion, "{who} cannot subscribe to {class} in no region; give at least one");
    }
    let call = regional_declaration(client, class, attributes, regions)?;
    client.member.queue(Service::SubscribeWithRegions(call)).map(drop)
}

pub fn unsubscribe_in(client: &mut Client, class: &str, regions: &[Region]) -> Result<()> {
    let call = regional_declaration(client, class, &[], regions)?;
    client.member.queue(Service::UnsubscribeWithRegions(call)).map(drop)
}

fn declaration(member: &mut Member, class: &str, fields: &[&str]) -> Result<Declaration> {
    let class = member.classes.find(None, class)?;
    let mut attributes = class.resolve_all(fields)?;
    if class.model.kind(class.handle) == Some(ClassKind::Interaction) {
        attributes.clear();
    } else if attributes.is_empty() {
        attributes.extend(class.model.fields(class.handle).iter().map(|field| field.handle));
    }
    Ok(Declaration { class: class.handle, attributes })
}

fn regional_declaration(
    client: &mut Client,
    class: &str,
    attributes: &[&str],
    regions: &[Region],
) -> Result<RegionalDeclaration> {
    let Declaration { class, attributes } = declaration(&mut client.member, class, attributes)?;
    let regions = client.regions.numbers(&client.member, regions)?;
    Ok(RegionalDeclaration { class, attributes, regions })
}
