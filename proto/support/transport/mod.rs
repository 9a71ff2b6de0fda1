//! What the two ends of a session over gRPC share. `rti.proto` describes the protocol.

mod backlog;
pub(crate) mod codec;
pub(super) mod frame;

pub use super::secret::read_pem;
pub use backlog::Backlog;
pub use codec::{FrameCodec, decode};
pub use frame::FRAME_BYTES;

use tonic::metadata::MetadataMap;
use tonic::{Code, Status};

/// The path of the `Session` method.
pub const SESSION_PATH: &str = "/tidelock.v1.Rti/Session";

/// The HTTP/2 window: large enough that a burst is not paced by window updates.
pub const WINDOW: u32 = 4 << 20;

/// The names of the metadata.
pub mod header {
    /// `Bearer`, a space and the token.
    pub const AUTHORIZATION: &str = "authorization";
    /// Asks for a session that can be resumed.
    pub const RESUMABLE: &str = "tidelock-resumable";
    /// The secret key of a session.
    pub const SESSION: &str = "tidelock-session";
    /// How long the RTI waits for a federate to resume, in milliseconds.
    pub const GRACE: &str = "tidelock-grace-ms";
    /// How many frames the writer of this has read.
    pub const RECEIVED: &str = "tidelock-received";
    /// How many frames the RTI must write again. A federate learns from it that a link is stuck.
    pub const MISSED: &str = "tidelock-missed";
}

/// The number under a name in some metadata.
pub fn number_in(metadata: &MetadataMap, name: &str) -> Option<u64> {
    metadata.get(name)?.to_str().ok()?.parse().ok()
}

/// Whether a status tells of a broken connection, and not of the other end's verdict.
pub fn is_break(status: &Status) -> bool {
    matches!(status.code(), Code::Unavailable | Code::Unknown | Code::Internal | Code::Cancelled)
}
