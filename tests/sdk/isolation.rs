//! Federations and sessions that share an RTI or a connection, and do not hold each other up.

use super::*;
use crate::proxy::{Faults, Proxy};
use crate::support::{TestFederation, run, until};
use futures_util::{FutureExt, stream};
use std::time::Duration;
use tidelock_federate::Admin;
use tidelock_federate::raw::Session;
use tidelock_federate::raw::v1::{self, call::Service, callback::Kind, delivery::Message};
use tidelock_proto::v1::rti_client::RtiClient;
use tidelock_rti::Limits;
use tokio::sync::mpsc::{UnboundedSender, unbounded_channel};
use tonic::transport::{Channel, Endpoint};
use tonic::{Code, Status, Streaming};

const PATIENCE: Duration = Duration::from_secs(60);

fn join(federation: &str, name: &str) -> Service {
    Service::JoinFederationExecution(v1::JoinFederationExecution {
        federation: federation.into(),
        name: name.into(),
        evaluates_watches: true,
        ..Default::default()
    })
}

fn advance(kind: v1::AdvanceKind, time: f64) -> Service {
    Service::RequestAdvance(v1::RequestAdvance { kind: kind.into(), time })
}

async fn hear<T>(session: &mut Session, pick: impl Fn(Kind) -> Option<T>) -> T {
    loop {
        match session.next().await.unwrap() {
            Kind::Refused(refused) => panic!("{refused:?}"),
            callback if let Some(found) = pick(callback.clone()) => return found,
            _ => {}
        }
    }
}

async fn timed(url: &str, name: &str) -> (Session, v1::Joined) {
    let mut session = Session::connect(url, PATIENCE).await.unwrap();
    session.call(join("heavy", name));
    session.call(Service::EnableTimeRegulation(Default::default()));
    session.call(Service::EnableTimeConstrained(Default::default()));
    let joined = hear(&mut session, |it| if let Kind::Joined(it) = it { Some(it) } else { None });
    let joined = joined.await;
    (session, joined)
}

/// Returns once the RTI has done all that follows from a call.
async fn confirm(session: &mut Session, service: Service) {
    session.call(v1::Call { confirm: true, service: Some(service) });
    hear(session, |it| matches!(it, Kind::Confirmed(_)).then_some(())).await;
}

/// Gives the RTI a predicate that never holds, and always nearly does, over 100 bodies at rest.
/// Returns their owner and the watcher, who has yet to advance.
async fn prepare_heavy_work(url: &str) -> (Session, Session) {
    let (mut owner, joined) = timed(url, "owner").await;
    let classes = joined.object_model.unwrap().object_classes;
    let object_class = classes.iter().find(|it| it.name.ends_with("Body")).unwrap().handle;
    owner.call(Service::Publish(v1::Declaration { class: object_class, ..Default::default() }));
    let objects = joined.first_object..joined.first_object + 100;
    for (number, object) in objects.clone().enumerate() {
        let name = format!("p{number}");
        let call = v1::RegisterObjectInstance { object, object_class, name, ..Default::default() };
        confirm(&mut owner, Service::RegisterObjectInstance(call)).await;
    }

    let (mut watcher, _) = timed(url, "watcher").await;
    let predicate = "X + sin(time)*cos(time) > @p0.X + 0.51".to_owned();
    let trigger = Some(v1::watch::Trigger::Predicate(predicate));
    let watch = v1::Watch { id: 1, object_class, trigger, time: Some(0.0), ..Default::default() };
    watcher.call(Service::Watch(watch));
    confirm(&mut watcher, advance(v1::AdvanceKind::TimeAdvanceAvailable, 0.0)).await;

    owner.call(advance(v1::AdvanceKind::TimeAdvanceAvailable, 0.0));
    let mut watches = Vec::new();
    loop {
        match owner.next().await.unwrap() {
            Kind::Delivery(v1::Delivery { message: Some(Message::WatchStarted(it)), .. }) => {
                watches.push(it);
            }
            Kind::TimeAdvanceGrant(_) => break,
            _ => {}
        }
    }
    for started in watches {
        let count = if started.object_name.is_empty() { usize::MAX } else { 1 };
        for object in objects.clone().take(count) {
            let piece = Some(v1::Piece::new(0.0, 2e6, [vec![0.0]]));
            let call = v1::SendPiece { watch: started.watch, object, piece, time: Some(0.0) };
            owner.call(Service::SendPiece(call));
        }
    }
    confirm(&mut owner, advance(v1::AdvanceKind::TimeAdvance, 1e6)).await;
    (owner, watcher)
}

#[test]
fn a_federation_deep_in_a_forecast_holds_up_neither_another_nor_status() {
    run(async {
        let light = TestFederation::new(module(), &[]).over_grpc().await;
        let bodies = Module::new("bodies").object_class("Body", [("X", "HLAfloat64BE")]);
        let heavy = v1::CreateFederationExecution {
            federation: "heavy".into(),
            modules: bodies.into_parts().collect(),
            ..Default::default()
        };
        light.rti.create(heavy).unwrap();
        let (_owner, mut watcher) = prepare_heavy_work(light.url()).await;
        let admin = Admin::connect(light.url(), PATIENCE).await.unwrap();
        let mut federate = light.join("a", 1.0).await;

        let heavy_work = confirm(&mut watcher, advance(v1::AdvanceKind::TimeAdvance, 1e6));
        let meanwhile = async {
            // A report waits for the work in hand, so it tells when there is some.
            let is_busy = || light.rti.report_async("heavy").now_or_never().is_none();
            until(is_busy).await;
            for step in 1..=20 {
                federate.advance_to(step.into()).await.unwrap();
                let all = admin.status("").await.unwrap();
                assert_eq!((&*all[0].name, all[0].federates.len()), ("heavy", 2));
                assert_eq!(all[1].time, Some(step.into()));
            }
            assert!(is_busy());
        };
        tokio::select! {
            biased;
            () = heavy_work => panic!("the other federation had to wait"),
            () = meanwhile => {}
        }
    });
}

#[test]
fn a_late_subscriber_discovers_far_more_than_may_wait_even_over_a_link_that_breaks() {
    const OBJECTS: usize = 50_000;
    run(async {
        let mut limits = Limits::default();
        limits.queued_bytes = 1 << 20;
        let federation = TestFederation::with_limits(module(), &[], limits);
        let mut owner = federation.builder("owner").join().await.unwrap();
        owner.publish::<Queue>().unwrap();
        for _ in 1..OBJECTS {
            owner.register_unnamed("Queue").unwrap();
        }
        owner.register::<Queue>("last").await.unwrap();

        let federation = federation.listening(|it| it.grace(PATIENCE)).await;
        let faults = Faults { cuts: 3, most_bytes_before_a_cut: 400_000, ..Faults::default() };
        let proxy = Proxy::new(federation.url(), faults).await;
        let late = federation.builder("late").rti(&proxy.url).lookahead(1.0);
        let mut late = late.join().await.unwrap();
        late.subscribe::<Queue>().unwrap();
        for _ in 0..OBJECTS {
            assert!(matches!(late.receive().await.unwrap(), Event::Discovered(_)));
        }
        assert!(proxy.cuts() > 0);
    });
}

/// A session as a client of the bare contract has it, on a connection that it may share.
struct BareSession {
    calls: UnboundedSender<v1::CallFrame>,
    callbacks: Streaming<v1::CallbackFrame>,
}

impl BareSession {
    async fn join(channel: &Channel, name: &str) -> Result<(Self, v1::Joined), Status> {
        let (calls, mut frames) = unbounded_channel();
        let frames = stream::poll_fn(move |context| frames.poll_recv(context));
        let callbacks = RtiClient::new(channel.clone()).session(frames).await?.into_inner();
        let mut session = Self { calls, callbacks };
        session.call(join("test", name));
        let Kind::Joined(joined) = session.next_frame().await.remove(0) else { panic!() };
        Ok((session, joined))
    }

    fn call(&self, service: Service) {
        self.calls.send(vec![v1::Call::from(service)].into()).unwrap();
    }

    async fn next_frame(&mut self) -> Vec<Kind> {
        let frame = self.callbacks.message().await.unwrap().unwrap();
        frame.callbacks.into_iter().filter_map(|callback| callback.kind).collect()
    }
}

async fn connect(federation: &TestFederation) -> Channel {
    Endpoint::from_shared(federation.url().to_owned()).unwrap().connect().await.unwrap()
}

#[test]
fn sessions_on_one_connection_all_join_up_to_a_limit_that_is_named() {
    run(async {
        let federation = TestFederation::new(module(), &[]).over_grpc().await;
        let channel = connect(&federation).await;
        let join = async |number: usize| BareSession::join(&channel, &number.to_string()).await;
        // More at once than HTTP/2 itself allows.
        let attempts = futures_util::future::join_all((0..1500).map(join)).await;
        let (mut joined, refused): (Vec<_>, Vec<_>) = attempts.into_iter().partition(Result::is_ok);
        assert_eq!((joined.len(), federation.report().federates.len()), (256, 256));
        for refusal in refused.into_iter().filter_map(Result::err) {
            assert_eq!(refusal.code(), Code::ResourceExhausted, "{refusal}");
            assert!(refusal.message().contains("open another connection"));
        }

        BareSession::join(&connect(&federation).await, "elsewhere").await.unwrap();
        joined.pop();
        while join(2000).await.is_err() {}
    });
}

#[test]
fn a_slowed_session_does_not_stop_the_others_on_its_connection() {
    const MESSAGES: usize = 24;
    run(async {
        let mut limits = Limits::default();
        limits.queued_bytes = 4 << 20;
        let federation = TestFederation::with_limits(module(), &[], limits);
        let mut receiver = federation.builder("receiver").join().await.unwrap();
        receiver.subscribe::<Blob>().unwrap();
        receiver.start().await.unwrap();

        let federation = federation.over_grpc().await;
        let channel = connect(&federation).await;
        let (sender, joined) = BareSession::join(&channel, "sender").await.unwrap();
        let classes = joined.object_model.unwrap().interaction_classes;
        let class = classes.iter().find(|it| it.name.ends_with("Blob")).unwrap().handle;
        sender.call(Service::Publish(v1::Declaration { class, ..Default::default() }));
        for _ in 0..MESSAGES {
            sender.call(Service::SendInteraction(v1::SendInteraction {
                interaction_class: class,
                user_tag: vec![0; 1 << 20].into(),
                ..Default::default()
            }));
        }
        let explanations = || federation.rti.status("test").unwrap().remove(0).explanations;
        until(|| explanations().iter().any(|it| it.starts_with("sender is slowed"))).await;

        let (mut other, _) = BareSession::join(&channel, "other").await.unwrap();
        for _ in 0..1000 {
            other.call(Service::QueryTime(Default::default()));
            other.next_frame().await;
        }
        for _ in 0..MESSAGES {
            assert!(matches!(receiver.receive().await.unwrap(), Event::Interaction(_)));
        }
    });
}
