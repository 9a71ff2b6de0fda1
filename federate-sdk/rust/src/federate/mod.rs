//! A joined federate: the typed, async face of the client.

mod binding;
mod driver;
mod messages;
mod sharing;

use crate::client::{Client, Question, advancing, points, timing};
use crate::raw::Session;
use crate::transport::Wire;
use crate::{Advance, Builder, Error, Evaluation, Event, Model, Result, TimeReport};
use bytes::Bytes;
use driver::Driver;
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::collections::BTreeMap;
use std::sync::mpsc;
use tidelock_proto::v1::{self, ResignAction, call::Service};

/// A member of a federation.
///
/// Methods that are not `async` check what they can and queue a call. The queue leaves as one frame
/// when the federate next awaits something. If the RTI refuses one of those calls, that await
/// returns the error.
///
/// Every wait is safe to cancel. A call that was already made still takes effect, in full, when a
/// later wait takes in its answer.
///
/// End with [`resign`](Self::resign): a federate that is just dropped counts as lost.
#[derive(Debug)]
pub struct Federate {
    client: Client,
    wire: Wire,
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
        joined: v1::Joined,
        evaluation: Evaluation,
        results: Option<mpsc::Sender<(String, String)>>,
    ) -> Self {
        let (wire, calls) = session.into_parts();
        Self { client: Client::new(calls, join, joined, evaluation), wire, results }
    }

    /// The name that it joined with.
    pub fn name(&self) -> &str {
        &self.client.member.name
    }

    /// The federation's name.
    pub fn federation(&self) -> &str {
        &self.client.member.federation
    }

    /// The federation's merged object model.
    pub fn model(&self) -> &Model {
        self.client.member.model()
    }

    /// The run's seed. Derive every random stream from it and a stable name.
    pub fn seed(&self) -> u64 {
        self.client.run.seed()
    }

    /// The run's parameters, as a struct with a field for each one that this federate needs.
    pub fn parameters<T: DeserializeOwned>(&self) -> Result<T> {
        self.client.run.parameters(self.name())
    }

    /// All the run's parameters, each as JSON text.
    #[doc(hidden)]
    pub fn raw_parameters(&self) -> &BTreeMap<String, String> {
        self.client.run.raw_parameters()
    }

    /// A file that came with the federation, such as the picture that a viewer draws.
    pub fn attachment(&self, name: &str) -> Option<&[u8]> {
        self.attachments().get(name).map(|bytes| &bytes[..])
    }

    /// All the files that came with the federation.
    #[doc(hidden)]
    pub fn attachments(&self) -> &BTreeMap<String, Bytes> {
        self.client.run.attachments()
    }

    /// Adds to the run's results, which `tidelock run` prints.
    pub fn report(&mut self, name: &str, value: &(impl Serialize + ?Sized)) -> Result<()> {
        let json = serde_json::to_string(value)
            .map_err(|error| Error::settings(format!("result {name} is not JSON: {error}")))?;
        self.report_json(name, json)
    }

    /// Adds a result that is already JSON text.
    #[doc(hidden)]
    pub fn report_json(&mut self, name: &str, json: String) -> Result<()> {
        if let Some(channel) = &self.results {
            // A receiver that has gone wants no copy.
            drop(channel.send((name.to_owned(), json.clone())));
        }
        self.queue(Service::ReportResult(v1::ReportResult { name: name.into(), json }))
    }

    /// Sends the queued calls now, and takes in what has already arrived.
    pub async fn flush(&mut self) -> Result<()> {
        self.driver().flush().await
    }

    /// Makes any call of the contract, and waits until the RTI has accepted it.
    ///
    /// The federate does not learn from it, so use its own methods for time and for its objects.
    pub async fn call(&mut self, service: Service) -> Result<()> {
        self.driver().ask(|client| client.ask(service, Question::Acceptance)).await
    }

    /// Deletes this federate's objects, gives up its attributes of others', and leaves. What it has
    /// sent is still delivered.
    pub async fn resign(self) -> Result<()> {
        self.resign_with(ResignAction::CancelThenDeleteThenDivest).await
    }

    /// Leaves, with a choice of what becomes of this federate's objects.
    pub async fn resign_with(mut self, action: ResignAction) -> Result<()> {
        self.leave(action).await
    }

    /// As [`resign_with`](Self::resign_with), but the federate can go on if the RTI refuses. Once it
    /// has left, this does nothing.
    #[doc(hidden)]
    pub async fn leave(&mut self, action: ResignAction) -> Result<()> {
        self.driver().leave(action).await
    }

    /// Whether it has neither resigned nor heard that the federation failed.
    #[doc(hidden)]
    pub fn is_member(&self) -> bool {
        self.client.member.outbox.check_member().is_ok()
    }

    fn queue(&mut self, service: Service) -> Result<()> {
        self.client.member.queue(service).map(drop)
    }

    fn driver(&mut self) -> Driver<'_> {
        Driver { client: &mut self.client, wire: &mut self.wire }
    }
}

/// Moving through logical time.
impl Federate {
    /// The logical time that it was last granted.
    pub fn time(&self) -> f64 {
        self.client.member.clock.time()
    }

    /// The lookahead in force, if it is regulating. After a decrease, that is what is left of the
    /// earlier one, until time has advanced far enough.
    pub fn lookahead(&self) -> Option<f64> {
        self.client.member.clock.lookahead()
    }

    /// The least time that it may send for, if it is regulating.
    pub fn earliest_send_time(&self) -> Option<f64> {
        self.client.member.clock.earliest_send()
    }

    /// Moves to the next event and returns it, or moves to `until` and returns `None`.
    ///
    /// It advances by NERA, so with zero lookahead an answer can have the time of its cause. Other
    /// federates' answers at `until` itself may come with the next call.
    ///
    /// Nothing is lost if this is cancelled: the next call takes up the same request.
    pub async fn next_event(&mut self, until: f64) -> Result<Option<Event>> {
        let mut has_asked = false;
        self.driver().run(|client| advancing::next_event(client, until, &mut has_asked)).await
    }

    /// As [`next_event`](Self::next_event), but returns `None` only once `until` has settled: every
    /// message for it has come, with every answer to those.
    ///
    /// With zero lookahead the federate can still send for `until`, and let it settle again. An
    /// instant cannot settle while a federate that may send for it waits for something other than
    /// time, such as a synchronization point.
    pub async fn next_event_settling(&mut self, until: f64) -> Result<Option<Event>> {
        self.driver().run(|client| advancing::next_event_settling(client, until)).await
    }

    /// Moves to the next event of the run and returns it, or returns `None` when the run is over.
    ///
    /// That is when [`end`](Self::end) has settled, so what happens at `end` itself is not lost.
    /// With no `end`, or in a federate that is not regulating, it is when nothing more can come.
    /// An `end` that is no time counts as none, with a warning.
    pub async fn next_event_to_end(&mut self) -> Result<Option<Event>> {
        match advancing::last_instant(&self.client) {
            Some(end) => self.next_event_settling(end).await,
            None => self.next_event(f64::INFINITY).await,
        }
    }

    /// The time at which the run ends: its parameter `end`, if it has one.
    pub fn end(&self) -> Result<Option<f64>> {
        self.client.run.end(self.name())
    }

    /// Moves to a time by TAR, and returns all that happened up to and at it.
    pub async fn advance_to(&mut self, time: f64) -> Result<Vec<Event>> {
        self.advance(Advance::Time, time).await
    }

    /// Asks for a time, waits for the grant and returns what came before it.
    ///
    /// If this is cancelled, the next call with the same arguments takes up the same request.
    pub async fn advance(&mut self, how: Advance, time: f64) -> Result<Vec<Event>> {
        self.driver().run(|client| advancing::advance(client, how, time)).await
    }

    /// Makes one request, or takes up the one that is pending, and returns at its grant. That may be
    /// short of `time` with no event: at a watch's order, or at a stop of the SDK's own.
    #[doc(hidden)]
    pub async fn advance_once(&mut self, how: Advance, time: f64) -> Result<Vec<Event>> {
        let (goal, mut has_asked) = ((how, time), false);
        self.driver().run(|client| advancing::advance_once(client, goal, &mut has_asked)).await
    }

    /// Whether [`advance_once`](Self::advance_once) ended at a settled time, with no call since.
    #[doc(hidden)]
    pub fn is_settled(&self) -> bool {
        self.client.member.clock.is_settled()
    }

    /// Waits for an event without asking for a time. This is for receive-order messages.
    pub async fn receive(&mut self) -> Result<Event> {
        self.driver().ensure_started().await?;
        self.driver().run(advancing::receive).await
    }

    /// An event that has already come, if there is one. [`flush`](Self::flush) takes more in.
    pub fn try_receive(&mut self) -> Option<Event> {
        self.client.events.pop()
    }

    /// Asks the RTI what can still reach this federate.
    pub async fn query_time(&mut self) -> Result<TimeReport> {
        self.driver().query(timing::query).await
    }

    /// Becomes regulating. A late joiner's time moves up to the federation's.
    pub async fn enable_regulation(&mut self, lookahead: f64) -> Result<()> {
        self.driver().ask(|client| timing::enable_regulation(client, lookahead)).await
    }

    /// Stops holding others back.
    pub async fn disable_regulation(&mut self) -> Result<()> {
        self.driver().ask(timing::disable_regulation).await
    }

    /// Becomes constrained, which waits until the others have passed this federate's time.
    pub async fn enable_constrained(&mut self) -> Result<()> {
        self.driver().run(timing::enable_constrained).await?;
        self.driver().until(|client| !client.member.clock.is_waiting()).await
    }

    /// Stops waiting for others. Queued messages arrive at once.
    pub async fn disable_constrained(&mut self) -> Result<()> {
        self.call(Service::DisableTimeConstrained(v1::DisableTimeConstrained {})).await
    }

    /// Changes the lookahead. A smaller one takes hold as time advances.
    pub async fn modify_lookahead(&mut self, lookahead: f64) -> Result<()> {
        self.driver().ask(|client| timing::modify_lookahead(client, lookahead)).await
    }

    /// Whether receive-order messages may come while it is constrained and not advancing.
    pub fn set_asynchronous_delivery(&mut self, enabled: bool) -> Result<()> {
        self.queue(Service::SetAsynchronousDelivery(v1::SetAsynchronousDelivery { enabled }))
    }
}

/// Synchronization points, and the start barrier.
impl Federate {
    /// Waits until the whole roster has declared its interests. The first advance does this too.
    pub async fn start(&mut self) -> Result<()> {
        self.driver().start().await
    }

    /// Waits until every member has called this with the same label.
    ///
    /// If this is cancelled, the next call with that label takes up the same wait.
    pub async fn synchronize(&mut self, label: &str) -> Result<()> {
        self.driver().synchronize(label).await
    }

    /// Announces a synchronization point to these federates, or with none named to all.
    pub async fn register_point(&mut self, label: &str, federates: &[&str]) -> Result<()> {
        self.register_point_with(label, federates, Bytes::new()).await
    }

    /// Announces a synchronization point with a user-supplied tag.
    #[doc(hidden)]
    pub async fn register_point_with(
        &mut self,
        label: &str,
        federates: &[&str],
        user_tag: Bytes,
    ) -> Result<()> {
        self.driver().ask(|client| points::register(client, label, federates, user_tag)).await
    }

    /// Achieves an announced point. [`Event::Synchronized`] follows when everyone has.
    pub fn achieve_point(&mut self, label: &str) -> Result<()> {
        self.achieve_point_with(label, false)
    }

    /// Achieves a point, and says whether what it stands for went wrong.
    #[doc(hidden)]
    pub fn achieve_point_with(&mut self, label: &str, failed: bool) -> Result<()> {
        points::achieve(&mut self.client, label, failed).map(drop)
    }
}
