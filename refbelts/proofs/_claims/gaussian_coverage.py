"""Sec. 5.1 and the appendix's second theorem: the conventional coverage, and its lower bound."""

from sympy import Min, exp, log, oo

from refbelts import coverage
from refbelts.proofs import _facts as facts
from refbelts.proofs import _points as points
from refbelts.proofs._claim import Proof, claim
from refbelts.proofs._claims.foundations import normal_log_concave
from refbelts.proofs._claims.gaussian import (
    ONE_SIDED,
    TWO_SIDED,
    X0,
    IntervalForms,
    half_width,
    interval,
    meeting_point,
)
from refbelts.proofs._numeric import Values
from refbelts.proofs._relation import Relation, eq, ge, gt
from refbelts.proofs._symbols import (
    HALF,
    Expr,
    Phi,
    PhiInverse,
    derivative,
    eps,
    lam,
    phi,
    theta,
    x,
    x_l,
    x_u,
    z,
)

COVERAGE = Phi(x_u - theta) - Phi(x_l - theta)
#: The classical two-sided half-width.
CLASSICAL = PhiInverse(1 - eps / 2)


def _library(point: Values) -> Expr:
    return coverage.gaussian_coverage(point[theta], **points.level_arguments(point))


@claim(
    "gaussian-ends-rise",
    "Sec. 5.1",
    "u(x) increases strictly with x, and so does ℓ(x) beyond x₀",
    lower_end=x - TWO_SIDED,
)
def limits_increase(p: Proof, lower_end: Expr) -> None:
    forms = p.use(interval)
    _, falling = p.use(normal_log_concave)
    p.fact(facts.INVERSE_FUNCTION, "Each form of d is differentiable")
    with p.case("If x ≤ x₀", ge(X0, x)):
        d = ONE_SIDED
        p.apply("x lies above −d", forms.upper_is_positive, {})
        drop = p.increasing(
            "So φ/Φ is lower at x", -phi(z) / Phi(z), (z, -d, x), falling
        ).difference
        p.show(
            "u has a positive derivative", gt(derivative(x + d, x), 0), drop * eps * Phi(x) / phi(d)
        )
    with p.otherwise("If x > x₀"):
        d = TWO_SIDED
        p.show("u has a positive derivative", gt(derivative(x + d, x), 0))
        p.apply("d is below x", forms.lower_is_positive, {})
        p.apply("d is positive", forms.width_is_positive, {})
        exponents = gt(-(d**2) / 2, -(x**2) / 2)
        drop = p.apply_increasing(
            "So φ(d) > φ(x)", exp, exponents, (x - d) ** 2 / 2, d * (x - d)
        ).difference
        terms = drop * exp(d**2 / 2), (1 + eps) * phi(x) / (2 * phi(d))
        p.show("ℓ has a positive derivative", gt(derivative(lower_end, x), 0), *terms)
    p.fact(facts.MEAN_VALUE, "So each piece increases")


@claim(
    "gaussian-coverage",
    "Sec. 5.1",
    "Each θ > 0 is covered if and only if x_ℓ ≤ x ≤ x_u, with probability Φ(x_u − θ) − Φ(x_ℓ − θ)",
    value=COVERAGE,
)
def conventional_coverage(p: Proof, value: Expr) -> None:
    p.use(limits_increase)
    p.use(meeting_point)
    positive, _ = p.use(normal_log_concave)
    exponent = theta * x - log(Phi(x - theta))
    excess = p.apply("At x − θ", positive, {x: x - theta}).difference
    rising = gt(derivative(exponent, theta), 0)
    rising = p.show("θx − ln Φ(x − θ) increases with θ", rising, excess / Phi(x - theta), theta)
    p.increasing("So it is higher at any λ > 0 than at 0", exponent, (theta, 0, lam), rising)
    p.limit(
        "So the posterior beyond λ > 0 is below e^(λx), which tends to 0", exp(lam * x), x, -oo, 0
    )
    p.fact(facts.LIMIT_ORDER, "That is eventually below ε, so u(x) → 0 as x → −∞")
    p.cancel_increasing("d is bounded beyond x₀", Phi, gt(CLASSICAL, TWO_SIDED))
    p.fact(facts.LIMIT_ORDER, "So ℓ and u tend to ∞ with x")
    p.fact(facts.INTERMEDIATE_VALUE, "So u(x_ℓ) = θ and ℓ(x_u) = θ have one root each")
    p.fact(facts.ORDER, "ℓ and u increase, so θ is covered between those roots and nowhere else")
    p.integral("The probability between them", phi(x - theta), (x, x_l, x_u), Phi(x - theta), value)
    for draw in (points.small_theta, points.large_theta):
        p.spot_check("gaussian_coverage", value, draw, _library)


def acceptance_limits(p: Proof, forms: IntervalForms) -> tuple[Relation, Relation]:
    """The steps that both coverage theorems share, for θ > 0: θ = u(x_ℓ), and Φ(x_u − θ)."""
    width = half_width(x_u)
    edge = p.define("x_u solves ℓ(x_u) = θ", eq(theta, x_u - Min(width, x_u)))
    with p.by_contradiction("Suppose, for a contradiction, that x_u ≤ x₀", ge(X0, x_u)):
        form = p.apply("Then d is that of Eq. 5", forms.is_one_sided, {x: x_u})
        p.apply("It is at least x_u", forms.lower_is_zero, {x: x_u})
        rules = [edge, form, p.minimum(x_u, form.right)]
        p.show("So θ is not positive", ge(0, theta), using=rules)
    form = p.apply("So d is that of Eq. 4", forms.is_two_sided, {x: x_u})
    p.apply("It is below x_u", forms.lower_is_positive, {x: x_u})
    top = eq(Phi(x_u - theta), HALF + (1 - eps) * Phi(x_u) / 2)
    top = p.show("By Eq. 4", top, using=[edge, form, p.minimum(form.right, x_u)])
    return p.define("x_ℓ solves u(x_ℓ) = θ", eq(theta, x_l + half_width(x_l))), top


#: The case that the paper's proofs leave out.
AT_ZERO = "Otherwise θ is 0, a case that the paper leaves out"


def coverage_at_zero(p: Proof, forms: IntervalForms) -> None:
    """The steps that both coverage theorems share, for θ = 0: the coverage is Φ(x₀)."""
    with p.case("If x ≤ x₀", ge(X0, x)):
        p.apply("d ≥ x, so ℓ = 0 and θ is covered", forms.lower_is_zero, {})
    with p.otherwise("If x > x₀"):
        p.apply("d < x, so ℓ > 0 and θ is not covered", forms.lower_is_positive, {})
    p.fact(facts.NORMAL_ERROR, "ℓ = 0 if and only if x ≤ x₀, so the coverage is Φ(x₀)")


@claim(
    "gaussian-coverage-bound",
    "Appendix",
    "Second theorem: the conventional coverage is at least (1 − ε)/(1 + ε)",
    eqs=(12,),
    bound=(1 - eps) / (1 + eps),
)
def coverage_bound(p: Proof, bound: Expr) -> None:
    p.use(conventional_coverage)
    forms = p.use(interval)
    with p.case("If θ > 0", gt(theta, 0)):
        edge, top = acceptance_limits(p, forms)
        surplus = (1 - eps) * p.apply_increasing("Apply Φ", Phi, gt(x_u, X0)).difference / 2
        goal = ge(COVERAGE, bound)
        with p.case("If x_ℓ ≤ x₀", ge(X0, x_l)):
            form = p.apply("d is that of Eq. 5", forms.is_one_sided, {x: x_l})
            first = p.show("By Eq. 5", eq(Phi(x_l - theta), eps * Phi(x_l)), using=[edge, form])
            margin = p.apply_increasing("Apply Φ", Phi, ge(X0, x_l)).difference
            low = p.show("The bound holds", goal, surplus, eps * margin, using=[top, first])
        with p.otherwise("If x_ℓ > x₀"):
            form = p.apply("d is that of Eq. 4", forms.is_two_sided, {x: x_l})
            missed = eq(Phi(x_l - theta), HALF - (1 - eps) * Phi(x_l) / 2)
            second = p.show("By Eq. 4", missed, using=[edge, form])
            margin = (1 - eps) * p.apply_increasing("Apply Φ", Phi, gt(x_l, X0)).difference / 2
            high = p.show("The bound holds", goal, surplus, margin, using=[top, second])
        p.join_cases(low, high)
    with p.otherwise(AT_ZERO):
        coverage_at_zero(p, forms)
        p.show("The bound holds", ge(Phi(X0), bound), eps / (1 + eps))
    p.spot_check(
        "In the first case, gaussian_coverage",
        top.right - first.right,
        points.small_theta,
        _library,
    )
    p.spot_check(
        "In the second case, gaussian_coverage",
        top.right - second.right,
        points.large_theta,
        _library,
    )
    p.spot_check(
        "gaussian_coverage_bound",
        bound,
        points.any_x,
        lambda v: coverage.gaussian_coverage_bound(**points.level_arguments(v)),
    )
