//! The objects as they are now, and which of them are charted.

use super::class::Class;
use super::departed::Departed;
use super::map::{Dot, Frame, Map, MapNews};
use super::series::AllSeries;
use super::shorten;
use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::mem;
use std::sync::Arc;
use tidelock_federate::{Model, Object, Values};

const MOST_OBJECTS: usize = 50_000;
const MOST_NUMBERS: usize = 2_000_000;
const MOST_ASKED_FOR: usize = 8;

#[derive(Debug, Default)]
pub struct Objects {
    pub series: AllSeries,
    pub map: Map,
    classes: BTreeMap<u32, Class>,
    by_handle: BTreeMap<u64, Tracked>,
    /// The sum of the tracked objects' numbers.
    numbers: usize,
    last_serial: u32,
    pictured: BTreeSet<String>,
    /// The series of the objects that the page last asked for, by handle, the oldest first.
    asked_for: VecDeque<(u64, Vec<u32>)>,
    departed: Departed<Tracked>,
    /// The instant whose events are arriving.
    now: f64,
    is_partial: bool,
    has_uncounted: bool,
}

#[derive(Debug)]
struct Tracked {
    object: Object,
    serial: u32,
    /// Of its latest values.
    time: f64,
    /// By column. NaN until known.
    numbers: Box<[f64]>,
    /// By column. Empty unless it is charted.
    series: Vec<u32>,
    dot: Option<Dot>,
}

impl Objects {
    pub fn new(period: f64, pictured: BTreeSet<String>) -> Self {
        Self { series: AllSeries::new(period), map: Map::new(period), pictured, ..Self::default() }
    }

    pub fn discover(&mut self, model: &Model, time: f64, object: &Object) {
        self.move_to(time);
        let class = self.classes.entry(object.class_handle());
        let class = class.or_insert_with(|| Class::new(model, object, &mut self.series));
        class.arrive(&mut self.series);
        self.has_uncounted = true;
        let (width, is_pictured) =
            (class.layout.columns.len(), self.pictured.contains(object.name()));
        let is_full = self.by_handle.len() >= MOST_OBJECTS || self.numbers + width > MOST_NUMBERS;
        if is_full && !is_pictured {
            self.is_partial = true;
            return;
        }
        let series = if is_pictured {
            class.add_series(object, true, &mut self.series)
        } else {
            class.add_series_if_early(object, &mut self.series)
        };
        (self.last_serial, self.numbers) = (self.last_serial.wrapping_add(1), self.numbers + width);
        let (object, numbers) = (object.clone(), vec![f64::NAN; width].into());
        let tracked =
            Tracked { object, serial: self.last_serial, time: 0.0, numbers, series, dot: None };
        self.by_handle.insert(tracked.object.handle(), tracked);
    }

    pub fn remove(&mut self, time: f64, object: &Object, owner: &str) {
        self.move_to(time);
        if let Some(class) = self.classes.get_mut(&object.class_handle()) {
            (class.alive, self.has_uncounted) = (class.alive.saturating_sub(1), true);
        }
        let Some(tracked) = self.by_handle.remove(&object.handle()) else { return };
        self.numbers -= tracked.numbers.len();
        for &id in &tracked.series {
            self.series.change(id, |heading| heading.until = Some(self.now));
        }
        if tracked.dot.is_some() {
            self.map.touch();
        }
        self.departed.add(owner, self.now, tracked.numbers.len(), tracked);
    }

    pub fn update(&mut self, time: f64, object: &Object, values: &Values) {
        self.move_to(time);
        self.departed.forget_before(time);
        // A crossing from an owner with lookahead can be older than an update that came first.
        let tracked = self.by_handle.get_mut(&object.handle()).filter(|it| it.time <= time);
        let Some(tracked) = tracked else { return };
        let Some(class) = self.classes.get(&tracked.object.class_handle()) else { return };
        tracked.time = time;
        for (field, codec, bytes) in values.iter() {
            let columns = class.layout.columns.iter().enumerate();
            for (place, column) in columns.filter(|(_, column)| column.field == field) {
                let number = codec.number(bytes, &column.members).unwrap_or(f64::NAN);
                tracked.numbers[place] = number;
                if let Some(&id) = tracked.series.get(place) {
                    self.series.push(id, time, number);
                }
            }
        }
        let dot = class.dot(tracked.serial, &tracked.numbers, &mut self.map);
        if mem::replace(&mut tracked.dot, dot) != dot {
            self.map.touch();
        }
    }

    /// Brings back what was removed at the very end, and returns that time.
    pub fn end(&mut self) -> f64 {
        for tracked in mem::take(&mut self.departed).into_objects() {
            if let Some(class) = self.classes.get_mut(&tracked.object.class_handle()) {
                class.alive += 1;
            }
            if tracked.dot.is_some() {
                self.map.touch();
            }
            self.by_handle.insert(tracked.object.handle(), tracked);
        }
        self.close_instant();
        self.now
    }

    /// Charts the first object that fits, in place of the one asked for longest ago.
    pub fn chart(&mut self, fits: impl Fn(&Object, u32) -> bool) -> Option<String> {
        let tracked = self.by_handle.values_mut().find(|it| fits(&it.object, it.serial))?;
        let name = shorten(tracked.object.name());
        if tracked.series.is_empty() && !tracked.numbers.is_empty() {
            let class = self.classes.get(&tracked.object.class_handle())?;
            tracked.series = class.add_series(&tracked.object, true, &mut self.series);
            for (&id, &number) in tracked.series.iter().zip(&tracked.numbers) {
                self.series.push(id, tracked.time, number);
            }
            self.asked_for.push_back((tracked.object.handle(), tracked.series.clone()));
        }
        if self.asked_for.len() > MOST_ASKED_FOR
            && let Some((handle, series)) = self.asked_for.pop_front()
        {
            series.into_iter().for_each(|id| self.series.remove(id));
            self.by_handle.entry(handle).and_modify(|tracked| tracked.series.clear());
        }
        Some(name)
    }

    pub fn map_news(&self, known_version: u64) -> Option<MapNews> {
        self.map.news(known_version, || Frame { time: self.now, dots: dots(&self.by_handle) })
    }

    pub fn shortfall(&self) -> Option<String> {
        let note = "There are too many objects: all are counted, but not all are on the map.";
        self.is_partial.then(|| note.to_owned())
    }

    fn move_to(&mut self, time: f64) {
        if time > self.now && time.is_finite() {
            self.close_instant();
            self.now = time;
        }
    }

    /// Counts and maps an instant once all its events are in.
    fn close_instant(&mut self) {
        self.map.keep(self.now, || dots(&self.by_handle));
        if mem::take(&mut self.has_uncounted) {
            self.classes.values_mut().for_each(|class| class.count(self.now, &mut self.series));
        }
    }
}

fn dots(objects: &BTreeMap<u64, Tracked>) -> Arc<[Dot]> {
    objects.values().filter_map(|tracked| tracked.dot).collect()
}
