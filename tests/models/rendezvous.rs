use super::{number, results};
use crate::cli::harness::Scratch;
use crate::support::run;

/// The pilot boat as seen from the ferry, in closed form: a place at `time`, and a velocity.
struct Approach {
    time: f64,
    place: (f64, f64),
    velocity: (f64, f64),
}

impl Approach {
    /// From the end of the ferry's turn, which starts at 35 s and follows a circle at 3° a second.
    fn after_turn(degrees: f64) -> Self {
        let (angle, time) = (degrees.to_radians(), 35.0 + degrees.abs() / 3.0);
        let circle = (10.0 / 3_f64.to_radians()).copysign(degrees);
        let ferry = (350.0 + circle * angle.sin(), circle * (1.0 - angle.cos()));
        let pilot = (6.0 * 3_f64.sqrt(), -6.0);
        Self {
            time,
            place: (pilot.0 * time - ferry.0, 300.0 + pilot.1 * time - ferry.1),
            velocity: (pilot.0 - 10.0 * angle.cos(), pilot.1 - 10.0 * angle.sin()),
        }
    }

    fn speed(&self) -> f64 {
        self.velocity.0.hypot(self.velocity.1)
    }

    fn least_distance(&self) -> f64 {
        (self.place.0 * self.velocity.1 - self.place.1 * self.velocity.0).abs() / self.speed()
    }

    /// When the distance comes down to `radius`, and when it is back there.
    fn within(&self, radius: f64) -> (f64, f64) {
        let along = self.place.0 * self.velocity.0 + self.place.1 * self.velocity.1;
        let (closest, least) = (self.time - along / self.speed().powi(2), self.least_distance());
        let half = ((radius - least) * (radius + least)).sqrt() / self.speed();
        (closest - half, closest + half)
    }
}

#[track_caller]
fn assert_meets(turn: f64, radius: f64) -> serde_json::Value {
    let results = results("rendezvous", &format!("turn={turn} radius={radius}"));
    let (meeting, parting) = Approach::after_turn(turn).within(radius);
    for (name, expected) in [("meeting", meeting), ("parting", parting)] {
        let error = number(&results, name) - expected;
        println!("turn {turn}, radius {radius}: {name} is off by {error:e} s");
        assert!(error.abs() < 1e-6, "{name} is not {expected} in {results}");
    }
    results
}

#[test]
fn the_meeting_is_that_of_the_closed_form_with_and_without_the_turn() {
    let (straight, turned) = (assert_meets(0.0, 50.0), assert_meets(-20.0, 50.0));
    assert!(number(&turned, "meeting") > number(&straight, "meeting") + 5.0);
}

#[test]
fn a_graze_of_a_millimetre_is_found_and_sampling_misses_it() {
    for turn in [0.0, -20.0] {
        let results = assert_meets(turn, Approach::after_turn(turn).least_distance() + 1e-3);
        assert!(results["sampled_meeting"].is_null(), "{results}");
    }
}

#[test]
fn a_miss_by_a_micrometre_and_a_meeting_that_the_turn_prevents_are_not_announced() {
    let radius = Approach::after_turn(-20.0).least_distance() - 1e-6;
    for settings in [format!("radius={radius}"), "turn=-90".to_owned()] {
        let results = results("rendezvous", &settings);
        assert!(results["meeting"].is_null(), "{results}");
    }
}

#[test]
fn sampling_with_as_many_messages_is_late_by_the_rest_of_its_period() {
    let results = results("rendezvous", "");
    let (meeting, _) = Approach::after_turn(-20.0).within(50.0);
    let period = 90.0 / (number(&results, "messages") / 2.0).ceil();
    let late = (meeting / period).ceil() * period - meeting;
    assert!((number(&results, "sampling_period") - period).abs() < 1e-12, "{results}");
    assert!((number(&results, "sampling_error") - late).abs() < 1e-6, "{results}");
}

#[test]
fn it_repeats_and_is_plotted() {
    let scratch = Scratch::new();
    let [watched, unwatched] = ["--out out", "--in-process --set viewer=false"]
        .map(|flags| run(scratch.run(&format!("run rendezvous --json {flags}"))).json());
    assert_eq!(watched, unwatched);
    assert!(scratch.read("out/distance.svg").contains("Meeting"));
    assert!(scratch.read("out/plot.svg").contains("ferry"));
}
