//! What a viewer sees of the park, every half second.

use super::super::recorded;
use super::arguments;
use serde_json::Value;
use std::collections::BTreeMap;

pub type Point = [f64; 2];
/// Times and places. Only changes are sampled.
pub type Track = Vec<(f64, Point)>;

/// By name, each object's first kind or role, and its track.
pub struct Map(BTreeMap<String, (String, Track)>);

impl Map {
    /// Also gives the results.
    pub fn of(settings: &str) -> (Value, Self) {
        let (mut outcome, scratch) = recorded(&arguments(settings), 0.5);
        let mut objects = BTreeMap::new();
        for file in ["Landmark.csv", "Person.csv"] {
            for line in scratch.read(file).lines().skip(1) {
                let cells: Vec<_> = line.split(',').collect();
                let [time, x, y] = [0, 2, 3].map(|column| cells[column].parse().unwrap());
                let new = (cells[4].to_owned(), Track::new());
                objects.entry(cells[1].to_owned()).or_insert(new).1.push((time, [x, y]));
            }
        }
        (outcome["results"].take(), Self(objects))
    }

    /// Of those who move.
    pub fn tracks(&self) -> impl Iterator<Item = &Track> {
        self.0.values().map(|it| &it.1).filter(|track| track.len() > 1)
    }

    pub fn landmarks(&self, kind: &str) -> Vec<Point> {
        self.places(kind, 0.0)
    }

    /// Where those were last seen by a time, whose first kind or role is this.
    pub fn places(&self, first: &str, time: f64) -> Vec<Point> {
        let tracks = self.0.values().filter(|it| it.0 == first).map(|it| &it.1);
        tracks.filter_map(|track| track.iter().rfind(|it| it.0 <= time)).map(|it| it.1).collect()
    }
}

pub fn distance(a: Point, b: Point) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}
