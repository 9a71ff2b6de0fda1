//! Following a predicate along the pieces at hand.

use super::joint::{Joint, Track, Watched};
use tidelock_proto::Bindings;
use tidelock_proto::support::locate::{
    Edition, Probe, Search, Survey, bounds, doubling_span, nodes, survey,
};

/// The most evaluations between one piece or grant and the next, so that no predicate can hold
/// its federation up.
const MOST_EVALUATIONS: u32 = 100_000;
/// How many more may go to sampling, after those.
const MOST_SAMPLES: u32 = 50_000;

pub(super) struct NextLook {
    pub time: f64,
    pub gives_up: bool,
}

pub(super) struct Forecast<'a> {
    joint: &'a Joint,
    edition: Edition,
    /// One for each part.
    pub tracks: Vec<&'a Track>,
    pub holds: bool,
    pub evaluations: u32,
    /// The count of evaluations past which the work must be left for later.
    cut_at: u32,
}

impl<'a> Forecast<'a> {
    /// Goes on from `earlier` evaluations, and may make `allowance` more. `None` while an object
    /// has no piece.
    pub fn new(
        joint: &'a Joint,
        watched: &'a Watched,
        edition: Edition,
        time: f64,
        earlier: u32,
        allowance: u32,
    ) -> Option<Self> {
        let tracks = joint.parts.iter().map(|part| match part.object {
            Some(_) => part.track.as_ref(),
            None => watched.track.as_ref(),
        });
        let tracks = tracks.collect::<Option<_>>()?;
        let cut_at = earlier.saturating_add(allowance);
        let mut forecast =
            Self { joint, edition, tracks, holds: false, evaluations: earlier, cut_at };
        forecast.holds = forecast.has_changed(time);
        Some(forecast)
    }

    pub fn inputs(&self, time: f64) -> Vec<f64> {
        let readings = self.joint.readings.iter();
        readings
            .map(|reading| self.tracks[reading.part].piece.value(reading.polynomial, time))
            .collect()
    }

    /// When the predicate changes after `time`, or else how far it is known not to. If the search
    /// gives up first, and the watcher has yet to hear of such a thing, the next look is there.
    pub fn next_look(&mut self, time: f64, is_doubted: bool) -> NextLook {
        let (_, reach) = self.span(time);
        let mut search = Search::after(time).in_edition(self.edition);
        let change = search.run(self, reach);
        match search.doubt() {
            Some(doubt) if !is_doubted && self.edition == Edition::Current => {
                NextLook { time: doubt.max(time.next_up()), gives_up: true }
            }
            _ => {
                // Just past the end of a piece, the look finds out if no other has followed.
                let last =
                    if reach == self.end() || reach <= time { reach.next_up() } else { reach };
                NextLook { time: change.min(last), gives_up: false }
            }
        }
    }

    pub fn is_exhausted(&self) -> bool {
        let samples = if self.edition == Edition::First { 0 } else { MOST_SAMPLES };
        self.evaluations > MOST_EVALUATIONS + samples
    }

    /// Whether it ran past its allowance, so that its answer is of no use.
    pub fn is_cut_short(&self) -> bool {
        self.evaluations > self.cut_at
    }

    fn end(&self) -> f64 {
        self.tracks.iter().map(|track| track.piece.end).fold(f64::INFINITY, f64::min)
    }
}

impl Probe for Forecast<'_> {
    fn span(&self, time: f64) -> (f64, f64) {
        let (start, end) = doubling_span(time);
        (
            self.tracks.iter().map(|track| track.piece.start).fold(start, f64::max),
            end.min(self.end()),
        )
    }

    fn survey(&mut self, from: f64, to: f64) -> Survey {
        self.evaluations += 1;
        if self.is_exhausted() || self.is_cut_short() {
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
        let end = Bindings::new(&last, parameters, to).in_edition(self.edition);
        survey(condition, self.holds, &inputs.collect::<Vec<_>>(), from, end)
    }

    fn is_tired(&self) -> bool {
        self.edition == Edition::Current && self.evaluations > MOST_EVALUATIONS
    }

    fn has_changed(&mut self, time: f64) -> bool {
        self.evaluations += 1;
        let Joint { condition, parameters, .. } = self.joint;
        let inputs = self.inputs(time);
        condition.holds(&Bindings::new(&inputs, parameters, time).in_edition(self.edition))
            != self.holds
    }
}
