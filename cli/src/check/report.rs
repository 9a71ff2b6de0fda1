//! What a check found, for people and as JSON.

use crate::console::{printable, table};
use serde::Serialize;
use serde_json::{Value, json};
use std::collections::{BTreeMap, BTreeSet};

const EXAMPLES_KEPT: usize = 3;
const OPAQUE_SHOWN: usize = 8;

/// Causes come before what may follow from them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Fault {
    WrongName,
    SendInThePast,
    WrongEncoding,
    IgnoredPredicate,
    WrongNotification,
    RefusedCall,
    NeverJoined,
    Crash,
    MissingResign,
    Hang,
    FederationFailed,
}

impl Fault {
    /// Its title, and the cure.
    fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::WrongName => {
                ("A wrong name", "Join under the names in TIDELOCK_FEDERATION and TIDELOCK_NAME.")
            }
            Self::SendInThePast => (
                "A send in the past",
                "Send for the last grant's `earliest_send_time` or later, and not while a request \
                 is pending.",
            ),
            Self::WrongEncoding => (
                "A wrong encoding",
                "Write each value in its data type; `tidelock fom check` shows the types.",
            ),
            Self::IgnoredPredicate => (
                "An ignored predicate",
                "Answer WatchStarted with Notify or DeclineWatch, or join with \
                 `evaluates_watches` false. An SDK can answer only once the object is updated.",
            ),
            Self::WrongNotification => (
                "A wrong notification",
                "Send the values at `instant`, taken where the predicate already gives `holds`.",
            ),
            Self::RefusedCall => ("A refused call", "A refused call changes nothing; mend it."),
            Self::NeverJoined => (
                "It never joined",
                "Open a session to the RTI in TIDELOCK_RTI, and join TIDELOCK_FEDERATION.",
            ),
            Self::Crash => ("A crash", "Its own output, on standard error, may say more."),
            Self::MissingResign => {
                ("A missing resign", "Resign, and wait for Resigned, before you exit.")
            }
            Self::Hang => (
                "A hang",
                "If it only needs longer, raise --timeout, or shorten the run with --set.",
            ),
            Self::FederationFailed => {
                ("The federation failed", "Check that it sends what the other federates expect.")
            }
        }
    }
}

/// A part of the contract that a federate may or may not use.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Exercise {
    Joins,
    Grants,
    Interactions,
    Updates,
    Timestamps,
    Encodings,
    Deliveries,
    Crossings,
    Predicates,
    Notifications,
    Resignations,
}

const EXERCISES: [(Exercise, &str); 11] = [
    (Exercise::Joins, "joining"),
    (Exercise::Grants, "advancing in time"),
    (Exercise::Interactions, "sending interactions"),
    (Exercise::Updates, "updating objects"),
    (Exercise::Timestamps, "stamping messages with a time"),
    (Exercise::Encodings, "encoding values"),
    (Exercise::Deliveries, "receiving interactions and updates"),
    (Exercise::Crossings, "hearing from its own watches"),
    (Exercise::Predicates, "taking predicates as an owner"),
    (Exercise::Notifications, "notifying watchers"),
    (Exercise::Resignations, "resigning"),
];

#[derive(Debug, Default)]
pub struct Report {
    role: Option<String>,
    federation: Option<String>,
    others: Vec<String>,
    findings: BTreeMap<Fault, Finding>,
    counts: BTreeMap<Exercise, u64>,
    opaque: BTreeSet<String>,
}

#[derive(Debug, Default)]
struct Finding {
    count: usize,
    examples: Vec<String>,
}

impl Report {
    pub fn set_scene(&mut self, federation: &str, role: Option<&str>, others: &[String]) {
        (self.federation, self.role) = (role.map(|_| federation.into()), role.map(String::from));
        self.others = others.to_vec();
    }

    pub fn add(&mut self, fault: Fault, example: impl Into<String>) {
        let finding = self.findings.entry(fault).or_default();
        finding.count += 1;
        if finding.examples.len() < EXAMPLES_KEPT {
            finding.examples.push(example.into());
        }
    }

    pub fn has(&self, fault: Fault) -> bool {
        self.findings.contains_key(&fault)
    }

    pub fn count(&mut self, exercise: Exercise) {
        *self.counts.entry(exercise).or_default() += 1;
    }

    /// Notes a field whose values cannot be checked.
    pub fn skip_opaque(&mut self, field: &str) {
        self.opaque.insert(field.to_owned());
    }

    /// An error that lists the faults, if there are any.
    pub fn verdict(&self) -> Result<(), String> {
        let titles: Vec<_> = self.findings().map(|(it, _)| it.words().0.to_lowercase()).collect();
        if titles.is_empty() {
            Ok(())
        } else {
            Err(format!("the check failed: {}", titles.join("; ")))
        }
    }

    pub fn to_text(&self) -> String {
        let mut parts = Vec::new();
        if let Some((role, federation)) = self.role.as_ref().zip(self.federation.as_ref()) {
            let others =
                if self.others.is_empty() { "nobody".into() } else { self.others.join(", ") };
            parts.push(format!("Checked as {role} in {federation}, beside {others}."));
        }
        for (fault, Finding { count, examples }) in self.findings() {
            let ((title, cure), more) = (fault.words(), count - examples.len());
            let more = (more > 0).then(|| format!("and {more} more"));
            let lines: String =
                examples.iter().chain(&more).map(|it| format!("  - {it}\n")).collect();
            parts.push(format!("{title}:\n{lines}  {cure}"));
        }
        let row = |(it, words): &(_, &str)| {
            Some(vec![format!("  {words}"), self.counts.get(it)?.to_string()])
        };
        let rows: Vec<_> = EXERCISES.iter().filter_map(row).collect();
        if !rows.is_empty() {
            parts.push(format!("Exercised:\n{}", table(&rows, |column| column == 1)));
        }
        let mut unused: Vec<_> = self.unused().map(|it| it.1.to_owned()).collect();
        if !self.opaque.is_empty() {
            let names: Vec<_> = self.opaque.iter().take(OPAQUE_SHOWN).cloned().collect();
            unused.push(format!("the encoding of opaque fields, such as {}", names.join(", ")));
        }
        if !unused.is_empty() && !rows.is_empty() {
            parts.push(format!("Not exercised:\n  {}", unused.join("\n  ")));
        }
        parts.push(if self.findings.is_empty() { "Passed." } else { "Failed." }.to_owned());
        printable(&parts.join("\n\n"))
    }

    pub fn to_json(&self) -> Value {
        let finding = |(fault, Finding { count, examples }): (Fault, &Finding)| json!({ "kind": fault, "count": count, "examples": examples, "cure": fault.words().1 });
        json!({
            "passed": self.findings.is_empty(),
            "federation": self.federation,
            "federate": self.role,
            "findings": self.findings().map(finding).collect::<Vec<_>>(),
            "exercised": self.counts,
            "not_exercised": self.unused().map(|it| it.0).collect::<Vec<_>>(),
            "opaque_fields": self.opaque,
        })
    }

    /// The others' failure is news only if nothing that the candidate did explains it.
    fn findings(&self) -> impl Iterator<Item = (Fault, &Finding)> {
        let all = self.findings.iter().map(|(&fault, finding)| (fault, finding));
        all.filter(|it| it.0 != Fault::FederationFailed || self.findings.len() == 1)
    }

    fn unused(&self) -> impl Iterator<Item = &(Exercise, &'static str)> {
        EXERCISES.iter().filter(|it| !self.counts.contains_key(&it.0))
    }
}
