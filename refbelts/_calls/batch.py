"""Many intervals in one call, on any executor."""

import inspect
import math
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Executor, Future
from contextlib import closing
from functools import partial
from itertools import islice
from typing import Any, TypeVar

from refbelts._base.extras import require
from refbelts._calls.rows import as_doubles, column_names
from refbelts._inputs.broadcast import Broadcast, Call, call_at, without_progress
from refbelts._inputs.exact import input_error
from refbelts._models import MODELS
from refbelts._models.model import Model
from refbelts._results.interval import Interval

T = TypeVar("T")
R = TypeVar("R")

#: A task this long hides the cost of sending it, and still leaves little to wait for at the end.
_TASK_SECONDS = 0.1
_LARGEST_TASK = 200
#: An executor does not say how many workers it has, so enough tasks are sent for a large one.
_TASKS_AHEAD = 1024

_NOT_AN_INTERVAL = (
    f"is not an interval function; give {', '.join(m.interval.__name__ for m in MODELS.values())}"
    " or use float_table. Posteriors and special functions take arrays themselves"
)
_NOT_OURS = (
    "is not an interval function; give poisson_interval or another, or a model's function for a "
    "significance, a sensitivity or a detection limit. Posteriors and special functions take "
    "arrays themselves"
)


def map_intervals(
    function: Callable[..., Any],
    /,
    *arguments: Any,
    executor: Executor | None = None,
    **options: Any,
) -> Any:
    """Call a model's function on every element of sequences or NumPy arrays.

    Parameters
    ----------
    function : callable
        An interval function such as `poisson_interval`, or a model's function for a significance,
        a sensitivity, a detection limit or CLs.
    *arguments
        Its arguments. Any of them may be a sequence or an array, and they are broadcast by NumPy's
        rules. The last axis of a list of events or of bins stays whole, and its length may vary.
    executor : concurrent.futures.Executor, optional
        Spreads the calls over its workers. It does not change the result.
    **options
        Its keyword arguments, which are broadcast too.

    Returns
    -------
    numpy.ndarray or list
        The function's results in the broadcast shape: a NumPy array of objects if any argument is
        an array, else nested lists.

    Raises
    ------
    InputError
        For the first bad element, with its index. For NaN or masked ones, use `float_table`.

    Examples
    --------
    >>> from refbelts import poisson_interval
    >>> for interval in map_intervals(poisson_interval, [0, 10], 3, digits=6):
    ...     print(interval)
    [0, 2.30259]
    [2.63202, 13.1933]
    """
    model = _model_of(function, lambda model: model.functions, _NOT_OURS)
    calls = _broadcast(model, function, arguments, options, executor)
    return calls.shaped(_run(partial(call_at, function), calls, executor))


def float_intervals(
    function: Callable[..., Interval],
    /,
    *arguments: Any,
    executor: Executor | None = None,
    **options: Any,
) -> Any:
    """Compute many intervals, and give their ends as a NumPy array of floats.

    Parameters
    ----------
    function : callable
        An interval function, such as `poisson_interval`.
    *arguments
        As for `map_intervals`.
    executor : concurrent.futures.Executor, optional
        As for `map_intervals`.
    **options
        As for `map_intervals`.

    Returns
    -------
    numpy.ndarray
        Of shape (2, ...): the lower ends, then the upper ends. Each is the double nearest to the
        true value, whatever `digits` is. Where an argument is NaN or masked, both ends are NaN.

    Examples
    --------
    >>> from refbelts import poisson_interval
    >>> lower, upper = float_intervals(poisson_interval, [0, 10, float("nan")], 3)
    >>> upper.tolist()
    [2.302585092994046, 13.193330838569151, nan]
    """
    _model_of(function, lambda model: [model.interval], _NOT_AN_INTERVAL)
    return _floats(function, arguments, options, executor)


def float_table(
    function: Callable[..., Any],
    /,
    *arguments: Any,
    executor: Executor | None = None,
    **options: Any,
) -> dict[str, Any]:
    """Compute many results of any kind, and give their figures as named arrays of floats.

    Parameters
    ----------
    function : callable
        As for `map_intervals`.
    *arguments
        As for `map_intervals`.
    executor : concurrent.futures.Executor, optional
        As for `map_intervals`.
    **options
        As for `map_intervals`.

    Returns
    -------
    dict of numpy.ndarray
        One array of the broadcast shape for each figure, under the column names of
        ``refbelts table``. Single numbers give one row, so `pandas.DataFrame` and
        `astropy.table.Table` take it as it is. Each element is the double nearest to the true
        value, whatever `digits` is. Where an argument is NaN or masked, every figure is NaN.

    Examples
    --------
    >>> from refbelts import poisson_detection_limit
    >>> table = float_table(poisson_detection_limit, [1.23, float("nan")], cl=0.95)
    >>> list(table), table["detection_threshold"].tolist()
    (['detection_threshold', 'detection_limit'], [4.0, nan])
    """
    columns = _floats(function, arguments, options, executor)
    if columns.ndim == 1:
        columns = columns.reshape(-1, 1)
    return dict(zip(column_names(function), columns, strict=True))


def _floats(
    function: Callable[..., Any],
    arguments: tuple[Any, ...],
    options: dict[str, Any],
    executor: Executor | None,
) -> Any:
    """An array whose first axis runs over a result's figures."""
    numpy = require("numpy", "arrays")
    model = _model_of(function, lambda model: model.functions, _NOT_OURS)
    calls = _broadcast(model, function, arguments, options, executor)
    width = len(column_names(function))
    one = partial(call_at, partial(as_doubles, function), if_missing=(math.nan,) * width)
    rows = numpy.array(_run(one, calls, executor), float)
    return numpy.ascontiguousarray(rows.T).reshape(width, *calls.shape)


def _model_of(function: object, accepted: Callable[[Model], list[Any]], complaint: str) -> Model:
    for model in MODELS.values():
        if any(function is each for each in accepted(model)):
            return model
    raise input_error("function", function, complaint)


def _broadcast(
    model: Model,
    function: Callable[..., Any],
    arguments: tuple[Any, ...],
    options: dict[str, Any],
    executor: object,
) -> Broadcast:
    if executor is not None and not hasattr(executor, "submit"):
        complaint = "is not an Executor; give a ProcessPoolExecutor, say"
        raise input_error("executor", executor, complaint)
    given = inspect.signature(function).bind(*arguments, **options).arguments
    return Broadcast(given, [each.name for each in model.inputs if each.listed])


def _run(function: Callable[[Call], R], calls: Broadcast, executor: Executor | None) -> list[R]:
    with closing(in_order(function, calls, executor)) as results:
        return calls.counted("Intervals", results)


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
        yield from without_progress(function, source)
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


def _timed(function: Callable[[T], R], items: list[T]) -> tuple[list[R], float]:
    start = time.perf_counter()
    return list(without_progress(function, items)), time.perf_counter() - start
