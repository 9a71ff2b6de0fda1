//! A wait that is dropped leaves no half of a change.

use super::*;
use crate::support::{TestFederation, run};
use futures_util::FutureExt;
use std::time::Duration;
use tidelock_federate::raw::{Session, v1};
use tidelock_federate::{Advance, Envelope, Exception, Object, ResignAction, WatchId};

/// Polls once, which makes the call, and drops the wait. Over gRPC no answer can have come.
#[track_caller]
fn abandon(wait: impl Future) {
    assert!(wait.now_or_never().is_none());
}

async fn federation(roster: &[&str]) -> TestFederation {
    TestFederation::new(module(), roster).over_grpc().await
}

/// An owner of a queue, and another federate that has discovered it and could own it.
async fn owner_and_taker(federation: &TestFederation) -> [(Federate, Object); 2] {
    let mut owner = federation.builder("owner").join().await.unwrap();
    let mut taker = federation.builder("taker").join().await.unwrap();
    owner.publish::<Queue>().unwrap();
    taker.publish::<Queue>().unwrap();
    taker.subscribe::<Queue>().unwrap();
    let own = owner.register::<Queue>("line").await.unwrap();
    let Event::Discovered(found) = taker.receive().await.unwrap() else { panic!() };
    [(owner, own), (taker, found.object)]
}

fn crossings(events: &[(f64, Event)]) -> Vec<f64> {
    let instant =
        |event: &Event| if let Event::Crossing(it) = event { Some(it.time) } else { None };
    events.iter().filter_map(|(_, event)| instant(event)).collect()
}

#[test]
fn an_abandoned_registration_and_watch_take_effect() {
    run(async {
        let federation = federation(&["owner", "watcher"]).await;
        let mut owner = federation.join("owner", 0.0).await;
        let mut watcher = federation.join("watcher", 0.0).await;
        owner.publish::<Queue>().unwrap();
        abandon(owner.register::<Queue>("line"));
        abandon(watcher.watch("Queue", "time >= 2"));
        let (_, heard) = tokio::join!(events(owner, 2.5), watcher.advance_to(3.0));
        let Event::Crossing(crossing) = &heard.unwrap()[0] else { panic!() };
        assert_eq!((crossing.time, crossing.object.name()), (2.0, "line"));
        assert_eq!(crossing.watch, WatchId::from_number(1));
        watcher.cancel_watch(crossing.watch).unwrap();
    });
}

#[test]
fn abandoned_changes_of_lookahead_take_effect() {
    run(async {
        let mut a = federation(&[]).await.builder("a").join().await.unwrap();
        abandon(a.enable_regulation(1.0));
        a.query_time().await.unwrap();
        assert_eq!((a.lookahead(), a.earliest_send_time()), (Some(1.0), Some(1.0)));
        abandon(a.modify_lookahead(3.0));
        a.query_time().await.unwrap();
        assert_eq!((a.lookahead(), a.earliest_send_time()), (Some(3.0), Some(3.0)));
        abandon(a.enable_constrained());
        a.enable_constrained().await.unwrap();
        abandon(a.disable_regulation());
        a.advance_to(1.0).await.unwrap();
        assert_eq!((a.lookahead(), a.earliest_send_time()), (None, None));
    });
}

#[test]
fn an_abandoned_retraction_fires_no_watch() {
    run(async {
        let federation = federation(&["owner", "watcher"]).await;
        let mut owner = federation.join("owner", 0.0).await;
        let mut watcher = federation.join("watcher", 0.0).await;
        owner.publish::<Queue>().unwrap();
        let queue = owner.register::<Queue>("line").await.unwrap();
        watcher.watch("Queue", "Length > 1").await.unwrap();
        let early = Envelope::at(2.0).retractable();
        let mistake = owner.update_with(&queue, &Queue { length: 5 }, early).unwrap();
        owner.update_with(&queue, &Queue { length: 5 }, Envelope::at(3.0)).unwrap();
        abandon(owner.retract(mistake));
        assert_eq!(crossings(&tokio::join!(events(owner, 5.0), events(watcher, 5.0)).1), [3.0]);
    });
}

#[test]
fn an_abandoned_divestiture_is_completed() {
    run(async {
        for is_negotiated in [false, true] {
            let federation = federation(&[]).await;
            let [(mut owner, own), (mut taker, found)] = owner_and_taker(&federation).await;
            taker.acquire(&found, &["Length"]).unwrap();
            taker.query_time().await.unwrap();
            if is_negotiated {
                owner.negotiate_divestiture(&own, &["Length"]).unwrap();
                abandon(owner.confirm_divestiture(&own, &["Length"]));
            } else {
                abandon(owner.divest_if_wanted(&own, &[]));
            }
            assert!(owner.owns(&own, "Length"));
            assert_eq!(owner.divest_if_wanted(&own, &[]).await.unwrap(), [""; 0]);
            assert!(!owner.owns(&own, "Length"));
        }
    });
}

#[test]
fn a_stale_answer_is_not_taken_for_a_later_questions() {
    run(async {
        let federation = federation(&[]).await;
        let [(mut owner, own), _taker] = owner_and_taker(&federation).await;
        abandon(owner.query_ownership(&own));
        owner.divest(&own, &["Length"]).unwrap();
        assert_eq!(owner.query_ownership(&own).await.unwrap()["Length"], None);

        abandon(owner.call(v1::call::Service::QueryTime(v1::QueryTime {})));
        // Its answer has been sent before there is anyone to wait for.
        owner.flush().await.unwrap();
        let _regulator = federation.join("regulator", 4.0).await;
        let report = owner.query_time().await.unwrap();
        assert_eq!(report.greatest_available_logical_time, Some(4.0));
    });
}

#[test]
fn the_refusal_of_an_abandoned_call_comes_with_the_next_wait() {
    run(async {
        let federation = federation(&[]).await;
        let [(mut owner, _), _taker] = owner_and_taker(&federation).await;
        abandon(owner.register::<Queue>("line"));
        let error = owner.register::<Queue>("other").await.unwrap_err();
        assert_eq!(error.exception(), Some(Exception::ObjectInstanceNameInUse));
        assert_eq!(owner.register::<Queue>("other").await.unwrap().name(), "other");
    });
}

#[test]
fn an_abandoned_advance_does_not_pass_the_event_that_it_stopped_for() {
    run(async {
        let federation = federation(&["a", "b"]).await;
        let (mut a, mut b) = (federation.join("a", 1.0).await, federation.join("b", 0.0).await);
        a.publish::<ValveState>().unwrap();
        b.subscribe::<ValveState>().unwrap();
        a.send_at(2.0, &OPEN).unwrap();
        a.resign().await.unwrap();
        abandon(b.advance(Advance::NextEventAvailable, 9.0));
        assert_eq!(b.advance(Advance::NextEventAvailable, 9.0).await.unwrap().len(), 1);
        assert_eq!(b.time(), 2.0);
    });
}

#[test]
fn an_abandoned_wait_at_a_point_is_taken_up_and_leaves_no_event() {
    run(async {
        let federation = federation(&["a", "b"]).await;
        let mut a = federation.builder("a").join().await.unwrap();
        let mut b = federation.builder("b").join().await.unwrap();
        abandon(a.receive());
        tokio::try_join!(b.start(), a.query_time()).unwrap();
        a.query_time().await.unwrap();
        for has_ended_meanwhile in [false, true] {
            abandon(a.synchronize("tea"));
            // The point's registration is answered, and so it is achieved.
            a.query_time().await.unwrap();
            b.synchronize("tea").await.unwrap();
            if has_ended_meanwhile {
                a.query_time().await.unwrap();
            }
            a.synchronize("tea").await.unwrap();
        }
        assert!(a.try_receive().is_none() && b.try_receive().is_none());
    });
}

#[test]
fn a_refused_resignation_leaves_watches_served_and_an_abandoned_one_is_completed() {
    run(async {
        let federation = federation(&["owner", "watcher"]).await;
        let mut owner = federation.join("owner", 0.0).await;
        let mut watcher = federation.join("watcher", 0.0).await;
        owner.publish::<Queue>().unwrap();
        let queue = owner.register::<Queue>("line").await.unwrap();
        watcher.watch("Queue", "Length > 1").await.unwrap();
        let owning = async {
            let error = owner.leave(ResignAction::NoAction).await.unwrap_err();
            assert_eq!(error.exception(), Some(Exception::FederateOwnsAttributes));
            owner.advance(Advance::TimeAvailable, 2.0).await.unwrap();
            owner.update(&queue, &Queue { length: 2 }).unwrap();
            abandon(owner.leave(ResignAction::DeleteObjects));
            owner.leave(ResignAction::DeleteObjects).await.unwrap();
            assert!(owner.advance_to(3.0).await.unwrap_err().to_string().contains("has left"));
        };
        assert_eq!(crossings(&tokio::join!(owning, events(watcher, 5.0)).1), [2.0]);
    });
}

#[test]
fn a_resignation_that_only_the_rti_can_refuse_leaves_watches_served() {
    run(async {
        let federation = federation(&["owner", "watcher"]).await;
        let mut owner = federation.join("owner", 0.0).await;
        let mut watcher = federation.join("watcher", 0.0).await;
        owner.publish::<Queue>().unwrap();
        owner.subscribe::<Queue>().unwrap();
        watcher.publish::<Queue>().unwrap();
        let queue = owner.register::<Queue>("line").await.unwrap();
        watcher.register::<Queue>("wanted").await.unwrap();
        watcher.watch("Queue", "Length > 1").await.unwrap();
        let owning = async {
            for event in owner.advance(Advance::TimeAvailable, 1.0).await.unwrap() {
                if let Event::Discovered(found) = event {
                    owner.acquire(&found.object, &[]).unwrap();
                }
            }
            let error = owner.leave(ResignAction::DeleteObjects).await.unwrap_err();
            assert_eq!(error.exception(), Some(Exception::OwnershipAcquisitionPending));
            owner.advance(Advance::TimeAvailable, 2.0).await.unwrap();
            owner.update(&queue, &Queue { length: 2 }).unwrap();
            owner.resign().await.unwrap();
        };
        assert_eq!(crossings(&tokio::join!(owning, events(watcher, 5.0)).1), [2.0]);
    });
}

#[test]
fn a_raw_session_sends_without_reading_and_reads_without_waiting() {
    run(async {
        let federation = federation(&[]).await;
        let mut session = Session::connect(federation.url(), Duration::ZERO).await.unwrap();
        let list = v1::ListFederationExecutions {};
        session.call(v1::call::Service::ListFederationExecutions(list));
        assert!(session.try_next().unwrap().is_none());
        session.flush().await.unwrap();
        let answer = loop {
            match session.try_next().unwrap() {
                Some(answer) => break answer,
                None => tokio::task::yield_now().await,
            }
        };
        let v1::callback::Kind::FederationExecutions(listed) = answer else { panic!() };
        assert_eq!(listed.federations[0].name, "test");
    });
}
