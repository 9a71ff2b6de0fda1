//! The live viewer, through the requests that its page makes. `../browser` tests the page itself.

mod guards;
mod steering;
mod store;

use crate::support::{TestFederation, run};
use serde_json::{Value, json};
use std::time::Duration;
use tidelock_federate::{Builder, Federate, Module};
use tidelock_viewer::{LiveViewer, ViewerProgress};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::{TcpListener, TcpStream};

struct Page {
    host: String,
    progress: ViewerProgress,
}

impl Page {
    async fn live(federation: &TestFederation) -> Self {
        Self::start(federation.builder("page"), federation.url.as_deref()).await
    }

    async fn start(builder: Builder, rti: Option<&str>) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let host = listener.local_addr().unwrap().to_string();
        let viewer = rti.into_iter().fold(LiveViewer::new(listener).unwrap(), LiveViewer::admin);
        let progress = viewer.progress();
        tokio::spawn(viewer.run(builder));
        progress.ready().await;
        Self { host, progress }
    }

    /// Sends a request's first lines and its body, and leaves the answer unread.
    async fn send(&self, head: &str, body: &str) -> TcpStream {
        let mut stream = TcpStream::connect(&self.host).await.unwrap();
        let (head, length) = (head.replace('\n', "\r\n"), body.len());
        let request =
            format!("{head}\r\nConnection: close\r\nContent-Length: {length}\r\n\r\n{body}");
        stream.write_all(request.as_bytes()).await.unwrap();
        stream
    }

    /// The answer's code, head and body.
    async fn fetch(&self, head: &str, body: &str) -> (u16, String, String) {
        let mut answer = String::new();
        self.send(head, body).await.read_to_string(&mut answer).await.unwrap();
        let (head, body) = answer.split_once("\r\n\r\n").unwrap();
        (head[9..12].parse().unwrap(), head.to_owned(), body.to_owned())
    }

    fn post(&self) -> String {
        format!("POST /api HTTP/1.1\nHost: {}\nContent-Type: application/json", self.host)
    }

    async fn ask(&self, request: Value) -> Result<Value, String> {
        match self.fetch(&self.post(), &request.to_string()).await {
            (200, _, body) => Ok(serde_json::from_str(&body).unwrap()),
            (.., body) => Err(body),
        }
    }

    async fn ask_until(&self, request: Value, is_it: impl Fn(&Value) -> bool) -> Value {
        loop {
            match self.ask(request.clone()).await.unwrap() {
                answer if is_it(&answer) => return answer,
                _ => tokio::time::sleep(Duration::from_millis(10)).await,
            }
        }
    }

    async fn news(&self) -> Value {
        self.ask(json!({"news": {}})).await.unwrap()
    }

    async fn points(&self, object: &str, name: &str) -> Vec<(f64, f64)> {
        let news = self.news().await;
        let mut headings = news["headings"].as_array().unwrap().iter();
        let id = headings.find(|it| it["object"] == object && it["name"] == name).unwrap();
        let id = id["id"].to_string();
        let request = json!({"news": {"series": {&id: {"generation": 0, "length": 0}}}});
        let news = self.ask(request).await.unwrap();
        serde_json::from_value(news["series"][id]["items"].clone()).unwrap()
    }
}

fn module() -> Module {
    Module::new("test")
        .quantity("Metres", "m")
        .record("Point", [("X", "Metres"), ("Y", "Metres")])
        .object_class("Gauge", [("Level", "Metres"), ("Label", "HLAunicodeString")])
        .object_class("Boat", [("Position", "Point")])
        .interaction_class("Bell", [("Strokes", "HLAinteger32BE")])
}

async fn harbour() -> TestFederation {
    TestFederation::new(module(), &["owner"]).over_grpc().await
}

/// At each whole time before `end`, sets the gauge's level. It rings the bell at 3.
async fn owner(builder: Builder, end: u32, level: impl Fn(f64) -> f64) {
    let mut owner = builder.lookahead(0.0).join().await.unwrap();
    owner.publish_class("Gauge", &[]).unwrap();
    owner.publish_class("Bell", &[]).unwrap();
    let gauge = owner.register_as("Gauge", "gauge").await.unwrap();
    for time in (0..end).map(f64::from) {
        owner.update(&gauge, &json!({"Level": level(time)})).unwrap();
        if time == 3.0 {
            let bell = tidelock_federate::Envelope::default().class("Bell");
            owner.send_with(&json!({"Strokes": 2}), bell).unwrap();
        }
        reach(&mut owner, time + 1.0).await;
    }
    owner.resign().await.unwrap();
}

async fn reach(federate: &mut Federate, time: f64) {
    while federate.next_event(time).await.unwrap().is_some() {}
}
