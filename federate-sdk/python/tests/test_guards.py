"""A continuous model's own events, against closed forms."""

import contextlib
import logging
import math

import numpy as np
import pytest
from tidelock_federate import Crossing, SolverError
from tidelock_federate.continuous import ContinuousObject, Guard


def body(federate, fun, y0, **options):
    return ContinuousObject(federate, "Body", "b", fun, y0, attributes={"Height": 0}, **options)


def alone(together, program):
    return together(owner=program)["owner"]


@pytest.mark.parametrize("guard", [lambda t, y: y[0] - 1, "Height > 1"])
def test_a_watch_sees_the_value_that_a_guard_resets(together, guard):
    def neuron(federate):
        cell = body(federate, lambda t, y: 1.3 - y, [0], guards=guard)
        for _ in cell.events(20):
            cell.y[0] = 0

    def watcher(federate):
        federate.watch("Body", "Height >= 1")
        return [it.time for it in federate.events(20) if isinstance(it, Crossing)]

    expected = [k * math.log(13 / 3) for k in range(1, 14)]
    assert together(owner=neuron, watcher=watcher)["watcher"] == pytest.approx(expected, abs=1e-7)


@pytest.mark.parametrize(
    ("floor", "restitution", "how", "method"),
    [
        *((0, 0.5, "function", method) for method in ("DOP853", "RK23", "Radau", "BDF", "LSODA")),
        (0, 0.5, "text", "DOP853"),
        (0.001, 0.5, "text", "DOP853"),
        (0.1, 0.8, "function", "RK45"),
        (100, 0.1, "function", "DOP853"),
        (0.1, 0.5, "put back", "DOP853"),
    ],
)
def test_a_ball_does_not_fall_through_the_floor(together, floor, restitution, how, method):
    def owner(federate):
        guard = f"Height < {floor}" if how == "text" else lambda t, y: floor - y[0]
        fall = lambda t, y: [y[1], -9.81]  # noqa: E731
        ball = body(federate, fall, [floor + 1, 0], guards=guard, method=method)
        with pytest.raises(SolverError, match="fires again and again"):
            for _ in ball.events(9):
                ball.y[:] = floor if how == "put back" else ball.y[0], -restitution * ball.y[1]
        return federate.time, ball.y[0]

    rest = math.sqrt(2 / 9.81) * (1 + restitution) / (1 - restitution)
    assert alone(together, owner) == pytest.approx((rest, floor), abs=1e-5)


def test_a_thermostat_with_no_dead_band_is_a_named_error(together):
    def owner(federate):
        target = [280]
        guards = {"on": lambda t, y: 293.15 - y, "off": lambda t, y: y - 293.15}
        room = body(federate, lambda t, y: (target[0] - y) / 3600, [294], guards=guards)
        with pytest.raises(SolverError, match="dead band"):
            for event in room.events(3600):
                target[0] = 310 if event.name == "on" else 280
        return federate.time

    assert alone(together, owner) == pytest.approx(3600 * math.log(14 / 13.15), abs=1e-4)


@pytest.mark.parametrize("is_guarded", [True, False])
def test_an_attribute_need_be_defined_only_where_the_run_goes(together, is_guarded):
    def owner(federate):
        attributes, guards = {"Height": lambda t, y: math.sqrt(y[0])}, lambda t, y: 1 - y
        line = ContinuousObject(
            federate,
            "Body",
            "b",
            lambda t, y: -1,
            9,
            attributes=attributes,
            guards=guards,
            first_step=30,
        )
        with contextlib.nullcontext() if is_guarded else pytest.raises(ValueError, match="domain"):
            for _ in line.events(30):
                line.y[0] = 9 if is_guarded else line.y[0]

    def watcher(federate):
        federate.watch("Body", "Height < 2")
        federate.follow("Body", ["Height"], tolerance=1e-3)
        return [it.time for it in federate.events(29.5) if isinstance(it, Crossing)]

    heard = together(owner=owner, watcher=watcher)["watcher"]
    assert heard == pytest.approx([5, 13, 21, 29] if is_guarded else [5])


def test_a_ball_can_come_to_rest(together):
    def owner(federate):
        pull = [-9.81]
        ball = body(federate, lambda t, y: [y[1], *pull], [1, 0], guards="Height < 0")
        for _ in ball.events(3):
            ball.y[1] *= -0.5
            if ball.y[1] < 1e-9:
                ball.y[:], pull[0], rested = 0, 0, federate.time
        return rested, ball.y[0]

    assert alone(together, owner) == pytest.approx((3 * math.sqrt(2 / 9.81), 0), abs=1e-8)


@pytest.mark.parametrize("method", ["LSODA", "BDF"])
@pytest.mark.parametrize("restitution", [0.01, 0.5])
def test_bounces_below_the_tolerance_are_not_lost(together, method, restitution):
    def owner(federate):
        fall, floor = (lambda t, y: [y[1], -2]), (lambda t, y: -y[0])
        ball = body(federate, fall, [1, 0], guards=floor, method=method)
        with pytest.raises(SolverError, match="fires again and again"):
            for _ in ball.events(20):
                ball.y[1] *= -restitution
        return federate.time

    assert alone(together, owner) == pytest.approx((1 + restitution) / (1 - restitution), abs=1e-4)


@pytest.mark.parametrize(("start", "rate", "wraps"), [(0, 20e9, 300), (30 * 86400, 1e3, 300)])
def test_a_fast_steady_sawtooth_is_no_pile_up(together, start, rate, wraps):
    def owner(federate):
        list(federate.events(start))
        saw, times = body(federate, lambda t, y: [rate], [0], guards=lambda t, y: y - 1), []
        for event in saw.events(start + (wraps + 0.5) / rate):
            saw.y -= 1
            times.append((event.time - start) * rate)
        return times

    assert alone(together, owner) == pytest.approx(list(range(1, wraps + 1)), abs=1e-5)


def test_a_vector_of_guards_fires_each_number_in_order_even_within_one_step(together):
    limits = np.array([7.5, 2.0, 2.0, 11.0, 0.25])

    def owner(federate):
        rise = body(federate, lambda t, y: [1], [0], guards={"past": lambda t, y: y - limits})
        return [(it.name, it.index, it.object.name, it.time) for it in rise.events(10)]

    fired = alone(together, owner)
    assert [it[:3] for it in fired] == [("past", index, "b") for index in (4, 1, 2, 0)]
    assert [it[3] for it in fired] == pytest.approx([0.25, 2, 2, 7.5], abs=1e-12)


@pytest.mark.parametrize(
    "guard", [lambda t, y: 1e-8 - (y[0] - 400) ** 2, "abs(Height - 400) < 1e-4 && time > 1"]
)
def test_a_brief_guard_is_found_in_a_long_step(together, guard):
    def owner(federate):
        rise = body(federate, lambda t, y: [1], [0], guards={"near": guard}, first_step=1e3)
        return list(rise.events(1e3))

    assert alone(together, owner) == [Guard(time=pytest.approx(400 - 1e-4, abs=1e-8), name="near")]


def test_the_work_for_an_event_hardly_grows_with_the_step(together):
    def calls_with(step):
        def owner(federate):
            calls = []
            guard = lambda t, y: calls.append(t) or y[0] - 1  # noqa: E731
            saw = body(federate, lambda t, y: [1], [0], guards=guard, first_step=step)
            for _ in saw.events(step):
                saw.y[0] = 0
                if federate.time > 20:
                    return len(calls)

        return alone(together, owner)

    assert calls_with(1e9) < 2 * calls_with(30)


def test_a_guard_that_is_nan_for_a_whole_step_is_warned_of(together, caplog):
    def owner(federate):
        root = lambda t, y: math.sqrt(1 - y[0] ** 2) - 0.6 if abs(y[0]) < 1 else math.nan  # noqa: E731
        line = body(federate, lambda t, y: [-1], [100], guards={"root": root}, first_step=1e3)
        return list(line.events(1e3))

    with caplog.at_level(logging.WARNING):
        fired = alone(together, owner)
    is_found = fired == [Guard(time=pytest.approx(99.2), name="root")]
    assert is_found or "the guard `root` may fire unseen" in caplog.text


@pytest.mark.parametrize(
    ("guards", "error", "words"),
    [
        ("Hieght < 0", ValueError, "did you mean `Height`"),
        ("Speed < 0", ValueError, "reads Speed; add that to `attributes`"),
        ("Height < $limit", ValueError, "write a number"),
        ("@b.Height < 0", ValueError, "use `watch`"),
        ([lambda t, y: y], TypeError, "name several in a dict"),
        (lambda t, y: None, TypeError, "a guard gave None"),
        (lambda t, y: -np.ones(1 + (t > 1)), ValueError, "let only an event change how many"),
        (lambda t, y: -1 / (t < 1), ZeroDivisionError, "by zero"),
    ],
)
def test_a_mistake_in_a_guard_is_named(together, guards, error, words):
    with pytest.raises(error, match=words):
        alone(together, lambda it: list(body(it, lambda t, y: [1], [0], guards=guards).events(2)))


def test_ctrl_c_in_any_call_of_a_guard_loses_no_event(together):
    def run(federate, interrupted):
        calls, times, start = [], [], federate.time

        def guard(t, y):
            calls.append(t)
            if len(calls) == interrupted:
                raise KeyboardInterrupt
            return y[0] - 1

        rise = ContinuousObject(
            federate, "Body", "", lambda t, y: 1, 0, attributes={}, guards=guard, first_step=2
        )
        with pytest.raises(KeyboardInterrupt) if interrupted else contextlib.nullcontext():
            times.extend(it.time - start for it in rise.events(start + 2))
        times.extend(it.time - start for it in rise.events(start + 2))
        federate.delete(rise.object)
        assert times == pytest.approx([1])
        return len(calls)

    def owner(federate):
        # Later runs bisect among fewer floats, and so make fewer calls.
        list(federate.events(1024))
        for interrupted in range(1, run(federate, None)):
            run(federate, interrupted)

    alone(together, owner)
