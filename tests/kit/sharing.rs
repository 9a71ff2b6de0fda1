//! Updates, interactions, and a model as a watcher.

use super::*;
use tidelock_federate::Watch;
use tidelock_kit::{Fired, SharedObject, Statechart};

/// The times of the updates up to 12, and X in each. One is asked for at 1.
fn updates(policy: impl FnOnce(&mut SharedObject<Stone>)) -> (Vec<f64>, Vec<f64>) {
    let mut model = flight();
    policy(model.object("Stone", "stone").attribute("X", |it| it.x));
    let run = beside(model, 12.0, async |reader| {
        reader.subscribe_class("Stone", &["X"]).unwrap();
        let mut all = Vec::new();
        for until in [1.0, 13.0] {
            while let Some(event) = reader.next_event(until).await.unwrap() {
                if let Event::Update(update) = event {
                    all.push((update.time, update.values.get::<f64>("X").unwrap().unwrap()));
                }
            }
            reader.request_class_update("Stone").unwrap();
        }
        all.into_iter().unzip()
    });
    run.1
}

#[test]
fn updates_come_by_period_and_on_request() {
    let (times, values) = updates(|object| _ = object.update_every(4.0));
    assert_eq!(times, [0.0, 1.0, 4.0, 8.0, 12.0]);
    assert_close(&values, &[0.0, 9.5, 32.0, 48.0, 48.0], 1e-10);
}

#[test]
fn a_deadband_is_located_exactly() {
    let (times, _) = updates(|object| _ = object.update_on_change("X", 16.0));
    assert_close(&times, &[0.0, 1.0, rises_to(16.0), 4.0, 8.0], 1e-10);
}

#[test]
fn records_integers_and_booleans_are_watched_as_they_are_sent() {
    let mut model = flight();
    model
        .object("Mixed", "mixed")
        .attribute("At.A", |it| it.v)
        .attribute("At.B", |it| it.x)
        .attribute("Count", |it| it.x)
        .attribute("Up", |it| it.v > 0.0);
    let (_, found) = beside(model, 12.0, async |watcher| {
        for predicate in ["At.B > 18", "Count >= 33", "Up == 0"] {
            watcher.watch("Mixed", predicate).await.unwrap();
        }
        crossings(watcher, 12.0).await
    });
    // A single is above 18 once the double is past the midpoint to the next single.
    let rounds_up = 18.0_f64.midpoint(18_f32.next_up().into());
    assert_close(&times(&found), &[rises_to(rounds_up), rises_to(32.5), 10.0], 1e-10);
    assert_eq!(found[1].values.get::<i32>("Count").unwrap(), Some(33));
}

#[test]
fn a_model_watches_another_and_answers_at_the_same_instant() {
    let mut guard = Statechart::<Vec<f64>>::new("guard");
    guard.state("first");
    guard.state("second").on_entry(|_, now| now.change_watch("high", &[("limit", 32.0)]));
    guard.state("done").on_entry(|_, now| now.cancel_watch("high"));
    guard.transition("first", "second").on_watch("high");
    guard.transition("second", "done").on_watch("high").then(|_, now| now.send(Lift { by: -32.0 }));
    let mut model = Model::new(Vec::new());
    model.start_watch("high", Watch::predicate("Stone", "X > $limit").parameter("limit", 18.0));
    model.statechart(guard).publish::<Lift>().on(|times, _: &Fired, now| times.push(now.time()));
    run(async {
        let federation = federation(&["owner", "guard"]).over_grpc().await;
        let (stone, times) = tokio::join!(
            stone().run_as(federation.builder("owner"), 10.0),
            model.run_as(federation.builder("guard"), 10.0),
        );
        assert_close(&times.unwrap(), &[2.0, 4.0], 1e-10);
        assert_close(&[stone.unwrap().x], &[18.0], 1e-10);
    });
}

#[test]
fn a_model_denies_a_request_for_its_attributes_and_keeps_them() {
    let mut model = flight();
    model.object("Stone", "stone").attribute("X", |it| it.x).update_every(4.0);
    let (_, (denials, updates)) = beside(model, 12.0, async |taker| {
        taker.publish_class("Stone", &["X"]).unwrap();
        taker.subscribe_class("Stone", &["X"]).unwrap();
        let (mut denials, mut updates) = (Vec::new(), Vec::new());
        while let Some(event) = taker.next_event(10.0).await.unwrap() {
            match event {
                Event::Discovered(it) => taker.acquire(&it.object, &["X"]).unwrap(),
                Event::Unavailable(it) => denials.push(it.object.name().to_owned()),
                Event::Update(it) => updates.push(it.time),
                _ => {}
            }
        }
        (denials, updates)
    });
    assert_eq!(denials, ["stone"]);
    assert_eq!(updates, [0.0, 4.0, 8.0]);
}

#[test]
fn mistakes_in_what_is_shared_are_explained() {
    let check = |expected: &str, mistake: fn(&mut Model<Stone>)| {
        let mut model = flight();
        mistake(&mut model);
        let error = run(async { model.run_as(federation(&[]).builder("owner"), 9.0).await });
        let error = error.unwrap_err().to_string();
        assert!(error.contains(expected), "{error}");
    };
    check("did you mean `Count`?", |it| _ = it.object("Mixed", "m").attribute("Cont", |it| it.x));
    check("`At` is not a number", |it| _ = it.object("Mixed", "m").attribute("At", |it| it.x));
    check("update period of `s` is 0", |it| {
        it.object("Stone", "s").attribute("X", |it| it.x).update_every(0.0);
    });
    check("raise the period or the quantum", |it| {
        it.object("Stone", "s").attribute("X", |it| it.x).update_on_change("X", 1e-300);
    });
    check("has no watch `high`", |it| _ = it.at(1.0, |_, now| now.cancel_watch("high")));
    check("cannot be solved at time 0.1", |it| {
        it.at(0.1, |it, _| it.v = f64::INFINITY);
    });
}
