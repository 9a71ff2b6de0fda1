"""Look-ups in a federation's merged object model."""

from . import _native
from ._class import Class
from .v1 import object_model_pb2 as pb


class Model:
    """A merged object model."""

    def __init__(self, source: pb.ObjectModel) -> None:
        self.source = source
        """The model as the contract carries it."""
        self._native = _native.Model(source.SerializeToString())
        self._found: dict[tuple[str, bool | None], int] = {}

    def __getitem__(self, handle: int) -> Class:
        return self._native.class_with(handle)

    def find_class(self, name: str, *, is_object: bool | None = None) -> Class:
        """Finds a class by its full name, its name without the root, or an unambiguous ending."""
        if (name, is_object) not in self._found:
            self._found[name, is_object] = self._native.find_class(name, is_object)
        return self[self._found[name, is_object]]

    def field_name(self, handle: int) -> str:
        """The name of an attribute or a parameter."""
        return self._native.field_name(handle)

    def find_dimension(self, name: str) -> pb.Dimension:
        """Finds a dimension by its name."""
        return pb.Dimension.FromString(self._native.find_dimension(name))


def present_model(native: _native.Model, earlier: Model | None) -> Model:
    """A federate's model. A name keeps its meaning, even if a later module makes it ambiguous."""
    if earlier and earlier._native is native:
        return earlier
    model = Model(pb.ObjectModel.FromString(native.serialized()))
    model._native, model._found = native, earlier._found if earlier else {}
    return model
