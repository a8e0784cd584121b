"""The event posterior of a long list, from Taylor polynomials of its density."""

import math
from collections.abc import Sequence

from gmpy2 import mpq

from refbelts._numerics.ball import Ball, Undecided, integer_bits
from refbelts._numerics.elementary import exp
from refbelts._numerics.gamma import Point
from refbelts._posteriors.event_outline import Outline
from refbelts._posteriors.event_series import Series

#: The central polynomial has an absolute error. Where that leaves fewer bits than this, a value is
#: worked out afresh from the events.
_USABLE_BITS = 40


class Expansion:
    """One polynomial for the bulk, and another on demand for a far tail."""

    def __init__(self, shifts: Sequence[mpq], outline: Outline, prec: int) -> None:
        self._shifts, self._prec = shifts, prec
        self._drop = (prec + 4) * math.log(2)
        start, stop = map(mpq, outline.span(self._drop))
        self._bulk = bulk = Series(shifts, start, stop, prec)
        self.reaches_zero = not start
        peak = mpq(outline.mode)
        self._first = bulk.area(start) + (bulk.beyond(start, peak) if start else 0)
        self._last = bulk.area(stop) + bulk.beyond(stop, peak)
        self._total = Ball.of(self._last - self._first, prec)

    def pdf(self, theta: Ball) -> Ball:
        """Eq. 16."""
        return self._spread(self._height(theta.exact_mid()) / self._total, theta)

    def dlogpdf(self, theta: Ball) -> Ball:
        """The derivative of ln q, which is T − 1 with T = Σ 1/(θ + b/r_k)."""
        at = theta.exact_mid()
        if self._in_bulk(at) is None:
            mid = theta.mid
            pull = sum((1 / (mid + x) for x in self._shifts), Ball.of(0, self._prec))
        else:
            pull = self._bulk.dlogpdf(at) + 1
        if theta.rad:
            # T falls and θ·T rises, so T changes by no larger a factor than θ does.
            pull += pull * theta.error / theta
        return pull - 1

    def evaluate(self, theta: Ball) -> Point:
        """Eqs. 16 and 20."""
        at, bulk = theta.exact_mid(), self._bulk
        density = self._height(at) / self._total
        area = bulk.area(min(max(at, bulk.start), bulk.stop))
        below = Ball.of(area - self._first, self._prec) / self._total
        above = Ball.of(self._last - area, self._prec) / self._total
        if not at:
            below = Ball.of(0, self._prec)
        elif below.accuracy < _USABLE_BITS:
            below = density * self._far_tail(theta.mid, -1)
        if above.accuracy < _USABLE_BITS:
            above = density * self._far_tail(theta.mid, 1)
        density = self._spread(density, theta)
        return Point(density, below + density * theta.error, above + density * theta.error)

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

    def _spread(self, density: Ball, theta: Ball) -> Ball:
        """The density over the whole ball, from that at its centre."""
        return density * exp(self.dlogpdf(theta) * theta.error) if theta.rad else density

    def _in_bulk(self, theta: mpq) -> Ball | None:
        if not self._bulk.start <= theta <= self._bulk.stop:
            return None
        height = self._bulk.value(theta)
        return height if height.accuracy >= _USABLE_BITS else None

    def _height(self, theta: mpq) -> Ball:
        """The density in the units of the central polynomial."""
        height = self._in_bulk(theta)
        if height is not None:
            return height
        centre = self._bulk.centre
        prec = self._prec + integer_bits(theta + centre) + len(self._shifts).bit_length()
        height = exp(Ball.of(centre - theta, prec))
        for x in self._shifts:
            height *= (theta + x) / (centre + x)
        return Ball.of(height, self._prec)

    def _far_tail(self, theta: Ball, direction: int) -> Ball:
        """The mass on one side of θ, in units of the density at θ."""
        at, decay = theta.exact_mid(), -direction * self.dlogpdf(theta).truncated(53).exact_mid()
        if direction < 0 and decay * at <= self._drop:
            end = mpq(0)
        elif decay > 0:
            end = at + direction * Ball.of(mpq(self._drop) / decay, 53).exact_mid()
        else:
            raise Undecided
        series = Series(self._shifts, min(at, end), max(at, end), self._prec)
        mass = abs(series.area(end) - series.area(at)) + (series.beyond(end, at) if end else 0)
        return Ball.of(mass, self._prec) / series.value(at)
