//! What tells a statechart's instances apart in the model's state.

use crate::continuous::Equation;
use std::sync::Arc;

/// What a statechart's closures refer to. The defaults suit a chart with a single instance.
pub(crate) trait Scope<S> {
    /// Makes the chart's closures speak of this instance.
    fn focus(&self, _state: &mut S, _instance: u32) {}

    /// False from the moment that an action removes it.
    fn is_present(&self, _state: &mut S, _instance: u32) -> bool {
        true
    }

    /// The instance in focus has entered or left the state that was declared at this place.
    fn note(&self, _state: &mut S, _place: usize, _is_active: bool) {}

    /// An equation of the chart, as it holds for this instance.
    fn bind(&self, equation: Arc<Equation<S>>, _instance: u32) -> Arc<Equation<S>> {
        equation
    }
}

impl<S> Scope<S> for () {}
