//! The events of one instant, and all that they cause.

use super::Engine;
use crate::calendar::Alarm;
use crate::component::Observer;
use crate::erased::ErasedModel;
use crate::now::POST;
use crate::{Error, Now};
use std::any::Any;
use std::mem;

impl Engine<dyn ErasedModel + '_> {
    /// Handles a message from outside the model, and all that it causes.
    pub fn deliver(
        &mut self,
        message: &dyn Any,
        observer: &mut impl Observer,
    ) -> Result<(), Error> {
        self.chain = 0;
        self.offer(message, observer)?;
        if self.in_events { self.settle(observer) } else { Ok(()) }
    }

    /// Runs events until none is due: conditions first, then messages, then alarms.
    pub(super) fn settle(&mut self, observer: &mut impl Observer) -> Result<(), Error> {
        loop {
            if let Some(index) = self.model.first_with_true_condition() {
                self.extend_chain()?;
                self.event(index, observer, |model, now| model.react(index, now))?;
                self.now.is_located = false;
                if self.now.piles_up {
                    return Err(self.zeno());
                }
            } else if let Some(message) = self.now.messages.pop_front() {
                self.extend_chain()?;
                self.offer(&*message, observer)?;
                observer.sent(message);
            } else if self.next_alarm() <= self.now.time
                && let Some((alarm, order)) = self.now.calendar.pop()
            {
                self.known_alarm = None;
                if order >= self.earlier_alarms {
                    self.extend_chain()?;
                }
                self.ring(alarm, observer)?;
            } else {
                break;
            }
        }
        if mem::take(&mut self.in_events) {
            self.lookout.restart(self.now.time);
            self.flow.after_events(&mut self.model, self.now.time)?;
            self.flow
                .limit_first_step(mem::replace(&mut self.now.longest_first_step, f64::INFINITY));
        }
        Ok(())
    }

    fn ring(&mut self, alarm: Alarm, observer: &mut impl Observer) -> Result<(), Error> {
        if alarm.component != POST {
            let index = alarm.component as usize;
            return self.event(index, observer, |model, now| model.wake(alarm, now));
        }
        if let Some(message) = self.now.delayed.remove(&alarm.stamp) {
            self.offer(&*message, observer)?;
            observer.sent(message);
        }
        Ok(())
    }

    fn offer(&mut self, message: &dyn Any, observer: &mut impl Observer) -> Result<(), Error> {
        for index in 0..self.component_count() {
            if self.model.accepts(index, message) {
                self.event(index, observer, |model, now| model.receive(index, message, now))?;
            }
        }
        Ok(())
    }

    fn extend_chain(&mut self) -> Result<(), Error> {
        self.chain += 1;
        if self.chain <= self.max_chain { Ok(()) } else { Err(self.endless_loop()) }
    }

    fn endless_loop(&self) -> Error {
        let (time, limit, event) = (self.now.time, self.max_chain, self.last_event());
        Error::EndlessLoop { time, limit, event }
    }

    pub(super) fn zeno(&self) -> Error {
        Error::Zeno { time: self.now.time, event: self.last_event() }
    }

    fn event(
        &mut self,
        index: usize,
        observer: &mut impl Observer,
        action: impl FnOnce(&mut dyn ErasedModel, &mut Now),
    ) -> Result<(), Error> {
        if !mem::replace(&mut self.in_events, true) {
            self.write_peaks()?;
            self.flow.before_events(&mut self.model);
        }
        self.call(index, action)?;
        self.follow_up()?;
        self.after_event(observer)
    }

    /// Lets entities move and populations add, remove and tell agents, until that asks for no more.
    pub(super) fn follow_up(&mut self) -> Result<(), Error> {
        let mut last = self.now.component;
        for _ in 0..=self.max_chain {
            let mut is_over = true;
            for index in self.followers.clone() {
                if self.call(index, |model, now| model.follow_up(index, now))? {
                    is_over = false;
                    last = index as u32;
                }
            }
            self.now.component = last;
            if is_over {
                return Ok(());
            }
        }
        Err(self.endless_loop())
    }

    pub(super) fn call<T>(
        &mut self,
        index: usize,
        action: impl FnOnce(&mut dyn ErasedModel, &mut Now) -> T,
    ) -> Result<T, Error> {
        self.now.component = index as u32;
        self.known_alarm = None;
        let outcome = action(&mut self.model, &mut self.now);
        self.now.failure.take().map_or(Ok(outcome), |explanation| {
            Err(Error::Action { time: self.now.time, event: self.last_event(), explanation })
        })
    }

    pub(super) fn after_event(&mut self, observer: &mut impl Observer) -> Result<(), Error> {
        let time = self.now.time;
        if mem::take(&mut self.now.equations_changed) {
            self.flow.update_equations(&mut self.model, time)?;
        }
        self.flow.complete(&mut self.model, time)?;
        self.peaks.iter_mut().for_each(|peak| peak.jump(&mut self.model, time));
        observer.jumped(&self.model, time);
        Ok(())
    }

    pub(super) fn last_event(&self) -> String {
        let event = self.model.last_event(self.now.component as usize);
        event.unwrap_or_else(|| "a message".to_owned())
    }
}
