"""Keeps the watches on a federate's objects, and evaluates them for attributes that only jump.

Such a predicate can change only at an update, at a change of its parameters, or where `time` passes
something that it is compared with. The federate stops on its way for each of those.

Untimed watches, which came in receive order as a viewer's do, are a set of their own. A stop for
them leaves the timed ones alone, or a viewer would change when others hear of their crossings.
"""

import heapq
import itertools
import math
from collections.abc import Callable, Iterable

from .._events import Object
from .._model import Class
from ..v1 import object_model_pb2, ownership_pb2, rti_pb2
from ._history import History, Version
from ._transfer import Transfer
from ._watch_set import Watch, WatchSet

__all__ = ["Evaluator", "Transfer", "Watch", "WatchSet"]


class Evaluator:
    def __init__(self, send: Callable[[rti_pb2.Call], None]) -> None:
        self._histories: dict[int, History] = {}
        self._timed = WatchSet(self._histories, send)
        self._untimed = WatchSet(self._histories, send)
        self.watch_sets = (self._untimed, self._timed)
        self.is_at_untimed_stop = False
        self._send = send
        # A deletion for later is kept back until then, since a deleted object can fire no watch.
        self._deletions: list[tuple[float, int, rti_pb2.DeleteObjectInstance]] = []
        # Acquired objects sort by these numbers. Their handles' order depends on who joined first.
        self._acquired: dict[int, int] = {}
        self._acquisitions = itertools.count()
        # No order can come for an earlier time.
        self._settled = 0.0

    def add(self, own: Object, of: Class) -> None:
        self._histories[own.handle] = History(own, of)

    def receive(self, time: float, order: rti_pb2.Delivery) -> None:
        """Keeps an order until the federate has been granted its time."""
        if order.HasField("watch_started"):
            is_untimed = not order.timestamp_order
        else:
            is_untimed = self._untimed.has(order.watch_changed.watch or order.watch_cancelled.watch)
        (self._untimed if is_untimed else self._timed).orders.append((time, order))

    def next_due(self) -> tuple[float, float]:
        """When a timed watch or a deletion is next due, and when an untimed watch is."""
        deletion = self._deletions[0][0] if self._deletions else math.inf
        return min(self._timed.next_due(), deletion), self._untimed.next_due()

    def catch_up(self, granted: float, now: float, *, done: bool) -> None:
        """Evaluates up to `now`, the earliest time that the federate may send for."""
        self._untimed.catch_up(now, done=done)
        if not self.is_at_untimed_stop:
            self._timed.catch_up(now, done=done)
            self._settled = granted
            self.delete_until(now)

    def update(
        self,
        handle: int,
        version: Version,
        values: Iterable[object_model_pb2.FieldValue],
        now: float,
    ) -> None:
        if history := self._histories.get(handle):
            history.update(version, values, self._settled)
            for watch_set in self.watch_sets:
                watch_set.review(handle, now)

    def retract(self, call: int, now: float) -> None:
        for handle, history in self._histories.items():
            if history.retract(call):
                for watch_set in self.watch_sets:
                    watch_set.review(handle, now)

    def delete(self, call: rti_pb2.DeleteObjectInstance, time: float) -> None:
        key = self._acquired.pop(call.object, call.object)
        heapq.heappush(self._deletions, (time, key, call))

    def delete_until(self, until: float) -> None:
        while self._deletions and self._deletions[0][0] <= until:
            time, _, call = heapq.heappop(self._deletions)
            self.finish(call.object, time)
            self._send(rti_pb2.Call(delete_object_instance=call))

    def evaluate_until_transfer(self, transfer: Transfer) -> ownership_pb2.Divestiture:
        """Evaluates attributes up to their transfer, and says what their next owner needs."""
        holding = [*self._timed.follow(transfer), *self._untimed.follow(transfer)]
        history = self._histories.get(transfer.handle)
        values = history.values_at(transfer.time) if history else {}
        return ownership_pb2.Divestiture(
            object=transfer.handle,
            attributes=sorted(transfer.attributes),
            values=[
                {"field": it, "value": values[it]} for it in values if it in transfer.attributes
            ],
            holding_watches=holding,
        )

    def divest(self, transfer: Transfer) -> None:
        """Stops evaluating attributes that are no longer this federate's."""
        for watch_set in self.watch_sets:
            watch_set.reset(transfer)
        if transfer.is_whole:
            self._histories.pop(transfer.handle, None)
            self._acquired.pop(transfer.handle, None)
        elif history := self._histories.get(transfer.handle):
            history.forget(transfer.attributes)

    def acquire(
        self,
        transfer: Transfer,
        own: Object,
        of: Class,
        acquisition: ownership_pb2.AttributeOwnershipAcquisitionNotification,
    ) -> None:
        """Carries on from where the last owner stopped. It finds nothing until it catches up."""
        if own.handle not in self._histories:
            self._acquired[own.handle] = next(self._acquisitions)
        history = self._histories.setdefault(own.handle, History(own, of))
        history.update((transfer.time, 0), acquisition.values, self._settled)
        history.holding_watches = frozenset(acquisition.holding_watches)
        for watch_set in self.watch_sets:
            watch_set.expect(transfer)

    def finish(self, handle: int, until: float | None = None) -> None:
        """Evaluates an object ahead of time, up to a time or else its last update; forgets it."""
        if history := self._histories.get(handle):
            last_update = history.version_at(math.inf) or (0.0, 0)
            for watch_set in self.watch_sets:
                watch_set.finish(handle, last_update[0] if until is None else until)
            del self._histories[handle]
