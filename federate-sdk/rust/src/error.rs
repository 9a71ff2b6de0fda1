//! What can go wrong for a federate.

use crate::encoding::EncodingError;
use tidelock_proto::NameError;
use tidelock_proto::v1::Exception;

/// The result of a federate's call.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A failure, in a sentence that says who, when, what and the cure.
#[derive(Clone, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A call was turned down and changed nothing. The federate can go on.
    #[error("{explanation}")]
    #[non_exhaustive]
    Refused {
        /// The standard's name for the cause.
        exception: Exception,
        /// The sentence.
        explanation: String,
    },
    /// The federation cannot go on, and this federate is no longer a member.
    #[error("the federation failed: {explanation}")]
    #[non_exhaustive]
    FederationFailed {
        /// The standard's name for the cause.
        exception: Exception,
        /// The sentence.
        explanation: String,
    },
    /// The RTI could not be reached, or the link to it broke.
    #[error("{explanation}")]
    #[non_exhaustive]
    Link {
        /// The sentence.
        explanation: String,
    },
    /// The RTI refused this client's token or certificate, or the client refused the RTI's.
    #[error("{explanation}")]
    #[non_exhaustive]
    Denied {
        /// The sentence.
        explanation: String,
    },
    /// The object model has no such class or field.
    #[error(transparent)]
    Name(#[from] NameError),
    /// A value does not fit its data type.
    #[error(transparent)]
    Encoding(#[from] EncodingError),
    /// A parameter, result, URL or file is not usable.
    #[error("{explanation}")]
    #[non_exhaustive]
    Settings {
        /// The sentence.
        explanation: String,
    },
    /// An object's [duties](crate::owner::Duties) keep its solver from moving time on.
    #[error("{explanation}")]
    #[non_exhaustive]
    Solver {
        /// The sentence.
        explanation: String,
    },
}

impl Error {
    /// The standard's name for the cause, if it has one.
    pub fn exception(&self) -> Option<Exception> {
        match self {
            Self::Refused { exception, .. } | Self::FederationFailed { exception, .. } => {
                Some(*exception)
            }
            _ => None,
        }
    }

    #[doc(hidden)]
    pub fn solver(explanation: String) -> Self {
        Self::Solver { explanation }
    }

    pub(crate) fn link(explanation: String) -> Self {
        Self::Link { explanation }
    }

    pub(crate) fn denied(explanation: String) -> Self {
        Self::Denied { explanation }
    }

    pub(crate) fn settings(explanation: String) -> Self {
        Self::Settings { explanation }
    }
}

/// The sentence, since this is what `main` prints when it returns the error.
impl std::fmt::Debug for Error {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        std::fmt::Display::fmt(self, formatter)
    }
}

/// Returns the refusal that the RTI would give, without asking it.
macro_rules! refuse {
    ($exception:ident, $($format:tt)+) => {
        return Err($crate::Error::Refused {
            exception: $crate::Exception::$exception,
            explanation: format!($($format)+),
        })
    };
}
pub(crate) use refuse;
