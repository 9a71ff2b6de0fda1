"""Numbers, characters, enumerations and plain bytes."""

import enum
import struct
from collections.abc import Sequence
from typing import Any

from .._errors import EncodingError
from .._names import Names
from ..v1 import object_model_pb2 as pb
from ._base import Codec, Reader


class Number(Codec):
    def __init__(self, layout: str) -> None:
        self.layout = layout
        self.is_float = layout[1] in "fd"
        self._struct = struct.Struct(layout)
        self._boundary = self._struct.size

    def _write(self, value: Any, output: bytearray) -> None:
        is_whole = not self.is_float and isinstance(value, float) and value.is_integer()
        try:
            output += self._struct.pack(int(value) if is_whole else value)
        except (struct.error, OverflowError, TypeError):
            wanted = "a number" if self.is_float else "a whole number"
            raise self._misfit(value, f"{wanted} within its range") from None

    def _read(self, reader: Reader) -> Any:
        return self._struct.unpack(reader.take(self._boundary))[0]

    def number(self, value: Any, path: Sequence[str]) -> float:
        return float(value)

    def _precision(self, path: Sequence[str]) -> float:
        return 2.0**-23 if self.layout[1] == "f" else super()._precision(path)


COUNT = Number(">i")


class Character(Codec):
    """ASCII in one byte, or a UTF-16 code unit in two."""

    def __init__(self, size: int) -> None:
        self._boundary = size
        self._encoding = "ascii" if size == 1 else "utf-16-be"

    def to_bytes(self, text: Any) -> bytes:
        try:
            return str.encode(text, self._encoding)
        except (TypeError, UnicodeError):
            raise self._misfit(text, f"text that is {self._encoding}") from None

    def to_text(self, data: bytes) -> str:
        try:
            return data.decode(self._encoding)
        except UnicodeError as error:
            raise EncodingError(f"it is not {self._encoding}: {error}") from None

    def _write(self, value: Any, output: bytearray) -> None:
        data = self.to_bytes(value)
        if len(data) != self._boundary:
            raise self._misfit(value, "one character")
        output += data

    def _read(self, reader: Reader) -> Any:
        return self.to_text(reader.take(self._boundary))


class Enumeration(Codec):
    """Decodes to an enumerator's name, a number that has none, or a `bool`."""

    def __init__(self, representation: Number, source: pb.EnumeratedType) -> None:
        self._boundary = representation._boundary
        self.representation = representation
        self.values = Names({it.name: it.values[0] for it in source.enumerators if it.values})
        self.names = {value: it.name for it in reversed(source.enumerators) for value in it.values}
        plain = {value: name.removeprefix("HLA").lower() for value, name in self.names.items()}
        self._is_boolean = plain == {0: "false", 1: "true"}

    def to_number(self, value: Any) -> Any:
        if isinstance(value, enum.Enum):
            by_name = self.values.find(value.name)
            return self.to_number(value.value) if by_name is None else by_name
        if not isinstance(value, str):
            # NumPy's booleans are no integers.
            return bool(value) if self._is_boolean and value in (0, 1) else value
        if (number := self.values.find(value)) is not None:
            return number
        if value.removeprefix("-").isdecimal():
            return int(value)
        raise EncodingError(f"{self.name} has no enumerator `{value}`; {self.values.cure(value)}")

    def _write(self, value: Any, output: bytearray) -> None:
        self.representation._write(self.to_number(value), output)

    def _read(self, reader: Reader) -> Any:
        number = self.representation._read(reader)
        if self._is_boolean and number in self.names:
            return bool(number)
        return self.names.get(number, number)

    def number(self, value: Any, path: Sequence[str]) -> float:
        return float(self.to_number(value))


class Opaque(Codec):
    """Bytes as they are: a fixed number of them, or all that there are."""

    def __init__(self, size: int | None = None) -> None:
        self.size = size
        self._boundary = 1 << (size - 1).bit_length() if size else 1

    def _write(self, value: Any, output: bytearray) -> None:
        data = to_bytes(value)
        if data is None or self.size not in (None, len(data)):
            raise self._misfit(value, f"{self.size} bytes" if self.size else "bytes")
        output += data

    def _read(self, reader: Reader) -> Any:
        return reader.take(reader.remaining if self.size is None else self.size)


def to_bytes(value: Any) -> bytes | None:
    """Bytes, or a sequence of small numbers, as bytes."""
    try:
        return bytes(value if isinstance(value, (bytes, bytearray)) else iter(value))
    except (TypeError, ValueError):
        return None
