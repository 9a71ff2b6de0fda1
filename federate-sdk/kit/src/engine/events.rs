//! The events of one instant, and all that they cause.

use super::Engine;
use crate::calendar::Alarm;
use crate::component::{Component, Observer};
use crate::locate::Search;
use crate::now::POST;
use crate::{Error, Now};
use std::any::Any;
use std::mem;

impl<S> Engine<S> {
    /// Handles a message from outside the model, and all that it causes.
    pub fn deliver(
        &mut self,
        message: &dyn Any,
        observer: &mut impl Observer<S>,
    ) -> Result<(), Error> {
        self.chain = 0;
        self.offer(message, observer)?;
        if self.in_events { self.settle(observer) } else { Ok(()) }
    }

    /// Runs events until none is due: conditions first, then messages, then alarms.
    pub(super) fn settle(&mut self, observer: &mut impl Observer<S>) -> Result<(), Error> {
        loop {
            if let Some(index) = self.first_with_true_condition() {
                self.extend_chain()?;
                self.event(index, observer, |component, state, now| component.react(state, now))?;
            } else if let Some(message) = self.now.messages.pop_front() {
                self.extend_chain()?;
                self.offer(&*message, observer)?;
                observer.sent(message);
            } else if self.next_alarm() <= self.now.time
                && let Some((alarm, order)) = self.now.calendar.pop()
            {
                if order >= self.earlier_alarms {
                    self.extend_chain()?;
                }
                self.ring(alarm, observer)?;
            } else {
                break;
            }
        }
        if mem::take(&mut self.in_events) {
            self.crossing = Search::after(self.now.time);
            self.flow.after_events(&mut self.state, self.now.time)?;
        }
        Ok(())
    }

    fn first_with_true_condition(&mut self) -> Option<usize> {
        self.components.iter().position(|component| {
            let mut any = false;
            component.conditions(&mut self.state, &mut |condition| any |= condition.holds);
            any
        })
    }

    fn ring(&mut self, alarm: Alarm, observer: &mut impl Observer<S>) -> Result<(), Error> {
        if alarm.component != POST {
            let index = alarm.component as usize;
            return self.event(index, observer, |it, state, now| it.wake(alarm, state, now));
        }
        if let Some(message) = self.now.delayed.remove(&alarm.stamp) {
            self.offer(&*message, observer)?;
            observer.sent(message);
        }
        Ok(())
    }

    fn offer(&mut self, message: &dyn Any, observer: &mut impl Observer<S>) -> Result<(), Error> {
        for index in 0..self.components.len() {
            if self.components[index].accepts(message, &self.state) {
                self.event(index, observer, |it, state, now| it.receive(message, state, now))?;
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

    fn event(
        &mut self,
        index: usize,
        observer: &mut impl Observer<S>,
        action: impl FnOnce(&mut dyn Component<S>, &mut S, &mut Now),
    ) -> Result<(), Error> {
        if !mem::replace(&mut self.in_events, true) {
            self.write_peaks()?;
            self.flow.before_events(&mut self.state);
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
            for index in self.first_follower..self.components.len() {
                if self.call(index, |it, state, now| it.follow_up(state, now))? {
                    (is_over, last) = (false, index as u32);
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
        action: impl FnOnce(&mut dyn Component<S>, &mut S, &mut Now) -> T,
    ) -> Result<T, Error> {
        self.now.component = index as u32;
        let outcome = action(&mut *self.components[index], &mut self.state, &mut self.now);
        self.now.failure.take().map_or(Ok(outcome), |explanation| {
            Err(Error::Action { time: self.now.time, event: self.last_event(), explanation })
        })
    }

    pub(super) fn after_event(&mut self, observer: &mut impl Observer<S>) -> Result<(), Error> {
        let time = self.now.time;
        if mem::take(&mut self.now.equations_changed) {
            let mut equations = Vec::new();
            self.components.iter().for_each(|component| component.equations(&mut equations));
            self.flow.set_equations(equations, &mut self.state, time)?;
        }
        self.flow.complete(&mut self.state, time)?;
        self.peaks.iter_mut().for_each(|peak| peak.jump(&mut self.state, time));
        observer.jumped(&self.state, time);
        Ok(())
    }

    pub(super) fn last_event(&self) -> String {
        let component = self.components.get(self.now.component as usize);
        component.map_or_else(|| "a message".to_owned(), |component| component.last_event())
    }
}
