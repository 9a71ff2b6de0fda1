//! A population's behaviour, as a component of a model.

use super::roster::{Deferred, Roster, SharedMessage};
use super::{AgentId, Population};
use crate::calendar::{Alarm, Multiples};
use crate::chart::{Definition, Instances, Scope};
use crate::component::Component;
use crate::continuous::Equation;
use crate::error::positive;
use crate::{Condition, Error, Model, Now, Statechart};
use std::any::{Any, TypeId};
use std::collections::BTreeMap;
use std::mem;
use std::sync::Arc;

/// Kinds of alarm, beside the statechart's own.
const STEP: u32 = u32::MAX;
const POST: u32 = u32::MAX - 1;

const MAX_AGENTS: usize = 10_000_000;

type Address<S> = Box<dyn Fn(&S, &dyn Any) -> Option<AgentId> + Send + Sync>;
type DropData<S> = Box<dyn Fn(&mut S, u32) + Send + Sync>;

/// Finds a population's roster in the model's state.
struct Access<S>(Arc<dyn Fn(&mut S) -> &mut Roster + Send + Sync>);

impl<S> Clone for Access<S> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<S: 'static> Scope<S> for Access<S> {
    fn focus(&self, state: &mut S, instance: u32) {
        self.0(state).focus = instance;
    }

    fn is_present(&self, state: &mut S, instance: u32) -> bool {
        self.0(state).living.contains(instance)
    }

    fn note(&self, state: &mut S, place: usize, is_active: bool) {
        self.0(state).note(place, is_active);
    }

    fn bind(&self, equation: Arc<Equation<S>>, instance: u32) -> Arc<Equation<S>> {
        let access = self.clone();
        Arc::new(equation.preceded_by(move |state| access.focus(state, instance)))
    }
}

/// The behaviour of a [`Population`]. [`Model::agents`] returns it, for its settings.
pub struct Agents<S> {
    name: String,
    roster: Access<S>,
    drop_data: DropData<S>,
    instances: Instances<S, Access<S>>,
    addresses: Vec<(TypeId, Address<S>)>,
    /// By the stamp of the alarm that releases each.
    delayed: BTreeMap<u64, (AgentId, SharedMessage)>,
    step: Option<f64>,
    max_agents: usize,
}

impl<S: 'static> Model<S> {
    /// Gives each agent of a population, named with [`var!`](crate::var), an instance of a
    /// statechart. In the chart's closures, [`Population::me`] is the agent.
    ///
    /// A message to the model is offered to every agent, unless [`Agents::address`] names one.
    pub fn agents<A: 'static>(
        &mut self,
        (name, access): (&str, impl Fn(&mut S) -> &mut Population<A> + Send + Sync + 'static),
        chart: Statechart<S>,
    ) -> &mut Agents<S> {
        let chart = Definition::new(chart).unwrap_or_else(|mistake| {
            self.check(Err(mistake));
            Definition::empty(name.to_owned())
        });
        let data = Arc::new(access);
        let population = data.clone();
        let roster = Access(Arc::new(move |state| &mut population(state).roster));
        let place = std::ptr::from_mut(roster.0(&mut self.state));
        let mut others = self.populations.iter().map(|(agents, _)| &agents.roster);
        if others.any(|other| std::ptr::eq(other.0(&mut self.state), place)) {
            self.check(Err(Error::invalid(format!(
                "`{name}` is given two statecharts; make them the regions of one parallel state"
            ))));
        }
        roster.0(&mut self.state).follow(chart.state_names());
        let agents = Agents {
            name: name.to_owned(),
            drop_data: Box::new(move |state, index| data(state).agents[index as usize] = None),
            instances: Instances::new(chart, roster.clone()),
            roster,
            addresses: Vec::new(),
            delayed: BTreeMap::new(),
            step: None,
            max_agents: MAX_AGENTS,
        };
        &mut self.populations.push_mut((agents, |agents| Box::new(agents))).0
    }
}

impl<S: 'static> Agents<S> {
    /// Tries rates and conditions only at the multiples of a step, one agent after another, and
    /// rounds timeouts up to them. Messages still arrive at once, and equations are still solved.
    pub fn in_steps(&mut self, step: f64) -> &mut Self {
        self.step = Some(step);
        self.instances.use_steps(step);
        self
    }

    /// Gives each message of type `M` that the model gets to the agent that it names, if any. This
    /// is how another federate reaches an agent.
    pub fn address<M: Any>(
        &mut self,
        to: impl Fn(&S, &M) -> Option<AgentId> + Send + Sync + 'static,
    ) -> &mut Self {
        let to = move |state: &S, message: &dyn Any| to(state, message.downcast_ref()?);
        self.addresses.push((TypeId::of::<M>(), Box::new(to)));
        self
    }

    /// Sets how many agents may be alive before the run fails. The default is ten million.
    pub fn max_agents(&mut self, count: usize) -> &mut Self {
        self.max_agents = count;
        self
    }

    fn address_of(&self, message: &dyn Any) -> Option<&Address<S>> {
        self.addresses.iter().find(|it| it.0 == message.type_id()).map(|it| &it.1)
    }

    fn deliver(&mut self, to: AgentId, message: &dyn Any, state: &mut S, now: &mut Now) {
        let roster = self.roster.0(state);
        if roster.is_alive(to) {
            self.instances.receive(to.index(), message, state, now);
        } else {
            roster.undelivered += 1;
        }
    }

    /// Visits those that have entered their initial states and are still alive at their turn.
    fn each(&mut self, state: &mut S, mut visit: impl FnMut(&mut Self, u32, &mut S)) {
        for index in self.roster.0(state).living.members().to_vec() {
            if self.roster.is_present(state, index) && self.instances.has_begun(index) {
                visit(self, index, state);
            }
        }
    }

    fn broadcast(&mut self, message: &dyn Any, state: &mut S, now: &mut Now) {
        self.each(state, |it, index, state| it.instances.receive(index, message, state, now));
    }

    fn run(&mut self, operation: Deferred, state: &mut S, now: &mut Now) {
        match operation {
            Deferred::Deliver(to, message) => self.deliver(to, &*message, state, now),
            Deferred::Broadcast(message) => self.broadcast(&*message, state, now),
            Deferred::Post(delay, to, message) => {
                if let Some(time) = now.after(delay) {
                    let stamp = now.calendar.count();
                    self.delayed.insert(stamp, (to, message));
                    now.wake_at(time, POST, stamp);
                }
            }
            Deferred::Remove(index) => {
                self.instances.end(index, state, now);
                (self.drop_data)(state, index);
                self.roster.0(state).release(index);
            }
        }
    }

    /// Fails the run if agents or messages multiply without bound.
    fn check_size(&self, state: &mut S, now: &mut Now) {
        let (roster, name, most) = (self.roster.0(state), &self.name, self.max_agents);
        let waiting = roster.deferred.len() + self.delayed.len();
        if roster.living.members().len() > most {
            now.fail(format!(
                "`{name}` has more than {most} agents; limit births, or raise `Agents::max_agents`"
            ));
        } else if waiting > most.max(MAX_AGENTS) {
            now.fail(format!("{waiting} messages wait for `{name}`; look for ones that multiply"));
        }
    }
}

impl<S: 'static> Component<S> for Agents<S> {
    fn start(&mut self, _: &mut S, now: &mut Now) {
        self.instances.open_streams(now);
        let Some(step) = self.step else { return };
        match positive(&format!("the step of `{}`", self.name), step) {
            Ok(()) => now.wake_at(step, STEP, 0),
            Err(mistake) => now.fail(mistake.to_string()),
        }
    }

    fn is_live(&self, alarm: Alarm) -> bool {
        alarm.kind >= POST || self.instances.is_live(alarm)
    }

    fn wake(&mut self, alarm: Alarm, state: &mut S, now: &mut Now) {
        match (alarm.kind, self.step) {
            (STEP, Some(step)) => {
                self.each(state, |it, index, state| it.instances.step(index, step, state, now));
                now.wake_at(Multiples(step).after(now.time), STEP, 0);
            }
            (POST, _) => {
                if let Some((to, message)) = self.delayed.remove(&alarm.stamp) {
                    self.deliver(to, &*message, state, now);
                }
            }
            _ => self.instances.wake(alarm, state, now),
        }
    }

    fn accepts(&self, message: &dyn Any, _: &S) -> bool {
        self.instances.chart().listens_for(message.type_id())
    }

    fn receive(&mut self, message: &dyn Any, state: &mut S, now: &mut Now) {
        match self.address_of(message).map(|to| to(state, message)) {
            Some(Some(to)) => self.deliver(to, message, state, now),
            Some(None) => {}
            None => self.broadcast(message, state, now),
        }
    }

    fn conditions(&self, state: &mut S, show: &mut dyn FnMut(Condition)) {
        self.instances.conditions(state, show);
    }

    fn react(&mut self, state: &mut S, now: &mut Now) {
        self.instances.react(state, now);
    }

    fn follow_up(&mut self, state: &mut S, now: &mut Now) -> bool {
        let roster = self.roster.0(state);
        let newborn = mem::take(&mut roster.newborn);
        let deferred = roster.deferred.len();
        if newborn.is_empty() && deferred == 0 {
            self.instances.read_shares(state, now);
            self.instances.set_alarms(now);
            return false;
        }
        // What these ask for in turn waits for the next call, when any new agents have begun.
        for index in newborn {
            self.instances.begin(index, state, now);
        }
        self.check_size(state, now);
        for _ in 0..deferred {
            match self.roster.0(state).deferred.pop_front() {
                Some(operation) if now.failure.is_none() => self.run(operation, state, now),
                _ => break,
            }
        }
        true
    }

    fn equations(&self, active: &mut Vec<Arc<Equation<S>>>) {
        self.instances.equations(active);
    }

    fn last_event(&self) -> String {
        self.instances.last_event()
    }
}
