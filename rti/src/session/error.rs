//! Why a link is turned away or ended.

/// What the session layer holds against a link. Each front end says it in its own protocol.
#[derive(Clone, Debug, thiserror::Error)]
pub(crate) enum SessionError {
    /// Its token is missing or wrong.
    #[error("{0}")]
    Unauthenticated(String),
    /// Its token does not allow what it tried.
    #[error("{0}")]
    Denied(String),
    /// A limit on links has been reached.
    #[error("{0}")]
    NoRoom(String),
    #[error(
        "the RTI has no such session: it was restarted, or the link was down for longer than its \
         --grace"
    )]
    NoSuchSession,
    #[error("the RTI cannot go on from frame {0}")]
    CannotRewind(u64),
    #[error("the session has left this stream")]
    Moved,
    /// The system gave no random numbers for a session's key.
    #[error("{0}")]
    NoKey(String),
}

/// The errors of a front end's transport.
pub(crate) trait LinkError: From<SessionError> + Clone + Send + Sync + 'static {
    /// Whether it tells of a broken connection, and not of the other end's verdict.
    fn is_break(&self) -> bool;
}
