//! Reaches an RTI over gRPC, and keeps a session going when its connection breaks.

mod dial;
mod endpoint;
mod headway;
mod health;
mod link;
mod resume;
mod wire;

pub(crate) use dial::{Dialer, Retry, error_of};
pub use endpoint::Endpoint;
pub(crate) use link::open;
pub(crate) use wire::Wire;
