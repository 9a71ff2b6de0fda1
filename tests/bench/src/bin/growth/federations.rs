//! Many synchronization points, and many federations.

use crate::members::{join_all, member_name};
use tidelock_bench::Callback::*;
use tidelock_bench::{Driver, Result, calls, model};
use tidelock_proto::v1::{self, call::Service};

fn register_point(number: usize, federates: Vec<String>) -> Service {
    let label = format!("point-{number}");
    let call = v1::RegisterSynchronizationPoint { label, federates, ..Default::default() };
    Service::RegisterSynchronizationPoint(call)
}

fn achieve_point(number: usize) -> Service {
    let label = format!("point-{number}");
    Service::SynchronizationPointAchieved(v1::SynchronizationPointAchieved { label, failed: false })
}

/// All are pending at once, among a few members.
pub fn points(size: usize) -> Result {
    const MEMBERS: usize = 16;
    let mut rti = Driver::new()?;
    let members = join_all(&mut rti, MEMBERS, Driver::join)?;
    for number in 0..size {
        rti.call(members[0], register_point(number, Vec::new()));
    }
    for member in members {
        for number in 0..size {
            rti.call(member, achieve_point(number));
        }
    }
    rti.expect(&[(Announcement, MEMBERS * size), (Synchronization, MEMBERS * size)])
}

/// Each is for two neighbours in a ring of as many members. One achieves it, and the other resigns.
pub fn points_with_members(size: usize) -> Result {
    let mut rti = Driver::new()?;
    let members = join_all(&mut rti, size, Driver::join)?;
    for (number, &member) in members.iter().enumerate() {
        let neighbours = vec![member_name(number), member_name((number + 1) % size)];
        rti.call(member, register_point(number, neighbours));
        rti.call(member, achieve_point(number));
    }
    // From the last, so that all but the last point still have a member to tell.
    for &member in members.iter().rev() {
        rti.call(member, calls::resign());
    }
    rti.expect(&[(Announcement, 2 * size), (Synchronization, size - 1), (Resignation, size)])
}

/// Each is created by a join, gets a second member, and ends when both have resigned.
pub fn lives(size: usize) -> Result {
    let mut rti = Driver::new()?;
    let modules = model().into_parts().collect();
    let definition = v1::CreateFederationExecution { modules, ..Default::default() };
    let mut members = Vec::new();
    for (name, create) in [("first", Some(definition)), ("second", None)] {
        for number in 0..size {
            let (federation, create) = (format!("federation-{number}"), create.clone());
            let join = v1::JoinFederationExecution { federation, create, ..calls::join(name) };
            members.push(rti.join_with(join)?.0);
        }
    }
    for member in members {
        rti.call(member, calls::resign());
    }
    rti.expect(&[(Resignation, 2 * size)])
}
