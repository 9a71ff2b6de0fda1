"""Regions: hearing only what happens nearby.

Moving a region or an object takes effect at the earliest time that the federate may send for.
Subscribing has no time, so for a repeatable run subscribe before the start and move the regions.
"""

from collections.abc import Iterable, Mapping, Sequence

from .._errors import RefusedError
from .._events import Object
from .._model import DELETE_PRIVILEGE
from ..v1 import region_pb2, rti_pb2
from ._ownership import OwnershipServices

Ranges = Mapping[str, float | Sequence[float]]
"""By dimension: one value, or a pair that includes its lower end and not its upper."""


class RegionServices(OwnershipServices):
    def create_region(self, ranges: Ranges) -> int:
        """Creates a region, for the `regions` of `subscribe`, `register` and `send`."""
        if not (checked := self._ranges(ranges)):
            why = f"{self.name} cannot create a region with no ranges; give at least one"
            raise RefusedError("InvalidRegion", why)
        region = self._regions_created = self._regions_created + 1
        self._regions[region] = frozenset(ranges)
        self._queue(rti_pb2.Call(create_region={"region": region, "ranges": checked}))
        return region

    def modify_region(
        self, region: int, ranges: Ranges, *, at: float | None = None, after: float | None = None
    ) -> None:
        """Gives some of a region's dimensions new ranges."""
        checked = self._ranges(ranges)
        self._live_regions([region])
        for name in sorted(set(ranges) - self._regions[region]):
            why = f"{self.name}'s region has no range of {name}; create another region"
            raise RefusedError("RegionDoesNotContainSpecifiedDimension", why)
        time = self._stamp("a change to a region", at, after)
        call = region_pb2.CommitRegionModifications(region=region, ranges=checked, time=time)
        self._queue(rti_pb2.Call(commit_region_modifications=call))

    def delete_region(self, region: int) -> None:
        """Gives a region up. Whatever uses it keeps it, as it last was."""
        self._live_regions([region])
        del self._regions[region]
        self._queue(rti_pb2.Call(delete_region={"region": region}))

    def associate_regions(
        self, own: Object, /, regions: Iterable[int], *, attributes: Iterable[str] = ()
    ) -> None:
        """Adds regions to those that attributes are in. No attributes means all that it owns."""
        call = self._association(own, regions, attributes)
        self._queue(rti_pb2.Call(associate_regions_for_updates=call))

    def unassociate_regions(
        self, own: Object, /, regions: Iterable[int] = (), *, attributes: Iterable[str] = ()
    ) -> None:
        """Takes attributes out of regions. No regions means all of them."""
        call = self._association(own, regions, attributes)
        self._queue(rti_pb2.Call(unassociate_regions_for_updates=call))

    def _association(
        self, own: Object, regions: Iterable[int], attributes: Iterable[str]
    ) -> region_pb2.RegionAssociation:
        handles = sorted(self._owned_or_all(own, attributes) - {DELETE_PRIVILEGE})
        pair = region_pb2.AttributeRegions(attributes=handles, regions=self._live_regions(regions))
        time = self._stamp("a change of regions")
        return region_pb2.RegionAssociation(object=own.handle, regions=[pair], time=time)

    def _ranges(self, ranges: Ranges) -> list[region_pb2.Range]:
        return [self._range(name, ends) for name, ends in ranges.items()]

    def _range(self, name: str, ends: float | Sequence[float]) -> region_pb2.Range:
        dimension = self.model.find_dimension(name)
        numbers = list(ends) if isinstance(ends, Iterable) else [ends, ends]
        if len(numbers) != 2 or not numbers[0] <= numbers[1]:
            cure = "give two numbers, the lower first"
        elif dimension.upper_bound and (numbers[0] < 0 or numbers[1] > dimension.upper_bound):
            cure = f"keep it between 0 and the upper bound, {dimension.upper_bound}"
        else:
            return region_pb2.Range(dimension=dimension.handle, lower=numbers[0], upper=numbers[1])
        why = f"{self.name} cannot make that region: {ends} is no range of {name}; {cure}"
        raise RefusedError("InvalidRangeBound", why)
