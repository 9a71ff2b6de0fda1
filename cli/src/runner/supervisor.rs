//! Follows a run to its end, and finds who is at fault if it fails.

use super::Options;
use super::crew::{Crew, Exit, GRACE};
use super::progress::Progress;
use crate::console::note;
use crate::definition::Plan;
use crate::error::{Error, Result};
use serde_json::Value;
use std::collections::BTreeMap;
use std::time::Duration;
use tidelock_rti::{Refusal, Report, Rti};
use tokio::time::{sleep, timeout};

pub const TICK: Duration = Duration::from_millis(100);

pub struct Supervisor<'a> {
    rti: &'a Rti,
    plan: &'a Plan<'a>,
    exits: BTreeMap<String, Result<(), String>>,
}

impl<'a> Supervisor<'a> {
    pub fn new(rti: &'a Rti, plan: &'a Plan<'a>) -> Self {
        Self { rti, plan, exits: BTreeMap::new() }
    }

    /// Returns when all have ended, or at the first failure that the federation cannot survive.
    pub async fn follow(&mut self, crew: &mut Crew, options: &Options) -> Result<()> {
        let end = self.plan.parameters.get("end").and_then(Value::as_f64);
        let mut progress = (!options.is_quiet).then(|| Progress::new(end));
        loop {
            let exit = match timeout(TICK, crew.next_exit()).await {
                Ok(None) => return Ok(()),
                Ok(exit) => exit,
                Err(_) => None,
            };
            self.exits.extend(exit.clone());
            let report = self.report()?;
            if let Some(failure) = report.failure {
                return Err(self.blame(crew, failure, report.fatal_loss).await);
            }
            if let Some(progress) = &mut progress {
                self.rti
                    .status(&self.plan.definition.name)?
                    .iter()
                    .for_each(|it| progress.show(it));
            }
            if let Some(exit) = exit {
                self.let_go(exit, options)?;
            }
        }
    }

    /// The last report, once the links of the ended federates have closed and guests have left.
    pub async fn conclude(&mut self, crew: &mut Crew) -> Result<Report> {
        let is_over = |it: &Report| it.federates.is_empty();
        let settled = async {
            while !self.report().as_ref().map_or(true, is_over) {
                sleep(TICK / 20).await;
            }
        };
        let _ = timeout(GRACE, settled).await;
        let mut report = self.report()?;
        match report.failure.take() {
            Some(failure) => Err(self.blame(crew, failure, report.fatal_loss).await),
            None => Ok(report),
        }
    }

    /// The failures that the federation survived.
    pub fn losses(self) -> Vec<Error> {
        let loss = |(name, exit): Exit| Some(Error::Federate { name, fault: exit.err()? });
        self.exits.into_iter().filter_map(loss).collect()
    }

    fn let_go(&self, (name, exit): Exit, options: &Options) -> Result<()> {
        match exit {
            Err(fault) if !self.plan.survives_losses() || self.all_have_failed() => {
                return Err(Error::Federate { name, fault });
            }
            Err(fault) if !options.is_quiet => {
                note(&format!("warning: the run goes on without {name}, which {fault}"))
            }
            _ => {}
        }
        Ok(self.rti.excuse(&self.plan.definition.name, &name)?)
    }

    fn all_have_failed(&self) -> bool {
        self.exits.values().filter(|exit| exit.is_err()).count() == self.plan.members.len()
    }

    /// The victims of a loss often exit before the lost one does, so the RTI's word decides.
    async fn blame(&mut self, crew: &mut Crew, failure: Refusal, lost: Option<String>) -> Error {
        let Some(name) = lost.filter(|name| self.plan.roster().contains(name)) else {
            return failure.into();
        };
        let its_exit = async {
            while !self.exits.contains_key(&name)
                && let Some(exit) = crew.next_exit().await
            {
                self.exits.extend([exit]);
            }
        };
        let _ = timeout(GRACE, its_exit).await;
        match self.exits.remove(&name) {
            Some(Err(fault)) => Error::Federate { name, fault },
            Some(Ok(())) => Error::Federate {
                name,
                fault: "ended without resigning; resign before exiting".into(),
            },
            None => failure.into(),
        }
    }

    fn report(&self) -> Result<Report> {
        Ok(self.rti.report(&self.plan.definition.name)?)
    }
}
