from . import object_model_pb2 as _object_model_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class ObjectAttributes(_message.Message):
    __slots__ = ("object", "attributes")
    OBJECT_FIELD_NUMBER: _ClassVar[int]
    ATTRIBUTES_FIELD_NUMBER: _ClassVar[int]
    object: int
    attributes: _containers.RepeatedScalarFieldContainer[int]
    def __init__(self, object: _Optional[int] = ..., attributes: _Optional[_Iterable[int]] = ...) -> None: ...

class OwnershipRequest(_message.Message):
    __slots__ = ("object", "attributes", "user_tag")
    OBJECT_FIELD_NUMBER: _ClassVar[int]
    ATTRIBUTES_FIELD_NUMBER: _ClassVar[int]
    USER_TAG_FIELD_NUMBER: _ClassVar[int]
    object: int
    attributes: _containers.RepeatedScalarFieldContainer[int]
    user_tag: bytes
    def __init__(self, object: _Optional[int] = ..., attributes: _Optional[_Iterable[int]] = ..., user_tag: _Optional[bytes] = ...) -> None: ...

class Divestiture(_message.Message):
    __slots__ = ("object", "attributes", "user_tag", "values", "holding_watches")
    OBJECT_FIELD_NUMBER: _ClassVar[int]
    ATTRIBUTES_FIELD_NUMBER: _ClassVar[int]
    USER_TAG_FIELD_NUMBER: _ClassVar[int]
    VALUES_FIELD_NUMBER: _ClassVar[int]
    HOLDING_WATCHES_FIELD_NUMBER: _ClassVar[int]
    object: int
    attributes: _containers.RepeatedScalarFieldContainer[int]
    user_tag: bytes
    values: _containers.RepeatedCompositeFieldContainer[_object_model_pb2.FieldValue]
    holding_watches: _containers.RepeatedScalarFieldContainer[int]
    def __init__(self, object: _Optional[int] = ..., attributes: _Optional[_Iterable[int]] = ..., user_tag: _Optional[bytes] = ..., values: _Optional[_Iterable[_Union[_object_model_pb2.FieldValue, _Mapping]]] = ..., holding_watches: _Optional[_Iterable[int]] = ...) -> None: ...

class HandOver(_message.Message):
    __slots__ = ("divestiture", "federate", "time")
    DIVESTITURE_FIELD_NUMBER: _ClassVar[int]
    FEDERATE_FIELD_NUMBER: _ClassVar[int]
    TIME_FIELD_NUMBER: _ClassVar[int]
    divestiture: Divestiture
    federate: str
    time: float
    def __init__(self, divestiture: _Optional[_Union[Divestiture, _Mapping]] = ..., federate: _Optional[str] = ..., time: _Optional[float] = ...) -> None: ...

class AttributeOwnershipAcquisitionNotification(_message.Message):
    __slots__ = ("object", "attributes", "object_class", "values", "holding_watches", "returned")
    OBJECT_FIELD_NUMBER: _ClassVar[int]
    ATTRIBUTES_FIELD_NUMBER: _ClassVar[int]
    OBJECT_CLASS_FIELD_NUMBER: _ClassVar[int]
    VALUES_FIELD_NUMBER: _ClassVar[int]
    HOLDING_WATCHES_FIELD_NUMBER: _ClassVar[int]
    RETURNED_FIELD_NUMBER: _ClassVar[int]
    object: int
    attributes: _containers.RepeatedScalarFieldContainer[int]
    object_class: int
    values: _containers.RepeatedCompositeFieldContainer[_object_model_pb2.FieldValue]
    holding_watches: _containers.RepeatedScalarFieldContainer[int]
    returned: str
    def __init__(self, object: _Optional[int] = ..., attributes: _Optional[_Iterable[int]] = ..., object_class: _Optional[int] = ..., values: _Optional[_Iterable[_Union[_object_model_pb2.FieldValue, _Mapping]]] = ..., holding_watches: _Optional[_Iterable[int]] = ..., returned: _Optional[str] = ...) -> None: ...

class InformAttributeOwnership(_message.Message):
    __slots__ = ("object", "owners")
    class OwnersEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: int
        value: str
        def __init__(self, key: _Optional[int] = ..., value: _Optional[str] = ...) -> None: ...
    OBJECT_FIELD_NUMBER: _ClassVar[int]
    OWNERS_FIELD_NUMBER: _ClassVar[int]
    object: int
    owners: _containers.ScalarMap[int, str]
    def __init__(self, object: _Optional[int] = ..., owners: _Optional[_Mapping[int, str]] = ...) -> None: ...
