//! Holds an owner to what `watch.proto` asks of it.
//!
//! Between its updates nobody knows an owner's values, so a notification counts as owed only where
//! one update, or a condition with no inputs, proves that the predicate held.

use super::encodings::Encodings;
use super::report::{Exercise, Fault, Report};
use std::collections::BTreeMap;
use tidelock_proto::support::Exact;
use tidelock_proto::v1::{self, call::Service, delivery::Message, watch_started::Trigger};
use tidelock_proto::{Bindings, Model};

/// A notification may be about the time before a change, so this many sets of parameters are kept.
const PARAMETER_SETS: usize = 64;

#[derive(Default)]
pub struct Watches {
    live: BTreeMap<u64, Watch>,
    objects: BTreeMap<u64, Object>,
    /// Its time at its last request or resignation. It has had its chance at all earlier ones.
    settled: f64,
}

struct Object {
    class: u32,
    name: String,
    since: f64,
}

struct Watch {
    started: v1::WatchStarted,
    predicate: v1::Predicate,
    /// The latest is last.
    parameters: Vec<Vec<f64>>,
    /// Whether a grant has followed its start or last change, so that the owner must know of it.
    is_known: bool,
    /// For a condition with no inputs, until it first fires. Some objects never get a value.
    first_debt: Option<Debt>,
    has_fired: bool,
    flags: BTreeMap<u64, Flag>,
}

/// One watch on one object.
#[derive(Default)]
struct Flag {
    /// The instant of its last notification, unless it has been seen to be false since.
    fired_at: Option<f64>,
    debt: Option<Debt>,
}

/// Proof that a predicate held, with no notification so far.
struct Debt {
    time: f64,
    proof: String,
}

impl Watches {
    pub fn call(&mut self, call: &Service, now: f64, values: &mut Encodings, report: &mut Report) {
        match call {
            Service::RequestAdvance(_) | Service::ResignFederationExecution(_) => {
                self.settled = now;
            }
            Service::RegisterObjectInstance(it) => {
                let since = it.time.unwrap_or(now);
                let object = Object { class: it.object_class, name: it.name.clone(), since };
                self.live.values_mut().for_each(|it| it.meet(&object, now, values.model()));
                self.objects.insert(it.object, object);
            }
            Service::DeleteObjectInstance(it) => {
                self.objects.remove(&it.object);
                for watch in self.live.values_mut() {
                    let debt = watch.flags.remove(&it.object).and_then(|it| it.debt);
                    collect(debt, &watch.predicate, self.settled, report);
                }
            }
            Service::UpdateAttributeValues(update) => {
                let Some(object) = self.objects.get(&update.object) else { return };
                for watch in self.live.values_mut() {
                    if watch.is_known && watch.covers(object, values.model()) {
                        let debt = watch.weigh(update, now, values);
                        collect(debt, &watch.predicate, self.settled, report);
                    }
                }
            }
            Service::Notify(notify) => {
                let Some(watch) = self.live.get_mut(&notify.watch) else { return };
                if let Some(flaw) = watch.flaw(notify, values) {
                    let (text, instant) = (&watch.predicate.text, Exact(notify.instant));
                    let text = format!("its notification of `{text}` at {instant} {flaw}");
                    report.add(Fault::WrongNotification, text);
                }
                let fired_at = notify.holds.then_some(notify.instant);
                watch.flags.insert(notify.object, Flag { fired_at, debt: None });
                (watch.has_fired, watch.first_debt) = (true, None);
            }
            Service::DeclineWatch(it) => _ = self.live.remove(&it.watch),
            _ => {}
        }
    }

    pub fn deliver(&mut self, message: &Message, time: f64, model: &Model, report: &mut Report) {
        match message {
            Message::WatchStarted(started) => {
                let Some(Trigger::Predicate(predicate)) = &started.trigger else { return };
                report.count(Exercise::Predicates);
                let mut watch = Watch {
                    started: started.clone(),
                    predicate: predicate.clone(),
                    parameters: vec![started.parameters.clone()],
                    is_known: false,
                    first_debt: None,
                    has_fired: false,
                    flags: BTreeMap::new(),
                };
                self.objects.values().for_each(|object| watch.meet(object, time, model));
                self.live.insert(started.watch, watch);
            }
            Message::WatchChanged(changed) => {
                let Some(watch) = self.live.get_mut(&changed.watch) else { return };
                watch.parameters.drain(..watch.parameters.len().saturating_sub(PARAMETER_SETS));
                watch.parameters.push(changed.parameters.clone());
                watch.is_known = false;
            }
            Message::WatchCancelled(it) => {
                self.live.remove(&it.watch).into_iter().for_each(|it| it.end(self.settled, report));
            }
            _ => {}
        }
    }

    pub fn granted(&mut self) {
        self.live.values_mut().for_each(|watch| watch.is_known = true);
    }

    pub fn finish(self, report: &mut Report) {
        self.live.into_values().for_each(|watch| watch.end(self.settled, report));
    }
}

impl Watch {
    fn covers(&self, object: &Object, model: &Model) -> bool {
        let v1::WatchStarted { object_class, object_name, .. } = &self.started;
        model.is_a(object.class, *object_class)
            && (object_name.is_empty() || *object_name == object.name)
    }

    fn holds(&self, inputs: &[f64], parameters: &[f64], time: f64) -> bool {
        let bindings = Bindings::new(inputs, parameters, time);
        self.predicate.condition.as_ref().is_some_and(|it| it.holds(&bindings))
    }

    fn holds_now(&self, inputs: &[f64], time: f64) -> bool {
        self.parameters.last().is_some_and(|parameters| self.holds(inputs, parameters, time))
    }

    fn meet(&mut self, object: &Object, time: f64, model: &Model) {
        let time = time.max(object.since);
        let is_trivial = self.predicate.inputs.is_empty() && self.holds_now(&[], time);
        if is_trivial && !self.has_fired && self.covers(object, model) {
            let proof = format!("held for its {}", model.class_name(object.class));
            self.first_debt.get_or_insert(Debt { time, proof });
        }
    }

    /// Learns from an update. Returns a debt that the predicate's turning false has closed.
    fn weigh(
        &mut self,
        update: &v1::UpdateAttributeValues,
        now: f64,
        values: &mut Encodings,
    ) -> Option<Debt> {
        let inputs = values.inputs(&self.predicate, &update.values)?;
        // With lookahead, the values may be those of either time.
        let time = update.time.unwrap_or(now).max(now);
        let holds = Some(self.holds_now(&inputs, time));
        let holds = holds.filter(|&holds| holds == self.holds_now(&inputs, now))?;
        let flag = self.flags.entry(update.object).or_default();
        if !holds {
            flag.fired_at.take_if(|instant| *instant < now);
            return flag.debt.take();
        }
        if flag.fired_at.is_none() && flag.debt.is_none() && !inputs.is_empty() {
            let shown = show(&self.predicate, &inputs, values.model());
            flag.debt = Some(Debt { time, proof: format!("held for its update of {shown}") });
        }
        None
    }

    /// What is wrong with a notification, as the rest of a sentence about it.
    fn flaw(&self, notify: &v1::Notify, values: &mut Encodings) -> Option<String> {
        let v1::Notify { instant, holds, time, .. } = *notify;
        if let Some(time) = time.filter(|&time| time < instant) {
            return Some(format!("is sent for {}, before it happens", Exact(time)));
        }
        if !holds && !self.started.notify_when_false {
            return Some("has `holds` false, which the watcher did not ask to hear of".to_owned());
        }
        let Some(inputs) = values.inputs(&self.predicate, &notify.values) else {
            return Some("lacks a readable value of an attribute that the predicate reads".into());
        };
        let agrees = |parameters: &Vec<f64>| self.holds(&inputs, parameters, instant) == holds;
        (!self.parameters.iter().any(agrees)).then(|| {
            let shown = show(&self.predicate, &inputs, values.model());
            format!("says {holds}, but on its values ({shown}) the predicate is {}", !holds)
        })
    }

    fn end(self, settled: f64, report: &mut Report) {
        for debt in self.flags.into_values().map(|it| it.debt).chain([self.first_debt]) {
            collect(debt, &self.predicate, settled, report);
        }
    }
}

/// Reports a debt, if the owner has moved on past its time.
fn collect(debt: Option<Debt>, predicate: &v1::Predicate, settled: f64, report: &mut Report) {
    if let Some(Debt { time, proof }) = debt.filter(|it| it.time < settled) {
        let (text, time) = (&predicate.text, Exact(time));
        let text = format!("`{text}` {proof} at time {time}, but it sent no notification");
        report.add(Fault::IgnoredPredicate, text);
    }
}

fn show(predicate: &v1::Predicate, inputs: &[f64], model: &Model) -> String {
    let one = |(input, &value): (&v1::predicate::Input, &f64)| {
        let path: String = input.path.iter().map(|member| format!(".{member}")).collect();
        format!("{}{path} = {}", model.field_name(input.attribute), Exact(value))
    };
    predicate.inputs.iter().zip(inputs).map(one).collect::<Vec<_>>().join(", ")
}
