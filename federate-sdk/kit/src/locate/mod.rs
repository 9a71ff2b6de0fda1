//! What a model waits for along its path: conditions, remote predicates and peaks.

mod conditions;
mod peak;
mod predicate;

pub(crate) use conditions::AnyCondition;
pub(crate) use peak::Peak;
pub(crate) use predicate::{Inputs, PredicateChange};
pub(crate) use tidelock_proto::support::locate::Search;
