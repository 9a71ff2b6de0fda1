//! How a federate joins.

use crate::raw::Session;
use crate::transport::Retry;
use crate::{Endpoint, Error, Exception, Federate, Module, Result};
use std::env;
use std::sync::mpsc::Sender;
use std::time::Duration;
use tidelock_proto::v1::{self, call::Service, callback::Kind};
use tidelock_proto::{DEFAULT_ADDRESS, DEFAULT_SEED, Link};

/// Who evaluates the watches that others put on a federate's objects.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Evaluation {
    /// The SDK does, at each update. This is exact for attributes that only jump.
    #[default]
    AtUpdates,
    /// The federate does: it gets [`Event::Evaluate`](crate::Event::Evaluate) and calls
    /// [`Federate::notify`]. This is for owners with a solver of their own.
    Manual,
    /// Nobody does, and watchers are told so.
    Declined,
}

/// The settings of a federate that has yet to join.
///
/// Unless [`federation`](Self::federation) is set, the variables `TIDELOCK_FEDERATION` and
/// `TIDELOCK_NAME` choose the federation and replace the name. Unless [`rti`](Self::rti) is set,
/// `TIDELOCK_RTI` chooses the RTI. `tidelock run` sets all three.
#[derive(Debug)]
#[must_use]
pub struct Builder {
    join: v1::JoinFederationExecution,
    rti: Option<Endpoint>,
    link: Option<Link>,
    patience: Duration,
    lookahead: Option<f64>,
    constrained: bool,
    evaluation: Evaluation,
    results: Option<Sender<(String, String)>>,
}

impl Builder {
    pub(crate) fn new(name: String) -> Self {
        Self {
            join: v1::JoinFederationExecution { name, ..Default::default() },
            rti: None,
            link: None,
            patience: Duration::from_secs(60),
            lookahead: None,
            constrained: false,
            evaluation: Evaluation::default(),
            results: None,
        }
    }

    /// The federation to join. The default is `default`.
    pub fn federation(mut self, name: impl Into<String>) -> Self {
        self.join.federation = name.into();
        self
    }

    /// The RTI's URL, or an [`Endpoint`] with credentials. The default is `http://127.0.0.1:15160`.
    pub fn rti(mut self, rti: impl Into<Endpoint>) -> Self {
        self.rti = Some(rti.into());
        self
    }

    /// Joins through a link that is already open, such as one to an RTI in this process.
    pub fn link(mut self, link: Link) -> Self {
        self.link = Some(link);
        self
    }

    /// How long to wait for the RTI, and then for the federation. The default is a minute.
    pub fn patience(mut self, patience: Duration) -> Self {
        self.patience = patience;
        self
    }

    /// Makes the federate regulating with this lookahead, which may be 0, and constrained.
    pub fn lookahead(self, lookahead: f64) -> Self {
        self.regulating(lookahead).constrained()
    }

    /// Makes the federate hold constrained ones back, so that it can send in timestamp order.
    pub fn regulating(mut self, lookahead: f64) -> Self {
        self.lookahead = Some(lookahead);
        self
    }

    /// Makes the federate receive in timestamp order. With this alone it is an observer.
    pub fn constrained(mut self) -> Self {
        self.constrained = true;
        self
    }

    /// Adds to the federation's object model.
    ///
    /// A federate that brings a module or a roster creates the federation if it is not there, with
    /// seed 1. Any other waits for it.
    pub fn module(self, module: Module) -> Self {
        self.raw_modules(module.into_parts())
    }

    /// As [`module`](Self::module), with modules as the contract carries them.
    #[doc(hidden)]
    pub fn raw_modules(mut self, modules: impl IntoIterator<Item = v1::ObjectModelModule>) -> Self {
        self.join.modules.extend(modules);
        self.definition();
        self
    }

    /// The federates that start together, if this one is the first to join.
    pub fn roster(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.definition().roster = names.into_iter().map(Into::into).collect();
        self
    }

    /// Everything about the federation, if this federate is the first to join. A definition with no
    /// roster keeps the one that [`roster`](Self::roster) gave. Its seed counts even if it is 0.
    pub fn create(mut self, mut definition: v1::CreateFederationExecution) -> Self {
        if definition.roster.is_empty() {
            definition.roster = std::mem::take(&mut self.definition().roster);
        }
        self.join.create = Some(definition);
        self
    }

    /// Who evaluates watches on this federate's objects.
    pub fn evaluation(mut self, evaluation: Evaluation) -> Self {
        self.evaluation = evaluation;
        self
    }

    /// Leaves this federate out of all synchronization points but the start barrier.
    pub fn skips_synchronization_points(mut self) -> Self {
        self.join.skips_synchronization_points = true;
        self
    }

    /// What the RTI does with this federate's objects if it is lost.
    pub fn automatic_resign_action(mut self, action: v1::ResignAction) -> Self {
        self.join.set_automatic_resign_action(action);
        self
    }

    /// Also sends each result that the federate [`report`](Federate::report)s to a channel, as its
    /// name and JSON text. This is for a program that starts a federate and shows its results.
    #[doc(hidden)]
    pub fn copy_results_to(mut self, channel: Sender<(String, String)>) -> Self {
        self.results = Some(channel);
        self
    }

    /// Connects and joins.
    pub async fn join(self) -> Result<Federate> {
        let Self { mut join, rti, link, patience, lookahead, constrained, evaluation, results } =
            self;
        let variable = |name| env::var(name).ok().filter(|value| !value.is_empty());
        if join.federation.is_empty() {
            join.federation = variable("TIDELOCK_FEDERATION").unwrap_or_else(|| "default".into());
            join.name = variable("TIDELOCK_NAME").unwrap_or(join.name);
        }
        join.evaluates_watches = evaluation != Evaluation::Declined;
        let mut session = match link {
            Some(link) => Session::new(link),
            None => {
                let rti = rti.or_else(|| variable("TIDELOCK_RTI").map(Endpoint::new));
                Session::connect(rti.unwrap_or_else(|| DEFAULT_ADDRESS.into()), patience).await?
            }
        };
        let joined = join_when_created(&mut session, &join, patience).await?;
        let mut federate = Federate::new(session, join, joined, evaluation, results);
        if let Some(lookahead) = lookahead {
            federate.enable_regulation(lookahead).await?;
        }
        if constrained {
            federate.enable_constrained().await?;
        }
        Ok(federate)
    }

    fn definition(&mut self) -> &mut v1::CreateFederationExecution {
        let first = || v1::CreateFederationExecution { seed: DEFAULT_SEED, ..Default::default() };
        self.join.create.get_or_insert_with(first)
    }
}

async fn join_when_created(
    session: &mut Session,
    join: &v1::JoinFederationExecution,
    patience: Duration,
) -> Result<v1::Joined> {
    let mut retry = Retry::new(patience);
    session.call(Service::JoinFederationExecution(join.clone()));
    loop {
        match session.next().await? {
            Kind::Joined(joined) => return Ok(joined),
            Kind::Refused(refused) => {
                let exception = refused.exception();
                let is_early = exception == Exception::FederationExecutionDoesNotExist;
                if !(is_early && retry.pause(&format!("federation {}", join.federation)).await) {
                    return Err(Error::Refused { exception, explanation: refused.explanation });
                }
                session.call(Service::JoinFederationExecution(join.clone()));
            }
            _ => {}
        }
    }
}
