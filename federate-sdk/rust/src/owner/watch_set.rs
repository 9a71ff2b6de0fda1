//! Some watches, with a duty for each object that they cover, and when each duty is due.

use super::duty::{Duty, Feed, Occasion, Outcome};
use super::roster::{Entry, ObjectKey, Roster, Transfer};
use super::timing::{Multiples, TimeKey, time_key};
use super::watches::{Audience, Watch, WatchKey, Watches};
use super::{Cells, Finding, Path};
use crate::Error;
use crate::event::WatchOrder;
use std::collections::{BTreeMap, BTreeSet};
use tidelock_proto::v1::{self, watch_started::Trigger};

pub(super) type DutyKey = (ObjectKey, WatchKey);

/// The objects, and the path that they follow if a solver moves them.
pub(super) struct Scene<'a, 'b> {
    pub roster: &'a Roster,
    pub path: Option<&'a mut (dyn Path + 'b)>,
}

impl<'a> From<&'a Roster> for Scene<'a, 'a> {
    fn from(roster: &'a Roster) -> Self {
        Self { roster, path: None }
    }
}

#[derive(Debug, Default)]
pub(super) struct WatchSet {
    watches: Watches,
    duties: BTreeMap<DutyKey, Duty>,
    schedule: Schedule,
    findings: Vec<Finding>,
}

#[derive(Debug, Default)]
struct Schedule(BTreeSet<(TimeKey, WatchKey, ObjectKey)>);

impl Schedule {
    /// Follows a change of a duty's due time.
    fn shift(&mut self, (object, watch): DutyKey, before: Option<f64>, duty: &mut Duty) {
        duty.due = duty.due.filter(|due| due.is_finite() && !duty.is_declined);
        if before != duty.due {
            self.remove((object, watch), before);
            self.0.extend(duty.due.map(|due| (time_key(due), watch, object)));
        }
    }

    fn remove(&mut self, (object, watch): DutyKey, due: Option<f64>) {
        if let Some(due) = due {
            self.0.remove(&(time_key(due), watch, object));
        }
    }
}

impl WatchSet {
    pub fn watches(&self) -> &Watches {
        &self.watches
    }

    pub fn add(&mut self, watch: Watch) {
        self.watches.add(watch);
    }

    pub fn findings(&mut self) -> &mut Vec<Finding> {
        &mut self.findings
    }

    /// Carries an order out, and returns the duties that must now be evaluated.
    pub fn obey(&mut self, roster: &Roster, order: WatchOrder) -> Vec<DutyKey> {
        let key = match order {
            WatchOrder::Start(started) => {
                self.forget_watch(roster, started.watch);
                Some(self.watches.add(Watch::new(*started, Audience::Watcher)))
            }
            WatchOrder::Change(changed) => {
                let key = self.watches.find(changed.watch);
                if let Some(watch) = key.and_then(|key| self.watches.get_mut(key)) {
                    watch.started.parameters = changed.parameters;
                }
                key
            }
            WatchOrder::Cancel(cancelled) => {
                self.forget_watch(roster, cancelled.watch);
                None
            }
        };
        let Some((key, watch)) = key.and_then(|key| Some((key, self.watches.get(key)?))) else {
            return Vec::new();
        };
        let is_covered =
            |it: &Entry| watch.fits_class_of(&it.object) && !it.has_lost_any(watch.inputs());
        let fits = |key: &u64| roster.get(*key).is_some_and(is_covered);
        let objects = roster.named(&watch.started.object_name).into_iter().filter(fits);
        objects.map(|object| (object, key)).collect()
    }

    fn forget_watch(&mut self, roster: &Roster, handle: u64) {
        let Some((key, watch)) = self.watches.remove(handle) else { return };
        for object in roster.named(&watch.started.object_name) {
            self.forget((object, key));
        }
    }

    pub fn forget(&mut self, key: DutyKey) {
        let due = self.duties.remove(&key).and_then(|duty| duty.due);
        self.schedule.remove(key, due);
    }

    /// The duties on an object whose watches pass a test.
    pub fn on(
        &self,
        roster: &Roster,
        object: ObjectKey,
        test: impl Fn(&Watch) -> bool,
    ) -> Vec<DutyKey> {
        let Some(entry) = roster.get(object).filter(|_| !self.watches.is_empty()) else {
            return Vec::new();
        };
        let test = |watch: &Watch| !entry.has_lost_any(watch.inputs()) && test(watch);
        self.watches.on(&entry.object, test).into_iter().map(|watch| (object, watch)).collect()
    }

    pub fn duty(&self, key: DutyKey) -> Option<&Duty> {
        self.duties.get(&key)
    }

    /// The duties that are due, with their times, in the order of time and then of their watches.
    pub fn due(&self) -> impl Iterator<Item = (f64, DutyKey)> {
        self.schedule.0.iter().map(|&(time, watch, object)| (f64::from_bits(time), (object, watch)))
    }

    pub fn next_due(&self) -> Option<f64> {
        self.due().next().map(|(time, _)| time)
    }

    pub fn evaluate(&mut self, scene: &mut Scene, key: DutyKey, time: f64, occasion: Occasion) {
        self.serve(scene, key, |duty, watch, feed| duty.evaluate(watch, feed, time, occasion));
    }

    /// Does some work on a duty, notes what that brings, and schedules the duty's next look.
    pub fn serve(
        &mut self,
        scene: &mut Scene,
        key: DutyKey,
        work: impl FnOnce(&mut Duty, &mut Watch, &mut Feed) -> Result<Outcome, String>,
    ) {
        let Some((entry, watch)) = scene.roster.get(key.0).zip(self.watches.get_mut(key.1)) else {
            return self.forget(key);
        };
        let (handle, object) = (watch.started.watch, &entry.object);
        let first = || Duty::new(entry.holding_watches.contains(&handle));
        let duty = self.duties.entry(key).or_insert_with(first);
        if duty.is_declined {
            return;
        }
        let (before, feed) = (duty.due, &mut Feed { entry, path: scene.path.as_deref_mut() });
        let outcome = work(duty, watch, feed);
        duty.is_declined = outcome.is_err();
        self.schedule.shift(key, before, duty);
        let (instant, holds) = (duty.time, duty.holds);
        self.findings.push(match (outcome, watch.audience) {
            (Ok(Outcome::Nothing), _) => return,
            (Ok(Outcome::Drawn(piece)), _) => {
                let (object, piece) = (object.handle(), Some(piece));
                Finding::Drawn(v1::SendPiece { watch: handle, object, piece, time: None })
            }
            (Ok(Outcome::Fired), audience) => match (feed.values(instant), audience) {
                (Err(error), _) => Finding::Failed(error),
                (Ok(values), Audience::Subscribers) => {
                    Finding::Updated(object.clone(), instant, values)
                }
                (Ok(values), Audience::Watcher) => {
                    let (watch, object) = (handle, object.handle());
                    Finding::Fired(v1::Notify { watch, object, instant, holds, values, time: None })
                }
            },
            (Err(why), Audience::Subscribers) => Finding::Failed(Error::solver(why)),
            (Err(_), Audience::Watcher) if watch.is_declined => return,
            (Err(why), Audience::Watcher) => {
                watch.is_declined = true;
                Finding::Declined(handle, why)
            }
        });
    }

    /// Whether any duty's turns must be searched for on a solver's path.
    pub fn searches(&self) -> bool {
        let is_predicate = |key| self.watches.get(key).is_some_and(|it| it.predicate().is_some());
        self.duties.iter().any(|(&(_, watch), duty)| !duty.is_declined && is_predicate(watch))
    }

    /// Searches a path for the first turn of any predicate, at least up to `reach`.
    pub fn search(&mut self, roster: &Roster, path: &mut dyn Path, mut reach: f64) {
        let moves = path.moves();
        let mut duties = self.duties.iter_mut().peekable();
        while let Some(&(&(object, _), _)) = duties.peek() {
            let Some(entry) = roster.get(object) else { return };
            let cells = &mut Cells::new(path, &entry.object);
            while let Some((&key, duty)) = duties.next_if(|(key, _)| key.0 == object) {
                let Some(watch) = self.watches.get(key.1) else { continue };
                if !duty.is_declined && (moves || watch.reads_time()) {
                    let before = duty.due;
                    duty.search(watch, cells, reach);
                    self.schedule.shift(key, before, duty);
                    reach = duty.due.map_or(reach, |due| due.min(reach));
                }
            }
        }
    }

    /// The watches that hold among those that go with some attributes, for their next owner.
    pub fn holding(&self, roster: &Roster, transfer: &Transfer<'_>) -> Vec<u64> {
        let holds = |key: &DutyKey| self.duty(*key).is_some_and(|duty| duty.holds);
        let keys = self.going_with(roster, transfer).into_iter().filter(holds);
        keys.filter_map(|(_, watch)| Some(self.watches.get(watch)?.started.watch)).collect()
    }

    pub fn going_with(&self, roster: &Roster, transfer: &Transfer<'_>) -> Vec<DutyKey> {
        let takes = |watch: &Watch| transfer.takes(watch.inputs());
        roster.find(transfer.object).map_or_else(Vec::new, |key| self.on(roster, key, takes))
    }

    /// Forgets what it knew of attributes that change hands.
    pub fn release(&mut self, roster: &Roster, transfer: &Transfer<'_>) {
        self.going_with(roster, transfer).into_iter().for_each(|key| self.forget(key));
    }

    /// Schedules a duty's first look, so that orders for earlier times come before it.
    pub fn expect(&mut self, roster: &Roster, key: DutyKey, time: f64) {
        self.forget(key);
        self.serve(&mut roster.into(), key, |duty, watch, _| {
            duty.due = Some(match watch.started.trigger {
                Some(Trigger::Period(period)) => Multiples(period).at_or_after(time),
                _ => time,
            });
            Ok(Outcome::Nothing)
        });
    }
}
