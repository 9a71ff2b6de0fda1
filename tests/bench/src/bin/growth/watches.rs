//! Many watches, or one on many objects.

use crate::objects::{join_owner, name_of};
use tidelock_bench::Callback::*;
use tidelock_bench::{Driver, Handles, Member, Result, calls};
use tidelock_proto::v1::{self, call::Service};

/// Joins a timed federate that watches each of an owner's dots from time 1. Its watches count from 1.
pub fn join_watcher(rti: &mut Driver, owner: &str, dots: usize) -> Result<Member> {
    let watcher = rti.join_timed("watcher")?;
    for number in 0..dots {
        let (id, object) = (number as u32 + 1, name_of(owner, number));
        let mut watch = calls::watch(id, rti.handles.dot, object, "Value > $limit", Some(1.0));
        watch.parameters.insert("limit".into(), 1.0);
        rti.call(watcher, Service::Watch(watch));
    }
    Ok(watcher)
}

/// Sends a piece for each of a member's dots, which goes in a line from time 2 to time 4.
fn draw(rti: &mut Driver, owner: Member, watches: &[u64], from: f64, to: f64) {
    for (number, &watch) in watches.iter().enumerate() {
        let piece = Some(v1::Piece::new(2.0, 4.0, [vec![from, to - from]]));
        let call = v1::SendPiece { watch, object: owner.object(number), piece, time: Some(2.0) };
        rti.call(owner, Service::SendPiece(call));
    }
}

pub fn watches_on(rti: &Driver, owner: &str, dots: usize) -> Result<Vec<u64>> {
    (0..dots).map(|number| rti.watch_on(&name_of(owner, number))).collect()
}

/// Each is on an object of its own, and is started, changed and notified. Half are cancelled, and
/// the others lose their objects and go when their watcher resigns.
pub fn lives(size: usize) -> Result {
    let mut rti = Driver::new()?;
    let owner = join_owner(&mut rti, "owner", size)?;
    let watcher = join_watcher(&mut rti, "owner", size)?;
    rti.advance(&[owner, watcher], 1.0);
    for (number, watch) in watches_on(&rti, "owner", size)?.into_iter().enumerate() {
        let (id, parameters) = (number as u32 + 1, [("limit".into(), 2.0)].into());
        rti.call(
            watcher,
            Service::ChangeWatch(v1::ChangeWatch { id, parameters, time: Some(2.0) }),
        );
        rti.call(owner, calls::update(owner.object(number), rti.handles.value, Some(2.0)));
        rti.call(owner, calls::notify(watch, owner.object(number), 2.0));
    }
    rti.advance(&[owner, watcher], 2.0);
    rti.expect(&[(WatchStart, size), (WatchChange, size), (Notification, size)])?;

    for number in (0..size).step_by(2) {
        let id = number as u32 + 1;
        rti.call(watcher, Service::CancelWatch(v1::CancelWatch { id, time: Some(3.0) }));
        rti.call(owner, calls::delete(owner.object(number + 1), Some(3.0)));
    }
    rti.advance(&[owner, watcher], 3.0);
    rti.call(watcher, calls::resign());
    rti.advance(&[owner], 4.0);
    rti.expect(&[(WatchCancellation, size), (WatchInterruption, size / 2), (Resignation, 1)])
}

/// Their owner publishes and unpublishes another class as many times.
pub fn with_publishes(size: usize) -> Result {
    let mut rti = Driver::new()?;
    let owner = join_owner(&mut rti, "owner", size)?;
    let watcher = join_watcher(&mut rti, "owner", size)?;
    for _ in 0..size / 2 {
        rti.call(owner, calls::publish(rti.handles.flag));
        rti.call(owner, Service::Unpublish(calls::whole(rti.handles.flag)));
    }
    rti.advance(&[owner, watcher], 1.0);
    rti.expect(&[(WatchStart, size)])
}

/// Each is on all of a class, while as many objects of another class have changed hands.
pub fn with_shared_objects(size: usize) -> Result {
    let mut rti = Driver::new()?;
    let Handles { flag, .. } = rti.handles;
    let [giver, taker] = crate::ownership::hand_over_dots(&mut rti, size)?;
    rti.call(taker, calls::publish(flag));
    for id in 1..=size as u32 {
        let watch = calls::watch(id, flag, String::new(), "Value > 1", Some(3.0));
        rti.call(giver, Service::Watch(watch));
    }
    rti.advance(&[giver, taker], 3.0);
    rti.expect(&[(WatchStart, size)])
}

/// Each compares two owners' objects, which cross and are then deleted.
pub fn across_owners(size: usize) -> Result {
    let mut rti = Driver::new()?;
    let (red, blue) = (join_owner(&mut rti, "red", size)?, join_owner(&mut rti, "blue", size)?);
    let watcher = rti.join_timed("watcher")?;
    for number in 0..size {
        let (id, dot) = (number as u32 + 1, rti.handles.dot);
        let [red, blue] = ["red", "blue"].map(|owner| name_of(owner, number));
        let predicate = format!("@{red}.Value > @{blue}.Value");
        rti.call(
            watcher,
            Service::Watch(calls::watch(id, dot, String::new(), &predicate, Some(1.0))),
        );
    }
    rti.advance(&[red, blue, watcher], 1.0);
    // Both owners publish dots, so both hear of the watch on each object.
    rti.expect(&[(WatchStart, 4 * size)])?;

    let (on_red, on_blue) = (watches_on(&rti, "red", size)?, watches_on(&rti, "blue", size)?);
    draw(&mut rti, red, &on_red, 0.0, 2.0);
    draw(&mut rti, blue, &on_blue, 1.0, 1.0);
    rti.advance(&[red, blue, watcher], 2.5);
    for number in 0..size {
        rti.call(red, calls::delete(red.object(number), Some(3.5)));
    }
    rti.advance(&[red, blue, watcher], 3.5);
    rti.expect(&[(Notification, size), (WatchInterruption, size)])
}

/// One predicate compares every object with a named one. They all cross it, and are then deleted.
pub fn one_across_objects(size: usize) -> Result {
    let mut rti = Driver::new()?;
    let (owner, mark) = (join_owner(&mut rti, "owner", size)?, join_owner(&mut rti, "mark", 1)?);
    let (watcher, predicate) = (rti.join_timed("watcher")?, "Value > @mark_0.Value");
    let watch = calls::watch(1, rti.handles.dot, String::new(), predicate, Some(1.0));
    rti.call(watcher, Service::Watch(watch));
    rti.advance(&[owner, mark, watcher], 1.0);
    let (on_all, on_mark) = (rti.watch_on("")?, rti.watch_on("mark_0")?);
    draw(&mut rti, owner, &vec![on_all; size], 0.0, 2.0);
    draw(&mut rti, mark, &[on_mark], 1.0, 1.0);
    rti.advance(&[owner, mark, watcher], 2.5);
    for number in 0..size {
        rti.call(owner, calls::delete(owner.object(number), Some(3.5)));
    }
    rti.advance(&[owner, mark, watcher], 3.5);
    rti.expect(&[(WatchStart, 4), (Notification, size)])
}
