//! Connections break, and federates see nothing of it.

use super::*;
use crate::proxy::{Faults, Proxy};
use crate::support::{TestFederation, run, until};
use futures_util::future::join_all;
use std::time::Duration;
use tidelock_federate::Builder;

const NAMES: [&str; 3] = ["a", "b", "c"];
const STEPS: i32 = 400;

async fn resumable(roster: &[&str]) -> TestFederation {
    TestFederation::new(module(), roster).listening(|it| it.grace(Duration::from_secs(120))).await
}

/// Sends its step's number at each step, and requires just that from each of the others.
async fn count_in_step(builder: Builder) {
    let mut federate = builder.lookahead(1.0).join().await.unwrap();
    federate.publish::<ValveState>().unwrap();
    federate.subscribe::<ValveState>().unwrap();
    for step in 1..=STEPS {
        federate.send(&ValveState { valve: step, is_open: true }).unwrap();
        let mut heard = Vec::new();
        while let Some(event) = federate.next_event(step.into()).await.unwrap() {
            let Event::Interaction(it) = event else { panic!("{event:?}") };
            heard.push(it.values.decode::<ValveState>().unwrap().valve);
        }
        assert_eq!(heard, [step, step]);
    }
    federate.resign().await.unwrap();
}

#[test]
fn cuts_delays_and_split_frames_lose_nothing_and_repeat_nothing() {
    run(async {
        let calm = TestFederation::new(module(), &NAMES);
        join_all(NAMES.map(|name| count_in_step(calm.builder(name)))).await;

        let rough = resumable(&NAMES).await;
        let faults = Faults { cuts: 200, most_bytes_before_a_cut: 1200, splits_and_delays: true };
        let proxy = Proxy::new(rough.url(), faults).await;
        join_all(NAMES.map(|name| count_in_step(rough.builder(name).rti(&proxy.url)))).await;
        assert_eq!(proxy.cuts(), 200);
        assert_eq!(rough.report().digest, calm.report().digest);
    });
}

#[test]
fn a_flood_in_one_direction_survives_cuts_with_no_acknowledgements() {
    run(async {
        let federation = resumable(&["a", "b"]).await;
        let faults = Faults { cuts: 4, most_bytes_before_a_cut: 40 << 20, ..Faults::default() };
        let proxy = Proxy::new(federation.url(), faults).await;
        let join = async |name| federation.builder(name).rti(&proxy.url).join().await.unwrap();
        let (mut a, mut b) = (join("a").await, join("b").await);
        a.publish::<Blob>().unwrap();
        b.subscribe::<Blob>().unwrap();
        tokio::try_join!(a.start(), b.start()).unwrap();
        let sizes = (0..100).map(|number| (1 << 19) + number);
        let sending = async {
            for size in sizes.clone() {
                a.send(&Blob { data: "x".repeat(size) }).unwrap();
                a.flush().await.unwrap();
            }
            a.resign().await.unwrap();
        };
        let reading = async {
            for size in sizes.clone() {
                let Event::Interaction(it) = b.receive().await.unwrap() else { panic!() };
                assert_eq!(it.values.decode::<Blob>().unwrap().data.len(), size);
            }
        };
        tokio::join!(sending, reading);
        assert!(proxy.cuts() >= 2);
    });
}

#[test]
fn a_federate_that_is_dropped_is_lost_without_waiting_for_the_grace() {
    run(async {
        let federation = TestFederation::new(module(), &["a", "b"]);
        let federation = federation.listening(|it| it.grace(Duration::from_secs(86_400))).await;
        let mut a = federation.join("a", 1.0).await;
        drop(federation.join("b", 1.0).await);
        assert!(a.advance_to(5.0).await.unwrap_err().to_string().contains("b was lost"));
    });
}

#[test]
fn one_that_stays_away_is_lost_and_both_sides_say_so() {
    run(async {
        let federation = TestFederation::new(module(), &["a", "b"]);
        let federation = federation.listening(|it| it.grace(Duration::from_secs(1))).await;
        let proxy = Proxy::new(federation.url(), Faults::default()).await;
        let mut a = federation.join("a", 1.0).await;
        let mut b = federation.builder("b").rti(&proxy.url).lookahead(1.0).join().await.unwrap();
        proxy.take_down();
        let (a, b) = tokio::join!(a.advance_to(5.0), b.advance_to(5.0));
        assert!(a.unwrap_err().to_string().contains("b was lost"));
        assert!(b.unwrap_err().to_string().contains("out of reach for 1s"));
    });
}

/// Sends a message that a proxy's cap cuts every time. Returns the error of the federate behind
/// the proxy, which is the sender or else the receiver.
async fn error_behind_a_cap(is_sender: bool, cap: usize) -> String {
    let federation = TestFederation::new(module(), &["near", "far"]);
    let federation = federation.listening(|it| it.grace(Duration::from_secs(2))).await;
    let proxy = Proxy::new(federation.url(), Faults::default()).await;
    let mut near = federation.join("near", 1.0).await;
    let mut far = federation.builder("far").rti(&proxy.url).lookahead(1.0).join().await.unwrap();
    let (sender, receiver) = if is_sender { (&mut far, &mut near) } else { (&mut near, &mut far) };
    sender.publish::<Blob>().unwrap();
    receiver.subscribe::<Blob>().unwrap();
    tokio::try_join!(sender.start(), receiver.start()).unwrap();
    proxy.cap(cap);
    sender.send(&Blob { data: "x".repeat(2 * cap) }).unwrap();
    let two_steps = async |federate: &mut Federate| {
        federate.advance_to(1.0).await?;
        federate.advance_to(5.0).await
    };
    let (near, far) = tokio::join!(two_steps(&mut near), two_steps(&mut far));
    assert!(near.unwrap_err().to_string().contains("far was lost"));
    // Pauses that double from 1 ms to 250 ms leave room for 20 in the grace.
    assert!(proxy.connections() <= 25, "{}", proxy.connections());
    far.unwrap_err().to_string()
}

#[test]
fn a_link_that_always_breaks_inside_one_frame_is_dialled_seldom_and_fails_by_name() {
    // The small cap cuts the first HTTP/2 frame, so that no byte of the message is seen.
    let cases = [(true, 4_000), (false, 4_000), (true, 100_000), (false, 100_000)];
    let errors = run(join_all(cases.map(|(is_sender, cap)| error_behind_a_cap(is_sender, cap))));
    for ((is_sender, _), error) in cases.iter().zip(errors) {
        let direction = if *is_sender { "to" } else { "from" };
        assert!(error.contains(&format!("inside one frame {direction} http://")), "{error}");
    }
}

#[test]
fn a_link_that_is_cut_for_longer_than_the_grace_lasts_if_it_is_idle_or_its_federate_computes() {
    const GRACE: Duration = Duration::from_secs(2);
    const SIZE: usize = 6 << 20;
    run(async {
        let names = ["sender", "idle", "busy"];
        let federation =
            TestFederation::new(module(), &names).listening(|it| it.grace(GRACE)).await;
        let proxy = Proxy::new(federation.url(), Faults::default()).await;
        let join = async |name| federation.builder(name).rti(&proxy.url).join().await.unwrap();
        let (mut idle, mut busy) = (join("idle").await, join("busy").await);
        let mut sender = federation.builder("sender").join().await.unwrap();
        sender.publish::<Blob>().unwrap();
        sender.publish::<ValveState>().unwrap();
        idle.subscribe::<ValveState>().unwrap();
        busy.subscribe::<Blob>().unwrap();
        tokio::try_join!(sender.start(), idle.start(), busy.start()).unwrap();
        // More than a window, so it cannot arrive until `busy` reads.
        sender.send(&Blob { data: "x".repeat(SIZE) }).unwrap();
        sender.query_time().await.unwrap();
        let cutting = async {
            let began = std::time::Instant::now();
            while began.elapsed() < GRACE * 3 / 2 {
                let before = proxy.connections();
                proxy.cut_all().await;
                until(|| proxy.connections() >= before + 2).await;
                // Lets the new streams be set up.
                federation.builder("passer-by").join().await.unwrap().resign().await.unwrap();
            }
            sender.send(&OPEN).unwrap();
            sender.flush().await.unwrap();
        };
        assert!(matches!(tokio::join!(idle.receive(), cutting).0, Ok(Event::Interaction(_))));
        let Event::Interaction(blob) = busy.receive().await.unwrap() else { panic!() };
        assert_eq!(blob.values.decode::<Blob>().unwrap().data.len(), SIZE);
    });
}
