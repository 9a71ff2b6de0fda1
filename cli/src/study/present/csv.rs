//! A study's CSV files.

use super::Findings;
use crate::study::pool::Failure;
use serde_json::Value;
use std::io;
use std::path::Path;
use tidelock_viewer::csv::Writer;

/// A row for each run.
pub fn write_runs(findings: &Findings<'_>, path: &Path) -> io::Result<()> {
    let (Findings { campaign, study, .. }, design) = (findings, findings.campaign.design);
    let headings = ["run", "point", "replication", "seed"]
        .into_iter()
        .chain(design.parameters.iter().map(String::as_str))
        .chain(study.measures.iter().map(|measure| measure.name.as_str()))
        .chain(["error", "command"]);
    let mut file = Writer::create(path, headings)?;
    for run in 0..design.runs(findings.replications) {
        let (point, replication) = design.locate(run);
        let mut row: Vec<Value> = [run, point, replication].map(|it| (it + 1).into()).into();
        row.push(design.seed(run).into());
        row.extend(design.points[point].values.iter().cloned());
        let numbers = campaign.numbers(run).and_then(|numbers| numbers.as_ref().ok());
        row.extend((0..study.measures.len()).map(|place| numbers.map(|it| it[place]).into()));
        row.extend(match campaign.failures([run].into_iter()).pop() {
            Some(Failure { error, command }) => [error.into(), command.into()],
            None => [Value::Null, Value::Null],
        });
        file.row(&row)?;
    }
    file.flush()
}

/// Each result's main table, one below the other.
pub fn write_summary(findings: &Findings<'_>, path: &Path) -> io::Result<()> {
    let tables =
        findings.analyses.iter().filter_map(|(it, analysis)| Some((it, analysis.tables.first()?)));
    let own = tables.clone().next().map(|(_, table)| table.record_headings()).unwrap_or_default();
    let mut file =
        Writer::create(path, ["result", "rank"].into_iter().chain(own.iter().map(String::as_str)))?;
    for (measure, table) in tables {
        for (place, record) in table.records().enumerate() {
            file.row([measure.name.as_str().into(), (place + 1).into()].iter().chain(&record))?;
        }
    }
    file.flush()
}
