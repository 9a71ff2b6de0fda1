use super::harness::{Running, Scratch};
use crate::support::{run, until};
use rustix::process::{Pid, Signal, kill_process, test_kill_process};

/// Ignores requests to end, as does its child.
const STUBBORN: &str = "trap '' TERM INT; sleep 600 & echo pids $$ $!; touch started; wait";

pub fn signal(process: u32, signal: Signal) {
    kill_process(Pid::from_raw(process as i32).unwrap(), signal).unwrap();
}

/// Writes `f.toml`, with a shell script for each federate.
pub fn federation(top: &str, scripts: &[(&str, &str)]) -> Scratch {
    let scratch = Scratch::new();
    let table = |(name, script): &(_, _)| {
        format!("[federates.{name}]\ncommand = ['sh', '-c', {script:?}]\n")
    };
    let tables: String = scripts.iter().map(table).collect();
    scratch.write("f.toml", format!("format = 1\nname = 'f'\n{top}\n{tables}"));
    scratch
}

pub async fn pids(runner: &mut Running) -> Vec<u32> {
    runner.logs("| pids ").await.split(' ').map(|pid| pid.parse().unwrap()).collect()
}

pub async fn all_gone(processes: &[u32]) {
    // An orphan stays a zombie where nothing reaps it, as in many containers.
    let is_gone = |pid: &u32| {
        let status = std::fs::read_to_string(format!("/proc/{pid}/status")).unwrap_or_default();
        status.contains("(zombie)")
            || test_kill_process(Pid::from_raw(*pid as i32).unwrap()).is_err()
    };
    until(|| processes.iter().all(is_gone)).await;
}

#[test]
fn an_early_success_stops_nothing_and_a_later_failure_stops_all() {
    run(async {
        let late = "until [ -e go ]; do sleep 0.02; done; echo out of fuel >&2; exit 3";
        let scratch = federation("", &[("a", "echo pids $$"), ("b", late), ("c", STUBBORN)]);
        let mut runner = scratch.start("run f.toml");
        let mut both = [pids(&mut runner).await, pids(&mut runner).await];
        both.sort_by_key(Vec::len);
        all_gone(&both[0]).await;
        scratch.write("go", "");
        runner.end().await.fails_with(&["b exited with status 3", "out of fuel"]);
        all_gone(&both[1]).await;
    });
}

#[test]
fn no_signal_to_the_runner_leaves_a_child_or_a_grandchild() {
    run(async {
        for (kind, code) in
            [(Signal::INT, Some(130)), (Signal::TERM, Some(143)), (Signal::KILL, None)]
        {
            let scratch = federation("", &[("a", STUBBORN)]);
            let mut runner = scratch.start("run f.toml");
            let family = pids(&mut runner).await;
            signal(runner.child.id().unwrap(), kind);
            assert_eq!(runner.end().await.code, code);
            all_gone(&family).await;
        }
    });
}

#[test]
fn a_success_leaves_no_grandchild_either() {
    run(async {
        let scratch = federation("", &[("a", "sleep 600 & echo pids $!")]);
        let mut runner = scratch.start("run f.toml");
        let orphan = pids(&mut runner).await;
        runner.end().await.success();
        all_gone(&orphan).await;
    });
}

#[test]
fn after_ctrl_c_the_record_is_readable_and_the_same_command_starts() {
    run(async {
        for placement in ["", "--in-process"] {
            let scratch = Scratch::new();
            let endless = "extends = 'two-tanks'\nparameters = { end = 1e9, viewer_period = 1.0 }";
            scratch.write("f.toml", format!("format = 1\nname = 'f'\n{endless}"));
            for _ in 0..2 {
                let runner = scratch.start(&format!("run f.toml --out out {placement}"));
                until(|| scratch.path("out/TwoTanksSystem.csv").exists()).await;
                signal(runner.child.id().unwrap(), Signal::INT);
                let ended = runner.end().await;
                assert_eq!(
                    (ended.code, ended.stderr.matches("error: ").count()),
                    (Some(130), 1),
                    "{ended:?}"
                );
                let csv = scratch.read("out/TwoTanksSystem.csv");
                let cells = |line: &str| line.split(',').count();
                assert!(
                    csv.ends_with('\n')
                        && csv.lines().map(cells).min() == csv.lines().map(cells).max()
                );
                assert!(scratch.read("out/plot.svg").ends_with("</svg>\n"));
                std::fs::remove_dir_all(scratch.path("out")).unwrap();
            }
        }
    });
}

#[test]
fn ctrl_c_ends_federates_that_wait_at_the_start() {
    run(async {
        let tanks = "echo pids $$; exec tidelock federate tanks";
        let scratch =
            federation("extends = 'two-tanks'", &[("tanks", tanks), ("late", "sleep 600")]);
        let mut runner = scratch.start("run f.toml");
        let tanks = pids(&mut runner).await;
        runner.logs("waiting for late to start").await;
        signal(runner.child.id().unwrap(), Signal::INT);
        assert_eq!(runner.end().await.code, Some(130));
        all_gone(&tanks).await;
    });
}

#[test]
fn a_killed_federate_is_named_although_its_victims_exit_first() {
    run(async {
        let slow_to_exit =
            "tidelock federate controller & echo pids $!; wait $!; sleep 0.5; exit 9";
        let scratch = federation("extends = 'two-tanks'", &[("controller", slow_to_exit)]);
        let mut runner = scratch.start("run f.toml --set end=1e9 --out out");
        let controller = pids(&mut runner).await[0];
        until(|| scratch.path("out/ValveState.csv").exists()).await;
        signal(controller, Signal::KILL);
        runner.end().await.fails_with(&["controller exited with status 9"]);
    });
}

#[test]
fn one_that_never_joins_is_excused_if_it_succeeds_or_losses_are_allowed() {
    run(async {
        let scratch = federation("extends = 'two-tanks'", &[("idle", "true")]);
        assert!(scratch.run("run f.toml --set end=400").await.success().contains("303.1268"));

        let scratch =
            federation("extends = 'two-tanks'\non_loss = 'continue'", &[("frail", "exit 4")]);
        let ended = scratch.run("run f.toml --set end=400 --json").await;
        assert_eq!(
            ended.json()["lost"],
            serde_json::json!([{"federate": "frail", "explanation": "frail exited with status 4"}])
        );
        assert!(
            ended.stdout.contains("303.1268") && ended.stderr.contains("goes on without frail")
        );

        let scratch = federation("on_loss = 'continue'", &[("frail", "exit 4")]);
        scratch.run("run f.toml").await.fails_with(&["frail exited with status 4"]);
    });
}

#[test]
fn logs_are_prefixed_bounded_and_harmless() {
    run(async {
        let script = r"head -c 1000000 /dev/zero | tr '\0' x; printf '\n\033[2Jlast'";
        let ended = federation("", &[("loud", script)]).run("run f.toml --json").await;
        ended.json();
        let lines: Vec<_> =
            ended.stderr.lines().filter(|line| line.starts_with("loud | ")).collect();
        assert!(lines[0].len() < 5000 && lines[0].ends_with("x [cut short]"));
        assert_eq!(lines[1..], ["loud | \u{fffd}[2Jlast"]);
    });
}
