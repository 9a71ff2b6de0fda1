//! The orders: a flowchart that waits for workers and for the furnace's temperature.

use super::{Call, Coupling, Done, Factory, Parameters, Part, Task};
use serde::{Deserialize, Serialize};
use tidelock_federate::Watch;
use tidelock_federate::event::WatchInterrupted;
use tidelock_kit::{Fired, Flowchart, Member, Model, Process, Timing, at_least, var};

pub(super) const PART: Part = Part { add, report };

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Orders {
    process: Process,
    loaded_at: Vec<f64>,
    hot_at: Vec<f64>,
}

fn chart(p: Parameters) -> Flowchart<Factory> {
    let mut chart = Flowchart::<Factory>::new("orders");
    chart.pool("furnace", 1);
    chart.source("arrival", Timing::rate(p.arrival_rate)).to("waiting");
    chart.seize("waiting", "furnace").to("loading");
    chart.queue("loading").on_entry(|_, now| now.send(Call { task: Task::Load })).to("heating");
    let heating = match p.coupling {
        Coupling::Single => {
            chart.hold("heating", move |it| at_least(it.furnace.temperature, p.ready))
        }
        // The watch follows the news of the load, so it never sees the temperature from before it.
        Coupling::Federated => chart
            .queue("heating")
            .on_entry(move |_, now| {
                let hot = Watch::predicate("Furnace", "Temperature >= $ready");
                now.start_watch("hot", hot.parameter("ready", p.ready));
            })
            .on_exit(|_, now| now.cancel_watch("hot")),
    };
    heating
        .on_entry(|it, now| it.orders.loaded_at.push(now.time()))
        .on_exit(|it, now| it.orders.hot_at.push(now.time()))
        .to("treatment");
    chart.delay("treatment", Timing::fixed(p.treatment)).to("unloading");
    chart.release("unloading", "furnace").to("packing");
    chart.queue("packing").on_entry(|_, now| now.send(Call { task: Task::Pack })).to("finished");
    chart.sink("finished");
    chart
}

fn add(model: &mut Model<Factory>, p: Parameters) {
    model.flowchart(var!(orders.process), chart(p)).publish::<Call>();
    model.subscribe::<Done>().on(|it, done: &Done, now| {
        it.orders.process.let_out(if done.task == Task::Load { "loading" } else { "packing" }, now);
    });
    model.on(|it, _: &Fired, now| _ = it.orders.process.let_out("heating", now));
    model.on(move |_, gap: &WatchInterrupted, now| {
        if now.time() < p.end {
            now.fail(format!("the temperature is no longer watched: {}", gap.explanation));
        }
    });
    model
        .object("Orders", "orders")
        .attribute("Waiting", |it| it.orders.process.count("waiting") as f64)
        .attribute("Heating", |it| it.orders.process.count("heating") as f64);
}

fn report(factory: &Factory, member: &mut Member) -> tidelock_federate::Result<()> {
    let Orders { process, loaded_at, hot_at } = &factory.orders;
    member.report("finished", &process.overall().stays.count())?;
    member.report("mean_lead_time", &process.overall().stays.mean())?;
    member.report("mean_heating", &process.statistics("heating").stays.mean())?;
    member.report("loaded_at", loaded_at)?;
    member.report("hot_at", hot_at)
}
