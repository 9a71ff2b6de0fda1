"""From an object model's data types to codecs."""

import copy
from collections.abc import Iterable

from ..v1 import object_model_pb2 as pb
from ._base import Codec
from ._compounds import Array, Record, Variant
from ._scalars import Character, Enumeration, Number, Opaque

# The RTI refuses deeper types. The check here bounds the stack whatever a peer sends.
_MOST_LEVELS = 64
_LAYOUTS = {
    pb.BasicType.INTERPRETATION_SIGNED: {8: "b", 16: "h", 32: "i", 64: "q"},
    pb.BasicType.INTERPRETATION_UNSIGNED: {8: "B", 16: "H", 32: "I", 64: "Q"},
    pb.BasicType.INTERPRETATION_FLOAT: {32: "f", 64: "d"},
}


class _NotStandardError(Exception):
    """Nothing says where such a part ends, so it makes the whole opaque."""


class Codecs:
    """A codec for each data type, by its name. One that is unknown or not standard is opaque."""

    def __init__(self, data_types: Iterable[pb.DataType]) -> None:
        self._sources = {it.name: it for it in data_types}
        self._known: dict[str, Codec] = {}
        self._depth = 0

    def __getitem__(self, name: str) -> Codec:
        if name not in self._known:
            # A type that contains itself finds this entry.
            self._known[name] = Opaque()
            self._depth += 1
            try:
                self._known[name] = self._compile(name)
            except _NotStandardError:
                pass
            finally:
                self._depth -= 1
            self._known[name].name = name
        return self._known[name]

    def _part(self, name: str) -> Codec:
        codec = self[name]
        if isinstance(codec, Opaque) and codec.size is None:
            raise _NotStandardError
        return codec

    def _compile(self, name: str) -> Codec:
        source = self._sources.get(name, pb.DataType())
        match source.WhichOneof("kind") if self._depth <= _MOST_LEVELS else None:
            case "basic":
                return _basic(source.basic)
            case "simple":
                inner = self._part(source.simple.representation)
                is_text = name in ("HLAASCIIchar", "HLAunicodeChar")
                codec = Character(inner._boundary) if is_text else copy.copy(inner)
                codec.units = source.simple.units or inner.units
                return codec
            case "enumerated":
                inner = self._part(source.enumerated.representation)
                if isinstance(inner, Number) and not inner.is_float:
                    return Enumeration(inner, source.enumerated)
                return copy.copy(inner)
            case "array" if source.array.encoding == "HLAvariableArray":
                return Array(self._part(source.array.element_type), None)
            case "array" if source.array.encoding == "HLAfixedArray":
                return Array(self._part(source.array.element_type), source.array.length)
            case "fixed_record" if source.fixed_record.encoding == "HLAfixedRecord":
                members = source.fixed_record.members
                return Record({it.name: self._part(it.data_type) for it in members})
            case "variant_record":
                return self._variant(source.variant_record)
        raise _NotStandardError

    def _variant(self, source: pb.VariantRecordType) -> Codec:
        is_extendable = source.encoding == "HLAextendableVariantRecord"
        discriminant = self._part(source.discriminant_type)
        is_standard = is_extendable or source.encoding == "HLAvariantRecord"
        if not (is_standard and isinstance(discriminant, Enumeration)):
            raise _NotStandardError
        # An extendable record gives each alternative's length, so an opaque one does no harm.
        part = self.__getitem__ if is_extendable else self._part
        alternatives = {
            enumerator: part(it.data_type) if it.data_type else None
            for it in source.alternatives
            for enumerator in it.enumerators
        }
        return Variant(discriminant, alternatives, is_extendable=is_extendable)


def _basic(source: pb.BasicType) -> Codec:
    if letter := _LAYOUTS.get(source.interpretation, {}).get(source.bits):
        return Number(("<" if source.little_endian else ">") + letter)
    if source.bits and source.bits % 8 == 0:
        return Opaque(source.bits // 8)
    raise _NotStandardError
