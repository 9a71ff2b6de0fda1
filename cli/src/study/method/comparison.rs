//! Scenarios and grids: the mean at each point, and its difference from that at the first.

use super::Analysis;
use super::figures::{Rows, values, with_dots};
use crate::output::rounded;
use crate::study::design::{Design, Point};
use crate::study::file::{Measure, Method, Scenario, Study};
use crate::study::statistics::{Sample, Student, differences};
use crate::study::table::{Column, Table};
use std::collections::HashMap;
use tidelock_viewer::plot::{Figure, Panel, Series};

pub const EXPLANATION: &str = "Each row has the mean over the replications. A difference is from \
    the study's first scenario or point, replication by replication. Where its interval holds 0, \
    these runs cannot tell the two apart. The intervals are Student-t intervals, and each holds \
    alone, not jointly with the others.";
/// The most points that a grid's figure shows.
const MOST_DOTS: usize = 5000;

/// Those that any scenario sets.
pub fn parameters(scenarios: &[Scenario]) -> Vec<String> {
    let mut names = Vec::new();
    for (name, _) in scenarios.iter().flat_map(|scenario| &scenario.settings) {
        if !names.contains(name) {
            names.push(name.clone());
        }
    }
    names
}

pub fn scenarios(study: &Study, scenarios: &[Scenario], parameters: &[String]) -> Vec<Point> {
    let point = |scenario: &Scenario| {
        let values = parameters.iter().map(|name| {
            let setting = scenario.settings.iter().find(|setting| setting.0 == *name);
            setting.map_or_else(|| study.baseline(name), |setting| setting.1.clone())
        });
        Point { values: values.collect(), block: 0 }
    };
    scenarios.iter().map(point).collect()
}

/// Every combination. The last factor changes fastest.
pub fn grid(study: &Study) -> Vec<Point> {
    let mut points = vec![Vec::new()];
    for factor in &study.factors {
        let extended = points.iter().flat_map(|start: &Vec<_>| {
            factor.levels().iter().map(|level| start.iter().chain([level]).cloned().collect())
        });
        points = extended.collect();
    }
    points.into_iter().map(|values| Point { values, block: 0 }).collect()
}

pub fn analyse(design: &Design<'_>, measure: &Measure, samples: &[Option<Sample>]) -> Analysis {
    let table = table(design, samples);
    let figure = curves(design, measure, &table).unwrap_or_else(|| dots(measure, &table));
    let caption = format!("The mean of {}, with its interval if it was replicated.", measure.name);
    Analysis { figures: vec![(figure, caption)], tables: vec![table] }
}

/// A row for each point.
pub fn table(design: &Design<'_>, samples: &[Option<Sample>]) -> Table {
    let replications = samples.iter().flatten().next().map_or(0, Vec::len);
    let student = Student::new(replications, design.study.confidence);
    let means = samples.iter().map(|sample| Some(student.estimate(sample.as_ref()?)));
    let mut columns = vec![Column { key: "mean", cells: means.collect() }];
    if let [Some(first), _, ..] = samples {
        let difference =
            |sample: &Option<Sample>| Some(student.estimate(&differences(sample.as_ref()?, first)));
        columns.push(Column { key: "difference", cells: samples.iter().map(difference).collect() });
    }
    let labels = match &design.study.method {
        Method::Replications { scenarios } => {
            vec![(
                "scenario".to_owned(),
                scenarios.iter().map(|it| it.name.as_str().into()).collect(),
            )]
        }
        _ => {
            let values =
                |place: usize| design.points.iter().map(|it| it.values[place].clone()).collect();
            design
                .parameters
                .iter()
                .enumerate()
                .map(|(place, name)| (name.clone(), values(place)))
                .collect()
        }
    };
    Table { labels, columns, ranks_by_size: false }
}

fn dots(measure: &Measure, table: &Table) -> Figure {
    let rows = Rows::ranked(table).unranked();
    let means = Panel::new(measure.label()).title("Mean");
    let figure =
        rows.figure(&measure.name).panel(with_dots(means, &rows.cells(&table.columns[0]), 0));
    let Some(differences) = table.columns.get(1) else { return figure };
    let panel = Panel::new(measure.label()).title(format!("Difference from {}", table.name(0)));
    figure.panel(with_dots(panel.limit(0.0, ""), &rows.cells(differences), 1))
}

/// Against the numeric factor with the most levels, with a curve for each combination of the rest.
fn curves(design: &Design<'_>, measure: &Measure, table: &Table) -> Option<Figure> {
    let factors = &design.study.factors;
    let numeric = factors.iter().enumerate().filter(|(_, it)| it.parameter.default.is_number());
    let (along, factor) = numeric.rev().max_by_key(|(_, factor)| factor.levels().len())?;
    if design.points.len() > MOST_DOTS {
        return None;
    }
    let (mut names, mut curves) = (Vec::new(), HashMap::<String, Vec<_>>::new());
    for (point, cell) in design.points.iter().zip(&table.columns[0].cells) {
        let others = factors.iter().zip(&point.values).filter(|(it, _)| it.name() != factor.name());
        let others: Vec<_> =
            others.map(|(it, value)| format!("{} = {}", it.name(), rounded(value))).collect();
        let curve = curves.entry(others.join(", ")).or_insert_with_key(|name| {
            names.push(name.clone());
            Vec::new()
        });
        curve.extend(cell.map(|cell| (factor.position(&point.values[along]), cell)));
    }
    let (mut panel, has_legend) = (Panel::new(measure.label()), names.len() <= Series::COLOURS);
    for (place, name) in names.into_iter().enumerate() {
        let mut cells = curves.remove(&name)?;
        cells.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (name, colour) = if has_legend { (name, place) } else { (String::new(), 0) };
        panel = with_dots(
            panel.series(Series::line(name, values(&cells)).colour(colour)),
            &cells,
            colour,
        );
    }
    Some(Figure::new(&measure.name, factor.label()).panel(panel))
}
