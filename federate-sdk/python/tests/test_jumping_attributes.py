"""The SDK evaluates watches for an owner that only sends updates."""

import pytest
from tidelock_federate import Advance, Crossing, Sample, WatchInterrupted

LENGTHS = [(0, 1), (2, 5), (3, 6), (4, 0), (6, 7), (8, 2)]


def register(federate):
    federate.publish("Queue")
    return federate.register("Queue", "line")


def stepping(federate):
    queue = register(federate)
    for time, length in LENGTHS:
        assert list(federate.events(max(0, time - federate.lookahead))) == []
        federate.update(queue, {"Length": length, "Place": (time, 0)})
    assert list(federate.events(20)) == []


def planning(federate):
    queue = register(federate)
    for time, length in reversed(LENGTHS):
        federate.update(queue, {"Length": length}, at=time)
    federate.retract(federate.update(queue, {"Length": 99}, at=9, retractable=True))
    assert list(federate.events(20)) == []


def heard(together, start, owner=stepping, lookahead=0):
    def watcher(federate):
        start(federate)
        return [
            (federate.time, it.time, it.holds, it.values["Length"])
            if isinstance(it, Crossing | Sample)
            else it
            for it in federate.events(12)
        ]

    return together(owner=owner, watcher=watcher, lookaheads={"owner": lookahead})["watcher"]


@pytest.mark.parametrize(("owner", "lookahead"), [(stepping, 0), (stepping, 1)])
def test_a_predicate_fires_again_only_after_being_false(together, owner, lookahead):
    crossings = heard(together, lambda it: it.watch("Queue", "Length > 4"), owner, lookahead)
    assert crossings == [(2, 2, True, 5), (6, 6, True, 7)]


def test_updates_sent_ahead_count_in_order_of_time_unless_retracted(together):
    crossings = heard(together, lambda it: it.watch("Queue", "Length > 4"), planning)
    assert crossings == [(2, 2, True, 5), (6, 6, True, 7)]


def test_a_window_of_time_and_a_record_member(together):
    predicate = "Place.X == 8 && time >= 10 && time < 10.5"
    crossings = heard(together, lambda it: it.watch("Queue", predicate, notify_when_false=True))
    assert crossings == [(10, 10, True, 2), (10.5, 10.5, False, 2)]


def test_samples_fall_on_multiples_of_the_period_and_skip_repeats(together):
    samples = heard(together, lambda it: it.sample("Queue", 3))
    assert samples == [(0, 0, True, 1), (3, 3, True, 6), (6, 6, True, 7), (9, 9, True, 2)]


def test_a_changed_parameter_counts_at_once_and_a_cancelled_watch_is_silent(together):
    def start(watcher):
        long = watcher.watch("Queue", "Length > $most", {"most": 50}, object="line")
        assert list(watcher.events(3.5)) == []
        watcher.change_watch(long, {"most": 5})
        assert next(watcher.events(9)).time == 3.5
        watcher.cancel_watch(long)

    assert heard(together, start) == []


def instants(together, own, *, lookahead=0, start=0, raised_at=None, also="", **others):
    """When a watcher of `Length > $most` hears of which instant."""

    def watcher(federate):
        federate.advance(start, Advance.TIME_AVAILABLE)
        long = federate.watch("Queue", f"Length > $most {also}", {"most": 4})
        if raised_at:
            assert list(federate.events(raised_at)) == []
            federate.change_watch(long, {"most": 50})
        return [(federate.time, it.time) for it in federate.events(40) if isinstance(it, Crossing)]

    programs = {"owner": lambda it: own(it, register(it)), "watcher": watcher, **others}
    return together(lookaheads={"owner": lookahead, "viewer": None}, **programs)["watcher"]


def test_a_viewer_does_not_change_when_a_stepping_owners_watcher_hears(together):
    def step(owner, queue):
        for length, time in (1, 10), (9, 20), (9, 30):
            owner.update(queue, {"Length": length})
            owner.advance(time)

    def viewer(federate):
        federate.enable_constrained()
        federate.sample("Queue", 1)
        federate.watch("Queue", "time > 13.5")
        assert any(isinstance(it, Crossing) for it in list(federate.events()))

    for others in {}, {"viewer": viewer}:
        assert instants(together, step, lookahead=1, start=13, **others) == [(21, 13)]


def test_an_owner_that_hears_of_a_watch_late_still_finds_what_it_missed(together):
    def step(owner, queue):
        owner.update(queue, {"Length": 9})
        owner.advance(10, Advance.TIME_AVAILABLE)

    def ahead(owner, queue):
        for length, time in (9, 9), (0, 30):
            owner.update(queue, {"Length": length})
            assert list(owner.events(time)) == []

    assert instants(together, step, raised_at=8, also="&& time >= 5") == [(10, 5)]
    assert instants(together, ahead, lookahead=5, start=12) == [(17, 12)]


def test_an_object_is_evaluated_until_the_time_of_its_deletion(together):
    def doomed(owner, queue):
        for length, time in (9, 3), (0, 6), (9, 9):
            owner.update(queue, {"Length": length}, at=time)
        owner.delete(queue, at=8)
        assert list(owner.events(30)) == []

    assert instants(together, doomed) == [(3, 3)]
    assert instants(together, doomed, start=4) == [(4, 4)]
    assert instants(together, doomed, raised_at=2) == []


def test_an_owner_that_cannot_evaluate_says_so(together):
    [gap] = heard(together, lambda it: it.watch("Queue", "Length > sin(time)"))
    assert isinstance(gap, WatchInterrupted) and (gap.cause, gap.federate) == (
        "NotEvaluated",
        "owner",
    )
