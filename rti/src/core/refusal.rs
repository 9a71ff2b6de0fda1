//! Why a call is turned down, or a federation cannot go on.

use tidelock_proto::v1::Exception;

/// A call that the RTI turned down, or the reason why a federation failed.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{explanation}")]
#[non_exhaustive]
pub struct Refusal {
    /// The standard's name for the cause.
    pub exception: Exception,
    /// Who, when, what and the cure.
    pub explanation: String,
}

/// The result of a service.
pub(crate) type Outcome = Result<(), Refusal>;

/// Returns a [`Refusal`] with an exception and a formatted explanation.
macro_rules! refuse {
    ($exception:ident, $($format:tt)+) => {
        return Err($crate::core::Refusal {
            exception: tidelock_proto::v1::Exception::$exception,
            explanation: format!($($format)+),
        })
    };
}
pub(crate) use refuse;

/// A promise between the groups that did not hold, in words. It fails its federation.
#[derive(Debug)]
pub(super) struct Broken(pub &'static str);

/// The result of an effect.
pub(super) type Sound<T = ()> = Result<T, Broken>;

const LONGEST_NAME: usize = 256;

/// Checks a name that will stand in logs, errors and tables.
pub(super) fn check_name(what: &str, name: &str) -> Outcome {
    if name.is_empty() || name.len() > LONGEST_NAME || name.contains(char::is_control) {
        let start: String = name.chars().take(40).collect();
        refuse!(
            IllegalName,
            "{start:?} cannot name a {what}: use 1 to {LONGEST_NAME} bytes and no control characters"
        );
    }
    Ok(())
}
