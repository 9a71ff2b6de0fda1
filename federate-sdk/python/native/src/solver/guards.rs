//! A model's own events: which guard fires now, and when one next turns.

use super::course::Course;
use super::margins::{AnyTurn, Margins};
use super::motion::Motion;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use tidelock_federate::Model;
use tidelock_federate::owner::{Cells, Path};
use tidelock_federate::raw::{Bindings, v1::Predicate};
use tidelock_proto::support::locate::{Headway, Occasion, Pileup, Search};
use tidelock_proto::support::{Exact, predicate};

/// A state has barely moved if it is within this share of where it was, or this near.
const STILL: (f64, f64) = (1e-7, 1e-10);

/// A guard as Python describes it.
#[derive(FromPyObject)]
pub(super) enum Description {
    Text(String),
    Function(Py<PyAny>),
}

enum Kind {
    Function(Margins),
    /// With a search for each object.
    Text(Predicate, Vec<Search>),
}

pub(super) struct Guard {
    name: String,
    kind: Kind,
    /// For each margin or object: whether it has fired since it was last false, and when it did.
    flags: Vec<(bool, Pileup)>,
    has_warned: bool,
}

impl Guard {
    pub fn new(
        (name, description): (String, Description),
        flatten: Py<PyAny>,
        model: &Model,
        motion: &Motion,
    ) -> PyResult<Self> {
        let kind = match description {
            Description::Function(function) => Kind::Function(Margins::new(function, flatten)),
            Description::Text(text) => {
                let predicate = compile(&text, model, motion)
                    .map_err(|why| PyValueError::new_err(format!("the guard `{name}`: {why}")))?;
                Kind::Text(predicate, Vec::new())
            }
        };
        Ok(Self { name, kind, flags: Vec::new(), has_warned: false })
    }

    /// Whether each of its margins or objects holds at an instant. Searches go on from there.
    fn test(
        &mut self,
        course: &mut Course<'_, '_>,
        (motion, state): (&Motion, &Bound<'_, PyAny>),
        time: f64,
    ) -> Option<Vec<bool>> {
        let (predicate, searches) = match &mut self.kind {
            Kind::Function(margins) => return course.calls.attempt(|| margins.test(state, time)),
            Kind::Text(predicate, searches) => (predicate, searches),
        };
        *searches = vec![Search::after(time); motion.objects.len()];
        let holds = |object| {
            let inputs = course.read(object, &predicate.inputs, time);
            let mistake = |why| PyValueError::new_err(format!("the guard `{}`: {why}", self.name));
            let inputs = course.calls.attempt(|| inputs.clone().map_err(mistake))?;
            Some(predicate.condition.as_ref()?.holds(&Bindings::new(&inputs, &[], time)))
        };
        motion.objects.iter().map(holds).collect()
    }

    fn warn(&mut self, time: Option<f64>, problem: &str) {
        if let Some(time) = time.filter(|_| !self.has_warned) {
            self.has_warned = true;
            let warning =
                format!("the guard `{}` may fire unseen after {}", self.name, Exact(time));
            tracing::warn!(target: "tidelock_federate", "{warning}: {problem}");
        }
    }
}

fn compile(text: &str, model: &Model, motion: &Motion) -> Result<Predicate, String> {
    let compiled =
        predicate::compile(text, model, motion.class).map_err(|error| error.to_string())?;
    if compiled.names_objects() {
        return Err("it reads only its own object; use `watch` for a predicate with `@`".into());
    }
    if let Some(name) = compiled.parameters.first() {
        return Err(format!("it has no parameters; write a number or an attribute for ${name}"));
    }
    for input in &compiled.predicate.inputs {
        if motion.attributes.iter().all(|attribute| attribute.handle != input.attribute) {
            let name = model.field_name(input.attribute);
            return Err(format!("it reads {name}; add that to `attributes`"));
        }
    }
    Ok(compiled.predicate)
}

/// A guard that fires.
pub(super) struct Firing {
    pub name: String,
    /// Which of its margins or objects, and how many it has.
    pub index: usize,
    pub count: usize,
    /// The longest step that may follow. `None` if firings pile up, so that the run must end.
    pub first_step: Option<f64>,
}

/// The guards of one solver.
pub(super) struct Guards {
    guards: Vec<Guard>,
    /// For all that are functions.
    search: Search,
    /// When they must next be tested. They are not where the run only pauses, lest rounding make
    /// one hold early.
    due: f64,
    headway: Headway,
    /// The last instant at which any fired, and the state there.
    last_firing: Option<(f64, Vec<f64>)>,
}

impl Guards {
    pub fn new(guards: Vec<Guard>) -> Self {
        let (search, headway) = (Search::after(0.0), Headway::default());
        Self { guards, search, due: 0.0, headway, last_firing: None }
    }

    /// An event has run, so what was found ahead is void.
    pub fn jump(&mut self, time: f64) {
        self.due = time;
    }

    /// The first that has turned true. The others wait, since its handler may change them.
    pub fn fire(
        &mut self,
        course: &mut Course<'_, '_>,
        motion: &Motion,
        (time, until): (f64, f64),
    ) -> Option<Firing> {
        if self.due > time || self.guards.is_empty() {
            return None;
        }
        let py = course.calls.py;
        let state = course.calls.attempt(|| motion.state(py, time))?;
        let tests = self.guards.iter_mut().map(|guard| guard.test(course, (motion, &state), time));
        let tests: Vec<_> = tests.collect::<Option<_>>()?;
        let mut firing = None;
        for (Guard { name, flags, .. }, holding) in self.guards.iter_mut().zip(tests) {
            let count = holding.len();
            flags.resize(count, Default::default());
            for (index, ((has_fired, pileup), holds)) in flags.iter_mut().zip(holding).enumerate() {
                if *has_fired && !holds {
                    *has_fired = false;
                    pileup.ends(time);
                }
                if holds && !*has_fired && firing.is_none() {
                    *has_fired = true;
                    let first_step = (!pileup.fires(time)).then(|| pileup.longest_first_step());
                    firing = Some(Firing { name: name.clone(), index, count, first_step });
                }
            }
        }
        match &mut firing {
            Some(firing) if self.stalls(motion, time, until) => firing.first_step = None,
            Some(_) => {}
            None => (self.search, self.due) = (Search::after(time), f64::INFINITY),
        }
        firing
    }

    /// Counts an instant with firings. True if they keep the run from getting anywhere.
    fn stalls(&mut self, motion: &Motion, time: f64, until: f64) -> bool {
        if self.last_firing.as_ref().is_some_and(|(last, _)| *last == time) {
            return false;
        }
        let state: Vec<_> = (0..motion.step.len()).map(|at| motion.step.value(at, time)).collect();
        let is_near =
            |(now, then): (&f64, &f64)| (now - then).abs() <= STILL.0 * then.abs() + STILL.1;
        let is_still =
            self.last_firing.as_ref().is_some_and(|(_, last)| state.iter().zip(last).all(is_near));
        self.last_firing = Some((time, state));
        self.headway.aim_for(until);
        self.headway
            .stalls(time, if is_still { Occasion::StillCrossing } else { Occasion::Crossing })
    }

    /// The first time at which any turns, having searched at least up to `reach`.
    pub fn search(&mut self, course: &mut Course<'_, '_>, motion: &Motion, reach: f64) -> f64 {
        let functions = self.guards.iter_mut().filter_map(|guard| match &mut guard.kind {
            Kind::Function(margins) => Some(margins),
            Kind::Text(..) => None,
        });
        let (guards, calls) = (functions.collect::<Vec<_>>(), &mut course.calls);
        self.due = f64::INFINITY;
        if !guards.is_empty() {
            self.due =
                self.search.run(&mut AnyTurn { guards, motion, calls, turned: Vec::new() }, reach);
        }
        for guard in &mut self.guards {
            let mut doubt = self.search.doubt();
            match &mut guard.kind {
                Kind::Function(margins) => {
                    let time = margins.undefined_at;
                    guard.warn(time, "it is NaN there; make it a number at all times");
                }
                Kind::Text(predicate, searches) => {
                    let members = motion.objects.iter().zip(&mut *searches).zip(&guard.flags);
                    for ((object, search), &(holds, _)) in members {
                        let cells = &mut Cells::new(course, object);
                        let probe = &mut cells.change_of(predicate, &[], holds);
                        self.due = self.due.min(search.run(probe, reach.min(self.due)));
                    }
                    doubt = searches.iter().find_map(Search::doubt);
                }
            }
            guard
                .warn(doubt, "the search gave up and only samples; simplify it, or set `max_step`");
        }
        self.due
    }
}
