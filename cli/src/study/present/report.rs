//! A study as one HTML page that needs no other file.

use super::{Findings, NOTHING_TO_SAY};
use crate::html;
use crate::study::file::Measure;
use crate::study::method::{self, Analysis};
use crate::study::pool::Failure;
use tidelock_viewer::plot::escape;

const MOST_ROWS: usize = 200;
const MOST_FAILURES: usize = 20;

pub fn page(findings: &Findings<'_>) -> String {
    let study = findings.study;
    let results =
        findings.analyses.iter().map(|(it, analysis)| section(it, analysis, study.confidence));
    format!(
        include_str!("report.html"),
        style = html::STYLE,
        name = escape(&study.name),
        title = escape(if study.summary.is_empty() { &study.name } else { &study.summary }),
        extent = escape(&findings.extent()),
        explanation = method::explanation(&study.method),
        failures = failures(&findings.failures),
        results = results.collect::<String>(),
        file = lines(&study.text),
        version = env!("CARGO_PKG_VERSION"),
    )
}

fn section(measure: &Measure, analysis: &Analysis, confidence: f64) -> String {
    let mut page = format!("<h2>{}</h2>\n", escape(&measure.label()));
    if !measure.description.is_empty() {
        page += &format!("<p>{}</p>\n", escape(&measure.description));
    }
    if analysis.tables.is_empty() {
        page += &format!("<p>{NOTHING_TO_SAY}</p>\n");
    }
    for (figure, caption) in &analysis.figures {
        let (figure, caption) = (figure.to_svg(), escape(caption));
        page += &format!("<figure>\n{figure}<figcaption>{caption}</figcaption>\n</figure>\n");
    }
    page.extend(analysis.tables.iter().map(|it| html::table(&it.words(confidence, MOST_ROWS))));
    page
}

fn failures(failures: &[Failure]) -> String {
    if failures.is_empty() {
        return String::new();
    }
    let shown = failures.iter().take(MOST_FAILURES);
    let shown: String =
        shown.map(|it| format!("<pre>{}</pre>\n", lines(&it.to_string()))).collect();
    format!(
        "<div class=\"warning\">\n<p><b>{} of the runs failed.</b> No estimate that needs one of \
         them is given. <code>runs.csv</code> lists them all.</p>\n{shown}</div>",
        failures.len()
    )
}

/// Escapes text and keeps its line breaks.
fn lines(text: &str) -> String {
    text.replace('\t', "    ").lines().map(escape).collect::<Vec<_>>().join("\n")
}
