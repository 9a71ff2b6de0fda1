//! The experiment's plots.

use super::measure::{Case, Measurement};
use super::{Findings, LUCK, RPE, SAMPLED};
use crate::definition::Definition;
use crate::error::{Error, Result};
use std::fs;
use std::path::Path;
use tidelock_viewer::plot::{Figure, Panel, Point, Series};

/// How much of each run the plots of levels show, in seconds. The cycle repeats after that.
pub const WINDOW: f64 = 1200.0;
const RIM: f64 = 1.0; // m

const BLUE: usize = 0;
const RED: usize = 1;
const GREY: usize = 7;

/// Each is an SVG file.
pub struct Figures {
    pub levels: String,
    pub sweep: String,
    pub luck: String,
}

pub fn draw(definition: &Definition, findings: &Findings, out: &Path) -> Result<Figures> {
    let run = |case: Case| findings.runs.iter().filter(move |it| it.case == case);
    let levels = |description: &str, cases: &[Case]| {
        let mut runs = cases.iter().flat_map(|&case| run(case));
        let figure = Figure::new(description, "Time (s)");
        runs.try_fold(figure, |figure, run| levels(definition, run, out).map(|it| figure.panel(it)))
    };
    let exact = run(RPE).map(|it| it.results.peak_h2).fold(0.0, f64::max);
    Ok(Figures {
        levels: levels("Water levels under sampling and under remote predicates", &[SAMPLED, RPE])?
            .to_svg(),
        sweep: sweep(&findings.sweep, exact).to_svg(),
        luck: levels("Water levels at three neighbouring sampling periods", &LUCK)?.to_svg(),
    })
}

fn levels(definition: &Definition, run: &Measurement, out: &Path) -> Result<Panel> {
    let path = run.case.folder(out).join("TwoTanksSystem.csv");
    let csv = fs::read_to_string(&path).map_err(Error::io(format!("read {}", path.display())))?;
    let overflows = &run.results.overflows;
    let mut title = match overflows.len() {
        0 => format!("{}: no overflow", run.case.label()),
        count => format!("{}: {count} overflows an hour", run.case.label()),
    };
    title[..1].make_ascii_uppercase();
    let mut panel = Panel::new("Level (m)")
        .title(title)
        .series(Series::line("Tank 1", column(&csv, "Tank1Level")).colour(GREY))
        .series(Series::line("Tank 2", column(&csv, "Tank2Level")).colour(BLUE))
        .limit(RIM, "rim");
    for limit in definition.parameters.iter().filter(|it| ["high", "low"].contains(&&*it.name)) {
        panel = panel.limit(limit.default.as_f64().unwrap_or_default(), &limit.name);
    }
    let shown = overflows.iter().filter(|&&time| time <= WINDOW).map(|&time| (time, RIM));
    Ok(if overflows.is_empty() {
        panel
    } else {
        panel.series(Series::triangles("Overflow", shown).colour(RED))
    })
}

/// One of the viewer's columns against time, which is its first.
fn column(csv: &str, name: &str) -> Vec<Point> {
    let mut rows = csv.lines().map(|line| line.split(','));
    let place = rows.next().and_then(|mut header| header.position(|it| it.starts_with(name)));
    let points = rows.filter_map(|mut row| {
        Some((row.clone().next()?.parse().ok()?, row.nth(place?)?.parse().ok()?))
    });
    points.take_while(|point: &Point| point.0 <= WINDOW).collect()
}

/// `exact` is the peak with no delay.
fn sweep(sweep: &[Measurement], exact: f64) -> Figure {
    let points = |is_safe: bool, value: fn(&Measurement) -> f64| {
        let chosen = sweep.iter().filter(move |it| it.results.overflows.is_empty() == is_safe);
        chosen.filter_map(move |it| Some((f64::from(it.case.period?), value(it))))
    };
    let peak = |it: &Measurement| it.results.peak_h2;
    let first_unsafe = points(false, peak).next().map_or(f64::INFINITY, |point| point.0);
    let peaks = Panel::new("Peak level of tank 2 (m)")
        .title("A shorter period is not always safer")
        .series(Series::dots("Safe", points(true, peak)).colour(BLUE))
        .series(Series::triangles("Overflows", points(false, peak)).colour(RED))
        .limit(RIM, "rim")
        .limit(exact, "RPE");
    let lucky = points(true, peak).filter(|point| point.0 > first_unsafe);
    let spills = Series::stems("", points(false, |it| it.results.litres())).colour(RED);
    Figure::new("Peak level and spill against the sampling period", "Sampling period (s)")
        .panel(lucky.fold(peaks, |panel, point| panel.note(point, "luck")))
        .panel(Panel::new("Spilled in an hour (L)").series(spills))
}
