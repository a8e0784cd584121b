"""A Poisson signal over a known background (Sec. 4.2)."""

from gmpy2 import isqrt, mpq

from refbelts._base import limits
from refbelts._inputs.level import Level
from refbelts._numerics.ball import Ball, Value
from refbelts._numerics.gamma import Point, gamma_guard_bits, gamma_pdf, gamma_point
from refbelts._numerics.negative_binomial import NegativeBinomial
from refbelts._posteriors.base import Moment, Posterior
from refbelts._posteriors.moments import count_moment
from refbelts._posteriors.poisson_seed import PoissonSeed
from refbelts._posteriors.saddle_seed import SaddleSeed
from refbelts._posteriors.seed import Seed
from refbelts._posteriors.sum_seed import MOST_COUNTS

_ZERO = mpq(0)


class Poisson(Posterior):
    """Eq. 9: p_b(θ|n) = p_(θ+b)(n)/P_b(n), a gamma density of shape n + 1 truncated at b."""

    def __init__(self, n: int, background: mpq) -> None:
        self.n = n
        self.background = background
        self.peaks_at_zero = n <= background
        self._order = mpq(n + 1)
        self._origins: dict[int, tuple[Ball, Point]] = {}

    def _origin(self, prec: int) -> tuple[Ball, Point]:
        """b, and the gamma distribution there, whose upper tail is P_b(n) (Eq. 8)."""
        if prec not in self._origins:
            background = Ball.of(self.background, prec)
            self._origins[prec] = background, gamma_point(self._order, background)
        return self._origins[prec]

    def guard_bits(self, tail_bits: int = 0) -> int:
        return gamma_guard_bits(self.n + int(self.background) + tail_bits + 1)

    def mode(self, prec: int) -> Value:
        return max(self.n - self.background, mpq(0))

    def location_and_scale(self, prec: int) -> tuple[Ball, Ball]:
        # The scale is about √n, or 1/|d ln pdf/dθ| at θ = 0 if that is smaller.
        decay = mpq(0) if self.n >= self.background else 1 - self.n / self.background
        width = 1 / (decay + mpq(1, isqrt(self.n) + 1))
        return Ball.of(self.mode(prec), prec), Ball.of(width, prec)

    def pdf(self, theta: Ball) -> Ball:
        background, origin = self._origin(theta.prec)
        at_theta = origin.pdf if theta.is_zero else gamma_pdf(self._order, theta + background)
        return at_theta / origin.sf

    def dlogpdf(self, theta: Ball) -> Ball:
        return self.n / (theta + self._origin(theta.prec)[0]) - 1

    def evaluate(self, theta: Ball) -> Point:
        background, origin = self._origin(theta.prec)
        at_theta = gamma_point(self._order, theta + background)
        sf = at_theta.sf / origin.sf
        cdf = 1 - sf if self.peaks_at_zero else (at_theta.cdf - origin.cdf) / origin.sf
        return Point(at_theta.pdf / origin.sf, cdf, sf)

    def seed(self, level: Level) -> Seed | None:
        if PoissonSeed.serves(self.n, self.background, level):
            return PoissonSeed(level, self.n, self.background)
        if self.n > MOST_COUNTS:
            return SaddleSeed(level, self.n, NegativeBinomial(self.background, _ZERO), _ZERO)
        return None

    def moment(self, which: Moment, prec: int) -> Value:
        return count_moment(
            self, which, prec, self.n, NegativeBinomial(self.background, mpq(0)), mpq(0)
        )

    def exact_pdf_and_sf(self, theta: mpq) -> tuple[mpq, mpq] | None:
        if theta or self.n > limits.CONDITIONAL_COUNT:
            return None
        # At θ = 0 the pdf is (b^n/n!)/Σ b^k/k!. With b = p/q, both are multiplied by n!·q^n.
        p, q = self.background.numerator, self.background.denominator
        last = total = 1
        for k in range(1, self.n + 1):
            last *= p
            total = total * k * q + last
        return mpq(last, total), mpq(1)
