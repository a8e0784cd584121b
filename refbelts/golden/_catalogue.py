"""The one table of suites: their inputs, their outputs, and the function that each one records."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from itertools import chain
from typing import Any

import refbelts
from refbelts import coverage, special
from refbelts._base.errors import InputError
from refbelts._calls.rows import row_result
from refbelts._inputs.exact import input_error
from refbelts._models import MODELS
from refbelts.golden._families import CREDIBLE, FAMILIES, Family


@dataclass(frozen=True)
class Spec:
    """What a suite is, apart from its cases."""

    name: str
    #: "interval", "posterior", "moments", "significance", "detection_limit", "cls_limits",
    #: "cls_values", "binned_significance", "expected_significance", "sensitivity", "mean_limit",
    #: "coverage" or "special".
    kind: str
    inputs: tuple[str, ...]
    outputs: tuple[str, ...]
    definition: str
    #: Takes the inputs and `digits` by keyword, and gives one number for each output.
    function: Callable[..., Any]
    #: The name of its family in `FAMILIES`, and that of the method, if it has them.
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
_DETECTION_LIMIT = (
    "With no signal the count is Poisson if the background is known. With a side count n_off it is "
    "negative binomial, of mean (n_off + 1) scale and variance (1 + scale) times that. threshold "
    "is the least count that it reaches or exceeds with a probability of at most 1 - cl. A signal "
    "adds a Poisson count of mean theta. limit is the least theta >= 0 at which the sum reaches "
    "threshold with a probability of at least power."
)
_BAND_NAMES = "minus_2_sigma, minus_1_sigma, median, plus_1_sigma and plus_2_sigma"
_CLS_VALUES = (
    "observed is the CLs of the suite {} at the signal strength mu. With a as defined there, "
    f"{_BAND_NAMES} are the expected values Phi(k - a)/Phi(k), for k = -2, -1, 0, 1 and 2."
)
_EXPECTED_CLS_LIMITS = (
    f"With a as defined there, {_BAND_NAMES} are the signal strengths at which "
    "Phi(k - a)/Phi(k) = 1 - cl, for k = -2, -1, 0, 1 and 2."
)
_CLS_LIMITS = "observed is the upper end of the suite {}. " + _EXPECTED_CLS_LIMITS
_ASIMOV_SENSITIVITY = (
    "No counts have been seen, so the Asimov data of the suite {} are made from the backgrounds as "
    f"they are given. {_EXPECTED_CLS_LIMITS}"
)
_UPPER_END = (
    "Let U be the upper end of the suite {} when the first count is drawn at theta = 0. A b that "
    "is not known is drawn first: from its prior, or given n_off from the gamma distribution of "
    "shape n_off + 1 and that scale."
)
_QUANTILES = (
    f"{_BAND_NAMES} are each the least u for which U <= u with a probability of at least Phi(k), "
    "for k = -2, -1, 0, 1 and 2."
)
_UPPER_END_OF_BINS = (
    "Let U be the upper end of the suite {} when all counts are drawn at theta = 0. A b that is "
    "not known is drawn first, from its prior."
)
_DISCOVERY = (
    "The square of z_likelihood_ratio is twice the log of the greatest likelihood over theta >= 0, "
    "divided by the greatest at theta = 0. It is q0 of Cowan, Cranmer, Gross and Vitells, so a "
    "deficit gives 0. The standard normal distribution has the probability asymptotic_p_value "
    "above z_likelihood_ratio."
)
_ASIMOV_DISCOVERY = (
    "No counts have been seen, so each bin's count is taken to be its signal plus its background, "
    f"and any side count keeps its value. {_DISCOVERY}"
)
_MEAN_LIMIT = "mean is the mean of U."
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

#: The inputs of the coverage suites, and their methods.
_COVERED = {
    "poisson": (("theta", "background", "cl"), ("shortest", "conservative", "feldman-cousins")),
    "gaussian": (("theta", "cl"), ("shortest", "conservative")),
    "onoff": (("theta", "background", "scale", "cl"), ("shortest", "profile-likelihood-bounded")),
}
#: The methods whose expected limits for one count have suites.
_EXPECTED = {
    "poisson": ("shortest", "upper", "feldman-cousins"),
    "uncertain": ("shortest", "upper"),
    "onoff": ("shortest", "upper"),
}
#: The same for bins, where they are sums over all likely sets of counts.
_EXPECTED_OF_BINS = {
    "binned": ("shortest", "upper"),
    "binned-uncertain": ("shortest", "upper"),
    "binned-efficiency": ("upper",),
}
_BANDS = ("minus_2_sigma", "minus_1_sigma", "median", "plus_1_sigma", "plus_2_sigma")
_PARTS = ("pdf", "cdf", "sf")
_CLS = "asymptotic-cls"


def _public(family: Family, question: str) -> Callable[..., Any]:
    """The public function that answers a question, such as `onoff_significance`."""
    function: Callable[..., Any] = getattr(refbelts, f"{family.model}_{question}")
    return function


def _each(*functions: Callable[..., Any]) -> Callable[..., Any]:
    return lambda **arguments: [function(**arguments) for function in functions]


def _distribution(family: Family, theta: Any, digits: int, **observed: Any) -> list[Any]:
    posterior = MODELS[family.model].posterior(**observed)
    return [getattr(posterior, name)(theta, digits=digits) for name in _PARTS]


def _moments(family: Family, digits: int, **observed: Any) -> list[Any]:
    posterior = MODELS[family.model].posterior(**observed)
    return [posterior.mean(digits=digits), posterior.std(digits=digits)]


def _discovery(function: Callable[..., Any], **arguments: Any) -> list[Any]:
    result = function(**arguments)
    return [result.z_likelihood_ratio, result.asymptotic_p_value]


def _attribute(function: Callable[..., Any], name: str, **arguments: Any) -> list[Any]:
    value = getattr(function(**arguments), name)
    if value is None:
        raise InputError(f"those inputs are past the limit for the {name}; give smaller ones")
    return [value]


def _detection_limit(function: Callable[..., Any], digits: int, **arguments: Any) -> list[Any]:
    result = function(digits=digits, **arguments)
    # Like every output, the whole number is written with all its significant digits.
    return [Decimal(f"{Decimal(result.threshold):.{digits - 1}E}"), result.limit]


def _bands(function: Callable[..., Any], **arguments: Any) -> list[Any]:
    result = function(**arguments)
    (minus_1, plus_1), (minus_2, plus_2) = result.one_sigma, result.two_sigma
    return [minus_2, minus_1, result.median, plus_1, plus_2]


def _without_mean(family: Family, method: str, cl: Any, digits: int, **inputs: Any) -> Any:
    """The expected limit of one count, less its mean, which needs every likely count's interval."""
    function = MODELS[family.model].sensitivity
    assert function is not None
    return row_result(function, **inputs, method=method, cl=cl, digits=digits)


def _cls_limits(**arguments: Any) -> list[Any]:
    observed = refbelts.binned_interval(**arguments, method=_CLS).upper
    return [observed, *_bands(refbelts.binned_sensitivity, **arguments)]


def _cls_values(**arguments: Any) -> list[Any]:
    result = refbelts.binned_cls(**arguments)
    return [result.observed, *result.expected]


def _interval_specs(family: Family) -> Iterator[Spec]:
    key, inputs, outputs = family.name, (*family.inputs, "cl"), ("lower", "upper")
    for method, words in family.methods.items():
        sentences = [family.definition]
        if method in CREDIBLE:
            sentences.append(_POSTERIOR.format(family.density))
        name, definition = f"{key}-{method}", " ".join([*sentences, words])
        function = partial(MODELS[family.model].interval, method=method)
        yield Spec(name, "interval", inputs, outputs, definition, function, key, method)


def _special_specs() -> Iterator[Spec]:
    tails = _each(special.gamma_p, special.gamma_q)
    yield Spec("gamma-tails", "special", ("a", "x"), ("p", "q"), _GAMMA_TAILS, tails)
    yield Spec("normal-ppf", "special", ("p",), ("x",), _NORMAL_PPF, _each(special.normal_ppf))
    yield Spec("c-nm", "special", ("ratios", "m"), ("value",), _C_NM, _each(special.c_nm))


def _statistic_specs(family: Family) -> Iterator[Spec]:
    """The suites of a family's posterior, significance and detection limit."""
    key, observed = family.name, family.inputs
    if family.density:
        posterior = f"{family.definition} {_POSTERIOR.format(family.density)}"
        definition = f"{posterior} {_DISTRIBUTION}"
        inputs, function = (*observed, "theta"), partial(_distribution, family)
        yield Spec(f"{key}-posterior", "posterior", inputs, _PARTS, definition, function, key)
        definition, function = f"{posterior} {_MOMENTS}", partial(_moments, family)
        yield Spec(
            f"{key}-moments", "moments", observed, ("mean", "std"), definition, function, key
        )
    if "significance" in family.questions:
        # Most codes give one of these outputs, so each has a suite of its own.
        for output, words in _SIGNIFICANCES.items():
            name, definition = f"{key}-{output.replace('_', '-')}", f"{family.definition} {words}"
            function = partial(_attribute, _public(family, "significance"), output)
            yield Spec(name, "significance", observed, (output,), definition, function, key)
    if "detection_limit" in family.questions:
        name, definition = f"{key}-detection-limit", f"{family.definition} {_DETECTION_LIMIT}"
        inputs, outputs = (*observed[1:], "cl", "power"), ("threshold", "limit")
        function = partial(_detection_limit, _public(family, "detection_limit"))
        yield Spec(name, "detection_limit", inputs, outputs, definition, function, key)


def _cls_specs(family: Family) -> Iterator[Spec]:
    """The suites of asymptotic CLs with its expected values."""
    if "cls" not in family.questions:
        return
    key, observed, outputs = family.name, family.inputs, ("observed", *_BANDS)
    suite, unseen = f"{key}-{_CLS}", (*observed[1:], "cl")
    limits, values = _cls_limits, _cls_values
    bands = partial(_bands, refbelts.binned_sensitivity)
    for name, kind, inputs, gives, words, function in (
        (f"{key}-cls-limits", "cls_limits", (*observed, "cl"), outputs, _CLS_LIMITS, limits),
        (f"{key}-cls-values", "cls_values", (*observed, "mu"), outputs, _CLS_VALUES, values),
        (f"sensitivity-{suite}", "sensitivity", unseen, _BANDS, _ASIMOV_SENSITIVITY, bands),
    ):
        definition = f"{family.definition} {words.format(suite)}"
        yield Spec(name, kind, inputs, gives, definition, function, key, _CLS)


def _expected_limit_specs() -> Iterator[Spec]:
    """The mean is in a suite of its own, since only the quantiles reach a large background."""
    for key, methods in _EXPECTED.items():
        family = FAMILIES[key]
        inputs = (*family.inputs[1:], "cl")
        for method in methods:
            suite = f"{key}-{method}"
            bands = partial(_bands, partial(_without_mean, family, method))
            mean = partial(_attribute, _public(family, "sensitivity"), "mean", method=method)
            for name, kind, outputs, words, function in (
                (f"sensitivity-{suite}", "sensitivity", _BANDS, _QUANTILES, bands),
                (f"mean-limit-{suite}", "mean_limit", ("mean",), _MEAN_LIMIT, mean),
            ):
                definition = f"{family.definition} {_UPPER_END.format(suite)} {words}"
                yield Spec(name, kind, inputs, outputs, definition, function, key, method)


def _search_specs(family: Family) -> Iterator[Spec]:
    """The suites of the significance of bins, and of their exact expected limit."""
    key, observed, unseen = family.name, family.inputs, family.inputs[1:]
    if "binned_significance" in family.questions:
        outputs = ("z_likelihood_ratio", "asymptotic_p_value")
        for question, kind, inputs, words in (
            ("significance", "binned_significance", observed, _DISCOVERY),
            ("expected_significance", "expected_significance", unseen, _ASIMOV_DISCOVERY),
        ):
            name, definition = f"{key}-{question.replace('_', '-')}", f"{family.definition} {words}"
            function = partial(_discovery, _public(family, question))
            yield Spec(name, kind, inputs, outputs, definition, function, key)
    for method in _EXPECTED_OF_BINS.get(key, ()):
        suite, inputs = f"{key}-{method}", (*unseen, "cl")
        definition = f"{family.definition} {_UPPER_END_OF_BINS.format(suite)} {_QUANTILES}"
        function = partial(_bands, refbelts.binned_sensitivity, method=method)
        name = f"sensitivity-{suite}"
        yield Spec(name, "sensitivity", inputs, _BANDS, definition, function, key, method)


def _coverage_specs() -> Iterator[Spec]:
    for key, (inputs, methods) in _COVERED.items():
        family = FAMILIES[key]
        for method in methods:
            name = f"coverage-{key}-{method}"
            definition = f"{family.definition} {_COVERAGE.format(f'{key}-{method}')}"
            if "background" in inputs and "background" not in family.inputs:
                definition += " background is the true value of b."
            function = _each(partial(getattr(coverage, f"{key}_coverage"), method=method))
            yield Spec(name, "coverage", inputs, ("coverage",), definition, function, key, method)


SPECS = {
    spec.name: spec
    for spec in chain(
        *map(_interval_specs, FAMILIES.values()),
        _special_specs(),
        *map(_statistic_specs, FAMILIES.values()),
        *map(_cls_specs, FAMILIES.values()),
        _expected_limit_specs(),
        _coverage_specs(),
        *map(_search_specs, FAMILIES.values()),
    )
}


def spec_of(suite: str) -> Spec:
    """The entry for a suite's name."""
    if suite not in SPECS:
        raise input_error("suite", suite, f"is not a golden suite; choose from {', '.join(SPECS)}")
    return SPECS[suite]
