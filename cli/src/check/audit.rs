//! Follows one session's calls and callbacks.

use super::encodings::Encodings;
use super::report::{Exercise, Fault, Report};
use super::watches::Watches;
use std::collections::{BTreeMap, BTreeSet};
use tidelock_proto::support::Exact;
use tidelock_proto::v1::{self, Exception, call::Service, callback::Kind, delivery::Message};
use tidelock_proto::{Model, START_LABEL};

/// What the candidate had declared when it reached the start.
#[derive(Clone, Debug, Default)]
pub struct Candidate {
    pub federation: String,
    /// Whether that is the federation of the command line, and not its own.
    pub took_offer: bool,
    pub model: Model,
    pub evaluates_watches: bool,
    pub published: BTreeSet<u32>,
    /// The classes that it subscribes to or watches, each with an object's name if it gave one.
    pub wanted: BTreeMap<u32, String>,
}

#[derive(Default)]
pub struct Audit {
    pub name: String,
    pub has_joined: bool,
    pub is_member: bool,
    /// Whether its federation failed.
    pub was_dismissed: bool,
    has_started: bool,
    is_regulating: bool,
    pub now: f64,
    /// The numbers of its calls to create and destroy, which the standard's idiom lets fail.
    attempts: BTreeSet<u64>,
    calls: u64,
    declared: Candidate,
    encodings: Encodings,
    watches: Watches,
}

impl Audit {
    pub fn call(&mut self, service: Option<&Service>, report: &mut Report) {
        self.calls += 1;
        let Some(service) = service else { return };
        match service {
            Service::CreateFederationExecution(_) | Service::DestroyFederationExecution(_) => {
                self.attempts.insert(self.calls);
            }
            Service::JoinFederationExecution(join) if !self.is_member => {
                self.name.clone_from(&join.name);
                self.declared.federation.clone_from(&join.federation);
                self.declared.evaluates_watches = join.evaluates_watches;
            }
            Service::Publish(it) => _ = self.declared.published.insert(it.class),
            Service::Subscribe(it) => _ = self.declared.wanted.entry(it.class).or_default(),
            Service::Watch(it) => {
                self.declared.wanted.insert(it.object_class, it.object_name.clone());
            }
            Service::EnableTimeRegulation(_) => self.is_regulating = true,
            Service::DisableTimeRegulation(_) => self.is_regulating = false,
            Service::RequestAdvance(_) => self.has_started = true,
            Service::SynchronizationPointAchieved(it) => {
                self.has_started |= it.label == START_LABEL
            }
            Service::SendInteraction(it) => {
                self.sent(Exercise::Interactions, it.time, &it.values, report);
            }
            Service::UpdateAttributeValues(it) => {
                self.sent(Exercise::Updates, it.time, &it.values, report);
            }
            Service::Notify(it) => self.sent(Exercise::Notifications, it.time, &it.values, report),
            _ => {}
        }
        self.watches.call(service, self.now, &mut self.encodings, report);
    }

    pub fn callback(&mut self, callback: &Kind, report: &mut Report) {
        match callback {
            Kind::Joined(joined) => {
                report.count(Exercise::Joins);
                (self.has_joined, self.is_member, self.now) = (true, true, 0.0);
                self.encodings = Encodings::new(joined.object_model.clone().unwrap_or_default());
            }
            Kind::ObjectModelExtended(model) => self.encodings = Encodings::new(model.clone()),
            Kind::Resigned(_) => {
                report.count(Exercise::Resignations);
                self.is_member = false;
                self.finish(report);
            }
            // It closed its side of the stream, and so left without resigning.
            Kind::FederationFailed(it)
                if it.exception() == Exception::FederateLost
                    && it.explanation.starts_with(&format!("{} was lost", self.name)) => {}
            Kind::FederationFailed(it) => {
                report.add(Fault::FederationFailed, &it.explanation);
                (self.is_member, self.was_dismissed) = (false, true);
            }
            Kind::Refused(refused) => self.refused(refused, report),
            Kind::TimeRegulationEnabled(it) | Kind::TimeConstrainedEnabled(it) => {
                self.now = it.time
            }
            Kind::TimeAdvanceGrant(it) => {
                report.count(Exercise::Grants);
                self.now = it.time;
                self.watches.granted();
            }
            Kind::Delivery(v1::Delivery { message: Some(message), time, .. }) => match message {
                Message::ReceiveInteraction(_) | Message::ReflectAttributeValues(_) => {
                    report.count(Exercise::Deliveries);
                }
                Message::Notification(_) => report.count(Exercise::Crossings),
                _ => {
                    let time = time.unwrap_or_default().max(self.now);
                    self.watches.deliver(message, time, self.encodings.model(), report);
                }
            },
            _ => {}
        }
    }

    /// Reports the notifications that it still owes.
    pub fn finish(&mut self, report: &mut Report) {
        std::mem::take(&mut self.watches).finish(report);
    }

    pub fn candidate(&self, took_offer: bool) -> Option<Candidate> {
        let model = (self.is_member && self.has_started).then(|| self.encodings.model().clone())?;
        Some(Candidate { model, took_offer, ..self.declared.clone() })
    }

    pub fn when(&self) -> String {
        format!("at time {}", Exact(self.now))
    }

    /// What it is doing, as the rest of a sentence about it.
    pub fn stall(&self, status: Option<&v1::FederateStatus>) -> String {
        match status {
            _ if !self.has_started => {
                format!("has neither asked to advance nor achieved `{START_LABEL}`")
            }
            Some(it) if it.request.is_some() => format!("has waited: {}", it.explanation),
            _ => format!("has stayed {} without resigning", self.when()),
        }
    }

    fn sent(
        &mut self,
        what: Exercise,
        time: Option<f64>,
        values: &[v1::FieldValue],
        report: &mut Report,
    ) {
        report.count(what);
        time.inspect(|_| report.count(Exercise::Timestamps));
        // The RTI refuses this only of a regulating federate.
        if let Some(time) = time.filter(|&time| time < self.now && !self.is_regulating) {
            let (time, when) = (Exact(time), self.when());
            report.add(Fault::SendInThePast, format!("{when} it sent a message for {time}"));
        }
        values.iter().for_each(|value| self.encodings.check(value, self.now, report));
    }

    fn refused(&mut self, refused: &v1::Refused, report: &mut Report) {
        let v1::Refused { call, explanation, .. } = refused;
        let fault = match refused.exception() {
            Exception::FederationExecutionAlreadyExists
            | Exception::FederationExecutionDoesNotExist
            | Exception::FederatesCurrentlyJoined
                if self.attempts.remove(call) =>
            {
                return;
            }
            // Calls that crossed with the news.
            Exception::FederateNotExecutionMember if self.was_dismissed => return,
            Exception::InvalidLogicalTime if !explanation.contains("NaN") => Fault::SendInThePast,
            _ => Fault::RefusedCall,
        };
        report.add(fault, format!("call {call}: {explanation}"));
    }
}
