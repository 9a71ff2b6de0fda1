//! All the sessions that have come in through a front end's listeners.

use super::resumable::{Halves, Resumable};
use super::rights::Right;
use super::seats::Seats;
use super::shared_frames::SharedFrames;
use super::{LinkError, SessionError};
use crate::sync::lock;
use std::collections::{BTreeMap, HashMap};
use std::sync::{Arc, Mutex};
use std::time::Duration;
use tidelock_proto::{Seat, Token};

/// So that one federate's token cannot fill the RTI.
const MOST_FOR_A_SEAT: usize = 16;

pub(crate) struct Registry<E> {
    /// `--max-connections`.
    most: usize,
    open: Mutex<Open<E>>,
    seats: Seats,
    frames: SharedFrames,
}

struct Open<E> {
    by_key: HashMap<String, Arc<Resumable<E>>>,
    /// How many sessions each federate's token has.
    counts: BTreeMap<Seat, usize>,
}

impl<E: LinkError> Registry<E> {
    pub fn new(most: usize) -> Arc<Self> {
        let open = Mutex::new(Open { by_key: HashMap::new(), counts: BTreeMap::new() });
        Arc::new(Self { most, open, seats: Seats::default(), frames: SharedFrames::default() })
    }

    /// Opens a session if there is room for one. Without a `grace`, it cannot be resumed.
    pub fn add(
        &self,
        right: Right,
        grace: Option<Duration>,
        connect: impl FnOnce() -> Result<Halves<E>, E>,
    ) -> Result<Arc<Resumable<E>>, E> {
        let key = Token::generate().map_err(|error| SessionError::NoKey(error.to_string()))?;
        let mut open = lock(&self.open);
        self.check_room(&open, &right)?;
        let halves = connect()?;
        if let Right::Only(seat) = &right {
            *open.counts.entry(seat.clone()).or_default() += 1;
        }
        let (seats, frames) = (self.seats.clone(), self.frames.clone());
        let session = Arc::new(Resumable::new(key, right, grace, halves, seats, frames));
        open.by_key.insert(session.key.reveal().to_owned(), session.clone());
        Ok(session)
    }

    /// The answer does not tell a wrong key from a key with the wrong token.
    pub fn find(&self, key: &str, right: &Right) -> Result<Arc<Resumable<E>>, SessionError> {
        let session = lock(&self.open).by_key.get(key).cloned();
        session.filter(|session| session.right == *right).ok_or(SessionError::NoSuchSession)
    }

    /// This federate will not be back.
    pub fn abandon(&self, seat: Seat) {
        self.seats.abandon(seat);
    }

    pub(super) fn remove(&self, session: &Resumable<E>) {
        let mut open = lock(&self.open);
        if open.by_key.remove(session.key.reveal()).is_some()
            && let Right::Only(seat) = &session.right
            && let Some(count @ 2..) = open.counts.remove(seat)
        {
            open.counts.insert(seat.clone(), count - 1);
        }
    }

    fn check_room(&self, open: &Open<E>, right: &Right) -> Result<(), SessionError> {
        let most = self.most;
        if open.by_key.len() >= most {
            return Err(SessionError::NoRoom(format!(
                "the RTI already has {most} links; wait for some to end, or raise --max-connections"
            )));
        }
        if let Right::Only(seat) = right
            && open.counts.get(seat).is_some_and(|&count| count >= MOST_FOR_A_SEAT)
        {
            return Err(SessionError::NoRoom(format!(
                "this token already has {MOST_FOR_A_SEAT} links; close some"
            )));
        }
        Ok(())
    }
}
