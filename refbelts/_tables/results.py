"""The groups of columns that can be added to a catalogue, and their values for one row."""

import inspect
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any, NamedTuple

import mpmath

from refbelts._calls.rows import column_names, row_result
from refbelts._models.model import Model
from refbelts._models.poisson import POISSON
from refbelts._numerics.doubles import AS_DOUBLE

#: The only added column that holds integers.
THRESHOLD = "detection_threshold"


class ColumnGroup(NamedTuple):
    """Columns that come from one function of a model."""

    #: The flag that adds them, and the words for them in a message.
    flag: str
    meaning: str
    #: The model's function, if it has one.
    function_of: Callable[[Model], Callable[..., Any] | None]

    @property
    def names(self) -> tuple[str, ...]:
        """The headings."""
        function = self.function_of(POISSON)
        assert function is not None
        return column_names(function)

    @property
    def limits(self) -> tuple[str, ...]:
        """Those of the names that are limits on the signal, and so have the interval's unit."""
        return () if self is SIGNIFICANCE else tuple(k for k in self.names if k != THRESHOLD)

    def cells(
        self, model: Model, arguments: Mapping[str, Any], as_doubles: bool
    ) -> tuple[str, ...]:
        """Each correctly rounded decimal, or nearest double. An infinite figure is empty."""
        function = self.function_of(model)
        assert function is not None
        own = {name: arguments[name] for name in _parameters(function) if name in arguments}
        if self is SIGNIFICANCE:
            # It has no level, and takes `alpha` only to refuse it.
            own.pop("alpha", None)
        if as_doubles:
            own["digits"] = AS_DOUBLE
        return tuple(_text(cell, as_doubles) for cell in row_result(function, **own)._cells())


@cache
def _parameters(function: Callable[..., Any]) -> tuple[str, ...]:
    return tuple(inspect.signature(function).parameters)


def _text(number: Any, as_double: bool) -> str:
    if isinstance(number, int):
        return str(number)
    if mpmath.isinf(number):
        return ""
    return repr(float(str(number))) if as_double else str(number)


INTERVAL = ColumnGroup("", "an interval", lambda model: model.interval)
SIGNIFICANCE = ColumnGroup("--significance", "a significance", lambda model: model.significance)
SENSITIVITY = ColumnGroup("--sensitivity", "an expected limit", lambda model: model.sensitivity)
DETECTION_LIMIT = ColumnGroup(
    "--detection-limit", "a detection limit", lambda model: model.detection_limit
)
