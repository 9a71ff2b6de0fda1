//! Morris's screening by elementary effects, with the μ* of Campolongo, Cariboni and Saltelli.
//!
//! A trajectory starts at a random point of a grid, and moves each factor once by half the levels.

use super::figures::Rows;
use super::{Analysis, by_factor, point_at};
use crate::study::design::Point;
use crate::study::file::{Factor, Measure, Study};
use crate::study::statistics::{bootstrap, deviation, mean, stream};
use crate::study::table::Column;
use rand::Rng;
use rand::seq::SliceRandom;

pub const EXPLANATION: &str = "An effect is the change of the result for one step of a parameter, \
    scaled to the parameter's whole range. Mu star is the mean size of the effects, with a bootstrap \
    interval: a parameter with a small one can be fixed. A large sigma, their deviation, means that \
    the effect is curved or depends on other parameters. Mu is their mean with its sign.";

struct Trajectory {
    /// Each factor's level.
    start: Vec<usize>,
    /// The factors in the order of their moves. One in the lower half goes up.
    order: Vec<usize>,
}

fn trajectories(study: &Study, count: usize, levels: usize) -> impl Iterator<Item = Trajectory> {
    let mut random = stream(study.seed, "morris");
    (0..count).map(move |_| {
        let start = study.factors.iter().map(|_| random.random_range(0..levels)).collect();
        let mut order: Vec<_> = (0..study.factors.len()).collect();
        order.shuffle(&mut random);
        Trajectory { start, order }
    })
}

/// A distribution with no ends has its levels in the middles of equally likely slices.
fn share(factor: &Factor, level: usize, levels: usize) -> f64 {
    match factor.is_bounded() {
        true => level as f64 / (levels - 1) as f64,
        false => (level as f64 + 0.5) / levels as f64,
    }
}

pub fn points(study: &Study, count: usize, levels: usize) -> Vec<Point> {
    let share = |(factor, level): (&Factor, &usize)| share(factor, *level, levels);
    let mut points = Vec::new();
    for (block, Trajectory { start: mut here, order }) in
        trajectories(study, count, levels).enumerate()
    {
        points.push(point_at(study, study.factors.iter().zip(&here).map(share), block));
        for factor in order {
            here[factor] = (here[factor] + levels / 2) % levels;
            points.push(point_at(study, study.factors.iter().zip(&here).map(share), block));
        }
    }
    points
}

pub fn analyse(
    study: &Study,
    (count, levels): (usize, usize),
    measure: &Measure,
    means: &[f64],
) -> Analysis {
    let mut effects = vec![Vec::new(); study.factors.len()];
    let walks = trajectories(study, count, levels).zip(means.chunks(study.factors.len() + 1));
    for (Trajectory { start, order }, means) in walks {
        for (factor, pair) in order.into_iter().zip(means.windows(2)) {
            let moved = &study.factors[factor];
            let place = |level| moved.place(share(moved, level % levels, levels));
            let step = place(start[factor] + levels / 2) - place(start[factor]);
            effects[factor].push((pair[1] - pair[0]) / step);
        }
    }
    let mu_star = bootstrap(count, (study.seed, study.confidence), |rows| {
        let total = |effects: &Vec<f64>| rows.iter().map(|row| effects[*row].abs()).sum::<f64>();
        effects.iter().map(|effects| total(effects) / count as f64).collect()
    });
    let table = by_factor(
        study,
        vec![
            Column::new("mu_star", mu_star),
            Column::new("sigma", effects.iter().map(|it| deviation(it))),
            Column::new("mu", effects.iter().map(|it| mean(it))),
        ],
    );
    let caption =
        format!("The size and the spread of each parameter's effects on {}.", measure.name);
    let figure = Rows::ranked(&table).bars(&caption, &measure.label(), 2);
    Analysis { tables: vec![table], figures: vec![(figure, caption)] }
}
