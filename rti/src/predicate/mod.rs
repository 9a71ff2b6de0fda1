//! The predicate language, within this RTI's limits.

#[cfg(test)]
mod tests;

use crate::Limits;
use tidelock_proto::Model;
use tidelock_proto::support::predicate;

pub(crate) use predicate::{Compiled, PredicateError, Source, attribute};

/// Parses `text` as a condition on the attributes of `class`.
pub(crate) fn compile(
    text: &str,
    model: &Model,
    class: u32,
    limits: &Limits,
) -> Result<Compiled, PredicateError> {
    if text.len() > limits.predicate_bytes {
        return Err(PredicateError(format!(
            "the predicate has {} bytes and the limit is {}; shorten it, or raise \
             --max-predicate-bytes",
            text.len(),
            limits.predicate_bytes
        )));
    }
    predicate::compile(text, model, class)
}
