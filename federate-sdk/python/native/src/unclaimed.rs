//! Waits that the same call takes up again after Ctrl-C.
//!
//! Python raises a signal's exception as a native call returns, and drops the result. So the result
//! is also kept here, until the package claims it by a statement that no signal can come before.

use crate::errors::exception;
use crate::member::Member;
use pyo3::prelude::*;
use tidelock_federate::{Advance, Object, Region, Watch, WatchId};

/// The last such call, if its caller may not have seen it end.
pub(crate) enum Unclaimed {
    /// With the time that was granted.
    Advance((Advance, f64), f64),
    /// Until this time, or the run's end.
    Settling(Option<f64>),
    Point(String),
    /// These two are kept from the moment of asking, so the RTI may yet refuse them.
    Registration(Registration, Object),
    Watch(Box<Watch>, WatchId),
}

/// A class, a name and regions.
type Registration = (String, String, Vec<Region>);

fn has_settled(member: &Member, until: Option<f64>) -> bool {
    matches!(*member.unclaimed(), Some(Unclaimed::Settling(time)) if time == until)
}

/// Delivers the next event, or says that there is none up to `until`, or else the run's end.
pub(crate) fn next_event(
    member: &Member,
    until: Option<f64>,
    settle: bool,
    unread: &Bound<'_, PyAny>,
) -> PyResult<bool> {
    if has_settled(member, until) {
        return Ok(false);
    }
    let py = unread.py();
    let event = match until {
        None => member.finish(py, member.borrow()?.next_event_to_end()),
        Some(until) if settle => member.finish(py, member.borrow()?.next_event_settling(until)),
        Some(until) => member.finish(py, member.borrow()?.next_event(until)),
    }?;
    let Some(event) = event else {
        if settle || until.is_none() {
            *member.unclaimed() = Some(Unclaimed::Settling(until));
        }
        return member.log(py).map(|()| false);
    };
    member.deliver(vec![event], unread).map(|()| true)
}

pub(crate) fn advance(
    member: &Member,
    (how, time): (Advance, f64),
    unread: &Bound<'_, PyAny>,
) -> PyResult<()> {
    // Events that already wait come first, since answers to them belong to their time.
    if how == Advance::Settle && (unread.is_truthy()? || has_settled(member, Some(time))) {
        return Ok(());
    }
    let has_arrived = matches!(
        *member.unclaimed(),
        Some(Unclaimed::Advance(goal, granted)) if goal == (how, time) && granted == member.view().time
    );
    if has_arrived {
        return member.deliver_waiting(unread);
    }
    let events = member.finish(unread.py(), member.borrow()?.advance(how, time))?;
    *member.unclaimed() = match how {
        Advance::Settle => events.is_empty().then_some(Unclaimed::Settling(Some(time))),
        _ => Some(Unclaimed::Advance((how, time), member.view().time)),
    };
    member.deliver(events, unread)
}

pub(crate) fn synchronize(member: &Member, py: Python<'_>, label: &str) -> PyResult<()> {
    let mut client = member.borrow()?;
    if !matches!(&*member.unclaimed(), Some(Unclaimed::Point(passed)) if passed == label) {
        member.finish(py, client.synchronize(label))?;
        *member.unclaimed() = Some(Unclaimed::Point(label.to_owned()));
    }
    member.log(py)
}

pub(crate) fn register(member: &Member, py: Python<'_>, wanted: Registration) -> PyResult<Object> {
    let mut client = member.borrow()?;
    member.wait(py, client.answered())?;
    if let Some(Unclaimed::Registration(asked, object)) = &*member.unclaimed()
        && *asked == wanted
        && client.owned_class(object).is_some()
    {
        return Ok(object.clone());
    }
    let (class, name, regions) = &wanted;
    let object = client.ask_to_register(class, name, regions).map_err(exception)?;
    *member.unclaimed() = Some(Unclaimed::Registration(wanted, object.clone()));
    member.wait(py, client.answered()).map(|()| object)
}

pub(crate) fn watch(member: &Member, py: Python<'_>, wanted: Watch) -> PyResult<WatchId> {
    let mut client = member.borrow()?;
    member.wait(py, client.answered())?;
    if let Some(Unclaimed::Watch(asked, watch)) = &*member.unclaimed()
        && **asked == wanted
        && client.is_watching(*watch)
    {
        return Ok(*watch);
    }
    let watch = client.ask_to_watch(wanted.clone()).map_err(exception)?;
    *member.unclaimed() = Some(Unclaimed::Watch(Box::new(wanted), watch));
    member.wait(py, client.answered()).map(|()| watch)
}
