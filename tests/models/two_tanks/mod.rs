mod in_process;

use crate::cli::harness::{Scratch, assert_close, assert_matches_reference, numbers, references};
use crate::support::run;
use std::collections::BTreeSet;

#[test]
fn every_reference_case_is_met_by_real_processes() {
    run(async {
        for reference in references() {
            let settings = reference["set"].as_object().unwrap().iter();
            let flags: String =
                settings.map(|(key, value)| format!(" --set {key}={value}")).collect();
            let command = format!("run two-tanks --json{}", flags.replace('"', ""));
            let outcome = Scratch::new().run(&command).await.json();
            assert_eq!(
                outcome.as_object().unwrap().keys().collect::<Vec<_>>(),
                ["digest", "results", "seed"]
            );
            assert_eq!(outcome["seed"], 1);
            assert_matches_reference(&outcome["results"], &reference);
        }
    });
}

#[test]
fn remote_predicates_agree_with_the_single_model_at_one_message_a_switch() {
    run(async {
        let scratch = Scratch::new();
        let rpe = &scratch.run("run two-tanks --json").await.json()["results"];
        let local =
            &scratch.run("run two-tanks --json --set detection=local").await.json()["results"];
        assert_close(&rpe["switches"], &local["switches"], 1e-8);
        let switches = numbers(&rpe["switches"]).len() as u64;
        assert!((switches..=switches + 2).contains(&rpe["messages"].as_u64().unwrap()), "{rpe}");
    });
}

#[test]
fn twenty_runs_give_one_digest_however_they_are_placed_or_watched() {
    run(async {
        let (scratch, mut outputs) = (Scratch::new(), BTreeSet::new());
        let placements = ["", "--in-process"].into_iter().cycle();
        let watchers = [
            "",
            "--set viewer=false",
            "--out out",
            "--set referee=true",
            "--out out --set referee=true",
        ];
        for (placement, watcher) in placements.zip(watchers.iter().cycle()).take(20) {
            let outcome = scratch
                .run(&format!("run two-tanks --json --set end=700 {placement} {watcher}"))
                .await
                .json();
            outputs.insert((
                outcome["digest"].to_string(),
                outcome["results"]["switches"].to_string(),
            ));
        }
        assert_eq!(outputs.len(), 1, "{outputs:?}");
        let other = scratch.run("run two-tanks --json --set end=700 --set high=0.8").await.json();
        assert_ne!(other["digest"].to_string(), outputs.first().unwrap().0);
    });
}

#[test]
fn files_are_written_only_on_request() {
    run(async {
        let scratch = Scratch::new();
        let plain = scratch.run("run two-tanks --set end=500").await;
        assert!(plain.success().contains("303.1268, 384.0853 s"), "{plain:?}");
        assert!(plain.stderr.lines().all(|it| it.starts_with("RTI: ")), "{plain:?}");
        assert_eq!(scratch.path("").read_dir().unwrap().count(), 0);

        let recorded = scratch.run("run two-tanks --set end=500 --json --out a/b").await;
        assert_eq!(scratch.read("a/b/results.json"), recorded.success());
        let levels = scratch.read("a/b/TwoTanksSystem.csv");
        assert!(levels.starts_with("time,object,Tank1Level (m),Tank2Level (m)"), "{levels}");
        assert!(levels.lines().last().unwrap().starts_with("500.0,tanks,"));
        assert!(scratch.read("a/b/ValveState.csv").contains("\n60.0,controller,2,true\n"));
        assert!(scratch.read("a/b/plot.svg").contains("Tank2Level"));
    });
}
