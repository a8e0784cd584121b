"""The posterior under an uncertain background and efficiency, for large counts.

At most n events are seen exactly when the (n + 1)-th arrival G of a Poisson process of unit rate
comes after eθ + b. So the tail is Pr(X > 0) for X = G − eθ − b, whose three parts are gamma
variables or constants. Its moment generating function M(s) is a plain product, and

    Pr(X > 0) = ∫ M(s)/s ds/2πi

up a line to the right of 0. To the left of 0 the same integral is −Pr(X < 0).
"""

from gmpy2 import mpq

from refbelts._numerics.ball import Ball, integer_bits
from refbelts._numerics.contour import POWER_PER_BIT, Factor, contour_moments
from refbelts._numerics.elementary import exp, log, sqrt
from refbelts._numerics.negative_binomial import NegativeBinomial
from refbelts._numerics.roots import locate
from refbelts._posteriors.uncertain_sum import Sample

#: The path crosses the real axis as if each singular point were stronger by so much, which keeps it
#: far enough from them for long steps. It costs some cancellation, which the spare bits pay for.
_POLE_PADDING, _PADDING = 8, 2
_SPARE_BITS = 16

#: The shape and the scale of a gamma variable that is subtracted: a factor (1 + scale·s)^−shape.
Part = tuple[mpq, Ball]


class Contour:
    """The tail, the density and its slope, from one integration for each θ."""

    @staticmethod
    def serves(n: int, prec: int) -> bool:
        """Whether the count is large enough for the integrand to vanish along the path."""
        return n > POWER_PER_BIT * (prec + 2 * _SPARE_BITS)

    def __init__(self, n: int, background: NegativeBinomial, variance: mpq, prec: int) -> None:
        self._order, self._background, self._variance = mpq(n + 1), background, variance
        self._prec = prec
        zero = Ball.of(0, prec)
        known_zero = Sample(zero, zero, zero + 1, zero)
        #: At θ = 0 and before it is normalised: `below` is Pr(K > n), and `above` is Pr(K ≤ n).
        self.origin = self._raw(zero) if background.mean else known_zero

    def sample(self, theta: Ball) -> Sample:
        """Everything at one θ."""
        origin, total = self.origin, self.origin.sf
        if theta.is_zero:
            return Sample(origin.pdf / total, theta, theta + 1, theta)
        here = self._raw(theta)
        above = here.sf / total
        below = (here.cdf - origin.cdf) / total if float(total) > 0.5 else 1 - above
        return Sample(here.pdf / total, below, above, here.pull)

    def _raw(self, theta: Ball) -> Sample:
        (mean, scale), variance = self._background, self._variance
        shapes = (mean / scale if scale else mean), (1 / variance if variance else theta)
        # ln M(s) is a small difference of terms as large as these.
        sizes = max(map(integer_bits, (self._order, *shapes)))
        prec = 2 * self._prec + sizes + 128
        theta, one = Ball.of(theta, prec), Ball.of(1, prec)
        parts: list[Part] = [(self._order, -one)]
        shift, blur = one * (0 if scale else mean) + (0 if variance else theta), theta * variance
        if scale:
            parts.append((mean / scale, one * scale))
        if not blur.is_zero:
            parts.append((1 / variance - 1, blur))
        s = Ball.of(_saddle(parts, shift, sizes + 40), prec)
        peak = exp(-shift * s - sum(shape * log(1 + s * size) for shape, size in parts))

        # One integrand serves all three: M(s)/(s·(1 + blur·s)²), times polynomials of degree 2.
        stretch = 1 + s * blur
        powers = [(shape + 2 * (size is blur), size / (1 + s * size)) for shape, size in parts]
        powers.append((mpq(1), 1 / s))
        unit = (1 / sqrt(sum((k * k * (rho + _PADDING) for rho, k in powers), one * 0))).mid
        drift = (-shift - sum(rho * k for rho, k in powers)) * unit
        factors = [Factor(rho, k * unit) for rho, k in powers]
        moments = contour_moments(drift, factors, self._prec + _SPARE_BITS)

        def integral(first: Ball, second: Ball) -> Ball:
            """With the weight (1 + first·w)(1 + second·w)."""
            total = moments[0] + (first + second) * moments[1] + first * second * moments[2]
            return total * peak * unit

        pole, edge = unit / s, unit * blur / stretch
        tail, height = integral(edge, edge) / abs(s), integral(pole, edge)
        density = height * (1 - variance) / stretch
        # No slope is asked for at θ = 0, where the density may be lost in the integral's error.
        pull = theta
        if not theta.is_zero:
            pull = 1 - s * integral(pole, pole) / height / stretch * (1 + blur)
        tails = (1 - tail, tail) if s.sign > 0 else (tail, 1 - tail)
        return Sample(*(Ball.of(value, self._prec) for value in (density, *tails, pull)))


def _saddle(parts: list[Part], shift: Ball, prec: int) -> Ball:
    """Where to cross the real axis: near the least of M(s)/|s|, on the smaller tail's side of 0."""
    padded = [(shape + _PADDING, Ball.of(size, prec).mid) for shape, size in parts]
    shift = Ball.of(shift, prec).mid
    side = 1 if (shift + sum(shape * size for shape, size in padded)).man >= 0 else -1
    # The nearest singular point on that side is at s = side/edge, or there is none.
    edge = max(Ball.of(0, prec), *(size * -side for _, size in padded))

    def place(v: Ball) -> Ball:
        """Both ends of the range of s are at an end of the positive v."""
        return v / (1 + v * edge) * side

    def slope(v: Ball) -> tuple[Ball, Ball]:
        s = place(v)
        # This form of size/(1 + s·size) does not cancel near the singular point.
        rates = [
            (rho, size * (1 + v * edge) / (1 + v * (edge + size * side))) for rho, size in padded
        ]
        rates.append((mpq(_POLE_PADDING), 1 / s))
        curvature = sum(rho * rate * rate for rho, rate in rates) * s * s / v / v
        return (-shift - sum(rho * rate for rho, rate in rates)) * side, curvature

    spread = sum((shape * size * size for shape, size in padded), shift * 0)
    start = sqrt(_POLE_PADDING / spread)
    if side > 0:
        # However wide a part is, it pulls no harder than its shape over s.
        start = max(start.mid, (1 / (shift + sum(shape for shape, _ in padded))).mid)
    return place(Ball.of(locate(slope, start), 2 * prec)).mid
