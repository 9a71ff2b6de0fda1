//! Drives the core with no transport: calls in, callbacks out.

mod control;
mod crowds;
mod federations;
mod limits;
mod loops;
mod objects;
mod random_federations;
mod random_tanks;
mod schedule;
mod searches;
mod settling;
mod sharing;
mod status;
mod time_scenarios;
mod time_services;
mod timeline;
mod trajectories;
mod watches;
mod world;
