"""The belt of each Gaussian method: θ is covered when θ − below ≤ x ≤ θ + above (Sec. 5.1)."""

from typing import NamedTuple

from gmpy2 import mpq

from refbelts._inputs.level import Level
from refbelts._methods.procedure import Procedure
from refbelts._methods.unified_gaussian import equal_rank
from refbelts._numerics.ball import Ball, Value, integer_bits, maximum
from refbelts._numerics.elementary import log
from refbelts._numerics.normal import normal_guard_bits, normal_point
from refbelts._numerics.roots import solve


class Belt(NamedTuple):
    """θ − x_ℓ(θ) and x_u(θ) − θ; None is infinite."""

    below: Value | None
    above: Value | None


def belt_precision(procedure: Procedure, theta: mpq, bits: int) -> int:
    """The working precision. At a small θ, x_ℓ is near ln(ε)/θ, and differences in it cancel."""
    level = procedure.level
    cancelled_bits = 4 * integer_bits(level.tail_bits / theta) if theta else 0
    if procedure.rule.conditional or procedure.rule.credible_equal_tails:
        cancelled_bits += level.tail_bits
    return (
        bits
        + normal_guard_bits(theta)
        + cancelled_bits
        + 2 * (level.cl_bits + level.tail_bits.bit_length())
        + 8
    )


def belt(procedure: Procedure, theta: Ball) -> Belt:
    """The distances from θ ≥ 0 to both edges of its acceptance region."""
    rule, level, prec = procedure.rule, procedure.level, theta.prec
    if rule.classical_equal_tails:
        return Belt(level.z_two_sided(prec), level.z_two_sided(prec))
    if rule.unified:
        return _unified(level, theta)
    if rule.upper_limit_only:
        return Belt(one_sided_distance(level, theta), None)
    above = upper_distance(procedure, theta)
    if rule.credible_equal_tails:
        return Belt(one_sided_distance(level.scaled(mpq(1, 2)), theta), above)
    below: Value | None = one_sided_distance(level, theta)
    if below is None:
        return Belt(None, above)
    # d(x) is the larger of Eqs. 4 and 5, and Eq. 4's is below Φ⁻¹(1 − ε/2).
    if (Ball.of(below, prec) - level.z_two_sided(prec)).sign <= 0:
        below = maximum(below, _two_sided_distance(level, theta, -1))
    if procedure.upper_level is not None:
        below = maximum(below, procedure.upper_level.z_one_sided(prec))
    return Belt(below, above)


def upper_distance(procedure: Procedure, theta: Ball) -> Value:
    """x_u − θ for the two-sided credible intervals and the 1999 procedure."""
    if procedure.rule.credible_equal_tails:
        distance = one_sided_distance(procedure.level.scaled(mpq(1, 2)).complement(), theta)
        assert distance is not None, "no x accepts θ = 0"
        return -distance
    if not procedure.rule.conditional:
        return _two_sided_distance(procedure.level, theta, 1)
    return (
        mpq(0)
        if theta.is_zero
        else _likelihood_ratio_distance(procedure.level, theta, conditional=True)
    )


def one_sided_distance(level: Level, theta: Ball) -> Ball | None:
    """The D with Φ(−D) = ε·Φ(θ − D), which is Eq. 5 at x = θ − D."""
    if theta.is_zero:
        return None
    tail = Ball.of(level.tail(theta.prec), theta.prec)
    # D exceeds Φ⁻¹(cl), which may be negative, and the search needs a positive variable.
    lower_bound = (Ball.of(level.z_one_sided(theta.prec), theta.prec) - 1).mid

    def objective(offset: Ball) -> Ball:
        distance = lower_bound + offset
        return log(tail * normal_point(theta - distance).cdf / normal_point(distance).sf)

    return lower_bound + solve(objective, 1 - log(tail) / theta)


def _two_sided_distance(level: Level, theta: Ball, side: int) -> Ball:
    """The d with 2Φ(d) − 1 = cl·Φ(θ + side·d), which is Eq. 4."""
    tail, cl = level.tail(theta.prec), level.cl(theta.prec)

    def objective(d: Ball) -> Ball:
        allowed = tail + cl * normal_point(theta + side * d).sf
        return log(allowed / normal_point(d).sf.scaled(1))

    distance = Ball.of(level.z_two_sided(theta.prec), theta.prec)
    return solve(objective, distance, None, distance.scaled(1))


def _likelihood_ratio_distance(level: Level, theta: Ball, conditional: bool) -> Ball:
    """The d at which the outcomes that rank above θ + d have probability cl, or cl·Φ(θ + d)."""
    tail, cl = level.tail(theta.prec), level.cl(theta.prec)

    def objective(d: Ball) -> Ball:
        allowed = tail + cl * normal_point(theta + d).sf if conditional else tail
        return log(allowed / (normal_point(d).sf + normal_point(equal_rank(theta, d)).sf))

    distance = Ball.of(level.z_two_sided(theta.prec), theta.prec)
    return solve(objective, distance, None, distance.scaled(1))


def _unified(level: Level, theta: Ball) -> Belt:
    if theta.is_zero:
        # All x ≤ 0 tie for first place.
        return Belt(None, maximum(level.z_one_sided(theta.prec), mpq(0)))
    distance = level.z_two_sided(theta.prec)
    if (theta - distance).sign > 0:
        return Belt(distance, distance)
    above = _likelihood_ratio_distance(level, theta, conditional=False)
    return Belt(equal_rank(theta, above), above)
