//! A model as the owner of objects: it follows the run and notes what the federation must hear.

use super::attributes::Attributes;
use super::crowd::{Crowd, Frame};
use super::interface::Forward;
use super::requests::Request;
use super::shared_object::ObjectDescription;
use super::trajectory::Trajectory;
use super::watch::{Duty, Predicate, Rule};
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
pub(super) enum News {
    Interaction(Forward, Message),
    Request(Request),
    Update { object: usize, values: Vec<f64> },
    Notification { object: usize, values: Vec<f64>, watch: u64, instant: f64, holds: bool },
    Piece { object: usize, watch: u64, piece: Piece },
    Frame { crowd: usize, frame: Frame, instant: f64 },
    Refusal { watch: u64, explanation: String },
    Failure(Error),
}

pub(super) struct Owned {
    pub object: Object,
    pub attributes: Attributes,
    /// By order of arrival, which is the same in every run. The order of watches' numbers is not.
    pub duties: BTreeMap<u64, Duty>,
    keys: HashMap<u64, u64>,
    arrivals: u64,
    index: usize,
}

impl Owned {
    fn add(&mut self, watch: Option<u64>, rule: Rule, time: f64) {
        self.arrivals += 1;
        self.keys.extend(watch.map(|watch| (watch, self.arrivals)));
        self.duties.insert(self.arrivals, Duty::new(watch, rule, time));
    }

    fn remove(&mut self, watch: u64) {
        if let Some(key) = self.keys.remove(&watch) {
            self.duties.remove(&key);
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
    fn evaluate(&mut self, watch: u64, model: &dyn ErasedModel, time: f64) -> Option<News> {
        let duty = self.duties.get_mut(self.keys.get(&watch)?)?;
        let holds = duty.evaluate(&self.attributes.outputs, model, time)?;
        Some(report(self.index, Some(watch), self.attributes.read(model), time, holds))
    }
}

fn report(object: usize, watch: Option<u64>, values: Vec<f64>, instant: f64, holds: bool) -> News {
    match watch {
        Some(watch) => News::Notification { object, values, watch, instant, holds },
        None => News::Update { object, values },
    }
}

pub(super) struct Owner {
    pub objects: Vec<Owned>,
    pub crowds: Vec<Crowd>,
    pub news: Vec<News>,
    /// With lookahead, a piece could not be replaced at the instant that it turns wrong.
    pub has_lookahead: bool,
    outgoing: Vec<(TypeId, Forward)>,
}

impl Owner {
    pub fn new(outgoing: Vec<(TypeId, Forward)>) -> Self {
        Self {
            objects: Vec::new(),
            crowds: Vec::new(),
            news: Vec::new(),
            has_lookahead: false,
            outgoing,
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
        let (duties, keys, index) = (BTreeMap::new(), HashMap::new(), self.objects.len());
        let owned =
            self.objects.push_mut(Owned { object, attributes, duties, keys, arrivals: 0, index });
        rules.into_iter().for_each(|rule| owned.add(None, rule, 0.0));
        Ok(())
    }

    pub fn obey(
        &mut self,
        order: &WatchOrder,
        classes: &ObjectModel,
        model: &dyn ErasedModel,
        time: f64,
    ) {
        if let WatchOrder::Start(started) = order
            && let Some(explanation) = started.objection()
        {
            return self.news.push(News::Refusal { watch: started.watch, explanation });
        }
        self.news.extend(self.crowds.iter_mut().filter_map(|it| it.obey(order, classes, time)));
        for owned in &mut self.objects {
            match order {
                WatchOrder::Start(started) if owned.is_covered(classes, started) => {
                    let watch = started.watch;
                    owned.remove(watch);
                    match owned.rule(started, time) {
                        Some(Rule::Trajectory(_)) if self.has_lookahead => {
                            let explanation = "it has lookahead, so it could not replace a \
                                               trajectory in time; give it lookahead 0";
                            self.news
                                .push(News::Refusal { watch, explanation: explanation.into() });
                        }
                        Some(rule) => owned.add(Some(watch), rule, time),
                        None => self.news.push(News::Refusal {
                            watch,
                            explanation: format!("{} lacks a value it reads", owned.object.name()),
                        }),
                    }
                    self.news.extend(owned.evaluate(watch, model, time));
                }
                WatchOrder::Change(changed) => {
                    let duty =
                        owned.keys.get(&changed.watch).and_then(|it| owned.duties.get_mut(it));
                    if let Some(Duty { rule: Rule::Predicate(predicate), .. }) = duty {
                        predicate.parameters.clone_from(&changed.parameters);
                        self.news.extend(owned.evaluate(changed.watch, model, time));
                    }
                }
                WatchOrder::Cancel(cancelled) => owned.remove(cancelled.watch),
                _ => {}
            }
        }
    }

    pub fn answer(&mut self, object: &Object, model: &dyn ErasedModel) {
        if let Some(owned) = self.objects.iter().find(|it| it.object == *object) {
            self.news
                .push(News::Update { object: owned.index, values: owned.attributes.read(model) });
        }
    }

    /// Takes the periodic samples that are due. They show the state after this instant's events.
    pub fn sample(&mut self, model: &dyn ErasedModel, time: f64) {
        let is_due = |duty: &Duty| duty.next_sample().is_some_and(|next| next <= time);
        self.serve(model, time, is_due, |duty, _| duty.sample(time));
        for (crowd, agents) in self.crowds.iter_mut().enumerate() {
            let frame = agents.frame(model, time);
            self.news.extend(frame.map(|frame| News::Frame { crowd, frame, instant: time }));
        }
    }

    /// Gives each duty its turn. One that time had to stop for is dropped if it does so endlessly.
    fn serve(
        &mut self,
        model: &dyn ErasedModel,
        time: f64,
        caused_stop: impl Fn(&Duty) -> bool,
        turn: impl Fn(&mut Duty, &[Output]) -> Option<bool>,
    ) {
        for Owned { object, attributes, duties, index, .. } in &mut self.objects {
            duties.retain(|_, duty| {
                if caused_stop(duty) && duty.is_endless(time) {
                    self.news.push(endless(duty.watch, object, time));
                    return false;
                }
                let fired = turn(duty, &attributes.outputs);
                let news = |holds| report(*index, duty.watch, attributes.read(model), time, holds);
                self.news.extend(fired.map(news));
                true
            });
        }
    }

    fn duties(&self) -> impl Iterator<Item = &Duty> {
        self.objects.iter().flat_map(|owned| owned.duties.values())
    }
}

fn endless(watch: Option<u64>, object: &Object, time: f64) -> News {
    let problem = format!("so often at time {time} that {} cannot go on", object.name());
    match watch {
        Some(watch) => News::Refusal { watch, explanation: format!("it fires {problem}") },
        None => News::Failure(Error::invalid(format!(
            "updates are due {problem}; raise the period or the quantum"
        ))),
    }
}

impl Observer for Owner {
    fn next_time(&self) -> f64 {
        let frames = self.crowds.iter().map(|crowd| crowd.next_frame);
        self.duties().filter_map(Duty::next_stop).chain(frames).fold(f64::INFINITY, f64::min)
    }

    fn searches(&self) -> bool {
        self.duties().any(|duty| duty.next_stop().is_none())
    }

    fn search(&mut self, path: &mut Path<'_>, reach: f64) -> f64 {
        let mut first = f64::INFINITY;
        for owned in &mut self.objects {
            let mut inputs = Inputs::new(path, &owned.attributes.outputs);
            for duty in owned.duties.values_mut() {
                first = first.min(duty.search(&mut inputs, reach.min(first)));
            }
        }
        first
    }

    fn arrived(&mut self, model: &dyn ErasedModel, time: f64) {
        self.serve(
            model,
            time,
            |duty| duty.has_found(time),
            |duty, outputs| duty.has_found(time).then(|| duty.evaluate(outputs, model, time))?,
        );
    }

    fn jumped(&mut self, model: &dyn ErasedModel, time: f64) {
        self.serve(model, time, |_| false, |duty, outputs| duty.evaluate(outputs, model, time));
    }

    fn sent(&mut self, message: Message) {
        let kind = (*message).type_id();
        match self.outgoing.iter().find(|(published, _)| *published == kind) {
            Some(&(_, forward)) => self.news.push(News::Interaction(forward, message)),
            None => self.news.extend(message.downcast().ok().map(|it| News::Request(*it))),
        }
    }
}
