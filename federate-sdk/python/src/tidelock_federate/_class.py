"""The classes of an object model, and the dataclasses that stand for them."""

import dataclasses
import functools
from collections.abc import Callable

from . import _native
from .encoding import Codec, _model_of


@dataclasses.dataclass(frozen=True)
class Field:
    """An attribute or a parameter."""

    handle: int
    name: str
    codec: Codec


class Class:
    """An object class or an interaction class, with its inherited fields. A `Model` makes it."""

    def __init__(self, native: _native.Class) -> None:
        self.handle = native.handle
        self.name = native.name
        """The dotted name, without the root."""
        self.is_object = native.is_object
        self.fields = {
            handle: Field(handle, name, Codec(codec)) for handle, name, codec in native.fields()
        }
        """By handle."""
        self._ancestry = native.ancestry()
        self._native = native

    def __reduce__(self) -> "tuple[Callable[[bytes, int], Class], tuple[bytes, int]]":
        return _class_in, (self._native.serialized_model(), self.handle)

    def is_a(self, other: int | str) -> bool:
        """Whether it is, or inherits from, the class with this handle or this end of a name."""
        if isinstance(other, int):
            return other in self._ancestry
        return any(f".{name}".endswith(f".{other}") for name in self._ancestry.values())

    def field(self, name: str) -> Field:
        """Finds a field by its name, with case and underscores ignored if need be."""
        return self.fields[self._native.find_field(name)]


def _class_in(model: bytes, handle: int) -> Class:
    return _model_of(model).class_with(handle)


@functools.lru_cache(maxsize=1024)
def field_names(kind: type) -> tuple[str, ...] | None:
    """The names of a dataclass's fields. Any other type has `None`."""
    if not dataclasses.is_dataclass(kind):
        return None
    return tuple(it.name for it in dataclasses.fields(kind))


def class_name_of(kind: type | str) -> str:
    """A dataclass stands for the class that it is named after, or that its `hla_class` names."""
    if isinstance(kind, str):
        return kind
    if not dataclasses.is_dataclass(kind):
        raise TypeError(f"{kind.__name__} is no dataclass, so name the class yourself")
    return str(getattr(kind, "hla_class", kind.__name__))
