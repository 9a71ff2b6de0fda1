//! Acculturation: nobody is lost, and limiting cases have closed forms.

use super::{assert_near, number, recorded, results, rows};
use crate::cli::harness::numbers;

#[test]
fn people_are_conserved_in_every_region_and_generation() {
    let busy = "--set population=15 --set mortality=10 --set fertility=0.1";
    let (outcome, scratch) =
        recorded(&format!("acculturation {busy} --set step=1 --set end=30"), 0.5);
    let results = &outcome["results"];
    let [people, births, immigrants, deaths] =
        ["people", "births", "immigrants", "deaths"].map(|name| number(&results[name]));
    assert!(births > 0.0 && deaths > 0.0);
    // The count is Poisson, with a standard deviation of 5.5. Four are allowed.
    assert_near(immigrants, 30.0, 22.0);
    assert_eq!(people, 15.0 + births + immigrants - deaths);
    assert_eq!(numbers(&results["generations"]).iter().sum::<f64>(), people);
    let samples = rows(&scratch, "Community");
    let regions = |row: &[f64]| [1..4, 4..6, 6..9].map(|states| row[states].iter().sum::<f64>());
    assert!(samples.iter().map(|(_, row)| regions(row)).all(|[a, b, c]| a == b && b == c));
    assert_eq!(regions(&samples.last().unwrap().1)[0], people);
}

#[test]
fn a_closed_enclave_follows_its_closed_form() {
    let closed = "--set immigration=0 --set fertility=0 --set mortality=0 --set mobility=0";
    let (gain, loss) = (0.25 * 0.1, 0.03);
    let level = |time: f64| gain / (gain + loss) * (1.0 - (-(gain + loss) * time).exp());
    // Society hears of the level once a year, and follows it with a lag of 10 years.
    let after_a_year = |openness: f64, heard: f64| heard + (openness - heard) * (-0.1_f64).exp();
    let openness = (0..20).map(|year| level(year.into())).fold(0.2, after_a_year);
    for step in [0.0, 0.5] {
        let results = results(&format!(
            "acculturation {closed} --set population=5 --set step={step} --set end=20"
        ));
        assert_near(number(&results["levels"][0]), level(20.0), 1e-6);
        assert_near(number(&results["openness"]), openness, 1e-6);
        assert_near(number(&results["services"]), 1.0, 1e-6);
    }
}

#[test]
fn with_nobody_left_the_stocks_decay() {
    let results = results("acculturation --set population=0 --set immigration=0 --set end=10");
    assert_near(number(&results["services"]), (-1.0_f64).exp(), 1e-6);
    assert_near(number(&results["openness"]), 0.2 * (-1.0_f64).exp(), 1e-6);
}

#[test]
fn births_come_at_their_rate() {
    // All 100 are adults for at least 10 years, and no child is, so the births are Poisson with a
    // mean of 100 × 0.1 × 5. Four standard deviations are allowed.
    let only_births = "--set immigration=0 --set mortality=0 --set mobility=0 --set learning=0";
    let results = results(&format!(
        "acculturation {only_births} --set fertility=0.1 --set step=0 --set end=5"
    ));
    assert_near(number(&results["births"]), 50.0, 4.0 * 50_f64.sqrt());
    assert_eq!(numbers(&results["generations"])[..3], [100.0, number(&results["births"]), 0.0]);
}
