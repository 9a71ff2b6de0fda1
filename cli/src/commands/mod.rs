//! A module for each subcommand that is small enough for one file.

pub mod federate;
pub mod fom;
pub mod health;
pub mod host;
pub mod list;
pub mod rti;
pub mod run;
pub mod status;
pub mod steer;
pub mod token;

use crate::console::note;
use crate::definition::Plan;

/// Tells whoever starts federates by hand which ones are awaited.
fn announce(plan: &Plan<'_>) {
    let (federation, roster) = (&plan.definition.name, plan.roster().join(", "));
    note(&format!("{federation} starts when these have joined: {roster}"));
}
