"""Giving attributes to other federates, and asking for theirs.

Attributes are given by name, and none stands for all that the call can apply to. The privilege to
delete the object counts as the attribute `HLAprivilegeToDeleteObject`.

Only a hand-over follows logical time. The rest take effect when they reach the RTI, so their
outcome can differ from run to run.
"""

import unicodedata
from collections.abc import Iterable
from typing import Any

from .._errors import RefusedError
from .._events import Object
from ..v1 import ownership_pb2, rti_pb2
from ._transfers import Transfers

_LONGEST_NAME = 256


class OwnershipServices(Transfers):
    def owns(self, of: Object, /, attribute: str) -> bool:
        """Whether this federate owns an attribute of an object."""
        handles = self._attribute_handles(of, [attribute])
        return of.handle in self._owned and handles <= self._owned[of.handle][1]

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
        user_tag: bytes = b"",
    ) -> None:
        """Gives attributes to another federate. This one can send nothing more for them.

        That one gets `Acquired` with `values`, which no subscriber sees, and with the last update
        of any other attribute. If it has left or does not publish them, the event comes back here.
        """
        has_control = any(unicodedata.category(it) == "Cc" for it in to)
        if has_control or not 0 < len(to.encode()) <= _LONGEST_NAME:
            why = f"{self.name} cannot hand {own.name} to {to!r}: give a federate's name"
            raise RefusedError("IllegalName", why)
        given = self._encode_owned(own, {} if values is None else values)
        time = self._stamp("a hand-over", at, after)
        transfer, divestiture = self._prepare_divestiture(own, attributes, time)
        latest = {it.field: it.value for it in (*divestiture.values, *given)}
        divestiture.ClearField("values")
        for field, value in latest.items():
            divestiture.values.add(field=field, value=value)
        divestiture.user_tag = user_tag
        call = ownership_pb2.HandOver(divestiture=divestiture, federate=to, time=time)
        self._queue(rti_pb2.Call(hand_over=call))
        self._complete_divestiture(transfer)

    def divest(self, own: Object, /, attributes: Iterable[str] = ()) -> None:
        """Gives attributes up now. They go to whoever asked first, or are left without an owner."""
        transfer, divestiture = self._prepare_divestiture(own, attributes)
        self._queue(rti_pb2.Call(unconditional_attribute_ownership_divestiture=divestiture))
        self._complete_divestiture(transfer)

    def negotiate_divestiture(self, own: Object, /, attributes: Iterable[str] = ()) -> None:
        """Offers attributes, and keeps them meanwhile. A taker causes `ConfirmationRequested`."""
        request = self._request(own, attributes)
        self._owned_or_all(own, self._attribute_names(request.attributes))
        self._queue(rti_pb2.Call(negotiated_attribute_ownership_divestiture=request))

    def confirm_divestiture(self, own: Object, /, attributes: Iterable[str] = ()) -> None:
        """Completes a negotiated divestiture: with no attributes, of all that it owns.

        If nobody wants them any more it fails with `NoAcquisitionPending`, and they stay on offer.
        """
        transfer, divestiture = self._prepare_divestiture(own, attributes)
        self.call(rti_pb2.Call(confirm_divestiture=divestiture))
        self._complete_divestiture(transfer)

    def cancel_divestiture(self, own: Object, /, attributes: Iterable[str] = ()) -> None:
        """Takes back an offer."""
        request = self._request(own, attributes)
        self._queue(rti_pb2.Call(cancel_negotiated_attribute_ownership_divestiture=request))

    def divest_if_wanted(self, own: Object, /, attributes: Iterable[str] = ()) -> list[str]:
        """Gives up those of the attributes that someone has asked for, and returns their names."""
        transfer, divestiture = self._prepare_divestiture(own, attributes)
        self._queue(rti_pb2.Call(attribute_ownership_divestiture_if_wanted=divestiture))
        while not (answer := self._absorb()).HasField("attributes_divested"):
            pass
        self._complete_divestiture(transfer, answer.attributes_divested.attributes)
        return self._attribute_names(answer.attributes_divested.attributes)

    def deny_release(self, own: Object, /, attributes: Iterable[str] = ()) -> None:
        """Turns down everyone who has asked for these attributes."""
        request = ownership_pb2.OwnershipRequest(
            object=own.handle, attributes=sorted(self._owned_or_all(own, attributes))
        )
        self._queue(rti_pb2.Call(attribute_ownership_release_denied=request))

    def acquire(self, of: Object, /, attributes: Iterable[str] = ()) -> None:
        """Asks for published attributes. The answer is `Acquired` or `Unavailable`."""
        self._queue(rti_pb2.Call(attribute_ownership_acquisition=self._request(of, attributes)))

    def acquire_if_available(self, of: Object, /, attributes: Iterable[str] = ()) -> None:
        """As `acquire`, but only for those that are on offer or have no owner."""
        request = self._request(of, attributes)
        self._queue(rti_pb2.Call(attribute_ownership_acquisition_if_available=request))

    def cancel_acquisition(self, of: Object, /, attributes: Iterable[str] = ()) -> None:
        """Takes back a request. It fails if the request has been answered meanwhile."""
        request = self._request(of, attributes)
        self.call(rti_pb2.Call(cancel_attribute_ownership_acquisition=request))

    def query_ownership(self, of: Object, /) -> dict[str, str | None]:
        """Asks the RTI who owns each attribute of an object, if anyone does."""
        self._queue(rti_pb2.Call(query_attribute_ownership=self._request(of, ())))
        while (answer := self._absorb().inform_attribute_ownership).object != of.handle:
            pass
        owners = sorted(answer.owners.items())
        return {self.model.field_name(attribute): owner or None for attribute, owner in owners}

    def _request(self, of: Object, attributes: Iterable[str]) -> ownership_pb2.OwnershipRequest:
        handles = sorted(self._attribute_handles(of, attributes))
        return ownership_pb2.OwnershipRequest(object=of.handle, attributes=handles)
