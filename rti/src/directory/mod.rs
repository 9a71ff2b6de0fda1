//! The federations of one RTI by name, and the sessions that call them.

mod admin;
mod executions;
mod session;

pub use session::SessionId;

use crate::core::{FederateHandle, Federation, Input, Outcome, Refusal, refuse};
use crate::{Limits, contract};
use prost::Message;
use session::Session;
use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;
use tidelock_proto::v1::{self, call::Service, callback::Kind};

type FederationId = u64;

#[derive(Debug)]
struct Execution {
    federation: Federation,
    /// Whether a join created it, so that it ends with its last member.
    transient: bool,
    sessions: BTreeMap<FederateHandle, SessionId>,
}

/// All the federations of one RTI, as a state machine.
///
/// A driver opens a session per link, feeds it calls, and carries off its callbacks. The same calls
/// in the same order always give the same callbacks.
#[derive(Debug, Default)]
pub struct Core {
    limits: Arc<Limits>,
    federations: BTreeMap<FederationId, Execution>,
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
        if let Some(federation) = self.federation(federation) {
            let _ = federation.apply(Input::HangUp(id));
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
                    Some((federation, federate)) => federation.apply(Input::Call {
                        federate,
                        number,
                        call: contract::call(service)?,
                    }),
                    None => refuse!(FederateNotExecutionMember, "join a federation first"),
                }
            }
            None => refuse!(InvalidCall, "the call names no service that this RTI knows"),
        }
    }

    /// A federation, with its wall clock brought up to date.
    fn federation(&mut self, id: FederationId) -> Option<&mut Federation> {
        let federation = &mut self.federations.get_mut(&id)?.federation;
        federation.set_clock(self.now);
        Some(federation)
    }

    fn membership(&self, session: SessionId) -> Option<(FederationId, FederateHandle)> {
        let (federation, id) = self.sessions.get(&session)?.membership?;
        self.federations.get(&federation)?.federation.has_member(id).then_some((federation, id))
    }
}
