//! Movement, and neighbour queries against a search of everyone.

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;
use tidelock_kit::{AgentId, Population, Rng, Space};

fn ids(count: usize) -> Vec<AgentId> {
    let mut population = Population::new();
    (0..count).map(|_| population.add(())).collect()
}

#[test]
fn queries_agree_with_brute_force() {
    let (ids, size) = (ids(60), [10.0, 7.0]);
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut found = 0;
    for (wraps, cell) in [(false, 1.0), (true, 1.0), (false, 0.3), (true, 4.0), (true, 50.0)] {
        let make = if wraps { Space::torus } else { Space::new };
        let mut space = make(size[0], size[1], cell).unwrap();
        let distance = |a: [f64; 2], b: [f64; 2]| {
            let side = |axis: usize| {
                let direct = (a[axis] - b[axis]).abs();
                if wraps { direct.min(size[axis] - direct) } else { direct }
            };
            (side(0).powi(2) + side(1).powi(2)).sqrt()
        };
        for round in 0..1500 {
            let (time, id) = (f64::from(round) * 0.02, ids[random.random_range(0..ids.len())]);
            // Every other point is on the lines between cells, or beyond an edge.
            let mut point = space.random_point(&mut random);
            if round % 2 == 0 {
                point = point.map(|it| (it * 1.4 - 2.0).round());
            }
            match random.random_range(0..8) {
                0 => space.remove(id),
                1..4 => space.place(id, point),
                _ => _ = space.travel(id, point, 2.0, time),
            }
            let centre = space.random_point(&mut random).map(|it| (it * 2.0).floor() / 2.0);
            let radius = [0.0, 0.5, 1.0, 2.5, 6.0, f64::INFINITY][random.random_range(0..6)];
            let away = |id: AgentId| space.position(id, time).map(|it| distance(centre, it));
            let near = |id: &AgentId| away(*id).is_some_and(|it| it <= radius);
            let expected: Vec<_> = ids.iter().copied().filter(near).collect();
            let mut actual: Vec<_> = space.within(centre, radius, time).collect();
            actual.sort();
            assert_eq!(actual, expected, "round {round}");
            let others = expected.iter().filter(|it| **it != id).filter_map(|it| away(*it));
            assert_eq!(
                space.nearest(centre, radius, time, Some(id)).and_then(away),
                others.reduce(f64::min)
            );
            found += actual.len();
        }
    }
    assert!(found > 10_000);
}

#[test]
fn a_traveller_takes_the_shortest_way_and_stops() {
    let [id, absent] = ids(2)[..] else { unreachable!() };
    let mut space = Space::torus(10.0, 10.0, 1.0).unwrap();
    space.place(id, [9.0, 11.0]);
    assert_eq!(space.travel(id, [2.0, 5.0], 2.0, 1.0), 2.5);
    assert_eq!(space.position(id, 2.25), Some([0.5, 3.0]));
    assert_eq!(space.position(id, 9.0), Some([2.0, 5.0]));
    assert_eq!(space.travel(id, [0.0, 0.0], 0.0, 9.0), f64::INFINITY);
    assert_eq!(space.travel(absent, [0.0, 0.0], 1.0, 9.0), f64::INFINITY);
}

#[test]
fn a_space_needs_a_size() {
    let error = Space::new(0.0, 1.0, 1.0).unwrap_err().to_string();
    assert_eq!(error, "the width of a space is 0, but must be a finite number above 0");
}
