"""From a suite's name and a case's inputs to the true values of its outputs."""

from collections.abc import Callable
from functools import partial

from flint import arb, fmpq

from refbelts._base import limits
from refbelts._base.errors import InputError
from refbelts._certify import classical, coverage, credible
from refbelts._certify.balls import HALF, ZERO, Quantity, enclosed, larger, per_precision
from refbelts._certify.conditional import Conditional
from refbelts._certify.events import Events, mean_product
from refbelts._certify.gamma import gamma_tails
from refbelts._certify.inputs import Inputs
from refbelts._certify.long_events import LongEvents
from refbelts._certify.normal import Level, normal_quantile
from refbelts._certify.posteriors import Gaussian, Poisson, Posterior
from refbelts._certify.unified import Unified

Outputs = dict[str, Quantity]
Ends = tuple[Quantity, Quantity]

CREDIBLE = ("shortest", "upper", "conservative")
METHODS = (*CREDIBLE, "feldman-cousins", "feldman-cousins-raw", "roe-woodroofe-1999", "central")
#: Past this many events, quadrature beats the polynomial, whose cost is quadratic.
_LONG_LIST = 15_000


def _credible(method: str, posterior: Posterior, level: Level, raised: Level | None) -> Ends:
    if method == "upper":
        return credible.zero, credible.quantile(posterior, level)
    lower, upper = credible.shortest(posterior, level)
    if method == "shortest":
        return lower, upper
    if isinstance(posterior, Gaussian):
        return lower, larger(upper, normal_quantile(raised or level.times(HALF), posterior.x))
    return lower, larger(upper, credible.quantile(posterior, raised or level.times(fmpq(4, 5))))


def _poisson_ends(method: str, n: int, b: fmpq, level: Level, raised: Level | None = None) -> Ends:
    if method in CREDIBLE:
        return _credible(method, Poisson(n, b), level, raised)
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


def _events_interval(method: str, given: Inputs) -> Outputs:
    ends = _credible(method, _events(given), *_levels(method, given))
    return _divided(ends, given.scale("exposure"))


def _distribution(posterior: Posterior, given: Inputs) -> Outputs:
    theta = given.real("theta")
    at = max(theta, ZERO)
    return {
        "pdf": enclosed(lambda: posterior.pdf(at) if theta >= 0 else arb(0)),
        "cdf": enclosed(lambda: posterior.cdf(at)),
        "sf": enclosed(lambda: posterior.sf(at)),
    }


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
    **{f"poisson-{m}": partial(_poisson_interval, m) for m in METHODS},
    **{f"gaussian-{m}": partial(_gaussian_interval, m) for m in METHODS},
    **{f"events-{m}": partial(_events_interval, m) for m in CREDIBLE},
    "gamma-tails": _gamma_tails,
    "normal-ppf": lambda given: {"x": normal_quantile(given.level("p"))},
    "c-nm": _c_nm,
    "poisson-posterior": lambda given: _distribution(
        Poisson(given.count("n"), given.mean("background")), given
    ),
    "gaussian-posterior": lambda given: _distribution(Gaussian(given.real("x")), given),
    "events-posterior": lambda given: _distribution(_events(given), given),
    **{
        f"coverage-poisson-{m}": partial(_poisson_coverage, m)
        for m in ("shortest", "conservative", "feldman-cousins")
    },
    **{
        f"coverage-gaussian-{m}": partial(_gaussian_coverage, m)
        for m in ("shortest", "conservative")
    },
}
