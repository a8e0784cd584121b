"""The doubles nearest to the values that a model's functions would round to decimals."""

import inspect
from functools import cache
from typing import Any

from refbelts._inputs.exact import read_digits, read_exposure
from refbelts._inputs.level import read_level
from refbelts._methods.detection import detection
from refbelts._methods.expected_limit import ExpectedLimit
from refbelts._methods.procedure import Procedure
from refbelts._models import MODELS
from refbelts._numerics.doubles import DOUBLE_DIGITS, nearest_double
from refbelts._numerics.precision import decide
from refbelts._results.observation import Observation, Setup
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


def double_expected_limits(model: str, /, **arguments: Any) -> list[float]:
    """The five rising quantiles of the expected limit, for the same arguments."""
    setup, procedure = setup_and_procedure(model, **arguments)
    scale = 1 / read_exposure(arguments.get("exposure", 1))
    quantiles = ExpectedLimit(setup.experiment, procedure, DOUBLE_DIGITS).quantiles()
    return decide(lambda bits: [nearest_double(q, scale) for q in quantiles(bits)], DOUBLE_DIGITS)


def double_detection_limit(model: str, /, *, power: Any, **arguments: Any) -> tuple[int, float]:
    """The detection threshold and limit, for the same arguments and a power."""
    setup, procedure = setup_and_procedure(model, **arguments)
    scale = 1 / read_exposure(arguments.get("exposure", 1))
    probability = read_level(power, name="power")
    threshold, limit = detection(setup.experiment, procedure.level, probability, DOUBLE_DIGITS)
    return threshold, decide(lambda bits: nearest_double(limit(bits), scale), DOUBLE_DIGITS)


def setup_and_procedure(model: str, /, **arguments: Any) -> tuple[Setup, Procedure]:
    """Read the arguments of a single count's interval function, all but that count."""
    given, description = _defaults(model) | arguments, MODELS[model]
    assert description.setup is not None
    setup = description.setup(**{each.name: given[each.name] for each in description.inputs[1:]})
    levels = given["cl"], given["alpha"], given["upper_cl"]
    return setup, description.procedure_for(setup.inputs, given["method"], *levels)


def _observed(model: str, given: dict[str, Any]) -> Observation:
    inputs = {each.name: given[each.name] for each in MODELS[model].inputs}
    return MODELS[model].posterior._observe(**inputs)


@cache
def _defaults(model: str) -> dict[str, Any]:
    parameters = inspect.signature(MODELS[model].interval).parameters
    return {name: each.default for name, each in parameters.items()}
