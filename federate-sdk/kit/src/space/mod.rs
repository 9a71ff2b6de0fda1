//! A plane in which agents stand, move and find their neighbours.

mod grid;
mod obstacles;
mod route;

pub use obstacles::Obstacles;
pub use route::{Route, interception};

use crate::error::positive;
use crate::maths::{cos, sin};
use crate::{AgentId, Error};
use grid::{Grid, Point};
use rand::Rng;
use serde::{Deserialize, Serialize};
use std::array;
use std::f64::consts::TAU;

/// Along each side. Beyond this, cells grow rather than multiply.
const MOST_CELLS: usize = 1024;

/// Where the agents of one [`Population`](crate::Population) are, in a rectangle with a corner at
/// (0, 0). A grid of cells makes a query cost in proportion to the agents near it.
///
/// An agent stands still, or travels in a straight line at a constant speed. Travel needs no events,
/// so queries take the time. It must not be earlier than the last change.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Space {
    grid: Grid,
    /// Who may be in each. A traveller is listed in all the cells along its way.
    cells: Vec<Vec<u32>>,
    /// By the index of the agent.
    places: Vec<Option<Place>>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct Place {
    id: AgentId,
    from: Point,
    to: Point,
    departure: f64,
    /// Zero for one that stands still.
    duration: f64,
}

impl Space {
    /// A rectangle whose edges stop agents. Queries are fastest for a radius of about `cell`.
    pub fn new(width: f64, height: f64, cell: f64) -> Result<Self, Error> {
        positive("the width of a space", width)?;
        positive("the height of a space", height)?;
        positive("the cell size of a space", cell)?;
        let size = [width, height];
        let cells = size.map(|side| ((side / cell) as usize).clamp(1, MOST_CELLS));
        let grid = Grid { size, cells, wraps: false };
        Ok(Self { grid, cells: vec![Vec::new(); cells[0] * cells[1]], places: Vec::new() })
    }

    /// As [`Self::new`], but each edge joins the opposite one.
    pub fn torus(width: f64, height: f64, cell: f64) -> Result<Self, Error> {
        let mut space = Self::new(width, height, cell)?;
        space.grid.wraps = true;
        Ok(space)
    }

    /// Puts an agent at a point, at rest. A point outside is stopped at the edge, or wrapped.
    pub fn place(&mut self, id: AgentId, point: [f64; 2]) {
        let point = self.grid.confine(point);
        self.list(Place { id, from: point, to: point, departure: 0.0, duration: 0.0 });
    }

    /// Starts an agent on the shortest way to a point, from where it is at `time`, and returns how
    /// long it will take. That is infinite, and nothing changes, if the agent is not in the space
    /// or the speed is not above 0.
    pub fn travel(&mut self, id: AgentId, to: [f64; 2], speed: f64, time: f64) -> f64 {
        let Some(from) = self.position(id, time).filter(|_| speed > 0.0) else {
            return f64::INFINITY;
        };
        let to = self.grid.confine(to);
        let duration = self.distance(from, to) / speed;
        self.list(Place { id, from, to, departure: time, duration });
        duration
    }

    /// Takes an agent out of the space. Do this when it dies.
    pub fn remove(&mut self, id: AgentId) {
        if self.find(id).is_some() {
            self.unlist(id.index());
        }
    }

    /// Where an agent is, if it is in the space.
    pub fn position(&self, id: AgentId, time: f64) -> Option<[f64; 2]> {
        self.find(id).map(|place| self.locate(place, time))
    }

    /// Every agent in the space, with its position.
    pub fn iter(&self, time: f64) -> impl Iterator<Item = (AgentId, [f64; 2])> {
        self.places.iter().flatten().map(move |place| (place.id, self.locate(place, time)))
    }

    /// The agents at most `radius` from a point, in an order that is the same in every run.
    pub fn within(
        &self,
        centre: [f64; 2],
        radius: f64,
        time: f64,
    ) -> impl Iterator<Item = AgentId> {
        self.neighbours(centre, radius, time).map(|(id, _)| id)
    }

    /// The nearest of the agents that [`Self::within`] gives, leaving out one, such as the asker.
    pub fn nearest(
        &self,
        centre: [f64; 2],
        radius: f64,
        time: f64,
        except: Option<AgentId>,
    ) -> Option<AgentId> {
        let others = self.neighbours(centre, radius, time).filter(|(id, _)| Some(*id) != except);
        others.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(id, _)| id)
    }

    /// The length of the shortest way between two points of the space.
    pub fn distance(&self, from: [f64; 2], to: [f64; 2]) -> f64 {
        let [x, y] = self.grid.offset(from, to);
        (x * x + y * y).sqrt()
    }

    /// A point drawn evenly from the whole space.
    pub fn random_point(&self, random: &mut impl Rng) -> [f64; 2] {
        self.grid.size.map(|side| side * random.random::<f64>())
    }

    /// A point drawn evenly from a disc, and then stopped at the edge or wrapped.
    pub fn random_point_near(
        &self,
        centre: [f64; 2],
        radius: f64,
        random: &mut impl Rng,
    ) -> [f64; 2] {
        let (distance, angle) =
            (radius * random.random::<f64>().sqrt(), TAU * random.random::<f64>());
        self.grid.confine([centre[0] + distance * cos(angle), centre[1] + distance * sin(angle)])
    }

    fn neighbours(
        &self,
        centre: Point,
        radius: f64,
        time: f64,
    ) -> impl Iterator<Item = (AgentId, f64)> {
        let centre = if self.grid.wraps { self.grid.confine(centre) } else { centre };
        self.grid.cells_around(centre, radius).flat_map(move |cell| {
            self.cells[cell].iter().filter_map(move |&index| {
                let place = self.places[index as usize].as_ref()?;
                let point = self.locate(place, time);
                let distance = self.distance(centre, point);
                // A traveller counts only in the cell that it has reached.
                let is_here = || !place.travels() || self.grid.cell(point) == cell;
                (distance <= radius && is_here()).then_some((place.id, distance))
            })
        })
    }

    fn find(&self, id: AgentId) -> Option<&Place> {
        self.places.get(id.index() as usize)?.as_ref().filter(|place| place.id == id)
    }

    fn locate(&self, place: &Place, time: f64) -> Point {
        if !place.travels() || time >= place.departure + place.duration {
            return place.to;
        }
        let share = ((time - place.departure) / place.duration).max(0.0);
        let offset = self.grid.offset(place.from, place.to);
        self.grid.confine(array::from_fn(|axis| place.from[axis] + share * offset[axis]))
    }

    fn each_cell(&mut self, place: &Place, mut change: impl FnMut(&mut Vec<u32>)) {
        if !place.travels() {
            return change(&mut self.cells[self.grid.cell(place.to)]);
        }
        let cells = self.grid.cells_along(place.from, self.grid.offset(place.from, place.to));
        cells.into_iter().for_each(|cell| change(&mut self.cells[cell]));
    }

    fn list(&mut self, place: Place) {
        let index = place.id.index();
        self.places.resize(self.places.len().max(index as usize + 1), None);
        self.unlist(index);
        self.each_cell(&place, |cell| cell.push(index));
        self.places[index as usize] = Some(place);
    }

    fn unlist(&mut self, index: u32) {
        if let Some(place) = self.places[index as usize].take() {
            self.each_cell(&place, |cell| cell.retain(|&listed| listed != index));
        }
    }
}

impl Place {
    fn travels(&self) -> bool {
        self.duration > 0.0
    }
}
