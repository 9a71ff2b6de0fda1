"""Object model modules, from XML or from code."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

from .v1 import object_model_pb2 as pb

# More than an RTI takes by default, so that the RTI's own limit is the one that users meet.
_LARGEST_FILE = 1 << 26


class Module:
    """A part of an object model, made in code. Each method returns the module, to chain calls.

    Fields map names to data types, such as `{"Level": "HLAfloat64BE"}`.
    """

    def __init__(self, name: str) -> None:
        self._part = pb.ObjectModelModule(name=name, model=pb.ObjectModel())

    def object_class(self, name: str, attributes: Mapping[str, str]) -> "Module":
        """Adds an object class. `A.B` inherits from `A`."""
        self._part.model.object_classes.add(name=name, fields=_fields(attributes))
        return self

    def interaction_class(self, name: str, parameters: Mapping[str, str]) -> "Module":
        """Adds an interaction class. `A.B` inherits from `A`."""
        self._part.model.interaction_classes.add(name=name, fields=_fields(parameters))
        return self

    def dimension(self, name: str) -> "Module":
        """Adds a dimension for regions, with no bounds."""
        self._part.model.dimensions.add(name=name)
        return self

    def quantity(self, name: str, units: str) -> "Module":
        """Adds a data type that is an `HLAfloat64BE` with a unit."""
        simple = pb.SimpleType(representation="HLAfloat64BE", units=units)
        return self.data_type(pb.DataType(name=name, simple=simple))

    def record(self, name: str, members: Mapping[str, str]) -> "Module":
        """Adds a data type that is a fixed record."""
        record = pb.FixedRecordType(encoding="HLAfixedRecord", members=_fields(members))
        return self.data_type(pb.DataType(name=name, fixed_record=record))

    def data_type(self, data_type: pb.DataType) -> "Module":
        """Adds a data type of any kind."""
        self._part.model.data_types.append(data_type)
        return self


def _fields(fields: Mapping[str, str]) -> list[dict[str, Any]]:
    return [{"name": name, "data_type": data_type} for name, data_type in fields.items()]


def parts_of(modules: Iterable[Module | str | os.PathLike[str]]) -> list[pb.ObjectModelModule]:
    """Modules as the contract carries them. A path is an IEEE 1516.2 XML file."""
    if isinstance(modules, str):
        raise TypeError(f"`modules` is a list; write [{modules!r}]")
    return [it._part if isinstance(it, Module) else _read(it) for it in modules]


def _read(path: str | os.PathLike[str]) -> pb.ObjectModelModule:
    with open(path, "rb") as file:
        name = os.fsencode(path).decode(errors="replace")
        return pb.ObjectModelModule(name=name, xml=file.read(_LARGEST_FILE))
