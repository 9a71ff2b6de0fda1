//! An RTI with one federation, and a cap on time that turns a hang into a failure.

use std::time::Duration;
use tidelock_federate::{Builder, Federate, Module};
use tidelock_proto::v1::CreateFederationExecution;
use tidelock_rti::{Limits, Listener, Report, Rti};
use tokio::net::TcpListener;

pub struct TestFederation {
    pub rti: Rti,
    pub url: Option<String>,
}

impl TestFederation {
    /// Its federates join in process.
    pub fn new(module: Module, roster: &[&str]) -> Self {
        Self::with_limits(module, roster, Limits::default())
    }

    pub fn with_limits(module: Module, roster: &[&str], limits: Limits) -> Self {
        let rti = Rti::new(limits);
        let definition = CreateFederationExecution {
            federation: "test".into(),
            modules: module.into_parts().collect(),
            roster: roster.iter().map(|name| name.to_string()).collect(),
            seed: 1,
            ..Default::default()
        };
        rti.create(definition).unwrap();
        Self { rti, url: None }
    }

    /// Its federates join over gRPC, on a free loopback port.
    pub async fn over_grpc(self) -> Self {
        self.listening(|listener| listener).await
    }

    /// The same, on the terms that `configure` sets.
    pub async fn listening(self, configure: impl FnOnce(Listener) -> Listener) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let (url, rti) = (format!("http://{}", listener.local_addr().unwrap()), self.rti.clone());
        let listener = configure(listener.into());
        tokio::spawn(async move { rti.serve(listener).await });
        Self { url: Some(url), ..self }
    }

    pub fn builder(&self, name: &str) -> Builder {
        let builder = Federate::builder(name).federation("test");
        match &self.url {
            Some(url) => builder.rti(url),
            None => builder.link(self.rti.connect()),
        }
    }

    /// A regulating, constrained federate.
    pub async fn join(&self, name: &str, lookahead: f64) -> Federate {
        self.builder(name).lookahead(lookahead).join().await.unwrap()
    }

    pub fn url(&self) -> &str {
        self.url.as_ref().unwrap()
    }

    pub fn report(&self) -> Report {
        self.rti.report("test").unwrap()
    }
}

/// Waits for a condition.
pub async fn until(condition: impl Fn() -> bool) {
    while !condition() {
        tokio::time::sleep(Duration::from_millis(10)).await;
    }
}

/// Runs a test's body on a runtime with one thread, and fails it if it hangs.
pub fn run<T>(body: impl Future<Output = T>) -> T {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
    let capped = async { tokio::time::timeout(Duration::from_secs(300), body).await };
    runtime.block_on(capped).expect("the test hung")
}

#[track_caller]
pub fn assert_close(actual: &[f64], expected: &[f64], tolerance: f64) {
    assert_eq!(actual.len(), expected.len(), "{actual:?} is not {expected:?}");
    for (actual, expected) in actual.iter().zip(expected) {
        assert!((actual - expected).abs() <= tolerance, "{actual} is not {expected}");
    }
}
