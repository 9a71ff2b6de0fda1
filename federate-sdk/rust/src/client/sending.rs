//! Sending interactions; registering, updating and deleting objects.

use super::objects::Owned;
use super::{Client, Question};
use crate::envelope::When;
use crate::error::refuse;
use crate::{ClassKind, Envelope, MessageId, Object, Region, Result};
use tidelock_proto::DELETE_PRIVILEGE;
use tidelock_proto::v1::request_attribute_value_update::Target;
use tidelock_proto::v1::{self, FieldValue, call::Service};

/// Sends an interaction. Errors call its class `name`.
pub fn send(
    client: &mut Client,
    (class, name): (u32, &str),
    values: Vec<FieldValue>,
    regions: &[Region],
    envelope: Envelope<'_>,
) -> Result<MessageId> {
    let member = &mut client.member;
    let regions = client.regions.numbers(member, regions)?;
    if client.declarations.published(class).is_none() {
        let who = &member.name;
        refuse!(InteractionClassNotPublished, "{who} cannot send {name}: publish it first");
    }
    let call = v1::SendInteraction {
        interaction_class: class,
        time: member.stamp(envelope.when, name)?,
        values,
        user_tag: envelope.user_tag,
        order: envelope.order.into(),
        retractable: envelope.retractable,
        regions,
    };
    member.queue(Service::SendInteraction(call)).map(MessageId)
}

pub fn retract(client: &mut Client, message: MessageId) -> Result<()> {
    let call = Service::Retract(v1::Retract { message_id: message.0 });
    client.ask(call, Question::Retraction(message))
}

/// Asks whether a name is free. The object is this federate's once the RTI has said so.
pub fn register(
    client: &mut Client,
    class: &str,
    name: &str,
    regions: Option<&[Region]>,
) -> Result<Object> {
    let (call, owned) = registration(client, class, name, regions)?;
    let object = owned.object().clone();
    client.ask(call, Question::Registration(owned))?;
    Ok(object)
}

pub fn register_unnamed(
    client: &mut Client,
    class: &str,
    regions: Option<&[Region]>,
) -> Result<Object> {
    let (call, owned) = registration(client, class, "", regions)?;
    let object = owned.object().clone();
    client.member.queue(call)?;
    adopt(client, owned);
    Ok(object)
}

pub(super) fn adopt(client: &mut Client, owned: Owned) {
    client.duties.add(owned.object(), &client.member.clock);
    client.objects.adopt(owned);
}

pub fn update(
    client: &mut Client,
    object: &Object,
    values: Vec<FieldValue>,
    envelope: Envelope<'_>,
) -> Result<MessageId> {
    let member = &mut client.member;
    envelope.allow_only(&["user_tag", "order", "retractable"], "an update")?;
    client.objects.check_values(&member.name, object, &values)?;
    let call = v1::UpdateAttributeValues {
        object: object.handle(),
        values,
        time: member.stamp(envelope.when, object.name())?,
        user_tag: envelope.user_tag,
        order: envelope.order.into(),
        retractable: envelope.retractable,
    };
    client.duties.update(member, call)
}

pub fn delete(client: &mut Client, object: &Object, envelope: Envelope<'_>) -> Result<()> {
    let (member, handle) = (&mut client.member, object.handle());
    if !client.objects.owned(handle).is_some_and(|owned| owned.has(DELETE_PRIVILEGE)) {
        let (who, name) = (&member.name, object.name());
        refuse!(
            DeletePrivilegeNotHeld,
            "{who} cannot delete {name}: it has no such object, or not the privilege"
        );
    }
    envelope.allow_only(&["user_tag"], "a deletion")?;
    let time = member.stamp(envelope.when, "a deletion")?;
    let call = v1::DeleteObjectInstance { object: handle, time, user_tag: envelope.user_tag };
    client.duties.delete(member, call)?;
    client.objects.remove(handle);
    Ok(())
}

pub fn request_update(client: &mut Client, object: &Object, attributes: &[&str]) -> Result<()> {
    let attributes = object.class().resolve_all(attributes)?;
    request(client, Target::Object(object.handle()), attributes)
}

pub fn request_class_update(client: &mut Client, class: &str, attributes: &[&str]) -> Result<()> {
    let class = client.member.classes.find(Some(ClassKind::Object), class)?;
    request(client, Target::ObjectClass(class.handle), class.resolve_all(attributes)?)
}

fn request(client: &mut Client, target: Target, attributes: Vec<u32>) -> Result<()> {
    let time = client.member.stamp(When::Earliest, "a request for an update")?;
    let target = Some(target);
    let call = v1::RequestAttributeValueUpdate { target, attributes, time, ..Default::default() };
    client.member.queue(Service::RequestAttributeValueUpdate(call)).map(drop)
}

fn registration(
    client: &mut Client,
    class: &str,
    name: &str,
    regions: Option<&[Region]>,
) -> Result<(Service, Owned)> {
    let member = &mut client.member;
    let regions = match regions {
        Some(regions) => client.regions.place(member, Vec::new(), regions)?,
        None => Vec::new(),
    };
    let class = member.classes.find(Some(ClassKind::Object), class)?;
    let Some(attributes) = client.declarations.published(class.handle).cloned() else {
        let (who, class) = (&member.name, class.name());
        refuse!(ObjectClassNotPublished, "{who} cannot register a {class}: publish it first");
    };
    // The start barrier already puts earlier discoveries in a fixed order.
    let when = if member.clock.has_started() { When::Earliest } else { When::Untimed };
    let time = member.stamp(when, "a registration")?;
    let owned = client.objects.create(&member.name, name, class, attributes);
    let call = v1::RegisterObjectInstance {
        object: owned.object().handle(),
        object_class: owned.class().handle,
        name: name.to_owned(),
        time,
        regions,
    };
    Ok((Service::RegisterObjectInstance(call), owned))
}
