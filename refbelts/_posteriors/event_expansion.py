"""The event posterior of a long list, from Taylor polynomials of its density."""

import math

from gmpy2 import mpq

from refbelts._numerics.ball import Ball, Undecided, integer_bits, require
from refbelts._numerics.elementary import exp, log
from refbelts._numerics.gamma import Point
from refbelts._posteriors.event_log_density import LogDensity
from refbelts._posteriors.event_series import Factors, Series

#: The central polynomial has an absolute error. Where that leaves fewer bits than this, a value is
#: worked out afresh from the events.
_USABLE_BITS = 40
#: With this precision or more, that happens only far out in a tail.
LEAST_BITS = 64


class Expansion:
    """One polynomial for the bulk, and another on demand for a far tail."""

    def __init__(self, factors: Factors, log_density: LogDensity, prec: int) -> None:
        self._factors, self._least_shift, self._prec = factors, min(factors.shifts), prec
        self._drop = (prec + 4) * math.log(2)
        start, stop = log_density.span(self._drop)
        self._bulk = bulk = Series(factors, start, stop, prec)
        self.reaches_zero = not start
        peak = log_density.mode
        # The bounds on the tails need the peak to lie between the ends.
        require(start <= peak < stop)
        self._first = bulk.area(start) + (bulk.tail_bound(start, peak) if start else 0)
        self._last = bulk.area(stop) + bulk.tail_bound(stop, peak)
        self._total = Ball.of(self._last - self._first, prec)

    def pdf(self, theta: Ball) -> Ball:
        """Eq. 16."""
        return self._over_ball(self._unnormalised_pdf(theta.exact_mid()) / self._total, theta)

    def dlogpdf(self, theta: Ball) -> Ball:
        """The derivative of ln q, which is T − 1 with T = Σ n_k/(θ + c_k)."""
        at = theta.exact_mid()
        if self._in_bulk(at) is None:
            mid = Ball.of(theta.mid, self._prec + self._factors.total.bit_length())
            slope = sum(n / (mid + c) for c, n in self._factors.pairs()) - Ball.of(1, mid.prec)
        else:
            slope = self._bulk.dlogpdf(at)
        if theta.rad:
            # With the least shift c, T falls and (θ + c)·T rises. So |ΔT| ≤ T·|Δθ|/(θ + c).
            slope += (slope + 1) * theta.error / (theta + self._least_shift)
        return slope

    def evaluate(self, theta: Ball) -> Point:
        """Eqs. 16 and 20."""
        at, bulk = theta.exact_mid(), self._bulk
        density = self._unnormalised_pdf(at) / self._total
        area = bulk.area(min(max(at, bulk.start), bulk.stop))
        cdf = Ball.of(area - self._first, self._prec) / self._total
        sf = Ball.of(self._last - area, self._prec) / self._total
        if not at:
            cdf = Ball.of(0, self._prec)
        elif cdf.accuracy < _USABLE_BITS:
            cdf = density * self._far_tail(theta.mid, -1)
        if sf.accuracy < _USABLE_BITS:
            sf = density * self._far_tail(theta.mid, 1)
        density = self._over_ball(density, theta)
        return Point(density, cdf + density * theta.error, sf + density * theta.error)

    def moments(self) -> tuple[Ball, Ball]:
        """The mean and the variance."""
        first, second = (self._moment(k) / self._total for k in (1, 2))
        return first + self._bulk.centre, second - first * first

    def _moment(self, k: int) -> Ball:
        """The first or second moment about the centre, in the units of the central polynomial."""
        bulk = self._bulk
        # Beyond the range the density falls by e within every span, so that ∫ (½ + t)^k e^−t dt,
        # which is under 4, bounds each moment there in units of the span.
        span, outside = bulk.stop - bulk.start, 4 * self._total.error
        return bulk.moment(k) + outside * span**k

    def _over_ball(self, density: Ball, theta: Ball) -> Ball:
        """The density over the whole ball, from that at its centre."""
        return density * exp(self.dlogpdf(theta) * theta.error) if theta.rad else density

    def _in_bulk(self, theta: mpq) -> Ball | None:
        if not self._bulk.start <= theta <= self._bulk.stop:
            return None
        value = self._bulk.value(theta)
        return value if value.accuracy >= _USABLE_BITS else None

    def _unnormalised_pdf(self, theta: mpq) -> Ball:
        """The density in the units of the central polynomial."""
        value = self._in_bulk(theta)
        if value is not None:
            return value
        centre = self._bulk.centre
        prec = self._prec + integer_bits(theta + centre) + self._factors.total.bit_length()
        value = exp(Ball.of(centre - theta, prec))
        for shift, count in self._factors.pairs():
            ratio = (theta + shift) / (centre + shift)
            value *= exp(count * log(Ball.of(ratio, prec))) if count > 1 and ratio else ratio
        return Ball.of(value, self._prec)

    def _far_tail(self, theta: Ball, direction: int) -> Ball:
        """The mass on one side of θ, in units of the density at θ."""
        at, decay = theta.exact_mid(), -direction * self.dlogpdf(theta).truncated(53).exact_mid()
        if direction < 0 and decay * at <= self._drop:
            end = mpq(0)
        elif decay > 0:
            end = at + direction * Ball.of(mpq(self._drop) / decay, 53).exact_mid()
        else:
            raise Undecided
        series = Series(self._factors, min(at, end), max(at, end), self._prec)
        mass = abs(series.area(end) - series.area(at)) + (series.tail_bound(end, at) if end else 0)
        return Ball.of(mass, self._prec) / series.value(at)
