//! A model as the owner of objects: it follows the run and notes what the federation must hear.

use super::agent_objects::{AgentObjects, Frame};
use super::attributes::Attributes;
use super::interface::Forward;
use super::requests::Request;
use super::shared_object::ObjectDescription;
use super::showing::Shown;
use crate::Error;
use crate::component::Observer;
use crate::continuous::Path;
use crate::engine::Engine;
use crate::erased::ErasedModel;
use crate::error::positive;
use crate::now::Message;
use std::any::TypeId;
use tidelock_federate::event::WatchOrder;
use tidelock_federate::owner::{Duties, Finding, Path as _};
use tidelock_federate::{self as sdk, Federate, Object};
use tidelock_proto::{ClassKind, Model as ObjectModel};

/// Something that has happened, and has yet to be sent.
pub(super) enum Outgoing {
    Interaction(Forward, Message),
    Request(Request),
    Finding(Finding),
    Frame { class: usize, frame: Frame, instant: f64 },
}

pub(super) struct Owner {
    pub agent_classes: Vec<AgentObjects>,
    pub outbox: Vec<Outgoing>,
    shown: Shown,
    duties: Duties,
    published_types: Vec<(TypeId, Forward)>,
}

impl Owner {
    pub fn new(published_types: Vec<(TypeId, Forward)>, duties: Duties) -> Self {
        let (agent_classes, outbox, shown) = Default::default();
        Self { agent_classes, outbox, shown, duties, published_types }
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
        let (model, signals) = (federate.model(), first_signal + attributes.len());
        let found = model.find_class(Some(ClassKind::Object), &class).map_err(sdk::Error::from)?;
        let attributes = Attributes::new(model, found.handle, &attributes, first_signal)?;
        if let Some(period) = period {
            positive(&format!("the update period of `{name}`"), period)?;
        }
        let mut bands = Vec::new();
        for (attribute, quantum) in deadbands {
            positive(&format!("the quantum of `{attribute}`"), quantum)?;
            bands.push((attributes.named(&attribute)?, quantum));
        }
        federate.publish_class(&class, &attributes.names())?;
        let object = federate.register_as(&class, &name).await?;
        self.shown.add(&object, attributes, signals);
        self.duties.add(&object);
        if let Some(period) = period {
            self.duties.update_every(&object, period);
        }
        for (input, quantum) in bands {
            self.duties.update_on_change(&object, input, quantum);
        }
        Ok(())
    }

    pub fn apply_order(
        &mut self,
        order: WatchOrder,
        classes: &ObjectModel,
        model: &dyn ErasedModel,
        time: f64,
    ) {
        self.outbox.extend(
            self.agent_classes.iter_mut().filter_map(|it| it.apply_order(&order, classes, time)),
        );
        self.duties.apply(order, &mut self.shown.now(model), time);
        self.collect();
    }

    pub fn answer(
        &mut self,
        object: &Object,
        model: &dyn ErasedModel,
        time: f64,
    ) -> sdk::Result<()> {
        if self.duties.has(object.handle()) {
            let values = self.shown.now(model).values(object, time)?;
            self.outbox.push(Outgoing::Finding(Finding::Updated(object.clone(), time, values)));
        }
        Ok(())
    }

    /// Takes the periodic samples that are due. They show the state after this instant's events.
    pub fn sample(&mut self, model: &dyn ErasedModel, time: f64) {
        self.duties.sample(&mut self.shown.now(model), time);
        self.collect();
        for (class, agents) in self.agent_classes.iter_mut().enumerate() {
            let frame = agents.frame(model, time);
            self.outbox.extend(frame.map(|frame| Outgoing::Frame { class, frame, instant: time }));
        }
    }

    /// Fits the pieces that are due. They start from the state after this instant's events.
    pub fn fit_pieces(&mut self, engine: &mut Engine, end: f64) -> Result<(), Error> {
        let time = engine.now.time;
        if !self.duties.draws(time) {
            return Ok(());
        }
        let mut goes_on = false;
        engine.preview(end, |path| {
            if let Some(mut path) = path {
                self.duties.draw(&mut self.shown.along(&mut path), time);
                goes_on = true;
            }
        })?;
        if !goes_on {
            // The run fails here, unless a message saves it.
            self.duties.draw(&mut self.shown.now(&engine.model), time);
        }
        self.collect();
        Ok(())
    }

    fn collect(&mut self) {
        self.outbox.extend(self.duties.take_findings().into_iter().map(Outgoing::Finding));
    }
}

impl Observer for Owner {
    fn next_time(&self) -> f64 {
        let frames = self.agent_classes.iter().map(|agents| agents.next_frame);
        frames.fold(self.duties.next_stop(), f64::min)
    }

    fn searches(&self) -> bool {
        self.duties.searches()
    }

    fn search(&mut self, path: &mut Path<'_>, reach: f64) -> f64 {
        self.duties.search(&mut self.shown.along(path), reach)
    }

    fn arrived(&mut self, model: &dyn ErasedModel, time: f64) {
        self.duties.arrive(&mut self.shown.now(model), time);
        self.collect();
    }

    fn jumped(&mut self, model: &dyn ErasedModel, time: f64) {
        self.duties.jump(&mut self.shown.now(model), time);
        self.collect();
    }

    fn sent(&mut self, message: Message) {
        let kind = (*message).type_id();
        match self.published_types.iter().find(|(known, _)| *known == kind) {
            Some(&(_, forward)) => self.outbox.push(Outgoing::Interaction(forward, message)),
            None => self.outbox.extend(message.downcast().ok().map(|it| Outgoing::Request(*it))),
        }
    }
}
