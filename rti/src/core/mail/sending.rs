//! The two services that carry values: interactions and attribute updates.

use super::{Body, Message};
use crate::core::time::{Stamp, Tag};
use crate::core::{
    Caller, ClassHandle, Effects, ObjectHandle, Order, Outcome, SendCall, SendTarget, Value, refuse,
};
use std::mem;
use tidelock_proto::ClassKind;

/// `number` is the call's, by which it can be retracted.
pub(in crate::core) fn check_send(
    caller: Caller<'_>,
    number: u64,
    mut call: SendCall,
    effects: &mut Effects,
) -> Outcome {
    match &mut call.target {
        SendTarget::Interaction { class, regions } => {
            let (class, regions) = (*class, mem::take(regions));
            interact(caller, number, class, &regions, call, effects)
        }
        &mut SendTarget::Object(object) => update(caller, number, object, call, effects),
    }
}

fn interact(
    caller: Caller<'_>,
    number: u64,
    class: ClassHandle,
    regions: &[u32],
    mut call: SendCall,
    effects: &mut Effects,
) -> Outcome {
    let (state, model) = (caller.state, &caller.state.model);
    model.check_class(caller, ClassKind::Interaction, class)?;
    let class_name = model.class_name(class);
    if state.declarations.published().get(class, caller.handle).is_none() {
        refuse!(
            InteractionClassNotPublished,
            "{caller} cannot send {class_name}: publish it first"
        );
    }
    call.values.iter().try_for_each(|value| model.check_field(caller, class, value.field))?;
    let Stamp { time, tag } = state.time.stamp(caller, call.time, class_name)?;
    let order = call.order.unwrap_or_else(|| model.class_order(class));
    let tag = tag.filter(|_| order == Order::Timestamp);
    let regions = state.regions.check_interaction(caller, class, regions, tag, effects)?;
    let body = Body::Interaction { class, values: mem::take(&mut call.values), regions };
    send(caller, number, &call, Stamp { time, tag }, body, effects)
}

fn update(
    caller: Caller<'_>,
    number: u64,
    object: ObjectHandle,
    mut call: SendCall,
    effects: &mut Effects,
) -> Outcome {
    let state = caller.state;
    let object = state.ownership.owned_object(caller, object, &call.values)?;
    let Stamp { time, tag } = state.time.stamp(caller, call.time, &object.name)?;
    let order = |value: &Value| call.order.unwrap_or_else(|| state.model.field_order(value.field));
    let mut ordered = mem::take(&mut call.values);
    let unordered: Vec<_> = match tag {
        Some(_) => ordered.extract_if(.., |value| order(value) == Order::Receive).collect(),
        None => mem::take(&mut ordered),
    };
    let parts: [(Option<Tag>, _); 2] = [(tag, ordered), (None, unordered)];
    for (tag, values) in parts {
        if !values.is_empty() {
            let body = Body::Update { object: object.clone(), values };
            send(caller, number, &call, Stamp { time, tag }, body, effects)?;
            state.ownership.note_message(caller.handle, object.handle, tag, effects);
        }
    }
    Ok(())
}

fn send(
    caller: Caller<'_>,
    number: u64,
    call: &SendCall,
    Stamp { time, tag }: Stamp,
    body: Body,
    effects: &mut Effects,
) -> Outcome {
    let Caller { handle, state } = caller;
    let mut message = Message::new(handle, tag, body);
    message.time = time;
    message.user_data = call.user_data.clone();
    if call.retractable && tag.is_some() {
        state.retractions.check_room(caller)?;
        message.retractable_call = Some(number);
    }
    state.control.end_step(state, handle, None, effects);
    effects.send(message);
    Ok(())
}
