"""One solver, its state and the objects that it moves."""

import logging
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import numpy.typing as npt

from .._class import class_name_of
from .._errors import RefusedError, SolverError
from .._events import Event, Object
from .._federate import Federate
from .._time import TO_THE_END
from .guard import Guard
from .layout import Attribute, OneObject, Population, flatten
from .owner import Owner
from .stepper import Function, State, StepError, Stepper, with_args

Guards = Mapping[str, Function | str] | Function | str


class Motion:
    """What a continuous object and a population have in common."""

    def __init__(
        self,
        federate: Federate,
        members: tuple[type | str, Sequence[str | Object]],
        layout: OneObject | Population,
        stepper: Stepper,
        y0: npt.ArrayLike,
        attributes: Mapping[str, Attribute],
        guards: Guards | None,
    ) -> None:
        self._y = layout.state(y0)
        self._has_warned = False
        self._layout, self._stepper, self._view = layout, stepper, layout.view
        self._owner = owner = federate._continuous or Owner(federate)
        self._time = self._horizon = federate.time
        # The state as the solver has it, and some rates along its step.
        self._known = self._y.tobytes()
        self._probe: bytes | None = None
        self._is_stale = False

        of, names = class_name_of(members[0]), members[1]
        kind = federate.model.find_class(of, is_object=True)
        self._number = owner.native.add(
            (kind.handle, isinstance(layout, Population)),
            [(kind.field(name).handle, layout.source(name, it)) for name, it in attributes.items()],
            [(name, _guard(name, it, layout.args)) for name, it in _named(guards).items()],
            (self._view, flatten),
            self._known,
        )
        try:
            federate.publish(of, attributes)
            own = [it if isinstance(it, Object) else federate.register(of, it) for it in names]
            for each in own:
                owner.native.entrust(self._number, each.handle)
        except BaseException:
            owner.native.remove(self._number)
            raise
        self._objects = own
        owner.add(self)
        federate._continuous = owner

    @property
    def y(self) -> State:
        """The state at the federate's time. Change it while handling an event, to make it jump."""
        if self._owner.is_looking_ahead and not self._has_warned:
            self._has_warned = True
            logging.getLogger("tidelock_federate").warning(
                "an equation, guard or attribute reads `y` of %s, which stands still while solvers "
                "step; put equations that read each other's states in one object or population",
                self._objects[0].name,
            )
        return self._y

    @y.setter
    def y(self, y: State) -> None:
        self._y = y

    def events(self, until: float = TO_THE_END, *, settle: bool = False) -> Iterator[Event]:
        """Integrates, and yields the guards that fire and all that the federate is told.

        It is `Federate.events`, and so moves all of the federate's continuous objects. With no
        argument it runs to the parameter `end`, and lets that instant settle.

        The code that handles an event may change `y`, or anything that `fun` reads. Requests for
        updates are answered by themselves. `fun` is never called past the end.
        """
        return self._owner.events(until, settle=settle, keeping=self)

    def restart(self) -> None:
        """Starts the solver afresh. Call this after changing the model outside of an event."""
        self._is_stale = True

    def _moves(self, own: Object) -> bool:
        return self._owner.native.moves(self._number, own.handle)

    def _update(self, objects: list[Object]) -> None:
        for own in objects:
            if not self._moves(own):
                why = f"{own.name} cannot be updated: it has been deleted or handed over"
                raise RefusedError("AttributeNotOwned", why)
        if objects:
            self._review()
            self._owner.native.update([own.handle for own in objects], self._time)

    def _stand_until(self, time: float) -> None:
        self._time, self._is_stale = time, True

    def _arrive(self, time: float, until: float) -> None:
        """Moves the state to a time, which as a rule is within the solver's step."""
        while self._time < time:
            self._reach_on(max(until, time))
            reached = min(time, self._horizon)
            state = self._owner.native.state(self._number, reached)
            self._y, self._known, self._probe = self._view(state), bytes(state), None
            self._time = reached

    def _reach_on(self, until: float) -> None:
        """Sees that the path is known beyond the present, and not beyond `until`."""
        if self._horizon > self._time:
            return
        try:
            times, samples, last = self._stepper.step(self._time, np.frombuffer(self._known), until)
        except StepError as why:
            raise self._failure(str(why)) from None
        self._horizon = self._owner.native.step(self._number, times, samples, last)
        self._probe = None

    def _aim_at(self, until: float) -> None:
        if until > self._time and self._stepper.until != until:
            self._is_stale = True

    def _remember(self) -> None:
        """Notes the rates before an event, to see afterwards whether it has changed them."""
        if self._probe is None and not self._is_stale and not math.isnan(self._stepper.until):
            self._probe = self._rates_ahead()

    def _review(self) -> None:
        """Starts the solver afresh if the model is no longer what it was solving."""
        y = self._y
        is_same = isinstance(y, np.ndarray) and y.tobytes() == self._known
        if is_same and not self._is_stale and self._has_same_rates():
            return
        state = self._layout.state(y)
        known = state.tobytes()
        self._owner.native.hold(self._number, self._time, known)
        self._stepper.stop()
        if not (isinstance(y, np.ndarray) and y.dtype == float and y.shape == state.shape):
            self._y = state
        self._known, self._horizon, self._probe, self._is_stale = known, self._time, None, False

    def _has_same_rates(self) -> bool:
        if self._probe is None:
            return True
        try:
            return self._rates_ahead() == self._probe
        except Exception:
            # The changed model need not be defined along the old path.
            return False

    def _rates_ahead(self) -> bytes:
        state, span = self._owner.native.state, self._horizon - self._time
        times = dict.fromkeys([self._time, self._time + 0.382 * span, self._horizon])
        rates = (self._stepper.rates(it, np.frombuffer(state(self._number, it))) for it in times)
        return b"".join(np.asarray(it, dtype=float).tobytes() for it in rates)

    def _guard_event(self, name: str, index: int, count: int) -> Guard:
        if isinstance(self._layout, OneObject):
            return Guard(
                time=self._time,
                name=name,
                index=index if count > 1 else None,
                object=self._objects[0],
            )
        if count == len(self._objects):
            return Guard(time=self._time, name=name, index=index, object=self._objects[index])
        return Guard(time=self._time, name=name, index=index if count > 1 else None)

    def _failure(self, why: str) -> SolverError:
        who = self._objects[0].name + (" and the others" if len(self._objects) > 1 else "")
        return SolverError(f"{who} cannot be integrated past {self._time}: {why}")


def _named(guards: Guards | None) -> Mapping[str, Function | str]:
    if guards is None or isinstance(guards, Mapping):
        return guards or {}
    if isinstance(guards, str):
        return {guards: guards}
    return {getattr(guards, "__name__", "guard"): guards}


def _guard(name: str, guard: Callable[..., Any] | str, args: tuple[Any, ...]) -> Function | str:
    if isinstance(guard, str):
        return guard
    if not callable(guard):
        raise TypeError(
            f"the guard `{name}` is {guard!r}; give a function of `t` and `y`, or a predicate, and "
            f"name several in a dict"
        )
    return with_args(guard, args)
