"""The groups of columns that can be added to a catalogue, and their values for one row.

Each function takes a model, a row's arguments and whether doubles are wanted. It returns the text
of each cell: a correctly rounded decimal, or the nearest double.
"""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

from refbelts._calls import doubles
from refbelts._models.model import Model
from refbelts._results.sensitivity import sensitivity
from refbelts._results.significance import FIGURES

Arguments = Mapping[str, Any]


class ColumnGroup(NamedTuple):
    """Columns that come from one function of a model."""

    #: The flag that adds them, and the words for them in a message.
    flag: str
    meaning: str
    names: tuple[str, ...]
    #: Those of the names that are limits on the signal, and so have the unit of the interval.
    limits: tuple[str, ...]
    #: The model's function, if it has one.
    function_of: Callable[[Model], Callable[..., Any] | None]
    cells: Callable[[Model, Arguments, bool], tuple[str, ...]]


def _double_cells(values: Iterable[float | None]) -> tuple[str, ...]:
    return tuple("" if value is None else repr(value) for value in values)


def _call(function: Callable[..., Any] | None, arguments: Arguments, *names: str) -> Any:
    assert function is not None
    return function(**{name: arguments[name] for name in names if name in arguments})


def _input_names(model: Model, function: Callable[..., Any] | None) -> list[str]:
    assert function is not None
    return [entry.name for entry in model.arguments_of(function)]


def _interval(model: Model, arguments: Arguments, as_doubles: bool) -> tuple[str, ...]:
    own = {name: value for name, value in arguments.items() if name != "power"}
    if as_doubles:
        return _double_cells(doubles.double_ends(model.name, **own))
    interval = model.interval(**own)
    return str(interval.lower), str(interval.upper)


def _significance(model: Model, arguments: Arguments, as_doubles: bool) -> tuple[str, ...]:
    # A significance depends on neither the efficiency nor the exposure.
    names = _input_names(model, model.significance)
    if as_doubles:
        inputs = {name: arguments[name] for name in names if name in arguments}
        return _double_cells(doubles.double_figures(model.name, **inputs))
    record = _call(model.significance, arguments, *names, "digits").to_dict()
    return tuple(record[name] or "" for name in FIGURES)


def _expected_limit(model: Model, arguments: Arguments, as_doubles: bool) -> tuple[str, ...]:
    if as_doubles:
        low2, low1, median, high1, high2 = _double_cells(
            doubles.double_expected_limits(model.name, **arguments)
        )
        return median, low2, low1, high1, high2
    setup, procedure = doubles.setup_and_procedure(model.name, **arguments)
    digits, exposure = arguments.get("digits", 20), arguments.get("exposure", 1)
    record = sensitivity(setup, procedure, digits, exposure, with_mean=False).to_dict()
    (low1, high1), (low2, high2) = record["one_sigma"], record["two_sigma"]
    return record["median"], low2, low1, high1, high2


def _detection_limit(model: Model, arguments: Arguments, as_doubles: bool) -> tuple[str, ...]:
    if as_doubles:
        return _double_cells(doubles.double_detection_limit(model.name, **arguments))
    names = _input_names(model, model.detection_limit)
    result = _call(model.detection_limit, arguments, *names, "cl", "alpha", "power", "digits")
    return str(result.threshold), str(result.limit)


_ENDS = ("lower", "upper")
_EXPECTED = (
    "expected_median",
    "expected_minus_2sigma",
    "expected_minus_1sigma",
    "expected_plus_1sigma",
    "expected_plus_2sigma",
)
#: The only added column that holds integers.
THRESHOLD = "detection_threshold"

INTERVAL = ColumnGroup("", "an interval", _ENDS, _ENDS, lambda model: model.interval, _interval)
SIGNIFICANCE = ColumnGroup(
    "--significance", "a significance", FIGURES, (), lambda model: model.significance, _significance
)
SENSITIVITY = ColumnGroup(
    "--sensitivity",
    "an expected limit",
    _EXPECTED,
    _EXPECTED,
    lambda model: model.sensitivity,
    _expected_limit,
)
DETECTION_LIMIT = ColumnGroup(
    "--detection-limit",
    "a detection limit",
    (THRESHOLD, "detection_limit"),
    ("detection_limit",),
    lambda model: model.detection_limit,
    _detection_limit,
)
