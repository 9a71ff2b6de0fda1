//! A finished study as text, JSON and files.

mod csv;
mod report;

use super::campaign::Campaign;
use super::file::{MOST_RUNS, Measure, Method, Study};
use super::method::{self, Analysis};
use super::pool::Failure;
use crate::console::{printable, table};
use crate::error::{Error, Result};
use crate::output::{write_file, write_results};
use serde_json::{Map, Value, json};
use std::path::Path;

const MOST_ROWS_PRINTED: usize = 40;
const NOTHING_TO_SAY: &str = "There are no estimates, since this method needs every run.";

pub struct Findings<'a> {
    campaign: &'a Campaign<'a>,
    study: &'a Study,
    replications: usize,
    analyses: Vec<(&'a Measure, Analysis)>,
    pub failures: Vec<Failure>,
}

impl<'a> Findings<'a> {
    pub fn new(campaign: &'a Campaign<'a>, replications: usize) -> Self {
        let (design, study) = (campaign.design, campaign.design.study);
        let analyses = study.measures.iter().enumerate().map(|(place, measure)| {
            (measure, method::analyse(design, measure, &campaign.samples(place, replications)))
        });
        let failures = campaign.failures(0..design.runs(replications));
        Self { campaign, study, replications, analyses: analyses.collect(), failures }
    }

    pub fn write(&self, out: &Path) -> Result<()> {
        csv::write_runs(self, &out.join("runs.csv")).map_err(Error::other)?;
        csv::write_summary(self, &out.join("summary.csv")).map_err(Error::other)?;
        write_results(out, &self.json().to_string())?;
        write_file(&out.join("report.html"), &report::page(self))
    }

    pub fn text(&self, out: &Path) -> String {
        let mut parts = Vec::new();
        for (measure, Analysis { tables, .. }) in &self.analyses {
            let tables = tables.iter().map(|it| {
                let rows = it.words(self.study.confidence, MOST_ROWS_PRINTED);
                table(&rows, |column| column >= it.labels.len())
            });
            let tables: Vec<_> = tables.collect();
            let body = if tables.is_empty() { NOTHING_TO_SAY.into() } else { tables.join("\n\n") };
            parts.push(format!("{}\n{body}", measure.label()));
        }
        parts.push(format!("{}\nReport: {}", self.extent(), out.join("report.html").display()));
        printable(&parts.join("\n\n"))
    }

    pub fn json(&self) -> Value {
        let (Self { study, replications, failures, .. }, design) = (self, self.campaign.design);
        let fields =
            |analysis: &Analysis| analysis.tables.iter().flat_map(|it| it.json()).collect();
        let results: Map<_, _> = self
            .analyses
            .iter()
            .map(|(it, analysis)| (it.name.clone(), Value::Object(fields(analysis))))
            .collect();
        // Most studies have one result, so the first is also at the top.
        let mut json = results[&study.measures[0].name].clone();
        json["study"] = json!(study.name);
        json["federation"] = json!(study.federation.definition.name);
        json["method"] = json!(study.method.name());
        json["seed"] = json!(study.seed);
        json["confidence"] = json!(study.confidence);
        json["runs"] = json!(design.runs(*replications));
        json["replications"] = json!(replications);
        json["parameters"] = json!(design.parameters);
        json["failures"] = json!(failures);
        json["results"] = results.into();
        if study.method.needs_levels() {
            json["points"] = design.points.iter().map(|point| point.values.clone()).collect();
        }
        if let Method::Replications { scenarios } = &study.method {
            json["scenarios"] = scenarios.iter().map(|it| it.name.as_str()).collect();
        }
        if let Some(is_reached) = self.is_precise() {
            json["precision_reached"] = is_reached.into();
        }
        json
    }

    /// `None` if no precision is wanted.
    fn is_precise(&self) -> Option<bool> {
        let is_wanted = self.study.repetition.precisions.iter().any(Option::is_some);
        is_wanted.then(|| {
            self.failures.is_empty() && self.campaign.shortfall(self.replications).is_none()
        })
    }

    /// How much was run, in a sentence or two.
    fn extent(&self) -> String {
        let Self { study, replications, .. } = *self;
        let (runs, federation) =
            (self.campaign.design.runs(replications), &study.federation.definition.name);
        let mut words = format!("{runs} runs of {federation}");
        if replications > 1 && replications < runs {
            words += &format!(", {replications} at each point");
        }
        words += &format!(", from seed {}.", study.seed);
        match self.campaign.shortfall(replications) {
            Some(needed) if needed * self.campaign.design.runs(1) as f64 <= MOST_RUNS as f64 => {
                words
                    + &format!(
                        " The wanted precision was NOT reached: it needs `max_replications` of about {needed:.0}."
                    )
            }
            Some(_) => {
                words
                    + " The wanted precision was NOT reached, and needs more runs than a study can \
                       have. Widen it, or see if a mean is near 0."
            }
            None if self.is_precise() == Some(true) => words + " The wanted precision was reached.",
            None => words,
        }
    }
}
