"""The values that arrive in messages."""

import dataclasses
import enum
import functools
import types
import typing
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, TypeVar

from ._errors import EncodingError, UnknownNameError
from ._model import Class, class_name_of
from ._names import Names
from .v1 import object_model_pb2 as pb

T = TypeVar("T")


class Values(Mapping[str, Any]):
    """An interaction's parameters or some of an object's attributes, decoded on demand.

    Keys are the object model's names. `values["is_open"]` finds `IsOpen` too.
    """

    def __init__(self, of: Class, fields: Iterable[pb.FieldValue]) -> None:
        self._class = of
        self._bytes = {it.field: it.value for it in fields if it.field in of.fields}

    @property
    def class_name(self) -> str:
        """The class's dotted name, without the root."""
        return self._class.name

    def is_a(self, kind: type | str) -> bool:
        """Whether the class is this one or a subclass of it."""
        return self._class.is_a(kind if isinstance(kind, str) else class_name_of(kind))

    def decode(self, kind: type[T]) -> T:
        """Fills a dataclass. A field that may be absent needs a default."""
        return typing.cast(T, _convert(self, kind))

    def __getitem__(self, name: str) -> Any:
        field = self._class.field(name)
        if field.handle not in self._bytes:
            raise UnknownNameError(f"this message has no value for {field.name}; try `get`")
        try:
            return field.codec.decode(self._bytes[field.handle])
        except EncodingError as error:
            raise EncodingError(f"{self.class_name}.{field.name}: {error}") from None

    def __iter__(self) -> Iterator[str]:
        return (self._class.fields[handle].name for handle in self._bytes)

    def __len__(self) -> int:
        return len(self._bytes)

    def __repr__(self) -> str:
        return f"{self.class_name}({', '.join(self)})"


def _convert(value: Any, kind: Any) -> Any:
    """Turns a decoded value into what an annotation asks for."""
    origin, arguments = typing.get_origin(kind), typing.get_args(kind)
    if origin in (typing.Union, types.UnionType):
        choices = [it for it in arguments if it is not type(None)]
        return _convert(value, choices[0]) if len(choices) == 1 else value
    if origin in (list, tuple) and isinstance(value, (list, bytes)):
        is_uniform = origin is list or arguments[-1] is ...
        kinds = [arguments[0]] * len(value) if is_uniform else arguments
        if len(kinds) != len(value):
            raise EncodingError(f"{len(value)} elements do not fit {kind}")
        return origin(map(_convert, value, kinds))
    if origin is None and isinstance(kind, type):
        if dataclasses.is_dataclass(kind):
            return _fill(kind, value)
        if issubclass(kind, enum.Enum):
            return _member(kind, value)
    return value


def _fill(kind: type, value: Any) -> Any:
    if not isinstance(value, Mapping):
        raise EncodingError(f"{value!r} is no record, so it does not fit {kind.__name__}")
    names, given = Names({name: name for name in value}), {}
    for field, annotation in _fields(kind):
        if (name := names.find(field.name)) is not None:
            given[field.name] = _convert(value[name], annotation)
        elif field.default is field.default_factory is dataclasses.MISSING:
            raise EncodingError(
                f"there is no value for {kind.__name__}.{field.name}; give it a default, or see "
                f"that it is published and subscribed to"
            )
    return kind(**given)


@functools.cache
def _fields(kind: Any) -> list[tuple[dataclasses.Field[Any], Any]]:
    try:
        hints = typing.get_type_hints(kind)
    except NameError:
        # Quoted annotations of local types cannot be resolved; their values stay plain.
        hints = {}
    return [(it, hints.get(it.name)) for it in dataclasses.fields(kind) if it.init]


def _member(kind: type[enum.Enum], value: Any) -> enum.Enum:
    member = Names(kind.__members__).find(value) if isinstance(value, str) else None
    try:
        return kind(value) if member is None else member
    except ValueError:
        raise EncodingError(f"{kind.__name__} has no member for {value!r}; add one") from None
