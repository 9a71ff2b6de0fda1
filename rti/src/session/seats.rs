//! Which sessions have asked to join as whom, so that one whose federate is known to have ended
//! need not be waited for.

use crate::sync::lock;
use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};
use tidelock_proto::Seat;
use tokio::sync::Notify;

/// A seat, and a number that tells the claims to it apart.
type Key = (Seat, u64);

#[derive(Clone, Default)]
pub(super) struct Seats(Arc<Mutex<Claims>>);

#[derive(Default)]
struct Claims {
    abandoned: BTreeMap<Key, Arc<Notify>>,
    count: u64,
}

/// Stands until it is dropped.
pub(super) struct Claim {
    seats: Seats,
    key: Key,
}

impl Seats {
    pub fn claim(&self, seat: Seat, abandoned: Arc<Notify>) -> Claim {
        let mut claims = lock(&self.0);
        claims.count += 1;
        let key = (seat, claims.count);
        claims.abandoned.insert(key.clone(), abandoned);
        Claim { seats: self.clone(), key }
    }

    pub fn abandon(&self, seat: Seat) {
        let all_claims = (seat.clone(), 0)..=(seat, u64::MAX);
        for (_, abandoned) in lock(&self.0).abandoned.range(all_claims) {
            abandoned.notify_one();
        }
    }
}

impl Claim {
    pub fn seat(&self) -> &Seat {
        &self.key.0
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        lock(&self.seats.0).abandoned.remove(&self.key);
    }
}
