"""Beyond the paper: several bins with one signal strength μ, and asymptotic CLs."""

from random import Random

from sympy import Function, Min, Product, Sum, Symbol, log, sqrt, symbols

import refbelts
from refbelts.proofs import _facts as facts
from refbelts.proofs import _points as points
from refbelts.proofs._claim import BEYOND, Proof, claim
from refbelts.proofs._claims.events import likelihood
from refbelts.proofs._claims.foundations import normal_log_concave
from refbelts.proofs._claims.profile import deviance
from refbelts.proofs._numeric import DIGITS, Values, number
from refbelts.proofs._relation import eq, ge, gt
from refbelts.proofs._symbols import (
    Expr,
    Phi,
    PhiInverse,
    derivative,
    eps,
    k,
    n,
    phi,
    pmf,
    substitute,
    theta,
    z,
)
from refbelts.proofs._symbols import b_events as b

mu = Symbol("μ", nonnegative=True)

#: The count, signal and background of bin k, for k from 1 to N.
_COUNT = Function("n", integer=True, nonnegative=True)
_SIGNAL = Function("s", nonnegative=True)
_BACKGROUND = Function("b", positive=True)
_N = Symbol("N", integer=True, positive=True)
_TOTAL_SIGNAL, _TOTAL_BACKGROUND = symbols("S B", positive=True)

_MEAN = mu * _SIGNAL(k) + _BACKGROUND(k)


def _over_bins(term: Expr) -> Expr:
    return Sum(term, (k, 1, _N))


def _random_bins(random: Random) -> Values:
    bins = range(1, random.randint(2, 4) + 1)
    return {
        _N: len(bins),
        mu: points.between(random, 0.1, 3),
        _COUNT: {each: random.randint(0, 6) for each in bins},
        _SIGNAL: {each: points.between(random, 0.1, 3) for each in bins},
        _BACKGROUND: {each: points.between(random, 0.1, 4) for each in bins},
    }


def _event_posterior_ratio(point: Values) -> Expr:
    """The library's density at θ = μS over that at 0, with each bin entered as events."""
    signal, background = sum(point[_SIGNAL].values()), sum(point[_BACKGROUND].values())
    ratios = []
    for each, count in point[_COUNT].items():
        ratio = (point[_SIGNAL][each] / signal) / (point[_BACKGROUND][each] / background)
        ratios += [ratio for _ in range(count)]
    pdf = refbelts.EventPosterior(ratios, background).pdf
    return number(pdf(point[mu] * signal, digits=DIGITS)) / number(pdf(0, digits=DIGITS))


@claim(
    "binned-reduction",
    BEYOND,
    "With known backgrounds b_k > 0, bin k is n_k events of Sec. 6 with the ratio "
    "(s_k/S)/(b_k/B), the background B and θ = μS",
    ratio=(_SIGNAL(k) / _TOTAL_SIGNAL) / (_BACKGROUND(k) / _TOTAL_BACKGROUND),
)
def reduction(p: Proof, ratio: Expr) -> None:
    p.use(likelihood)
    total = p.define("S is the total signal", eq(_TOTAL_SIGNAL, _over_bins(_SIGNAL(k))))
    p.define("B is the total background", eq(_TOTAL_BACKGROUND, _over_bins(_BACKGROUND(k))))
    signal = mu * _TOTAL_SIGNAL
    factor = _TOTAL_BACKGROUND + signal * ratio
    p.show(
        "A bin's mean is a constant times the factor of one event in Eq. 13",
        eq(_MEAN, _BACKGROUND(k) / _TOTAL_BACKGROUND * factor),
    )
    p.fact(facts.LOG_PRODUCT, "Each log-likelihood is a sum over the bins")
    of_bins = _over_bins(_COUNT(k) * log(_MEAN) - _MEAN)
    of_events = _over_bins(_COUNT(k) * log(factor)) - signal
    score = _over_bins(_COUNT(k) * _SIGNAL(k) / _MEAN)
    p.show(
        "The log-likelihood of the bins has the derivative",
        eq(derivative(of_bins, mu), score - _over_bins(_SIGNAL(k))),
    )
    p.show("That of the events has", eq(derivative(of_events, mu), score - _TOTAL_SIGNAL))
    p.show(
        "The two are equal",
        eq(score - _over_bins(_SIGNAL(k)), score - _TOTAL_SIGNAL),
        using=[total],
    )
    p.fact(facts.EQUAL_DERIVATIVES, "So the two likelihoods are proportional")
    p.fact(facts.CHANGE_OF_VARIABLE, "A flat prior on μ is flat on θ, so the posteriors agree")
    p.spot_check(
        "As a ratio to its value at 0, EventPosterior.pdf",
        Product(pmf(_COUNT(k), _MEAN) / pmf(_COUNT(k), _BACKGROUND(k)), (k, 1, _N)),
        _random_bins,
        _event_posterior_ratio,
    )


#: One bin with the signal θ = μs. Its b ± σ stands for an auxiliary count m with the mean τβ.
_SIGMA, _M, _TAU, _ANY_BETA = symbols("σ m τ β′", positive=True)
_BETA, _C, _R = symbols("β C R", real=True)

_LINEAR = n + _M - (1 + _TAU) * theta
_DISCRIMINANT = _C**2 + 4 * (1 + _TAU) * _M * theta


def _quadratic(beta: Expr) -> Expr:
    return (1 + _TAU) * beta**2 - _C * beta - _M * theta


def _bin_at_its_upper_limit(random: Random) -> Values:
    """A bin with a whole auxiliary count, which makes it an on/off measurement."""
    point = {n: random.randint(10, 40), _M: random.randint(1, 9)}
    point |= {_TAU: points.between(random, 1, 5), eps: points.between(random, 0.01, 0.4)}
    ends = refbelts.onoff_interval(
        point[n],
        point[_M],
        1 / point[_TAU],
        method="profile-likelihood",
        **points.level_arguments(point),
    )
    return {**point, theta: ends.upper}


@claim(
    "binned-profile-background",
    BEYOND,
    "For a bin with the signal θ and the background b ± σ, the best-fit background is the "
    "positive root of (1 + τ)β² − Cβ − mθ = 0, with m = (b/σ)², τ = b/σ² and C = n + m − (1 + τ)θ",
    best=(_C + _R) / (2 * (1 + _TAU)),
)
def best_background(p: Proof, best: Expr) -> None:
    auxiliary = [
        p.define("m is the auxiliary count", eq(_M, (b / _SIGMA) ** 2)),
        p.define("Its mean is τβ", eq(_TAU, b / _SIGMA**2)),
    ]
    p.show("Alone, it estimates β as b", eq(_M / _TAU, b), using=auxiliary)
    p.show("Its error is σ", eq(sqrt(_M) / _TAU, _SIGMA), using=auxiliary)
    linear = p.define("C stands for", eq(_C, _LINEAR))
    scaled = (1 + _TAU) * theta
    terms = (scaled - n) ** 2, 2 * _M * (scaled + n), _M**2
    p.show("The discriminant is positive", gt(_DISCRIMINANT, 0), *terms, using=[linear])
    root = p.define("R is its square root", eq(_R, sqrt(_DISCRIMINANT)))
    with p.routine():
        p.show("R is positive", gt(_R, 0), using=[root])
    fit = p.define("β is the larger root", eq(_BETA, best))
    rules = [fit, root, linear]
    p.show("It solves the quadratic", eq(_quadratic(_BETA), 0), using=rules)

    positive, divisor = gt(_BETA, 0), 2 * (1 + _TAU)
    with p.case("If C ≥ 0", ge(_C, 0)):
        one = p.show("β is positive", positive, _C / divisor, _R / divisor, using=rules)
    with p.otherwise("If C < 0"):
        with p.routine():
            parts = (n + _M) / (1 + _TAU), -_C / (1 + _TAU)
            p.show("There is a signal", gt(theta, 0), *parts, using=[linear])
            p.show("The divisor below is positive", gt(_R - _C, 0), _R, -_C)
        other = p.show("β is positive", positive, 2 * _M * theta / (_R - _C), using=rules)
    p.join_cases(one, other)

    mean = theta + _ANY_BETA
    cost = 2 * (mean - n * log(mean) + _TAU * _ANY_BETA - _M * log(_ANY_BETA))
    first = 2 * _quadratic(_ANY_BETA) / (_ANY_BETA * mean)
    p.show(
        "At any background β′, the derivative of −2 ln L has the sign of the quadratic",
        eq(derivative(cost, _ANY_BETA), first),
        using=[linear],
    )
    second = derivative(derivative(cost, _ANY_BETA), _ANY_BETA)
    p.show("−2 ln L is convex", gt(second, 0), 2 * n / mean**2, 2 * _M / _ANY_BETA**2)
    p.fact(facts.CONVEX, "So β is the best fit")

    beta = substitute(substitute(best, {_R: sqrt(_DISCRIMINANT)}), {_C: _LINEAR})
    p.spot_check(
        "As z², the deviance at the upper limit of the method profile-likelihood",
        deviance(n, theta + beta) + deviance(_M, _TAU * beta),
        _bin_at_its_upper_limit,
        PhiInverse(1 - eps / 2) ** 2,
    )


#: In units of the standard error of μ: the best fit, the tested μ, and the distance between them.
_K = Symbol("k", real=True)
_A, _DISTANCE = symbols("a w", positive=True)
_EXPECTED_CLS = Phi(_K - _A) / Phi(_K)


def _cls(t: Expr) -> Expr:
    """Asymptotic CLs, from the transformed test statistic."""
    return Phi(-t - _A) / Phi(-t)


def _gaussian_limit(random: Random) -> Values:
    """A k of the band, with the paper's upper limit for the measurement x = k as a."""
    point = {**points.common(random), _K: random.randint(-2, 2)}
    ends = refbelts.gaussian_interval(point[_K], method="upper", **points.level_arguments(point))
    return {**point, _A: ends.upper}


@claim(
    "binned-expected-cls",
    BEYOND,
    "If −2 ln L is a parabola, the best fit is k standard errors and the tested μ is a > max(0, "
    "k) of them, then asymptotic CLs is Φ(k − a)/Φ(k), which increases with k and decreases with "
    "a",
    value=_EXPECTED_CLS,
)
def expected_cls(p: Proof, value: Expr) -> None:
    _, decreasing = p.use(normal_log_concave)
    p.assume("The tested μ is above the best fit", gt(_A, _K))
    distance = p.define("w is the distance between them", eq(_DISTANCE, _A - _K))
    q = Symbol("q", real=True)
    statistic = p.define(
        "Asymptotically −2 ln L is a parabola, and its fit is bounded by 0",
        eq(q, _DISTANCE**2 - Min(_K, 0) ** 2),
    )
    with p.case("If k ≥ 0", ge(_K, 0)):
        square = p.show("q is a square", eq(q, _DISTANCE**2), using=[statistic, p.minimum(0, _K)])
        terms = _K * _A, _K * _DISTANCE
        p.show("It is at most a²", ge(_A**2, q), *terms, using=[square, distance])
        with p.routine():
            p.show("It is positive", gt(q, 0), using=[square])
        p.show("So t = √q − a", eq(_cls(sqrt(q) - _A), value), using=[square, distance])
    with p.otherwise("If k < 0"):
        rules = [statistic, p.minimum(_K, 0), distance]
        p.show("q exceeds a²", gt(q, _A**2), -2 * _A * _K, using=rules)
        p.show("So t = (q − a²)/(2a)", eq(_cls((q - _A**2) / (2 * _A)), value), using=rules)
    drop = p.increasing("φ/Φ is lower at k", -phi(z) / Phi(z), (z, _K - _A, _K), decreasing)
    p.show("CLs increases with k", gt(derivative(value, _K), 0), drop.difference * value)
    p.show("CLs decreases with a", gt(0, derivative(value, _A)))
    p.fact(
        facts.ORDER,
        "With no signal the best fit is standard normal, so this is the Φ(k) quantile of CLs",
    )
    p.spot_check(
        "As the posterior probability beyond a for x = k, GaussianPosterior.sf",
        value,
        _gaussian_limit,
        lambda v: refbelts.GaussianPosterior(v[_K]).sf(v[_A], digits=DIGITS),
    )


@claim(
    "binned-expected-limit",
    BEYOND,
    "For cl = 1 − ε ≥ 0.5, the expected CLs at k standard errors is ε at a = k + Φ⁻¹[1 − εΦ(k)], "
    "the limit of Eq. 5 for x = k",
    limit=_K + PhiInverse(1 - eps * Phi(_K)),
)
def expected_limit(p: Proof, limit: Expr) -> None:
    p.use(expected_cls)
    p.assume("The level is at least 50%", ge(1, 2 * eps))
    p.cancel_increasing("This a is positive", Phi, gt(limit - _K, -_K), (1 - eps) * Phi(_K))
    terms = (1 - 2 * eps) / 2, eps * (1 - Phi(_K))
    p.cancel_increasing("It exceeds k", Phi, gt(limit - _K, 0), *terms)
    p.show("CLs is ε there", eq(substitute(_EXPECTED_CLS, {_A: limit}), eps))
    p.fact(facts.MEAN_VALUE, "CLs decreases with a, so no other a gives ε")
    p.spot_check("The method upper of gaussian_interval", limit, _gaussian_limit, _A)
