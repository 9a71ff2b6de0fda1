//! The ways in which federates reach their sessions.

pub(crate) mod grpc;
mod in_process;
