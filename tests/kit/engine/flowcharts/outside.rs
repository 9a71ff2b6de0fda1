//! What actions can do to a process.

use super::{chart, machine, shop};
use tidelock_kit::{Flowchart, Model, Process, Timing, var};

#[test]
fn removal_from_any_stage_frees_what_was_held() {
    let mut chart = machine();
    chart.seize("in", "machine").priority(|shop| shop.jobs.me() / 10).to("work");
    let mut model = shop(chart, &[(0.0, 1), (0.0, 11), (0.0, 12), (0.0, 2), (4.0, 13)]);
    model.at(3.0, |shop, now| {
        let (last_of_its_rank, _) = shop.jobs.members("in").nth(1).unwrap();
        assert_eq!(shop.jobs.remove(last_of_its_rank, now), Some(12));
    });
    model.at(5.0, |shop, now| {
        let id = shop.jobs.first("work").unwrap();
        assert_eq!(shop.jobs.block_of(id), Some("work"));
        assert_eq!(shop.jobs.remove(id, now), Some(1));
        assert_eq!((shop.jobs.remove(id, now), shop.jobs.block_of(id)), (None, None));
    });
    let left = model.run(99.0).unwrap().left;
    assert_eq!(left, [(15.0, "out", 11), (25.0, "out", 13), (35.0, "out", 2)]);
}

#[test]
fn an_entity_can_be_removed_while_it_moves_and_its_id_is_never_reused() {
    let mut chart = machine();
    chart
        .seize("in", "machine")
        .on_exit(|shop, now| {
            if *shop.jobs.me() == 1 {
                shop.jobs.remove(shop.jobs.my_id(), now);
            }
        })
        .to("work");
    let mut model = shop(chart, &[(0.0, 1)]);
    model.at(1.0, |shop, now| {
        let id = shop.jobs.enter("in", 2, now);
        shop.jobs.remove(id, now);
        now.send(id);
    });
    model.on(|shop, old: &tidelock_kit::EntityId, now| {
        assert_ne!(shop.jobs.enter("in", 3, now), *old);
        assert_eq!(shop.jobs.get(*old), None);
    });
    assert_eq!(model.run(99.0).unwrap().left, [(11.0, "out", 3)]);
}

#[test]
fn a_pool_grows_at_once_and_shrinks_as_units_come_back() {
    let mut chart = machine();
    chart.seize("in", "machine").to("work");
    let mut model = shop(chart, &[1, 2, 3, 4].map(|job| (0.0, job)));
    model.at(2.0, |shop, now| shop.jobs.set_units("machine", 2, now));
    model.at(3.0, |shop, now| shop.jobs.set_units("machine", 1, now));
    let times: Vec<_> = model.run(99.0).unwrap().left.iter().map(|it| it.0).collect();
    assert_eq!(times, [10.0, 12.0, 22.0, 32.0]);
}

#[test]
fn a_queue_keeps_entities_until_they_are_let_out() {
    let mut chart = chart();
    chart.queue("in").to("out");
    let mut model = shop(chart, &[(1.0, 1), (1.0, 2)]);
    model.every(5.0, |shop, now| _ = shop.jobs.let_out("in", now));
    assert_eq!(model.run(99.0).unwrap().left, [(5.0, "out", 1), (10.0, "out", 2)]);
}

#[test]
fn entities_pass_from_one_process_to_another() {
    type Both = (Process<u32>, Process<u32>);
    let (mut first, mut second) = (Flowchart::<Both, u32>::new("a"), Flowchart::new("b"));
    first.source("in", Timing::fixed(2.0)).on_entry(|it, _| *it.0.me_mut() = 7).to("out");
    first.sink("out").then(|both, parcel, now| _ = both.1.enter("store", parcel, now));
    second.queue("store").to("store");
    let mut model = Model::new(Both::default());
    model.flowchart(var!(1), second).flowchart(var!(0), first);
    let (first, second) = model.run(6.0).unwrap();
    assert!(first.is_empty());
    assert_eq!(second.members("store").map(|it| *it.1).collect::<Vec<_>>(), [7, 7, 7]);
}
