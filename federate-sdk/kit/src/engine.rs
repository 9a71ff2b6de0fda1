//! The simulation algorithm: run the events of this instant, look ahead to the next, move there.

mod events;

use crate::component::Observer;
use crate::continuous::{Flow, Path, Settings};
use crate::erased::{ErasedModel, TypedModel};
use crate::locate::{Lookout, Peak};
use crate::{Error, Now};
use std::ops::Range;
use tidelock_proto::support::locate::{Headway, Occasion};

/// What a model tells the engine, apart from its state and closures.
pub(crate) struct Setup {
    pub settings: Settings,
    pub seed: u64,
    pub max_chain: u64,
    pub peaks: Vec<Peak>,
    /// The first, which starting reports.
    pub mistake: Option<Error>,
}

impl Setup {
    pub fn note_mistake(&mut self, outcome: Result<(), Error>) {
        if self.mistake.is_none() {
            self.mistake = outcome.err();
        }
    }
}

/// Its owner holds it with a [`TypedModel`], and runs it through [`Engine::erased`].
pub(crate) struct Engine<M: ?Sized = dyn ErasedModel> {
    pub now: Now,
    /// The last of the components: flowcharts and populations, which follow events up.
    followers: Range<usize>,
    flow: Flow,
    peaks: Vec<Peak>,
    /// The time of the first live alarm, if no event has run since it was looked up.
    known_alarm: Option<f64>,
    lookout: Lookout,
    /// Events have run, and the flow has not yet been told that they are over.
    in_events: bool,
    /// How many alarms were set before this instant. Later ones for it are links of a chain.
    earlier_alarms: u64,
    chain: u64,
    max_chain: u64,
    headway: Headway,
    pub model: M,
}

impl<S> Engine<TypedModel<S>> {
    /// Fails if the model was written with a mistake. Call [`Engine::start`] next.
    pub fn new(model: TypedModel<S>, followers: Range<usize>, setup: Setup) -> Result<Self, Error> {
        let Setup { settings, seed, max_chain, peaks, mistake } = setup;
        if let Some(mistake) = mistake {
            return Err(mistake);
        }
        Ok(Self {
            now: Now::new(seed),
            followers,
            flow: Flow::new(settings),
            peaks,
            known_alarm: None,
            lookout: Lookout::new(),
            in_events: true,
            earlier_alarms: 0,
            chain: 0,
            max_chain,
            headway: Headway::default(),
            model,
        })
    }

    pub fn erased(&mut self) -> &mut Engine<dyn ErasedModel + '_> {
        self
    }
}

impl Engine<dyn ErasedModel + '_> {
    /// Enters the initial states and runs the events of time 0.
    pub fn start(&mut self, observer: &mut impl Observer) -> Result<(), Error> {
        // All start as one event, since one's equations may need another's to make sense.
        for index in 0..self.component_count() {
            self.call(index, |model, now| model.start(index, now))?;
        }
        self.follow_up()?;
        self.now.equations_changed = true;
        self.earlier_alarms = self.now.calendar.count();
        self.after_event(observer)?;
        self.settle(observer)
    }

    /// The next time, up to `end`, at which something may happen. Nothing is changed, so the run
    /// can still move to any earlier time instead.
    pub fn look_ahead(&mut self, end: f64, observer: &mut impl Observer) -> Result<f64, Error> {
        self.headway.aim_for(end);
        let mut stop = end.min(self.next_alarm()).min(observer.next_time());
        if !self.flow.moves() && !observer.searches() {
            return Ok(stop);
        }
        let outcome = loop {
            let horizon = self.flow.horizon();
            let path = &mut Path { flow: &mut self.flow, model: &mut self.model };
            if path.flow.moves() {
                stop = stop.min(self.lookout.search(path, stop.min(horizon)));
            }
            stop = stop.min(observer.search(path, stop.min(horizon)));
            if stop <= horizon || (self.flow.is_far_ahead() && horizon > self.now.time) {
                break Ok(stop.min(horizon));
            }
            match self.flow.extend(&mut self.model, end) {
                Ok(()) => {}
                // A message may yet arrive and steer the model clear.
                Err(_) if horizon > self.now.time => break Ok(horizon),
                Err(error) => break Err(error),
            }
        };
        self.flow.go_to(&mut self.model, self.now.time)?;
        outcome
    }

    /// Shows the path through the solver's next step, if it can take one.
    pub fn preview(&mut self, end: f64, look: impl FnOnce(Option<Path<'_>>)) -> Result<(), Error> {
        let goes_on =
            self.flow.horizon() > self.now.time || self.flow.extend(&mut self.model, end).is_ok();
        look(goes_on.then_some(Path { flow: &mut self.flow, model: &mut self.model }));
        self.flow.go_to(&mut self.model, self.now.time)
    }

    /// Moves to a time no later than [`Self::look_ahead`] gave, and runs the events there.
    pub fn advance(&mut self, time: f64, observer: &mut impl Observer) -> Result<(), Error> {
        if time <= self.now.time {
            return Ok(());
        }
        let path = &mut Path { flow: &mut self.flow, model: &mut self.model };
        self.peaks.iter_mut().for_each(|peak| peak.pass(path, time));
        self.flow.go_to(&mut self.model, time)?;
        self.now.time = time;
        self.earlier_alarms = self.now.calendar.count();
        self.chain = 0;
        observer.arrived(&self.model, time);

        let is_crossing = self.lookout.arrive(time);
        let occasion = if is_crossing && self.flow.has_barely_moved(&mut self.model) {
            Occasion::StillCrossing
        } else if is_crossing {
            Occasion::Crossing
        } else if self.next_alarm() <= time {
            Occasion::Alarm
        } else {
            // Conditions are not tested where the run only pauses, lest rounding make one hold early.
            return Ok(());
        };
        self.now.is_located = is_crossing;
        self.settle(observer)?;
        self.now.is_located = false;
        self.lookout.restart(time);
        if self.headway.stalls(time, occasion) { Err(self.zeno()) } else { Ok(()) }
    }

    /// Brings the records of maxima and minima up to the present.
    pub fn write_peaks(&mut self) -> Result<(), Error> {
        if self.peaks.is_empty() {
            return Ok(());
        }
        let path = &mut Path { flow: &mut self.flow, model: &mut self.model };
        self.peaks.iter().for_each(|peak| peak.write(path, self.now.time));
        self.flow.go_to(&mut self.model, self.now.time)
    }

    fn next_alarm(&mut self) -> f64 {
        let look_up = || self.now.calendar.next_time(|alarm| self.model.is_live(alarm));
        *self.known_alarm.get_or_insert_with(look_up)
    }

    fn component_count(&self) -> usize {
        self.followers.end
    }
}
