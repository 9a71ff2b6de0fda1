"""One of SciPy's solvers, a step at a time."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import numpy.typing as npt
import scipy.integrate

State = npt.NDArray[np.float64]
Function = Callable[..., Any]

# The most that each method's dense output can have.
_DEGREES = {"RK23": 3, "RK45": 4, "DOP853": 7, "Radau": 3, "BDF": 5, "LSODA": 12}
# LSODA cannot start this near to the end, in floats, and can take so many steps in place.
_LSODA_LEAST_SPAN = 1000
_MOST_STEPS_IN_PLACE = 1000
# A limit on the steps holds for this many of them.
_LIMITED_STEPS = 32


class StepError(Exception):
    """Why the solver cannot go on."""


def with_args(function: Function, args: tuple[Any, ...]) -> Function:
    return (lambda t, y: function(t, y, *args)) if args else function


def real_array(values: npt.ArrayLike, what: str) -> State:
    if np.iscomplexobj(values):
        raise TypeError(f"{what} is complex; make its real and imaginary parts states of their own")
    return np.array(values, dtype=float)


def _fractions(degree: int) -> State:
    """Chebyshev points with the ends first, rounded so that every processor has the same."""
    points = [round((1 - math.cos(math.pi * at / degree)) / 2, 4) for at in range(1, degree)]
    # From the middle outwards, which keeps the rounding of Newton's form small.
    return np.array([0.0, 1.0, *sorted(points, key=lambda point: abs(point - 0.4999))])


class Stepper:
    """Integrates `fun`, which takes and gives flat arrays."""

    def __init__(self, fun: Function, method: str, options: Mapping[str, Any]) -> None:
        if method not in _DEGREES:
            raise ValueError(f"SciPy has no solver `{method}`; use one of {', '.join(_DEGREES)}")
        given = dict(options)
        if given.pop("events", None):
            cure = "give them as `guards`, which fire on turning positive"
            raise TypeError(f"a continuous model takes no `events`; {cure}")
        self._options = {"rtol": 1e-9, "atol": 1e-12, **given}
        self._fun, self._method = fun, method
        self._fractions = _fractions(_DEGREES[method])
        self._solver: Any = None
        self._longest_step = self._limit_ends = math.inf
        self.until = math.nan
        """Where the running solver ends. NaN if none runs."""

    def rates(self, time: float, y: State) -> Any:
        if self._options.get("vectorized"):
            return np.ravel(self._fun(time, y[:, None]))
        return self._fun(time, y)

    def stop(self) -> None:
        self._solver, self.until = None, math.nan

    def limit_steps(self, time: float, longest: float) -> None:
        """Keeps the next steps short, for the methods that start at order 1.

        They would else lose a bounce that is lower than their tolerance.
        """
        if self._method in ("BDF", "LSODA"):
            self._longest_step = max(longest, 16 * math.ulp(time))
            self._limit_ends = time + _LIMITED_STEPS * self._longest_step

    def step(self, time: float, y: State, until: float) -> tuple[bytes, bytes, bytes]:
        """Steps on from where it stands. Gives some times, the states there, and the last state."""
        # A step that an exception cuts short leaves no solver to trust.
        solver, self._solver = self._solver, None
        if time >= self._limit_ends:
            solver, self._longest_step, self._limit_ends = None, math.inf, math.inf
        if solver is None or solver.t != time or self.until != until or self._is_near(time, until):
            solver = self._start(time, y, until)
        for _ in range(_MOST_STEPS_IN_PLACE):
            message = solver.step()
            if solver.status == "failed" or not np.isfinite(solver.y).all():
                raise StepError(message or "its state is no longer finite")
            if solver.t > time:
                break
        else:
            raise StepError("its steps are too short to move time")
        end = min(solver.t, until)
        if end == math.inf:
            raise StepError("it would go on for ever; give `events` a time to end at")
        times = np.minimum(time + self._fractions * (end - time), end)
        times[1] = end
        samples = solver.dense_output()(times)
        self._solver, self.until = solver, until
        return times.tobytes(), samples.tobytes(), solver.y.tobytes()

    def _is_near(self, time: float, until: float) -> bool:
        return self._method == "LSODA" and until - time < _LSODA_LEAST_SPAN * math.ulp(time)

    def _start(self, time: float, y: State, until: float) -> Any:
        fun, method, options = self._fun, self._method, self._options
        rates = real_array(self.rates(time, y.copy()), "what `fun` gives")
        if rates.size not in (1, y.size):
            raise ValueError(f"`fun` gives {rates.size} rates for {y.size} states; give one each")
        if not (np.isfinite(y).all() and np.isfinite(rates).all()):
            raise StepError("its state or its derivative is not finite")
        if rates.shape != y.shape and not options.get("vectorized"):
            fun = self._spread_rates
        if self._is_near(time, until):
            method = "RK45"
            options = {it: options[it] for it in ("rtol", "atol", "vectorized") if it in options}
        if self._longest_step < options.get("max_step", math.inf):
            options = {**options, "max_step": self._longest_step}
        if options.get("first_step") is not None:
            first_step = min(options["first_step"], until - time, self._longest_step)
            options = {**options, "first_step": first_step}
        return getattr(scipy.integrate, method)(fun, time, y.copy(), until, **options)

    def _spread_rates(self, time: float, y: State) -> State:
        return np.full(y.shape, np.ravel(self._fun(time, y)), dtype=float)
