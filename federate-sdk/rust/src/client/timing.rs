//! How a federate takes part in time: regulation, constraint and lookahead.

use super::clock::Request;
use super::{Client, Progress, Question, Reply};
use crate::{Result, TimeReport};
use std::task::Poll;
use tidelock_proto::v1::{self, call::Service};

pub fn enable_regulation(client: &mut Client, lookahead: f64) -> Result<()> {
    let call = Service::EnableTimeRegulation(v1::EnableTimeRegulation { lookahead });
    client.ask(call, Question::Lookahead(Some(lookahead)))
}

pub fn disable_regulation(client: &mut Client) -> Result<()> {
    client.duties.release_deletions(&mut client.member)?;
    let call = Service::DisableTimeRegulation(v1::DisableTimeRegulation {});
    client.ask(call, Question::Lookahead(None))
}

pub fn modify_lookahead(client: &mut Client, lookahead: f64) -> Result<()> {
    client.duties.release_deletions(&mut client.member)?;
    let call = Service::ModifyLookahead(v1::ModifyLookahead { lookahead });
    client.ask(call, Question::Lookahead(Some(lookahead)))
}

/// Ready once the request is pending, which an earlier one may have been all along.
pub fn enable_constrained(client: &mut Client) -> Progress<()> {
    match client.member.clock.pending() {
        Some(Request::Constraint) => {}
        Some(Request::Advance) => return Ok(Poll::Pending),
        None if client.is_asking() => return Ok(Poll::Pending),
        None => {
            let call = Service::EnableTimeConstrained(v1::EnableTimeConstrained {});
            let number = client.member.queue(call)?;
            client.member.clock.requested(number, Request::Constraint);
        }
    }
    Ok(Poll::Ready(()))
}

pub fn query(client: &mut Client, reply: Reply<TimeReport>) -> Result<()> {
    client.ask(Service::QueryTime(v1::QueryTime {}), Question::Time(reply))
}
