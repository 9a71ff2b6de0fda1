//! The search that the RTI shares with owners, driven alone: what it finds, and at what cost.

use crate::world::World;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use tidelock_proto::Bindings;
use tidelock_proto::support::locate::{Probe, Search, Survey, bounds, nodes, survey};
use tidelock_proto::support::predicate::{Compiled, compile};

/// A predicate in X and Y, along a path of equal steps.
struct Walk<'a> {
    compiled: Compiled,
    path: &'a dyn Fn(f64) -> [f64; 2],
    step: f64,
    holds: bool,
    evaluations: u32,
}

#[derive(Debug)]
struct Outcome {
    /// When it turned true or false.
    turns: Vec<f64>,
    doubt: Option<f64>,
    evaluations: u32,
}

impl Walk<'_> {
    fn inputs(&self, time: f64) -> Vec<f64> {
        let values = (self.path)(time);
        let sources = self.compiled.sources.iter();
        sources.map(|source| values[usize::from(source.object.is_some())]).collect()
    }
}

impl Probe for Walk<'_> {
    fn span(&self, time: f64) -> (f64, f64) {
        let start = (time / self.step).floor() * self.step;
        (start, start + self.step)
    }

    fn survey(&mut self, from: f64, to: f64) -> Survey {
        self.evaluations += 1;
        let rows = nodes(from, to).map(|time| self.inputs(time));
        let column = |index: usize| bounds(&rows.each_ref().map(|row| row[index]), from, to, 0.0);
        let inputs: Vec<_> = (0..rows[0].len()).map(column).collect();
        let condition = self.compiled.predicate.condition.as_ref().unwrap();
        survey(condition, self.holds, &inputs, from, Bindings::new(&self.inputs(to), &[], to))
    }

    fn has_changed(&mut self, time: f64) -> bool {
        self.evaluations += 1;
        let condition = self.compiled.predicate.condition.as_ref().unwrap();
        condition.holds(&Bindings::new(&self.inputs(time), &[], time)) != self.holds
    }
}

fn walk<'a>(text: &str, path: &'a dyn Fn(f64) -> [f64; 2], step: f64) -> Walk<'a> {
    let peer = World::new().join("a");
    let text = text.replace('X', "Level").replace('Y', "@y.Level");
    let compiled = compile(&text, &peer.model, peer.class("Tank")).unwrap();
    Walk { compiled, path, step, holds: false, evaluations: 0 }
}

fn follow(text: &str, path: &dyn Fn(f64) -> [f64; 2], step: f64, end: f64) -> Outcome {
    let mut walk = walk(text, path, step);
    walk.holds = walk.has_changed(0.0);
    let (mut turns, mut doubt) = (Vec::new(), None);
    loop {
        let mut search = Search::after(turns.last().copied().unwrap_or(0.0));
        let turn = search.run(&mut walk, end);
        doubt = doubt.or(search.doubt());
        if turn > end {
            return Outcome { turns, doubt, evaluations: walk.evaluations };
        }
        turns.push(turn);
        walk.holds = !walk.holds;
    }
}

fn ramp(time: f64) -> [f64; 2] {
    [time, 0.0]
}

#[test]
fn a_margin_that_is_zero_or_constant_costs_what_any_other_does() {
    let twins = |time: f64| [1.0 + time * (3.0 - time / 16.0); 2];
    let plain = follow("X > 100", &twins, 1.0, 32.0).evaluations;
    for text in [
        "abs(X) > X",
        "X > X",
        "X - X > 0",
        "X == Y",
        "abs(-X) >= X",
        "max(X, 0) > X",
        "min(X, Y) < X",
        "max(X, Y + 1e-9) > X",
        "X + 1e-9 > Y",
        "X + X != 2 * Y",
        "abs(X) + abs(Y) > abs(X + Y)",
        "abs(X) / X >= 1",
        "abs(X * Y) > Y * X",
        "X * X > X ^ 2",
        "sqrt(X ^ 2) > X",
        "hypot(X, 0) > X",
        "exp(X / 50) <= exp(Y / 50)",
        "sqrt(X - Y) >= 0",
        "X % 1000 < X",
        "X % Y > 0",
        "atan2(X, Y) > atan(1)",
        "X / (X - Y) > 5",
        "X % (X - Y) > 5",
        "(X > 100) == (Y < 0)",
        "exp(1000 * X) >= exp(2000 * Y)",
    ] {
        let Outcome { turns, doubt, evaluations } = follow(text, &twins, 1.0, 32.0);
        assert_eq!((turns, doubt), (vec![], None), "{text}");
        assert!(evaluations <= 2 * plain, "{text} took {evaluations} evaluations, not {plain}");
    }
}

#[test]
fn a_margin_that_is_zero_for_a_stretch_is_followed_beyond_it() {
    let dip = |time: f64| [(time - 5.0) * (time - 5.001), 0.0];
    for text in ["abs(X) > X", "max(X, 0) > X", "!(sqrt(X) == sqrt(X))"] {
        let Outcome { turns, doubt, .. } = follow(text, &dip, 32.0, 32.0);
        assert_eq!((turns, doubt), (vec![5.0_f64.next_up(), 5.001], None), "{text}");
    }
}

#[test]
fn a_crossing_costs_no_more_in_a_longer_step() {
    for (text, end, count) in [("X % 10 < 0.001", 995.0, 199), ("sin(X) > 0", 6283.0, 2000)] {
        let [short, long, longest] = [1e3, 1e6, 1e9].map(|step| follow(text, &ramp, step, end));
        for Outcome { turns, doubt, evaluations } in [&short, &long, &longest] {
            assert!(turns.len() == count && turns == &short.turns && doubt.is_none(), "{text}");
            assert!(*evaluations < short.evaluations * 3 / 2, "{text}: {evaluations}");
        }
    }
}

#[test]
fn no_jump_is_lost_to_the_rounding_of_a_quotient() {
    for period in [0.1, 0.3, 0.7, 1.1, 49.0] {
        let width = period * 1e-6;
        for text in [
            format!("X % {period} < {width}"),
            format!("X % {period} > {period} - {width}"),
            format!("X / {period} - floor(X / {period}) < 1e-6"),
            format!("tan(pi * X / {period}) > 1e6"),
        ] {
            let path = |time| [time + 0.2 * period, 0.0];
            let Outcome { turns, doubt, .. } = follow(&text, &path, 64.0, 12.0 * period);
            assert_eq!((turns.len(), doubt), (24, None), "{text}");
        }
    }
}

#[test]
fn every_root_of_a_polynomial_of_high_degree_is_found_cheaply() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    for degree in (6..=15).cycle().take(60) {
        let mut roots: Vec<f64> = (1..degree).map(|_| random.random()).collect();
        roots.push(roots[0] + 1e-7);
        roots.sort_by(f64::total_cmp);
        let path = |time: f64| [roots.iter().map(|root| time - root).product(), 0.0];
        let Outcome { turns, doubt, evaluations } = follow("X > 0", &path, 1.0, 1.0);
        assert_eq!((turns.len(), doubt), (degree, None), "{roots:?}");
        assert!(turns.iter().zip(&roots).all(|(turn, root)| (turn - root).abs() < 1e-15));
        assert!(evaluations < 200 * degree as u32, "{evaluations} for {roots:?}");
    }
}

#[test]
fn a_long_search_that_makes_headway_is_not_given_up_at_any_scale() {
    for scale in [1e-12, 1.0_f64, 1e9] {
        let path = |time| [time / scale, 0.0];
        let text = "sin(X) + cos(X) > 1.5 || X > 3000";
        let Outcome { turns, doubt, .. } = follow(text, &path, scale.max(1.0) * 1e5, 4e3 * scale);
        assert!(doubt.is_none() && (turns[0] / scale - 3000.0).abs() < 1e-9, "{doubt:?} {scale}");
    }
}

#[test]
fn a_search_gives_up_soon_at_any_scale_and_wherever_it_pauses() {
    for scale in [1e-12, 1.0_f64, 1e9] {
        let (path, step) = (|time| [time / scale, 0.0], scale.max(1.0) * 8.0);
        let text = "sin(X)^2 + cos(X)^2 > 1 + 1e-15 || X > 5 && X < 5.2";
        let Outcome { turns, doubt, evaluations } = follow(text, &path, step, 5.1 * scale);
        assert!(doubt.is_some() && evaluations < 20_000, "{evaluations} at {scale}");
        assert!((turns[0] / scale - 5.0).abs() < 1e-9, "{turns:?}");

        let (mut walk, mut search) = (walk(text, &path, step), Search::after(0.0));
        let mut reach = 1e-9 * scale;
        while search.run(&mut walk, reach).is_infinite() && search.doubt().is_none() {
            assert!(doubt >= Some(reach));
            reach *= 1.1;
        }
        assert_eq!(search.doubt(), doubt);
    }
}
