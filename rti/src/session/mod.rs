//! Sessions: what lies between a link and a federation, with no transport in it.
//!
//! A [`Session`] numbers its calls, and takes each to its federation or to the directory. Callbacks
//! come back through its `outbox`, and `members` slows those who crowd one. A front end holds the
//! two halves of a `link`. If its connections can break or its peers need a token, it puts the link
//! in the `registry`, which makes it `resumable` and checks its `rights`.

mod budget;
mod caller;
mod error;
mod executions;
pub(crate) mod link;
mod members;
mod outbox;
mod registry;
mod resumable;
mod rights;
mod seats;
mod shared_frames;
#[cfg(test)]
mod tests;

pub use caller::SessionId;
pub(crate) use caller::{Answer, Caller, Verdict};
pub(crate) use error::{LinkError, SessionError};
pub(crate) use members::Members;
use outbox::Outbox;
pub(crate) use outbox::Reader;
pub(crate) use registry::Registry;
pub(crate) use resumable::Halves;
pub(crate) use rights::Access;

use crate::directory::{Directory, Execution, Host, Waiter};
use crate::journal::Entry;
use crate::sync::yield_now;
use budget::Budget;
use executions::{Request, request_in};
use std::collections::VecDeque;
use std::sync::Arc;
use std::task::{Context, Poll, ready};
use tidelock_proto::v1;

/// One session's calls, on their way in.
pub(crate) struct Session {
    directory: Arc<Directory>,
    caller: Caller,
    /// Where it last asked to join. Only that federation knows whether it is a member.
    joined: Option<Arc<Host>>,
    /// What its last call is creating, perhaps on another thread.
    creating: Option<Arc<Host>>,
    budget: Budget,
}

/// Why a session's turn at its federation ended.
enum Stop {
    /// It has no more calls, no more time, or a call whose work goes on in the background.
    Paused,
    Slowed,
    /// Its next call is not the federation's to answer.
    OtherCall,
    NotMember,
}

impl Session {
    pub fn open(directory: &Arc<Directory>) -> (Self, Reader) {
        let (outbox, reader) = outbox::channel(directory.limits.queued_bytes);
        let caller = Caller::new(SessionId(directory.new_id()), outbox);
        let (directory, budget) = (directory.clone(), Budget::default());
        (Self { directory, caller, joined: None, creating: None, budget }, reader)
    }

    pub fn id(&self) -> SessionId {
        self.caller.session
    }

    /// Takes calls from the front of `calls`, and is ready when none is left. It is pending while
    /// the session is slowed or its federation is busy, and now and then to let other tasks run.
    pub fn poll_calls(
        &mut self,
        calls: &mut VecDeque<v1::Call>,
        context: &mut Context<'_>,
    ) -> Poll<()> {
        if self.directory.is_live() {
            self.budget.resume();
        } else {
            // A driver gives one call at a time, and has no other task to run.
            self.budget = Budget::default();
        }
        while !calls.is_empty() {
            if self.budget.is_spent() {
                self.budget = Budget::default();
                return yield_now(context);
            }
            let waiter = Waiter { id: self.id().0, waker: context.waker() };
            if let Some(host) = &self.creating {
                ready!(host.poll_turn(&self.directory, waiter, |_| ()));
                self.creating = None;
            }
            match ready!(self.poll_member_calls(calls, waiter)) {
                Stop::Paused => continue,
                Stop::Slowed => return Poll::Pending,
                Stop::OtherCall => {}
                Stop::NotMember => {
                    self.joined = None;
                    let outbox = &self.caller.outbox;
                    if self.directory.is_live() && outbox.hold_sender(self.id(), waiter.waker) {
                        return Poll::Pending;
                    }
                }
            }
            ready!(self.poll_directory_call(calls, waiter));
            self.budget.spend(0);
        }
        Poll::Ready(())
    }

    /// Whether its next call should wait for a receiver to catch up.
    pub fn is_slowed(&self) -> bool {
        let ask = |execution: &mut Execution| execution.is_slowed(self.id());
        let as_member = self.joined.as_ref().and_then(|host| host.if_idle(&self.directory, ask));
        as_member.flatten().unwrap_or_else(|| self.caller.outbox.is_crowded())
    }

    /// It will make no more calls. If its federate has not resigned, that is lost.
    pub fn hang_up(&mut self) {
        let session = self.id();
        let hang_up = move |execution: &mut Execution| execution.hang_up(session);
        let is_heard = self.joined.take().is_some_and(|it| it.submit(&self.directory, hang_up));
        if !is_heard && self.caller.number > 0 {
            self.directory.record_alone(|recorder| recorder.write(&Entry::Close(session.0)));
        }
    }

    /// Counts a call that no federation took when it was recorded, and answers it as then.
    pub fn repeat_verdict(&mut self, call: &v1::Call, verdict: Verdict) {
        self.caller.count(call);
        self.caller.announce(verdict);
    }

    /// Gives its federation as many calls as it can in one turn.
    fn poll_member_calls(
        &mut self,
        calls: &mut VecDeque<v1::Call>,
        waiter: Waiter<'_>,
    ) -> Poll<Stop> {
        let Self { directory, caller, joined: Some(host), budget, .. } = self else {
            return Poll::Ready(Stop::NotMember);
        };
        let take_turn = |execution: &mut Execution| {
            while !calls.is_empty() && !budget.is_spent() && !execution.is_unfinished() {
                let Some(member) = execution.member(caller.session) else { return Stop::NotMember };
                if directory.is_live() && execution.poll_unslowed(member, waiter.waker).is_pending()
                {
                    return Stop::Slowed;
                }
                let is_for_federation = |call: &mut v1::Call| {
                    matches!(request_in(call, &directory.limits), Ok(Request::Service))
                };
                let Some(call) = calls.pop_front_if(is_for_federation) else {
                    // A replay numbers calls by counting, so the earlier ones must come first.
                    execution.flush_recorder();
                    return Stop::OtherCall;
                };
                caller.count(&call);
                budget.spend(execution.call(member, caller, call));
            }
            Stop::Paused
        };
        host.poll_turn(directory, waiter, take_turn).map(|stop| stop.unwrap_or(Stop::NotMember))
    }
}
