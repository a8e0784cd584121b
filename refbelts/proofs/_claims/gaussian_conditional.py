"""The appendix's first theorem: exact conditional coverage, and optimality."""

from sympy import Min, Symbol, oo, symbols

from refbelts import GaussianPosterior, coverage
from refbelts.proofs import _facts as facts
from refbelts.proofs import _points as points
from refbelts.proofs._claim import Proof, claim
from refbelts.proofs._claims.gaussian import ONE_SIDED, TWO_SIDED, X0, interval, mass, posterior
from refbelts.proofs._numeric import DIGITS
from refbelts.proofs._relation import eq, ge
from refbelts.proofs._symbols import Expr, Phi, d, eps, lower, phi, theta, upper, x, z

_ERROR = Symbol("Δ′", real=True)


def _at_most(bound: Expr) -> Expr:
    """Prob[Δ′ ≤ bound | Δ′ ≤ x], as `gaussian-conditional-cdf` proves."""
    return Phi(Min(x, bound)) / Phi(x)


@claim(
    "gaussian-conditional-cdf",
    "Appendix",
    "Given Δ′ ≤ x, a fresh error Δ′ is distributed as x − θ is under the posterior",
    eqs=(21,),
    cdf=_at_most(z),
)
def conditional_cdf(p: Proof, cdf: Expr) -> None:
    p.use(posterior)
    p.fact(facts.CONDITIONING, "Given Δ′ ≤ x, its density is φ/Φ(x) up to x")
    density, by = phi(_ERROR) / Phi(x), Phi(_ERROR) / Phi(x)
    with p.case("For z ≤ x", ge(x, z)):
        value = p.show("Eq. 21 reads", eq(cdf, Phi(z) / Phi(x)), using=[p.least(z, x)]).right
        p.integral("That is the probability of Δ′ ≤ z", density, (_ERROR, -oo, z), by, value)
        p.show("and the posterior probability of θ ≥ x − z", eq(mass(x - z, oo), value))
    with p.otherwise("For z > x"):
        value = p.show("Eq. 21 reads", eq(cdf, 1), using=[p.least(x, z)]).right
        p.integral("That is the probability of Δ′ ≤ x", density, (_ERROR, -oo, x), by, value)
        p.show("and the posterior probability of θ ≥ 0", eq(mass(0, oo), value))
    p.tie(
        "GaussianPosterior.sf",
        cdf.subs(z, x - theta),
        points.any_x,
        lambda v: GaussianPosterior(v[x]).sf(v[theta], digits=DIGITS),
    )


@claim(
    "gaussian-conditional-coverage",
    "Appendix",
    "First theorem: Prob[−d(x) ≤ Δ′ ≤ a(x) | Δ′ ≤ x] = 1 − ε for every x, where a = min(d, x)",
    eqs=(22,),
    value=1 - eps,
)
def conditional_coverage(p: Proof, value: Expr) -> None:
    p.use(conditional_cdf)
    shape = p.use(interval)
    with p.case("Up to x₀", ge(X0, x)):
        p.apply("d ≥ x, so a = x", shape.reaches_zero, {})
        p.apply("−d lies below x", shape.ends_above_zero, {})
        inside = _at_most(x) - _at_most(-ONE_SIDED)
        p.show("The coverage is exact", eq(inside, value), using=[p.least(-ONE_SIDED, x)])
    with p.otherwise("Beyond x₀"):
        clear = p.apply("d < x, so a = d", shape.clears_zero, {}).gap
        wide = p.apply("d > 0", shape.has_width, {}).gap
        p.show("So −d lies below x", ge(x, -TWO_SIDED), clear, 2 * wide)
        ends = [p.least(TWO_SIDED, x), p.least(-TWO_SIDED, x)]
        inside = _at_most(TWO_SIDED) - _at_most(-TWO_SIDED)
        p.show("The coverage is exact", eq(inside, value), using=ends)
    reach, copy = Symbol("a", real=True), Symbol("x′", real=True)
    fresh = [p.define("x′ is the fresh measurement", eq(copy, theta + _ERROR))]
    text = "Eq. 22 is the same event: θ ≥ x′ − a just when Δ′ ≤ a"
    p.show(text, eq(theta - (copy - reach), reach - _ERROR), using=fresh)
    p.show("and θ ≤ x′ + d just when Δ′ ≥ −d", eq(copy + d - theta, _ERROR + d), using=fresh)
    p.tie(
        "gaussian_conditional_coverage",
        value,
        points.any_x,
        lambda v: coverage.gaussian_conditional_coverage(v[x], **points.level(v)),
    )


_L, _U = symbols("L U", real=True)


@claim(
    "gaussian-conditional-shortest",
    "Appendix",
    "First theorem: no interval [L, U] with that conditional coverage is shorter than [ℓ, u]",
    rival=_at_most(x - _L) - _at_most(x - _U),
)
def conditional_shortest(p: Proof, rival: Expr) -> None:
    p.use(conditional_coverage)
    p.assume("[L, U] is any interval", ge(_U, _L))
    exact = p.assume("Its conditional coverage is 1 − ε", eq(eps, 1 - rival))
    text = "its posterior probability is 1 − ε too"
    with p.case("If it starts at or above 0", ge(_L, 0)):
        p.show("it ends there too", ge(_U, 0), _U - _L, _L)
        ends = [p.least(x - _L, x), p.least(x - _U, x)]
        p.show(f"Then {text}", eq(mass(_L, _U), 1 - eps), using=[exact, *ends])
    with p.otherwise("If it starts below 0"):
        start = p.least(x, x - _L)
        with p.case("and ends at or above 0", ge(_U, 0)):
            p.show(text, eq(mass(0, _U), 1 - eps), using=[exact, start, p.least(x - _U, x)])
        with p.otherwise("and ends below 0"):
            p.show(
                "it never covers, so it is no rival",
                eq(rival, 0),
                using=[start, p.least(x, x - _U)],
            )
    # A rival is thus a credible interval, and this claim says that none of those is shorter.
    p.use(interval)
    p.tie("gaussian_interval", rival.subs({_L: lower, _U: upper}), points.any_x, 1 - eps)
