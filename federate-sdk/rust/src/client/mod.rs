//! A federate as a state machine, with no I/O, no waiting and no typed values.
//!
//! Services put calls in the outbox, and [`callbacks::absorb`] turns callbacks into state and
//! events. Whatever follows an answer happens there, so a driver may stop waiting at any point.
//!
//! Each part keeps its state private. A service that needs several parts is a function of the
//! [`Client`]. One that takes more than a callback to finish gives a [`Progress`], and its driver
//! calls it again after each callback.

pub mod advancing;
pub mod callbacks;
mod clock;
pub mod declarations;
mod deliveries;
mod duties;
pub mod events;
pub mod findings;
pub mod leaving;
mod member;
mod objects;
pub mod outbox;
pub mod ownership;
pub mod points;
mod question;
pub mod regions;
mod run;
pub mod sending;
mod solvers;
pub mod timing;
pub mod watches;

pub(crate) use question::{Question, Reply};

use crate::classes::Classes;
use crate::{Evaluation, Result};
use std::task::Poll;
use tidelock_proto::Model;
use tidelock_proto::v1::{self, call::Service};

/// `Pending` until more callbacks have come.
pub(crate) type Progress<T> = Result<Poll<T>>;

#[derive(Debug)]
pub(crate) struct Client {
    pub member: member::Member,
    pub run: run::Run,
    pub objects: objects::Objects,
    pub regions: regions::Regions,
    pub watches: watches::Watches,
    pub events: events::Events,
    pub points: points::Points,
    declarations: declarations::Declarations,
    pub duties: duties::Owner,
    /// The advance that nobody has yet seen the end of.
    journey: Option<advancing::Journey>,
    /// The call that waits for its answer, by number. With only one, no answer can be mistaken.
    question: Option<(u64, Question)>,
}

impl Client {
    /// Goes on from the session's calls so far, the last of which joined.
    pub fn new(
        calls: outbox::Calls,
        join: v1::JoinFederationExecution,
        joined: v1::Joined,
        evaluation: Evaluation,
    ) -> Self {
        Self {
            member: member::Member {
                classes: Classes::new(Model::new(joined.object_model.unwrap_or_default())),
                clock: Default::default(),
                outbox: outbox::Outbox::new(calls, joined.max_message_bytes),
                name: join.name,
                federation: join.federation,
            },
            run: run::Run::new(joined.seed, joined.parameters, joined.attachments),
            objects: objects::Objects::new(joined.first_object),
            regions: Default::default(),
            watches: Default::default(),
            events: Default::default(),
            points: Default::default(),
            declarations: Default::default(),
            duties: duties::Owner::new(evaluation),
            journey: None,
            question: None,
        }
    }

    /// Whether a question waits for its answer. The next may be asked only when none does.
    pub fn is_asking(&self) -> bool {
        self.question.is_some()
    }

    /// Queues a call whose answer the client must act on.
    pub fn ask(&mut self, service: Service, question: Question) -> Result<()> {
        debug_assert!(!self.is_asking());
        let call = v1::Call { confirm: question.needs_confirmation(), service: Some(service) };
        self.question = Some((self.member.queue(call)?, question));
        Ok(())
    }

    /// Serves the watches that are due, unless an answer may yet change what it owns or promises.
    pub fn serve_watches(&mut self) -> Result<()> {
        if self.is_asking() { Ok(()) } else { self.duties.serve_due(&mut self.member) }
    }
}
