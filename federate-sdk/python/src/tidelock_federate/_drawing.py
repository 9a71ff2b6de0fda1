"""Fits the pieces of a trajectory to a solver's dense output."""

import math
from collections.abc import Callable, Sequence

import numpy as np
from numpy.polynomial import chebyshev

from ._events import Piece
from ._expression import UnsupportedError

# That of DOP853's dense output, so that a plain state needs one piece a step.
_DEGREE = 7
_NODES = (chebyshev.chebpts2(_DEGREE + 1) + 1) / 2
_CHECKS = np.append((_NODES[1:] + _NODES[:-1]) / 2, 1.0)
# The checks see only some places, so they allow only this share of the tolerance.
_MARGIN = 0.5
# The error that rounding alone may cause, in units of the last place.
_ROUNDING = 64
# So many pieces within this share of the time, or of 1, would all but halt the run.
_ENDLESS = 2000, 1e-7

Values = Callable[[float], list[float]]


class Drawing:
    """One object's trajectory, for one watcher."""

    def __init__(self, tolerance: float, precisions: Sequence[float]) -> None:
        self.end = -math.inf
        """When the next piece is due."""
        self._tolerance = tolerance
        self._precisions = np.array(precisions)
        self._count, self._counted_from = 0, 0.0

    def next_piece(self, values: Values, start: float, step_end: float) -> Piece:
        """The piece up to the end of the step, or as much of the way as fits the tolerance."""
        self._check_pace(start)
        end, neighbour = step_end, math.nextafter(start, math.inf)
        while end > neighbour:
            if piece := self._fit(values, start, end):
                self.end = end
                return piece
            end = min((start + end) / 2, math.nextafter(end, start))
        # A value jumps between two floats, as a whole number or a boolean does.
        pairs = zip(values(start), values(neighbour), strict=True)
        lines = tuple((first, last - first) for first, last in pairs)
        if not np.isfinite(lines).all():
            raise UnsupportedError(f"at {start}, a value is not finite")
        self.end = neighbour
        return Piece(start=start, end=neighbour, polynomials=lines)

    def _fit(self, values: Values, start: float, end: float) -> Piece | None:
        times = np.minimum(start + _NODES * (end - start), end)
        rows = np.array([values(it) for it in times.tolist()])
        if not np.isfinite(rows[0]).all():
            raise UnsupportedError(f"at {start}, a value is not finite")
        if not np.isfinite(rows).all():
            return None
        powers = np.vander((times[1:] - start) / (end - start), _DEGREE + 1, increasing=True)
        terms = np.linalg.lstsq(powers[:, 1:], rows[1:] - rows[0], rcond=None)[0]
        polynomials = tuple(
            (first, *rest) if any(rest) else (first,)
            for first, rest in zip(rows[0].tolist(), terms.T.tolist(), strict=True)
        )
        piece = Piece(start=start, end=end, polynomials=polynomials)
        rounding = _ROUNDING * self._precisions * np.abs(rows).max(axis=0)
        allowed = np.maximum(_MARGIN * self._tolerance, rounding)
        checks = np.minimum(start + _CHECKS * (end - start), end).tolist()
        errors = (np.abs(np.subtract(values(it), piece.at(it))) for it in checks)
        return piece if all((error <= allowed).all() for error in errors) else None

    def _check_pace(self, time: float) -> None:
        self._count += 1
        if self._count % _ENDLESS[0] == 0:
            if time - self._counted_from < _ENDLESS[1] * max(time, 1.0):
                raise UnsupportedError(
                    f"at {time}, it needs ever shorter pieces; raise the tolerance"
                )
            self._counted_from = time
