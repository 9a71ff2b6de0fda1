"""The terms of moving through logical time."""

import dataclasses
import enum


class Advance(enum.Enum):
    """The standard's five ways to ask for a time, and settling."""

    # The values are those of the contract's `AdvanceKind`.
    TIME = 1
    """TAR: to the time, with every message up to and at it. That closes it for sending."""
    TIME_AVAILABLE = 2
    """TARA: to the time. More messages for it may follow, and with zero lookahead be sent."""
    NEXT_EVENT = 3
    """NER: as `TIME`, but only as far as the next message."""
    NEXT_EVENT_AVAILABLE = 4
    """NERA: as `TIME_AVAILABLE`, but only as far as the next message."""
    FLUSH_QUEUE = 5
    """Everything that is queued, whatever its time, and as far as is safe without waiting."""
    SETTLE = 6
    """As `NEXT_EVENT_AVAILABLE`, but at the time it waits until nobody has more to send for it."""


@dataclasses.dataclass(frozen=True, kw_only=True)
class TimeReport:
    """What can still reach a federate. `None` means nothing."""

    greatest_available_logical_time: float | None
    """GALT: the least time of any message still to be sent to it."""
    least_incoming_timestamp: float | None
    """LITS: the same, counting the messages already queued for it."""


class _ToTheEnd(float):
    """Infinity to whoever reads a signature, but told from `math.inf` by identity."""


TO_THE_END: float = _ToTheEnd("inf")
"""The default of `until`: to the parameter `end`, and until that instant has settled."""
