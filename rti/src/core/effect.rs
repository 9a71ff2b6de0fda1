//! What the groups ask to have done, and the order in which it is done.

use super::mail::{self, Body, Message, Way};
use super::time::Tag;
use super::{
    Callback, Content, FederateHandle, Order, Refusal, barrier, control, declarations, joints,
    members, model, objects, ownership, points, regions, results, time, watches,
};
use std::sync::Arc;
use tidelock_proto::v1::Exception;

macro_rules! effects {
    ($($variant:ident($payload:ty),)*) => {
        #[derive(Debug)]
        pub(super) enum Effect {
            Tell(FederateHandle, Box<Callback>),
            /// Gives a receiver some content in the name of a message. It counts in the digest.
            Deliver(FederateHandle, Arc<Message>, Order, Content),
            /// Delivers the next message of a queue, and goes on with the rest.
            Drain(mail::Drain),
            /// Gives a message its place in the order of sending, and sets it on its way.
            Send(Arc<Message>, Way),
            /// A member is added to, or dropped from, every group that keeps something for each.
            Admit(FederateHandle),
            Dismiss(FederateHandle),
            Fail(Refusal),
            $($variant($payload),)*
        }

        $(impl From<$payload> for Effect {
            fn from(payload: $payload) -> Self {
                Self::$variant(payload)
            }
        })*
    };
}

effects! {
    Barrier(barrier::Change),
    Control(control::Change),
    Declarations(declarations::Change),
    Inboxes(mail::InboxChange),
    Joints(joints::Change),
    Members(members::Change),
    Model(model::Change),
    Objects(objects::Change),
    Ownership(ownership::Change),
    Points(points::Change),
    Regions(regions::Change),
    Results(results::Change),
    Retractions(mail::RetractionChange),
    Sequencer(mail::SequencerChange),
    Time(time::Change),
    Watches(watches::Change),

    JointStep(joints::Step),
    MailStep(mail::Step),
    MemberStep(members::Step),
    ObjectStep(objects::Step),
    OwnershipStep(ownership::Step),
    PointStep(points::Step),
    RegionStep(regions::Step),
    TimeStep(time::Step),
    WatchStep(watches::Step),
}

/// How much a federation may do before its driver has the thread back. It is counted in effects,
/// not timed, and where the work stops has no bearing on its outcome.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Effort {
    /// A few milliseconds' worth. It leaves an effect that would take longer for later.
    Brief,
    /// About as much, but it finishes any effect that it comes to.
    Slice,
    /// Until nothing is left.
    All,
}

// Each message takes several effects, which are moved as they are listed. Box what is larger.
const _: () = assert!(size_of::<Effect>() <= 80);

impl Effort {
    /// The effects that a brief effort or a slice may carry out.
    pub const EFFECTS: usize = 50_000;
}

/// The effects that are yet to be carried out. Those that an effect lists come before any that
/// were listed after it, as nested calls would.
#[derive(Debug)]
pub(super) struct Effects {
    /// The next is last, but for those from `listed_from` on, which are in the order of listing.
    stack: Vec<Effect>,
    listed_from: usize,
    effort: Effort,
    budget: usize,
    /// All the work so far.
    spent: usize,
}

impl Effects {
    pub fn new() -> Self {
        Self { stack: Vec::new(), listed_from: 0, effort: Effort::All, budget: 0, spent: 0 }
    }

    pub fn push(&mut self, effect: impl Into<Effect>) {
        self.stack.push(effect.into());
    }

    pub fn tell(&mut self, federate: FederateHandle, callback: Callback) {
        self.push(Effect::Tell(federate, callback.into()));
    }

    pub fn deliver(
        &mut self,
        receiver: FederateHandle,
        message: &Arc<Message>,
        order: Order,
        content: Content,
    ) {
        self.push(Effect::Deliver(receiver, message.clone(), order, content));
    }

    /// Sends a message the usual way.
    pub fn send(&mut self, message: Message) {
        self.send_by(Way::Routed, message);
    }

    pub fn send_body(&mut self, sender: FederateHandle, tag: Option<Tag>, body: Body) {
        self.send(Message::new(sender, tag, body));
    }

    pub fn send_by(&mut self, way: Way, message: Message) {
        self.push(Effect::Send(Arc::new(message), way));
    }

    pub fn fail(&mut self, exception: Exception, explanation: String) {
        self.push(Effect::Fail(Refusal { exception, explanation }));
    }

    /// How many effects' worth of work the current effect may be.
    pub fn allowance(&self) -> usize {
        if self.effort == Effort::Brief { self.budget } else { usize::MAX }
    }

    /// Counts the work of an effect that is worth many.
    pub fn spend(&mut self, effects: usize) {
        self.budget = self.budget.saturating_sub(effects);
        self.spent = self.spent.wrapping_add(effects);
    }

    pub fn spent(&self) -> usize {
        self.spent
    }

    /// Puts back the current effect, which is beyond the allowance, and ends the work for now.
    pub fn postpone(&mut self, effect: impl Into<Effect>) {
        self.push(effect);
        self.budget = 0;
    }

    pub fn allow(&mut self, effort: Effort) {
        self.effort = effort;
        self.budget = Effort::EFFECTS;
    }

    pub fn may_go_on(&self) -> bool {
        self.budget > 0 || self.effort == Effort::All
    }

    pub fn is_empty(&self) -> bool {
        self.stack.is_empty()
    }

    pub fn next(&mut self) -> Option<Effect> {
        self.stack[self.listed_from..].reverse();
        let effect = self.stack.pop();
        self.listed_from = self.stack.len();
        self.spend(1);
        effect
    }

    pub fn clear(&mut self) {
        self.stack.clear();
        self.listed_from = 0;
    }

    /// Gives back the memory of a burst.
    pub fn shrink(&mut self) {
        self.stack.shrink_to(1024);
    }
}
