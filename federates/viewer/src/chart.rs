//! What the viewer plots: a panel for each unit, in bounded memory.

use super::columns::Column;
use crate::plot::{Figure, Panel, Series, Trace};
use std::collections::{BTreeMap, BTreeSet};
use tidelock_federate::Object;

const MOST_PANELS: usize = 6;
const MOST_TICK_SERIES: usize = 4;
/// Of one unit.
const MOST_CURVES: usize = 16;
/// More curves than this in one panel are hard to tell apart.
const BUSY: usize = 6;
/// The most panels that the objects of a busy unit are spread over.
const MOST_PARTS: usize = 4;
/// Ticks that keep a period for this long tell nothing, and hide the curves behind them.
const METRONOME: usize = 20;
/// In a class with more objects, the coordinates of the first few would tell nothing.
const MOST_OBJECTS: usize = 8;

#[derive(Debug)]
pub(super) struct Chart {
    federation: String,
    period: f64,
    /// Each unit with its curves, in order of appearance.
    panels: Vec<(String, Vec<Curve>)>,
    interactions: Vec<(String, Trace)>,
    /// By class, up to one more than the most.
    objects: BTreeMap<u32, BTreeSet<String>>,
    is_partial: bool,
}

#[derive(Debug)]
struct Curve {
    object: Object,
    column: usize,
    name: String,
    trace: Trace,
}

impl Chart {
    pub fn new(federation: &str, period: f64) -> Self {
        let federation = federation.to_owned();
        let (panels, interactions, objects) = Default::default();
        Self { federation, period, panels, interactions, objects, is_partial: false }
    }

    /// Adds a value from the column at `place` of an object's class.
    pub fn value(&mut self, object: &Object, place: usize, column: &Column, time: f64, value: f64) {
        if is_coordinate(&column.name()) && self.is_in_large_class(object) {
            return;
        }
        let new_panel = || (column.unit.clone(), Vec::new());
        let new_curve = || Curve {
            object: object.clone(),
            column: place,
            name: column.name(),
            trace: Trace::default(),
        };
        let is_it = |it: &Curve| it.column == place && it.object == *object;
        let curve = slot(&mut self.panels, MOST_PANELS, |it| it.0 == column.unit, new_panel)
            .and_then(|(_, curves)| slot(curves, MOST_CURVES, is_it, new_curve));
        let Some(Curve { trace, .. }) = curve else {
            self.is_partial = true;
            return;
        };
        trace.push_sample(time, value, self.period);
    }

    /// Also drops a class's coordinates when it turns out to have too many objects.
    fn is_in_large_class(&mut self, object: &Object) -> bool {
        let class = object.class_handle();
        let known = self.objects.entry(class).or_default();
        if known.len() <= MOST_OBJECTS && !known.contains(object.name()) {
            known.insert(object.name().to_owned());
            if known.len() > MOST_OBJECTS {
                self.panels.retain_mut(|(_, curves)| {
                    curves.retain(|curve| {
                        curve.object.class_handle() != class || !is_coordinate(&curve.name)
                    });
                    !curves.is_empty()
                });
                self.is_partial = true;
            }
        }
        known.len() > MOST_OBJECTS
    }

    pub fn interaction(&mut self, class: &str, time: f64) {
        let new = || (class.to_owned(), Trace::default());
        match slot(&mut self.interactions, MOST_TICK_SERIES, |it| it.0 == class, new) {
            Some((_, trace)) => trace.push(time, 0.0),
            None => self.is_partial = true,
        }
    }

    pub fn figure(&self) -> Figure {
        let (mut panels, mut is_partial) = (Vec::new(), self.is_partial);
        for (unit, curves) in &self.panels {
            let one_object = curves.iter().all(|it| it.object == curves[0].object);
            let series = |Curve { object, name, trace, .. }: &Curve| {
                let name =
                    if one_object { name.clone() } else { format!("{} {name}", object.name()) };
                Series::line(name, trace.points().iter().copied())
            };
            let label =
                if unit.is_empty() { "Value".to_owned() } else { format!("Value ({unit})") };
            for part in parts(curves) {
                is_partial |= part.len() > Series::COLOURS;
                let shown = part.into_iter().take(Series::COLOURS).map(series);
                panels.push(shown.fold(Panel::new(&label), Panel::series));
            }
        }
        let mut panels = panels.into_iter();
        let remark = if is_partial { " (in part; the CSV files hold all)" } else { "" };
        let first = panels.next().unwrap_or_default().title(format!("{}{remark}", self.federation));
        let ticks = self.interactions.iter().filter(|(_, trace)| !is_periodic(trace));
        let first = ticks.fold(first, |panel, (class, trace)| {
            panel.series(Series::ticks(class, trace.points().iter().map(|point| point.0)))
        });
        panels.fold(Figure::new(&self.federation, "Logical time").panel(first), Figure::panel)
    }
}

/// A unit's curves by panel: one for each object if they are busy and the objects are few.
fn parts(curves: &[Curve]) -> Vec<Vec<&Curve>> {
    let mut by_object = BTreeMap::<_, Vec<_>>::new();
    curves.iter().for_each(|it| by_object.entry(it.object.name()).or_default().push(it));
    if curves.len() > BUSY && by_object.len() <= MOST_PARTS {
        by_object.into_values().collect()
    } else {
        vec![curves.iter().collect()]
    }
}

/// The last gap does not count, since the end of the run may cut it short.
fn is_periodic(ticks: &Trace) -> bool {
    let gaps = ticks.points().windows(2).map(|pair| pair[1].0 - pair[0].0);
    let mut gaps: Vec<_> = gaps.filter(|gap| *gap > 0.0).collect();
    gaps.pop();
    gaps.len() >= METRONOME && gaps.iter().all(|gap| (gap / gaps[0] - 1.0).abs() < 1e-6)
}

fn is_coordinate(column: &str) -> bool {
    column.ends_with(['X', 'Y'])
}

/// Finds an item, or adds it if there is room.
fn slot<T>(
    items: &mut Vec<T>,
    most: usize,
    is_it: impl Fn(&T) -> bool,
    new: impl FnOnce() -> T,
) -> Option<&mut T> {
    let place = items.iter().position(is_it).unwrap_or(items.len());
    if place == items.len() && place < most {
        items.push(new());
    }
    items.get_mut(place)
}
