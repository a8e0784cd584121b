"""Take sequences and arrays apart, and broadcast them by NumPy's rules.

NumPy is imported only once a caller has given an array.
"""

import inspect
import math
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Set
from decimal import Decimal
from functools import wraps
from itertools import islice, product
from typing import Any, NamedTuple, TypeVar, cast

import mpmath

from refbelts._base import limits, progress
from refbelts._base.errors import InputError, RefbeltsError
from refbelts._inputs.units import PLAIN, Measured, split

F = TypeVar("F", bound=Callable[..., Any])
R = TypeVar("R")

#: An index, and the arguments there.
Call = tuple[tuple[int, ...], dict[str, Any]]


class _Masked:
    def __repr__(self) -> str:
        return "masked"


class Grid(NamedTuple):
    """An argument's shape, and its elements with the last index running fastest."""

    shape: tuple[int, ...]
    elements: list[Any]

    def at(self, index: tuple[int, ...]) -> Any:
        """The element that is broadcast to an index."""
        position = 0
        for k, length in zip(index[len(index) - len(self.shape) :], self.shape, strict=True):
            position = position * length + k % length
        return self.elements[position]


def is_array(value: Any) -> bool:
    """Whether this is an array, perhaps of no dimensions, or a quantity."""
    if not (hasattr(value, "__array__") and hasattr(value, "__len__")):
        return False
    import numpy

    return not isinstance(value, numpy.generic)


def is_sequence(value: Any) -> bool:
    """Whether this holds numbers in some order, as opposed to being one."""
    if isinstance(value, str | bytes | Set | Mapping) or not isinstance(value, Iterable):
        return False
    return bool(getattr(value, "ndim", 1))


def unpack(value: Any) -> Grid:
    """An array's elements. Each keeps its own type of float, its mask and its unit."""
    import numpy

    label = not any(hasattr(value, name) for name in ("to_value", "to_root_units"))
    value, unit = split(value)
    # NumPy's own conversion of a Dask array would drop the mask.
    if hasattr(value, "__dask_graph__"):
        value = value.compute()
    array = numpy.asarray(value)
    if array.dtype.kind == "f" and getattr(getattr(value, "dtype", None), "kind", "") in ("i", "u"):
        # pandas turns integers with gaps into doubles, which cannot hold large ones.
        array = numpy.asarray(value, object)
    elements = list(array.flat) if unit == PLAIN else [Measured(x, unit, label) for x in array.flat]
    if isinstance(value, numpy.ndarray) and hasattr(value, "mask") and not array.dtype.names:
        for position in numpy.flatnonzero(numpy.broadcast_to(value.mask, array.shape)):
            elements[position] = _Masked()
    return Grid(array.shape, elements)


def is_missing(value: Any) -> bool:
    """Whether an element is NaN or masked, or is a list of events of which one is."""
    if is_array(value):
        return any(map(is_missing, unpack(value).elements))
    if is_sequence(value):
        return any(map(is_missing, value))
    number = split(value)[0]
    if isinstance(number, _Masked) or type(number).__name__ == "NAType":
        return True
    return number.is_nan() if isinstance(number, Decimal) else bool(number != number)


class Broadcast:
    """Arguments that are broadcast together. The last axis of a `listed` one stays whole."""

    def __init__(self, given: Mapping[str, Any], listed: Collection[str] = ()) -> None:
        self._grids = {name: _grid(name, value, name in listed) for name, value in given.items()}
        self._any_array = any(map(is_array, given.values()))
        for name, grid in self._grids.items():
            if grid.shape and name not in listed:
                _check_one_unit(name, grid.elements)
        self.shape = _common_shape(self._grids)

    def __iter__(self) -> Iterator[Call]:
        for index in product(*map(range, self.shape)):
            yield index, {name: grid.at(index) for name, grid in self._grids.items()}

    def counted(self, stage: str, results: Iterable[R]) -> list[R]:
        """The results of all the calls, with their progress reported."""
        done = []
        for result in results:
            done.append(result)
            progress.report(stage, len(done), math.prod(self.shape))
        return done

    def shaped(self, results: list[Any]) -> Any:
        """One result for each call: in an array if any argument is one, else in nested lists."""
        if self.shape and self._any_array:
            import numpy

            return numpy.fromiter(results, object, len(results)).reshape(self.shape)
        return _nested(iter(results), self.shape)

    def map(self, function: Callable[..., Any]) -> Any:
        """The results of all the calls, in shape. In an array, NaN or masked in gives NaN out."""
        if not self.shape:
            return call_at(function, next(iter(self)))
        results = without_progress(lambda call: call_at(function, call, mpmath.nan), self)
        return self.shaped(self.counted("Values", results))


def elementwise(*listed: str) -> Callable[[F], F]:
    """Let a function of numbers take sequences and arrays of them."""

    def decorate(function: F) -> F:
        signature = inspect.signature(function)

        @wraps(function)
        def broadcasting(*arguments: Any, **options: Any) -> Any:
            return Broadcast(signature.bind(*arguments, **options).arguments, listed).map(function)

        return cast(F, broadcasting)

    return decorate


def call_at(function: Callable[..., R], call: Call, if_missing: R | None = None) -> R:
    """Make one call. An error gives its index."""
    index, arguments = call
    if if_missing is not None and any(map(is_missing, arguments.values())):
        return if_missing
    try:
        return function(**arguments)
    except RefbeltsError as error:
        if not index:
            raise
        raise type(error)(f"at index {list(index)}: {error}") from None


def without_progress(function: Callable[[Any], R], items: Iterable[Any]) -> Iterator[R]:
    """Like `map`, with no progress from within: one item's stages would hide the count of items."""
    for item in items:
        with progress.listening(None):
            result = function(item)
        yield result


def _grid(name: str, value: Any, listed: bool) -> Grid:
    if is_array(value):
        shape, items = grid = unpack(value)
        if not (listed and shape):
            return grid
        if not (items and is_sequence(items[0])):
            count, rows = shape[-1], range(math.prod(shape[:-1]))
            return Grid(shape[:-1], [items[row * count : (row + 1) * count] for row in rows])
    elif not is_sequence(value):
        return Grid((), [value])
    else:
        # An endless list of events must get as far as its reader, which refuses it.
        rest = iter(value)
        items = list(islice(rest, limits.EVENTS + 1))
        if listed and not (items and is_sequence(items[0])):
            return Grid((), [items])
        items += rest
        shape = (len(items),)
    parts = [_grid(name, item, listed) for item in items]
    if len({part.shape for part in parts}) > 1:
        raise InputError(f"{name} is ragged; give rows of equal length")
    inner = parts[0].shape if parts else ()
    return Grid((*shape, *inner), [element for part in parts for element in part.elements])


def _check_one_unit(name: str, elements: list[Any]) -> None:
    """Results carry no unit, so those of one call must all be in the same one."""
    units = {split(element)[1] for element in elements}
    if len(units) > 1:
        units = {split(element)[1] for element in elements if not is_missing(element)}
    if len(units) > 1:
        names = " and ".join(sorted(unit.name or "plain numbers" for unit in units))
        raise InputError(f"{name} mixes {names}; give all its elements in one unit")


def _common_shape(grids: dict[str, Grid]) -> tuple[int, ...]:
    shapes = [grid.shape for grid in grids.values()]
    lengths = []
    for axis in range(max(map(len, shapes)), 0, -1):
        wanted = {shape[-axis] for shape in shapes if len(shape) >= axis} - {1}
        if len(wanted) > 1:
            listed = " and ".join(f"{name} {g.shape}" for name, g in grids.items() if g.shape)
            raise InputError(f"the shapes of {listed} do not broadcast; give equal lengths, or 1")
        lengths.append(wanted.pop() if wanted else 1)
    return tuple(lengths)


def _nested(flat: Iterator[Any], shape: tuple[int, ...]) -> Any:
    return [_nested(flat, shape[1:]) for _ in range(shape[0])] if shape else next(flat)
