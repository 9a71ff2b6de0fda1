"""Write a Tidelock federate in Python.

Start with `Federate`. `tidelock_federate.continuous` wraps a SciPy right-hand side, and
`tidelock_federate.v1` with `Session` is the bare contract.
"""

import importlib
import os
from typing import TYPE_CHECKING

from . import _native
from . import v1 as v1
from ._class import Class, Field
from ._endpoint import Endpoint
from ._errors import (
    DeniedError,
    EncodingError,
    FederationFailedError,
    LinkError,
    RefusedError,
    SolverError,
    TidelockError,
    UnknownNameError,
)
from ._events import (
    Acquired,
    ConfirmationRequested,
    Crossing,
    Discovered,
    Event,
    FederateLost,
    InScope,
    Interaction,
    ModelExtended,
    Object,
    Offered,
    Origin,
    OutOfScope,
    Overheard,
    Piece,
    PointAnnounced,
    ReleaseRequested,
    Removed,
    Retracted,
    Sample,
    Synchronized,
    Trajectory,
    Unavailable,
    Update,
    UpdateRequested,
    WatchInterrupted,
)
from ._federate import Federate, Order, ResignAction
from ._time import Advance, TimeReport
from ._values import Values

# These need protobuf, which is slow to import and which most federates never use.
_ON_DEMAND = {"Admin": "_admin", "Model": "_model", "Module": "_module", "Session": "_session"}

if TYPE_CHECKING:
    from ._admin import Admin
    from ._model import Model
    from ._module import Module
    from ._session import Session
else:

    def __getattr__(name):
        if name not in _ON_DEMAND:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(importlib.import_module(f".{_ON_DEMAND[name]}", __name__), name)

    def __dir__():
        return [*globals(), *_ON_DEMAND]


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_native.note_fork)

__all__ = [
    "Acquired",
    "Admin",
    "Advance",
    "Class",
    "ConfirmationRequested",
    "Crossing",
    "DeniedError",
    "Discovered",
    "EncodingError",
    "Endpoint",
    "Event",
    "Federate",
    "FederateLost",
    "FederationFailedError",
    "Field",
    "InScope",
    "Interaction",
    "LinkError",
    "Model",
    "ModelExtended",
    "Module",
    "Object",
    "Offered",
    "Order",
    "Origin",
    "OutOfScope",
    "Overheard",
    "Piece",
    "PointAnnounced",
    "RefusedError",
    "ReleaseRequested",
    "Removed",
    "ResignAction",
    "Retracted",
    "Sample",
    "Session",
    "SolverError",
    "Synchronized",
    "TidelockError",
    "TimeReport",
    "Trajectory",
    "Unavailable",
    "UnknownNameError",
    "Update",
    "UpdateRequested",
    "Values",
    "WatchInterrupted",
]
