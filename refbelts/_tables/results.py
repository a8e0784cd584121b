"""The groups of columns that can be added to a catalogue, and their values for one row."""

import inspect
from collections.abc import Callable, Mapping
from functools import cache, partial
from typing import Any, NamedTuple

import mpmath

from refbelts._calls.rows import column_names, row_result
from refbelts._methods.asymptotic_cls import ASYMPTOTIC_CLS
from refbelts._models.model import Model
from refbelts._numerics.doubles import AS_DOUBLE
from refbelts._tables.quadrature import call_with_exact_totals

#: The only added column that holds integers.
THRESHOLD = "detection_threshold"
#: How LaTeX sets the headings.
TYPESET = {
    "expected_median": "expected",
    "expected_minus_2sigma": r"$-2\sigma$",
    "expected_minus_1sigma": r"$-1\sigma$",
    "expected_plus_1sigma": r"$+1\sigma$",
    "expected_plus_2sigma": r"$+2\sigma$",
    "p_value": "$p$",
    "z_exact": "$Z$",
    "z_likelihood_ratio": r"$Z_\mathrm{LR}$",
    "asymptotic_p_value": r"$p_\mathrm{LR}$",
    "expected_z_likelihood_ratio": r"expected $Z_\mathrm{LR}$",
    "expected_asymptotic_p_value": r"expected $p_\mathrm{LR}$",
    THRESHOLD: "threshold",
    "detection_limit": "detection limit",
}


class ColumnGroup(NamedTuple):
    """Columns that come from one function of a model."""

    #: The flag that adds them, and the words for them in a message.
    flag: str
    meaning: str
    #: The model's function, if it has one.
    function_of: Callable[[Model], Callable[..., Any] | None]

    def names(self, model: Model) -> tuple[str, ...]:
        """The headings."""
        function = self.function_of(model)
        assert function is not None
        prefix = "expected_" if self is EXPECTED_SIGNIFICANCE else ""
        return tuple(prefix + name for name in column_names(function))

    def is_limit(self, name: str) -> bool:
        """Whether a column is a limit on the signal, and so has the interval's unit."""
        return self.flag != SIGNIFICANCE.flag and name != THRESHOLD

    def cells(
        self, model: Model, arguments: Mapping[str, Any], as_doubles: bool
    ) -> tuple[tuple[str, ...], tuple[str, ...]]:
        """Each correctly rounded decimal or nearest double, and the notes. Infinity is empty."""
        function = self.function_of(model)
        assert function is not None
        own = {name: arguments[name] for name in _parameters(function) if name in arguments}
        if self.flag == SIGNIFICANCE.flag:
            # It has no level, and takes `alpha` only to refuse it.
            own.pop("alpha", None)
        if self is DETECTION_LIMIT and "detection_cl" in arguments:
            own.pop("alpha", None)
            own["cl"] = arguments["detection_cl"]
        if self is SENSITIVITY and model.row:
            own.setdefault("method", "shortest")
            if model.methods[own["method"]] is not ASYMPTOTIC_CLS:
                # Only the asymptotic bands fit the backgrounds to the counts.
                own.pop("counts", None)
        digits = AS_DOUBLE if as_doubles else own.get("digits", 20)
        own.pop("digits", None)
        result = call_with_exact_totals(partial(row_result, function), own, digits=digits)
        return tuple(_text(cell, as_doubles) for cell in result._cells()), result.notes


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
#: What --significance gives for bins that have no counts.
EXPECTED_SIGNIFICANCE = SIGNIFICANCE._replace(function_of=lambda model: model.expected_significance)
SENSITIVITY = ColumnGroup("--sensitivity", "an expected limit", lambda model: model.sensitivity)
DETECTION_LIMIT = ColumnGroup(
    "--detection-limit", "a detection limit", lambda model: model.detection_limit
)
