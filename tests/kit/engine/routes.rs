//! Routes, obstacles and interception, against plane geometry.

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;
use std::f64::consts::{PI, TAU};
use tidelock_kit::{Obstacles, Rng, Route, interception};

fn discs(centres: &[[f64; 2]], radius: f64) -> Obstacles {
    let mut obstacles = Obstacles::new();
    centres.iter().for_each(|&centre| obstacles.add(centre, radius).unwrap());
    obstacles
}

#[test]
fn a_route_passes_its_points_and_stops() {
    let mut route = Route::new([0.0, 0.0], [[4.0, 0.0], [4.0, 0.0], [4.0, 6.0]], 2.0, 10.0);
    assert_eq!(route.duration(), 5.0);
    let motion = [9.0, 11.0, 13.0, 99.0].map(|time| [route.position(time), route.velocity(time)]);
    let rest = [0.0, 0.0];
    assert_eq!(
        motion,
        [[rest, rest], [[2.0, 0.0], [2.0, 0.0]], [[4.0, 2.0], [0.0, 2.0]], [[4.0, 6.0], rest]]
    );
    route.stop(13.0);
    assert_eq!(route, Route::at([4.0, 2.0]));
    let stuck = Route::new([1.0, 1.0], [[2.0, 2.0]], 0.0, 0.0);
    assert_eq!((stuck.duration(), stuck.position(5.0)), (f64::INFINITY, [1.0, 1.0]));
}

#[test]
fn the_way_around_a_disc_is_two_tangents_and_an_arc() {
    let around = |radius: f64| {
        2.0 * (4.0 - radius * radius).sqrt() + radius * (PI - 2.0 * (radius / 2.0).acos())
    };
    for turn in 0..50 {
        let (y, x) = f64::from(turn).sin_cos();
        let (from, to) = ([2.0 * x, 2.0 * y], [-2.0 * x, -2.0 * y]);
        let length = discs(&[[0.0, 0.0]], 1.0).route(from, to, 1.0, 0.0).unwrap().duration();
        assert!((around(1.0)..around(1.036)).contains(&length), "{length}");
    }
}

#[test]
fn no_route_enters_an_obstacle() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut point = || [(); 2].map(|()| random.random_range(0.0..20.0));
    let centres: Vec<_> = (0..25).map(|_| point()).collect();
    let (obstacles, mut detours) = (discs(&centres, 1.0), 0);
    let is_inside = |[x, y]: [f64; 2]| centres.iter().any(|it| (it[0] - x).hypot(it[1] - y) < 1.0);
    for _ in 0..200 {
        let (from, to) = (point(), point());
        let route = obstacles.route(from, to, 1.0, 0.0);
        assert_eq!(route.is_none(), is_inside(from) || is_inside(to));
        let Some(route) = route else { continue };
        let times = (0..1000).map(|step| f64::from(step) / 1000.0 * route.duration());
        assert!(!times.map(|time| route.position(time)).any(is_inside));
        assert_eq!([route.position(0.0), route.position(f64::INFINITY)], [from, to]);
        detours += u32::from(!obstacles.is_visible(from, to));
    }
    assert!(detours > 50);
}

#[test]
fn a_ring_of_obstacles_hides_and_shuts_in_its_middle() {
    let angles = (0..12).map(|it| f64::from(it) * TAU / 12.0);
    let centres: Vec<_> = angles.map(|angle| [3.0 * angle.cos(), 3.0 * angle.sin()]).collect();
    let (ring, outside) = (discs(&centres, 1.0), [9.0, 0.0]);
    assert_eq!(ring.route(outside, [0.0, 0.0], 1.0, 0.0), None);
    assert!(!ring.is_visible(outside, [0.0, 0.0]) && !ring.is_visible(outside, centres[6]));
    assert!(ring.is_visible(outside, centres[0]));
}

#[test]
fn an_obstacle_needs_a_place_and_a_size() {
    let error = |centre, radius| Obstacles::new().add(centre, radius).unwrap_err().to_string();
    assert!(error([0.0, 0.0], -1.0).starts_with("the radius of an obstacle is -1"));
    assert!(error([f64::NAN, 0.0], 1.0).starts_with("the centre of an obstacle is [NaN, 0.0]"));
}

#[test]
fn a_chaser_meets_a_target_at_the_first_point_that_it_can() {
    let meeting = |speed, velocity| interception([0.0, 0.0], speed, [8.0, 0.0], velocity);
    assert_eq!(meeting(5.0, [0.0, 3.0]), Some([8.0, 6.0]));
    assert_eq!(meeting(5.0, [0.0, 0.0]), Some([8.0, 0.0]));
    assert_eq!(meeting(2.0, [-2.0, 0.0]), Some([4.0, 0.0]));
    assert_eq!(meeting(1.0, [-3.0, 0.0]), Some([2.0, 0.0]));
    for velocity in [[2.0, 0.0], [3.0, 0.0], [0.0, 3.0]] {
        assert_eq!(meeting(2.0, velocity), None);
    }
}
