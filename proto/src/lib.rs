//! The Tidelock contract, and the types that the RTI and federates share.
//!
//! The contract itself is the `.proto` files in this crate; [`v1`] is the code generated from them.
//! What this documentation hides is for Tidelock's own crates, and can change in any release.

mod link;
mod model;
mod piece;
mod region;
#[doc(hidden)]
#[path = "../support/mod.rs"]
pub mod support;
mod token;

pub use link::Link;
pub use model::{ClassKind, Model, NameError};
#[doc(inline)]
pub use support::evaluate::Bindings;
#[doc(hidden)]
pub use token::Seat;
pub use token::{Token, TokenError};

/// The messages and services of package `tidelock.v1`.
#[allow(missing_docs, clippy::large_enum_variant, clippy::doc_overindented_list_items)]
pub mod v1 {
    tonic::include_proto!("tidelock.v1");
}

/// The contract as an encoded `FileDescriptorSet`, for gRPC reflection.
#[doc(hidden)]
pub const DESCRIPTOR: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/descriptor.bin"));

/// The label of the synchronization point that is a federation's start barrier.
pub const START_LABEL: &str = "tidelock.start";

/// What stands for the privilege to delete an object among attribute handles.
#[doc(hidden)]
pub const DELETE_PRIVILEGE: u32 = 0;

/// The standard's name for that privilege.
#[doc(hidden)]
pub const DELETE_PRIVILEGE_NAME: &str = "HLAprivilegeToDeleteObject";

/// Where an RTI listens, and federates look for it, unless told otherwise.
#[doc(hidden)]
pub const DEFAULT_ADDRESS: &str = "127.0.0.1:15160";

/// A run's seed, unless it is given one.
#[doc(hidden)]
pub const DEFAULT_SEED: u64 = 1;

impl From<v1::call::Service> for v1::Call {
    fn from(service: v1::call::Service) -> Self {
        Self { confirm: false, service: Some(service) }
    }
}

impl From<Vec<v1::Call>> for v1::CallFrame {
    fn from(calls: Vec<v1::Call>) -> Self {
        Self { calls, ..Self::default() }
    }
}

impl From<Vec<v1::Callback>> for v1::CallbackFrame {
    fn from(callbacks: Vec<v1::Callback>) -> Self {
        Self { callbacks, ..Self::default() }
    }
}
