//! Stands in for all of a recording's federates but one, which runs live.
//!
//! The recorded inputs go to the core in their recorded order. Where the live federate's turn
//! comes, its next call must be the recorded one. So it gets exactly the callbacks that it got in
//! the run, whatever their order or kind, until it first does something else.

use super::channel::into_sink;
use super::player::{Player, Step};
use super::{Recording, RecordingError};
use crate::Listener;
use futures_util::stream;
use prost::Message;
use std::collections::VecDeque;
use std::sync::Mutex;
use tidelock_proto::Link;
use tidelock_proto::support::{suggestion, take_frame};
use tidelock_proto::v1::{self, call::Service, callback::Kind};
use tokio::sync::mpsc;
use tonic::Status;

/// The first place where a live federate did not do what the recording holds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Departure {
    /// The number of the call, from 1.
    pub call: u64,
    /// The time that the federate had last been granted.
    pub time: f64,
    /// What it did in the run.
    pub recorded: v1::Call,
    /// What it did now. `None` if its link ended.
    pub live: Option<v1::Call>,
}

/// The rest of a recorded federation, waiting for one live federate.
pub struct StandIn {
    player: Player,
    /// The recorded number of the live federate's session.
    session: u64,
    time: f64,
    calls: mpsc::Receiver<v1::CallFrame>,
    pending: VecDeque<v1::Call>,
    callbacks: mpsc::Sender<Result<v1::CallbackFrame, Status>>,
}

impl Recording {
    /// Stands in for everyone but `federate`, which joins through the link.
    pub fn stand_in(&self, federate: &str) -> Result<(StandIn, Link), RecordingError> {
        let Some(&session) = self.sessions.get(federate) else {
            let cure = suggestion(federate, self.federates());
            return Err(RecordingError::UnknownFederate(format!(
                "has no federate `{federate}`; {cure}"
            )));
        };
        let ((sender, calls), (callbacks, mut receiver)) = (mpsc::channel(64), mpsc::channel(64));
        let link = Link {
            calls: Box::pin(into_sink(sender)),
            callbacks: Box::pin(stream::poll_fn(move |context| receiver.poll_recv(context))),
        };
        let player = Player::open(&self.path)?;
        Ok((
            StandIn { player, session, time: 0.0, calls, pending: VecDeque::new(), callbacks },
            link,
        ))
    }
}

impl StandIn {
    /// Offers the link over gRPC to the first federate that dials, until the future is dropped.
    pub async fn serve(link: Link, listener: impl Into<Listener>) -> std::io::Result<()> {
        let link = Mutex::new(Some(link));
        let taken = || Status::failed_precondition("this replay already has its one live federate");
        let connect = move || link.lock().ok().and_then(|mut it| it.take()).ok_or_else(taken);
        crate::front::grpc::serve_links(connect, listener.into()).await
    }

    /// Plays the recording. It waits for the live federate as long as that takes, so that the
    /// federate can sit in a debugger. Returns `None` if it did all that the recording holds.
    pub async fn play(mut self) -> Result<Option<Departure>, RecordingError> {
        while let Some(step) = self.player.step()? {
            if let Step::Call(number, mut recorded) = step {
                if number == self.session {
                    match self.next_live_call().await {
                        Some(live) if is_same(&live, &recorded) => recorded.confirm = live.confirm,
                        live => return Ok(Some(self.depart(*recorded, live).await)),
                    }
                }
                self.player.call(number, *recorded);
            }
            self.forward_callbacks().await;
        }
        Ok(None)
    }

    async fn next_live_call(&mut self) -> Option<v1::Call> {
        while self.pending.is_empty() {
            self.pending = self.calls.recv().await?.calls.into();
        }
        self.pending.pop_front()
    }

    async fn forward_callbacks(&mut self) {
        let mut queue = VecDeque::new();
        for (_, kind) in self.player.callbacks().into_iter().filter(|it| it.0 == self.session) {
            if let Kind::TimeAdvanceGrant(grant) | Kind::TimeRegulationEnabled(grant) = &kind {
                self.time = grant.time;
            }
            let size = kind.encoded_len();
            queue.push_back((v1::Callback { kind: Some(kind) }, size));
        }
        while !queue.is_empty() {
            // If it has gone, its next turn shows that.
            let _ = self.callbacks.send(Ok(take_frame(&mut queue).0.into())).await;
        }
    }

    async fn depart(self, recorded: v1::Call, live: Option<v1::Call>) -> Departure {
        let call = self.player.callers.get(&self.session).map_or(0, |it| it.calls) + 1;
        let why = format!("call {call} departs from the recording, so the replay stops");
        let _ = self.callbacks.send(Err(Status::aborted(why))).await;
        Departure { call, time: self.time, recorded, live }
    }
}

fn is_same(live: &v1::Call, recorded: &v1::Call) -> bool {
    match (&live.service, &recorded.service) {
        // One started by hand brings its own idea of the federation, and need not know its name.
        (Some(Service::JoinFederationExecution(_)), Some(Service::JoinFederationExecution(_))) => {
            true
        }
        (Some(live), Some(recorded)) => live == recorded || canonical(live) == canonical(recorded),
        (live, recorded) => live == recorded,
    }
}

/// A call with its fields in one order, and as bytes so that NaN equals NaN.
fn canonical(service: &Service) -> Vec<u8> {
    let mut service = service.clone();
    match &mut service {
        Service::SendInteraction(v1::SendInteraction { values, .. })
        | Service::UpdateAttributeValues(v1::UpdateAttributeValues { values, .. })
        | Service::Notify(v1::Notify { values, .. }) => values.sort_by_key(|it| it.field),
        Service::Publish(it) | Service::Subscribe(it) => it.attributes.sort_unstable(),
        _ => {}
    }
    v1::Call::from(service).encode_to_vec()
}
