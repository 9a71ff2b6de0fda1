//! Starting, changing and cancelling joint watches.

use super::joint::{Joint, Part, Reading, Watched};
use super::{Change, Event, FIRST_PART, Joints};
use crate::core::model::ObjectModel;
use crate::core::time::Tag;
use crate::core::watches::parameters;
use crate::core::{
    Caller, ClassHandle, Effects, NewWatch, Outcome, Refusal, TimeKind, TimeValue, Trigger,
    WatchHandle, WatchOrder, check_name, refuse,
};
use crate::predicate::{Compiled, Source};
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use tidelock_proto::v1::{WatchStatus, predicate::Input, watch_status};

/// The inputs that one object gives.
struct Share {
    source: Source,
    inputs: Vec<Input>,
}

impl Joints {
    pub fn check_start(
        &self,
        caller: Caller<'_>,
        call: &NewWatch,
        compiled: Compiled,
        effects: &mut Effects,
    ) -> Outcome {
        let state = caller.state;
        let (shares, readings) = divide(&compiled, call.class, &state.model);
        let parameters = parameters::first(caller, &compiled.parameters, &call.parameters)?;
        let tolerance = parameters::tolerance(caller, call.tolerance)?;
        let first_part = self.check_parts(caller, &shares)?;
        let tag = state.time.send_tag(caller, call.time, "a watch")?;

        let (mut parts, mut orders, mut reads) = (Vec::new(), Vec::new(), BTreeSet::new());
        for (Share { source, inputs }, number) in shares.into_iter().zip(first_part..) {
            let handle = WatchHandle::new(caller.handle, number);
            let object: Option<Arc<str>> = source.object.map(Arc::from);
            let object_name = object.clone().or_else(|| call.object_name.as_deref().map(Arc::from));
            reads.insert(
                if state.rules.queues_unrelated_deletions() { &object } else { &object_name }
                    .clone(),
            );
            parts.push(Part { handle, object, track: None });
            orders.push(WatchOrder {
                watch: handle,
                class: ClassHandle(source.class),
                object_name,
                trigger: Trigger::Trajectory { inputs, tolerance },
                parameters: Vec::new(),
                notify_when_false: false,
            });
        }
        let mut watched = BTreeMap::new();
        if parts.iter().all(|part| part.object.is_some()) {
            watched.insert(Arc::default(), Watched::default());
        }
        effects.push(Change::Start(Box::new(Joint {
            handle: WatchHandle::new(caller.handle, call.number),
            status: WatchStatus {
                id: call.number,
                object_class: state.model.class_name(call.class).to_owned(),
                object_name: call.object_name.clone().unwrap_or_default(),
                trigger: Some(watch_status::Trigger::Predicate(compiled.predicate.text.clone())),
                parameters: call.parameters.clone(),
            },
            is_cancelled: false,
            is_doubted: false,
            last_tag: tag,
            text: compiled.predicate.text,
            condition: compiled.predicate.condition.unwrap_or_default(),
            readings,
            parameter_names: compiled.parameters,
            parameters,
            notify_when_false: call.notify_when_false,
            tolerance,
            parts,
            reads,
            watched,
        })));
        for order in orders {
            state.watches.install(order, Vec::new(), tag, effects);
        }
        Ok(())
    }

    /// Returns the number for the first part.
    fn check_parts(&self, caller: Caller<'_>, shares: &[Share]) -> Result<u32, Refusal> {
        let state = caller.state;
        if !state.time.clock(caller.handle).constrained {
            refuse!(
                TimeConstrainedIsNotEnabled,
                "{caller} cannot watch a predicate that names objects: it is not constrained, so \
                 no grant could confirm a crossing; enable time constrained first"
            );
        }
        if state.time.kind() != TimeKind::Float {
            refuse!(
                InvalidCall,
                "{caller} cannot watch a predicate that names objects: it can cross between this \
                 federation's integer times; use a federation whose times are floats"
            );
        }
        let mut objects = shares.iter().filter_map(|share| share.source.object.as_ref());
        objects.try_for_each(|object| check_name("object", object))?;
        state.watches.check_room(caller, shares.len())?;
        let numbered = self.parts_numbered.get(&caller.handle).copied().unwrap_or(0);
        if numbered as usize + shares.len() >= FIRST_PART as usize {
            refuse!(LimitExceeded, "{caller} has used up its watch numbers; resign and join again");
        }
        Ok(FIRST_PART + numbered)
    }

    /// For a member that wants to stop being constrained.
    pub fn check_unconstraining(&self, caller: Caller<'_>, effects: &mut Effects) -> Outcome {
        if let Some(WatchStatus { id, .. }) = self.statuses(caller.handle).next() {
            refuse!(
                InvalidCall,
                "{caller} must stay constrained for watch {id}, which names objects; cancel it"
            );
        }
        effects.push(Change::Forget(caller.handle));
        Ok(())
    }
}

impl Joint {
    pub fn check_change(
        &self,
        caller: Caller<'_>,
        changed: BTreeMap<String, f64>,
        time: Option<TimeValue>,
        effects: &mut Effects,
    ) -> Outcome {
        let tag = parameters::next_tag(caller, time, self.last_tag)?;
        let mut given = self.status.parameters.clone();
        given.extend(changed);
        let mut parameters = self.parameters.clone();
        parameters::set(caller, &self.parameter_names, &given, &mut parameters)?;
        effects.push(Change::Ask(self.handle, given, tag));
        self.queue_request(caller, Event::Changed { joint: self.handle, parameters }, tag, effects);
        Ok(())
    }

    pub fn check_cancellation(
        &self,
        caller: Caller<'_>,
        time: Option<TimeValue>,
        effects: &mut Effects,
    ) -> Outcome {
        let tag = parameters::next_tag(caller, time, self.last_tag)?;
        effects.push(Change::MarkCancelled(self.handle));
        for part in &self.parts {
            caller.state.watches.end(part.handle, tag, None, effects);
        }
        self.queue_request(caller, Event::Cancelled { joint: self.handle }, tag, effects);
        Ok(())
    }

    /// Queues what its watcher asked for. Without a time, that counts from its next grant.
    fn queue_request(
        &self,
        caller: Caller<'_>,
        event: Event,
        tag: Option<Tag>,
        effects: &mut Effects,
    ) {
        let clock = caller.state.time.clock(caller.handle);
        if let Some(tag) = tag.or(clock.bound()).or(clock.tag.next(clock.kind)) {
            self.remind(event, tag, effects);
        }
    }
}

/// The inputs that each object gives, and where each of the predicate's inputs is among them.
fn divide(
    compiled: &Compiled,
    watched: ClassHandle,
    model: &ObjectModel,
) -> (Vec<Share>, Vec<Reading>) {
    let (mut shares, mut readings) = (Vec::<Share>::new(), Vec::new());
    for (input, source) in compiled.predicate.inputs.iter().zip(&compiled.sources) {
        let part = shares.iter().position(|share| share.source == *source).unwrap_or(shares.len());
        if part == shares.len() {
            shares.push(Share { source: source.clone(), inputs: Vec::new() });
        }
        let class = ClassHandle(source.class);
        let class = if class == watched { "" } else { model.class_name(class) };
        let prefix = source.object.as_ref().map(|object| format!("{class}@{object}."));
        let name = prefix.unwrap_or_default() + &model.input_name(input);
        readings.push(Reading { name, part, polynomial: shares[part].inputs.len() });
        shares[part].inputs.push(input.clone());
    }
    (shares, readings)
}
