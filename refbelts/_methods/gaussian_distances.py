"""The distances from θ to the edges of the Gaussian acceptance regions (Sec. 5.1)."""

from refbelts._inputs.level import Level
from refbelts._numerics.ball import Ball
from refbelts._numerics.elementary import log
from refbelts._numerics.normal import normal_point
from refbelts._numerics.roots import solve


def equal_rank(theta: Ball, above: Ball) -> Ball:
    """The d for which the outcome θ − d has the same rank as θ + above, where θ > 0."""
    # Outcomes below 0 rank higher than their distance from θ alone would make them. The two
    # cases join smoothly at above = θ, and the ball covers both where it cannot tell.
    excess = above - theta
    if excess.sign < 0:
        return above
    return above + (excess * excess / theta).scaled(-1)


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


def two_sided_distance(level: Level, theta: Ball, side: int) -> Ball:
    """The d with 2Φ(d) − 1 = cl·Φ(θ + side·d), which is Eq. 4."""
    tail, cl = level.tail(theta.prec), level.cl(theta.prec)

    def objective(d: Ball) -> Ball:
        allowed = tail + cl * normal_point(theta + side * d).sf
        return log(allowed / normal_point(d).sf.scaled(1))

    distance = Ball.of(level.z_two_sided(theta.prec), theta.prec)
    return solve(objective, distance, None, distance.scaled(1))


def likelihood_ratio_distance(level: Level, theta: Ball, conditional: bool) -> Ball:
    """The d at which the outcomes that rank above θ + d have probability cl, or cl·Φ(θ + d)."""
    tail, cl = level.tail(theta.prec), level.cl(theta.prec)

    def objective(d: Ball) -> Ball:
        allowed = tail + cl * normal_point(theta + d).sf if conditional else tail
        return log(allowed / (normal_point(d).sf + normal_point(equal_rank(theta, d)).sf))

    distance = Ball.of(level.z_two_sided(theta.prec), theta.prec)
    return solve(objective, distance, None, distance.scaled(1))
