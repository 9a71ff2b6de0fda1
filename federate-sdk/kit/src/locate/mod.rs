//! What a model waits for along its path: conditions and peaks.

mod conditions;
mod peak;

pub(crate) use conditions::Lookout;
pub(crate) use peak::Peak;
