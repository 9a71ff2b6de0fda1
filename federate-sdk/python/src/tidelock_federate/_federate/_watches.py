"""A watcher's side of Remote Predicate Evaluation.

Each call takes effect at the earliest time that the federate may send for.
"""

import math
from collections.abc import Iterable, Mapping

from .._errors import RefusedError
from .._names import suggestion
from ..v1 import rti_pb2, watch_pb2
from ._regions import RegionServices


class WatchServices(RegionServices):
    def watch(
        self,
        of: type | str,
        predicate: str,
        parameters: Mapping[str, float] | None = None,
        *,
        object: str = "",
        notify_when_false: bool = False,
        tolerance: float | None = None,
    ) -> int:
        """Asks for a `Crossing` at each instant that a predicate turns true. Returns an id.

        It covers every object of the class, or only the one named `object`. A predicate that
        names objects, as `@red.X < @blue.X` does, may span owners. It is evaluated on their
        trajectories, to which `tolerance` applies as in `follow`.
        """
        watch = watch_pb2.Watch(
            predicate=predicate,
            parameters=parameters,
            object_name=object,
            notify_when_false=notify_when_false,
            tolerance=tolerance,
        )
        return self._start_watch(of, watch)

    def sample(self, of: type | str, period: float, *, object: str = "") -> int:
        """Asks for a `Sample` of a class's objects at each multiple of a period."""
        return self._start_watch(of, watch_pb2.Watch(period=period, object_name=object))

    def follow(
        self,
        of: type | str,
        attributes: Iterable[str],
        *,
        object: str = "",
        tolerance: float | None = None,
        drives_equations: bool = False,
    ) -> int:
        """Asks for a `Trajectory` with each piece of some numbers, such as `Position.X`.

        Args:
            tolerance: How far a piece may be from its owner's values. The default is 1e-9.
            drives_equations: Whether they drive this federate's own equations. If such connections
                lead in a circle, the federation fails and names it.
        """
        names = [attributes] if isinstance(attributes, str) else attributes
        request = watch_pb2.TrajectoryRequest(attributes=names, drives_equations=drives_equations)
        watch = watch_pb2.Watch(trajectory=request, object_name=object, tolerance=tolerance)
        return self._start_watch(of, watch)

    def change_watch(self, watch: int, parameters: Mapping[str, float]) -> None:
        """Gives some of a watch's parameters new values, all at once."""
        names = self._live_watch(watch)
        for name, value in parameters.items():
            if name not in names:
                cure = suggestion(name, sorted(names))
                why = f"{self.name}'s predicate has no parameter `{name}`; {cure}"
                raise RefusedError("InvalidPredicate", why)
            if math.isnan(value):
                why = f"{self.name} cannot set ${name} to NaN: it must be a number"
                raise RefusedError("InvalidPredicate", why)
        time = self._stamp("a change to a watch")
        self._queue(
            rti_pb2.Call(
                change_watch=watch_pb2.ChangeWatch(id=watch, parameters=parameters, time=time)
            )
        )

    def cancel_watch(self, watch: int) -> None:
        """Ends a watch. What its owners found before they heard of this still arrives."""
        self._live_watch(watch)
        cancel = watch_pb2.CancelWatch(id=watch, time=self._stamp("a cancellation"))
        self._queue(rti_pb2.Call(cancel_watch=cancel))
        del self._watches[watch]

    def overhear_watches(self) -> None:
        """From now on, also gets an `Overheard` whenever another federate's predicate fires."""
        self._queue(rti_pb2.Call(overhear_watches={}))

    def _start_watch(self, of: type | str, watch: watch_pb2.Watch) -> int:
        watch.object_class = self._class(of, is_object=True).handle
        if (time := self._stamp("a watch")) is not None:
            watch.time = time
        watch.id = self._watches_started = self._watches_started + 1
        if watch.HasField("period"):
            self._periodic.add(watch.id)
        if watch.trajectory.drives_equations:
            self._driving.add(watch.id)
        self.call(rti_pb2.Call(watch=watch))
        self._watches[watch.id] = frozenset(watch.parameters)
        return watch.id

    def _live_watch(self, watch: int) -> frozenset[str]:
        if watch not in self._watches:
            why = f"{self.name} has no watch {watch}: it is cancelled or never started"
            raise RefusedError("WatchNotKnown", why)
        return self._watches[watch]
