//! `tidelock host` and `tidelock health`, with federates that are started by hand.

use super::harness::{Running, Scratch};
use crate::support::run;
use serde_json::{Value, json};

const LENIENT: &str = "format = 1\nname = 'two-tanks'\nextends = 'two-tanks'\non_loss = 'continue'";

async fn host(scratch: &Scratch, words: &str) -> (Running, String) {
    let mut host = scratch.start(&format!("host {words} --set end=600 --listen 127.0.0.1:0"));
    let url = host.logs("RTI: ").await;
    (host, url)
}

fn start(scratch: &Scratch, url: &str, name: &str) -> Running {
    scratch.start(&format!("federate {name} --federation two-tanks --rti {url}"))
}

#[test]
fn a_hosted_run_gives_what_run_does() {
    run(async {
        let scratch = Scratch::new();
        let (host, url) = host(&scratch, "two-tanks --seed 5 --json --out out").await;
        scratch.run(&format!("health --rti {url}")).await.success();
        for federate in ["viewer", "controller", "tanks"].map(|it| start(&scratch, &url, it)) {
            federate.end().await.success();
        }
        let expected = scratch.run("run two-tanks --set end=600 --seed 5 --json").await.json();
        assert_eq!(host.end().await.json(), expected);
        assert_eq!(
            serde_json::from_str::<Value>(&scratch.read("out/results.json")).unwrap(),
            expected
        );
        assert_eq!(scratch.run("replay out/run.tlog --json").await.json(), expected);
    });
}

#[test]
fn health_fails_where_no_rti_answers() {
    run(async {
        let silent = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
        let words = format!("health --rti {}", silent.local_addr().unwrap());
        Scratch::new().run(&words).await.fails_with(&["cannot reach an RTI"]);
    });
}

#[test]
fn federates_that_never_join_fail_the_run_by_name() {
    run(async {
        let (scratch, words) = (Scratch::new(), "two-tanks --join-timeout 1");
        let (host, _) = host(&scratch, words).await;
        host.end().await.fails_with(&["controller, tanks, viewer did not join", "--join-timeout"]);
    });
}

#[test]
fn a_lost_federate_is_named_under_either_policy() {
    run(async {
        let scratch = Scratch::new();
        scratch.write("lenient.toml", LENIENT);
        for (federation, goes_on) in [("two-tanks", false), ("lenient.toml", true)] {
            let words = format!("{federation} --set detection=local --grace 0 --json");
            let (mut host, url) = host(&scratch, &words).await;
            let mut viewer = start(&scratch, &url, "viewer");
            host.logs("joined federation=").await;
            viewer.child.kill().await.unwrap();
            if goes_on {
                start(&scratch, &url, "tanks").end().await.success();
                assert_eq!(
                    host.end().await.json()["lost"],
                    json!([{"federate": "viewer", "explanation": "viewer was lost"}])
                );
            } else {
                host.end().await.fails_with(&["viewer"]);
            }
        }
    });
}
