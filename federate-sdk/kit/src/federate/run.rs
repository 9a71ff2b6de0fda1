//! The loop that keeps a model in step with a federation.

use super::Interface;
use super::agent_objects::AgentObjects;
use super::input::InputPiece;
use super::interface::Decode;
use super::owner::{Outgoing, Owner};
use super::requests::{Request, Watcher};
use super::shared_object::ObjectDescription;
use crate::Error;
use crate::calendar::Multiples;
use crate::engine::Engine;
use crate::erased::TypedModel;
use std::any::{Any, TypeId};
use std::mem;
use tidelock_federate::event::WatchInterrupted;
use tidelock_federate::owner::{Duties, Finding};
use tidelock_federate::{Advance, Envelope, Event, Federate, Values};
use tidelock_proto::v1::watch_interrupted::Cause;

/// Only the loops hold the engine while they wait. They keep its type, so that they are `Send` if
/// the state is, and leave all work to methods that are compiled once.
pub(super) struct Run<'a> {
    federate: &'a mut Federate,
    owner: Owner,
    watcher: Watcher,
    incoming: Vec<(TypeId, Decode)>,
    exchanges: Option<Multiples>,
}

impl<'a> Run<'a> {
    /// Publishes, subscribes and registers all that a model shares.
    pub async fn declare(
        federate: &'a mut Federate,
        interface: Interface,
        objects: Vec<ObjectDescription>,
        end: f64,
    ) -> Result<Self, Error> {
        let Interface {
            agent_classes,
            declarations,
            incoming,
            published_types,
            requests,
            exchange_period,
        } = interface;
        let has_lookahead = federate.lookahead() > Some(0.0);
        if (has_lookahead || exchange_period.is_some())
            && let Some(Request::Input(input, _)) =
                requests.iter().find(|it| matches!(it, Request::Input(..)))
        {
            return Err(Error::invalid(format!(
                "the input `{}` would come late; use lookahead 0, and no `exchange_every`",
                input.name
            )));
        }
        declarations.iter().try_for_each(|declare| declare(federate))?;
        let mut owner = Owner::new(published_types, Duties::new(federate.lookahead(), end));
        for object in objects {
            owner.register(object, federate).await?;
        }
        for description in agent_classes {
            owner.agent_classes.push(AgentObjects::publish(description, federate)?);
        }
        owner.outbox.extend(requests.into_iter().map(Outgoing::Request));
        let exchanges = exchange_period.map(Multiples);
        Ok(Self { federate, owner, watcher: Watcher::default(), incoming, exchanges })
    }

    pub fn seed(&self) -> u64 {
        self.federate.seed()
    }

    /// Starts the model, and runs it up to and including `end`.
    pub async fn until<S: 'static>(
        &mut self,
        engine: &mut Engine<TypedModel<S>>,
        end: f64,
    ) -> Result<(), Error> {
        self.catch_up(engine)?;
        // The first request is for the present, so that watches made before the start see it.
        let mut next = self.federate.time();
        let how = self.exchanges.map_or(Advance::NextEventAvailable, |_| Advance::TimeAvailable);
        self.flush(engine.now.time).await?;
        while !engine.now.stopped {
            let was_at_end = engine.now.time >= end;
            let events = self.federate.advance(how, next).await?;
            let heard = !events.is_empty();
            self.move_to_grant(engine, next, events)?;
            self.owner.fit_pieces(engine, end)?;
            let said = self.flush(engine.now.time).await?;
            if was_at_end && !heard && !said {
                // Closing the last instant brings what is left of it, too late for an answer.
                let events = self.federate.advance(Advance::Time, next).await?;
                self.move_to_grant(engine, next, events)?;
                if self.federate.lookahead() > Some(0.0) {
                    self.flush(engine.now.time).await?;
                }
                break;
            }
            match self.exchanges {
                Some(exchanges) => {
                    next = exchanges.after(next).min(end);
                    let mut requests = Vec::new();
                    while self.run_ahead(engine, next, &mut requests)? {
                        self.flush(engine.now.time).await?;
                    }
                    self.owner.outbox = requests;
                }
                None => next = self.look_ahead(engine, end)?,
            }
        }
        engine.erased().write_peaks()
    }

    /// Starts the model, and runs it alone up to the federation's time.
    fn catch_up(&mut self, engine: &mut Engine) -> Result<(), Error> {
        engine.start(&mut self.owner)?;
        let present = self.federate.time();
        while engine.now.time < present && !engine.now.stopped {
            self.owner.sample(&engine.model, engine.now.time);
            self.owner.outbox.retain(|it| {
                matches!(it, Outgoing::Request(_) | Outgoing::Finding(Finding::Failed(_)))
            });
            let next = self.look_ahead(engine, present)?;
            engine.advance(next, &mut self.owner)?;
        }
        Ok(())
    }

    fn look_ahead(&mut self, engine: &mut Engine, end: f64) -> Result<f64, Error> {
        engine.look_ahead(end, &mut self.owner)
    }

    /// Runs towards the next exchange, and gives true if it stops because there is something to send.
    /// Nothing can be heard before the exchange, so none of this is tentative, and requests wait.
    fn run_ahead(
        &mut self,
        engine: &mut Engine,
        exchange: f64,
        requests: &mut Vec<Outgoing>,
    ) -> Result<bool, Error> {
        while engine.now.time < exchange && !engine.now.stopped {
            let next = self.look_ahead(engine, exchange)?;
            engine.advance(next, &mut self.owner)?;
            if next < exchange {
                self.owner.sample(&engine.model, next);
                self.owner.fit_pieces(engine, exchange)?;
            }
            if !self.owner.outbox.is_empty() {
                requests.extend(
                    self.owner.outbox.extract_if(.., |it| matches!(it, Outgoing::Request(_))),
                );
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Moves to the time that was granted, and handles what came with the grant.
    fn move_to_grant(
        &mut self,
        engine: &mut Engine,
        requested: f64,
        events: Vec<Event>,
    ) -> Result<(), Error> {
        engine.advance(self.federate.time().min(requested), &mut self.owner)?;
        events.into_iter().try_for_each(|event| self.handle(engine, event))?;
        self.owner.sample(&engine.model, engine.now.time);
        Ok(())
    }

    fn handle(&mut self, engine: &mut Engine, event: Event) -> Result<(), Error> {
        let (model, time) = (&engine.model, engine.now.time);
        match event {
            Event::Evaluate(order) => {
                self.owner.apply_order(order, self.federate.model(), model, time)
            }
            Event::UpdateRequested(request) => self.owner.answer(&request.object, model, time)?,
            Event::ReleaseRequested(it) => _ = self.federate.deny_release(&it.object, &[]),
            Event::Interaction(interaction) => self.deliver_values(engine, &interaction.values)?,
            Event::Update(update) => self.deliver_values(engine, &update.values)?,
            Event::Crossing(crossing) | Event::Sample(crossing) => {
                if let Some(fired) = self.watcher.message(crossing) {
                    self.deliver(engine, &fired)?;
                }
            }
            Event::Trajectory(it) => match self.watcher.inputs.get(&it.watch) {
                Some(input) => self
                    .deliver(engine, &InputPiece { input: input.number, piece: Some(it.piece) })?,
                None => self.deliver(engine, &it)?,
            },
            Event::WatchInterrupted(interruption) => {
                self.interrupt_input(engine, &interruption)?;
                self.deliver(engine, &interruption)?;
            }
            other => self.deliver(engine, &other)?,
        }
        Ok(())
    }

    /// An input keeps its last value once its owner has gone. Any other gap is a mistake.
    fn interrupt_input(
        &mut self,
        engine: &mut Engine,
        gap: &WatchInterrupted,
    ) -> Result<(), Error> {
        let Some(input) = self.watcher.inputs.get(&gap.watch) else { return Ok(()) };
        if !matches!(gap.cause, Cause::OwnerLeft | Cause::ObjectDeleted) {
            let (who, name, why) = (self.federate.name(), &input.name, &gap.explanation);
            return Err(Error::invalid(format!("{who} cannot follow its input `{name}`: {why}")));
        }
        self.deliver(engine, &InputPiece { input: input.number, piece: None })
    }

    fn deliver_values(&mut self, engine: &mut Engine, values: &Values) -> Result<(), Error> {
        for message in self.incoming.iter().filter_map(|(_, decode)| decode(values)) {
            engine.deliver(&*message?, &mut self.owner)?;
        }
        Ok(())
    }

    fn deliver(&mut self, engine: &mut Engine, message: &dyn Any) -> Result<(), Error> {
        engine.deliver(message, &mut self.owner)
    }

    /// Sends what has happened, as of the model's time. True if anything had.
    async fn flush(&mut self, time: f64) -> Result<bool, Error> {
        let all = mem::take(&mut self.owner.outbox);
        let (any, federate) = (!all.is_empty(), &mut *self.federate);
        let envelope = match time > federate.time() {
            true => Envelope::at(time + federate.lookahead().unwrap_or(0.0)),
            false => Envelope::default(),
        };
        for item in all {
            match item {
                Outgoing::Interaction(forward, message) => {
                    forward(federate, &*message, envelope.clone())?
                }
                Outgoing::Request(request) => self.watcher.carry_out(request, federate).await?,
                Outgoing::Finding(finding) => federate.send_finding(finding)?,
                Outgoing::Frame { class, frame, instant } => {
                    self.owner.agent_classes[class].send(frame, instant, &envelope, federate)?;
                }
            }
        }
        Ok(any)
    }
}
