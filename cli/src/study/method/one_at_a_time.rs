//! Moves each factor through its levels while the others stay at the baseline.

use super::figures::Rows;
use super::{Analysis, by_factor, comparison};
use crate::output::rounded;
use crate::study::design::{Design, Point};
use crate::study::file::{Measure, Study};
use crate::study::statistics::{Estimate, Sample};
use crate::study::table::Column;
use tidelock_viewer::plot::{Panel, Series};

pub const EXPLANATION: &str = "Each parameter went through its values while the others stayed at \
    the baseline. Its swing is the distance from the lowest mean to the highest, the baseline's \
    included. A difference is from the baseline. This method cannot see parameters that act together.";

/// The baseline, and then each factor's other levels.
pub fn points(study: &Study) -> Vec<Point> {
    let baseline: Vec<_> = study.factors.iter().map(|it| study.baseline(it.name())).collect();
    let mut points = vec![Point { values: baseline.clone(), block: 0 }];
    for (place, factor) in study.factors.iter().enumerate() {
        for level in factor.levels().iter().filter(|level| **level != baseline[place]) {
            let mut values = baseline.clone();
            values[place] = level.clone();
            points.push(Point { values, block: 0 });
        }
    }
    points
}

pub fn analyse(design: &Design<'_>, measure: &Measure, samples: &[Option<Sample>]) -> Analysis {
    let mut by_point = comparison::table(design, samples);
    let changes = design.points.iter().map(|point| change(design, point).into());
    by_point.labels = vec![("change".to_owned(), changes.collect())];
    let (means, baseline) = (&by_point.columns[0].cells, &design.points[0].values);
    let ends = |place: usize| {
        let own =
            design.points.iter().zip(means).filter(|(it, _)| it.values[place] != baseline[place]);
        let start = means[0]?.value;
        own.map(|(_, mean)| mean).try_fold([start; 2], |[low, high], mean| {
            mean.map(|mean| [low.min(mean.value), high.max(mean.value)])
        })
    };
    let ends: Vec<_> = (0..baseline.len()).map(ends).collect();
    let column = |key, value: fn([f64; 2]) -> f64| Column {
        key,
        cells: ends.iter().map(|it| it.map(value).map(Estimate::from)).collect(),
    };
    let table = by_factor(
        design.study,
        vec![
            column("swing", |[low, high]| high - low),
            column("lowest", |[low, _]| low),
            column("highest", |[_, high]| high),
        ],
    );

    let rows = Rows::ranked(&table);
    let swings = rows.cells(&table.columns[1]).into_iter().zip(rows.cells(&table.columns[2]));
    let swings =
        Series::intervals(swings.map(|((x, low), (_, high))| (x, [low.value, high.value])));
    let panel = Panel::new(measure.label()).series(swings.colour(0));
    let panel = means[0].into_iter().fold(panel, |panel, mean| panel.limit(mean.value, "base"));
    let caption = format!("How far each parameter alone moves {}.", measure.name);
    let figure = rows.figure(&caption).panel(panel);
    Analysis { tables: vec![table, by_point], figures: vec![(figure, caption)] }
}

/// How a point differs from the baseline, in words.
fn change(design: &Design<'_>, point: &Point) -> String {
    let place = point.values.iter().zip(&design.points[0].values).position(|(a, b)| a != b);
    let words =
        |place: usize| format!("{} = {}", design.parameters[place], rounded(&point.values[place]));
    place.map_or("baseline".to_owned(), words)
}
