"""From a suite's name and a case's inputs to the true values of its outputs."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from flint import arb, fmpq

from refbelts._base import limits
from refbelts._base.errors import InputError
from refbelts._certify import asymptotic, classical, coverage, credible
from refbelts._certify.asymptotic import AsymptoticCLs
from refbelts._certify.background import detection_limit, z_exact
from refbelts._certify.balls import (
    HALF,
    ZERO,
    Comparator,
    Real,
    Undecided,
    cache_by_precision,
    divided,
    from_enclosure,
    sign,
    zero,
)
from refbelts._certify.counting import NO_PRIOR, ORDERINGS, CountingExperiment, likelihood_interval
from refbelts._certify.events import mean_product
from refbelts._certify.gamma import gamma_tails
from refbelts._certify.inputs import Inputs
from refbelts._certify.likelihood import Likelihood
from refbelts._certify.models import (
    BINNED,
    BINNED_LIKELIHOOD,
    COUNTING,
    FAMILIES,
    read_bins,
    read_efficiency_error,
    read_experiment,
    read_posterior,
)
from refbelts._certify.normal import Level, normal_quantile, normal_tail
from refbelts._certify.posteriors import Gaussian
from refbelts._certify.sensitivity import ExpectedLimit, binned_quantiles

Outputs = dict[str, Comparator]
Proof = Callable[[Inputs], Outputs]

CREDIBLE = credible.METHODS
#: The methods of both a count over a known background and a Gaussian measurement.
METHODS = (*CREDIBLE, *ORDERINGS, "central")
#: The names of the expected values, each with its number of sigmas.
BANDS = {
    "minus_2_sigma": -2,
    "minus_1_sigma": -1,
    "median": 0,
    "plus_1_sigma": 1,
    "plus_2_sigma": 2,
}
#: The cumulative probability Φ(k) of each expected value.
_BAND_LEVELS = {name: Level(HALF, fmpq(k)) if k else Level(HALF) for name, k in BANDS.items()}
_SIGNIFICANCES = ("p_value", "z_exact", "z_likelihood_ratio")


def _levels(method: str, given: Inputs) -> tuple[Level, Level | None]:
    """cl, and the `upper_cl` of conservative if that is given."""
    if method == "conservative" and "upper_cl" in given:
        return given.level(), given.level("upper_cl")
    return given.level(), None


def _per_exposure(outputs: Outputs, given: Inputs) -> Outputs:
    exposure = given.scale("exposure")
    return {name: divided(value, exposure) for name, value in outputs.items()}


def _interval(family: str, method: str, given: Inputs) -> Outputs:
    level, raised = _levels(method, given)
    if family in COUNTING:
        n = given.count(COUNTING[family])
        lower, upper = read_experiment(family, given).interval(method, n, level, raised)
    elif method in NO_PRIOR:
        lower, upper = likelihood_interval(method, read_bins(family, given), level)
    else:
        lower, upper = credible.interval(method, read_posterior(family, given), level, raised)
    return _per_exposure({"lower": lower, "upper": upper}, given)


def _gaussian_interval(method: str, given: Inputs) -> Outputs:
    sigma, (level, raised) = given.scale("sigma"), _levels(method, given)
    x = given.real("x") / sigma
    if method in CREDIBLE:
        lower, upper = credible.interval(method, Gaussian(x), level, raised)
    elif method == "central":
        lower, upper = classical.gaussian_central(x, level)
    elif method == "roe-woodroofe-1999":
        lower, upper = classical.gaussian_conditional(x, level)
    else:
        lower, upper = classical.gaussian_unified(x, level)
    return {"lower": divided(lower, 1 / sigma), "upper": divided(upper, 1 / sigma)}


def _distribution(family: str, given: Inputs) -> Outputs:
    posterior, theta = read_posterior(family, given), given.real("theta")
    at = max(theta, ZERO)

    def part(compute: Callable[[Real], arb], pick: Callable[[fmpq, fmpq], fmpq]) -> Comparator:
        in_balls = from_enclosure(partial(compute, at))

        def compare(t: Real) -> Real | int:
            try:
                return in_balls(t)
            except Undecided:
                if (exact := posterior.exact(at)) is None:
                    raise
                return sign(pick(*exact) - t)

        return compare

    return {
        "pdf": part(posterior.pdf, lambda pdf, _: pdf) if theta >= 0 else zero,
        "cdf": part(posterior.cdf, lambda _, sf: 1 - sf),
        "sf": part(posterior.sf, lambda _, sf: sf),
    }


def _moments(family: str, given: Inputs) -> Outputs:
    posterior = read_posterior(family, given)
    if 3 * posterior.efficiency_variance >= 1:
        raise InputError("the posterior has no standard deviation")
    return dict(zip(("mean", "std"), credible.moments(posterior), strict=True))


def _significance(family: str, names: tuple[str, ...], given: Inputs) -> Outputs:
    """Those of the named outputs that are finite."""
    n, experiment = given.count(COUNTING[family]), read_experiment(family, given)
    outputs = {
        "p_value": from_enclosure(lambda: experiment.null.tails(n)[0]),
        "z_exact": z_exact(experiment.null, n),
        "z_likelihood_ratio": Likelihood([experiment.bin(n)]).z_likelihood_ratio(),
    }
    return {name: value for name, value in outputs.items() if name in names and value}


def _binned_significance(family: str, given: Inputs, expected: bool = False) -> Outputs:
    """z if it is finite, and Φ(−z). The expected ones are those of the Asimov data of μ = 1."""
    bins = read_bins(family, given, with_counts=not expected)
    if expected:
        bins = [replace(each, count=each.signal + each.background) for each in bins]
    if any(each.count and not each.background for each in bins):
        return {"asymptotic_p_value": zero}
    z = cache_by_precision(Likelihood(bins).discovery_z)
    return {
        "z_likelihood_ratio": from_enclosure(z),
        "asymptotic_p_value": from_enclosure(lambda: normal_tail(z())),
    }


def _detection_limit(family: str, given: Inputs) -> Outputs:
    null = read_experiment(family, given).null
    threshold, limit = detection_limit(null, given.level(), given.level("power"))
    return {"threshold": threshold, "limit": divided(limit, given.scale("exposure"))}


def _sensitivity(family: str, method: str, names: tuple[str, ...], given: Inputs) -> Outputs:
    limit = ExpectedLimit(read_experiment(family, given), method, *_levels(method, given))
    outputs = {"mean": limit.mean} | {name: limit.quantile(p) for name, p in _BAND_LEVELS.items()}
    return _per_exposure({name: outputs[name] for name in names}, given)


def _binned_sensitivity(family: str, method: str, given: Inputs) -> Outputs:
    bins, error = read_bins(family, given, with_counts=False), read_efficiency_error(family, given)
    quantile = binned_quantiles(bins, error**2, method, *_levels(method, given))
    return _per_exposure({name: quantile(p) for name, p in _BAND_LEVELS.items()}, given)


def _asimov_sensitivity(family: str, given: Inputs) -> Outputs:
    test, level = AsymptoticCLs(read_bins(family, given, "counts" in given)), given.level()
    return _per_exposure({name: test.limit(level, k) for name, k in BANDS.items()}, given)


def _cls_limits(family: str, given: Inputs) -> Outputs:
    test, level = AsymptoticCLs(read_bins(family, given)), given.level()
    return {name: test.limit(level, k) for name, k in {"observed": None, **BANDS}.items()}


def _cls_values(family: str, given: Inputs) -> Outputs:
    test, mu = AsymptoticCLs(read_bins(family, given)), given.non_negative("mu")
    return {
        name: from_enclosure(partial(test.value, mu, k))
        for name, k in {"observed": None, **BANDS}.items()
    }


def _gamma_tails(given: Inputs) -> Outputs:
    tails = cache_by_precision(partial(gamma_tails, given.positive("a"), given.non_negative("x")))
    return {"p": from_enclosure(lambda: tails()[0]), "q": from_enclosure(lambda: tails()[1])}


def _c_nm(given: Inputs) -> Outputs:
    ratios, m = given.ratios(), given.count("m")
    if m > len(ratios):
        raise InputError("m exceeds the number of ratios")
    return {"value": mean_product(ratios, m)}


def _check_coverage_mean(name: str, mean: fmpq) -> None:
    if mean > 2 * limits.BELT_MEAN:
        raise InputError(f"{name} is past the limit of {limits.BELT_MEAN}")


def _poisson_coverage(method: str, given: Inputs) -> Outputs:
    theta, b, level = given.mean("theta"), given.mean("background"), given.level()
    _check_coverage_mean("background + theta", theta + b)
    ends = partial(CountingExperiment.poisson(b).interval, method, level=level)
    return {"coverage": coverage.poisson_coverage(ends, theta, b, level)}


def _onoff_coverage(method: str, given: Inputs) -> Outputs:
    theta, b, scale = given.mean("theta"), given.mean("background"), given.positive("scale")
    _check_coverage_mean("background + theta", theta + b)
    _check_coverage_mean("background/scale", b / scale)
    return {"coverage": coverage.onoff_coverage(method, theta, b, scale, given.level())}


def _gaussian_coverage(method: str, given: Inputs) -> Outputs:
    theta, level = given.mean("theta"), given.level()
    return {"coverage": coverage.gaussian_coverage(theta, level, method == "conservative")}


#: The methods that have a proof, for each family but the Gaussian.
_METHODS_OF = {
    "poisson": (*METHODS, *NO_PRIOR),
    "uncertain": CREDIBLE,
    "background-error": NO_PRIOR,
    "onoff": (*CREDIBLE, *NO_PRIOR),
    "onoff-efficiency": CREDIBLE,
    "events": CREDIBLE,
    "binned-efficiency": CREDIBLE,
    **dict.fromkeys(
        BINNED_LIKELIHOOD, (*CREDIBLE, "profile-likelihood-bounded", asymptotic.METHOD)
    ),
}


def _proofs() -> Iterator[tuple[str, Proof]]:
    """Each proof under the name of its suite. Some serve only results, and have no golden file."""
    for family, methods in _METHODS_OF.items():
        for method in methods:
            yield f"{family}-{method}", partial(_interval, family, method)
    for method in METHODS:
        yield f"gaussian-{method}", partial(_gaussian_interval, method)
    for family in FAMILIES:
        yield f"{family}-posterior", partial(_distribution, family)
        yield f"{family}-moments", partial(_moments, family)
    for family in ("poisson", "background-error", "onoff"):
        yield f"{family}-significance", partial(_significance, family, _SIGNIFICANCES)
        for name in _SIGNIFICANCES:
            yield f"{family}-{name.replace('_', '-')}", partial(_significance, family, (name,))
        yield f"{family}-detection-limit", partial(_detection_limit, family)
    for family in COUNTING:
        for method in _METHODS_OF[family]:
            yield f"sensitivity-{family}-{method}", partial(_sensitivity, family, method, (*BANDS,))
            yield f"mean-limit-{family}-{method}", partial(_sensitivity, family, method, ("mean",))
    for family in BINNED:
        for method in _METHODS_OF[family]:
            if method != asymptotic.METHOD:
                yield f"sensitivity-{family}-{method}", partial(_binned_sensitivity, family, method)
    for family in BINNED_LIKELIHOOD:
        yield f"sensitivity-{family}-{asymptotic.METHOD}", partial(_asimov_sensitivity, family)
        significance = partial(_binned_significance, family)
        yield f"{family}-significance", significance
        yield f"{family}-expected-significance", partial(significance, expected=True)
        yield f"{family}-cls-limits", partial(_cls_limits, family)
        yield f"{family}-cls-values", partial(_cls_values, family)
    for method in ("shortest", "conservative", "feldman-cousins"):
        yield f"coverage-poisson-{method}", partial(_poisson_coverage, method)
    for method in _METHODS_OF["onoff"]:
        yield f"coverage-onoff-{method}", partial(_onoff_coverage, method)
    for method in ("shortest", "conservative"):
        yield f"coverage-gaussian-{method}", partial(_gaussian_coverage, method)
    yield "gamma-tails", _gamma_tails
    yield "normal-ppf", lambda given: {"x": normal_quantile(given.level("p"))}
    yield "c-nm", _c_nm


SUITES = dict(_proofs())
