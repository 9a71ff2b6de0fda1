//! Plays a recording to one observer, through what looks to it like a link to an RTI.

use super::player::{Player, Step};
use super::{Recording, RecordingError};
use futures_util::{sink, stream};
use std::collections::{BTreeMap, HashMap};
use tidelock_proto::Link;
use tidelock_proto::v1::{self, call::Service, callback::Kind, delivery::Message};
use tokio::sync::mpsc;
use tonic::Status;

/// The most messages that wait to be put in order of time.
const MOST_QUEUED: usize = 1 << 20;

impl Recording {
    /// A link on which one constrained federate can join and watch the run.
    ///
    /// Whatever it subscribes to, it gets every registration, update, deletion and interaction in
    /// order of time, and overhears every notification, and one watcher's samples. Its other calls
    /// are accepted and change nothing. It is granted the final time when the recording ends.
    pub fn observe(&self) -> Result<Link, RecordingError> {
        let (sender, calls) = mpsc::channel::<v1::CallFrame>(16);
        let observer = Observer {
            player: Player::open(&self.path)?,
            recording: self.clone(),
            calls: 0,
            time: 0.0,
            known_until: 0.0,
            queue: BTreeMap::new(),
            messages: 0,
            retractable: HashMap::new(),
            objects: HashMap::new(),
            watches: HashMap::new(),
            first_objects: HashMap::new(),
        };
        let callbacks = stream::unfold((observer, calls), |(mut observer, mut calls)| async {
            let frame = calls.recv().await?;
            let answer = observer.answer(frame).map_err(|it| Status::data_loss(it.to_string()));
            Some((answer, (observer, calls)))
        });
        Ok(Link { calls: Box::pin(into_sink(sender)), callbacks: Box::pin(callbacks) })
    }
}

pub(super) fn into_sink(
    sender: mpsc::Sender<v1::CallFrame>,
) -> impl sink::Sink<v1::CallFrame, Error = Status> {
    // A frame that nobody will read is dropped: the callbacks' end says why.
    sink::unfold(sender, |sender, frame| async move {
        let _ = sender.send(frame).await;
        Ok(sender)
    })
}

/// The bits of a time that is not negative, which sort as it does, and the order of sending.
type Key = (u64, u64);

struct Observer {
    player: Player,
    recording: Recording,
    calls: u64,
    time: f64,
    /// Every message for an earlier time has been read.
    known_until: f64,
    queue: BTreeMap<Key, v1::Delivery>,
    messages: u64,
    /// By session and call, while they are queued.
    retractable: HashMap<(u64, u64), Key>,
    /// Each object's name and class.
    objects: HashMap<u64, (String, u32)>,
    /// Each watch's watcher and predicate.
    watches: HashMap<u64, (String, String)>,
    first_objects: HashMap<u64, u64>,
}

impl Observer {
    fn answer(&mut self, frame: v1::CallFrame) -> Result<v1::CallbackFrame, RecordingError> {
        let mut answers = Vec::new();
        for call in frame.calls {
            self.calls += 1;
            match call.service {
                Some(Service::JoinFederationExecution(_)) => answers.push(self.joined()),
                Some(Service::EnableTimeConstrained(_)) => {
                    answers.push(Kind::TimeConstrainedEnabled(self.grant()));
                }
                Some(Service::SynchronizationPointAchieved(it)) => {
                    let synchronized =
                        v1::FederationSynchronized { label: it.label, ..Default::default() };
                    answers.push(Kind::FederationSynchronized(synchronized));
                }
                Some(Service::Watch(watch)) => answers.extend(self.unsampled(&watch)),
                Some(Service::RequestAdvance(request)) => self.advance(&request, &mut answers)?,
                Some(Service::ResignFederationExecution(_)) => {
                    answers.push(Kind::Resigned(v1::Resigned {}))
                }
                _ => {}
            }
            answers.extend(
                call.confirm.then_some(Kind::Confirmed(v1::Confirmed { call: self.calls })),
            );
        }
        let callbacks: Vec<_> =
            answers.into_iter().map(|it| v1::Callback { kind: Some(it) }).collect();
        Ok(callbacks.into())
    }

    fn joined(&self) -> Kind {
        let definition = self.recording.definition.clone();
        Kind::Joined(v1::Joined {
            object_model: Some(self.recording.object_model.clone()),
            first_object: 0,
            parameters: definition.parameters,
            seed: definition.seed,
            max_message_bytes: u64::MAX,
            attachments: definition.attachments,
        })
    }

    /// Tells a periodic watch which owners have no samples in the recording.
    fn unsampled(&self, watch: &v1::Watch) -> impl Iterator<Item = Kind> {
        let is_periodic = matches!(watch.trigger, Some(v1::watch::Trigger::Period(_)));
        let owners = self.recording.federates();
        owners.filter(move |&it| is_periodic && !self.recording.sampled.contains(it)).map(|owner| {
            let message = Some(Message::WatchInterrupted(v1::WatchInterrupted {
                id: watch.id,
                cause: v1::watch_interrupted::Cause::NotEvaluated.into(),
                explanation: format!("the recording holds no samples from {owner}"),
            }));
            Kind::Delivery(v1::Delivery { sender: owner.to_owned(), message, ..Default::default() })
        })
    }

    fn grant(&self) -> v1::TimeAdvanceGrant {
        v1::TimeAdvanceGrant { time: self.time, earliest_send_time: None }
    }

    fn advance(
        &mut self,
        request: &v1::RequestAdvance,
        answers: &mut Vec<Kind>,
    ) -> Result<(), RecordingError> {
        use v1::AdvanceKind::{NextEvent, NextEventAvailable};
        let stops_early = matches!(request.kind(), NextEvent | NextEventAvailable);
        loop {
            let first = self.queue.first_key_value().map(|((time, _), _)| f64::from_bits(*time));
            let next =
                first.filter(|_| stops_early).map_or(request.time, |it| it.min(request.time));
            // A recording that never lets time move is passed on in parts, to bound memory.
            let is_crowded = stops_early && self.queue.len() > MOST_QUEUED;
            if next < self.known_until || is_crowded || !self.read()? {
                self.time = self.time.max(next);
                break;
            }
        }
        let later = self.queue.split_off(&((self.time + 0.0).to_bits(), u64::MAX));
        answers.extend(std::mem::replace(&mut self.queue, later).into_values().map(Kind::Delivery));
        if !self.retractable.is_empty() {
            self.retractable.retain(|_, key| self.queue.contains_key(key));
        }
        answers.push(Kind::TimeAdvanceGrant(self.grant()));
        Ok(())
    }

    /// Replays one input. Returns false at the end.
    fn read(&mut self) -> Result<bool, RecordingError> {
        let call = match self.player.step()? {
            None => return Ok(false),
            Some(Step::Call(number, call)) => {
                self.player.call(number, (*call).clone());
                call.service.map(|service| (number, service))
            }
            Some(_) => None,
        };
        let (mut accepted, mut found_by_rti) = (call, Vec::new());
        for (number, callback) in self.player.callbacks() {
            match callback {
                Kind::Refused(_) => accepted = None,
                Kind::Joined(joined) => {
                    self.first_objects.insert(number, joined.first_object);
                }
                Kind::Delivery(v1::Delivery {
                    message: Some(Message::Notification(it)), ..
                }) if !it.readings.is_empty() => {
                    found_by_rti.push((number, it));
                }
                _ => {}
            }
        }
        if let Some((number, service)) = accepted {
            self.queue_call(number, service);
        }
        for (number, notification) in found_by_rti {
            self.queue_joint_notification(number, notification);
        }
        let time = self.player.time_of(&self.recording.definition.federation);
        self.known_until = time.unwrap_or(self.known_until);
        Ok(true)
    }

    fn queue_call(&mut self, number: u64, service: Service) -> Option<()> {
        let sender = self.player.name_in(&self.recording.definition.federation, number)?.to_owned();
        let (time, user_tag, retractable, message) = match service {
            Service::SendInteraction(it) => {
                let (interaction_class, values) = (it.interaction_class, it.values);
                let message = v1::ReceiveInteraction { interaction_class, values };
                (it.time, it.user_tag, it.retractable, Message::ReceiveInteraction(message))
            }
            Service::UpdateAttributeValues(it) => {
                let message = v1::ReflectAttributeValues { object: it.object, values: it.values };
                (it.time, it.user_tag, it.retractable, Message::ReflectAttributeValues(message))
            }
            Service::RegisterObjectInstance(v1::RegisterObjectInstance {
                object,
                object_class,
                name,
                ..
            }) => {
                let name =
                    if name.is_empty() { format!("{sender}.{}", object as u32) } else { name };
                self.objects.insert(object, (name.clone(), object_class));
                // With no time, so that it comes before all the object's updates.
                let message = v1::DiscoverObjectInstance { object, object_class, name };
                (None, Default::default(), false, Message::DiscoverObjectInstance(message))
            }
            Service::DeleteObjectInstance(it) => {
                self.objects.remove(&it.object);
                let message = v1::RemoveObjectInstance { object: it.object };
                (it.time, it.user_tag, false, Message::RemoveObjectInstance(message))
            }
            Service::Notify(it) => (it.time, Default::default(), false, self.overheard(it)?),
            Service::Watch(it) => {
                let predicate = match it.trigger? {
                    v1::watch::Trigger::Predicate(text) => text,
                    v1::watch::Trigger::Trajectory(_) => return None,
                    _ if self.recording.sampler.as_ref() == Some(&sender) => String::new(),
                    _ => return None,
                };
                let handle = self.first_objects.get(&number)? + u64::from(it.id);
                self.watches.insert(handle, (sender, predicate));
                return None;
            }
            Service::Retract(it) => {
                self.queue.remove(&self.retractable.remove(&(number, it.message_id))?);
                return None;
            }
            _ => return None,
        };
        self.messages += 1;
        let at = time.unwrap_or(0.0).max(self.known_until) + 0.0;
        let key = (at.to_bits(), self.messages);
        if retractable {
            self.retractable.insert((number, self.player.callers.get(&number)?.calls), key);
        }
        let (time, message) = (time.or(Some(at)), Some(message));
        let delivery =
            v1::Delivery { sender, time, timestamp_order: true, message_id: 0, user_tag, message };
        self.queue.insert(key, delivery).map(drop)
    }

    /// No call stands for a crossing of a predicate that names objects.
    fn queue_joint_notification(&mut self, number: u64, it: v1::Notification) -> Option<()> {
        let watch = self.first_objects.get(&number)? + u64::from(it.id);
        let (watcher, predicate) = self.watches.get(&watch)?.clone();
        let (sender, time) = (watcher.clone(), it.instant.max(self.known_until));
        let overheard = v1::OverheardNotification { notification: Some(it), watcher, predicate };
        let message = Some(Message::OverheardNotification(overheard));
        self.messages += 1;
        let delivery = v1::Delivery { sender, time: Some(time), message, ..Default::default() };
        self.queue.insert((time.to_bits(), self.messages), delivery).map(drop)
    }

    fn overheard(&self, notify: v1::Notify) -> Option<Message> {
        let v1::Notify { watch, object, instant, holds, values, .. } = notify;
        let (watcher, predicate) = self.watches.get(&watch)?.clone();
        let (object_name, object_class) = self.objects.get(&object)?.clone();
        let id = watch as u32;
        let notification = Some(v1::Notification {
            id,
            object,
            object_name,
            object_class,
            instant,
            holds,
            values,
            readings: BTreeMap::new(),
        });
        Some(Message::OverheardNotification(v1::OverheardNotification {
            notification,
            watcher,
            predicate,
        }))
    }
}
