"""The standard's encodings, driven by an object model's data types."""

import functools
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Any

from . import _native

if TYPE_CHECKING:
    from .v1 import object_model_pb2

__all__ = ["Codec", "Codecs"]


class Codec:
    """Turns the values of one data type into bytes and back. `Codecs` makes it."""

    def __init__(self, native: _native.Codec) -> None:
        self.name = native.name
        """The data type's name."""
        self.units = native.units
        """The unit of measurement, or the empty string."""
        self._native = native

    def __reduce__(self) -> "tuple[Callable[[bytes, str], Codec], tuple[bytes, str]]":
        return _codec_in, (self._native.serialized_model(), self.name)

    def encode(self, value: Any) -> bytes:
        """The bytes of a value."""
        return self._native.encode(value)

    def decode(self, data: bytes) -> Any:
        """The value that the bytes hold."""
        return self._native.decode(bytes(data))

    def number(self, value: Any, path: Sequence[str]) -> float:
        """The number that a predicate reads in a decoded value, down a path of record members."""
        return self._native.number(value, list(path))


class Codecs:
    """A codec for each data type, by its name. One that is unknown or not standard is opaque."""

    def __init__(self, data_types: "Iterable[object_model_pb2.DataType]") -> None:
        from .v1.object_model_pb2 import ObjectModel

        self._model = _native.Model(ObjectModel(data_types=data_types).SerializeToString())
        self._known: dict[str, Codec] = {}

    def __getitem__(self, name: str) -> Codec:
        if name not in self._known:
            self._known[name] = Codec(self._model.codec(name))
        return self._known[name]


@functools.lru_cache(maxsize=16)
def _model_of(serialized: bytes) -> _native.Model:
    """Pickled objects bring their model with them, and mostly the same one."""
    return _native.Model(serialized)


def _codec_in(model: bytes, name: str) -> Codec:
    return Codec(_model_of(model).codec(name))
