//! Continuous connections: a variable that follows an attribute of another federate's object.

use super::requests::Request;
use crate::calendar::Alarm;
use crate::component::Component;
use crate::continuous::{Equation, Hidden, Law, Variable};
use crate::{Model, Now};
use std::any::Any;
use std::sync::Arc;
use tidelock_federate::{Piece, Watch};

/// Where an [input](Model::input) comes from.
#[derive(Clone, Debug)]
#[must_use]
pub struct Remote {
    class: String,
    object: String,
    attribute: String,
    tolerance: f64,
}

impl Remote {
    /// An attribute, such as `Level` or `Position.X`, of the object of a class with this name.
    pub fn new(class: &str, object: &str, attribute: &str) -> Self {
        let [class, object, attribute] = [class, object, attribute].map(str::to_owned);
        Self { class, object, attribute, tolerance: Piece::DEFAULT_TOLERANCE }
    }

    /// Sets how far the input may be from its owner's value. The default is 1e-9.
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }
}

impl<S: 'static> Model<S> {
    /// Keeps a variable equal to another federate's attribute, for equations and conditions to read.
    ///
    /// It keeps its own value until the first piece comes at time 0, and its last after the owner
    /// has left. The run fails if nobody sends the attribute, or if inputs lead in a circle.
    pub fn input(
        &mut self,
        variable: (&str, impl Fn(&mut S) -> &mut f64 + Send + Sync + 'static),
        Remote { class, object, attribute, tolerance }: Remote,
    ) -> &mut Self {
        let (variable, number) = (Variable::new(variable), self.components.len());
        let watch = Watch::trajectory(class, [attribute]).object(object).tolerance(tolerance);
        let name = variable.name.clone();
        self.interface
            .requests
            .push(Request::Input(InputId { number, name }, watch.drives_equations()));
        self.add(Input {
            number,
            variable,
            tolerance,
            piece: None,
            pieces: 0,
            equations: Vec::new(),
        })
    }
}

/// Tells a model's inputs apart, and names them in errors.
pub(super) struct InputId {
    pub number: usize,
    pub name: Arc<str>,
}

/// The message that brings an input its next piece, or with none the end of its trajectory.
pub(super) struct InputPiece {
    pub input: usize,
    pub piece: Option<Piece>,
}

struct Input<S> {
    number: usize,
    variable: Variable<S>,
    tolerance: f64,
    piece: Option<Piece>,
    pieces: u64,
    /// New ones for each piece, which makes the solver start afresh.
    equations: Vec<Arc<Equation<S>>>,
}

impl<S: 'static> Input<S> {
    fn follow(&mut self, mut piece: Option<Piece>, state: &mut S, now: &mut Now) {
        if let Some((piece, earlier)) = piece.as_mut().zip(self.piece.as_ref()) {
            piece.join_to(earlier, self.tolerance);
        }
        if let Some(latest) = piece.as_ref().or(self.piece.as_ref()) {
            self.variable.set(state, latest.value(0, now.time.min(latest.end)));
        }
        self.pieces += 1;
        self.equations.clear();
        now.equations_changed = true;
        if let Some(piece) = piece.clone().filter(|it| it.end.is_finite() && it.end >= now.time) {
            // The next piece comes at the very end, so this rings only if there is none.
            now.wake_at(piece.end.next_up(), 0, self.pieces);
            let time = Arc::new(Hidden::new(now.time));
            let clock = Variable::hidden("time".to_owned(), time.clone());
            let value = Box::new(move |_: &mut S| piece.value(0, time.get()));
            self.equations = vec![
                Arc::new(Equation { law: Law::Clock, variable: clock, right: Box::new(|_| 0.0) }),
                Arc::new(Equation {
                    law: Law::Formula,
                    variable: self.variable.clone(),
                    right: value,
                }),
            ];
        }
        self.piece = piece;
    }
}

impl<S: 'static> Component<S> for Input<S> {
    fn is_live(&self, alarm: Alarm) -> bool {
        alarm.stamp == self.pieces
    }

    fn wake(&mut self, _: Alarm, state: &mut S, now: &mut Now) {
        self.follow(None, state, now);
    }

    fn accepts(&self, message: &dyn Any, _: &S) -> bool {
        message.downcast_ref::<InputPiece>().is_some_and(|it| it.input == self.number)
    }

    fn receive(&mut self, message: &dyn Any, state: &mut S, now: &mut Now) {
        if let Some(InputPiece { piece, .. }) = message.downcast_ref() {
            self.follow(piece.clone(), state, now);
        }
    }

    fn equations(&self, active: &mut Vec<Arc<Equation<S>>>) {
        active.extend(self.equations.iter().cloned());
    }

    fn last_event(&self) -> String {
        format!("the input `{}`", self.variable.name)
    }
}
