//! A look: evaluating a joint watch for one object, telling its watcher, and planning the next.

use super::forecast::Forecast;
use super::joint::{Joint, Spent};
use super::{Change, Step};
use crate::core::mail::{Body, Message, Way};
use crate::core::time::Tag;
use crate::core::{Cause, Content, Effects, Interruption, Notification, Order, State, WatchHandle};
use tidelock_proto::support::Exact;

pub(super) fn look(state: &State, joint: &Joint, step: Step, effects: &mut Effects) {
    // The object may have been deleted since the look was planned.
    let Some(watched) = joint.watched.get(&step.name) else { return };
    let (handle, name, tag) = (joint.handle, step.name.clone(), step.tag);
    let (watcher, kind) = (state.caller(handle.creator()), state.time.kind());
    let granted = Some(state.time.clock(watcher.handle).tag);
    let time = watched.time.max(kind.number(tag.time));
    let followed = |holds| Change::Followed { joint: handle, name: name.clone(), time, holds };

    let earlier = if watched.spent.at == granted { watched.spent.evaluations } else { 0 };
    // An evaluation is about as much work as an effect for each byte of the predicate.
    let cost = joint.text.len();
    let allowance = u32::try_from(effects.allowance() / cost).unwrap_or(u32::MAX);
    let Some(mut forecast) =
        Forecast::new(joint, watched, state.rules.locator(), time, earlier, allowance)
    else {
        return effects.push(followed(watched.holds));
    };
    if let Some(track) = forecast.tracks.iter().find(|track| track.piece.end < time) {
        let (object, end) = (&track.object.name, Exact(track.piece.end));
        effects.push(followed(watched.holds));
        effects.push(Change::Expire(handle, object.clone(), time));
        let why = format!("the trajectory of {object} ended at {end}, and no piece followed");
        return report_gap(handle, Some(tag), why, effects);
    }
    let next = forecast.next_look(time, joint.is_doubted || watched.spent.gives_up);
    if forecast.is_cut_short() {
        return effects.postpone(step);
    }
    effects.spend((forecast.evaluations - earlier) as usize * cost);

    let holds = forecast.holds;
    effects.push(followed(holds));
    if holds != watched.holds && (holds || joint.notify_when_false) {
        let notification = notification(joint, &forecast, &name, time);
        // In receive order, since the watcher's grant may already be past the instant.
        state.watches.copy_to_overhearers(watcher, None, &joint.text, &notification, effects);
        tell_watcher(handle, Some(tag), Content::Notification(notification.into()), effects);
    }
    if watched.spent.gives_up && !joint.is_doubted {
        let why = format!(
            "from {} on, the RTI's search could not rule out brief changes, so it samples and may \
             miss some; simplify the predicate",
            Exact(time)
        );
        effects.push(Change::MarkDoubted(handle));
        report_gap(handle, Some(tag), why, effects);
    }
    if forecast.is_exhausted() {
        let why = format!(
            "the predicate changes too often to be followed from {}; simplify it, or advance in \
             shorter steps",
            Exact(time)
        );
        report_gap(handle, Some(tag), why, effects);
    } else if next.time.is_finite() {
        let spent =
            Spent { at: granted, evaluations: forecast.evaluations, gives_up: next.gives_up };
        effects.push(Change::PlanLook {
            joint: handle,
            name,
            tag: Tag::first(kind.at_or_after(next.time)),
            spent,
        });
    }
}

pub(super) fn report_gap(
    watch: WatchHandle,
    tag: Option<Tag>,
    explanation: String,
    effects: &mut Effects,
) {
    let news = Interruption { watch, cause: Cause::NotEvaluated, explanation };
    tell_watcher(watch, tag, Content::WatchInterrupted(news), effects);
}

fn tell_watcher(watch: WatchHandle, tag: Option<Tag>, content: Content, effects: &mut Effects) {
    let watcher = watch.creator();
    let order = if tag.is_some() { Order::Timestamp } else { Order::Receive };
    effects.send_by(
        Way::Direct(watcher, order),
        Message::new(watcher, tag, Body::To(watcher, content)),
    );
}

fn notification(joint: &Joint, forecast: &Forecast<'_>, watched: &str, time: f64) -> Notification {
    let mut objects = forecast.tracks.iter().map(|track| &track.object);
    let object =
        objects.find(|object| &*object.name == watched).unwrap_or(&forecast.tracks[0].object);
    let names = joint.readings.iter().map(|reading| reading.name.clone());
    Notification {
        watch: joint.handle,
        object: object.clone(),
        instant: time,
        holds: forecast.holds,
        values: Vec::new(),
        readings: names.zip(forecast.inputs(time)).collect(),
    }
}
