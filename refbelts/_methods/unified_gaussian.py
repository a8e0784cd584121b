"""The Feldman-Cousins and 1999 intervals for a Gaussian (Secs. 2 and 3).

Outcome x′ is ranked by φ(x′ − θ)/φ(min(x′, 0)). The accepted sets have no gaps.
"""

from gmpy2 import mpq

from refbelts._base import limits
from refbelts._inputs.level import Level
from refbelts._methods import feldman_cousins, roe_woodroofe
from refbelts._numerics.ball import Ball, Value
from refbelts._numerics.elementary import log, sqrt
from refbelts._numerics.normal import half_normal_point, normal_point
from refbelts._numerics.roots import solve
from refbelts._posteriors.gaussian import Gaussian
from refbelts._posteriors.shortest import shortest


def equal_rank(theta: Ball, above: Ball) -> Ball:
    """How far below θ > 0 lies the outcome that ranks with θ + above."""
    # Outcomes below 0 rank higher than their distance from θ alone would make them. The two
    # cases join smoothly at above = θ, and the ball covers both where it cannot tell.
    excess = above - theta
    if excess.sign < 0:
        return above
    return above + (excess * excess / theta).scaled(-1)


def feldman_cousins_gaussian(observed: Gaussian, level: Level, bits: int) -> tuple[Value, Value]:
    """There is no rule in b here, so this is the raw interval too."""
    x, prec = observed.x, _precision(observed, level, bits)
    reach = level.z_two_sided(prec)
    if x < 0:
        return mpq(0), _upper_below_zero(observed, level, prec)
    if not x < 2 * reach:
        return x - reach, x + reach
    tail = Ball.of(level.tail(prec), prec)
    at_switch = level.factor == mpq(1, 2) and x == level.sigmas
    if not x or at_switch or observed.marginal(prec).sf > tail:
        return mpq(0), x + reach
    return _lower_near_zero(observed, tail), x + reach


def roe_woodroofe_gaussian(observed: Gaussian, level: Level, bits: int) -> tuple[Value, Value]:
    """Given x′ ≤ θ + x the run must hold cl·Φ(x), so the upper end is that of `shortest`."""
    lower, upper = shortest(observed, level, bits)
    if observed.x <= 0 or lower > observed.x / 2:
        return lower, upper
    # What the run leaves out exceeds Φ(−x) by only εΦ(x).
    prec = _precision(observed, level, bits) + level.tail_bits
    tail = level.tail(prec) + level.cl(prec) * observed.marginal(prec).sf
    return _lower_near_zero(observed, Ball.of(tail, prec)), upper


def _precision(observed: Gaussian, level: Level, bits: int) -> int:
    return bits + observed.guard_bits(level.tail_bits) + level.cl_bits + 8


def _lower_near_zero(observed: Gaussian, tail: Ball) -> Ball:
    """The θ < x/2 at which the outcomes that outrank x leave out `tail`."""
    x = Ball.of(observed.x, tail.prec)

    def excess(theta: Ball) -> Ball:
        above = x - theta
        return log((normal_point(above).sf + normal_point(equal_rank(theta, above)).sf) / tail)

    # Either tail alone would use up the room at about these θ.
    marginal = observed.marginal(tail.prec)
    room = tail - marginal.sf
    starts = (x * x / (sqrt(-log(room).scaled(1)) + x).scaled(1)).mid, (room / marginal.pdf).mid
    return solve(excess, min(starts), None, x)


def _upper_below_zero(observed: Gaussian, level: Level, prec: int) -> Value:
    """For x < 0 the outranking outcomes run from x to θ + √(θ² − 2xθ)."""
    x, tail = Ball.of(observed.x, prec), Ball.of(level.tail(prec), prec)
    # Near cl = 1/2 the end is tiny, so that half is taken out of both sides exactly.
    surplus = Ball.of(level.cl(prec) - mpq(1, 2), prec)
    room = surplus + observed.marginal(prec).cdf
    if room < 0:
        return mpq(0)

    def excess(theta: Ball) -> Ball:
        core = half_normal_point(sqrt(theta * (theta - x.scaled(1))))
        behind = normal_point(x - theta).cdf
        if level.tail_bits > 2:
            return log(tail / (behind + core.sf.scaled(-1)))
        if surplus.man < 0:
            return log((core.cdf.scaled(-1) - surplus) / behind)
        return log(core.cdf.scaled(-1) / (behind + surplus))

    reach = Ball.of(level.z_two_sided(prec), prec) if level.tail_bits > 2 else room * mpq(5, 2)
    return solve(excess, reach * reach / (reach - x.scaled(1)))


_ORDERING = feldman_cousins.ORDERING.format("density")
PUBLISHED = feldman_cousins.PUBLISHED._replace(
    ends=feldman_cousins_gaussian, definition=_ORDERING, base_method=None
)
RAW = feldman_cousins.RAW._replace(ends=feldman_cousins_gaussian, definition="", pieces=None)
CONDITIONAL = roe_woodroofe.CONDITIONAL._replace(
    ends=roe_woodroofe_gaussian,
    definition=f"An outcome y has density phi(y - theta)/Phi(x) on y <= theta + x. {_ORDERING}",
    pieces=None,
    max_n=None,
    max_digits=None,
    belt_limits=roe_woodroofe.CONDITIONAL.belt_limits._replace(
        tail_exponent=limits.CONDITIONAL_RANGE_TAIL_EXPONENT
    ),
)
