//! Latin hypercube sampling: each factor's range is cut into equally likely slices, and each slice
//! is used once.

use super::figures::Rows;
use super::{Analysis, by_factor, point_at};
use crate::output::rounded;
use crate::study::design::{Design, Point};
use crate::study::file::{Measure, Study};
use crate::study::statistics::{deviation, mean, percentile, rank_correlation, stream};
use crate::study::table::{Column, Table};
use rand::Rng;
use rand::seq::SliceRandom;
use tidelock_viewer::plot::{Figure, Panel, Series};

pub const EXPLANATION: &str = "All parameters were drawn together, evenly over their ranges. A rank \
    correlation near 1 or -1 means that the result rises or falls steadily with the parameter. One \
    near 0 means no such trend, but the effect may still be a hump, so look at the dots too.";
const SCATTER_PLOTS: usize = 3;
const MOST_DOTS: usize = 2000;

pub fn points(study: &Study, samples: usize) -> Vec<Point> {
    let shares = |name: &str| {
        let mut random = stream(study.seed, &format!("hypercube {name}"));
        let slices =
            (0..samples).map(|slice| (slice as f64 + random.random::<f64>()) / samples as f64);
        let mut shares: Vec<_> = slices.collect();
        shares.shuffle(&mut random);
        shares
    };
    let shares: Vec<_> = study.factors.iter().map(|factor| shares(factor.name())).collect();
    (0..samples).map(|row| point_at(study, shares.iter().map(|it| it[row]), row)).collect()
}

pub fn analyse(design: &Design<'_>, measure: &Measure, means: &[f64]) -> Analysis {
    let (factors, name) = (&design.study.factors, &measure.name);
    let positions = |place: usize| -> Vec<f64> {
        design.points.iter().map(|point| factors[place].position(&point.values[place])).collect()
    };
    let correlations = (0..factors.len()).map(|place| rank_correlation(&positions(place), means));
    let table = by_factor(design.study, vec![Column::new("rank_correlation", correlations)]);

    let mut sorted = means.to_vec();
    sorted.sort_by(f64::total_cmp);
    let spread = [
        ("mean", mean(means)),
        ("deviation", deviation(means)),
        ("percentile_5", percentile(&sorted, 0.05)),
        ("median", percentile(&sorted, 0.5)),
        ("percentile_95", percentile(&sorted, 0.95)),
    ];
    let columns = spread.map(|(key, value)| Column::new(key, [value])).into();

    let caption = format!("How steadily {name} follows each parameter.");
    let mut figures = vec![(Rows::ranked(&table).bars(&caption, "Rank correlation", 1), caption)];
    let caption = format!("The share of the samples in which {name} is at most each value.");
    let shares =
        (0..=200).map(|step| f64::from(step) / 200.0).map(|it| (percentile(&sorted, it), it));
    let panel = Panel::new("Share").series(Series::line("", shares));
    figures.push((Figure::new(&caption, measure.label()).panel(panel), caption));
    for place in table.ranking().into_iter().take(SCATTER_PLOTS) {
        let (factor, dots) = (&factors[place], positions(place).into_iter().zip(means.to_vec()));
        let caption = format!("The samples' {name} against {}.", factor.name());
        let mut figure = Figure::new(&caption, factor.label());
        if !factor.parameter.default.is_number() {
            figure = figure.categories(factor.levels().iter().map(rounded));
        }
        let panel = Panel::new(measure.label()).series(Series::dots("", dots.take(MOST_DOTS)));
        figures.push((figure.panel(panel), caption));
    }
    Analysis { tables: vec![table, Table { columns, ..Table::default() }], figures }
}
