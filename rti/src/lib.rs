//! The Tidelock runtime infrastructure.
//!
//! [`Rti`] is what programs embed. It serves gRPC, and hands out links to federates in the same
//! process:
//!
//! ```no_run
//! # async fn example() -> std::io::Result<()> {
//! let rti = tidelock_rti::Rti::default();
//! let link = rti.connect(); // For `Federate::builder("name").link(link)`.
//! rti.serve(tokio::net::TcpListener::bind("127.0.0.1:15160").await?).await
//! # }
//! ```

mod contract;
#[doc(hidden)]
pub mod core;
mod directory;
mod hub;
mod limits;
#[doc(hidden)]
pub mod object_model;
mod predicate;
#[doc(hidden)]
pub mod recording;
mod server;

#[doc(inline)]
pub use crate::core::{Refusal, Report};
#[doc(hidden)]
pub use directory::{Core, SessionId};
pub use hub::Rti;
pub use limits::Limits;
pub use server::Listener;
pub use tidelock_proto::{Link, Token, TokenError, v1};
