//! The ways of combining methods that `docs/combining-methods.md` lists, A to S.

mod agents_and_flowcharts;
mod events_to_stocks;
mod stocks_to_events;

use tidelock_kit::{Model, Now, Population, Process, Statechart};

#[derive(Default)]
struct Agent {
    level: f64,
}

/// Enough for any pattern.
#[derive(Default)]
struct World {
    stock: f64,
    other: f64,
    agents: Population<Agent>,
    items: Process,
    times: Vec<f64>,
}

fn stamp(world: &mut World, now: &mut Now) {
    world.times.push(now.time());
}

fn with_stock(stock: f64) -> Model<World> {
    Model::new(World { stock, ..World::default() })
}

fn with_agents(data: &[f64]) -> Model<World> {
    Model::new(World {
        agents: data.iter().map(|&level| Agent { level }).collect(),
        ..World::default()
    })
}

/// The first state is the initial one.
fn statechart(states: &[&str]) -> Statechart<World> {
    let mut chart = Statechart::new("pattern");
    states.iter().for_each(|state| _ = chart.state(state));
    chart
}
