//! The models that ship with Tidelock.
//!
//! This crate is a part of the `tidelock` command, and what it exports may change in any release.
//! To write a federate, use `tidelock-federate` or `tidelock-kit`.
//!
//! A shipped federation is a folder here. Its `mod.rs` names its files and its federates, each an
//! `async fn(Builder, Context) -> Result<(), E>` that joins, runs and resigns:
//!
//! ```text
//! pub(crate) const FEDERATION: Shipped = crate::registry::shipped! {
//!     name: "two-tanks",
//!     files: ["two-tanks.xml"],
//!     federates: { "tanks" => tanks::run, "controller" => controller::run },
//! };
//! ```
//!
//! A row in [`federations`] registers it. The folder's `federation.toml` is an ordinary federation
//! file, which `docs/federation-files.md` describes in full:
//!
//! ```toml
//! format = 1
//! name = "two-tanks"
//! summary = "A controller keeps a tank from overflowing"
//! modules = ["two-tanks.xml"]
//!
//! [parameters]
//! detection = { default = "rpe", choices = ["local", "sampled", "rpe"] }
//! period = { default = 10.0, above = 0, unit = "s", description = "Time between samples" }
//! high = { default = 0.9, min = 0, max = 1, unit = "m" }
//! end = { default = 3600.0, min = 0, unit = "s" }
//! viewer = true
//!
//! [results]
//! peak_h2 = { unit = "m", description = "The highest level of tank 2" }
//!
//! [federates]
//! tanks = { shipped = "two-tanks/tanks" }
//! controller = { shipped = "two-tanks/controller", unless = { detection = "local" } }
//! viewer = { shipped = "viewer", when = { viewer = true } }
//! ```

#![warn(clippy::disallowed_methods)]

mod acculturation;
mod alcohol;
mod bass;
mod effort;
mod factory;
mod ishigami;
mod predator_prey;
mod registry;
mod rendezvous;
mod service;
mod supply_chain;
mod theme_park;
mod two_tanks;

pub use registry::{Context, Entry, Failure, Shipped};

use tidelock_federate::Builder;

/// Every shipped federation, in the order of `tidelock list`.
// As a constant or inlined, this would compile every model again in each crate that names it.
#[inline(never)]
pub fn federations() -> &'static [Shipped] {
    &[
        two_tanks::FEDERATION,
        bass::FEDERATION,
        predator_prey::FEDERATION,
        service::FEDERATION,
        alcohol::FEDERATION,
        acculturation::FEDERATION,
        supply_chain::FEDERATION,
        factory::FEDERATION,
        theme_park::FEDERATION,
        rendezvous::FEDERATION,
        ishigami::FEDERATION,
    ]
}

/// The shipped federates that fit any federation.
#[inline(never)]
pub fn general_federates() -> &'static [Entry] {
    const { &[registry::entry!("viewer" => view)] }
}

async fn view(builder: Builder, context: Context) -> Result<(), Failure> {
    tidelock_viewer::record(builder, context.out()).await
}
