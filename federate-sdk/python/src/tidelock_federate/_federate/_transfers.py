"""Keeps a federate's own books, and its evaluator's, as attributes come and go."""

import dataclasses
import logging
from collections.abc import Iterable

from .. import _events as events
from .._errors import RefusedError
from .._evaluator import Transfer
from .._events import Event, Object, Origin
from .._model import DELETE_PRIVILEGE, DELETE_PRIVILEGE_NAME
from .._values import Values
from ..v1 import ownership_pb2, rti_pb2
from ._messages import MessageServices

_log = logging.getLogger("tidelock_federate")

# `cancel_acquisition` waits for the RTI, so its confirmation needs no event.
_NOTICES = {
    "request_attribute_ownership_assumption": events.Offered,
    "request_attribute_ownership_release": events.ReleaseRequested,
    "request_divestiture_confirmation": events.ConfirmationRequested,
    "attribute_ownership_unavailable": events.Unavailable,
    "attributes_in_scope": events.InScope,
    "attributes_out_of_scope": events.OutOfScope,
}


class Transfers(MessageServices):
    def _event(self, delivery: rti_pb2.Delivery, time: float, origin: Origin) -> Event | None:
        kind = delivery.WhichOneof("message")
        if kind == "attribute_ownership_acquisition_notification":
            return self._acquired(getattr(delivery, kind), time, origin)
        if kind in _NOTICES:
            about = getattr(delivery, kind)
            if not (known := self._known_objects.get(about.object)):
                return None
            names = self._attribute_names(about.attributes)
            return _NOTICES[kind](time=time, object=known, attributes=names, origin=origin)
        if kind == "remove_object_instance":
            handle = delivery.remove_object_instance.object
            if self._owned.pop(handle, None):
                self._evaluator.divest(Transfer(handle, frozenset(), is_whole=True, time=time))
        return super()._event(delivery, time, origin)

    def _acquired(
        self,
        acquisition: ownership_pb2.AttributeOwnershipAcquisitionNotification,
        time: float,
        origin: Origin,
    ) -> Event | None:
        if not (known := self._known_objects.get(acquisition.object)):
            return None
        kind = acquisition.object_class
        own = self._object(known.handle, known.name, kind)
        before = self._owned.get(own.handle, (own, frozenset[int]()))[1]
        self._owned[own.handle] = (own, before.union(acquisition.attributes))
        start = time if origin.timestamp_order else self._evaluation_time()
        transfer = Transfer(own.handle, frozenset(acquisition.attributes), not before, start)
        self._evaluator.acquire(transfer, own, self.model[kind], acquisition)
        if acquisition.returned:
            _log.warning("%s: %s", self.name, acquisition.returned)
        return events.Acquired(
            time=time,
            object=known,
            attributes=self._attribute_names(acquisition.attributes),
            values=Values(self.model[kind], acquisition.values),
            returned=acquisition.returned or None,
            origin=origin,
        )

    def _prepare_divestiture(
        self, own: Object, attributes: Iterable[str], time: float | None = None
    ) -> tuple[Transfer, ownership_pb2.Divestiture]:
        """Notifies watchers of what happens before attributes leave; says what goes with them."""
        handles = self._owned_or_all(own, attributes)
        is_whole = handles == self._owned_or_all(own, ())
        transfer = Transfer(own.handle, handles, is_whole, self._prepare_change(time)[1])
        return transfer, self._evaluator.evaluate_until_transfer(transfer)

    def _complete_divestiture(
        self, transfer: Transfer, attributes: Iterable[int] | None = None
    ) -> None:
        """Gives up a transfer's attributes, or only some of them."""
        some = transfer.attributes if attributes is None else frozenset(attributes)
        if entry := self._owned.get(transfer.handle):
            # It may have acquired more while it waited for the RTI's answer.
            is_whole = some >= self._owned_or_all(entry[0], ())
            transfer = dataclasses.replace(transfer, attributes=some, is_whole=is_whole)
            del self._owned[transfer.handle]
            if not transfer.is_whole:
                self._owned[transfer.handle] = (entry[0], entry[1] - transfer.attributes)
            self._evaluator.divest(transfer)

    def _owned_or_all(self, own: Object, attributes: Iterable[str]) -> frozenset[int]:
        handles = self._attribute_handles(own, attributes)
        if own.handle not in self._owned:
            why = f"{self.name} owns no attribute of {own.name}; acquire one first"
            raise RefusedError("AttributeNotOwned", why)
        owned = self._owned[own.handle][1]
        for name in self._attribute_names(sorted(handles - owned)):
            why = f"{self.name} does not own {name} of {own.name}; acquire it first"
            raise RefusedError("AttributeNotOwned", why)
        # The privilege stands once, though the object model may declare it too.
        return handles or frozenset(
            it
            for it in owned
            if it == DELETE_PRIVILEGE or self.model.field_name(it) != DELETE_PRIVILEGE_NAME
        )

    def _attribute_handles(self, of: Object, names: Iterable[str]) -> frozenset[int]:
        if not isinstance(of, Object):
            raise TypeError(f"{of!r} is no object; give one that is registered or discovered")
        if isinstance(names, str):
            raise TypeError(f"attributes are a list; write [{names!r}]")
        kind = self.model[self._owned.get(of.handle, (of,))[0].class_handle]
        return frozenset(
            DELETE_PRIVILEGE if it == DELETE_PRIVILEGE_NAME else kind.field(it).handle
            for it in names
        )

    def _attribute_names(self, handles: Iterable[int]) -> list[str]:
        return [self.model.field_name(it) for it in handles]
