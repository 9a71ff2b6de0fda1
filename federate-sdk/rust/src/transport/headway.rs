//! Tells a link that breaks often from one that gets nowhere.

use std::time::Duration;
use tokio::time::Instant;

pub(super) const SHORTEST_PAUSE: Duration = Duration::from_millis(1);
pub(super) const LONGEST_PAUSE: Duration = Duration::from_millis(250);
/// A frame that is slow may meet two breaks by chance.
const MOST_TRIES: u32 = 3;

/// How one direction of a link stood when it was resumed.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Position {
    /// How many frames have been read.
    pub read: u64,
    /// Whether the next is ready, and the last stream should have carried it.
    pub is_behind: bool,
}

#[derive(Debug, Default)]
struct Direction {
    read: u64,
    /// How many streams failed to carry the next frame, and when the first of them broke.
    tries: Option<(u32, Instant)>,
}

impl Direction {
    /// Returns whether a frame has got through.
    fn note(&mut self, position: Position, broke_at: Instant) -> bool {
        let has_moved = position.read != self.read;
        if has_moved {
            (self.read, self.tries) = (position.read, None);
        }
        if position.is_behind {
            let (tries, _) = self.tries.get_or_insert((0, broke_at));
            *tries = tries.saturating_add(1);
        }
        has_moved
    }

    fn stuck_since(&self) -> Option<Instant> {
        self.tries.filter(|&(tries, _)| tries >= MOST_TRIES).map(|(_, since)| since)
    }
}

/// What a session's streams have achieved.
#[derive(Debug)]
pub(super) struct Headway {
    grace: Duration,
    calls: Direction,
    callbacks: Direction,
    resumed_at: Instant,
    pause: Duration,
}

impl Headway {
    pub fn new(grace: Duration) -> Self {
        let (calls, callbacks) = Default::default();
        Self { grace, calls, callbacks, resumed_at: Instant::now(), pause: Duration::ZERO }
    }

    /// When to dial again. Only streams that are short and fruitless put this off.
    pub fn next_dial(&self) -> Instant {
        self.resumed_at + self.pause.min(self.grace / 4)
    }

    /// Takes in a resumption. Fails with the direction that has been stuck for the whole grace.
    pub fn resumed(
        &mut self,
        broke_at: Instant,
        mut calls: Position,
        callbacks: Position,
    ) -> Result<(), &'static str> {
        // The RTI slows a sender by not reading, for however long its receivers need.
        calls.is_behind &= broke_at < self.resumed_at + self.grace;
        let has_moved = self.calls.note(calls, broke_at) | self.callbacks.note(callbacks, broke_at);
        let stuck = [("to", self.calls.stuck_since()), ("from", self.callbacks.stuck_since())];
        self.resumed_at = Instant::now();
        self.pause = if has_moved && stuck.iter().all(|(_, since)| since.is_none()) {
            Duration::ZERO
        } else {
            (self.pause * 2).clamp(SHORTEST_PAUSE, LONGEST_PAUSE)
        };
        let is_hopeless = |since: Instant| since.elapsed() >= self.grace;
        match stuck.into_iter().find(|(_, since)| since.is_some_and(is_hopeless)) {
            Some((direction, _)) => Err(direction),
            None => Ok(()),
        }
    }
}
