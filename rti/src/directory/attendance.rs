//! What those who follow a federation are told, each time that it changes.

/// Who is in a federation, and how far it has come.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Attendance {
    /// How many have joined and not left.
    pub members: usize,
    /// How many of those are on the roster.
    pub roster_members: usize,
    /// Whether the start barrier has opened.
    pub has_started: bool,
    /// Whether it has failed. The report says why.
    pub has_failed: bool,
}

impl Attendance {
    /// Whether the whole roster has passed the start and left. Guests may still be there.
    pub fn has_come_and_gone(&self) -> bool {
        self.has_started && self.roster_members == 0
    }
}
