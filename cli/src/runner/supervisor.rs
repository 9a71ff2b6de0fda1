//! Follows a run to its end, and finds who is at fault if it fails.

use super::children::{Children, Exit, GRACE};
use super::{Losses, Options, progress};
use crate::console::note;
use crate::definition::Plan;
use crate::error::{Error, Result};
use std::collections::BTreeMap;
use tidelock_rti::{Attendance, Refusal, Report, Rti};
use tokio::sync::watch;
use tokio::time::timeout;

pub struct Supervisor<'a> {
    rti: &'a Rti,
    plan: &'a Plan<'a>,
    attendance: watch::Receiver<Attendance>,
    exits: BTreeMap<String, Result<(), String>>,
}

impl<'a> Supervisor<'a> {
    pub fn new(rti: &'a Rti, plan: &'a Plan<'a>) -> Result<Self> {
        let attendance = rti.attendance(&plan.definition.name)?;
        Ok(Self { rti, plan, attendance, exits: BTreeMap::new() })
    }

    /// Returns when all have ended, or at the first failure that the federation cannot survive.
    pub async fn follow(&mut self, children: &mut Children, options: &Options) -> Result<()> {
        let (rti, plan) = (self.rti, self.plan);
        let run = self.follow_exits(children, options);
        if options.is_quiet { run.await } else { progress::show_during(rti, plan, run).await }
    }

    /// The last report, once the links of the ended federates have closed and guests have left.
    pub async fn conclude(&mut self, children: &mut Children) -> Result<Report> {
        let _ = timeout(GRACE, self.attendance.wait_for(|it| it.members == 0)).await;
        self.sound_report(children).await
    }

    /// The failures that the federation survived.
    pub fn losses(&self) -> Losses {
        let errors = self.exits.iter().filter_map(|(name, exit)| {
            let fault = exit.clone().err()?;
            Some(Error::Federate { name: name.clone(), fault })
        });
        Losses::new(self.plan.members.len(), errors)
    }

    async fn follow_exits(&mut self, children: &mut Children, options: &Options) -> Result<()> {
        loop {
            let exit = tokio::select! {
                biased;
                exit = children.next_exit() => exit,
                // This also ends if the federation is destroyed, which the report then says.
                _ = self.attendance.wait_for(|it| it.has_failed) => break,
            };
            let Some(exit) = exit else { return Ok(()) };
            self.exits.extend([exit.clone()]);
            if exit.1.is_err() {
                // It may only be a victim of the federation's failure.
                self.sound_report(children).await?;
            }
            self.let_go(exit, options)?;
        }
        self.sound_report(children).await.map(drop)
    }

    fn let_go(&self, (name, exit): Exit, options: &Options) -> Result<()> {
        match exit {
            Err(fault) if !self.plan.survives_losses() || self.losses().are_total() => {
                return Err(Error::Federate { name, fault });
            }
            Err(fault) if !options.is_quiet => {
                note(&format!("warning: the run goes on without {name}, which {fault}"))
            }
            _ => {}
        }
        Ok(self.rti.excuse(&self.plan.definition.name, &name)?)
    }

    /// The federation's report, unless it has failed.
    async fn sound_report(&mut self, children: &mut Children) -> Result<Report> {
        let mut report = self.rti.report_async(&self.plan.definition.name).await?;
        match report.failure.take() {
            Some(failure) => Err(self.blame(children, failure, report.fatal_loss).await),
            None => Ok(report),
        }
    }

    /// The victims of a loss often exit before the lost one does, so the RTI's word decides.
    async fn blame(
        &mut self,
        children: &mut Children,
        failure: Refusal,
        lost: Option<String>,
    ) -> Error {
        let Some(name) = lost.filter(|name| self.plan.roster().contains(name)) else {
            return failure.into();
        };
        let its_exit = async {
            while !self.exits.contains_key(&name)
                && let Some(exit) = children.next_exit().await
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
}
