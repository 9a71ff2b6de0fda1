"""An object whose attributes follow a SciPy right-hand side. It needs the `scipy` extra."""

import dataclasses
import math
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np
import numpy.typing as npt
import scipy.integrate

from . import _expression, _locate
from ._drawing import Drawing
from ._errors import EncodingError, SolverError
from ._evaluator import Watch, WatchSet
from ._events import Crossing, Event, Interaction, Trajectory, Update, UpdateRequested
from ._federate import Advance, Federate

__all__ = ["ContinuousObject", "Guard", "State"]

State = npt.NDArray[np.float64]
_Function = Callable[[float, State], Any]

# So many restarts in a row, each within a few floats of the last, mean that events have piled up.
_MOST_RESTARTS_IN_PLACE = 200


@dataclasses.dataclass(frozen=True, kw_only=True)
class Guard(Event):
    """One of a `ContinuousObject`'s own guards turned positive."""

    name: str


@dataclasses.dataclass
class _Trigger:
    """What is known of one guard or watch."""

    holds: bool = False
    sampled_at: float = -math.inf
    # When it next turns within the current step, and the parameters that this was worked out for.
    turn: float | None = None
    parameters: tuple[float, ...] = ()
    drawing: Drawing | None = None


class ContinuousObject:
    """Publishes and registers an object, integrates its state, and answers the watches on it.

    Crossings are located on the solver's dense output, and trajectories are fitted to it. Watches
    and samples never cut a step, so watching a run does not change it.

    Args:
        federate: Usually with zero lookahead. It drives one such object.
        of, name: The object's class and name.
        fun, y0: As for `scipy.integrate.solve_ivp`.
        attributes: For each attribute, an index into `y` or a function of `t` and `y`.
        guards: The model's own events. Each is a function of `t` and `y` that turns positive.
        method: The name of one of SciPy's solvers, such as `Radau` for a stiff model.
        options: Passed to the solver: `rtol`, `atol`, `max_step`, `jac` and so on.
    """

    def __init__(
        self,
        federate: Federate,
        of: str,
        name: str,
        fun: Callable[[float, State], npt.ArrayLike],
        y0: npt.ArrayLike,
        *,
        attributes: Mapping[str, int | _Function],
        guards: Mapping[str, Callable[[float, State], float]] | None = None,
        method: str = "DOP853",
        **options: Any,
    ) -> None:
        if method not in (methods := ("RK23", "RK45", "DOP853", "Radau", "BDF", "LSODA")):
            raise ValueError(f"SciPy has no solver `{method}`; use one of {', '.join(methods)}")
        federate.publish(of, attributes)
        self.object = federate.register(of, name)
        self.y: State = np.array(y0, dtype=float)
        """The state at the federate's time. Change it while handling an event, to make it jump."""
        federate._evaluator.finish(self.object.handle)
        self._federate = federate
        self._class = federate.model[self.object.class_handle]
        self._attributes = {
            self._class.field(key).handle: _reader(it) for key, it in attributes.items()
        }
        self._guards = dict(guards or {})
        self._fun, self._method = fun, getattr(scipy.integrate, method)
        self._options = {"rtol": 1e-9, "atol": 1e-12, **options}
        self._solver: Any = None
        self._dense: Any = None
        self._triggers: dict[str | Watch, _Trigger] = {}
        self._restarted_at, self._restarts_in_place = -math.inf, 0

    def events(self, until: float) -> Iterator[Event]:
        """Integrates to `until`, and yields the guards that fire and all that the federate is told.

        The solver starts afresh after a guard, an interaction, an update, a crossing or a piece
        that `drives_equations`, so the code that handles one may change `y` or anything that `fun`
        reads. Requests for updates are answered by themselves. `fun` is never called past `until`.
        """
        # The first request brings the watches that were made before the start.
        stop = self._federate.time
        while True:
            heard = self._advance(stop)
            for event in heard:
                if isinstance(event, UpdateRequested) and event.object == self.object:
                    self.update()
                    continue
                drives = isinstance(event, Trajectory) and event.watch in self._federate._driving
                if drives or isinstance(event, (Interaction, Update, Crossing)):
                    self.restart()
                yield event
            while name := self._next_guard():
                self.restart()
                yield Guard(time=self._federate.time, name=name)
            self._notify()
            if self._federate.time >= until and not heard:
                return
            stop = min(until, self._next_stop(until)) if self._federate.time < until else until

    def update(self) -> None:
        """Sends all the attributes' present values to their subscribers."""
        now, fields = self._federate.time, self._class.fields
        values = {
            fields[handle].name: read(now, self.y) for handle, read in self._attributes.items()
        }
        self._federate.update(self.object, values)

    def restart(self) -> None:
        """Starts the solver afresh. Call this after changing the model outside of an event."""
        self._solver = self._dense = None

    def _advance(self, stop: float) -> list[Event]:
        """One request and its grant. A new watch is a reason to stop, so this is no `advance`."""
        federate, before = self._federate, self._federate.time
        federate._wait_for_grant()
        federate._request_towards(Advance.NEXT_EVENT_AVAILABLE, stop)
        federate._wait_for_grant()
        federate._evaluate_due()
        if federate.time > before:
            self.y = np.array(self._dense(federate.time))
        return federate._take_events()

    def _next_guard(self) -> str | None:
        now = self._federate.time
        for name, guard in self._guards.items():
            trigger = self._triggers.setdefault(name, _Trigger())
            held, trigger.holds = trigger.holds, guard(now, self.y) > 0
            if trigger.holds and not held:
                self._count_restart(f"the guard `{name}` fires")
                return name
        return None

    def _watches(self) -> list[tuple[WatchSet, Watch, _Trigger]]:
        watches = {
            watch: watch_set
            for watch_set in self._federate._evaluator.watch_sets
            for watch in watch_set.watches.values()
            if watch.covers(self.object, self._class)
            and all(it.attribute in self._attributes for it in watch.reads)
        }
        keys: list[str | Watch] = [*self._guards, *watches]
        self._triggers = {key: self._triggers.get(key, _Trigger()) for key in keys}
        return [(watch_set, watch, self._triggers[watch]) for watch, watch_set in watches.items()]

    def _notify(self) -> None:
        now = self._federate.time
        for watch_set, watch, trigger in self._watches():
            if watch.is_trajectory:
                continue
            if watch.period:
                trigger.holds = fires = watch.next_sample(now, trigger.sampled_at) == now
                trigger.sampled_at = now if fires else trigger.sampled_at
            else:
                try:
                    held, trigger.holds = trigger.holds, self._holds(watch, now, self.y)
                except (_expression.UnsupportedError, EncodingError) as why:
                    watch_set.decline(watch, why)
                    continue
                fires = trigger.holds != held and (trigger.holds or watch.started.notify_when_false)
                trigger.turn = None if trigger.holds != held else trigger.turn
            if fires:
                watch_set.notify(
                    watch, self.object.handle, now, trigger.holds, self._encode(now, self.y)
                )

    def _next_stop(self, until: float) -> float:
        """The end of the solver's step, or the first thing that happens within it."""
        now = self._federate.time
        if self._solver is not None and self._solver.t_bound != until:
            self.restart()
        if self._dense is None or now >= self._solver.t:
            self._step(until)
        watches = self._watches()
        for key, trigger in self._triggers.items():
            parameters = () if isinstance(key, str) else key.parameters
            if trigger.turn is None or trigger.turn <= now or trigger.parameters != parameters:
                trigger.turn, trigger.parameters = self._turn(key, trigger.holds), parameters
        samples = [
            it.next_sample(now, trigger.sampled_at) for _, it, trigger in watches if it.period
        ]
        turns = [it.turn for it in self._triggers.values() if it.turn is not None]
        ends = [self._draw(*it) for it in watches if it[1].is_trajectory]
        return min([float(self._solver.t), *samples, *turns, *ends])

    def _draw(self, watch_set: WatchSet, watch: Watch, trigger: _Trigger) -> float:
        """Sends the next piece of a trajectory if it is due, and returns when another will be."""
        now, fields = self._federate.time, self._class.fields
        if trigger.drawing is None:
            precisions = [fields[it.attribute].codec._precision(it.path) for it in watch.reads]
            trigger.drawing = Drawing(watch.started.trajectory.tolerance, precisions)
        if trigger.drawing.end > now:
            return trigger.drawing.end
        try:
            if self._federate.lookahead:
                raise _expression.UnsupportedError(
                    "it has lookahead, so it could not replace a trajectory in time; give it "
                    "lookahead 0"
                )
            piece = trigger.drawing.next_piece(
                lambda time: self._inputs(watch, time, self._dense(time)),
                now,
                float(self._solver.t),
            )
        except (_expression.UnsupportedError, EncodingError) as why:
            watch_set.decline(watch, why)
            return math.inf
        watch_set.send_piece(watch, self.object.handle, piece)
        return piece.end

    def _step(self, until: float) -> None:
        now = self._federate.time
        if self._solver is None:
            if not np.isfinite([*self.y, *np.ravel(self._fun(now, self.y))]).all():
                raise self._failure("its state or its derivative is not finite")
            self._solver = self._method(self._fun, now, self.y.copy(), until, **self._options)
        message = self._solver.step()
        if self._solver.status == "failed" or not np.isfinite(self._solver.y).all():
            raise self._failure(message or "its state is no longer finite")
        self._dense = self._solver.dense_output()
        for trigger in self._triggers.values():
            trigger.turn = None
            if trigger.drawing:
                trigger.drawing.end = -math.inf

    def _turn(self, key: str | Watch, held: bool) -> float:
        """When a guard or a predicate next turns within the current step."""
        now, dense = self._federate.time, self._dense
        if isinstance(key, str):
            guard = self._guards[key]
            points = _locate.instants(
                [lambda time: guard(time, dense(time))], dense.t_min, dense.t_max
            )
            return _locate.first_turn(lambda time: guard(time, dense(time)) > 0, held, now, points)
        if key.period or key.is_trajectory:
            return math.inf

        def along(margin: _expression.Function) -> Callable[[float], float]:
            return lambda time: margin(self._inputs(key, time, dense(time)), key.parameters, time)

        margins = map(along, _expression.margins(key.started.predicate.condition))
        points = _locate.instants(margins, dense.t_min, dense.t_max)
        return _locate.first_turn(
            lambda time: self._holds(key, time, dense(time)), held, now, points
        )

    def _holds(self, watch: Watch, time: float, y: State) -> bool:
        return _expression.holds(
            watch.condition(self._inputs(watch, time, y), watch.parameters, time)
        )

    def _inputs(self, watch: Watch, time: float, y: State) -> list[float]:
        """Through the encoding, so that the values that a watcher gets satisfy its predicate."""
        read = {it.attribute for it in watch.reads}
        return watch.inputs(self._class, self._encode(time, y, read)) or []

    def _encode(self, time: float, y: State, only: set[int] | None = None) -> dict[int, bytes]:
        fields, handles = self._class.fields, self._attributes if only is None else only
        return {it: fields[it].codec.encode(self._attributes[it](time, y)) for it in handles}

    def _count_restart(self, cause: str) -> None:
        now = self._federate.time
        is_in_place = now - self._restarted_at <= 1e6 * math.ulp(max(now, 1.0))
        self._restarted_at, self._restarts_in_place = (
            now,
            self._restarts_in_place + 1 if is_in_place else 0,
        )
        if self._restarts_in_place > _MOST_RESTARTS_IN_PLACE:
            raise self._failure(f"{cause} again and again; let the model come to rest there")

    def _failure(self, why: str) -> SolverError:
        return SolverError(
            f"{self.object.name} cannot be integrated past {self._federate.time}: {why}"
        )


def _reader(source: int | _Function) -> _Function:
    return (lambda time, y: y[source]) if isinstance(source, int) else source
