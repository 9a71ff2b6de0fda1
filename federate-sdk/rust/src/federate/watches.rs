//! A watcher's side of Remote Predicate Evaluation.

use crate::envelope::When;
use crate::error::refuse;
use crate::{Federate, Result};
use std::collections::{BTreeMap, BTreeSet};
use tidelock_proto::ClassKind;
use tidelock_proto::support::suggestion;
use tidelock_proto::v1::{self, call::Service, watch::Trigger};

/// Names one of this federate's watches.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct WatchId(pub(crate) u32);

/// A watch to start.
///
/// ```
/// use tidelock_federate::Watch;
///
/// let high = Watch::predicate("TwoTanksSystem", "Tank2Level > $limit").parameter("limit", 0.9);
/// let levels = Watch::every("TwoTanksSystem", 0.5).object("tanks");
/// let path = Watch::trajectory("Vehicle", ["X", "Y"]).tolerance(1e-6);
/// let meeting = Watch::predicate("Vehicle", "hypot(@red.X - @blue.X, @red.Y - @blue.Y) < 50");
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Watch {
    class: String,
    call: v1::Watch,
}

impl Watch {
    /// Fires when a predicate turns true for any object of a class.
    pub fn predicate(class: impl Into<String>, predicate: impl Into<String>) -> Self {
        Self::new(class.into(), Trigger::Predicate(predicate.into()))
    }

    /// Samples each object of a class at every multiple of a period.
    pub fn every(class: impl Into<String>, period: f64) -> Self {
        Self::new(class.into(), Trigger::Period(period))
    }

    /// Follows some numbers of each object of a class, such as `Level` or `Position.X`, as
    /// polynomials in time. Each piece comes as an [`Event::Trajectory`](crate::Event::Trajectory).
    pub fn trajectory(
        class: impl Into<String>,
        attributes: impl IntoIterator<Item: Into<String>>,
    ) -> Self {
        let attributes = attributes.into_iter().map(Into::into).collect();
        let request = v1::TrajectoryRequest { attributes, drives_equations: false };
        Self::new(class.into(), Trigger::Trajectory(request))
    }

    /// For a trajectory, or a predicate that names objects: how far a polynomial may be from its
    /// owner's own value, in the attribute's unit. The default is 1e-9.
    pub fn tolerance(mut self, tolerance: f64) -> Self {
        self.call.tolerance = Some(tolerance);
        self
    }

    /// Says that a trajectory drives this federate's own equations. If such connections lead in a
    /// circle, the federation fails and names it.
    pub fn drives_equations(mut self) -> Self {
        if let Some(Trigger::Trajectory(request)) = &mut self.call.trigger {
            request.drives_equations = true;
        }
        self
    }

    /// Covers only the object of this name.
    pub fn object(mut self, name: impl Into<String>) -> Self {
        self.call.object_name = name.into();
        self
    }

    /// Gives a value to `$name`.
    pub fn parameter(mut self, name: impl Into<String>, value: f64) -> Self {
        self.call.parameters.insert(name.into(), value);
        self
    }

    /// Also fires when the predicate turns false.
    pub fn notify_when_false(mut self) -> Self {
        self.call.notify_when_false = true;
        self
    }

    fn new(class: String, trigger: Trigger) -> Self {
        Self { class, call: v1::Watch { trigger: Some(trigger), ..Default::default() } }
    }
}

#[derive(Debug, Default)]
pub(super) struct Watches {
    started: u32,
    /// The live ones, with the names of their parameters.
    live: BTreeMap<WatchId, Vec<String>>,
    /// Cancelled ones stay, since their last samples may be on the way.
    periodic: BTreeSet<WatchId>,
}

impl Watches {
    pub fn is_periodic(&self, watch: WatchId) -> bool {
        self.periodic.contains(&watch)
    }
}

/// Each call takes effect at the earliest time that the federate may send for.
impl Federate {
    /// Asks to be told the instant at which a predicate turns true for any object of a class.
    pub async fn watch(&mut self, class: &str, predicate: &str) -> Result<WatchId> {
        self.start_watch(Watch::predicate(class, predicate)).await
    }

    /// Starts a watch with any options. It waits for the RTI to check the predicate.
    pub async fn start_watch(&mut self, Watch { class, mut call }: Watch) -> Result<WatchId> {
        call.object_class = self.classes.find(Some(ClassKind::Object), &class)?.handle;
        call.time = self.stamp(When::Earliest, "a watch")?;
        self.watches.started = self.watches.started.saturating_add(1);
        call.id = self.watches.started;
        let (id, names) = (WatchId(call.id), call.parameters.keys().cloned().collect());
        if let Some(Trigger::Period(_)) = call.trigger {
            self.watches.periodic.insert(id);
        }
        self.call(Service::Watch(call)).await?;
        self.watches.live.insert(id, names);
        Ok(id)
    }

    /// Gives some of a watch's parameters new values, all at once.
    pub fn change_watch(&mut self, watch: WatchId, parameters: &[(&str, f64)]) -> Result<()> {
        let (who, names) = (&self.name, self.live_watch(watch)?);
        for &(name, value) in parameters {
            if !names.iter().any(|it| it == name) {
                let cure = suggestion(name, names.iter().map(String::as_str));
                refuse!(InvalidPredicate, "{who}'s predicate has no parameter `{name}`; {cure}");
            }
            if value.is_nan() {
                refuse!(InvalidPredicate, "{who} cannot set ${name} to NaN: it must be a number");
            }
        }
        let parameters = parameters.iter().map(|&(name, value)| (name.to_owned(), value)).collect();
        let time = self.stamp(When::Earliest, "a change to a watch")?;
        self.queue(Service::ChangeWatch(v1::ChangeWatch { id: watch.0, parameters, time }))
            .map(drop)
    }

    /// Ends a watch. What its owners found before they heard of this still arrives.
    pub fn cancel_watch(&mut self, watch: WatchId) -> Result<()> {
        self.live_watch(watch)?;
        let time = self.stamp(When::Earliest, "a cancellation")?;
        self.watches.live.remove(&watch);
        self.queue(Service::CancelWatch(v1::CancelWatch { id: watch.0, time })).map(drop)
    }

    /// From now on, also gets an [`Event::Overheard`](crate::Event::Overheard) whenever another
    /// federate's predicate fires. This is for viewers.
    pub fn overhear_watches(&mut self) -> Result<()> {
        self.queue(Service::OverhearWatches(v1::OverhearWatches {})).map(drop)
    }

    fn live_watch(&self, watch: WatchId) -> Result<&[String]> {
        match self.watches.live.get(&watch) {
            Some(names) => Ok(names),
            None => refuse!(WatchNotKnown, "{} has already cancelled that watch", self.name),
        }
    }
}
