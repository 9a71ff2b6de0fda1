//! An owner's duties: answering the watches that others put on its objects.
//!
//! A federate answers them by itself for values that only jump. If a solver of your own moves the
//! values, join with [`Evaluation::Manual`](crate::Evaluation::Manual), show the solution as a
//! [`Path`], and keep a [`Duties`] beside it. The kit and Python's SciPy owners do the same.

mod duties;
mod duty;
mod finding;
mod fitter;
mod history;
mod jumps;
mod numbers;
mod path;
mod probe;
mod roster;
mod timing;
mod watch_set;
mod watches;

pub use duties::Duties;
pub use path::Path;
#[doc(hidden)]
pub use {
    finding::Finding,
    numbers::Numbers,
    path::lacks_a_value,
    probe::{Cells, PredicateChange},
    timing::Multiples,
};
pub(crate) use {jumps::Jumps, roster::Transfer};
