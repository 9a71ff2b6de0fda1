//! Gathers the numbers of a design's runs, from journals and by running them.

use super::design::Design;
use super::file::Study;
use super::journal::{self, Entry, Heading, Journal};
use super::pool::{Failure, Pool};
use super::progress::Progress;
use super::statistics::Sample;
use super::stopping;
use crate::console::note;
use crate::error::{Error, Result};
use crate::runner::Outcome;
use futures_util::StreamExt;
use serde_json::{Value, json};
use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::PathBuf;
use std::pin::pin;
use std::time::Duration;
use tokio::time::interval;
use xxhash_rust::xxh3::{xxh3_64, xxh3_128};

const BETWEEN_SYNCS: Duration = Duration::from_secs(1);

/// What makes two runs of one federation the same: a hash of all parameters, and the seed.
type Key = (u128, u64);

/// A number for each of the study's measures, or why the run has none.
pub type Numbers = Result<Vec<f64>, String>;

pub struct Campaign<'a> {
    pub design: &'a Design<'a>,
    heading: Heading,
    /// The first half of each point's keys.
    hashes: Vec<u128>,
    ended: HashMap<Key, Numbers>,
}

impl<'a> Campaign<'a> {
    /// Checks that the federation takes every point.
    pub fn new(design: &'a Design<'a>) -> Result<Self> {
        let Study { federation, text, seed, .. } = design.study;
        let hash = |point: usize| {
            let plan =
                federation.definition.plan(&design.run(point).settings, 0).map_err(|why| {
                    Error::Input(format!(
                        "{why}\nThe design goes there; narrow it with `from` and `to`"
                    ))
                })?;
            Ok(hash(&plan.parameters))
        };
        let hashes = (0..design.points.len()).map(hash).collect::<Result<_>>()?;
        let defaults: Vec<_> =
            federation.definition.parameters.iter().map(|it| &it.default).collect();
        let study = xxh3_64(json!([text, seed, defaults]).to_string().as_bytes());
        let heading = Heading::new(format!("{study:016x}"), federation.definition.fingerprint());
        Ok(Self { design, heading, hashes, ended: HashMap::new() })
    }

    pub fn heading(&self) -> &Heading {
        &self.heading
    }

    /// Takes from the folders' journals the runs that are still exactly the study's.
    pub fn recall<'p>(&mut self, folders: impl IntoIterator<Item = &'p PathBuf>) -> Result<()> {
        let study = self.design.study;
        let runs = 0..self.design.runs(study.repetition.most);
        let wanted: HashSet<Key> = runs.map(|run| self.key(run)).collect();
        let mut headings = Vec::new();
        for folder in folders {
            headings.extend(journal::read_all(folder, |heading, entry| {
                let key = (hash(&entry.parameters), entry.seed);
                if heading.federation == self.heading.federation && wanted.contains(&key) {
                    self.ended.entry(key).or_insert_with(|| numbers(study, &entry.results));
                }
            })?);
        }
        let kept = self.ended.len();
        if headings.iter().any(|it| it.federation != self.heading.federation) {
            note(&format!(
                "the federation has changed since a journal was written; {kept} finished runs still apply"
            ));
        } else if headings.iter().any(|it| *it != self.heading) {
            note(&format!(
                "the study has changed since a journal was written; {kept} finished runs still apply"
            ));
        } else if kept > 0 {
            // The fingerprint cannot see what a command imports or reads.
            note(&format!(
                "{kept} finished runs are in the journal; if a model's code has changed, add --fresh"
            ));
        }
        Ok(())
    }

    /// Runs what is missing, until the wanted precision is reached. Returns the replications.
    pub async fn complete(&mut self, pool: &Pool, journal: &mut Journal) -> Result<usize> {
        let mut replications = self.design.study.repetition.least;
        loop {
            self.carry_out(0..self.design.runs(replications), pool, journal).await?;
            match self.next_round(replications) {
                Some(more) => replications = more,
                None => return Ok(replications),
            }
        }
    }

    /// As [`complete`](Self::complete), but a missing run is an error.
    pub fn merge(&self) -> Result<usize> {
        let mut replications = self.design.study.repetition.least;
        loop {
            let runs = self.design.runs(replications);
            let missing: Vec<_> = (0..runs).filter(|run| self.numbers(*run).is_none()).collect();
            if let Some(first) = missing.first() {
                return Err(Error::Input(format!(
                    "the journals lack {} of {runs} runs, first of all run {}; finish every \
                     shard, or leave out --merge to make those runs here",
                    missing.len(),
                    first + 1
                )));
            }
            match self.next_round(replications) {
                Some(more) => replications = more,
                None => return Ok(replications),
            }
        }
    }

    /// Runs those that have not ended. A failed run stays out of the journal, to be tried again.
    pub async fn carry_out(
        &mut self,
        runs: impl Iterator<Item = usize>,
        pool: &Pool,
        journal: &mut Journal,
    ) -> Result<()> {
        let (design, mut runs, mut seen) = (self.design, runs.collect::<Vec<_>>(), HashSet::new());
        let total = runs.len();
        runs.retain(|run| self.numbers(*run).is_none() && seen.insert(self.key(*run)));
        let mut progress = Progress::new(total - runs.len(), total);
        let mut endings = pin!(pool.run_all(runs.into_iter().map(|run| (run, design.run(run)))));
        let mut ticks = interval(BETWEEN_SYNCS);
        loop {
            let (run, ending) = tokio::select! {
                next = endings.next() => match next {
                    Some(next) => next,
                    None => break,
                },
                _ = ticks.tick() => {
                    progress.show();
                    journal.sync()?;
                    continue;
                }
            };
            let numbers = match ending {
                Ok(outcome) => self.record(run, outcome, journal)?,
                Err(_) if pool.is_stopped() => continue,
                Err(error) => Err(error.to_string()),
            };
            progress.count(numbers.as_ref().err().map(|error| self.failure(run, error)))?;
            self.ended.insert(self.key(run), numbers);
        }
        journal.sync()?;
        if pool.is_stopped() {
            note("the finished runs are in the journal; the same command goes on from there");
            return Err(Error::Interrupted);
        }
        Ok(())
    }

    /// `None` for a run that has not ended.
    pub fn numbers(&self, run: usize) -> Option<&Numbers> {
        self.ended.get(&self.key(run))
    }

    pub fn failures(&self, runs: impl Iterator<Item = usize>) -> Vec<Failure> {
        runs.filter_map(|run| Some(self.failure(run, self.numbers(run)?.as_ref().err()?))).collect()
    }

    /// One measure at each point. A point with a failed run has no sample.
    pub fn samples(&self, measure: usize, replications: usize) -> Vec<Option<Sample>> {
        let sample = |point: usize| {
            let runs = (point..self.design.runs(replications)).step_by(self.hashes.len());
            runs.map(|run| Some(self.numbers(run)?.as_ref().ok()?[measure])).collect()
        };
        (0..self.hashes.len()).map(sample).collect()
    }

    /// How many replications the precision still calls for, if any.
    pub fn shortfall(&self, replications: usize) -> Option<f64> {
        stopping::needed(self.design.study, |measure| self.samples(measure, replications))
    }

    fn next_round(&self, replications: usize) -> Option<usize> {
        let most = self.design.study.repetition.most;
        let needed = self.shortfall(replications).filter(|_| replications < most)?;
        Some(stopping::next_round(replications, needed).min(most))
    }

    fn record(&self, run: usize, outcome: Outcome, journal: &mut Journal) -> Result<Numbers> {
        let (study, Outcome { digest, seed, results, .. }) = (self.design.study, outcome);
        let plan = study.federation.definition.plan(&self.design.run(run).settings, seed)?;
        let numbers = numbers(study, &results);
        if numbers.is_ok() {
            journal.add(&Entry { parameters: plan.parameters, seed, digest, results })?;
        }
        Ok(numbers)
    }

    fn failure(&self, run: usize, error: &str) -> Failure {
        Failure::new(&self.design.study.federation, &self.design.run(run), error)
    }

    fn key(&self, run: usize) -> Key {
        (self.hashes[self.design.locate(run).0], self.design.seed(run))
    }
}

fn hash(parameters: &BTreeMap<String, Value>) -> u128 {
    xxh3_128(json!(parameters).to_string().as_bytes())
}

fn numbers(study: &Study, results: &BTreeMap<String, Value>) -> Numbers {
    study.measures.iter().map(|measure| measure.take(results)).collect()
}
