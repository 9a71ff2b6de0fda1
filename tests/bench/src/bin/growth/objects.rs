//! Many objects.

use tidelock_bench::Callback::*;
use tidelock_bench::{Driver, Handles, Member, Result, calls};
use tidelock_proto::v1::{call::Service, request_attribute_value_update::Target};

/// Joins a timed federate that publishes dots, and registers some for time 1 under `name_of`.
pub fn join_owner(rti: &mut Driver, name: &str, dots: usize) -> Result<Member> {
    let (owner, dot) = (rti.join_timed(name)?, rti.handles.dot);
    rti.call(owner, calls::publish(dot));
    for number in 0..dots {
        let object = owner.object(number);
        rti.call(owner, calls::register(object, dot, name_of(name, number), Some(1.0)));
    }
    Ok(owner)
}

pub fn name_of(owner: &str, number: usize) -> String {
    format!("{owner}_{number}")
}

/// Each is registered, updated, discovered late and asked for. Half are deleted, and the others go
/// when their owner resigns.
pub fn lives(size: usize) -> Result {
    let mut rti = Driver::new()?;
    let Handles { dot, value, .. } = rti.handles;
    let (early, late) = (rti.join_timed("early")?, rti.join_timed("late")?);
    rti.call(early, calls::subscribe(dot));
    let owner = join_owner(&mut rti, "owner", size)?;
    for number in 0..size {
        rti.call(owner, calls::update(owner.object(number), value, Some(1.0)));
    }
    rti.advance(&[owner, early, late], 1.0);
    rti.expect(&[(Discovery, size), (Reflection, size)])?;

    rti.call(late, calls::subscribe(dot));
    rti.call(late, calls::request_update(Target::ObjectClass(dot), Some(2.0)));
    for number in 0..size {
        rti.call(early, calls::request_update(Target::Object(owner.object(number)), Some(2.0)));
    }
    rti.advance(&[owner, early, late], 2.0);
    rti.expect(&[(Discovery, size), (UpdateRequest, 2 * size)])?;

    for number in 0..size / 2 {
        rti.call(owner, calls::delete(owner.object(number), Some(3.0)));
    }
    rti.call(owner, calls::resign());
    rti.advance(&[early, late], 3.0);
    rti.expect(&[(Removal, 2 * size), (Resignation, 1)])
}

/// As many subscriptions and requests as there are dots, all for a class with one object.
pub fn with_calls_on_another_class(size: usize) -> Result {
    let mut rti = Driver::new()?;
    let Handles { flag, .. } = rti.handles;
    let (owner, asker) = (join_owner(&mut rti, "owner", size)?, rti.join_timed("asker")?);
    rti.call(owner, calls::publish(flag));
    rti.call(owner, calls::register(owner.object(size), flag, "flag".into(), Some(1.0)));
    rti.advance(&[owner, asker], 1.0);
    for _ in 0..size {
        rti.call(asker, calls::subscribe(flag));
        rti.call(asker, calls::request_update(Target::ObjectClass(flag), Some(2.0)));
        rti.call(asker, Service::Unsubscribe(calls::whole(flag)));
    }
    rti.advance(&[owner, asker], 2.0);
    rti.expect(&[(Discovery, 1), (UpdateRequest, size)])
}
