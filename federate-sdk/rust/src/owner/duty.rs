//! One watch on one object: when it fires, and when it must next be looked at.

use super::fitter::{Fitter, finite};
use super::history::Version;
use super::roster::Entry;
use super::timing::{Multiples, TIME_MUST_STAND_ALONE, next_change};
use super::watches::{Audience, Watch};
use super::{Cells, Path};
use crate::Result;
use tidelock_proto::Bindings;
use tidelock_proto::support::locate::{Search, pace::Pace};
use tidelock_proto::v1::{FieldValue, Piece, predicate::Input, watch_started::Trigger};

/// A duty is endless if so many of its stops are, on average, less than this share of the run
/// apart. The second limit acts before the RTI would fail the run, as one in which time creeps.
const ENDLESS: [(u32, f64); 2] = [(2000, 5e-11), (400, 5e-13)];
/// It is also endless if they are no more floats apart than this.
const FEW_FLOATS: f64 = 17.0;

/// Where an object's values come from: a solver's path, or without one its updates.
pub(super) struct Feed<'a, 'b> {
    pub entry: &'a Entry,
    pub path: Option<&'a mut (dyn Path + 'b)>,
}

impl Feed<'_, '_> {
    pub fn values(&mut self, time: f64) -> Result<Vec<FieldValue>> {
        match &mut self.path {
            Some(path) => {
                let mut values = path.values(&self.entry.object, time)?;
                values.retain(|value| !self.entry.lost.contains(&value.field));
                Ok(values)
            }
            None => Ok(self.entry.history.values_at(time)),
        }
    }

    /// The numbers that a watch reads, or `None` while one has no value.
    fn read(&mut self, inputs: &[Input], time: f64) -> Result<Option<Vec<f64>>, String> {
        let Entry { object, history, .. } = self.entry;
        match &mut self.path {
            Some(path) => path.read(object, inputs, time).map(Some),
            None => history.read(&object.class().codec, inputs, time),
        }
    }
}

/// Why a duty is looked at.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Occasion {
    /// Values or parameters may have jumped.
    Change,
    /// The time that it asked for has come.
    Due,
}

/// What a look brings.
pub(super) enum Outcome {
    Nothing,
    Fired,
    Drawn(Piece),
}

/// Why a duty all but halts time.
pub(super) enum Endless {
    ByItself,
    /// Each answer to it makes it turn again at once.
    ByAnswers,
}

#[derive(Debug)]
pub(super) struct Duty {
    /// When to look next, as far as that is known.
    pub due: Option<f64>,
    /// How far it has followed the object. It never goes back.
    pub time: f64,
    pub holds: bool,
    pub is_declined: bool,
    /// The last sample's time, and the update that it showed.
    sampled: Option<(f64, Option<Version>)>,
    /// The last piece that was sent.
    piece: Option<Piece>,
    search: Search,
    paces: [Pace; ENDLESS.len()],
    /// The last time that a solver stopped at for this, and the last at which an answer came.
    stopped_at: f64,
    answered_at: f64,
}

impl Duty {
    pub fn new(holds: bool) -> Self {
        Self {
            due: None,
            time: 0.0,
            holds,
            is_declined: false,
            sampled: None,
            piece: None,
            search: Search::after(0.0),
            paces: Default::default(),
            stopped_at: f64::NEG_INFINITY,
            answered_at: f64::NEG_INFINITY,
        }
    }

    /// Looks at the object at a time. An error says why the watch must be declined.
    pub fn evaluate(
        &mut self,
        watch: &mut Watch,
        feed: &mut Feed<'_, '_>,
        time: f64,
        occasion: Occasion,
    ) -> Result<Outcome, String> {
        self.time = self.time.max(time);
        match watch.started.trigger {
            Some(Trigger::Predicate(_)) => self.test(watch, feed),
            Some(Trigger::Period(period)) => Ok(self.sample(feed, Multiples(period), occasion)),
            Some(Trigger::Trajectory(_)) if feed.path.is_none() => self.hold(watch, feed),
            // A solver's pieces wait for its next step.
            _ => Ok(Outcome::Nothing),
        }
    }

    fn test(&mut self, watch: &mut Watch, feed: &mut Feed<'_, '_>) -> Result<Outcome, String> {
        let time = self.time;
        let thresholds = match (&watch.thresholds, &feed.path) {
            (_, Some(_)) => &[],
            (Some(thresholds), None) => &thresholds[..],
            (None, None) => return Err(TIME_MUST_STAND_ALONE.to_owned()),
        };
        self.search = Search::after(time);
        self.due = feed.entry.history.next_update_after(time);
        let Some(inputs) = feed.read(watch.inputs(), time)? else { return Ok(Outcome::Nothing) };
        let bindings = Bindings::new(&inputs, &watch.started.parameters, time);
        self.due = self.due.into_iter().chain(next_change(thresholds, &bindings)).reduce(f64::min);

        let condition = watch.predicate().and_then(|predicate| predicate.condition.as_ref());
        let holds = condition.is_some_and(|condition| condition.holds(&bindings));
        let has_turned = std::mem::replace(&mut self.holds, holds) != holds;
        if holds && watch.audience == Audience::Subscribers {
            // The deadband now lies around this value.
            (watch.started.parameters, self.holds) = (inputs, false);
        }
        let fires = has_turned && (holds || watch.started.notify_when_false);
        Ok(if fires { Outcome::Fired } else { Outcome::Nothing })
    }

    /// Values that only jump are not sampled again before their next update.
    fn sample(&mut self, feed: &Feed<'_, '_>, period: Multiples, occasion: Occasion) -> Outcome {
        let history = &feed.entry.history;
        let version = history.version_at(self.time);
        let is_new = feed.path.is_some() || version != self.sampled.and_then(|(_, shown)| shown);
        let fires = occasion == Occasion::Due && is_new;
        if fires {
            (self.holds, self.sampled) = (true, Some((self.time, version)));
        }
        let has_more = feed.path.is_some() || (is_new && !fires);
        let from = if has_more { Some(self.time) } else { history.next_update_after(self.time) };
        let earliest = self.sampled.map_or(0.0, |(time, _)| time.next_up());
        self.due = from.map(|from| period.at_or_after(from.max(earliest)));
        if fires { Outcome::Fired } else { Outcome::Nothing }
    }

    /// The trajectory of values that only jump is a constant for each.
    fn hold(&mut self, watch: &Watch, feed: &mut Feed<'_, '_>) -> Result<Outcome, String> {
        self.due = feed.entry.history.next_update_after(self.time);
        let values = finite(feed.read(watch.inputs(), self.time)?.unwrap_or_default())?;
        let piece = Piece::constant(self.time, &values);
        let is_new = self.piece.as_ref().is_none_or(|last| last.polynomials != piece.polynomials);
        if values.is_empty() || !is_new || !self.time.is_finite() {
            return Ok(Outcome::Nothing);
        }
        Ok(Outcome::Drawn(self.piece.insert(piece).clone()))
    }

    /// Fits the next piece to a solver's path, unless the last still holds.
    pub fn draw(&mut self, mut fitter: Fitter<'_>, time: f64) -> Result<Outcome, String> {
        let mut outcome = Outcome::Nothing;
        if !self.piece.as_ref().map_or(Ok(false), |last| fitter.still_holds(last, time))? {
            outcome = Outcome::Drawn(self.piece.insert(fitter.piece(time)?).clone());
        }
        self.due = self.piece.as_ref().map(|piece| piece.end).filter(|&end| end > time);
        Ok(outcome)
    }

    /// Looks along a solver's path, at least up to `reach`, for the predicate's next turn or for a
    /// place where the search gives up.
    pub fn search<'a>(&mut self, watch: &'a Watch, cells: &mut Cells<'a>, reach: f64) {
        let Some(predicate) = watch.predicate() else { return };
        let probe = &mut cells.change_of(predicate, &watch.started.parameters, self.holds);
        let turn = self.search.run(probe, reach);
        let doubt = self.search.doubt().filter(|_| !watch.is_doubted);
        self.due = Some(doubt.map_or(turn, |doubt| doubt.min(turn)));
    }

    pub fn turns_at(&self, time: f64) -> bool {
        self.search.has_found(time)
    }

    pub fn has_given_up_by(&self, time: f64) -> bool {
        self.search.doubt().is_some_and(|doubt| doubt <= time)
    }

    /// Notes that a message has changed the model at this time.
    pub fn note_answer(&mut self, time: f64) {
        if self.stopped_at == time {
            self.answered_at = time;
        }
    }

    /// Counts a stop that a solver had to make for it, in a run to `end`.
    pub fn count_stop(&mut self, time: f64, end: f64) -> Option<Endless> {
        self.stopped_at = time;
        let (run, floats) = (time.max(1.0).min(end - time), FEW_FLOATS * (time.next_up() - time));
        let mut endless = None;
        for (pace, (stops, share)) in self.paces.iter_mut().zip(ENDLESS) {
            let least = f64::from(stops) * (share * run).max(floats);
            if pace.stalls(time, stops, least) {
                let is_answered = time - self.answered_at < least;
                endless = Some(if is_answered { Endless::ByAnswers } else { Endless::ByItself });
            }
        }
        endless
    }
}
