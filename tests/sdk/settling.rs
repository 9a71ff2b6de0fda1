//! Running to the end, and letting an instant settle.

use super::*;
use crate::support::{TestFederation, run};
use futures_util::FutureExt;
use tidelock_federate::{Advance, CreateFederationExecution, Watch};
use tidelock_rti::Rti;

/// A federation whose parameter `end` has this JSON text.
fn ending_at(end: &str, roster: &[&str]) -> TestFederation {
    let rti = Rti::default();
    let definition = CreateFederationExecution {
        federation: "test".into(),
        modules: module().into_parts().collect(),
        roster: roster.iter().map(|name| name.to_string()).collect(),
        parameters: [("end".to_owned(), end.to_owned())].into(),
        ..Default::default()
    };
    rti.create(definition).unwrap();
    TestFederation { rti, url: None }
}

async fn talker(federation: &TestFederation, name: &str) -> Federate {
    let mut federate = federation.join(name, 0.0).await;
    federate.publish::<ValveState>().unwrap();
    federate.subscribe::<ValveState>().unwrap();
    federate
}

fn say(federate: &mut Federate, valve: i32) {
    federate.send(&ValveState { valve, is_open: true }).unwrap();
}

fn valve(event: &Event) -> i32 {
    let Event::Interaction(interaction) = event else { panic!("{event:?}") };
    interaction.values.decode::<ValveState>().unwrap().valve
}

async fn events_to_end(mut federate: Federate) -> (Vec<Event>, f64) {
    let mut events = Vec::new();
    while let Some(event) = federate.next_event_to_end().await.unwrap() {
        events.push(event);
    }
    let time = federate.time();
    federate.resign().await.unwrap();
    (events, time)
}

/// The crossings of `time >= 100` in a run to 100, and the run's digest.
async fn crossings_at_the_end(lookahead: f64, has_viewer: bool) -> (Vec<f64>, String) {
    let federation = ending_at("100", &["owner", "watcher"]);
    let mut owner = federation.join("owner", lookahead).await;
    owner.publish::<Queue>().unwrap();
    let queue = owner.register::<Queue>("line").await.unwrap();
    for time in [30.0, 60.0] {
        let at = tidelock_federate::Envelope::at(time);
        owner.update_with(&queue, &Queue { length: time as i32 }, at).unwrap();
    }
    let mut watcher = federation.join("watcher", 0.0).await;
    watcher.watch("Queue", "time >= 100").await.unwrap();
    let mut viewer = federation.builder("viewer").join().await.unwrap();
    if has_viewer {
        viewer.start_watch(Watch::every("Queue", 7.0)).await.unwrap();
    }
    let ((_, owner_time), (events, time)) =
        tokio::join!(events_to_end(owner), events_to_end(watcher));
    assert_eq!((owner_time, time), (100.0, 100.0));
    viewer.resign().await.unwrap();
    let instant = |event| if let Event::Crossing(it) = event { Some(it.time) } else { None };
    (events.into_iter().filter_map(instant).collect(), federation.report().digest)
}

#[test]
fn a_crossing_at_the_end_arrives_once_and_a_viewer_changes_nothing() {
    run(async {
        for lookahead in [0.0, 1.0] {
            let alone = crossings_at_the_end(lookahead, false).await;
            assert_eq!(alone.0, [100.0]);
            assert_eq!(crossings_at_the_end(lookahead, true).await, alone);
        }
    });
}

#[test]
fn a_chain_of_answers_at_the_end_is_heard_to_its_last_link() {
    let count_down = async |mut federate: Federate| {
        let mut heard = Vec::new();
        while let Some(event) = federate.next_event_to_end().await.unwrap() {
            assert_eq!(federate.time(), 2.5);
            heard.push(valve(&event));
            if valve(&event) > 0 {
                say(&mut federate, valve(&event) - 1);
            }
        }
        federate.resign().await.unwrap();
        heard
    };
    run(async {
        let federation = ending_at("2.5", &["a", "b"]);
        let (mut a, b) = (talker(&federation, "a").await, talker(&federation, "b").await);
        a.send_at(2.5, &ValveState { valve: 6, is_open: true }).unwrap();
        assert_eq!(tokio::join!(count_down(a), count_down(b)), (vec![5, 3, 1], vec![6, 4, 2, 0]));
    });
}

#[test]
fn an_instant_settles_again_and_again_with_what_was_sent_in_between() {
    let iterate = async |mut federate: Federate, first: i32| {
        let mut phases = Vec::new();
        for phase in 0..3 {
            let mut heard = Vec::new();
            while let [_, ..] = &federate.advance(Advance::Settle, 4.0).await.unwrap()[..] {
                heard.push(phase);
            }
            assert_eq!((federate.time(), federate.earliest_send_time()), (4.0, Some(4.0)));
            phases.push(heard);
            if phase == first {
                say(&mut federate, phase);
            }
        }
        federate.resign().await.unwrap();
        phases
    };
    run(async {
        let federation = TestFederation::new(module(), &["a", "b"]);
        let (a, b) = (talker(&federation, "a").await, talker(&federation, "b").await);
        let (a, b) = tokio::join!(iterate(a, 0), iterate(b, 1));
        assert_eq!((a, b), (vec![vec![], vec![], vec![2]], vec![vec![], vec![1], vec![]]));
    });
}

#[test]
fn a_cancelled_wait_does_not_settle_twice() {
    run(async {
        let federation = TestFederation::new(module(), &["a", "b"]);
        let (mut a, mut b) = (talker(&federation, "a").await, talker(&federation, "b").await);
        assert!(a.next_event_settling(1.0).now_or_never().is_none());
        assert!(b.next_event_settling(1.0).await.unwrap().is_none());
        a.flush().await.unwrap();
        assert_eq!(a.time(), 1.0);
        // A second phase would wait for `b`.
        assert!(a.next_event_settling(1.0).now_or_never().unwrap().unwrap().is_none());
        assert!(a.next_event_settling(1.0).now_or_never().is_none());
    });
}

#[test]
fn reaching_a_time_does_not_wait_for_a_partner_that_synchronizes_there() {
    let meet = async |mut federate: Federate| {
        assert!(federate.next_event(1.0).await.unwrap().is_none());
        federate.synchronize("here").await.unwrap();
        federate.time()
    };
    run(async {
        let federation = ending_at("1", &["a", "b"]);
        let (a, b) = (federation.join("a", 0.0).await, federation.join("b", 0.0).await);
        assert_eq!(tokio::join!(meet(a), meet(b)), (1.0, 1.0));
    });
}

#[test]
fn an_observer_stays_past_the_end_and_so_does_anyone_in_a_run_without_one() {
    run(async {
        let ending = ending_at("3", &["sender", "hearer"]);
        let endless = TestFederation::new(module(), &["sender", "hearer"]);
        let observer = ending.builder("hearer").constrained().join().await.unwrap();
        let member = endless.join("hearer", 0.0).await;
        for (federation, mut hearer, end) in
            [(ending, observer, Some(3.0)), (endless, member, None)]
        {
            assert_eq!(hearer.end().unwrap(), end);
            hearer.subscribe::<ValveState>().unwrap();
            let mut sender = talker(&federation, "sender").await;
            sender.send_at(7.0, &OPEN).unwrap();
            sender.resign().await.unwrap();
            let (events, time) = events_to_end(hearer).await;
            assert_eq!((events.iter().map(valve).collect(), time), (vec![3], f64::INFINITY));
        }
    });
}

#[test]
fn an_end_that_is_no_time_counts_as_none_and_one_that_has_passed_ends_the_loop() {
    run(async {
        for end in ["-1", "\"soon\"", "true", "[5]"] {
            let a = ending_at(end, &[]).join("a", 0.0).await;
            let error = a.end().unwrap_err().to_string();
            assert!(error.contains(&format!("`end`: {end} is no time")), "{error}");
            assert_eq!(events_to_end(a).await.1, f64::INFINITY);
        }
        let mut a = ending_at("1e1", &[]).join("a", 1.0).await;
        a.advance_to(12.0).await.unwrap();
        assert_eq!(events_to_end(a).await.1, 12.0);
    });
}

#[test]
fn one_advance_ends_at_a_watchs_order_and_says_whether_it_settled() {
    run(async {
        let federation = TestFederation::new(module(), &["owner", "watcher"]);
        let mut owner = federation.join("owner", 0.0).await;
        owner.publish::<Queue>().unwrap();
        let mut watcher = federation.join("watcher", 2.0).await;
        owner.register::<Queue>("line").await.unwrap();
        watcher.watch("Queue", "Length > 1").await.unwrap();
        let owning = async {
            let mut stops = Vec::new();
            while !owner.is_settled() {
                assert!(owner.advance_once(Advance::Settle, 9.0).await.unwrap().is_empty());
                stops.push(owner.time());
            }
            stops
        };
        assert_eq!(tokio::join!(owning, watcher.advance_to(8.0)).0, [2.0, 9.0]);
    });
}
