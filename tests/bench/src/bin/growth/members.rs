//! Many members of one federation.

use crate::objects::{join_owner, name_of};
use std::collections::BTreeSet;
use tidelock_bench::Callback::*;
use tidelock_bench::{Driver, Handles, Member, Result, calls, model};
use tidelock_federate::Module;
use tidelock_proto::v1::{self, call::Service, callback::Kind};

pub fn member_name(number: usize) -> String {
    name_of("member", number)
}

pub fn join_all(
    rti: &mut Driver,
    count: usize,
    join: fn(&mut Driver, &str) -> Result<Member>,
) -> Result<Vec<Member>> {
    (0..count).map(|number| join(rti, &member_name(number))).collect()
}

fn resign_all(rti: &mut Driver, members: &[Member]) {
    for &member in members {
        rti.call(member, calls::resign());
    }
}

/// Each subscribes, sees one object live and die, and resigns.
pub fn plain(size: usize) -> Result {
    let mut rti = Driver::new()?;
    let Handles { dot, value, .. } = rti.handles;
    let owner = join_owner(&mut rti, "owner", 1)?;
    let members = join_all(&mut rti, size, Driver::join)?;
    for &member in &members {
        rti.call(member, calls::subscribe(dot));
    }
    rti.call(owner, calls::update(owner.object(0), value, None));
    rti.call(owner, calls::delete(owner.object(0), None));
    resign_all(&mut rti, &members);
    rti.expect(&[(Discovery, size), (Reflection, size), (Removal, size), (Resignation, size)])
}

/// All are on the roster, take three steps together, and resign.
pub fn timed(size: usize) -> Result {
    let mut rti = Driver::with(model(), (0..size).map(member_name).collect())?;
    let members = join_all(&mut rti, size, Driver::join_timed)?;
    for time in [1.0, 2.0, 3.0] {
        rti.advance(&members, time);
    }
    resign_all(&mut rti, &members);
    rti.expect(&[(Resignation, size)])
}

/// Each asks once how far it could advance.
pub fn with_time_queries(size: usize) -> Result {
    let mut rti = Driver::new()?;
    for member in join_all(&mut rti, size, Driver::join_timed)? {
        rti.call(member, Service::QueryTime(v1::QueryTime {}));
    }
    rti.expect(&[(TimeReport, size)])
}

/// Each registers an object, starts a watch, and resigns. A watch goes to every publisher of its
/// class, so these are on a class that only one federate publishes.
pub fn with_objects_and_watches(size: usize) -> Result {
    let mut rti = Driver::new()?;
    let Handles { dot, flag, .. } = rti.handles;
    let owner = join_owner(&mut rti, "owner", size)?;
    rti.call(owner, calls::subscribe(flag));
    let members = join_all(&mut rti, size, Driver::join_timed)?;
    for (number, &member) in members.iter().enumerate() {
        rti.call(member, calls::publish(flag));
        rti.call(member, calls::register(member.object(0), flag, String::new(), Some(1.0)));
        let watch = calls::watch(1, dot, name_of("owner", number), "Value > 1", Some(1.0));
        rti.call(member, Service::Watch(watch));
    }
    rti.advance(&[&members[..], &[owner]].concat(), 1.0);
    rti.expect(&[(Discovery, size), (WatchStart, size)])?;
    resign_all(&mut rti, &members);
    rti.advance(&[owner], 2.0);
    rti.expect(&[(Removal, size), (WatchCancellation, size), (Resignation, size)])
}

/// Each is handed an object, which is deleted when it resigns.
pub fn with_hand_overs(size: usize) -> Result {
    let mut rti = Driver::new()?;
    let giver = join_owner(&mut rti, "giver", size)?;
    let members = join_all(&mut rti, size, |rti, name| join_owner(rti, name, 0))?;
    for number in 0..size {
        let taker = member_name(number);
        rti.call(giver, calls::hand_over(giver.object(number), &[], &taker, Some(2.0)));
    }
    rti.advance(&[&members[..], &[giver]].concat(), 2.0);
    rti.expect(&[(Discovery, size), (Acquisition, size)])?;
    resign_all(&mut rti, &members);
    rti.advance(&[giver], 3.0);
    rti.expect(&[(Removal, size), (Resignation, size)])
}

/// Each brings one more class to a large model, and reads on only when all have joined. Each is
/// then owed the last model, and none of those before it.
pub fn with_classes(size: usize) -> Result {
    let mut rti = Driver::with(large_model(), Vec::new())?;
    let mut classes = 0;
    for number in 0..size {
        let name = member_name(number);
        let module = Module::new(&name).object_class(&name, [("Value", "HLAfloat64BE")]);
        let modules = module.into_parts().collect();
        let (_, joined) =
            rti.join_with(v1::JoinFederationExecution { modules, ..calls::join(&name) })?;
        classes = joined.object_model.unwrap_or_default().object_classes.len();
    }
    let mut up_to_date = BTreeSet::new();
    rti.read_all(|session, kind| {
        if matches!(kind, Kind::ObjectModelExtended(model) if model.object_classes.len() == classes)
        {
            up_to_date.insert(session);
        }
    });
    if up_to_date.len() != size - 1 {
        let count = up_to_date.len();
        return Err(format!("{count} of {} earlier members got the last model", size - 1).into());
    }
    rti.expect(&[])
}

/// About as many classes, fields, data types and enumerators as the RPR FOM 2.0 has.
fn large_model() -> Module {
    let names: Vec<_> = (0..4).map(|number| format!("FieldOfUsualLength{number}")).collect();
    let fields = || names.iter().map(|name| (name.as_str(), "HLAfloat64BE"));
    let mut module = model();
    for number in 0..70 {
        module = module
            .object_class(&format!("GeneratedObject{number}"), fields())
            .interaction_class(&format!("GeneratedInteraction{number}"), fields());
    }
    for number in 0..90 {
        let enumerator = |value| v1::enumerated_type::Enumerator {
            name: format!("EnumeratorOfUsualLength{value}"),
            values: vec![value],
        };
        let enumerators = (0..45).map(enumerator).collect();
        let kind = v1::EnumeratedType { representation: "HLAinteger32BE".into(), enumerators };
        module = module
            .data_type(
                &format!("GeneratedEnumeration{number}"),
                v1::data_type::Kind::Enumerated(kind),
            )
            .record(&format!("GeneratedRecord{number}"), fields())
            .quantity(&format!("GeneratedQuantity{number}"), "m");
    }
    module
}
