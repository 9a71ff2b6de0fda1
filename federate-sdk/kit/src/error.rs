//! Why a model cannot start or go on.

use std::fmt;

/// Why a model cannot start or go on. The text names the cause and the cure.
#[derive(Clone, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The model, or a call on it, is malformed.
    #[error("{explanation}")]
    #[non_exhaustive]
    Invalid {
        /// The mistake, and the cure.
        explanation: String,
    },
    /// The equations have no solution that the solver can follow.
    #[error("the equations cannot be solved at time {time}: {explanation}")]
    #[non_exhaustive]
    Equations {
        /// How far the solution got.
        time: f64,
        /// The variable at fault, and the cure.
        explanation: String,
    },
    /// Events follow one another ever faster, so that time all but stands still.
    #[error(
        "events pile up at time {time} (Zeno behaviour), the last being {event}; add a state in \
         which the model rests, or a gap between the conditions that switch back and forth"
    )]
    #[non_exhaustive]
    Zeno {
        /// Where the events accumulate.
        time: f64,
        /// The last of them.
        event: String,
    },
    /// Events cause one another without letting time move. See [`crate::Model::max_chain`].
    #[error(
        "{limit} events caused one another at time {time}, the last being {event}; break the loop \
         with a delay or an action that makes the condition false, or raise `Model::max_chain`"
    )]
    #[non_exhaustive]
    EndlessLoop {
        /// The instant that never ended.
        time: f64,
        /// The limit that was reached.
        limit: u64,
        /// The last event.
        event: String,
    },
    /// An action called [`crate::Now::fail`], or asked for an impossible delay.
    #[error("at time {time}, in {event}: {explanation}")]
    #[non_exhaustive]
    Action {
        /// When it ran.
        time: f64,
        /// The event that ran it.
        event: String,
        /// What it reported.
        explanation: String,
    },
    /// The federation refused a call, failed or could not be reached.
    #[error(transparent)]
    Federation(#[from] tidelock_federate::Error),
}

impl Error {
    /// For a model that refuses its own parameters.
    pub fn invalid(explanation: impl Into<String>) -> Self {
        Self::Invalid { explanation: explanation.into() }
    }
}

/// The sentence, since this is what `main` prints when it returns the error.
impl fmt::Debug for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

/// Refuses a setting that is not finite and above zero.
pub(crate) fn positive(what: &str, value: f64) -> Result<(), Error> {
    if value > 0.0 && value.is_finite() {
        return Ok(());
    }
    Err(Error::invalid(format!("{what} is {value}, but must be a finite number above 0")))
}

/// Refuses a time or delay that is not finite and at least zero.
pub(crate) fn not_negative(what: &str, value: f64) -> Result<(), Error> {
    if value >= 0.0 && value.is_finite() {
        return Ok(());
    }
    Err(Error::invalid(format!("{what} is {value}, but must be a finite number, 0 or more")))
}

/// Refuses a probability that is not from 0 to 1.
pub(crate) fn probability(value: f64) -> Result<(), Error> {
    if (0.0..=1.0).contains(&value) {
        return Ok(());
    }
    Err(Error::invalid(format!("the probability is {value}, but must be from 0 to 1")))
}
