use super::{World, stamp, statechart, with_agents, with_stock};
use tidelock_kit::{Flowchart, Timing, var};

/// Three items come, at 2, 4 and 6, and wait.
fn store() -> Flowchart<World> {
    let mut chart = Flowchart::new("store");
    chart.source("in", Timing::fixed(2.0)).limit(3).to("queue");
    chart.queue("queue").to("out");
    chart.sink("out").on_entry(stamp);
    chart
}

#[test]
fn p_an_agent_serves_a_queue() {
    let mut robot = statechart(&["idle", "working"]);
    robot.transition("idle", "working").when(|it| it.items.count("queue") > 0);
    robot.transition("working", "idle").after(3.0).then(|it, now| {
        it.items.let_out("queue", now);
    });
    let mut model = with_agents(&[0.0]);
    model.flowchart(var!(items), store()).agents(var!(agents), robot);
    assert_eq!(model.run(99.0).unwrap().times, [5.0, 8.0, 11.0]);
}

#[test]
fn q_agents_take_entities_out_of_a_queue() {
    let mut consumer = statechart(&["content", "wants to buy", "user"]);
    consumer.state("user").on_entry(stamp);
    consumer.transition("content", "wants to buy").after_with(|it, _| it.agents.me().level);
    consumer.transition("wants to buy", "user").when(|it| it.items.count("queue") > 0).then(
        |it, now| {
            it.items.remove(it.items.first("queue").unwrap(), now);
        },
    );
    let mut model = with_agents(&[0.0, 5.0, 5.0, 5.0]);
    model.flowchart(var!(items), store()).agents(var!(agents), consumer);
    let world = model.run(99.0).unwrap();
    assert_eq!((world.times, world.agents.count("wants to buy")), (vec![2.0, 5.0, 6.0], 1));
}

struct Shipment(usize);

#[test]
fn r_a_message_puts_entities_into_a_flowchart() {
    let mut chart = Flowchart::<World>::new("plant");
    chart.pool("machines", 2).seize("raw", "machines").to("make");
    chart.delay("make", Timing::fixed(4.0)).to("out");
    chart.sink("out").on_entry(stamp);
    let mut model = with_stock(0.0);
    model.flowchart(var!(items), chart).at(1.0, |_, now| now.send(Shipment(3)));
    model.on(|it, &Shipment(count), now| {
        (0..count).for_each(|_| _ = it.items.enter("raw", (), now))
    });
    assert_eq!(model.run(99.0).unwrap().times, [5.0, 5.0, 9.0]);
}

#[test]
fn s_a_flowchart_sends_a_message() {
    let mut chart = Flowchart::<World>::new("plant");
    chart.source("made", Timing::fixed(1.0)).to("crate");
    chart.combine("crate", 4).to("ship");
    chart.sink("ship").then(|_, (), now| now.send_after(0.5, Shipment(4)));
    let mut consumer = statechart(&["waiting"]);
    consumer.internal("waiting").on_matching(|_, &Shipment(count)| count == 4).then(stamp);
    let mut model = with_agents(&[0.0]);
    model.flowchart(var!(items), chart).agents(var!(agents), consumer);
    assert_eq!(model.run(10.0).unwrap().times, [4.5, 8.5]);
}
