//! A session's callbacks on their way out, and the slowing of senders that outrun a receiver.

use super::{Core, FederationId};
use crate::contract;
use crate::core::{Effort, FederateHandle, Input, Output};
use prost::Message;
use std::collections::{BTreeMap, VecDeque};
use tidelock_proto::take_frame;
use tidelock_proto::v1::{Callback, CallbackFrame, callback::Kind};

/// Names one link to the core.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SessionId(pub(super) u64);

impl SessionId {
    pub(crate) fn number(self) -> u64 {
        self.0
    }
}

#[derive(Debug, Default)]
pub(super) struct Session {
    pub calls: u64,
    /// Stale once the federation has dropped the member.
    pub membership: Option<(FederationId, FederateHandle)>,
    outbox: VecDeque<(Callback, usize)>,
    outbox_bytes: usize,
    /// The receiver that its last call crowded.
    slowed_by: Option<SessionId>,
}

impl Core {
    /// The next frame of callbacks for a session.
    pub fn take_callbacks(&mut self, session: SessionId) -> Option<CallbackFrame> {
        let session = self.sessions.get_mut(&session).filter(|it| !it.outbox.is_empty())?;
        let (callbacks, bytes) = take_frame(&mut session.outbox);
        session.outbox_bytes -= bytes;
        Some(callbacks.into())
    }

    /// The sessions that had no callbacks and have got some since this was last asked.
    pub fn take_ready(&mut self) -> impl Iterator<Item = SessionId> {
        self.ready.drain(..)
    }

    /// Whether a driver should hold a session's next call back, to let a receiver catch up.
    pub fn is_slowed(&self, session: SessionId) -> bool {
        let Some(mut receiver) = self.blocker(session) else { return false };
        if receiver == session {
            return true;
        }
        // A cycle of slowed senders would never move, so it runs on, at worst into the limit.
        for _ in 0..self.sessions.len() {
            match self.blocker(receiver) {
                Some(next) if next == session => return false,
                Some(next) if next != receiver => receiver = next,
                _ => break,
            }
        }
        true
    }

    /// The receiver that a session crowded, if it is still crowded and can catch up by itself.
    fn blocker(&self, session: SessionId) -> Option<SessionId> {
        let receiver = self.sessions.get(&session)?.slowed_by?;
        let half = self.limits.queued_bytes / 2;
        if self.sessions.get(&receiver)?.outbox_bytes > half {
            return Some(receiver);
        }
        let (federation, id) = self.membership(receiver).filter(|_| receiver != session)?;
        self.federations.get(&federation)?.federation.can_catch_up(id).then_some(receiver)
    }

    /// The members of a federation that are slowed, each with the one that must catch up.
    pub(super) fn slowed_members(
        &self,
        id: FederationId,
    ) -> BTreeMap<FederateHandle, FederateHandle> {
        let members = self.federations.get(&id).into_iter().flat_map(|it| &it.sessions);
        let slowed = members.filter(|&(_, &session)| self.is_slowed(session));
        slowed.filter_map(|(&id, it)| Some((id, self.membership(self.blocker(*it)?)?.1))).collect()
    }

    /// Adds to a session's outbox. Returns how much that now holds.
    pub(super) fn push(&mut self, id: SessionId, callback: Kind) -> usize {
        let Some(session) = self.sessions.get_mut(&id) else { return 0 };
        if session.outbox.is_empty() {
            self.ready.push(id);
        }
        let callback = Callback { kind: Some(callback) };
        let size = size_of::<Callback>() + callback.encoded_len();
        session.outbox.push_back((callback, size));
        session.outbox_bytes += size;
        session.outbox_bytes
    }

    /// Notes which receiver, if any, a session's latest call crowded.
    pub(super) fn slow(&mut self, id: SessionId, crowded: Option<SessionId>) {
        if let Some(session) = self.sessions.get_mut(&id) {
            let own_outbox_is_full = session.outbox_bytes > self.limits.queued_bytes / 2;
            session.slowed_by = own_outbox_is_full.then_some(id).or(crowded);
        }
    }

    /// Grants what a federation can, moves its callbacks to their sessions and drops members whose
    /// backlog is past the limit. Returns a receiver that is crowded.
    pub(super) fn settle(&mut self, id: FederationId) -> Option<SessionId> {
        let (limit, mut crowded) = (self.limits.queued_bytes, None);
        loop {
            let federation = self.federation(id)?;
            federation.work(Effort::All);
            let outputs: Vec<_> = federation.outputs().collect();
            let mut overflowing = None;
            for output in outputs {
                let sessions = &mut self.federations.get_mut(&id)?.sessions;
                match output {
                    Output::Callback(member, callback) => {
                        let session = *sessions.get(&member)?;
                        let bytes = self.push(session, contract::callback(callback));
                        crowded = if bytes > limit / 2 { Some(session) } else { crowded };
                        // One grant can move a whole inbox into an outbox that is half full.
                        overflowing = overflowing.or(crowded.filter(|_| bytes / 2 > limit));
                    }
                    Output::Crowded(member) => crowded = sessions.get(&member).copied().or(crowded),
                    Output::Left(member) => _ = sessions.remove(&member),
                    Output::Joined(_) => {}
                }
            }
            let Some((_, member)) = overflowing.and_then(|it| self.membership(it)) else { break };
            let _ = self.federation(id)?.apply(Input::Overflow(member));
        }
        self.destroy_if_deserted(id);
        crowded
    }
}
