"""SciPy's solvers and options, and what makes a solver start afresh."""

import math

import pytest
from conftest import MODULE
from tidelock_federate import (
    Advance,
    Crossing,
    Federate,
    RefusedError,
    Sample,
    TidelockError,
    Trajectory,
)
from tidelock_federate.continuous import ContinuousObject

METHODS = ["RK23", "RK45", "DOP853", "Radau", "BDF", "LSODA"]


def body(federate, fun, y0, name="b", **options):
    return ContinuousObject(federate, "Body", name, fun, y0, attributes={"Height": 0}, **options)


def heard(together, owner, predicate, until):
    def watcher(federate):
        federate.watch("Body", predicate)
        events = list(federate.events(until))
        assert all(isinstance(it, Crossing) for it in events)
        return [it.time for it in events]

    return together(owner=owner, watcher=watcher)["watcher"]


@pytest.mark.parametrize("method", METHODS)
def test_every_method_has_its_crossings_found(together, method):
    def owner(federate):
        list(body(federate, lambda t, y: [y[1], -y[0]], [0, 1], method=method).events(14))

    expected = [math.asin(0.9999) + 2 * math.pi * k for k in range(2)]
    assert heard(together, owner, "Height > 0.9999", 13) == pytest.approx(expected, abs=2e-5)


@pytest.mark.parametrize(
    ("y0", "rate", "predicate", "expected"),
    [
        (100, -1, "sqrt(1 - Height^2) > 0.6", [99.2]),
        (0, 1, "Height % 10 < 0.001", list(range(0, 1000, 10))),
    ],
)
def test_brief_spells_in_long_steps_are_found(together, y0, rate, predicate, expected):
    owner = lambda it: list(body(it, lambda t, y: [rate], [y0]).events(1000))  # noqa: E731
    assert heard(together, owner, predicate, 999) == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("time", "options"), [(math.nextafter(10, 0), {}), (9.99, {"first_step": 0.1})]
)
def test_a_message_just_before_the_end_leaves_the_answer(together, method, time, options):
    def owner(federate):
        federate.subscribe("ValveState")
        decay = body(federate, lambda t, y: -y / 10, [1], method=method, **options)
        assert len(list(decay.events(10))) == 1
        return decay.y[0]

    def sender(federate):
        federate.publish("ValveState")
        federate.send({"Valve": 1, "IsOpen": True}, of="ValveState", at=time)

    assert together(owner=owner, sender=sender)["owner"] == pytest.approx(math.exp(-1), abs=1e-7)


@pytest.mark.parametrize(
    ("fun", "options"),
    [
        (lambda t, y, k: -k * y, {"args": (0.5,)}),
        (lambda t, y, k: -k * y, {"args": [0.5], "jac": lambda t, y, k: [[-k]], "method": "Radau"}),
        (lambda t, y: -0.5 * y[:, :], {"vectorized": True, "method": "BDF"}),
        (lambda t, y: -0.5 * y[0], {"events": None, "method": "Radau"}),
    ],
)
def test_the_options_of_solve_ivp_work(together, fun, options):
    def owner(federate):
        decay = body(federate, fun, 1.0, **options)
        list(decay.events(2))
        return decay.y[0]

    assert together(owner=owner)["owner"] == pytest.approx(math.exp(-1), abs=1e-7)


@pytest.mark.parametrize(
    ("fun", "y0", "options", "words"),
    [
        (lambda t, y: y, [1], {"events": lambda t, y: y[0]}, "no `events`; give them as `guards`"),
        (lambda t, y: y, [1j], {}, "the state is complex"),
        (lambda t, y: 1j * y, [1], {}, "what `fun` gives is complex"),
        (lambda t, y: [1, 2], [1, 2, 3], {}, "2 rates for 3 states"),
        (lambda t, y: y, [[1, 2]], {}, "make it a vector"),
    ],
)
def test_what_cannot_work_is_refused_by_name(together, fun, y0, options, words):
    with pytest.raises((TypeError, ValueError), match=words):
        together(owner=lambda it: list(body(it, fun, y0, **options).events(1)))


def staircase(federate):
    """Length is the whole part of the time."""
    federate.publish("Queue")
    line = federate.register("Queue", "line")
    for time in range(10):
        federate.update(line, {"Length": 2 * time}, at=time)
    list(federate.events(10))


@pytest.mark.parametrize("kind", [Sample, Trajectory])
def test_a_sample_or_a_piece_may_change_what_fun_reads(together, kind):
    def integrator(federate):
        if kind is Sample:
            federate.sample("Queue", 1)
        else:
            federate.follow("Queue", ["Length"])
        rate = [0]
        total = body(federate, lambda t, y: rate, [0])
        for event in total.events(10):
            if isinstance(event, kind):
                rate[:] = [event.values["Length"]] if kind is Sample else event.piece.at(event.time)
        return total.y[0]

    assert together(a=staircase, b=integrator)["b"] == pytest.approx(90, abs=1e-9)


def test_events_that_change_nothing_change_no_bit(together):
    def owner(federate, listens):
        if listens:
            federate.follow("Queue", ["Length"])
        decay = body(federate, lambda t, y: -y / 3, [1])
        assert bool(list(decay.events(9.5))) == listens
        return decay.y[0]

    results = [
        together(a=staircase, b=lambda it, on=on: owner(it, on))["b"] for on in (False, True)
    ]
    assert results[0] == results[1]


@pytest.mark.parametrize("by_federate", [False, True])
def test_with_no_argument_the_end_settles(together, by_federate):
    def owner(federate):
        rise = body(federate, lambda t, y: [1], [0])
        assert list((federate if by_federate else rise).events()) == []
        return federate.time, rise.y[0]

    def watcher(federate):
        federate.watch("Body", "time >= 9.5")
        times = []
        for event in federate.events():
            # A watch that starts in answer, at the very end, is answered too.
            if isinstance(event, Crossing) and (times := [*times, event.time]) == [9.5]:
                federate.watch("Body", "Height > 9")
        return times

    results = together(owner=owner, watcher=watcher)
    assert results == {"owner": pytest.approx((9.5, 9.5)), "watcher": [9.5, 9.5]}


def test_with_no_end_at_all_the_cure_is_named(url):
    federate = Federate("a", rti=url, federation="endless", modules=[MODULE], lookahead=0)
    with federate, pytest.raises(RefusedError, match="set the parameter `end`"):
        list(body(federate, lambda t, y: -y, [1]).events())


@pytest.mark.parametrize("how", [Advance.TIME, Advance.NEXT_EVENT_AVAILABLE])
def test_advancing_integrates_too(together, how):
    def owner(federate):
        decay = body(federate, lambda t, y: -y, [1])
        for time in range(1, 5):
            assert federate.advance(time, how) == []
            assert decay.y[0] == pytest.approx(math.exp(-time), abs=1e-8)

    assert heard(together, owner, "Height < 0.1", 3) == pytest.approx([math.log(10)], abs=1e-8)


@pytest.mark.parametrize("limit", [0, 101325])
def test_a_switch_with_no_dead_band_is_a_named_error(together, limit):
    def owner(federate):
        federate.subscribe("ValveState")
        rate = [-1]
        for event in body(federate, lambda t, y: rate, [limit + 1]).events(3):
            rate[0] = 1 if event.values["IsOpen"] else -1

    def switch(federate):
        federate.publish("ValveState")
        federate.watch("Body", "Height < $x", {"x": limit}, notify_when_false=True)
        for event in federate.events(3):
            if isinstance(event, Crossing):
                federate.send({"Valve": 1, "IsOpen": event.holds}, of="ValveState")

    with pytest.raises(TidelockError, match=r"time stands still at 1(\.0000000\d+)?: .*dead band"):
        together(owner=owner, switch=switch)


def test_a_piece_that_drives_equations_counts_though_no_rate_shows_it_yet(together):
    def source(federate):
        list(
            body(federate, lambda t, y: [y[1], -y[0]], [0, 1], name="sine", max_step=0.05).events(
                15
            )
        )

    def integrator(federate):
        federate.follow("Body", ["Height"], object="sine", drives_equations=True)
        pieces = []
        excess = lambda t, y: max(0, pieces[-1].at(t)[0] - 0.9) if pieces else 0  # noqa: E731
        total = body(federate, excess, [0])
        for event in total.events(15):
            if isinstance(event, Trajectory):
                pieces.append(event.piece)
        return total.y[0]

    hump = 2 * math.sqrt(1 - 0.81) - 1.8 * math.acos(0.9)
    assert together(a=source, b=integrator)["b"] == pytest.approx(3 * hump, abs=1e-6)


def test_on_a_way_with_no_end_objects_stand_still_and_say_so(together, caplog):
    def owner(federate):
        rise = body(federate, lambda t, y: 1, [0])
        list(rise.events(1))
        list(federate.events(math.inf))
        return rise.y[0]

    assert together(owner=owner)["owner"] == pytest.approx(1)
    assert "objects stand still" in caplog.text


@pytest.mark.parametrize("interrupted", range(1, 200, 9))
def test_ctrl_c_in_fun_loses_no_event(together, interrupted):
    def owner(federate):
        federate.subscribe("ValveState")
        calls, heard = [], []

        def rise(t, y):
            calls.append(t)
            if len(calls) == interrupted:
                raise KeyboardInterrupt
            return 1

        body(federate, rise, [0], guards="time > 1.5")
        body(federate, lambda t, y: 1, [0], name="other", guards="time > 0.5")
        with pytest.raises(KeyboardInterrupt):
            while True:
                heard += federate.advance(federate.time // 3 * 3 + 3)
        return [it.time for it in heard + federate.advance(federate.time + 3)]

    def sender(federate):
        federate.publish("ValveState")
        federate.send({"Valve": 1, "IsOpen": True}, of="ValveState", at=1)

    assert together(owner=owner, sender=sender)["owner"] == pytest.approx([0.5, 1, 1.5])
