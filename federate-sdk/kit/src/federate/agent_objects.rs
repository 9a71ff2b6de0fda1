//! Agents as objects, which exist only while someone watches them.

use super::attributes::Attributes;
use super::owner::Outgoing;
use crate::calendar::Multiples;
use crate::erased::ErasedModel;
use crate::error::positive;
use crate::{AgentId, Error, Model};
use std::collections::BTreeMap;
use std::mem;
use tidelock_federate::event::WatchOrder;
use tidelock_federate::owner::Finding;
use tidelock_federate::{self as sdk, Envelope, Federate, Object};
use tidelock_proto::v1::watch_started::Trigger;
use tidelock_proto::{ClassKind, Model as ObjectModel};

/// Each agent with the values of its attributes.
pub(super) type Frame = Vec<(AgentId, Vec<f64>)>;

/// As the model describes it.
pub(super) struct AgentClass {
    class: String,
    attributes: Vec<String>,
    period: f64,
    /// Which of the model's listings gives the agents.
    listing: usize,
}

impl<S: 'static> Model<S> {
    /// Shows agents as objects of a class, for the live viewer's map and other periodic watchers.
    /// `list` gets the state and the time, and gives each agent with its attributes' values.
    ///
    /// The objects exist only while the class is watched, and are refreshed at most once a
    /// `period`. With no watcher this costs nothing. Predicates on them are declined.
    pub fn agent_objects<const N: usize>(
        &mut self,
        class: &str,
        attributes: [&str; N],
        period: f64,
        list: impl Fn(&S, f64) -> Vec<(AgentId, [f64; N])> + Send + Sync + 'static,
    ) -> &mut Self {
        let listing = self.listings.len();
        self.listings.push(Box::new(move |state: &S, time| {
            list(state, time).into_iter().map(|(id, values)| (id, values.to_vec())).collect()
        }));
        let attributes = attributes.map(str::to_owned).to_vec();
        self.interface.agent_classes.push(AgentClass {
            class: class.to_owned(),
            attributes,
            period,
            listing,
        });
        self.check(positive(&format!("the period of `{class}` objects"), period))
    }
}

struct PeriodicWatch {
    period: f64,
    /// Empty for all.
    object_name: String,
    /// It has yet to hear of the agents that do not change.
    is_new: bool,
}

pub(super) struct AgentObjects {
    description: AgentClass,
    class: u32,
    attributes: Attributes,
    watches: BTreeMap<u64, PeriodicWatch>,
    shown: BTreeMap<AgentId, (Object, Vec<f64>)>,
    pub next_frame: f64,
}

impl AgentObjects {
    pub fn publish(description: AgentClass, federate: &mut Federate) -> Result<Self, Error> {
        let model = federate.model();
        let found = model.find_class(Some(ClassKind::Object), &description.class);
        let class = found.map_err(sdk::Error::from)?.handle;
        let attributes = Attributes::new(model, class, &description.attributes, 0)?;
        federate.publish_class(&description.class, &attributes.names())?;
        let (watches, shown) = Default::default();
        Ok(Self { description, class, attributes, watches, shown, next_frame: f64::INFINITY })
    }

    pub fn apply_order(
        &mut self,
        order: &WatchOrder,
        classes: &ObjectModel,
        time: f64,
    ) -> Option<Outgoing> {
        match order {
            WatchOrder::Start(started) if classes.is_a(self.class, started.object_class) => {
                let (watch, object_name) = (started.watch, started.object_name.clone());
                if !object_name.is_empty()
                    && self.shown.values().all(|it| it.0.name() != object_name)
                {
                    return None;
                }
                let Some(Trigger::Period(period)) = started.trigger else {
                    let explanation =
                        format!("`{}` objects are only sampled", self.description.class);
                    return Some(Outgoing::Finding(Finding::Declined(watch, explanation)));
                };
                self.watches.insert(watch, PeriodicWatch { period, object_name, is_new: true });
                self.next_frame = time;
            }
            WatchOrder::Cancel(it) if self.watches.remove(&it.watch).is_some() => {
                self.next_frame = time
            }
            _ => {}
        }
        None
    }

    /// The agents, if a frame is due. After the last watcher has gone there is one empty frame.
    pub fn frame(&mut self, model: &dyn ErasedModel, time: f64) -> Option<Frame> {
        if self.next_frame > time {
            return None;
        }
        let period = self.watches.values().map(|it| it.period).reduce(f64::min);
        let period = period.map(|period| Multiples(period.max(self.description.period)));
        self.next_frame = period.map_or(f64::INFINITY, |period| period.after(time));
        Some(period.map(|_| model.list_agents(self.description.listing, time)).unwrap_or_default())
    }

    /// Sends how a frame differs from the last.
    pub fn send(
        &mut self,
        frame: Frame,
        instant: f64,
        envelope: &Envelope<'_>,
        federate: &mut Federate,
    ) -> sdk::Result<()> {
        let mut before = mem::take(&mut self.shown);
        for (id, values) in frame {
            let values = self.attributes.round(&values);
            let (object, last) = match before.remove(&id).or_else(|| self.shown.remove(&id)) {
                Some(known) => known,
                None => (federate.register_unnamed(&self.description.class)?, Vec::new()),
            };
            for (&watch, PeriodicWatch { object_name, is_new, .. }) in &self.watches {
                if (*is_new || values != last)
                    && (object_name.is_empty() || object_name == object.name())
                {
                    federate.notify(
                        watch,
                        &object,
                        instant,
                        true,
                        &self.attributes.serializable(&values),
                    )?;
                }
            }
            self.shown.insert(id, (object, values));
        }
        self.watches.values_mut().for_each(|watch| watch.is_new = false);
        before.values().try_for_each(|(object, _)| federate.delete_with(object, envelope.clone()))
    }
}
