//! Keeps a panic in one federation's core from going any further.

use crate::core::Federation;
use crate::{Refusal, Report};
use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use tidelock_proto::v1::Exception;

/// A federation's core, or what is left of it after a panic.
pub(super) enum Contained {
    Sound(Box<Federation>),
    /// Nothing in the core can be trusted any more, so only its last report is kept.
    Broken {
        failure: Refusal,
        report: Box<Report>,
    },
}

impl Contained {
    /// Fails if the core panics now, or has before.
    pub fn attempt<T>(&mut self, act: impl FnOnce(&mut Federation) -> T) -> Result<T, Refusal> {
        let federation = match self {
            Self::Sound(federation) => federation,
            Self::Broken { failure, .. } => return Err(failure.clone()),
        };
        let panic = match catch_unwind(AssertUnwindSafe(|| act(federation))) {
            Ok(outcome) => return Ok(outcome),
            Err(panic) => panic,
        };
        let failure = blame(federation.name(), &*panic);
        let report = Box::new(salvage(federation, &failure));
        *self = Self::Broken { failure: failure.clone(), report };
        Err(failure)
    }

    /// For questions that are too simple to panic.
    pub fn sound(&self) -> Option<&Federation> {
        match self {
            Self::Sound(federation) => Some(federation),
            Self::Broken { .. } => None,
        }
    }

    pub fn digest(&mut self) -> String {
        self.attempt(|federation| federation.digest()).unwrap_or_else(|_| self.report().digest)
    }

    pub fn report(&mut self) -> Report {
        if let Self::Broken { report, .. } = self {
            return (**report).clone();
        }
        self.attempt(|federation| federation.report()).unwrap_or_else(|_| self.report())
    }
}

/// Turns a panic in the making of a federation into a refusal.
pub(super) fn create(
    name: &str,
    make: impl FnOnce() -> Result<Federation, Refusal>,
) -> Result<Contained, Refusal> {
    let made = catch_unwind(AssertUnwindSafe(make)).map_err(|panic| blame(name, &*panic))?;
    Ok(Contained::Sound(Box::new(made?)))
}

fn blame(federation: &str, panic: &(dyn Any + Send)) -> Refusal {
    let text = panic.downcast_ref::<String>().map(String::as_str);
    let cause = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no cause is known");
    let explanation =
        format!("a fault in the RTI ended {federation:.256} ({cause}); please report this");
    tracing::error!(federation, "failed: {explanation}");
    Refusal { exception: Exception::RtiInternalError, explanation }
}

/// The digest and the results so far, if they can still be read.
fn salvage(federation: &Federation, failure: &Refusal) -> Report {
    let last = catch_unwind(AssertUnwindSafe(|| federation.report())).ok();
    let (digest, results, losses) =
        last.map(|report| (report.digest, report.results, report.losses)).unwrap_or_default();
    Report {
        time: None,
        federates: Vec::new(),
        awaited: Vec::new(),
        digest,
        results,
        failure: Some(failure.clone()),
        fatal_loss: None,
        losses,
    }
}
