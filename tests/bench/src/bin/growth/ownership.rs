//! Many objects that change hands.

use crate::objects::join_owner;
use crate::watches::{join_watcher, watches_on};
use tidelock_bench::Callback::*;
use tidelock_bench::{Driver, Handles, Member, Result, calls};
use tidelock_proto::v1::{self, call::Service, request_attribute_value_update::Target};

/// Hands some attributes of each of a member's dots to `taker`, for time 2.
pub fn hand_over_each(rti: &mut Driver, giver: Member, dots: usize, attributes: &[u32]) {
    for number in 0..dots {
        rti.call(giver, calls::hand_over(giver.object(number), attributes, "taker", Some(2.0)));
    }
}

/// Joins a giver and a taker, and leaves them at time 2 with all dots handed over.
pub fn hand_over_dots(rti: &mut Driver, dots: usize) -> Result<[Member; 2]> {
    let (giver, taker) = (join_owner(rti, "giver", dots)?, join_owner(rti, "taker", 0)?);
    hand_over_each(rti, giver, dots, &[]);
    rti.advance(&[giver, taker], 2.0);
    rti.expect(&[(Discovery, dots), (Acquisition, dots)])?;
    Ok([giver, taker])
}

/// As many updates wait for the giver.
pub fn hand_overs_with_updates(size: usize) -> Result {
    let mut rti = Driver::new()?;
    let Handles { dot, value, .. } = rti.handles;
    let (giver, taker) = (join_owner(&mut rti, "giver", size)?, join_owner(&mut rti, "taker", 1)?);
    rti.call(giver, calls::subscribe(dot));
    for _ in 0..size {
        rti.call(taker, calls::update(taker.object(0), value, Some(3.0)));
    }
    hand_over_each(&mut rti, giver, size, &[]);
    rti.advance(&[giver, taker], 3.0);
    rti.expect(&[(Discovery, size + 1), (Reflection, size), (Acquisition, size)])
}

/// Each object has a watch, which its new owner notifies. The privilege to delete stays behind.
pub fn hand_overs_with_watches(size: usize) -> Result {
    let mut rti = Driver::new()?;
    let (giver, taker) = (join_owner(&mut rti, "giver", size)?, join_owner(&mut rti, "taker", 0)?);
    let (watcher, value) = (join_watcher(&mut rti, "giver", size)?, rti.handles.value);
    hand_over_each(&mut rti, giver, size, &[value]);
    rti.advance(&[giver, taker, watcher], 2.0);
    rti.expect(&[(WatchStart, 2 * size), (Discovery, size), (Acquisition, size)])?;

    for (number, watch) in watches_on(&rti, "giver", size)?.into_iter().enumerate() {
        rti.call(taker, calls::notify(watch, giver.object(number), 3.0));
    }
    rti.advance(&[giver, taker, watcher], 3.0);
    rti.expect(&[(Notification, size)])
}

/// For each object a request for a later update waits, which must reach the new owner.
pub fn hand_overs_with_requests(size: usize) -> Result {
    let mut rti = Driver::new()?;
    let (giver, taker) = (join_owner(&mut rti, "giver", size)?, join_owner(&mut rti, "taker", 0)?);
    let asker = rti.join_timed("asker")?;
    for number in 0..size {
        rti.call(asker, calls::request_update(Target::Object(giver.object(number)), Some(3.0)));
    }
    hand_over_each(&mut rti, giver, size, &[]);
    rti.advance(&[giver, taker, asker], 3.0);
    rti.expect(&[(Discovery, size), (Acquisition, size), (UpdateRequest, size)])
}

/// Each object is offered and taken, asked back and released, and at last left behind.
pub fn negotiations(size: usize) -> Result {
    let mut rti = Driver::new()?;
    let (giver, taker) = (join_owner(&mut rti, "giver", size)?, join_owner(&mut rti, "taker", 0)?);
    rti.call(taker, calls::subscribe(rti.handles.dot));
    rti.advance(&[giver, taker], 1.0);
    let objects = || (0..size).map(|number| giver.object(number));
    let request = |object| v1::OwnershipRequest { object, ..Default::default() };
    let divestiture = |object| v1::Divestiture { object, ..Default::default() };
    let steps: [(Member, &dyn Fn(u64) -> Service); 6] = [
        (giver, &|object| Service::NegotiatedAttributeOwnershipDivestiture(request(object))),
        (taker, &|object| Service::AttributeOwnershipAcquisition(request(object))),
        (giver, &|object| Service::ConfirmDivestiture(divestiture(object))),
        (giver, &|object| Service::QueryAttributeOwnership(request(object))),
        (giver, &|object| Service::AttributeOwnershipAcquisition(request(object))),
        (taker, &|object| Service::AttributeOwnershipDivestitureIfWanted(divestiture(object))),
    ];
    for (member, call) in steps {
        for object in objects() {
            rti.call(member, call(object));
        }
    }
    let action = v1::ResignAction::UnconditionallyDivestAttributes.into();
    rti.call(giver, Service::ResignFederationExecution(v1::ResignFederationExecution { action }));
    rti.expect(&[
        (Discovery, size),
        (AssumptionRequest, 2 * size),
        (ConfirmationRequest, size),
        (OwnershipReport, size),
        (ReleaseRequest, size),
        (Acquisition, 2 * size),
        (Resignation, 1),
    ])
}

/// Their new owner publishes and unpublishes another class as many times, and then resigns.
pub fn with_publishes(size: usize) -> Result {
    let mut rti = Driver::new()?;
    let [giver, taker] = hand_over_dots(&mut rti, size)?;
    for _ in 0..size / 2 {
        rti.call(taker, calls::publish(rti.handles.flag));
        rti.call(taker, Service::Unpublish(calls::whole(rti.handles.flag)));
    }
    rti.call(taker, calls::resign());
    rti.advance(&[giver], 3.0);
    rti.expect(&[(Removal, size), (Resignation, 1)])
}
