//! The RTI without I/O: calls go in and callbacks come out.
//!
//! Nothing here has a socket, a clock, a thread or a lock. Each service group is a module with its
//! own state inside [`Federation`]. A send goes from its service to `message`, which picks the
//! receivers, and on to `delivery`, which holds it until `time` grants it.

mod admin;
mod barrier;
mod control;
mod declarations;
mod delivery;
mod digest;
mod executions;
mod federation;
mod membership;
mod message;
mod objects;
mod ownership;
mod refusal;
mod regions;
mod results;
mod retraction;
mod sending;
mod sequencer;
mod session;
mod status;
mod synchronization;
mod time;
mod watches;

pub use admin::Report;
pub use refusal::Refusal;
pub use session::SessionId;

use crate::Limits;
use federation::{FederateId, Federation};
use prost::Message;
use refusal::{Outcome, check_name, known, refuse};
use session::Session;
use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;
use tidelock_proto::v1::{self, Exception, call::Service, callback::Kind};

type FederationId = u64;

/// All the federations of one RTI, as a state machine.
///
/// A driver opens a session per link, feeds it calls, and carries off its callbacks. The same calls
/// in the same order always give the same callbacks.
#[derive(Debug, Default)]
pub struct Core {
    limits: Arc<Limits>,
    federations: BTreeMap<FederationId, Federation>,
    sessions: BTreeMap<SessionId, Session>,
    last_id: u64,
    now: Duration,
    ready: Vec<SessionId>,
}

impl Core {
    /// An RTI with no federations.
    pub fn new(limits: Limits) -> Self {
        Self { limits: Arc::new(limits), ..Self::default() }
    }

    /// Starts a session.
    pub fn open(&mut self) -> SessionId {
        self.last_id += 1;
        self.sessions.insert(SessionId(self.last_id), Session::default());
        SessionId(self.last_id)
    }

    /// Applies a session's next call. A session that is closed is ignored.
    pub fn call(&mut self, session: SessionId, call: v1::Call) {
        let Some(state) = self.sessions.get_mut(&session) else { return };
        state.calls += 1;
        let (number, confirm) = (state.calls, call.confirm);
        let outcome = self.serve(session, number, call);
        let federation = self.sessions.get(&session).and_then(|it| it.membership);
        let crowded = federation.and_then(|(federation, _)| self.settle(federation));
        let answer = match outcome {
            Ok(()) => confirm.then_some(Kind::Confirmed(v1::Confirmed { call: number })),
            Err(Refusal { exception, explanation }) => {
                let exception = exception.into();
                Some(Kind::Refused(v1::Refused { call: number, exception, explanation }))
            }
        };
        if let Some(answer) = answer {
            self.push(session, answer);
        }
        self.slow(session, crowded);
    }

    /// A session will make no more calls. If its federate has not resigned, it is lost.
    pub fn hang_up(&mut self, session: SessionId) {
        let Some((federation, id)) = self.membership(session) else { return };
        if let Some(state) = self.federation(federation) {
            let time = tidelock_proto::Exact(state.time.clock(id).tag.time);
            let name = state.name_of(id);
            let cause =
                format!("{name} was lost at time {time}: its link ended before it resigned");
            state.lose(id, Exception::FederateLost, cause);
        }
        self.settle(federation);
    }

    /// Hangs up, and drops the callbacks that the session has not taken.
    pub fn close(&mut self, session: SessionId) {
        self.hang_up(session);
        self.sessions.remove(&session);
    }

    fn serve(&mut self, session: SessionId, number: u64, call: v1::Call) -> Outcome {
        let (size, limit) = (call.encoded_len(), self.limits.message_bytes);
        if size > limit {
            refuse!(
                LimitExceeded,
                "a call of {size} bytes is above the limit of {limit}; split it, or raise \
                 --max-message-bytes"
            );
        }
        match call.service {
            Some(Service::CreateFederationExecution(call)) => self.create(call),
            Some(Service::DestroyFederationExecution(call)) => self.destroy(&call.federation),
            Some(Service::ListFederationExecutions(_)) => {
                self.push(session, Kind::FederationExecutions(self.list()));
                Ok(())
            }
            Some(Service::JoinFederationExecution(call)) => self.join(session, call),
            Some(service) => {
                let member = self.membership(session);
                match member.and_then(|(it, id)| Some((self.federation(it)?, id))) {
                    Some((federation, id)) => federation.call(id, number, service),
                    None => refuse!(FederateNotExecutionMember, "join a federation first"),
                }
            }
            None => refuse!(InvalidCall, "the call names no service that this RTI knows"),
        }
    }

    /// A federation, with its wall clock brought up to date.
    fn federation(&mut self, id: FederationId) -> Option<&mut Federation> {
        let federation = self.federations.get_mut(&id)?;
        federation.now = self.now;
        Some(federation)
    }

    fn membership(&self, session: SessionId) -> Option<(FederationId, FederateId)> {
        let (federation, id) = self.sessions.get(&session)?.membership?;
        self.federations.get(&federation)?.members.contains_key(&id).then_some((federation, id))
    }
}
