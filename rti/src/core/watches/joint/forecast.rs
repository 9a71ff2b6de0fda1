//! Following a predicate along the pieces at hand.

use super::{Joint, Track};
use tidelock_proto::Bindings;
use tidelock_proto::locate::{Probe, Search, Survey, bounds, doubling_span, nodes, survey};

/// The most evaluations between one piece or grant and the next, so that no predicate can hold
/// the RTI up.
const MOST_EFFORT: u32 = 100_000;

pub(super) struct Forecast<'a> {
    joint: &'a Joint,
    /// One for each part.
    pub tracks: Vec<&'a Track>,
    pub holds: bool,
    pub effort: u32,
}

impl<'a> Forecast<'a> {
    /// `None` while an object has no piece.
    pub fn new(joint: &'a Joint, subject: &str, time: f64) -> Option<Self> {
        let subject = joint.subjects.get(subject)?;
        let tracks = joint.parts.iter().map(|part| match part.object {
            Some(_) => part.track.as_ref(),
            None => subject.track.as_ref(),
        });
        let tracks = tracks.collect::<Option<_>>()?;
        let mut forecast = Self { joint, tracks, holds: false, effort: subject.effort.1 };
        forecast.holds = forecast.has_changed(time);
        Some(forecast)
    }

    pub fn inputs(&self, time: f64) -> Vec<f64> {
        let readings = self.joint.readings.iter();
        readings.map(|it| self.tracks[it.part].piece.value(it.polynomial, time)).collect()
    }

    /// When the predicate changes after `time`, or else how far it is known not to.
    pub fn next_look(&mut self, time: f64) -> f64 {
        let (_, reach) = self.span(time);
        let change = Search::after(time).run(self, reach);
        // Just past the end of a piece, the look finds out if no other has followed.
        change.min(if reach == self.end() || reach <= time { reach.next_up() } else { reach })
    }

    pub fn is_exhausted(&self) -> bool {
        self.effort > MOST_EFFORT
    }

    fn end(&self) -> f64 {
        self.tracks.iter().map(|it| it.piece.end).fold(f64::INFINITY, f64::min)
    }
}

impl Probe for Forecast<'_> {
    fn span(&self, time: f64) -> (f64, f64) {
        let (start, end) = doubling_span(time);
        (self.tracks.iter().map(|it| it.piece.start).fold(start, f64::max), end.min(self.end()))
    }

    fn survey(&mut self, from: f64, to: f64) -> Survey {
        self.effort += 1;
        if self.is_exhausted() {
            return Survey { is_simple: true, has_changed_at_end: false };
        }
        let Joint { condition, readings, parameters, .. } = self.joint;
        let times = nodes(from, to);
        let inputs = readings.iter().map(|reading| {
            let piece = &self.tracks[reading.part].piece;
            let value = |time| piece.value(reading.polynomial, time);
            bounds(&times.map(value), from, to, value(piece.start).abs())
        });
        let last = self.inputs(to);
        let end = Bindings::new(&last, parameters, to);
        survey(condition, self.holds, &inputs.collect::<Vec<_>>(), from, end)
    }

    fn has_changed(&mut self, time: f64) -> bool {
        self.effort += 1;
        let Joint { condition, parameters, .. } = self.joint;
        condition.holds(&Bindings::new(&self.inputs(time), parameters, time)) != self.holds
    }
}
