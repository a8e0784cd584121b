"""The one table of suites: their inputs, their outputs, and the function that each one records."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import refbelts
from refbelts import coverage, special
from refbelts._numerics.exact import refuse
from refbelts.golden import _definitions as text


@dataclass(frozen=True)
class Spec:
    """What a suite is, apart from its cases."""

    name: str
    #: "interval", "posterior", "coverage" or "special".
    kind: str
    inputs: tuple[str, ...]
    outputs: tuple[str, ...]
    definition: str
    #: Takes the inputs and `digits` by keyword, and gives one mpf for each output.
    function: Callable[..., Any]
    model: str = ""
    method: str = ""


_OBSERVED = {"poisson": ("n", "background"), "gaussian": ("x",), "events": ("ratios", "background")}
_INTERVALS: dict[str, Callable[..., Any]] = {
    "poisson": refbelts.poisson_interval,
    "gaussian": refbelts.gaussian_interval,
    "events": refbelts.event_interval,
}
_POSTERIORS: dict[str, Callable[..., Any]] = {
    "poisson": refbelts.PoissonPosterior,
    "gaussian": refbelts.GaussianPosterior,
    "events": refbelts.EventPosterior,
}
_COVERED = {
    "poisson": (("theta", "background", "cl"), ("shortest", "conservative", "feldman-cousins")),
    "gaussian": (("theta", "cl"), ("shortest", "conservative")),
}
_DISTRIBUTION = ("pdf", "cdf", "sf")


def _each(*functions: Callable[..., Any]) -> Callable[..., Any]:
    return lambda **arguments: [function(**arguments) for function in functions]


def _distribution(model: str, theta: Any, digits: int, **observed: Any) -> list[Any]:
    posterior = _POSTERIORS[model](**observed)
    return [getattr(posterior, name)(theta, digits=digits) for name in _DISTRIBUTION]


def _specs() -> Iterator[Spec]:
    for model, observed in _OBSERVED.items():
        for method in [method for owner, method in text.METHODS if owner == model]:
            definition = f"{text.MODELS[model]} {text.METHODS[model, method]}"
            names = (*observed, "cl"), ("lower", "upper")
            interval = partial(_INTERVALS[model], method=method)
            yield Spec(f"{model}-{method}", "interval", *names, definition, interval, model, method)
    for name, inputs, outputs, definition, function in (
        ("gamma-tails", "a x", "p q", text.GAMMA_TAILS, _each(special.gamma_p, special.gamma_q)),
        ("normal-ppf", "p", "x", text.NORMAL_PPF, _each(special.normal_ppf)),
        ("c-nm", "ratios m", "value", text.C_NM, _each(special.c_nm)),
    ):
        yield Spec(name, "special", (*inputs.split(),), (*outputs.split(),), definition, function)
    for model, observed in _OBSERVED.items():
        definition = f"{text.MODELS[model]} {text.POSTERIORS[model]} {text.DISTRIBUTION}"
        shape, function = ((*observed, "theta"), _DISTRIBUTION), partial(_distribution, model)
        yield Spec(f"{model}-posterior", "posterior", *shape, definition, function, model)
    for model, (given, methods) in _COVERED.items():
        for method in methods:
            name = f"coverage-{model}-{method}"
            definition = f"{text.MODELS[model]} {text.COVERAGE.format(f'{model}-{method}')}"
            function = _each(partial(getattr(coverage, f"{model}_coverage"), method=method))
            yield Spec(name, "coverage", given, ("coverage",), definition, function, model, method)


SPECS = {spec.name: spec for spec in _specs()}


def spec_of(suite: str) -> Spec:
    """The entry for a suite's name."""
    if suite not in SPECS:
        raise refuse("suite", suite, f"is not a golden suite; choose from {', '.join(SPECS)}")
    return SPECS[suite]
