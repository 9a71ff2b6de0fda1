//! The loop that keeps a model in step with a federation.

use super::Interface;
use super::crowd::Crowd;
use super::input::Supply;
use super::interface::Decode;
use super::owner::{News, Owner};
use super::requests::{Request, Watcher};
use crate::calendar::Multiples;
use crate::engine::Engine;
use crate::error::not_negative;
use crate::{Error, Model};
use std::any::{Any, TypeId};
use std::mem;
use std::ops::{Deref, DerefMut};
use tidelock_federate::event::WatchInterrupted;
use tidelock_federate::{
    Advance, Builder, Envelope, Evaluation, Event, Exception, Federate, Values,
};
use tidelock_proto::v1::watch_interrupted::Cause;

/// A federate that runs a [`Model`]. It dereferences to the SDK's [`Federate`], for the run's
/// parameters and results.
///
/// ```no_run
/// # use tidelock_kit::{Error, Member, Model, var};
/// # async fn example() -> Result<(), Error> {
/// let mut member = Member::join(tidelock_federate::Federate::builder("tank")).await?;
/// let mut model = Model::new((1.0,));
/// model.derivative(var!(0), |level| -level.0);
/// model.object("Tank", "tank").attribute("Level", |level| level.0);
/// let (level,) = member.run(model, 60.0).await?;
/// member.report("level", &level)?;
/// member.resign().await
/// # }
/// ```
#[derive(Debug)]
pub struct Member(Federate);

impl Member {
    /// Joins, regulating and constrained. The lookahead is 0 unless the builder gives one.
    pub async fn join(builder: Builder) -> Result<Self, Error> {
        let mut federate =
            builder.evaluation(Evaluation::Manual).skips_synchronization_points().join().await?;
        if federate.lookahead().is_none() {
            federate.enable_regulation(0.0).await?;
        }
        match federate.enable_constrained().await {
            Err(error) if error.exception() != Some(Exception::TimeConstrainedAlreadyEnabled) => {
                Err(error.into())
            }
            _ => Ok(Self(federate)),
        }
    }

    /// Runs a model up to and including `end`, or until it stops, and returns its final state.
    ///
    /// A member that joined late first runs alone up to the federation's time, and sends nothing
    /// of that.
    pub async fn run<S: 'static>(&mut self, mut model: Model<S>, end: f64) -> Result<S, Error> {
        not_negative("the end of the run", end)?;
        let federate = &mut self.0;
        let Interface {
            objects,
            crowds,
            declarations,
            incoming,
            outgoing,
            requests,
            exchange_period,
        } = mem::take(&mut model.interface);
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
        let mut owner = Owner::new(outgoing);
        owner.has_lookahead = has_lookahead;
        for object in objects {
            owner.register(object, federate).await?;
        }
        for crowd in crowds {
            owner.crowds.push(Crowd::publish(crowd, federate)?);
        }
        owner.news.extend(requests.into_iter().map(News::Request));
        model.seed(federate.seed());
        let engine = Engine::start(model, &mut owner)?;
        let mut run = Run { federate, engine, owner, watcher: Watcher::default(), incoming };
        run.catch_up()?;
        run.until(end, exchange_period.map(Multiples)).await?;
        run.engine.write_peaks()?;
        Ok(run.engine.state)
    }

    /// Deletes the model's objects and leaves the federation.
    pub async fn resign(self) -> Result<(), Error> {
        Ok(self.0.resign().await?)
    }
}

impl Deref for Member {
    type Target = Federate;

    fn deref(&self) -> &Federate {
        &self.0
    }
}

impl DerefMut for Member {
    fn deref_mut(&mut self) -> &mut Federate {
        &mut self.0
    }
}

struct Run<'a, S> {
    federate: &'a mut Federate,
    engine: Engine<S>,
    owner: Owner<S>,
    watcher: Watcher,
    incoming: Vec<(TypeId, Decode)>,
}

impl<S> Run<'_, S> {
    fn catch_up(&mut self) -> Result<(), Error> {
        let present = self.federate.time();
        while self.engine.now.time < present && !self.engine.now.stopped {
            self.owner.sample(&self.engine.state, self.engine.now.time);
            self.owner.news.retain(|news| matches!(news, News::Request(_) | News::Failure(_)));
            let next = self.engine.look_ahead(present, &mut self.owner)?;
            self.engine.advance(next, &mut self.owner)?;
        }
        Ok(())
    }

    async fn until(&mut self, end: f64, exchanges: Option<Multiples>) -> Result<(), Error> {
        // The first request is for the present, so that watches made before the start see it.
        let mut next = self.federate.time();
        let how = exchanges.map_or(Advance::NextEventAvailable, |_| Advance::TimeAvailable);
        self.send_news().await?;
        while !self.engine.now.stopped {
            let was_at_end = self.engine.now.time >= end;
            let heard = self.step(how, next).await?;
            self.owner.draw(&mut self.engine, end)?;
            let said = self.send_news().await?;
            if was_at_end && !heard && !said {
                // Closing the last instant brings what is left of it, too late for an answer.
                self.step(Advance::Time, next).await?;
                if self.federate.lookahead() > Some(0.0) {
                    self.send_news().await?;
                }
                break;
            }
            next = match exchanges {
                Some(exchanges) => self.run_ahead(exchanges.after(next).min(end)).await?,
                None => self.engine.look_ahead(end, &mut self.owner)?,
            };
        }
        Ok(())
    }

    /// Runs up to the next exchange. Nothing can be heard before it, so none of this is tentative.
    async fn run_ahead(&mut self, exchange: f64) -> Result<f64, Error> {
        let mut requests = Vec::new();
        while self.engine.now.time < exchange && !self.engine.now.stopped {
            let next = self.engine.look_ahead(exchange, &mut self.owner)?;
            self.engine.advance(next, &mut self.owner)?;
            if next < exchange {
                self.owner.sample(&self.engine.state, next);
                self.owner.draw(&mut self.engine, exchange)?;
            }
            if !self.owner.news.is_empty() {
                requests
                    .extend(self.owner.news.extract_if(.., |it| matches!(it, News::Request(_))));
                self.send_news().await?;
            }
        }
        self.owner.news = requests;
        Ok(exchange)
    }

    /// Asks for a time, moves to the one that is granted, and says whether anything arrived.
    async fn step(&mut self, how: Advance, time: f64) -> Result<bool, Error> {
        let events = self.federate.advance(how, time).await?;
        self.engine.advance(self.federate.time().min(time), &mut self.owner)?;
        let heard = !events.is_empty();
        events.into_iter().try_for_each(|event| self.handle(event))?;
        self.owner.sample(&self.engine.state, self.engine.now.time);
        Ok(heard)
    }

    fn handle(&mut self, event: Event) -> Result<(), Error> {
        let (state, time) = (&self.engine.state, self.engine.now.time);
        match event {
            Event::Evaluate(order) => self.owner.obey(&order, self.federate.model(), state, time),
            Event::UpdateRequested(request) => self.owner.answer(&request.object, state),
            Event::ReleaseRequested(it) => _ = self.federate.deny_release(&it.object, &[]),
            Event::Interaction(interaction) => self.deliver_values(&interaction.values)?,
            Event::Update(update) => self.deliver_values(&update.values)?,
            Event::Crossing(crossing) | Event::Sample(crossing) => {
                if let Some(fired) = self.watcher.message(crossing) {
                    self.deliver(&fired)?;
                }
            }
            Event::Trajectory(it) => match self.watcher.inputs.get(&it.watch) {
                Some(input) => {
                    self.deliver(&Supply { input: input.number, piece: Some(it.piece) })?
                }
                None => self.deliver(&it)?,
            },
            Event::WatchInterrupted(interruption) => {
                self.interrupt_input(&interruption)?;
                self.deliver(&interruption)?;
            }
            other => self.deliver(&other)?,
        }
        Ok(())
    }

    /// An input keeps its last value once its owner has gone. Any other gap is a mistake.
    fn interrupt_input(&mut self, gap: &WatchInterrupted) -> Result<(), Error> {
        let Some(input) = self.watcher.inputs.get(&gap.watch) else { return Ok(()) };
        if !matches!(gap.cause, Cause::OwnerLeft | Cause::ObjectDeleted) {
            let (who, name, why) = (self.federate.name(), &input.name, &gap.explanation);
            return Err(Error::invalid(format!("{who} cannot follow its input `{name}`: {why}")));
        }
        self.deliver(&Supply { input: input.number, piece: None })
    }

    fn deliver_values(&mut self, values: &Values) -> Result<(), Error> {
        for message in self.incoming.iter().filter_map(|(_, decode)| decode(values)) {
            self.engine.deliver(&*message?, &mut self.owner)?;
        }
        Ok(())
    }

    fn deliver(&mut self, message: &dyn Any) -> Result<(), Error> {
        self.engine.deliver(message, &mut self.owner)
    }

    /// Sends what has happened, as of the model's time. True if anything had.
    async fn send_news(&mut self) -> Result<bool, Error> {
        let all = mem::take(&mut self.owner.news);
        let (any, federate) = (!all.is_empty(), &mut *self.federate);
        let envelope = match self.engine.now.time > federate.time() {
            true => Envelope::at(self.engine.now.time + federate.lookahead().unwrap_or(0.0)),
            false => Envelope::default(),
        };
        for news in all {
            match news {
                News::Interaction(forward, message) => {
                    forward(federate, &*message, envelope.clone())?
                }
                News::Request(request) => self.watcher.carry_out(request, federate).await?,
                News::Update { object, values } => {
                    let owned = &self.owner.objects[object];
                    let values = owned.attributes.serializable(&values);
                    federate.update_with(&owned.object, &values, envelope.clone())?;
                }
                News::Notification { object, values, watch, instant, holds } => {
                    let owned = &self.owner.objects[object];
                    let values = owned.attributes.serializable(&values);
                    federate.notify(watch, &owned.object, instant, holds, &values)?;
                }
                News::Piece { object, watch, piece } => {
                    federate.send_piece(watch, &self.owner.objects[object].object, piece)?;
                }
                News::Frame { crowd, frame, instant } => {
                    self.owner.crowds[crowd].send(frame, instant, &envelope, federate)?;
                }
                News::Refusal { watch, explanation } => {
                    federate.decline_watch(watch, &explanation)?
                }
                News::Failure(error) => return Err(error),
            }
        }
        Ok(any)
    }
}
