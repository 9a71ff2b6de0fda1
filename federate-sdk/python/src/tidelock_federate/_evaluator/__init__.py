"""Keeps the watches on a federate's objects, and evaluates them for attributes that only jump.

Such a predicate can change only at an update, at a change of its parameters, or where `time` passes
something that it is compared with. The federate stops on its way for each of those.

Watches that came in receive order, as a viewer's do, have a desk of their own. A stop for them
leaves the members' desk alone, or a viewer would change when members hear of their crossings.
"""

import heapq
import itertools
import math
from collections.abc import Callable, Iterable

from .._events import Object
from .._model import Class
from ..v1 import object_model_pb2, ownership_pb2, rti_pb2
from ._desk import Desk, Watch
from ._subject import Subject, Version
from ._transfer import Transfer

__all__ = ["Desk", "Evaluator", "Transfer", "Watch"]


class Evaluator:
    def __init__(self, send: Callable[[rti_pb2.Call], None]) -> None:
        self._subjects: dict[int, Subject] = {}
        self._members, self._onlookers = Desk(self._subjects, send), Desk(self._subjects, send)
        self.desks = (self._onlookers, self._members)
        self.is_at_onlookers_stop = False
        self._send = send
        # A deletion for later is kept back until then, since a deleted object can fire no watch.
        self._deletions: list[tuple[float, int, rti_pb2.DeleteObjectInstance]] = []
        # Acquired objects sort by these numbers. Their handles' order depends on who joined first.
        self._acquired: dict[int, int] = {}
        self._acquisitions = itertools.count()
        # No order can come for an earlier time.
        self._settled = 0.0

    def add(self, own: Object, of: Class) -> None:
        self._subjects[own.handle] = Subject(own, of)

    def receive(self, time: float, order: rti_pb2.Delivery) -> None:
        """Keeps an order until the federate has been granted its time."""
        if order.HasField("watch_started"):
            is_onlookers = not order.timestamp_order
        else:
            is_onlookers = self._onlookers.has(
                order.watch_changed.watch or order.watch_cancelled.watch
            )
        (self._onlookers if is_onlookers else self._members).orders.append((time, order))

    def next_due(self) -> tuple[float, float]:
        """When the members' desk next has work, and when the onlookers' has."""
        deletion = self._deletions[0][0] if self._deletions else math.inf
        return min(self._members.next_due(), deletion), self._onlookers.next_due()

    def catch_up(self, granted: float, now: float, *, done: bool) -> None:
        """Evaluates up to `now`, the earliest time that the federate may send for."""
        self._onlookers.catch_up(now, done=done)
        if not self.is_at_onlookers_stop:
            self._members.catch_up(now, done=done)
            self._settled = granted
            self.delete_until(now)

    def update(
        self,
        handle: int,
        version: Version,
        values: Iterable[object_model_pb2.FieldValue],
        now: float,
    ) -> None:
        if subject := self._subjects.get(handle):
            subject.update(version, values, self._settled)
            for desk in self.desks:
                desk.review(handle, now)

    def retract(self, call: int, now: float) -> None:
        for handle, subject in self._subjects.items():
            if subject.retract(call):
                for desk in self.desks:
                    desk.review(handle, now)

    def delete(self, call: rti_pb2.DeleteObjectInstance, time: float) -> None:
        key = self._acquired.pop(call.object, call.object)
        heapq.heappush(self._deletions, (time, key, call))

    def delete_until(self, until: float) -> None:
        while self._deletions and self._deletions[0][0] <= until:
            time, _, call = heapq.heappop(self._deletions)
            self.finish(call.object, time)
            self._send(rti_pb2.Call(delete_object_instance=call))

    def bequeath(self, transfer: Transfer) -> ownership_pb2.Divestiture:
        """Evaluates attributes up to their transfer, and says what their next owner needs."""
        holding = [*self._members.follow(transfer), *self._onlookers.follow(transfer)]
        subject = self._subjects.get(transfer.handle)
        values = subject.values_at(transfer.time) if subject else {}
        return ownership_pb2.Divestiture(
            object=transfer.handle,
            attributes=sorted(transfer.attributes),
            values=[
                {"field": it, "value": values[it]} for it in values if it in transfer.attributes
            ],
            holding_watches=holding,
        )

    def give_up(self, transfer: Transfer) -> None:
        """Stops evaluating attributes that are no longer this federate's."""
        for desk in self.desks:
            desk.reset(transfer)
        if transfer.is_whole:
            self._subjects.pop(transfer.handle, None)
            self._acquired.pop(transfer.handle, None)
        elif subject := self._subjects.get(transfer.handle):
            subject.forget(transfer.attributes)

    def inherit(
        self,
        transfer: Transfer,
        own: Object,
        of: Class,
        gift: ownership_pb2.AttributeOwnershipAcquisitionNotification,
    ) -> None:
        """Carries on from where the last owner stopped. It finds nothing until it catches up."""
        if own.handle not in self._subjects:
            self._acquired[own.handle] = next(self._acquisitions)
        subject = self._subjects.setdefault(own.handle, Subject(own, of))
        subject.update((transfer.time, 0), gift.values, self._settled)
        subject.holding_watches = frozenset(gift.holding_watches)
        for desk in self.desks:
            desk.expect(transfer)

    def finish(self, handle: int, until: float | None = None) -> None:
        """Evaluates an object ahead of time, up to a time or else its last update; forgets it."""
        if subject := self._subjects.get(handle):
            last_update = subject.version_at(math.inf) or (0.0, 0)
            for desk in self.desks:
                desk.finish(handle, last_update[0] if until is None else until)
            del self._subjects[handle]
