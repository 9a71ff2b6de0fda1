//! Links that fall silent, and federates that only seem to.

use super::*;
use crate::proxy::{Faults, Proxy};
use crate::support::{TestFederation, run, until};
use std::time::Duration;
use tidelock_federate::raw::v1::{CreateFederationExecution, LossPolicy};
use tidelock_rti::Limits;

const SILENCE: Duration = Duration::from_secs(1);

async fn impatient(grace: Duration) -> TestFederation {
    let mut limits = Limits::default();
    limits.silence = Some(SILENCE);
    TestFederation::with_limits(module(), &["a", "b"], limits).listening(|it| it.grace(grace)).await
}

#[test]
fn a_silent_link_fails_the_run_by_name_whether_it_is_idle_or_has_data_on_its_way() {
    let fall_silent = async |has_data: bool| {
        let federation = impatient(SILENCE).await;
        let proxy = Proxy::new(federation.url(), Faults::default()).await;
        let mut a = federation.join("a", 1.0).await;
        let mut b = federation.builder("b").rti(&proxy.url).regulating(1.0).join().await.unwrap();
        a.publish::<ValveState>().unwrap();
        b.subscribe::<ValveState>().unwrap();
        tokio::try_join!(a.start(), b.start()).unwrap();
        proxy.fall_silent().await;
        if has_data {
            a.send(&OPEN).unwrap();
        }
        assert!(a.advance_to(5.0).await.unwrap_err().to_string().contains("b was lost"));
    };
    run(async { tokio::join!(fall_silent(false), fall_silent(true)) });
}

#[test]
fn where_losses_are_allowed_the_objects_of_a_cut_or_silent_federate_go_and_the_run_goes_on() {
    let lose =
        async |is_silent: bool| {
            let federation = impatient(SILENCE).await;
            let proxy = Proxy::new(federation.url(), Faults::default()).await;
            let hardy = CreateFederationExecution {
                modules: module().into_parts().collect(),
                roster: vec!["a".into(), "b".into()],
                on_loss: LossPolicy::Continue.into(),
                ..Default::default()
            };
            let builder = |name| {
                federation.builder(name).federation("hardy").create(hardy.clone()).lookahead(1.0)
            };
            let mut a = builder("a").join().await.unwrap();
            let mut b = builder("b").rti(&proxy.url).join().await.unwrap();
            a.subscribe::<Queue>().unwrap();
            b.publish::<Queue>().unwrap();
            b.register::<Queue>("line").await.unwrap();
            tokio::try_join!(a.start(), b.start()).unwrap();
            if is_silent {
                proxy.fall_silent().await
            } else {
                proxy.take_down()
            }
            let events = events(a, 5.0).await;
            assert!(events.iter().any(
                |(_, it)| matches!(it, Event::FederateLost { federate, .. } if federate == "b")
            ));
            assert!(events.iter().any(|(_, it)| matches!(it, Event::Removed(_))), "{events:?}");
        };
    run(async { tokio::join!(lose(false), lose(true)) });
}

#[test]
fn a_federate_leaves_a_silent_connection_for_a_new_one() {
    run(async {
        let federation = impatient(Duration::from_secs(120)).await;
        let proxy = Proxy::new(federation.url(), Faults::default()).await;
        let mut a = federation.join("a", 1.0).await;
        let mut b = federation.builder("b").rti(&proxy.url).lookahead(1.0).join().await.unwrap();
        proxy.fall_silent().await;
        proxy.restore();
        tokio::try_join!(a.advance_to(5.0), b.advance_to(5.0)).unwrap();
        assert_eq!((a.time(), b.time()), (5.0, 5.0));
    });
}

#[test]
fn a_federate_that_computes_with_its_socket_full_stays_joined_and_holds_time_back() {
    run(async {
        let federation = impatient(Duration::ZERO).await;
        let (go_on, computed) = std::sync::mpsc::channel();
        let builder = federation.builder("b").regulating(1.0);
        let b = std::thread::spawn(move || {
            run(async {
                let mut b = builder.join().await.unwrap();
                b.subscribe::<Blob>().unwrap();
                b.start().await.unwrap();
                // This blocks the thread that would read the connection.
                computed.recv().unwrap();
                let Event::Interaction(it) = b.receive().await.unwrap() else { panic!() };
                b.resign().await.unwrap();
                it.values.decode::<Blob>().unwrap().data.len()
            })
        });
        let mut a = federation.join("a", 1.0).await;
        a.publish::<Blob>().unwrap();
        a.start().await.unwrap();
        a.send(&Blob { data: "x".repeat(5 << 20) }).unwrap();
        let watching = async {
            let status = || federation.rti.status("test").unwrap().remove(0);
            let has_waited = |it: &tidelock_proto::v1::FederateStatus| {
                it.waits_for == ["b"] && it.seconds_in_state > 6.0 * SILENCE.as_secs_f64()
            };
            until(|| status().federates.first().is_none_or(has_waited)).await;
            assert_eq!(federation.report().federates, ["a", "b"]);
            go_on.send(()).unwrap();
        };
        tokio::join!(a.advance_to(5.0), watching).0.unwrap();
        until(|| b.is_finished()).await;
        assert_eq!(b.join().unwrap(), 5 << 20);
    });
}
