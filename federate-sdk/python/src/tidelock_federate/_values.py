"""The values that arrive in messages."""

import dataclasses
import enum
import functools
import sys
import types
import typing
from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, TypeVar

from . import _native
from ._class import Class, class_name_of
from ._errors import EncodingError

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from .v1 import object_model_pb2

T = TypeVar("T")


class Values(Mapping[str, Any]):
    """An interaction's parameters or some of an object's attributes, decoded on demand.

    Keys are the object model's names. `values["is_open"]` finds `IsOpen` too.
    """

    def __init__(self, of: Class, fields: "Iterable[object_model_pb2.FieldValue]") -> None:
        # The native part sets these two itself, in the values of events.
        self._class = of
        self._bytes = {it.field: it.value for it in fields if it.field in of.fields}

    @property
    def class_name(self) -> str:
        """The class's dotted name, without the root."""
        return self._class.name

    def is_a(self, kind: type | str) -> bool:
        """Whether the class is this one or a subclass of it."""
        return self._class.is_a(class_name_of(kind))

    def decode(self, kind: type[T]) -> T:
        """Fills a dataclass. A field that may be absent needs a default."""
        return typing.cast(T, _convert(self, kind))

    def array(self, name: str) -> "NDArray[Any]":
        """An array of numbers as a new NumPy array, whose dtype is that of the object model.

        Each level of arrays within arrays is a dimension.
        """
        import numpy

        shape, dtype, buffer = self._class._native.decode_array(self._bytes, name)
        return numpy.ndarray(shape, dtype, buffer)

    def __getitem__(self, name: str) -> Any:
        return self._class._native.decode(self._bytes, name)

    def __iter__(self) -> Iterator[str]:
        return (self._class.fields[handle].name for handle in self._bytes)

    def __len__(self) -> int:
        return len(self._bytes)

    def __repr__(self) -> str:
        return f"{self.class_name}({', '.join(self)})"


def _convert(value: Any, kind: Any) -> Any:
    """Turns a decoded value into what an annotation asks for."""
    if kind in (float, int, bool, str):
        return value
    kind = _required(kind)
    origin, arguments = typing.get_origin(kind), typing.get_args(kind)
    if _is_ndarray(kind):
        return sys.modules["numpy"].array(memoryview(value) if isinstance(value, bytes) else value)
    if origin in (list, tuple) and isinstance(value, (list, bytes)):
        is_uniform = origin is list or arguments[-1] is ...
        if is_uniform and arguments[0] in (float, int, bool, str):
            return origin(value)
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


def _required(kind: Any) -> Any:
    """`X` for `X | None`."""
    if typing.get_origin(kind) not in (typing.Union, types.UnionType):
        return kind
    choices = [it for it in typing.get_args(kind) if it is not type(None)]
    return choices[0] if len(choices) == 1 else kind


def _is_ndarray(kind: Any) -> bool:
    # An annotation cannot name NumPy's array unless NumPy is imported.
    numpy, origin = sys.modules.get("numpy"), typing.get_origin(kind) or kind
    # `NDArray` may be an alias, which has its meaning in `__value__`.
    meaning = getattr(origin, "__value__", origin)
    return numpy is not None and (typing.get_origin(meaning) or meaning) is numpy.ndarray


def _fill(kind: type, value: Any) -> Any:
    if not isinstance(value, Mapping):
        raise EncodingError(f"{value!r} is no record, so it does not fit {kind.__name__}")
    given = {}
    for field, name, annotation, is_ndarray in _sources(kind, tuple(value)):
        if is_ndarray and isinstance(value, Values):
            given[field] = value.array(name)
        else:
            given[field] = _convert(value[name], annotation)
    return kind(**given)


@functools.lru_cache(maxsize=1024)
def _sources(kind: Any, names: tuple[str, ...]) -> list[tuple[str, str, Any, bool]]:
    """For each field that these names can fill: its name, the one that matches, and its type."""
    try:
        hints = typing.get_type_hints(kind)
    except NameError:
        # Quoted annotations of local types cannot be resolved; their values stay plain.
        hints = {}
    fields, sources = [it for it in dataclasses.fields(kind) if it.init], []
    matches = _native.match_names([it.name for it in fields], names)
    for field, name in zip(fields, matches, strict=True):
        if name is not None:
            annotation = hints.get(field.name)
            sources.append((field.name, name, annotation, _is_ndarray(_required(annotation))))
        elif field.default is field.default_factory is dataclasses.MISSING:
            raise EncodingError(
                f"there is no value for {kind.__name__}.{field.name}; give it a default, or see "
                f"that it is published and subscribed to"
            )
    return sources


def _member(kind: type[enum.Enum], value: Any) -> enum.Enum:
    name = _native.match_names([value], [*kind.__members__])[0] if isinstance(value, str) else None
    try:
        return kind(value) if name is None else kind[name]
    except ValueError:
        raise EncodingError(f"{kind.__name__} has no member for {value!r}; add one") from None
