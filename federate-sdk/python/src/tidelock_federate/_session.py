"""One stream of calls and callbacks: the contract as it is."""

from collections import deque

from . import _native
from ._endpoint import Endpoint, endpoint_of
from .v1 import rti_pb2


class Session:
    """A link to an RTI. Calls gather until `flush` or `next`, and then leave as one frame."""

    def __init__(self, rti: Endpoint | str | None = None, *, patience: float = 60.0) -> None:
        self._native = _native.Session(endpoint_of(rti), patience)
        # Callbacks wait here, so that Ctrl-C loses none.
        self._unread: deque[bytes] = deque()

    def __enter__(self) -> "Session":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def call(self, call: rti_pb2.Call) -> int:
        """Queues a call and returns its number."""
        return self._native.call(call.SerializeToString())

    def flush(self) -> None:
        """Sends the queued calls. It waits while the RTI slows this federate down."""
        self._native.flush()

    def next(self) -> rti_pb2.Callback:
        """Sends the queued calls, and waits for the next callback."""
        if self._unread:
            self.flush()
        else:
            self._native.next(self._unread)
        return self._take()

    def poll(self) -> rti_pb2.Callback | None:
        """The next callback, if it has already come."""
        if not self._unread:
            self._native.poll(self._unread)
        return self._take() if self._unread else None

    def close(self) -> None:
        """Ends the link. A federate that has not resigned counts as lost."""
        self._native.close()

    def _take(self) -> rti_pb2.Callback:
        callback = rti_pb2.Callback.FromString(self._unread[0])
        del self._unread[0]
        return callback
