"""Creating, listing, inspecting and steering federations, without joining one."""

import json
import os
from collections.abc import Iterable, Mapping
from typing import Any, Literal, TypeVar

import grpc
from google.protobuf.message import Message

from ._dial import Dialer, denial
from ._errors import LinkError, RefusedError, exception_name
from ._module import Module, parts_of
from ._session import Session
from .v1 import admin_pb2, rti_pb2

M = TypeVar("M", bound=Message)

# As on the command line.
DEFAULT_SEED = 1
_ANSWER_WITHIN = 10.0
_EXCEPTIONS = {
    grpc.StatusCode.NOT_FOUND: "FederationExecutionDoesNotExist",
    grpc.StatusCode.INVALID_ARGUMENT: "InvalidCall",
}


def _check_health(channel: grpc.Channel, timeout: float) -> grpc.Channel:
    check: Any = channel.unary_unary("/grpc.health.v1.Health/Check")
    check(b"", timeout=timeout)
    return channel


class Admin:
    """An RTI as an operator sees it. Where the RTI has one federation, its name can be left out."""

    def __init__(self, rti: str | None = None, *, patience: float = 60.0) -> None:
        self._dialer = Dialer(rti, "TIDELOCK_ADMIN_TOKEN")
        self._channel = self._dialer.dial(patience, _check_health)

    def __enter__(self) -> "Admin":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._channel.close()

    def create(
        self,
        federation: str,
        *,
        modules: Iterable[Module | str | os.PathLike[str]] = (),
        roster: Iterable[str] = (),
        parameters: Mapping[str, Any] | None = None,
        seed: int = DEFAULT_SEED,
        on_loss: Literal["fail", "continue"] = "fail",
    ) -> None:
        """Creates a federation, which stays until it is destroyed.

        `on_loss` says what it does when a federate is lost, as in a federation file.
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
        request = admin_pb2.GetStatusRequest(federation=federation)
        return list(self._ask("GetStatus", request, admin_pb2.GetStatusResponse).federations)

    def pause(self, federation: str = "") -> admin_pb2.FederationStatus:
        """Holds a federation at the time that it has reached."""
        return self._control(federation, pause={})

    def resume(self, federation: str = "") -> admin_pb2.FederationStatus:
        return self._control(federation, resume={})

    def step(self, federation: str = "") -> admin_pb2.FederationStatus:
        """Runs a federation to its next event, and pauses it."""
        return self._control(federation, step={})

    def run_until(self, time: float, *, federation: str = "") -> admin_pb2.FederationStatus:
        """Runs a federation up to and including a time, and pauses it."""
        return self._control(federation, run_until=time)

    def pace(self, pace: float, *, federation: str = "") -> admin_pb2.FederationStatus:
        """Lets this much logical time pass per second. 0 is full speed."""
        return self._control(federation, pace=pace)

    def _control(self, federation: str, **command: Any) -> admin_pb2.FederationStatus:
        request = admin_pb2.ControlRequest(federation=federation, **command)
        return self._ask("Control", request, admin_pb2.FederationStatus)

    def _ask(self, method: str, request: Message, answer: type[M]) -> M:
        call: Any = self._channel.unary_unary(f"/tidelock.v1.Admin/{method}")
        question, metadata = request.SerializeToString(), self._dialer.metadata
        try:
            return answer.FromString(call(question, timeout=_ANSWER_WITHIN, metadata=metadata))
        except grpc.RpcError as error:
            if exception := _EXCEPTIONS.get(error.code()):
                raise RefusedError(exception, error.details() or "") from None
            silence = LinkError(f"the RTI did not answer ({error.details()})")
            raise denial(error) or silence from None

    def _call(self, call: rti_pb2.Call) -> rti_pb2.Callback:
        with Session(self._dialer.url, patience=0) as session:
            session.call(call)
            answer = session.next()
        if answer.HasField("refused"):
            raise RefusedError(exception_name(answer.refused.exception), answer.refused.explanation)
        return answer
