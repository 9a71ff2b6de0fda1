"""The event of a model's own."""

import dataclasses

from .._events import Event, Object


@dataclasses.dataclass(frozen=True, kw_only=True)
class Guard(Event):
    """One of a continuous model's own guards turned positive, or true."""

    name: str
    index: int | None = None
    """Which of a vector's numbers, or which object of a population. `None` if it has but one."""
    object: Object | None = dataclasses.field(default=None, compare=False)
    """Whose guard it is. `None` for a population's guard that is not one for each object."""
