//! The two services that carry values: interactions and attribute updates.

use super::message::{Body, Message};
use super::{FederateId, Federation, Outcome, known, refuse};
use tidelock_proto::ClassKind;
use tidelock_proto::v1::{self, Order};

/// Whether a send travels in timestamp order, given its own choice and the object model's.
fn is_ordered(chosen: Order, declared: Option<Order>) -> bool {
    chosen == Order::Timestamp || (chosen != Order::Receive && declared != Some(Order::Receive))
}

impl Federation {
    pub(super) fn send_interaction(
        &mut self,
        id: FederateId,
        number: u64,
        call: v1::SendInteraction,
    ) -> Outcome {
        let class = call.interaction_class;
        self.check_class(id, ClassKind::Interaction, class)?;
        let class_name = self.model.class_name(class);
        if self.declarations.published.get(class, id).is_none() {
            let name = self.name_of(id);
            refuse!(
                InteractionClassNotPublished,
                "{name} cannot send {class_name}: publish it first"
            );
        }
        self.check_fields(id, class, call.values.iter().map(|it| it.field))?;
        let ordered = is_ordered(known(call.order)?, self.model.class(class).map(v1::Class::order));
        let tag = self.send_tag(id, call.time, class_name)?.filter(|_| ordered);
        let regions = self.interaction_regions(id, class, &call.regions, tag)?;
        let message =
            self.message(id, tag, Body::Interaction { class, values: call.values, regions });
        let time = call.time.map(|time| time + 0.0);
        self.send_values(
            Message { time, user_tag: call.user_tag, ..message },
            call.retractable,
            number,
        )
    }

    pub(super) fn update_attribute_values(
        &mut self,
        id: FederateId,
        number: u64,
        call: v1::UpdateAttributeValues,
    ) -> Outcome {
        let object = self.owned_object(id, call.object, &call.values)?;
        let tag = self.send_tag(id, call.time, &object.name)?;
        let (chosen, time) = (known(call.order)?, call.time.map(|time| time + 0.0));
        let mut ordered = call.values;
        let travels_apart = |it: &mut v1::FieldValue| {
            tag.is_none() || !is_ordered(chosen, self.model.field(it.field).map(v1::Field::order))
        };
        let unordered: Vec<_> = ordered.extract_if(.., travels_apart).collect();
        for (tag, values) in [(tag, ordered), (None, unordered)] {
            if !values.is_empty() {
                let message =
                    self.message(id, tag, Body::Update { object: object.clone(), values });
                let message = Message { time, user_tag: call.user_tag.clone(), ..message };
                self.send_values(message, call.retractable, number)?;
                self.touch_object(id, object.handle, tag);
            }
        }
        Ok(())
    }

    fn send_values(&mut self, mut message: Message, retractable: bool, number: u64) -> Outcome {
        if retractable {
            self.make_retractable(&mut message, number)?;
        }
        self.end_step(message.sender, self.time.clock(message.sender).tag.time);
        self.send(message);
        Ok(())
    }
}
