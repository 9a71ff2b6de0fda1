//! Hares and lynx: the conserved quantity, the lag, extinction, the map, and a world in strips.

use super::{assert_near, number, recorded, results, rows};
use crate::cli::harness::numbers;
use serde_json::Value;
use std::collections::BTreeSet;

#[test]
fn stocks_keep_the_conserved_quantity_and_never_die_out() {
    let conserved = |hares: f64, lynx: f64| {
        0.002 * hares - (1.6 - 0.8) * hares.ln() + 0.025 * lynx - 1.5 * lynx.ln()
    };
    let results = results("predator-prey --set method=stocks --set end=16");
    let (hares, lynx) = (number(&results["hares"]), number(&results["lynx"]));
    assert_near(conserved(hares, lynx), conserved(600.0, 30.0), 1e-7);
    assert_eq!(numbers(&results["lynx_peaks"]).len(), 3);
    assert!(number(&results["lag"]) > 0.0 && results["extinction"].is_null());
}

#[test]
fn lynx_peaks_lag_hare_peaks_for_most_seeds() {
    // With no lag each sign would be as likely, and 7 or 8 of 8 would come once in 28 tries.
    // In a smaller world than the default, noise makes peaks of its own.
    let world = "predator-prey --in-process --set viewer=false --set end=14";
    let lags = (1..=8).map(|seed| results(&format!("{world} --seed {seed}")));
    let lags: Vec<_> = lags.map(|results| results["lag"].as_f64()).collect();
    assert!(lags.iter().filter(|lag| **lag > Some(0.0)).count() >= 7, "{lags:?}");
}

#[test]
fn lynx_that_catch_nothing_die_out_when_hunger_says() {
    let results = results("predator-prey --set catch=0 --set lynx_natality=0 --set end=1");
    assert_eq!((number(&results["lynx"]), number(&results["extinction"])), (0.0, 0.32));
    assert!(number(&results["hares"]) > 600.0);
}

#[test]
fn in_a_small_world_lynx_that_have_fed_can_die_out() {
    let small = "--set initial_hares=40 --set initial_lynx=4 --set end=20";
    let mut ends = (1..=8).map(|seed| results(&format!("{SMALL} {small} --seed {seed}")));
    assert!(ends.any(|it| it["extinction"].as_f64() > Some(1.0) && number(&it["lynx"]) == 0.0));
}

#[test]
fn crowding_limits_the_hares() {
    // Each hare is born more than 1 km from all others, so discs of radius 0.5 km do not overlap.
    let arguments = "--set size=10 --set crowding=1 --set initial_lynx=0 --set initial_hares=10";
    let hares = number(&results(&format!("predator-prey {arguments} --set end=15"))["hares"]);
    assert!(hares > 10.0 && hares < 100.0 / (std::f64::consts::PI / 4.0), "{hares}");
}

#[test]
fn a_watcher_sees_the_animals_on_the_map() {
    let (_, scratch) = recorded("predator-prey --set end=0.5", 0.1);
    for (class, founders) in [("Hare", 600), ("Lynx", 30)] {
        let rows = rows(&scratch, class);
        assert_eq!(rows.iter().filter(|(_, row)| row[0] == 0.0).count(), founders);
        assert!(rows.len() > founders);
        assert!(rows.iter().flat_map(|(_, row)| &row[1..]).all(|km| (0.0..=40.0).contains(km)));
    }
    assert!(!scratch.read("plot.svg").contains("km"));
}

/// A small world, in which most hunts are near a border.
const SMALL: &str = "predator-prey --in-process --set size=12 --set viewer=false";

/// The sum of one count over all the strips.
fn total(results: &Value, count: &str) -> f64 {
    let strips = results.as_object().unwrap().iter().filter(|(name, _)| name.starts_with("strip-"));
    strips.map(|(_, report)| number(&report[count])).sum()
}

#[test]
fn lynx_that_eat_every_hare_across_borders_get_one_meal_of_each() {
    // Nothing is born or dies by itself, and every lynx reaches every hare, so they often clash.
    let results = results(&format!(
        "{SMALL} --set partitions=4 --set initial_hares=150 --set initial_lynx=40 --set end=1 \
         --set hare_natality=0 --set lynx_natality=0 --set hare_life=1e9 --set lynx_life=1e9 \
         --set hunger=9 --set catch=1 --set hunting_range=9"
    ));
    assert_eq!((number(&results["hares"]), number(&results["lynx"])), (0.0, 40.0));
    assert_eq!(total(&results, "meals"), 150.0);
    assert!(total(&results, "catches") > 50.0);
    assert!(total(&results, "pounces") > total(&results, "catches"));
}

#[test]
fn no_animal_is_lost_or_doubled_between_strips() {
    let founders = "--set initial_hares=80 --set initial_lynx=5";
    let results = results(&format!("{SMALL} {founders} --set partitions=3 --set end=1.5"));
    let total = |count| total(&results, count);
    assert_eq!(number(&results["hares"]), 80.0 + total("hares_born") - total("hares_died"));
    assert_eq!(number(&results["lynx"]), 5.0 + total("lynx_born") - total("lynx_died"));
    assert_eq!((total("meals"), total("arrivals")), (total("hares_eaten"), total("departures")));
    assert!(total("arrivals") > 85.0 && total("catches") > 0.0, "{results}");
}

#[test]
fn a_lynx_keeps_its_hunger_from_strip_to_strip() {
    let starving = "--set partitions=4 --set initial_hares=0 --set lynx_natality=0 --set end=0.5";
    let results = results(&format!("{SMALL} {starving}"));
    // The count comes with the first exchange that is not before the last death.
    assert_near(number(&results["extinction"]), 0.325, 0.0051);
}

#[test]
fn strips_have_the_populations_of_the_single_world() {
    const SEEDS: u32 = 10;
    let world = format!("{SMALL} --set initial_hares=100 --set initial_lynx=8 --set end=1");
    let runs = |partitions: u32| {
        let run = |seed| results(&format!("{world} --set partitions={partitions} --seed {seed}"));
        (1..=SEEDS).map(run).collect::<Vec<_>>()
    };
    let (whole, strips) = (runs(1), runs(3));
    for species in ["hares", "lynx"] {
        let [(a, variance_a), (b, variance_b)] = [&whole, &strips].map(|runs| {
            let counts = || runs.iter().map(|results| number(&results[species]));
            let mean = counts().sum::<f64>() / f64::from(SEEDS);
            (mean, counts().map(|it| (it - mean).powi(2)).sum::<f64>() / f64::from(SEEDS - 1))
        });
        // Equal means are further apart than three standard errors less than once in 100 tries.
        assert_near(b, a, 3.0 * ((variance_a + variance_b) / f64::from(SEEDS)).sqrt());
    }
}

#[test]
fn a_watcher_follows_animals_from_strip_to_strip() {
    let small = "--set size=12 --set initial_hares=60 --set initial_lynx=6 --set end=0.3";
    let (_, scratch) = recorded(&format!("predator-prey {small} --set partitions=3"), 0.1);
    for (class, founders) in [("Hare", 60), ("Lynx", 6)] {
        let rows = rows(&scratch, class);
        let first: BTreeSet<_> = rows.iter().filter(|it| it.1[0] == 0.0).map(|it| &it.0).collect();
        assert_eq!(first.len(), founders);
        assert!(rows.iter().any(|(_, row)| row[0] > 0.0));
        assert!(rows.iter().flat_map(|(_, row)| &row[1..]).all(|km| (0.0..=12.0).contains(km)));
    }
}
