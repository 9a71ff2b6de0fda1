//! An output folder that is used again.

use super::harness::Scratch;
use crate::support::run;
use serde_json::json;
use std::fs;

fn files(scratch: &Scratch) -> Vec<String> {
    let names = scratch.path("out").read_dir().unwrap().map(|it| it.unwrap().file_name());
    let mut names: Vec<_> = names.map(|name| name.into_string().unwrap()).collect();
    names.retain(|name| !name.starts_with('.'));
    names.sort();
    names
}

#[test]
fn a_run_removes_an_earlier_runs_files_and_no_others() {
    run(async {
        let scratch = Scratch::new();
        scratch.write("out/Mine.csv", "time,object\n");
        scratch.run("run two-tanks --set end=100 --out out").await.success();
        assert!(scratch.path("out/TwoTanksSystem.csv").exists());
        scratch.write("out/ValveState.csv", scratch.read("out/ValveState.csv") + "my notes\n");
        scratch.run("run ishigami --out out").await.success();
        assert_eq!(files(&scratch), ["Mine.csv", "ValveState.csv", "results.json", "run.tlog"]);
    });
}

#[test]
fn an_export_replaces_an_earlier_export_but_not_another_run() {
    run(async {
        let scratch = Scratch::new();
        scratch.run("run two-tanks --set end=100 --out rpe").await.success();
        scratch
            .run("run two-tanks --set end=100 --set detection=local --out local")
            .await
            .success();
        scratch.run("replay local --out rpe").await.fails_with(&["holds another run"]);
        for command in ["replay rpe --out rpe", "replay rpe --out out", "replay local --out out"] {
            scratch.run(command).await.success();
        }
        // The single model sends no commands.
        assert_eq!(files(&scratch), ["TwoTanksSystem.csv", "plot.svg"]);
    });
}

#[test]
fn the_list_of_files_cannot_reach_outside_its_folder() {
    run(async {
        let scratch = Scratch::new();
        fs::create_dir(scratch.path("out")).unwrap();
        let line = |name: &str| {
            fs::write(scratch.path("out").join(name), "1").unwrap();
            let modified = fs::metadata(scratch.path("out").join(name)).unwrap().modified();
            json!({"name": name, "bytes": 1, "modified": modified.unwrap()})
        };
        let list = format!("{}\nnot JSON\n{}\n", line("../outside.csv"), line("inside.csv"));
        scratch.write("out/.tidelock-files", list);
        scratch.run("run ishigami --out out").await.success();
        assert_eq!(files(&scratch), ["results.json", "run.tlog"]);
        assert_eq!(scratch.read("outside.csv"), "1");
    });
}
