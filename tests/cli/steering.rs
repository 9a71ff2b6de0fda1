//! Status and control from the command line.

use super::harness::{Scratch, references};
use crate::support::run;
use serde_json::Value;
use std::time::Duration;
use tidelock_federate::{Advance, Federate};

/// The federation's status, once it has come to rest.
async fn at_rest(scratch: &Scratch, url: &str) -> Value {
    loop {
        let status = scratch.run(&format!("status --json --rti {url}")).await.json();
        if status["federations"][0]["paused"] == true {
            return status["federations"][0].clone();
        }
        tokio::time::sleep(Duration::from_millis(20)).await;
    }
}

#[test]
fn pausing_stepping_and_pacing_leave_the_digest_as_it_is() {
    run(async {
        let scratch = Scratch::new();
        let plain = scratch.run("run two-tanks --set end=400 --json").await.json();
        let mut runner = scratch.start("run two-tanks --set end=400 --json --paused --out out");
        let url = runner.logs("RTI: ").await;
        let steer = async |command: &str| {
            scratch.run(&format!("{command} --rti {url}")).await.success();
            at_rest(&scratch, &url).await
        };
        assert_eq!(at_rest(&scratch, &url).await["time"], 0.0);
        assert_eq!(steer("step").await["time"], 60.0, "the viewer's samples are no events");
        let status = steer("until 300").await;
        assert_eq!(status["federates"][0]["watches"][0]["predicate"], "Tank2Level < $low");
        let switch = steer("step").await["time"].as_f64().unwrap();
        assert!((switch - references()[0]["switches"][0].as_f64().unwrap()).abs() < 1e-5);

        let table = scratch.run(&format!("status --rti {url}")).await;
        assert!(table.success().starts_with("two-tanks is paused at 303.1268"), "{table:?}");
        assert!(table.success().contains("NERA 400") && table.success().contains("$high = 0.9"));
        scratch.run(&format!("until 5 --rti {url}")).await.fails_with(&["cannot run until 5"]);
        scratch.run(&format!("pace -1 --rti {url}")).await.fails_with(&["cannot pace at -1"]);
        let misspelt = scratch.run(&format!("status --rti {url} --federation two-tank")).await;
        misspelt.fails_with(&["`two-tanks`"]);

        steer("pace 500").await;
        scratch.run(&format!("resume --rti {url}")).await.success();
        assert_eq!(runner.end().await.json(), plain);
        assert_eq!(scratch.run("replay out --json").await.json(), plain);
    });
}

#[test]
fn the_runner_says_who_holds_time_back_when_it_stalls() {
    run(async {
        let scratch = Scratch::new();
        let mut runner = scratch.start("run two-tanks --set end=100 --set viewer=false --paused");
        let url = runner.logs("RTI: ").await;
        let builder = Federate::builder("sluggard").federation("two-tanks").rti(&url);
        let sluggard = builder.lookahead(1.0).join().await.unwrap();
        scratch.run(&format!("resume --rti {url}")).await.success();
        runner.logs("controller waits for sluggard, which has been computing at 0 for").await;
        sluggard.resign().await.unwrap();
        runner.end().await.success();
    });
}

#[test]
fn the_status_shows_a_loop_at_one_instant_until_the_limit_ends_it() {
    run(async {
        let scratch = Scratch::new();
        let mut runner =
            scratch.start("run two-tanks --set viewer=false --paused --max-microsteps 300");
        let url = runner.logs("RTI: ").await;
        let builder = Federate::builder("spinner").federation("two-tanks").rti(&url);
        let mut spinner = builder.lookahead(0.0).join().await.unwrap();
        for _ in 0..200 {
            spinner.advance(Advance::TimeAvailable, 0.0).await.unwrap();
        }
        let table = scratch.run(&format!("status --rti {url}")).await;
        for words in ["two-tanks is in a loop at 0", "looping", "spinner is in a loop at 0, with"] {
            assert!(table.success().contains(words), "{table:?}");
        }
        let status = scratch.run(&format!("status --json --rti {url}")).await.json();
        let standstill = &status["federations"][0]["standstill"];
        assert_eq!(standstill["federates"], serde_json::json!(["spinner"]));
        assert!(standstill["rounds"].as_u64().unwrap() >= 200);

        while spinner.advance(Advance::TimeAvailable, 0.0).await.is_ok() {}
        runner.end().await.fails_with(&["time stands still at 0: spinner went through 300"]);
    });
}
