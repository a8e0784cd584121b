"""Beyond the paper: a background and an efficiency η whose gamma priors are integrated out."""

from fractions import Fraction
from random import Random

from sympy import Function, S, Sum, Symbol, exp, factorial, gamma, log, oo, sqrt, symbols

import refbelts
from refbelts.proofs import _facts as facts
from refbelts.proofs import _points as points
from refbelts.proofs._claim import BEYOND, Proof, claim
from refbelts.proofs._claims.foundations import poisson_cdf
from refbelts.proofs._claims.poisson_conditional import convolution
from refbelts.proofs._numeric import DIGITS, Values, evaluate
from refbelts.proofs._relation import eq, ge, gt
from refbelts.proofs._symbols import (
    Expr,
    P,
    derivative,
    eps,
    i,
    j,
    k,
    m,
    n,
    named,
    pmf,
    theta,
    theta_0,
    z,
)
from refbelts.proofs._symbols import b as any_b
from refbelts.proofs._symbols import b_events as b

rho, omega, mu, eta, scale = symbols("ρ ω μ η a", positive=True)
_T, _MEAN, _ERROR, _DELTA = symbols("t b₀ σ δ", positive=True)
_OFF = Symbol("n_off", nonnegative=True)

_PRIOR = named(
    "g({0}; {1}, {2})",
    (_T, rho, omega),
    omega**rho * _T ** (rho - 1) * exp(-omega * _T) / gamma(rho),
)
_NEGATIVE_BINOMIAL = (
    gamma(rho + k) * omega**rho / (gamma(rho) * factorial(k) * (1 + omega) ** (rho + k))
)
#: w(k) is the probability of k background counts, whatever their distribution.
_W = Function("w", nonnegative=True)


def _background_average(term: Expr) -> Expr:
    return Sum(_W(k) * term, (k, 0, n))


_PROB_K_AT_MOST_N = _background_average(S.One)
_LIKELIHOOD = _background_average(pmf(n - k, theta))
_TAIL = _background_average(P(n - k, theta)) / _PROB_K_AT_MOST_N


def _weighted(point: Values, shape: Fraction, rate: Fraction) -> Values:
    point = {**point, rho: shape, omega: rate}
    distribution = {
        at: evaluate(_NEGATIVE_BINOMIAL, {**point, k: at}) for at in range(point[n] + 1)
    }
    return {**point, _W: distribution}


def _counts(low: int, high: int) -> points.Draw:
    """ε, θ, n, a background with an error that may exceed it, and an efficiency's μ."""

    def draw(random: Random) -> Values:
        mean, error = points.between(random, 0.5, 4), points.between(random, 0.2, 3)
        point = {**points.common(random), n: random.randint(low, high), _MEAN: mean, _ERROR: error}
        point[_DELTA] = points.between(random, 0.05, 0.5)
        point[mu] = 1 / point[_DELTA] ** 2
        return _weighted(point, (mean / error) ** 2, mean / error**2)

    return draw


def _errors(point: Values, efficiency: bool = False) -> dict[str, Fraction]:
    efficiency_error = point[_DELTA] if efficiency else Fraction(0)
    return {"background_error": point[_ERROR], "efficiency_error": efficiency_error}


def _posterior(point: Values, efficiency: bool = False) -> refbelts.PoissonPosterior:
    return refbelts.PoissonPosterior(point[n], point[_MEAN], **_errors(point, efficiency))


def _limit(point: Values, efficiency: bool = False) -> Expr:
    settings = {**_errors(point, efficiency), **points.level_arguments(point)}
    return refbelts.poisson_interval(point[n], point[_MEAN], **settings).upper


@claim(
    "uncertain-background-marginal",
    BEYOND,
    "If b has the gamma prior g(b; ρ, ω), with mean ρ/ω and variance ρ/ω², "
    "its count K is negative binomial",
    distribution=_NEGATIVE_BINOMIAL,
)
def marginal(p: Proof, distribution: Expr) -> None:
    prior = p.unfold(_PRIOR(b, rho, omega)).left
    p.gamma_integral("The prior is proper", prior, b, rho, omega, S.One)
    p.gamma_integral("Its mean", b * prior, b, rho + 1, omega, rho / omega)
    square = (rho / omega) ** 2 + rho / omega**2
    p.gamma_integral("Its mean square", b**2 * prior, b, rho + 2, omega, square)
    p.gamma_integral(
        "w(k), the probability of K = k", pmf(k, b) * prior, b, rho + k, 1 + omega, distribution
    )
    p.spot_check(
        "With ρ = (b₀/σ)² and ω = b₀/σ², PoissonPosterior.pdf at 0",
        distribution.subs(k, n) / Sum(distribution, (k, 0, n)),
        _counts(1, 12),
        lambda v: _posterior(v).pdf(0, digits=DIGITS),
    )


@claim(
    "uncertain-background-tail",
    BEYOND,
    "The posterior beyond θ is Prob(K + J ≤ n)/Prob(K ≤ n), where J is Poisson with mean θ",
    tail=_TAIL,
)
def background_tail(p: Proof, tail: Expr) -> None:
    for earlier in (poisson_cdf, marginal):
        p.use(earlier)
    p.apply("At a given b the count is K + J", p.use(convolution), {any_b: b, m: n})
    p.fact(facts.FINITE_SUMS, "Averaging over any prior for b turns each p_b(k) into w(k)")
    p.assume("K can be as small as n", gt(_PROB_K_AT_MOST_N, 0))
    antiderivative = -_background_average(P(n - k, theta))
    p.integral(
        "The marginal of n is Prob(K ≤ n)",
        _LIKELIHOOD,
        (theta, 0, oo),
        antiderivative,
        _PROB_K_AT_MOST_N,
    )
    p.fact(facts.BAYES, "The posterior is the likelihood over the marginal")
    density, value = _LIKELIHOOD / _PROB_K_AT_MOST_N, tail.subs(theta, theta_0)
    p.integral(
        "The posterior beyond θ₀",
        density,
        (theta, theta_0, oo),
        antiderivative / _PROB_K_AT_MOST_N,
        value,
    )
    p.fact(facts.CONDITIONING, "Its numerator sums over the ways to reach K + J ≤ n")
    draw = _counts(1, 12)
    p.spot_check(
        "PoissonPosterior.sf", tail, draw, lambda v: _posterior(v).sf(v[theta], digits=DIGITS)
    )


@claim(
    "uncertain-zero-count",
    BEYOND,
    "At n = 0 the interval is [0, −ln ε], whatever the background and its prior",
    end=-log(eps),
)
def zero_count(p: Proof, end: Expr) -> None:
    p.use(background_tail)
    p.assume("K can be 0", gt(_W(0), 0))
    tail = exp(-theta)
    p.show("The tail does not depend on the background", eq(_TAIL.subs(n, 0), tail))
    density = p.show("Nor does the density", eq(-derivative(tail, theta), exp(-theta))).right
    p.show("Its derivative is negative", gt(0, derivative(density, theta)))
    p.fact(facts.MEAN_VALUE, "So it decreases, and its level sets start at 0")
    p.apply_increasing("−ln ε is positive", log, gt(1, eps))
    there = p.define("Take the limit claimed", eq(theta, end))
    p.show("The tail there is ε", eq(tail, eps), using=[there])
    p.spot_check("poisson_interval", end, _counts(0, 0), _limit)


def _on_and_off(random: Random) -> Values:
    # The matching error is a fraction only if n_off + 1 is a square.
    root, ratio = points.between(random, 1, 5), points.between(random, 0.1, 2)
    point = {**points.common(random), n: random.randint(1, 12), _OFF: root**2 - 1, scale: ratio}
    point |= {_MEAN: ratio * root**2, _ERROR: ratio * root, _DELTA: 0}
    return _weighted(point, root**2, 1 / ratio)


@claim(
    "onoff-gamma-prior",
    BEYOND,
    "From a flat prior, an off count with mean b/a gives b a gamma density with mean a(n_off + 1)"
    " and error a√(n_off + 1)",
    mean=scale * (_OFF + 1),
    error=scale * sqrt(_OFF + 1),
)
def on_and_off(p: Proof, mean: Expr, error: Expr) -> None:
    p.use(background_tail)
    likelihood = (b / scale) ** _OFF * exp(-b / scale) / gamma(_OFF + 1)
    p.gamma_integral("Its marginal under a flat prior", likelihood, b, _OFF + 1, 1 / scale, scale)
    p.fact(facts.BAYES, "The off count's posterior for b is the on count's prior")
    p.show("That is a gamma density", eq(likelihood / scale, _PRIOR(b, _OFF + 1, 1 / scale)))
    matched = [p.define("Take this background", eq(_MEAN, mean))]
    matched.append(p.define("Take this error", eq(_ERROR, error)))
    p.show("They give the same shape", eq((_MEAN / _ERROR) ** 2, _OFF + 1), using=matched)
    p.show("They give the same rate", eq(_MEAN / _ERROR**2, 1 / scale), using=matched)
    p.spot_check(
        "OnOffPosterior.sf",
        _TAIL,
        _on_and_off,
        lambda v: refbelts.OnOffPosterior(v[n], v[_OFF], v[scale]).sf(v[theta], digits=DIGITS),
    )
    p.spot_check(
        "With the matching background_error, PoissonPosterior.sf",
        _TAIL,
        _on_and_off,
        lambda v: _posterior(v).sf(v[theta], digits=DIGITS),
    )


#: The distribution of J if the efficiency is uncertain: negative binomial, in x = θ/(θ + μ).
_SIGNAL = (
    gamma(mu - 1 + j)
    * mu ** (mu - 1)
    * theta**j
    / (gamma(mu - 1) * factorial(j) * (theta + mu) ** (mu - 1 + j))
)
_EFFICIENCY = _PRIOR(eta, mu, mu)


@claim(
    "uncertain-efficiency-tail",
    BEYOND,
    "If the efficiency η has the prior g(η; μ, μ) with μ > 1, the same tail holds "
    "with a negative binomial J, of shape μ − 1",
    distribution=_SIGNAL,
)
def efficiency_tail(p: Proof, distribution: Expr) -> None:
    p.use(background_tail)
    p.assume("Its error, 1/√(μ), is below 1", gt(mu, 1))
    p.fact(facts.EXCHANGE, "Take m = n − k signal counts, and integrate over θ before η")
    beyond = P(m, eta * theta_0) / eta
    antiderivative = -P(m, eta * theta) / eta
    p.integral("At a given η", pmf(m, eta * theta), (theta, theta_0, oo), antiderivative, beyond)
    p.unfold(P(m, eta * theta))
    term, norm = pmf(j, eta * theta) / eta * _EFFICIENCY, mu / (mu - 1)
    text = "Each of those terms, averaged over η, is μ/(μ − 1) times Prob(J = j)"
    p.gamma_integral(text, term, eta, mu - 1 + j, theta + mu, norm * distribution)
    p.gamma_integral(
        "At θ = 0 they add up to that factor", _EFFICIENCY / eta, eta, mu - 1, mu, norm
    )
    p.fact(facts.BAYES, "The factor cancels, and Prob(J ≤ n − k) takes the place of P_θ(n − k)")
    p.spot_check(
        "PoissonPosterior.sf",
        _background_average(Sum(distribution, (j, 0, n - k))) / _PROB_K_AT_MOST_N,
        _counts(1, 8),
        lambda v: _posterior(v, efficiency=True).sf(v[theta], digits=DIGITS),
    )


@claim(
    "uncertain-efficiency-zero-count",
    BEYOND,
    "If η has the prior g(η; μ, μ) with μ > 1, the limit at n = 0 is μ[ε^(1/(1−μ)) − 1] for any "
    "background",
    end=mu * (exp(-log(eps) / (mu - 1)) - 1),
)
def efficiency_zero_count(p: Proof, end: Expr) -> None:
    p.use(efficiency_tail)
    p.use(zero_count)
    p.assume("The efficiency's error is below 1", gt(mu, 1))
    power = (1 - mu) * (log(theta + mu) - log(mu))
    p.show("The tail is Prob(J = 0), whose log is", eq(log(_SIGNAL.subs(j, 0)), power))
    terms = mu * (mu - 1) / (theta + mu) ** 2
    rise = derivative(power, theta) ** 2 + derivative(derivative(power, theta), theta)
    p.show("The tail is convex", gt(rise, 0), terms)
    p.fact(facts.MEAN_VALUE, "So the density decreases, and its level sets start at 0")
    there = p.cancel_increasing(
        "At the limit", exp, eq(log(end + mu), log(mu) - log(eps) / (mu - 1))
    )
    p.show("So it leaves ε outside", eq(power.subs(theta, end), log(eps)), using=[there])
    p.spot_check("poisson_interval", end, _counts(0, 0), lambda v: _limit(v, efficiency=True))


_MOMENT = (
    mu**i
    * gamma(mu - 1 - i)
    / gamma(mu - 1)
    * _background_average(factorial(n - k + i) / factorial(n - k))
    / _PROB_K_AT_MOST_N
)


@claim(
    "uncertain-efficiency-moments",
    BEYOND,
    "The posterior's moment of order i exists if and only if μ > i + 1: "
    "the mean for μ > 2, and the variance for μ > 3",
    threshold=i + 1,
    moment=_MOMENT,
)
def moments(p: Proof, threshold: Expr, moment: Expr) -> None:
    p.use(efficiency_tail)
    p.assume("The efficiency's error is below 1", gt(mu, 1))
    p.assume("K can be as small as n", gt(_PROB_K_AT_MOST_N, 0))
    p.fact(facts.EXCHANGE, "Take m = n − k signal counts, and integrate over θ before η")
    mean, rising = Symbol("θ", positive=True), factorial(m + i) / factorial(m)
    term = mean**i * pmf(m, eta * mean)
    p.gamma_integral("At a given η", term, mean, m + i + 1, eta, rising / eta ** (i + 1))
    weight = _EFFICIENCY / eta ** (i + 1)
    with p.case("If μ is above the threshold", gt(mu, threshold)):
        factor = mu ** (i + 1) * gamma(mu - 1 - i) / gamma(mu)
        p.gamma_integral("The average over η is finite", weight, eta, mu - 1 - i, mu, factor)
        total = factor * _background_average(rising.subs(m, n - k))
        text = "Add up over k, and divide by the same at i = 0"
        p.show(text, eq(total / (mu / (mu - 1) * _PROB_K_AT_MOST_N), moment))
    with p.otherwise("If it is not"), p.suppose("Put η = e^(−z), for z ≥ 0", ge(z, 0)):
        exponent = (i + 1 - mu) * z - mu * exp(-z)
        front = mu**mu / gamma(mu)
        p.show("The integrand in z", eq((eta * weight).subs(eta, exp(-z)), front * exp(exponent)))
        margin = p.apply_increasing("As η ≤ 1", exp, ge(0, -z)).difference
        p.apply_increasing(
            "The integrand stays above a constant",
            exp,
            ge(exponent, -mu),
            (i + 1 - mu) * z,
            mu * margin,
        )
        p.fact(facts.INTEGRAL_ORDER, "So its integral over all z ≥ 0 is infinite")
    first, second = moment.subs(i, 1), moment.subs(i, 2)
    for name, value in (("mean", first), ("std", sqrt(second - first**2))):
        p.spot_check(
            f"PoissonPosterior.{name}",
            value,
            _counts(0, 8),
            lambda v, name=name: getattr(_posterior(v, efficiency=True), name)(digits=DIGITS),
        )
