"""The appendix's third theorem, on the modified procedure, and three slips in its proof."""

from fractions import Fraction
from typing import NamedTuple

from sympy import Min, Symbol

from refbelts import coverage, gaussian_interval
from refbelts.proofs import _facts as facts
from refbelts.proofs import _points as points
from refbelts.proofs._claim import Proof, claim
from refbelts.proofs._claims.gaussian import (
    ONE_SIDED,
    TWO_SIDED,
    X0,
    interval,
    mass,
    meeting_point,
    two_sided,
)
from refbelts.proofs._claims.gaussian_coverage import (
    AT_ZERO,
    CLASSICAL,
    acceptance_limits,
    conventional_coverage,
    coverage_at_zero,
)
from refbelts.proofs._numeric import DIGITS
from refbelts.proofs._relation import Relation, eq, ge, gt
from refbelts.proofs._symbols import HALF, Expr, Phi, PhiInverse, eps, theta, upper, x, x_l, x_u

_TENTH = Fraction(1, 10)


class ClassicalBounds(NamedTuple):
    """Φ⁻¹(1 − ε/2) is at most d for x ≤ 0, and is above each form of d for x > 0."""

    at_most_d: Relation
    above_one_sided_d: Relation
    above_two_sided_d: Relation


@claim(
    "gaussian-conservative-limit",
    "Appendix",
    "The modified limit u′(x) is u(x) for x ≤ 0, and x + Φ⁻¹(1 − ε/2) for x > 0",
    classical=CLASSICAL,
)
def conservative_limit(p: Proof, classical: Expr) -> ClassicalBounds:
    positive = p.use(meeting_point)
    with p.case("If x ≤ 0", ge(0, x)):
        margin = p.apply_increasing("Apply Φ", Phi, ge(0, x)).difference
        p.apply("x₀ is positive, so d is that of Eq. 5", positive, {})
        at_most_d = p.cancel_increasing(
            "d is at least the classical half-width", Phi, ge(ONE_SIDED, classical), eps * margin
        )
    with p.otherwise("If x > 0"):
        margin = p.apply_increasing("Apply Φ", Phi, gt(x, 0)).difference
        first = p.cancel_increasing(
            "Eq. 5's d is below the classical half-width",
            Phi,
            gt(classical, ONE_SIDED),
            eps * margin,
        )
        margin = (1 - eps) * (1 - Phi(x)) / 2
        second = p.cancel_increasing(
            "Eq. 4's d is below it too", Phi, gt(classical, TWO_SIDED), margin
        )
    for low, high, end in ((-4, 0, ONE_SIDED), (0, 6, classical)):
        draw = points.measurement(low, high, "conservative")
        p.spot_check("The method conservative", x + end, draw, upper)
    return ClassicalBounds(at_most_d, first, second)


_MISSED = eps * Min(HALF, Phi(x_l))


@claim(
    "gaussian-conservative-coverage",
    "Appendix",
    "Third theorem: for θ > 0 the modified coverage equals ½ + ½(1 − ε)Φ(x_u) − ε·min(½, Φ(x_ℓ))",
    eqs=(23,),
    missed=_MISSED,
    value=HALF + (1 - eps) * Phi(x_u) / 2 - _MISSED,
)
def conservative_coverage(p: Proof, missed: Expr, value: Expr) -> None:
    p.use(conventional_coverage)
    classical = p.use(conservative_limit)
    forms, positive = p.use(interval), p.use(meeting_point)
    edge, classical_root = Symbol("x′_ℓ", real=True), theta - CLASSICAL

    def conclude(form: Relation, lesser: Expr, greater: Expr, half: Relation) -> Relation:
        form = p.apply("d has this form", form, {x: x_l})
        with p.routine():
            p.show("So the roots lie in this order", ge(greater, lesser), using=[at, form])
        rules = [root, p.minimum(lesser, greater), at, form, half]
        return p.show("Eq. 23", eq(Phi(edge - theta), missed), using=rules)

    with p.case("If θ > 0", gt(theta, 0)):
        at, top = acceptance_limits(p, forms)
        p.fact(facts.ORDER, "u′ is the larger of two increasing functions")
        root = p.define("So it reaches θ at the smaller root", eq(edge, Min(x_l, classical_root)))
        with p.case("If x_ℓ ≤ 0", ge(0, x_l)):
            p.apply("d is at least the classical half-width", classical.at_most_d, {x: x_l})
            p.apply("x_ℓ is below x₀, which is positive", positive, {})
            p.apply_increasing("Apply Φ", Phi, ge(0, x_l))
            left = conclude(forms.is_one_sided, x_l, classical_root, p.minimum(Phi(x_l), HALF))
        with p.otherwise("If x_ℓ > 0"):
            p.apply_increasing("Apply Φ", Phi, gt(x_l, 0))
            half = p.minimum(HALF, Phi(x_l))
            with p.case("If x_ℓ ≤ x₀", ge(X0, x_l)):
                p.apply(
                    "d is below the classical half-width", classical.above_one_sided_d, {x: x_l}
                )
                near = conclude(forms.is_one_sided, classical_root, x_l, half)
            with p.otherwise("If x_ℓ > x₀"):
                p.apply(
                    "d is below the classical half-width", classical.above_two_sided_d, {x: x_l}
                )
                far = conclude(forms.is_two_sided, classical_root, x_l, half)
            right = p.join_cases(near, far)
        inside = Phi(x_u - theta) - Phi(edge - theta)
        p.show("The coverage", eq(inside, value), using=[top, p.join_cases(left, right)])
    with p.otherwise(AT_ZERO):
        coverage_at_zero(p, forms)
        p.show(
            "That is the formula with x_ℓ = −∞ and x_u = x₀",
            eq(Phi(X0), value.xreplace({Phi(x_l): 0, x_u: X0})),
        )
    for draw in (points.small_theta, points.large_theta):
        p.spot_check(
            "gaussian_coverage of the method conservative",
            value,
            draw,
            lambda v: coverage.gaussian_coverage(
                v[theta], method="conservative", **points.level_arguments(v)
            ),
        )
    p.spot_check(
        "conservative_coverage_bound",
        value,
        points.belt(0.2, 7),
        lambda v: coverage.conservative_coverage_bound(v[theta], **points.level_arguments(v)),
    )


@claim(
    "erratum-conservative-limit",
    "Appendix",
    "For x > 0, u′(x) is x + Φ⁻¹(1 − ε/2); the third theorem's proof drops the x",
    explanation="In the proof of the third theorem, the modified upper limit for x > 0 is printed "
    "without its first term, x. The definition just above it is right, and so is the "
    "theorem.",
    printed=CLASSICAL,
    corrected=x + CLASSICAL,
)
def missing_x(p: Proof, printed: Expr, corrected: Expr) -> None:
    classical = p.use(conservative_limit)
    end = gaussian_interval(1, alpha=_TENTH, method="conservative", digits=DIGITS).upper
    p.refute("At x = 1", eq(upper, printed), {x: 1, eps: _TENTH, upper: end})
    p.assume("The measurement is positive", gt(x, 0))
    for result in (classical.above_one_sided_d, classical.above_two_sided_d):
        p.apply("This form of d is below the classical half-width", result, {})
        greater = p.maximum(x + CLASSICAL, x + result.right)
        p.show("So that is u′(x)", eq(greater.left, corrected), using=[greater])


@claim(
    "erratum-conservative-sign",
    "Appendix",
    "Beyond x₀, d = Φ⁻¹[½ + ½(1 − ε)Φ(x)]; the third theorem's proof has a minus sign",
    explanation="The proof of the third theorem quotes Eq. 4 with a minus sign in place of its "
    "plus sign, which would make the half-width d negative. Eq. 4 itself is right, and so is the "
    "theorem.",
    printed=PhiInverse(HALF - (1 - eps) * Phi(x) / 2),
    corrected=TWO_SIDED,
)
def wrong_sign(p: Proof, printed: Expr, corrected: Expr) -> None:
    p.use(two_sided)
    p.refute("The printed d is negative", gt(printed, 0), {x: 2, eps: _TENTH})
    p.show(
        "The corrected d gives the probability 1 − ε",
        eq(mass(x - corrected, x + corrected), 1 - eps),
    )


@claim(
    "erratum-conservative-strict",
    "Appendix",
    "For x ≤ 0, d ≥ Φ⁻¹(1 − ε/2); the third theorem's proof has >, which fails at x = 0",
    explanation="The proof of the third theorem says that d is greater than the classical "
    "half-width for every x ≤ 0. At x = 0 the two are equal. The proof needs no more than that.",
    printed=gt(ONE_SIDED, CLASSICAL),
    corrected=ge(ONE_SIDED, CLASSICAL),
)
def strict_at_zero(p: Proof, printed: Relation, corrected: Relation) -> None:
    classical = p.use(conservative_limit)
    p.refute("At x = 0 the two are exactly equal", printed, {x: 0, eps: _TENTH})
    p.assume("The measurement is not positive", ge(0, x))
    p.show(
        "The weak form holds",
        corrected,
        p.apply("As proved there", classical.at_most_d, {}).difference,
    )
