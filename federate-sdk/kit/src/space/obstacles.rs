//! Discs that block sight and movement, and the shortest way around them.

use super::Route;
use super::grid::Point;
use super::route::{dot, length, offset};
use crate::error::positive;
use crate::{Error, maths};
use serde::{Deserialize, Serialize};
use std::f64::consts::{PI, TAU};
use std::iter;

/// Routes turn at the corners of a regular polygon around each disc.
const CORNERS: u32 = 12;
/// The polygon is larger by this share, so that rounding cannot make its sides cut the disc.
const CLEARANCE: f64 = 1e-6;

/// Discs in an unbounded plane that nobody can enter or see through. They may overlap.
///
/// There is no index: a query looks at every disc. That suits up to a few hundred.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Obstacles {
    /// Each centre, with its radius.
    discs: Vec<(Point, f64)>,
    corners: Vec<Point>,
}

/// A point that the search for a route may pass.
struct Stop {
    point: Point,
    /// The length of the best known way to it, and the stop before it on that way.
    walked: f64,
    previous: usize,
    /// As the crow flies.
    to_go: f64,
    is_settled: bool,
}

impl Obstacles {
    /// A plane with no obstacles yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a disc.
    pub fn add(&mut self, centre: [f64; 2], radius: f64) -> Result<(), Error> {
        positive("the radius of an obstacle", radius)?;
        if !centre.iter().all(|it| it.is_finite()) {
            return Err(Error::invalid(format!(
                "the centre of an obstacle is {centre:?}, but must be two finite numbers"
            )));
        }
        let reach = radius * (1.0 + CLEARANCE) / maths::cos(PI / f64::from(CORNERS));
        self.corners.extend((0..CORNERS).map(|corner| {
            let (sin, cos) = maths::sin_cos(TAU * f64::from(corner) / f64::from(CORNERS));
            [centre[0] + reach * cos, centre[1] + reach * sin]
        }));
        self.discs.push((centre, radius));
        Ok(())
    }

    /// Whether a point is inside an obstacle.
    pub fn contains(&self, point: [f64; 2]) -> bool {
        self.discs.iter().any(|&(centre, radius)| length(centre, point) < radius)
    }

    /// Whether nothing hides one point from another. An obstacle does not hide its own inside, so
    /// that it can be seen itself.
    pub fn is_visible(&self, from: [f64; 2], to: [f64; 2]) -> bool {
        !self.discs.iter().any(|&disc| cuts(disc, from, to) && length(disc.0, to) >= disc.1)
    }

    /// The shortest route around the obstacles, leaving at `time`, if there is one.
    ///
    /// It rounds a disc along a polygon that reaches 3.6% beyond it, so it may miss a narrower gap.
    pub fn route(&self, from: [f64; 2], to: [f64; 2], speed: f64, time: f64) -> Option<Route> {
        let points = if self.is_clear(from, to) { vec![to] } else { self.detour(from, to)? };
        Some(Route::new(from, points, speed, time))
    }

    fn is_clear(&self, from: Point, to: Point) -> bool {
        !self.discs.iter().any(|&disc| cuts(disc, from, to))
    }

    /// A* over the corners. It gives the points after `from`.
    fn detour(&self, from: Point, to: Point) -> Option<Vec<Point>> {
        const START: usize = 0;
        const END: usize = 1;
        if self.contains(to) {
            return None;
        }
        let stop = |&point: &Point| {
            let to_go = length(point, to);
            Stop { point, walked: f64::INFINITY, previous: START, to_go, is_settled: false }
        };
        let mut stops: Vec<_> = [from, to].iter().chain(&self.corners).map(stop).collect();
        stops[START].walked = 0.0;
        while !stops[END].is_settled {
            let open = stops.iter().enumerate().filter(|(_, it)| !it.is_settled);
            let estimates = open.map(|(index, it)| (index, it.walked + it.to_go));
            let (best, _) =
                estimates.filter(|it| it.1.is_finite()).min_by(|a, b| a.1.total_cmp(&b.1))?;
            stops[best].is_settled = true;
            let Stop { point, walked, .. } = stops[best];
            for next in stops.iter_mut().filter(|it| !it.is_settled) {
                let walked = walked + length(point, next.point);
                if walked < next.walked && self.is_clear(point, next.point) {
                    (next.walked, next.previous) = (walked, best);
                }
            }
        }
        let back = iter::successors(Some(END), |&index| Some(stops[index].previous));
        let mut points: Vec<_> =
            back.take_while(|&index| index != START).map(|index| stops[index].point).collect();
        points.reverse();
        Some(points)
    }
}

/// Whether a straight line between two points enters a disc.
fn cuts((centre, radius): (Point, f64), from: Point, to: Point) -> bool {
    let (way, to_centre) = (offset(from, to), offset(from, centre));
    let along = dot(to_centre, way);
    let share = if along > 0.0 { (along / dot(way, way)).min(1.0) } else { 0.0 };
    let miss = offset(way.map(|it| share * it), to_centre);
    dot(miss, miss) < radius * radius
}
