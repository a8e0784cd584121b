"""The result of any of the models' functions, as one row of a table."""

import inspect
from collections.abc import Callable
from functools import cache
from typing import Any

from refbelts._data.counts import Counts
from refbelts._inputs.exact import read_digits
from refbelts._inputs.level import DEFAULT_CL
from refbelts._models import MODELS
from refbelts._models.model import NOT_SEEN
from refbelts._numerics.doubles import AS_DOUBLE
from refbelts._results.result import Result
from refbelts._results.sensitivity import sensitivity


@cache
def column_names(function: Callable[..., Any]) -> tuple[str, ...]:
    """The headings of the figures that a function gives."""
    kind: type[Result] = inspect.signature(function).return_annotation
    return kind._column_names()


def row_result(function: Callable[..., Any], /, **arguments: Any) -> Any:
    """Call the function, but leave out the mean of an expected limit, which costs far more."""
    for model in MODELS.values():
        if function is model.sensitivity and model.is_single_count:
            inputs = {e.name: arguments[e.name] for e in model.inputs[1:] if e.name in arguments}
            data = model.read(NOT_SEEN, **inputs)
            assert isinstance(data, Counts)
            get = arguments.get
            levels = get("cl", DEFAULT_CL), get("alpha"), get("upper_cl")
            procedure = model.procedure_for(data.inputs, get("method", "shortest"), *levels)
            return sensitivity(
                data, procedure, get("digits", 20), get("exposure", 1), with_mean=False
            )
    return function(**arguments)


def as_doubles(function: Callable[..., Any], /, **arguments: Any) -> tuple[float, ...]:
    """The double nearest to each figure."""
    read_digits(arguments.pop("digits", 20))
    cells = row_result(function, **arguments, digits=AS_DOUBLE)._cells()
    return tuple(float(str(cell)) for cell in cells)
