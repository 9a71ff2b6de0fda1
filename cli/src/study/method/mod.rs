//! The methods. Each lays out its points, and turns the numbers at them into tables and figures.

mod comparison;
mod figures;
mod hypercube;
mod morris;
mod one_at_a_time;
mod sobol;

use super::design::{Design, Point};
use super::file::{Measure, Method, Study};
use super::statistics::{Sample, mean};
use super::table::{Column, Table};
use tidelock_viewer::plot::Figure;

/// What a method finds about one measure.
#[derive(Debug, Default)]
pub struct Analysis {
    /// The main one is first. There are none if a failed run leaves nothing to say.
    pub tables: Vec<Table>,
    /// Each with its caption.
    pub figures: Vec<(Figure, String)>,
}

/// The parameters that differ between the points.
pub fn parameters(study: &Study) -> Vec<String> {
    match &study.method {
        Method::Replications { scenarios } => comparison::parameters(scenarios),
        _ => study.factors.iter().map(|factor| factor.name().to_owned()).collect(),
    }
}

/// How many points there will be. As a float, it cannot overflow.
pub fn size(study: &Study) -> f64 {
    let factors = study.factors.len() as f64;
    let levels = study.factors.iter().map(|factor| factor.levels().len() as f64);
    match &study.method {
        Method::Replications { scenarios } => scenarios.len() as f64,
        Method::Grid => levels.product(),
        Method::OneAtATime => 1.0 + levels.sum::<f64>(),
        Method::LatinHypercube { samples } => *samples as f64,
        Method::Morris { trajectories, .. } => *trajectories as f64 * (factors + 1.0),
        Method::Sobol { samples } => *samples as f64 * (factors + 2.0),
    }
}

pub fn points(study: &Study, parameters: &[String]) -> Vec<Point> {
    match &study.method {
        Method::Replications { scenarios } => comparison::scenarios(study, scenarios, parameters),
        Method::Grid => comparison::grid(study),
        Method::OneAtATime => one_at_a_time::points(study),
        Method::LatinHypercube { samples } => hypercube::points(study, *samples),
        Method::Morris { trajectories, levels } => morris::points(study, *trajectories, *levels),
        Method::Sobol { samples } => sobol::points(study, *samples),
    }
}

/// `samples` has one for each point, unless a run there failed.
pub fn analyse(design: &Design<'_>, measure: &Measure, samples: &[Option<Sample>]) -> Analysis {
    let study = design.study;
    // An index from only the runs that succeeded would hide just the values that break the model.
    let means: Option<Vec<f64>> = samples.iter().map(|it| it.as_deref().map(mean)).collect();
    match (&study.method, means) {
        (Method::Replications { .. } | Method::Grid, _) => {
            comparison::analyse(design, measure, samples)
        }
        (Method::OneAtATime, _) => one_at_a_time::analyse(design, measure, samples),
        (_, None) => Analysis::default(),
        (Method::LatinHypercube { .. }, Some(means)) => hypercube::analyse(design, measure, &means),
        (Method::Morris { trajectories, levels }, Some(means)) => {
            morris::analyse(study, (*trajectories, *levels), measure, &means)
        }
        (Method::Sobol { .. }, Some(means)) => sobol::analyse(study, measure, &means),
    }
}

/// How to read the method's tables.
pub fn explanation(method: &Method) -> &'static str {
    match method {
        Method::Replications { .. } | Method::Grid => comparison::EXPLANATION,
        Method::OneAtATime => one_at_a_time::EXPLANATION,
        Method::LatinHypercube { .. } => hypercube::EXPLANATION,
        Method::Morris { .. } => morris::EXPLANATION,
        Method::Sobol { .. } => sobol::EXPLANATION,
    }
}

/// The point at which each factor has this share of its probability below it.
fn point_at(study: &Study, shares: impl IntoIterator<Item = f64>, block: usize) -> Point {
    let values = study.factors.iter().zip(shares).map(|(factor, share)| factor.quantile(share));
    Point { values: values.collect(), block }
}

/// A table with a row for each factor.
fn by_factor(study: &Study, columns: Vec<Column>) -> Table {
    let names = study.factors.iter().map(|factor| factor.name().into()).collect();
    Table { labels: vec![("parameter".to_owned(), names)], columns, ranks_by_size: true }
}
