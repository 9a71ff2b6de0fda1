"""A session's frames, carried by one gRPC stream after another. `rti.proto` has the protocol."""

import functools
import queue
import threading
import time
from collections.abc import Iterator
from typing import Any

import grpc

from ._backlog import Backlog
from ._dial import LONGEST_PAUSE, SHORTEST_ATTEMPT, Dialer, denial, is_break
from ._errors import LinkError, TidelockError
from .v1 import rti_pb2

_Arrival = rti_pb2.CallbackFrame | TidelockError

_MOST_WAITING = 4
_MOST_UNREAD = 16
# How long the last frame has to reach the RTI.
_LAST_WORDS = 1.0


def _ended(cause: str | None) -> LinkError:
    return LinkError(f"the link to the RTI ended ({cause or 'it was closed'}); see the RTI's log")


class Link:
    """A thread of its own reads and resumes, so both go on while the federate computes."""

    def __init__(self, url: str | None, patience: float) -> None:
        self._incoming: queue.SimpleQueue[_Arrival] = queue.SimpleQueue()
        # A token for each frame that may wait, so that a federate that does not read slows its
        # senders. A bounded Queue would do the same in Python, where SimpleQueue does it in C.
        self._room: queue.SimpleQueue[None] = queue.SimpleQueue()
        for _ in range(_MOST_UNREAD):
            self._room.put(None)
        self._dialer = Dialer(url, "TIDELOCK_TOKEN")
        self._key = ""
        self._grace = 0.0
        self._received = 0
        # Guards what follows it.
        self._changed = threading.Condition()
        self._backlog = Backlog()
        self._is_closed = False
        # The stream whose turn it is to write.
        self._carrier: object = None
        self._channel, self._replies = self._dialer.dial(patience, self._attach)
        self._reader = threading.Thread(target=self._keep_up, daemon=True)
        self._reader.start()

    def send(self, frame: rti_pb2.CallFrame, timeout: float) -> bool:
        """Takes a frame, unless too many still wait after `timeout` seconds."""
        with self._changed:
            if not self._changed.wait_for(self._has_room, timeout):
                return False
            self._push(frame)
        return True

    def receive(self, timeout: float) -> _Arrival | None:
        """The next frame or the link's end, unless neither comes within `timeout` seconds."""
        try:
            frame = self._incoming.get(timeout=timeout)
        except queue.Empty:
            return None
        self._room.put(None)
        return frame

    def close(self) -> None:
        with self._changed:
            if self._key:
                self._push(rti_pb2.CallFrame(last=True))
            self._is_closed = True
            self._changed.notify_all()
        if self._key:
            self._discard_for(_LAST_WORDS)
        self._channel.close()
        self._discard_for(_LAST_WORDS)

    def _has_room(self) -> bool:
        return len(self._backlog.waiting) < _MOST_WAITING

    def _push(self, frame: rti_pb2.CallFrame) -> None:
        if self._key:
            frame.received = self._received
        self._backlog.waiting.append(frame.SerializeToString())
        self._changed.notify_all()

    def _discard_for(self, seconds: float) -> None:
        deadline = time.monotonic() + seconds
        while self._reader.is_alive() and time.monotonic() < deadline:
            while self.receive(0) is not None:
                pass
            self._reader.join(0.01)

    def _attach(self, channel: grpc.Channel, timeout: float) -> tuple[grpc.Channel, Any]:
        """Opens a stream, for a new session or for the one that has broken."""
        asking = [("tidelock-resumable", "1")]
        if self._key:
            asking = [("tidelock-session", self._key), ("tidelock-received", str(self._received))]
        stream: Any = channel.stream_stream(
            "/tidelock.v1.Rti/Session", response_deserializer=rti_pb2.CallbackFrame.FromString
        )
        answered = threading.Event()
        replies = stream(self._write(answered), metadata=(*self._dialer.metadata, *asking))
        giving_up = threading.Timer(timeout, replies.cancel)
        giving_up.daemon = True
        try:
            giving_up.start()
            answer = dict(replies.initial_metadata() or ())
            if "tidelock-received" not in answer:
                # It is its own error.
                raise replies
            with self._changed:
                if not self._backlog.rewind(int(answer["tidelock-received"])):
                    raise _ended("the RTI asks for a frame that is gone")
                self._key = answer.get("tidelock-session", self._key)
                self._grace = int(answer.get("tidelock-grace-ms", 0)) / 1000 or self._grace
                self._carrier = answered
        finally:
            giving_up.cancel()
            answered.set()
        return channel, replies

    def _write(self, answered: threading.Event) -> Iterator[bytes]:
        answered.wait()
        while True:
            with self._changed:
                while self._carrier is answered and not (self._backlog.waiting or self._is_closed):
                    self._changed.wait()
                if self._carrier is not answered or not self._backlog.waiting:
                    return
                frame = self._backlog.take(is_resumable=bool(self._key))
                self._changed.notify_all()
            yield frame

    def _keep_up(self) -> None:
        try:
            while True:
                error = self._read()
                with self._changed:
                    self._carrier = None
                    self._changed.notify_all()
                self._channel.close()
                if error is None:
                    raise _ended(None)
                if self._is_closed or not (self._key and is_break(error)):
                    raise denial(error) or _ended(error.details())
                self._resume()
        except TidelockError as ending:
            self._incoming.put(ending)

    def _read(self) -> grpc.RpcError | None:
        """Reads the stream to its end, and returns its error."""
        try:
            for frame in self._replies:
                self._deliver(frame)
        except grpc.RpcError as error:
            return error
        return None

    def _deliver(self, frame: rti_pb2.CallbackFrame) -> None:
        while True:
            try:
                self._room.get(timeout=LONGEST_PAUSE)
                break
            except queue.Empty:
                # The RTI will send this frame again, but it will not wait for the federate to read.
                if self._key and self._replies.done() and is_break(self._replies):
                    raise self._replies from None
        with self._changed:
            self._received += 1
            self._backlog.acknowledge(frame.received)
        self._incoming.put(frame)

    def _resume(self) -> None:
        broke_at = last_unrefused = time.monotonic()
        url, pause = self._dialer.url, 0.001
        attach = functools.partial(self._attach, timeout=max(self._grace / 4, SHORTEST_ATTEMPT))
        while True:
            try:
                self._channel, self._replies = self._dialer.attempt(attach)
                return
            except grpc.RpcError as error:
                if not is_break(error):
                    raise denial(error) or _ended(error.details()) from None
                cause = error.details() or ""
            now = time.monotonic()
            # A closed port means that the RTI is gone, unless a tunnel to it is being restarted.
            if "connection refused" not in cause.lower():
                last_unrefused = now
            if now - last_unrefused >= self._grace / 4:
                raise _ended(f"nothing listens at {url} any more")
            if now - broke_at >= self._grace or self._is_closed:
                raise _ended(f"{url} was out of reach for {self._grace:g}s: {cause}")
            time.sleep(pause)
            pause = min(2 * pause, LONGEST_PAUSE)
