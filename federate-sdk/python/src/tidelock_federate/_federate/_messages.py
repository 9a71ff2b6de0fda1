"""Declarations, interactions and objects."""

import dataclasses
from collections.abc import Iterable
from typing import Any, Literal

from .._errors import RefusedError
from .._events import Object
from .._model import DELETE_PRIVILEGE, Class, class_name_of
from ..v1 import object_model_pb2, region_pb2, rti_pb2
from ._time import TimeServices

Order = Literal["receive", "timestamp"]

_ORDERS = {
    None: object_model_pb2.ORDER_UNSPECIFIED,
    "receive": object_model_pb2.ORDER_RECEIVE,
    "timestamp": object_model_pb2.ORDER_TIMESTAMP,
}


class MessageServices(TimeServices):
    def publish(self, of: type | str, attributes: Iterable[str] = ()) -> None:
        """Publishes a class, by name or as a dataclass: all its attributes, or the dataclass's."""
        declared = self._declaration(of, attributes)
        handle = getattr(declared, "class")
        self._published[handle] = self._published.get(handle, frozenset()).union(
            declared.attributes
        )
        self._queue(rti_pb2.Call(publish=declared))

    def subscribe(
        self,
        of: type | str,
        attributes: Iterable[str] = (),
        *,
        regions: Iterable[int] | None = None,
    ) -> None:
        """Subscribes to a class, and so to its subclasses: everywhere, or within regions."""
        declared = self._declaration(of, attributes)
        if regions is None:
            self._queue(rti_pb2.Call(subscribe=declared))
        elif (regional := self._within(declared, regions)).regions:
            self._queue(rti_pb2.Call(subscribe_with_regions=regional))
        else:
            explanation = f"{self.name} cannot subscribe in no region; give at least one"
            raise RefusedError("InvalidRegion", explanation)

    def unpublish(self, of: type | str) -> None:
        """Stops publishing a class, and gives up the attributes of its objects of that class."""
        handle = self._class(of).handle
        self._published.pop(handle, None)
        self._release_deletions()
        for own, owned in list(self._owned.values()):
            if (kind := self.model[own.class_handle]).is_a(handle):
                levels = [it for level, it in self._published.items() if kind.is_a(level)]
                kept = owned & frozenset([DELETE_PRIVILEGE]).union(*levels)
                self._owned[own.handle] = (own, kept)
                if kept <= {DELETE_PRIVILEGE}:
                    self._evaluator.finish(own.handle)
        self._queue(rti_pb2.Call(unpublish={"class": handle}))

    def unsubscribe(self, of: type | str, *, regions: Iterable[int] | None = None) -> None:
        """Ends a plain subscription, or takes `regions` out of one: if that is empty, all."""
        declared = self._declaration(of if isinstance(of, str) else class_name_of(of), ())
        if regions is None:
            self._queue(rti_pb2.Call(unsubscribe=declared))
        else:
            self._queue(rti_pb2.Call(unsubscribe_with_regions=self._within(declared, regions)))

    def send(
        self,
        interaction: Any,
        *,
        of: str | None = None,
        at: float | None = None,
        after: float | None = None,
        user_tag: bytes = b"",
        order: Order | None = None,
        retractable: bool = False,
        regions: Iterable[int] = (),
    ) -> int:
        """Sends a dataclass as the class that it is named after, or any values as the class `of`.

        With neither `at` nor `after` it is sent for the earliest time that this federate may: with
        zero lookahead, now. Returns an id for `retract`.
        """
        sent = self._class(of or type(interaction), is_object=False)
        if sent.handle not in self._published:
            explanation = f"{self.name} cannot send {sent.name}: publish it first"
            raise RefusedError("InteractionClassNotPublished", explanation)
        call = rti_pb2.SendInteraction(
            interaction_class=sent.handle,
            values=sent._encode(interaction),
            time=self._stamp(sent.name, at, after),
            user_tag=user_tag,
            order=_ORDERS[order],
            retractable=retractable,
            regions=self._live_regions(regions),
        )
        return self._queue(rti_pb2.Call(send_interaction=call))

    def retract(self, message_id: int) -> None:
        """Takes back a retractable message that is still later than the earliest send time."""
        self.call(rti_pb2.Call(retract={"message_id": message_id}))
        self._evaluator.retract(message_id, self._evaluation_time())

    def register(self, of: type | str, name: str = "", *, regions: Iterable[int] = ()) -> Object:
        """Registers an object of a published class. With a name, it waits for the RTI."""
        kind, number = self._class(of, is_object=True), self._objects_registered
        if kind.handle not in self._published:
            explanation = f"{self.name} cannot register a {kind.name}: publish it first"
            raise RefusedError("ObjectClassNotPublished", explanation)
        places = [{"regions": live}] if (live := self._live_regions(regions)) else []
        # The start barrier already puts earlier discoveries in a fixed order.
        time = self._stamp("a registration") if self._has_started else None
        self._objects_registered += 1
        own = self._object(
            self._joined.first_object + number, name or f"{self.name}.{number}", kind.handle
        )
        call = rti_pb2.RegisterObjectInstance(
            object=own.handle, object_class=kind.handle, name=name, time=time, regions=places
        )
        (self.call if name else self._queue)(rti_pb2.Call(register_object_instance=call))
        # Others can acquire the attributes that it does not own, and update them.
        self._known_objects[own.handle] = own
        self._owned[own.handle] = (own, self._published[kind.handle] | {DELETE_PRIVILEGE})
        self._evaluator.add(own, kind)
        return own

    def update(
        self,
        own: Object,
        /,
        values: Any,
        *,
        at: float | None = None,
        after: float | None = None,
        user_tag: bytes = b"",
        order: Order | None = None,
        retractable: bool = False,
    ) -> int:
        """Sends new attribute values, from a dataclass or a dict. What is `None` stays out."""
        fields, time = self._encode_owned(own, values), self._stamp(own.name, at, after)
        call = rti_pb2.UpdateAttributeValues(
            object=own.handle,
            values=fields,
            time=time,
            user_tag=user_tag,
            order=_ORDERS[order],
            retractable=retractable,
        )
        number = self._queue(rti_pb2.Call(update_attribute_values=call))
        now, holds_from = self._prepare_change(time)
        self._evaluator.update(own.handle, (holds_from, number), fields, now)
        return number

    def delete(
        self,
        own: Object,
        /,
        *,
        at: float | None = None,
        after: float | None = None,
        user_tag: bytes = b"",
    ) -> None:
        """Deletes one of this federate's objects."""
        if DELETE_PRIVILEGE not in self._owned.get(own.handle, (own, ()))[1]:
            explanation = (
                f"{self.name} cannot delete {own.name}: it has no such object, or not the privilege"
            )
            raise RefusedError("DeletePrivilegeNotHeld", explanation)
        time = self._stamp("a deletion", at, after)
        now, holds_from = self._prepare_change(time)
        call = rti_pb2.DeleteObjectInstance(object=own.handle, time=time, user_tag=user_tag)
        self._evaluator.delete(call, holds_from)
        self._evaluator.delete_until(now)
        del self._owned[own.handle]
        self._known_objects.pop(own.handle, None)

    def request_update(self, of: Object | type | str, /, attributes: Iterable[str] = ()) -> None:
        """Asks the owner of an object, or the owners of a class's objects, for an update."""
        call = rti_pb2.RequestAttributeValueUpdate(time=self._stamp("a request for an update"))
        if isinstance(of, Object):
            kind, call.object = self.model[of.class_handle], of.handle
        else:
            kind = self._class(of, is_object=True)
            call.object_class = kind.handle
        call.attributes.extend(kind.field(it).handle for it in attributes)
        self._queue(rti_pb2.Call(request_attribute_value_update=call))

    def _prepare_change(self, time: float | None) -> tuple[float, float]:
        """Evaluates what comes before a change. Returns the evaluator's time, and the change's."""
        now = self._evaluation_time()
        self._evaluator.catch_up(self._time, now, done=False)
        # A change in receive order holds at once, whatever its time.
        return now, now if time is None or self._lookahead is None else time

    def _encode_owned(self, own: Object, values: Any) -> list[object_model_pb2.FieldValue]:
        if not isinstance(own, Object):
            raise TypeError(f"{own!r} is no object; give what `register` returned")
        own, owned = self._owned.get(own.handle, (own, frozenset()))
        fields = (kind := self.model[own.class_handle])._encode(values)
        for field in fields:
            if field.field not in owned:
                raise RefusedError(
                    "AttributeNotOwned",
                    f"{self.name} does not own {kind.fields[field.field].name} of {own.name}: it "
                    f"owns what it published before registering an object, and what it acquired",
                )
        return fields

    def _live_regions(self, regions: Iterable[int]) -> list[int]:
        numbers = list(regions)
        for region in numbers:
            if region not in self._regions:
                explanation = f"{self.name} has no region {region}: it is deleted or never was"
                raise RefusedError("InvalidRegion", explanation)
        return numbers

    def _within(
        self, declared: rti_pb2.Declaration, regions: Iterable[int]
    ) -> region_pb2.RegionalDeclaration:
        fields: dict[str, Any] = {
            "class": getattr(declared, "class"),
            "attributes": declared.attributes,
            "regions": self._live_regions(regions),
        }
        return region_pb2.RegionalDeclaration(**fields)

    def _class(self, of: type | str, *, is_object: bool | None = None) -> Class:
        return self.model.find_class(
            of if isinstance(of, str) else class_name_of(of), is_object=is_object
        )

    def _declaration(self, of: type | str, attributes: Iterable[str]) -> rti_pb2.Declaration:
        kind = self._class(of)
        names = list(attributes) or (
            [] if isinstance(of, str) else [it.name for it in dataclasses.fields(of)]
        )
        handles = [kind.field(it).handle for it in names] or list(kind.fields)
        declared: dict[str, Any] = {
            "class": kind.handle,
            "attributes": handles if kind.is_object else [],
        }
        return rti_pb2.Declaration(**declared)
