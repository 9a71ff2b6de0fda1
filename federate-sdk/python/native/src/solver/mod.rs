//! Solvers that run in Python, as owners. Each gives its steps as polynomials, and all searching
//! is done here. `_continuous/owner.py` has the loop that calls this.

mod calls;
mod course;
mod guards;
mod margins;
mod motion;
mod step;

use crate::errors::exception;
use crate::federate::Federate;
use crate::options;
use calls::{doubles, state_bytes};
use course::{Course, Place, Setback};
use guards::{Description, Firing, Guard, Guards};
use motion::{Attribute, Motion, Source};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyByteArray;
use std::collections::{BTreeMap, HashMap};
use step::Step;
use tidelock_federate::owner::{Duties, Path};

/// All the solvers of one federate, by number.
#[pyclass(module = "tidelock_federate._native")]
pub(crate) struct Solvers {
    federate: Py<Federate>,
    motions: BTreeMap<u64, Motion>,
    guards: BTreeMap<u64, Guards>,
    places: HashMap<u64, Place>,
    count: u64,
    /// It is raised if the run reaches its time before any event.
    setback: Option<Setback>,
}

#[pymethods]
impl Solvers {
    #[new]
    fn new(federate: Py<Federate>) -> Self {
        let (motions, guards, places) = Default::default();
        Self { federate, motions, guards, places, count: 0, setback: None }
    }

    /// Checks a model for a class, before its objects exist. Returns its number.
    fn add(
        &mut self,
        of: (u32, bool),
        attributes: Vec<(u32, Source)>,
        guards: Vec<(String, Description)>,
        adapters: (Py<PyAny>, Bound<'_, PyAny>),
        state: &[u8],
    ) -> PyResult<u64> {
        let ((class, is_population), (view, flatten)) = (of, adapters);
        let federate = self.federate.get().0.borrow()?;
        let (model, step) =
            (federate.model(), Step::instant(federate.time(), doubles(state).collect()));
        let attributes =
            attributes.into_iter().map(|(it, from)| Attribute::new(model, class, it, from));
        let attributes = attributes.collect::<PyResult<_>>()?;
        let motion = Motion { class, objects: Vec::new(), is_population, attributes, step, view };
        let guards =
            guards.into_iter().map(|it| Guard::new(it, flatten.clone().unbind(), model, &motion));
        let guards = Guards::new(guards.collect::<PyResult<_>>()?);
        self.count += 1;
        self.motions.insert(self.count, motion);
        self.guards.insert(self.count, guards);
        Ok(self.count)
    }

    /// Lets a solver move one more of the federate's objects.
    fn entrust(&mut self, solver: u64, object: u64) -> PyResult<()> {
        let object = self.federate.get().0.borrow()?.entrust(object).map_err(exception)?;
        let (handle, objects) = (object.handle(), &mut self.motion(solver)?.objects);
        objects.push(object);
        let place = (solver, objects.len() - 1);
        self.places.insert(handle, place);
        Ok(())
    }

    fn remove(&mut self, solver: u64) {
        self.guards.remove(&solver);
        for object in self.motions.remove(&solver).map(|it| it.objects).unwrap_or_default() {
            if self.places.get(&object.handle()).is_some_and(|place| place.0 == solver) {
                self.places.remove(&object.handle());
            }
        }
    }

    /// Whether an object is still this solver's to move.
    fn moves(&self, solver: u64, object: u64) -> PyResult<bool> {
        Ok(self.is_moved_by(solver, object, &*self.federate.get().0.borrow()?))
    }

    /// The solvers that have no object left to move.
    fn idle(&self) -> PyResult<Vec<u64>> {
        let federate = self.federate.get().0.borrow()?;
        let is_idle = |&(&solver, motion): &(&u64, &Motion)| {
            !motion.objects.iter().any(|it| self.is_moved_by(solver, it.handle(), &federate))
        };
        Ok(self.motions.iter().filter(is_idle).map(|(&solver, _)| solver).collect())
    }

    /// Sets a solver's state, and forgets its step.
    fn hold(&mut self, solver: u64, time: f64, state: &[u8]) -> PyResult<()> {
        let (motion, step) = (self.motion(solver)?, Step::instant(time, doubles(state).collect()));
        if let Some(place) = motion.last_place().filter(|&place| place >= step.len()) {
            let why = format!(
                "an attribute is state {place}, but `y` has {}; keep that state",
                step.len()
            );
            return Err(PyValueError::new_err(why));
        }
        motion.step = step;
        Ok(())
    }

    /// Takes a solver's next step: the times, its dense output at them, and its last state. Returns
    /// its end.
    fn step(&mut self, solver: u64, times: &[u8], samples: &[u8], last: &[u8]) -> PyResult<f64> {
        let [times, samples, last] =
            [times, samples, last].map(|it| doubles(it).collect::<Vec<_>>());
        let step = &mut self.motion(solver)?.step;
        let next = step.then(&times, &samples, last);
        *step = next.ok_or_else(|| PyValueError::new_err("a step does not fit its state"))?;
        Ok(step.end)
    }

    fn state<'py>(
        &mut self,
        py: Python<'py>,
        solver: u64,
        time: f64,
    ) -> PyResult<Bound<'py, PyByteArray>> {
        state_bytes(py, &self.motion(solver)?.step, time)
    }

    /// Sends what the federate still owns of some objects to their subscribers.
    fn update(&mut self, py: Python<'_>, objects: Vec<u64>, time: f64) -> PyResult<()> {
        let mut course = Course::new(py, &self.motions, &self.places);
        let objects = objects.iter().filter_map(|handle| {
            let (solver, member) = self.places.get(handle)?;
            self.motions.get(solver)?.objects.get(*member)
        });
        let updates: Vec<_> = objects.map(|object| (object, course.values(object, time))).collect();
        course.calls.finish()?;
        let federate = &mut self.federate.get().0.borrow()?;
        for (object, values) in updates {
            let mut values = values.map_err(exception)?;
            values.retain(|it| federate.owns(object, federate.model().field_name(it.field)));
            federate.update_encoded(object, values, Default::default()).map_err(exception)?;
        }
        Ok(())
    }

    /// The parameter `end`, if the run has one that is a time.
    fn end(&self) -> PyResult<Option<f64>> {
        Ok(self.federate.get().0.borrow()?.end().unwrap_or_default())
    }

    /// One request and its grant. Says whether the time has settled.
    ///
    /// Its events go straight to `heard`, since Ctrl-C can drop what a call returns.
    fn advance_once(&self, how: u8, time: f64, heard: &Bound<'_, PyAny>) -> PyResult<bool> {
        let (py, federate) = (heard.py(), &self.federate.get().0);
        let mut client = federate.borrow()?;
        let events = federate.finish(py, client.advance_once(options::advance(how)?, time))?;
        let is_settled = client.is_settled();
        drop(client);
        federate.deliver(events, heard)?;
        Ok(is_settled)
    }

    fn arrive(&mut self, py: Python<'_>, time: f64) -> PyResult<()> {
        if let Some((_, error)) = self.setback.take_if(|(first, _)| *first <= time) {
            return Err(error);
        }
        self.serve(py, |duties, course, _| duties.arrive(course, time))
    }

    fn jump(&mut self, py: Python<'_>, time: f64) -> PyResult<()> {
        self.setback = None;
        self.guards.values_mut().for_each(|guards| guards.jump(time));
        self.serve(py, |duties, course, _| duties.jump(course, time))
    }

    /// Appends the next guard that fires, if one does, to `fired`.
    fn next_guard(&mut self, time: f64, until: f64, fired: &Bound<'_, PyAny>) -> PyResult<()> {
        let mut course = Course::new(fired.py(), &self.motions, &self.places);
        for ((&solver, guards), motion) in self.guards.iter_mut().zip(self.motions.values()) {
            if let Some(Firing { name, index, count, first_step }) =
                guards.fire(&mut course, motion, (time, until))
            {
                fired.call_method1("append", ((solver, name, index, count, first_step),))?;
                break;
            }
        }
        course.calls.finish()
    }

    /// Ends a round of a run to `until`: carries out its orders, and takes its samples.
    fn sample(&mut self, py: Python<'_>, time: f64, until: f64) -> PyResult<()> {
        let mut federate = self.federate.get().0.borrow()?;
        let (orders, lookahead) = (federate.take_solver_orders(), federate.lookahead());
        drop(federate);
        self.serve(py, |duties, course, _| {
            duties.set_run(lookahead, until);
            orders.into_iter().for_each(|order| duties.apply(order, course, time));
            duties.sample(course, time);
        })
    }

    /// Draws the trajectories, and gives the time to ask for: the end of the shortest step, or the
    /// first thing that happens before it.
    fn look_ahead(&mut self, py: Python<'_>, time: f64) -> PyResult<f64> {
        let (stop, setback) = self.serve(py, |duties, course, guards| {
            course.is_tentative = true;
            duties.draw(course, time);
            let motions = course.motions;
            let mut stop = motions.values().map(|it| it.step.end).fold(f64::INFINITY, f64::min);
            if stop > time {
                for (guards, motion) in guards.values_mut().zip(motions.values()) {
                    stop = stop.min(guards.search(course, motion, stop));
                }
                stop = stop.min(duties.search(course, stop));
            }
            (stop, course.setback.take())
        })?;
        let setbacks = self.setback.take().into_iter().chain(setback);
        self.setback = setbacks.min_by(|a, b| a.0.total_cmp(&b.0));
        Ok(self.setback.as_ref().map_or(stop, |(first, _)| stop.min(*first)).max(time))
    }
}

impl Solvers {
    fn is_moved_by(
        &self,
        solver: u64,
        object: u64,
        federate: &tidelock_federate::Federate,
    ) -> bool {
        self.places.get(&object).is_some_and(|place| place.0 == solver)
            && federate.is_entrusted(object)
    }

    fn motion(&mut self, solver: u64) -> PyResult<&mut Motion> {
        self.motions
            .get_mut(&solver)
            .ok_or_else(|| PyValueError::new_err("there is no such solver"))
    }

    /// The federate is free meanwhile, since the model's functions may read it.
    fn serve<T>(
        &mut self,
        py: Python<'_>,
        work: impl FnOnce(&mut Duties, &mut Course<'_, '_>, &mut BTreeMap<u64, Guards>) -> T,
    ) -> PyResult<T> {
        let federate = &self.federate.get().0;
        let mut duties = federate.borrow()?.lend_duties();
        let mut course = Course::new(py, &self.motions, &self.places);
        let outcome = work(&mut duties, &mut course, &mut self.guards);
        let sent = federate.borrow()?.restore_duties(duties);
        course.calls.finish()?;
        sent.map(|()| outcome).map_err(exception)
    }
}
