//! The two trajectories of a run, and what sampling would have seen of them.

use tidelock_federate::Piece;
use tidelock_federate::event::Trajectory;
use tidelock_kit::maths::hypot;
use tidelock_viewer::plot::{Figure, Panel, Point, Series};

const POINTS_A_LINE: usize = 400;

pub(super) struct Tracks {
    ferry: Vec<Piece>,
    pilot: Vec<Piece>,
    end: f64,
}

impl Tracks {
    pub fn new(end: f64) -> Self {
        Self { ferry: Vec::new(), pilot: Vec::new(), end }
    }

    pub fn add(&mut self, Trajectory { object, piece, .. }: Trajectory) {
        if object.name() == "ferry" { &mut self.ferry } else { &mut self.pilot }.push(piece);
    }

    pub fn messages(&self) -> usize {
        self.ferry.len() + self.pilot.len()
    }

    /// A sample takes a message from each vehicle. An odd message counts in favour of sampling.
    pub fn sampling_period(&self) -> f64 {
        self.end / self.messages().div_ceil(2).max(1) as f64
    }

    /// The time and the distance at the end of each period.
    pub fn samples(&self) -> impl Iterator<Item = Point> {
        self.distances(self.messages().div_ceil(2)).skip(1)
    }

    pub fn figure(&self, radius: f64, meeting: Option<f64>) -> Figure {
        let pieces = self.ferry.iter().chain(&self.pilot).map(|piece| piece.start);
        let panel = Panel::new("Distance (m)")
            .series(Series::line("Distance", self.distances(POINTS_A_LINE)))
            .series(Series::ticks("Pieces", pieces).colour(7))
            .series(Series::dots("As many samples", self.samples()).colour(3))
            .series(Series::triangles("Meeting", meeting.map(|time| (time, radius))).colour(1))
            .limit(radius, "radius");
        Figure::new("The distance between the ferry and the pilot boat", "Time (s)").panel(panel)
    }

    fn distances(&self, periods: usize) -> impl Iterator<Item = Point> {
        let times = (0..=periods).map(move |count| self.end * count as f64 / periods as f64);
        times.filter_map(|time| {
            let (ferry, pilot) = (position(&self.ferry, time)?, position(&self.pilot, time)?);
            Some((time, hypot(ferry.0 - pilot.0, ferry.1 - pilot.1)))
        })
    }
}

fn position(pieces: &[Piece], time: f64) -> Option<Point> {
    let piece = pieces[..pieces.partition_point(|piece| piece.start <= time)].last()?;
    Some((piece.value(0, time), piece.value(1, time)))
}
