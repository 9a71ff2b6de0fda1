//! Describing an object that a model owns.

use crate::component::Signal;

/// An object whose attributes show a model's state.
///
/// Others can watch it with predicates and periods, and ask it for updates, with no further code.
/// It sends updates of its own accord only if [`update_every`](Self::update_every) or
/// [`update_on_change`](Self::update_on_change) says so. Every update holds all its attributes.
pub struct SharedObject<S> {
    description: ObjectDescription,
    /// One for each attribute.
    signals: Vec<Signal<S>>,
}

/// All of a [`SharedObject`] but its closures.
#[derive(Default)]
pub(super) struct ObjectDescription {
    pub class: String,
    pub name: String,
    pub attributes: Vec<String>,
    /// Where its attributes start among the model's signals.
    pub first_signal: usize,
    pub period: Option<f64>,
    pub deadbands: Vec<(String, f64)>,
}

impl<S> SharedObject<S> {
    pub(super) fn new(class: &str, name: &str) -> Self {
        let description = ObjectDescription {
            class: class.to_owned(),
            name: name.to_owned(),
            ..Default::default()
        };
        Self { description, signals: Vec::new() }
    }

    /// Moves its closures to the end of a model's signals.
    pub(super) fn erase(mut self, signals: &mut Vec<Signal<S>>) -> ObjectDescription {
        self.description.first_signal = signals.len();
        signals.append(&mut self.signals);
        self.description
    }

    /// Shows a number or a `bool` as an attribute, or as a member of a record: `Position.X`.
    ///
    /// It is rounded to the object model's data type before predicates see it, so the values in a
    /// notification always satisfy the predicate.
    pub fn attribute<T: Into<f64>>(
        &mut self,
        name: &str,
        value: impl Fn(&S) -> T + Send + Sync + 'static,
    ) -> &mut Self {
        self.description.attributes.push(name.to_owned());
        self.signals.push(Box::new(move |state| value(state).into()));
        self
    }

    /// Sends an update at every multiple of a period, 0 included.
    pub fn update_every(&mut self, period: f64) -> &mut Self {
        self.description.period = Some(period);
        self
    }

    /// Sends an update at the start, and then at each located instant at which an attribute has
    /// moved by `quantum` since the last such update: a deadband.
    pub fn update_on_change(&mut self, attribute: &str, quantum: f64) -> &mut Self {
        self.description.deadbands.push((attribute.to_owned(), quantum));
        self
    }
}
