"""From a suite's name and a case's inputs to the true values of its outputs."""

from collections.abc import Callable
from functools import partial

from flint import arb, fmpq

from refbelts._base import limits
from refbelts._base.errors import InputError
from refbelts._certify import classical, coverage, credible
from refbelts._certify.balls import (
    HALF,
    ZERO,
    Quantity,
    Real,
    Undecided,
    enclosed,
    larger,
    per_precision,
    sign,
)
from refbelts._certify.conditional import Conditional
from refbelts._certify.events import Events, mean_product
from refbelts._certify.gamma import gamma_tails
from refbelts._certify.inputs import Inputs
from refbelts._certify.long_events import LongEvents
from refbelts._certify.normal import Level, normal_quantile
from refbelts._certify.posteriors import Gaussian, Poisson, Posterior
from refbelts._certify.profile import Likelihood
from refbelts._certify.uncertain import Uncertain
from refbelts._certify.unified import Unified

Outputs = dict[str, Quantity]
Ends = tuple[Quantity, Quantity]

CREDIBLE = ("shortest", "upper", "conservative", "equal-tailed")
PROFILE = ("profile-likelihood", "profile-likelihood-bounded")
METHODS = (*CREDIBLE, "feldman-cousins", "feldman-cousins-raw", "roe-woodroofe-1999", "central")
_FIGURES = ("p_value", "z_exact", "z_likelihood_ratio")
#: Past this many events, quadrature beats the polynomial, whose cost is quadratic.
_LONG_LIST = 15_000


def _credible(method: str, posterior: Posterior, level: Level, raised: Level | None) -> Ends:
    if method == "upper":
        return credible.zero, credible.quantile(posterior, level)
    if method == "equal-tailed":
        return credible.equal_tailed(posterior, level)
    lower, upper = credible.shortest(posterior, level)
    if method == "shortest":
        return lower, upper
    if isinstance(posterior, Gaussian):
        return lower, larger(upper, normal_quantile(raised or level.times(HALF), posterior.x))
    return lower, larger(upper, credible.quantile(posterior, raised or level.times(fmpq(4, 5))))


def _poisson_ends(method: str, n: int, b: fmpq, level: Level, raised: Level | None = None) -> Ends:
    if method in CREDIBLE:
        return _credible(method, Poisson(n, b), level, raised)
    if method in PROFILE:
        return Likelihood(n, b).interval(level, method.endswith("bounded"))
    if method == "central":
        return classical.poisson_central(n, b, level)
    if method == "roe-woodroofe-1999":
        if n > limits.CONDITIONAL_COUNT:
            raise InputError(f"n is past this method's limit of {limits.CONDITIONAL_COUNT}")
        conditional = Conditional(n, b, level)
        return conditional.lower, conditional.upper
    unified = Unified(n, b, level)
    raw = method == "feldman-cousins-raw"
    return unified.lower, unified.upper if raw else unified.upper_over_backgrounds


def _levels(method: str, given: Inputs) -> tuple[Level, Level | None]:
    raises = method == "conservative" and "upper_cl" in given
    return given.level(), given.level("upper_cl") if raises else None


def _divided(ends: Ends, divisor: fmpq) -> Outputs:
    lower, upper = ends
    return {"lower": lambda t: lower(t * divisor), "upper": lambda t: upper(t * divisor)}


def _poisson_interval(method: str, given: Inputs) -> Outputs:
    n, background = given.count("n"), given.mean("background")
    ends = _poisson_ends(method, n, background, *_levels(method, given))
    return _divided(ends, given.scale("exposure"))


def _gaussian_interval(method: str, given: Inputs) -> Outputs:
    sigma, (level, raised) = given.scale("sigma"), _levels(method, given)
    x = given.real("x") / sigma
    if method in CREDIBLE:
        ends = _credible(method, Gaussian(x), level, raised)
    elif method == "central":
        ends = classical.gaussian_central(x, level)
    elif method == "roe-woodroofe-1999":
        ends = classical.gaussian_conditional(x, level)
    else:
        ends = classical.gaussian_unified(x, level)
    return _divided(ends, 1 / sigma)


def _events(given: Inputs) -> Events:
    certain, ratios, background = given.certain(), given.ratios(), given.mean("background")
    if not background and not all(ratios):
        raise InputError("a ratio of 0 is impossible with no background")
    return (Events if len(ratios) + certain <= _LONG_LIST else LongEvents)(
        ratios, background, certain
    )


def _uncertain(given: Inputs) -> Uncertain:
    n, mean = given.count("n"), given.mean("background")
    error, share = (
        given.mean(name) if name in given else ZERO
        for name in ("background_error", "efficiency_error")
    )
    if share >= 1 or (error and not mean):
        raise InputError("efficiency_error must be below 1, and a background of 0 has no error")
    return Uncertain(n, mean, error * error / mean if error else ZERO, share * share)


def _counts(model: str, given: Inputs) -> Likelihood:
    if model == "poisson":
        return Likelihood(given.count("n"), given.mean("background"))
    return Likelihood(given.count("n_on"), given.mean("n_off"), given.positive("scale"))


def _onoff(given: Inputs) -> Uncertain:
    n, off, scale = given.count("n_on"), given.mean("n_off"), given.positive("scale")
    return Uncertain(n, (off + 1) * scale, scale, ZERO)


_POSTERIORS: dict[str, Callable[[Inputs], Posterior]] = {
    "poisson": lambda given: Poisson(given.count("n"), given.mean("background")),
    "gaussian": lambda given: Gaussian(given.real("x")),
    "events": _events,
    "onoff": _onoff,
    "uncertain": _uncertain,
}


def _credible_interval(model: str, method: str, given: Inputs) -> Outputs:
    ends = _credible(method, _POSTERIORS[model](given), *_levels(method, given))
    return _divided(ends, given.scale("exposure"))


def _onoff_profile(method: str, given: Inputs) -> Outputs:
    ends = _counts("onoff", given).interval(given.level(), method.endswith("bounded"))
    return _divided(ends, given.scale("exposure"))


def _distribution(model: str, given: Inputs) -> Outputs:
    posterior, theta = _POSTERIORS[model](given), given.real("theta")
    at = max(theta, ZERO)

    def part(compute: Callable[[Real], arb], pick: Callable[[fmpq, fmpq], fmpq]) -> Quantity:
        ball = enclosed(partial(compute, at))

        def compare(t: Real) -> int:
            try:
                return ball(t)
            except Undecided:
                if (exact := posterior.exact(at)) is None:
                    raise
                return sign(pick(*exact) - t)

        return compare

    return {
        "pdf": part(posterior.pdf, lambda pdf, _: pdf) if theta >= 0 else credible.zero,
        "cdf": part(posterior.cdf, lambda _, sf: 1 - sf),
        "sf": part(posterior.sf, lambda _, sf: sf),
    }


def _moments(model: str, given: Inputs) -> Outputs:
    posterior = _POSTERIORS[model](given)
    if isinstance(posterior, Uncertain) and 3 * posterior.variance >= 1:
        raise InputError("the posterior has no standard deviation")
    return dict(zip(("mean", "std"), credible.moments(posterior), strict=True))


def _significance(model: str, names: tuple[str, ...], given: Inputs) -> Outputs:
    """Those of the figures that are finite."""
    counts = _counts(model, given)
    tails = counts.tails()
    figures = enclosed(lambda: tails()[0]), counts.z_exact(), counts.z_likelihood_ratio()
    return {k: v for k, v in zip(_FIGURES, figures, strict=True) if k in names and v}


def _gamma_tails(given: Inputs) -> Outputs:
    tails = per_precision(partial(gamma_tails, given.positive("a"), given.non_negative("x")))
    return {"p": enclosed(lambda: tails()[0]), "q": enclosed(lambda: tails()[1])}


def _c_nm(given: Inputs) -> Outputs:
    ratios, m = given.ratios(), given.count("m")
    if m > len(ratios):
        raise InputError("m exceeds the number of ratios")
    return {"value": mean_product(ratios, m)}


def _poisson_coverage(method: str, given: Inputs) -> Outputs:
    theta, b, level = given.mean("theta"), given.mean("background"), given.level()
    if theta + b > 2 * limits.BELT_MEAN:
        raise InputError(f"background + theta is past the limit of {limits.BELT_MEAN}")
    ends = partial(_poisson_ends, method, b=b, level=level)
    return {"coverage": coverage.poisson_coverage(ends, theta, b, level)}


def _gaussian_coverage(method: str, given: Inputs) -> Outputs:
    theta, level = given.mean("theta"), given.level()
    return {"coverage": coverage.gaussian_coverage(theta, level, method == "conservative")}


SUITES: dict[str, Callable[[Inputs], Outputs]] = {
    **{f"poisson-{m}": partial(_poisson_interval, m) for m in (*METHODS, *PROFILE)},
    **{f"gaussian-{m}": partial(_gaussian_interval, m) for m in METHODS},
    **{
        f"{model}-{m}": partial(_credible_interval, model, m)
        for model in ("events", "onoff", "uncertain")
        for m in CREDIBLE
    },
    **{f"onoff-{m}": partial(_onoff_profile, m) for m in PROFILE},
    "gamma-tails": _gamma_tails,
    "normal-ppf": lambda given: {"x": normal_quantile(given.level("p"))},
    "c-nm": _c_nm,
    **{f"{model}-posterior": partial(_distribution, model) for model in _POSTERIORS},
    **{f"{model}-moments": partial(_moments, model) for model in _POSTERIORS},
    **{
        f"{model}-{name.replace('_', '-')}": partial(_significance, model, names)
        for model in ("poisson", "onoff")
        for name, names in [*((name, (name,)) for name in _FIGURES), ("significance", _FIGURES)]
    },
    **{
        f"coverage-poisson-{m}": partial(_poisson_coverage, m)
        for m in ("shortest", "conservative", "feldman-cousins")
    },
    **{
        f"coverage-gaussian-{m}": partial(_gaussian_coverage, m)
        for m in ("shortest", "conservative")
    },
}
