use super::{chart, departures, machine, shop};
use crate::assert_near;
use tidelock_kit::{Timing, at_least, var};

#[test]
fn higher_priorities_go_first_and_equals_in_order() {
    let mut chart = machine();
    chart.seize("in", "machine").priority(|shop| shop.jobs.me() / 10).to("work");
    let jobs = [0, 1, -20, 20, -10, 10, 21, 2].map(|job| (0.0, job));
    let order: Vec<_> = departures(chart, &jobs).iter().map(|it| it.2).collect();
    assert_eq!(order, [0, 20, 21, 10, 1, 2, -10, -20]);
}

#[test]
fn two_queues_for_one_pool_are_served_by_priority_and_then_arrival() {
    let mut chart = machine();
    chart.branch("in").when(|shop| shop.jobs.me() % 2 == 0, "even").to("odd");
    chart.seize("even", "machine").priority(|shop| shop.jobs.me() / 10).to("work");
    chart.seize("odd", "machine").to("work");
    let jobs = [1, 3, 2, 5, 10].map(|job| (0.0, job));
    let order: Vec<_> = departures(chart, &jobs).iter().map(|it| it.2).collect();
    assert_eq!(order, [1, 10, 3, 2, 5]);
}

#[test]
fn one_that_comes_round_again_goes_to_the_back_of_a_queue_that_has_just_made_room() {
    let mut chart = chart();
    chart.pool("machine", 1);
    chart.seize("in", "machine").capacity(1).to("work");
    chart.delay("work", Timing::fixed(10.0)).on_exit(|it, _| *it.jobs.me_mut() += 10).to("free");
    chart.release("free", "machine").to("check");
    chart.branch("check").when(|shop| *shop.jobs.me() < 20, "in").to("out");
    assert_eq!(departures(chart, &[(0.0, 1), (0.0, 2)]), [(30.0, "out", 21), (40.0, "out", 22)]);
}

#[test]
fn a_full_queue_turns_entities_away() {
    let mut chart = machine();
    chart.seize("in", "machine").capacity(1).when_full("lost").to("work");
    assert_eq!(
        departures(chart, &[(0.0, 1), (1.0, 2), (2.0, 3), (11.0, 4)]),
        [(2.0, "lost", 3), (10.0, "out", 1), (20.0, "out", 2), (30.0, "out", 4)]
    );
}

#[test]
fn patience_runs_out_only_in_the_queue() {
    let mut chart = machine();
    chart.seize("in", "machine").give_up_after(Timing::fixed(8.0), "lost").to("work");
    assert_eq!(
        departures(chart, &[(0.0, 1), (1.0, 2), (3.0, 3)]),
        [(9.0, "lost", 2), (10.0, "out", 1), (20.0, "out", 3)]
    );
}

#[test]
fn an_interruption_frees_what_was_held() {
    let mut chart = machine();
    chart.seize("in", "machine").to("work");
    chart.interrupt_after(
        Timing::computed(|shop: &super::Shop, _| (*shop.jobs.me()).into()),
        "lost",
    );
    // Job 99 takes the place of job 50, whose interruption must not reach it.
    assert_eq!(
        departures(chart, &[(0.0, 4), (0.0, 2), (0.0, 50), (45.0, 99)]),
        [(2.0, "lost", 2), (4.0, "lost", 4), (14.0, "out", 50), (55.0, "out", 99)]
    );
}

#[test]
fn a_hold_opens_at_the_located_instant_for_each_in_turn() {
    let mut chart = chart();
    chart
        .hold("in", |shop| at_least(shop.level, (*shop.jobs.me()).into()))
        .on_exit(|shop, _| shop.level = 1.0)
        .to("out");
    let mut model = shop(chart, &[(0.0, 8), (0.0, 2)]);
    model.at(0.0, |shop, _| shop.level = 1.0).inflow(var!(level), |shop| shop.level);
    let times: Vec<_> = model.run(5.0).unwrap().left.iter().map(|it| it.0).collect();
    assert_near(&times, &[8.0_f64.ln(), 16.0_f64.ln()], 1e-8);
}

#[test]
fn relatives_find_each_other_again() {
    let mut chart = chart();
    chart.split("in", "slow").to("join");
    chart
        .delay("slow", Timing::computed(|shop: &super::Shop, _| (*shop.jobs.me()).into()))
        .to("join");
    chart.combine("join", 2).only_relatives().merge(|first, other| *first += other).to("out");
    assert_eq!(departures(chart, &[(0.0, 9), (1.0, 3)]), [(4.0, "out", 6), (9.0, "out", 18)]);
}

#[test]
fn a_batch_goes_on_with_the_units_of_all_and_a_sink_frees_them() {
    let mut chart = chart();
    chart.pool("trays", 3);
    chart.seize("in", "trays").to("batch");
    chart.combine("batch", 3).merge(|first, other| *first = 10 * *first + other).to("oven");
    chart.delay("oven", Timing::fixed(5.0)).to("out");
    let jobs = [1, 2, 3, 4, 5, 6, 7].map(|job| (0.0, job));
    let shop = shop(chart, &jobs).run(99.0).unwrap();
    assert_eq!(shop.left, [(5.0, "out", 123), (10.0, "out", 456)]);
    assert_eq!((shop.jobs.len(), shop.jobs.count("batch"), shop.jobs.count("trays")), (1, 1, 1));
}

#[test]
fn statistics_are_weighted_by_time_and_start_after_the_warm_up() {
    let mut chart = machine();
    chart.warmup(5.0).seize("in", "machine").to("work");
    // Two wait from 5 to 10, and one until 20. The first job's wait of 0 is before the warm-up.
    let jobs = shop(chart, &[(0.0, 1), (1.0, 2), (2.0, 3)]).run(45.0).unwrap().jobs;
    let (queue, machine) = (jobs.statistics("in"), jobs.statistics("machine"));
    assert_eq!((queue.count.mean(45.0), queue.count.max()), (0.5, 2.0));
    assert_eq!((queue.stays.count(), queue.stays.mean()), (2, Some(13.5)));
    assert_eq!((queue.stays.variance(), queue.stays.max()), (Some(40.5), Some(18.0)));
    assert_eq!(machine.count.mean(45.0), 25.0 / 40.0);
    assert_eq!(jobs.overall().stays.mean(), Some(19.0));
    assert_eq!(jobs.statistics("lost").stays.mean(), None);
}
