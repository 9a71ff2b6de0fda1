"""Moving through logical time, and synchronization points."""

import collections
import dataclasses
import enum
import math
from collections.abc import Iterable, Iterator

from .._errors import RefusedError
from .._events import Event, PointAnnounced, Synchronized
from ..v1 import rti_pb2
from ._member import Member

_START_LABEL = "tidelock.start"


class Advance(enum.Enum):
    """The standard's five ways to ask for a time."""

    TIME = rti_pb2.ADVANCE_KIND_TIME_ADVANCE
    """TAR: to the time, with every message up to and at it. That closes it for sending."""
    TIME_AVAILABLE = rti_pb2.ADVANCE_KIND_TIME_ADVANCE_AVAILABLE
    """TARA: to the time. More messages for it may follow, and with zero lookahead be sent."""
    NEXT_EVENT = rti_pb2.ADVANCE_KIND_NEXT_EVENT
    """NER: as `TIME`, but only as far as the next message."""
    NEXT_EVENT_AVAILABLE = rti_pb2.ADVANCE_KIND_NEXT_EVENT_AVAILABLE
    """NERA: as `TIME_AVAILABLE`, but only as far as the next message."""
    FLUSH_QUEUE = rti_pb2.ADVANCE_KIND_FLUSH_QUEUE
    """Everything that is queued, whatever its time, and as far as is safe without waiting."""


_AVAILABLE = {
    Advance.TIME: Advance.TIME_AVAILABLE,
    Advance.NEXT_EVENT: Advance.NEXT_EVENT_AVAILABLE,
}


@dataclasses.dataclass(frozen=True, kw_only=True)
class TimeReport:
    """What can still reach a federate. `None` means nothing."""

    greatest_available_logical_time: float | None
    """GALT: the least time of any message still to be sent to it."""
    least_incoming_timestamp: float | None
    """LITS: the same, counting the messages already queued for it."""


def _exact(time: float) -> str:
    return repr(float(time)).removesuffix(".0")


class TimeServices(Member):
    @property
    def time(self) -> float:
        """The logical time that it was last granted."""
        return self._time

    @property
    def lookahead(self) -> float | None:
        """The lookahead in force, if it is regulating.

        After a decrease, that is what is left of the earlier one, until time has advanced far
        enough.
        """
        now, asked, earliest = self._time, self._lookahead, self._earliest_send
        if asked is None or earliest is None:
            return asked
        if earliest <= max(now + asked, math.nextafter(now, math.inf)):
            return asked
        left = earliest - now
        return math.nextafter(left, math.inf) if now + left < earliest else left

    @property
    def earliest_send_time(self) -> float | None:
        """The least time that it may send for, if it is regulating."""
        return self._earliest_send

    def events(self, until: float = math.inf) -> Iterator[Event]:
        """Moves from event to event, and ends at `until`.

        It advances by NERA, so with zero lookahead an answer can have the time of its cause.
        Leaving the loop early, by `break` or Ctrl-C, loses nothing.
        """
        while True:
            while self._events and not self._withholds_events():
                yield self._events.popleft()
            if self._pending is None:
                self._request_towards(Advance.NEXT_EVENT_AVAILABLE, until)
            while self._pending is not None and (self._withholds_events() or not self._events):
                self._absorb()
            if not self._events and self._time >= until:
                return

    def advance(self, time: float, how: Advance = Advance.TIME) -> list[Event]:
        """Asks for a time, waits for the grant and returns what came before it."""
        if not isinstance(how, Advance):
            raise TypeError(f"{how!r} is no way to advance; use one of `Advance`")
        self._wait_for_grant()
        stops_at_events = how in (Advance.NEXT_EVENT, Advance.NEXT_EVENT_AVAILABLE)
        seen = len(self._events)
        while True:
            leg = self._request_towards(how, time)
            self._wait_for_grant()
            has_news = stops_at_events and len(self._events) > seen
            if has_news and leg[0] is not how:
                # NER also closes the time that it stops at.
                time = self._time
            elif has_news or (leg == (how, time) and (not stops_at_events or self._time >= time)):
                return self._take_events()

    def receive(self) -> Event:
        """Waits for an event without asking for a time. This is for receive-order messages."""
        if not self._has_started:
            self.start()
        while True:
            self._evaluate_due()
            if self._events:
                return self._events.popleft()
            self._absorb()

    def poll(self) -> list[Event]:
        """Sends the queued calls, and returns the events that have already come."""
        self._session.flush()
        while (callback := self._session.poll()) is not None:
            self._absorb(callback)
        self._evaluate_due()
        self._session.flush()
        return self._take_events()

    def query_time(self) -> TimeReport:
        self._queue(rti_pb2.Call(query_time={}))
        while not (answer := self._absorb()).HasField("time_report"):
            pass
        given = {field.name: value for field, value in answer.time_report.ListFields()}
        return TimeReport(**{it.name: given.get(it.name) for it in dataclasses.fields(TimeReport)})

    def enable_regulation(self, lookahead: float) -> None:
        """Becomes regulating. A late joiner's time moves up to the federation's."""
        self.call(rti_pb2.Call(enable_time_regulation={"lookahead": lookahead}))
        self._lookahead = float(lookahead)

    def disable_regulation(self) -> None:
        self._release_deletions()
        self.call(rti_pb2.Call(disable_time_regulation={}))
        self._lookahead = self._earliest_send = None

    def enable_constrained(self) -> None:
        """Becomes constrained, which waits until the others have passed this federate's time."""
        self._wait_for_grant()
        self._pending = self._queue(rti_pb2.Call(enable_time_constrained={}))
        self._wait_for_grant()

    def disable_constrained(self) -> None:
        self.call(rti_pb2.Call(disable_time_constrained={}))

    def modify_lookahead(self, lookahead: float) -> None:
        """Changes the lookahead. A smaller one takes hold as time advances."""
        self._release_deletions()
        self.call(rti_pb2.Call(modify_lookahead={"lookahead": lookahead}))
        self._lookahead = float(lookahead)
        if self._earliest_send is not None:
            self._earliest_send = max(self._earliest_send, self._time + lookahead)

    def set_asynchronous_delivery(self, enabled: bool) -> None:
        """Whether receive-order messages may come while it is constrained and not advancing."""
        self._queue(rti_pb2.Call(set_asynchronous_delivery={"enabled": enabled}))

    def start(self) -> None:
        """Waits until the whole roster has declared its interests. The first advance does too."""
        self.achieve_point(_START_LABEL)
        self._has_started = True
        self._wait_for_point(_START_LABEL)

    def synchronize(self, label: str) -> None:
        """Waits until every member has called this with the same label."""
        if not self._has_started:
            self.start()
        try:
            self.register_point(label)
        except RefusedError as error:
            if error.exception != "SynchronizationPointLabelNotUnique":
                raise
        self.achieve_point(label)
        self._events = collections.deque(
            it for it in self._events if not (isinstance(it, PointAnnounced) and it.label == label)
        )
        self._wait_for_point(label)

    def register_point(
        self, label: str, federates: Iterable[str] = (), *, user_tag: bytes = b""
    ) -> None:
        """Announces a synchronization point to these federates, or with none named to all."""
        point = rti_pb2.RegisterSynchronizationPoint(
            label=label, federates=federates, user_tag=user_tag
        )
        self.call(rti_pb2.Call(register_synchronization_point=point))

    def achieve_point(self, label: str, *, failed: bool = False) -> None:
        """Achieves an announced point. `Synchronized` follows when everyone has."""
        self._queue(rti_pb2.Call(synchronization_point_achieved={"label": label, "failed": failed}))

    def _stamp(
        self, what: str, at: float | None = None, after: float | None = None
    ) -> float | None:
        """The time of a send, checked against the time rule."""
        now, lookahead, earliest = self._time, self._lookahead, self._earliest_send
        if at is not None and after is not None:
            raise TypeError("give `at` or `after`, not both")
        if after is not None:
            is_in_time = lookahead is not None and after >= lookahead
            at = max(now + after, self._evaluation_time()) if is_in_time else now + after
        elif at is None:
            if lookahead is None and not self._has_started:
                return None
            at = self._evaluation_time()
        if math.isnan(at):
            why = "a time must be a number"
        elif lookahead is None or (earliest is not None and at >= earliest):
            return at
        elif earliest is None:
            why = "it has finished with the final time, so it can send nothing timestamped"
        else:
            why = f"it is at {_exact(now)} with lookahead {_exact(lookahead)}, "
            if earliest == now + lookahead:
                why += f"so the earliest time is {_exact(earliest)}"
            elif earliest == math.nextafter(now, math.inf):
                why += "but `advance` closed that time; send for a later one, or use `events`"
            else:
                why += f"but an earlier lookahead makes the earliest time {_exact(earliest)}"
        raise RefusedError(
            "InvalidLogicalTime", f"{self.name} cannot send {what} at {_exact(at)}: {why}"
        )

    def _request_towards(self, how: Advance, time: float) -> tuple[Advance, float]:
        """Requests `time`, or an earlier one with a watch to evaluate. Returns the request."""
        if math.isnan(time) or time < self._time:
            start = f"{self.name} cannot advance to {_exact(time)}"
            if math.isnan(time):
                raise RefusedError("InvalidLogicalTime", f"{start}: a time must be a number")
            why = f"it is already at {_exact(self._time)}, and time only moves on"
            raise RefusedError("LogicalTimeAlreadyPassed", f"{start}: {why}")
        if how is Advance.FLUSH_QUEUE:
            self._release_deletions()
            timed = untimed = math.inf
        else:
            self._evaluate_due()
            timed, untimed = map(self._stop_for, self._evaluator.next_due())
        if timed < time or (timed == time < math.inf and how in _AVAILABLE):
            how, time = _AVAILABLE.get(how, how), timed
        # Of the same kind, so that timed orders come just when they would have without it.
        is_steady = how in (Advance.TIME, Advance.TIME_AVAILABLE)
        self._evaluator.is_at_untimed_stop = is_steady and untimed < time
        time = min(time, untimed)
        self._pending = self._queue(rti_pb2.Call(request_advance={"kind": how.value, "time": time}))
        self._has_started = True
        return how, time

    def _stop_for(self, due: float) -> float:
        """The time at which this federate may first send for `due`."""
        lookahead = self._lookahead or 0.0
        stop = due - lookahead
        return max(self._time, math.nextafter(stop, math.inf) if stop + lookahead < due else stop)

    def _withholds_events(self) -> bool:
        """A regulating federate needs its grant, to answer an event in time."""
        return self._pending is not None and (self._lookahead is not None or self._grant_follows)

    def _wait_for_grant(self) -> None:
        while self._pending is not None:
            self._absorb()

    def _wait_for_point(self, label: str) -> None:
        while not (
            self._events
            and isinstance(last := self._events[-1], Synchronized)
            and last.label == label
        ):
            self._absorb()
        self._events.pop()

    def _take_events(self) -> list[Event]:
        taken = list(self._events)
        self._events.clear()
        return taken
