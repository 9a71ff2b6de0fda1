"""A federate that uses most services. `scripted.rs` is the same in Rust, call for call."""

from dataclasses import dataclass

from tidelock_federate import Acquired, Advance, Crossing, Federate, Module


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
    federate.synchronize("ready")
    heavy = federate.watch(Cart, "Load > $most && time >= 1.5", {"most": 2}, notify_when_false=True)
    federate.sample(Cart, 2.5, object=f"{other}-cart")
    federate.retract(federate.send(Note("never", False), at=7, retractable=True))
    for step in range(1, 5):
        federate.update(cart, Cart(step * 3 % 7, (step / 3, -step)))
        federate.send(Note("größer", False), after=0.5, user_tag=b"why", regions=[lane])
        heard += federate.advance(step, Advance.TIME_AVAILABLE)
    federate.change_watch(heavy, {"most": 5})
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
