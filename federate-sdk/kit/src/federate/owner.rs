//! A model as the owner of objects: it follows the run and notes what the federation must hear.

use super::agent_objects::{AgentObjects, Frame};
use super::attributes::Attributes;
use super::interface::Forward;
use super::requests::Request;
use super::shared_object::ObjectDescription;
use super::trajectory::Trajectory;
use super::watch::{Monitor, Predicate, Rule};
use crate::Error;
use crate::component::Observer;
use crate::continuous::Path;
use crate::erased::ErasedModel;
use crate::error::positive;
use crate::locate::Inputs;
use crate::now::Message;
use crate::output::Output;
use std::any::TypeId;
use std::collections::{BTreeMap, HashMap};
use tidelock_federate::event::WatchOrder;
use tidelock_federate::{self as sdk, Federate, Object, Piece};
use tidelock_proto::v1::{WatchStarted, watch_started::Trigger};
use tidelock_proto::{ClassKind, Model as ObjectModel};

/// Something that has happened, and has yet to be sent.
pub(super) enum Outgoing {
    Interaction(Forward, Message),
    Request(Request),
    Update { object: usize, values: Vec<f64> },
    Notification { object: usize, values: Vec<f64>, watch: u64, instant: f64, holds: bool },
    Piece { object: usize, watch: u64, piece: Piece },
    Frame { class: usize, frame: Frame, instant: f64 },
    Refusal { watch: u64, explanation: String },
    Failure(Error),
}

pub(super) struct Owned {
    pub object: Object,
    pub attributes: Attributes,
    /// By order of arrival, which is the same in every run. The order of watches' numbers is not.
    pub monitors: BTreeMap<u64, Monitor>,
    keys: HashMap<u64, u64>,
    arrivals: u64,
    index: usize,
}

impl Owned {
    fn add(&mut self, watch: Option<u64>, rule: Rule, time: f64) {
        self.arrivals += 1;
        if let Some(watch) = watch {
            self.keys.insert(watch, self.arrivals);
        }
        self.monitors.insert(self.arrivals, Monitor::new(watch, rule, time));
    }

    fn remove(&mut self, watch: u64) {
        if let Some(key) = self.keys.remove(&watch) {
            self.monitors.remove(&key);
        }
    }

    fn is_covered(&self, classes: &ObjectModel, by: &WatchStarted) -> bool {
        classes.is_a(self.object.class_handle(), by.object_class)
            && (by.object_name.is_empty() || by.object_name == self.object.name())
    }

    fn rule(&self, started: &WatchStarted, time: f64) -> Option<Rule> {
        match started.trigger.as_ref()? {
            Trigger::Period(period) => (*period > 0.0).then(|| Rule::period(*period, time)),
            Trigger::Trajectory(it) => Trajectory::new(it, &self.attributes).map(Rule::Trajectory),
            Trigger::Predicate(it) => Some(Rule::Predicate(Predicate {
                condition: it.condition.clone()?,
                outputs: it
                    .inputs
                    .iter()
                    .map(|it| self.attributes.input(it))
                    .collect::<Option<_>>()?,
                parameters: started.parameters.clone(),
                notify_when_false: started.notify_when_false,
                held: false,
            })),
            _ => None,
        }
    }

    /// Evaluates one watch afresh.
    fn evaluate(&mut self, watch: u64, model: &dyn ErasedModel, time: f64) -> Option<Outgoing> {
        let monitor = self.monitors.get_mut(self.keys.get(&watch)?)?;
        let holds = monitor.evaluate(&self.attributes.outputs, model, time)?;
        Some(report(self.index, Some(watch), self.attributes.read(model), time, holds))
    }
}

fn report(
    object: usize,
    watch: Option<u64>,
    values: Vec<f64>,
    instant: f64,
    holds: bool,
) -> Outgoing {
    match watch {
        Some(watch) => Outgoing::Notification { object, values, watch, instant, holds },
        None => Outgoing::Update { object, values },
    }
}

pub(super) struct Owner {
    pub objects: Vec<Owned>,
    pub agent_classes: Vec<AgentObjects>,
    pub outbox: Vec<Outgoing>,
    /// With lookahead, a piece could not be replaced at the instant that it turns wrong.
    pub has_lookahead: bool,
    published_types: Vec<(TypeId, Forward)>,
}

impl Owner {
    pub fn new(published_types: Vec<(TypeId, Forward)>) -> Self {
        Self {
            objects: Vec::new(),
            agent_classes: Vec::new(),
            outbox: Vec::new(),
            has_lookahead: false,
            published_types,
        }
    }

    pub async fn register(
        &mut self,
        shared: ObjectDescription,
        federate: &mut Federate,
    ) -> Result<(), Error> {
        let ObjectDescription { class, name, attributes, first_signal, period, deadbands } = shared;
        if attributes.is_empty() {
            return Err(Error::invalid(format!("object `{name}` has no attributes; mark one")));
        }
        let model = federate.model();
        let found = model.find_class(Some(ClassKind::Object), &class).map_err(sdk::Error::from)?;
        let attributes = Attributes::new(model, found.handle, &attributes, first_signal)?;
        let mut rules = Vec::new();
        if let Some(period) = period {
            positive(&format!("the update period of `{name}`"), period)?;
            rules.push(Rule::period(period, 0.0));
        }
        for (attribute, quantum) in deadbands {
            positive(&format!("the quantum of `{attribute}`"), quantum)?;
            rules.push(Rule::Deadband {
                output: attributes.named(&attribute)?,
                quantum,
                last: f64::NAN,
            });
        }
        federate.publish_class(&class, &attributes.names())?;
        let object = federate.register_as(&class, &name).await?;
        let (monitors, keys, index) = (BTreeMap::new(), HashMap::new(), self.objects.len());
        let owned =
            self.objects.push_mut(Owned { object, attributes, monitors, keys, arrivals: 0, index });
        rules.into_iter().for_each(|rule| owned.add(None, rule, 0.0));
        Ok(())
    }

    pub fn apply_order(
        &mut self,
        order: &WatchOrder,
        classes: &ObjectModel,
        model: &dyn ErasedModel,
        time: f64,
    ) {
        if let WatchOrder::Start(started) = order
            && let Some(explanation) = started.objection()
        {
            return self.outbox.push(Outgoing::Refusal { watch: started.watch, explanation });
        }
        self.outbox.extend(
            self.agent_classes.iter_mut().filter_map(|it| it.apply_order(order, classes, time)),
        );
        for owned in &mut self.objects {
            match order {
                WatchOrder::Start(started) if owned.is_covered(classes, started) => {
                    let watch = started.watch;
                    owned.remove(watch);
                    match owned.rule(started, time) {
                        Some(Rule::Trajectory(_)) if self.has_lookahead => {
                            let explanation = "it has lookahead, so it could not replace a \
                                               trajectory in time; give it lookahead 0";
                            self.outbox
                                .push(Outgoing::Refusal { watch, explanation: explanation.into() });
                        }
                        Some(rule) => owned.add(Some(watch), rule, time),
                        None => self.outbox.push(Outgoing::Refusal {
                            watch,
                            explanation: format!("{} lacks a value it reads", owned.object.name()),
                        }),
                    }
                    self.outbox.extend(owned.evaluate(watch, model, time));
                }
                WatchOrder::Change(changed) => {
                    let monitor =
                        owned.keys.get(&changed.watch).and_then(|it| owned.monitors.get_mut(it));
                    if let Some(Monitor { rule: Rule::Predicate(predicate), .. }) = monitor {
                        predicate.parameters.clone_from(&changed.parameters);
                        self.outbox.extend(owned.evaluate(changed.watch, model, time));
                    }
                }
                WatchOrder::Cancel(cancelled) => owned.remove(cancelled.watch),
                _ => {}
            }
        }
    }

    pub fn answer(&mut self, object: &Object, model: &dyn ErasedModel) {
        if let Some(owned) = self.objects.iter().find(|it| it.object == *object) {
            self.outbox.push(Outgoing::Update {
                object: owned.index,
                values: owned.attributes.read(model),
            });
        }
    }

    /// Takes the periodic samples that are due. They show the state after this instant's events.
    pub fn sample(&mut self, model: &dyn ErasedModel, time: f64) {
        let is_due = |monitor: &Monitor| monitor.next_sample().is_some_and(|next| next <= time);
        self.visit_monitors(model, time, is_due, |monitor, _| monitor.sample(time));
        for (class, agents) in self.agent_classes.iter_mut().enumerate() {
            let frame = agents.frame(model, time);
            self.outbox.extend(frame.map(|frame| Outgoing::Frame { class, frame, instant: time }));
        }
    }

    /// Gives each monitor its turn, and drops one that stops time endlessly.
    fn visit_monitors(
        &mut self,
        model: &dyn ErasedModel,
        time: f64,
        caused_stop: impl Fn(&Monitor) -> bool,
        turn: impl Fn(&mut Monitor, &[Output]) -> Option<bool>,
    ) {
        for Owned { object, attributes, monitors, index, .. } in &mut self.objects {
            monitors.retain(|_, monitor| {
                if caused_stop(monitor) && monitor.is_endless(time) {
                    self.outbox.push(endless(monitor.watch, object, time));
                    return false;
                }
                let fired = turn(monitor, &attributes.outputs);
                let message =
                    |holds| report(*index, monitor.watch, attributes.read(model), time, holds);
                self.outbox.extend(fired.map(message));
                true
            });
        }
    }

    fn monitors(&self) -> impl Iterator<Item = &Monitor> {
        self.objects.iter().flat_map(|owned| owned.monitors.values())
    }
}

fn endless(watch: Option<u64>, object: &Object, time: f64) -> Outgoing {
    let problem = format!("so often at time {time} that {} cannot go on", object.name());
    match watch {
        Some(watch) => Outgoing::Refusal { watch, explanation: format!("it fires {problem}") },
        None => Outgoing::Failure(Error::invalid(format!(
            "updates are due {problem}; raise the period or the quantum"
        ))),
    }
}

impl Observer for Owner {
    fn next_time(&self) -> f64 {
        let frames = self.agent_classes.iter().map(|agents| agents.next_frame);
        self.monitors().filter_map(Monitor::next_stop).chain(frames).fold(f64::INFINITY, f64::min)
    }

    fn searches(&self) -> bool {
        self.monitors().any(|monitor| monitor.next_stop().is_none())
    }

    fn search(&mut self, path: &mut Path<'_>, reach: f64) -> f64 {
        let mut first = f64::INFINITY;
        for owned in &mut self.objects {
            let mut inputs = Inputs::new(path, &owned.attributes.outputs);
            for monitor in owned.monitors.values_mut() {
                first = first.min(monitor.search(&mut inputs, reach.min(first)));
            }
        }
        first
    }

    fn arrived(&mut self, model: &dyn ErasedModel, time: f64) {
        self.visit_monitors(
            model,
            time,
            |monitor| monitor.has_found(time),
            |monitor, outputs| {
                if monitor.has_found(time) { monitor.evaluate(outputs, model, time) } else { None }
            },
        );
    }

    fn jumped(&mut self, model: &dyn ErasedModel, time: f64) {
        self.visit_monitors(
            model,
            time,
            |_| false,
            |monitor, outputs| monitor.evaluate(outputs, model, time),
        );
    }

    fn sent(&mut self, message: Message) {
        let kind = (*message).type_id();
        match self.published_types.iter().find(|(known, _)| *known == kind) {
            Some(&(_, forward)) => self.outbox.push(Outgoing::Interaction(forward, message)),
            None => self.outbox.extend(message.downcast().ok().map(|it| Outgoing::Request(*it))),
        }
    }
}
