//! What a federation is created from, and whether merging its modules takes long.

use crate::core::Rules;
use prost::Message;
use tidelock_proto::v1;

/// From this size on, merging modules takes more than about a millisecond.
pub(super) const LONG_MERGE_BYTES: usize = 64 << 10;

pub(crate) struct Creation {
    pub definition: v1::CreateFederationExecution,
    pub rules: Rules,
    /// Whether a join creates it, so that it ends with its last member.
    pub is_transient: bool,
}

impl Creation {
    pub(super) fn takes_long(&self) -> bool {
        size_of_modules(&self.definition.modules) >= LONG_MERGE_BYTES
    }
}

pub(super) fn size_of_modules(modules: &[v1::ObjectModelModule]) -> usize {
    modules.iter().map(Message::encoded_len).sum()
}
