//! The federate's side: declares, moves through time, and puts what arrives in the store.

use super::Picture;
use super::remote::{Order, Remote, Task};
use super::store::{About, Kind, Shared};
use crate::Failure;
use crate::observer::{PERIODS_A_REQUEST, declare, sampling_period};
use serde_json::{Map, Value};
use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;
use tidelock_federate::raw::START_LABEL;
use tidelock_federate::{Event, Federate, Result, Watch, WatchId};
use tokio::sync::mpsc::Receiver;

/// How often to look for a regulating federate while there is none.
const LOOK_EVERY: Duration = Duration::from_millis(100);

pub(super) struct Follower {
    federate: Federate,
    store: Shared,
    remote: Remote,
    period: f64,
    parameters: Map<String, Value>,
    picture: Option<Picture>,
    declared: BTreeSet<u32>,
    /// The viewer's own predicates, each with its lane.
    lanes: BTreeMap<WatchId, u32>,
}

impl Follower {
    pub fn new(federate: Federate, store: Shared, remote: Remote) -> Result<Self, Failure> {
        let (period, parameters) = (sampling_period(&federate)?, federate.parameters()?);
        let picture = federate.attachment(Picture::ATTACHMENT).map(Picture::parse).transpose();
        let picture = picture.unwrap_or_else(|error| {
            store.lock().note(format!("The picture is not shown: {error}"));
            None
        });
        store.lock().begin(period, picture.as_ref());
        let (declared, lanes) = Default::default();
        Ok(Self { federate, store, remote, period, parameters, picture, declared, lanes })
    }

    /// Follows the run to its end. Calls `ready` once nothing can be missed any more.
    pub async fn run(&mut self, mut orders: Receiver<Order>, ready: impl FnOnce()) -> Result<()> {
        self.declare().await?;
        self.federate.overhear_watches()?;
        self.federate.set_asynchronous_delivery(true)?;
        self.watch_for_picture().await;
        let mut has_time = !self.remote.is_live() || self.has_time().await?;
        ready();
        while self.federate.time() < f64::INFINITY {
            tokio::select! {
                Some((task, reply)) = orders.recv() => drop(reply.send(self.perform(task).await)),
                event = self.federate.next_event(f64::INFINITY), if has_time => {
                    self.take(event?).await?;
                    self.catch_up().await?;
                }
                () = tokio::time::sleep(LOOK_EVERY), if !has_time => {
                    has_time = self.has_time().await?;
                    self.take(None).await?;
                }
            }
        }
        self.take(None).await
    }

    pub async fn leave(self, outcome: Result<()>) {
        self.remote.close().await;
        // An RTI may stop as soon as its run is over, and that is no failure.
        if outcome.is_ok() {
            drop(self.federate.resign().await);
        }
        let end = self.parameters.get("end").and_then(Value::as_f64);
        self.store.lock().end(end, outcome.err().map(|error| error.to_string()));
    }

    async fn declare(&mut self) -> Result<()> {
        declare(&mut self.federate, &mut self.declared, self.period).await?;
        let (is_live, picture) = (self.remote.is_live(), self.picture.as_ref());
        self.store.lock().describe(About::new(&self.federate, &self.parameters, picture, is_live));
        Ok(())
    }

    /// Whether anyone regulates, or will. If not, a request would be granted the final time at once.
    async fn has_time(&mut self) -> Result<bool> {
        let will_start = self.remote.fresh_status().await.is_some_and(|status| {
            status.synchronization_points.iter().any(|point| point.label == START_LABEL)
        });
        Ok(self.federate.query_time().await?.least_incoming_timestamp.is_some() || will_start)
    }

    /// Takes a backlog in one request. Event by event, the viewer would fall behind a fast run.
    async fn catch_up(&mut self) -> Result<()> {
        if !self.remote.is_live() {
            return Ok(());
        }
        let report = self.federate.query_time().await?;
        let safe = report.greatest_available_logical_time.unwrap_or(f64::INFINITY);
        if let Some(first) = report.least_incoming_timestamp.filter(|first| *first < safe) {
            let until = (first + PERIODS_A_REQUEST * self.period).min(safe.next_down());
            // Back to the last sample, so that the status does not show it ahead of a paused run.
            let until = ((until / self.period).floor() * self.period).min(until).max(first);
            for event in self.federate.advance_to(until.max(self.federate.time())).await? {
                self.show(event).await?;
            }
        }
        self.take(None).await
    }

    /// Shows an event, and then all the others that have come.
    async fn take(&mut self, mut event: Option<Event>) -> Result<()> {
        while let Some(event) = event.take().or_else(|| self.federate.try_receive()) {
            self.show(event).await?;
        }
        Ok(())
    }

    async fn show(&mut self, event: Event) -> Result<()> {
        // The page is served from this task too.
        tokio::task::consume_budget().await;
        if let Event::ModelExtended { .. } = event {
            return self.declare().await;
        }
        let (model, mut store) = (self.federate.model(), self.store.lock());
        match event {
            Event::Discovered(it) => store.discover(model, it.time, &it.object),
            Event::Removed(it) => store.remove(&it),
            Event::Update(it) => store.values(it.time, &it.object, &it.values),
            Event::Sample(it) => store.values(it.time, &it.object, &it.values),
            Event::Interaction(it) => store.interaction(&it),
            Event::Crossing(it) => store.crossing(self.lanes.get(&it.watch).copied(), &it),
            Event::Overheard(it) => {
                // In a replay, the picture's marks are the crossings of the viewer that was recorded.
                let marks = self.picture.iter().flat_map(Picture::marks);
                let mut marks = marks.filter(|_| !self.remote.is_live());
                let lane = match marks.find(|mark| mark.predicate == it.predicate) {
                    Some(mark) => store.lanes.find(Kind::Picture, &mark.label, &mark.predicate),
                    None => store.lanes.find(Kind::Overheard, &it.predicate, &it.watcher),
                };
                store.crossing(lane, &it.crossing);
            }
            Event::WatchInterrupted(it) => {
                if let Some(&lane) = self.lanes.get(&it.watch) {
                    store.lanes.interrupt(lane, &it.explanation);
                }
            }
            _ => {}
        }
        Ok(())
    }

    async fn watch_for_picture(&mut self) {
        let marks = self.picture.iter().filter(|_| self.remote.is_live()).flat_map(Picture::marks);
        for mark in marks.cloned().collect::<Vec<_>>() {
            let lane = (Kind::Picture, &*mark.label, &*mark.predicate);
            if let Err(error) = self.watch(&mark.class, &mark.predicate, lane).await {
                self.store.lock().note(format!("`{}` is not marked: {error}", mark.label));
            }
        }
    }

    async fn perform(&mut self, task: Task) -> Result<(), String> {
        match task {
            Task::Watch { class, predicate } => {
                self.watch(&class, &predicate, (Kind::Typed, &predicate, &class)).await
            }
            Task::Unwatch { lane } => {
                let watch = self.lanes.extract_if(.., |_, it| *it == lane).next();
                let (watch, _) = watch.ok_or("that predicate is already removed")?;
                self.store.lock().lanes.remove(lane);
                self.federate.cancel_watch(watch).map_err(|error| error.to_string())
            }
        }
    }

    /// A `$name` in the predicate takes the value of the federation's parameter of that name.
    async fn watch(
        &mut self,
        class: &str,
        predicate: &str,
        (kind, label, source): (Kind, &str, &str),
    ) -> Result<(), String> {
        self.store.lock().lanes.check_room(kind)?;
        let mut watch = Watch::predicate(class, predicate);
        for rest in predicate.split('$').skip(1) {
            let name = rest.split(|it: char| !it.is_alphanumeric() && it != '_').next();
            if let Some((name, value)) = name.and_then(|it| self.parameters.get_key_value(it))
                && let Some(number) = value.as_f64().or(value.as_bool().map(f64::from))
            {
                watch = watch.parameter(name, number);
            }
        }
        let watch = self.federate.start_watch(watch).await.map_err(|error| error.to_string())?;
        self.lanes.insert(watch, self.store.lock().lanes.add(kind, label, source));
        Ok(())
    }
}
