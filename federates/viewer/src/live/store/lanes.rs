//! Marks on the time axis: a lane for each predicate and each class of interaction.

use super::shorten;
use super::tail::{Cursor, Tail};
use serde::Serialize;
use serde_json::Value;
use std::collections::BTreeMap;
use tidelock_federate::Values;

const MOST_OF_A_KIND: usize = 16;
const MOST_MARKS: usize = 2048;
/// How many columns a full lane is merged into.
const COLUMNS: f64 = 1024.0;
/// A longer value is described by its size.
const LONGEST_VALUE: usize = 1024;

/// In the order in which the page lists them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Kind {
    /// A predicate that the picture declares.
    Picture,
    /// A predicate from the page.
    Typed,
    /// Another federate's predicate.
    Overheard,
    Interaction,
}

#[derive(Debug, Default)]
pub struct Lanes {
    by_id: BTreeMap<u32, Lane>,
    last_id: u32,
    is_partial: bool,
}

#[derive(Debug)]
struct Lane {
    title: Title,
    marks: Vec<Mark>,
    generation: u64,
    /// Marks closer than this count as one.
    resolution: f64,
}

#[derive(Clone, Debug, Serialize)]
struct Title {
    id: u32,
    kind: Kind,
    label: String,
    /// Who watches, or what.
    source: String,
    count: u64,
    /// Why it may be missing marks.
    gap: Option<String>,
}

#[derive(Clone, Debug, Serialize)]
struct Mark {
    time: f64,
    /// How many it stands for. `detail` is that of the first.
    count: u64,
    detail: String,
}

#[derive(Debug, Serialize)]
pub struct LaneNews {
    #[serde(flatten)]
    title: Title,
    marks: Tail<Mark>,
}

impl Lanes {
    pub fn check_room(&self, kind: Kind) -> Result<(), String> {
        if self.by_id.values().filter(|lane| lane.title.kind == kind).count() < MOST_OF_A_KIND {
            Ok(())
        } else {
            Err(format!("the page has {MOST_OF_A_KIND} predicates already; remove one"))
        }
    }

    pub fn add(&mut self, kind: Kind, label: &str, source: &str) -> u32 {
        self.last_id = self.last_id.wrapping_add(1);
        let (id, label, source) = (self.last_id, shorten(label), shorten(source));
        let title = Title { id, kind, label, source, count: 0, gap: None };
        self.by_id.insert(id, Lane { title, marks: Vec::new(), generation: 0, resolution: 0.0 });
        id
    }

    /// Finds a lane, or adds it if there is room.
    pub fn find(&mut self, kind: Kind, label: &str, source: &str) -> Option<u32> {
        let (label, source) = (shorten(label), shorten(source));
        let mut titles = self.by_id.values().map(|lane| &lane.title);
        let found = titles.find(|it| (it.kind, &it.label, &it.source) == (kind, &label, &source));
        let id = found
            .map(|title| title.id)
            .or_else(|| self.check_room(kind).ok().map(|()| self.add(kind, &label, &source)));
        self.is_partial |= id.is_none();
        id
    }

    pub fn remove(&mut self, id: u32) {
        self.by_id.remove(&id);
    }

    pub fn interrupt(&mut self, id: u32, why: &str) {
        self.by_id.entry(id).and_modify(|lane| lane.title.gap = Some(shorten(why)));
    }

    pub fn mark(&mut self, id: u32, time: f64, detail: impl FnOnce() -> String) {
        let Some(lane) = self.by_id.get_mut(&id) else { return };
        lane.title.count += 1;
        if lane.marks.len() >= MOST_MARKS {
            lane.thin();
        }
        match lane.marks.last_mut() {
            Some(last) if (time - last.time).abs() < lane.resolution => last.count += 1,
            _ => lane.marks.push(Mark { time, count: 1, detail: shorten(&detail()) }),
        }
    }

    pub fn shortfall(&self) -> Option<String> {
        self.is_partial.then(|| {
            format!("Only {MOST_OF_A_KIND} interaction classes and as many predicates are marked.")
        })
    }

    pub fn news(&self, known: &BTreeMap<u32, Cursor>) -> Vec<LaneNews> {
        let news = self.by_id.iter().map(|(id, lane)| {
            let marks = known.get(id).copied().unwrap_or_default();
            LaneNews { title: lane.title.clone(), marks: marks.tail(&lane.marks, lane.generation) }
        });
        let mut news: Vec<_> = news.collect();
        news.sort_by_key(|lane| lane.title.kind);
        news
    }
}

impl Lane {
    fn thin(&mut self) {
        // News from owners with different lookaheads comes out of order.
        self.marks.sort_by(|a, b| a.time.total_cmp(&b.time));
        let [first, .., last] = &self.marks[..] else { return };
        let resolution = (last.time / COLUMNS - first.time / COLUMNS).max(f64::MIN_POSITIVE);
        self.marks.dedup_by(|next, kept| {
            let is_near = next.time - kept.time < resolution;
            kept.count += if is_near { next.count } else { 0 };
            is_near
        });
        (self.resolution, self.generation) = (resolution, self.generation + 1);
    }
}

/// An interaction's parameters and sender in a line.
pub fn describe(sender: &str, values: &Values) -> String {
    let parameters = values.iter().map(|(name, codec, bytes)| {
        let value = (bytes.len() <= LONGEST_VALUE).then(|| codec.decode::<Value>(bytes).ok());
        match value.flatten() {
            Some(Value::String(text)) => format!("{name} {text}"),
            Some(value) => format!("{name} {value}"),
            None => format!("{name} ({} bytes)", bytes.len()),
        }
    });
    parameters.chain([format!("from {sender}")]).collect::<Vec<_>>().join(", ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_flood_of_marks_is_merged_but_all_are_counted_and_a_lone_one_stays() {
        let mut lanes = Lanes::default();
        let id = lanes.add(Kind::Interaction, "Order", "");
        let flood = |from: u32| (from..from + 200_000).map(f64::from);
        for time in flood(0).chain([500_000.5]).chain(flood(800_000)) {
            lanes.mark(id, time, String::new);
        }
        let marks = &lanes.by_id[&id].marks;
        assert!(marks.len() <= MOST_MARKS);
        assert_eq!(marks.iter().map(|mark| mark.count).sum::<u64>(), 400_001);
        assert!(marks.iter().any(|mark| (mark.time, mark.count) == (500_000.5, 1)));
    }
}
