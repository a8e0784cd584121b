"""The appendix's first theorem: exact conditional coverage, and optimality."""

from collections.abc import Callable

from sympy import Min, Symbol, exp, oo, pi, sqrt, symbols, together

from refbelts import GaussianPosterior, coverage
from refbelts.proofs import _facts as facts
from refbelts.proofs import _points as points
from refbelts.proofs._claim import Proof, claim
from refbelts.proofs._claims.foundations import normal_cdf
from refbelts.proofs._claims.gaussian import (
    ONE_SIDED,
    TWO_SIDED,
    X0,
    half_width,
    interval,
    mass,
    posterior,
)
from refbelts.proofs._numeric import DIGITS
from refbelts.proofs._relation import Relation, eq, ge, gt
from refbelts.proofs._symbols import Expr, Phi, d, derivative, eps, lower, phi, theta, upper, x, z

_ERROR = Symbol("Δ′", real=True)
_D = half_width(x)
#: The paper's a(x).
_A = Min(_D, x)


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
    density, antiderivative = phi(_ERROR) / Phi(x), Phi(_ERROR) / Phi(x)
    with p.case("For z ≤ x", ge(x, z)):
        value = p.show("Eq. 21 reads", eq(cdf, Phi(z) / Phi(x)), using=[p.minimum(z, x)]).right
        p.integral(
            "That is the probability of Δ′ ≤ z", density, (_ERROR, -oo, z), antiderivative, value
        )
        p.show("and the posterior probability of θ ≥ x − z", eq(mass(x - z, oo), value))
    with p.otherwise("For z > x"):
        value = p.show("Eq. 21 reads", eq(cdf, 1), using=[p.minimum(x, z)]).right
        p.integral(
            "That is the probability of Δ′ ≤ x", density, (_ERROR, -oo, x), antiderivative, value
        )
        p.show("and the posterior probability of θ ≥ 0", eq(mass(0, oo), value))
    p.spot_check(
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
def conditional_coverage(p: Proof, value: Expr) -> tuple[Relation, ...]:
    p.use(conditional_cdf)
    shape = p.use(interval)

    def conclude(form: Relation, lesser: Expr, greater: Expr) -> list[Relation]:
        exact = eq(Phi(_A) - Phi(-_D), value * Phi(x))
        return [
            p.show("So −d lies below x", gt(x, -_D), using=[form]),
            p.show("and d is positive", gt(_D, 0), using=[form]),
            p.show("The range holds its share", exact, using=[form, p.minimum(lesser, greater)]),
        ]

    with p.case("Up to x₀", ge(X0, x)):
        form = p.apply("d is that of Eq. 5", shape.is_one_sided, {})
        width = p.apply("d ≥ x, so a = x", shape.lower_is_zero, {}).difference
        above = p.apply("d > −x", shape.upper_is_positive, {}).difference
        p.show("So d > 0", gt(ONE_SIDED, 0), width / 2, above / 2)
        low = conclude(form, x, ONE_SIDED)
    with p.otherwise("Beyond x₀"):
        form = p.apply("d is that of Eq. 4", shape.is_two_sided, {})
        clear = p.apply("d < x, so a = d", shape.lower_is_positive, {}).difference
        wide = p.apply("d > 0", shape.width_is_positive, {}).difference
        p.show("So d > −x", gt(TWO_SIDED, -x), clear, 2 * wide)
        high = conclude(form, TWO_SIDED, x)
    results = tuple(map(p.join_cases, low, high))
    inside = together(_at_most(_A) - _at_most(-_D))
    rules = [p.minimum(-_D, x), results[-1]]
    p.show("So by Eq. 21 the coverage is exact", eq(inside, value), using=rules)
    width, copy = Symbol("a", real=True), Symbol("x′", real=True)
    fresh = [p.define("x′ is the fresh measurement", eq(copy, theta + _ERROR))]
    text = "Eq. 22 is the same event: θ ≥ x′ − a just when Δ′ ≤ a"
    p.show(text, eq(theta - (copy - width), width - _ERROR), using=fresh)
    p.show("and θ ≤ x′ + d just when Δ′ ≥ −d", eq(copy + d - theta, _ERROR + d), using=fresh)
    p.spot_check(
        "gaussian_conditional_coverage",
        value,
        points.any_x,
        lambda v: coverage.gaussian_conditional_coverage(v[x], **points.level_arguments(v)),
    )
    return results


_LOW, _HIGH, _S, _T = symbols("B A s t", real=True)


def _excess(at: Expr) -> Expr:
    """Probability less φ(d) for each unit of length. Its rise is greatest from −d to d."""
    return Phi(at) - phi(d) * at


def _monotone_piece(p: Proof, sign: int, start: Expr, end: Expr, *terms: Expr) -> Relation:
    """That the excess rises or falls from start to end, where the terms add up to |z² − d²|/2."""

    def inside(first: Expr, last: Expr, order: Callable[..., Relation]) -> list[Relation]:
        return [order(*pair) for pair in ((first, start), (end, last)) if oo not in map(abs, pair)]

    with p.suppose("Where", *inside(z, z, gt)):
        exponents = gt(*(-(z**2) / 2, -(d**2) / 2)[::sign])
        drop = p.apply_increasing("compare φ(z) with φ(d)", exp, exponents, *terms).difference
        text = f"So the excess, Φ(z) − φ(d)z, {'rises' if sign > 0 else 'falls'}"
        piece = p.show(text, gt(sign * derivative(_excess(z), z), 0), drop / sqrt(2 * pi))
    with p.suppose("For two points there", ge(_T, _S), *inside(_S, _T, ge)):
        return p.increasing("it follows that", sign * _excess(z), (z, _S, _T), piece)


@claim(
    "normal-shortest-range",
    "Appendix",
    "No range [B, A] of errors up to x that is as probable as [−d, min(d, x)] is shorter",
    length=Min(d, x) + d,
)
def shortest_range(p: Proof, length: Expr) -> Relation:
    p.use(normal_cdf)
    p.assume("d is positive", gt(d, 0))
    early = _monotone_piece(p, -1, -oo, -d, (-d - z) ** 2 / 2, d * (-d - z))
    middle = _monotone_piece(p, 1, -d, d, (d - z) * (d + z) / 2)
    late = _monotone_piece(p, -1, d, oo, (z - d) ** 2 / 2, d * (z - d))
    top = Min(d, x)

    def compare(piece: Relation, start: Expr, end: Expr) -> Expr:
        return p.apply("Compare the excess", piece, {_S: start, _T: end}).difference

    p.assume("−d lies below x", gt(x, -d))
    peak = ge(_excess(top), _excess(z))
    with p.suppose("From −d to x the excess is greatest at min(d, x)", ge(z, -d), ge(x, z)):
        with p.case("If d ≥ x", ge(d, x)):
            one = p.show("So", peak, compare(middle, z, x), using=[p.minimum(x, d)])
        with p.otherwise("If d < x"):
            rules = [p.minimum(d, x)]
            with p.case("and z ≤ d", ge(d, z)):
                before = p.show("So", peak, compare(middle, z, d), using=rules)
            with p.otherwise("or z > d"):
                after = p.show("So", peak, compare(late, d, z), using=rules)
            other = p.join_cases(before, after)
        peak = p.join_cases(one, other)
    ours = p.apply("That includes z = −d", peak, {z: -d}).difference
    p.assume("[B, A] is any range of errors", ge(_HIGH, _LOW))
    p.assume("It ends by x", ge(x, _HIGH))
    gain = ge(ours, _excess(_HIGH) - _excess(_LOW))
    with p.case("If it ends by −d", ge(-d, _HIGH)):
        left = p.show("it gains less excess", gain, ours, compare(early, _LOW, _HIGH))
    with p.otherwise("If it ends after −d"):
        end = p.apply("its end is no higher", peak, {z: _HIGH}).difference
        with p.case("If it starts by −d", ge(-d, _LOW)):
            across = p.show("it gains less excess", gain, end, compare(early, _LOW, -d))
        with p.otherwise("If it starts after −d"):
            with p.case("and by d", ge(d, _LOW)):
                inner = p.show("it gains less excess", gain, end, compare(middle, -d, _LOW))
            with p.otherwise("or after d"):
                outer = p.show("it gains less excess", gain, ours, compare(late, _LOW, _HIGH))
            within = p.join_cases(inner, outer)
        right = p.join_cases(across, within)
    surplus = p.join_cases(left, right).difference
    enough = ge(Phi(_HIGH) - Phi(_LOW), Phi(top) - Phi(-d))
    more = p.assume("It is as probable", enough).difference
    return p.show("So it is no shorter", ge(_HIGH - _LOW, length), surplus / phi(d), more / phi(d))


_L, _U = symbols("L U", real=True)


@claim(
    "gaussian-conditional-shortest",
    "Appendix",
    "First theorem: no interval [L, U] with that conditional coverage is shorter than [ℓ, u]",
    rival=_at_most(x - _L) - _at_most(x - _U),
    length=_A + _D,
)
def conditional_shortest(p: Proof, rival: Expr, length: Expr) -> None:
    results, shortest = p.use(conditional_coverage), p.use(shortest_range)
    *_, ours = (p.apply("As proved there", each, {}) for each in results)
    p.assume("[L, U] is any interval", ge(_U, _L))
    exact = p.assume("Its conditional coverage is 1 − ε", eq(eps, 1 - rival))
    with p.by_contradiction("If it ended below 0", gt(0, _U)):
        rules = [exact, p.minimum(x, x - _L), p.minimum(x, x - _U)]
        p.show("it would never cover", ge(eps, 1), using=rules)
        p.show("Yet", gt(1, eps))

    def conclude(top: Expr, other: Expr) -> Relation:
        rules = [exact, p.minimum(top, other), p.minimum(x - _U, x)]
        theirs = eq(Phi(top) - Phi(x - _U), ours.right)
        theirs = p.show(
            "it covers for a range of errors with this probability", theirs, using=rules
        )
        p.show("which is that of [−d, a]", ge(theirs.left, ours.left), using=[theirs, ours])
        values = {d: _D, _LOW: x - _U, _HIGH: top}
        margin = p.apply("So that range is no shorter", shortest, values).difference
        return p.show("Nor is [L, U], as u − ℓ = a + d", ge(_U - _L, length), margin, x - _L - top)

    with p.case("If it starts at or above 0", ge(_L, 0)):
        physical = conclude(x - _L, x)
    with p.otherwise("If it starts below 0"):
        unphysical = conclude(x, x - _L)
    p.join_cases(physical, unphysical)
    p.spot_check("gaussian_interval", rival.subs({_L: lower, _U: upper}), points.any_x, 1 - eps)
    p.spot_check("Its length", length, points.any_x, upper - lower)
