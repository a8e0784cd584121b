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
    "Given Δ′ ≤ x, an independent error Δ′ is distributed as x − θ is under the posterior",
    eqs=(21,),
    cdf=_at_most(z),
)
def conditional_cdf(p: Proof, cdf: Expr) -> None:
    p.use(posterior)
    p.fact(facts.CONDITIONING, "Given Δ′ ≤ x, its density is φ/Φ(x) up to x")
    density, antiderivative = phi(_ERROR) / Phi(x), Phi(_ERROR) / Phi(x)
    with p.case("If z ≤ x", ge(x, z)):
        value = p.show("Eq. 21 reads", eq(cdf, Phi(z) / Phi(x)), using=[p.minimum(z, x)]).right
        p.integral(
            "That is the probability of Δ′ ≤ z", density, (_ERROR, -oo, z), antiderivative, value
        )
        p.show("It is also the posterior probability of θ ≥ x − z", eq(mass(x - z, oo), value))
    with p.otherwise("If z > x"):
        value = p.show("Eq. 21 reads", eq(cdf, 1), using=[p.minimum(x, z)]).right
        p.integral(
            "That is the probability of Δ′ ≤ x", density, (_ERROR, -oo, x), antiderivative, value
        )
        p.show("It is also the posterior probability of θ ≥ 0", eq(mass(0, oo), value))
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
    forms = p.use(interval)

    def conclude(form: Relation, lesser: Expr, greater: Expr) -> list[Relation]:
        exact = eq(Phi(_A) - Phi(-_D), value * Phi(x))
        with p.routine():
            ordered = p.show("So −d lies below x", gt(x, -_D), using=[form])
            positive = p.show("d is positive", gt(_D, 0), using=[form])
        rules = [form, p.minimum(lesser, greater)]
        return [ordered, positive, p.show("The probability of [−d, a]", exact, using=rules)]

    with p.case("If x ≤ x₀", ge(X0, x)):
        form = p.apply("d is that of Eq. 5", forms.is_one_sided, {})
        width = p.apply("d ≥ x, so a = x", forms.lower_is_zero, {}).difference
        above = p.apply("d > −x", forms.upper_is_positive, {}).difference
        p.show("So d > 0", gt(ONE_SIDED, 0), width / 2, above / 2)
        low = conclude(form, x, ONE_SIDED)
    with p.otherwise("If x > x₀"):
        form = p.apply("d is that of Eq. 4", forms.is_two_sided, {})
        clear = p.apply("d < x, so a = d", forms.lower_is_positive, {}).difference
        wide = p.apply("d > 0", forms.width_is_positive, {}).difference
        p.show("So d > −x", gt(TWO_SIDED, -x), clear, 2 * wide)
        high = conclude(form, TWO_SIDED, x)
    results = tuple(map(p.join_cases, low, high))
    inside = together(_at_most(_A) - _at_most(-_D))
    rules = [p.minimum(-_D, x), results[-1]]
    p.show("So by Eq. 21 the coverage is exact", eq(inside, value), using=rules)
    width, copy = Symbol("a", real=True), Symbol("x′", real=True)
    fresh = [p.define("x′ is an independent measurement", eq(copy, theta + _ERROR))]
    text = "Eq. 22 is the same event: θ ≥ x′ − a if and only if Δ′ ≤ a"
    p.show(text, eq(theta - (copy - width), width - _ERROR), using=fresh)
    p.show(
        "Likewise θ ≤ x′ + d if and only if Δ′ ≥ −d", eq(copy + d - theta, _ERROR + d), using=fresh
    )
    p.spot_check(
        "gaussian_conditional_coverage",
        value,
        points.any_x,
        lambda v: coverage.gaussian_conditional_coverage(v[x], **points.level_arguments(v)),
    )
    return results


_LOW, _HIGH, _S, _T = symbols("B A s t", real=True)


def _lagrangian(at: Expr) -> Expr:
    """Φ(z) − φ(d)z, the Lagrangian for length and probability. It increases only on [−d, d]."""
    return Phi(at) - phi(d) * at


def _monotone_piece(p: Proof, sign: int, start: Expr, end: Expr, *terms: Expr) -> Relation:
    """That Φ(z) − φ(d)z is monotonic on a range, where the terms add up to |z² − d²|/2."""

    def inside(first: Expr, last: Expr, order: Callable[..., Relation]) -> list[Relation]:
        return [order(*pair) for pair in ((first, start), (end, last)) if oo not in map(abs, pair)]

    with p.suppose("Inside one range", *inside(z, z, gt)):
        at_z, at_d = -(z**2) / 2, -(d**2) / 2
        exponents = gt(at_z, at_d) if sign > 0 else gt(at_d, at_z)
        drop = p.apply_increasing("Compare φ(z) with φ(d)", exp, exponents, *terms).difference
        text = f"G(z) = Φ(z) − φ(d)z {'increases' if sign > 0 else 'decreases'}"
        piece = p.show(text, gt(sign * derivative(_lagrangian(z), z), 0), drop / sqrt(2 * pi))
    with p.suppose("For two points there", ge(_T, _S), *inside(_S, _T, ge)):
        return p.increasing("G is in this order", sign * _lagrangian(z), (z, _S, _T), piece)


@claim(
    "normal-shortest-range",
    "Appendix",
    "For d > max(0, −x), no range [B, A] of errors up to x that is as probable as [−d, min(d, x)]"
    " is shorter",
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
        return p.apply("Compare G at two points", piece, {_S: start, _T: end}).difference

    p.assume("−d lies below x", gt(x, -d))
    peak = ge(_lagrangian(top), _lagrangian(z))
    with p.suppose("For any z from −d to x", ge(z, -d), ge(x, z)), p.routine():
        with p.case("If d ≥ x", ge(d, x)):
            one = p.show(
                "G is largest at min(d, x)", peak, compare(middle, z, x), using=[p.minimum(x, d)]
            )
        with p.otherwise("If d < x"):
            rules = [p.minimum(d, x)]
            with p.case("If z ≤ d", ge(d, z)):
                before = p.show(
                    "G is largest at min(d, x)", peak, compare(middle, z, d), using=rules
                )
            with p.otherwise("If z > d"):
                after = p.show("G is largest at min(d, x)", peak, compare(late, d, z), using=rules)
            other = p.join_cases(before, after)
        peak = p.join_cases(one, other)
    ours = p.apply("That includes z = −d", peak, {z: -d}).difference
    p.assume("[B, A] is any range of errors", ge(_HIGH, _LOW))
    p.assume("It ends at or below x", ge(x, _HIGH))
    gain = ge(ours, _lagrangian(_HIGH) - _lagrangian(_LOW))
    with p.case("If A ≤ −d", ge(-d, _HIGH)):
        left = p.show("G gains no more over [B, A]", gain, ours, compare(early, _LOW, _HIGH))
    with p.otherwise("If A > −d"):
        end = p.apply("G is no higher at A", peak, {z: _HIGH}).difference
        with p.case("If B ≤ −d", ge(-d, _LOW)):
            across = p.show("G gains no more over [B, A]", gain, end, compare(early, _LOW, -d))
        with p.otherwise("If B > −d"):
            with p.case("If B ≤ d", ge(d, _LOW)):
                inner = p.show("G gains no more over [B, A]", gain, end, compare(middle, -d, _LOW))
            with p.otherwise("If B > d"):
                outer = p.show(
                    "G gains no more over [B, A]", gain, ours, compare(late, _LOW, _HIGH)
                )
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
    "First theorem: no [L, U] with Prob[x − U ≤ Δ′ ≤ x − L | Δ′ ≤ x] = 1 − ε is shorter than [ℓ, "
    "u]",
    other_coverage=_at_most(x - _L) - _at_most(x - _U),
    length=_A + _D,
)
def conditional_shortest(p: Proof, other_coverage: Expr, length: Expr) -> None:
    results, shortest = p.use(conditional_coverage), p.use(shortest_range)
    *_, ours = (p.apply("As proved there", each, {}) for each in results)
    p.assume("[L, U] is any interval", ge(_U, _L))
    exact = p.assume("Its conditional coverage is 1 − ε", eq(eps, 1 - other_coverage))
    with p.by_contradiction("Suppose, for a contradiction, that U < 0", gt(0, _U)):
        rules = [exact, p.minimum(x, x - _L), p.minimum(x, x - _U)]
        p.show("Then it never covers", ge(eps, 1), using=rules)
        p.show("But ε is below 1", gt(1, eps))

    def conclude(top: Expr, other: Expr) -> Relation:
        rules = [exact, p.minimum(top, other), p.minimum(x - _U, x)]
        probability = eq(Phi(top) - Phi(x - _U), ours.right)
        probability = p.show(
            "It covers for a range of errors with this probability", probability, using=rules
        )
        p.show(
            "That is the probability of [−d, a]",
            ge(probability.left, ours.left),
            using=[probability, ours],
        )
        values = {d: _D, _LOW: x - _U, _HIGH: top}
        margin = p.apply("So that range is no shorter", shortest, values).difference
        return p.show(
            "So [L, U] is no shorter than u − ℓ = a + d", ge(_U - _L, length), margin, x - _L - top
        )

    with p.case("If L ≥ 0", ge(_L, 0)):
        physical = conclude(x - _L, x)
    with p.otherwise("If L < 0"):
        unphysical = conclude(x, x - _L)
    p.join_cases(physical, unphysical)
    p.spot_check(
        "gaussian_interval", other_coverage.subs({_L: lower, _U: upper}), points.any_x, 1 - eps
    )
    p.spot_check("Its length", length, points.any_x, upper - lower)
