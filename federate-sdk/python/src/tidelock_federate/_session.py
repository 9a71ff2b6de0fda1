"""One stream of calls and callbacks: the contract as it is."""

import collections

from ._errors import LinkError, TidelockError
from ._link import Link
from .v1 import rti_pb2

_FRAME_BYTES = 1 << 20
# Waits are cut into slices, since on Windows a wait without one does not hear Ctrl-C.
_SLICE = 0.25


class Session:
    """A link to an RTI. Calls gather until `flush` or `next`, and then leave as one frame."""

    def __init__(self, rti: str | None = None, *, patience: float = 60.0) -> None:
        self._link = Link(rti, patience)
        self._calls = 0
        self._frames = collections.deque([rti_pb2.CallFrame()])
        self._last_frame_bytes = 0
        self._callbacks: collections.deque[rti_pb2.Callback] = collections.deque()
        self._error: TidelockError | None = None

    def __enter__(self) -> "Session":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def call(self, call: rti_pb2.Call) -> int:
        """Queues a call and returns its number."""
        size = call.ByteSize() + 8
        if self._last_frame_bytes and self._last_frame_bytes + size > _FRAME_BYTES:
            self._frames.append(rti_pb2.CallFrame())
            self._last_frame_bytes = 0
        self._frames[-1].calls.append(call)
        self._last_frame_bytes += size
        self._calls += 1
        return self._calls

    def flush(self) -> None:
        """Sends the queued calls. It waits while the RTI slows this federate down."""
        while self._frames[0].calls and not self._error:
            if not self._link.send(self._frames[0], timeout=0.01):
                while self._take(wait=False):
                    pass
                continue
            self._frames.popleft()
            if not self._frames:
                self._frames.append(rti_pb2.CallFrame())
                self._last_frame_bytes = 0

    def next(self) -> rti_pb2.Callback:
        """Sends the queued calls, and waits for the next callback."""
        self.flush()
        while not self._callbacks:
            if self._error:
                raise self._error
            self._take(wait=True)
        return self._callbacks.popleft()

    def poll(self) -> rti_pb2.Callback | None:
        """The next callback, if it has already come."""
        return self.next() if self._callbacks or self._error or self._take(wait=False) else None

    def close(self) -> None:
        """Ends the link. A federate that has not resigned counts as lost."""
        self._link.close()
        self._callbacks.clear()
        self._error = LinkError("this federate has left; join again with a new one")

    def _take(self, *, wait: bool) -> bool:
        if (frame := self._link.receive(_SLICE if wait else 0)) is None:
            return False
        if isinstance(frame, TidelockError):
            self._error = frame
        else:
            self._callbacks.extend(frame.callbacks)
        return True
