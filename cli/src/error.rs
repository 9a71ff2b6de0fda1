//! Why a command fails.

use std::io;

pub type Result<T, E = Error> = std::result::Result<T, E>;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// An argument or a file is wrong, and nothing has run.
    #[error("{0}")]
    Input(String),
    /// `fault` continues a sentence that starts with the name.
    #[error("{name} {fault}")]
    Federate { name: String, fault: String },
    /// The RTI refused the federation or ended it.
    #[error(transparent)]
    Federation(#[from] tidelock_rti::Refusal),
    #[error("cannot {action}: {cause}")]
    Io { action: String, cause: io::Error },
    /// Its text is already a whole sentence.
    #[error("{0}")]
    Other(Box<dyn std::error::Error + Send + Sync>),
    #[error("interrupted")]
    Interrupted,
}

impl Error {
    /// For `map_err`. The action follows the word "cannot".
    pub fn io(action: impl Into<String>) -> impl FnOnce(io::Error) -> Self {
        |cause| Self::Io { action: action.into(), cause }
    }

    pub fn lost(name: String) -> Self {
        Self::Federate { name, fault: "was lost".to_owned() }
    }

    pub fn other(cause: impl Into<Box<dyn std::error::Error + Send + Sync>>) -> Self {
        Self::Other(cause.into())
    }
}
