from . import object_model_pb2 as _object_model_pb2
from . import ownership_pb2 as _ownership_pb2
from . import region_pb2 as _region_pb2
from . import watch_pb2 as _watch_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Exception(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    EXCEPTION_UNSPECIFIED: _ClassVar[Exception]
    EXCEPTION_INVALID_CALL: _ClassVar[Exception]
    EXCEPTION_LIMIT_EXCEEDED: _ClassVar[Exception]
    EXCEPTION_ILLEGAL_NAME: _ClassVar[Exception]
    EXCEPTION_RTI_INTERNAL_ERROR: _ClassVar[Exception]
    EXCEPTION_FEDERATION_EXECUTION_ALREADY_EXISTS: _ClassVar[Exception]
    EXCEPTION_FEDERATION_EXECUTION_DOES_NOT_EXIST: _ClassVar[Exception]
    EXCEPTION_FEDERATES_CURRENTLY_JOINED: _ClassVar[Exception]
    EXCEPTION_FEDERATE_ALREADY_EXECUTION_MEMBER: _ClassVar[Exception]
    EXCEPTION_FEDERATE_NOT_EXECUTION_MEMBER: _ClassVar[Exception]
    EXCEPTION_FEDERATE_NAME_ALREADY_IN_USE: _ClassVar[Exception]
    EXCEPTION_FEDERATE_OWNS_ATTRIBUTES: _ClassVar[Exception]
    EXCEPTION_ERROR_READING_FDD: _ClassVar[Exception]
    EXCEPTION_INCONSISTENT_FDD: _ClassVar[Exception]
    EXCEPTION_SYNCHRONIZATION_POINT_LABEL_NOT_UNIQUE: _ClassVar[Exception]
    EXCEPTION_SYNCHRONIZATION_POINT_LABEL_NOT_ANNOUNCED: _ClassVar[Exception]
    EXCEPTION_SYNCHRONIZATION_SET_MEMBER_NOT_JOINED: _ClassVar[Exception]
    EXCEPTION_FEDERATE_LOST: _ClassVar[Exception]
    EXCEPTION_OBJECT_CLASS_NOT_DEFINED: _ClassVar[Exception]
    EXCEPTION_INTERACTION_CLASS_NOT_DEFINED: _ClassVar[Exception]
    EXCEPTION_ATTRIBUTE_NOT_DEFINED: _ClassVar[Exception]
    EXCEPTION_INTERACTION_PARAMETER_NOT_DEFINED: _ClassVar[Exception]
    EXCEPTION_OBJECT_CLASS_NOT_PUBLISHED: _ClassVar[Exception]
    EXCEPTION_INTERACTION_CLASS_NOT_PUBLISHED: _ClassVar[Exception]
    EXCEPTION_OBJECT_INSTANCE_NOT_KNOWN: _ClassVar[Exception]
    EXCEPTION_OBJECT_INSTANCE_NAME_IN_USE: _ClassVar[Exception]
    EXCEPTION_ATTRIBUTE_NOT_OWNED: _ClassVar[Exception]
    EXCEPTION_DELETE_PRIVILEGE_NOT_HELD: _ClassVar[Exception]
    EXCEPTION_ATTRIBUTE_NOT_PUBLISHED: _ClassVar[Exception]
    EXCEPTION_ATTRIBUTE_ALREADY_OWNED: _ClassVar[Exception]
    EXCEPTION_ATTRIBUTE_ALREADY_BEING_DIVESTED: _ClassVar[Exception]
    EXCEPTION_ATTRIBUTE_ALREADY_BEING_ACQUIRED: _ClassVar[Exception]
    EXCEPTION_ATTRIBUTE_DIVESTITURE_WAS_NOT_REQUESTED: _ClassVar[Exception]
    EXCEPTION_ATTRIBUTE_ACQUISITION_WAS_NOT_REQUESTED: _ClassVar[Exception]
    EXCEPTION_NO_ACQUISITION_PENDING: _ClassVar[Exception]
    EXCEPTION_OWNERSHIP_ACQUISITION_PENDING: _ClassVar[Exception]
    EXCEPTION_INVALID_REGION: _ClassVar[Exception]
    EXCEPTION_INVALID_REGION_CONTEXT: _ClassVar[Exception]
    EXCEPTION_INVALID_DIMENSION_HANDLE: _ClassVar[Exception]
    EXCEPTION_INVALID_RANGE_BOUND: _ClassVar[Exception]
    EXCEPTION_REGION_DOES_NOT_CONTAIN_SPECIFIED_DIMENSION: _ClassVar[Exception]
    EXCEPTION_INVALID_LOGICAL_TIME: _ClassVar[Exception]
    EXCEPTION_INVALID_LOOKAHEAD: _ClassVar[Exception]
    EXCEPTION_LOGICAL_TIME_ALREADY_PASSED: _ClassVar[Exception]
    EXCEPTION_IN_TIME_ADVANCING_STATE: _ClassVar[Exception]
    EXCEPTION_TIME_REGULATION_ALREADY_ENABLED: _ClassVar[Exception]
    EXCEPTION_TIME_REGULATION_IS_NOT_ENABLED: _ClassVar[Exception]
    EXCEPTION_TIME_CONSTRAINED_ALREADY_ENABLED: _ClassVar[Exception]
    EXCEPTION_TIME_CONSTRAINED_IS_NOT_ENABLED: _ClassVar[Exception]
    EXCEPTION_REQUEST_FOR_TIME_CONSTRAINED_PENDING: _ClassVar[Exception]
    EXCEPTION_MESSAGE_CAN_NO_LONGER_BE_RETRACTED: _ClassVar[Exception]
    EXCEPTION_INVALID_PREDICATE: _ClassVar[Exception]
    EXCEPTION_WATCH_NOT_KNOWN: _ClassVar[Exception]
    EXCEPTION_CONNECTION_CYCLE: _ClassVar[Exception]

class LossPolicy(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    LOSS_POLICY_UNSPECIFIED: _ClassVar[LossPolicy]
    LOSS_POLICY_FAIL: _ClassVar[LossPolicy]
    LOSS_POLICY_CONTINUE: _ClassVar[LossPolicy]

class ResignAction(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    RESIGN_ACTION_UNSPECIFIED: _ClassVar[ResignAction]
    RESIGN_ACTION_DELETE_OBJECTS: _ClassVar[ResignAction]
    RESIGN_ACTION_UNCONDITIONALLY_DIVEST_ATTRIBUTES: _ClassVar[ResignAction]
    RESIGN_ACTION_NO_ACTION: _ClassVar[ResignAction]
    RESIGN_ACTION_CANCEL_PENDING_OWNERSHIP_ACQUISITIONS: _ClassVar[ResignAction]
    RESIGN_ACTION_DELETE_OBJECTS_THEN_DIVEST: _ClassVar[ResignAction]
    RESIGN_ACTION_CANCEL_THEN_DELETE_THEN_DIVEST: _ClassVar[ResignAction]

class AdvanceKind(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    ADVANCE_KIND_UNSPECIFIED: _ClassVar[AdvanceKind]
    ADVANCE_KIND_TIME_ADVANCE: _ClassVar[AdvanceKind]
    ADVANCE_KIND_TIME_ADVANCE_AVAILABLE: _ClassVar[AdvanceKind]
    ADVANCE_KIND_NEXT_EVENT: _ClassVar[AdvanceKind]
    ADVANCE_KIND_NEXT_EVENT_AVAILABLE: _ClassVar[AdvanceKind]
    ADVANCE_KIND_FLUSH_QUEUE: _ClassVar[AdvanceKind]
    ADVANCE_KIND_SETTLE: _ClassVar[AdvanceKind]
EXCEPTION_UNSPECIFIED: Exception
EXCEPTION_INVALID_CALL: Exception
EXCEPTION_LIMIT_EXCEEDED: Exception
EXCEPTION_ILLEGAL_NAME: Exception
EXCEPTION_RTI_INTERNAL_ERROR: Exception
EXCEPTION_FEDERATION_EXECUTION_ALREADY_EXISTS: Exception
EXCEPTION_FEDERATION_EXECUTION_DOES_NOT_EXIST: Exception
EXCEPTION_FEDERATES_CURRENTLY_JOINED: Exception
EXCEPTION_FEDERATE_ALREADY_EXECUTION_MEMBER: Exception
EXCEPTION_FEDERATE_NOT_EXECUTION_MEMBER: Exception
EXCEPTION_FEDERATE_NAME_ALREADY_IN_USE: Exception
EXCEPTION_FEDERATE_OWNS_ATTRIBUTES: Exception
EXCEPTION_ERROR_READING_FDD: Exception
EXCEPTION_INCONSISTENT_FDD: Exception
EXCEPTION_SYNCHRONIZATION_POINT_LABEL_NOT_UNIQUE: Exception
EXCEPTION_SYNCHRONIZATION_POINT_LABEL_NOT_ANNOUNCED: Exception
EXCEPTION_SYNCHRONIZATION_SET_MEMBER_NOT_JOINED: Exception
EXCEPTION_FEDERATE_LOST: Exception
EXCEPTION_OBJECT_CLASS_NOT_DEFINED: Exception
EXCEPTION_INTERACTION_CLASS_NOT_DEFINED: Exception
EXCEPTION_ATTRIBUTE_NOT_DEFINED: Exception
EXCEPTION_INTERACTION_PARAMETER_NOT_DEFINED: Exception
EXCEPTION_OBJECT_CLASS_NOT_PUBLISHED: Exception
EXCEPTION_INTERACTION_CLASS_NOT_PUBLISHED: Exception
EXCEPTION_OBJECT_INSTANCE_NOT_KNOWN: Exception
EXCEPTION_OBJECT_INSTANCE_NAME_IN_USE: Exception
EXCEPTION_ATTRIBUTE_NOT_OWNED: Exception
EXCEPTION_DELETE_PRIVILEGE_NOT_HELD: Exception
EXCEPTION_ATTRIBUTE_NOT_PUBLISHED: Exception
EXCEPTION_ATTRIBUTE_ALREADY_OWNED: Exception
EXCEPTION_ATTRIBUTE_ALREADY_BEING_DIVESTED: Exception
EXCEPTION_ATTRIBUTE_ALREADY_BEING_ACQUIRED: Exception
EXCEPTION_ATTRIBUTE_DIVESTITURE_WAS_NOT_REQUESTED: Exception
EXCEPTION_ATTRIBUTE_ACQUISITION_WAS_NOT_REQUESTED: Exception
EXCEPTION_NO_ACQUISITION_PENDING: Exception
EXCEPTION_OWNERSHIP_ACQUISITION_PENDING: Exception
EXCEPTION_INVALID_REGION: Exception
EXCEPTION_INVALID_REGION_CONTEXT: Exception
EXCEPTION_INVALID_DIMENSION_HANDLE: Exception
EXCEPTION_INVALID_RANGE_BOUND: Exception
EXCEPTION_REGION_DOES_NOT_CONTAIN_SPECIFIED_DIMENSION: Exception
EXCEPTION_INVALID_LOGICAL_TIME: Exception
EXCEPTION_INVALID_LOOKAHEAD: Exception
EXCEPTION_LOGICAL_TIME_ALREADY_PASSED: Exception
EXCEPTION_IN_TIME_ADVANCING_STATE: Exception
EXCEPTION_TIME_REGULATION_ALREADY_ENABLED: Exception
EXCEPTION_TIME_REGULATION_IS_NOT_ENABLED: Exception
EXCEPTION_TIME_CONSTRAINED_ALREADY_ENABLED: Exception
EXCEPTION_TIME_CONSTRAINED_IS_NOT_ENABLED: Exception
EXCEPTION_REQUEST_FOR_TIME_CONSTRAINED_PENDING: Exception
EXCEPTION_MESSAGE_CAN_NO_LONGER_BE_RETRACTED: Exception
EXCEPTION_INVALID_PREDICATE: Exception
EXCEPTION_WATCH_NOT_KNOWN: Exception
EXCEPTION_CONNECTION_CYCLE: Exception
LOSS_POLICY_UNSPECIFIED: LossPolicy
LOSS_POLICY_FAIL: LossPolicy
LOSS_POLICY_CONTINUE: LossPolicy
RESIGN_ACTION_UNSPECIFIED: ResignAction
RESIGN_ACTION_DELETE_OBJECTS: ResignAction
RESIGN_ACTION_UNCONDITIONALLY_DIVEST_ATTRIBUTES: ResignAction
RESIGN_ACTION_NO_ACTION: ResignAction
RESIGN_ACTION_CANCEL_PENDING_OWNERSHIP_ACQUISITIONS: ResignAction
RESIGN_ACTION_DELETE_OBJECTS_THEN_DIVEST: ResignAction
RESIGN_ACTION_CANCEL_THEN_DELETE_THEN_DIVEST: ResignAction
ADVANCE_KIND_UNSPECIFIED: AdvanceKind
ADVANCE_KIND_TIME_ADVANCE: AdvanceKind
ADVANCE_KIND_TIME_ADVANCE_AVAILABLE: AdvanceKind
ADVANCE_KIND_NEXT_EVENT: AdvanceKind
ADVANCE_KIND_NEXT_EVENT_AVAILABLE: AdvanceKind
ADVANCE_KIND_FLUSH_QUEUE: AdvanceKind
ADVANCE_KIND_SETTLE: AdvanceKind

class CallFrame(_message.Message):
    __slots__ = ("calls", "received", "last")
    CALLS_FIELD_NUMBER: _ClassVar[int]
    RECEIVED_FIELD_NUMBER: _ClassVar[int]
    LAST_FIELD_NUMBER: _ClassVar[int]
    calls: _containers.RepeatedCompositeFieldContainer[Call]
    received: int
    last: bool
    def __init__(self, calls: _Optional[_Iterable[_Union[Call, _Mapping]]] = ..., received: _Optional[int] = ..., last: bool = ...) -> None: ...

class CallbackFrame(_message.Message):
    __slots__ = ("callbacks", "received")
    CALLBACKS_FIELD_NUMBER: _ClassVar[int]
    RECEIVED_FIELD_NUMBER: _ClassVar[int]
    callbacks: _containers.RepeatedCompositeFieldContainer[Callback]
    received: int
    def __init__(self, callbacks: _Optional[_Iterable[_Union[Callback, _Mapping]]] = ..., received: _Optional[int] = ...) -> None: ...

class Call(_message.Message):
    __slots__ = ("confirm", "send_interaction", "update_attribute_values", "request_advance", "notify", "send_piece", "create_federation_execution", "destroy_federation_execution", "list_federation_executions", "join_federation_execution", "resign_federation_execution", "register_synchronization_point", "synchronization_point_achieved", "report_result", "publish", "unpublish", "subscribe", "unsubscribe", "register_object_instance", "delete_object_instance", "request_attribute_value_update", "hand_over", "unconditional_attribute_ownership_divestiture", "negotiated_attribute_ownership_divestiture", "confirm_divestiture", "cancel_negotiated_attribute_ownership_divestiture", "attribute_ownership_acquisition", "attribute_ownership_acquisition_if_available", "cancel_attribute_ownership_acquisition", "attribute_ownership_divestiture_if_wanted", "attribute_ownership_release_denied", "query_attribute_ownership", "create_region", "commit_region_modifications", "delete_region", "subscribe_with_regions", "unsubscribe_with_regions", "associate_regions_for_updates", "unassociate_regions_for_updates", "enable_time_regulation", "disable_time_regulation", "enable_time_constrained", "disable_time_constrained", "modify_lookahead", "set_asynchronous_delivery", "query_time", "retract", "watch", "change_watch", "cancel_watch", "decline_watch", "overhear_watches")
    CONFIRM_FIELD_NUMBER: _ClassVar[int]
    SEND_INTERACTION_FIELD_NUMBER: _ClassVar[int]
    UPDATE_ATTRIBUTE_VALUES_FIELD_NUMBER: _ClassVar[int]
    REQUEST_ADVANCE_FIELD_NUMBER: _ClassVar[int]
    NOTIFY_FIELD_NUMBER: _ClassVar[int]
    SEND_PIECE_FIELD_NUMBER: _ClassVar[int]
    CREATE_FEDERATION_EXECUTION_FIELD_NUMBER: _ClassVar[int]
    DESTROY_FEDERATION_EXECUTION_FIELD_NUMBER: _ClassVar[int]
    LIST_FEDERATION_EXECUTIONS_FIELD_NUMBER: _ClassVar[int]
    JOIN_FEDERATION_EXECUTION_FIELD_NUMBER: _ClassVar[int]
    RESIGN_FEDERATION_EXECUTION_FIELD_NUMBER: _ClassVar[int]
    REGISTER_SYNCHRONIZATION_POINT_FIELD_NUMBER: _ClassVar[int]
    SYNCHRONIZATION_POINT_ACHIEVED_FIELD_NUMBER: _ClassVar[int]
    REPORT_RESULT_FIELD_NUMBER: _ClassVar[int]
    PUBLISH_FIELD_NUMBER: _ClassVar[int]
    UNPUBLISH_FIELD_NUMBER: _ClassVar[int]
    SUBSCRIBE_FIELD_NUMBER: _ClassVar[int]
    UNSUBSCRIBE_FIELD_NUMBER: _ClassVar[int]
    REGISTER_OBJECT_INSTANCE_FIELD_NUMBER: _ClassVar[int]
    DELETE_OBJECT_INSTANCE_FIELD_NUMBER: _ClassVar[int]
    REQUEST_ATTRIBUTE_VALUE_UPDATE_FIELD_NUMBER: _ClassVar[int]
    HAND_OVER_FIELD_NUMBER: _ClassVar[int]
    UNCONDITIONAL_ATTRIBUTE_OWNERSHIP_DIVESTITURE_FIELD_NUMBER: _ClassVar[int]
    NEGOTIATED_ATTRIBUTE_OWNERSHIP_DIVESTITURE_FIELD_NUMBER: _ClassVar[int]
    CONFIRM_DIVESTITURE_FIELD_NUMBER: _ClassVar[int]
    CANCEL_NEGOTIATED_ATTRIBUTE_OWNERSHIP_DIVESTITURE_FIELD_NUMBER: _ClassVar[int]
    ATTRIBUTE_OWNERSHIP_ACQUISITION_FIELD_NUMBER: _ClassVar[int]
    ATTRIBUTE_OWNERSHIP_ACQUISITION_IF_AVAILABLE_FIELD_NUMBER: _ClassVar[int]
    CANCEL_ATTRIBUTE_OWNERSHIP_ACQUISITION_FIELD_NUMBER: _ClassVar[int]
    ATTRIBUTE_OWNERSHIP_DIVESTITURE_IF_WANTED_FIELD_NUMBER: _ClassVar[int]
    ATTRIBUTE_OWNERSHIP_RELEASE_DENIED_FIELD_NUMBER: _ClassVar[int]
    QUERY_ATTRIBUTE_OWNERSHIP_FIELD_NUMBER: _ClassVar[int]
    CREATE_REGION_FIELD_NUMBER: _ClassVar[int]
    COMMIT_REGION_MODIFICATIONS_FIELD_NUMBER: _ClassVar[int]
    DELETE_REGION_FIELD_NUMBER: _ClassVar[int]
    SUBSCRIBE_WITH_REGIONS_FIELD_NUMBER: _ClassVar[int]
    UNSUBSCRIBE_WITH_REGIONS_FIELD_NUMBER: _ClassVar[int]
    ASSOCIATE_REGIONS_FOR_UPDATES_FIELD_NUMBER: _ClassVar[int]
    UNASSOCIATE_REGIONS_FOR_UPDATES_FIELD_NUMBER: _ClassVar[int]
    ENABLE_TIME_REGULATION_FIELD_NUMBER: _ClassVar[int]
    DISABLE_TIME_REGULATION_FIELD_NUMBER: _ClassVar[int]
    ENABLE_TIME_CONSTRAINED_FIELD_NUMBER: _ClassVar[int]
    DISABLE_TIME_CONSTRAINED_FIELD_NUMBER: _ClassVar[int]
    MODIFY_LOOKAHEAD_FIELD_NUMBER: _ClassVar[int]
    SET_ASYNCHRONOUS_DELIVERY_FIELD_NUMBER: _ClassVar[int]
    QUERY_TIME_FIELD_NUMBER: _ClassVar[int]
    RETRACT_FIELD_NUMBER: _ClassVar[int]
    WATCH_FIELD_NUMBER: _ClassVar[int]
    CHANGE_WATCH_FIELD_NUMBER: _ClassVar[int]
    CANCEL_WATCH_FIELD_NUMBER: _ClassVar[int]
    DECLINE_WATCH_FIELD_NUMBER: _ClassVar[int]
    OVERHEAR_WATCHES_FIELD_NUMBER: _ClassVar[int]
    confirm: bool
    send_interaction: SendInteraction
    update_attribute_values: UpdateAttributeValues
    request_advance: RequestAdvance
    notify: _watch_pb2.Notify
    send_piece: _watch_pb2.SendPiece
    create_federation_execution: CreateFederationExecution
    destroy_federation_execution: DestroyFederationExecution
    list_federation_executions: ListFederationExecutions
    join_federation_execution: JoinFederationExecution
    resign_federation_execution: ResignFederationExecution
    register_synchronization_point: RegisterSynchronizationPoint
    synchronization_point_achieved: SynchronizationPointAchieved
    report_result: ReportResult
    publish: Declaration
    unpublish: Declaration
    subscribe: Declaration
    unsubscribe: Declaration
    register_object_instance: RegisterObjectInstance
    delete_object_instance: DeleteObjectInstance
    request_attribute_value_update: RequestAttributeValueUpdate
    hand_over: _ownership_pb2.HandOver
    unconditional_attribute_ownership_divestiture: _ownership_pb2.Divestiture
    negotiated_attribute_ownership_divestiture: _ownership_pb2.OwnershipRequest
    confirm_divestiture: _ownership_pb2.Divestiture
    cancel_negotiated_attribute_ownership_divestiture: _ownership_pb2.OwnershipRequest
    attribute_ownership_acquisition: _ownership_pb2.OwnershipRequest
    attribute_ownership_acquisition_if_available: _ownership_pb2.OwnershipRequest
    cancel_attribute_ownership_acquisition: _ownership_pb2.OwnershipRequest
    attribute_ownership_divestiture_if_wanted: _ownership_pb2.Divestiture
    attribute_ownership_release_denied: _ownership_pb2.OwnershipRequest
    query_attribute_ownership: _ownership_pb2.OwnershipRequest
    create_region: _region_pb2.CreateRegion
    commit_region_modifications: _region_pb2.CommitRegionModifications
    delete_region: _region_pb2.DeleteRegion
    subscribe_with_regions: _region_pb2.RegionalDeclaration
    unsubscribe_with_regions: _region_pb2.RegionalDeclaration
    associate_regions_for_updates: _region_pb2.RegionAssociation
    unassociate_regions_for_updates: _region_pb2.RegionAssociation
    enable_time_regulation: EnableTimeRegulation
    disable_time_regulation: DisableTimeRegulation
    enable_time_constrained: EnableTimeConstrained
    disable_time_constrained: DisableTimeConstrained
    modify_lookahead: ModifyLookahead
    set_asynchronous_delivery: SetAsynchronousDelivery
    query_time: QueryTime
    retract: Retract
    watch: _watch_pb2.Watch
    change_watch: _watch_pb2.ChangeWatch
    cancel_watch: _watch_pb2.CancelWatch
    decline_watch: _watch_pb2.DeclineWatch
    overhear_watches: _watch_pb2.OverhearWatches
    def __init__(self, confirm: bool = ..., send_interaction: _Optional[_Union[SendInteraction, _Mapping]] = ..., update_attribute_values: _Optional[_Union[UpdateAttributeValues, _Mapping]] = ..., request_advance: _Optional[_Union[RequestAdvance, _Mapping]] = ..., notify: _Optional[_Union[_watch_pb2.Notify, _Mapping]] = ..., send_piece: _Optional[_Union[_watch_pb2.SendPiece, _Mapping]] = ..., create_federation_execution: _Optional[_Union[CreateFederationExecution, _Mapping]] = ..., destroy_federation_execution: _Optional[_Union[DestroyFederationExecution, _Mapping]] = ..., list_federation_executions: _Optional[_Union[ListFederationExecutions, _Mapping]] = ..., join_federation_execution: _Optional[_Union[JoinFederationExecution, _Mapping]] = ..., resign_federation_execution: _Optional[_Union[ResignFederationExecution, _Mapping]] = ..., register_synchronization_point: _Optional[_Union[RegisterSynchronizationPoint, _Mapping]] = ..., synchronization_point_achieved: _Optional[_Union[SynchronizationPointAchieved, _Mapping]] = ..., report_result: _Optional[_Union[ReportResult, _Mapping]] = ..., publish: _Optional[_Union[Declaration, _Mapping]] = ..., unpublish: _Optional[_Union[Declaration, _Mapping]] = ..., subscribe: _Optional[_Union[Declaration, _Mapping]] = ..., unsubscribe: _Optional[_Union[Declaration, _Mapping]] = ..., register_object_instance: _Optional[_Union[RegisterObjectInstance, _Mapping]] = ..., delete_object_instance: _Optional[_Union[DeleteObjectInstance, _Mapping]] = ..., request_attribute_value_update: _Optional[_Union[RequestAttributeValueUpdate, _Mapping]] = ..., hand_over: _Optional[_Union[_ownership_pb2.HandOver, _Mapping]] = ..., unconditional_attribute_ownership_divestiture: _Optional[_Union[_ownership_pb2.Divestiture, _Mapping]] = ..., negotiated_attribute_ownership_divestiture: _Optional[_Union[_ownership_pb2.OwnershipRequest, _Mapping]] = ..., confirm_divestiture: _Optional[_Union[_ownership_pb2.Divestiture, _Mapping]] = ..., cancel_negotiated_attribute_ownership_divestiture: _Optional[_Union[_ownership_pb2.OwnershipRequest, _Mapping]] = ..., attribute_ownership_acquisition: _Optional[_Union[_ownership_pb2.OwnershipRequest, _Mapping]] = ..., attribute_ownership_acquisition_if_available: _Optional[_Union[_ownership_pb2.OwnershipRequest, _Mapping]] = ..., cancel_attribute_ownership_acquisition: _Optional[_Union[_ownership_pb2.OwnershipRequest, _Mapping]] = ..., attribute_ownership_divestiture_if_wanted: _Optional[_Union[_ownership_pb2.Divestiture, _Mapping]] = ..., attribute_ownership_release_denied: _Optional[_Union[_ownership_pb2.OwnershipRequest, _Mapping]] = ..., query_attribute_ownership: _Optional[_Union[_ownership_pb2.OwnershipRequest, _Mapping]] = ..., create_region: _Optional[_Union[_region_pb2.CreateRegion, _Mapping]] = ..., commit_region_modifications: _Optional[_Union[_region_pb2.CommitRegionModifications, _Mapping]] = ..., delete_region: _Optional[_Union[_region_pb2.DeleteRegion, _Mapping]] = ..., subscribe_with_regions: _Optional[_Union[_region_pb2.RegionalDeclaration, _Mapping]] = ..., unsubscribe_with_regions: _Optional[_Union[_region_pb2.RegionalDeclaration, _Mapping]] = ..., associate_regions_for_updates: _Optional[_Union[_region_pb2.RegionAssociation, _Mapping]] = ..., unassociate_regions_for_updates: _Optional[_Union[_region_pb2.RegionAssociation, _Mapping]] = ..., enable_time_regulation: _Optional[_Union[EnableTimeRegulation, _Mapping]] = ..., disable_time_regulation: _Optional[_Union[DisableTimeRegulation, _Mapping]] = ..., enable_time_constrained: _Optional[_Union[EnableTimeConstrained, _Mapping]] = ..., disable_time_constrained: _Optional[_Union[DisableTimeConstrained, _Mapping]] = ..., modify_lookahead: _Optional[_Union[ModifyLookahead, _Mapping]] = ..., set_asynchronous_delivery: _Optional[_Union[SetAsynchronousDelivery, _Mapping]] = ..., query_time: _Optional[_Union[QueryTime, _Mapping]] = ..., retract: _Optional[_Union[Retract, _Mapping]] = ..., watch: _Optional[_Union[_watch_pb2.Watch, _Mapping]] = ..., change_watch: _Optional[_Union[_watch_pb2.ChangeWatch, _Mapping]] = ..., cancel_watch: _Optional[_Union[_watch_pb2.CancelWatch, _Mapping]] = ..., decline_watch: _Optional[_Union[_watch_pb2.DeclineWatch, _Mapping]] = ..., overhear_watches: _Optional[_Union[_watch_pb2.OverhearWatches, _Mapping]] = ...) -> None: ...

class Callback(_message.Message):
    __slots__ = ("delivery", "time_advance_grant", "refused", "confirmed", "federation_executions", "joined", "resigned", "object_model_extended", "announce_synchronization_point", "federation_synchronized", "federate_lost", "federation_failed", "inform_attribute_ownership", "attributes_divested", "time_regulation_enabled", "time_constrained_enabled", "time_report", "request_retraction")
    DELIVERY_FIELD_NUMBER: _ClassVar[int]
    TIME_ADVANCE_GRANT_FIELD_NUMBER: _ClassVar[int]
    REFUSED_FIELD_NUMBER: _ClassVar[int]
    CONFIRMED_FIELD_NUMBER: _ClassVar[int]
    FEDERATION_EXECUTIONS_FIELD_NUMBER: _ClassVar[int]
    JOINED_FIELD_NUMBER: _ClassVar[int]
    RESIGNED_FIELD_NUMBER: _ClassVar[int]
    OBJECT_MODEL_EXTENDED_FIELD_NUMBER: _ClassVar[int]
    ANNOUNCE_SYNCHRONIZATION_POINT_FIELD_NUMBER: _ClassVar[int]
    FEDERATION_SYNCHRONIZED_FIELD_NUMBER: _ClassVar[int]
    FEDERATE_LOST_FIELD_NUMBER: _ClassVar[int]
    FEDERATION_FAILED_FIELD_NUMBER: _ClassVar[int]
    INFORM_ATTRIBUTE_OWNERSHIP_FIELD_NUMBER: _ClassVar[int]
    ATTRIBUTES_DIVESTED_FIELD_NUMBER: _ClassVar[int]
    TIME_REGULATION_ENABLED_FIELD_NUMBER: _ClassVar[int]
    TIME_CONSTRAINED_ENABLED_FIELD_NUMBER: _ClassVar[int]
    TIME_REPORT_FIELD_NUMBER: _ClassVar[int]
    REQUEST_RETRACTION_FIELD_NUMBER: _ClassVar[int]
    delivery: Delivery
    time_advance_grant: TimeAdvanceGrant
    refused: Refused
    confirmed: Confirmed
    federation_executions: FederationExecutions
    joined: Joined
    resigned: Resigned
    object_model_extended: _object_model_pb2.ObjectModel
    announce_synchronization_point: AnnounceSynchronizationPoint
    federation_synchronized: FederationSynchronized
    federate_lost: FederateLost
    federation_failed: FederationFailed
    inform_attribute_ownership: _ownership_pb2.InformAttributeOwnership
    attributes_divested: _ownership_pb2.ObjectAttributes
    time_regulation_enabled: TimeAdvanceGrant
    time_constrained_enabled: TimeAdvanceGrant
    time_report: TimeReport
    request_retraction: RequestRetraction
    def __init__(self, delivery: _Optional[_Union[Delivery, _Mapping]] = ..., time_advance_grant: _Optional[_Union[TimeAdvanceGrant, _Mapping]] = ..., refused: _Optional[_Union[Refused, _Mapping]] = ..., confirmed: _Optional[_Union[Confirmed, _Mapping]] = ..., federation_executions: _Optional[_Union[FederationExecutions, _Mapping]] = ..., joined: _Optional[_Union[Joined, _Mapping]] = ..., resigned: _Optional[_Union[Resigned, _Mapping]] = ..., object_model_extended: _Optional[_Union[_object_model_pb2.ObjectModel, _Mapping]] = ..., announce_synchronization_point: _Optional[_Union[AnnounceSynchronizationPoint, _Mapping]] = ..., federation_synchronized: _Optional[_Union[FederationSynchronized, _Mapping]] = ..., federate_lost: _Optional[_Union[FederateLost, _Mapping]] = ..., federation_failed: _Optional[_Union[FederationFailed, _Mapping]] = ..., inform_attribute_ownership: _Optional[_Union[_ownership_pb2.InformAttributeOwnership, _Mapping]] = ..., attributes_divested: _Optional[_Union[_ownership_pb2.ObjectAttributes, _Mapping]] = ..., time_regulation_enabled: _Optional[_Union[TimeAdvanceGrant, _Mapping]] = ..., time_constrained_enabled: _Optional[_Union[TimeAdvanceGrant, _Mapping]] = ..., time_report: _Optional[_Union[TimeReport, _Mapping]] = ..., request_retraction: _Optional[_Union[RequestRetraction, _Mapping]] = ...) -> None: ...

class Delivery(_message.Message):
    __slots__ = ("sender", "time", "timestamp_order", "message_id", "user_tag", "receive_interaction", "reflect_attribute_values", "notification", "trajectory_piece", "discover_object_instance", "remove_object_instance", "provide_attribute_value_update", "attribute_ownership_acquisition_notification", "request_attribute_ownership_assumption", "request_attribute_ownership_release", "request_divestiture_confirmation", "attribute_ownership_unavailable", "confirm_attribute_ownership_acquisition_cancellation", "attributes_in_scope", "attributes_out_of_scope", "watch_started", "watch_changed", "watch_cancelled", "watch_interrupted", "overheard_notification")
    SENDER_FIELD_NUMBER: _ClassVar[int]
    TIME_FIELD_NUMBER: _ClassVar[int]
    TIMESTAMP_ORDER_FIELD_NUMBER: _ClassVar[int]
    MESSAGE_ID_FIELD_NUMBER: _ClassVar[int]
    USER_TAG_FIELD_NUMBER: _ClassVar[int]
    RECEIVE_INTERACTION_FIELD_NUMBER: _ClassVar[int]
    REFLECT_ATTRIBUTE_VALUES_FIELD_NUMBER: _ClassVar[int]
    NOTIFICATION_FIELD_NUMBER: _ClassVar[int]
    TRAJECTORY_PIECE_FIELD_NUMBER: _ClassVar[int]
    DISCOVER_OBJECT_INSTANCE_FIELD_NUMBER: _ClassVar[int]
    REMOVE_OBJECT_INSTANCE_FIELD_NUMBER: _ClassVar[int]
    PROVIDE_ATTRIBUTE_VALUE_UPDATE_FIELD_NUMBER: _ClassVar[int]
    ATTRIBUTE_OWNERSHIP_ACQUISITION_NOTIFICATION_FIELD_NUMBER: _ClassVar[int]
    REQUEST_ATTRIBUTE_OWNERSHIP_ASSUMPTION_FIELD_NUMBER: _ClassVar[int]
    REQUEST_ATTRIBUTE_OWNERSHIP_RELEASE_FIELD_NUMBER: _ClassVar[int]
    REQUEST_DIVESTITURE_CONFIRMATION_FIELD_NUMBER: _ClassVar[int]
    ATTRIBUTE_OWNERSHIP_UNAVAILABLE_FIELD_NUMBER: _ClassVar[int]
    CONFIRM_ATTRIBUTE_OWNERSHIP_ACQUISITION_CANCELLATION_FIELD_NUMBER: _ClassVar[int]
    ATTRIBUTES_IN_SCOPE_FIELD_NUMBER: _ClassVar[int]
    ATTRIBUTES_OUT_OF_SCOPE_FIELD_NUMBER: _ClassVar[int]
    WATCH_STARTED_FIELD_NUMBER: _ClassVar[int]
    WATCH_CHANGED_FIELD_NUMBER: _ClassVar[int]
    WATCH_CANCELLED_FIELD_NUMBER: _ClassVar[int]
    WATCH_INTERRUPTED_FIELD_NUMBER: _ClassVar[int]
    OVERHEARD_NOTIFICATION_FIELD_NUMBER: _ClassVar[int]
    sender: str
    time: float
    timestamp_order: bool
    message_id: int
    user_tag: bytes
    receive_interaction: ReceiveInteraction
    reflect_attribute_values: ReflectAttributeValues
    notification: _watch_pb2.Notification
    trajectory_piece: _watch_pb2.TrajectoryPiece
    discover_object_instance: DiscoverObjectInstance
    remove_object_instance: RemoveObjectInstance
    provide_attribute_value_update: ProvideAttributeValueUpdate
    attribute_ownership_acquisition_notification: _ownership_pb2.AttributeOwnershipAcquisitionNotification
    request_attribute_ownership_assumption: _ownership_pb2.ObjectAttributes
    request_attribute_ownership_release: _ownership_pb2.ObjectAttributes
    request_divestiture_confirmation: _ownership_pb2.ObjectAttributes
    attribute_ownership_unavailable: _ownership_pb2.ObjectAttributes
    confirm_attribute_ownership_acquisition_cancellation: _ownership_pb2.ObjectAttributes
    attributes_in_scope: _ownership_pb2.ObjectAttributes
    attributes_out_of_scope: _ownership_pb2.ObjectAttributes
    watch_started: _watch_pb2.WatchStarted
    watch_changed: _watch_pb2.WatchChanged
    watch_cancelled: _watch_pb2.WatchCancelled
    watch_interrupted: _watch_pb2.WatchInterrupted
    overheard_notification: _watch_pb2.OverheardNotification
    def __init__(self, sender: _Optional[str] = ..., time: _Optional[float] = ..., timestamp_order: bool = ..., message_id: _Optional[int] = ..., user_tag: _Optional[bytes] = ..., receive_interaction: _Optional[_Union[ReceiveInteraction, _Mapping]] = ..., reflect_attribute_values: _Optional[_Union[ReflectAttributeValues, _Mapping]] = ..., notification: _Optional[_Union[_watch_pb2.Notification, _Mapping]] = ..., trajectory_piece: _Optional[_Union[_watch_pb2.TrajectoryPiece, _Mapping]] = ..., discover_object_instance: _Optional[_Union[DiscoverObjectInstance, _Mapping]] = ..., remove_object_instance: _Optional[_Union[RemoveObjectInstance, _Mapping]] = ..., provide_attribute_value_update: _Optional[_Union[ProvideAttributeValueUpdate, _Mapping]] = ..., attribute_ownership_acquisition_notification: _Optional[_Union[_ownership_pb2.AttributeOwnershipAcquisitionNotification, _Mapping]] = ..., request_attribute_ownership_assumption: _Optional[_Union[_ownership_pb2.ObjectAttributes, _Mapping]] = ..., request_attribute_ownership_release: _Optional[_Union[_ownership_pb2.ObjectAttributes, _Mapping]] = ..., request_divestiture_confirmation: _Optional[_Union[_ownership_pb2.ObjectAttributes, _Mapping]] = ..., attribute_ownership_unavailable: _Optional[_Union[_ownership_pb2.ObjectAttributes, _Mapping]] = ..., confirm_attribute_ownership_acquisition_cancellation: _Optional[_Union[_ownership_pb2.ObjectAttributes, _Mapping]] = ..., attributes_in_scope: _Optional[_Union[_ownership_pb2.ObjectAttributes, _Mapping]] = ..., attributes_out_of_scope: _Optional[_Union[_ownership_pb2.ObjectAttributes, _Mapping]] = ..., watch_started: _Optional[_Union[_watch_pb2.WatchStarted, _Mapping]] = ..., watch_changed: _Optional[_Union[_watch_pb2.WatchChanged, _Mapping]] = ..., watch_cancelled: _Optional[_Union[_watch_pb2.WatchCancelled, _Mapping]] = ..., watch_interrupted: _Optional[_Union[_watch_pb2.WatchInterrupted, _Mapping]] = ..., overheard_notification: _Optional[_Union[_watch_pb2.OverheardNotification, _Mapping]] = ...) -> None: ...

class Refused(_message.Message):
    __slots__ = ("call", "exception", "explanation")
    CALL_FIELD_NUMBER: _ClassVar[int]
    EXCEPTION_FIELD_NUMBER: _ClassVar[int]
    EXPLANATION_FIELD_NUMBER: _ClassVar[int]
    call: int
    exception: Exception
    explanation: str
    def __init__(self, call: _Optional[int] = ..., exception: _Optional[_Union[Exception, str]] = ..., explanation: _Optional[str] = ...) -> None: ...

class Confirmed(_message.Message):
    __slots__ = ("call",)
    CALL_FIELD_NUMBER: _ClassVar[int]
    call: int
    def __init__(self, call: _Optional[int] = ...) -> None: ...

class CreateFederationExecution(_message.Message):
    __slots__ = ("federation", "modules", "roster", "parameters", "seed", "on_loss", "attachments")
    class ParametersEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: str
        def __init__(self, key: _Optional[str] = ..., value: _Optional[str] = ...) -> None: ...
    class AttachmentsEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: bytes
        def __init__(self, key: _Optional[str] = ..., value: _Optional[bytes] = ...) -> None: ...
    FEDERATION_FIELD_NUMBER: _ClassVar[int]
    MODULES_FIELD_NUMBER: _ClassVar[int]
    ROSTER_FIELD_NUMBER: _ClassVar[int]
    PARAMETERS_FIELD_NUMBER: _ClassVar[int]
    SEED_FIELD_NUMBER: _ClassVar[int]
    ON_LOSS_FIELD_NUMBER: _ClassVar[int]
    ATTACHMENTS_FIELD_NUMBER: _ClassVar[int]
    federation: str
    modules: _containers.RepeatedCompositeFieldContainer[_object_model_pb2.ObjectModelModule]
    roster: _containers.RepeatedScalarFieldContainer[str]
    parameters: _containers.ScalarMap[str, str]
    seed: int
    on_loss: LossPolicy
    attachments: _containers.ScalarMap[str, bytes]
    def __init__(self, federation: _Optional[str] = ..., modules: _Optional[_Iterable[_Union[_object_model_pb2.ObjectModelModule, _Mapping]]] = ..., roster: _Optional[_Iterable[str]] = ..., parameters: _Optional[_Mapping[str, str]] = ..., seed: _Optional[int] = ..., on_loss: _Optional[_Union[LossPolicy, str]] = ..., attachments: _Optional[_Mapping[str, bytes]] = ...) -> None: ...

class DestroyFederationExecution(_message.Message):
    __slots__ = ("federation",)
    FEDERATION_FIELD_NUMBER: _ClassVar[int]
    federation: str
    def __init__(self, federation: _Optional[str] = ...) -> None: ...

class ListFederationExecutions(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class FederationExecutions(_message.Message):
    __slots__ = ("federations",)
    class Federation(_message.Message):
        __slots__ = ("name", "federates")
        NAME_FIELD_NUMBER: _ClassVar[int]
        FEDERATES_FIELD_NUMBER: _ClassVar[int]
        name: str
        federates: _containers.RepeatedScalarFieldContainer[str]
        def __init__(self, name: _Optional[str] = ..., federates: _Optional[_Iterable[str]] = ...) -> None: ...
    FEDERATIONS_FIELD_NUMBER: _ClassVar[int]
    federations: _containers.RepeatedCompositeFieldContainer[FederationExecutions.Federation]
    def __init__(self, federations: _Optional[_Iterable[_Union[FederationExecutions.Federation, _Mapping]]] = ...) -> None: ...

class JoinFederationExecution(_message.Message):
    __slots__ = ("federation", "name", "modules", "create", "evaluates_watches", "automatic_resign_action", "skips_synchronization_points")
    FEDERATION_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    MODULES_FIELD_NUMBER: _ClassVar[int]
    CREATE_FIELD_NUMBER: _ClassVar[int]
    EVALUATES_WATCHES_FIELD_NUMBER: _ClassVar[int]
    AUTOMATIC_RESIGN_ACTION_FIELD_NUMBER: _ClassVar[int]
    SKIPS_SYNCHRONIZATION_POINTS_FIELD_NUMBER: _ClassVar[int]
    federation: str
    name: str
    modules: _containers.RepeatedCompositeFieldContainer[_object_model_pb2.ObjectModelModule]
    create: CreateFederationExecution
    evaluates_watches: bool
    automatic_resign_action: ResignAction
    skips_synchronization_points: bool
    def __init__(self, federation: _Optional[str] = ..., name: _Optional[str] = ..., modules: _Optional[_Iterable[_Union[_object_model_pb2.ObjectModelModule, _Mapping]]] = ..., create: _Optional[_Union[CreateFederationExecution, _Mapping]] = ..., evaluates_watches: bool = ..., automatic_resign_action: _Optional[_Union[ResignAction, str]] = ..., skips_synchronization_points: bool = ...) -> None: ...

class Joined(_message.Message):
    __slots__ = ("object_model", "first_object", "parameters", "seed", "max_message_bytes", "attachments")
    class ParametersEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: str
        def __init__(self, key: _Optional[str] = ..., value: _Optional[str] = ...) -> None: ...
    class AttachmentsEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: bytes
        def __init__(self, key: _Optional[str] = ..., value: _Optional[bytes] = ...) -> None: ...
    OBJECT_MODEL_FIELD_NUMBER: _ClassVar[int]
    FIRST_OBJECT_FIELD_NUMBER: _ClassVar[int]
    PARAMETERS_FIELD_NUMBER: _ClassVar[int]
    SEED_FIELD_NUMBER: _ClassVar[int]
    MAX_MESSAGE_BYTES_FIELD_NUMBER: _ClassVar[int]
    ATTACHMENTS_FIELD_NUMBER: _ClassVar[int]
    object_model: _object_model_pb2.ObjectModel
    first_object: int
    parameters: _containers.ScalarMap[str, str]
    seed: int
    max_message_bytes: int
    attachments: _containers.ScalarMap[str, bytes]
    def __init__(self, object_model: _Optional[_Union[_object_model_pb2.ObjectModel, _Mapping]] = ..., first_object: _Optional[int] = ..., parameters: _Optional[_Mapping[str, str]] = ..., seed: _Optional[int] = ..., max_message_bytes: _Optional[int] = ..., attachments: _Optional[_Mapping[str, bytes]] = ...) -> None: ...

class ResignFederationExecution(_message.Message):
    __slots__ = ("action",)
    ACTION_FIELD_NUMBER: _ClassVar[int]
    action: ResignAction
    def __init__(self, action: _Optional[_Union[ResignAction, str]] = ...) -> None: ...

class Resigned(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class FederateLost(_message.Message):
    __slots__ = ("federate",)
    FEDERATE_FIELD_NUMBER: _ClassVar[int]
    federate: str
    def __init__(self, federate: _Optional[str] = ...) -> None: ...

class FederationFailed(_message.Message):
    __slots__ = ("exception", "explanation")
    EXCEPTION_FIELD_NUMBER: _ClassVar[int]
    EXPLANATION_FIELD_NUMBER: _ClassVar[int]
    exception: Exception
    explanation: str
    def __init__(self, exception: _Optional[_Union[Exception, str]] = ..., explanation: _Optional[str] = ...) -> None: ...

class RegisterSynchronizationPoint(_message.Message):
    __slots__ = ("label", "user_tag", "federates")
    LABEL_FIELD_NUMBER: _ClassVar[int]
    USER_TAG_FIELD_NUMBER: _ClassVar[int]
    FEDERATES_FIELD_NUMBER: _ClassVar[int]
    label: str
    user_tag: bytes
    federates: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, label: _Optional[str] = ..., user_tag: _Optional[bytes] = ..., federates: _Optional[_Iterable[str]] = ...) -> None: ...

class AnnounceSynchronizationPoint(_message.Message):
    __slots__ = ("label", "user_tag")
    LABEL_FIELD_NUMBER: _ClassVar[int]
    USER_TAG_FIELD_NUMBER: _ClassVar[int]
    label: str
    user_tag: bytes
    def __init__(self, label: _Optional[str] = ..., user_tag: _Optional[bytes] = ...) -> None: ...

class SynchronizationPointAchieved(_message.Message):
    __slots__ = ("label", "failed")
    LABEL_FIELD_NUMBER: _ClassVar[int]
    FAILED_FIELD_NUMBER: _ClassVar[int]
    label: str
    failed: bool
    def __init__(self, label: _Optional[str] = ..., failed: bool = ...) -> None: ...

class FederationSynchronized(_message.Message):
    __slots__ = ("label", "failed_federates")
    LABEL_FIELD_NUMBER: _ClassVar[int]
    FAILED_FEDERATES_FIELD_NUMBER: _ClassVar[int]
    label: str
    failed_federates: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, label: _Optional[str] = ..., failed_federates: _Optional[_Iterable[str]] = ...) -> None: ...

class ReportResult(_message.Message):
    __slots__ = ("name", "json")
    NAME_FIELD_NUMBER: _ClassVar[int]
    JSON_FIELD_NUMBER: _ClassVar[int]
    name: str
    json: str
    def __init__(self, name: _Optional[str] = ..., json: _Optional[str] = ...) -> None: ...

class Declaration(_message.Message):
    __slots__ = ("attributes",)
    CLASS_FIELD_NUMBER: _ClassVar[int]
    ATTRIBUTES_FIELD_NUMBER: _ClassVar[int]
    attributes: _containers.RepeatedScalarFieldContainer[int]
    def __init__(self, attributes: _Optional[_Iterable[int]] = ..., **kwargs) -> None: ...

class RegisterObjectInstance(_message.Message):
    __slots__ = ("object", "object_class", "name", "time", "regions")
    OBJECT_FIELD_NUMBER: _ClassVar[int]
    OBJECT_CLASS_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    TIME_FIELD_NUMBER: _ClassVar[int]
    REGIONS_FIELD_NUMBER: _ClassVar[int]
    object: int
    object_class: int
    name: str
    time: float
    regions: _containers.RepeatedCompositeFieldContainer[_region_pb2.AttributeRegions]
    def __init__(self, object: _Optional[int] = ..., object_class: _Optional[int] = ..., name: _Optional[str] = ..., time: _Optional[float] = ..., regions: _Optional[_Iterable[_Union[_region_pb2.AttributeRegions, _Mapping]]] = ...) -> None: ...

class DiscoverObjectInstance(_message.Message):
    __slots__ = ("object", "object_class", "name")
    OBJECT_FIELD_NUMBER: _ClassVar[int]
    OBJECT_CLASS_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    object: int
    object_class: int
    name: str
    def __init__(self, object: _Optional[int] = ..., object_class: _Optional[int] = ..., name: _Optional[str] = ...) -> None: ...

class UpdateAttributeValues(_message.Message):
    __slots__ = ("object", "values", "time", "user_tag", "order", "retractable")
    OBJECT_FIELD_NUMBER: _ClassVar[int]
    VALUES_FIELD_NUMBER: _ClassVar[int]
    TIME_FIELD_NUMBER: _ClassVar[int]
    USER_TAG_FIELD_NUMBER: _ClassVar[int]
    ORDER_FIELD_NUMBER: _ClassVar[int]
    RETRACTABLE_FIELD_NUMBER: _ClassVar[int]
    object: int
    values: _containers.RepeatedCompositeFieldContainer[_object_model_pb2.FieldValue]
    time: float
    user_tag: bytes
    order: _object_model_pb2.Order
    retractable: bool
    def __init__(self, object: _Optional[int] = ..., values: _Optional[_Iterable[_Union[_object_model_pb2.FieldValue, _Mapping]]] = ..., time: _Optional[float] = ..., user_tag: _Optional[bytes] = ..., order: _Optional[_Union[_object_model_pb2.Order, str]] = ..., retractable: bool = ...) -> None: ...

class ReflectAttributeValues(_message.Message):
    __slots__ = ("object", "values")
    OBJECT_FIELD_NUMBER: _ClassVar[int]
    VALUES_FIELD_NUMBER: _ClassVar[int]
    object: int
    values: _containers.RepeatedCompositeFieldContainer[_object_model_pb2.FieldValue]
    def __init__(self, object: _Optional[int] = ..., values: _Optional[_Iterable[_Union[_object_model_pb2.FieldValue, _Mapping]]] = ...) -> None: ...

class DeleteObjectInstance(_message.Message):
    __slots__ = ("object", "time", "user_tag")
    OBJECT_FIELD_NUMBER: _ClassVar[int]
    TIME_FIELD_NUMBER: _ClassVar[int]
    USER_TAG_FIELD_NUMBER: _ClassVar[int]
    object: int
    time: float
    user_tag: bytes
    def __init__(self, object: _Optional[int] = ..., time: _Optional[float] = ..., user_tag: _Optional[bytes] = ...) -> None: ...

class RemoveObjectInstance(_message.Message):
    __slots__ = ("object",)
    OBJECT_FIELD_NUMBER: _ClassVar[int]
    object: int
    def __init__(self, object: _Optional[int] = ...) -> None: ...

class RequestAttributeValueUpdate(_message.Message):
    __slots__ = ("object", "object_class", "attributes", "time", "user_tag")
    OBJECT_FIELD_NUMBER: _ClassVar[int]
    OBJECT_CLASS_FIELD_NUMBER: _ClassVar[int]
    ATTRIBUTES_FIELD_NUMBER: _ClassVar[int]
    TIME_FIELD_NUMBER: _ClassVar[int]
    USER_TAG_FIELD_NUMBER: _ClassVar[int]
    object: int
    object_class: int
    attributes: _containers.RepeatedScalarFieldContainer[int]
    time: float
    user_tag: bytes
    def __init__(self, object: _Optional[int] = ..., object_class: _Optional[int] = ..., attributes: _Optional[_Iterable[int]] = ..., time: _Optional[float] = ..., user_tag: _Optional[bytes] = ...) -> None: ...

class ProvideAttributeValueUpdate(_message.Message):
    __slots__ = ("object", "attributes")
    OBJECT_FIELD_NUMBER: _ClassVar[int]
    ATTRIBUTES_FIELD_NUMBER: _ClassVar[int]
    object: int
    attributes: _containers.RepeatedScalarFieldContainer[int]
    def __init__(self, object: _Optional[int] = ..., attributes: _Optional[_Iterable[int]] = ...) -> None: ...

class SendInteraction(_message.Message):
    __slots__ = ("interaction_class", "values", "time", "user_tag", "order", "retractable", "regions")
    INTERACTION_CLASS_FIELD_NUMBER: _ClassVar[int]
    VALUES_FIELD_NUMBER: _ClassVar[int]
    TIME_FIELD_NUMBER: _ClassVar[int]
    USER_TAG_FIELD_NUMBER: _ClassVar[int]
    ORDER_FIELD_NUMBER: _ClassVar[int]
    RETRACTABLE_FIELD_NUMBER: _ClassVar[int]
    REGIONS_FIELD_NUMBER: _ClassVar[int]
    interaction_class: int
    values: _containers.RepeatedCompositeFieldContainer[_object_model_pb2.FieldValue]
    time: float
    user_tag: bytes
    order: _object_model_pb2.Order
    retractable: bool
    regions: _containers.RepeatedScalarFieldContainer[int]
    def __init__(self, interaction_class: _Optional[int] = ..., values: _Optional[_Iterable[_Union[_object_model_pb2.FieldValue, _Mapping]]] = ..., time: _Optional[float] = ..., user_tag: _Optional[bytes] = ..., order: _Optional[_Union[_object_model_pb2.Order, str]] = ..., retractable: bool = ..., regions: _Optional[_Iterable[int]] = ...) -> None: ...

class ReceiveInteraction(_message.Message):
    __slots__ = ("interaction_class", "values")
    INTERACTION_CLASS_FIELD_NUMBER: _ClassVar[int]
    VALUES_FIELD_NUMBER: _ClassVar[int]
    interaction_class: int
    values: _containers.RepeatedCompositeFieldContainer[_object_model_pb2.FieldValue]
    def __init__(self, interaction_class: _Optional[int] = ..., values: _Optional[_Iterable[_Union[_object_model_pb2.FieldValue, _Mapping]]] = ...) -> None: ...

class EnableTimeRegulation(_message.Message):
    __slots__ = ("lookahead",)
    LOOKAHEAD_FIELD_NUMBER: _ClassVar[int]
    lookahead: float
    def __init__(self, lookahead: _Optional[float] = ...) -> None: ...

class DisableTimeRegulation(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class EnableTimeConstrained(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class DisableTimeConstrained(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class ModifyLookahead(_message.Message):
    __slots__ = ("lookahead",)
    LOOKAHEAD_FIELD_NUMBER: _ClassVar[int]
    lookahead: float
    def __init__(self, lookahead: _Optional[float] = ...) -> None: ...

class SetAsynchronousDelivery(_message.Message):
    __slots__ = ("enabled",)
    ENABLED_FIELD_NUMBER: _ClassVar[int]
    enabled: bool
    def __init__(self, enabled: bool = ...) -> None: ...

class RequestAdvance(_message.Message):
    __slots__ = ("kind", "time")
    KIND_FIELD_NUMBER: _ClassVar[int]
    TIME_FIELD_NUMBER: _ClassVar[int]
    kind: AdvanceKind
    time: float
    def __init__(self, kind: _Optional[_Union[AdvanceKind, str]] = ..., time: _Optional[float] = ...) -> None: ...

class TimeAdvanceGrant(_message.Message):
    __slots__ = ("time", "earliest_send_time", "settled")
    TIME_FIELD_NUMBER: _ClassVar[int]
    EARLIEST_SEND_TIME_FIELD_NUMBER: _ClassVar[int]
    SETTLED_FIELD_NUMBER: _ClassVar[int]
    time: float
    earliest_send_time: float
    settled: bool
    def __init__(self, time: _Optional[float] = ..., earliest_send_time: _Optional[float] = ..., settled: bool = ...) -> None: ...

class QueryTime(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class TimeReport(_message.Message):
    __slots__ = ("time", "lookahead", "greatest_available_logical_time", "least_incoming_timestamp")
    TIME_FIELD_NUMBER: _ClassVar[int]
    LOOKAHEAD_FIELD_NUMBER: _ClassVar[int]
    GREATEST_AVAILABLE_LOGICAL_TIME_FIELD_NUMBER: _ClassVar[int]
    LEAST_INCOMING_TIMESTAMP_FIELD_NUMBER: _ClassVar[int]
    time: float
    lookahead: float
    greatest_available_logical_time: float
    least_incoming_timestamp: float
    def __init__(self, time: _Optional[float] = ..., lookahead: _Optional[float] = ..., greatest_available_logical_time: _Optional[float] = ..., least_incoming_timestamp: _Optional[float] = ...) -> None: ...

class Retract(_message.Message):
    __slots__ = ("message_id",)
    MESSAGE_ID_FIELD_NUMBER: _ClassVar[int]
    message_id: int
    def __init__(self, message_id: _Optional[int] = ...) -> None: ...

class RequestRetraction(_message.Message):
    __slots__ = ("sender", "message_id")
    SENDER_FIELD_NUMBER: _ClassVar[int]
    MESSAGE_ID_FIELD_NUMBER: _ClassVar[int]
    sender: str
    message_id: int
    def __init__(self, sender: _Optional[str] = ..., message_id: _Optional[int] = ...) -> None: ...
