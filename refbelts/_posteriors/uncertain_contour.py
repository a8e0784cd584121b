"""The posterior under an uncertain background and efficiency, for large counts.

At most n events are seen exactly when the (n + 1)-th arrival G of a Poisson process of unit rate
comes after eθ + b. So the tail is Pr(X > 0) for X = G − eθ − b, whose three parts are gamma
variables or constants. Its moment generating function M(s) is a plain product, and

    Pr(X > 0) = ∫ M(s)/s ds/2πi

up a line to the right of 0. To the left of 0 the same integral is −Pr(X < 0).
"""

from functools import cached_property

from gmpy2 import mpq

from refbelts._numerics.ball import Ball, integer_bits, require
from refbelts._numerics.contour import POWER_PER_BIT, Factor, contour_moments
from refbelts._numerics.elementary import exp, log, sqrt
from refbelts._numerics.gamma import gamma_guard_bits, gamma_point
from refbelts._numerics.negative_binomial import NegativeBinomial, pmf
from refbelts._numerics.roots import locate
from refbelts._numerics.trapezoid import trapezoid_moments
from refbelts._posteriors.uncertain_sum import Evaluation

#: The saddle point is sought with the pole 1/s taken to the power _POLE_PADDING, and with _PADDING
#: added to each gamma shape. That keeps the path far enough from the singularities for long steps.
#: It costs some cancellation, which the guard bits pay for.
_POLE_PADDING, _PADDING = 8, 2

#: The shape and the scale of a gamma variable that is subtracted: a factor (1 + scale·s)^−shape.
GammaTerm = tuple[mpq, Ball]


class Contour:
    """The pdf, its derivative and both tails, from one integration for each θ."""

    @staticmethod
    def serves(n: int, prec: int) -> bool:
        """Whether the count is large enough for the integrand to vanish along the path."""
        return n > POWER_PER_BIT * (_integral_bits(n, prec) + 32)

    def __init__(self, n: int, background: NegativeBinomial, variance: mpq, prec: int) -> None:
        self._order, self._background, self._variance = mpq(n + 1), background, variance
        self._n, self._prec, self._bits = n, prec, _integral_bits(n, prec)
        self._rough_origin: tuple[int, Evaluation] | None = None

    @cached_property
    def origin(self) -> Evaluation:
        """At θ = 0 and before it is normalised: `cdf` is Pr(K > n), and `sf` is Pr(K ≤ n)."""
        (mean, scale), zero = self._background, Ball.of(0, self._prec)
        if scale:
            return self._unnormalised(zero, self._bits)
        pdf, cdf, sf = gamma_point(self._order, Ball.of(mean, self._prec + gamma_guard_bits(mean)))
        values = pdf * (1 - self._variance), cdf, sf, zero
        return Evaluation(*(Ball.of(value, self._prec) for value in values))

    @cached_property
    def _chernoff_bound(self) -> Ball:
        """An upper bound on Pr(K > n), which is Pr(X < 0) ≤ M(s) for every s < 0 at θ = 0."""
        (mean, scale), order = self._background, self._order
        if not (scale and mean < order):
            return Ball.of(1, self._prec)
        prec = 32 + gamma_guard_bits(order, mean / scale)
        s = (mean - order) / (order * scale + mean)
        logs = order * log(Ball.of(1 - s, prec)) + mean / scale * log(Ball.of(1 + s * scale, prec))
        return exp(-logs).high

    def _origin_tails(self, cdf: Ball) -> tuple[Ball, Ball]:
        """Pr(K > n) and Pr(K ≤ n). The first is needed only as sharply as `cdf` is known."""
        bits = self._bits + self._chernoff_bound.magnitude - cdf.magnitude
        if bits < 0:
            tail = Ball.of(self._chernoff_bound.symmetric_hull, self._prec)
            return tail, 1 - tail
        if bits > self._bits - 16:
            return self.origin.cdf, self.origin.sf
        if self._rough_origin is None or self._rough_origin[0] < bits:
            self._rough_origin = bits + 8, self._unnormalised(Ball.of(0, self._prec), bits + 16)
        return self._rough_origin[1].cdf, self._rough_origin[1].sf

    @cached_property
    def _pdf_at_zero(self) -> Ball:
        """(1 − v)·Pr(K = n)/Pr(K ≤ n)."""
        if not self._background.scale:
            return self.origin.pdf / self.origin.sf
        _, total = self._origin_tails(Ball.of(1, self._prec))
        return pmf(self._n, self._background, self._prec) * (1 - self._variance) / total

    def evaluate_exact(self, theta: Ball) -> Evaluation:
        """The posterior at a θ of radius 0."""
        if theta.is_zero:
            return Evaluation(self._pdf_at_zero, theta, theta + 1, theta)
        size = max(self._order, (theta / (1 + theta * self._variance)).exact_mid())
        at_theta = self._unnormalised(theta, _integral_bits(int(size), self._prec))
        cut, total = self._origin_tails(at_theta.cdf)
        sf = at_theta.sf / total
        cdf = (at_theta.cdf - cut) / total if float(total) > 0.5 else 1 - sf
        return Evaluation(at_theta.pdf / total, cdf, sf, at_theta.mean_signal_over_theta)

    def _unnormalised(self, theta: Ball, bits: int) -> Evaluation:
        """Pr(X > 0), its complement and its derivatives, from integrals of so many bits."""
        (mean, scale), variance = self._background, self._variance
        shapes = (mean / scale if scale else mean), (1 / variance if variance else theta)
        # ln M(s) is a small difference of terms as large as these.
        sizes = max(map(integer_bits, (self._order, *shapes)))
        prec = 2 * self._prec + sizes + 128
        theta, one = Ball.of(theta, prec), Ball.of(1, prec)
        terms: list[GammaTerm] = [(self._order, -one)]
        shift = one * (0 if scale else mean) + (0 if variance else theta)
        signal_scale = theta * variance
        if scale:
            terms.append((mean / scale, one * scale))
        if not signal_scale.is_zero:
            terms.append((1 / variance - 1, signal_scale))
        s = Ball.of(_saddle_point(terms, shift, sizes + self._prec), prec)
        # The logs raise unless s lies where M is finite. Its sign says which tail is integrated.
        require(s.sign)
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
        # What cancels has now cancelled, so twice the integral's bits are enough.
        drift = Ball.of(drift, 2 * bits + 64)
        factors = [Factor(rho, Ball.of(k * width, drift.prec)) for rho, k in powers]
        moments = trapezoid_moments(drift, factors, bits) or contour_moments(drift, factors, bits)

        def integral(first: Ball, second: Ball) -> Ball:
            """The integral with the polynomial (1 + first·w)(1 + second·w)."""
            total = moments[0] + (first + second) * moments[1] + first * second * moments[2]
            return total * mgf * width

        pole_term, edge = width / s, width * signal_scale / signal_factor
        tail, height = integral(edge, edge) / abs(s), integral(pole_term, edge)
        pdf = height * (1 - variance) / signal_factor
        # No slope is asked for at θ = 0, where the density may be lost in the integral's error.
        ratio = theta
        if not (theta.is_zero or height.sign):
            # The density is lost in the error, but the tails may still serve. 0 ≤ E[J] ≤ n.
            ratio = (self._n / theta).symmetric_hull
        elif not theta.is_zero:
            second = integral(pole_term, pole_term)
            ratio = 1 - s * second / height / signal_factor * (1 + signal_scale)
        tails = (1 - tail, tail) if s.sign > 0 else (tail, 1 - tail)
        return Evaluation(*(Ball.of(value, self._prec) for value in (pdf, *tails, ratio)))


def _integral_bits(size: int, prec: int) -> int:
    """A precision includes the bits of |θ·d ln pdf/dθ| ≤ size. θ needs those; an integral not."""
    return max(prec - size.bit_length(), 24)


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
        gradient = -shift - sum(rho * rate for rho, rate in rates)
        curvature = sum(rho * rate * rate for rho, rate in rates)
        # Within a tenth of the integrand's width is near enough.
        if (100 * gradient * gradient - curvature).sign < 0:
            gradient *= 0
        return gradient * side, curvature * s * s / v / v

    variance = sum((shape * size * size for shape, size in padded), shift * 0)
    start = sqrt(_POLE_PADDING / variance)
    if side > 0:
        # Each term adds shape·size/(1 + s·size) ≤ shape·min(size, 1/s) to −(ln M)′.
        others = shift + sum(shape * min(abs(size), Ball.of(1, prec)) for shape, size in padded)
        start = max(start.mid, (1 / others).mid)
    else:
        # Far to the left, the arrival time's (n + 3)/(1 − s) balances the other terms' means.
        others = shift + sum(shape * size for shape, size in padded[1:])
        start = max(start.mid, (padded[0][0] / others - 1).mid)
    return to_s(Ball.of(locate(slope, start), 2 * prec)).mid
