//! What the benchmarks of the RTI's core share: a driver with no transport, and its calls.

pub mod calls;
mod driver;
mod tally;

pub use driver::{Driver, FEDERATION, Handles, Member, model};
pub use tally::Callback;

/// A benchmark only prints its errors.
pub type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;
