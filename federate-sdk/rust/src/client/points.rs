//! Synchronization points, and the start barrier.

use super::events::Events;
use super::{Client, Question};
use crate::event::Synchronization;
use crate::{Event, Result};
use bytes::Bytes;
use std::collections::BTreeMap;
use std::task::Poll;
use tidelock_proto::START_LABEL;
use tidelock_proto::v1::{self, call::Service};

#[derive(Debug, PartialEq, Eq)]
enum Stage {
    /// By the call with this number.
    Achieved(u64),
    Reached,
}

/// The points that the federate began to wait at, and that it has not yet gone on from.
#[derive(Debug, Default)]
pub(crate) struct Points(BTreeMap<String, Stage>);

impl Points {
    /// Whether it has achieved a point that others have not.
    pub fn waits_at(&self, label: &str) -> bool {
        matches!(self.0.get(label), Some(Stage::Achieved(_)))
    }

    /// Ends the wait at a point if all have reached it. That says what its event would.
    pub fn pass(&mut self, label: &str, events: &mut Events) -> Poll<()> {
        if self.0.get(label) != Some(&Stage::Reached) {
            return Poll::Pending;
        }
        self.0.remove(label);
        events.remove_last(|event| is_reaching(event, label));
        Poll::Ready(())
    }

    pub fn reached(&mut self, point: Synchronization, events: &mut Events) {
        if let Some(stage) = self.0.get_mut(&point.label) {
            *stage = Stage::Reached;
            // Other services wait for the start too, so a federate may not know that it did.
            if point.label == START_LABEL {
                return;
            }
        }
        events.push(Event::Synchronized(point));
    }

    pub fn refused(&mut self, call: u64) {
        self.0.retain(|_, stage| *stage != Stage::Achieved(call));
    }
}

/// Begins to wait at the start barrier, unless it already does.
pub fn start(client: &mut Client) -> Result<()> {
    if !client.points.waits_at(START_LABEL) {
        wait_at(client, START_LABEL)?;
        client.member.clock.start();
    }
    Ok(())
}

/// Begins to wait at a point for all, or takes up an earlier wait whose end nobody has seen.
pub fn synchronize(client: &mut Client, label: &str) -> Result<()> {
    let Client { points, events, .. } = client;
    let has_entered = points.0.contains_key(label);
    if points.waits_at(label) || has_entered && events.any(|event| is_reaching(event, label)) {
        return Ok(());
    }
    client.ask(registration(label, &[], Bytes::new()), Question::Point(label.to_owned()))
}

/// Goes on with [`synchronize`], now that its point exists.
pub(super) fn registered(client: &mut Client, label: &str) -> Result<()> {
    let announces = |event: &Event| matches!(event, Event::PointAnnounced(it) if it.label == label);
    client.events.remove_all(announces);
    wait_at(client, label)
}

pub fn register(
    client: &mut Client,
    label: &str,
    federates: &[&str],
    user_tag: Bytes,
) -> Result<()> {
    client.ask(registration(label, federates, user_tag), Question::Acceptance)
}

/// Returns the call's number.
pub fn achieve(client: &mut Client, label: &str, failed: bool) -> Result<u64> {
    let call = v1::SynchronizationPointAchieved { label: label.to_owned(), failed };
    client.member.queue(Service::SynchronizationPointAchieved(call))
}

fn wait_at(client: &mut Client, label: &str) -> Result<()> {
    let call = achieve(client, label, false)?;
    client.points.0.insert(label.to_owned(), Stage::Achieved(call));
    Ok(())
}

fn registration(label: &str, federates: &[&str], user_tag: Bytes) -> Service {
    Service::RegisterSynchronizationPoint(v1::RegisterSynchronizationPoint {
        label: label.to_owned(),
        federates: federates.iter().map(|&name| name.to_owned()).collect(),
        user_tag,
    })
}

fn is_reaching(event: &Event, label: &str) -> bool {
    matches!(event, Event::Synchronized(point) if point.label == label)
}
