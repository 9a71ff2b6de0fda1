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
mod driver;
mod front;
#[doc(hidden)]
pub mod journal;
mod limits;
#[doc(hidden)]
pub mod object_model;
mod predicate;
mod rti;
mod session;
mod sync;
#[cfg(test)]
mod testing;

#[doc(inline)]
pub use crate::core::{Refusal, Report};
pub use front::grpc::Listener;
pub use limits::Limits;
pub use rti::Rti;
pub use tidelock_proto::{Link, Token, TokenError, v1};
#[doc(hidden)]
pub use {directory::Attendance, driver::Core, session::SessionId};
