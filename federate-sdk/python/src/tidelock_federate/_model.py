"""Look-ups in a federation's merged object model."""

import dataclasses
from collections.abc import Iterator
from typing import Any

from ._errors import EncodingError, UnknownNameError
from ._names import Names, suggestion
from .encoding import Codec, Codecs
from .encoding._base import items_of
from .v1 import object_model_pb2 as pb

DELETE_PRIVILEGE = 0
"""What stands for the privilege to delete an object among attribute handles."""
DELETE_PRIVILEGE_NAME = "HLAprivilegeToDeleteObject"


@dataclasses.dataclass(frozen=True)
class Field:
    """An attribute or a parameter."""

    handle: int
    name: str
    codec: Codec


class Class:
    """An object class or an interaction class, with its inherited fields. A `Model` makes it."""

    def __init__(self, ancestry: list[pb.Class], codecs: Codecs, *, is_object: bool) -> None:
        self.handle = ancestry[0].handle
        self.name = _short_name(ancestry[0])
        """The dotted name, without the root."""
        self.is_object = is_object
        self.fields = {
            it.handle: Field(it.handle, it.name, codecs[it.data_type])
            for level in reversed(ancestry)
            for it in level.fields
        }
        """By handle."""
        self._ancestry = {it.handle: it.name for it in ancestry}
        self._names = Names({it.name: it for it in self.fields.values()})

    def is_a(self, other: int | str) -> bool:
        """Whether it is, or inherits from, the class with this handle or this end of a name."""
        if isinstance(other, int):
            return other in self._ancestry
        return any(f".{name}".endswith(f".{other}") for name in self._ancestry.values())

    def field(self, name: str) -> Field:
        """Finds a field by its name, with case and underscores ignored if need be."""
        if found := self._names.find(name):
            return found
        what = "attribute" if self.is_object else "parameter"
        raise UnknownNameError(f"{self.name} has no {what} `{name}`; {self._names.cure(name)}")

    def _encode(self, values: Any) -> list[pb.FieldValue]:
        """Encodes a dataclass or a mapping. What is `None` stays out."""
        encoded = []
        for name, value in items_of(values):
            field = self.field(name)
            if value is not None:
                try:
                    encoded.append(
                        pb.FieldValue(field=field.handle, value=field.codec.encode(value))
                    )
                except EncodingError as error:
                    raise EncodingError(f"{self.name}.{field.name}: {error}") from None
        return encoded


class Model:
    """A merged object model."""

    def __init__(self, source: pb.ObjectModel) -> None:
        self.source = source
        """The model as the contract carries it."""
        self._codecs = Codecs(source.data_types)
        self._objects = {it.handle for it in source.object_classes}
        self._sources = {
            it.handle: it for it in (*source.object_classes, *source.interaction_classes)
        }
        self._field_names = {DELETE_PRIVILEGE: DELETE_PRIVILEGE_NAME} | {
            field.handle: field.name for it in self._sources.values() for field in it.fields
        }
        self._classes: dict[int, Class] = {}
        self._found: dict[tuple[str, bool | None], int] = {}

    def __getitem__(self, handle: int) -> Class:
        if handle not in self._classes:
            ancestry, is_object = list(self._ancestry(handle)), handle in self._objects
            if not ancestry:
                raise UnknownNameError(f"the object model has no class with handle {handle}")
            self._classes[handle] = Class(ancestry, self._codecs, is_object=is_object)
        return self._classes[handle]

    def find_class(self, name: str, *, is_object: bool | None = None) -> Class:
        """Finds a class by its full name, its name without the root, or an unambiguous ending."""
        if (name, is_object) not in self._found:
            self._found[name, is_object] = self._search(name, is_object)
        return self[self._found[name, is_object]]

    def field_name(self, handle: int) -> str:
        """The name of an attribute or a parameter."""
        return self._field_names.get(handle, "an unknown field")

    def find_dimension(self, name: str) -> pb.Dimension:
        """Finds a dimension by its name."""
        for dimension in self.source.dimensions:
            if dimension.name == name:
                return dimension
        cure = suggestion(name, (it.name for it in self.source.dimensions))
        raise UnknownNameError(f"the object model has no dimension `{name}`; {cure}")

    def _extended(self, source: pb.ObjectModel) -> "Model":
        """A later state of this model. A name keeps its meaning, even if it is now ambiguous."""
        model = Model(source)
        model._found = self._found
        return model

    def _search(self, name: str, is_object: bool | None) -> int:
        classes = [
            it for it in self._sources.values() if is_object in (None, it.handle in self._objects)
        ]
        found = [it for it in classes if name in (it.name, _short_name(it))]
        found = found or [it for it in classes if it.name.endswith(f".{name}")]
        if len(found) == 1:
            return found[0].handle
        what = {None: "class", True: "object class", False: "interaction class"}[is_object]
        if found:
            names = " or ".join(f"`{it.name}`" for it in found)
            raise UnknownNameError(f"`{name}` names more than one {what}; write {names}")
        leaves = (it.name.rpartition(".")[2] for it in classes if it.parent)
        cure = suggestion(name.rpartition(".")[2], leaves)
        raise UnknownNameError(f"the object model has no {what} `{name}`; {cure}")

    def _ancestry(self, handle: int) -> Iterator[pb.Class]:
        # Counted, so that a model with a cycle cannot make it endless.
        for _ in self._sources:
            if handle not in self._sources:
                return
            yield self._sources[handle]
            handle = self._sources[handle].parent


def class_name_of(kind: type) -> str:
    """A dataclass stands for the class that it is named after, or that its `hla_class` names."""
    if not dataclasses.is_dataclass(kind):
        raise TypeError(f"{kind.__name__} is no dataclass, so name the class yourself")
    return str(getattr(kind, "hla_class", kind.__name__))


def _short_name(source: pb.Class) -> str:
    return source.name.partition(".")[2] or source.name
