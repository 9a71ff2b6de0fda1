"""Paths of two variables, X and Y, each as affine equations and as their closed form.

Time here is the phase: the time since the start, in units of the scale.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

END = 8.0


@dataclass(frozen=True)
class Path:
    """Each row has the weights of X, Y and 1. The reset applies when the guard turns positive."""

    first: tuple
    rates: tuple
    at: Callable
    guard: tuple = (0, 0, -1)
    reset: tuple = ((1, 0, 0), (0, 1, 0))
    are_twins: bool = False


def ramp(random):
    """Straight lines, on which a solver's steps grow without limit."""
    x, y, a, b = random.uniform([-3, 1, 0.5, -0.8], [-1, 3, 1, -0.4])
    return Path((x, y), ((0, 0, a), (0, 0, b)), lambda t: (x + a * t, y + b * t))


def swing(random):
    radius, speed, phase = random.uniform([1, 0.7, 0], [3, 1.3, 6])

    def at(t):
        return radius * np.sin(phase + speed * t), radius * np.cos(phase + speed * t)

    return Path(at(0.0), ((0, speed, 0), (-speed, 0, 0)), at)


def charge(random):
    """X charges towards a limit, and is reset on the way. Y falls steadily."""
    low, high, limit, y = random.uniform([-2, 1, 2.2, 1], [-1, 2, 3, 2])
    period = math.log((limit - low) / (limit - high))

    def at(t):
        return limit - (limit - low) * np.exp(-(t % period)), y - 0.4 * t

    rates, reset = ((-1, 0, limit), (0, 0, -0.4)), ((0, 0, low), (0, 1, 0))
    return Path((low, y), rates, at, (1, 0, -high), reset)


def ball(random):
    """X is a height and Y its speed, under a gravity of 2."""
    floor, speed, restitution = random.uniform([-1.5, 2.5, 0.8], [-0.5, 3.5, 0.9])
    speeds = speed * restitution ** np.arange(20)
    bounces = np.cumsum(speeds) - speeds

    def at(t):
        flight = np.searchsorted(bounces, t, side="right") - 1
        since = t - bounces[flight]
        return floor + since * (speeds[flight] - since), speeds[flight] - 2 * since

    reset = ((0, 0, floor), (0, -restitution, 0))
    return Path((floor, speed), ((0, 1, 0), (0, 0, -2)), at, (-1, 0, floor), reset)


def twins(random):
    """X and Y are equal throughout."""
    first, limit = random.uniform([-3, 1], [-1, 3])

    def at(t):
        return (limit + (first - limit) * np.exp(-0.3 * t),) * 2

    rates = ((-0.3, 0, 0.3 * limit), (0, -0.3, 0.3 * limit))
    return Path((first, first), rates, at, are_twins=True)


KINDS = [ramp, swing, charge, ball, twins]
