//! What is refused before the first run.

use super::study;
use crate::cli::harness::{Scratch, run_long};

/// `lines` start at line 6.
#[track_caller]
fn refuses(method: &str, lines: &str, parts: &[&str]) {
    let scratch = Scratch::new();
    let lines = format!("method = \"{method}\"\nresults = [\"mean_wait\"]\n{lines}");
    study(&scratch, "service", &lines, "").fails_with(parts);
    assert!(!scratch.path("out").exists());
}

#[test]
fn a_range_that_cannot_be_varied_is_refused_at_its_place() {
    for (range, cause) in [
        ("{ from = 2, to = 1, step = 1 }", "is empty"),
        ("{ from = 1, to = 1 }", "is empty"),
        ("[]", "at least two values"),
        ("{ from = 1, to = 2, step = 5 }", "at least two values"),
        ("[1, 1.0]", "same value twice"),
        ("[1, -1]", "at least 0"),
        ("{ from = 1, to = inf }", "finite"),
        ("{ from = 1 }", "needs `to`"),
        ("{ from = 1, to = 2 }", "`step` or `levels`"),
        ("{ from = 1, to = 2, step = 0 }", "above 0"),
        ("{ from = 1, to = 2, step = 1e-300 }", "longer step"),
        ("{ from = 1, to = 2, stpe = 1 }", "did you mean `step`"),
        ("{ distribution = \"norml\" }", "did you mean `normal`"),
        ("{ mean = 1, deviation = 1 }", "name a `distribution`"),
        ("{ distribution = \"normal\", mean = 1, deviation = 0 }", "above 0"),
        ("{ distribution = \"normal\", mean = 1, deviation = 1, from = 99 }", "no room"),
        ("{ distribution = \"triangular\", from = 1, to = 2, mode = 3 }", "between"),
    ] {
        refuses("grid", &format!("[vary]\ndelay = {range}"), &["study.toml:7:", cause]);
    }
    refuses("grid", "vary.servers = { from = 1, to = 2, levels = 3 }", &["whole number"]);
    let wide = "samples = 8\nvary.delay = { distribution = \"normal\", mean = 0, deviation = 1 }";
    refuses("sobol", wide, &["`delay` cannot be", "`from` and `to`"]);
}

#[test]
fn an_unknown_name_is_refused_with_the_nearest() {
    refuses("grid", "vary.server = [1, 2]", &["study.toml:6:6", "did you mean `servers`"]);
    refuses("replications", "set.ende = 1", &["did you mean `end`"]);
    refuses("replications", "scenarios.a.delai = 1", &["did you mean `delay`"]);
    refuses("replications", "precision.mean_wiat = 1", &["did you mean `mean_wait`"]);
    refuses("replications", "replication = 3", &["did you mean `replications`"]);
    refuses("sobel", "", &["did you mean `sobol`"]);
    let (scratch, lines) = (Scratch::new(), "method = \"replications\"\nresults = [\"spiled\"]");
    study(&scratch, "two-tanks", lines, "").fails_with(&["study.toml:5:12", "mean `spilled`"]);
    study(&scratch, "two-tank", lines, "").fails_with(&["did you mean `two-tanks`"]);
    study(&scratch, "none.toml", lines, "").fails_with(&["there is no file none.toml"]);
    run_long(scratch.run("study ishigam")).fails_with(&["did you mean `ishigami`"]);
    assert!(!scratch.path("out").exists());
}

#[test]
fn a_design_too_large_is_refused() {
    let range = "{ from = 1, to = 100000, step = 1 }";
    let grid =
        format!("[vary]\ndelay = {range}\nend = {range}\nservers = {range}\nwarmup = {range}");
    refuses("grid", &grid, &["too large", "1.0e20 runs"]);
    refuses("sobol", "samples = 65536\nreplications = 6\nvary.delay = [1, 2]", &["1179648 runs"]);
    refuses("sobol", "samples = 65537\nvary.delay = [1, 2]", &["from 4 to 65536"]);
}

#[test]
fn a_warm_up_must_be_over_before_the_end_of_every_run() {
    refuses("replications", "warmup = 500\nset.end = 500", &["below `end`, which is 500"]);
    refuses("replications", "warmup = 2e6", &["below `end`, which is 1000000"]);
    refuses("grid", "warmup = 500\nvary.end = [900, 400]", &["below `end`, which is 400"]);
    let scenarios = "warmup = 500\nscenarios = { long = {}, short = { end = 300 } }";
    refuses("replications", scenarios, &["below `end`, which is 300"]);
}

#[test]
fn keys_that_do_not_fit_together_are_refused() {
    refuses("grid", "", &["needs a `[vary]` table"]);
    refuses("grid", "samples = 9", &["grid takes no `samples`", "latin-hypercube, sobol"]);
    refuses("grid", "set.delay = 1\nvary.delay = [1, 2]", &["both set and varied"]);
    refuses("morris", "levels = 5\nvary.delay = [1, 2]", &["must be even"]);
    refuses("replications", "replications = 1", &["from 2 to"]);
    refuses("replications", "max_replications = 20", &["needs a `precision`"]);
    refuses("replications", "precision = \"5\"", &["\"5%\""]);
    refuses("replications", "confidence = 95", &["from 0.5 to 0.999"]);
    let (scratch, lines) = (Scratch::new(), "method = \"replications\"\nwarmup = 5");
    study(&scratch, "ishigami", lines, "").fails_with(&["no parameter `warmup`"]);
    run_long(scratch.run("study ishigami --shard 0/4")).fails_with(&["from 1 to N"]);
    scratch.write("up.toml", "format = 1\nname = \"../up\"");
    run_long(scratch.run("study up.toml")).fails_with(&["letters, digits"]);
}
