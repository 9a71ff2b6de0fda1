//! Calls of every service group that must be refused. Most have one fault, late in an otherwise
//! sound call, and would show in a trace if their sound part took effect.

use super::member::{Member, State};
use super::sight::WINDOW;
use crate::world::*;
use Service::*;
use v1::{request_attribute_value_update::Target, watch::Trigger};

/// No class, attribute or federate has this handle, and no enumeration this value.
const UNKNOWN: u32 = 9999;
/// A number for a watch or a region, which if taken would get all later ones refused.
const HIGH: u32 = 1 << 30;
const PAST: f64 = -1.0;

/// The calls that the RTI must refuse this member now.
pub fn of(member: &Member<'_>) -> Vec<Service> {
    let (peer, soon) = (&member.peer, soon(member));
    let mut calls = federation(member.name);
    calls.extend(declarations(peer));
    calls.extend(objects(peer, soon));
    calls.extend(regions(peer, soon));
    calls.extend(time(member.state));
    calls.extend(watches(peer, member.watcher.live().next().unwrap_or(HIGH), soon));
    let is_own = |object| member.owner.owned.iter().any(|it| it.object == object);
    for owned in &member.owner.owned {
        calls.extend(about_own(peer, owned.object, soon));
    }
    for &(object, _) in member.known.iter().filter(|it| !is_own(it.0)) {
        calls.extend(about_others(peer, object, soon));
    }
    calls
}

/// A time that a member may send for, whatever its lookahead.
fn soon(member: &Member<'_>) -> f64 {
    member.timeline.target() + 1.0
}

fn default<T: Default>() -> T {
    T::default()
}

fn federation(name: &str) -> Vec<Service> {
    let (label, federates) = ("point".to_owned(), vec![name.into(), "nobody".into()]);
    vec![
        CreateFederationExecution(definition(&[])),
        DestroyFederationExecution(v1::DestroyFederationExecution { federation: "test".into() }),
        JoinFederationExecution(v1::JoinFederationExecution {
            modules: vec![module(vec![class("Pump", &["Flow"])], Vec::new())],
            ..join("twice")
        }),
        ResignFederationExecution(v1::ResignFederationExecution { action: UNKNOWN as i32 }),
        RegisterSynchronizationPoint(v1::RegisterSynchronizationPoint {
            label: label.clone(),
            federates,
            ..default()
        }),
        SynchronizationPointAchieved(v1::SynchronizationPointAchieved { label, failed: false }),
        ReportResult(v1::ReportResult { name: "result".into(), json: "{".into() }),
    ]
}

fn declarations(peer: &Peer) -> Vec<Service> {
    let mut calls = Vec::new();
    for class in ["Tank", "Heated"] {
        let mut declaration = peer.declaration(class, &["Level"]);
        declaration.attributes.push(UNKNOWN);
        calls
            .extend([Publish, Unpublish, Subscribe, Unsubscribe].map(|it| it(declaration.clone())));
    }
    calls
}

fn objects(peer: &Peer, soon: f64) -> Vec<Service> {
    let registration = v1::RegisterObjectInstance {
        object: peer.next_object,
        object_class: peer.class("Heated"),
        name: "a1".into(),
        time: Some(soon),
        regions: Vec::new(),
    };
    let regions =
        vec![v1::AttributeRegions { attributes: Vec::new(), regions: vec![WINDOW, HIGH] }];
    let letter = v1::SendInteraction { retractable: false, ..peer.letter("a", soon, "refused") };
    vec![
        RegisterObjectInstance(v1::RegisterObjectInstance { regions, ..registration.clone() }),
        RegisterObjectInstance(v1::RegisterObjectInstance { time: Some(PAST), ..registration }),
        request_updates(Target::ObjectClass(peer.class("Tank")), PAST),
        SendInteraction(v1::SendInteraction { time: Some(PAST), ..letter.clone() }),
        SendInteraction(v1::SendInteraction { order: UNKNOWN as i32, ..letter.clone() }),
        SendInteraction(v1::SendInteraction { regions: vec![WINDOW, HIGH], ..letter }),
    ]
}

fn regions(peer: &Peer, soon: f64) -> Vec<Service> {
    let commit = |ranges: &[_], time| {
        let (ranges, time) = (peer.ranges(ranges), Some(time));
        CommitRegionModifications(v1::CommitRegionModifications { region: WINDOW, ranges, time })
    };
    let ranges = peer.ranges(&[("X", 0.0, 1.0), ("Y", 1.0, 0.0)]);
    vec![
        CreateRegion(v1::CreateRegion { region: HIGH, ranges }),
        commit(&[("X", 8.0, 9.0)], PAST),
        commit(&[("X", 8.0, 9.0), ("Y", 0.0, 1.0)], soon),
        DeleteRegion(v1::DeleteRegion { region: HIGH }),
        SubscribeWithRegions(peer.within("Tank", &[], &[WINDOW, HIGH])),
        SubscribeWithRegions(peer.within("Tank", &[], &[])),
        UnsubscribeWithRegions(peer.within("Tank", &[], &[WINDOW, HIGH])),
    ]
}

fn time(state: State) -> Vec<Service> {
    let advance =
        |kind: AdvanceKind, time| RequestAdvance(v1::RequestAdvance { kind: kind.into(), time });
    let mut calls = vec![
        EnableTimeRegulation(v1::EnableTimeRegulation { lookahead: 3.0 }),
        EnableTimeConstrained(default()),
        ModifyLookahead(v1::ModifyLookahead { lookahead: f64::INFINITY }),
        advance(NER, PAST),
        advance(AdvanceKind::Unspecified, FINAL),
        Retract(v1::Retract { message_id: 1 }),
    ];
    if matches!(state, State::Waiting | State::Closing) {
        calls
            .extend([advance(TAR, FINAL), ModifyLookahead(v1::ModifyLookahead { lookahead: 3.0 })]);
    }
    calls
}

fn watches(peer: &Peer, id: u32, soon: f64) -> Vec<Service> {
    let watch = |text: &str, time| peer.watch(HIGH, Trigger::Predicate(text.into()), time);
    let change = |parameters: &[(&str, f64)], time| {
        let parameters = parameters.iter().map(|&(name, value)| (name.into(), value)).collect();
        ChangeWatch(v1::ChangeWatch { id, parameters, time: Some(time) })
    };
    vec![
        Watch(watch("Level > 1", PAST)),
        Watch(watch("Level > $unset", soon)),
        Watch(watch("@a2.Level > @b2.Level", PAST)),
        Watch(v1::Watch { tolerance: Some(0.0), ..watch("Level > @b2.Level", soon) }),
        Watch(peer.watch(HIGH, trajectory(&["Level", "Levle"]), soon)),
        change(&[("limit", 9.0)], PAST),
        change(&[("limit", 9.0), ("unused", 0.0)], soon),
        CancelWatch(v1::CancelWatch { id, time: Some(PAST) }),
        DeclineWatch(v1::DeclineWatch { time: Some(PAST), ..default() }),
    ]
}

/// Calls that the owner of a tank may make, with `flaw` added to their attributes.
fn divestitures(peer: &Peer, object: u64, flaw: &[u32], time: f64) -> Vec<Service> {
    let attributes = [&peer.attributes(&["Level"]), flaw].concat();
    let divestiture = v1::Divestiture { object, attributes: attributes.clone(), ..default() };
    let request = v1::OwnershipRequest { object, attributes, ..default() };
    vec![
        UnconditionalAttributeOwnershipDivestiture(divestiture.clone()),
        AttributeOwnershipDivestitureIfWanted(divestiture.clone()),
        NegotiatedAttributeOwnershipDivestiture(request.clone()),
        AttributeOwnershipReleaseDenied(request),
        HandOver(v1::HandOver {
            divestiture: Some(divestiture),
            federate: "b".into(),
            time: Some(time),
        }),
    ]
}

/// Calls that the owner of a tank may make, if the time is one that it may send for.
fn messages(peer: &Peer, object: u64, time: f64) -> Vec<Service> {
    let (time, piece) = (Some(time), Some(v1::Piece::constant(PAST, &[0.0])));
    let association = peer.association(object, &["Level"], &[WINDOW], time);
    // The label travels in receive order, so nothing but the refusal holds it back.
    let values = peer.values("Tank", &[("Label", "refused"), ("Level", "refused")]);
    let divestiture = Some(peer.divestiture(object, &[]));
    vec![
        UpdateAttributeValues(v1::UpdateAttributeValues { object, values, time, ..default() }),
        DeleteObjectInstance(v1::DeleteObjectInstance { object, time, ..default() }),
        HandOver(v1::HandOver { divestiture, federate: "a".into(), time }),
        AssociateRegionsForUpdates(association.clone()),
        UnassociateRegionsForUpdates(association),
        Notify(v1::Notify { object, time, ..default() }),
        SendPiece(v1::SendPiece { object, piece, time, ..default() }),
    ]
}

/// Calls that follow an offer or a request, of which there are none.
fn sequels(peer: &Peer, object: u64) -> Vec<Service> {
    let request = peer.ownership_request(object, &["Level"]);
    vec![
        ConfirmDivestiture(peer.divestiture(object, &["Level"])),
        CancelNegotiatedAttributeOwnershipDivestiture(request.clone()),
        CancelAttributeOwnershipAcquisition(request),
    ]
}

fn about_own(peer: &Peer, object: u64, soon: f64) -> Vec<Service> {
    let request = peer.ownership_request(object, &["Level"]);
    let action = v1::ResignAction::NoAction.into();
    let others = vec![
        AttributeOwnershipAcquisition(request.clone()),
        AttributeOwnershipAcquisitionIfAvailable(request),
        ResignFederationExecution(v1::ResignFederationExecution { action }),
    ];
    let divestitures = divestitures(peer, object, &[UNKNOWN], soon);
    [divestitures, messages(peer, object, PAST), sequels(peer, object), others].concat()
}

fn about_others(peer: &Peer, object: u64, soon: f64) -> Vec<Service> {
    let mut request = peer.ownership_request(object, &["Level"]);
    request.attributes.push(UNKNOWN);
    let services = [
        AttributeOwnershipAcquisition,
        AttributeOwnershipAcquisitionIfAvailable,
        QueryAttributeOwnership,
    ];
    let others = services.map(|service| service(request.clone())).into();
    let divestitures = divestitures(peer, object, &[], soon);
    [divestitures, messages(peer, object, soon), sequels(peer, object), others].concat()
}

/// Sound calls, but for a member that already has too many retractable messages ahead of it.
pub fn retractable(member: &Member<'_>) -> Vec<Service> {
    let (peer, soon) = (&member.peer, soon(member));
    let letter = peer.letter("a", soon, "refused");
    let mut calls = vec![
        SendInteraction(v1::SendInteraction { regions: vec![WINDOW], ..letter.clone() }),
        SendInteraction(letter),
    ];
    for owned in &member.owner.owned {
        calls.push(UpdateAttributeValues(v1::UpdateAttributeValues {
            object: owned.object,
            values: peer.values("Tank", &[("Label", "refused"), ("Level", "refused")]),
            time: Some(soon),
            retractable: true,
            ..default()
        }));
    }
    calls
}
