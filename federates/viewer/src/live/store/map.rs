//! The map: its legend, its extent, and frames of its past.

use super::shorten;
use serde::{Serialize, Serializer};
use std::sync::Arc;

const MOST_GROUPS: usize = 64;
const MOST_FRAMES: usize = 1024;
const MOST_DOTS: usize = 2_000_000;

/// An object's serial number, x, y and group.
pub type Dot = (u32, f32, f32, u8);

/// Where everything was at one time. Cheap to clone.
#[derive(Clone, Debug, Serialize)]
pub struct Frame {
    pub time: f64,
    #[serde(serialize_with = "as_list")]
    pub dots: Arc<[Dot]>,
}

fn as_list<S: Serializer>(dots: &Arc<[Dot]>, serializer: S) -> Result<S::Ok, S::Error> {
    dots[..].serialize(serializer)
}

#[derive(Clone, Debug, Default, Serialize)]
pub struct Key {
    /// What each colour stands for: a class, and perhaps an enumerator.
    groups: Vec<(String, Option<String>)>,
    /// The least and the greatest x, then y, that anything has had.
    extent: Option<[[f32; 2]; 2]>,
    unit: String,
}

#[derive(Debug, Serialize)]
pub struct MapNews {
    version: u64,
    key: Key,
    frame: Frame,
}

#[derive(Debug, Default)]
pub struct Map {
    key: Key,
    /// Counts changes.
    version: u64,
    past: Vec<Frame>,
    past_version: u64,
    past_dots: usize,
    /// The least time between frames of the past.
    interval: f64,
}

impl Map {
    pub fn new(period: f64) -> Self {
        // A little less, so that rounding does not skip a sample.
        Self { interval: 0.99 * period, ..Self::default() }
    }

    /// Makes room for a dot, and returns its group. Groups past the limit share the last.
    pub fn place(&mut self, at: [f32; 2], unit: &str, class: &str, shade: Option<&str>) -> u8 {
        let Key { groups, extent, unit: known_unit } = &mut self.key;
        let extent = extent.get_or_insert_with(|| {
            *known_unit = shorten(unit);
            at.map(|it| [it, it])
        });
        for ([least, greatest], at) in extent.iter_mut().zip(at) {
            (*least, *greatest) = (least.min(at), greatest.max(at));
        }
        let known = groups.iter().position(|it| (&*it.0, it.1.as_deref()) == (class, shade));
        if known.is_none() && groups.len() < MOST_GROUPS {
            let is_last = groups.len() + 1 == MOST_GROUPS;
            let (class, shade) = if is_last { ("others", None) } else { (class, shade) };
            groups.push((class.to_owned(), shade.map(str::to_owned)));
        }
        known.unwrap_or(groups.len() - 1) as u8
    }

    pub fn touch(&mut self) {
        self.version += 1;
    }

    /// Keeps the frame of an instant that is over, if one is due.
    pub fn keep(&mut self, time: f64, dots: impl FnOnce() -> Arc<[Dot]>) {
        let is_due = self.past.last().is_none_or(|last| time - last.time >= self.interval);
        if !is_due || self.past_version == self.version {
            return;
        }
        let dots = dots();
        (self.past_version, self.past_dots) = (self.version, self.past_dots + dots.len());
        self.past.push(Frame { time, dots });
        while self.past.len() > MOST_FRAMES || (self.past_dots > MOST_DOTS && self.past.len() > 1) {
            self.interval = (time - self.past[0].time) / self.past.len() as f64 * 2.0;
            self.past = self.past.drain(..).step_by(2).collect();
            self.past_dots = self.past.iter().map(|frame| frame.dots.len()).sum();
        }
    }

    /// The last frame up to a time, or else the first.
    pub fn at(&self, time: f64) -> Option<Frame> {
        let after = self.past.partition_point(|frame| frame.time <= time);
        self.past.get(after.saturating_sub(1)).cloned()
    }

    pub fn news(&self, known_version: u64, frame: impl FnOnce() -> Frame) -> Option<MapNews> {
        let news = || MapNews { version: self.version, key: self.key.clone(), frame: frame() };
        (known_version != self.version).then(news)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_past_stays_bounded_and_covers_the_whole_run() {
        for (count, least_frames) in [(1, MOST_FRAMES / 2), (40_000, MOST_DOTS / 40_000 / 2)] {
            let (mut map, dots) =
                (Map::new(1.0), Arc::<[Dot]>::from(vec![(0, 0.0, 0.0, 0); count]));
            for time in 0..100_000 {
                map.touch();
                map.keep(time.into(), || dots.clone());
            }
            assert!(map.past.len() <= MOST_FRAMES && map.past.len() * count <= MOST_DOTS);
            for time in (0..100_000).step_by(997).map(f64::from) {
                let age = time - map.at(time).unwrap().time;
                assert!((0.0..2e5 / least_frames as f64).contains(&age), "{age} at {time}");
            }
        }
    }
}
