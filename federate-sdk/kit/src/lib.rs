//! Hybrid models that run alone or as Tidelock federates.
//!
//! A [`Model`] is a plain struct for its state, and closures for its behaviour: equations, timers,
//! message handlers and [`Statechart`]s whose states hold equations of their own. The engine
//! integrates between events, and locates the instant at which a [`Condition`] turns true.
//!
//! ```
//! use tidelock_kit::{Model, Statechart, above, below, var};
//!
//! struct Room {
//!     temperature: f64,
//!     starts: Vec<f64>,
//! }
//!
//! let mut heater = Statechart::<Room>::new("heater");
//! heater.state("off").derivative(var!(temperature), |room| -0.1 * room.temperature);
//! heater.state("on").derivative(var!(temperature), |room| 0.1 * (30.0 - room.temperature));
//! heater
//!     .transition("off", "on")
//!     .when(|room| below(room.temperature, 18.0))
//!     .then(|room, now| room.starts.push(now.time()));
//! heater.transition("on", "off").when(|room| above(room.temperature, 22.0));
//!
//! let mut model = Model::new(Room { temperature: 20.0, starts: Vec::new() });
//! model.statechart(heater);
//! let room = model.run(60.0)?;
//! assert!((room.starts[0] - 10.0 * (20.0_f64 / 18.0).ln()).abs() < 1e-8);
//! # Ok::<(), tidelock_kit::Error>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | Switch equations on events | [`Statechart`], [`Condition`] |
//! | Model stocks and flows | [`Model::flow`], [`Delay`], [`Lookup`] |
//! | Model agents | [`Population`], [`Model::agents`], [`Space`] |
//! | Model queues | [`Process`], [`Flowchart`] |
//! | Draw random numbers | [`Now::random`], with this crate's [`rand`] and [`distributions`] |
//! | Get the same digits on every processor | [`maths`] |
//! | Run alone | [`Model::run`], or step by step with a [`Simulation`] |
//! | Run as a federate | [`Model::run_as`], or for parameters and results a [`Member`] |
//!
//! The types that live in a model's state implement serde's traits. What they write is for the
//! same version of this crate to read, except that an [`AgentId`] is always one 64-bit integer.

#![warn(clippy::disallowed_methods)]

mod agents;
mod calendar;
mod chart;
mod component;
mod condition;
mod continuous;
mod engine;
mod erased;
mod error;
mod federate;
mod flowchart;
mod index_set;
mod locate;
mod lookup;
pub mod maths;
mod model;
mod now;
mod rules;
mod simulation;
mod space;
mod statistics;
mod stocks;

use tidelock_proto::support::locate::pace;

pub use agents::{AgentId, Agents, Population};
pub use chart::{State, Statechart, Transition, Trigger};
pub use condition::{Condition, above, at_least, at_most, below};
pub use continuous::Method;
pub use error::Error;
pub use federate::{Fired, Member, Remote, SharedObject};
pub use flowchart::{EntityId, Flowchart, Process, Timing, blocks};
pub use lookup::Lookup;
pub use model::Model;
pub use now::Now;
pub use rand::{self, Rng};
pub use rand_distr as distributions;
pub use simulation::Simulation;
pub use space::{Obstacles, Route, Space, interception};
pub use statistics::{Occupancy, Tally, TimeAverage};
pub use stocks::Delay;
