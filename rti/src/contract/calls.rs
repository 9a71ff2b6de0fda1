//! From the contract's calls to the core's inputs.

use crate::core::{
    AdvanceKind, Association, AttributeRegions, Call, ClassHandle, Command, Declaration,
    DeclarationCall, Definition, DimensionHandle, FieldHandle, Join, LossPolicy, NewWatch, Notify,
    ObjectCall, ObjectHandle, Order, OwnershipCall, OwnershipService, PointCall, Range, Refusal,
    RegionCall, Registration, ResignAction, Scenario, Selection, SendCall, SendTarget, TimeCall,
    TimeKind, TimeValue, Transfer, TriggerRequest, UpdateRequest, UpdateTarget, Value, WatchCall,
    WatchHandle, refuse,
};
use tidelock_proto::v1::request_attribute_value_update::Target;
use tidelock_proto::v1::{self, call::Service, control_request};

pub(crate) fn definition(call: v1::CreateFederationExecution) -> Result<Definition, Refusal> {
    let on_loss = match known(call.on_loss)? {
        v1::LossPolicy::Continue => LossPolicy::Continue,
        _ => LossPolicy::Fail,
    };
    let v1::CreateFederationExecution { parameters, seed, attachments, .. } = call;
    Ok(Definition {
        name: call.federation,
        modules: call.modules,
        roster: call.roster,
        on_loss,
        time_kind: TimeKind::Float,
        scenario: Scenario { parameters, seed, attachments },
    })
}

pub(crate) fn join(call: v1::JoinFederationExecution) -> Result<Join, Refusal> {
    let expects = call.create.filter(|definition| !definition.parameters.is_empty());
    Ok(Join {
        name: call.name,
        modules: call.modules,
        evaluates_watches: call.evaluates_watches,
        skips_points: call.skips_synchronization_points,
        automatic_resign_action: resign_action(call.automatic_resign_action)?,
        expects: expects.map(|definition| Scenario {
            parameters: definition.parameters,
            seed: definition.seed,
            attachments: definition.attachments,
        }),
    })
}

pub(crate) fn command(command: control_request::Command) -> Result<Command, Refusal> {
    Ok(match command {
        control_request::Command::Pause(_) => Command::Pause,
        control_request::Command::Resume(_) => Command::Resume,
        control_request::Command::Step(_) => Command::Step,
        control_request::Command::RunUntil(time) => Command::RunUntil(TimeValue::Float(time)),
        control_request::Command::Pace(pace) => Command::Pace(pace),
        _ => refuse!(InvalidCall, "the request holds no command that this RTI knows"),
    })
}

/// A call that only a member can make.
pub(crate) fn call(service: Service) -> Result<Call, Refusal> {
    Ok(match service {
        Service::SendInteraction(call) => Call::Send(SendCall {
            target: SendTarget::Interaction {
                class: ClassHandle(call.interaction_class),
                regions: call.regions,
            },
            values: values(call.values),
            time: time(call.time),
            user_data: call.user_tag,
            order: order(call.order)?,
            retractable: call.retractable,
        }),
        Service::UpdateAttributeValues(call) => Call::Send(SendCall {
            target: SendTarget::Object(ObjectHandle(call.object)),
            values: values(call.values),
            time: time(call.time),
            user_data: call.user_tag,
            order: order(call.order)?,
            retractable: call.retractable,
        }),
        Service::RequestAdvance(call) => {
            Call::Time(TimeCall::Advance(advance_kind(call.kind())?, TimeValue::Float(call.time)))
        }
        Service::Retract(call) => Call::Retract { call: call.message_id },
        Service::ResignFederationExecution(call) => Call::Resign(resign_action(call.action)?),
        Service::ReportResult(call) => Call::ReportResult { name: call.name, json: call.json },

        Service::RegisterSynchronizationPoint(call) => Call::Point(PointCall::Register {
            label: call.label,
            user_data: call.user_tag,
            federates: selection(call.federates),
        }),
        Service::SynchronizationPointAchieved(call) => {
            Call::Point(PointCall::Achieve { label: call.label, failed: call.failed })
        }

        Service::Publish(call) => declare(DeclarationCall::Publish, call),
        Service::Unpublish(call) => declare(DeclarationCall::Unpublish, call),
        Service::Subscribe(call) => declare(DeclarationCall::Subscribe, call),
        Service::Unsubscribe(call) => declare(DeclarationCall::Unsubscribe, call),

        Service::RegisterObjectInstance(call) => Call::Object(ObjectCall::Register(Registration {
            object: ObjectHandle(call.object),
            class: ClassHandle(call.object_class),
            name: name(call.name),
            time: time(call.time),
            regions: attribute_regions(call.regions),
        })),
        Service::DeleteObjectInstance(call) => Call::Object(ObjectCall::Delete {
            object: ObjectHandle(call.object),
            time: time(call.time),
            user_data: call.user_tag,
        }),
        Service::RequestAttributeValueUpdate(call) => update_request(call)?,

        Service::HandOver(call) => {
            let service = OwnershipService::HandOver { to: call.federate, time: time(call.time) };
            divest(service, call.divestiture.unwrap_or_default())
        }
        Service::UnconditionalAttributeOwnershipDivestiture(call) => {
            divest(OwnershipService::Divest, call)
        }
        Service::ConfirmDivestiture(call) => divest(OwnershipService::ConfirmDivestiture, call),
        Service::AttributeOwnershipDivestitureIfWanted(call) => {
            divest(OwnershipService::DivestIfWanted, call)
        }
        Service::NegotiatedAttributeOwnershipDivestiture(call) => {
            request(OwnershipService::NegotiateDivestiture, call)
        }
        Service::CancelNegotiatedAttributeOwnershipDivestiture(call) => {
            request(OwnershipService::CancelDivestiture, call)
        }
        Service::AttributeOwnershipAcquisition(call) => request(OwnershipService::Acquire, call),
        Service::AttributeOwnershipAcquisitionIfAvailable(call) => {
            request(OwnershipService::AcquireIfAvailable, call)
        }
        Service::CancelAttributeOwnershipAcquisition(call) => {
            request(OwnershipService::CancelAcquisition, call)
        }
        Service::AttributeOwnershipReleaseDenied(call) => {
            request(OwnershipService::DenyRelease, call)
        }
        Service::QueryAttributeOwnership(call) => request(OwnershipService::Query, call),

        Service::CreateRegion(call) => {
            Call::Region(RegionCall::Create { region: call.region, ranges: ranges(call.ranges) })
        }
        Service::CommitRegionModifications(call) => Call::Region(RegionCall::Modify {
            region: call.region,
            ranges: ranges(call.ranges),
            time: time(call.time),
        }),
        Service::DeleteRegion(call) => Call::Region(RegionCall::Delete { region: call.region }),
        Service::SubscribeWithRegions(call) => Call::Region(RegionCall::Subscribe {
            declaration: declaration(call.class, call.attributes),
            regions: call.regions,
        }),
        Service::UnsubscribeWithRegions(call) => Call::Region(RegionCall::Unsubscribe {
            declaration: declaration(call.class, call.attributes),
            regions: selection(call.regions),
        }),
        Service::AssociateRegionsForUpdates(call) => associate(RegionCall::Associate, call),
        Service::UnassociateRegionsForUpdates(call) => associate(RegionCall::Unassociate, call),

        Service::EnableTimeRegulation(call) => {
            Call::Time(TimeCall::EnableRegulation { lookahead: TimeValue::Float(call.lookahead) })
        }
        Service::DisableTimeRegulation(_) => Call::Time(TimeCall::DisableRegulation),
        Service::EnableTimeConstrained(_) => Call::Time(TimeCall::EnableConstrained),
        Service::DisableTimeConstrained(_) => Call::Time(TimeCall::DisableConstrained),
        Service::ModifyLookahead(call) => {
            Call::Time(TimeCall::ModifyLookahead(TimeValue::Float(call.lookahead)))
        }
        Service::SetAsynchronousDelivery(call) => {
            Call::Time(TimeCall::SetAsynchronousDelivery(call.enabled))
        }
        Service::QueryTime(_) => Call::Time(TimeCall::Query),

        Service::Watch(call) => new_watch(call)?,
        Service::ChangeWatch(call) => Call::Watch(WatchCall::Change {
            number: call.id,
            parameters: call.parameters,
            time: time(call.time),
        }),
        Service::CancelWatch(call) => {
            Call::Watch(WatchCall::Cancel { number: call.id, time: time(call.time) })
        }
        Service::OverhearWatches(_) => Call::Watch(WatchCall::Overhear),
        Service::Notify(call) => Call::Watch(WatchCall::Notify(Notify {
            watch: WatchHandle(call.watch),
            object: ObjectHandle(call.object),
            instant: call.instant,
            holds: call.holds,
            values: values(call.values),
            time: time(call.time),
        })),
        Service::SendPiece(call) => Call::Watch(WatchCall::SendPiece {
            watch: WatchHandle(call.watch),
            object: ObjectHandle(call.object),
            piece: call.piece.unwrap_or_default(),
            time: time(call.time),
        }),
        Service::DeclineWatch(call) => Call::Watch(WatchCall::Decline {
            watch: WatchHandle(call.watch),
            explanation: call.explanation,
            time: time(call.time),
        }),

        _ => refuse!(InvalidCall, "the call names no service that this RTI knows"),
    })
}

fn declare(service: fn(Declaration) -> DeclarationCall, call: v1::Declaration) -> Call {
    Call::Declaration(service(declaration(call.class, call.attributes)))
}

fn declaration(class: u32, handles: Vec<u32>) -> Declaration {
    Declaration { class: ClassHandle(class), attributes: attributes(handles) }
}

fn update_request(call: v1::RequestAttributeValueUpdate) -> Result<Call, Refusal> {
    let target = match call.target {
        Some(Target::Object(object)) => UpdateTarget::Object(ObjectHandle(object)),
        Some(Target::ObjectClass(class)) => UpdateTarget::Class(ClassHandle(class)),
        _ => refuse!(InvalidCall, "the call asks for an update of nothing; set `target`"),
    };
    Ok(Call::Object(ObjectCall::RequestUpdate(UpdateRequest {
        target,
        attributes: attributes(call.attributes),
        time: time(call.time),
        user_data: call.user_tag,
    })))
}

fn divest(service: OwnershipService, call: v1::Divestiture) -> Call {
    let transfer = Transfer {
        user_data: call.user_tag,
        values: values(call.values),
        holding_watches: call.holding_watches.into_iter().map(WatchHandle).collect(),
    };
    let object = ObjectHandle(call.object);
    let attributes = attributes(call.attributes);
    Call::Ownership(OwnershipCall { service, object, attributes, transfer })
}

fn request(service: OwnershipService, call: v1::OwnershipRequest) -> Call {
    let v1::OwnershipRequest { object, attributes, user_tag } = call;
    divest(service, v1::Divestiture { object, attributes, user_tag, ..Default::default() })
}

fn associate(service: fn(Association) -> RegionCall, call: v1::RegionAssociation) -> Call {
    Call::Region(service(Association {
        object: ObjectHandle(call.object),
        regions: attribute_regions(call.regions),
        time: time(call.time),
    }))
}

fn attribute_regions(pairs: Vec<v1::AttributeRegions>) -> Vec<AttributeRegions> {
    let translate = |pair: v1::AttributeRegions| AttributeRegions {
        attributes: attributes(pair.attributes),
        regions: selection(pair.regions),
    };
    pairs.into_iter().map(translate).collect()
}

fn ranges(ranges: Vec<v1::Range>) -> Vec<Range> {
    let translate = |v1::Range { dimension, lower, upper }| Range {
        dimension: DimensionHandle(dimension),
        lower,
        upper,
    };
    ranges.into_iter().map(translate).collect()
}

fn new_watch(call: v1::Watch) -> Result<Call, Refusal> {
    let trigger = match call.trigger {
        Some(v1::watch::Trigger::Predicate(text)) => TriggerRequest::Predicate(text),
        Some(v1::watch::Trigger::Period(period)) => TriggerRequest::Period(period),
        Some(v1::watch::Trigger::Trajectory(request)) => TriggerRequest::Trajectory {
            attributes: request.attributes,
            drives_equations: request.drives_equations,
        },
        _ => refuse!(InvalidCall, "watch {} needs a predicate, period or trajectory", call.id),
    };
    Ok(Call::Watch(WatchCall::Start(Box::new(NewWatch {
        number: call.id,
        class: ClassHandle(call.object_class),
        object_name: name(call.object_name),
        trigger,
        parameters: call.parameters,
        notify_when_false: call.notify_when_false,
        time: time(call.time),
        tolerance: call.tolerance,
    }))))
}

fn advance_kind(kind: v1::AdvanceKind) -> Result<AdvanceKind, Refusal> {
    Ok(match kind {
        v1::AdvanceKind::TimeAdvance => AdvanceKind::Time,
        v1::AdvanceKind::TimeAdvanceAvailable => AdvanceKind::TimeAvailable,
        v1::AdvanceKind::NextEvent => AdvanceKind::NextEvent,
        v1::AdvanceKind::NextEventAvailable => AdvanceKind::NextEventAvailable,
        v1::AdvanceKind::FlushQueue => AdvanceKind::FlushQueue,
        v1::AdvanceKind::Settle => AdvanceKind::Settle,
        _ => refuse!(InvalidCall, "the call asks to advance without saying how; set `kind`"),
    })
}

fn resign_action(number: i32) -> Result<ResignAction, Refusal> {
    use v1::ResignAction::*;
    let nothing = ResignAction::default();
    Ok(match known(number)? {
        NoAction => nothing,
        CancelPendingOwnershipAcquisitions => ResignAction { cancels: true, ..nothing },
        DeleteObjects => ResignAction { deletes: true, ..nothing },
        UnconditionallyDivestAttributes => ResignAction { divests: true, ..nothing },
        DeleteObjectsThenDivest => ResignAction { deletes: true, divests: true, ..nothing },
        _ => ResignAction { cancels: true, deletes: true, divests: true },
    })
}

fn order(number: i32) -> Result<Option<Order>, Refusal> {
    Ok(match known(number)? {
        v1::Order::Timestamp => Some(Order::Timestamp),
        v1::Order::Receive => Some(Order::Receive),
        _ => None,
    })
}

/// Reads an enumeration. A later release's value must not pass for the default.
fn known<T: TryFrom<i32>>(number: i32) -> Result<T, Refusal> {
    T::try_from(number).or_else(|_| {
        let name = std::any::type_name::<T>().rsplit("::").next().unwrap_or_default();
        refuse!(InvalidCall, "this RTI knows no {name} {number}; use one from its contract")
    })
}

fn selection<T>(list: Vec<T>) -> Selection<T> {
    if list.is_empty() { Selection::All } else { Selection::Only(list) }
}

fn attributes(handles: Vec<u32>) -> Selection<FieldHandle> {
    selection(handles.into_iter().map(FieldHandle).collect())
}

fn values(values: Vec<v1::FieldValue>) -> Vec<Value> {
    let translate =
        |v1::FieldValue { field, value }| Value { field: FieldHandle(field), bytes: value };
    values.into_iter().map(translate).collect()
}

fn time(time: Option<f64>) -> Option<TimeValue> {
    time.map(TimeValue::Float)
}

fn name(name: String) -> Option<String> {
    Some(name).filter(|name| !name.is_empty())
}
