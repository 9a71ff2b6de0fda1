//! Turns callbacks into state and events.

use super::outbox::Membership;
use super::{Client, Question, deliveries, ownership, points, sending};
use crate::event::{PointAnnouncement, Retraction, Synchronization};
use crate::{Error, Event, Exception, MessageId, Model, Result, TimeReport};
use tidelock_proto::v1::{self, callback::Kind};

/// Takes in one callback. An error is a refusal, or the federation's failure.
pub fn absorb(client: &mut Client, callback: Kind) -> Result<()> {
    let Client { member, events, .. } = client;
    let time = member.clock.time();
    match callback {
        Kind::Delivery(delivery) => return deliveries::receive(client, delivery),
        Kind::TimeAdvanceGrant(grant)
        | Kind::TimeRegulationEnabled(grant)
        | Kind::TimeConstrainedEnabled(grant) => {
            member.clock.granted(&grant);
            let (federation, federate) = (&member.federation, &member.name);
            tracing::trace!(federation, federate, time = grant.time, "granted");
        }
        Kind::Refused(refused) => return refusal(client, refused),
        Kind::FederationFailed(failed) => {
            let exception = failed.exception();
            let error = Error::FederationFailed { exception, explanation: failed.explanation };
            member.outbox.close(Membership::Failed(error.clone()));
            return Err(error);
        }
        Kind::ObjectModelExtended(model) => {
            member.classes.extend(Model::new(model));
            events.push(Event::ModelExtended { time });
        }
        Kind::AnnounceSynchronizationPoint(point) => {
            let (label, user_tag) = (point.label, point.user_tag);
            events.push(Event::PointAnnounced(PointAnnouncement { time, label, user_tag }));
        }
        Kind::FederationSynchronized(point) => {
            let (label, failed_federates) = (point.label, point.failed_federates);
            client.points.reached(Synchronization { time, label, failed_federates }, events);
        }
        Kind::FederateLost(lost) => {
            events.push(Event::FederateLost { time, federate: lost.federate });
        }
        Kind::RequestRetraction(taken) => {
            let (sender, message_id) = (taken.sender, MessageId(taken.message_id));
            events.push(Event::Retracted(Retraction { time, sender, message_id }));
        }
        other => return answer(client, other),
    }
    Ok(())
}

/// Acts on the answer to the open question. Any other callback is passed over.
fn answer(client: &mut Client, callback: Kind) -> Result<()> {
    let Some((number, question)) = client.question.take() else { return Ok(()) };
    match (question, callback) {
        (question, Kind::Confirmed(confirmed)) if confirmed.call == number => {
            return confirmation(client, question);
        }
        (Question::Time(reply), Kind::TimeReport(report)) => {
            reply.get_or_init(|| TimeReport {
                greatest_available_logical_time: report.greatest_available_logical_time,
                least_incoming_timestamp: report.least_incoming_timestamp,
            });
        }
        (Question::Owners(reply), Kind::InformAttributeOwnership(report)) => {
            let entry = |(attribute, owner): (u32, String)| {
                let attribute = client.member.model().field_name(attribute).to_owned();
                (attribute, Some(owner).filter(|name| !name.is_empty()))
            };
            reply.get_or_init(|| report.owners.into_iter().map(entry).collect());
        }
        (Question::DivestitureIfWanted(divesting, reply), Kind::AttributesDivested(divested)) => {
            reply.get_or_init(|| client.member.attribute_names(&divested.attributes));
            let attributes = divested.attributes;
            ownership::complete(client, &ownership::Divesting { attributes, ..divesting });
        }
        (Question::Resignation { earlier_refusal }, Kind::Resigned(_)) => {
            client.member.outbox.close(Membership::Resigned);
            return earlier_refusal.map_or(Ok(()), Err);
        }
        (question, _) => client.question = Some((number, question)),
    }
    Ok(())
}

fn confirmation(client: &mut Client, question: Question) -> Result<()> {
    match question {
        Question::Registration(owned) => sending::adopt(client, owned),
        Question::Watch(watch, parameters) => client.watches.accepted(watch, parameters),
        Question::Lookahead(lookahead) => client.member.clock.set_lookahead(lookahead),
        Question::Retraction(message) => client.duties.retract(&mut client.member, message)?,
        Question::Divestiture(divesting) => ownership::complete(client, &divesting),
        Question::Point(label) => points::registered(client, &label)?,
        _ => {}
    }
    Ok(())
}

fn refusal(client: &mut Client, refused: v1::Refused) -> Result<()> {
    let (call, exception) = (refused.call, refused.exception());
    let error = Error::Refused { exception, explanation: refused.explanation };
    if client.member.clock.refused(call) {
        client.journey = None;
    }
    client.points.refused(call);
    if let Some((_, Question::Point(label))) = client.question.take_if(|(open, _)| *open == call)
        && exception == Exception::SynchronizationPointLabelNotUnique
    {
        return points::registered(client, &label);
    }
    if let Some((_, Question::Resignation { earlier_refusal })) = &mut client.question {
        earlier_refusal.get_or_insert(error);
        return Ok(());
    }
    Err(error)
}
