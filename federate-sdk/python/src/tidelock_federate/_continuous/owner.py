"""The loop that keeps all of a federate's solvers in step with the federation."""

import collections
from collections.abc import Iterator
from typing import TYPE_CHECKING

from .. import _native
from .._errors import RefusedError
from .._events import Crossing, Event, Interaction, Update, UpdateRequested
from .._time import TO_THE_END, Advance

if TYPE_CHECKING:
    from .motion import Motion

# These are meant to change a model, so its solver starts afresh whatever the rates show.
_COMMANDS = (Interaction, Update, Crossing)
_STOPS_AT_EVENTS = (Advance.NEXT_EVENT, Advance.NEXT_EVENT_AVAILABLE, Advance.SETTLE)
_CLOSES = (Advance.TIME, Advance.NEXT_EVENT)


class Owner:
    """A round is one grant: its messages, then the guards, then the watches' orders and samples."""

    def __init__(self, federate: _native.Federate) -> None:
        self.native = _native.Solvers(federate)
        self._federate = federate
        self._motions: dict[int, Motion] = {}
        # By the object's handle.
        self._members: dict[int, tuple[Motion, int]] = {}
        # What has come and is yet to be yielded, so that leaving a loop loses nothing.
        self._heard: collections.deque[Event] = collections.deque()

    def leads_to(self, time: float) -> bool:
        """Whether the way to a time passes through here. The client refuses one that is past."""
        return bool(self._motions or self._heard) and time >= self._federate.time

    def add(self, motion: "Motion") -> None:
        self._motions[motion._number] = motion
        self._members |= {it.handle: (motion, at) for at, it in enumerate(motion._objects)}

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
        for event in self._run(until, settle, keeping):
            if event is not None:
                yield event

    def advance(self, time: float, how: Advance) -> list[Event]:
        if how is Advance.FLUSH_QUEUE:
            why = "a flush would take continuous objects past their events; advance in another way"
            raise RefusedError("InvalidCall", why)
        events = []
        for event in self._run(time, how is Advance.SETTLE, None):
            if event is not None:
                events.append(event)
            elif events and how in _STOPS_AT_EVENTS:
                break
        if how in _CLOSES:
            now = self._federate.time
            self._heard.extend(self._federate.advance(Advance.TIME._value_, now))
            events += self._round(time)
        return events

    def _end(self) -> float:
        if (end := self.native.end()) is None:
            raise RefusedError(
                "InvalidLogicalTime",
                "continuous objects need a time to end at; set the parameter `end` in the "
                "federation file, or write `events(until)`",
            )
        return end

    def _run(self, until: float, settle: bool, keeping: "Motion | None") -> Iterator[Event | None]:
        """Yields each event, and `None` after each round."""
        for motion in self._motions.values():
            motion._aim_at(until)
        self._review()
        # The first request brings the watches that were made before the start.
        how, stop = Advance.NEXT_EVENT_AVAILABLE, self._federate.time
        while True:
            is_settled = False
            if not self._heard:
                heard, is_settled = self.native.advance_once(how._value_, stop)
                self._heard.extend(heard)
            is_quiet = not self._heard
            yield from self._round(until)
            yield None
            now = self._federate.time
            if now < until:
                self._retire(keeping)
                for motion in self._motions.values():
                    motion._reach_on(until)
            stop = min(self.native.look_ahead(now), max(until, now))
            if not now < until:
                if is_quiet and (is_settled or not settle):
                    return
                how, stop = Advance.SETTLE if settle else how, max(until, now)

    def _round(self, until: float) -> Iterator[Event]:
        now = self._federate.time
        for motion in self._motions.values():
            motion._arrive(now, until)
        self.native.arrive(now)
        while event := self._next_event():
            for motion in self._motions.values():
                motion._remember()
            yield event
            self._review()
        self.native.sample(self._federate.time, until)

    def _next_event(self) -> Event | None:
        while self._heard:
            event = self._heard.popleft()
            if isinstance(event, UpdateRequested) and event.object.handle in self._members:
                motion, member = self._members[event.object.handle]
                if self.native.moves(motion._number, event.object.handle):
                    motion._update(member)
                    continue
            if isinstance(event, _COMMANDS):
                for motion in self._motions.values():
                    motion.restart()
            return event
        if (fired := self.native.next_guard(self._federate.time)) is None:
            return None
        number, name, index, count, piles_up, longest_first_step = fired
        motion = self._motions[number]
        if piles_up:
            why = f"the guard `{name}` fires again and again; let the model come to rest there"
            raise motion._failure(why)
        motion.restart()
        motion._stepper.limit_steps(self._federate.time, longest_first_step)
        return motion._guard_event(name, index, count)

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
                    if self._members.get(own.handle, (None,))[0] is motion:
                        del self._members[own.handle]
