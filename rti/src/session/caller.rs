//! The numbering of a session's calls, and the answers that carry those numbers.

use super::Outbox;
use crate::Refusal;
use crate::sync::Wakers;
use tidelock_proto::v1::{self, callback::Kind};

/// Names one session with the RTI.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SessionId(pub(crate) u64);

/// What comes of a call that no federation takes: perhaps a listing, or a refusal.
pub(crate) type Verdict = Result<Option<v1::FederationExecutions>, Refusal>;

/// A session, as of its latest call.
#[derive(Clone)]
pub(crate) struct Caller {
    pub session: SessionId,
    /// Counted from 1.
    pub number: u64,
    wants_confirmation: bool,
    pub(super) outbox: Outbox,
}

/// A `Confirmed` or a `Refused`. It goes after the callbacks that its call caused.
pub(crate) struct Answer {
    outbox: Outbox,
    kind: Box<Kind>,
}

impl Caller {
    pub(super) fn new(session: SessionId, outbox: Outbox) -> Self {
        Self { session, number: 0, wants_confirmation: false, outbox }
    }

    pub(super) fn count(&mut self, call: &v1::Call) {
        self.number += 1;
        self.wants_confirmation = call.confirm;
    }

    /// `None` for a success that need not be confirmed.
    pub fn answer(&self, outcome: Result<(), Refusal>) -> Option<Answer> {
        let call = self.number;
        let kind = match outcome {
            Ok(()) if self.wants_confirmation => Kind::Confirmed(v1::Confirmed { call }),
            Ok(()) => return None,
            Err(Refusal { exception, explanation }) => {
                Kind::Refused(v1::Refused { call, exception: exception.into(), explanation })
            }
        };
        Some(Answer { outbox: self.outbox.clone(), kind: Box::new(kind) })
    }

    pub(super) fn announce(&self, verdict: Verdict) {
        let mut wakers = Wakers::default();
        let outcome = match verdict {
            Ok(Some(listing)) => {
                let listing = Box::new(Kind::FederationExecutions(listing));
                self.outbox.push_translated(listing, &mut wakers);
                Ok(())
            }
            other => other.map(drop),
        };
        if let Some(answer) = self.answer(outcome) {
            answer.send(&mut wakers);
        }
    }
}

impl Answer {
    pub fn send(self, wakers: &mut Wakers) {
        self.outbox.push_translated(self.kind, wakers);
    }
}
