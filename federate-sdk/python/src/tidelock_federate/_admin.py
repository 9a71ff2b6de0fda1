"""Creating, listing, inspecting and steering federations, without joining one."""

import json
import os
from collections.abc import Iterable, Mapping
from typing import Any, Literal

from . import _native
from ._endpoint import Endpoint, endpoint_of
from ._module import Module, parts_of
from .v1 import admin_pb2, rti_pb2


class Admin:
    """An RTI as an operator sees it. Where the RTI has one federation, its name can be left out."""

    def __init__(self, rti: Endpoint | str | None = None, *, patience: float = 60.0) -> None:
        self._native = _native.Admin(endpoint_of(rti), patience)

    def __enter__(self) -> "Admin":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Ends the connection."""
        self._native.close()

    def create(
        self,
        federation: str,
        *,
        modules: Iterable[Module | str | os.PathLike[str]] = (),
        roster: Iterable[str] = (),
        parameters: Mapping[str, Any] | None = None,
        seed: int = _native.DEFAULT_SEED,
        on_loss: Literal["fail", "continue"] = "fail",
        attachments: Mapping[str, bytes] | None = None,
    ) -> None:
        """Creates a federation, which stays until it is destroyed.

        `on_loss` says what it does when a federate is lost, as in a federation file. `attachments`
        are small files, by name, that every federate gets when it joins.
        """
        if on_loss not in ("fail", "continue"):
            raise ValueError(f'`on_loss` cannot be {on_loss!r}; write "fail" or "continue"')
        definition = rti_pb2.CreateFederationExecution(
            federation=federation,
            modules=parts_of(modules),
            roster=roster,
            parameters={key: json.dumps(value) for key, value in (parameters or {}).items()},
            seed=seed,
            on_loss=f"LOSS_POLICY_{on_loss.upper()}",
            attachments=attachments,
        )
        self._call(rti_pb2.Call(confirm=True, create_federation_execution=definition))

    def destroy(self, federation: str) -> None:
        """Destroys a federation that has no members."""
        destroy = rti_pb2.DestroyFederationExecution(federation=federation)
        self._call(rti_pb2.Call(confirm=True, destroy_federation_execution=destroy))

    def federations(self) -> dict[str, list[str]]:
        """Each federation's members."""
        answer = self._call(rti_pb2.Call(list_federation_executions={}))
        return {it.name: list(it.federates) for it in answer.federation_executions.federations}

    def status(self, federation: str = "") -> list[admin_pb2.FederationStatus]:
        """Who waits for whom, in one federation or in all."""
        return [admin_pb2.FederationStatus.FromString(it) for it in self._native.status(federation)]

    def pause(self, federation: str = "") -> admin_pb2.FederationStatus:
        """Holds a federation at the time that it has reached."""
        return self._control(federation, "pause")

    def resume(self, federation: str = "") -> admin_pb2.FederationStatus:
        """Lets a paused federation run on."""
        return self._control(federation, "resume")

    def step(self, federation: str = "") -> admin_pb2.FederationStatus:
        """Runs a federation to its next event, and pauses it."""
        return self._control(federation, "step")

    def run_until(self, time: float, *, federation: str = "") -> admin_pb2.FederationStatus:
        """Runs a federation up to and including a time, and pauses it."""
        return self._control(federation, "run_until", time)

    def pace(self, pace: float, *, federation: str = "") -> admin_pb2.FederationStatus:
        """Lets this much logical time pass per second. 0 is full speed."""
        return self._control(federation, "pace", pace)

    def _control(self, federation: str, command: str, to: float = 0) -> admin_pb2.FederationStatus:
        return admin_pb2.FederationStatus.FromString(self._native.control(federation, command, to))

    def _call(self, call: rti_pb2.Call) -> rti_pb2.Callback:
        return rti_pb2.Callback.FromString(self._native.call(call.SerializeToString()))
