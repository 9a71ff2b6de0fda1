use super::harness::Scratch;
use crate::support::run;

#[test]
fn a_bad_argument_names_its_cause_and_cure() {
    run(async {
        for (arguments, parts) in [
            ("run two-tanks --set perod=5", ["`perod`", "did you mean `period`?"]),
            ("run two-tanks --set period=0", ["`period` cannot be `0`", "above 0"]),
            ("run two-tanks --set end=NaN", ["`end` cannot be `NaN`", "finite number"]),
            ("run two-tanks --set detection=sample", ["`detection`", "did you mean `sampled`?"]),
            ("run two-tanks --set viewer=no", ["`viewer`", "true or false"]),
            ("run two-tanks --set period", ["period", "KEY=VALUE"]),
            ("run two-tank", ["`two-tank`", "did you mean `two-tanks`?"]),
            ("run missing.toml", ["cannot read", "missing.toml"]),
            ("run two-tanks --max-federates 1", ["cannot join", "--max-federates"]),
            ("run two-tanks --max-module-bytes 1KiB", ["two-tanks.xml", "--max-module-bytes"]),
            ("federate tank", ["`tank`", "did you mean `tanks`?"]),
            ("federate controller --set detection=local", ["no `controller`", "`tanks`"]),
            ("rti --listen 15160", ["15160", "HOST:PORT"]),
        ] {
            Scratch::new().run(arguments).await.fails_with(&parts);
        }
    });
}

#[test]
fn a_busy_port_is_one_error() {
    run(async {
        let holder = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
        let address = holder.local_addr().unwrap().to_string();
        let ended = Scratch::new().run(&format!("rti --listen {address}")).await;
        ended.fails_with(&[&address, "in use", "--listen"]);
    });
}

#[test]
fn a_solver_that_blows_up_is_blamed_and_its_victims_are_not() {
    run(async {
        let scratch = Scratch::new();
        let unbounded =
            "format = 1\nname = 'flood'\nextends = 'two-tanks'\nparameters.inflow.default = 1e308";
        scratch.write("flood.toml", unbounded);
        for placement in ["", "--in-process"] {
            let ended = scratch.run(&format!("run flood.toml --json {placement}")).await;
            ended.fails_with(&["tanks failed: ", "levels"]);
            assert!(
                !ended.stderr.contains("controller") && !ended.stderr.contains("viewer"),
                "{ended:?}"
            );
            assert_eq!(ended.stdout, "");
        }
    });
}
