//! The `tidelock` command, run as users run it.

mod agent_models;
#[cfg(unix)]
mod by_hand;
#[cfg(unix)]
mod check;
#[cfg(unix)]
mod compose;
mod errors;
mod experiment;
mod factory;
#[cfg(unix)]
mod faults;
#[cfg(unix)]
mod federation_files;
mod fom;
mod harness;
mod host;
#[cfg(unix)]
mod manual;
mod manual_links;
mod models;
mod monitoring;
mod output_folder;
mod rendezvous;
mod replay;
#[cfg(unix)]
mod runner;
mod security;
mod service;
#[cfg(target_os = "linux")]
mod soak;
mod steering;
mod study;
mod supply_chain;
mod two_tanks;
mod viewer;
mod viewer_types;
