//! The experiment as one HTML page that needs no other file.

use super::figures::{Figures, WINDOW};
use super::{Findings, LUCK, RPE, tables};
use crate::definition::Definition;
use crate::html;
use crate::output::rounded;
use tidelock_viewer::plot::escape;

pub fn page(definition: &Definition, findings: &Findings, figures: &Figures) -> String {
    let is_shown = |name: &str| ["high", "low", "inflow", "end"].contains(&name);
    let settings = definition.parameters.iter().filter(|it| is_shown(&it.name));
    let settings: Vec<_> =
        settings.map(|it| format!("{} = {} {}", it.name, rounded(&it.default), it.unit)).collect();
    let waits = findings.runs.iter().filter(|it| it.case == RPE || LUCK.contains(&it.case));
    let waits: Vec<_> = waits
        .map(|it| format!("{:.0} s ({})", it.results.longest_wait(), it.case.label()))
        .collect();
    format!(
        include_str!("report.html"),
        style = html::STYLE,
        runs = html::table(&tables::rows(&findings.runs)),
        sweep = html::table(&tables::rows(&findings.sweep)),
        verdict = escape(&tables::verdict(&findings.sweep)),
        settings = escape(&settings.join(", ")),
        waits = escape(&waits.join(", ")),
        window = WINDOW,
        levels_figure = figures.levels,
        sweep_figure = figures.sweep,
        luck_figure = figures.luck,
        version = env!("CARGO_PKG_VERSION"),
    )
}
