//! Tests that join the RTI, the SDKs and the command, in one process or across several.

mod certificates;
mod cli;
mod compatibility;
mod kit;
mod models;
mod proxy;
mod sdk;
mod support;
