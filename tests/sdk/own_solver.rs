//! A solver that is not ours answers watches through `Duties`.

use super::*;
use crate::support::{TestFederation, run};
use std::collections::BTreeMap;
use tidelock_federate::owner::{Duties, Path};
use tidelock_federate::raw::v1::FieldValue;
use tidelock_federate::{Advance, Evaluation, Object, Result, Watch};

const END: f64 = 10.0;

/// X rises from 0 at the rate 2, in steps of 4, and is reset when the time passes 5.
struct Ramp {
    since: f64,
}

impl Path for Ramp {
    fn span(&self, _: &Object, time: f64) -> (f64, f64) {
        let start = (time / 4.0).floor() * 4.0;
        (start, start + 4.0)
    }

    fn values(&mut self, object: &Object, time: f64) -> Result<Vec<FieldValue>> {
        object.encode(&BTreeMap::from([("X", 2.0 * (time - self.since))]))
    }
}

async fn own(federation: &TestFederation) -> Result<()> {
    let owner = federation.builder("owner").lookahead(0.0).evaluation(Evaluation::Manual);
    let mut owner = owner.join().await?;
    owner.publish_class("Ramp", &[])?;
    let (mut path, mut duties) = (Ramp { since: 0.0 }, Duties::new(owner.lookahead(), END));
    duties.add(&owner.register_as("Ramp", "ramp").await?);
    let mut stop = 0.0;
    while owner.time() < END {
        let events = owner.advance(Advance::NextEventAvailable, stop).await?;
        let time = owner.time();
        duties.arrive(&mut path, time);
        if time == 5.0 {
            path.since = time;
            duties.jump(&mut path, time);
        }
        for event in events {
            if let Event::Evaluate(order) = event {
                duties.apply(order, &mut path, time);
            }
        }
        duties.sample(&mut path, time);
        duties.draw(&mut path, time);
        duties.send(&mut owner)?;
        let reach = if time < 5.0 { 5.0 } else { END };
        stop = duties.search(&mut path, reach).min(reach);
    }
    owner.resign().await
}

fn heard(watch: Watch) -> Vec<Event> {
    run(async {
        let module = Module::new("ramps").object_class("Ramp", [("X", "HLAfloat64BE")]);
        let federation = TestFederation::new(module, &["owner", "watcher"]);
        let mut watcher = federation.join("watcher", 0.0).await;
        watcher.start_watch(watch).await.unwrap();
        let (owned, events) = tokio::join!(own(&federation), events(watcher, 9.5));
        owned.unwrap();
        events.into_iter().map(|(_, event)| event).collect()
    })
}

fn fired(watch: Watch) -> Vec<(f64, f64)> {
    let describe = |event| match event {
        Event::Crossing(it) | Event::Sample(it) => (it.time, it.values.get("X").unwrap().unwrap()),
        other => panic!("{other:?}"),
    };
    heard(watch).into_iter().map(describe).collect()
}

#[test]
fn a_predicate_is_located_on_its_path_and_sees_the_value_before_a_jump() {
    assert_eq!(fired(Watch::predicate("Ramp", "X >= 3")), [(1.5, 3.0), (6.5, 3.0)]);
    assert_eq!(fired(Watch::predicate("Ramp", "X >= 10")), [(5.0, 10.0)]);
}

#[test]
fn a_sample_shows_the_value_after_a_jump() {
    assert_eq!(fired(Watch::every("Ramp", 2.5)), [(0.0, 0.0), (2.5, 5.0), (5.0, 0.0), (7.5, 5.0)]);
}

#[test]
fn a_trajectory_has_a_piece_for_each_step_and_jump() {
    let pieces = heard(Watch::trajectory("Ramp", ["X"]));
    let expected = [(0.0, 4.0, 8.0), (4.0, 8.0, 16.0), (5.0, 8.0, 6.0), (8.0, 12.0, 14.0)];
    assert_eq!(pieces.len(), expected.len());
    for (event, (start, end, last)) in pieces.iter().zip(expected) {
        let Event::Trajectory(it) = event else { panic!("{event:?}") };
        assert_eq!((it.piece.start, it.piece.end), (start, end));
        assert!((it.piece.value(0, end) - last).abs() < 1e-9);
    }
}
