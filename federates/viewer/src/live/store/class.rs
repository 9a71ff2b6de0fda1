//! How the objects of one class are counted, charted and mapped.

use super::layout::Layout;
use super::map::{Dot, Map};
use super::series::{AllSeries, Heading};
use super::shorten;
use tidelock_federate::{Model, Object};

/// In a class with more objects than this, only so many get series, and the class gets a count.
const FEW: u64 = 8;

#[derive(Debug)]
pub struct Class {
    pub layout: Layout,
    pub alive: u64,
    name: String,
    seen: u64,
    counted: Option<u64>,
    count_series: Option<u32>,
    /// Those of its first few objects.
    early_series: Vec<u32>,
}

impl Class {
    pub fn new(model: &Model, first: &Object, series: &mut AllSeries) -> Self {
        let (layout, name) =
            (Layout::new(model, first.class_handle()), shorten(first.class_name()));
        let count_series = series.add(false, || Heading {
            class: name.clone(),
            name: name.clone(),
            unit: "objects".into(),
            is_aside: true,
            ..Heading::default()
        });
        Self { layout, name, seen: 0, alive: 0, counted: None, count_series, early_series: vec![] }
    }

    /// Counts a new object. For a large class on the map, the count says more than a few members do.
    pub fn arrive(&mut self, series: &mut AllSeries) {
        (self.seen, self.alive) = (self.seen + 1, self.alive + 1);
        if self.seen == FEW + 1 {
            self.count_series.inspect(|&id| series.change(id, |it| it.is_aside = false));
            for &id in self.early_series.iter().filter(|_| self.layout.position.is_some()) {
                series.change(id, |it| it.is_aside = true);
            }
        }
    }

    pub fn count(&mut self, time: f64, series: &mut AllSeries) {
        if self.counted.replace(self.alive) != Some(self.alive)
            && let Some(id) = self.count_series
        {
            series.push(id, time, self.alive as f64);
        }
    }

    pub fn add_series_if_early(&mut self, object: &Object, series: &mut AllSeries) -> Vec<u32> {
        let added = if self.seen <= FEW { self.add_series(object, false, series) } else { vec![] };
        self.early_series.extend(&added);
        added
    }

    /// A series for each column, as far as there is room.
    pub fn add_series(
        &self,
        object: &Object,
        is_asked_for: bool,
        series: &mut AllSeries,
    ) -> Vec<u32> {
        let columns = self.layout.columns.iter().map_while(|column| {
            series.add(is_asked_for, || Heading {
                object: shorten(object.name()),
                class: self.name.clone(),
                name: shorten(&column.name()),
                unit: shorten(&column.unit),
                ..Heading::default()
            })
        });
        columns.collect()
    }

    pub fn dot(&self, serial: u32, numbers: &[f64], map: &mut Map) -> Option<Dot> {
        let Layout { columns, position, .. } = &self.layout;
        let places = (*position)?;
        let [x, y] = places.map(|place| numbers[place] as f32);
        (x.is_finite() && y.is_finite()).then(|| {
            let shade = self.layout.shade(numbers);
            (serial, x, y, map.place([x, y], &columns[places[0]].unit, &self.name, shade))
        })
    }
}
