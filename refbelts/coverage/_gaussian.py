"""Coverage for a Gaussian: Φ(x_u − θ) − Φ(x_ℓ − θ) (Sec. 5.1)."""

from gmpy2 import mpq

from refbelts._methods.gaussian_distances import one_sided_distance, two_sided_distance
from refbelts._methods.procedure import Method, Procedure
from refbelts._numerics.ball import Ball, Value, maximum
from refbelts._numerics.normal import normal_point, normal_ppf
from refbelts._numerics.rounding import BallWithTieBreaker
from refbelts.coverage._extremes import Candidate
from refbelts.coverage._gaussian_turns import (
    equal_tailed_turning_points,
    falls_from,
    turning_points,
)


def coverage_at(procedure: Procedure, theta: mpq, bits: int) -> Value:
    """The coverage at one θ."""
    if not (theta or procedure.belt.accepts_zero):
        return theta
    at = Ball.of(theta, procedure.belt.precision(theta, bits))
    return BallWithTieBreaker(
        _coverage(procedure, at), lambda value: _compare(procedure, at, value)
    )


def conservative_bound(procedure: Procedure, theta: mpq, bits: int) -> Value:
    """The bound of the appendix's third theorem, as it is printed."""
    at, level = Ball.of(theta, procedure.belt.precision(theta, bits)), procedure.level
    below, half = one_sided_distance(level, at), mpq(1, 2)
    bound = half + level.cl(at.prec) * normal_point(at + two_sided_distance(level, at, 1)).cdf / 2
    if below is not None:
        bound += level.tail(at.prec) * maximum(-half, -normal_point(at - below).cdf)
    return BallWithTieBreaker(bound, lambda value: _compare(procedure, at, value))


def _coverage(procedure: Procedure, theta: Ball) -> Ball:
    below, above = (
        None if distance is None else normal_point(Ball.of(distance, theta.prec))
        for distance in procedure.belt.distances(theta)
    )
    return (above.cdf if above else Ball.of(1, theta.prec)) - (below.sf if below else 0)


def _compare(procedure: Procedure, theta: Ball, value: mpq) -> int | None:
    """The sign of coverage − value, where a theorem gives it. It settles ties in rounding."""
    method, tail = procedure.method, procedure.level.tail(theta.prec)
    if isinstance(tail, Ball):
        return None
    if method.classical_equal_tails or method.unified:
        return 0 if value == 1 - tail else None
    if method.upper_limit_only:
        return 1 if value == 1 - tail else None
    if method.credible_equal_tails:
        # Coverage minus cl is (ε/2)Φ(−x_ℓ) − (1 − ε/2)Φ(−x_u), which no precision shows at large θ.
        falling = falls_from(procedure, theta)
        return 1 if falling and value == 1 - tail else None
    if theta.is_zero:
        return 0 if not method.conditional and value == 1 / (1 + tail) else None
    # Past its kink the coverage rises towards a limit, which no precision separates from it.
    lost = min([tail / 2, *(level.tail(theta.prec) for level in procedure.levels[1:])])
    return -1 if value == 1 - tail / 2 - lost and theta > kink(procedure, theta.prec) else None


def has_kink(method: Method) -> bool:
    """Whether the upper end changes from Eq. 5 to Eq. 4 at some x, as that of `shortest` does."""
    return method.highest_density or method.conditional


def kink(procedure: Procedure, prec: int) -> Value:
    """The θ at which x_ℓ leaves the one-sided limits of Eq. 5. Beyond it, coverage only rises."""
    tail, upper_level = procedure.level.tail(prec), procedure.upper_level
    x0 = normal_ppf(1 / (1 + tail), tail / (1 + tail), prec)  # Eq. 6
    if upper_level is None or not upper_level.tail(prec) < tail / (1 + tail):
        return 2 * x0
    same_kind = upper_level.sigmas == procedure.level.sigmas
    fraction = (
        upper_level.factor / procedure.level.factor if same_kind else upper_level.tail(prec) / tail
    )
    return normal_ppf(fraction, 1 - fraction, prec) + upper_level.z_one_sided(prec)


def extreme_candidates(procedure: Procedure, max_theta: mpq, bits: int) -> list[Candidate]:
    """Every place in [0, max_theta] where the coverage may be least or greatest, in order of θ."""
    level = procedure.level
    bits += level.tail_bits + 8
    prec = procedure.belt.precision(max_theta, bits) + 16

    def at(theta: Value) -> Candidate:
        coverage = (
            _coverage(procedure, theta)
            if isinstance(theta, Ball)
            else coverage_at(procedure, theta, bits)
        )
        return Candidate(coverage, coverage - level.cl(prec), theta)

    zero, method = mpq(0), procedure.method
    # These cover with probability cl throughout, except that at θ = 0 all x ≤ 0 are accepted.
    if (
        not max_theta
        or method.classical_equal_tails
        or (method.unified and not level.tail(prec) > mpq(1, 2))
    ):
        return [at(zero)]
    if method.upper_limit_only:
        # Coverage is 1 − εΦ(x_ℓ), which falls from 1.
        return [at(zero)._replace(exactly="1"), at(max_theta)]
    if method.unified:
        return [at(zero), at(max_theta)]
    if method.credible_equal_tails:
        turns = equal_tailed_turning_points(procedure, max_theta, prec)
        return [at(zero)._replace(exactly="0"), *map(at, turns), at(max_theta)]
    kink_theta = kink(procedure, prec)
    ends: list[Value] = [kink_theta, max_theta] if kink_theta < max_theta else [max_theta]
    places: list[Value] = [zero, *turning_points(procedure, ends[0], prec), *ends]
    return [at(theta) for theta in places]
