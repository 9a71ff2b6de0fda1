from . import rti_pb2 as _rti_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class GetStatusRequest(_message.Message):
    __slots__ = ("federation",)
    FEDERATION_FIELD_NUMBER: _ClassVar[int]
    federation: str
    def __init__(self, federation: _Optional[str] = ...) -> None: ...

class GetStatusResponse(_message.Message):
    __slots__ = ("federations",)
    FEDERATIONS_FIELD_NUMBER: _ClassVar[int]
    federations: _containers.RepeatedCompositeFieldContainer[FederationStatus]
    def __init__(self, federations: _Optional[_Iterable[_Union[FederationStatus, _Mapping]]] = ...) -> None: ...

class ControlRequest(_message.Message):
    __slots__ = ("federation", "pause", "resume", "step", "run_until", "pace")
    class Pause(_message.Message):
        __slots__ = ()
        def __init__(self) -> None: ...
    class Resume(_message.Message):
        __slots__ = ()
        def __init__(self) -> None: ...
    class Step(_message.Message):
        __slots__ = ()
        def __init__(self) -> None: ...
    FEDERATION_FIELD_NUMBER: _ClassVar[int]
    PAUSE_FIELD_NUMBER: _ClassVar[int]
    RESUME_FIELD_NUMBER: _ClassVar[int]
    STEP_FIELD_NUMBER: _ClassVar[int]
    RUN_UNTIL_FIELD_NUMBER: _ClassVar[int]
    PACE_FIELD_NUMBER: _ClassVar[int]
    federation: str
    pause: ControlRequest.Pause
    resume: ControlRequest.Resume
    step: ControlRequest.Step
    run_until: float
    pace: float
    def __init__(self, federation: _Optional[str] = ..., pause: _Optional[_Union[ControlRequest.Pause, _Mapping]] = ..., resume: _Optional[_Union[ControlRequest.Resume, _Mapping]] = ..., step: _Optional[_Union[ControlRequest.Step, _Mapping]] = ..., run_until: _Optional[float] = ..., pace: _Optional[float] = ...) -> None: ...

class FederationStatus(_message.Message):
    __slots__ = ("name", "time", "pause_at", "paused", "pace", "federates", "synchronization_points", "explanations", "stalled_seconds", "digest", "failure", "objects", "messages_sent", "messages_delivered", "grants", "standstill")
    NAME_FIELD_NUMBER: _ClassVar[int]
    TIME_FIELD_NUMBER: _ClassVar[int]
    PAUSE_AT_FIELD_NUMBER: _ClassVar[int]
    PAUSED_FIELD_NUMBER: _ClassVar[int]
    PACE_FIELD_NUMBER: _ClassVar[int]
    FEDERATES_FIELD_NUMBER: _ClassVar[int]
    SYNCHRONIZATION_POINTS_FIELD_NUMBER: _ClassVar[int]
    EXPLANATIONS_FIELD_NUMBER: _ClassVar[int]
    STALLED_SECONDS_FIELD_NUMBER: _ClassVar[int]
    DIGEST_FIELD_NUMBER: _ClassVar[int]
    FAILURE_FIELD_NUMBER: _ClassVar[int]
    OBJECTS_FIELD_NUMBER: _ClassVar[int]
    MESSAGES_SENT_FIELD_NUMBER: _ClassVar[int]
    MESSAGES_DELIVERED_FIELD_NUMBER: _ClassVar[int]
    GRANTS_FIELD_NUMBER: _ClassVar[int]
    STANDSTILL_FIELD_NUMBER: _ClassVar[int]
    name: str
    time: float
    pause_at: float
    paused: bool
    pace: float
    federates: _containers.RepeatedCompositeFieldContainer[FederateStatus]
    synchronization_points: _containers.RepeatedCompositeFieldContainer[PointStatus]
    explanations: _containers.RepeatedScalarFieldContainer[str]
    stalled_seconds: float
    digest: str
    failure: str
    objects: int
    messages_sent: int
    messages_delivered: int
    grants: int
    standstill: Standstill
    def __init__(self, name: _Optional[str] = ..., time: _Optional[float] = ..., pause_at: _Optional[float] = ..., paused: bool = ..., pace: _Optional[float] = ..., federates: _Optional[_Iterable[_Union[FederateStatus, _Mapping]]] = ..., synchronization_points: _Optional[_Iterable[_Union[PointStatus, _Mapping]]] = ..., explanations: _Optional[_Iterable[str]] = ..., stalled_seconds: _Optional[float] = ..., digest: _Optional[str] = ..., failure: _Optional[str] = ..., objects: _Optional[int] = ..., messages_sent: _Optional[int] = ..., messages_delivered: _Optional[int] = ..., grants: _Optional[int] = ..., standstill: _Optional[_Union[Standstill, _Mapping]] = ...) -> None: ...

class Standstill(_message.Message):
    __slots__ = ("time", "rounds", "federates")
    TIME_FIELD_NUMBER: _ClassVar[int]
    ROUNDS_FIELD_NUMBER: _ClassVar[int]
    FEDERATES_FIELD_NUMBER: _ClassVar[int]
    time: float
    rounds: int
    federates: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, time: _Optional[float] = ..., rounds: _Optional[int] = ..., federates: _Optional[_Iterable[str]] = ...) -> None: ...

class FederateStatus(_message.Message):
    __slots__ = ("name", "time", "lookahead", "constrained", "request", "seconds_in_state", "queued_messages", "queued_bytes", "waits_for", "explanation", "watch_count", "watches")
    NAME_FIELD_NUMBER: _ClassVar[int]
    TIME_FIELD_NUMBER: _ClassVar[int]
    LOOKAHEAD_FIELD_NUMBER: _ClassVar[int]
    CONSTRAINED_FIELD_NUMBER: _ClassVar[int]
    REQUEST_FIELD_NUMBER: _ClassVar[int]
    SECONDS_IN_STATE_FIELD_NUMBER: _ClassVar[int]
    QUEUED_MESSAGES_FIELD_NUMBER: _ClassVar[int]
    QUEUED_BYTES_FIELD_NUMBER: _ClassVar[int]
    WAITS_FOR_FIELD_NUMBER: _ClassVar[int]
    EXPLANATION_FIELD_NUMBER: _ClassVar[int]
    WATCH_COUNT_FIELD_NUMBER: _ClassVar[int]
    WATCHES_FIELD_NUMBER: _ClassVar[int]
    name: str
    time: float
    lookahead: float
    constrained: bool
    request: _rti_pb2.RequestAdvance
    seconds_in_state: float
    queued_messages: int
    queued_bytes: int
    waits_for: _containers.RepeatedScalarFieldContainer[str]
    explanation: str
    watch_count: int
    watches: _containers.RepeatedCompositeFieldContainer[WatchStatus]
    def __init__(self, name: _Optional[str] = ..., time: _Optional[float] = ..., lookahead: _Optional[float] = ..., constrained: bool = ..., request: _Optional[_Union[_rti_pb2.RequestAdvance, _Mapping]] = ..., seconds_in_state: _Optional[float] = ..., queued_messages: _Optional[int] = ..., queued_bytes: _Optional[int] = ..., waits_for: _Optional[_Iterable[str]] = ..., explanation: _Optional[str] = ..., watch_count: _Optional[int] = ..., watches: _Optional[_Iterable[_Union[WatchStatus, _Mapping]]] = ...) -> None: ...

class WatchStatus(_message.Message):
    __slots__ = ("id", "object_class", "object_name", "predicate", "period", "trajectory", "parameters")
    class Trajectory(_message.Message):
        __slots__ = ("attributes",)
        ATTRIBUTES_FIELD_NUMBER: _ClassVar[int]
        attributes: _containers.RepeatedScalarFieldContainer[str]
        def __init__(self, attributes: _Optional[_Iterable[str]] = ...) -> None: ...
    class ParametersEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: float
        def __init__(self, key: _Optional[str] = ..., value: _Optional[float] = ...) -> None: ...
    ID_FIELD_NUMBER: _ClassVar[int]
    OBJECT_CLASS_FIELD_NUMBER: _ClassVar[int]
    OBJECT_NAME_FIELD_NUMBER: _ClassVar[int]
    PREDICATE_FIELD_NUMBER: _ClassVar[int]
    PERIOD_FIELD_NUMBER: _ClassVar[int]
    TRAJECTORY_FIELD_NUMBER: _ClassVar[int]
    PARAMETERS_FIELD_NUMBER: _ClassVar[int]
    id: int
    object_class: str
    object_name: str
    predicate: str
    period: float
    trajectory: WatchStatus.Trajectory
    parameters: _containers.ScalarMap[str, float]
    def __init__(self, id: _Optional[int] = ..., object_class: _Optional[str] = ..., object_name: _Optional[str] = ..., predicate: _Optional[str] = ..., period: _Optional[float] = ..., trajectory: _Optional[_Union[WatchStatus.Trajectory, _Mapping]] = ..., parameters: _Optional[_Mapping[str, float]] = ...) -> None: ...

class PointStatus(_message.Message):
    __slots__ = ("label", "awaited")
    LABEL_FIELD_NUMBER: _ClassVar[int]
    AWAITED_FIELD_NUMBER: _ClassVar[int]
    label: str
    awaited: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, label: _Optional[str] = ..., awaited: _Optional[_Iterable[str]] = ...) -> None: ...
