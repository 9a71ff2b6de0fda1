use super::{assert_repeatable_and_plotted, number, results};
use crate::cli::harness::Scratch;
use crate::support::run;
use serde_json::Value;

#[track_caller]
fn assert_within(share: f64, actual: f64, expected: f64) {
    assert!((actual - expected).abs() <= share * expected, "{actual} against {expected}");
}

/// Over a finite run the two sides differ only by the stays that straddle its ends: a few
/// customers in tens of thousands.
fn assert_littles_law(results: &Value, span: f64) {
    let throughput = (number(results, "served") + number(results, "emergencies")) / span;
    assert_within(1e-3, number(results, "mean_present"), throughput * number(results, "mean_time"));
}

#[test]
fn one_server_meets_the_mm1_wait() {
    // The mean of n waits has a variance of ρ(2 + 5ρ - 4ρ² + ρ³) / (1 - ρ)⁴ / n, or 29 / n here.
    // With 150,000 customers 5% is 3.6 standard errors.
    let results = results("service", "arrival_rate=0.5 end=300100");
    assert_within(0.05, number(&results, "mean_wait"), 0.5 / (1.0 - 0.5));
    // The busy share has a standard error of √(2ρ / t), which is 0.37% of it.
    assert_within(0.015, number(&results, "utilization"), 0.5);
    assert_littles_law(&results, 3e5);
    let throughput = number(&results, "served") / 3e5;
    assert_within(1e-3, number(&results, "mean_queue"), throughput * number(&results, "mean_wait"));
}

#[test]
fn two_servers_meet_erlang_c() {
    // At a load of 1/2 on two servers a third must wait, and then for 1 / (2μ - λ). The mean of n
    // waits has a relative variance of about 51 / n (by batch means of the Kiefer-Wolfowitz
    // recursion), so with 240,000 customers 5% is 3.4 standard errors.
    let results = results("service", "servers=2 arrival_rate=2 service_rate=2 end=120100");
    assert_within(0.05, number(&results, "mean_wait"), 1.0 / 3.0 / 2.0);
    assert_littles_law(&results, 1.2e5);
}

#[test]
fn both_methods_treat_every_customer_alike() {
    for settings in ["arrival_rate=0.8", "servers=3 arrival_rate=2.5 rework=0.3 emergency_rate=0.1"]
    {
        let [flowchart, agents] = ["flowchart", "agents"]
            .map(|method| results("service", &format!("{settings} end=2000 method={method}")));
        assert!(number(&flowchart, "mean_wait") > 0.1, "{flowchart}");
        for name in flowchart.as_object().unwrap().keys() {
            assert_within(1e-9, number(&agents, name), number(&flowchart, name));
        }
    }
}

#[test]
fn rework_and_emergencies_take_their_share() {
    // With servers to spare, all of a customer's services take an exponential time of rate
    // μ(1 - rework) = 1/2. They outlast an emergency of rate 1/4 with probability 2/3, and the
    // delay of 1 with e^(-1/4). The binomial standard error of 10,000 is 1% of that.
    let results =
        results("service", "servers=99 arrival_rate=1 rework=0.5 emergency_rate=0.25 end=10100");
    let (served, emergencies) = (number(&results, "served"), number(&results, "emergencies"));
    assert_within(0.04, served / (served + emergencies), 2.0 / 3.0 * (-0.25_f64).exp());
    assert_eq!(number(&results, "mean_wait"), 0.0);
}

#[test]
fn it_repeats_and_is_plotted() {
    assert_repeatable_and_plotted("service", "end=300", &["Waiting", "InService"]);
}

#[test]
fn with_no_customers_there_is_no_mean_wait() {
    let results = results("service", "arrival_rate=0");
    assert_eq!((&results["mean_wait"], number(&results, "served")), (&Value::Null, 0.0));
    let printed = run(Scratch::new().run("run service --set arrival_rate=0"));
    let first_line = printed.success().lines().next().unwrap();
    assert_eq!(first_line.split_whitespace().collect::<Vec<_>>(), ["mean_wait", "none"]);
}

#[test]
fn impossible_parameters_are_explained() {
    run(async {
        for (setting, parts) in [
            ("arrival_rate=-1", ["arrival_rate", "-1"]),
            ("rework=1", ["rework", "below"]),
            ("end=50", ["`warmup` is 100", "`end`, 50"]),
            ("end=1e12", ["services", "lower `end`"]),
        ] {
            Scratch::new().run(&format!("run service --set {setting}")).await.fails_with(&parts);
        }
    });
}
