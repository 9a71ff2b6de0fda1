//! A model's objects as a path, on which the SDK answers their watches.

use super::attributes::Attributes;
use crate::continuous::Path;
use crate::erased::ErasedModel;
use std::collections::HashMap;
use tidelock_federate::{self as sdk, Object, owner};
use tidelock_proto::v1::{FieldValue, predicate::Input};

/// Enough for the samples of a few cells.
const MOST_TIMES_KEPT: usize = 64;

/// The attributes of a model's objects.
#[derive(Default)]
pub(super) struct Shown {
    /// By the object's handle.
    attributes: HashMap<u64, Attributes>,
    signals: usize,
}

impl Shown {
    pub fn add(&mut self, object: &Object, attributes: Attributes, signals: usize) {
        self.attributes.insert(object.handle(), attributes);
        self.signals = self.signals.max(signals);
    }

    /// The objects at the model's present, with no path beyond it.
    pub fn now<'a>(&'a self, model: &'a dyn ErasedModel) -> Showing<'a, 'a> {
        Showing { shown: self, sight: Sight::Now(model), visits: HashMap::new() }
    }

    pub fn along<'a, 'b>(&'a self, path: &'a mut Path<'b>) -> Showing<'a, 'b> {
        Showing { shown: self, sight: Sight::Along(path), visits: HashMap::new() }
    }
}

enum Sight<'a, 'b> {
    Now(&'a dyn ErasedModel),
    Along(&'a mut Path<'b>),
}

/// What is known of a time on the path.
enum Visit {
    /// The handle of the one object that was read there.
    For(u64),
    /// Every signal. Going to a time costs as much as the state is large, so objects share it.
    All(Vec<f64>),
}

pub(super) struct Showing<'a, 'b> {
    shown: &'a Shown,
    sight: Sight<'a, 'b>,
    /// By the bits of the time.
    visits: HashMap<u64, Visit>,
}

impl Showing<'_, '_> {
    fn model_at(&mut self, time: f64) -> &dyn ErasedModel {
        match &mut self.sight {
            Sight::Now(model) => *model,
            Sight::Along(path) => path.at(time),
        }
    }

    /// Every signal at a time, once a second object has asked for it.
    fn shared_signals(&mut self, object: &Object, time: f64) -> Option<&[f64]> {
        let Sight::Along(path) = &mut self.sight else { return None };
        if self.shown.attributes.len() == 1 {
            return None;
        }
        if self.visits.len() > MOST_TIMES_KEPT {
            self.visits.retain(|_, visit| matches!(visit, Visit::All(_)));
        }
        if self.visits.len() > MOST_TIMES_KEPT {
            self.visits.clear();
        }
        let visit = self.visits.entry(time.to_bits()).or_insert(Visit::For(object.handle()));
        if matches!(visit, Visit::For(first) if *first != object.handle()) {
            let model = path.at(time);
            *visit = Visit::All((0..self.shown.signals).map(|it| model.signal(it)).collect());
        }
        if let Visit::All(signals) = visit { Some(signals) } else { None }
    }
}

impl owner::Path for Showing<'_, '_> {
    fn span(&self, _: &Object, time: f64) -> (f64, f64) {
        match &self.sight {
            Sight::Now(_) => (time, time),
            Sight::Along(path) => path.span(time),
        }
    }

    fn values(&mut self, object: &Object, time: f64) -> sdk::Result<Vec<FieldValue>> {
        let Some(attributes) = self.shown.attributes.get(&object.handle()) else {
            return Ok(Vec::new());
        };
        object.encode(&attributes.serializable(&attributes.read(self.model_at(time))))
    }

    fn read(&mut self, object: &Object, inputs: &[Input], time: f64) -> Result<Vec<f64>, String> {
        let attributes = self.shown.attributes.get(&object.handle());
        let read = |signal: &dyn Fn(usize) -> f64| {
            let outputs = inputs.iter().map(|input| attributes?.output(input));
            let numbers = outputs.map(|it| it.map(|it| it.numbers.round(signal(it.signal))));
            numbers.collect::<Option<_>>().ok_or_else(|| owner::lacks_a_value(object))
        };
        if let Some(signals) = self.shared_signals(object, time) {
            return read(&|index| signals[index]);
        }
        let model = self.model_at(time);
        read(&|index| model.signal(index))
    }

    fn moves(&self) -> bool {
        match &self.sight {
            Sight::Now(_) => true,
            Sight::Along(path) => path.flow.moves(),
        }
    }
}
