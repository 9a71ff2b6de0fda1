//! The calls of watchers and owners.

use super::{Coverage, Watch, joint, watcher_of};
use crate::core::message::Body;
use crate::core::objects::handles_of;
use crate::core::time::Tag;
use crate::core::{FederateId, Federation, Outcome, Refusal, check_name, refuse};
use crate::predicate;
use std::collections::BTreeMap;
use std::sync::Arc;
use tidelock_proto::v1::{self, delivery, watch, watch_interrupted::Cause, watch_started};
use tidelock_proto::{ClassKind, Exact, suggestion};

impl Federation {
    pub(in crate::core) fn start_watch(&mut self, id: FederateId, call: v1::Watch) -> Outcome {
        self.check_new_watch(id, &call)?;
        let name = self.name_of(id);
        let (trigger, parameter_names) = match &call.trigger {
            Some(watch::Trigger::Predicate(text)) => {
                match predicate::compile(text, &self.model, call.object_class, &self.limits) {
                    Ok(it) if it.names_objects() => return self.start_joint(id, call, it),
                    Ok(it) => (watch_started::Trigger::Predicate(it.predicate), it.parameters),
                    Err(error) => refuse!(InvalidPredicate, "{name} cannot watch that: {error}"),
                }
            }
            &Some(watch::Trigger::Period(period)) if period > 0.0 && period.is_finite() => {
                (watch_started::Trigger::Period(period), Vec::new())
            }
            &Some(watch::Trigger::Period(period)) => refuse!(
                InvalidCall,
                "{name} cannot sample with period {}: it must be finite and above 0",
                Exact(period)
            ),
            Some(watch::Trigger::Trajectory(request)) => {
                let order = self.trajectory_order(id, &call, request)?;
                (watch_started::Trigger::Trajectory(order), Vec::new())
            }
            _ => refuse!(InvalidCall, "{name}'s watch needs a predicate, period or trajectory"),
        };
        let parameters = self.first_parameters(id, &parameter_names, &call)?;
        let tag = self.send_tag(id, call.time, "a watch")?;

        let handle = handles_of(id).start() + u64::from(call.id);
        if matches!(&call.trigger, Some(watch::Trigger::Trajectory(it)) if it.drives_equations) {
            self.watches.drivers.insert(handle, Default::default());
        }
        let started = v1::WatchStarted {
            watch: handle,
            object_class: call.object_class,
            object_name: call.object_name,
            trigger: Some(trigger),
            parameters,
            notify_when_false: call.notify_when_false,
        };
        self.watches.last_id.insert(id, call.id);
        self.install_watch(started, parameter_names, tag);
        Ok(())
    }

    /// Keeps a watch that has been checked, and sends it to its owners.
    pub(super) fn install_watch(
        &mut self,
        started: v1::WatchStarted,
        parameter_names: Vec<String>,
        tag: Option<Tag>,
    ) {
        let inputs = match &started.trigger {
            Some(watch_started::Trigger::Predicate(it)) => &it.inputs[..],
            Some(watch_started::Trigger::Trajectory(it)) => &it.inputs[..],
            _ => &[],
        };
        let (handle, attributes) = (started.watch, inputs.iter().map(|it| it.attribute).collect());
        let coverage = Arc::new(Coverage { class: started.object_class, attributes });
        if !started.object_name.is_empty() {
            self.watches.by_object_name.insert((started.object_name.clone(), handle));
        }
        let content = delivery::Message::WatchStarted(started.clone());
        let body = Body::ToOwners(coverage.clone(), content.into());
        self.watches.live.insert(
            handle,
            Watch { coverage, started, parameter_names, last_tag: tag, interruptions: Vec::new() },
        );
        self.send_body(watcher_of(handle), tag, body);
    }

    pub(in crate::core) fn change_watch(
        &mut self,
        id: FederateId,
        call: &v1::ChangeWatch,
    ) -> Outcome {
        if self.has_joint(id, call.id) {
            return self.change_joint(id, call);
        }
        let (watch, tag) = self.watch_and_tag(id, call.id, call.time)?;
        let (handle, coverage) = (watch.started.watch, watch.coverage.clone());
        let mut parameters = watch.started.parameters.clone();
        self.set_parameters(id, &watch.parameter_names, &call.parameters, &mut parameters)?;
        if let Some(watch) = self.watches.live.get_mut(&handle) {
            watch.started.parameters.clone_from(&parameters);
            watch.last_tag = tag;
        }
        let changed =
            delivery::Message::WatchChanged(v1::WatchChanged { watch: handle, parameters });
        self.send_body(id, tag, Body::ToOwners(coverage, changed.into()));
        Ok(())
    }

    pub(in crate::core) fn cancel_watch(
        &mut self,
        id: FederateId,
        call: &v1::CancelWatch,
    ) -> Outcome {
        if self.has_joint(id, call.id) {
            return self.cancel_joint(id, call);
        }
        let (watch, tag) = self.watch_and_tag(id, call.id, call.time)?;
        self.end_watch(watch.started.watch, tag);
        Ok(())
    }

    /// The watch need not be live: it may be cancelled for a time that the owner has yet to reach.
    pub(in crate::core) fn notify(&mut self, id: FederateId, call: v1::Notify) -> Outcome {
        let object = self.owned_object(id, call.object, &call.values)?;
        if call.instant.is_nan() {
            let name = self.name_of(id);
            refuse!(InvalidLogicalTime, "{name} cannot notify of NaN: an instant must be a number");
        }
        if joint::is_part(call.watch as u32) {
            let name = self.name_of(id);
            refuse!(InvalidCall, "{name} cannot notify a watch for a trajectory; use SendPiece");
        }
        let tag = self.send_tag(id, call.time, "a notification")?;
        let notification = v1::Notification {
            id: call.watch as u32,
            object: object.handle,
            object_name: object.name.clone(),
            object_class: object.class,
            instant: call.instant,
            holds: call.holds,
            values: call.values,
            readings: BTreeMap::new(),
        };
        self.copy_to_overhearers(id, call.watch, tag, &notification);
        let content = delivery::Message::Notification(notification);
        self.send_body(id, tag, Body::To(watcher_of(call.watch), content.into()));
        Ok(())
    }

    pub(in crate::core) fn decline_watch(
        &mut self,
        id: FederateId,
        call: &v1::DeclineWatch,
    ) -> Outcome {
        let tag = self.send_tag(id, call.time, "a declined watch")?;
        let why = format!("{} cannot evaluate the watch: {}", self.name_of(id), call.explanation);
        self.interrupt(id, call.watch, tag, Cause::NotEvaluated, why);
        Ok(())
    }

    fn check_new_watch(&self, id: FederateId, call: &v1::Watch) -> Outcome {
        let name = self.name_of(id);
        self.check_class(id, ClassKind::Object, call.object_class)?;
        if !call.object_name.is_empty() {
            check_name("object", &call.object_name)?;
        }
        let last = self.watches.last_id.get(&id).copied().unwrap_or(0);
        if call.id <= last {
            refuse!(InvalidCall, "{name} cannot start watch {}: use an id above {last}", call.id);
        }
        if joint::is_part(call.id) {
            refuse!(InvalidCall, "{name} cannot start watch {}: use an id below 2^31", call.id);
        }
        self.check_room_for_watches(id, 1)
    }

    pub(super) fn check_room_for_watches(&self, id: FederateId, count: usize) -> Outcome {
        if self.watches.live.len().max(self.watches.joints.count()) + count > self.limits.watches {
            let (name, limit) = (self.name_of(id), self.limits.watches);
            refuse!(
                LimitExceeded,
                "{name} cannot start a watch: there are {limit}; cancel some, or raise --max-watches"
            );
        }
        Ok(())
    }

    /// The values of a new watch's parameters, by index.
    pub(super) fn first_parameters(
        &self,
        id: FederateId,
        names: &[String],
        call: &v1::Watch,
    ) -> Result<Vec<f64>, Refusal> {
        let mut parameters = vec![0.0; names.len()];
        self.set_parameters(id, names, &call.parameters, &mut parameters)?;
        if let Some(unset) = names.iter().find(|it| !call.parameters.contains_key(*it)) {
            let name = self.name_of(id);
            refuse!(InvalidPredicate, "{name}'s predicate uses ${unset}; give that a value");
        }
        Ok(parameters)
    }

    pub(super) fn set_parameters(
        &self,
        id: FederateId,
        names: &[String],
        given: &BTreeMap<String, f64>,
        values: &mut [f64],
    ) -> Outcome {
        let who = self.name_of(id);
        for (name, &value) in given {
            let Some(at) = names.iter().position(|it| it == name) else {
                let cure = suggestion(name, names.iter().map(String::as_str));
                refuse!(InvalidPredicate, "{who}'s predicate has no parameter `{name}`; {cure}");
            };
            if value.is_nan() {
                refuse!(InvalidPredicate, "{who} cannot set ${name} to NaN: it must be a number");
            }
            values[at] = value;
        }
        Ok(())
    }

    /// A member's own watch, and the tag for its next message, which never overtakes its last.
    fn watch_and_tag(
        &self,
        id: FederateId,
        number: u32,
        time: Option<f64>,
    ) -> Result<(&Watch, Option<Tag>), Refusal> {
        let watch = self.watches.live.get(&(handles_of(id).start() + u64::from(number)));
        let Some(watch) = watch.filter(|_| !joint::is_part(number)) else {
            let name = self.name_of(id);
            refuse!(
                WatchNotKnown,
                "{name} has no watch {number}: it is cancelled or never started"
            );
        };
        Ok((watch, self.next_watch_tag(id, time, watch.last_tag)?))
    }

    pub(super) fn next_watch_tag(
        &self,
        id: FederateId,
        time: Option<f64>,
        last: Option<Tag>,
    ) -> Result<Option<Tag>, Refusal> {
        Ok(match self.send_tag(id, time, "a change to a watch")? {
            None if last.is_some() => self.tag_after(id, last),
            tag => tag.max(last),
        })
    }
}
