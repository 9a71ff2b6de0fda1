//! The parts of error messages that the RTI and its clients word alike.

mod suggest;
mod time;

pub use suggest::{nearest, suggestion};
pub use time::{Exact, too_early};
