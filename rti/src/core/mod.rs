//! One federation as a state machine: [`Input`]s go in and [`Output`]s come out.
//!
//! Nothing here has a socket, a clock, a thread or a lock, and no hash map is iterated where the
//! order could show. The same inputs in the same order always give the same outputs.
//!
//! The state is divided among *service groups*, each a module whose fields are private to it. A
//! group has three kinds of method:
//!
//! - `check` takes a call, reads any group, and either refuses or lists the call's *effects*. It
//!   cannot write, so a refusal or a query changes nothing.
//! - `apply` takes one of the group's own `Change`s. It writes to that group alone.
//! - `react` takes a `Step`: reading that must wait until earlier effects have been carried out.
//!
//! `apply` and `react` may list further effects. [`Federation`] hands each effect to its group.

#![allow(missing_docs, reason = "the names of the inputs and outputs are the standard's")]

mod barrier;
mod control;
mod declarations;
mod digest;
mod effect;
mod federation;
mod handles;
mod input;
mod joints;
mod mail;
mod members;
mod model;
mod objects;
mod output;
mod ownership;
mod playback;
mod points;
mod refusal;
mod regions;
mod results;
mod rules;
mod size;
mod state;
mod status;
#[cfg(test)]
mod tests;
mod time;
mod watches;

pub use effect::Effort;
pub use federation::{Federation, Progress};
pub use handles::{
    ClassHandle, DimensionHandle, FederateHandle, FieldHandle, ObjectHandle, RegionHandle,
    WatchHandle,
};
pub use input::*;
pub use output::*;
pub use playback::Playback;
pub use refusal::Refusal;
pub(crate) use refusal::{Outcome, refuse};
pub use rules::Rules;
pub use time::{TimeKind, TimeValue};

use effect::{Effect, Effects};
use handles::starting_with;
use refusal::{Broken, Sound, check_name};
use state::{Caller, State};
