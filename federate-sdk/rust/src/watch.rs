//! What a watcher asks for.

use tidelock_proto::v1::{self, watch::Trigger};

/// Names one of this federate's watches.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct WatchId(pub(crate) u32);

#[doc(hidden)]
impl WatchId {
    /// The watch with this number in the contract.
    pub fn from_number(number: u32) -> Self {
        Self(number)
    }

    /// Its number in the contract.
    pub fn number(self) -> u32 {
        self.0
    }
}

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
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Watch {
    pub(crate) class: String,
    pub(crate) call: v1::Watch,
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
