"""The standard normal distribution, through the gamma tails of shape 1/2."""

from functools import lru_cache
from statistics import NormalDist

from gmpy2 import mpq

from refbelts._numerics.ball import Ball, Value, integer_bits
from refbelts._numerics.elementary import exp, log, pi, sqrt
from refbelts._numerics.gamma import Point, gamma_point
from refbelts._numerics.roots import solve_with_derivative

_HALF = mpq(1, 2)


def normal_guard_bits(z: Ball | mpq) -> int:
    """The bits lost in e^(−z²/2), whose relative error is z² times that of z."""
    return 2 * integer_bits(z) + 8


@lru_cache(maxsize=64)
def _peak(prec: int) -> Ball:
    return 1 / sqrt(pi(prec).scaled(1))


def normal_pdf(z: Ball) -> Ball:
    """φ(z)."""
    return exp(-(z * z).scaled(-1)) * _peak(z.prec)


def half_normal_point(z: Ball) -> Point:
    """The distribution of |Z| at z ≥ 0: 2φ(z), Pr(|Z| ≤ z) and Pr(|Z| > z)."""
    density = normal_pdf(z).scaled(1)
    point = gamma_point(_HALF, (z.mid * z.mid).scaled(-1))
    slack = density * z.error
    return Point(density, point.cdf + slack, point.sf + slack)


def normal_point(z: Ball) -> Point:
    """φ(z), Φ(z) and Φ(−z), each to full relative accuracy."""
    half_normal = half_normal_point(abs(z))
    density, tail = half_normal.pdf.scaled(-1), half_normal.sf.scaled(-1)
    return Point(density, tail, 1 - tail) if z.man < 0 else Point(density, 1 - tail, tail)


def half_normal_ppf(inside: Ball, outside: Ball) -> Ball:
    """The z with Pr(|Z| ≤ z) = inside and Pr(|Z| > z) = outside; only the smaller is used."""
    use_inside = float(inside) < 0.5
    target = log(inside if use_inside else outside)

    def excess(z: Ball) -> tuple[Ball, Ball]:
        half_normal = half_normal_point(z)
        if use_inside:
            return log(half_normal.cdf) - target, half_normal.pdf / half_normal.cdf
        return target - log(half_normal.sf), half_normal.pdf / half_normal.sf

    if use_inside:
        start = inside * mpq(5, 4)
    elif outside.magnitude > -900:
        start = Ball.of(-NormalDist().inv_cdf(float(outside) / 2), outside.prec)
    else:
        start = sqrt(-target.scaled(1))
    return solve_with_derivative(excess, start)


def normal_ppf(below: Value, above: Value, prec: int) -> Value:
    """Φ⁻¹(below), given above = 1 − below too, so that neither is found by subtraction."""
    if below == above:
        return mpq(0)
    if below > above:
        return half_normal_ppf(Ball.of(below - above, prec), Ball.of(2 * above, prec))
    return -half_normal_ppf(Ball.of(above - below, prec), Ball.of(2 * below, prec))
