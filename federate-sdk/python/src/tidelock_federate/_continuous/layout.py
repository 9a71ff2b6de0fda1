"""How a state is divided among objects, and a model's functions in the form that Rust calls."""

import dataclasses
import functools
import numbers
from collections.abc import Callable
from typing import Any

import numpy as np
import numpy.typing as npt

from .stepper import Function, State, real_array, with_args

Attribute = int | slice | Function


def flatten(margins: npt.ArrayLike) -> bytes:
    """What a guard gave, as doubles."""
    array = np.asarray(margins)
    if array.dtype.kind not in "fiub":
        raise TypeError(f"a guard gave {margins!r}; give a real number, or an array of them")
    return array.astype(float, copy=False).tobytes()


@dataclasses.dataclass(frozen=True)
class OneObject:
    """The whole state is one object's. An event may change its size."""

    size: int
    args: tuple[Any, ...]

    @property
    def view(self) -> Callable[[bytearray], State]:
        return np.frombuffer

    def state(self, y: npt.ArrayLike) -> State:
        state = np.atleast_1d(real_array(y, "the state"))
        if state.ndim != 1:
            raise ValueError(f"the state has the shape {state.shape}; make it a vector")
        return state

    def state_of(self, flat: State) -> State:
        return flat

    def flat_rates(self, fun: Function) -> Function:
        return with_args(fun, self.args)

    def source(self, name: str, attribute: Attribute) -> list[int] | Function:
        if callable(attribute):
            return with_args(attribute, self.args)
        _check_index(name, attribute, self.size)
        if isinstance(attribute, slice) or attribute < 0:
            return lambda t, y: y[attribute]
        return [int(attribute)]


@dataclasses.dataclass(frozen=True)
class Population:
    """Each object has a column of the state, or a place in some slices of it."""

    count: int
    shape: tuple[int, ...]
    args: tuple[Any, ...]

    @classmethod
    def of(cls, count: int, y0: npt.ArrayLike, args: tuple[Any, ...]) -> "Population":
        shape = np.shape(y0)
        if len(shape) > 2 or (len(shape) == 2 and shape[1] not in (1, count)):
            raise ValueError(
                f"`y0` has the shape {shape}; give a row for each state, with a column for each of "
                f"the {count} objects"
            )
        return cls(count, shape if len(shape) == 1 else (*shape[:-1], count), args)

    @property
    def view(self) -> Callable[[bytearray], State]:
        return lambda state: np.ndarray(self.shape, float, state)

    def state(self, y: npt.ArrayLike) -> State:
        state = real_array(y, "the state")
        if state.shape not in (self.shape, (), (*self.shape[:-1], 1)):
            raise ValueError(f"the state has the shape {state.shape}; keep it at {self.shape}")
        return np.full(self.shape, state)

    def state_of(self, flat: State) -> State:
        return flat.reshape(self.shape)

    def flat_rates(self, fun: Function) -> Function:
        fun, shape = with_args(fun, self.args), self.shape
        if len(shape) == 1:
            return fun

        def rates(t: float, y: State) -> Any:
            rows = fun(t, y.reshape(shape))
            if isinstance(rows, list | tuple):
                rows = np.array(np.broadcast_arrays(*rows, y[: self.count])[:-1])
            if np.shape(rows) != shape:
                raise ValueError(f"`fun` gives the shape {np.shape(rows)}; give {shape}, as `y`")
            return rows.reshape(-1)

        return rates

    def source(self, name: str, attribute: Attribute) -> list[int] | Function:
        if callable(attribute):
            return functools.partial(self._values, name, with_args(attribute, self.args))
        places = np.arange(np.prod(self.shape)).reshape(self.shape)
        places = places if isinstance(attribute, slice) else np.atleast_2d(places)
        _check_index(name, attribute, len(places))
        if (chosen := places[attribute]).shape != (self.count,):
            raise ValueError(
                f"`{name}` picks {chosen.size} states for {self.count} objects; give a row of `y`, "
                f"or a slice with one state for each"
            )
        return [int(place) for place in chosen]

    def _values(self, name: str, function: Function, t: float, y: State) -> Any:
        values = function(t, y)
        if isinstance(values, np.ndarray | np.generic):
            values = values.tolist()
        if not isinstance(values, list | tuple):
            return [values] * self.count
        if len(values) != self.count:
            raise ValueError(
                f"`{name}` gives {len(values)} values for {self.count} objects; give one for each"
            )
        return values


def _check_index(name: str, attribute: object, size: int) -> None:
    if not isinstance(attribute, numbers.Integral | slice):
        raise TypeError(f"`{name}` is {attribute!r}; give an index, or a function of `t` and `y`")
    if isinstance(attribute, numbers.Integral) and not -size <= int(attribute) < size:
        raise IndexError(f"`{name}` is state {attribute}, but `y0` has {size}; count from 0")
