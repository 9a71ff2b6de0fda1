//! `tidelock list`

use crate::console::{print, printable, table};
use crate::definition::{Definition, Parameter, Program, ResultLabel, Role};
use crate::error::Result;
use crate::output::rounded;
use crate::study::{self, Study};
use std::path::PathBuf;
use tidelock_federates::federations;

#[derive(Debug, clap::Args)]
pub struct Arguments {
    /// Show this federation's parameters, results and federates, or this shipped study's file
    #[arg(value_name = "NAME|FILE")]
    federation: Option<PathBuf>,
}

pub fn execute(arguments: Arguments) -> Result<()> {
    let Some(target) = arguments.federation else { return print(&overview()?) };
    match (Definition::open(&target), study::shipped::text(&target.to_string_lossy())) {
        (Err(_), Ok(text)) => print(text.trim_end()),
        (definition, _) => print(&describe(&definition?)),
    }
}

fn overview() -> Result<String> {
    let federation = |shipped| Definition::shipped(shipped).map(|it| vec![it.name, it.summary]);
    let study = |name| Study::shipped(name).map(|it| vec![it.name, it.summary]);
    let federations = federations().iter().map(federation).collect::<Result<Vec<_>>>()?;
    let studies = study::shipped::names().map(study).collect::<Result<Vec<_>>>()?;
    Ok(format!(
        "{}\n\n{}",
        section("Federations, for `tidelock run`", &federations),
        section("Studies, for `tidelock study`", &studies)
    ))
}

fn section(heading: &str, rows: &[Vec<String>]) -> String {
    format!("{heading}\n  {}", table(rows, |_| false).replace('\n', "\n  "))
}

fn describe(definition: &Definition) -> String {
    let Definition { name, summary, parameters, results, roles, .. } = definition;
    let sections: [(&str, Vec<_>); 3] = [
        ("Parameters", parameters.iter().map(parameter_row).collect()),
        ("Results", results.iter().map(result_row).collect()),
        ("Federates", roles.iter().map(role_row).collect()),
    ];
    let mut text = printable(format!("{name}: {summary}").trim_end_matches([':', ' ']));
    for (heading, rows) in sections.iter().filter(|(_, rows)| !rows.is_empty()) {
        text += &format!("\n\n{}", section(heading, rows));
    }
    text
}

fn parameter_row(parameter: &Parameter) -> Vec<String> {
    let Parameter { name, default, unit, description, .. } = parameter;
    let default = format!("{} {unit}", rounded(default));
    let about = match parameter.range() {
        range if range.is_empty() => description.clone(),
        range => format!("{description} ({range})").trim_start().to_owned(),
    };
    vec![name.clone(), default.trim_end().to_owned(), about]
}

fn result_row(label: &ResultLabel) -> Vec<String> {
    vec![label.name.clone(), label.unit.clone(), label.description.clone()]
}

fn role_row(role: &Role) -> Vec<String> {
    let program = match &role.program {
        Program::Shipped { name, .. } => format!("tidelock federate {name}"),
        Program::Command(it) => format!("{} {}", it.program.display(), it.arguments.join(" ")),
        Program::Image { image, .. } => format!("the image {image}"),
    };
    vec![role.name.clone(), program, role.terms()]
}
