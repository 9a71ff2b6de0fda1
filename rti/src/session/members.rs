//! The sessions of one federation's members: where their callbacks go, and the slowing of senders
//! that outrun a receiver.

use super::{Caller, Outbox, SessionId};
use crate::contract;
use crate::core::{Callback, FederateHandle, Federation, Joined, Output, Rules};
use crate::sync::Wakers;
use prost::Message;
use std::collections::{BTreeMap, BTreeSet};
use std::task::{Poll, Waker};

pub(crate) struct Members {
    members: BTreeMap<FederateHandle, Member>,
    handles: BTreeMap<SessionId, FederateHandle>,
    on_roster: usize,
    /// `--max-queued-bytes`.
    limit: usize,
    rules: Rules,
    input: CurrentInput,
    /// For each member with a crowded inbox, the senders that wait for it.
    slowed: BTreeMap<FederateHandle, BTreeMap<SessionId, Waker>>,
}

struct Member {
    session: SessionId,
    outbox: Outbox,
    is_on_roster: bool,
    /// The receiver that its last call crowded, which may be itself.
    slowed_by: Option<FederateHandle>,
    /// An input's number, and what its callbacks that list objects have counted for.
    listed: (u64, usize),
}

/// What the input that is being worked on has done so far.
#[derive(Default)]
struct CurrentInput {
    number: u64,
    sender: Option<FederateHandle>,
    crowded: Option<FederateHandle>,
    overflowing: Option<FederateHandle>,
}

impl Members {
    pub fn new(limit: usize, rules: Rules) -> Self {
        Self {
            members: BTreeMap::new(),
            handles: BTreeMap::new(),
            on_roster: 0,
            limit,
            rules,
            input: CurrentInput::default(),
            slowed: BTreeMap::new(),
        }
    }

    pub fn add(&mut self, handle: FederateHandle, caller: &Caller, is_on_roster: bool) {
        let (session, outbox) = (caller.session, caller.outbox.clone());
        let member = Member { session, outbox, is_on_roster, slowed_by: None, listed: (0, 0) };
        self.members.insert(handle, member);
        self.handles.insert(session, handle);
        self.on_roster += usize::from(is_on_roster);
    }

    pub fn count(&self) -> usize {
        self.members.len()
    }

    pub fn count_on_roster(&self) -> usize {
        self.on_roster
    }

    pub fn handle_of(&self, session: SessionId) -> Option<FederateHandle> {
        self.handles.get(&session).copied()
    }

    /// The outputs from here on come of a new input, which is a call if it has a `sender`.
    pub fn begin_input(&mut self, sender: Option<FederateHandle>) {
        let number = self.input.number + 1;
        self.input = CurrentInput { number, sender, ..CurrentInput::default() };
    }

    pub fn route(&mut self, output: Output, wakers: &mut Wakers) {
        match output {
            Output::Callback(receiver, callback) => self.deliver(receiver, callback, wakers),
            Output::Crowded(receiver) => self.input.crowded = Some(receiver),
            Output::Left(member) => self.remove(member, wakers),
        }
    }

    /// Notes whom the input's sender must wait for. Returns the session of a member whose outbox
    /// the input has taken past the limit.
    pub fn end_input(&mut self, wakers: &mut Wakers) -> Option<SessionId> {
        if let Some(handle) = self.input.sender
            && let Some(sender) = self.members.get_mut(&handle)
        {
            let crowded = self.input.crowded;
            sender.slowed_by = if sender.outbox.is_crowded() { Some(handle) } else { crowded };
            if crowded.is_some() {
                // Those who wait for it may now be in a cycle with it.
                sender.outbox.release_senders(wakers);
                wakers.extend(self.slowed.remove(&handle).unwrap_or_default().into_values());
            }
        }
        let member = self.members.get(&self.input.overflowing?)?;
        overflows(&member.outbox, self.limit).then_some(member.session)
    }

    /// Gives every member a last callback, where the core no longer can.
    pub fn dismiss_all(&mut self, farewell: &Callback, wakers: &mut Wakers) {
        while let Some((&member, _)) = self.members.first_key_value() {
            self.deliver(member, farewell.clone(), wakers);
            self.remove(member, wakers);
        }
    }

    /// Is ready when a member's next call need not wait for a receiver to catch up.
    pub fn poll_unslowed(
        &mut self,
        sender: FederateHandle,
        federation: &Federation,
        waker: &Waker,
    ) -> Poll<()> {
        while let Some(receiver) = self.slowed_for(sender, federation) {
            let session = self.members[&sender].session;
            if self.members[&receiver].outbox.hold_sender(session, waker) {
                return Poll::Pending;
            }
            if receiver != sender && federation.can_catch_up(receiver) {
                self.slowed.entry(receiver).or_default().insert(session, waker.clone());
                return Poll::Pending;
            }
        }
        Poll::Ready(())
    }

    /// Lets go the senders that wait for an inbox which has shrunk, or which now waits for them.
    pub fn release_senders(&mut self, federation: &Federation, wakers: &mut Wakers) {
        let released = self.slowed.extract_if(.., |&member, _| !federation.can_catch_up(member));
        wakers.extend(released.flat_map(|(_, senders)| senders.into_values()));
    }

    /// Each member that is slowed, with the one that must catch up.
    pub fn all_slowed(&self, federation: &Federation) -> BTreeMap<FederateHandle, FederateHandle> {
        let slowed = |&sender| Some((sender, self.slowed_for(sender, federation)?));
        self.members.keys().filter_map(slowed).collect()
    }

    /// The receiver for which a sender's next call is held back.
    pub fn slowed_for(
        &self,
        sender: FederateHandle,
        federation: &Federation,
    ) -> Option<FederateHandle> {
        let receiver = self.blocker(sender, federation)?;
        let (mut last, mut passed) = (receiver, BTreeSet::from([receiver]));
        while let Some(next) = self.blocker(last, federation).filter(|&it| passed.insert(it)) {
            last = next;
        }
        // A cycle of slowed senders would never move, so it runs on, at worst into the limit.
        let is_in_cycle = receiver != sender && passed.contains(&sender);
        (!is_in_cycle).then_some(receiver)
    }

    /// The receiver that a sender crowded, if it is still crowded and can catch up by itself.
    fn blocker(&self, sender: FederateHandle, federation: &Federation) -> Option<FederateHandle> {
        let receiver = self.members.get(&sender)?.slowed_by?;
        let is_behind = self.members.get(&receiver)?.outbox.is_crowded()
            || (receiver != sender && federation.can_catch_up(receiver));
        is_behind.then_some(receiver)
    }

    fn deliver(&mut self, receiver: FederateHandle, callback: Callback, wakers: &mut Wakers) {
        let Some(member) = self.members.get_mut(&receiver) else { return };
        match callback {
            callback if !self.rules.caps_bursts() => {
                member.outbox.push_translated(Box::new(contract::callback(callback)), wakers);
            }
            Callback::ModelExtended(model) => member.outbox.push_model(model, wakers),
            callback => {
                let bytes = match &callback {
                    Callback::Joined(joined) => callback.size() + shared_size(joined),
                    _ if callback.lists_objects() => {
                        member.count_listed(self.input.number, callback.size(), self.limit / 4)
                    }
                    _ => callback.size(),
                };
                member.outbox.push(callback, bytes, wakers);
            }
        }
        if member.outbox.is_crowded() {
            self.input.crowded = Some(receiver);
            if overflows(&member.outbox, self.limit) {
                self.input.overflowing.get_or_insert(receiver);
            }
        }
    }

    fn remove(&mut self, handle: FederateHandle, wakers: &mut Wakers) {
        let Some(member) = self.members.remove(&handle) else { return };
        self.handles.remove(&member.session);
        self.on_roster -= usize::from(member.is_on_roster);
        member.outbox.end_membership(wakers);
        wakers.extend(self.slowed.remove(&handle).unwrap_or_default().into_values());
    }
}

impl Member {
    /// What a callback that lists an object counts for: its size, until those of its input have
    /// reached `most`. Nobody can send such a burst in parts, and the limits on objects and
    /// watches bound it. Each burst does count, so only a few can wait.
    fn count_listed(&mut self, input: u64, size: usize, most: usize) -> usize {
        let before = if self.listed.0 == input { self.listed.1 } else { 0 };
        let bytes = size.min(most.max(1) - before);
        self.listed = (input, before + bytes);
        bytes
    }
}

/// At twice the limit, since one grant can move a whole inbox into an outbox that is half full.
fn overflows(outbox: &Outbox, limit: usize) -> bool {
    outbox.bytes() / 2 > limit
}

/// What a `Joined` keeps alive, even after its federation has ended.
fn shared_size(Joined { model, scenario, .. }: &Joined) -> usize {
    let parameters = scenario.parameters.iter().map(|(name, value)| name.len() + value.len());
    let attachments = scenario.attachments.iter().map(|(name, bytes)| name.len() + bytes.len());
    model.source().encoded_len() + parameters.chain(attachments).sum::<usize>()
}
