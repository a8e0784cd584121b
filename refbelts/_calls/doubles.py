"""The doubles nearest to the values that a model's functions would round to decimals."""

import inspect
from functools import cache
from typing import Any

from refbelts._inputs.exact import read_digits
from refbelts._models import MODELS
from refbelts._numerics.doubles import DOUBLE_DIGITS, nearest_double
from refbelts._results.observation import Observation
from refbelts._results.significance import figures


def double_ends(model: str, /, **arguments: Any) -> tuple[float, float]:
    """Both ends, for the arguments of the model's interval function."""
    given = _defaults(model) | arguments
    read_digits(given["digits"])
    observed, levels = _observed(model, given), (given["cl"], given["alpha"], given["upper_cl"])
    procedure = MODELS[model].procedure_for(observed.inputs, given["method"], *levels)
    return observed.doubles(procedure, given.get("exposure", 1))


def double_figures(model: str, /, **arguments: Any) -> tuple[float | None, ...]:
    """The figures of the significance, for the same arguments; None is infinite."""
    return figures(_observed(model, _defaults(model) | arguments), DOUBLE_DIGITS, nearest_double)


def _observed(model: str, given: dict[str, Any]) -> Observation:
    inputs = {each.name: given[each.name] for each in MODELS[model].inputs}
    return MODELS[model].posterior._observe(**inputs)


@cache
def _defaults(model: str) -> dict[str, Any]:
    parameters = inspect.signature(MODELS[model].interval).parameters
    return {name: each.default for name, each in parameters.items()}
