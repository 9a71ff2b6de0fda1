//! Many regions. Two subscribers share out a grid of cells, and each cell has one point in it.

use crate::objects::join_owner;
use crate::ownership::hand_over_each;
use tidelock_bench::Callback::*;
use tidelock_bench::{Driver, Handles, Member, Result, calls};
use tidelock_proto::v1::{self, call::Service};

const COLUMNS: usize = 100;

fn square(cell: usize, from: f64, to: f64) -> Vec<v1::Range> {
    let [x, y] = [cell % COLUMNS, cell / COLUMNS].map(|at| [at as f64 + from, at as f64 + to]);
    calls::rectangle(x, y)
}

fn point_in(cell: usize) -> Vec<v1::Range> {
    square(cell, 0.5, 0.5)
}

fn region_of(cell: usize) -> u32 {
    cell as u32 + 1
}

fn join_subscribers(rti: &mut Driver, class: u32, cells: usize) -> Result<[Member; 2]> {
    let subscribers = [rti.join_timed("even")?, rti.join_timed("odd")?];
    for cell in 0..cells {
        let (subscriber, region) = (subscribers[cell % 2], region_of(cell));
        rti.call(subscriber, calls::create_region(region, square(cell, 0.0, 1.0)));
        rti.call(subscriber, Service::SubscribeWithRegions(calls::within(region, class)));
    }
    Ok(subscribers)
}

fn join_owner_of_points(rti: &mut Driver, cells: usize) -> Result<Member> {
    let owner = join_owner(rti, "owner", 0)?;
    for cell in 0..cells {
        let (region, object) = (region_of(cell), owner.object(cell));
        rti.call(owner, calls::create_region(region, point_in(cell)));
        rti.call(owner, calls::register_in(region, object, rti.handles.dot, Some(1.0)));
    }
    Ok(owner)
}

/// Each object moves to the other subscriber. Then each cell shrinks, and all is deleted.
pub fn lives(size: usize) -> Result {
    let mut rti = Driver::new()?;
    let Handles { dot, value, .. } = rti.handles;
    let owner = join_owner_of_points(&mut rti, size)?;
    let [even, odd] = join_subscribers(&mut rti, dot, size)?;
    rti.advance(&[owner, even, odd], 1.0);
    rti.expect(&[(Discovery, size)])?;

    for cell in 0..size {
        rti.call(owner, calls::move_region(region_of(cell), point_in(cell ^ 1), Some(2.0)));
        rti.call(owner, calls::update(owner.object(cell), value, Some(2.0)));
        let smaller = square(cell, 0.25, 0.75);
        rti.call([even, odd][cell % 2], calls::move_region(region_of(cell), smaller, Some(2.0)));
    }
    rti.advance(&[owner, even, odd], 2.0);
    rti.expect(&[(Discovery, size), (Reflection, size)])?;

    for cell in 0..size {
        let (subscriber, region) = ([even, odd][cell % 2], region_of(cell));
        rti.call(subscriber, Service::UnsubscribeWithRegions(calls::within(region, dot)));
        rti.call(subscriber, Service::DeleteRegion(v1::DeleteRegion { region }));
        rti.call(owner, calls::delete(owner.object(cell), Some(3.0)));
        rti.call(owner, Service::DeleteRegion(v1::DeleteRegion { region }));
    }
    rti.advance(&[owner, even, odd], 3.0);
    rti.expect(&[(Removal, 2 * size)])
}

/// Each object is handed over, and stays in its cell after its first owner has resigned.
pub fn with_hand_overs(size: usize) -> Result {
    let mut rti = Driver::new()?;
    let Handles { dot, value, .. } = rti.handles;
    let [even, odd] = join_subscribers(&mut rti, dot, size)?;
    let (owner, taker) = (join_owner_of_points(&mut rti, size)?, join_owner(&mut rti, "taker", 0)?);
    hand_over_each(&mut rti, owner, size, &[]);
    rti.advance(&[owner, taker, even, odd], 2.0);
    rti.call(owner, calls::resign());
    for cell in 0..size {
        rti.call(taker, calls::update(owner.object(cell), value, Some(3.0)));
    }
    rti.advance(&[taker, even, odd], 3.0);
    rti.expect(&[(Discovery, 2 * size), (Acquisition, size), (Reflection, size), (Resignation, 1)])
}

/// One interaction happens in each cell.
pub fn with_interactions(size: usize) -> Result {
    let mut rti = Driver::new()?;
    let Handles { ping, .. } = rti.handles;
    let [even, odd] = join_subscribers(&mut rti, ping, size)?;
    let sender = rti.join_timed("sender")?;
    rti.call(sender, calls::publish(ping));
    for cell in 0..size {
        rti.call(sender, calls::create_region(region_of(cell), point_in(cell)));
        let mut interaction = calls::interaction(ping, Some(1.0));
        interaction.regions.push(region_of(cell));
        rti.call(sender, Service::SendInteraction(interaction));
    }
    rti.advance(&[sender, even, odd], 1.0);
    rti.expect(&[(Interaction, size)])
}
