use super::{Agent, World, stamp, statechart, with_agents, with_stock};
use crate::assert_near;
use tidelock_kit::{Flowchart, Model, Population, Space, Statechart, Timing, at_least, below, var};

#[test]
fn f_a_transition_waits_for_a_stock_and_takes_from_it() {
    let mut chart = statechart(&["wants to buy", "user"]);
    chart.state("user").on_entry(stamp);
    chart
        .transition("wants to buy", "user")
        .when(|it| at_least(it.stock, 1.0))
        .then(|it, _| it.stock -= 1.0);
    let mut model = with_agents(&[0.0; 3]);
    model.inflow(var!(stock), |_| 0.4).agents(var!(agents), chart);
    let world = model.run(10.0).unwrap();
    assert_near(&world.times, &[2.5, 5.0, 7.5], 1e-9);
    assert_near(&[world.stock], &[1.0], 1e-9);
}

#[test]
fn g_a_flow_reads_the_size_of_a_population() {
    let mut shop = statechart(&["open"]);
    shop.internal("open").after(2.5).then(|it, _| it.agents.remove_me());
    let mut model = with_stock(100.0);
    model.every(1.0, |it, _| _ = it.agents.add(Agent::default())).agents(var!(agents), shop);
    model.outflow(var!(stock), |it| 2.0 * it.agents.len() as f64);
    // By time 4 the shops have been open for 2.5, 2.5, 2 and 1.
    assert_near(&[model.run(4.0).unwrap().stock], &[100.0 - 2.0 * 8.0], 1e-9);
}

/// They come to want to buy at 0.5, 1.5 and 3.5.
fn consumers() -> Model<World> {
    let mut chart = statechart(&["content", "wants to buy"]);
    chart.transition("content", "wants to buy").after_with(|it, _| it.agents.me().level);
    let mut model = with_agents(&[0.5, 1.5, 3.5]);
    model.agents(var!(agents), chart);
    model
}

#[test]
fn h_an_auxiliary_reads_how_many_agents_are_in_a_state() {
    let mut model = consumers();
    model.formula(var!(other), |it| it.agents.count("wants to buy") as f64);
    model.inflow(var!(stock), |it| it.other);
    assert_near(&[model.run(5.0).unwrap().stock], &[4.5 + 3.5 + 1.5], 1e-9);
}

#[test]
fn i_a_flow_reads_a_periodic_survey_of_agents() {
    let mut model = consumers();
    model.every(2.0, |it, _| it.other = it.agents.count("wants to buy") as f64);
    model.inflow(var!(stock), |it| it.other);
    // The surveys find 0, 2 and 3.
    assert_near(&[model.run(5.0).unwrap().stock], &[2.0 * 2.0 + 3.0], 1e-9);
}

#[test]
fn j_a_state_switches_a_flow_inside_an_agent() {
    let mut chart = statechart(&["browsing", "waiting", "gone"]);
    chart.state("waiting").outflow(var!(agents.me_mut().level), |it| it.agents.me().level);
    chart.transition("browsing", "waiting").after(3.0);
    chart.transition("waiting", "gone").when(|it| below(it.agents.me().level, 1.0)).then(stamp);
    let mut model = with_agents(&[2.0, 5.0]);
    model.agents(var!(agents), chart);
    assert_near(&model.run(9.0).unwrap().times, &[3.0 + 2.0_f64.ln(), 3.0 + 5.0_f64.ln()], 1e-8);
}

#[test]
fn k_a_message_adds_to_a_stock_inside_an_agent() {
    let mut chart = statechart(&["producing"]);
    chart
        .state("producing")
        .flow(var!(agents.me_mut().level), var!(stock), |it| it.agents.me().level);
    chart
        .internal("producing")
        .on_matching(|_, _: &f64| true)
        .then_with(|it, shipment, _| it.agents.me_mut().level += shipment);
    let mut model = with_stock(0.0);
    model.agents(var!(agents), chart);
    model.at(0.0, |it, _| {
        let producer = it.agents.add(Agent::default());
        it.agents.send_after(2.0, producer, 8.0_f64);
    });
    assert_near(&[model.run(5.0).unwrap().stock], &[8.0 * (1.0 - (-3.0_f64).exp())], 1e-8);
}

#[test]
fn l_agents_move_amounts_between_arrays_of_stocks() {
    struct City {
        available: [f64; 2],
        occupied: [f64; 2],
        people: Population,
    }
    let mut chart = Statechart::<City>::new("home");
    for (at, (here, there)) in [("midtown", "soho"), ("soho", "midtown")].into_iter().enumerate() {
        let take = move |city: &mut City, houses: f64| {
            city.available[at] -= houses;
            city.occupied[at] += houses;
        };
        chart.state(here).on_entry(move |it, _| take(it, 1.0)).on_exit(move |it, _| take(it, -1.0));
        chart.transition(here, there).after(2.0).only_if(move |it| it.available[1 - at] >= 1.0);
    }
    let people = [(); 3].into_iter().collect();
    let mut model = Model::new(City { available: [5.0, 1.5], occupied: [0.0; 2], people });
    model.inflow(var!(available[1]), |_| 0.5).agents(var!(people), chart);
    // At time 2 Soho has 2.5 houses, so two of the three can move.
    let city = model.run(3.0).unwrap();
    assert_near(&[city.available, city.occupied].concat(), &[4.0, 1.0, 1.0, 2.0], 1e-9);
}

#[test]
fn m_a_stock_gathers_a_dose_along_an_agents_path() {
    struct Site {
        t: f64,
        space: Space,
        trucks: Population<Agent>,
    }
    let mut truck = Statechart::<Site>::new("truck");
    truck
        .state("exposed")
        .on_entry(|it, now| {
            it.space.place(it.trucks.my_id(), [0.0, 3.0]);
            it.space.travel(it.trucks.my_id(), [3.0, 3.0], 2.0, now.time());
        })
        .inflow(var!(trucks.me_mut().level), |it| {
            let [x, y] = it.space.position(it.trucks.my_id(), it.t).unwrap();
            1.0 / (x * x + y * y)
        });
    let space = Space::new(10.0, 10.0, 5.0).unwrap();
    let mut model =
        Model::new(Site { t: 0.0, space, trucks: [Agent::default()].into_iter().collect() });
    model.clock(var!(t)).agents(var!(trucks), truck);
    let doses: Vec<_> = model.run(4.5).unwrap().trucks.iter().map(|it| it.1.level).collect();
    // The integral of 1 / (4t² + 9) up to 1.5, and then 3 at rest.
    assert_near(&doses, &[std::f64::consts::FRAC_PI_4 / 6.0 + 3.0 / 18.0], 1e-8);
}

#[test]
fn n_events_are_added_to_a_stock_or_measured_as_a_rate() {
    let mut model = with_stock(0.0);
    for time in [0.3, 0.4, 1.9, 2.5] {
        model.at(time, |it, _| it.stock += 1.0);
    }
    // The slope of a smoothed count is a rate, with no sampling interval to choose.
    model.smooth(var!(other), 2.0, |it| it.stock);
    let world = model.run(3.0).unwrap();
    let rate: f64 = [2.7, 2.6, 1.1, 0.5].map(|age: f64| (-age / 2.0).exp() / 2.0).iter().sum();
    assert_near(&[world.stock, (world.stock - world.other) / 2.0], &[4.0, rate], 1e-8);
}

#[test]
fn o_a_flow_reads_the_length_of_a_queue() {
    let mut chart = Flowchart::<World>::new("store");
    chart.source("made", Timing::fixed(1.5)).limit(3).to("finished goods");
    chart.queue("finished goods").to("sold");
    chart.sink("sold");
    let mut model = with_stock(0.0);
    model.flowchart(var!(items), chart);
    model.at(7.0, |it, now| _ = it.items.let_out("finished goods", now));
    model.inflow(var!(stock), |it| if it.items.count("finished goods") > 2 { 0.0 } else { 1.0 });
    // Production stops from 4.5 to 7.
    assert_near(&[model.run(10.0).unwrap().stock], &[7.5], 1e-9);
}
