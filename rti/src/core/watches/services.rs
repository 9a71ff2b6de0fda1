//! The calls of watchers.

use super::{Change, Step, Watch, Watches, parameters};
use crate::core::mail::{Body, InboxChange, Message, Topic};
use crate::core::time::Tag;
use crate::core::{
    Caller, Content, Effects, NewWatch, Outcome, Refusal, Trigger, TriggerRequest, WatchCall,
    WatchHandle, WatchOrder, check_name, joints, refuse,
};
use crate::predicate;
use std::sync::Arc;
use tidelock_proto::ClassKind;
use tidelock_proto::support::Exact;

impl Watches {
    pub fn check(&self, caller: Caller<'_>, call: WatchCall, effects: &mut Effects) -> Outcome {
        let joints = &caller.state.joints;
        match call {
            WatchCall::Start(call) => self.start(caller, &call, effects)?,
            WatchCall::Change { number, parameters: given, time } => {
                let handle = WatchHandle::new(caller.handle, number);
                if let Some(joint) = joints.live(handle) {
                    return joint.check_change(caller, given, time, effects);
                }
                let watch = self.own_watch(caller, handle)?;
                let tag = parameters::next_tag(caller, time, watch.last_tag)?;
                let mut parameters = watch.order.parameters.clone();
                parameters::set(caller, &watch.parameter_names, &given, &mut parameters)?;
                effects.push(Change::SetParameters(handle, parameters.clone(), tag));
                let changed = Content::WatchChanged { watch: handle, parameters };
                effects.send_body(
                    caller.handle,
                    tag,
                    Body::ToOwners(watch.coverage.clone(), changed),
                );
            }
            WatchCall::Cancel { number, time } => {
                let handle = WatchHandle::new(caller.handle, number);
                if let Some(joint) = joints.live(handle) {
                    return joint.check_cancellation(caller, time, effects);
                }
                let watch = self.own_watch(caller, handle)?;
                self.end(
                    handle,
                    parameters::next_tag(caller, time, watch.last_tag)?,
                    None,
                    effects,
                );
            }
            WatchCall::Overhear => effects.push(Change::Overhear(caller.handle)),
            WatchCall::Notify(call) => self.notify(caller, call, effects)?,
            WatchCall::SendPiece { watch, object, piece, time } => {
                self.send_piece(caller, watch, object, piece, time, effects)?;
            }
            WatchCall::Decline { watch, explanation, time } => {
                self.decline(caller, watch, &explanation, time, effects)?;
            }
        }
        Ok(())
    }

    fn start(&self, caller: Caller<'_>, call: &NewWatch, effects: &mut Effects) -> Outcome {
        let state = caller.state;
        let handle = WatchHandle::new(caller.handle, call.number);
        self.check_new(caller, handle, call)?;
        effects.push(Change::Number(handle));
        let (trigger, parameter_names) = match &call.trigger {
            TriggerRequest::Predicate(text) => {
                match predicate::compile(text, state.model.shared(), call.class.0, &state.limits) {
                    Ok(compiled) if compiled.names_objects() => {
                        return state.joints.check_start(caller, call, compiled, effects);
                    }
                    Ok(compiled) => (Trigger::Predicate(compiled.predicate), compiled.parameters),
                    Err(error) => refuse!(InvalidPredicate, "{caller} cannot watch that: {error}"),
                }
            }
            &TriggerRequest::Period(period) if period > 0.0 && period.is_finite() => {
                (Trigger::Period(period), Vec::new())
            }
            &TriggerRequest::Period(period) => refuse!(
                InvalidCall,
                "{caller} cannot sample with period {}: it must be finite and above 0",
                Exact(period)
            ),
            TriggerRequest::Trajectory { attributes, drives_equations } => {
                if *drives_equations {
                    effects.push(Change::ExpectConnection(handle));
                }
                (trajectory(caller, call, attributes)?, Vec::new())
            }
        };
        let order = WatchOrder {
            watch: handle,
            class: call.class,
            object_name: call.object_name.as_deref().map(Arc::from),
            trigger,
            parameters: parameters::first(caller, &parameter_names, &call.parameters)?,
            notify_when_false: call.notify_when_false,
        };
        let tag = state.time.send_tag(caller, call.time, "a watch")?;
        self.install(order, parameter_names, tag, effects);
        Ok(())
    }

    /// Keeps a watch that has been checked, and sends it to its owners.
    pub fn install(
        &self,
        order: WatchOrder,
        parameter_names: Vec<String>,
        tag: Option<Tag>,
        effects: &mut Effects,
    ) {
        let watcher = order.watch.creator();
        let watch = Watch::new(order, parameter_names, tag);
        let body =
            Body::ToOwners(watch.coverage.clone(), Content::WatchStarted(watch.order.clone()));
        effects.push(Change::Add(watch.into()));
        effects.send_body(watcher, tag, body);
    }

    /// Ends a watch and tells its owners. `burst` is as in a [`Message`].
    pub fn end(
        &self,
        handle: WatchHandle,
        tag: Option<Tag>,
        burst: Option<usize>,
        effects: &mut Effects,
    ) {
        if let Some(watch) = self.live.get(&handle) {
            effects.push(Change::Remove(handle));
            // Had the cancellation come first by the wall clock, they would not have been sent.
            effects.push(InboxChange::Withdraw(Topic::Interruption(handle)));
            let body = Body::ToOwners(watch.coverage.clone(), Content::WatchCancelled(handle));
            effects.send(Message { burst, ..Message::new(handle.creator(), tag, body) });
        }
    }

    /// Ends all the watches of a member that leaves.
    pub fn cancel_all(&self, leaver: Caller<'_>, effects: &mut Effects) {
        let watches = self.live.range(WatchHandle::all_of(leaver.handle));
        let burst = watches.clone().count();
        for (&watch, _) in watches {
            effects.push(Step::Abandon(watch, burst));
        }
        effects.push(joints::Change::Leave(leaver.handle));
        effects.push(Change::Leave(leaver.handle));
    }

    pub fn check_room(&self, caller: Caller<'_>, count: usize) -> Outcome {
        let limit = caller.state.limits.watches;
        if self.live.len().max(caller.state.joints.part_count()) + count > limit {
            refuse!(
                LimitExceeded,
                "{caller} cannot start a watch: there are {limit}; cancel some, or raise \
                 --max-watches"
            );
        }
        Ok(())
    }

    fn check_new(&self, caller: Caller<'_>, handle: WatchHandle, call: &NewWatch) -> Outcome {
        caller.state.model.check_class(caller, ClassKind::Object, call.class)?;
        call.object_name.iter().try_for_each(|name| check_name("object", name))?;
        let (number, last) =
            (call.number, self.last_number.get(&caller.handle).copied().unwrap_or(0));
        if number <= last {
            refuse!(InvalidCall, "{caller} cannot start watch {number}: use an id above {last}");
        }
        if joints::is_part(handle) {
            refuse!(InvalidCall, "{caller} cannot start watch {number}: use an id below 2^31");
        }
        self.check_room(caller, 1)
    }

    fn own_watch(&self, caller: Caller<'_>, handle: WatchHandle) -> Result<&Watch, Refusal> {
        match self.live.get(&handle) {
            Some(watch) if !joints::is_part(handle) => Ok(watch),
            _ => refuse!(
                WatchNotKnown,
                "{caller} has no watch {}: it is cancelled or never started",
                handle.number()
            ),
        }
    }
}

fn trajectory(
    caller: Caller<'_>,
    call: &NewWatch,
    attributes: &[String],
) -> Result<Trigger, Refusal> {
    let limit = caller.state.limits.predicate_bytes;
    if attributes.is_empty() {
        refuse!(InvalidCall, "{caller} asked for the trajectory of nothing; name an attribute");
    }
    if attributes.iter().map(|name| name.len() + 1).sum::<usize>() > limit {
        refuse!(
            LimitExceeded,
            "{caller} cannot follow attributes whose names take more than {limit} bytes; use \
             several watches, or raise --max-predicate-bytes"
        );
    }
    let find =
        |text: &String| predicate::attribute(text, caller.state.model.shared(), call.class.0);
    match attributes.iter().map(find).collect() {
        Ok(inputs) => Ok(Trigger::Trajectory {
            inputs,
            tolerance: parameters::tolerance(caller, call.tolerance)?,
        }),
        Err(error) => refuse!(InvalidPredicate, "{caller} cannot follow that: {error}"),
    }
}
