//! Links for federates in the RTI's own process.

use crate::Rti;
use crate::session::link;
use futures_util::{SinkExt, StreamExt};
use tidelock_proto::Link;

impl Rti {
    /// Opens a session in this process. Calls run on the caller's thread, with no task between.
    pub fn connect(&self) -> Link {
        let (calls, callbacks) = link::open(&self.directory, &self.open_links);
        Link {
            calls: Box::pin(calls.sink_map_err(|never| match never {})),
            callbacks: Box::pin(callbacks.map(Ok)),
        }
    }
}
