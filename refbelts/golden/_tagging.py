"""The tags that are computed from a case, so that they are true of it by construction."""

import math
import sys
from collections.abc import Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any

from refbelts import poisson_accepted_set
from refbelts.golden._catalogue import SPECS, Spec
from refbelts.golden._inputs import Inputs, map_numbers

Answer = Mapping[str, str]
Findings = Iterator[tuple[str, bool]]

_TINY, _FAR_TAIL = Fraction("1e-6"), Fraction("1e-8")
_PROBABILITIES = ("p", "q", "cdf", "sf", "p_value", "asymptotic_p_value")
#: The construction with the rule in b and the one without it, each under the other's name.
_OTHER_FELDMAN_COUSINS = {
    "feldman-cousins": "feldman-cousins-raw",
    "feldman-cousins-raw": "feldman-cousins",
}
#: The methods that take the hull of a set that can have gaps, and the method that gives the set.
_CONSTRUCTIONS = {
    "feldman-cousins": "feldman-cousins-raw",
    "feldman-cousins-raw": "feldman-cousins-raw",
    "roe-woodroofe-1999": "roe-woodroofe-1999",
}


def observed_tags(
    spec: Spec, inputs: Inputs, expected: Answer, binary64: Answer | None
) -> set[str]:
    """Every tag that is a property of the inputs or of the answers."""
    values = map_numbers(inputs, lambda name, text: Fraction(text))
    findings = [
        *_of_counts(values),
        *_of_off_region(values),
        *_of_errors(values),
        *_of_bins(values),
        *_of_ratios(values),
        *_of_arguments(spec, values),
        *_of_answers(spec, expected, binary64),
        *_of_method(spec, inputs, expected),
    ]
    return {tag for tag, holds in findings if holds}


def _of_counts(values: dict[str, Any]) -> Findings:
    n = len(values["ratios"]) if "ratios" in values else values.get("n", values.get("n_on"))
    b = values.get("background")
    if n is not None:
        yield "n-zero", n == 0
        yield "n-past-100", n > 100
        yield "n-past-170", n > 170
        yield "extreme-n", n >= 10**6
        yield "n-not-a-double", float(n) != n
    if b is not None:
        yield "b-zero", b == 0
        yield "b-tiny", 0 < b <= _TINY
        yield "b-past-745", b > 745
        yield "b-far-above-n", n is not None and b >= n + 10 and (b - n - 10) ** 2 >= 25 * n


def _of_off_region(values: dict[str, Any]) -> Findings:
    if "n_off" not in values:
        return
    yield "off-zero", values["n_off"] == 0
    yield "off-not-whole", values["n_off"].denominator != 1
    yield "off-huge", values["n_off"] >= 10**6
    yield "extreme-scale", max(values["scale"], 1 / values["scale"]) >= 1000
    if "n_on" in values:
        yield "deficit", values["n_on"] <= values["scale"] * values["n_off"]


def _of_errors(values: dict[str, Any]) -> Findings:
    error, efficiency_error = values.get("background_error"), values.get("efficiency_error")
    if error is not None:
        yield "error-above-background", error > values["background"]
        yield "error-tiny", 0 < error <= _TINY * values["background"]
    if efficiency_error is not None:
        yield "efficiency-known", efficiency_error == 0
        yield "background-known", error == 0
        yield "error-tiny", 0 < efficiency_error <= _TINY
        yield "heavy-tail", 2 * efficiency_error >= 1


def _of_bins(values: dict[str, Any]) -> Findings:
    if "signals" not in values:
        return
    signals, backgrounds = values["signals"], values["backgrounds"]
    counts = values.get("counts", [])
    yield "one-bin", len(signals) == 1
    yield "many-bins", len(signals) >= 100
    yield "bin-no-signal", 0 in signals
    yield "bin-no-background", 0 in backgrounds
    yield "bin-no-count", 0 in counts
    yield "strong-signal", sum(signals) >= 10**4
    yield "weak-signal", sum(signals) ** 2 * 100 <= sum(backgrounds)
    yield "asimov-counts", counts == backgrounds
    for n in filter(None, counts):
        yield from _of_counts({"n": n})
    for b in filter(None, backgrounds):
        yield from _of_counts({"background": b})
    for b, error in zip(backgrounds, values.get("background_errors", []), strict=False):
        yield from _of_errors({"background": b, "background_error": error})
        yield "bin-no-error", error == 0
        yield "bin-error-small", 0 < error <= b / 10**4
        yield "bin-error-large", 0 < b <= error
    if "mu" in values:
        yield "mu-tiny", 0 < values["mu"] <= _TINY


def _of_ratios(values: dict[str, Any]) -> Findings:
    ratios = values.get("ratios")
    if not ratios:
        return
    positive = [ratio for ratio in ratios if ratio]
    yield "zero-ratio", len(positive) < len(ratios)
    yield "extreme-ratio", any(max(ratio, 1 / ratio) >= 10**100 for ratio in positive)
    yield "equal-ratios", len(ratios) > 1 and len(set(ratios)) == 1
    yield "many-decades", bool(positive) and max(positive) >= 10**6 * min(positive)
    if "background" in values:
        total, product, b = sum(ratios), math.prod(ratios), values["background"]
        yield "sum-above-product-below", product < b < total
        yield "sum-below-product-above", total <= b < product


def _of_arguments(spec: Spec, values: dict[str, Any]) -> Findings:
    if "cl" in values:
        yield "five-sigma", 1 - values["cl"] <= Fraction("5.8e-7")
        yield "low-level", 2 * values["cl"] <= 1
    if "theta" in values:
        yield "theta-zero", values["theta"] == 0
        yield "theta-tiny", 0 < values["theta"] <= _TINY
    if "p" in values:
        yield "far-tail", min(values["p"], 1 - values["p"]) < _FAR_TAIL
    if spec.kind == "significance":
        n = values[spec.inputs[0]]
        b = values["background"] if "background" in values else values["n_off"] * values["scale"]
        yield "excess", n > b
        yield "deficit", n <= b
    if spec.name.startswith("sensitivity-binned") and not spec.name.endswith("asymptotic-cls"):
        pairs = zip(values["backgrounds"], values["signals"], strict=True)
        shifts = [b / s for b, s in pairs if s]
        yield "bins-equal-ratio", len(set(shifts)) < len(shifts)
    if "power" in values:
        yield "extreme-power", min(values["power"], 1 - values["power"]) <= _TINY
    if "a" in values:
        yield "x-zero", values["x"] == 0
        yield "x-small", 0 < values["x"] <= Fraction("1e-4")
        yield "a-small", values["a"] < 1
        yield "a-past-171", values["a"] > Fraction("171.7")
        yield "extreme-n", values["a"] >= 10**6
    elif "x" in values:
        yield "x-very-negative", values["x"] <= -5
        yield "x-past-underflow", values["x"] <= Fraction("-38.5")
        yield "x-large", values["x"] >= Fraction("8.3")
        yield "x-near-zero", abs(values["x"]) <= _TINY


def _of_answers(spec: Spec, expected: Answer, binary64: Answer | None) -> Findings:
    exact = {name: Fraction(Decimal(text)) for name, text in expected.items()}
    rounded = {name: Fraction(Decimal(text)) for name, text in (binary64 or {}).items()}
    sizes = [abs(value) for value in (*exact.values(), *rounded.values())]
    yield "underflow", any(0 < size < sys.float_info.min for size in sizes)
    yield "overflow", max(sizes) > sys.float_info.max
    yield "no-binary64", binary64 is None
    yield (
        "input-sensitive",
        any(abs(v - exact[k]) * 10**12 > abs(exact[k]) for k, v in rounded.items()),
    )
    probabilities = spec.outputs if spec.kind == "cls_values" else _PROBABILITIES
    yield "far-tail", any(0 < exact.get(name, 0) < _FAR_TAIL for name in probabilities)
    yield "limit-zero", exact.get("limit") == 0
    if spec.kind == "interval":
        yield "upper-limit", exact["lower"] == 0
        yield "two-sided", exact["lower"] > 0
        yield "negative-end", exact["lower"] < 0


def _of_method(spec: Spec, inputs: Inputs, expected: Answer) -> Findings:
    if spec.kind != "interval":
        return
    arguments: dict[str, Any] = dict(inputs)

    def upper_differs(other: str) -> bool:
        digits = len(Decimal(expected["upper"]).as_tuple().digits)
        _, upper = SPECS[f"{spec.model}-{other}"].function(**arguments, digits=digits)
        return str(upper) != expected["upper"]

    if spec.method == "conservative":
        yield "raised", upper_differs("shortest")
    if spec.model != "poisson":
        return
    if spec.method in _OTHER_FELDMAN_COUSINS:
        yield "rule-in-b", upper_differs(_OTHER_FELDMAN_COUSINS[spec.method])
    if spec.method in _CONSTRUCTIONS:
        pieces = poisson_accepted_set(**arguments, method=_CONSTRUCTIONS[spec.method], digits=5)
        yield "gaps", len(pieces) > 1
