//! The two seams of the engine: components change a run, and observers only look at it.

use crate::calendar::Alarm;
use crate::continuous::{Equation, Path};
use crate::erased::ErasedModel;
use crate::now::Message;
use crate::{AgentId, Condition, Now};
use std::any::Any;
use std::sync::Arc;

pub(crate) type Action<S> = Box<dyn Fn(&mut S, &mut Now) + Send + Sync>;
pub(crate) type Signal<S> = Box<dyn Fn(&S) -> f64 + Send + Sync>;
/// Gives each agent with the values of its attributes, at a time.
pub(crate) type Listing<S> = Box<dyn Fn(&S, f64) -> Vec<(AgentId, Vec<f64>)> + Send + Sync>;

/// A part of a model's behaviour. All parts share the state, the calendar and the solver.
///
/// Only `start`, `wake`, `receive`, `react` and `follow_up` may change anything. `accepts` and
/// `conditions` tell the engine whether to call them, so that what concerns nobody costs the solver nothing.
pub(crate) trait Component<S>: Send {
    fn start(&mut self, _state: &mut S, _now: &mut Now) {}

    /// Whether an alarm that this component set is still wanted.
    fn is_live(&self, _alarm: Alarm) -> bool {
        true
    }

    /// Handles a live alarm that is due.
    fn wake(&mut self, _alarm: Alarm, _state: &mut S, _now: &mut Now) {}

    /// Whether a message would have any effect.
    fn accepts(&self, _message: &dyn Any, _state: &S) -> bool {
        false
    }

    fn receive(&mut self, _message: &dyn Any, _state: &mut S, _now: &mut Now) {}

    /// Shows each condition that the component now waits for. It only reads the state.
    fn conditions(&self, _state: &mut S, _show: &mut dyn FnMut(Condition)) {}

    /// Handles one of those conditions that holds.
    fn react(&mut self, _state: &mut S, _now: &mut Now) {}

    /// Does what the last event left for it in the state, as part of that event, and says if there
    /// was anything. Only flowcharts and populations are asked.
    fn follow_up(&mut self, _state: &mut S, _now: &mut Now) -> bool {
        false
    }

    /// Adds the equations in force. Set [`Now::equations_changed`] to be asked again.
    fn equations(&self, _active: &mut Vec<Arc<Equation<S>>>) {}

    /// The names of the active states, if this is the statechart of that name.
    fn active_states(&self, _chart: &str) -> Option<Vec<&str>> {
        None
    }

    /// What an error calls the last thing that this component did.
    fn last_event(&self) -> String;
}

/// Follows a run and cannot change it.
pub(crate) trait Observer {
    /// The next time at which it wants to look, as far as that is known without a search.
    fn next_time(&self) -> f64 {
        f64::INFINITY
    }

    /// Whether [`Self::search`] has anything to look for.
    fn searches(&self) -> bool {
        false
    }

    /// The first time at which it wants to look, having searched at least up to `reach`.
    fn search(&mut self, _path: &mut Path<'_>, _reach: f64) -> f64 {
        f64::INFINITY
    }

    /// Time has moved here, and no event of this instant has run yet.
    fn arrived(&mut self, _model: &dyn ErasedModel, _time: f64) {}

    /// An event has run, so what was found ahead is void.
    fn jumped(&mut self, _model: &dyn ErasedModel, _time: f64) {}

    /// The model has sent this message.
    fn sent(&mut self, _message: Message) {}
}

/// Nobody is looking.
impl Observer for () {}
