"""Arrays and records."""

import enum
from collections.abc import Mapping, Sequence
from typing import Any

from .._errors import EncodingError
from .._names import Names
from ._base import Codec, Reader, items_of, pad
from ._scalars import COUNT, Character, Enumeration, Number, Opaque, to_bytes

# It must not change when the record gains alternatives.
_EXTENDABLE_BOUNDARY = 8


class Array(Codec):
    """Decodes to a list, or for characters to `str` and for octets to `bytes`."""

    def __init__(self, element: Codec, length: int | None) -> None:
        self._element = element
        self._length = length
        self._holds_octets = isinstance(element, Number) and element.layout[1] == "B"
        self._boundary = max(element._boundary, COUNT._boundary if length is None else 1)

    def _write(self, value: Any, output: bytearray) -> None:
        element = self._element
        if isinstance(element, Character):
            data = element.to_bytes(value).ljust((self._length or 0) * element._boundary, b"\0")
            self._write_count(len(data) // element._boundary, value, output)
            output += data
        elif self._holds_octets and (octets := to_bytes(value)) is not None:
            self._write_count(len(octets), value, output)
            output += octets
        elif isinstance(value, (str, Mapping)) or not hasattr(value, "__len__"):
            raise self._misfit(value, "a sequence")
        else:
            self._write_count(len(value), value, output)
            for item in value:
                pad(output, element._boundary)
                element._write(item, output)

    def _read(self, reader: Reader) -> Any:
        element = self._element
        count = COUNT._read(reader) if self._length is None else self._length
        if isinstance(element, Character):
            text = element.to_text(reader.take(count * element._boundary))
            return text if self._length is None else text.rstrip("\0")
        if self._holds_octets:
            return reader.take(count)
        reader.claim(count)
        items = []
        for _ in range(count):
            reader.align(element._boundary)
            items.append(element._read(reader))
        return items

    def _write_count(self, count: int, value: Any, output: bytearray) -> None:
        if self._length is None:
            COUNT._write(count, output)
        elif count != self._length:
            raise self._misfit(value, f"{self._length} elements, not {count}")


class Record(Codec):
    """Decodes to a `dict`."""

    def __init__(self, members: dict[str, Codec]) -> None:
        self._members = members
        self._names = Names({name: name for name in members})
        self._boundary = max((it._boundary for it in members.values()), default=1)

    def _write(self, value: Any, output: bytearray) -> None:
        given = self._by_member(value)
        for name, member in self._members.items():
            if name not in given:
                raise self._misfit(value, f"a value for `{name}` too")
            pad(output, member._boundary)
            try:
                member._write(given[name], output)
            except EncodingError as error:
                raise EncodingError(f"{name}: {error}") from None

    def _read(self, reader: Reader) -> Any:
        reader.claim(len(self._members))
        record = {}
        for name, member in self._members.items():
            reader.align(member._boundary)
            record[name] = member._read(reader)
        return record

    def number(self, value: Any, path: Sequence[str]) -> float:
        if not path or path[0] not in self._members:
            return super().number(value, path)
        return self._members[path[0]].number(value[path[0]], path[1:])

    def _precision(self, path: Sequence[str]) -> float:
        return self._members[path[0]]._precision(path[1:])

    def _by_member(self, value: Any) -> dict[str, Any]:
        if isinstance(value, (tuple, list)) and len(value) == len(self._members):
            return dict(zip(self._members, value, strict=True))
        given = {}
        for name, item in items_of(value):
            if (member := self._names.find(name)) is None:
                raise EncodingError(f"{self.name} has no member `{name}`; {self._names.cure(name)}")
            given[member] = item
        return given


class Variant(Codec):
    """Decodes to `{enumerator: value}`, or to the enumerator alone where it selects no value."""

    def __init__(
        self,
        discriminant: Enumeration,
        alternatives: dict[str, Codec | None],
        *,
        is_extendable: bool,
    ) -> None:
        self._discriminant = discriminant
        self._alternatives = alternatives
        self._is_extendable = is_extendable
        boundaries = [it._boundary for it in alternatives.values() if it]
        self._start = _EXTENDABLE_BOUNDARY if is_extendable else max(boundaries, default=1)
        self._boundary = max(discriminant._boundary, self._start, *boundaries)

    def _write(self, value: Any, output: bytearray) -> None:
        if isinstance(value, Mapping) and len(value) == 1:
            [(key, content)] = value.items()
        elif isinstance(value, (str, int, enum.Enum)):
            key, content = value, None
        else:
            raise self._misfit(value, "an enumerator, or a dict of one enumerator and its value")
        number = self._discriminant.to_number(key)
        self._discriminant._write(number, output)
        codec = self._alternative(number)
        if codec is None and content is not None and not self._is_extendable:
            raise self._misfit(value, f"`{key}` alone, since it selects no value")
        data = b"" if codec is None and content is None else (codec or Opaque()).encode(content)
        if self._is_extendable:
            pad(output, COUNT._boundary)
            COUNT._write(len(data), output)
        if data:
            pad(output, self._start)
            output += data

    def _read(self, reader: Reader) -> Any:
        number = self._discriminant.representation._read(reader)
        key, codec = self._discriminant.names.get(number, str(number)), self._alternative(number)
        if not self._is_extendable:
            if codec is None:
                return key
            reader.align(self._start)
            return {key: codec._read(reader)}
        reader.align(COUNT._boundary)
        size = COUNT._read(reader)
        reader.align(self._start if size else 1)
        return {key: (codec or Opaque()).decode(reader.take(size))} if codec or size else key

    def _alternative(self, number: int) -> Codec | None:
        other = self._alternatives.get("HLAother")
        return self._alternatives.get(self._discriminant.names.get(number, ""), other)
