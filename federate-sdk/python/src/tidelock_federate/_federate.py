"""A joined federate. The work is done by the Rust client, in `_native`."""

import json
import os
from collections import deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal

# Annotations name through these what needs protobuf, so it is imported only if they are read.
import tidelock_federate

from . import _native, v1
from ._class import class_name_of, field_names
from ._endpoint import Endpoint, endpoint_of
from ._errors import RefusedError
from ._events import Event, Object
from ._time import TO_THE_END, Advance, TimeReport

if TYPE_CHECKING:
    from ._continuous.owner import Owner
    from ._model import Model

Order = Literal["receive", "timestamp"]
ResignAction = Literal[
    "delete_objects",
    "unconditionally_divest_attributes",
    "no_action",
    "cancel_pending_ownership_acquisitions",
    "delete_objects_then_divest",
    "cancel_then_delete_then_divest",
]
Ranges = Mapping[str, float | Sequence[float]]
"""By dimension: one value, or a pair that includes its lower end and not its upper."""


class Federate:
    """A member of a federation. Making one joins, and leaving its `with` block resigns.

    If the block ends by an exception, the federate counts as lost, so that the run does not pass
    for a success. Use a federate from one thread at a time. Other threads run while it waits.

    Most calls check what they can and are queued. The queue leaves as one frame when the federate
    next waits. If the RTI refuses a queued call, that wait raises the error.

    A call that sends is for the time `at`, or `after` a delay, or `untimed`: with no time, in
    receive order. By default it is for the earliest time that the federate may send for, which
    with zero lookahead is now.

    Args:
        name: Replaced by `TIDELOCK_NAME`, unless `federation` is given.
        lookahead: Makes the federate regulating, and unless told otherwise constrained. May be 0.
        constrained: With this alone it is an observer.
        rti: A URL, or an `Endpoint` with credentials. The default is `TIDELOCK_RTI`, or else
            `http://127.0.0.1:15160`.
        federation: The default is `TIDELOCK_FEDERATION`, or else `default`.
        modules: Paths of IEEE 1516.2 files, or `Module`s, to add to the object model.
        roster: The federates that start together. One that brings modules, a roster or attachments
            creates the federation if it is not there, with seed 1; any other waits for it.
        attachments: Small files by name, for every federate, if this one creates the federation.
        patience: How many seconds to wait for the RTI, and then for the federation.
        evaluates_watches: If false, those who watch this federate's objects are told so.
        skips_synchronization_points: If true, no point but the start waits for this federate.
        automatic_resign_action: What becomes of its objects if it is lost.
    """

    def __init__(
        self,
        name: str,
        *,
        lookahead: float | None = None,
        constrained: bool | None = None,
        rti: Endpoint | str | None = None,
        federation: str | None = None,
        modules: "Iterable[tidelock_federate.Module | str | os.PathLike[str]]" = (),
        roster: Iterable[str] = (),
        attachments: Mapping[str, bytes] | None = None,
        patience: float = 60.0,
        evaluates_watches: bool = True,
        skips_synchronization_points: bool = False,
        automatic_resign_action: ResignAction = "cancel_then_delete_then_divest",
    ) -> None:
        self._native = native = _native.Federate(
            {
                "name": name,
                "lookahead": lookahead,
                "constrained": lookahead is not None if constrained is None else bool(constrained),
                "rti": endpoint_of(rti),
                "federation": federation or "",
                "modules": _serialized(modules),
                "roster": list(roster),
                "attachments": dict(attachments or {}),
                "patience": patience,
                "evaluates_watches": bool(evaluates_watches),
                "skips_synchronization_points": bool(skips_synchronization_points),
                "automatic_resign_action": automatic_resign_action,
            }
        )
        self.name, self.federation, seed, parameters, files = native.joined()
        self.parameters: dict[str, Any] = {key: json.loads(it) for key, it in parameters.items()}
        """The run's parameters."""
        self.seed = seed
        """The run's seed. Derive every random stream from it and a stable name."""
        self.attachments = files
        """Small files that came with the federation."""
        # Python runs a signal's handler after a call, but not between other statements. So the
        # native part puts events here, and no call lies between taking them and handing them over.
        self._unread: deque[Event] = deque()
        self._object_model: Model | None = None
        self._continuous: Owner | None = None
        self._driving: set[int] = set()

    def __enter__(self) -> "Federate":
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        is_success = error is None or (isinstance(error, SystemExit) and not error.code)
        try:
            if is_success and self._native.is_member():
                self.resign()
        finally:
            self._native.close()
            if self._continuous:
                self._continuous.close()

    # The federation

    @property
    def model(self) -> "tidelock_federate.Model":
        """The federation's merged object model."""
        from ._model import present_model

        self._object_model = present_model(self._native.model(), self._object_model)
        return self._object_model

    def report(self, name: str, value: Any) -> None:
        """Adds to the run's results, which `tidelock run` prints. The value must fit JSON."""
        text = json.dumps(value, allow_nan=False, default=_plain, separators=(",", ":"))
        self._native.report(name, text)

    def resign(self, action: ResignAction = "cancel_then_delete_then_divest") -> None:
        """Leaves the federation. What this federate has sent is still delivered.

        If the RTI refuses, as for `no_action` while it owns attributes, it is still a member.
        """
        self._native.resign(action)

    def call(self, call: "v1.rti_pb2.Call") -> None:
        """Makes any call of the contract, and waits until the RTI has accepted it.

        The federate does not learn from it, so use its own methods for time and for its objects.
        """
        self._native.call(call.SerializeToString())

    # Time

    @property
    def time(self) -> float:
        """The logical time that it was last granted."""
        return self._native.time

    @property
    def lookahead(self) -> float | None:
        """The lookahead in force, if it is regulating.

        After a decrease, that is what is left of the earlier one, until time has advanced far
        enough.
        """
        return self._native.lookahead

    @property
    def earliest_send_time(self) -> float | None:
        """The least time that it may send for, if it is regulating."""
        return self._native.earliest_send_time

    def events(self, until: float = TO_THE_END, *, settle: bool = False) -> Iterator[Event]:
        """Moves from event to event, to the end of the run or to `until`.

        With no argument it runs to the parameter `end` and lets that instant settle: it goes on
        until nobody has more to send for it. With no `end`, or if the federate is not regulating,
        it runs until nothing more can come. At `until` it waits for that only with `settle`.

        It advances by NERA, so with zero lookahead an answer can have the time of its cause.
        Leaving the loop early, by `break` or Ctrl-C, loses nothing. Any continuous objects are
        integrated on the way, and their guards are among the events.
        """
        native, unread, limit = self._native, self._unread, None if until is TO_THE_END else until
        while not (self._continuous and self._continuous.leads_to(until)):
            if not unread and not native.next_event(limit, settle, unread):
                native.is_claimed = True
                return
            if unread:
                event = unread[0]
                del unread[0]
                yield event
        yield from self._continuous.events(until, settle=settle)

    def advance(self, time: float, how: Advance = Advance.TIME) -> list[Event]:
        """Asks for a time, waits for the grant and returns what came before it."""
        if not isinstance(how, Advance):
            raise TypeError(f"{how!r} is no way to advance; use one of `Advance`")
        if self._continuous and self._continuous.leads_to(time):
            return self._continuous.advance(time, how)
        self._native.advance(how._value_, time, self._unread)
        events = [*self._unread]
        self._unread *= 0
        self._native.is_claimed = True
        return events

    def receive(self) -> Event:
        """Waits for an event without asking for a time. This is for receive-order messages."""
        while not self._unread:
            self._native.receive(self._unread)
        event = self._unread[0]
        del self._unread[0]
        return event

    def poll(self) -> list[Event]:
        """Sends the queued calls, and returns the events that have already come."""
        self._native.poll(self._unread)
        events = [*self._unread]
        self._unread *= 0
        return events

    def query_time(self) -> TimeReport:
        """Asks the RTI what can still reach this federate."""
        galt, lits = self._native.query_time()
        return TimeReport(greatest_available_logical_time=galt, least_incoming_timestamp=lits)

    def enable_regulation(self, lookahead: float) -> None:
        """Becomes regulating. A late joiner's time moves up to the federation's."""
        self._native.enable_regulation(lookahead)

    def disable_regulation(self) -> None:
        """Stops holding others back."""
        self._native.disable_regulation()

    def enable_constrained(self) -> None:
        """Becomes constrained, which waits until the others have passed this federate's time."""
        self._native.enable_constrained()

    def disable_constrained(self) -> None:
        """Stops waiting for others. Queued messages arrive at once."""
        self._native.disable_constrained()

    def modify_lookahead(self, lookahead: float) -> None:
        """Changes the lookahead. A smaller one takes hold as time advances."""
        self._native.modify_lookahead(lookahead)

    def set_asynchronous_delivery(self, enabled: bool) -> None:
        """Whether receive-order messages may come while it is constrained and not advancing."""
        self._native.set_asynchronous_delivery(bool(enabled))

    # Synchronization points

    def start(self) -> None:
        """Waits until the whole roster has declared its interests. The first advance does too."""
        self._native.start()

    def synchronize(self, label: str) -> None:
        """Waits until every member has called this with the same label."""
        self._native.synchronize(label)
        self._native.is_claimed = True

    def register_point(
        self, label: str, federates: Iterable[str] = (), *, user_tag: bytes = b""
    ) -> None:
        """Announces a synchronization point to these federates, or with none named to all."""
        self._native.register_point(label, [] if federates is None else list(federates), user_tag)

    def achieve_point(self, label: str, *, failed: bool = False) -> None:
        """Achieves an announced point. `Synchronized` follows when everyone has."""
        self._native.achieve_point(label, bool(failed))

    # Declarations

    def publish(self, of: type | str, attributes: Iterable[str] = ()) -> None:
        """Publishes a class, by name or as a dataclass: all its attributes, or the dataclass's."""
        self._native.publish(class_name_of(of), _declared(of, attributes))

    def subscribe(
        self,
        of: type | str,
        attributes: Iterable[str] = (),
        *,
        regions: Iterable[int] | None = None,
    ) -> None:
        """Subscribes to a class, and so to its subclasses: everywhere, or within regions."""
        within = None if regions is None else list(regions)
        self._native.subscribe(class_name_of(of), _declared(of, attributes), within)

    def unpublish(self, of: type | str) -> None:
        """Stops publishing a class, and gives up the attributes of its objects of that class."""
        self._native.unpublish(class_name_of(of))

    def unsubscribe(self, of: type | str, *, regions: Iterable[int] | None = None) -> None:
        """Ends a plain subscription, or takes `regions` out of one: if that is empty, all."""
        self._native.unsubscribe(class_name_of(of), None if regions is None else list(regions))

    # Interactions and objects

    def send(
        self,
        interaction: Any,
        *,
        of: str | None = None,
        at: float | None = None,
        after: float | None = None,
        untimed: bool = False,
        user_tag: bytes = b"",
        order: Order | None = None,
        retractable: bool = False,
        regions: Iterable[int] = (),
    ) -> int:
        """Sends a dataclass as the class that it is named after, or any values as the class `of`.

        Returns an id for `retract`.
        """
        name = class_name_of(of or type(interaction))
        envelope = (at, after, untimed, user_tag, order, retractable)
        return self._native.send(name, interaction, envelope, list(regions))

    def retract(self, message_id: int) -> None:
        """Takes back a retractable message that is still later than the earliest send time."""
        self._native.retract(message_id)

    def register(self, of: type | str, name: str = "", *, regions: Iterable[int] = ()) -> Object:
        """Registers an object of a published class. With a name, it waits for the RTI."""
        own = self._native.register(class_name_of(of), name or "", list(regions))
        if name:
            self._native.is_claimed = True
        return own

    def update(
        self,
        own: Object,
        /,
        values: Any,
        *,
        at: float | None = None,
        after: float | None = None,
        untimed: bool = False,
        user_tag: bytes = b"",
        order: Order | None = None,
        retractable: bool = False,
    ) -> int:
        """Sends new attribute values, from a dataclass or a dict. What is `None` stays out."""
        return self._native.update(own, values, (at, after, untimed, user_tag, order, retractable))

    def delete(
        self,
        own: Object,
        /,
        *,
        at: float | None = None,
        after: float | None = None,
        untimed: bool = False,
        user_tag: bytes = b"",
    ) -> None:
        """Deletes one of this federate's objects."""
        self._native.delete(own, (at, after, untimed, user_tag, None, False))

    def request_update(self, of: Object | type | str, /, attributes: Iterable[str] = ()) -> None:
        """Asks the owner of an object, or the owners of a class's objects, for an update."""
        if isinstance(of, Object):
            self._native.request_update(of, list(attributes))
        else:
            self._native.request_class_update(class_name_of(of), list(attributes))

    # Ownership. Only a hand-over follows logical time; the rest act when they reach the RTI.

    def owns(self, of: Object, /, attribute: str) -> bool:
        """Whether this federate owns an attribute of an object.

        The privilege to delete it counts as the attribute `HLAprivilegeToDeleteObject`.
        """
        return self._native.is_member() and self._native.owns(of, attribute)

    def hand_over(
        self,
        own: Object,
        /,
        to: str,
        values: Any = None,
        *,
        attributes: Iterable[str] = (),
        at: float | None = None,
        after: float | None = None,
        untimed: bool = False,
        user_tag: bytes = b"",
    ) -> None:
        """Gives attributes, or all, to another federate. This one can send nothing more for them.

        That one gets `Acquired` with `values`, which no subscriber sees, and with the last update
        of any other attribute. If it has left or does not publish them, the event comes back here.
        """
        given, envelope = {} if values is None else values, (at, after, untimed, user_tag)
        self._native.hand_over(own, _listed(attributes), to, given, (*envelope, None, False))

    def divest(self, own: Object, /, attributes: Iterable[str] = ()) -> None:
        """Gives attributes up now. They go to whoever asked first, or are left without an owner."""
        self._native.divest(own, _listed(attributes))

    def negotiate_divestiture(self, own: Object, /, attributes: Iterable[str] = ()) -> None:
        """Offers attributes, and keeps them meanwhile. A taker causes `ConfirmationRequested`."""
        self._native.negotiate_divestiture(own, _listed(attributes))

    def confirm_divestiture(self, own: Object, /, attributes: Iterable[str] = ()) -> None:
        """Completes a negotiated divestiture: with no attributes, of all that it owns.

        If nobody wants them any more it fails with `NoAcquisitionPending`, and they stay on offer.
        """
        self._native.confirm_divestiture(own, _listed(attributes))

    def cancel_divestiture(self, own: Object, /, attributes: Iterable[str] = ()) -> None:
        """Takes back an offer."""
        self._native.cancel_divestiture(own, _listed(attributes))

    def divest_if_wanted(self, own: Object, /, attributes: Iterable[str] = ()) -> list[str]:
        """Gives up those of the attributes that someone has asked for, and returns their names."""
        return self._native.divest_if_wanted(own, _listed(attributes))

    def deny_release(self, own: Object, /, attributes: Iterable[str] = ()) -> None:
        """Turns down everyone who has asked for these attributes."""
        self._native.deny_release(own, _listed(attributes))

    def acquire(self, of: Object, /, attributes: Iterable[str] = ()) -> None:
        """Asks for published attributes. The answer is `Acquired` or `Unavailable`."""
        self._native.acquire(of, _listed(attributes))

    def acquire_if_available(self, of: Object, /, attributes: Iterable[str] = ()) -> None:
        """As `acquire`, but only for those that are on offer or have no owner."""
        self._native.acquire_if_available(of, _listed(attributes))

    def cancel_acquisition(self, of: Object, /, attributes: Iterable[str] = ()) -> None:
        """Takes back a request. It fails if the request has been answered meanwhile."""
        self._native.cancel_acquisition(of, _listed(attributes))

    def query_ownership(self, of: Object, /) -> dict[str, str | None]:
        """Asks the RTI who owns each attribute of an object, if anyone does."""
        return self._native.query_ownership(of)

    # Regions

    def create_region(self, ranges: Ranges) -> int:
        """Creates a region, for the `regions` of `subscribe`, `register` and `send`."""
        return self._native.create_region(_spans(ranges))

    def modify_region(
        self,
        region: int,
        ranges: Ranges,
        *,
        at: float | None = None,
        after: float | None = None,
        untimed: bool = False,
    ) -> None:
        """Gives some of a region's dimensions new ranges."""
        self._native.modify_region(region, _spans(ranges), (at, after, untimed, b"", None, False))

    def delete_region(self, region: int) -> None:
        """Gives a region up. Whatever uses it keeps it, as it last was."""
        self._native.delete_region(region)

    def associate_regions(
        self, own: Object, /, regions: Iterable[int], *, attributes: Iterable[str] = ()
    ) -> None:
        """Adds regions to those that attributes are in. No attributes means all that it owns."""
        self._native.associate_regions(own, _listed(attributes), list(regions))

    def unassociate_regions(
        self, own: Object, /, regions: Iterable[int] = (), *, attributes: Iterable[str] = ()
    ) -> None:
        """Takes attributes out of regions. No regions means all of them."""
        self._native.unassociate_regions(own, _listed(attributes), list(regions))

    # Watches

    def watch(
        self,
        of: type | str,
        predicate: str,
        parameters: Mapping[str, float] | None = None,
        *,
        object: str = "",
        notify_when_false: bool = False,
        tolerance: float | None = None,
    ) -> int:
        """Asks for a `Crossing` at each instant that a predicate turns true. Returns an id.

        It covers every object of the class, or only the one named `object`. A predicate that
        names objects, as `@red.X < @blue.X` does, may span owners. It is evaluated on their
        trajectories, to which `tolerance` applies as in `follow`.
        """
        scope = (class_name_of(of), object, tolerance)
        given = [] if parameters is None else list(parameters.items())
        watch = self._native.watch(scope, predicate, given, bool(notify_when_false))
        self._native.is_claimed = True
        return watch

    def sample(self, of: type | str, period: float, *, object: str = "") -> int:
        """Asks for a `Sample` of a class's objects at each multiple of a period."""
        watch = self._native.sample((class_name_of(of), object, None), period)
        self._native.is_claimed = True
        return watch

    def follow(
        self,
        of: type | str,
        attributes: Iterable[str],
        *,
        object: str = "",
        tolerance: float | None = None,
        drives_equations: bool = False,
    ) -> int:
        """Asks for a `Trajectory` with each piece of some numbers, such as `Position.X`.

        Args:
            tolerance: How far a piece may be from its owner's values. The default is 1e-9.
            drives_equations: Whether they drive this federate's own equations. If such connections
                lead in a circle, the federation fails and names it.
        """
        names = [attributes] if isinstance(attributes, str) else list(attributes)
        scope = (class_name_of(of), object, tolerance)
        watch = self._native.follow(scope, names, bool(drives_equations))
        if drives_equations:
            self._driving.add(watch)
        self._native.is_claimed = True
        return watch

    def change_watch(self, watch: int, parameters: Mapping[str, float]) -> None:
        """Gives some of a watch's parameters new values, all at once."""
        self._native.change_watch(watch, list(parameters.items()))

    def cancel_watch(self, watch: int) -> None:
        """Ends a watch. What its owners found before they heard of this still arrives."""
        self._native.cancel_watch(watch)

    def overhear_watches(self) -> None:
        """From now on, also gets an `Overheard` whenever another federate's predicate fires."""
        self._native.overhear_watches()


def _serialized(
    modules: "Iterable[tidelock_federate.Module | str | os.PathLike[str]]",
) -> list[bytes]:
    if isinstance(modules, tuple) and not modules:
        return []
    from ._module import parts_of

    return [it.SerializeToString() for it in parts_of(modules)]


def _declared(of: type | str, attributes: Iterable[str]) -> Sequence[str]:
    return list(attributes) or (not isinstance(of, str) and field_names(of)) or ()


def _listed(attributes: Iterable[str]) -> list[str]:
    if isinstance(attributes, str):
        raise TypeError(f"attributes are a list; write [{attributes!r}]")
    return list(attributes)


def _spans(ranges: Ranges) -> list[tuple[str, float, float]]:
    spans = []
    for name, ends in ranges.items():
        numbers = list(ends) if isinstance(ends, Iterable) else [ends, ends]
        if len(numbers) != 2:
            why = f"{ends} is no range of {name}; give two numbers, the lower first"
            raise RefusedError("InvalidRangeBound", why)
        spans.append((name, numbers[0], numbers[1]))
    return spans


def _plain(value: Any) -> Any:
    """NumPy's numbers and arrays as Python's."""
    if hasattr(value, "tolist"):
        return value.tolist()
    raise TypeError(f"a result cannot hold a {type(value).__name__}; use what JSON has")
