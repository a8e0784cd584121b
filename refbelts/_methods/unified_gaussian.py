"""The Feldman-Cousins and 1999 intervals for a Gaussian (Secs. 2 and 3).

Outcome x′ is ranked by φ(x′ − θ)/φ(min(x′, 0)). The accepted sets have no gaps.
"""

from gmpy2 import mpq

from refbelts._base import limits
from refbelts._data.measurement import Measurement
from refbelts._inputs.level import Level
from refbelts._methods import feldman_cousins, roe_woodroofe
from refbelts._methods.gaussian_belts import ConditionalBelt, UnifiedBelt
from refbelts._methods.gaussian_distances import equal_rank
from refbelts._numerics.ball import Ball, Value
from refbelts._numerics.elementary import log, sqrt
from refbelts._numerics.normal import half_normal_point, normal_guard_bits, normal_point
from refbelts._numerics.roots import solve
from refbelts._posteriors.shortest import shortest


def feldman_cousins_gaussian(data: Measurement, level: Level, bits: int) -> tuple[Value, Value]:
    """With no background to maximise over, this is the raw interval too."""
    x, prec = data.x, _precision(data, level, bits)
    z = level.z_two_sided(prec)
    if x < 0:
        return mpq(0), _upper_below_zero(data, level, prec)
    if not x < 2 * z:
        return x - z, x + z
    tail = Ball.of(level.tail(prec), prec)
    at_switch = level.factor == mpq(1, 2) and x == level.sigmas
    if not x or at_switch or normal_point(Ball.of(data.x, prec)).sf > tail:
        return mpq(0), x + z
    return _lower_near_zero(data, tail), x + z


def roe_woodroofe_gaussian(data: Measurement, level: Level, bits: int) -> tuple[Value, Value]:
    """Given x′ ≤ θ + x the accepted x′ need probability cl·Φ(x), so u is that of `shortest`."""
    lower, upper = shortest(data.posterior, level, bits)
    if data.x <= 0 or lower > data.x / 2:
        return lower, upper
    # The probability outside the acceptance region exceeds Φ(−x) by only εΦ(x).
    prec = _precision(data, level, bits) + level.tail_bits
    tail = level.tail(prec) + level.cl(prec) * normal_point(Ball.of(data.x, prec)).sf
    return _lower_near_zero(data, Ball.of(tail, prec)), upper


def _precision(data: Measurement, level: Level, bits: int) -> int:
    return bits + normal_guard_bits(data.x) + level.tail_bits.bit_length() + level.cl_bits + 8


def _lower_near_zero(data: Measurement, tail: Ball) -> Ball:
    """The θ < x/2 at which the outcomes that rank below x have probability `tail`."""
    x = Ball.of(data.x, tail.prec)

    def excess(theta: Ball) -> Ball:
        above = x - theta
        return log((normal_point(above).sf + normal_point(equal_rank(theta, above)).sf) / tail)

    # Each start is about the θ at which one of the two tails alone has gained `remaining`.
    marginal = normal_point(x)
    remaining = tail - marginal.sf
    starts = (
        (x * x / (sqrt(-log(remaining).scaled(1)) + x).scaled(1)).mid,
        (remaining / marginal.pdf).mid,
    )
    return solve(excess, min(starts), None, x)


def _upper_below_zero(data: Measurement, level: Level, prec: int) -> Value:
    """For x < 0 the outranking outcomes run from x to θ + √(θ² − 2xθ)."""
    x, tail = Ball.of(data.x, prec), Ball.of(level.tail(prec), prec)
    # Near cl = 1/2 the end is tiny, so that half is taken out of both sides exactly.
    surplus = Ball.of(level.cl(prec) - mpq(1, 2), prec)
    remaining = surplus + normal_point(x).cdf
    if remaining < 0:
        return mpq(0)

    def excess(theta: Ball) -> Ball:
        half_normal = half_normal_point(sqrt(theta * (theta - x.scaled(1))))
        lower_tail = normal_point(x - theta).cdf
        if level.tail_bits > 2:
            return log(tail / (lower_tail + half_normal.sf.scaled(-1)))
        if surplus.man < 0:
            return log((half_normal.cdf.scaled(-1) - surplus) / lower_tail)
        return log(half_normal.cdf.scaled(-1) / (lower_tail + surplus))

    z = Ball.of(level.z_two_sided(prec), prec) if level.tail_bits > 2 else remaining * mpq(5, 2)
    return solve(excess, z * z / (z - x.scaled(1)))


PUBLISHED = feldman_cousins.PUBLISHED._replace(ends=feldman_cousins_gaussian, belt=UnifiedBelt)
RAW = feldman_cousins.RAW._replace(ends=feldman_cousins_gaussian, belt=UnifiedBelt, pieces=None)
CONDITIONAL = roe_woodroofe.CONDITIONAL._replace(
    ends=roe_woodroofe_gaussian,
    belt=ConditionalBelt,
    pieces=None,
    max_n=None,
    max_digits=None,
    belt_limits=roe_woodroofe.CONDITIONAL.belt_limits._replace(
        tail_exponent=limits.CONDITIONAL_RANGE_TAIL_EXPONENT
    ),
)
