"""What all codecs share."""

import abc
import dataclasses
import sys
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from .._errors import EncodingError


class Reader:
    """A place in a value's bytes."""

    def __init__(self, data: bytes) -> None:
        self._data = data
        self._offset = 0
        # Elements can be empty, so the bytes alone do not bound how many there are.
        self._elements_left = 64 * len(data) + 65_536

    @property
    def remaining(self) -> int:
        return len(self._data) - self._offset

    def padding(self, boundary: int) -> int:
        return -self._offset % boundary

    def align(self, boundary: int) -> None:
        self.take(self.padding(boundary))

    def take(self, size: int) -> bytes:
        if not 0 <= size <= self.remaining:
            raise EncodingError(
                f"it needs {size} bytes at offset {self._offset}, but has {len(self._data)}; "
                f"see that the sender uses the same data type"
            )
        self._offset += size
        return self._data[self._offset - size : self._offset]

    def claim(self, elements: int) -> None:
        if not 0 <= elements <= self._elements_left:
            raise EncodingError(f"it claims {elements} parts in {len(self._data)} bytes")
        self._elements_left -= elements


def pad(output: bytearray, boundary: int) -> None:
    output.extend(bytes(-len(output) % boundary))


def items_of(values: Any) -> Iterable[tuple[str, Any]]:
    """The names and values of a dataclass or a mapping."""
    if isinstance(values, Mapping):
        return values.items()
    if dataclasses.is_dataclass(values) and not isinstance(values, type):
        return ((it.name, getattr(values, it.name)) for it in dataclasses.fields(values))
    raise EncodingError(f"{values!r} has no named fields; give a dataclass or a dict")


class Codec(abc.ABC):
    """Turns the values of one data type into bytes and back."""

    name = ""
    units = ""
    _boundary = 1
    """The standard's octet boundary."""

    def encode(self, value: Any) -> bytes:
        output = bytearray()
        self._write(value, output)
        return bytes(output)

    def decode(self, data: bytes) -> Any:
        reader = Reader(data)
        value = self._read(reader)
        # Some encoders pad after the last part.
        if reader.remaining not in (0, reader.padding(self._boundary)):
            raise EncodingError(
                f"{reader.remaining} bytes are left after a whole {self.name}; see that the sender "
                f"uses the same data type"
            )
        return value

    def number(self, value: Any, path: Sequence[str]) -> float:
        """The number that a predicate reads in a decoded value, down a path of record members."""
        raise EncodingError(f"{self.name or 'an opaque value'} is not a number")

    def _precision(self, path: Sequence[str]) -> float:
        """The relative size of the last place of that number."""
        return sys.float_info.epsilon

    @abc.abstractmethod
    def _write(self, value: Any, output: bytearray) -> None:
        """Appends a value to output that is already aligned."""

    @abc.abstractmethod
    def _read(self, reader: Reader) -> Any:
        """Reads a value from a place that is already aligned."""

    def _misfit(self, value: Any, wanted: str) -> EncodingError:
        return EncodingError(f"{value!r:.60} does not fit {self.name or 'it'}; give {wanted}")
