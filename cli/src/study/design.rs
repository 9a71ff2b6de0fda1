//! Which runs a study consists of.

use super::file::{MOST_RUNS, Study};
use super::method;
use super::pool::Run;
use crate::definition::show;
use crate::error::{Error, Result};
use serde_json::Value;
use xxhash_rust::xxh3::xxh3_64_with_seed;

/// The most values that a study may hold: its runs times its parameters and results.
const MOST_VALUES: usize = 20_000_000;
/// Seeds stay below 10^15, so that spreadsheets and JavaScript keep them exact.
const SEED_BITS: u32 = 48;

/// The runs are numbered through all points of the first replication, then of the second, and so on.
#[derive(Debug)]
pub struct Design<'a> {
    pub study: &'a Study,
    /// Those that differ between points.
    pub parameters: Vec<String>,
    pub points: Vec<Point>,
}

#[derive(Debug)]
pub struct Point {
    /// One for each of the design's parameters.
    pub values: Vec<Value>,
    /// The points of a block are compared, so they have common random numbers.
    pub block: usize,
}

impl<'a> Design<'a> {
    pub fn of(study: &'a Study) -> Result<Self> {
        let parameters = method::parameters(study);
        let runs = method::size(study) * study.repetition.most as f64;
        let most = MOST_RUNS.min(MOST_VALUES / values_in_a_run(study, &parameters));
        if runs > most as f64 {
            let runs = if runs < 1e15 { runs.to_string() } else { format!("{runs:.1e}") };
            return Err(Error::Input(format!(
                "the design is too large: it has {runs} runs, and can have {most}; take fewer \
                 values, samples or replications, or screen the parameters with `morris` first"
            )));
        }
        let design = Self { study, points: method::points(study, &parameters), parameters };
        if study.has_warmup {
            design.points.iter().try_for_each(|point| design.check_warmup(point))?;
        }
        Ok(design)
    }

    /// Each point has an `end` of its own: varied, set or the federation's default.
    fn check_warmup(&self, point: &Point) -> Result<()> {
        let [warmup, end] = ["warmup", "end"].map(|name| {
            let place = self.parameters.iter().position(|it| it == name);
            place.map_or_else(|| self.study.baseline(name), |at| point.values[at].clone()).as_f64()
        });
        match warmup.zip(end) {
            Some((warmup, end)) if warmup >= end => Err(Error::Input(format!(
                "`warmup` is {warmup}, but must be below `end`, which is {end}"
            ))),
            _ => Ok(()),
        }
    }

    pub fn runs(&self, replications: usize) -> usize {
        self.points.len() * replications
    }

    /// A run's point and replication, each from 0.
    pub fn locate(&self, run: usize) -> (usize, usize) {
        (run % self.points.len(), run / self.points.len())
    }

    pub fn run(&self, run: usize) -> Run {
        let fixed = self.study.fixed.iter().filter(|(name, _)| !self.parameters.contains(name));
        let varied = self.parameters.iter().zip(&self.points[self.locate(run).0].values);
        let settings = fixed.map(|(name, value)| (name, value)).chain(varied);
        let settings = settings.map(|(name, value)| (name.clone(), show(value))).collect();
        Run { settings, seed: self.seed(run), out: None }
    }

    /// It does not depend on the design's size, so a study that grows keeps its runs.
    pub fn seed(&self, run: usize) -> u64 {
        let (point, replication) = self.locate(run);
        let is_common = self.study.repetition.has_common_random_numbers;
        let block = if is_common { self.points[point].block } else { point };
        let place = [block, replication].map(|it| (it as u64).to_le_bytes());
        xxh3_64_with_seed(place.as_flattened(), self.study.seed) >> (u64::BITS - SEED_BITS)
    }
}

/// Each point has a copy of its values, so a long text or list counts as several.
fn values_in_a_run(study: &Study, parameters: &[String]) -> usize {
    let weight = |value: &Value| 1 + show(value).len() / size_of::<Value>();
    let heaviest = |name: &String| {
        let factor = study.factors.iter().find(|factor| factor.name() == name);
        let levels = factor.map_or(&[][..], |factor| factor.levels());
        levels.iter().map(weight).fold(weight(&study.baseline(name)), usize::max)
    };
    parameters.iter().map(heaviest).sum::<usize>() + study.measures.len()
}
