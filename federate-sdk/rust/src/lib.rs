//! Write a Tidelock federate in Rust.
//!
//! This one opens a valve at the instant that a tank, simulated elsewhere, passes 0.9 m:
//!
//! ```no_run
//! use serde::{Deserialize, Serialize};
//! use tidelock_federate::{Event, Federate, Result};
//!
//! #[derive(Serialize, Deserialize)]
//! struct ValveState {
//!     valve: i32,
//!     is_open: bool,
//! }
//!
//! #[tokio::main(flavor = "current_thread")]
//! async fn main() -> Result<()> {
//!     let mut alarm = Federate::builder("alarm").lookahead(0.0).join().await?;
//!     alarm.publish::<ValveState>()?;
//!     alarm.watch("TwoTanksSystem", "Tank2Level > 0.9").await?;
//!     while let Some(event) = alarm.next_event_to_end().await? {
//!         if let Event::Crossing(crossing) = event {
//!             println!("high water at {}", crossing.time);
//!             alarm.send(&ValveState { valve: 3, is_open: true })?;
//!         }
//!     }
//!     alarm.resign().await
//! }
//! ```
//!
//! | To | Use |
//! |---|---|
//! | Join | [`Federate::builder`], with a [`Module`] if you bring classes |
//! | Send and receive | [`publish`](Federate::publish), [`subscribe`](Federate::subscribe), [`send`](Federate::send), [`Event`] |
//! | Own objects | [`register`](Federate::register), [`update`](Federate::update) |
//! | Pass objects on | [`hand_over`](Federate::hand_over), [`acquire`](Federate::acquire), [`divest`](Federate::divest) |
//! | Hear only what is near | [`create_region`](Federate::create_region), [`subscribe_in`](Federate::subscribe_in) |
//! | Move in time | [`next_event_to_end`](Federate::next_event_to_end), [`next_event`](Federate::next_event), [`advance_to`](Federate::advance_to) |
//! | Watch others | [`watch`](Federate::watch), [`Watch`] |
//! | See who holds time back, and steer | [`Admin`] |
//! | Use tokens and TLS | [`Endpoint`], or just the environment |
//! | Reach the contract itself | [`raw`] |
//!
//! A runtime with one thread is the fastest: the thread that waits for a grant then drives the
//! connection itself.

mod admin;
mod builder;
mod classes;
mod client;
pub mod encoding;
mod envelope;
mod error;
pub mod event;
mod federate;
mod module;
pub mod owner;
pub mod raw;
mod time;
mod transport;
mod values;
mod watch;

pub use admin::{Admin, Command};
pub use builder::{Builder, Evaluation};
pub use bytes::Bytes;
pub use client::regions::Region;
pub use envelope::{Envelope, MessageId};
pub use error::{Error, Result};
pub use event::Event;
pub use federate::Federate;
pub use module::Module;
pub use tidelock_proto::v1::{
    CreateFederationExecution, Exception, FederationStatus, LossPolicy, Order, Piece, ResignAction,
};
pub use tidelock_proto::{ClassKind, Link, Model, NameError, Token, TokenError};
pub use time::{Advance, TimeReport};
pub use transport::Endpoint;
pub use values::{Object, Values};
pub use watch::{Watch, WatchId};
