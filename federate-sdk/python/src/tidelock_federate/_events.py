"""What a federate is told. Later releases may add kinds of event, and fields to these."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from ._values import Values


@dataclass(frozen=True, kw_only=True)
class Object:
    """An object that this federate registered or heard of."""

    handle: int
    """Its number in the contract. This can differ between runs; the name cannot."""
    name: str = field(compare=False)
    class_name: str = field(compare=False)
    class_handle: int = field(compare=False, repr=False)


@dataclass(frozen=True, kw_only=True)
class Origin:
    """Where a message came from, and how."""

    sender: str
    timestamp_order: bool
    user_tag: bytes
    message_id: int | None
    """The sender's id for it, if it is retractable."""


@dataclass(frozen=True, kw_only=True)
class Event:
    """The base of all events."""

    time: float
    """The time it was sent for. Without one, the receiver's time when it came."""


@dataclass(frozen=True, kw_only=True)
class Interaction(Event):
    """An interaction of a class that the federate subscribes to."""

    values: Values
    origin: Origin


@dataclass(frozen=True, kw_only=True)
class Update(Event):
    """New values of attributes that the federate subscribes to."""

    object: Object
    values: Values
    origin: Origin


@dataclass(frozen=True, kw_only=True)
class _Notification(Event):
    watch: int
    object: Object
    holds: bool
    """What the predicate turned to."""
    values: Values
    """The object's attributes at that instant. Empty if the predicate names objects."""
    readings: Mapping[str, float]
    """If the predicate names objects, each number that it reads, under a name such as `@red.X`."""
    origin: Origin


@dataclass(frozen=True, kw_only=True)
class Crossing(_Notification):
    """A predicate turned true, or false if the federate asked for that. `time` is the instant."""


@dataclass(frozen=True, kw_only=True)
class Sample(_Notification):
    """A periodic watch fired."""


@dataclass(frozen=True, kw_only=True)
class Overheard(_Notification):
    """Another federate's predicate fired."""

    watcher: str
    predicate: str


@dataclass(frozen=True, kw_only=True)
class Piece:
    """Some numbers from `start` up to and including `end`, which may be infinite."""

    start: float
    end: float
    polynomials: tuple[tuple[float, ...], ...]
    """For each number, the coefficients of the powers of `(t - start) / (end - start)`, from 0."""

    def at(self, time: float) -> list[float]:
        """The numbers at a time."""
        fraction = (time - self.start) / (self.end - self.start) if self.end < math.inf else 0.0
        values = []
        for coefficients in self.polynomials:
            value = 0.0
            for term in reversed(coefficients):
                value = value * fraction + term
            values.append(value)
        return values


@dataclass(frozen=True, kw_only=True)
class Trajectory(Event):
    """The next piece of a trajectory. It holds from `time` to its end, unless it is replaced."""

    watch: int
    object: Object
    piece: Piece
    """The watch's attributes, in its order."""
    origin: Origin


@dataclass(frozen=True, kw_only=True)
class WatchInterrupted(Event):
    """A watch is not being evaluated, in whole or in part. It stays in place for later owners."""

    watch: int
    federate: str
    """The owner at issue, or this federate if there is none."""
    cause: str
    """`NoOwner`, `NotEvaluated`, `OwnerLeft`, `NoSuchObject` or `ObjectDeleted`."""
    explanation: str


@dataclass(frozen=True, kw_only=True)
class Discovered(Event):
    """An object of a class that the federate subscribes to."""

    object: Object
    origin: Origin


@dataclass(frozen=True, kw_only=True)
class Removed(Event):
    """An object that the federate discovered is gone."""

    object: Object
    origin: Origin


@dataclass(frozen=True, kw_only=True)
class UpdateRequested(Event):
    """Someone wants these attributes of one of the federate's objects."""

    object: Object
    attributes: list[str]
    origin: Origin


@dataclass(frozen=True, kw_only=True)
class _AttributeNotice(Event):
    object: Object
    attributes: list[str]
    origin: Origin


@dataclass(frozen=True, kw_only=True)
class Acquired(_AttributeNotice):
    """The federate owns these attributes now."""

    values: Values
    """What their last owner left, if it passed them on directly."""
    returned: str | None
    """If this is the federate's own hand-over coming back: why."""


@dataclass(frozen=True, kw_only=True)
class Offered(_AttributeNotice):
    """The federate could `acquire` these: they are on offer, or have no owner."""


@dataclass(frozen=True, kw_only=True)
class ReleaseRequested(_AttributeNotice):
    """Someone wants these. Answer with `divest_if_wanted` or `deny_release`."""


@dataclass(frozen=True, kw_only=True)
class ConfirmationRequested(_AttributeNotice):
    """Someone wants what was offered. Answer with `confirm_divestiture` or `cancel_divestiture`."""


@dataclass(frozen=True, kw_only=True)
class Unavailable(_AttributeNotice):
    """The federate asked for these, and does not get them."""


@dataclass(frozen=True, kw_only=True)
class InScope(_AttributeNotice):
    """These have come into the regions that the federate subscribes in."""


@dataclass(frozen=True, kw_only=True)
class OutOfScope(_AttributeNotice):
    """These have left those regions, so no more updates of them come."""


@dataclass(frozen=True, kw_only=True)
class Retracted(Event):
    """A message that came early, by flush or in receive order, was taken back."""

    sender: str
    message_id: int


@dataclass(frozen=True, kw_only=True)
class PointAnnounced(Event):
    """A synchronization point waits for the federate."""

    label: str
    user_tag: bytes


@dataclass(frozen=True, kw_only=True)
class Synchronized(Event):
    """Everyone has achieved a synchronization point."""

    label: str
    failed_federates: list[str]


@dataclass(frozen=True, kw_only=True)
class FederateLost(Event):
    """Another federate was lost, and the federation goes on."""

    federate: str


@dataclass(frozen=True, kw_only=True)
class ModelExtended(Event):
    """A later join added classes to the object model."""
