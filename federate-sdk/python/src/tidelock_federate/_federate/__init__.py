"""A joined federate. Each group of services is a base class in a file of its own."""

import contextlib
import json
import os
import time
from collections.abc import Iterable
from typing import Any, Literal

from .._admin import DEFAULT_SEED
from .._errors import RefusedError, exception_name
from .._module import Module, parts_of
from .._session import Session
from ..v1 import rti_pb2
from ._messages import Order
from ._time import Advance, TimeReport
from ._watches import WatchServices

__all__ = ["Advance", "Federate", "Order", "ResignAction", "TimeReport"]

ResignAction = Literal[
    "delete_objects",
    "unconditionally_divest_attributes",
    "no_action",
    "cancel_pending_ownership_acquisitions",
    "delete_objects_then_divest",
    "cancel_then_delete_then_divest",
]


class Federate(WatchServices):
    """A member of a federation. Making one joins, and leaving its `with` block resigns.

    If the block ends by an exception, the federate counts as lost, so that the run does not pass
    for a success. Use a federate from one thread at a time.

    Most calls check what they can and are queued. The queue leaves as one frame when the federate
    next waits. If the RTI refuses a queued call, that wait raises the error.

    Args:
        name: Replaced by `TIDELOCK_NAME`, unless `federation` is given.
        lookahead: Makes the federate regulating, and unless told otherwise constrained. May be 0.
        constrained: With this alone it is an observer.
        rti: The default is `TIDELOCK_RTI`, or else `http://127.0.0.1:15160`.
        federation: The default is `TIDELOCK_FEDERATION`, or else `default`.
        modules: Paths of IEEE 1516.2 files, or `Module`s, to add to the object model.
        roster: The federates that start together. One that brings modules or a roster creates the
            federation if it is not there, with seed 1; any other waits for it.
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
        rti: str | None = None,
        federation: str | None = None,
        modules: Iterable[Module | str | os.PathLike[str]] = (),
        roster: Iterable[str] = (),
        patience: float = 60.0,
        evaluates_watches: bool = True,
        skips_synchronization_points: bool = False,
        automatic_resign_action: ResignAction = "cancel_then_delete_then_divest",
    ) -> None:
        join = rti_pb2.JoinFederationExecution(
            name=name if federation else os.environ.get("TIDELOCK_NAME") or name,
            federation=federation or os.environ.get("TIDELOCK_FEDERATION") or "default",
            modules=parts_of(modules),
            evaluates_watches=evaluates_watches,
            skips_synchronization_points=skips_synchronization_points,
            automatic_resign_action=f"RESIGN_ACTION_{automatic_resign_action.upper()}",
        )
        if (roster := list(roster)) or join.modules:
            join.create.CopyFrom(
                rti_pb2.CreateFederationExecution(roster=roster, seed=DEFAULT_SEED)
            )
        with contextlib.ExitStack() as cleanup:
            session = cleanup.enter_context(Session(rti, patience=patience))
            super().__init__(session, join, _join_when_created(session, join, patience))
            self._has_left = False
            if lookahead is not None:
                self.enable_regulation(lookahead)
            if lookahead is not None if constrained is None else constrained:
                self.enable_constrained()
            cleanup.pop_all()

    def __enter__(self) -> "Federate":
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        is_success = error is None or (isinstance(error, SystemExit) and not error.code)
        with self._session:
            if is_success and not self._has_left and not self._failure:
                self.resign()

    def report(self, name: str, value: Any) -> None:
        """Adds to the run's results, which `tidelock run` prints. The value must fit JSON."""
        text = json.dumps(value, allow_nan=False, default=_plain)
        self._queue(rti_pb2.Call(report_result={"name": name, "json": text}))

    def resign(self, action: ResignAction = "cancel_then_delete_then_divest") -> None:
        """Leaves the federation. What this federate has sent is still delivered."""
        self._release_deletions()
        for handle in self._owned:
            self._evaluator.finish(handle)
        call = rti_pb2.Call(
            resign_federation_execution={"action": f"RESIGN_ACTION_{action.upper()}"}
        )
        number, earlier = self._queue(call), None
        while not (callback := self._session.next()).HasField("resigned"):
            try:
                self._absorb(callback)
            except RefusedError as error:
                # An earlier call's refusal must not make a resigning federate look lost.
                if callback.refused.call == number:
                    raise
                earlier = earlier or error
        self._has_left = True
        self._session.close()
        if earlier:
            raise earlier


def _join_when_created(
    session: Session, join: rti_pb2.JoinFederationExecution, patience: float
) -> rti_pb2.Joined:
    deadline = time.monotonic() + patience
    while True:
        session.call(rti_pb2.Call(join_federation_execution=join))
        while (answer := session.next()).WhichOneof("kind") not in ("joined", "refused"):
            pass
        if answer.HasField("joined"):
            return answer.joined
        error = RefusedError(exception_name(answer.refused.exception), answer.refused.explanation)
        if error.exception != "FederationExecutionDoesNotExist" or time.monotonic() >= deadline:
            raise error
        time.sleep(0.05)


def _plain(value: Any) -> Any:
    """NumPy's numbers and arrays as Python's."""
    if hasattr(value, "tolist"):
        return value.tolist()
    raise TypeError(f"a result cannot hold a {type(value).__name__}; use what JSON has")
