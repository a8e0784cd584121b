"""The one table of suites: their inputs, their outputs, and the function that each one records."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

from refbelts import coverage, special
from refbelts._inputs.exact import input_error
from refbelts._models import FAMILIES, MODELS
from refbelts._models.model import Model


@dataclass(frozen=True)
class Spec:
    """What a suite is, apart from its cases."""

    name: str
    #: "interval", "posterior", "moments", "significance", "coverage" or "special".
    kind: str
    inputs: tuple[str, ...]
    outputs: tuple[str, ...]
    definition: str
    #: Takes the inputs and `digits` by keyword, and gives one mpf for each output.
    function: Callable[..., Any]
    model: str = ""
    method: str = ""


# The definitions are ASCII, so that any program can read them.
_POSTERIOR = "The posterior density on theta >= 0 is proportional to {}."
_DISTRIBUTION = (
    "pdf is the normalised density at theta, cdf the probability below theta, and sf that above."
)
_MOMENTS = "mean is its mean, and std its standard deviation."
_P_VALUE = (
    "The p-value is the probability that background alone gives the first count or more. With an "
    "off region that is the binomial test: the regularised incomplete beta function "
    "I_x(n_on, n_off + 1) at x = scale/(1 + scale)."
)
_SIGNIFICANCES = {
    "p_value": _P_VALUE,
    "z_exact": f"{_P_VALUE} The standard normal distribution has that probability above z_exact.",
    "z_likelihood_ratio": "The square of z_likelihood_ratio is twice the log of the greatest "
    "likelihood, where theta may be negative, over the greatest at theta = 0. It has the sign of "
    "the theta that fits best.",
}
_COVERAGE = (
    "coverage is the probability, when the signal is theta, that the closed interval of the suite "
    "{} holds theta."
)
_GAMMA_TAILS = (
    "The regularised incomplete gamma functions, for a > 0 and x >= 0: p is the integral of "
    "t^(a - 1) exp(-t) / Gamma(a) from 0 to x, and q is that from x to infinity."
)
_NORMAL_PPF = "The standard normal distribution has probability p below x, for 0 < p < 1."
_C_NM = (
    "value is the mean, over all ways to choose m of the n ratios, of their product: the "
    "elementary symmetric polynomial of degree m, divided by binomial(n, m). It is 1 for m = 0."
)

_COVERED = {
    "poisson": (("theta", "background", "cl"), ("shortest", "conservative", "feldman-cousins")),
    "gaussian": (("theta", "cl"), ("shortest", "conservative")),
}
_PARTS = ("pdf", "cdf", "sf")


def _each(*functions: Callable[..., Any]) -> Callable[..., Any]:
    return lambda **arguments: [function(**arguments) for function in functions]


def _distribution(model: Model, theta: Any, digits: int, **observed: Any) -> list[Any]:
    posterior = model.posterior(**observed)
    return [getattr(posterior, name)(theta, digits=digits) for name in _PARTS]


def _moments(model: Model, digits: int, **observed: Any) -> list[Any]:
    posterior = model.posterior(**observed)
    return [posterior.mean(digits=digits), posterior.std(digits=digits)]


def _figure(function: Callable[..., Any], name: str, **arguments: Any) -> list[Any]:
    return [getattr(function(**arguments), name)]


def _specs() -> Iterator[Spec]:
    for key, model in FAMILIES.items():
        for rule in filter(lambda rule: rule.definition, model.offered):
            sentences = [model.definition]
            if rule.credible:
                sentences.append(_POSTERIOR.format(model.density))
            definition = " ".join([*sentences, rule.definition])
            shape, method = ((*model.case_inputs, "cl"), ("lower", "upper")), rule.name
            interval = partial(model.interval, method=method)
            yield Spec(f"{key}-{method}", "interval", *shape, definition, interval, key, method)
    for name, takes, gives, definition, function in (
        ("gamma-tails", "a x", "p q", _GAMMA_TAILS, _each(special.gamma_p, special.gamma_q)),
        ("normal-ppf", "p", "x", _NORMAL_PPF, _each(special.normal_ppf)),
        ("c-nm", "ratios m", "value", _C_NM, _each(special.c_nm)),
    ):
        yield Spec(name, "special", (*takes.split(),), (*gives.split(),), definition, function)
    for key, model in FAMILIES.items():
        posterior = f"{model.definition} {_POSTERIOR.format(model.density)}"
        definition = f"{posterior} {_DISTRIBUTION}"
        inputs, function = (*model.case_inputs, "theta"), partial(_distribution, model)
        yield Spec(f"{key}-posterior", "posterior", inputs, _PARTS, definition, function, key)
        definition = f"{posterior} {_MOMENTS}"
        shape = model.case_inputs, ("mean", "std")
        yield Spec(f"{key}-moments", "moments", *shape, definition, partial(_moments, model), key)
        if not model.significance:
            continue
        # Most codes give one of these figures, so each has a suite of its own.
        for figure, words in _SIGNIFICANCES.items():
            name, definition = f"{key}-{figure.replace('_', '-')}", f"{model.definition} {words}"
            observed, function = model.case_inputs, partial(_figure, model.significance, figure)
            yield Spec(name, "significance", observed, (figure,), definition, function, key)
    for key, (given, methods) in _COVERED.items():
        for method in methods:
            name = f"coverage-{key}-{method}"
            definition = f"{MODELS[key].definition} {_COVERAGE.format(f'{key}-{method}')}"
            function = _each(partial(getattr(coverage, f"{key}_coverage"), method=method))
            yield Spec(name, "coverage", given, ("coverage",), definition, function, key, method)


SPECS = {spec.name: spec for spec in _specs()}


def spec_of(suite: str) -> Spec:
    """The entry for a suite's name."""
    if suite not in SPECS:
        raise input_error("suite", suite, f"is not a golden suite; choose from {', '.join(SPECS)}")
    return SPECS[suite]
