//! What a model waits for along its path: conditions and peaks.

mod conditions;
mod peak;

pub(crate) use conditions::AnyCondition;
pub(crate) use peak::Peak;
pub(crate) use tidelock_proto::support::locate::Search;
