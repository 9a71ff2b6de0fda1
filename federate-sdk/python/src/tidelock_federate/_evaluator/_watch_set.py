"""A set of watches, each of which follows its objects' values through time."""

import dataclasses
import functools
import heapq
import itertools
import math
from collections.abc import Callable, Mapping

from .. import _expression
from .._errors import EncodingError
from .._events import Object, Piece
from .._model import Class
from ..v1 import rti_pb2, watch_pb2
from ._history import History, Version
from ._transfer import Transfer


@dataclasses.dataclass
class _State:
    """One watch on one object."""

    holds: bool = False
    # How far it has followed the object. It never goes back.
    time: float = 0.0
    due: float = math.inf
    sampled_at: float = -math.inf
    sampled: Version | None = None
    # The values in the last piece of a trajectory.
    drawn: list[float] = dataclasses.field(default_factory=list)


class Watch:
    """A watch as its owner has it."""

    def __init__(self, started: watch_pb2.WatchStarted) -> None:
        self.started = started
        self.parameters = tuple(started.parameters)
        self.period = started.period
        self.is_trajectory = started.HasField("trajectory")
        self.reads = started.trajectory.inputs if self.is_trajectory else started.predicate.inputs
        self.states: dict[int, _State] = {}

    @functools.cached_property
    def condition(self) -> _expression.Function:
        return _expression.compile_expression(self.started.predicate.condition)

    @functools.cached_property
    def thresholds(self) -> list[_expression.Function]:
        return list(_expression.thresholds(self.started.predicate.condition))

    def covers(self, own: Object, of: Class) -> bool:
        return self.started.object_name in ("", own.name) and of.is_a(self.started.object_class)

    def inputs(self, of: Class, values: Mapping[int, bytes]) -> list[float] | None:
        """The numbers that the watch reads, or `None` while one has no value."""
        inputs = self.reads
        if any(it.attribute not in values for it in inputs):
            return None
        codecs = [of.fields[it.attribute].codec for it in inputs]
        return [
            codec.number(codec.decode(values[it.attribute]), it.path)
            for it, codec in zip(inputs, codecs, strict=True)
        ]

    def next_sample(self, time: float, last: float) -> float:
        """The first multiple of the period that is after the last sample and not before `time`."""
        time = max(time, math.nextafter(last, math.inf))
        if not math.isfinite(time / self.period):
            return math.inf
        below = math.floor(time / self.period)
        return min(
            (it for it in (below * self.period, (below + 1) * self.period) if it >= time),
            default=time,
        )


class WatchSet:
    def __init__(
        self, histories: Mapping[int, History], send: Callable[[rti_pb2.Call], None]
    ) -> None:
        self.watches: dict[int, Watch] = {}
        """In order of arrival, which is the same in every run. Their handles' order is not."""
        self.orders: list[tuple[float, rti_pb2.Delivery]] = []
        self._histories = histories
        self._send = send
        # When to evaluate next, a tie-breaker, which watch, on which object. Some are stale.
        self._schedule: list[tuple[float, int, int, int]] = []
        self._count = itertools.count()

    def has(self, watch: int) -> bool:
        return watch in self.watches or any(
            it.watch_started.watch == watch for _, it in self.orders
        )

    def next_due(self) -> float:
        while self._schedule:
            time, _, watch, handle = self._schedule[0]
            state = self.watches[watch].states.get(handle) if watch in self.watches else None
            if state and state.due == time:
                return time
            heapq.heappop(self._schedule)
        return math.inf

    def catch_up(self, now: float, *, done: bool) -> None:
        """Carries out orders and looks in order. Looks at `now` wait till its updates are done."""
        if not (self.orders or self._schedule):
            return
        orders, self.orders = self.orders, []
        for time, order in orders:
            self._evaluate_before(min(time, now))
            self._apply(min(time, now), order)
        self._evaluate_before(math.nextafter(now, math.inf) if done else now)

    def review(self, handle: int, now: float) -> None:
        """Looks at an object whose values have changed, at `now` or for later."""
        for watch in list(self.watches.values()):
            self._evaluate(watch, handle, now)

    def finish(self, handle: int, until: float) -> None:
        """Follows an object to its end ahead of time, and forgets it."""
        for watch in list(self.watches.values()):
            self._evaluate_until(watch, handle, until)
            watch.states.pop(handle, None)

    def follow(self, transfer: Transfer) -> list[int]:
        """Follows attributes up to their transfer. Returns the watches that hold there."""
        watches, handle = self._going_with(transfer), transfer.handle
        for watch in watches:
            self._evaluate_until(watch, handle, transfer.time)
        return [it.started.watch for it in watches if it.states.get(handle, _State()).holds]

    def reset(self, transfer: Transfer) -> None:
        """Forgets what it knew of attributes that change hands."""
        for watch in self._going_with(transfer):
            watch.states.pop(transfer.handle, None)

    def expect(self, transfer: Transfer) -> None:
        """Plans the first look at acquired attributes. Orders for earlier times come before it."""
        history, time = self._histories[transfer.handle], transfer.time
        for watch in self._going_with(transfer):
            due, key = (
                watch.next_sample(time, -math.inf) if watch.period else time,
                watch.started.watch,
            )
            if watch.covers(history.object, history.of):
                watch.states[transfer.handle] = _State(
                    holds=key in history.holding_watches, due=due
                )
                heapq.heappush(self._schedule, (due, next(self._count), key, transfer.handle))

    def notify(
        self, watch: Watch, handle: int, instant: float, holds: bool, values: Mapping[int, bytes]
    ) -> None:
        fields = [{"field": field, "value": value} for field, value in values.items()]
        fired = watch_pb2.Notify(
            watch=watch.started.watch, object=handle, instant=instant, holds=holds, values=fields
        )
        self._send(rti_pb2.Call(notify=fired))

    def send_piece(self, watch: Watch, handle: int, piece: Piece) -> None:
        polynomials = [{"coefficients": it} for it in piece.polynomials]
        drawn = watch_pb2.Piece(start=piece.start, end=piece.end, polynomials=polynomials)
        sent = watch_pb2.SendPiece(watch=watch.started.watch, object=handle, piece=drawn)
        self._send(rti_pb2.Call(send_piece=sent))

    def decline(self, watch: Watch, why: Exception) -> None:
        watch.states.clear()
        if self.watches.pop(watch.started.watch, None):
            self._send(
                rti_pb2.Call(decline_watch={"watch": watch.started.watch, "explanation": str(why)})
            )

    def _going_with(self, transfer: Transfer) -> list[Watch]:
        return [it for it in self.watches.values() if transfer.takes(it.started)]

    def _evaluate_until(self, watch: Watch, handle: int, until: float) -> None:
        while (state := watch.states.get(handle)) and state.due < math.nextafter(until, math.inf):
            self._evaluate(watch, handle, state.due, is_due=True)

    def _evaluate_before(self, end: float) -> None:
        while self.next_due() < end:
            time, _, watch, handle = heapq.heappop(self._schedule)
            self._evaluate(self.watches[watch], handle, time, is_due=True)

    def _apply(self, time: float, order: rti_pb2.Delivery) -> None:
        watch: Watch | None = None
        if order.HasField("watch_started"):
            watch = self.watches[order.watch_started.watch] = Watch(order.watch_started)
        elif order.HasField("watch_cancelled"):
            self.watches.pop(order.watch_cancelled.watch, None)
        elif watch := self.watches.get(order.watch_changed.watch):
            watch.parameters = tuple(order.watch_changed.parameters)
        if watch:
            for handle in self._histories:
                self._evaluate(watch, handle, time)

    def _evaluate(self, watch: Watch, handle: int, time: float, *, is_due: bool = False) -> None:
        """Evaluates one watch on one object, and plans the next look."""
        history = self._histories[handle]
        if not watch.covers(history.object, history.of):
            return
        state = watch.states.setdefault(
            handle, _State(holds=watch.started.watch in history.holding_watches)
        )
        state.time = max(state.time, time)
        try:
            if watch.period:
                fires, due = _sample(watch, history, state, is_due)
            else:
                fires, due = (_draw if watch.is_trajectory else _test)(watch, history, state)
        except (_expression.UnsupportedError, EncodingError) as why:
            self.decline(watch, why)
            return
        if due != state.due and math.isfinite(due):
            heapq.heappush(self._schedule, (due, next(self._count), watch.started.watch, handle))
        state.due = due
        if fires and watch.is_trajectory:
            constants = tuple((it,) for it in state.drawn)
            self.send_piece(
                watch, handle, Piece(start=state.time, end=math.inf, polynomials=constants)
            )
        elif fires:
            self.notify(watch, handle, state.time, state.holds, history.values_at(state.time))


def _test(watch: Watch, history: History, state: _State) -> tuple[bool, float]:
    """Whether a predicate fires now, and when it can next change."""
    time, next_update = state.time, history.next_update_after(state.time)
    inputs = watch.inputs(history.of, history.values_at(time))
    if inputs is None:
        return False, next_update
    limits = [it(inputs, watch.parameters, time) for it in watch.thresholds]
    limits += [math.nextafter(it, math.inf) for it in limits]
    held = state.holds
    state.holds = _expression.holds(watch.condition(inputs, watch.parameters, time))
    fires = state.holds != held and (state.holds or watch.started.notify_when_false)
    return fires, min([next_update, *(it for it in limits if it > time)])


def _draw(watch: Watch, history: History, state: _State) -> tuple[bool, float]:
    """Whether a trajectory has new values now, and when it next can."""
    values = watch.inputs(history.of, history.values_at(state.time)) or state.drawn
    if not all(map(math.isfinite, values)):
        raise _expression.UnsupportedError("a value is not finite, so no polynomial can follow it")
    is_new, state.drawn = values != state.drawn and state.time < math.inf, values
    return is_new, history.next_update_after(state.time)


def _sample(watch: Watch, history: History, state: _State, is_due: bool) -> tuple[bool, float]:
    """Whether a periodic watch fires now, and when it next has something new to show."""
    version = history.version_at(state.time)
    is_new = version != state.sampled
    if is_due and is_new:
        state.holds, state.sampled_at, state.sampled = True, state.time, version
    start = state.time if is_new and not is_due else history.next_update_after(state.time)
    return is_due and is_new, watch.next_sample(start, state.sampled_at)
