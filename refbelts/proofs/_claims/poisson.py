"""Secs. 4.2 and 7: the interval for a count over a known background."""

from fractions import Fraction

from sympy import Symbol, exp, factorial, log, oo

from refbelts import PoissonPosterior, special
from refbelts.proofs import _facts as facts
from refbelts.proofs import _points as points
from refbelts.proofs._claim import Proof, claim
from refbelts.proofs._claims.foundations import level_set_shortest, poisson_cdf
from refbelts.proofs._numeric import DIGITS, Values
from refbelts.proofs._relation import eq, ge, gt
from refbelts.proofs._symbols import (
    Expr,
    P,
    b,
    derivative,
    eps,
    explicit,
    lam,
    lower,
    n,
    named,
    pmf,
    theta,
    theta_0,
    upper,
)

DENSITY = pmf(n, theta + b) / P(n, b)
#: The posterior probability beyond θ.
TAIL = P(n, theta + b) / P(n, b)
MASS = (P(n, b + lower) - P(n, b + upper)) / P(n, b)


_H = named("H_({1})({0})", (theta, n), 1 - P(n, theta))


def gamma_cdf(mean: Expr) -> Expr:
    """The appendix's H_n, as `poisson-incomplete-gamma` proves."""
    return _H(mean, n)


def _pdf(point: Values) -> Expr:
    return points.poisson_posterior(point).pdf(point[theta], digits=DIGITS)


@claim(
    "poisson-marginal",
    "Sec. 4.2",
    "The marginal of n under the flat prior is P_b(n)",
    eqs=(8,),
    value=P(n, b),
)
def marginal(p: Proof, value: Expr) -> None:
    p.use(poisson_cdf)
    p.integral("Integrate over θ ≥ 0", pmf(n, theta + b), (theta, 0, oo), -P(n, theta + b), value)
    p.integral("The same in λ = θ + b", pmf(n, lam), (lam, b, oo), -P(n, lam), value)
    antiderivative = -factorial(n) * P(n, theta)
    p.integral(
        "The integral cited", theta**n * exp(-theta), (theta, 0, oo), antiderivative, factorial(n)
    )
    p.spot_check("PoissonPosterior.pdf", pmf(n, theta + b) / value, points.any_count, _pdf)


@claim(
    "poisson-posterior",
    "Sec. 4.2",
    "The posterior p_(θ+b)(n)/P_b(n) is proper",
    eqs=(9,),
    density=DENSITY,
)
def posterior(p: Proof, density: Expr) -> None:
    p.use(marginal)
    p.fact(facts.BAYES, "The posterior is the likelihood over the marginal")
    p.integral("It is normalised", density, (theta, 0, oo), -TAIL, 1)
    p.spot_check("PoissonPosterior.pdf", density, points.any_count, _pdf)


@claim(
    "poisson-credible-level",
    "Sec. 4.2",
    "[ℓ, u] has the probability [P_(b+ℓ)(n) − P_(b+u)(n)]/P_b(n)",
    eqs=(10,),
    value=MASS,
)
def credible_level(p: Proof, value: Expr) -> None:
    p.use(posterior)
    p.integral("Integrate the posterior", DENSITY, (theta, lower, upper), -TAIL, value)
    for draw in (points.any_count, points.large_count):
        p.spot_check("poisson_interval", value, draw, 1 - eps)


@claim(
    "poisson-level-set",
    "Sec. 4.2",
    "The posterior is log-concave and peaks at max(0, n − b), so its level set is an interval",
    eqs=(11,),
    mode=n - b,
)
def level_set(p: Proof, mode: Expr) -> None:
    p.use(posterior)
    p.use(level_set_shortest)
    rate = (b + mode - lam) / lam
    p.show(
        "In λ = θ + b > 0, the derivative of the log", eq(derivative(log(pmf(n, lam)), lam), rate)
    )
    p.show("That derivative never increases", ge(0, derivative(rate, lam)), n / lam**2)
    p.fact(facts.UNIMODAL, "So {θ ≥ 0: density ≥ c} is an interval")
    ends = DENSITY.subs(theta, lower), DENSITY.subs(theta, upper)
    p.spot_check(
        "The density at both limits of poisson_interval", ends[0], points.large_count, ends[1]
    )
    p.spot_check(
        "PoissonPosterior.mode",
        mode,
        points.large_count,
        lambda v: points.poisson_posterior(v).mode(digits=DIGITS),
    )


@claim(
    "poisson-zero-count",
    "Secs. 2, 5.2",
    "At n = 0 the interval is [0, −ln ε], whatever the background",
    end=-log(eps),
)
def zero_count(p: Proof, end: Expr) -> None:
    p.use(credible_level)
    density = DENSITY.subs(n, 0)
    p.show("The posterior does not depend on b", eq(density, exp(-theta)))
    p.show("Its derivative is negative", gt(0, derivative(density, theta)))
    p.fact(facts.MEAN_VALUE, "So it decreases, and its level sets start at 0")
    p.apply_increasing("−ln ε is positive", log, gt(1, eps))
    p.show(
        "[0, −ln ε] has probability 1 − ε",
        eq(MASS.subs(n, 0).subs({lower: 0, upper: end}), 1 - eps),
    )
    p.spot_check("poisson_interval", end, points.count(0, 0), upper)


@claim(
    "poisson-cls",
    "Sec. 7",
    "CLs = P_(θ+b)(n)/P_b(n) is the posterior probability beyond θ, so its limit is a posterior "
    "quantile",
    cls=P(n, theta_0 + b) / P(n, b),
)
def cls_identity(p: Proof, cls: Expr) -> None:
    p.use(posterior)
    p.integral("The posterior beyond θ₀", DENSITY, (theta, theta_0, oo), -TAIL, cls)
    p.spot_check("The method upper", cls.subs(theta_0, upper), points.count(0, 12, "upper"), eps)


@claim(
    "poisson-incomplete-gamma",
    "Appendix",
    "H_n(μ) = 1 − P_μ(n)",
    value=explicit(gamma_cdf(theta)),
)
def incomplete_gamma(p: Proof, value: Expr) -> None:
    p.use(poisson_cdf)
    integrand = lam**n * exp(-lam) / factorial(n)
    p.integral("H_n by its definition, at μ = θ", integrand, (lam, 0, theta), -P(n, lam), value)
    p.spot_check(
        "gamma_p",
        value,
        points.any_count,
        lambda v: special.gamma_p(v[n] + 1, v[theta], digits=DIGITS),
    )


@claim(
    "erratum-posterior-cdf",
    "Appendix",
    "Q(θ₀|n) = [H_n(b + θ₀) − H_n(b)]/P_b(n); the paper has θ for θ₀",
    explanation="The appendix integrates the posterior up to θ₀, but prints the result with θ in "
    "place of θ₀. Nothing else depends on it.",
    printed=(gamma_cdf(b + theta) - gamma_cdf(b)) / P(n, b),
    corrected=(gamma_cdf(b + theta_0) - gamma_cdf(b)) / P(n, b),
)
def posterior_cdf(p: Proof, printed: Expr, corrected: Expr) -> None:
    p.use(posterior)
    p.use(incomplete_gamma)
    value = Symbol("Q")
    point = {n: 5, b: 3, theta: 1, theta_0: Fraction(2)}
    point[value] = PoissonPosterior(5, 3).cdf(2, digits=DIGITS)
    p.refute("The two differ unless θ = θ₀", eq(value, printed), point)
    p.integral("The posterior up to θ₀", DENSITY, (theta, 0, theta_0), -TAIL, corrected)
    p.spot_check(
        "PoissonPosterior.cdf",
        corrected.subs(theta_0, theta),
        points.any_count,
        lambda v: points.poisson_posterior(v).cdf(v[theta], digits=DIGITS),
    )


_TAU = Symbol("τ", positive=True)


@claim(
    "reciprocal-metric",
    "Sec. 7",
    "In τ = 1/θ the prior is dτ/τ²; if ℓ > 0, then [1/u, 1/ℓ] is still credible but is not a "
    "level set",
    prior=1 / _TAU**2,
)
def reciprocal_metric(p: Proof, prior: Expr) -> None:
    height = Symbol("c", positive=True)
    p.show("|dθ/dτ| gives the induced prior", eq(-derivative(1 / _TAU, _TAU), prior))
    p.fact(
        facts.CHANGE_OF_VARIABLE,
        "The posterior takes the same factor, so probabilities are unchanged",
    )
    p.assume("The interval is two-sided", gt(lower, 0))
    width = p.assume("It has a positive length", gt(upper, lower)).difference
    p.show("So u > 0", gt(upper, 0), width, lower)
    p.show("Its ends change places", gt(1 / lower, 1 / upper), width / (lower * upper))
    ends = (height * prior.subs(_TAU, 1 / end) for end in (upper, lower))
    text = "The density c at both ends becomes unequal in τ"
    p.show(text, gt(*ends), height * width * (upper + lower))
    p.fact(facts.CONTINUOUS, "A continuous density is equal at both ends of a level set")
