//! The curves of the charts.

use super::tail::{Cursor, Tail};
use crate::plot::Trace;
use serde::Serialize;
use std::collections::BTreeMap;

/// Objects that nobody asked for get series only while there are fewer than this.
const MOST_UNASKED: usize = 256;
const MOST_SERIES: usize = 512;
/// What one answer may hold. The other series follow in the next.
const MOST_POINTS_SENT: usize = 100_000;

/// What a series is of.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Heading {
    pub id: u32,
    /// Empty for the count of a class's objects.
    pub object: String,
    pub class: String,
    pub name: String,
    pub unit: String,
    /// Whether it is one of so many that the page leaves it out unless asked.
    pub is_aside: bool,
    /// When its object was removed.
    pub until: Option<f64>,
}

#[derive(Debug, Default)]
pub struct AllSeries {
    by_id: BTreeMap<u32, Series>,
    last_id: u32,
    version: u64,
    period: f64,
}

#[derive(Debug)]
struct Series {
    heading: Heading,
    trace: Trace,
    generation: u64,
}

impl AllSeries {
    pub fn new(period: f64) -> Self {
        Self { period, ..Self::default() }
    }

    /// Gives the series an id, if there is room for it.
    pub fn add(&mut self, is_asked_for: bool, heading: impl FnOnce() -> Heading) -> Option<u32> {
        if self.by_id.len() >= if is_asked_for { MOST_SERIES } else { MOST_UNASKED } {
            return None;
        }
        (self.last_id, self.version) = (self.last_id.wrapping_add(1), self.version + 1);
        let heading = Heading { id: self.last_id, ..heading() };
        self.by_id.insert(self.last_id, Series { heading, trace: Trace::default(), generation: 0 });
        Some(self.last_id)
    }

    pub fn remove(&mut self, id: u32) {
        self.by_id.remove(&id);
        self.version += 1;
    }

    pub fn change(&mut self, id: u32, change: impl FnOnce(&mut Heading)) {
        if let Some(series) = self.by_id.get_mut(&id) {
            change(&mut series.heading);
            self.version += 1;
        }
    }

    pub fn push(&mut self, id: u32, time: f64, value: f64) {
        let Some(series) = self.by_id.get_mut(&id).filter(|_| value.is_finite()) else { return };
        if series.trace.points().last() != Some(&(time, value)) {
            let before = series.trace.points().len();
            series.trace.push_sample(time, value, self.period);
            series.generation += u64::from(series.trace.points().len() <= before);
        }
    }

    /// Changes whenever the headings do.
    pub fn version(&self) -> u64 {
        self.version
    }

    pub fn headings(&self) -> Vec<Heading> {
        self.by_id.values().map(|series| series.heading.clone()).collect()
    }

    pub fn tails(&self, wanted: &BTreeMap<u32, Cursor>) -> BTreeMap<u32, Tail<(f64, f64)>> {
        let tails = wanted.iter().filter_map(|(&id, cursor)| {
            let series = self.by_id.get(&id)?;
            Some((id, cursor.tail(series.trace.points(), series.generation)))
        });
        let mut points = 0;
        let fits = |(_, tail): &(u32, Tail<_>)| {
            points += tail.items.len();
            points <= MOST_POINTS_SENT
        };
        tails.take_while(fits).collect()
    }
}
