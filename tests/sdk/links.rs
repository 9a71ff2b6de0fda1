//! Large messages, back-pressure, and federates that start before the RTI.

use super::*;
use crate::support::{TestFederation, run};
use std::time::Duration;
use tidelock_federate::Exception;
use tidelock_federate::raw::{Session, v1};
use tidelock_rti::{Limits, Rti};

const MIB: usize = 1 << 20;

fn blob(bytes: usize) -> Blob {
    Blob { data: "x".repeat(bytes) }
}

#[test]
fn large_payloads_arrive_whole_or_are_refused_at_the_sender() {
    run(async {
        let mut limits = Limits::default();
        limits.message_bytes = 17 * MIB;
        let federation =
            TestFederation::with_limits(module(), &["a", "b"], limits).over_grpc().await;
        let (mut a, mut b) = (federation.join("a", 1.0).await, federation.join("b", 1.0).await);
        a.publish::<Blob>().unwrap();
        b.subscribe::<Blob>().unwrap();
        let sizes = [&[4 * MIB + 1, 16 * MIB + 1][..], &[MIB / 2; 40]].concat();
        for &size in &sizes {
            a.send(&blob(size)).unwrap();
        }
        assert_eq!(
            a.send(&blob(17 * MIB)).unwrap_err().exception(),
            Some(Exception::LimitExceeded)
        );
        let (resigned, events) = tokio::join!(a.resign(), events(b, 2.0));
        resigned.unwrap();
        let size = |(_, event): &(f64, Event)| match event {
            Event::Interaction(it) => it.values.decode::<Blob>().unwrap().data.len(),
            other => panic!("{other:?}"),
        };
        assert_eq!(events.iter().map(size).collect::<Vec<_>>(), sizes);
    });
}

#[test]
fn a_publisher_waits_for_a_stalled_subscriber_and_nothing_is_dropped() {
    run(async {
        let mut limits = Limits::default();
        limits.queued_bytes = 100_000;
        let federation = TestFederation::with_limits(module(), &[], limits);
        let mut a = federation.builder("a").join().await.unwrap();
        let mut b = federation.builder("b").join().await.unwrap();
        a.publish::<Blob>().unwrap();
        b.subscribe::<Blob>().unwrap();
        b.start().await.unwrap();
        for _ in 0..1000 {
            a.send(&blob(1000)).unwrap();
        }
        let mut resigning = Box::pin(a.resign());
        assert!(futures_util::FutureExt::now_or_never(&mut resigning).is_none());
        let reading = async {
            for _ in 0..1000 {
                assert!(matches!(b.receive().await.unwrap(), Event::Interaction(_)));
            }
        };
        tokio::join!(resigning, reading).0.unwrap();
    });
}

#[test]
fn a_frame_of_endless_empty_calls_ends_its_own_link_and_no_other() {
    run(async {
        let federation = TestFederation::new(module(), &[]).over_grpc().await;
        let mut other = federation.join("a", 1.0).await;
        let mut flooder = Session::connect(federation.url(), Duration::ZERO).await.unwrap();
        // They count as no bytes, so the SDK puts them all in one frame.
        for _ in 0..=1 << 20 {
            flooder.call(v1::Call::default());
        }
        assert!(flooder.next().await.unwrap_err().to_string().contains("split it"));
        other.advance_to(1.0).await.unwrap();
    });
}

#[test]
fn federates_that_start_first_wait_for_the_rti_and_the_federation() {
    run(async {
        let socket = tokio::net::TcpSocket::new_v4().unwrap();
        socket.bind("127.0.0.1:0".parse().unwrap()).unwrap();
        let address = socket.local_addr().unwrap().to_string();
        let builder = |name| Federate::builder(name).rti(&address).federation("late");
        let mut follower = Box::pin(builder("follower").join());
        assert!(futures_util::FutureExt::now_or_never(&mut follower).is_none());
        tokio::task::yield_now().await;
        let listener = socket.listen(16).unwrap();
        tokio::spawn(async { Rti::default().serve(listener).await });
        let (follower, founder) =
            tokio::join!(follower, builder("founder").module(module()).join());
        assert_eq!(follower.unwrap().model().source(), founder.unwrap().model().source());
    });
}

#[test]
fn a_burst_of_registrations_is_discovered_in_full_up_to_a_named_limit() {
    const OBJECTS: usize = 200_000;
    run(async {
        let mut limits = Limits::default();
        (limits.objects, limits.queued_bytes) = (OBJECTS, MIB);
        let federation = TestFederation::with_limits(module(), &["a", "b"], limits);
        let mut a = federation.builder("a").join().await.unwrap();
        let mut b = federation.builder("b").join().await.unwrap();
        a.publish::<Queue>().unwrap();
        b.subscribe::<Queue>().unwrap();
        tokio::try_join!(a.start(), b.start()).unwrap();
        for _ in 0..=OBJECTS {
            a.register_unnamed("Queue").unwrap();
        }
        let discovering = async {
            for _ in 0..OBJECTS {
                assert!(matches!(b.receive().await.unwrap(), Event::Discovered(_)));
            }
        };
        let refusal = tokio::join!(a.receive(), discovering).0.unwrap_err();
        assert!(refusal.to_string().contains("--max-objects"), "{refusal}");
    });
}

#[test]
fn a_federate_that_creates_the_federation_keeps_its_roster_and_has_seed_1_by_default() {
    run(async {
        let rti = Rti::default();
        let builder = |name| Federate::builder("a").federation(name).link(rti.connect());
        assert_eq!(builder("plain").module(module()).join().await.unwrap().seed(), 1);
        let seeded = tidelock_federate::CreateFederationExecution { seed: 7, ..Default::default() };
        let a = builder("seeded").roster(["a", "b"]).create(seeded).join().await.unwrap();
        assert_eq!(a.seed(), 7);
        assert_eq!(rti.report("seeded").unwrap().awaited, ["a", "b"]);
    });
}
