"""Owners that others watch. An owner gives its seconds, and a watcher the times that it heard."""

import time

from tidelock_federate import Crossing, Federate
from tidelock_federate.continuous import ContinuousObject, ContinuousPopulation


def _run(federate: Federate) -> float:
    federate.start()
    start = time.perf_counter()
    for _ in federate.events():
        pass
    return time.perf_counter() - start


def swing(federate: Federate) -> float:
    """X is sin t, so the solver takes many steps for each crossing."""
    ContinuousObject(federate, "Body", "b", lambda t, y: [y[1], -y[0]], [0, 1], attributes={"X": 0})
    return _run(federate)


def ramp(federate: Federate) -> float:
    """X is t, so a few steps hold all the crossings."""
    ContinuousObject(federate, "Body", "b", lambda t, y: [1], [0], attributes={"X": 0})
    return _run(federate)


def watcher(predicate: str, federate: Federate) -> list[float]:
    federate.watch("Body", predicate, notify_when_false=True)
    return [it.time for it in federate.events() if isinstance(it, Crossing)]


def jumping(count: int, federate: Federate) -> float:
    """X of each object is the whole part of t. This and the next give processor time."""
    federate.publish("Body")
    objects = [federate.register("Body") for _ in range(count)]
    federate.start()
    start = time.process_time()
    for now in range(int(federate.parameters["end"])):
        for own in objects:
            federate.update(own, {"X": float(now)})
        list(federate.events(now + 1))
    list(federate.events())
    return time.process_time() - start


def moving(count: int, federate: Federate) -> float:
    """X of each object is t."""
    ContinuousPopulation(
        federate, "Body", count, lambda t, y: 1.0, 0.0, attributes={"X": 0}, max_step=0.1
    )
    federate.start()
    start = time.process_time()
    list(federate.events())
    return time.process_time() - start


def watcher_of_each(count: int, federate: Federate) -> list[float]:
    for number in range(count):
        federate.watch("Body", "X >= 5", object=f"owner.{number}")
    return [it.time for it in federate.events() if isinstance(it, Crossing)]
