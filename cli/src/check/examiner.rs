//! The scripted federate. It watches what the candidate owns, and where the candidate would
//! otherwise be alone, sends it what it subscribes to.

use super::audit::Candidate;
use super::samples::message;
use serde_json::Value;
use std::collections::{BTreeMap, BTreeSet};
use tidelock_federate::{Envelope, Error, Event, Federate, Object, Result, Values, Watch};
use tidelock_proto::support::Exact;
use tidelock_proto::v1::Class;
use tidelock_proto::{ClassKind, Link};

pub const NAME: &str = "tidelock.check";
/// When it sends. Its numbers are 1 the first time, then 2, and so on.
const SEND_TIMES: [f64; 3] = [0.0, 1.0, 10.0];
const MOST_CLASSES: usize = 1024;
/// How many of a class's numbers get thresholds.
const MOST_NUMBERS: usize = 8;
/// A threshold lies this share of the first value away from it, so that rounding cannot cross it.
const MARGIN: f64 = 0.1;

/// Ends when the federation does. If that fails, the candidate's own link shows why.
pub async fn run(link: Link, candidate: Candidate, sends: bool) {
    match examine(link, &candidate, sends).await {
        Err(error @ Error::Encoding(_)) => tracing::warn!("{NAME} has stopped: {error}"),
        outcome => tracing::debug!("{NAME} has ended: {outcome:?}"),
    }
}

async fn examine(link: Link, candidate: &Candidate, sends: bool) -> Result<()> {
    let Candidate { federation, model, published, wanted, .. } = candidate;
    let builder = Federate::builder(NAME).federation(federation).link(link);
    let federate = builder.lookahead(0.0).skips_synchronization_points().join().await?;
    let mut examiner = Examiner { federate, probed: BTreeMap::new(), sources: Vec::new() };
    let is_object = |class: &Class| model.kind(class.handle) == Some(ClassKind::Object);

    for class in published.iter().filter_map(|&it| model.class(it)).take(MOST_CLASSES) {
        let has_values = !message(model, class.handle, 1).is_empty();
        if candidate.evaluates_watches && is_object(class) && has_values {
            examiner.federate.watch(&class.name, "true").await?;
            examiner.federate.subscribe_class(&class.name, &[])?;
        }
    }
    for (&class, name) in wanted.iter().filter(|_| sends).take(MOST_CLASSES) {
        let Some(class) = model.class(class) else { continue };
        examiner.federate.publish_class(&class.name, &[])?;
        let mut object = None;
        if is_object(class) {
            // The name is taken if the candidate watches an object of its own.
            let Ok(registered) = examiner.federate.register_as(&class.name, name).await else {
                continue;
            };
            object = Some(registered);
        }
        examiner.sources.push((class.clone(), object));
    }
    for (time, number) in SEND_TIMES.into_iter().zip(1..).filter(|_| sends) {
        if time > 0.0 {
            examiner.wait_until(time).await?;
        }
        examiner.send(number)?;
    }
    examiner.wait_until(f64::INFINITY).await?;
    examiner.federate.resign().await
}

struct Examiner {
    federate: Federate,
    /// The numbers that have their thresholds, by class.
    probed: BTreeMap<u32, BTreeSet<String>>,
    /// The classes that it sends, each with its object if it is an object class.
    sources: Vec<(Class, Option<Object>)>,
}

impl Examiner {
    fn send(&mut self, number: u8) -> Result<()> {
        for (class, object) in &self.sources {
            let values = message(self.federate.model(), class.handle, number);
            match object {
                Some(object) => self.federate.update(object, &values).map(drop)?,
                None => {
                    let envelope = Envelope::default().class(&class.name);
                    self.federate.send_with(&values, envelope)?;
                }
            }
        }
        Ok(())
    }

    async fn wait_until(&mut self, time: f64) -> Result<()> {
        while let Some(event) = self.federate.next_event(time).await? {
            match event {
                Event::Crossing(it) => self.probe(&it.values).await?,
                Event::Update(it) => self.probe(&it.values).await?,
                _ => {}
            }
        }
        Ok(())
    }

    /// Puts a threshold on each side of each number that it sees for the first time.
    async fn probe(&mut self, values: &Values) -> Result<()> {
        let mut numbers = Vec::new();
        for (name, codec, bytes) in values.iter() {
            let value = codec.decode(bytes).unwrap_or_default();
            find_numbers(quoted(name), &value, &mut numbers);
        }
        let probed = self.probed.entry(values.class_handle()).or_default();
        numbers.retain(|(path, _)| probed.len() < MOST_NUMBERS && probed.insert(path.clone()));
        for (path, value) in numbers {
            let margin = MARGIN * value.abs().max(1.0);
            for (sign, limit) in [('>', value + margin), ('<', value - margin)] {
                let predicate = format!("{path} {sign} {}", Exact(limit));
                let watch = Watch::predicate(values.class_name(), predicate);
                // A number inside a variant record cannot be watched.
                match self.federate.start_watch(watch.notify_when_false()).await {
                    Ok(_) | Err(Error::Refused { .. }) => {}
                    Err(error) => return Err(error),
                }
            }
        }
        Ok(())
    }
}

fn find_numbers(path: String, value: &Value, numbers: &mut Vec<(String, f64)>) {
    for (member, value) in value.as_object().into_iter().flatten() {
        find_numbers(format!("{path}.{}", quoted(member)), value, numbers);
    }
    numbers.extend(value.as_f64().or(value.as_bool().map(f64::from)).map(|it| (path, it)));
}

/// A name as the predicate language takes it. Its own words are in lower case.
fn quoted(name: &str) -> String {
    let is_plain = name.starts_with(|it: char| it.is_ascii_uppercase())
        && name.chars().all(|it| it.is_ascii_alphanumeric() || it == '_');
    if is_plain { name.to_owned() } else { format!("`{name}`") }
}
