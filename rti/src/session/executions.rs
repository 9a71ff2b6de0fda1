//! The calls that name a federation execution: create, destroy, list and join.

use super::{Caller, Session, Verdict};
use crate::core::refuse;
use crate::directory::{Creation, Directory, Execution, Host, Reservation, Waiter};
use crate::{Limits, Refusal};
use prost::Message;
use std::collections::VecDeque;
use std::sync::Arc;
use std::task::{Poll, ready};
use tidelock_proto::v1::{self, call::Service};

/// What a call asks for.
pub(super) enum Request<'a> {
    Create(&'a v1::CreateFederationExecution),
    Destroy(&'a str),
    List,
    Join(&'a v1::JoinFederationExecution),
    /// Something of the caller's federation.
    Service,
}

pub(super) fn request_in<'a>(call: &'a v1::Call, limits: &Limits) -> Result<Request<'a>, Refusal> {
    let (size, limit) = (call.encoded_len(), limits.message_bytes);
    if size > limit {
        refuse!(
            LimitExceeded,
            "a call of {size} bytes is above the limit of {limit}; split it, or raise \
             --max-message-bytes"
        );
    }
    Ok(match &call.service {
        Some(Service::CreateFederationExecution(definition)) => Request::Create(definition),
        Some(Service::DestroyFederationExecution(call)) => Request::Destroy(&call.federation),
        Some(Service::ListFederationExecutions(_)) => Request::List,
        Some(Service::JoinFederationExecution(join)) => Request::Join(join),
        Some(_) => Request::Service,
        None => refuse!(InvalidCall, "the call names no service that this RTI knows"),
    })
}

/// Where a call goes on from the directory.
enum Route {
    Answer(Verdict),
    Join(Arc<Host>),
    /// The host has been reserved for it.
    Create(Arc<Host>, Box<Creation>),
}

impl Session {
    /// Deals with the first of `calls`, which is not a member's call to its federation. The call
    /// stays there while this is pending, and if its federation has just ended.
    pub(super) fn poll_directory_call(
        &mut self,
        calls: &mut VecDeque<v1::Call>,
        waiter: Waiter<'_>,
    ) -> Poll<()> {
        let Some(call) = calls.front() else { return Poll::Ready(()) };
        let route = ready!(self.poll_route(call, waiter));
        let Self { directory, caller, joined, creating, .. } = self;
        let mut take_call = || {
            let call = calls.pop_front().unwrap_or_default();
            caller.count(&call);
            (caller.clone(), call)
        };
        match route.unwrap_or_else(|refusal| Route::Answer(Err(refusal))) {
            Route::Answer(verdict) => {
                let (caller, call) = take_call();
                conclude(directory, &caller, &call, verdict);
            }
            Route::Join(host) => {
                let join = |execution: &mut Execution| {
                    let (caller, call) = take_call();
                    execution.join(caller, call);
                };
                ready!(host.poll_turn(directory, waiter, join));
                *joined = Some(host);
            }
            Route::Create(host, creation) => {
                let (caller, call) = take_call();
                let is_for_join = creation.is_transient;
                *(if is_for_join { joined } else { creating }) = Some(host.clone());
                let shared = directory.clone();
                host.start_creating(directory, *creation, move |created| match created {
                    Ok(execution) if is_for_join => execution.join(caller, call),
                    created => conclude(&shared, &caller, &call, created.map(|_| None)),
                });
            }
        }
        Poll::Ready(())
    }

    fn poll_route(&self, call: &v1::Call, waiter: Waiter<'_>) -> Poll<Result<Route, Refusal>> {
        let directory = &self.directory;
        Poll::Ready(match request_in(call, &directory.limits)? {
            Request::Create(definition) => {
                let host = ready!(directory.poll_reserve(&definition.federation, waiter))?;
                Ok(Route::Create(host, Box::new(directory.creation(definition.clone()))))
            }
            Request::Destroy(name) => {
                ready!(directory.poll_destroy(name, waiter))?;
                Ok(Route::Answer(Ok(None)))
            }
            Request::List => Ok(Route::Answer(Ok(Some(directory.list())))),
            Request::Join(join) => self.route_join(join),
            Request::Service => not_a_member(),
        })
    }

    fn route_join(&self, join: &v1::JoinFederationExecution) -> Result<Route, Refusal> {
        if self.joined.is_some() {
            refuse!(
                FederateAlreadyExecutionMember,
                "this session has already joined; resign first, or open another for {}",
                join.name,
            );
        }
        let Some(definition) = &join.create else {
            return self.directory.find(&join.federation).map(Route::Join);
        };
        Ok(match self.directory.reserve(&join.federation)? {
            Reservation::Taken(host) => Route::Join(host),
            Reservation::New(host) => {
                let federation = join.federation.clone();
                let definition = v1::CreateFederationExecution { federation, ..definition.clone() };
                let creation =
                    Creation { is_transient: true, ..self.directory.creation(definition) };
                Route::Create(host, Box::new(creation))
            }
        })
    }
}

fn not_a_member() -> Result<Route, Refusal> {
    refuse!(FederateNotExecutionMember, "join a federation first")
}

/// The verdict is recorded with the call, since it depends on all federations at that moment.
fn conclude(directory: &Directory, caller: &Caller, call: &v1::Call, verdict: Verdict) {
    directory.record_alone(|recorder| recorder.write_verdict(caller.session, call, &verdict));
    caller.announce(verdict);
}
