//! A mistake gives one clear error, at the call, and the federate can go on.

use super::*;
use crate::support::{TestFederation, run};
use std::time::Duration;
use tidelock_federate::{Envelope, Error, Exception, Result, Watch};

fn sentence<T: std::fmt::Debug>(result: Result<T>) -> String {
    result.unwrap_err().to_string()
}

#[test]
fn mistakes_in_time_are_caught_at_the_call() {
    run(async {
        let federation = TestFederation::new(module(), &[]);
        let mut controller = federation.join("controller", 0.0).await;
        assert!(sentence(controller.send(&OPEN)).ends_with("publish it first"));
        controller.publish::<ValveState>().unwrap();
        assert!(controller.next_event(5.0).await.unwrap().is_none());
        assert_eq!(
            sentence(controller.send_at(4.5, &OPEN)),
            "controller cannot send ValveState at 4.5: it is at 5 with lookahead 0, so the \
             earliest time is 5"
        );
        assert!(sentence(controller.send_at(f64::NAN, &OPEN)).contains("NaN"));
        assert!(sentence(controller.next_event(f64::NAN).await).contains("NaN"));
        assert!(sentence(controller.advance_to(1.0).await).contains("already at 5"));
        assert!(sentence(controller.modify_lookahead(-1.0).await).contains("0 or more"));
        controller.resign().await.unwrap();
    });
}

#[test]
fn mistakes_in_names_suggest_the_nearest() {
    #[derive(Deserialize)]
    #[serde(rename = "Queue")]
    struct Misspelt {
        #[serde(rename = "lenght")]
        _length: i32,
    }
    run(async {
        let federation = TestFederation::new(module(), &[]);
        let mut a = federation.join("a", 0.0).await;
        assert!(sentence(a.publish::<Misspelt>()).contains("`Length`"));
        assert!(sentence(a.watch("Qeue", "Length > 1").await).contains("`Queue`"));
        assert!(sentence(a.watch("Queue", "Lenght > 1").await).contains("`Length`"));
        assert!(sentence(a.watch("Queue", "Length > > 1").await).contains("column 10"));
        assert!(sentence(a.start_watch(Watch::every("Queue", 0.0)).await).contains("period 0"));
        let long = Watch::predicate("Queue", "Length > $most").parameter("most", 1.0);
        let long = a.start_watch(long).await.unwrap();
        assert!(sentence(a.change_watch(long, &[("mots", 2.0)])).contains("`most`"));
        a.resign().await.unwrap();
    });
}

#[test]
fn a_taken_name_is_refused() {
    run(async {
        let federation = TestFederation::new(module(), &[]).over_grpc().await;
        let mut a = federation.join("a", 0.0).await;
        let twin = federation.builder("a").join().await.unwrap_err();
        assert_eq!(twin.exception(), Some(Exception::FederateNameAlreadyInUse));
        a.publish::<Queue>().unwrap();
        a.register::<Queue>("line").await.unwrap();
        let twin = a.register::<Queue>("line").await.unwrap_err();
        assert_eq!(twin.exception(), Some(Exception::ObjectInstanceNameInUse));
    });
}

#[test]
fn a_dropped_federate_fails_the_others_by_name() {
    run(async {
        let federation = TestFederation::new(module(), &[]).over_grpc().await;
        let (mut a, b) = (federation.join("a", 0.0).await, federation.join("b", 0.0).await);
        drop(b);
        let error = a.advance_to(5.0).await.unwrap_err();
        assert!(matches!(error, Error::FederationFailed { .. }));
        assert!(error.to_string().contains("b was lost"));
        assert_eq!(sentence(a.resign().await), error.to_string());
    });
}

#[test]
fn an_rti_that_is_not_there_is_reported_with_its_address() {
    run(async {
        // Bound but not listening, so that the port is ours and refuses.
        let socket = tokio::net::TcpSocket::new_v4().unwrap();
        socket.bind("127.0.0.1:0".parse().unwrap()).unwrap();
        let address = socket.local_addr().unwrap().to_string();
        let join = |url: &str| Federate::builder("a").rti(url).patience(Duration::ZERO).join();
        assert!(sentence(join(&address).await).contains(&format!("an RTI at http://{address}")));
        assert!(sentence(join("not a url").await).contains("http://HOST:PORT"));
    });
}

#[test]
fn an_option_that_would_be_ignored_is_refused() {
    run(async {
        let federation = TestFederation::new(module(), &[]);
        let mut a = federation.join("a", 1.0).await;
        a.publish::<Queue>().unwrap();
        let (queue, values) = (a.register_unnamed("Queue").unwrap(), Queue { length: 1 });
        let (classed, retractable) =
            (Envelope::at(2.0).class("Blob"), Envelope::at(2.0).retractable());
        assert!(sentence(a.update_with(&queue, &values, classed)).contains("no `class`"));
        assert!(sentence(a.delete_with(&queue, retractable)).contains("no `retractable`"));
        a.delete_with(&queue, Envelope::at(2.0).user_tag("worn out")).unwrap();
        a.resign().await.unwrap();
    });
}
