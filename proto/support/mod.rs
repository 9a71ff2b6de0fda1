//! What Tidelock's own crates share, and what is no part of the contract. It can change in any release.
//!
//! It is a module and not a crate, because it gives the generated types some of their methods.

// The platform's functions would give other digits on another processor.
#![warn(clippy::disallowed_methods)]

pub(crate) mod evaluate;
pub mod locate;
pub mod predicate;
pub(crate) mod secret;
mod status;
pub mod transport;
mod wording;

pub use transport::frame::take_frame;
pub use wording::{Exact, nearest, suggestion, too_early};
