"""What a code may compute in place of a suite's function: another method, or a known mistake."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from typing import Any, NamedTuple

from refbelts import special
from refbelts.golden._catalogue import SPECS, Spec
from refbelts.validate._arithmetic import MAX_DIGITS, decimal_context
from refbelts.validate._jeffreys import jeffreys_interval

#: From the inputs, as fractions, or from the outputs, as decimals, to those that change.
Change = Callable[[Mapping[str, Any]], dict[str, Any]]

_WIDE = decimal_context(2 * MAX_DIGITS)
_JEFFREYS = "Jeffreys' prior 1/sqrt(theta + background); refbelts uses a flat prior"


class Mistake(NamedTuple):
    """A misreading, or a convention, that turns one right answer into another."""

    #: It applies to the suites that have any of these inputs or outputs, separated by spaces.
    needs: str
    #: Ends the sentence "these are the values ...".
    words: str
    inputs: Change | None = None
    outputs: Change | None = None
    #: The suite that gives those values. The validated suite's name is {prefix}{model}{suffix}.
    suite: str = "{prefix}{model}{suffix}"
    #: If no suite gives them: from the inputs and a number of digits to the outputs.
    function: Callable[[Mapping[str, Any], int], Mapping[str, str]] | None = None
    #: The only model to which it applies, if there is one.
    model: str | None = None


def _special(function: Callable[..., Any], argument: Decimal) -> Decimal:
    return Decimal(str(function(argument, digits=MAX_DIGITS)))


#: The names are stored in JSON reports.
MISTAKES = {
    "level-one-sided": Mistake(
        "cl",
        "at the level 2 cl - 1, as if cl, or its sigmas, were one-sided",
        lambda v: {"cl": 2 * v["cl"] - 1},
    ),
    "level-two-sided": Mistake(
        "cl",
        "at the level (1 + cl)/2, as when two-sided sigmas go to a code that takes one-sided ones",
        lambda v: {"cl": (1 + v["cl"]) / 2},
    ),
    "level-is-tail": Mistake(
        "cl", "at the level 1 - cl, as if cl were the tail", lambda v: {"cl": 1 - v["cl"]}
    ),
    "clipped": Mistake(
        "lower",
        "with negative ends raised to 0",
        outputs=lambda v: {name: max(end, Decimal(0)) for name, end in v.items()},
    ),
    "classical-one-sided": Mistake(
        "upper",
        "of the classical one-sided limit, which is the upper end of `central` at 2 cl - 1",
        lambda v: {"cl": 2 * v["cl"] - 1},
        lambda v: {"lower": 0},
        suite="{model}-central",
    ),
    "classical-one-sided-clipped": Mistake(
        "upper",
        "of the classical one-sided limit, with a negative limit raised to 0",
        lambda v: {"cl": 2 * v["cl"] - 1},
        lambda v: {"lower": 0, "upper": max(v["upper"], Decimal(0))},
        suite="{model}-central",
    ),
    "jeffreys": Mistake(
        "upper",
        f"of the equal-tailed interval under {_JEFFREYS}",
        function=jeffreys_interval,
        model="poisson",
    ),
    "jeffreys-upper": Mistake(
        "upper",
        f"of the upper limit under {_JEFFREYS}",
        function=partial(jeffreys_interval, upper_limit=True),
        model="poisson",
    ),
    "jeffreys-minus-background": Mistake(
        "upper",
        "of the Jeffreys interval for no background, minus the background",
        function=partial(jeffreys_interval, truncated=False),
        model="poisson",
    ),
    "jeffreys-upper-minus-background": Mistake(
        "upper",
        "of the Jeffreys upper limit for no background, minus the background",
        function=partial(jeffreys_interval, upper_limit=True, truncated=False),
        model="poisson",
    ),
    "inverse-scale": Mistake(
        "scale",
        "for 1/scale, which some codes call tau; scale is the on exposure over the off one",
        lambda v: {"scale": 1 / v["scale"]},
    ),
    "counts-swapped": Mistake(
        "n_on",
        "with n_on and n_off swapped",
        lambda v: {"n_on": v["n_off"], "n_off": v["n_on"]},
    ),
    "background-known": Mistake(
        "n_off",
        "for a background that is known to be scale * n_off",
        lambda v: {"n": v.get("n_on"), "background": v["scale"] * v["n_off"]},
        suite="{prefix}poisson{suffix}",
        model="onoff",
    ),
    "background-error-ignored": Mistake(
        "background_error", "for background_error = 0", lambda v: {"background_error": 0}
    ),
    "background-errors-ignored": Mistake(
        "background_errors",
        "with every entry of background_errors taken as 0",
        lambda v: {"background_errors": [0 for _ in v["background_errors"]]},
    ),
    "efficiency-error-ignored": Mistake(
        "efficiency_error", "for efficiency_error = 0", lambda v: {"efficiency_error": 0}
    ),
    "variance": Mistake(
        "std", "with the variance for std", outputs=lambda v: {"std": _WIDE.power(v["std"], 2)}
    ),
    "p-two-sided": Mistake(
        "p_value",
        "with p_value doubled, as in a two-sided test",
        outputs=lambda v: {"p_value": _WIDE.multiply(v["p_value"], 2)},
    ),
    "more-than-n": Mistake(
        "p_value z_exact",
        "for one more count, as if the test were of more than n, and not of n or more",
        lambda v: {name: v[name] + 1 for name in ("n", "n_on") if name in v},
    ),
    "threshold-exclusive": Mistake(
        "threshold",
        "with threshold one lower, as if a detection needed more than that count",
        outputs=lambda v: {"threshold": v["threshold"] - 1},
    ),
    "p-asymptotic": Mistake(
        "p_value",
        "of the normal tail above z_likelihood_ratio, which is right only for large counts",
        outputs=lambda v: {
            "p_value": _special(special.normal_cdf, v["z_likelihood_ratio"].copy_negate())
        },
        suite="{model}-z-likelihood-ratio",
    ),
    "z-two-sided": Mistake(
        "z_exact",
        "in two-sided sigmas, with half the p-value in each tail",
        outputs=lambda v: {
            "z_exact": _special(special.normal_ppf, _WIDE.divide(v["p_value"], 2)).copy_negate()
        },
        suite="{model}-p-value",
    ),
}


@dataclass(frozen=True)
class Alternative:
    """A suite's function, with or without a mistake."""

    spec: Spec
    mistake: str | None = None


def alternatives(spec: Spec) -> Iterator[Alternative]:
    """The other methods of a suite's model, and then the mistakes that apply to the suite."""
    for other in SPECS.values():
        same_question = (other.kind, other.model) == (spec.kind, spec.model)
        if same_question and other is not spec and spec.kind != "special":
            yield Alternative(other)
    prefix, _, suffix = spec.name.partition(spec.model or spec.name)
    for name, mistake in MISTAKES.items():
        suite = mistake.suite.format(prefix=prefix, model=spec.model or spec.name, suffix=suffix)
        if suite not in SPECS or mistake.model not in (None, spec.model):
            continue
        if {*mistake.needs.split()} & {*spec.inputs, *spec.outputs}:
            yield Alternative(SPECS[suite], name)
