"""Write a Tidelock federate in Python.

Start with `Federate`. `tidelock_federate.continuous` wraps a SciPy right-hand side, and
`tidelock_federate.v1` with `Session` is the bare contract.
"""

from ._admin import Admin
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
from ._federate import Advance, Federate, Order, ResignAction, TimeReport
from ._model import Class, Field, Model
from ._module import Module
from ._session import Session
from ._values import Values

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
