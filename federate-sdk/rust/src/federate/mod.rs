//! A joined federate. Each service group adds its methods in a file of its own.

mod callbacks;
mod declarations;
mod evaluation;
mod objects;
mod ownership;
mod regions;
mod sending;
mod synchronization;
mod time;
mod transfers;
mod watches;

pub use regions::Region;
pub use time::{Advance, TimeReport};
pub use watches::{Watch, WatchId};

use crate::classes::Classes;
use crate::error::refuse;
use crate::evaluator::Evaluator;
use crate::raw::Session;
use crate::{Builder, Error, Evaluation, Event, Object, Result};
use prost::Message;
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::collections::{BTreeMap, BTreeSet, HashMap, VecDeque};
use std::sync::{Arc, mpsc};
use tidelock_proto::Model;
use tidelock_proto::v1::{self, ResignAction, call::Service};

/// A member of a federation.
///
/// Methods that are not `async` check what they can and queue a call. The queue leaves as one frame
/// when the federate next awaits something. If the RTI refuses one of those calls, that await
/// returns the error.
///
/// End with [`resign`](Self::resign): a federate that is just dropped counts as lost.
#[derive(Debug)]
pub struct Federate {
    session: Session,
    name: String,
    federation: String,
    /// Less the object model, which is in `classes`.
    joined: v1::Joined,
    classes: Classes,
    clock: time::Clock,
    /// Published classes with their attributes.
    published: BTreeMap<u32, Arc<BTreeSet<u32>>>,
    owned: BTreeMap<u64, objects::Owned>,
    objects_registered: u64,
    /// The objects that it has discovered or registered.
    known: HashMap<u64, Object>,
    regions: regions::Regions,
    watches: watches::Watches,
    /// `None` unless the SDK evaluates at updates.
    evaluator: Option<Evaluator>,
    events: VecDeque<Event>,
    /// The size of what has arrived since `events` was last empty.
    backlog_bytes: usize,
    failure: Option<Error>,
    results: Option<mpsc::Sender<(String, String)>>,
}

impl Federate {
    /// Starts to describe a federate.
    pub fn builder(name: impl Into<String>) -> Builder {
        Builder::new(name.into())
    }

    pub(crate) fn new(
        session: Session,
        join: v1::JoinFederationExecution,
        mut joined: v1::Joined,
        evaluation: Evaluation,
        results: Option<mpsc::Sender<(String, String)>>,
    ) -> Self {
        Self {
            session,
            name: join.name,
            federation: join.federation,
            classes: Classes::new(Model::new(joined.object_model.take().unwrap_or_default())),
            joined,
            clock: time::Clock::default(),
            published: BTreeMap::new(),
            owned: BTreeMap::new(),
            objects_registered: 0,
            known: HashMap::new(),
            regions: regions::Regions::default(),
            watches: watches::Watches::default(),
            evaluator: (evaluation == Evaluation::AtUpdates).then(Evaluator::default),
            events: VecDeque::new(),
            backlog_bytes: 0,
            failure: None,
            results,
        }
    }

    /// The name that it joined with.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The federation's name.
    pub fn federation(&self) -> &str {
        &self.federation
    }

    /// The federation's merged object model.
    pub fn model(&self) -> &Model {
        &self.classes.model
    }

    /// The run's seed. Derive every random stream from it and a stable name.
    pub fn seed(&self) -> u64 {
        self.joined.seed
    }

    /// The run's parameters, as a struct with a field for each one that this federate needs.
    pub fn parameters<T: DeserializeOwned>(&self) -> Result<T> {
        let parse =
            |(key, json): (&String, &String)| Ok((key.clone(), serde_json::from_str(json)?));
        let map: serde_json::Result<_> = self.joined.parameters.iter().map(parse).collect();
        map.and_then(|map| {
            serde_path_to_error::deserialize(serde_json::Value::Object(map))
                .map_err(serde::de::Error::custom)
        })
        .map_err(|error| {
            let name = &self.name;
            Error::settings(format!("{name} cannot use the federation's parameters: {error}"))
        })
    }

    /// A file that came with the federation, such as the picture that a viewer draws.
    pub fn attachment(&self, name: &str) -> Option<&[u8]> {
        self.joined.attachments.get(name).map(|bytes| &bytes[..])
    }

    /// Adds to the run's results, which `tidelock run` prints.
    pub fn report(&mut self, name: &str, value: &(impl Serialize + ?Sized)) -> Result<()> {
        let json = serde_json::to_string(value)
            .map_err(|error| Error::settings(format!("result {name} is not JSON: {error}")))?;
        if let Some(channel) = &self.results {
            // A receiver that has gone wants no copy.
            drop(channel.send((name.to_owned(), json.clone())));
        }
        self.queue(Service::ReportResult(v1::ReportResult { name: name.into(), json })).map(drop)
    }

    /// Sends the queued calls now, and takes in what has already arrived.
    pub async fn flush(&mut self) -> Result<()> {
        self.check_member()?;
        // Twice, since what arrives can make the SDK notify watchers.
        for _ in 0..2 {
            self.evaluate_due()?;
            while let Some(callback) = self.session.next_until_sent().await? {
                self.absorb(callback)?;
            }
            // On a runtime with one thread, this is the connection's turn to write.
            tokio::task::yield_now().await;
        }
        Ok(())
    }

    /// Makes any call of the contract, and waits until the RTI has accepted it.
    ///
    /// The federate does not learn from it, so use its own methods for time and for its objects.
    pub async fn call(&mut self, service: Service) -> Result<()> {
        let number = self.queue(v1::Call { confirm: true, service: Some(service) })?;
        self.wait(|_, answer| match answer {
            Some(v1::callback::Kind::Confirmed(it)) if it.call == number => Some(()),
            _ => None,
        })
        .await
    }

    /// Deletes this federate's objects, gives up its attributes of others', and leaves. What it has
    /// sent is still delivered.
    pub async fn resign(self) -> Result<()> {
        self.resign_with(ResignAction::CancelThenDeleteThenDivest).await
    }

    /// Leaves, with a choice of what becomes of this federate's objects.
    pub async fn resign_with(mut self, action: ResignAction) -> Result<()> {
        self.stop_evaluating(self.owned.keys().copied().collect())?;
        let resign = v1::ResignFederationExecution { action: action.into() };
        let number = self.queue(Service::ResignFederationExecution(resign))?;
        // An earlier call's refusal must not make a resigning federate look lost.
        let mut outcome = Ok(());
        loop {
            match self.session.next().await? {
                v1::callback::Kind::Resigned(_) => return outcome,
                v1::callback::Kind::Refused(refused) if refused.call != number => {
                    outcome =
                        outcome.and(self.absorb(v1::callback::Kind::Refused(refused)).map(drop));
                }
                v1::callback::Kind::Delivery(_) => {}
                other => drop(self.absorb(other)?),
            }
        }
    }

    /// Queues a call and returns its number.
    fn queue(&mut self, call: impl Into<v1::Call>) -> Result<u64> {
        self.check_member()?;
        let call = call.into();
        let (size, limit) = (call.encoded_len(), self.joined.max_message_bytes);
        if size as u64 > limit {
            refuse!(
                LimitExceeded,
                "{} cannot send a message of {size} bytes: the limit is {limit}; split it, or \
                 raise the RTI's --max-message-bytes",
                self.name,
            );
        }
        Ok(self.session.call_of_size(call, size))
    }

    fn check_member(&self) -> Result<()> {
        self.failure.clone().map_or(Ok(()), Err)
    }
}
