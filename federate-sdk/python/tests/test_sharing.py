"""Ownership and regions, and watches that follow an attribute to its next owner."""

import pytest
from tidelock_federate import (
    Acquired,
    ConfirmationRequested,
    Offered,
    RefusedError,
    ReleaseRequested,
    Removed,
    Unavailable,
    UnknownNameError,
)

PRIVILEGE = "HLAprivilegeToDeleteObject"
# The queue's length from each time on. It changes hands after each.
LENGTHS = {2: 5, 4: 6, 6: 0, 8: 1, 10: 7, 12: 8}


def refusal(call, *arguments, **options):
    with pytest.raises(RefusedError) as refused:
        call(*arguments, **options)
    return refused.value.exception


def next_of(kind, federate):
    while not isinstance(event := federate.receive(), kind):
        pass
    return event


def take_turns(federate):
    federate.publish("Queue")
    is_first = federate.name == "a"
    queue = federate.register("Queue", "line") if is_first else None
    for time in list(LENGTHS)[0 if is_first else 1 :: 2]:
        for event in federate.events(time - federate.lookahead):
            if isinstance(event, Acquired):
                assert (event.time, event.values["Length"]) == (time - 2, LENGTHS[time - 2])
                queue = event.object
        federate.update(queue, {"Length": LENGTHS[time]})
        federate.hand_over(queue, "b" if is_first else "a")
        assert not federate.owns(queue, "Length")
    list(federate.events(20))


@pytest.mark.parametrize("lookahead", [0, 1])
def test_a_watch_follows_its_attribute_and_fires_as_with_one_owner(together, lookahead):
    def watcher(federate):
        federate.watch("Queue", "Length > 4", notify_when_false=True)
        federate.watch("Queue", "Length > 5 && time >= 5")
        return [(it.time, it.watch, it.holds) for it in federate.events(15)]

    lookaheads = {"a": lookahead, "b": lookahead}
    heard = together(a=take_turns, b=take_turns, watcher=watcher, lookaheads=lookaheads)["watcher"]
    assert sorted(heard) == [
        (2, 1, True),
        (5, 2, True),
        (6, 1, False),
        (10, 1, True),
        (10, 2, True),
    ]


def test_attributes_are_offered_asked_for_and_released(federation):
    made = federation()
    with made.join("a") as a, made.join("b") as b:
        for federate in (a, b):
            federate.publish("Queue")
            federate.subscribe("Queue")
            federate.start()
        queue = a.register("Queue", "line")
        a.update(queue, {"Length": 3})
        a.negotiate_divestiture(queue, ["length"])
        assert refusal(a.confirm_divestiture, queue, ["Length"]) == "NoAcquisitionPending"
        offer = next_of(Offered, b)
        assert (offer.object.name, offer.attributes) == ("line", ["Length"])
        b.acquire_if_available(offer.object)
        assert next_of(Unavailable, b).attributes == [PRIVILEGE, "Place"]
        next_of(ConfirmationRequested, a)
        a.confirm_divestiture(queue, ["Length"])
        assert dict(next_of(Acquired, b).values) == {"Length": 3}
        assert refusal(a.update, queue, {"Length": 0}) == "AttributeNotOwned"
        assert refusal(b.delete, offer.object) == "DeletePrivilegeNotHeld"
        assert b.query_ownership(offer.object) == {PRIVILEGE: "a", "Length": "b", "Place": "a"}

        b.acquire(offer.object)
        b.cancel_acquisition(offer.object, ["Place"])
        next_of(ReleaseRequested, a)
        assert a.divest_if_wanted(queue) == [PRIVILEGE]
        next_of(Acquired, b)
        b.resign()
        next_of(Removed, a)
        assert not a.owns(queue, "Place")


@pytest.mark.parametrize("divest", ["divest_if_wanted", "confirm_divestiture"])
def test_an_attribute_that_arrives_during_a_divestiture_stays(federation, divest):
    made = federation()
    with made.join("a") as a, made.join("b") as b:
        for federate in (a, b):
            federate.publish("Queue")
            federate.subscribe("Queue")
            federate.start()
        queue = a.register("Queue", "line")
        a.hand_over(queue, "b", attributes=["Length"])
        a.acquire(queue, ["Length"])
        a.query_ownership(queue)
        next_of(ReleaseRequested, b)
        b.negotiate_divestiture(queue)
        a.hand_over(queue, "b", attributes=["Place"])
        assert a.query_ownership(queue)["Place"] == "b"
        # b has yet to read of that, so it gives up all that it knows it owns.
        assert not b.owns(queue, "Place")
        getattr(b, divest)(queue)
        assert (b.owns(queue, "Length"), b.owns(queue, "Place")) == (False, True)
        assert b.query_ownership(queue) == {PRIVILEGE: "a", "Length": "a", "Place": "b"}


def test_a_hand_over_to_nobody_comes_back_with_its_values(federation):
    with federation().join("a", lookahead=1) as a:
        a.publish("Queue")
        queue = a.register("Queue", "line")
        assert refusal(a.hand_over, queue, "") == "IllegalName"
        a.hand_over(queue, "b", {"Length": 9}, at=3)
        (back,) = a.advance(5)
        assert (back.time, back.values["Length"]) == (3, 9)
        assert "no federate is named `b`" in back.returned
        a.delete(queue)


def test_a_subscriber_hears_only_its_own_floor(together):
    def porter(federate):
        ground = federate.create_region({"Floor": (0, 1)})
        federate.subscribe("Queue", regions=[ground])
        federate.subscribe("ValveState", regions=[ground])
        federate.modify_region(ground, {"Floor": (3, 4)}, at=3.5)
        with pytest.raises(UnknownNameError, match="did you mean `Floor`"):
            federate.create_region({"Flor": 1})
        assert refusal(federate.modify_region, ground, {"Floor": (1, 0)}) == "InvalidRangeBound"
        heard = [(it.time, type(it).__name__) for it in federate.events(4.5)]
        federate.unsubscribe("Queue", regions=[ground])
        return heard + [type(it).__name__ for it in federate.events(5)]

    def owner(federate):
        federate.publish("Queue")
        federate.publish("ValveState")
        first, place = (federate.create_region({"Floor": 9}) for _ in range(2))
        queue = federate.register("Queue", "line", regions=[first])
        federate.associate_regions(queue, [place])
        federate.unassociate_regions(queue, [first])
        federate.delete_region(first)
        assert refusal(federate.delete_region, first) == "InvalidRegion"
        for time, floor in [(1, 2), (2, 0), (3, 3), (4, 3)]:
            assert list(federate.events(time)) == []
            federate.modify_region(place, {"Floor": floor})
            federate.update(queue, {"Length": 1})
            federate.send({"Valve": 1}, of="ValveState", regions=[place])
        list(federate.events(9))

    assert together(porter=porter, owner=owner)["porter"] == [
        (2, "Discovered"),
        (2, "InScope"),
        (2, "Update"),
        (2, "Interaction"),
        (3, "OutOfScope"),
        (3.5, "InScope"),
        (4, "Update"),
        (4, "Interaction"),
        "OutOfScope",
    ]


def test_a_registrar_acquires_an_attribute_that_it_never_owned(together):
    def registrar(federate):
        federate.publish("Body", ["Height"])
        body = federate.register("Body", "ball")
        list(federate.events(1))
        federate.publish("Body", ["Speed"])
        federate.acquire(body, ["Speed"])
        list(federate.events(2))
        return federate.owns(body, "Speed")

    assert together(a=registrar)["a"]
