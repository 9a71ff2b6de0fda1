//! The viewer, which records any federation or shows it on a web page, and the plots and tables
//! that it shares with the command's reports.
//!
//! This crate is a part of the `tidelock` command, and what it exports may change in any release.

mod chart;
mod columns;
pub mod csv;
pub mod inventory;
mod live;
mod observer;
pub mod plot;
mod recorder;

pub use live::{LiveViewer, Picture, PictureError, ViewerProgress};
pub use observer::record;

/// Why the viewer gave up.
pub type Failure = Box<dyn std::error::Error + Send + Sync>;
