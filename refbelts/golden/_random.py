"""Random inputs for any suite, so that a program cannot be tuned to the files."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from math import isqrt
from typing import Any

from refbelts.golden._catalogue import Spec, spec_of
from refbelts.golden._families import FAMILIES
from refbelts.golden._inputs import Inputs, case_id, spell_all
from refbelts.golden._sampler import Sampler


def random_inputs(suite: str, seed: int) -> Iterator[Inputs]:
    """Distinct inputs without end. Most are ordinary, and all stay in the domain as doubles.

    >>> next(random_inputs("gamma-tails", 1)) == next(random_inputs("gamma-tails", 1))
    True
    """
    spec, sampler, seen = spec_of(suite), Sampler(f"{suite} {seed}"), set()
    draw = _DRAWS[suite if spec.kind == "special" else spec.kind]
    while True:
        inputs = spell_all(spec.inputs, draw(sampler, spec))
        if (identifier := case_id(suite, inputs)) not in seen:
            seen.add(identifier)
            yield inputs


def _level(sampler: Sampler) -> Fraction:
    if sampler.one_in(6):
        return 1 - sampler.log_uniform(-12, -2)
    return Fraction(sampler.integer(6000, 9990), 10**4)


def _interval(sampler: Sampler, spec: Spec) -> dict[str, Any]:
    return {**FAMILIES[spec.model].draw(sampler, spec.method), "cl": _level(sampler)}


def _posterior(sampler: Sampler, spec: Spec) -> dict[str, Any]:
    theta = sampler.log_uniform(-8, 2) if sampler.one_in(3) else sampler.uniform(0, 12)
    return {**FAMILIES[spec.model].draw(sampler, spec.method), "theta": theta}


def _moments(sampler: Sampler, spec: Spec) -> dict[str, Any]:
    return FAMILIES[spec.model].draw(sampler, "")


def _significance(sampler: Sampler, spec: Spec) -> dict[str, Any]:
    """A count or a background of 0 can make z infinite, which no case can hold."""
    while True:
        inputs = _moments(sampler, spec)
        if spec.outputs == ("p_value",) or (inputs[spec.inputs[0]] and inputs.get("background", 1)):
            return inputs


def _coverage(sampler: Sampler, spec: Spec) -> dict[str, Any]:
    theta = sampler.uniform(0, 15 if "background" in spec.inputs else 6)
    inputs = {"theta": theta, "background": sampler.uniform(0, 10), "cl": _level(sampler)}
    if "scale" in spec.inputs:
        inputs["scale"] = Fraction(sampler.integer(20, 200), 100)
    return inputs


def _detection_limit(sampler: Sampler, spec: Spec) -> dict[str, Any]:
    power = Fraction(1, 2) if sampler.one_in(2) else Fraction(sampler.integer(500, 990), 1000)
    return {**_interval(sampler, spec), "power": power}


def _cls_values(sampler: Sampler, spec: Spec) -> dict[str, Any]:
    mu = sampler.log_uniform(-2, 1)
    return {**FAMILIES[spec.model].draw(sampler, spec.method), "mu": mu}


def _expected_limit(sampler: Sampler, spec: Spec) -> dict[str, Any]:
    """The mean, and the exact limit of bins, need an interval for every likely outcome."""
    if "signals" in spec.inputs and spec.method != "asymptotic-cls":
        return _few_outcomes(sampler)
    while True:
        inputs = _interval(sampler, spec)
        scale, background = inputs.get("scale", 0), inputs.get("background", 0)
        mean = background + scale * inputs.get("n_off", 0)
        if mean <= 20 and scale <= 1 and inputs.get("background_error", 0) ** 2 <= background:
            return inputs


def _few_outcomes(sampler: Sampler) -> dict[str, Any]:
    bins = range(sampler.integer(1, 3))
    backgrounds = [Fraction(sampler.integer(10, 2000), 1000) for _ in bins]
    return {
        "backgrounds": backgrounds,
        "signals": [sampler.log_uniform(-1, 1) for _ in bins],
        "background_errors": [b * sampler.efficiency_error() for b in backgrounds],
        "efficiency_error": sampler.efficiency_error(),
        "cl": _level(sampler),
    }


def _gamma_tails(sampler: Sampler, spec: Spec) -> dict[str, Any]:
    if sampler.one_in(3):
        a = sampler.log_uniform(1, 7)
        return {"a": a, "x": abs(a + sampler.uniform(-8, 8) * isqrt(int(a)))}
    return {"a": sampler.log_uniform(-2, 2), "x": sampler.log_uniform(-3, 3)}


def _normal_ppf(sampler: Sampler, spec: Spec) -> dict[str, Any]:
    if sampler.one_in(4):
        return {"p": sampler.log_uniform(-300, -1)}
    tail = (
        sampler.log_uniform(-12, -1)
        if sampler.one_in(3)
        else Fraction(sampler.integer(1, 500_000), 10**6)
    )
    return {"p": tail if sampler.one_in(2) else 1 - tail}


def _c_nm(sampler: Sampler, spec: Spec) -> dict[str, Any]:
    ratios = sampler.ratios()
    return {"ratios": ratios, "m": sampler.integer(0, len(ratios))}


_DRAWS: dict[str, Callable[[Sampler, Spec], dict[str, Any]]] = {
    "interval": _interval,
    "posterior": _posterior,
    "moments": _moments,
    "significance": _significance,
    "binned_significance": _moments,
    "expected_significance": _moments,
    "detection_limit": _detection_limit,
    "cls_limits": _interval,
    "cls_values": _cls_values,
    "sensitivity": _expected_limit,
    "mean_limit": _expected_limit,
    "coverage": _coverage,
    "gamma-tails": _gamma_tails,
    "normal-ppf": _normal_ppf,
    "c-nm": _c_nm,
}
