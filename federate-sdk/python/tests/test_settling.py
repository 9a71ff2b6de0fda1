"""The end of a run, and settled instants. The tests' federations have `end` = 9.5."""

import math

import pytest
from tidelock_federate import Advance, Crossing, Federate, Interaction


def test_events_run_to_the_end_and_let_it_settle(together):
    def owner(federate):
        federate.publish("Queue")
        federate.update(federate.register("Queue"), {"Length": 1})
        return list(federate.events()), federate.time

    def watcher(federate):
        federate.watch("Queue", "time >= 9.5")
        return [it.time for it in federate.events() if isinstance(it, Crossing)], federate.time

    assert together(owner=owner, watcher=watcher) == {"owner": ([], 9.5), "watcher": ([9.5], 9.5)}


def by_advancing(federate):
    while events := federate.advance(4, Advance.SETTLE):
        yield from events


@pytest.mark.parametrize("settle", [lambda it: it.events(4, settle=True), by_advancing])
def test_an_instant_settles_after_the_last_answer(together, settle):
    def count(federate):
        federate.publish("ValveState")
        federate.subscribe("ValveState")
        if federate.name == "a":
            federate.send({"Valve": 1}, of="ValveState", at=4)
        heard = []
        for event in settle(federate):
            assert isinstance(event, Interaction) and event.time == 4
            heard.append(event.values["Valve"])
            if heard[-1] < 6:
                federate.send({"Valve": heard[-1] + 1}, of="ValveState")
        return heard, federate.earliest_send_time

    assert together(a=count, b=count) == {"a": ([2, 4, 6], 4), "b": ([1, 3, 5], 4)}


def test_events_run_to_infinity_if_asked_or_for_an_observer_or_with_no_end(federation, url):
    for federate, until in [
        (federation().join("asked", lookahead=0), [math.inf]),
        (federation().join("observer", constrained=True), []),
        (Federate("a", rti=url, federation="endless", roster=["a"], lookahead=0), []),
    ]:
        with federate:
            assert (list(federate.events(*until)), federate.time) == ([], math.inf)
