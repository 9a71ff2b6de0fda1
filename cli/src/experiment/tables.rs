//! The measurements as tables and words.

use super::measure::Measurement;
use crate::console::table;
use serde_json::Value;
use std::io;
use std::path::Path;
use tidelock_viewer::csv::Writer;

const HEADINGS: [&str; 6] =
    ["detection", "peak (m)", "overflows", "spilled (L)", "worst delay (s)", "messages"];

/// The headings, and then a row for each measurement.
pub fn rows(measurements: &[Measurement]) -> Vec<Vec<String>> {
    let row = |Measurement { case, results, worst_delay, .. }: &Measurement| {
        vec![
            case.label(),
            format!("{:.4}", results.peak_h2),
            results.overflows.len().to_string(),
            format!("{:.3}", results.litres()),
            format!("{worst_delay:.3}"),
            results.messages.to_string(),
        ]
    };
    [HEADINGS.map(String::from).to_vec()].into_iter().chain(measurements.iter().map(row)).collect()
}

pub fn text(measurements: &[Measurement]) -> String {
    table(&rows(measurements), |column| column > 0)
}

pub fn write_csv(path: &Path, measurements: &[Measurement]) -> io::Result<()> {
    let header = [HEADINGS[0], "period (s)"].into_iter().chain(HEADINGS.into_iter().skip(1));
    let mut file = Writer::create(path, header)?;
    for Measurement { case, results, worst_delay, .. } in measurements {
        let cells: [Value; 7] = [
            case.detection.into(),
            case.period.into(),
            results.peak_h2.into(),
            results.overflows.len().into(),
            results.litres().into(),
            (*worst_delay).into(),
            results.messages.into(),
        ];
        file.row(&cells)?;
    }
    file.flush()
}

/// Which periods of the sweep overflow.
pub fn verdict(sweep: &[Measurement]) -> String {
    let periods = |is_safe: bool| {
        let chosen = sweep.iter().filter(|it| it.results.overflows.is_empty() == is_safe);
        let periods: Vec<_> = chosen.filter_map(|it| it.case.period).collect();
        let spans = periods.chunk_by(|a, b| a + 1 == *b).map(|span| match span {
            [first, .., last] => format!("{first}-{last}"),
            single => single.iter().map(u32::to_string).collect(),
        });
        spans.collect::<Vec<_>>().join(", ")
    };
    format!(
        "Sampling is safe at periods of {} s, and overflows at {} s.",
        periods(true),
        periods(false)
    )
}
