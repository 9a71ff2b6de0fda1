//! What an update costs as the number of regions grows, in the RTI's core with no transport.
//!
//! Each object has a point region of its own. The subscribers share out a grid of cells, so that
//! each update reaches exactly one of them however many regions there are.

use std::time::Instant;
use tidelock_bench::{Callback, Driver, Handles, Member, Result, calls};
use tidelock_proto::v1::{self, call::Service};

const SUBSCRIBERS: usize = 16;
const UPDATES: usize = 200_000;
/// The number of objects, and the cells along a side of the grid.
const SIZES: [(usize, usize); 5] =
    [(10_000, 4), (10_000, 13), (10_000, 40), (10_000, 127), (100_000, 40)];

struct World {
    rti: Driver,
    owner: Member,
}

/// The points of a sequence that covers the unit square evenly.
fn point(number: usize) -> Vec<v1::Range> {
    let [x, y] = [0.754_877_666_246_692_7, 0.569_840_290_998_053_2]
        .map(|step| (number as f64 * step).fract());
    calls::rectangle([x, x], [y, y])
}

impl World {
    fn new(objects: usize, side: usize) -> Result<Self> {
        let mut rti = Driver::new()?;
        let Handles { dot, .. } = rti.handles;
        let owner = rti.join("owner")?;
        let subscribers = (0..SUBSCRIBERS).map(|number| rti.join(&format!("subscriber-{number}")));
        let subscribers = subscribers.collect::<Result<Vec<_>>>()?;
        for cell in 0..side * side {
            let [x, y] =
                [cell % side, cell / side].map(|it| [it, it + 1].map(|it| it as f64 / side as f64));
            let (subscriber, region) = (subscribers[cell % SUBSCRIBERS], cell as u32 + 1);
            rti.call(subscriber, calls::create_region(region, calls::rectangle(x, y)));
            rti.call(subscriber, Service::SubscribeWithRegions(calls::within(region, dot)));
        }
        rti.call(owner, calls::publish(dot));
        for number in 0..objects {
            let region = number as u32 + 1;
            rti.call(owner, calls::create_region(region, point(number)));
            rti.call(owner, calls::register_in(region, owner.object(number), dot, None));
        }
        rti.expect(&[(Callback::Discovery, objects)])?;
        Ok(Self { rti, owner })
    }

    /// The microseconds that an update takes, with or without a jump to another place before it.
    fn measure(&mut self, objects: usize, jumps: bool) -> Result<f64> {
        let Self { rti, owner } = self;
        let start = Instant::now();
        for count in 0..UPDATES {
            let number = count % objects;
            if jumps {
                let region = number as u32 + 1;
                rti.send(*owner, calls::move_region(region, point(objects + count), None));
            }
            rti.send(*owner, calls::update(owner.object(number), rti.handles.value, None));
            if (count + 1) % 1000 == 0 {
                rti.read_all(|_, _| {});
            }
        }
        let reflections = rti.take_counts()?.remove(&Callback::Reflection).unwrap_or(0);
        if reflections != UPDATES {
            return Err(format!("{UPDATES} updates gave {reflections} reflections").into());
        }
        Ok(start.elapsed().as_secs_f64() * 1e6 / UPDATES as f64)
    }
}

fn main() -> Result<()> {
    println!(
        "| Objects, each with a region | Subscribed regions | Update (µs) | Move and update (µs) |"
    );
    println!("|---|---|---|---|");
    let mut costs = Vec::new();
    for (objects, side) in SIZES {
        let mut world = World::new(objects, side)?;
        let (still, moving) = (world.measure(objects, false)?, world.measure(objects, true)?);
        println!("| {objects} | {} | {still:.2} | {moving:.2} |", side * side);
        costs.push(moving);
    }
    // Each size has ten times the regions, or the objects, of an earlier one.
    if costs.windows(2).any(|pair| pair[1] > 4.0 * pair[0]) {
        return Err("ten times the regions cost more than four times as much".into());
    }
    Ok(())
}
