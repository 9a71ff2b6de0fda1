"""Models with events of their own: in a federate, and with `solve_ivp` alone.

Each function gives its seconds and the times of its events, by guard.
"""

import dataclasses
import math
import time
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.integrate import solve_ivp
from tidelock_federate import Federate
from tidelock_federate.continuous import ContinuousObject, ContinuousPopulation, Guard, State

Timed = tuple[float, list[list[float]]]
Margin = Callable[[float, State], float]

# The defaults of a continuous object.
OPTIONS: dict[str, Any] = {"method": "DOP853", "rtol": 1e-9, "atol": 1e-12}


@dataclasses.dataclass
class Switched:
    """States that each rise to a limit and fall to another, and so on."""

    y0: State
    limits: tuple[float, float]
    rates: Callable[[float, State], State]
    is_rising: Any
    end: float
    # The closed form: each state's time from one limit to the other.
    spells: State

    def margins(self, t: float, y: State) -> State:
        low, high = self.limits
        return np.where(self.is_rising, y - high, low - y)

    def margin(self, index: int) -> Margin:
        (low, high), is_rising = self.limits, self.is_rising
        return lambda t, y: y[index] - high if is_rising[index] else low - y[index]

    def check(self, switches: list[list[float]]) -> None:
        for spell, times in zip(self.spells, switches, strict=True):
            expected = np.arange(1, self.end / spell) * spell
            np.testing.assert_allclose(times, expected, rtol=1e-6)


def thermostats() -> Switched:
    lags, heating = np.linspace(2, 5, 60), np.zeros(60, dtype=bool)

    def rates(t: float, y: State) -> State:
        return (10 + 20 * heating - y) / lags

    return Switched(np.full(60, 21.0), (19, 21), rates, heating, 20, lags * math.log(11 / 9))


def triangle() -> Switched:
    is_rising = np.zeros(1, dtype=bool)
    return Switched(
        np.ones(1), (0, 1), lambda t, y: 2.0 * is_rising - 1, is_rising, 2000.5, np.ones(1)
    )


def alone(model: Switched) -> Timed:
    events: list[Any] = [model.margin(index) for index in range(len(model.y0))]
    for event in events:
        event.terminal, event.direction = True, 1
    switches: list[list[float]] = [[] for _ in events]
    now, y, start = 0.0, model.y0, time.perf_counter()
    while now < model.end:
        solution = solve_ivp(model.rates, (now, model.end), y, events=events, **OPTIONS)
        now, y = solution.t[-1], solution.y[:, -1]
        for index, times in enumerate(solution.t_events):
            if len(times):
                model.is_rising[index] ^= True
                switches[index].append(now)
    return time.perf_counter() - start, switches


def federated(make: Callable[[], Switched], form: str, federate: Federate) -> Timed:
    model = make()
    count, (low, high) = len(model.y0), model.limits
    switches: list[list[float]] = [[] for _ in range(count)]
    start = time.perf_counter()
    if form == "functions":
        each = {str(index): model.margin(index) for index in range(count)}
        ContinuousObject(
            federate, "Body", "all", model.rates, model.y0, attributes={"X": 0}, guards=each
        )
    else:
        ContinuousPopulation(
            federate,
            "Body",
            count,
            model.rates,
            model.y0,
            attributes={"X": 0, "On": lambda t, y: model.is_rising},
            guards=model.margins if form == "vector" else f"On && X > {high} || !On && X < {low}",
        )
    for event in federate.events():
        if isinstance(event, Guard):
            index = int(event.name) if event.index is None else event.index
            model.is_rising[index] ^= True
            switches[index].append(event.time)
    return time.perf_counter() - start, switches
