//! The layout, which is the same for every seed: a plaza in the west, and the goal in the east.

use tidelock_kit::{Error, Now, Obstacles, Population, Rng, Route, maths};

pub(super) type Point = [f64; 2];
/// The south-west corner and the north-east one.
pub(super) type Area = [Point; 2];

const PARK: Area = [[0.0, 0.0], [3400.0, 1000.0]];
/// Visitors enter here, and the maps and informants are here.
pub(super) const PLAZA: Area = [[0.0, 0.0], [1000.0, 1000.0]];
/// Wrong directions lead here, which is out of sight of the goal.
pub(super) const ASTRAY: Area = [[1700.0, 0.0], [2700.0, 1000.0]];
const WOODS: Area = [[60.0, 60.0], [3340.0, 940.0]];

pub(super) const GOAL: Point = [3120.0, 500.0];
pub(super) const WEST_STOP: Point = [700.0, 500.0];
pub(super) const EAST_STOP: Point = [3000.0, 500.0];

const GROVES: usize = 30;
const GROVE_RADIUS: f64 = 40.0;

/// In the order of the object model.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    Grove,
    Map,
    TramStop,
    Goal,
}

pub(super) struct Landmark {
    pub kind: Kind,
    pub place: Point,
}

pub(super) struct Grounds {
    pub landmarks: Population<Landmark>,
    pub groves: Obstacles,
}

impl Grounds {
    pub fn new(maps: usize) -> Result<Self, Error> {
        let sites = [(Kind::Goal, GOAL), (Kind::TramStop, WEST_STOP), (Kind::TramStop, EAST_STOP)];
        let mut landmarks: Population<_> =
            sites.into_iter().map(|(kind, place)| Landmark { kind, place }).collect();
        let mut groves = Obstacles::new();
        let has_room =
            |it: &Point| sites.iter().all(|site| distance(*it, site.1) > 2.0 * GROVE_RADIUS);
        for place in spread_over(WOODS).filter(has_room).take(GROVES) {
            groves.add(place, GROVE_RADIUS)?;
            landmarks.add(Landmark { kind: Kind::Grove, place });
        }
        for place in spread_over(PLAZA).filter(|it| !groves.contains(*it)).take(maps) {
            landmarks.add(Landmark { kind: Kind::Map, place });
        }
        Ok(Self { landmarks, groves })
    }

    /// Whether one can stand at a point.
    pub fn is_open(&self, point: Point) -> bool {
        let is_inside = |axis: usize| (PARK[0][axis]..=PARK[1][axis]).contains(&point[axis]);
        is_inside(0) && is_inside(1) && !self.groves.contains(point)
    }

    pub fn anywhere_in(&self, [low, high]: Area, random: &mut impl Rng) -> Point {
        loop {
            let point = [0, 1].map(|axis| random.random_range(low[axis]..high[axis]));
            if self.is_open(point) {
                return point;
            }
        }
    }

    /// Turns a route towards a point, by the shortest way around the groves.
    pub fn steer(&self, route: &mut Route, to: Point, speed: f64, now: &mut Now) {
        let from = route.position(now.time());
        match self.groves.route(from, to, speed, now.time()) {
            Some(way) => *route = way,
            None => now.fail(format!("no way leads from {from:?} to {to:?}")),
        }
    }
}

/// Points of which any first few cover an area evenly: steps by powers of the plastic number.
fn spread_over([low, high]: Area) -> impl Iterator<Item = Point> {
    const STEP: Point = [0.754_877_666, 0.569_840_291];
    (0_u32..).map(move |count| {
        let share = STEP.map(|step| (0.5 + step * f64::from(count)).fract());
        [0, 1].map(|axis| low[axis] + share[axis] * (high[axis] - low[axis]))
    })
}

/// Where a straight line in a direction meets the fence.
pub(super) fn fence(from: Point, direction: f64) -> Point {
    let step = [maths::cos(direction), maths::sin(direction)];
    let room = |axis: usize| {
        let side = PARK[usize::from(step[axis] > 0.0)][axis];
        ((side - from[axis]) / step[axis]).abs()
    };
    let length = room(0).min(room(1));
    [0, 1].map(|axis| (from[axis] + length * step[axis]).clamp(PARK[0][axis], PARK[1][axis]))
}

pub(super) fn distance(from: Point, to: Point) -> f64 {
    let (east, north) = (to[0] - from[0], to[1] - from[1]);
    (east * east + north * north).sqrt()
}

pub(super) fn bearing(from: Point, to: Point) -> f64 {
    maths::atan2(to[1] - from[1], to[0] - from[0])
}
