"""The loop that keeps all of a federate's solvers in step with the federation."""

import collections
import itertools
import logging
import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

from .. import _native
from .._errors import RefusedError
from .._events import Crossing, Event, Interaction, Sample, Trajectory, Update, UpdateRequested
from .._time import TO_THE_END, Advance

if TYPE_CHECKING:
    from .._federate import Federate
    from .motion import Motion

# These are meant to change a model, so its solver starts afresh whatever the rates show.
_INPUTS = (Interaction, Update, Crossing, Sample)
_STOPS_AT_EVENTS = (Advance.NEXT_EVENT, Advance.NEXT_EVENT_AVAILABLE, Advance.SETTLE)
_CLOSES = (Advance.TIME, Advance.NEXT_EVENT)
_NO_END = (
    "continuous objects need a time to end at; set the parameter `end` in the federation file, or "
    "write `events(until)`"
)


class Owner:
    """A round is one grant: its messages, then the guards, then the watches' orders and samples.

    An event is always in one of its queues until the user has it, so Ctrl-C or `break` loses none.
    """

    def __init__(self, federate: "Federate") -> None:
        self.native = _native.Solvers(federate._native)
        self.is_looking_ahead = False
        """Whether several solvers are at work, so that each one's state is behind the others'."""
        self._federate, self._driving = federate._native, federate._driving
        self._motions: dict[int, Motion] = {}
        # By the object's handle.
        self._members: dict[int, Motion] = {}
        self._heard = federate._unread
        self._fired: list[tuple[int, str, int, int, float | None]] = []
        # Those that the solvers have taken in.
        self._ready: collections.deque[Event] = collections.deque()
        self._is_standing = False

    def leads_to(self, time: float) -> bool:
        """Whether the federate's way to a time passes through here. An endless one does not."""
        end = self._end() if time is TO_THE_END else time
        if end == math.inf and self._motions and not self._is_standing:
            logging.getLogger("tidelock_federate").warning("objects stand still, since %s", _NO_END)
        self._is_standing |= end == math.inf
        # The client refuses a time that is past.
        if self._motions and self._federate.time <= end < math.inf:
            return True
        while self._ready:
            self._heard.appendleft(self._ready.pop())
        return False

    def add(self, motion: "Motion") -> None:
        self._motions[motion._number] = motion
        self._members |= {own.handle: motion for own in motion._objects}

    def close(self) -> None:
        """Lets go of the models' functions, whose cycles Python cannot collect through Rust."""
        for number in self._motions:
            self.native.remove(number)
        self._motions.clear()
        self._members.clear()

    def events(
        self, until: float, *, settle: bool, keeping: "Motion | None" = None
    ) -> Iterator[Event]:
        if until is TO_THE_END:
            until, settle = self._end(), True
            if until == math.inf:
                raise RefusedError("InvalidLogicalTime", _NO_END)
        for _ in itertools.chain([False], self._run(until, settle, keeping)):
            while self._ready:
                # With no call in between, Python runs no signal's handler before the user has it.
                event = self._ready[0]
                del self._ready[0]
                yield event

    def advance(self, time: float, how: Advance) -> list[Event]:
        if how is Advance.FLUSH_QUEUE:
            why = "a flush would take continuous objects past their events; advance in another way"
            raise RefusedError("InvalidCall", why)
        for is_round_over in self._run(time, how is Advance.SETTLE, None):
            if is_round_over and self._ready and how in _STOPS_AT_EVENTS:
                break
        if how in _CLOSES:
            self.native.advance_once(Advance.TIME._value_, self._federate.time, self._heard)
            collections.deque(self._round(time), maxlen=0)
        events = [*self._ready]
        self._ready *= 0
        return events

    def _end(self) -> float:
        end = self.native.end()
        return math.inf if end is None else max(end, self._federate.time)

    def _run(self, until: float, settle: bool, keeping: "Motion | None") -> Iterator[bool]:
        """Pauses after each event, and with `True` after each round."""
        for motion in self._motions.values():
            if self._is_standing:
                motion._stand_until(self._federate.time)
            motion._aim_at(until)
        self._is_standing = False
        self._review()
        # The first request brings the watches that were made before the start.
        how, stop = Advance.NEXT_EVENT_AVAILABLE, self._federate.time
        while True:
            is_settled = False
            if not (self._heard or self._fired):
                is_settled = self.native.advance_once(how._value_, stop, self._heard)
            is_quiet = not self._heard
            yield from self._round(until)
            yield True
            now = self._federate.time
            stop = min(self._look_ahead(now, until, keeping), max(until, now))
            if not now < until:
                if is_quiet and (is_settled or not settle):
                    return
                how, stop = Advance.SETTLE if settle else how, max(until, now)

    def _look_ahead(self, now: float, until: float, keeping: "Motion | None") -> float:
        try:
            self.is_looking_ahead = len(self._motions) > 1
            if now < until:
                self._retire(keeping)
                for motion in self._motions.values():
                    motion._reach_on(until)
            return self.native.look_ahead(now)
        finally:
            self.is_looking_ahead = False

    def _round(self, until: float) -> Iterator[bool]:
        now = self._federate.time
        for motion in self._motions.values():
            motion._arrive(now, until)
        self.native.arrive(now)
        while self._take_message() or self._take_guard(until):
            for motion in self._motions.values():
                motion._remember()
            yield False
            self._review()
        self.native.sample(self._federate.time, until)

    def _take_message(self) -> bool:
        while self._heard:
            event = self._heard[0]
            if isinstance(event, UpdateRequested) and self._answer(event):
                self._heard.popleft()
                continue
            drives = isinstance(event, Trajectory) and event.watch in self._driving
            if drives or isinstance(event, _INPUTS):
                for motion in self._motions.values():
                    motion.restart()
            del self._heard[0]
            self._ready.append(event)
            return True
        return False

    def _answer(self, request: UpdateRequested) -> bool:
        motion = self._members.get(request.object.handle)
        if motion is None or not motion._moves(request.object):
            return False
        motion._update([request.object])
        return True

    def _take_guard(self, until: float) -> bool:
        if not self._fired:
            self.native.next_guard(self._federate.time, until, self._fired)
        if not self._fired:
            return False
        number, name, index, count, first_step = self._fired[0]
        motion = self._motions[number]
        if first_step is None:
            self._fired.clear()
            cure = "let the model come to rest there, or give the switch a dead band"
            raise motion._failure(f"the guard `{name}` fires again and again; {cure}")
        motion.restart()
        motion._stepper.limit_steps(self._federate.time, first_step)
        event = motion._guard_event(name, index, count)
        del self._fired[0]
        self._ready.append(event)
        return True

    def _review(self) -> None:
        """Takes in whatever the model's own code has changed."""
        for motion in self._motions.values():
            motion._review()
        self.native.jump(min((it._time for it in self._motions.values()), default=0.0))

    def _retire(self, keeping: "Motion | None") -> None:
        """Stops the solvers whose objects have all been deleted or handed over."""
        for number in self.native.idle():
            if (motion := self._motions[number]) is not keeping:
                self.native.remove(number)
                del self._motions[number]
                for own in motion._objects:
                    if self._members.get(own.handle) is motion:
                        del self._members[own.handle]
