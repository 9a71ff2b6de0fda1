//! Turns callbacks into events and state.

use crate::error::refuse;
use crate::event::*;
use crate::{Error, Federate, MessageId, Object, Result, Values, WatchId};
use prost::Message as _;
use tidelock_proto::Model;
use tidelock_proto::v1::{self, callback::Kind, delivery::Message, watch_interrupted::Cause};

/// Several times what an RTI queues for one federate by default.
const MOST_BACKLOG_BYTES: usize = 2 << 30;

impl Federate {
    /// Takes in callbacks until `ready` gives a value. It sees each callback that answers a call.
    pub(super) async fn wait<T>(
        &mut self,
        mut ready: impl FnMut(&mut Self, Option<Kind>) -> Option<T>,
    ) -> Result<T> {
        self.check_member()?;
        let mut answer = None;
        loop {
            if let Some(value) = ready(self, answer) {
                return Ok(value);
            }
            let callback = self.session.next().await?;
            answer = self.absorb(callback)?;
        }
    }

    /// Takes in one callback. One that only answers a call is handed back.
    pub(super) fn absorb(&mut self, callback: Kind) -> Result<Option<Kind>> {
        let event = match callback {
            Kind::Delivery(delivery) => self.receive_delivery(delivery)?,
            Kind::TimeAdvanceGrant(grant)
            | Kind::TimeRegulationEnabled(grant)
            | Kind::TimeConstrainedEnabled(grant) => {
                self.clock.granted(&grant);
                let (federation, federate) = (&self.federation, &self.name);
                tracing::trace!(federation, federate, time = grant.time, "granted");
                None
            }
            Kind::Refused(refused) => {
                self.clock.refused(refused.call);
                let exception = refused.exception();
                return Err(Error::Refused { exception, explanation: refused.explanation });
            }
            Kind::FederationFailed(failed) => {
                let exception = failed.exception();
                let error = Error::FederationFailed { exception, explanation: failed.explanation };
                return Err(self.failure.insert(error).clone());
            }
            Kind::ObjectModelExtended(model) => {
                self.classes.extend(Model::new(model));
                Some(Event::ModelExtended)
            }
            Kind::AnnounceSynchronizationPoint(it) => {
                Some(Event::PointAnnounced(PointAnnouncement {
                    label: it.label,
                    user_tag: it.user_tag,
                }))
            }
            Kind::FederationSynchronized(v1::FederationSynchronized {
                label,
                failed_federates,
            }) => Some(Event::Synchronized(Synchronization { label, failed_federates })),
            Kind::FederateLost(lost) => Some(Event::FederateLost { federate: lost.federate }),
            Kind::RequestRetraction(it) => Some(Event::Retracted(Retraction {
                sender: it.sender,
                message_id: MessageId(it.message_id),
            })),
            answer => return Ok(Some(answer)),
        };
        self.events.extend(event);
        Ok(None)
    }

    fn receive_delivery(&mut self, delivery: v1::Delivery) -> Result<Option<Event>> {
        let earlier = if self.events.is_empty() { 0 } else { self.backlog_bytes };
        self.backlog_bytes = earlier + size_of::<Event>() + delivery.encoded_len();
        let v1::Delivery { sender, time, timestamp_order, message_id, user_tag, message } =
            delivery;
        self.clock.grant_follows |= timestamp_order;
        let message_id = (message_id != 0).then_some(MessageId(message_id));
        let origin = Origin { sender, timestamp_order, user_tag, message_id };
        let event = message.and_then(|it| self.event(it, time.unwrap_or(self.time()), origin));
        if self.backlog_bytes > MOST_BACKLOG_BYTES {
            self.events.extend(event);
            refuse!(
                LimitExceeded,
                "more than {MOST_BACKLOG_BYTES} bytes of events wait in {}; advance in shorter \
                 steps, or take them with `try_receive`",
                self.name,
            );
        }
        Ok(event)
    }

    fn event(&mut self, message: Message, time: f64, origin: Origin) -> Option<Event> {
        let mut values = |class, fields| Values { class: self.classes.get(class), fields };
        Some(match message {
            Message::ReceiveInteraction(it) => {
                let values = values(it.interaction_class, it.values);
                Event::Interaction(Interaction { time, values, origin })
            }
            Message::ReflectAttributeValues(it) => {
                let object = self.known.get(&it.object)?.clone();
                let values = values(object.class_handle(), it.values);
                Event::Update(Update { time, object, values, origin })
            }
            Message::Notification(it) => match self.crossing(it, origin) {
                sample if self.watches.is_periodic(sample.watch) => Event::Sample(sample),
                crossing => Event::Crossing(crossing),
            },
            Message::TrajectoryPiece(it) => {
                let class = self.classes.get(it.object_class);
                let (watch, object) =
                    (WatchId(it.id), Object::new(it.object, it.object_name, class));
                Event::Trajectory(Trajectory { time, watch, object, piece: it.piece?, origin })
            }
            Message::OverheardNotification(it) => match self.crossing(it.notification?, origin) {
                sample if it.predicate.is_empty() => Event::Sample(sample),
                crossing => Event::Overheard(Overheard {
                    watcher: it.watcher,
                    predicate: it.predicate,
                    crossing,
                }),
            },
            Message::DiscoverObjectInstance(it) => {
                let object = Object::new(it.object, it.name, self.classes.get(it.object_class));
                self.known.insert(it.object, object.clone());
                Event::Discovered(ObjectNotice { time, object, origin })
            }
            Message::RemoveObjectInstance(it) => {
                let object = self.known.remove(&it.object)?;
                self.lose_object(it.object);
                Event::Removed(ObjectNotice { time, object, origin })
            }
            Message::AttributeOwnershipAcquisitionNotification(it) => {
                Event::Acquired(self.acquisition(it, time, origin)?)
            }
            Message::RequestAttributeOwnershipAssumption(it) => {
                Event::Offered(self.attribute_notice(&it, time, origin)?)
            }
            Message::RequestAttributeOwnershipRelease(it) => {
                Event::ReleaseRequested(self.attribute_notice(&it, time, origin)?)
            }
            Message::RequestDivestitureConfirmation(it) => {
                Event::ConfirmationRequested(self.attribute_notice(&it, time, origin)?)
            }
            Message::AttributeOwnershipUnavailable(it) => {
                Event::Unavailable(self.attribute_notice(&it, time, origin)?)
            }
            // `cancel_acquisition` waits for the RTI, and so says this itself.
            Message::ConfirmAttributeOwnershipAcquisitionCancellation(_) => return None,
            Message::AttributesInScope(it) => {
                Event::InScope(self.attribute_notice(&it, time, origin)?)
            }
            Message::AttributesOutOfScope(it) => {
                Event::OutOfScope(self.attribute_notice(&it, time, origin)?)
            }
            Message::ProvideAttributeValueUpdate(it) => {
                let object = self.owned.get(&it.object)?.object.clone();
                let attributes = self.attribute_names(&it.attributes);
                Event::UpdateRequested(UpdateRequest { time, object, attributes, origin })
            }
            Message::WatchInterrupted(it) => {
                let (watch, cause, explanation) = (WatchId(it.id), it.cause(), it.explanation);
                // A loop that looks only for crossings would otherwise wait in silence.
                let is_a_mistake = matches!(cause, Cause::NoOwner | Cause::NotEvaluated);
                if is_a_mistake && !self.watches.is_periodic(watch) {
                    let (federation, federate) = (&self.federation, &self.name);
                    tracing::warn!(
                        federation,
                        federate,
                        time,
                        "a watch is interrupted: {explanation}"
                    );
                }
                let federate = origin.sender;
                Event::WatchInterrupted(WatchInterrupted {
                    time,
                    watch,
                    cause,
                    explanation,
                    federate,
                })
            }
            Message::WatchStarted(it) => self.order(time, &origin, WatchOrder::Start(it.into()))?,
            Message::WatchChanged(it) => self.order(time, &origin, WatchOrder::Change(it))?,
            Message::WatchCancelled(it) => self.order(time, &origin, WatchOrder::Cancel(it))?,
            _ => return None,
        })
    }

    fn crossing(&mut self, it: v1::Notification, origin: Origin) -> Crossing {
        let values = Values { class: self.classes.get(it.object_class), fields: it.values };
        let object = Object::new(it.object, it.object_name, values.class.clone());
        Crossing {
            time: it.instant,
            watch: WatchId(it.id),
            object,
            holds: it.holds,
            values,
            readings: it.readings,
            origin,
        }
    }

    fn order(&mut self, time: f64, origin: &Origin, order: WatchOrder) -> Option<Event> {
        match &mut self.evaluator {
            Some(evaluator) => {
                evaluator.receive(time, order, origin.timestamp_order);
                None
            }
            None => Some(Event::Evaluate(order)),
        }
    }
}
