//! Calls that the RTI answers.

use super::objects::Owned;
use super::ownership::Divesting;
use crate::{Error, MessageId, TimeReport, WatchId};
use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

/// Where an answer is left for whoever asked, if they still wait.
pub(crate) type Reply<T> = Arc<OnceLock<T>>;

/// A call that waits for its answer, with all that it takes to act on that.
#[derive(Debug)]
pub(crate) enum Question {
    /// Only whether the RTI accepts the call.
    Acceptance,
    Registration(Owned),
    /// With the names of its parameters.
    Watch(WatchId, Vec<String>),
    /// `None` ends regulation.
    Lookahead(Option<f64>),
    Retraction(MessageId),
    Divestiture(Divesting),
    /// The registration of a point that the federate then achieves, whoever registered it first.
    Point(String),
    DivestitureIfWanted(Divesting, Reply<Vec<String>>),
    Owners(Reply<BTreeMap<String, Option<String>>>),
    Time(Reply<TimeReport>),
    /// An earlier call's refusal is kept until the end, or the federate would look lost.
    Resignation {
        earlier_refusal: Option<Error>,
    },
}

impl Question {
    /// Whether the call has no answer of its own.
    pub fn needs_confirmation(&self) -> bool {
        !matches!(
            self,
            Self::DivestitureIfWanted(..)
                | Self::Owners(_)
                | Self::Time(_)
                | Self::Resignation { .. }
        )
    }
}
