//! One federation: the state of each service group, and which call goes to which.

use super::barrier::Barrier;
use super::control::Control;
use super::declarations::Declarations;
use super::delivery::Inbox;
use super::digest::Digest;
use super::objects::Objects;
use super::ownership::Ownership;
use super::regions::Regions;
use super::results::Results;
use super::retraction::Retractions;
use super::sequencer::Sequencer;
use super::synchronization::Points;
use super::time::Timekeeper;
use super::watches::Watches;
use super::{Outcome, Refusal, SessionId, check_name, known, refuse};
use crate::Limits;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use std::time::Duration;
use tidelock_proto::Model;
use tidelock_proto::v1::{self, call::Service, callback::Kind};

/// A member's handle. A federation never reuses one.
pub(crate) type FederateId = u32;

#[derive(Debug)]
pub(super) struct Member {
    pub name: Arc<str>,
    pub session: SessionId,
    pub evaluates_watches: bool,
    pub skips_points: bool,
    pub automatic_resign_action: v1::ResignAction,
    pub inbox: Inbox,
    /// When it last asked or was granted.
    pub state_since: Duration,
}

#[derive(Debug)]
pub(crate) struct Federation {
    /// How it was created, less the modules.
    pub(super) definition: v1::CreateFederationExecution,
    /// Whether a join created it, so that it ends with its last member.
    pub(super) transient: bool,
    pub(super) limits: Arc<Limits>,
    pub(super) model: Model,
    pub(super) members: BTreeMap<FederateId, Member>,
    pub(super) last_member: FederateId,
    /// Numbers the messages, which keeps each sender's in order.
    pub(super) messages_sent: u64,
    pub(super) messages_delivered: u64,
    pub(super) grants: u64,
    /// The latest time granted, and how often in a row that has moved by just one float.
    pub(super) creep: (f64, u32),
    pub(super) failure: Option<Refusal>,
    /// The member whose lost link caused the failure.
    pub(super) fatal_loss: Option<String>,
    /// Those on the roster that were lost without a failure.
    pub(super) losses: BTreeSet<String>,
    /// The wall clock as the driver last gave it, and when time last moved.
    pub(super) now: Duration,
    pub(super) moved_at: Duration,

    pub(super) barrier: Barrier,
    pub(super) points: Points,
    pub(super) declarations: Declarations,
    pub(super) objects: Objects,
    pub(super) ownership: Ownership,
    pub(super) regions: Regions,
    pub(super) sequencer: Sequencer,
    pub(super) time: Timekeeper,
    pub(super) retractions: Retractions,
    pub(super) watches: Watches,
    pub(super) results: Results,
    pub(super) digest: Digest,
    pub(super) control: Control,

    /// Callbacks that the core has yet to move to their sessions.
    pub(super) callbacks: Vec<(SessionId, Kind)>,
    /// Members whose inboxes the current call added to, past half the limit.
    pub(super) crowded: Vec<FederateId>,
}

impl Federation {
    pub(super) fn new(
        mut definition: v1::CreateFederationExecution,
        limits: Arc<Limits>,
        now: Duration,
    ) -> Result<Self, Refusal> {
        check_name("federation", &definition.federation)?;
        definition.roster.iter().try_for_each(|name| check_name("federate", name))?;
        known::<v1::LossPolicy>(definition.on_loss)?;
        let modules = std::mem::take(&mut definition.modules);
        Ok(Self {
            model: merge(&Model::default(), &modules, &limits)?,
            barrier: Barrier::new(&definition.roster),
            definition,
            transient: false,
            limits,
            members: BTreeMap::new(),
            last_member: 0,
            messages_sent: 0,
            messages_delivered: 0,
            grants: 0,
            creep: (0.0, 0),
            failure: None,
            fatal_loss: None,
            losses: BTreeSet::new(),
            now,
            moved_at: now,
            points: Points::default(),
            declarations: Declarations::default(),
            objects: Objects::default(),
            ownership: Ownership::default(),
            regions: Regions::default(),
            sequencer: Sequencer::default(),
            time: Timekeeper::default(),
            retractions: Retractions::default(),
            watches: Watches::default(),
            results: Results::default(),
            digest: Digest::default(),
            control: Control::default(),
            callbacks: Vec::new(),
            crowded: Vec::new(),
        })
    }

    /// Applies a member's call, which has this `number` in its session.
    pub(super) fn call(&mut self, id: FederateId, number: u64, service: Service) -> Outcome {
        match service {
            Service::SendInteraction(call) => self.send_interaction(id, number, call),
            Service::UpdateAttributeValues(call) => self.update_attribute_values(id, number, call),
            Service::RequestAdvance(call) => self.request_advance(id, &call),
            Service::Notify(call) => self.notify(id, call),
            Service::SendPiece(call) => self.send_piece(id, call),

            Service::ResignFederationExecution(call) => self.resign(id, known(call.action)?),
            Service::RegisterSynchronizationPoint(call) => self.register_point(id, call),
            Service::SynchronizationPointAchieved(call) => self.achieve_point(id, &call),
            Service::ReportResult(call) => self.report_result(id, call),

            Service::Publish(call) => self.publish(id, &call),
            Service::Unpublish(call) => self.unpublish(id, &call),
            Service::Subscribe(call) => self.subscribe(id, &call),
            Service::Unsubscribe(call) => self.unsubscribe(id, &call),

            Service::RegisterObjectInstance(call) => self.register_object(id, call),
            Service::DeleteObjectInstance(call) => self.delete_object(id, call),
            Service::RequestAttributeValueUpdate(call) => self.request_update(id, call),

            Service::HandOver(call) => self.hand_over(id, call),
            Service::UnconditionalAttributeOwnershipDivestiture(call) => self.divest(id, call),
            Service::NegotiatedAttributeOwnershipDivestiture(call) => {
                self.negotiate_divestiture(id, call)
            }
            Service::ConfirmDivestiture(call) => self.confirm_divestiture(id, call),
            Service::CancelNegotiatedAttributeOwnershipDivestiture(call) => {
                self.cancel_divestiture(id, call)
            }
            Service::AttributeOwnershipAcquisition(call) => self.acquire(id, call, false),
            Service::AttributeOwnershipAcquisitionIfAvailable(call) => self.acquire(id, call, true),
            Service::CancelAttributeOwnershipAcquisition(call) => self.cancel_acquisition(id, call),
            Service::AttributeOwnershipDivestitureIfWanted(call) => self.divest_if_wanted(id, call),
            Service::AttributeOwnershipReleaseDenied(call) => self.deny_release(id, call),
            Service::QueryAttributeOwnership(call) => self.query_ownership(id, &call),

            Service::CreateRegion(call) => self.create_region(id, call),
            Service::CommitRegionModifications(call) => self.modify_region(id, call),
            Service::DeleteRegion(call) => self.delete_region(id, call.region),
            Service::SubscribeWithRegions(call) => self.subscribe_with_regions(id, call),
            Service::UnsubscribeWithRegions(call) => self.unsubscribe_with_regions(id, call),
            Service::AssociateRegionsForUpdates(call) => self.associate_regions(id, &call, true),
            Service::UnassociateRegionsForUpdates(call) => self.associate_regions(id, &call, false),

            Service::EnableTimeRegulation(call) => self.enable_regulation(id, call.lookahead),
            Service::DisableTimeRegulation(_) => self.disable_regulation(id),
            Service::EnableTimeConstrained(_) => self.enable_constrained(id),
            Service::DisableTimeConstrained(_) => self.disable_constrained(id),
            Service::ModifyLookahead(call) => self.modify_lookahead(id, call.lookahead),
            Service::SetAsynchronousDelivery(call) => self.set_asynchronous(id, call.enabled),
            Service::QueryTime(_) => self.query_time(id),
            Service::Retract(call) => self.retract(id, call.message_id),

            Service::Watch(call) => self.start_watch(id, call),
            Service::ChangeWatch(call) => self.change_watch(id, &call),
            Service::CancelWatch(call) => self.cancel_watch(id, &call),
            Service::DeclineWatch(call) => self.decline_watch(id, &call),
            Service::OverhearWatches(_) => self.overhear_watches(id),

            _ => refuse!(InvalidCall, "the call names no service that this RTI knows"),
        }
    }

    pub(super) fn name(&self) -> &str {
        &self.definition.federation
    }

    pub(super) fn name_of(&self, id: FederateId) -> &str {
        self.members.get(&id).map_or("a former member", |member| &member.name)
    }

    pub(super) fn find_member(&self, name: &str) -> Option<FederateId> {
        self.members.iter().find(|(_, member)| &*member.name == name).map(|(&id, _)| id)
    }

    pub(super) fn tell(&mut self, id: FederateId, callback: Kind) {
        if let Some(member) = self.members.get(&id) {
            self.callbacks.push((member.session, callback));
        }
    }

    pub(super) fn tell_all(&mut self, callback: &Kind) {
        let sessions = self.members.values().map(|member| member.session);
        self.callbacks.extend(sessions.map(|session| (session, callback.clone())));
    }
}

pub(super) fn merge(
    base: &Model,
    modules: &[v1::ObjectModelModule],
    limits: &Limits,
) -> Result<Model, Refusal> {
    crate::object_model::merge(base, modules, limits)
        .map_err(|error| Refusal { exception: error.exception(), explanation: error.to_string() })
}
