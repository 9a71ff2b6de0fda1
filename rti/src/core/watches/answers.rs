//! The calls of owners: notifications, pieces of trajectories, and refusals.
//!
//! The watch need not be live: it may be cancelled for a time that the owner has yet to reach.

use super::{Change, Watches};
use crate::core::mail::Body;
use crate::core::time::Tag;
use crate::core::{
    Caller, Cause, Content, Effects, FederateHandle, Interruption, Notification, Notify,
    ObjectHandle, Outcome, Overheard, State, TimeValue, TrajectoryPiece, Trigger, WatchHandle,
    joints, refuse,
};
use std::collections::BTreeMap;
use tidelock_proto::support::Exact;
use tidelock_proto::v1::{Exception, Piece};

const MOST_COEFFICIENTS: usize = 16;

impl Watches {
    pub(super) fn notify(&self, owner: Caller<'_>, call: Notify, effects: &mut Effects) -> Outcome {
        let Notify { watch, object, instant, holds, values, time } = call;
        let object = owner.state.ownership.owned_object(owner, object, &values)?.clone();
        if instant.is_nan() {
            refuse!(
                InvalidLogicalTime,
                "{owner} cannot notify of NaN: an instant must be a number"
            );
        }
        if joints::is_part(watch) {
            refuse!(InvalidCall, "{owner} cannot notify a watch for a trajectory; use SendPiece");
        }
        let tag = owner.state.time.send_tag(owner, time, "a notification")?;
        let notification =
            Notification { watch, object, instant, holds, values, readings: BTreeMap::new() };
        if let Some(Trigger::Predicate(predicate)) =
            self.live.get(&watch).map(|watch| &watch.order.trigger)
        {
            self.copy_to_overhearers(owner, tag, &predicate.text, &notification, effects);
        }
        let body = Body::To(watch.creator(), Content::Notification(notification.into()));
        effects.send_body(owner.handle, tag, body);
        Ok(())
    }

    pub fn copy_to_overhearers(
        &self,
        sender: Caller<'_>,
        tag: Option<Tag>,
        predicate: &str,
        notification: &Notification,
        effects: &mut Effects,
    ) {
        let watcher = notification.watch.creator();
        for &overhearer in self.overhearers.iter().filter(|&&overhearer| overhearer != watcher) {
            let copy = Overheard {
                notification: notification.clone(),
                watcher: sender.state.members.name(watcher).into(),
                predicate: predicate.to_owned(),
            };
            effects.send_body(
                sender.handle,
                tag,
                Body::To(overhearer, Content::Overheard(copy.into())),
            );
        }
    }

    pub(super) fn decline(
        &self,
        owner: Caller<'_>,
        watch: WatchHandle,
        explanation: &str,
        time: Option<TimeValue>,
        effects: &mut Effects,
    ) -> Outcome {
        let tag = owner.state.time.send_tag(owner, time, "a declined watch")?;
        let explanation = format!("{owner} cannot evaluate the watch: {explanation}");
        self.interrupt(
            owner,
            tag,
            Interruption { watch, cause: Cause::NotEvaluated, explanation },
            effects,
        );
        Ok(())
    }

    pub(super) fn send_piece(
        &self,
        owner: Caller<'_>,
        watch: WatchHandle,
        object: ObjectHandle,
        piece: Piece,
        time: Option<TimeValue>,
        effects: &mut Effects,
    ) -> Outcome {
        let state = owner.state;
        let object = state.ownership.owned_object(owner, object, &[])?.clone();
        let tag = state.time.send_tag(owner, time, "a piece of a trajectory")?;
        if let Some(flaw) =
            flaw_of_shape(&piece, time).or_else(|| self.mismatch(state, watch, &piece))
        {
            let name = &object.name;
            refuse!(InvalidCall, "{owner} cannot send that piece of {name}'s trajectory: {flaw}");
        }
        let piece = TrajectoryPiece { watch, object, piece };
        let body = if joints::is_part(watch) {
            Body::ToJoint(watch.creator(), joints::Event::Piece(piece).into())
        } else {
            Body::To(watch.creator(), Content::Piece(piece.into()))
        };
        effects.send_body(owner.handle, tag, body);
        if self.connections.awaits(watch, owner.handle) {
            effects.push(Change::Connect(watch, owner.handle));
        }
        Ok(())
    }

    /// Why a piece does not answer its watch, if that is live and it does not.
    fn mismatch(&self, state: &State, watch: WatchHandle, piece: &Piece) -> Option<String> {
        let (watch, count) = (self.live.get(&watch)?, piece.polynomials.len());
        match &watch.order.trigger {
            Trigger::Trajectory { inputs, .. } if inputs.len() == count => None,
            Trigger::Trajectory { .. } => Some(format!(
                "it has {count} polynomials; give one for each of {}",
                watch.followed(&state.model).join(", ")
            )),
            _ => Some("that watch asks for no trajectory; answer it with Notify".to_owned()),
        }
    }

    /// Each piece in a cycle would cause another at the same instant, without end.
    pub(super) fn check_cycle(
        &self,
        state: &State,
        watch: WatchHandle,
        owner: FederateHandle,
        effects: &mut Effects,
    ) {
        if let Some(mut cycle) = self.connections.cycle_through(watch, owner) {
            let watcher = |watch: WatchHandle| state.members.name(watch.creator());
            let first = (0..cycle.len()).min_by_key(|&at| watcher(cycle[at].0)).unwrap_or(0);
            cycle.rotate_left(first);
            let describe = |&(watch, owner): &(WatchHandle, FederateHandle)| {
                let followed = self.live.get(&watch).map(|watch| watch.followed(&state.model));
                let what = followed.unwrap_or_default().join(", ");
                format!("{} takes {what} from {}", watcher(watch), state.members.name(owner))
            };
            let explanation = format!(
                "continuous connections form a cycle: {}; put those equations in one federate, or \
                 sample one of the values",
                cycle.iter().map(describe).collect::<Vec<_>>().join(", and ")
            );
            effects.fail(Exception::ConnectionCycle, explanation);
        }
    }
}

fn flaw_of_shape(piece: &Piece, time: Option<TimeValue>) -> Option<String> {
    let (start, end) = (Exact(piece.start), Exact(piece.end));
    let is_sound = |terms: &[f64]| {
        (1..=MOST_COEFFICIENTS).contains(&terms.len()) && terms.iter().all(|term| term.is_finite())
    };
    if !(piece.start.is_finite() && piece.start < piece.end) {
        Some(format!("it runs from {start} to {end}; start at a time, and end later"))
    } else if time.is_some_and(|time| time.to_f64() < piece.start) {
        Some(format!("it starts at {start}; send it for that time or a later one"))
    } else if !piece.polynomials.iter().all(|polynomial| is_sound(&polynomial.coefficients)) {
        Some(format!("give each polynomial 1 to {MOST_COEFFICIENTS} finite numbers"))
    } else {
        None
    }
}
