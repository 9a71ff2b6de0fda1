//! Tokens, sessions' keys, and the limits that keep one client from harming another.

use super::*;
use crate::support::{TestFederation, run};
use futures_util::stream;
use std::time::Duration;
use tidelock_federate::raw::Session;
use tidelock_federate::raw::v1::{self, call::Service, callback::Kind};
use tidelock_federate::{Admin, Command, Endpoint, Error, Token};
use tidelock_proto::v1::rti_client::RtiClient;
use tidelock_rti::Limits;
use tokio::io::AsyncReadExt;
use tonic::{Code, Request, Response, Status, Streaming};

fn token(purpose: &str) -> Token {
    Token::new(&format!("{purpose}-0123456789abcdef")).unwrap()
}

async fn guarded() -> TestFederation {
    let federation = TestFederation::new(module(), &[]);
    let grace = Duration::from_secs(120);
    federation.listening(|it| it.token(token("rti")).admin_token(token("admin")).grace(grace)).await
}

fn with(federation: &TestFederation, token: Token) -> Endpoint {
    Endpoint::new(federation.url()).token(token.clone()).admin_token(token)
}

#[track_caller]
fn assert_denied<T>(outcome: Result<T, Error>, words: &str) {
    match outcome.err() {
        Some(Error::Denied { explanation: why, .. }) => assert!(why.contains(words), "{why}"),
        other => panic!("{other:?}"),
    }
}

/// The signature is from Python's `hmac`. Tokens that were handed out must go on working.
#[test]
fn a_federates_token_keeps_its_format() {
    let derived = token("rti").for_federate("test", "a");
    assert_eq!(
        derived.reveal(),
        "tidelock1.74657374.61.19f0049fe8e8811ee98556a63770f84bab63aeb08d103ad4b218f0395d497108"
    );
    assert!(!format!("{:?}", Endpoint::new("a:1").token(derived)).contains("tidelock1"));
}

#[test]
fn a_missing_wrong_or_altered_token_is_refused() {
    run(async {
        let federation = guarded().await;
        assert_denied(federation.builder("a").join().await, "needs a token; set TIDELOCK_TOKEN");
        let of_b = token("rti").for_federate("test", "b");
        let renamed = Token::new(&of_b.reveal().replace(".62.", ".61.")).unwrap();
        let foreign = token("other").for_federate("test", "a");
        for wrong in [token("other"), token("admin"), renamed, foreign] {
            let joining = federation.builder("a").rti(with(&federation, wrong)).join();
            assert_denied(joining.await, "the token is wrong");
        }
        federation.builder("a").rti(with(&federation, token("rti"))).join().await.unwrap();
    });
}

#[test]
fn a_federates_token_is_good_for_its_own_seat_only() {
    run(async {
        let federation = guarded().await;
        let other =
            v1::CreateFederationExecution { federation: "other".into(), ..Default::default() };
        federation.rti.create(other.clone()).unwrap();
        let of_a = with(&federation, token("rti").for_federate("test", "a"));
        let builder = |name| federation.builder(name).rti(of_a.clone());
        assert_denied(builder("b").join().await, "is for a in test, so it cannot join test as b");
        assert_denied(builder("a").federation("other").join().await, "cannot join other");
        let ask = async |service| {
            let mut session = Session::connect(of_a.clone(), Duration::from_secs(60)).await?;
            session.call(service);
            session.next().await
        };
        assert_denied(ask(Service::CreateFederationExecution(other)).await, "cannot create");
        let destroy = v1::DestroyFederationExecution { federation: "other".into() };
        assert_denied(ask(Service::DestroyFederationExecution(destroy)).await, "cannot destroy");
        let list = ask(Service::ListFederationExecutions(Default::default())).await;
        let Ok(Kind::FederationExecutions(list)) = list else { panic!("{list:?}") };
        assert_eq!(list.federations.iter().map(|it| &it.name).collect::<Vec<_>>(), ["test"]);
        builder("a").join().await.unwrap().resign().await.unwrap();

        let early = with(&federation, token("rti").for_federate("othre", "a"));
        let early = builder("a").rti(early).federation("othre").patience(Duration::ZERO);
        let refusal = early.join().await.unwrap_err().to_string();
        assert!(refusal.contains("no federation") && !refusal.contains("other"), "{refusal}");
    });
}

#[test]
fn admin_calls_need_their_own_token() {
    run(async {
        let federation = guarded().await;
        let admin = async |rti| Admin::connect(rti, Duration::from_secs(60)).await.unwrap();
        assert_denied(
            admin(federation.url().into()).await.status("").await,
            "TIDELOCK_ADMIN_TOKEN",
        );
        let federate = admin(with(&federation, token("rti"))).await;
        assert_denied(federate.control("", Command::Pause).await, "the admin token is wrong");
        let operator = admin(with(&federation, token("admin"))).await;
        assert_eq!(operator.status("").await.unwrap()[0].pause_at, None);

        let closed =
            TestFederation::new(module(), &[]).listening(|it| it.token(token("rti"))).await;
        let federate = admin(with(&closed, token("rti"))).await;
        assert_denied(federate.status("").await, "--admin-token-file");
    });
}

/// Opens a stream as a client of the bare contract would.
async fn open(
    federation: &TestFederation,
    federate: &str,
    metadata: &[(&'static str, &str)],
) -> Result<Response<Streaming<v1::CallbackFrame>>, Status> {
    let channel = tonic::transport::Endpoint::from_shared(federation.url().to_owned()).unwrap();
    let mut request = Request::new(stream::pending());
    let bearer = format!("Bearer {}", token("rti").for_federate("test", federate).reveal());
    for (name, value) in metadata.iter().chain([&("authorization", &*bearer)]) {
        request.metadata_mut().insert(*name, value.parse().unwrap());
    }
    RtiClient::new(channel.connect().await.unwrap()).session(request).await
}

#[test]
fn a_guessed_session_is_refused_and_so_is_a_stolen_one() {
    run(async {
        let federation = guarded().await;
        let first = open(&federation, "a", &[("tidelock-resumable", "1")]).await.unwrap();
        let key = first.metadata().get("tidelock-session").unwrap().to_str().unwrap();
        let resume = async |federate, key, received| {
            let metadata = [("tidelock-session", key), ("tidelock-received", received)];
            open(&federation, federate, &metadata).await.err().map(|status| status.code())
        };
        let zeros = "0".repeat(key.len());
        for guess in ["", "1", &zeros, &key[1..]] {
            assert_eq!(resume("a", guess, "0").await, Some(Code::NotFound));
        }
        assert_eq!(resume("b", key, "0").await, Some(Code::NotFound));
        assert_eq!(resume("a", key, "18446744073709551615").await, Some(Code::OutOfRange));
        assert_eq!(resume("a", key, "0").await, None);
    });
}

#[test]
fn one_token_cannot_fill_the_rti() {
    run(async {
        let (federation, mut held) = (guarded().await, Vec::new());
        for _ in 0..16 {
            held.push(open(&federation, "a", &[]).await.unwrap());
        }
        let refusal = open(&federation, "a", &[]).await.unwrap_err();
        assert_eq!(refusal.code(), Code::ResourceExhausted);
        open(&federation, "b", &[]).await.unwrap();
    });
}

#[test]
fn a_full_rti_names_its_limit_answers_its_operator_and_has_room_again_later() {
    run(async {
        let mut limits = Limits::default();
        limits.connections = 1;
        let federation = TestFederation::with_limits(module(), &[], limits).over_grpc().await;
        let a = federation.join("a", 1.0).await;
        let refusal = federation.builder("b").patience(Duration::ZERO).join().await.unwrap_err();
        assert!(refusal.to_string().contains("--max-connections"), "{refusal}");
        let admin = Admin::connect(federation.url(), Duration::from_secs(60)).await.unwrap();
        assert_eq!(admin.status("").await.unwrap()[0].federates.len(), 1);
        a.resign().await.unwrap();
        federation.join("b", 1.0).await;
    });
}

#[test]
fn a_connection_that_shows_no_token_is_closed_and_an_idle_federate_is_not() {
    run(async {
        let federation = guarded().await;
        let builder = federation.builder("a").rti(with(&federation, token("rti")));
        let mut a = builder.join().await.unwrap();
        let address = federation.url().strip_prefix("http://").unwrap();
        let mut idler = tokio::net::TcpStream::connect(address).await.unwrap();
        idler.read_to_end(&mut Vec::new()).await.unwrap();
        a.advance_to(1.0).await.unwrap();
    });
}

#[test]
fn a_call_that_would_swell_in_memory_ends_its_own_link_and_no_other() {
    run(async {
        let federation = TestFederation::new(module(), &[]).over_grpc().await;
        let mut other = federation.join("a", 1.0).await;
        let mut flooder =
            Session::connect(federation.url(), Duration::from_secs(60)).await.unwrap();
        let values = vec![v1::FieldValue::default(); 1 << 20];
        flooder
            .call(Service::SendInteraction(v1::SendInteraction { values, ..Default::default() }));
        assert!(flooder.next().await.unwrap_err().to_string().contains("split it"));
        other.advance_to(1.0).await.unwrap();
    });
}
