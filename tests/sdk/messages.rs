//! Typed interactions and objects, in process and over gRPC.

use super::*;
use crate::support::{TestFederation, run};
use serde_json::json;
use tidelock_federate::{Advance, Envelope};

async fn converse(federation: TestFederation) -> String {
    let (mut a, mut b) = (federation.join("a", 0.0).await, federation.join("b", 0.0).await);
    let owner = async {
        a.publish::<Queue>().unwrap();
        a.subscribe::<ValveState>().unwrap();
        let queue = a.register::<Queue>("line").await.unwrap();
        a.update_with(&queue, &Queue { length: 4 }, Envelope::at(2.0).user_tag("why")).unwrap();
        let Some(Event::Interaction(answer)) = a.next_event(9.0).await.unwrap() else { panic!() };
        assert!(answer.values.is::<ValveState>() && !answer.values.is::<Blob>());
        assert_eq!((answer.time, answer.values.decode().unwrap()), (2.0, OPEN));
        a.resign().await.unwrap();
    };
    let subscriber = async {
        b.subscribe::<Queue>().unwrap();
        b.publish_class("Forced", &[]).unwrap();
        let Some(Event::Discovered(found)) = b.next_event(9.0).await.unwrap() else { panic!() };
        let Some(Event::Update(update)) = b.next_event(9.0).await.unwrap() else { panic!() };
        assert_eq!((found.object.name(), &found.object), ("line", &update.object));
        assert_eq!((update.time, &*update.origin.sender), (2.0, "a"));
        assert_eq!(update.origin.user_tag, "why");
        assert_eq!(update.values.get("Length").unwrap(), Some(4));
        assert_eq!(update.values.get::<i32>("Limit").unwrap(), None);
        let forced = json!({"Valve": 3, "IsOpen": true, "Reason": "längre kö"});
        b.send_with(&forced, Envelope::default().class("Forced")).unwrap();
        assert!(matches!(&events(b, 9.0).await[..], [(2.0, Event::Removed(_))]));
    };
    tokio::join!(owner, subscriber);
    federation.report().digest
}

#[test]
fn a_conversation_is_the_same_in_process_and_over_grpc() {
    run(async {
        let federation = || TestFederation::new(module(), &["a", "b"]);
        assert_eq!(converse(federation()).await, converse(federation().over_grpc().await).await);
    });
}

#[test]
fn sending_by_delay_is_never_too_early() {
    run(async {
        let federation = TestFederation::new(module(), &[]);
        let mut a = federation.join("a", 0.2).await;
        a.publish::<ValveState>().unwrap();
        a.advance_to(0.1).await.unwrap();
        assert!(a.send_at(0.3, &OPEN).is_err());
        a.send_after(0.2, &OPEN).unwrap();
        a.modify_lookahead(0.0).await.unwrap();
        a.advance_to(1.0).await.unwrap();
        a.send_after(0.0, &OPEN).unwrap();
        a.resign().await.unwrap();
    });
}

#[test]
fn the_lookahead_is_the_one_in_force() {
    run(async {
        let federation = TestFederation::new(module(), &[]);
        let mut a = federation.join("a", 10.0).await;
        a.publish::<ValveState>().unwrap();
        a.modify_lookahead(2.0).await.unwrap();
        for (time, lookahead) in [(2.0, 8.0), (9.0, 2.0)] {
            a.advance_to(time).await.unwrap();
            assert_eq!(a.lookahead(), Some(lookahead));
            a.send_at(time + lookahead, &OPEN).unwrap();
        }
        a.resign().await.unwrap();
    });
}

#[test]
fn a_flushed_message_can_be_retracted() {
    run(async {
        let federation = TestFederation::new(module(), &[]);
        let (mut a, mut b) = (federation.join("a", 1.0).await, federation.join("b", 1.0).await);
        a.publish::<ValveState>().unwrap();
        b.subscribe::<ValveState>().unwrap();
        b.flush().await.unwrap();
        let sent = a.send_with(&OPEN, Envelope::at(5.0).retractable()).unwrap();
        a.flush().await.unwrap();
        assert_eq!(b.query_time().await.unwrap().least_incoming_timestamp, Some(1.0));
        let flushed = b.advance(Advance::FlushQueue, 9.0).await.unwrap();
        let [Event::Interaction(early)] = &flushed[..] else { panic!() };
        assert_eq!((early.time, early.origin.message_id, b.time()), (5.0, Some(sent), 1.0));
        a.retract(sent).await.unwrap();
        assert!(
            matches!(b.receive().await.unwrap(), Event::Retracted(it) if it.message_id == sent)
        );
    });
}

#[test]
fn federates_outside_time_synchronize_and_answer_requests() {
    run(async {
        let federation = TestFederation::new(module(), &["a", "b"]);
        let owner = async {
            let mut a = federation.builder("a").join().await.unwrap();
            a.publish::<Queue>().unwrap();
            let queue = a.register_unnamed("Queue").unwrap();
            a.synchronize("ready").await.unwrap();
            let Event::UpdateRequested(request) = a.receive().await.unwrap() else { panic!() };
            assert_eq!((&request.object, request.attributes), (&queue, vec!["Length".to_owned()]));
            a.update(&queue, &Queue { length: 1 }).unwrap();
            a.report("answered", &true).unwrap();
            a.resign().await.unwrap();
        };
        let asker = async {
            let mut b = federation.builder("b").join().await.unwrap();
            b.subscribe::<Queue>().unwrap();
            b.synchronize("ready").await.unwrap();
            let Event::Discovered(found) = b.receive().await.unwrap() else { panic!() };
            b.request_update(&found.object).unwrap();
            let Event::Update(update) = b.receive().await.unwrap() else { panic!() };
            assert_eq!(update.object.name(), "a.0");
            assert_eq!(update.values.decode::<Queue>().unwrap(), Queue { length: 1 });
        };
        tokio::join!(owner, asker);
        assert_eq!(federation.report().results["answered"], "true");
    });
}

#[test]
fn a_cancelled_wait_is_taken_up_again() {
    run(async {
        let federation = TestFederation::new(module(), &[]);
        let (mut a, mut b) = (federation.join("a", 0.0).await, federation.join("b", 0.0).await);
        a.publish::<ValveState>().unwrap();
        b.subscribe::<ValveState>().unwrap();
        assert!(futures_util::FutureExt::now_or_never(b.next_event(9.0)).is_none());
        a.send_at(4.0, &OPEN).unwrap();
        a.resign().await.unwrap();
        assert!(matches!(&events(b, 9.0).await[..], [(4.0, Event::Interaction(_))]));
    });
}

#[test]
fn nothing_is_sent_after_unpublishing_or_received_after_unsubscribing() {
    run(async {
        let federation = TestFederation::new(module(), &[]);
        let (mut a, mut b) = (federation.join("a", 5.0).await, federation.join("b", 5.0).await);
        a.publish::<ValveState>().unwrap();
        b.subscribe::<ValveState>().unwrap();
        b.flush().await.unwrap();
        a.send_at(5.0, &OPEN).unwrap();
        a.send_at(7.0, &OPEN).unwrap();
        a.unpublish_class("ValveState").unwrap();
        assert!(a.send_at(8.0, &OPEN).unwrap_err().to_string().ends_with("publish it first"));
        a.resign().await.unwrap();
        assert_eq!(b.advance_to(6.0).await.unwrap().len(), 1);
        b.unsubscribe_class("ValveState").unwrap();
        assert!(b.advance_to(9.0).await.unwrap().is_empty());
    });
}
