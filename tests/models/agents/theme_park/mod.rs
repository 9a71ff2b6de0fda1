//! The theme park: the paper's shares over many visitors, and what the map shows.

mod map;
mod scenarios;

use super::{assert_near, number, results};
use map::{Map, distance};
use serde_json::Value;

/// `settings` are pairs such as `end=10`, with spaces between.
fn arguments(settings: &str) -> String {
    settings.split_whitespace().fold("theme-park".to_owned(), |all, it| all + " --set " + it)
}

fn park(settings: &str) -> Value {
    results(&arguments(settings))
}

/// The count is binomial, and four standard deviations are allowed.
#[track_caller]
fn assert_share(count: f64, trials: f64, share: f64) {
    assert!(trials >= 200.0, "{trials} trials would tell little");
    assert_near(count, trials * share, 4.0 * (trials * share * (1.0 - share)).sqrt());
}

#[test]
fn confidence_maps_and_informants_mislead_the_papers_shares() {
    let results =
        park("visitors=1500 arrival_gap=5 maps=12 informants=12 sociability=0.3 end=18000");
    assert_eq!((number(&results["arrived"]), number(&results["under_way"])), (1500.0, 0.0));
    let (all, wrong) = (&results["directions"], &results["wrong_directions"]);
    assert_share(number(&all["memory"]), 1500.0, 0.15);
    for (source, share) in [("memory", 0.5), ("map", 0.3), ("informant", 0.1)] {
        assert_share(number(&wrong[source]), number(&all[source]), share);
    }

    // All whom an informant helps take the tram, and come to the platform at any phase of its 300 s.
    let rides = number(&results["tram_rides"]);
    assert_eq!(rides, number(&all["informant"]));
    assert_near(number(&results["mean_tram_wait"]), 150.0, 4.0 * 300.0 / (12.0 * rides).sqrt());
    assert!(number(&results["longest_tram_wait"]) <= 300.0);
}

#[test]
fn sociability_chooses_the_source_and_so_the_share_lost() {
    // Among so many, nearly everyone has both kinds in sight.
    let crowded = "visitors=400 arrival_gap=5 maps=30 informants=30 end=4000";
    for (sociability, liked, other, error) in
        [(0, "map", "informant", 0.3), (1, "informant", "map", 0.1)]
    {
        let results = park(&format!("{crowded} sociability={sociability}"));
        let count = |source: &str| results["directions"][source].as_f64().unwrap_or(0.0);
        assert!(count(other) < 0.01 * count(liked), "{results}");
        assert_share(number(&results["share_lost"]) * 400.0, 400.0, 0.15 * 0.5 + 0.85 * error);
    }
}

#[test]
fn the_walk_takes_about_ten_minutes() {
    // Over the plaza the mean distance is 2620 + 1000² / 12 / (2 · 2620) ft, and the mean of
    // 1 / speed is ln(5 / 3.8) / 1.2. Each varies by its range over √12, which is 82 s in all.
    let expected = 2636.0 * (5.0_f64 / 3.8).ln() / 1.2;
    let results = park("visitors=1000 arrival_gap=1 confidence_threshold=0 knowledge=1 end=2500");
    // Four standard errors are allowed, and 3 s for detours and the ground that groves take up.
    assert_near(number(&results["mean_travel_time"]), expected, 4.0 * 82.0 / 1000_f64.sqrt() + 3.0);
}

#[test]
fn more_maps_and_more_informants_shorten_the_way() {
    let travel = |settings: &str| {
        let results = park(&format!("arrival_gap=10 end=12000 {settings}"));
        let variance =
            number(&results["travel_time_deviation"]).powi(2) / number(&results["arrived"]);
        (number(&results["mean_travel_time"]), variance)
    };
    let [none, maps, informants] =
        ["maps=0 informants=0 visitors=40", "maps=12 informants=0", "maps=0 informants=12"]
            .map(travel);
    for (slower, faster) in [(none, maps), (maps, informants)] {
        assert!(slower.0 - faster.0 > 3.0 * (slower.1 + faster.1).sqrt(), "{slower:?} {faster:?}");
    }
}

#[test]
fn nobody_passes_through_a_grove() {
    let (_, map) = Map::of("visitors=12 arrival_gap=2 maps=2 informants=1 end=500");
    let groves = map.landmarks("Grove");
    assert_eq!(groves.len(), 30);
    let mut close_passes = 0;
    for track in map.tracks() {
        for (_, place) in track {
            let nearest = groves.iter().map(|it| distance(*it, *place)).fold(f64::MAX, f64::min);
            assert!(nearest >= 40.0, "{place:?}");
            close_passes += u32::from(nearest < 41.0);
        }
        // Nor does anyone jump one.
        assert!(track.windows(2).all(|it| distance(it[0].1, it[1].1) <= 5.0 * 0.5));
    }
    assert!(close_passes > 30, "{close_passes}");
}
