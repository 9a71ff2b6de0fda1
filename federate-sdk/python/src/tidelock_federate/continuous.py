"""Objects whose attributes follow a SciPy right-hand side. They need the `scipy` extra.

A federate can have any number of them. Its `events` integrates them all, and answers the watches
on them: crossings are located on the solver's dense output, and trajectories are fitted to it.
Watches and samples never cut a step, so watching a run does not change it.
"""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np
import numpy.typing as npt

from ._continuous.guard import Guard
from ._continuous.layout import Attribute, OneObject, Population
from ._continuous.motion import Guards, Motion
from ._continuous.stepper import State, Stepper, with_args
from ._events import Object
from ._federate import Federate

__all__ = ["ContinuousObject", "ContinuousPopulation", "Guard", "State"]


class ContinuousObject(Motion):
    """Publishes and registers an object, integrates its state, and answers the watches on it.

    Args:
        federate: Usually with zero lookahead.
        of: The object's class.
        name: Its name, or an `Object` that the federate owns already, as after `Acquired`.
        fun, y0: As for `scipy.integrate.solve_ivp`.
        attributes: For each attribute, an index or a slice of `y`, or a function of `t` and `y`.
        guards: The model's own events, by name. Each is a function of `t` and `y` that gives a
            number or a vector, and fires when a number turns positive; or it is a predicate on the
            attributes, such as `"Height < 0"`. A single guard needs no dict.
        method: The name of one of SciPy's solvers, such as `Radau` for a stiff model.
        args: More arguments for `fun`, `jac`, and each function in `attributes` and `guards`.
        options: Passed to the solver: `rtol`, `atol`, `max_step`, `jac` and so on.
    """

    def __init__(
        self,
        federate: Federate,
        of: type | str,
        name: str | Object,
        fun: Callable[..., npt.ArrayLike],
        y0: npt.ArrayLike,
        *,
        attributes: Mapping[str, Attribute],
        guards: Guards | None = None,
        method: str = "DOP853",
        args: Iterable[Any] | None = None,
        **options: Any,
    ) -> None:
        layout = OneObject(np.size(y0), tuple(args or ()))
        stepper = _stepper(layout, fun, method, options)
        super().__init__(federate, (of, [name]), layout, stepper, y0, attributes, guards)
        self.object = self._objects[0]
        """The object, as the federate's other methods take it."""

    def update(self) -> None:
        """Sends all the attributes' present values to their subscribers."""
        self._update([self.object])


class ContinuousPopulation(Motion):
    """Many objects of one class, whose states are one array with one solver.

    `fun`, the guards and the attributes' functions each get the whole of `y`, so NumPy does the
    work for all objects at once. The rest is as for `ContinuousObject`.

    Args:
        names: The objects' names, or how many to register under the federate's name and a number.
        y0: One state for each object, as a vector or as one number for all. Or several states: a
            row for each, with a column for each object or one column for all. `y` has that shape.
        attributes: For each attribute, a row of `y`, which is 0 for a vector; a slice of a vector;
            or a function of `t` and `y` that gives a value for each object.
        guards: A function that gives a number for each object fires with that object's `index`. A
            predicate is tested for each object.
    """

    def __init__(
        self,
        federate: Federate,
        of: type | str,
        names: int | Iterable[str | Object],
        fun: Callable[..., npt.ArrayLike],
        y0: npt.ArrayLike,
        *,
        attributes: Mapping[str, Attribute],
        guards: Guards | None = None,
        method: str = "DOP853",
        args: Iterable[Any] | None = None,
        **options: Any,
    ) -> None:
        if isinstance(names, str):
            raise TypeError(f"`names` is a list or a count; write [{names!r}]")
        members = list(names) if isinstance(names, Iterable) else [""] * names
        if not members:
            raise ValueError("a population has no objects; give it at least one")
        if options.get("vectorized"):
            raise TypeError(
                "a population takes no `vectorized`; its `fun` gets all objects at once"
            )
        layout = Population.of(len(members), y0, tuple(args or ()))
        stepper = _stepper(layout, fun, method, options)
        super().__init__(federate, (of, members), layout, stepper, y0, attributes, guards)
        self.objects = tuple(self._objects)
        """The objects, in the order of their states."""

    def update(self, index: int | None = None) -> None:
        """Sends the present values of one object to subscribers, or of all that it still has."""
        if index is None:
            self._update([it for it in self.objects if self._moves(it)])
        else:
            self._update([self.objects[index]])


def _stepper(
    layout: OneObject | Population, fun: Callable[..., Any], method: str, options: dict[str, Any]
) -> Stepper:
    if callable(options.get("jac")):
        jac, shaped = with_args(options["jac"], layout.args), layout.state_of
        options["jac"] = lambda t, y: jac(t, shaped(y))
    return Stepper(layout.flat_rates(fun), method, options)
