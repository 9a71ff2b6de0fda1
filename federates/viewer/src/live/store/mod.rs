//! All that the page shows of a run, in bounded memory.

mod about;
mod class;
mod departed;
mod lanes;
mod layout;
mod map;
mod objects;
mod series;
mod tail;

pub(super) use {about::About, lanes::Kind};

use super::Picture;
use lanes::{LaneNews, Lanes};
use map::{Frame, MapNews};
use objects::Objects;
use serde::{Deserialize, Serialize};
use series::Heading;
use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::SystemTime;
use tail::{Cursor, Tail};
use tidelock_federate::event::{Crossing, Interaction, ObjectNotice};
use tidelock_federate::{Model, Object, Values};

/// The most characters kept of a text that comes from a peer.
const LONGEST_TEXT: usize = 300;

/// Nobody holds the lock while waiting.
#[derive(Clone, Debug, Default)]
pub(super) struct Shared(Arc<Mutex<Store>>);

impl Shared {
    pub fn lock(&self) -> MutexGuard<'_, Store> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn with<T>(&self, work: impl FnOnce(&mut Store) -> T) -> T {
        work(&mut self.lock())
    }
}

#[derive(Debug, Default)]
pub(super) struct Store {
    pub lanes: Lanes,
    objects: Objects,
    about: Option<About>,
    summary: Summary,
}

#[derive(Clone, Debug, Default, Serialize)]
struct Summary {
    /// Tells this run from an earlier one at the same address. Empty until the viewer has joined.
    run: String,
    about_version: u64,
    /// Of the latest value or mark.
    time: f64,
    has_ended: bool,
    failure: Option<String>,
    notes: Vec<String>,
}

/// What a browser has already.
#[derive(Debug, Default, Deserialize)]
#[serde(default)]
pub(super) struct Known {
    headings_version: u64,
    map_version: u64,
    /// Only those that it wants.
    series: BTreeMap<u32, Cursor>,
    lanes: BTreeMap<u32, Cursor>,
}

/// What that browser lacks.
#[derive(Debug, Serialize)]
pub(super) struct News {
    #[serde(flatten)]
    summary: Summary,
    headings_version: u64,
    headings: Option<Vec<Heading>>,
    series: BTreeMap<u32, Tail<(f64, f64)>>,
    lanes: Vec<LaneNews>,
    map: Option<MapNews>,
}

impl Store {
    pub fn begin(&mut self, period: f64, picture: Option<&Picture>) {
        let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
        self.summary.run = now.as_nanos().to_string();
        self.objects = Objects::new(period, picture.map(Picture::objects).unwrap_or_default());
    }

    pub fn describe(&mut self, about: About) {
        self.about = Some(about);
        self.summary.about_version += 1;
    }

    /// Tells the page's reader of something that is not shown.
    pub fn note(&mut self, note: String) {
        self.summary.notes.push(note);
    }

    /// The last removals tell how far the run came, but can be a lookahead past its `planned_end`.
    pub fn end(&mut self, planned_end: Option<f64>, failure: Option<String>) {
        let last_event = self.objects.end();
        self.reach(last_event.min(planned_end.unwrap_or_default()));
        (self.summary.has_ended, self.summary.failure) = (true, failure);
    }

    pub fn discover(&mut self, model: &Model, time: f64, object: &Object) {
        self.objects.discover(model, time, object);
    }

    pub fn remove(&mut self, ObjectNotice { time, object, origin, .. }: &ObjectNotice) {
        self.objects.remove(*time, object, &origin.sender);
    }

    pub fn values(&mut self, time: f64, object: &Object, values: &Values) {
        if self.reach(time) {
            self.objects.update(time, object, values);
        }
    }

    pub fn crossing(&mut self, lane: Option<u32>, crossing: &Crossing) {
        let Crossing { time, object, values, holds, .. } = crossing;
        if crossing.readings.is_empty() {
            self.values(*time, object, values);
        }
        if let Some(lane) = lane.filter(|_| time.is_finite()) {
            let turn = if *holds { "" } else { ", turned false" };
            self.lanes.mark(lane, *time, || format!("{}{turn}", object.name()));
        }
    }

    pub fn interaction(&mut self, Interaction { time, values, origin, .. }: &Interaction) {
        if self.reach(*time)
            && let Some(lane) = self.lanes.find(Kind::Interaction, values.class_name(), "")
        {
            self.lanes.mark(lane, *time, || lanes::describe(&origin.sender, values));
        }
    }

    pub fn about(&self) -> Option<About> {
        self.about.clone()
    }

    pub fn news(&mut self, known: &Known) -> News {
        let mut summary = self.summary.clone();
        let limits = [self.objects.shortfall(), self.lanes.shortfall()];
        summary.notes.extend(limits.into_iter().flatten());
        let map = self.objects.map_news(known.map_version);
        let series = &self.objects.series;
        News {
            summary,
            headings_version: series.version(),
            headings: (series.version() != known.headings_version).then(|| series.headings()),
            series: series.tails(&known.series),
            lanes: self.lanes.news(&known.lanes),
            map,
        }
    }

    pub fn map_at(&self, time: f64) -> Option<Frame> {
        self.objects.map.at(time)
    }

    /// Charts an object from now on, and returns its name.
    pub fn chart_object(&mut self, name: &str) -> Result<String, String> {
        let found = self.objects.chart(|object, _| object.name() == name);
        found.ok_or_else(|| format!("no object is named `{}` now", shorten(name)))
    }

    pub fn chart_dot(&mut self, dot: u32) -> Result<String, String> {
        self.objects.chart(|_, serial| serial == dot).ok_or_else(|| "that object is gone".into())
    }

    /// False for a time that an axis cannot show.
    fn reach(&mut self, time: f64) -> bool {
        if time.is_finite() {
            self.summary.time = self.summary.time.max(time);
        }
        time.is_finite()
    }
}

fn shorten(text: &str) -> String {
    match text.char_indices().nth(LONGEST_TEXT) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}
