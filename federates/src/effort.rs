//! Refusing runs that would take hours.

use tidelock_kit::Error;

/// Refuses a count of events or messages, worked out from parameters, that is above a limit.
pub(crate) fn at_most(formula: &str, count: f64, limit: f64) -> Result<(), Error> {
    if count <= limit {
        return Ok(());
    }
    Err(Error::invalid(format!(
        "{formula} is {count:.3e}, but must be at most {limit:e}, or the run would take too long"
    )))
}
