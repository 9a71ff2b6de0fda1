//! `tidelock_federate._native`: the Rust client, with waits that block.
//!
//! The package's public classes are thin Python over these, so that they stay typed, documented
//! and open to subclasses. `_native.pyi` declares what is here.

mod admin;
mod driver;
mod endpoint;
mod errors;
mod events;
mod exclusive;
mod federate;
mod logs;
mod member;
mod model;
mod options;
mod session;
mod solver;
mod unclaimed;
mod values;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        admin::Admin,
        driver::note_fork,
        federate::Federate,
        model::{Class, Codec, Model, match_names},
        session::Session,
        solver::Solvers,
    };
    use pyo3::prelude::*;

    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        crate::logs::install();
        module.add("DEFAULT_ADDRESS", tidelock_proto::DEFAULT_ADDRESS)?;
        module.add("DEFAULT_SEED", tidelock_proto::DEFAULT_SEED)
    }
}

/// Reads a message that Python's protobuf has serialized.
fn parse<M: prost::Message + Default>(bytes: &[u8]) -> PyResult<M> {
    M::decode(bytes).map_err(|error| pyo3::exceptions::PyValueError::new_err(error.to_string()))
}
