"""Many intervals in one call, on any executor."""

import inspect
import math
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping, Set
from concurrent.futures import Executor, Future
from contextlib import closing
from functools import partial
from itertools import islice, product
from typing import Any, NamedTuple, TypeVar

from refbelts._base import progress
from refbelts._base.errors import InputError, RefbeltsError
from refbelts._models import MODELS
from refbelts._numerics.exact import refuse
from refbelts._results.result import Interval

T = TypeVar("T")
R = TypeVar("R")

#: A task this long hides the cost of sending it, and still leaves little to wait for at the end.
_TASK_SECONDS = 0.1
_LARGEST_TASK = 200
#: An executor does not say how many workers it has, so enough tasks are sent for a large one.
_TASKS_AHEAD = 1024


def map_intervals(
    function: Callable[..., Interval],
    /,
    *arguments: Any,
    executor: Executor | None = None,
    **options: Any,
) -> Any:
    """Call an interval function on every element of sequences or NumPy arrays.

    Args:
        function: `poisson_interval`, `gaussian_interval` or `event_interval`.
        arguments, options: Its arguments. Any of them may be a sequence or an array, and they
            are broadcast by NumPy's rules. The last axis of `ratios` holds the events of one
            interval, and its length may vary.
        executor: Any `concurrent.futures.Executor`. It does not change the result.

    Returns:
        `Interval` objects in the broadcast shape: a NumPy array of them if any argument is an
        array, else nested lists. The first bad element raises an error that gives its index.

    >>> from refbelts import poisson_interval
    >>> for interval in map_intervals(poisson_interval, [0, 10], 3, digits=6):
    ...     print(interval)
    [0, 2.30259]
    [2.63202, 13.1933]
    """
    functions = [model.interval for model in MODELS.values()]
    if function not in functions:
        *names, last = (each.__name__ for each in functions)
        remedy = f"give {', '.join(names)} or {last}"
        raise refuse("function", function, f"is not an interval function; {remedy}")
    if executor is not None and not hasattr(executor, "submit"):
        raise refuse("executor", executor, "is not an Executor; give a ProcessPoolExecutor, say")
    given = inspect.signature(function).bind(*arguments, **options).arguments
    grids = {name: _grid(name, value) for name, value in given.items()}
    shape = _broadcast(grids)
    calls = (
        (index, {name: grid.at(index) for name, grid in grids.items()})
        for index in product(*map(range, shape))
    )
    intervals: list[Interval] = []
    with closing(in_order(partial(_call, function), calls, executor)) as results:
        for interval in results:
            intervals.append(interval)
            progress.report("Intervals", len(intervals), math.prod(shape))
    if shape and any(_is_array(value) for value in given.values()):
        import numpy

        return numpy.fromiter(intervals, object, len(intervals)).reshape(shape)
    return _nested(iter(intervals), shape)


def in_order(
    function: Callable[[T], R],
    items: Iterable[T],
    executor: Executor | None,
    ahead: int = _TASKS_AHEAD,
    cancel: bool = True,
) -> Generator[R, None, None]:
    """Like `map`, with at most `ahead` tasks under way, so that memory does not grow with `items`.

    `Executor.map` would read every item first. Closing the generator cancels the waiting tasks,
    unless the caller will end the workers: Python 3.11's pool then trips over cancelled ones.
    """
    source, size = iter(items), 1
    if executor is None:
        yield from _unheard(function, source)
        return
    tasks: deque[Future[tuple[list[R], float]]] = deque()
    try:
        while (chunk := list(islice(source, size))) or tasks:
            if chunk:
                tasks.append(executor.submit(_timed, function, chunk))
            if not chunk or len(tasks) >= ahead or tasks[0].done():
                results, seconds = tasks[0].result()
                tasks.popleft()
                fitting = int(_TASK_SECONDS * len(results) / max(seconds, 1e-6))
                size = max(1, min(fitting, 4 * len(results), _LARGEST_TASK))
                yield from results
    finally:
        for task in tasks if cancel else ():
            task.cancel()


def _unheard(function: Callable[[T], R], items: Iterable[T]) -> Iterator[R]:
    """The stages of one item would hide the count of items."""
    for item in items:
        with progress.listening(None):
            result = function(item)
        yield result


def _timed(function: Callable[[T], R], items: list[T]) -> tuple[list[R], float]:
    start = time.perf_counter()
    return list(_unheard(function, items)), time.perf_counter() - start


def _call(
    function: Callable[..., Interval], call: tuple[tuple[int, ...], dict[str, Any]]
) -> Interval:
    index, arguments = call
    try:
        return function(**arguments)
    except RefbeltsError as error:
        raise type(error)(f"at index {list(index)}: {error}" if index else str(error)) from None


class _Grid(NamedTuple):
    """An argument's shape, and its elements with the last index running fastest."""

    shape: tuple[int, ...]
    elements: list[Any]

    def at(self, index: tuple[int, ...]) -> Any:
        position = 0
        for k, length in zip(index[len(index) - len(self.shape) :], self.shape, strict=True):
            position = position * length + k % length
        return self.elements[position]


def _is_array(value: Any) -> bool:
    # NumPy's scalars have the method too, but no length.
    return hasattr(value, "__array__") and hasattr(value, "__len__") and not isinstance(value, str)


def _is_sequence(value: Any) -> bool:
    unordered_or_text = isinstance(value, str | bytes | Set | Mapping)
    return isinstance(value, Iterable) and not unordered_or_text and getattr(value, "ndim", 1) > 0


def _grid(name: str, value: Any) -> _Grid:
    if _is_array(value):
        import numpy

        # Neither `tolist` nor `asarray` will do: one widens a float32, and one drops a mask.
        value = numpy.asanyarray(value)
        if name != "ratios" or not value.ndim:
            return _Grid(value.shape, list(value.flat))
        if value.dtype != object:
            outer = value.shape[:-1]
            return _Grid(outer, [list(value[index].flat) for index in numpy.ndindex(outer)])
    if not _is_sequence(value):
        return _Grid((), [value])
    items = list(value)
    if name == "ratios" and not any(map(_is_sequence, items)):
        return _Grid((), [items])
    parts = [_grid(name, item) for item in items]
    if len({part.shape for part in parts}) > 1:
        raise InputError(f"{name} is ragged; give rows of equal length")
    inner = parts[0].shape if parts else ()
    return _Grid((len(parts), *inner), [element for part in parts for element in part.elements])


def _broadcast(grids: dict[str, _Grid]) -> tuple[int, ...]:
    shapes = [grid.shape for grid in grids.values()]
    lengths = []
    for axis in range(max(map(len, shapes)), 0, -1):
        wanted = {shape[-axis] for shape in shapes if len(shape) >= axis} - {1}
        if len(wanted) > 1:
            listed = " and ".join(f"{name} {g.shape}" for name, g in grids.items() if g.shape)
            raise InputError(f"the shapes of {listed} do not broadcast; give equal lengths, or 1")
        lengths.append(wanted.pop() if wanted else 1)
    return tuple(lengths)


def _nested(flat: Iterator[Interval], shape: tuple[int, ...]) -> Any:
    return [_nested(flat, shape[1:]) for _ in range(shape[0])] if shape else next(flat)
