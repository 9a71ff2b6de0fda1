//! Giving attributes to other federates, and getting theirs.

use super::{Client, Question, Reply};
use crate::envelope::When;
use crate::error::refuse;
use crate::event::{Acquisition, Origin};
use crate::{Envelope, Object, Region, Result, Values};
use std::collections::BTreeMap;
use tidelock_proto::DELETE_PRIVILEGE;
use tidelock_proto::v1::{self, FieldValue, call::Service};

const LONGEST_NAME: usize = 256;

/// Attributes that this federate is about to give up, and from when.
#[derive(Debug)]
pub(crate) struct Divesting {
    pub object: u64,
    pub attributes: Vec<u32>,
    pub time: f64,
}

pub fn hand_over(
    client: &mut Client,
    object: &Object,
    attributes: &[&str],
    to: &str,
    given: Vec<FieldValue>,
    envelope: Envelope<'_>,
) -> Result<()> {
    let who = &client.member.name;
    if to.is_empty() || to.len() > LONGEST_NAME || to.contains(char::is_control) {
        let name = object.name();
        refuse!(IllegalName, "{who} cannot hand {name} to {to:?}: give a federate's name");
    }
    client.objects.check_values(who, object, &given)?;
    envelope.allow_only(&["user_tag"], "a hand-over")?;
    let time = client.member.stamp(envelope.when, "a hand-over")?;
    let (divesting, mut divestiture) = prepare(client, object, attributes, time)?;
    divestiture.values.retain(|last| given.iter().all(|it| it.field != last.field));
    divestiture.values.extend(given);
    divestiture.user_tag = envelope.user_tag;
    let call = v1::HandOver { divestiture: Some(divestiture), federate: to.to_owned(), time };
    client.member.queue(Service::HandOver(call))?;
    complete(client, &divesting);
    Ok(())
}

pub fn divest(client: &mut Client, object: &Object, attributes: &[&str]) -> Result<()> {
    let (divesting, divestiture) = prepare(client, object, attributes, None)?;
    client.member.queue(Service::UnconditionalAttributeOwnershipDivestiture(divestiture))?;
    complete(client, &divesting);
    Ok(())
}

pub fn confirm(client: &mut Client, object: &Object, attributes: &[&str]) -> Result<()> {
    let (divesting, divestiture) = prepare(client, object, attributes, None)?;
    client.ask(Service::ConfirmDivestiture(divestiture), Question::Divestiture(divesting))
}

pub fn divest_if_wanted(
    client: &mut Client,
    object: &Object,
    attributes: &[&str],
    reply: Reply<Vec<String>>,
) -> Result<()> {
    let (divesting, divestiture) = prepare(client, object, attributes, None)?;
    let call = Service::AttributeOwnershipDivestitureIfWanted(divestiture);
    client.ask(call, Question::DivestitureIfWanted(divesting, reply))
}

/// Queues a call about attributes that anyone may own.
pub fn request(
    client: &mut Client,
    service: fn(v1::OwnershipRequest) -> Service,
    object: &Object,
    attributes: &[&str],
) -> Result<()> {
    let call = service(request_for(client, object, attributes)?);
    client.member.queue(call).map(drop)
}

/// Queues a call about attributes that this federate must own.
pub fn request_as_owner(
    client: &mut Client,
    service: fn(v1::OwnershipRequest) -> Service,
    object: &Object,
    attributes: &[&str],
) -> Result<()> {
    client.objects.owned_or_all(&client.member.name, object, attributes)?;
    request(client, service, object, attributes)
}

pub fn cancel_acquisition(client: &mut Client, object: &Object, attributes: &[&str]) -> Result<()> {
    let request = request_for(client, object, attributes)?;
    client.ask(Service::CancelAttributeOwnershipAcquisition(request), Question::Acceptance)
}

pub fn query(
    client: &mut Client,
    object: &Object,
    reply: Reply<BTreeMap<String, Option<String>>>,
) -> Result<()> {
    let request = request_for(client, object, &[])?;
    client.ask(Service::QueryAttributeOwnership(request), Question::Owners(reply))
}

/// Queues a change to the regions that attributes of this federate's are in.
pub fn associate(
    client: &mut Client,
    service: fn(v1::RegionAssociation) -> Service,
    object: &Object,
    attributes: &[&str],
    regions: &[Region],
) -> Result<()> {
    let member = &mut client.member;
    let mut handles = client.objects.owned_or_all(&member.name, object, attributes)?;
    handles.retain(|&handle| handle != DELETE_PRIVILEGE);
    let regions = client.regions.place(member, handles, regions)?;
    let time = member.stamp(When::Earliest, "a change of regions")?;
    let call = v1::RegionAssociation { object: object.handle(), regions, time };
    member.queue(service(call)).map(drop)
}

pub(super) fn complete(client: &mut Client, divesting: &Divesting) {
    let Divesting { object, attributes, .. } = divesting;
    if client.objects.owned(*object).is_some() {
        // It may have acquired more since it asked.
        client.duties.divest(divesting, client.objects.is_all_of(*object, attributes));
        client.objects.divest(*object, attributes);
    }
}

pub(super) fn acquired(
    client: &mut Client,
    news: v1::AttributeOwnershipAcquisitionNotification,
    time: f64,
    origin: Origin,
) -> Option<Acquisition> {
    let Client { member, objects, duties, .. } = client;
    let object = objects.known(news.object)?.clone();
    let class = member.classes.get(news.object_class);
    let is_whole = objects.owned(news.object).is_none();
    objects.acquire(&object, &class, &news.attributes);
    let from = if origin.timestamp_order { time } else { member.clock.sending_time() };
    duties.acquire(&object.with_class(&class), &news, is_whole, from);
    let returned = Some(news.returned).filter(|why| !why.is_empty());
    if let Some(why) = &returned {
        member.warn(time, why);
    }
    let attributes = member.attribute_names(&news.attributes);
    let values = Values { class, fields: news.values };
    Some(Acquisition { time, object, attributes, values, returned, origin })
}

/// Tells watchers what happens before attributes leave, and says what goes with them.
fn prepare(
    client: &mut Client,
    object: &Object,
    attributes: &[&str],
    stamp: Option<f64>,
) -> Result<(Divesting, v1::Divestiture)> {
    let Client { member, objects, duties, .. } = client;
    let attributes = objects.owned_or_all(&member.name, object, attributes)?;
    let is_whole = objects.is_all_of(object.handle(), &attributes);
    let time = member.clock.holds_from(stamp);
    let divesting = Divesting { object: object.handle(), attributes, time };
    let divestiture = duties.prepare_divestiture(member, &divesting, is_whole)?;
    Ok((divesting, divestiture))
}

fn request_for(
    client: &Client,
    object: &Object,
    attributes: &[&str],
) -> Result<v1::OwnershipRequest> {
    let attributes = client.objects.attribute_handles(object, attributes)?;
    Ok(v1::OwnershipRequest { object: object.handle(), attributes, ..Default::default() })
}
