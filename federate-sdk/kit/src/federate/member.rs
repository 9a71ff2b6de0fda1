//! A model's membership of a federation.

use super::run::Run;
use crate::error::not_negative;
use crate::{Error, Model};
use std::mem;
use std::ops::{Deref, DerefMut};
use tidelock_federate::{Builder, Evaluation, Exception, Federate};

/// A federate that runs a [`Model`]. It dereferences to the SDK's [`Federate`], for the run's
/// parameters and results.
///
/// ```no_run
/// # use tidelock_kit::{Error, Member, Model, var};
/// # async fn example() -> Result<(), Error> {
/// let mut member = Member::join(tidelock_federate::Federate::builder("tank")).await?;
/// let mut model = Model::new((1.0,));
/// model.derivative(var!(0), |level| -level.0);
/// model.object("Tank", "tank").attribute("Level", |level| level.0);
/// let (level,) = member.run(model, 60.0).await?;
/// member.report("level", &level)?;
/// member.resign().await
/// # }
/// ```
#[derive(Debug)]
pub struct Member(Federate);

impl Member {
    /// Joins, regulating and constrained. The lookahead is 0 unless the builder gives one.
    pub async fn join(builder: Builder) -> Result<Self, Error> {
        let mut federate =
            builder.evaluation(Evaluation::Manual).skips_synchronization_points().join().await?;
        if federate.lookahead().is_none() {
            federate.enable_regulation(0.0).await?;
        }
        match federate.enable_constrained().await {
            Err(error) if error.exception() != Some(Exception::TimeConstrainedAlreadyEnabled) => {
                Err(error.into())
            }
            _ => Ok(Self(federate)),
        }
    }

    /// Runs a model up to and including `end`, or until it stops, and returns its final state.
    ///
    /// A member that joined late first runs alone up to the federation's time, and sends nothing
    /// of that.
    pub async fn run<S: 'static>(&mut self, mut model: Model<S>, end: f64) -> Result<S, Error> {
        not_negative("the end of the run", end)?;
        let objects = model.objects.drain(..).map(|it| it.erase(&mut model.signals)).collect();
        let mut run =
            Run::declare(&mut self.0, mem::take(&mut model.interface), objects, end).await?;
        model.seed(run.seed());
        let mut engine = model.into_engine()?;
        run.until(&mut engine, end).await?;
        Ok(engine.model.state)
    }

    /// Deletes the model's objects and leaves the federation.
    pub async fn resign(self) -> Result<(), Error> {
        Ok(self.0.resign().await?)
    }
}

impl Deref for Member {
    type Target = Federate;

    fn deref(&self) -> &Federate {
        &self.0
    }
}

impl DerefMut for Member {
    fn deref_mut(&mut self) -> &mut Federate {
        &mut self.0
    }
}
