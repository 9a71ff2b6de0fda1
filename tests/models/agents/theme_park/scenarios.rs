//! The eight scenarios of the paper's section 7.2, each followed through one visitor's states.

use super::super::{assert_near, number, results};
use super::map::{Map, Point, distance};
use super::{arguments, park};
use serde_json::{Value, json};
use std::collections::BTreeSet;

const UNSURE: &str = "visitors=1 confidence_threshold=1";

/// The times, and the states that begin at them.
fn decisions(results: &Value) -> (Vec<f64>, Vec<u8>) {
    let pairs: Vec<(f64, u8)> = serde_json::from_value(results["decision_states"].clone()).unwrap();
    pairs.into_iter().unzip()
}

/// When each of the last states began.
#[track_caller]
fn ending<const N: usize>(results: &Value, expected: [u8; N]) -> [f64; N] {
    let (times, states) = decisions(results);
    assert!(states.ends_with(&expected), "{states:?}");
    *times.last_chunk().unwrap()
}

fn nearest(places: Vec<Point>, to: Point) -> f64 {
    places.into_iter().map(|it| distance(it, to)).fold(f64::MAX, f64::min)
}

#[test]
fn a_visitor_reads_a_map_and_walks_to_the_goal() {
    let (results, map) = Map::of(&format!("{UNSURE} maps=9 informants=0 map_accuracy=1 end=1200"));
    let [_, _, reading, leaving] = ending(&results, [2, 5, 7, 11]);
    let reader = map.places("Seeking", reading + 1.0)[0];
    assert_near(nearest(map.landmarks("Map"), reader), 2.0, 1e-9);
    assert_near(leaving - reading, 20.0, 1e-9);

    let walk = number(&results["mean_travel_time"]) - leaving;
    let way = nearest(map.landmarks("Goal"), reader);
    assert!((way / 5.0..1.01 * way / 3.8).contains(&walk), "{way} ft in {walk} s");
    assert_eq!(results["tram_rides"], 0);
}

#[test]
fn a_visitor_hails_an_informant_who_answers_and_then_takes_the_tram() {
    let settings = format!("{UNSURE} maps=0 informants=9 informant_accuracy=1 end=1200");
    let (results, map) = Map::of(&settings);
    let [_, hail, answer, talk, leaving] = ending(&results, [6, 9, 10, 8, 11]);
    assert_eq!(answer, hail);
    assert_near(leaving - talk, 26.0, 1e-9);
    // Both stand still, having closed by at most 7.5 ft/s for one glance beyond 10 ft.
    for time in [talk, leaving - 0.5] {
        let visitor = map.places("Seeking", time)[0];
        let apart = nearest(map.places("Informant", time), visitor);
        assert!((9.625..=10.0).contains(&apart), "{apart}");
    }

    // A tram leaves at each multiple of 300 s, and stops 90 s later and 120 ft from the goal.
    assert_eq!(results["tram_rides"], 1);
    let last_walk = (number(&results["mean_travel_time"]) - 90.0) % 300.0;
    assert!((120.0 / 5.0..120.0 / 3.8).contains(&last_walk), "{last_walk}");
}

#[test]
fn a_visitor_who_misreads_a_map_goes_back_to_it() {
    let (results, map) = Map::of(&format!("{UNSURE} maps=9 informants=0 map_accuracy=0 end=1800"));
    let (times, states) = decisions(&results);
    let leaving = states.iter().position(|state| *state == 11).unwrap();
    assert_eq!(states[leaving + 1], 1);
    let (left, back) = (times[leaving], times[leaving + 1]);
    let place = |time| map.places("Seeking", time)[0];
    assert!(place((left + back) / 2.0)[0] > 1695.0);
    assert!(distance(place(left), place(back)) <= 5.0 * 0.5);
    assert_eq!((&results["share_lost"], &results["mean_travel_time"]), (&json!(1.0), &Value::Null));
}

#[test]
fn a_visitor_finds_the_goal_with_no_source() {
    let confident = park("visitors=1 confidence_threshold=0 knowledge=1 end=1000");
    assert_eq!((decisions(&confident).1, &confident["arrived"]), (vec![11], &json!(1)));

    let wanderer = park(&format!("{UNSURE} maps=0 informants=0 end=20000"));
    let [.., seen] = ending(&wanderer, [1, 2, 11]);
    assert!(decisions(&wanderer).1.contains(&4));
    assert_eq!(wanderer["directions"], json!({ "sight": 1 }));
    assert!(number(&wanderer["mean_travel_time"]) - seen <= 400.0 / 3.8);
}

#[test]
fn decisions_follow_the_table_and_use_all_of_it() {
    let table: [&[u8]; 11] =
        [&[2], &[1, 3, 5, 6, 11], &[1, 4], &[1], &[7], &[9], &[11], &[11], &[10], &[8], &[1]];
    let mut seen = BTreeSet::new();
    let settings =
        format!("{UNSURE} maps=1 informants=1 map_accuracy=0 informant_accuracy=0 end=6000");
    for seed in 1..=6 {
        let (_, states) = decisions(&results(&format!("{} --seed {seed}", arguments(&settings))));
        for pair in states.windows(2) {
            assert!(table[usize::from(pair[0]) - 1].contains(&pair[1]), "{pair:?}");
        }
        seen.extend(states);
    }
    assert_eq!(seen, (1..=11).collect());
}
