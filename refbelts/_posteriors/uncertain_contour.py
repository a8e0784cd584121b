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
from refbelts._posteriors.uncertain_sum import Evaluation

#: The saddle point is sought with the pole 1/s taken to the power _POLE_PADDING, and with _PADDING
#: added to each gamma shape. That keeps the path far enough from the singularities for long steps.
#: It costs some cancellation, which the spare bits pay for.
_POLE_PADDING, _PADDING = 8, 2
_SPARE_BITS = 16

#: The shape and the scale of a gamma variable that is subtracted: a factor (1 + scale·s)^−shape.
GammaTerm = tuple[mpq, Ball]


class Contour:
    """The pdf, its derivative and both tails, from one integration for each θ."""

    @staticmethod
    def serves(n: int, prec: int) -> bool:
        """Whether the count is large enough for the integrand to vanish along the path."""
        return n > POWER_PER_BIT * (prec + 2 * _SPARE_BITS)

    def __init__(self, n: int, background: NegativeBinomial, variance: mpq, prec: int) -> None:
        self._order, self._background, self._variance = mpq(n + 1), background, variance
        self._prec = prec
        zero = Ball.of(0, prec)
        known_zero = Evaluation(zero, zero, zero + 1, zero)
        #: At θ = 0 and before it is normalised: `cdf` is Pr(K > n), and `sf` is Pr(K ≤ n).
        self.origin = self._unnormalised(zero) if background.mean else known_zero

    def evaluate_exact(self, theta: Ball) -> Evaluation:
        """The posterior at a θ of radius 0."""
        origin, total = self.origin, self.origin.sf
        if theta.is_zero:
            return Evaluation(origin.pdf / total, theta, theta + 1, theta)
        at_theta = self._unnormalised(theta)
        sf = at_theta.sf / total
        cdf = (at_theta.cdf - origin.cdf) / total if float(total) > 0.5 else 1 - sf
        return Evaluation(at_theta.pdf / total, cdf, sf, at_theta.mean_signal_over_theta)

    def _unnormalised(self, theta: Ball) -> Evaluation:
        (mean, scale), variance = self._background, self._variance
        shapes = (mean / scale if scale else mean), (1 / variance if variance else theta)
        # ln M(s) is a small difference of terms as large as these.
        sizes = max(map(integer_bits, (self._order, *shapes)))
        prec = 2 * self._prec + sizes + 128
        theta, one = Ball.of(theta, prec), Ball.of(1, prec)
        terms: list[GammaTerm] = [(self._order, -one)]
        shift, signal_scale = (
            one * (0 if scale else mean) + (0 if variance else theta),
            theta * variance,
        )
        if scale:
            terms.append((mean / scale, one * scale))
        if not signal_scale.is_zero:
            terms.append((1 / variance - 1, signal_scale))
        s = Ball.of(_saddle_point(terms, shift, sizes + 40), prec)
        mgf = exp(-shift * s - sum(shape * log(1 + s * size) for shape, size in terms))

        # The tail, the pdf and its derivative are integrals of M(s)/(s·(1 + vθs)²) times three
        # polynomials of degree 2, so one integration gives them all. It runs over w, where
        # s = saddle + width·w.
        signal_factor = 1 + s * signal_scale
        powers = [
            (shape + 2 if size is signal_scale else shape, size / (1 + s * size))
            for shape, size in terms
        ]
        powers.append((mpq(1), 1 / s))
        width = (1 / sqrt(sum((k * k * (rho + _PADDING) for rho, k in powers), one * 0))).mid
        drift = (-shift - sum(rho * k for rho, k in powers)) * width
        factors = [Factor(rho, k * width) for rho, k in powers]
        moments = contour_moments(drift, factors, self._prec + _SPARE_BITS)

        def integral(first: Ball, second: Ball) -> Ball:
            """The integral with the polynomial (1 + first·w)(1 + second·w)."""
            total = moments[0] + (first + second) * moments[1] + first * second * moments[2]
            return total * mgf * width

        pole_term, edge = width / s, width * signal_scale / signal_factor
        tail, height = integral(edge, edge) / abs(s), integral(pole_term, edge)
        pdf = height * (1 - variance) / signal_factor
        # No slope is asked for at θ = 0, where the density may be lost in the integral's error.
        mean_signal_over_theta = theta
        if not theta.is_zero:
            mean_signal_over_theta = 1 - s * integral(
                pole_term, pole_term
            ) / height / signal_factor * (1 + signal_scale)
        tails = (1 - tail, tail) if s.sign > 0 else (tail, 1 - tail)
        return Evaluation(
            *(Ball.of(value, self._prec) for value in (pdf, *tails, mean_signal_over_theta))
        )


def _saddle_point(terms: list[GammaTerm], shift: Ball, prec: int) -> Ball:
    """Where to cross the real axis: near the minimum of M(s)/|s|, on the smaller tail's side."""
    padded = [(shape + _PADDING, Ball.of(size, prec).mid) for shape, size in terms]
    shift = Ball.of(shift, prec).mid
    side = 1 if (shift + sum(shape * size for shape, size in padded)).man >= 0 else -1
    # The nearest singular point on that side is at s = side/edge, or there is none.
    edge = max(Ball.of(0, prec), *(size * -side for _, size in padded))

    def to_s(v: Ball) -> Ball:
        """Map 0 < v < ∞ onto the s between 0 and that singularity."""
        return v / (1 + v * edge) * side

    def slope(v: Ball) -> tuple[Ball, Ball]:
        s = to_s(v)
        # This form of size/(1 + s·size) does not cancel near the singular point.
        rates = [
            (rho, size * (1 + v * edge) / (1 + v * (edge + size * side))) for rho, size in padded
        ]
        rates.append((mpq(_POLE_PADDING), 1 / s))
        curvature = sum(rho * rate * rate for rho, rate in rates) * s * s / v / v
        return (-shift - sum(rho * rate for rho, rate in rates)) * side, curvature

    variance = sum((shape * size * size for shape, size in padded), shift * 0)
    start = sqrt(_POLE_PADDING / variance)
    if side > 0:
        # Each term adds shape·size/(1 + s·size) ≤ shape/s to −(ln M)′, whatever its scale.
        start = max(start.mid, (1 / (shift + sum(shape for shape, _ in padded))).mid)
    return to_s(Ball.of(locate(slope, start), 2 * prec)).mid
