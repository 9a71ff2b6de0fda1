//! The service groups side by side, as each of them may read the others.

use super::barrier::Barrier;
use super::control::Control;
use super::declarations::Declarations;
use super::digest::Digest;
use super::joints::Joints;
use super::mail::{Inboxes, Retractions, Scale, Sequencer, Traffic};
use super::members::Members;
use super::model::ObjectModel;
use super::objects::Objects;
use super::ownership::Ownership;
use super::points::Points;
use super::regions::Regions;
use super::results::Results;
use super::time::Timekeeper;
use super::watches::Watches;
use super::{Definition, FederateHandle, Refusal, Rules, Scenario, check_name};
use crate::Limits;
use std::fmt;
use std::sync::Arc;
use std::time::Duration;

/// A group's queries are open to all. Only the federation has this mutably.
#[derive(Debug)]
pub(super) struct State {
    pub name: String,
    pub rules: Rules,
    pub limits: Arc<Limits>,
    pub scenario: Arc<Scenario>,
    /// The wall clock, as it was when the current input came.
    pub now: Duration,

    pub model: ObjectModel,
    pub members: Members,
    pub barrier: Barrier,
    pub points: Points,
    pub declarations: Declarations,
    pub objects: Objects,
    pub ownership: Ownership,
    pub regions: Regions,
    pub time: Timekeeper,
    pub control: Control,
    pub watches: Watches,
    pub joints: Joints,
    pub traffic: Traffic,
    pub sequencer: Sequencer,
    pub inboxes: Inboxes,
    pub retractions: Retractions,
    pub results: Results,
    pub digest: Digest,
}

impl State {
    pub fn new(
        definition: Definition,
        limits: Arc<Limits>,
        rules: Rules,
        now: Duration,
    ) -> Result<Self, Refusal> {
        let Definition { name, modules, roster, on_loss, time_kind, scenario } = definition;
        check_name("federation", &name)?;
        roster.iter().try_for_each(|name| check_name("federate", name))?;
        let scale = Scale::new(rules, &limits);
        let end = scenario.parameters.get("end").and_then(|json| json.parse().ok());
        Ok(Self {
            model: ObjectModel::default().merged(&modules, &limits)?,
            barrier: Barrier::new(&roster, scale),
            members: Members::new(roster, on_loss),
            points: Points::default(),
            declarations: Declarations::default(),
            objects: Objects::default(),
            ownership: Ownership::default(),
            regions: Regions::default(),
            time: Timekeeper::new(time_kind, end),
            control: Control::new(now),
            watches: Watches::default(),
            joints: Joints::default(),
            traffic: Traffic::default(),
            sequencer: Sequencer::new(scale),
            inboxes: Inboxes::new(scale),
            retractions: Retractions::default(),
            results: Results::default(),
            digest: Digest::default(),
            scenario: Arc::new(scenario),
            name,
            rules,
            limits,
            now,
        })
    }

    /// Frees what a failed federation has no more use for. Its report stays.
    pub fn clear(&mut self) {
        let scale = Scale::new(self.rules, &self.limits);
        self.barrier = Barrier::new(&[], scale);
        self.points = Points::default();
        self.declarations = Declarations::default();
        self.objects = Objects::default();
        self.ownership = Ownership::default();
        self.regions = Regions::default();
        self.time.clear();
        self.watches = Watches::default();
        self.joints = Joints::default();
        self.sequencer = Sequencer::new(scale);
        self.inboxes = Inboxes::new(scale);
        self.retractions = Retractions::default();
    }

    /// A federate as the groups' checks and sentences need it.
    pub fn caller(&self, handle: FederateHandle) -> Caller<'_> {
        Caller { handle, state: self }
    }
}

/// The federate that a check is for. It prints as its name.
#[derive(Clone, Copy)]
pub(super) struct Caller<'a> {
    pub handle: FederateHandle,
    pub state: &'a State,
}

impl fmt::Display for Caller<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.state.members.name(self.handle))
    }
}
