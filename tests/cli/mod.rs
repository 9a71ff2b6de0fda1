//! The `tidelock` command, run as users run it.

#[cfg(unix)]
mod by_hand;
#[cfg(unix)]
mod check;
#[cfg(unix)]
mod compose;
mod errors;
mod experiment;
#[cfg(unix)]
mod faults;
#[cfg(unix)]
mod federation_files;
mod fom;
pub mod harness;
mod host;
mod live;
#[cfg(unix)]
mod manual;
mod manual_links;
mod monitoring;
mod output_folder;
mod replay;
#[cfg(unix)]
mod runner;
mod security;
#[cfg(target_os = "linux")]
mod soak;
mod steering;
mod study;
mod viewer;
mod viewer_types;
