"""A non-negative Gaussian mean, in units of sigma (Sec. 4.1)."""

import math
from statistics import NormalDist

from gmpy2 import isqrt, mpq

from refbelts._inputs.level import Level
from refbelts._numerics.ball import Ball, Value
from refbelts._numerics.gamma import Point
from refbelts._numerics.normal import normal_guard_bits, normal_pdf, normal_point
from refbelts._numerics.rounding import with_strict_bound
from refbelts._posteriors.base import Moment, Posterior
from refbelts._posteriors.moments import truncated_moment

_NORMAL = NormalDist()


def _cdf(x: float) -> float:
    return math.erfc(-x / math.sqrt(2)) / 2


class Gaussian(Posterior):
    """Eq. 2: f(θ|x) = φ(x − θ)/Φ(x)."""

    def __init__(self, x: mpq) -> None:
        self.x = x
        self.peaks_at_zero = x <= 0
        self._marginals: dict[int, Point] = {}

    def marginal(self, prec: int) -> Point:
        """φ(x), Φ(x) and Φ(−x)."""
        if prec not in self._marginals:
            self._marginals[prec] = normal_point(Ball.of(self.x, prec))
        return self._marginals[prec]

    def guard_bits(self, tail_bits: int = 0) -> int:
        return normal_guard_bits(self.x) + tail_bits.bit_length()

    def mode(self, prec: int) -> Value:
        return max(self.x, mpq(0))

    def location_and_scale(self, prec: int) -> tuple[Ball, Ball]:
        return Ball.of(self.mode(prec), prec), Ball.of(1 / (1 - min(self.x, mpq(0))), prec)

    def pdf(self, theta: Ball) -> Ball:
        return normal_pdf(theta - self.x) / self.marginal(theta.prec).cdf

    def dlogpdf(self, theta: Ball) -> Ball:
        return -(theta - self.x)

    def evaluate(self, theta: Ball) -> Point:
        marginal, at_theta = self.marginal(theta.prec), normal_point(theta - self.x)
        sf = at_theta.sf / marginal.cdf
        cdf = 1 - sf if self.x <= 0 else (at_theta.cdf - marginal.sf) / marginal.cdf
        return Point(at_theta.pdf / marginal.cdf, cdf, sf)

    def moment(self, which: Moment, prec: int) -> Value:
        # With w = pdf(0), the mean is x + w and the variance is 1 − xw − w².
        one = mpq(1)
        polynomial = (self.x, one, mpq(0)) if which == "mean" else (one, -self.x, -one)
        return truncated_moment(self, which, prec + self.guard_bits(), polynomial)

    def guess_quantile(self, level: Level) -> float | None:
        if not self._accurate_in_doubles(level):
            return None
        x = float(self.x)
        return x - _NORMAL.inv_cdf(float(level.tail(64)) * _cdf(x))  # Eq. 5

    def guess_shortest(self, level: Level) -> tuple[float, float] | None:
        limit = self.guess_quantile(level)
        if limit is None:
            return None
        x, tail = float(self.x), float(level.tail(64))
        d = -_NORMAL.inv_cdf((tail + (1 - tail) * _cdf(-x)) / 2)  # Eq. 4
        return (x - d, x + d) if d < x else (0, limit)

    def _accurate_in_doubles(self, level: Level) -> bool:
        return -25 < self.x < 10**6 and level.tail_bits < 400 and level.cl_bits < 10

    def quantile_with_tie_breaker(self, level: Level, theta: Ball) -> Value:
        # Eq. 5 is d = Φ⁻¹[1 − εΦ(x)], where Φ(x) is 1/2 at x = 0 and always below 1.
        if self.x == 0 and level.sigmas is not None and not level.reversed:
            return level.z_two_sided(theta.prec)
        if level.factor == mpq(1, 2):
            # Φ⁻¹(cl) is rational at a one-sided number of sigmas, and at cl = 1/2.
            return with_strict_bound(theta, self.x + level.z_one_sided(theta.prec), 1)
        return theta

    def shortest_with_tie_breakers(
        self, level: Level, lower: Ball, upper: Ball
    ) -> tuple[Value, Value]:
        # By Eq. 4, d is below Φ⁻¹(1 − ε/2), though only by about e^(−x²/2).
        if level.sigmas is None:
            return lower, upper
        z = level.z_two_sided(upper.prec)
        return with_strict_bound(lower, self.x - z, 1), with_strict_bound(upper, self.x + z, -1)


class NormalSeed:
    """Starting points for a posterior that is nearly a normal one, truncated at 0."""

    def __init__(self, centre: mpq, variance: mpq) -> None:
        self._width = mpq(isqrt(int(variance) << 32), 1 << 16)
        # Beyond 100 standard deviations the truncation does not matter. The origin is then moved,
        # so that doubles need hold only the distance from the centre.
        self._normal = Gaussian(min(centre / self._width, mpq(100)))
        self._origin = centre - self._normal.x * self._width

    def _to_theta(self, theta: float) -> mpq:
        return self._origin + mpq(theta) * self._width

    def quantile(self, level: Level) -> mpq | None:
        """A point near the quantile."""
        theta = self._normal.guess_quantile(level)
        return None if theta is None else self._to_theta(theta)

    def shortest(self, level: Level) -> tuple[mpq, mpq] | None:
        """Points near the ends of the shortest interval."""
        ends = self._normal.guess_shortest(level)
        return None if ends is None else (self._to_theta(ends[0]), self._to_theta(ends[1]))
