"""Sec. 4.1: the interval for a non-negative Gaussian mean."""

from fractions import Fraction
from random import Random
from typing import NamedTuple

from sympy import Max, exp, log, oo, pi, sqrt

from refbelts import GaussianPosterior, gaussian_acceptance_region, gaussian_interval
from refbelts.proofs import _facts as facts
from refbelts.proofs import _points as points
from refbelts.proofs._claim import Proof, claim
from refbelts.proofs._claims.foundations import level_set_shortest, normal_cdf
from refbelts.proofs._numeric import DIGITS, Values
from refbelts.proofs._relation import Relation, eq, ge, gt
from refbelts.proofs._symbols import (
    HALF,
    Expr,
    Phi,
    PhiInverse,
    c,
    d,
    eps,
    lower,
    named,
    phi,
    theta,
    upper,
    x,
)

DENSITY = phi(x - theta) / Phi(x)
TWO_SIDED = PhiInverse(HALF + (1 - eps) * Phi(x) / 2)
ONE_SIDED = PhiInverse(1 - eps * Phi(x))
X0 = PhiInverse(1 / (1 + eps))
_D = named("d({0})", (x, eps), Max(ONE_SIDED, TWO_SIDED), opaque=True)


def half_width(at: Expr) -> Expr:
    """d(x). It is the greater of its two forms, as `gaussian-interval` proves."""
    return _D(at, eps)


def mass(start: Expr, end: Expr) -> Expr:
    """The posterior probability between two values of θ ≥ 0, as `gaussian-posterior` proves."""
    return (Phi(x - start) - Phi(x - end)) / Phi(x)


def _pdf(point: Values, at: Expr = theta) -> Expr:
    return GaussianPosterior(point[x]).pdf(point[at], digits=DIGITS)


@claim(
    "gaussian-marginal", "Sec. 4.1", "The marginal of x under the flat prior is Φ(x)", value=Phi(x)
)
def marginal(p: Proof, value: Expr) -> None:
    p.use(normal_cdf)
    p.integral("Integrate over θ ≥ 0", phi(x - theta), (theta, 0, oo), -Phi(x - theta), value)
    p.spot_check("GaussianPosterior.pdf", phi(x - theta) / value, points.any_x, _pdf)


@claim(
    "gaussian-posterior",
    "Sec. 4.1",
    "The posterior φ(x − θ)/Φ(x) is proper",
    eqs=(2,),
    density=DENSITY,
)
def posterior(p: Proof, density: Expr) -> None:
    p.use(marginal)
    p.fact(facts.BAYES, "The posterior is the likelihood over the marginal")
    p.integral("It is normalised", density, (theta, 0, oo), mass(0, theta), 1)
    p.integral(
        "The probability of any interval",
        density,
        (theta, lower, upper),
        mass(0, theta),
        mass(lower, upper),
    )
    p.spot_check("GaussianPosterior.pdf", density, points.any_x, _pdf)
    p.spot_check(
        "GaussianPosterior.cdf",
        mass(0, theta),
        points.any_x,
        lambda v: GaussianPosterior(v[x]).cdf(v[theta], digits=DIGITS),
    )


@claim(
    "gaussian-level-set",
    "Sec. 4.1",
    "f(θ|x) ≥ c if and only if (θ − x)² ≤ d² = −2 ln c − ln 2π − 2 ln Φ(x)",
    square=-2 * log(c) - log(2 * pi) - 2 * log(Phi(x)),
)
def level_set(p: Proof, square: Expr) -> None:
    p.use(posterior)
    p.show("Take logs", eq(2 * (log(DENSITY) - log(c)), square - (theta - x) ** 2))
    p.fact(facts.INCREASING[log], "So f − c has the sign of d² − (θ − x)²")

    def draw(random: Random) -> Values:
        point = points.any_x(random)
        return {**point, c: _pdf(point, upper)}

    p.spot_check("gaussian_interval", x + sqrt(square), draw, upper)


@claim(
    "gaussian-two-sided",
    "Sec. 4.1",
    "[x − d, x + d] has probability 1 − ε for d = Φ⁻¹[½ + ½(1 − ε)Φ(x)], if d ≤ x",
    eqs=(4,),
    width=TWO_SIDED,
)
def two_sided(p: Proof, width: Expr) -> None:
    p.use(posterior)
    p.show("The probability of [x − d, x + d]", eq(mass(x - d, x + d), (2 * Phi(d) - 1) / Phi(x)))
    p.show("This d makes it 1 − ε", eq(mass(x - width, x + width), 1 - eps))
    p.fact(facts.INCREASING[Phi], "No other d does")
    p.spot_check("The lower limit of gaussian_interval", x - width, points.above_x0, lower)
    p.spot_check("Its upper limit", x + width, points.above_x0, upper)


@claim(
    "gaussian-one-sided",
    "Sec. 4.1",
    "[0, x + d] has probability 1 − ε for d = Φ⁻¹[1 − εΦ(x)]",
    eqs=(5,),
    width=ONE_SIDED,
)
def one_sided(p: Proof, width: Expr) -> None:
    p.use(posterior)
    p.show("The probability beyond x + d", eq(mass(x + d, oo), (1 - Phi(d)) / Phi(x)))
    p.show("This d leaves 1 − ε inside", eq(mass(0, x + width), 1 - eps))
    p.fact(facts.INCREASING[Phi], "No other d does")
    p.spot_check("gaussian_interval", x + width, points.below_x0, upper)


@claim(
    "gaussian-x0",
    "Sec. 4.1",
    "The two forms of d meet only at x₀ = Φ⁻¹[1/(1 + ε)], where d = x₀, so ℓ and u are continuous",
    eqs=(6,),
    x0=X0,
)
def meeting_point(p: Proof, x0: Expr) -> Relation:
    p.use(normal_cdf)
    p.cancel_increasing("Eq. 4 gives d = x₀ at x = x₀", Phi, eq(TWO_SIDED.subs(x, x0), x0))
    p.cancel_increasing("Eq. 5 gives the same", Phi, eq(ONE_SIDED.subs(x, x0), x0))
    apart = eq(Phi(ONE_SIDED) - Phi(TWO_SIDED), (1 + eps) * (Phi(x0) - Phi(x)) / 2)
    p.show("The two forms differ at every other x", apart)
    p.fact(facts.CONTINUOUS, "Each form is continuous and they meet, so ℓ and u are continuous")
    p.spot_check(
        "x_u at θ = 0, from gaussian_acceptance_region,",
        x0,
        points.any_x,
        lambda v: gaussian_acceptance_region(0, **points.level_arguments(v))[1],
    )
    return p.cancel_increasing("x₀ is positive", Phi, gt(x0, 0))


class IntervalForms(NamedTuple):
    """What d is and how it compares with x: three results for x ≤ x₀, and three for x > x₀."""

    is_one_sided: Relation
    lower_is_zero: Relation
    upper_is_positive: Relation
    is_two_sided: Relation
    lower_is_positive: Relation
    width_is_positive: Relation


@claim(
    "gaussian-interval",
    "Sec. 4.1",
    "[max(x − d, 0), x + d] is the shortest credible interval: Eq. 5 up to x₀, and Eq. 4 beyond",
    eqs=(3,),
    x0=X0,
)
def interval(p: Proof, x0: Expr) -> IntervalForms:
    for earlier in (level_set, one_sided, two_sided, level_set_shortest):
        p.use(earlier)
    greater = p.unfold(half_width(x))

    def form(text: str, width: Expr, other: Expr, margin: Expr) -> Relation:
        p.cancel_increasing(text, Phi, ge(width, other), margin)
        rules = [greater, p.maximum(width, other)]
        return p.show("So d is", eq(half_width(x), width), using=rules)

    with p.case("If x ≤ x₀", ge(x0, x)):
        margin = p.apply_increasing("Apply Φ", Phi, ge(x0, x)).difference
        one = form("Eq. 5 gives the greater value", ONE_SIDED, TWO_SIDED, (1 + eps) * margin / 2)
        reaches = p.cancel_increasing("d ≥ x, so ℓ = 0", Phi, ge(ONE_SIDED, x), (1 + eps) * margin)
        above = p.cancel_increasing("d > −x, so u > 0", Phi, gt(ONE_SIDED, -x), (1 - eps) * Phi(x))
        p.show(
            "The level set [0, x + d] has probability 1 − ε", eq(mass(0, x + ONE_SIDED), 1 - eps)
        )
    with p.otherwise("If x > x₀"):
        margin = p.apply_increasing("Apply Φ", Phi, gt(x, x0)).difference
        two = form("Eq. 4 gives the greater value", TWO_SIDED, ONE_SIDED, (1 + eps) * margin / 2)
        clears = p.cancel_increasing(
            "d < x, so ℓ = x − d", Phi, gt(x, TWO_SIDED), (1 + eps) * margin / 2
        )
        wide = p.cancel_increasing("d > 0", Phi, gt(TWO_SIDED, 0), (1 - eps) * Phi(x) / 2)
        inside = mass(x - TWO_SIDED, x + TWO_SIDED)
        p.show("The level set [x − d, x + d] has probability 1 − ε", eq(inside, 1 - eps))
    p.spot_check("gaussian_interval", mass(lower, upper), points.any_x, 1 - eps)
    return IntervalForms(one, reaches, above, two, clears, wide)


@claim(
    "erratum-level-range",
    "Sec. 4.1",
    "The level c is at most 1/[√(2π)Φ(x)]; the paper has 1/√(2π)",
    explanation="The paper says that the level c, at which the posterior is cut, is at most "
    "1/√(2π). Cutting the normal curve off at θ = 0 raises what is left of it, so c can be "
    "higher. No later formula uses that bound.",
    printed=1 / sqrt(2 * pi),
    corrected=1 / (sqrt(2 * pi) * Phi(x)),
)
def level_range(p: Proof, printed: Expr, corrected: Expr) -> None:
    p.use(posterior)
    point = {x: -5, upper: gaussian_interval(-5, alpha=Fraction(1, 10), digits=DIGITS).upper}
    point[c] = _pdf(point, upper)
    p.refute("The level of the 90% interval at x = −5 is higher", ge(printed, c), point)
    drop = p.apply_increasing(
        "The exponent is at most 0", exp, ge(0, -((x - theta) ** 2) / 2)
    ).difference
    p.show("So the density is bounded", ge(corrected, DENSITY), drop / (sqrt(2 * pi) * Phi(x)))
    p.show("For x ≥ 0 the bound is reached", eq(DENSITY.subs(theta, x), corrected))
