"""Prints each figure beside its target, and fails if one is missed or an event is wrong."""

import functools
import math
import statistics
import sys
from collections.abc import Callable, Iterator

import guarded
import numpy as np
import watched
from stage import Stage, stage

ROUNDS = 5
CROSSINGS = 2000

# What was measured, its value, and the most that it may be.
Row = tuple[str, float, float | None]


def guards(
    on: Stage, make: Callable[[], guarded.Switched], bounds: dict[str, float | None]
) -> Iterator[Row]:
    seconds: dict[str, list[float]] = {form: [] for form in ["alone", *bounds]}
    for _ in range(ROUNDS):
        for form, taken in seconds.items():
            owner = functools.partial(guarded.federated, make, form)
            spent, switches = (
                guarded.alone(make())
                if form == "alone"
                else on.run(make().end, owner=owner)["owner"]
            )
            make().check(switches)
            taken.append(spent)
    alone, count = statistics.median(seconds["alone"]), sum(map(len, switches))
    yield f"{make.__name__}, {count} events: ms for each in solve_ivp", 1e3 * alone / count, None
    for form, bound in bounds.items():
        ratio = statistics.median(seconds[form]) / alone
        yield f"{make.__name__}, guards as {form}: times solve_ivp", ratio, bound


def crossings(on: Stage) -> Iterator[Row]:
    counts = np.arange(1, CROSSINGS + 1)
    cases = [
        (watched.ramp, "X % 2 >= 1", CROSSINGS + 0.5, counts),
        (watched.ramp, "sin(X) < 0", (CROSSINGS + 0.5) * math.pi, counts * math.pi),
        (watched.swing, "X < 0", (CROSSINGS + 0.5) * math.pi, counts * math.pi),
    ]
    for owner, predicate, end, expected in cases:
        watcher, seconds = functools.partial(watched.watcher, predicate), []
        for _ in range(ROUNDS):
            results = on.run(end, owner=owner, watcher=watcher)
            np.testing.assert_allclose(results["watcher"], expected, rtol=1e-7)
            seconds.append(results["owner"])
        each = 1e3 * statistics.median(seconds) / CROSSINGS
        if owner is watched.swing:
            # Here most of the time is the solver's own.
            alone = statistics.median(on.run(end, owner=owner)["owner"] for _ in range(ROUNDS))
            yield "swing, unwatched: ms for each half turn", 1e3 * alone / CROSSINGS, None
            each -= 1e3 * alone / CROSSINGS
        yield f"{owner.__name__}, `{predicate}`: ms for each of {CROSSINGS} crossings", each, 1


def growth(on: Stage) -> Iterator[Row]:
    for program in watched.jumping, watched.moving:
        seconds: dict[int, list[float]] = {100: [], 1000: []}
        for _ in range(ROUNDS):
            for count, taken in seconds.items():
                owner = functools.partial(program, count)
                watcher = functools.partial(watched.watcher_of_each, count)
                results = on.run(20, owner=owner, watcher=watcher)
                np.testing.assert_allclose(results["watcher"], [5] * count, rtol=1e-12)
                taken.append(results["owner"])
        ratio = statistics.median(seconds[1000]) / statistics.median(seconds[100])
        yield f"{program.__name__} objects with a watch each: 1,000 over 100", ratio, 15


def main() -> int:
    has_missed = False
    with stage() as on:
        parts = {
            "thermostats": guards(
                on, guarded.thermostats, {"vector": 2, "text": None, "functions": 10}
            ),
            "triangle": guards(on, guarded.triangle, {"functions": None, "text": None}),
            "crossings": crossings(on),
            "growth": growth(on),
        }
        if unknown := set(sys.argv[1:]) - parts.keys():
            sys.exit(f"there is no part `{unknown.pop()}`; the parts are {', '.join(parts)}")
        for name in sys.argv[1:] or parts:
            for what, value, bound in parts[name]:
                is_missed = bound is not None and value > bound
                verdict = (
                    ""
                    if bound is None
                    else f"  at most {bound}: {'MISSED' if is_missed else 'met'}"
                )
                print(f"{what:<62}{value:6.2f}{verdict}", flush=True)
                has_missed |= is_missed
    return int(has_missed)


if __name__ == "__main__":
    sys.exit(main())
