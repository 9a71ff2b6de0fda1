//! What a visitor does in its states: looking, walking, hailing and learning the way.

use super::grounds::{ASTRAY, GOAL, Point, bearing, distance, fence};
use super::informant::Hail;
use super::park::Park;
use super::search::{Find, glance};
use super::vision::Glance;
use super::visitor::Cue;
use serde::Serialize;
use std::f64::consts::TAU;
use tidelock_kit::{Now, Rng, interception, maths};

const HAILING_DISTANCE: f64 = 10.0;
/// The most by which a visitor misjudges the direction in which an informant walks.
const DIRECTION_ERROR: f64 = 10_f64.to_radians();

/// Of a belief about where the goal is.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Source {
    Memory,
    Map,
    Informant,
    Sight,
}

fn cue(park: &mut Park, cue: Cue) {
    park.visitors.send(park.visitors.my_id(), cue);
}

pub(super) fn look(park: &mut Park, now: &mut Now) {
    let glance = glance(park, now.time());
    let search = &mut park.visitors.me_mut().search;
    search.find = match glance {
        Glance::Fixed((name, find)) => {
            search.dismiss(name);
            find
        }
        Glance::Nothing => Find::Nothing,
        Glance::Shifted => return,
    };
    cue(park, Cue::Looked);
}

/// Vision goes on in transit, but only a target makes the visitor stop for a closer look.
pub(super) fn look_ahead(park: &mut Park, now: &mut Now) {
    let me = park.visitors.me_mut();
    me.search.eyes.heading = bearing([0.0; 2], me.route.velocity(now.time()));
    match glance(park, now.time()) {
        Glance::Fixed((name, Find::Distracter)) => park.visitors.me_mut().search.dismiss(name),
        Glance::Fixed(_) => cue(park, Cue::Looked),
        Glance::Shifted | Glance::Nothing => {}
    }
}

pub(super) fn walk(park: &mut Park, to: Point, now: &mut Now) {
    let me = park.visitors.me_mut();
    park.grounds.steer(&mut me.route, to, me.guest.speed, now);
}

pub(super) fn halt(park: &mut Park, now: &mut Now) {
    park.visitors.me_mut().route.stop(now.time());
}

pub(super) fn wander(park: &mut Park, now: &mut Now) {
    let me = park.visitors.me_mut();
    me.search.turns = 0;
    let direction = now.random("wandering").random_range(0.0..TAU);
    let end = fence(me.route.position(now.time()), direction);
    walk(park, end, now);
}

/// The position and velocity of the source that the visitor has found.
fn source(park: &Park, time: f64) -> Option<(Point, Point)> {
    match park.visitors.me().search.find {
        Find::Map(place) => Some((place, [0.0; 2])),
        Find::Informant(id) => {
            park.informants.get(id).map(|it| (it.route.position(time), it.route.velocity(time)))
        }
        _ => None,
    }
}

/// Heads for where the source seems to be going, or else for where it is.
pub(super) fn approach(park: &mut Park, now: &mut Now) {
    let Some((place, [east, north])) = source(park, now.time()) else { return };
    let (sin, cos) =
        maths::sin_cos(now.random("aim").random_range(-DIRECTION_ERROR..DIRECTION_ERROR));
    let perceived = [east * cos - north * sin, east * sin + north * cos];
    let me = park.visitors.me();
    let meeting = interception(me.route.position(now.time()), me.guest.speed, place, perceived);
    walk(park, meeting.filter(|it| park.grounds.is_open(*it)).unwrap_or(place), now);
}

/// By how much the informant is too far away to be hailed.
pub(super) fn out_of_earshot(park: &Park, time: f64) -> f64 {
    let here = park.visitors.me().route.position(time);
    source(park, time).map_or(f64::INFINITY, |(place, _)| distance(here, place) - HAILING_DISTANCE)
}

pub(super) fn judge_distance(park: &mut Park, now: &mut Now) {
    if out_of_earshot(park, now.time()) <= 0.0 {
        cue(park, Cue::InEarshot);
    }
}

pub(super) fn hail(park: &mut Park, _: &mut Now) {
    if let Find::Informant(informant) = park.visitors.me().search.find {
        park.informants.send(informant, Hail(park.visitors.my_id()));
    }
}

/// Gives the visitor a belief, which is right with a probability.
pub(super) fn learn(park: &mut Park, source: Source, accuracy: f64, now: &mut Now) {
    let is_right = now.chance("directions", accuracy);
    let mistake = park.grounds.anywhere_in(ASTRAY, now.random("mistakes"));
    let me = park.visitors.me_mut();
    me.guest.belief = if is_right { GOAL } else { mistake };
    me.guest.origin = me.route.position(now.time());
    park.note_directions(source, is_right);
}
