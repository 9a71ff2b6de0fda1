//! `tidelock replay`

use super::harness::{Running, Scratch, assert_close, references};
use super::runner::{federation, signal};
use crate::support::{run, until};
use rustix::process::Signal;
use serde_json::json;
use std::fs;
use tidelock_federate::{Envelope, Federate};

/// `run two-tanks --set end=400 --set viewer=false`, in format 1.
const FORMAT_1: &[u8] = include_bytes!("fixtures/format-1.tlog");

#[test]
fn a_replay_prints_and_exports_what_the_run_did() {
    run(async {
        let scratch = Scratch::new();
        let ran = scratch.run("run two-tanks --set end=400 --seed 5 --out run").await;
        let replayed = scratch.run("replay run/run.tlog --out again").await;
        assert_eq!(replayed.success(), ran.success());
        for file in ["TwoTanksSystem.csv", "ValveState.csv"] {
            assert_eq!(
                scratch.read(&format!("again/{file}")),
                scratch.read(&format!("run/{file}"))
            );
        }
    });
}

#[test]
fn without_samples_the_export_holds_the_updates() {
    run(async {
        let scratch = Scratch::new();
        let settings = "--set detection=sampled --set end=100 --set viewer=false";
        scratch.run(&format!("run two-tanks {settings} --out run")).await.success();
        scratch.run("replay run --out again").await.success();
        assert_eq!(scratch.read("again/TwoTanksSystem.csv").lines().count(), 1 + 11);
    });
}

#[test]
fn a_recording_in_format_1_opens_whole() {
    run(async {
        let scratch = Scratch::new();
        scratch.write("old.tlog", FORMAT_1);
        let replayed = scratch.run("replay old.tlog --json").await;
        let switches = json!(references()[0]["switches"].as_array().unwrap()[..2]);
        assert_close(&replayed.json()["results"]["switches"], &switches, 1e-5);
        assert_eq!(replayed.json().get("unfinished"), None);
        assert_eq!(replayed.stderr, "", "it is neither cut off nor failed");
    });
}

/// They pin the digest of what the two tanks lack: pieces, joint readings, scopes and hand-overs.
#[test]
fn recordings_of_trajectories_and_of_regions_in_format_1_keep_their_digests() {
    run(async {
        let scratch = Scratch::new();
        scratch.write("meeting.tlog", include_bytes!("fixtures/format-1-rendezvous.tlog"));
        scratch.write("strips.tlog", include_bytes!("fixtures/format-1-predator-prey.tlog"));
        for command in ["replay meeting.tlog", "replay strips.tlog"] {
            // A replay fails unless it reaches the digest that the file holds.
            let replayed = scratch.run(command).await;
            assert_eq!((replayed.code, &*replayed.stderr), (Some(0), ""));
        }
    });
}

/// It is `run rendezvous --set viewer=false`, under version 2 of the rules.
#[test]
fn a_recording_in_format_2_opens_whole_and_keeps_its_digest() {
    run(async {
        let scratch = Scratch::new();
        scratch.write("meeting.tlog", include_bytes!("fixtures/format-2.tlog"));
        let replayed = scratch.run("replay meeting.tlog --json").await;
        assert_eq!(replayed.json()["digest"], "b10077c56227b26400e54ad6d2476de1");
        assert_eq!(replayed.json()["results"]["messages"], 45);
        assert_eq!(replayed.stderr, "", "it is neither cut off nor failed");
    });
}

#[test]
fn a_live_copy_of_a_multiplied_federate_is_told_its_number() {
    run(async {
        let scratch = Scratch::new();
        let small = "--set initial_hares=40 --set initial_lynx=6 --set size=20 --set end=0.5";
        scratch
            .run(&format!("run predator-prey --set partitions=2 {small} --out run"))
            .await
            .success();
        let live =
            scratch.run("replay run --live strip-1 -- tidelock federate predator-prey/strip").await;
        assert!(live.stderr.contains("did all that"), "{live:?}");
    });
}

#[test]
fn a_damaged_or_foreign_file_is_refused() {
    run(async {
        let (scratch, mut damaged) = (Scratch::new(), FORMAT_1.to_vec());
        damaged[100] ^= 1;
        scratch.write("damaged.tlog", damaged);
        scratch.write("notes.txt", "time,level\n");
        scratch
            .run("replay damaged.tlog")
            .await
            .fails_with(&["damaged.tlog is damaged", "byte 16"]);
        scratch
            .run("replay notes.txt")
            .await
            .fails_with(&["notes.txt is not a Tidelock recording"]);
        scratch.run("replay absent.tlog").await.fails_with(&["absent.tlog cannot be read"]);
    });
}

async fn start_a_long_recording(scratch: &Scratch) -> Running {
    let runner = scratch.start("run two-tanks --pace 20 --out run");
    until(|| fs::metadata(scratch.path("run/run.tlog")).is_ok_and(|it| it.len() >= 12_000)).await;
    runner
}

#[test]
fn a_killed_runs_recording_opens_and_says_that_it_was_cut_off() {
    run(async {
        let scratch = Scratch::new();
        let mut runner = start_a_long_recording(&scratch).await;
        runner.child.kill().await.unwrap();
        let replayed = scratch.run("replay run --json").await;
        assert_eq!(replayed.json()["seed"], 1);
        assert!(replayed.json()["unfinished"].as_str().unwrap().contains("was cut off"));
        assert!(replayed.stderr.contains("was cut off"), "{}", replayed.stderr);
    });
}

#[test]
fn the_replay_of_an_interrupted_run_blames_no_federate() {
    run(async {
        let scratch = Scratch::new();
        let runner = start_a_long_recording(&scratch).await;
        signal(runner.child.id().unwrap(), Signal::INT);
        assert_eq!(runner.end().await.code, Some(130));
        let replayed = scratch.run("replay run --json --out again").await.json();
        let cause = replayed["unfinished"].as_str().unwrap();
        assert!(cause.starts_with("it was stopped at time "), "{cause}");
    });
}

#[test]
fn the_replay_of_a_failed_run_names_no_bystander() {
    run(async {
        // It fails once the tanks have joined, and never joins itself.
        let late =
            "until tidelock status --json | grep -q '\"name\":\"tanks\"'; do :; done; exit 1";
        let scratch = federation("extends = 'two-tanks'", &[("late", late)]);
        scratch.run("run f.toml --out run").await.fails_with(&["late exited with status 1"]);
        let replayed = scratch.run("replay run --json").await.json();
        assert_eq!(replayed["unfinished"], "it was stopped at time 0");
    });
}

#[test]
fn a_run_that_cannot_start_spares_the_last_recording() {
    run(async {
        let scratch = Scratch::new();
        scratch.write("run/run.tlog", FORMAT_1);
        scratch.run("run two-tanks --pace -1 --out run").await.fails_with(&["cannot pace"]);
        assert_eq!(fs::read(scratch.path("run/run.tlog")).unwrap(), FORMAT_1);
        assert_eq!(fs::read_dir(scratch.path("run")).unwrap().count(), 1);
    });
}

#[test]
fn a_recording_stands_in_for_the_others_and_reports_a_departure() {
    run(async {
        let scratch = Scratch::new();
        scratch.run("run two-tanks --set end=400 --out run").await.success();
        for name in ["tanks", "controller"] {
            let alone =
                scratch.run(&format!("replay run --live {name} -- tidelock federate {name}")).await;
            assert!(alone.code == Some(0) && alone.stderr.contains("did all that"), "{alone:?}");
        }
        scratch.run("replay run --live tank").await.fails_with(&["`tanks`"]);
        scratch
            .run("replay run --live tanks -- tidelock list")
            .await
            .fails_with(&["without joining"]);

        let mut replay = scratch.start("replay run --live controller");
        let url = replay.logs("TIDELOCK_RTI=").await;
        let mut wrong =
            Federate::builder("controller").rti(url).lookahead(0.0).join().await.unwrap();
        wrong.publish_class("ValveState", &[]).unwrap();
        let command = json!({"Valve": 2, "IsOpen": true});
        wrong.send_with(&command, Envelope::default().class("ValveState")).unwrap();
        assert!(wrong.next_event(60.0).await.is_err());
        replay.end().await.fails_with(&[
            "controller departs from the recording at time 0",
            "recorded: send ValveState {Valve: 1, IsOpen: true} for time 0",
            "live:     send ValveState {Valve: 2, IsOpen: true} for time 0",
        ]);
    });
}
