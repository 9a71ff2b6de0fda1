//! Finding the instant at which something changes, however briefly. Owners and the RTI share it.
//!
//! A search walks along a path in cells. It halves a cell until bounds on the values and slopes
//! in it show that there is at most one change, and then its far end tells whether there is one.

mod enclosure;
mod fingerprint;
mod headway;
mod interval;
pub mod pace;
mod pileup;
mod samples;
mod search;
mod term;
mod truth;

pub use super::evaluate::Edition;
pub use headway::{Headway, Occasion};
pub use pileup::Pileup;
pub use samples::{Bounds, Crossings, NODES, bounds, crossings, nodes};
pub use search::{Probe, Search, Survey, doubling_span};
pub use truth::survey;
