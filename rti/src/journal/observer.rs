//! Shows a recording to one observer.
//!
//! The observer joins a real federation of its own, where a regulating *presenter* stands for the
//! recording. The presenter passes on what the replay's federates send, and advances as they do.

use super::channel::into_sink;
use super::player::{Player, Step};
use super::{Recording, RecordingError};
use crate::core::{Cause, Content, Delivery, Interruption, Order, Playback, WatchHandle};
use crate::directory::Execution;
use crate::{Core, Limits, SessionId};
use futures_util::stream;
use std::sync::Arc;
use tidelock_proto::v1::{self, call::Service};
use tidelock_proto::{Link, Model};
use tokio::sync::mpsc;
use tonic::Status;

const PRESENTER: &str = "tidelock.recording";

/// The most messages that wait to be put in order of time.
const MOST_QUEUED: usize = 1 << 20;

impl Recording {
    /// A link on which one constrained federate can join and watch the run.
    ///
    /// Whatever it subscribes to, it gets every registration, update, deletion and interaction in
    /// order of time, and overhears every notification, and one watcher's samples. Nothing that it
    /// does reaches the run. It is granted the final time when the recording ends.
    pub fn observe(&self) -> Result<Link, RecordingError> {
        let (sender, calls) = mpsc::channel::<v1::CallFrame>(16);
        let state = (Showing::new(self)?, calls);
        let callbacks = stream::unfold(state, |(mut showing, mut calls)| async {
            loop {
                match showing.next_frame().map_err(|error| Status::data_loss(error.to_string())) {
                    Ok(None) => showing.take(calls.recv().await?),
                    answer => return Some((answer.transpose()?, (showing, calls))),
                }
            }
        });
        Ok(Link { calls: Box::pin(into_sink(sender)), callbacks: Box::pin(callbacks) })
    }
}

struct Showing {
    recording: Recording,
    replay: Player,
    rti: Core,
    presenter: SessionId,
    observer: SessionId,
    /// Where the presenter is, and the latest finite time that it has sent for.
    time: f64,
    latest: f64,
    /// The messages that it has sent since the observer last heard anything.
    unseen: usize,
}

impl Showing {
    fn new(recording: &Recording) -> Result<Self, RecordingError> {
        let replay = Player::open(&recording.path)?;
        // No sender can be slowed here, and `MOST_QUEUED` bounds what waits.
        let limits =
            Limits { queued_bytes: usize::MAX / 4, microsteps: u32::MAX, ..Limits::default() };
        let mut rti = Core::new(limits);
        let (modules, roster) = Default::default();
        let definition =
            v1::CreateFederationExecution { modules, roster, ..recording.definition.clone() };
        rti.create(definition).map_err(|_| replay.reader.damage())?;
        let (presenter, observer) = (rti.open(), rti.open());
        let recording = recording.clone();
        let mut showing =
            Self { recording, replay, rti, presenter, observer, time: 0.0, latest: 0.0, unseen: 0 };
        showing.prepare();
        Ok(showing)
    }

    fn prepare(&mut self) {
        self.present(Service::JoinFederationExecution(v1::JoinFederationExecution {
            federation: self.name().to_owned(),
            name: PRESENTER.to_owned(),
            evaluates_watches: true,
            skips_synchronization_points: true,
            ..Default::default()
        }));
        self.present(Service::EnableTimeRegulation(v1::EnableTimeRegulation { lookahead: 0.0 }));
        let model = Arc::new(Model::new(self.recording.object_model.clone()));
        self.play(Playback::Model(model.clone()));
        // So that the observer is not told that its watches have no owner.
        for class in &model.source().object_classes {
            self.present(Service::Publish(v1::Declaration {
                class: class.handle,
                attributes: Vec::new(),
            }));
        }
    }

    fn name(&self) -> &str {
        &self.recording.definition.federation
    }

    /// The observer's next callbacks, or `None` if it must call first.
    fn next_frame(&mut self) -> Result<Option<v1::CallbackFrame>, RecordingError> {
        loop {
            if let Some(frame) = self.rti.take_callbacks(self.observer) {
                self.unseen = 0;
                return Ok(Some(frame));
            }
            let (name, observer) = (&self.recording.definition.federation, self.observer);
            if self.rti.in_federation(name, |execution| execution.is_waiting(observer))
                != Some(true)
            {
                return Ok(None);
            }
            self.read()?;
        }
    }

    fn take(&mut self, frame: v1::CallFrame) {
        for mut call in frame.calls {
            let mut periodic = None;
            match &mut call.service {
                // It need not know the federation's name, and cannot add to its object model.
                Some(Service::JoinFederationExecution(join)) => {
                    self.name().clone_into(&mut join.federation);
                    (join.modules, join.create) = Default::default();
                }
                Some(Service::Watch(v1::Watch {
                    id,
                    trigger: Some(v1::watch::Trigger::Period(_)),
                    ..
                })) => {
                    periodic = Some(*id);
                }
                _ => {}
            }
            self.rti.call(self.observer, call);
            if let Some(number) = periodic {
                self.report_unsampled(number);
            }
        }
    }

    /// Tells a periodic watch which owners have no samples in the recording.
    fn report_unsampled(&mut self, number: u32) {
        let owners =
            self.recording.federates().filter(|&owner| !self.recording.sampled.contains(owner));
        for sender in owners.map(Arc::<str>::from).collect::<Vec<_>>() {
            let content = Content::WatchInterrupted(Interruption {
                watch: WatchHandle(number.into()),
                cause: Cause::NotEvaluated,
                explanation: format!("the recording holds no samples from {sender}"),
            });
            let (order, user_data) = (Order::Receive, Default::default());
            let news =
                Delivery { sender, time: None, order, retractable_call: None, user_data, content };
            self.play(Playback::Message(0, news.into()));
        }
    }

    /// Replays one input, and passes on what comes of it.
    fn read(&mut self) -> Result<(), RecordingError> {
        match self.replay.step()? {
            Some(Step::Call(session, call)) => self.replay.call(session, *call),
            Some(_) => {}
            None => {
                self.present(Service::ResignFederationExecution(Default::default()));
                return Ok(());
            }
        }
        self.replay.callbacks();
        let name = &self.recording.definition.federation;
        let look = |execution: &mut Execution| (execution.tap(), execution.time());
        let (sent, reached) = self.replay.core.in_federation(name, look).unwrap_or_default();
        for playback in sent {
            if let Playback::Message(_, delivery) = &playback {
                if self.is_another_sample(delivery) {
                    continue;
                }
                let time = delivery.time.map(|time| time.to_f64()).filter(|time| time.is_finite());
                self.latest = time.map_or(self.latest, |time| time.max(self.latest));
                self.unseen += 1;
            }
            self.play(playback);
        }
        if self.unseen > MOST_QUEUED {
            // A recording that never lets time move is passed on in parts.
            self.unseen = 0;
            self.advance(self.latest.max(self.time));
        } else if let Some(time) = reached.filter(|&time| time > self.time) {
            self.advance(time);
        }
        Ok(())
    }

    /// Whether it answers a periodic watch of anyone but the first federate to start one.
    fn is_another_sample(&self, delivery: &Delivery) -> bool {
        matches!(&delivery.content, Content::Overheard(copy)
            if copy.predicate.is_empty() && self.recording.sampler.as_deref() != Some(&copy.watcher))
    }

    fn advance(&mut self, time: f64) {
        self.time = time;
        let kind = v1::AdvanceKind::TimeAdvanceAvailable.into();
        self.present(Service::RequestAdvance(v1::RequestAdvance { kind, time }));
    }

    /// Makes a call as the presenter, which has no use for its callbacks.
    fn present(&mut self, service: Service) {
        self.rti.call(self.presenter, service.into());
        while self.rti.take_callbacks(self.presenter).is_some() {}
        self.rti.take_ready().for_each(drop);
    }

    fn play(&mut self, playback: Playback) {
        let Self { recording, rti, presenter, observer, .. } = self;
        let play = |execution: &mut Execution| execution.play(*presenter, *observer, playback);
        rti.in_federation(&recording.definition.federation, play);
    }
}
