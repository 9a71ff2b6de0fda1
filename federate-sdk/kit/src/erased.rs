//! A model without the type of its state, so that the engine is compiled once for all models.
//!
//! The seam is coarse: a call runs a whole event or evaluates all equations, and inside it the
//! model's closures get their state with no cast.

use crate::calendar::Alarm;
use crate::component::{Component, Listing, Signal};
use crate::continuous::{Fault, Shape, System, Variable};
use crate::{AgentId, Condition, Now};
use std::any::Any;

/// All that the engine and its observers do with a model's state and closures.
///
/// The methods that take a `component` are those of [`Component`], and those from
/// [`Self::check_one_equation_each`] to [`Self::variable_name`] are those of [`System`].
pub(crate) trait ErasedModel {
    fn start(&mut self, component: usize, now: &mut Now);
    /// True also for an alarm that belongs to no component.
    fn is_live(&self, alarm: Alarm) -> bool;
    fn wake(&mut self, alarm: Alarm, now: &mut Now);
    fn accepts(&self, component: usize, message: &dyn Any) -> bool;
    fn receive(&mut self, component: usize, message: &dyn Any, now: &mut Now);
    fn react(&mut self, component: usize, now: &mut Now);
    fn follow_up(&mut self, component: usize, now: &mut Now) -> bool;
    fn last_event(&self, component: usize) -> Option<String>;
    /// Shows the conditions of all components.
    fn conditions(&mut self, show: &mut dyn FnMut(Condition));
    fn first_with_true_condition(&mut self) -> Option<usize>;

    /// Puts the components' present equations in force, and gives their shape if they are new.
    fn collect_equations(&mut self) -> Option<Shape>;
    fn check_one_equation_each(&mut self) -> Result<(), Fault>;
    fn check_finite(&mut self) -> Result<(), Fault>;
    fn load(&mut self, time: f64, values: &[f64], guess: &[f64]) -> Result<(), Fault>;
    fn complete(&mut self, time: f64) -> Result<(), Fault>;
    fn values(&mut self) -> Vec<f64>;
    fn unknowns(&mut self) -> Vec<f64>;
    fn write_rates(&mut self, rates: &mut [f64]);
    fn variable_name(&self, index: usize) -> &str;

    fn signal(&self, index: usize) -> f64;
    fn record(&mut self, index: usize) -> f64;
    fn set_record(&mut self, index: usize, value: f64);
    fn list_agents(&self, listing: usize, time: f64) -> Vec<(AgentId, Vec<f64>)>;
}

/// A model's state, with every closure that takes it.
pub(crate) struct TypedModel<S> {
    pub state: S,
    pub components: Vec<Box<dyn Component<S>>>,
    pub system: System<S>,
    /// The quantities that peaks and attributes follow.
    pub signals: Vec<Signal<S>>,
    /// The variables in which peaks are kept.
    pub records: Vec<Variable<S>>,
    pub listings: Vec<Listing<S>>,
}

impl<S> ErasedModel for TypedModel<S> {
    fn start(&mut self, component: usize, now: &mut Now) {
        self.components[component].start(&mut self.state, now);
    }

    fn is_live(&self, alarm: Alarm) -> bool {
        let component = self.components.get(alarm.component as usize);
        component.is_none_or(|component| component.is_live(alarm))
    }

    fn wake(&mut self, alarm: Alarm, now: &mut Now) {
        self.components[alarm.component as usize].wake(alarm, &mut self.state, now);
    }

    fn accepts(&self, component: usize, message: &dyn Any) -> bool {
        self.components[component].accepts(message, &self.state)
    }

    fn receive(&mut self, component: usize, message: &dyn Any, now: &mut Now) {
        self.components[component].receive(message, &mut self.state, now);
    }

    fn react(&mut self, component: usize, now: &mut Now) {
        self.components[component].react(&mut self.state, now);
    }

    fn follow_up(&mut self, component: usize, now: &mut Now) -> bool {
        self.components[component].follow_up(&mut self.state, now)
    }

    fn last_event(&self, component: usize) -> Option<String> {
        Some(self.components.get(component)?.last_event())
    }

    fn conditions(&mut self, show: &mut dyn FnMut(Condition)) {
        for component in &self.components {
            component.conditions(&mut self.state, show);
        }
    }

    fn first_with_true_condition(&mut self) -> Option<usize> {
        self.components.iter().position(|component| {
            let mut any = false;
            component.conditions(&mut self.state, &mut |condition| any |= condition.holds);
            any
        })
    }

    fn collect_equations(&mut self) -> Option<Shape> {
        let mut equations = Vec::new();
        for component in &self.components {
            component.equations(&mut equations);
        }
        if self.system.consists_of(&equations) {
            return None;
        }
        self.system = System::new(equations, &mut self.state);
        Some(self.system.shape())
    }

    fn check_one_equation_each(&mut self) -> Result<(), Fault> {
        self.system.check_one_equation_each(&mut self.state)
    }

    fn check_finite(&mut self) -> Result<(), Fault> {
        self.system.check_finite(&mut self.state)
    }

    fn load(&mut self, time: f64, values: &[f64], guess: &[f64]) -> Result<(), Fault> {
        self.system.load(&mut self.state, time, values, guess)
    }

    fn complete(&mut self, time: f64) -> Result<(), Fault> {
        self.system.complete(&mut self.state, time)
    }

    fn values(&mut self) -> Vec<f64> {
        self.system.values(&mut self.state)
    }

    fn unknowns(&mut self) -> Vec<f64> {
        self.system.unknowns(&mut self.state)
    }

    fn write_rates(&mut self, rates: &mut [f64]) {
        self.system.write_rates(&mut self.state, rates);
    }

    fn variable_name(&self, index: usize) -> &str {
        self.system.variable_name(index)
    }

    fn signal(&self, index: usize) -> f64 {
        self.signals[index](&self.state)
    }

    fn record(&mut self, index: usize) -> f64 {
        self.records[index].get(&mut self.state)
    }

    fn set_record(&mut self, index: usize, value: f64) {
        self.records[index].set(&mut self.state, value);
    }

    fn list_agents(&self, listing: usize, time: f64) -> Vec<(AgentId, Vec<f64>)> {
        self.listings[listing](&self.state, time)
    }
}
