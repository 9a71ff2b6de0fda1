//! The methods that draw their points. `tests/interop/salib` compares two of them with SALib.

use super::{column, deviation, ishigami, mean, study};
use crate::cli::harness::{Scratch, assert_close, numbers, run_long};
use serde_json::json;
use std::f64::consts::FRAC_PI_2;

#[test]
fn a_latin_hypercube_uses_each_slice_once_and_finds_the_trend() {
    let scratch = Scratch::new();
    let lines = "method = \"latin-hypercube\"\nsamples = 100\n\
                 [vary]\nx1 = { from = 2, to = 4 }\na = { from = 0, to = 100 }";
    let found = ishigami(&scratch, lines);
    let mut slices: Vec<_> = column(&scratch, "a").iter().map(|a| *a as u32).collect();
    slices.sort_unstable();
    assert_eq!(slices, (0..100).collect::<Vec<_>>());
    // Here y is sin x1, which falls all the way.
    let correlations = numbers(&found["rank_correlation"]);
    assert!(correlations[0] == -1.0 && correlations[1].abs() < 0.3, "{correlations:?}");
    let expected = json!([(2_f64.cos() - 4_f64.cos()) / 2.0, 3_f64.sin()]);
    assert_close(&json!([found["mean"], found["median"]]), &expected, 0.01);
}

#[test]
fn each_distribution_has_its_mean_and_deviation() {
    let scratch = Scratch::new();
    let lines = r#"method = "latin-hypercube"
        samples = 500
        [vary]
        x1 = { distribution = "normal", mean = 3, deviation = 2 }
        x2 = { distribution = "normal", mean = 0, deviation = 1, from = 0 }
        x3 = { distribution = "log-normal", mean = 4, deviation = 1 }
        a = { distribution = "triangular", from = 0, mode = 0, to = 3 }
        b = { distribution = "log-uniform", from = 1, to = 2.718281828459045 }"#;
    ishigami(&scratch, lines);
    let moments = [
        ("x1", [3.0, 2.0]),
        ("x2", [0.7979, 0.6028]),
        ("x3", [4.0, 1.0]),
        ("a", [1.0, 0.5_f64.sqrt()]),
        ("b", [1.7183, 0.4920]),
    ];
    for (name, expected) in moments {
        let values = column(&scratch, name);
        assert_close(&json!([mean(&values), deviation(&values)]), &json!(expected), 0.02);
    }
}

#[test]
fn whole_numbers_and_choices_are_drawn_evenly() {
    let scratch = Scratch::new();
    let lines = r#"method = "latin-hypercube"
        samples = 12
        results = ["served"]
        set = { end = 120, viewer = false }
        vary = { servers = { from = 1, to = 3 }, method = ["flowchart", "agents"] }"#;
    study(&scratch, "service", lines, "").success();
    let mut servers = column(&scratch, "servers");
    servers.sort_by(f64::total_cmp);
    assert_eq!(servers, [[1.0; 4], [2.0; 4], [3.0; 4]].concat());
    assert_eq!(scratch.read("out/test/runs.csv").matches("agents").count(), 6);
}

#[test]
fn morris_finds_the_slopes_of_a_plane() {
    // Here y is a - 1 - 16 b.
    let lines = format!(
        "method = \"morris\"\nlevels = 6\n[set]\nx1 = -{FRAC_PI_2}\nx2 = {FRAC_PI_2}\nx3 = 2\n\
         [vary]\na = {{ from = 0, to = 3 }}\nb = {{ from = 1, to = 1.5 }}"
    );
    let found = ishigami(&Scratch::new(), &lines);
    assert_close(&found["mu"], &json!([3, -8]), 1e-9);
    assert_close(&found["mu_star"], &json!([3, 8]), 1e-9);
    assert_close(&found["sigma"], &json!([0, 0]), 1e-9);
    let listed = lines.replace("{ from = 0, to = 3 }", "[0, 3]");
    assert_close(&ishigami(&Scratch::new(), &listed)["mu"], &json!([3, -8]), 1e-9);
}

#[test]
fn morris_scales_a_step_between_whole_numbers_by_its_real_length() {
    let scratch = Scratch::new();
    let whole = "format = 1\nname = \"whole\"\nextends = \"ishigami\"\nparameters.a.default = 7";
    scratch.write("whole.toml", whole);
    // Here y is a. The six levels fall on 1, 1, 2, 2, 3 and 3, so steps are 1 or 2 long.
    let lines = format!(
        "method = \"morris\"\nlevels = 6\nresults = [\"y\"]\nset.x2 = {FRAC_PI_2}\n\
         vary.a = {{ from = 1, to = 3 }}"
    );
    let found = study(&scratch, "whole.toml", &lines, "--json").json();
    assert_close(&json!([found["mu"][0], found["sigma"][0]]), &json!([2, 0]), 1e-9);
}

#[test]
fn sobols_first_order_leaves_out_what_a_parameter_does_with_the_noise() {
    // The count is Poisson, with a mean uniform from 0 to 3. Its variance is 9/12 from the mean and
    // 3/2 from luck, so the index is 1/3. With the same luck in both halves of a sample it is 5/9.
    let lines = r#"method = "sobol"
        samples = 512
        results = ["served"]
        set = { end = 1, warmup = 0, delay = 0, service_rate = 1e9, viewer = false }
        vary.arrival_rate = { from = 0, to = 3 }"#;
    let found = study(&Scratch::new(), "service", lines, "--json").json();
    assert_close(&found["first_order"], &json!([1.0 / 3.0]), 0.1);
}

#[test]
fn a_result_that_never_changes_has_no_sensitivity() {
    let lines = "method = \"sobol\"\nsamples = 8\nset = { x1 = 0.1 }\nvary = { a = [1, 2, 3] }";
    let found = ishigami(&Scratch::new(), lines);
    assert_eq!(
        (&found["total"], &found["first_order_interval"]),
        (&json!([0.0]), &json!([[0.0, 0.0]]))
    );
}

#[test]
fn jobs_and_shards_change_no_byte() {
    let scratch = Scratch::new();
    let lines = r#"method = "sobol"
        samples = 8
        replications = 2
        results = ["mean_wait", "served"]
        set = { end = 200, viewer = false }
        vary = { arrival_rate = { from = 0.2, to = 0.8 }, servers = [1, 2] }"#;
    study(&scratch, "service", lines, "--jobs 1 --out one").success();
    run_long(async {
        scratch.run("study study.toml --jobs 5 --out five").await.success();
        let shards = [(1, "a"), (2, "a")].map(|(it, out)| {
            scratch.start(&format!("study study.toml --shard {it}/3 --out {out}"))
        });
        for shard in shards {
            shard.end().await.success();
        }
        scratch
            .run("study study.toml --out merged --merge a")
            .await
            .fails_with(&["journals lack", "of 64 runs"]);
        scratch.run("study study.toml --shard 3/3 --out b").await.success();
        scratch.run("study study.toml --out merged --merge b a").await.success();
    });
    for name in ["results.json", "runs.csv", "summary.csv", "report.html"] {
        let [one, five, merged] =
            ["one", "five", "merged"].map(|out| scratch.read(&format!("{out}/{name}")));
        assert!(one == five && one == merged, "{name} differs");
    }
}
