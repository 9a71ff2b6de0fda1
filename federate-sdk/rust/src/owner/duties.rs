//! The duties on objects that a solver moves.

use super::duty::{Endless, Occasion, Outcome};
use super::fitter::Fitter;
use super::roster::{Roster, Transfer};
use super::watch_set::{DutyKey, Scene, WatchSet};
use super::watches::{Audience, Watch};
use super::{Finding, Path};
use crate::event::WatchOrder;
use crate::{Error, Federate, Object, Result};
use std::collections::BTreeSet;
use tidelock_proto::support::Exact;
use tidelock_proto::v1::{predicate::Input, watch_started::Trigger};

/// Answers the watches on objects that a solver moves: predicates, samples and trajectories.
///
/// At each grant, call [`arrive`](Self::arrive). Then run the instant's events, with a
/// [`jump`](Self::jump) after each, and [`apply`](Self::apply) its orders. Then
/// [`sample`](Self::sample), let the solver step if it must, [`draw`](Self::draw) and
/// [`send`](Self::send). [`search`](Self::search) gives the time to ask for next.
#[derive(Debug)]
pub struct Duties {
    roster: Roster,
    set: WatchSet,
    /// Trajectories that have not been compared with the path since an event.
    doubtful: BTreeSet<DutyKey>,
    has_lookahead: bool,
    end: f64,
    /// A jump at this time comes after the instant's own events, and so from a message.
    sampled_at: f64,
}

impl Duties {
    /// For a federate with this [lookahead](Federate::lookahead), in a run to `end`.
    pub fn new(lookahead: Option<f64>, end: f64) -> Self {
        let (roster, set, doubtful) = Default::default();
        let has_lookahead = lookahead > Some(0.0);
        Self { roster, set, doubtful, has_lookahead, end, sampled_at: f64::NEG_INFINITY }
    }

    /// Adds an object. Watches that have already started see it at the next [`jump`](Self::jump).
    pub fn add(&mut self, object: &Object) {
        self.roster.admit(object);
    }

    /// Stops answering for an object, as before its deletion.
    pub fn remove(&mut self, object: &Object) {
        self.divest(&Transfer::whole(object.handle(), 0.0));
    }

    /// Carries out what [`Event::Evaluate`](crate::Event::Evaluate) brought.
    pub fn apply(&mut self, order: WatchOrder, path: &mut dyn Path, time: f64) {
        if let WatchOrder::Start(started) = &order
            && let Some(why) = started.objection()
        {
            return self.set.findings().push(Finding::Declined(started.watch, why));
        }
        let keys = self.set.obey(&self.roster, order);
        self.evaluate(keys, path, time);
    }

    /// Time has moved here, and no event of this instant has run yet.
    pub fn arrive(&mut self, path: &mut dyn Path, time: f64) {
        self.serve_due(path, time, |watch| watch.predicate().is_some());
    }

    /// An event has run, so values may have jumped, and what was found ahead is void.
    pub fn jump(&mut self, path: &mut dyn Path, time: f64) {
        if self.set.watches().is_empty() {
            return;
        }
        for object in self.roster.named("") {
            let keys = self.set.on(&self.roster, object, |_| true);
            self.evaluate(keys, path, time);
        }
    }

    /// Takes the samples that are due. They show the state after this instant's events.
    pub fn sample(&mut self, path: &mut dyn Path, time: f64) {
        self.serve_due(path, time, |watch| !watch.is_trajectory());
        self.sampled_at = time;
    }

    /// Fits the pieces of trajectories that are due, to the path that goes on from `time`.
    pub fn draw(&mut self, path: &mut dyn Path, time: f64) {
        let ended = self.due_by(time, Watch::is_trajectory);
        self.doubtful.extend(&ended);
        let scene = &mut Scene { roster: &self.roster, path: Some(path) };
        for key in std::mem::take(&mut self.doubtful) {
            self.set.serve(scene, key, |duty, watch, feed| {
                let (Some(Trigger::Trajectory(order)), Some(path)) =
                    (&watch.started.trigger, feed.path.as_deref_mut())
                else {
                    return Ok(Outcome::Nothing);
                };
                let object = &feed.entry.object;
                let trouble =
                    |why: &str| format!("for {} at {}, {why}", object.name(), Exact(time));
                if self.has_lookahead {
                    return Err("it has lookahead, so it could not replace a trajectory in time; \
                                give it lookahead 0"
                        .to_owned());
                }
                if ended.binary_search(&key).is_ok() && duty.count_stop(time, self.end).is_some() {
                    return Err(trouble("it needs ever shorter pieces; raise the tolerance"));
                }
                if path.span(object, time).1 <= time {
                    // It must be drawn again as soon as the path goes on.
                    self.doubtful.insert(key);
                }
                duty.draw(Fitter { path, object, order }, time).map_err(|why| trouble(&why))
            });
        }
    }

    /// Queues all that has been found. It fails if the owner cannot go on.
    pub fn send(&mut self, federate: &mut Federate) -> Result<()> {
        self.take_findings().into_iter().try_for_each(|finding| federate.send_finding(finding))
    }

    /// The first time at which the solver must stop for a watch, or infinity if there is none up
    /// to `reach`. The path must be known that far. The time can be later than `reach`.
    pub fn search(&mut self, path: &mut dyn Path, reach: f64) -> f64 {
        self.set.search(&self.roster, path, reach);
        self.next_stop()
    }

    fn evaluate(&mut self, keys: Vec<DutyKey>, path: &mut dyn Path, time: f64) {
        let scene = &mut Scene { roster: &self.roster, path: Some(path) };
        for key in keys {
            self.set.serve(scene, key, |duty, watch, feed| {
                if watch.is_trajectory() {
                    self.doubtful.insert(key);
                }
                if self.sampled_at == time {
                    duty.note_answer(time);
                }
                duty.evaluate(watch, feed, time, Occasion::Change)
            });
        }
    }

    /// The duties that are due and whose watches pass a test, by object.
    fn due_by(&self, time: f64, test: impl Fn(&Watch) -> bool) -> Vec<DutyKey> {
        let due = self.set.due().take_while(|&(due, _)| due <= time).map(|(_, key)| key);
        let passes = |key: &DutyKey| self.set.watches().get(key.1).is_some_and(&test);
        let mut keys: Vec<_> = due.filter(passes).collect();
        keys.sort_unstable();
        keys
    }

    fn serve_due(&mut self, path: &mut dyn Path, time: f64, test: impl Fn(&Watch) -> bool) {
        let keys = self.due_by(time, test);
        let scene = &mut Scene { roster: &self.roster, path: Some(path) };
        for key in keys {
            let mut news = None;
            self.set.serve(scene, key, |duty, watch, feed| {
                let (name, at) = (feed.entry.object.name(), Exact(time));
                if duty.has_given_up_by(time) && !std::mem::replace(&mut watch.is_doubted, true) {
                    news = doubt(watch, name, at);
                }
                if watch.predicate().is_some() && !duty.turns_at(time) {
                    duty.due = None;
                    return Ok(Outcome::Nothing);
                }
                match (duty.count_stop(time, self.end), watch.audience, watch.predicate()) {
                    (None, ..) => return duty.evaluate(watch, feed, time, Occasion::Due),
                    (Some(_), Audience::Subscribers, _) => {
                        return Err(format!(
                            "updates are due so often at time {at} that {name} cannot go on; \
                             raise the period or the quantum"
                        ));
                    }
                    (Some(Endless::ByAnswers), _, Some(predicate)) => {
                        news = Some(Finding::Failed(Error::solver(format!(
                            "time stands still at {at}: `{}` turns again and again for {name}, \
                             since each answer to it sends the value straight back; give the \
                             switch a dead band or a delay",
                            predicate.text
                        ))));
                    }
                    (Some(_), ..) => {}
                }
                Err(format!("it fires so often at time {at} that {name} cannot go on"))
            });
            self.set.findings().extend(news);
        }
    }
}

/// For Tidelock's own solvers.
#[doc(hidden)]
impl Duties {
    /// As in [`new`](Self::new), for a run that goes on.
    pub fn set_run(&mut self, lookahead: Option<f64>, end: f64) {
        (self.has_lookahead, self.end) = (lookahead > Some(0.0), end);
    }

    /// Updates an object at every multiple of a period, from the next jump on.
    pub fn update_every(&mut self, object: &Object, period: f64) {
        self.set.add(Watch::periodic_updates(object, period));
    }

    /// Updates an object at the next jump, and whenever a number has moved by `quantum` since.
    pub fn update_on_change(&mut self, object: &Object, input: Input, quantum: f64) {
        self.set.add(Watch::deadband(object, input, quantum));
    }

    /// The first stop that is known without a search.
    pub fn next_stop(&self) -> f64 {
        self.set.next_due().unwrap_or(f64::INFINITY)
    }

    /// Whether [`search`](Self::search) has anything to look for.
    pub fn searches(&self) -> bool {
        self.set.searches()
    }

    /// Whether [`draw`](Self::draw) has anything to do.
    pub fn draws(&self, time: f64) -> bool {
        !self.doubtful.is_empty() || !self.due_by(time, Watch::is_trajectory).is_empty()
    }

    /// What [`send`](Self::send) would queue.
    pub fn take_findings(&mut self) -> Vec<Finding> {
        std::mem::take(self.set.findings())
    }

    /// Whether it answers for an object.
    pub fn has(&self, object: u64) -> bool {
        self.roster.find(object).is_some()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.roster.is_empty()
    }

    /// Keeps up with an order while there is no object to evaluate.
    pub(crate) fn note(&mut self, order: WatchOrder) {
        if !matches!(&order, WatchOrder::Start(started) if started.objection().is_some()) {
            self.set.obey(&self.roster, order);
        }
    }

    pub(crate) fn holding(&self, transfer: &Transfer<'_>) -> Vec<u64> {
        self.set.holding(&self.roster, transfer)
    }

    /// Stops answering for attributes that are no longer this federate's.
    pub(crate) fn divest(&mut self, transfer: &Transfer<'_>) {
        let Some(object) = self.roster.find(transfer.object) else { return };
        self.set.release(&self.roster, transfer);
        if transfer.is_whole {
            self.roster.remove(object);
        } else if let Some(entry) = self.roster.get_mut(object) {
            entry.lost.extend(transfer.attributes);
        }
    }

    /// Answers for more of an object's attributes, from the next jump on.
    pub(crate) fn acquire(&mut self, transfer: &Transfer<'_>, holding_watches: Vec<u64>) {
        if let Some(entry) =
            self.roster.find(transfer.object).and_then(|it| self.roster.get_mut(it))
        {
            entry.lost.retain(|attribute| !transfer.attributes.contains(attribute));
            entry.holding_watches = holding_watches;
        }
    }
}

/// Tells a watcher that a search gave up. The owner's own updates have nobody to tell.
fn doubt(watch: &Watch, name: &str, at: Exact) -> Option<Finding> {
    let why = format!(
        "from {at} on, its search could not rule out brief changes for {name}, so it samples and \
         may miss some; simplify the predicate, or shorten the solver's steps"
    );
    if watch.audience == Audience::Subscribers {
        tracing::warn!("an update on change may come late: {why}");
        return None;
    }
    Some(Finding::Declined(watch.started.watch, why))
}
