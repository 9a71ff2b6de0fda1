"""One object's values over time: what its owner has sent, for the recent past and the future."""

import bisect
import math
from collections.abc import Iterable

from .._events import Object
from .._model import Class
from ..v1 import object_model_pb2

Version = tuple[float, int]
"""When an update holds from, and the number of its call."""


class History:
    def __init__(self, own: Object, of: Class) -> None:
        self.object = own
        self.of = of
        self._histories: dict[int, list[tuple[float, int, bytes]]] = {}
        self.holding_watches: frozenset[int] = frozenset()
        """The watches that held when it came from its last owner."""

    def update(
        self, version: Version, values: Iterable[object_model_pb2.FieldValue], settled: float
    ) -> None:
        """Adds an update, and forgets what was already replaced at `settled`."""
        for it in values:
            history = self._histories.setdefault(it.field, [])
            bisect.insort(history, (*version, it.value))
            del history[: max(_count_until(history, settled) - 1, 0)]

    def forget(self, attributes: Iterable[int]) -> None:
        for attribute in attributes:
            self._histories.pop(attribute, None)

    def retract(self, call: int) -> bool:
        """Returns whether the update was one of this object's."""
        before = sum(map(len, self._histories.values()))
        for history in self._histories.values():
            history[:] = [it for it in history if it[1] != call]
        return sum(map(len, self._histories.values())) < before

    def values_at(self, time: float) -> dict[int, bytes]:
        return {field: entry[2] for field, entry in self._at(time).items()}

    def version_at(self, time: float) -> Version | None:
        """The latest update that holds at `time`."""
        return max((entry[:2] for entry in self._at(time).values()), default=None)

    def next_update_after(self, time: float) -> float:
        counts = ((it, _count_until(it, time)) for it in self._histories.values())
        return min((it[count][0] for it, count in counts if count < len(it)), default=math.inf)

    def _at(self, time: float) -> dict[int, tuple[float, int, bytes]]:
        histories = self._histories.items()
        return {
            field: it[count - 1] for field, it in histories if (count := _count_until(it, time))
        }


def _count_until(history: list[tuple[float, int, bytes]], time: float) -> int:
    return bisect.bisect_right(history, time, key=lambda entry: entry[0])
