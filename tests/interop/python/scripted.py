"""A federate that uses each service group. `scripted.rs` is the same in Rust, call for call."""

from dataclasses import dataclass

from tidelock_federate import Acquired, Advance, Crossing, Discovered, Federate, Interaction, Module


@dataclass
class Cart:
    load: int
    place: tuple[float, float]


@dataclass
class Note:
    text: str
    is_urgent: bool


module = (
    Module("yard")
    .dimension("Lane")
    .record("Point", {"X": "HLAfloat64BE", "Y": "HLAfloat64BE"})
    .object_class("Cart", {"Load": "HLAinteger32BE", "Place": "Point"})
    .object_class("Tool", {"Wear": "HLAfloat64BE"})
    .interaction_class("Note", {"Text": "HLAunicodeString", "IsUrgent": "HLAboolean"})
)
with Federate("scripted", modules=[module], lookahead=0) as federate:
    other, heard = "b" if federate.name == "a" else "a", []

    lane = federate.create_region({"Lane": (0, 2)})
    federate.publish(Cart)
    federate.publish(Note)
    federate.subscribe(Cart)
    federate.subscribe(Note, regions=[lane])
    cart = federate.register(Cart, f"{federate.name}-cart")
    federate.publish("Tool")
    federate.subscribe("Tool")
    tool = federate.register("Tool", regions=[lane])
    federate.synchronize("ready")
    path = federate.follow(Cart, ["Place.X"], tolerance=1e-6)
    heavy = federate.watch(Cart, "Load > $most && time >= 1.5", {"most": 2}, notify_when_false=True)
    federate.sample(Cart, 2.5, object=f"{other}-cart")
    federate.retract(federate.send(Note("never", False), at=7, retractable=True))
    for step in range(1, 5):
        federate.update(cart, Cart(step * 3 % 7, (step / 3, -step)))
        federate.send(Note("größer", False), after=0.5, user_tag=b"why", regions=[lane])
        heard += federate.advance(step, Advance.TIME_AVAILABLE)
    federate.change_watch(heavy, {"most": 5})
    federate.cancel_watch(path)
    federate.request_update(Cart)
    federate.unassociate_regions(tool)
    federate.modify_region(lane, {"Lane": (1, 3)})
    heard += federate.advance(5, Advance.TIME_AVAILABLE)
    federate.hand_over(cart, other, at=6)
    for event in federate.events():
        if isinstance(event, Acquired):
            federate.update(event.object, Cart(9, (0, 0)))
            federate.send(Note("mine!", True))
            federate.delete(event.object, at=9)
        heard.append(event)
    crossings = [event.time for event in heard if isinstance(event, Crossing)]
    federate.report(federate.name, [len(heard), crossings])

    federate.send(Note("after the end", False))
    said = [event for event in federate.events(10, settle=True) if isinstance(event, Interaction)]
    late = [event.values["Text"] for event in said]
    federate.synchronize("settled")
    federate.modify_lookahead(0.5)
    federate.query_time()
    federate.set_asynchronous_delivery(True)
    federate.negotiate_divestiture(tool, ["Wear"])
    federate.cancel_divestiture(tool, ["Wear"])
    federate.deny_release(tool, ["Wear"])
    federate.synchronize("kept")
    found = [event.object for event in heard if isinstance(event, Discovered)]
    wanted = next(each for each in found if each.class_name == "Tool")
    federate.acquire(wanted, ["Wear"])
    federate.synchronize("asked")
    given = federate.divest_if_wanted(tool)
    federate.synchronize("given")
    owner = federate.query_ownership(wanted)["Wear"]
    federate.report(f"{federate.name}-tool", [late, given, owner])
    federate.synchronize("seen")
    federate.unsubscribe(Note, regions=[lane])
    federate.unsubscribe(Cart)
    federate.delete_region(lane)
    federate.unpublish(Note)
    federate.disable_constrained()
    federate.disable_regulation()
