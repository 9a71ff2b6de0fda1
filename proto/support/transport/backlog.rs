//! The frames that the other end may not have read.

use super::WINDOW;
use bytes::Bytes;
use std::collections::VecDeque;

/// Flow control lets no more than a window and two frames be on their way. So a frame that this
/// much has followed was read, and traffic in one direction needs no acknowledgements.
const MOST_ON_THE_WAY: usize = 4 * WINDOW as usize;

/// Encoded frames, from when they are made until the other end has read them.
#[derive(Debug, Default)]
pub struct Backlog {
    waiting: VecDeque<Bytes>,
    written: VecDeque<Bytes>,
    written_weight: usize,
    /// How many frames came before those in `written`.
    forgotten: u64,
}

fn weight(frame: &Bytes) -> usize {
    frame.len().clamp(1, WINDOW as usize)
}

impl Backlog {
    /// Adds a frame to those that wait to be written.
    pub fn push(&mut self, frame: &impl prost::Message) {
        self.push_encoded(frame.encode_to_vec().into());
    }

    /// The same, for one that is encoded already.
    pub fn push_encoded(&mut self, frame: Bytes) {
        self.waiting.push_back(frame);
    }

    /// How many frames wait to be written.
    pub fn waiting(&self) -> usize {
        self.waiting.len()
    }

    /// The next frame to write. A copy stays here if the session `is_resumable`.
    pub fn take(&mut self, is_resumable: bool) -> Option<Bytes> {
        let frame = self.waiting.pop_front()?;
        if is_resumable {
            self.written_weight += weight(&frame);
            self.written.push_back(frame.clone());
            while self.written_weight - self.written.front().map_or(0, weight) > MOST_ON_THE_WAY {
                self.acknowledge(self.forgotten + 1);
            }
        }
        Some(frame)
    }

    /// The other end has read this many frames.
    pub fn acknowledge(&mut self, received: u64) {
        while self.forgotten < received
            && let Some(frame) = self.written.pop_front()
        {
            self.written_weight -= weight(&frame);
            self.forgotten += 1;
        }
    }

    /// Goes on after the first `received` frames. If it cannot, it returns false and stays as it is.
    #[must_use]
    pub fn rewind(&mut self, received: u64) -> bool {
        let held = (self.written.len() + self.waiting.len()) as u64;
        let Some(read) = received.checked_sub(self.forgotten).filter(|&it| it <= held) else {
            return false;
        };
        self.written.append(&mut self.waiting);
        self.waiting = self.written.split_off(read as usize);
        self.written.clear();
        (self.written_weight, self.forgotten) = (0, received);
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use prost::Message;

    #[test]
    fn it_goes_on_from_any_frame_that_is_not_acknowledged() {
        let mut backlog = Backlog::default();
        (1..=5_u32).for_each(|number| backlog.push(&number));
        (0..4).for_each(|_| drop(backlog.take(true)));
        backlog.acknowledge(2);
        assert!(!backlog.rewind(1) && !backlog.rewind(6) && backlog.rewind(3));
        let rest = std::iter::from_fn(|| u32::decode(backlog.take(true)?).ok());
        assert_eq!(rest.collect::<Vec<_>>(), [4, 5]);
    }

    #[test]
    fn without_acknowledgements_it_keeps_a_frame_until_sixteen_mebibytes_have_followed() {
        let mut backlog = Backlog::default();
        for _ in 0..40 {
            // A key and three bytes of length make it 1 MiB.
            backlog.push(&vec![1_u8; (1 << 20) - 4]);
            backlog.take(true);
        }
        assert!(!backlog.rewind(22) && backlog.rewind(23));
    }
}
