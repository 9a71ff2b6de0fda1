//! The life of a watch on a model's object.

use super::*;
use tidelock_federate::Watch;
use tidelock_proto::v1::watch_interrupted::Cause;

#[test]
fn a_predicate_that_is_true_on_arrival_fires_at_once_and_once() {
    let (_, found) = beside(stone(), 12.0, async |watcher| {
        watcher.watch("Stone", "V > 0").await.unwrap();
        let mut found = crossings(watcher, 5.0).await;
        watcher.watch("Stone", "X > 18").await.unwrap();
        found.extend(crossings(watcher, 12.0).await);
        found
    });
    assert_eq!(times(&found), [0.0, 5.0]);
    assert_close(&[x(&found[1])], &[37.5], 1e-10);
}

#[test]
fn two_that_turn_true_together_both_fire() {
    let (_, (ids, found)) = beside(stone(), 5.0, async |watcher| {
        let first = watcher.watch("Stone", "X > 18").await.unwrap();
        let second = watcher.watch("Stone", "18 < X").await.unwrap();
        ([first, second], crossings(watcher, 5.0).await)
    });
    assert_eq!(found.iter().map(|it| it.watch).collect::<Vec<_>>(), ids);
    assert_eq!(found[0].time, found[1].time);
    assert_close(&[found[0].time], &[2.0], 1e-10);
}

#[test]
fn a_changed_parameter_holds_from_its_time_and_a_cancelled_watch_is_silent() {
    let (_, found) = beside(stone(), 30.0, async |watcher| {
        let above = Watch::predicate("Stone", "X > $limit").parameter("limit", 18.0);
        let watch = watcher.start_watch(above.notify_when_false()).await.unwrap();
        let mut found = Vec::new();
        // The owner has already looked ahead to the crossing of 18 when the first change comes.
        for (time, limit) in [(1.0, 32.0), (5.0, 42.0), (15.0, 18.0)] {
            found.extend(crossings(watcher, time).await);
            watcher.change_watch(watch, &[("limit", limit)]).unwrap();
        }
        found.extend(crossings(watcher, 16.0).await);
        watcher.cancel_watch(watch).unwrap();
        found.extend(crossings(watcher, 30.0).await);
        found
    });
    assert_close(&times(&found), &[4.0, 5.0, 6.0, 14.0, 15.0], 1e-10);
    assert_eq!(
        found.iter().map(|it| it.holds).collect::<Vec<_>>(),
        [true, false, true, false, true]
    );
}

#[test]
fn a_jump_counts_and_voids_a_predicted_crossing() {
    let (_, found) = beside(stone(), 9.0, async |watcher| {
        watcher.publish::<Lift>().unwrap();
        watcher.watch("Stone", "X > 18").await.unwrap();
        watcher.send_at(1.0, &Lift { by: -100.0 }).unwrap();
        watcher.send_at(3.0, &Lift { by: 100.0 }).unwrap();
        crossings(watcher, 9.0).await
    });
    assert_eq!(times(&found), [3.0]);
    assert_close(&[x(&found[0])], &[25.5], 1e-10);
}

#[test]
fn an_owner_with_lookahead_reports_the_true_instant_that_much_later() {
    run(async {
        let federation = federation(&["owner", "watcher"]).over_grpc().await;
        let owner = tokio::spawn(stone().run_as(federation.builder("owner").lookahead(0.5), 9.0));
        let mut watcher = federation.join("watcher", 0.0).await;
        watcher.watch("Stone", "X > 18").await.unwrap();
        let Some(Event::Crossing(found)) = watcher.next_event(9.0).await.unwrap() else { panic!() };
        assert_close(&[found.time, watcher.time(), x(&found)], &[2.0, 2.5, 18.0], 1e-10);
        watcher.resign().await.unwrap();
        owner.await.unwrap().unwrap();
    });
}

/// When and why the first interruption comes, and the number of notifications before it.
async fn interruption(watcher: &mut Federate) -> (f64, Cause, usize) {
    for count in 0.. {
        if let Event::WatchInterrupted(it) = watcher.next_event(99.0).await.unwrap().unwrap() {
            return (watcher.time(), it.cause, count);
        }
    }
    unreachable!()
}

#[test]
fn the_watcher_hears_when_the_owner_resigns() {
    let (_, (time, cause, count)) = beside(stone(), 3.0, async |watcher| {
        watcher.watch("Stone", "X > 18").await.unwrap();
        watcher.watch("Stone", "X > 32").await.unwrap();
        interruption(watcher).await
    });
    assert_eq!((cause, count), (Cause::OwnerLeft, 1));
    assert_close(&[time], &[3.0], 1e-12);
}

#[test]
fn a_watch_that_fires_without_end_is_declined_and_the_run_goes_on() {
    for watch in [Watch::every("Stone", 1e-200), Watch::predicate("Stone", "sin(1e13 * X) > 0")] {
        let (stone, (_, cause, _)) = beside(stone(), 4.0, async |watcher| {
            watcher.start_watch(watch).await.unwrap();
            interruption(watcher).await
        });
        assert_eq!(cause, Cause::NotEvaluated);
        assert_close(&[stone.x], &[32.0], 1e-10);
    }
}

#[test]
fn an_observer_samples_from_the_start_to_the_very_end() {
    run(async {
        let federation = federation(&["owner", "viewer"]);
        let owner = tokio::spawn(stone().run_as(federation.builder("owner"), 4.0));
        let mut viewer = federation.builder("viewer").constrained().join().await.unwrap();
        viewer.start_watch(Watch::every("Stone", 2.0)).await.unwrap();
        let events = viewer.advance_to(4.0).await.unwrap();
        let sample = |event: &Event| if let Event::Sample(it) = event { Some(x(it)) } else { None };
        assert_close(
            &events.iter().filter_map(sample).collect::<Vec<_>>(),
            &[0.0, 18.0, 32.0],
            1e-10,
        );
        owner.await.unwrap().unwrap();
    });
}

#[test]
fn a_remote_switch_with_no_dead_band_is_a_named_error() {
    run(async {
        let mut model = Model::new(Stone { x: 1.0, v: -1.0, ..Stone::default() });
        model.derivative(var!(x), |it| it.v);
        model.subscribe::<Lift>().on(|it, lift: &Lift, _| it.v = lift.by);
        model.object("Stone", "stone").attribute("X", |it| it.x);
        let federation = federation(&["owner", "switch"]);
        let owner = tokio::spawn(model.run_as(federation.builder("owner"), 3.0));
        let mut switch = federation.join("switch", 0.0).await;
        switch.publish::<Lift>().unwrap();
        switch.start_watch(Watch::predicate("Stone", "X < 0").notify_when_false()).await.unwrap();
        while let Ok(Some(Event::Crossing(crossing))) = switch.next_event(3.0).await {
            switch.send(&Lift { by: if crossing.holds { 1.0 } else { -1.0 } }).unwrap();
        }
        let error = owner.await.unwrap().unwrap_err().to_string();
        assert!(error.contains("time stands still at 1") && error.contains("dead band"), "{error}");
    });
}
