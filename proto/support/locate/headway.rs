//! Telling when events keep time from getting anywhere, though their gaps do not shrink.

use super::pace::Pace;

/// The pace is judged over this many instants with events.
const INSTANTS: u32 = 2000;
/// Located events that are on average this few floats apart are placed by rounding.
const FEW_FLOATS: f64 = 1000.0;
/// A pace is hopeless only if the end of the run is this many instants away.
const TOO_MANY: f64 = 1e9;
/// And then only if they are in this share of the time so far, with the variables all but still.
const CHATTER_SHARE: f64 = 1e-6;
/// Or in this span, for a run that is to stop itself long before the end that it was given.
const BURST_SPAN: f64 = 1e-12;

/// What made an instant eventful.
#[derive(Clone, Copy, PartialEq)]
pub enum Occasion {
    Alarm,
    Crossing,
    /// A crossing that no variable had to move for, as between two states that switch on one limit.
    StillCrossing,
}

/// Follows the instants at which a model has events.
#[derive(Default)]
pub struct Headway {
    /// The furthest that the run has been asked to go.
    end: f64,
    instants: Pace,
    crossings: Pace,
    still_crossings: Pace,
}

impl Headway {
    pub fn aim_for(&mut self, end: f64) {
        self.end = self.end.max(end);
    }

    /// Counts an instant with events. True if the run is stuck.
    pub fn stalls(&mut self, time: f64, occasion: Occasion) -> bool {
        let hopeless = f64::from(INSTANTS) * (self.end - time) / TOO_MANY;
        let floats = f64::from(INSTANTS) * FEW_FLOATS * (time.next_up() - time);
        if occasion == Occasion::Crossing {
            self.still_crossings = Pace::default();
        }
        self.instants.stalls(time, INSTANTS, hopeless.min(BURST_SPAN))
            || (occasion != Occasion::Alarm && self.crossings.stalls(time, INSTANTS, floats))
            || (occasion == Occasion::StillCrossing
                && self.still_crossings.stalls(time, INSTANTS, hopeless.min(CHATTER_SHARE * time)))
    }
}
