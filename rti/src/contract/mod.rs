//! Translates between `tidelock.v1` and the core's own types. It keeps no state.
//!
//! The contract's habits end here: an empty list for "all", an empty name for none, and numbers
//! for enumerations that a later release may add to.

mod callbacks;
mod calls;

pub(crate) use callbacks::{callback, content};
pub(crate) use calls::{call, command, definition, join};
