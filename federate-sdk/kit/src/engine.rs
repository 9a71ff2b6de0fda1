//! The simulation algorithm: run the events of this instant, look ahead to the next, move there.

mod events;

use crate::calendar::Alarm;
use crate::component::{Component, Observer};
use crate::continuous::{Flow, Path};
use crate::locate::{AnyCondition, Peak, Search};
use crate::pace::Pace;
use crate::{Condition, Error, Model, Now};

/// Events pile up if this many instants with events fall within one of the spans below.
const ZENO_INSTANTS: u32 = 2000;
/// For instants of any kind.
const ZENO_SPAN: f64 = 1e-12;
/// For located instants, as a share of the time.
const ZENO_SHARE: f64 = 1e-6;

pub(crate) struct Engine<S> {
    pub state: S,
    pub now: Now,
    pub components: Vec<Box<dyn Component<S>>>,
    /// The components from here on are flowcharts and populations, which follow events up.
    first_follower: usize,
    flow: Flow<S>,
    peaks: Vec<Peak<S>>,
    /// For the first instant at which a component's condition holds.
    crossing: Search,
    /// Events have run, and the flow has not yet been told that they are over.
    in_events: bool,
    /// How many alarms were set before this instant. Later ones for it are links of a chain.
    earlier_alarms: u64,
    chain: u64,
    max_chain: u64,
    instants: Pace,
    crossings: Pace,
}

impl<S: 'static> Engine<S> {
    pub fn start(model: Model<S>, observer: &mut impl Observer<S>) -> Result<Self, Error> {
        let Model {
            state,
            mut components,
            flowcharts,
            populations,
            peaks,
            settings,
            seed,
            max_chain,
            mistake,
            ..
        } = model;
        mistake.map_or(Ok(()), Err)?;
        let first_follower = components.len();
        components.extend(flowcharts);
        components.extend(populations.into_iter().map(|it| Box::new(it) as Box<dyn Component<S>>));
        let mut engine = Self {
            state,
            now: Now::new(seed),
            components,
            first_follower,
            flow: Flow::new(settings),
            peaks,
            crossing: Search::after(0.0),
            in_events: true,
            earlier_alarms: 0,
            chain: 0,
            max_chain,
            instants: Pace::default(),
            crossings: Pace::default(),
        };
        // All start as one event, since one's equations may need another's to make sense.
        for index in 0..engine.components.len() {
            engine.call(index, |component, state, now| component.start(state, now))?;
        }
        engine.follow_up()?;
        engine.now.equations_changed = true;
        engine.earlier_alarms = engine.now.calendar.count();
        engine.after_event(observer)?;
        engine.settle(observer)?;
        Ok(engine)
    }
}

impl<S> Engine<S> {
    /// The next time, up to `end`, at which something may happen. Nothing is changed, so the run
    /// can still move to any earlier time instead.
    pub fn look_ahead(&mut self, end: f64, observer: &mut impl Observer<S>) -> Result<f64, Error> {
        let mut stop = end.min(self.next_alarm()).min(observer.next_time());
        if !self.flow.moves() && !observer.searches() {
            return Ok(stop);
        }
        let outcome = loop {
            let horizon = self.flow.horizon();
            let path = &mut Path { flow: &self.flow, state: &mut self.state };
            if self.flow.moves() {
                let components = &self.components;
                let each = |state: &mut S, show: &mut dyn FnMut(Condition)| {
                    components.iter().for_each(|component| component.conditions(state, show));
                };
                let conditions = &mut AnyCondition { path, each };
                stop = stop.min(self.crossing.run(conditions, stop.min(horizon)));
            }
            stop = stop.min(observer.search(path, stop.min(horizon)));
            if stop <= horizon || (self.flow.is_far_ahead() && horizon > self.now.time) {
                break Ok(stop.min(horizon));
            }
            match self.flow.extend(&mut self.state, end) {
                Ok(()) => {}
                // A message may yet arrive and steer the model clear.
                Err(_) if horizon > self.now.time => break Ok(horizon),
                Err(error) => break Err(error),
            }
        };
        self.flow.go_to(&mut self.state, self.now.time)?;
        outcome
    }

    /// Shows the path through the solver's next step, if it can take one.
    pub fn preview(
        &mut self,
        end: f64,
        look: impl FnOnce(Option<Path<'_, S>>),
    ) -> Result<(), Error> {
        let goes_on =
            self.flow.horizon() > self.now.time || self.flow.extend(&mut self.state, end).is_ok();
        look(goes_on.then_some(Path { flow: &self.flow, state: &mut self.state }));
        self.flow.go_to(&mut self.state, self.now.time)
    }

    /// Moves to a time no later than [`Self::look_ahead`] gave, and runs the events there.
    pub fn advance(&mut self, time: f64, observer: &mut impl Observer<S>) -> Result<(), Error> {
        if time <= self.now.time {
            return Ok(());
        }
        let path = &mut Path { flow: &self.flow, state: &mut self.state };
        self.peaks.iter_mut().for_each(|peak| peak.pass(path, time));
        self.flow.go_to(&mut self.state, time)?;
        (self.now.time, self.earlier_alarms, self.chain) = (time, self.now.calendar.count(), 0);
        observer.arrived(&self.state, time);

        let is_crossing = self.crossing.has_found(time);
        let is_eventful = is_crossing || self.next_alarm() <= time;
        // Conditions are not tested where the run only pauses, lest rounding make one hold early.
        if is_eventful {
            self.settle(observer)?;
            self.crossing = Search::after(time);
        }
        if (is_eventful && self.instants.stalls(time, ZENO_INSTANTS, ZENO_SPAN))
            || (is_crossing && self.crossings.stalls(time, ZENO_INSTANTS, ZENO_SHARE * time))
        {
            return Err(Error::Zeno { time, event: self.last_event() });
        }
        Ok(())
    }

    /// Brings the records of maxima and minima up to the present.
    pub fn write_peaks(&mut self) -> Result<(), Error> {
        if self.peaks.is_empty() {
            return Ok(());
        }
        let path = &mut Path { flow: &self.flow, state: &mut self.state };
        self.peaks.iter().for_each(|peak| peak.write(path, self.now.time));
        self.flow.go_to(&mut self.state, self.now.time)
    }

    fn next_alarm(&mut self) -> f64 {
        let owner = |alarm: Alarm| self.components.get(alarm.component as usize);
        self.now.calendar.next_time(|alarm| owner(alarm).is_none_or(|it| it.is_live(alarm)))
    }
}
