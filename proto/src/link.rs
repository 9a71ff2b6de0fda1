//! A session with its transport hidden.

use crate::v1::{CallFrame, CallbackFrame};
use futures_util::{Sink, Stream};
use std::{fmt, pin::Pin};
use tonic::Status;

/// A federate's end of one session, over gRPC or in process.
pub struct Link {
    /// Takes calls to the RTI. It is not ready while the RTI slows this federate down.
    #[doc(hidden)]
    pub calls: Pin<Box<dyn Sink<CallFrame, Error = Status> + Send>>,
    /// Brings callbacks from the RTI.
    #[doc(hidden)]
    pub callbacks: Pin<Box<dyn Stream<Item = Result<CallbackFrame, Status>> + Send>>,
}

impl fmt::Debug for Link {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Link").finish_non_exhaustive()
    }
}
