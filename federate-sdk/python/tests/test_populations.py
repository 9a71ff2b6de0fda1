"""Several continuous objects in one federate, against closed forms."""

import math

import numpy as np
import pytest
from tidelock_federate import Acquired, Crossing, RefusedError, Update, WatchInterrupted
from tidelock_federate.continuous import ContinuousObject, ContinuousPopulation

HEIGHT = {"Height": 0}


def crossings(predicate, until=9, of="Body"):
    def watcher(federate):
        federate.watch(of, predicate)
        heard = [it for it in federate.events(until) if isinstance(it, Crossing)]
        return [(it.object.name, pytest.approx(it.time, abs=1e-7)) for it in heard]

    return watcher


@pytest.mark.parametrize("driver", [0, 1, None])
def test_two_objects_both_move_whichever_runs_the_loop(together, driver):
    def owner(federate):
        both = [
            ContinuousObject(federate, "Body", "fast", lambda t, y: -y, [1], attributes=HEIGHT),
            ContinuousObject(
                federate, "Body", "slow", lambda t, y: -y / 3, [1], attributes=HEIGHT, method="BDF"
            ),
        ]
        list((federate if driver is None else both[driver]).events(9.5))
        return [it.y[0] for it in both]

    results = together(owner=owner, watcher=crossings("Height < 0.5"))
    assert results["owner"] == pytest.approx([math.exp(-9.5), math.exp(-9.5 / 3)], abs=1e-8)
    assert results["watcher"] == [("fast", math.log(2)), ("slow", 3 * math.log(2))]


def test_one_objects_guard_may_change_another_and_make_a_third(together):
    def owner(federate):
        rate, made = [0], []
        ContinuousObject(
            federate, "Body", "timer", lambda t, y: [1], [0], attributes=HEIGHT, guards="time > 4"
        )
        tank = ContinuousObject(federate, "Body", "tank", lambda t, y: rate, [0], attributes=HEIGHT)
        for _ in federate.events():
            rate[0] = 2
            late = ContinuousObject(
                federate, "Body", "late", lambda t, y: [3], [0], attributes=HEIGHT
            )
            made.append(late)
        return [it.y[0] for it in (tank, *made)]

    results = together(owner=owner, watcher=crossings("Height > 9.3"))
    assert results["owner"] == pytest.approx([11, 16.5])
    assert results["watcher"] == [("late", 7.1), ("tank", 8.65)]


def test_values_that_jump_and_ones_that_move_share_a_federate(together):
    def owner(federate):
        ContinuousObject(federate, "Body", "moving", lambda t, y: [1], [0], attributes=HEIGHT)
        federate.update(federate.register("Body", "jumping"), {"Height": 7}, at=2)
        list(federate.events())

    heard = together(owner=owner, watcher=crossings("Height > 5"))["watcher"]
    assert heard == [("jumping", 2), ("moving", 5)]


@pytest.mark.parametrize("as_text", [False, True])
def test_thermostats_switch_when_their_closed_forms_say(together, as_text):
    """Each cools towards 10 and warms towards 30, between 19 and 21."""
    lags = np.linspace(2, 5, 12)

    def owner(federate):
        heating = np.zeros(len(lags))
        guard = lambda t, y: np.where(heating, y - 21, 19 - y)  # noqa: E731
        houses = ContinuousPopulation(
            federate,
            "Body",
            len(lags),
            lambda t, y: (10 + 20 * heating - y) / lags,
            21.0,
            attributes={"Height": 0, "Speed": lambda t, y: heating},
            guards="Speed == 1 && Height > 21 || Speed == 0 && Height < 19" if as_text else guard,
        )
        switches = [[] for _ in lags]
        for event in houses.events():
            assert event.object is houses.objects[event.index]
            heating[event.index] = 1 - heating[event.index]
            switches[event.index].append(event.time)
        return switches

    results = together(owner=owner, watcher=crossings("Speed > 0 && Height > 20", until=1))
    for lag, times in zip(lags, results["owner"], strict=True):
        spell = lag * math.log(11 / 9)
        assert times == pytest.approx(list(np.arange(1, 9.5 / spell) * spell), abs=1e-6)
    passing = lags * math.log(11 / 9 * 11 / 10)
    assert results["watcher"] == [(f"owner.{at}", it) for at, it in enumerate(passing) if it < 1]


@pytest.mark.parametrize("is_flat", [False, True])
def test_objects_with_several_states_are_rows_or_slices(together, is_flat):
    heights = np.array([5.0, 20.0, 45.0])

    def owner(federate):
        fun, y0 = lambda t, y: [y[1], -10], [heights, 0 * heights]
        attributes = {"Height": 0, "Speed": 1}
        if is_flat:
            fun, y0 = lambda t, y: [*y[3:], -10, -10, -10], np.ravel(y0)
            attributes = {"Height": slice(0, 3), "Speed": slice(3, 6)}
        balls = ContinuousPopulation(federate, "Body", list("abc"), fun, y0, attributes=attributes)
        list(balls.events(4))
        balls.update(1)
        return balls.y.shape

    def watcher(federate):
        federate.subscribe("Body")
        federate.watch("Body", "Height < 0")
        heard = [it for it in federate.events() if isinstance(it, Crossing | Update)]
        return [(it.object.name, it.time, it.values["Speed"]) for it in heard]

    results = together(owner=owner, watcher=watcher)
    assert results["owner"] == ((6,) if is_flat else (2, 3))
    expected = [("a", 1, -10), ("b", 2, -20), ("c", 3, -30), ("b", 4, -40)]
    assert results["watcher"] == [pytest.approx(it) for it in expected]


@pytest.mark.parametrize(
    ("y0", "attributes", "fun", "words"),
    [
        ([1, 2], HEIGHT, None, "picks 2 states for 3 objects"),
        ([[1, 2]], HEIGHT, None, "a column for each of the 3 objects"),
        (1, {"Height": 1}, None, "is state 1, but `y0` has 1"),
        (1, {"Height": lambda t, y: y[:2]}, None, "gives 2 values for 3 objects"),
        ([[1], [2]], HEIGHT, lambda t, y: y[0], r"gives the shape \(3,\); give \(2, 3\)"),
    ],
)
def test_a_population_that_does_not_add_up_is_refused(together, y0, attributes, fun, words):
    def owner(federate):
        rates = fun or (lambda t, y: -y)
        many = ContinuousPopulation(federate, "Body", 3, rates, y0, attributes=attributes)
        many.update()
        list(many.events(1))

    with pytest.raises((ValueError, IndexError), match=words):
        together(owner=owner)


def test_a_watch_on_an_attribute_that_the_solver_lacks_is_declined(together):
    def owner(federate):
        federate.publish("Body")
        ContinuousObject(federate, "Body", "b", lambda t, y: [1], [0], attributes=HEIGHT)
        list(federate.events())

    def watcher(federate):
        federate.watch("Body", "Speed > 1")
        return next(federate.events())

    gap = together(owner=owner, watcher=watcher)["watcher"]
    assert isinstance(gap, WatchInterrupted) and "b lacks a value" in gap.explanation


def test_a_continuous_object_changes_owner_and_its_watch_fires_once_for_each_turn(together):
    swing = lambda t, y: [y[1], -y[0]]  # noqa: E731
    both = {"Height": 0, "Speed": 1}

    def first(federate):
        body = ContinuousObject(
            federate, "Body", "b", swing, [0, 1], attributes=both, guards="time > 1.5"
        )
        for _ in federate.events():
            federate.hand_over(body.object, "second", dict(zip(both, body.y, strict=True)))

    def second(federate):
        federate.publish("Body")
        federate.subscribe("Body")
        for event in federate.events():
            if isinstance(event, Acquired):
                y0 = [event.values[it] for it in both]
                ContinuousObject(federate, "Body", event.object, swing, y0, attributes=both)

    heard = together(first=first, second=second, watcher=crossings("Height > 0.5"))["watcher"]
    assert heard == [("b", math.pi / 6), ("b", 13 * math.pi / 6)]


def test_attributes_that_stay_are_still_watched_when_others_leave(together):
    def first(federate):
        both = {"Height": 0, "Speed": 0}
        body = ContinuousObject(
            federate, "Body", "b", lambda t, y: 1, 0, attributes=both, guards="time > 1"
        )
        for _ in federate.events():
            federate.hand_over(body.object, "second", {"Speed": 1.0}, attributes=["Speed"])
        body.update()

    def second(federate):
        federate.publish("Body")
        federate.subscribe("Body")
        list(federate.events())

    def watcher(federate):
        federate.watch("Body", "Height > 3")
        federate.watch("Body", "Speed > 2")
        return [it.time for it in federate.events() if isinstance(it, Crossing)]

    assert together(first=first, second=second, watcher=watcher)["watcher"] == pytest.approx([3])


def test_a_population_updates_the_members_that_it_still_has(together):
    def owner(federate):
        many = ContinuousPopulation(
            federate, "Body", list("abc"), lambda t, y: 1, 0, attributes=HEIGHT
        )
        federate.delete(many.objects[1])
        many.update()
        with pytest.raises(RefusedError, match="b cannot be updated: it has been deleted"):
            many.update(1)

    def reader(federate):
        federate.subscribe("Body")
        return [it.object.name for it in federate.events() if isinstance(it, Update)]

    assert together(owner=owner, reader=reader)["reader"] == ["a", "c"]


def test_reading_another_solvers_state_in_an_equation_is_warned_of(together, caplog):
    def owner(federate):
        cup = ContinuousObject(federate, "Body", "cup", lambda t, y: -y, 1, attributes=HEIGHT)
        ContinuousObject(federate, "Body", "spoon", lambda t, y: cup.y - y, 0, attributes=HEIGHT)
        list(federate.events(1))

    together(owner=owner)
    assert caplog.text.count("reads `y` of cup, which stands still") == 1
