"""A member's state, and the turning of callbacks into events."""

import collections
import json
import logging
import math
from typing import Any, TypedDict

from .. import _events as events
from .._errors import FederationFailedError, RefusedError, camel_case, exception_name
from .._evaluator import Evaluator
from .._events import Event, Object, Origin
from .._model import Model
from .._session import Session
from .._values import Values
from ..v1 import rti_pb2, watch_pb2

_log = logging.getLogger("tidelock_federate")

# Several times what an RTI queues for one federate by default.
_MOST_BACKLOG_BYTES = 2 << 30
_EVENT_BYTES = 1024
_CAUSES = watch_pb2.WatchInterrupted.Cause.DESCRIPTOR.values_by_number


class _Fired(TypedDict):
    time: float
    watch: int
    object: Object
    holds: bool
    values: Values
    readings: dict[str, float]
    origin: Origin


class Member:
    def __init__(
        self, session: Session, join: rti_pb2.JoinFederationExecution, joined: rti_pb2.Joined
    ) -> None:
        self.name = join.name
        self.federation = join.federation
        self.model = Model(joined.object_model)
        self.parameters: dict[str, Any] = {
            key: json.loads(it) for key, it in joined.parameters.items()
        }
        """The run's parameters."""
        self.seed = joined.seed
        """The run's seed. Derive every random stream from it and a stable name."""
        self.attachments = dict(joined.attachments)
        """Small files that came with the federation."""
        self._session = session
        self._joined = joined
        self._time = 0.0
        self._lookahead: float | None = None
        self._earliest_send: float | None = None
        # The number of the request that waits for its grant.
        self._pending: int | None = None
        self._has_started = False
        self._grant_follows = False
        self._published: dict[int, frozenset[int]] = {}
        self._owned: dict[int, tuple[Object, frozenset[int]]] = {}
        self._objects_registered = 0
        self._known_objects: dict[int, Object] = {}
        self._regions_created = 0
        # The live ones, with the names of their dimensions.
        self._regions: dict[int, frozenset[str]] = {}
        self._watches_started = 0
        self._watches: dict[int, frozenset[str]] = {}
        self._periodic: set[int] = set()
        self._driving: set[int] = set()
        self._evaluator = Evaluator(self._send_finding)
        self._events: collections.deque[Event] = collections.deque()
        self._backlog_bytes = 0
        self._failure: FederationFailedError | None = None

    def call(self, call: rti_pb2.Call) -> None:
        """Makes any call of the contract, and waits until the RTI has accepted it.

        The federate does not learn from it, so use its own methods for time and for its objects.
        """
        call.confirm = True
        number = self._queue(call)
        while self._absorb().confirmed.call != number:
            pass

    def _queue(self, call: rti_pb2.Call) -> int:
        if self._failure:
            raise self._failure
        if (size := call.ByteSize()) > (limit := self._joined.max_message_bytes):
            raise RefusedError(
                "LimitExceeded",
                f"{self.name} cannot send a message of {size} bytes: the limit is {limit}; "
                f"split it, or raise the RTI's --max-message-bytes",
            )
        return self._session.call(call)

    def _send_finding(self, call: rti_pb2.Call) -> None:
        """Sends for the evaluator, at its time or as soon after as this federate may."""
        finding = getattr(call, call.WhichOneof("service") or "")
        is_untimed = call.HasField("delete_object_instance") and not finding.HasField("time")
        if self._earliest_send is not None and not is_untimed:
            instant = max(call.notify.instant, call.send_piece.piece.start)
            finding.time = max(self._earliest_send, finding.time, instant)
        self._queue(call)

    def _evaluation_time(self) -> float:
        return self._time if self._earliest_send is None else self._earliest_send

    def _evaluate_due(self) -> None:
        if self._pending is None:
            self._evaluator.catch_up(self._time, self._evaluation_time(), done=True)

    def _release_deletions(self) -> None:
        """Sends the deletions that were kept back, before something that could pass their times."""
        self._evaluate_due()
        self._evaluator.delete_until(math.inf)

    def _absorb(self, callback: rti_pb2.Callback | None = None) -> rti_pb2.Callback:
        """Takes in a callback, or waits for the next one and takes that in."""
        if self._failure:
            raise self._failure
        callback = self._session.next() if callback is None else callback
        match kind := callback.WhichOneof("kind"):
            case "delivery":
                self._receive(callback.delivery)
            case "time_advance_grant" | "time_regulation_enabled" | "time_constrained_enabled":
                grant = getattr(callback, kind)
                can_send = grant.HasField("earliest_send_time")
                self._earliest_send = grant.earliest_send_time if can_send else None
                self._time, self._pending, self._grant_follows = grant.time, None, False
            case "refused":
                refused = callback.refused
                self._pending = None if self._pending == refused.call else self._pending
                raise RefusedError(exception_name(refused.exception), refused.explanation)
            case "federation_failed":
                failed = callback.federation_failed
                exception = exception_name(failed.exception)
                self._failure = FederationFailedError(exception, failed.explanation)
                raise self._failure
            case _:
                self._events.extend(filter(None, [self._news(callback)]))
        return callback

    def _news(self, callback: rti_pb2.Callback) -> Event | None:
        time = self._time
        match callback.WhichOneof("kind"):
            case "object_model_extended":
                self.model = self.model._extended(callback.object_model_extended)
                return events.ModelExtended(time=time)
            case "announce_synchronization_point":
                point = callback.announce_synchronization_point
                return events.PointAnnounced(time=time, label=point.label, user_tag=point.user_tag)
            case "federation_synchronized":
                reached = callback.federation_synchronized
                failed = list(reached.failed_federates)
                return events.Synchronized(time=time, label=reached.label, failed_federates=failed)
            case "federate_lost":
                return events.FederateLost(time=time, federate=callback.federate_lost.federate)
            case "request_retraction":
                taken = callback.request_retraction
                return events.Retracted(time=time, sender=taken.sender, message_id=taken.message_id)
        return None

    def _receive(self, delivery: rti_pb2.Delivery) -> None:
        earlier = self._backlog_bytes if self._events else 0
        self._backlog_bytes = earlier + _EVENT_BYTES + delivery.ByteSize()
        self._grant_follows |= delivery.timestamp_order
        origin = Origin(
            sender=delivery.sender,
            timestamp_order=delivery.timestamp_order,
            user_tag=delivery.user_tag,
            message_id=delivery.message_id or None,
        )
        time = delivery.time if delivery.HasField("time") else self._time
        self._events.extend(filter(None, [self._event(delivery, time, origin)]))
        if self._backlog_bytes > _MOST_BACKLOG_BYTES:
            raise RefusedError(
                "LimitExceeded",
                f"more than {_MOST_BACKLOG_BYTES} bytes of events wait in {self.name}; advance in "
                f"shorter steps, or take them with `poll`",
            )

    def _event(self, delivery: rti_pb2.Delivery, time: float, origin: Origin) -> Event | None:
        match delivery.WhichOneof("message"):
            case "receive_interaction":
                sent = delivery.receive_interaction
                values = Values(self.model[sent.interaction_class], sent.values)
                return events.Interaction(time=time, values=values, origin=origin)
            case "reflect_attribute_values":
                reflected = delivery.reflect_attribute_values
                if known := self._known_objects.get(reflected.object):
                    values = Values(self.model[known.class_handle], reflected.values)
                    return events.Update(time=time, object=known, values=values, origin=origin)
            case "notification":
                is_sample = delivery.notification.id in self._periodic
                return (events.Sample if is_sample else events.Crossing)(
                    **self._fired(delivery.notification, origin)
                )
            case "trajectory_piece":
                return self._trajectory(delivery.trajectory_piece, time, origin)
            case "overheard_notification":
                heard = delivery.overheard_notification
                fired = self._fired(heard.notification, origin)
                return events.Overheard(**fired, watcher=heard.watcher, predicate=heard.predicate)
            case "discover_object_instance":
                found = delivery.discover_object_instance
                known = self._object(found.object, found.name, found.object_class)
                self._known_objects[known.handle] = known
                return events.Discovered(time=time, object=known, origin=origin)
            case "remove_object_instance":
                if known := self._known_objects.pop(delivery.remove_object_instance.object, None):
                    return events.Removed(time=time, object=known, origin=origin)
            case "provide_attribute_value_update":
                asked = delivery.provide_attribute_value_update
                if asked.object in self._owned:
                    own = self._owned[asked.object][0]
                    names = [
                        self.model[own.class_handle].fields[it].name for it in asked.attributes
                    ]
                    return events.UpdateRequested(
                        time=time, object=own, attributes=names, origin=origin
                    )
            case "watch_interrupted":
                return self._interruption(delivery.watch_interrupted, time, origin.sender)
            case "watch_started" | "watch_changed" | "watch_cancelled":
                self._evaluator.receive(time, delivery)
        return None

    def _fired(self, fired: watch_pb2.Notification, origin: Origin) -> _Fired:
        return _Fired(
            time=fired.instant,
            watch=fired.id,
            object=self._object(fired.object, fired.object_name, fired.object_class),
            holds=fired.holds,
            values=Values(self.model[fired.object_class], fired.values),
            readings=dict(fired.readings),
            origin=origin,
        )

    def _trajectory(self, drawn: watch_pb2.TrajectoryPiece, time: float, origin: Origin) -> Event:
        polynomials = tuple(tuple(it.coefficients) for it in drawn.piece.polynomials)
        return events.Trajectory(
            time=time,
            watch=drawn.id,
            object=self._object(drawn.object, drawn.object_name, drawn.object_class),
            piece=events.Piece(
                start=drawn.piece.start, end=drawn.piece.end, polynomials=polynomials
            ),
            origin=origin,
        )

    def _interruption(self, gap: watch_pb2.WatchInterrupted, time: float, federate: str) -> Event:
        cause = camel_case(_CAUSES.get(gap.cause, _CAUSES[0]).name.removeprefix("CAUSE_"))
        # A loop that looks only for crossings would otherwise wait in silence.
        if cause in ("NoOwner", "NotEvaluated") and gap.id not in self._periodic:
            _log.warning("a watch of %s is interrupted: %s", self.name, gap.explanation)
        return events.WatchInterrupted(
            time=time, watch=gap.id, federate=federate, cause=cause, explanation=gap.explanation
        )

    def _object(self, handle: int, name: str, of: int) -> Object:
        return Object(handle=handle, name=name, class_name=self.model[of].name, class_handle=of)
