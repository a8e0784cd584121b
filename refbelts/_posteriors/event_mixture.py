"""e^(−θ) times a polynomial, as the paper writes it: a mixture of gamma densities (Eqs. 15-20).

Each point costs as many operations as the degree, so this serves short lists and many digits.
"""

import math
from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate, dropwhile, pairwise
from typing import TypeVar

from gmpy2 import mpq, mpz

from refbelts._numerics.ball import Ball
from refbelts._numerics.elementary import exp, sqrt
from refbelts._numerics.gamma import Point, poisson_point

T = TypeVar("T", Ball, mpq)

#: Past this degree, most terms of a polynomial are negligible at any one point.
_LONG = 200
#: The proof of a single peak gives up after so many operations, or at a range this narrow.
_MOST_OPERATIONS = 2 * 10**6
_NARROWEST_BITS = 24


class Mixture:
    """q(θ) ∝ e^(−θ) P(θ), where P = Σ a_m θ^m has no negative coefficient.

    That is Σ w_m p_θ(m), with the Poisson probabilities p and the weights w_m = m!·a_m.
    """

    def __init__(self, coefficients: list[Ball], prec: int) -> None:
        one = Ball.of(1, prec)
        self._factorials = list(accumulate(range(1, len(coefficients)), Ball.__mul__, initial=one))
        self.weights = list(map(Ball.__mul__, coefficients, self._factorials))
        at_least = list(accumulate(reversed(self.weights)))[::-1]
        self._total = at_least[0]
        self._pdf, self._derivative = coefficients, _derivative(coefficients)
        self._sf = list(map(Ball.__truediv__, at_least, self._factorials))

    @cached_property
    def _cdf(self) -> list[Ball]:
        fewer = [self._total * 0, *accumulate(self.weights[:-1])]
        return list(map(Ball.__truediv__, fewer, self._factorials))

    def pdf(self, theta: Ball) -> Ball:
        """Eq. 16."""
        return _horner(self._pdf, theta) * exp(-theta) / self._total

    def dlogpdf(self, theta: Ball) -> Ball:
        """The derivative of ln q."""
        return _horner(self._derivative, theta) / _horner(self._pdf, theta) - 1

    def evaluate(self, theta: Ball) -> Point:
        """Eqs. 16 and 20."""
        unit = exp(-theta) / self._total
        sf = _horner(self._sf, theta) * unit
        cdf = 1 - sf
        if cdf.magnitude < -8:
            cdf = _horner(self._cdf, theta) * unit + poisson_point(len(self._cdf) - 1, theta).sf
        return Point(_horner(self._pdf, theta) * unit, cdf, sf)

    def moments(self) -> tuple[Ball, Ball]:
        """The mean and the variance."""
        return mixture_moments(self.weights)

    def has_one_peak(self) -> bool:
        """Whether the density can be shown to be unimodal."""
        # q′ = Σ (w_(m+1) − w_m) p_θ(m), so by Descartes' rule unimodal weights are enough. Where
        # they turn, one difference may be too small to have a known sign.
        weights = dropwhile(lambda w: w.is_zero, self.weights)
        signs = [(second - first).sign for first, second in pairwise(weights)]
        if signs == sorted(signs, reverse=True) and signs.count(0) <= 1:
            return True
        return self._has_no_minimum()

    def _has_no_minimum(self) -> bool:
        """Split the range of θ until, on each part, q is monotonic or its log is concave in ln θ.

        Under the weights a_m θ^m, the moments h = E[m] and g = E[m²] both rise with θ. The slope of
        q has the sign of h − θ, and θ·h′ = g − h².
        """
        second = _derivative(self._derivative)

        def at(theta: Ball) -> tuple[Ball, Ball, Ball]:
            value = _horner(self._pdf, theta)
            h = theta * _horner(self._derivative, theta) / value
            return theta, h, h + theta * theta * _horner(second, theta) / value

        # Past the degree, q only falls.
        end = Ball.of(len(self._pdf), self._total.prec)
        start = self._monotonic_up_to(end, second)
        if start is None:
            return False
        parts = [(at(start), at(end))]
        for _ in range(_MOST_OPERATIONS // (3 * len(self._pdf))):
            left, right = parts.pop()
            (x, h_x, _), (y, h_y, g_y) = left, right
            if max((h_x - y).sign, (x - h_y).sign, (x - g_y + h_x * h_x).sign) <= 0:
                if (y - x).magnitude < y.magnitude - _NARROWEST_BITS:
                    return False
                middle = at(sqrt(x * y).mid)
                parts += [(left, middle), (middle, right)]
            if not parts:
                return True
        return False

    def _monotonic_up_to(self, end: Ball, second: list[Ball]) -> Ball | None:
        """A θ below which q is monotonic or log-concave, since P, P′ and P″ all rise."""
        if self._pdf[0].is_zero:
            # h is at least 1.
            return Ball.of(1, end.prec)
        value, slope = self._pdf[:2]
        for halvings in range(4, end.prec, 4):
            theta = end.scaled(-halvings)
            p, dp, ddp = (_horner(each, theta) for each in (self._pdf, self._derivative, second))
            if max((slope - p).sign, (value - dp).sign, (slope * slope - p * ddp).sign) > 0:
                return theta
        return None


def mixture_moments(weights: Sequence[T]) -> tuple[T, T]:
    """The mean and the variance of a mixture of gamma densities of the orders 1, 2, ..."""
    total = sum(weights[1:], weights[0])
    mean = sum(w * k for k, w in enumerate(weights, 1)) / total
    return mean, sum(w * (k + (k - mean) * (k - mean)) for k, w in enumerate(weights, 1)) / total


def _derivative(coefficients: list[Ball]) -> list[Ball]:
    return [a * m for m, a in enumerate(coefficients)][1:]


def _horner(coefficients: list[Ball], theta: Ball) -> Ball:
    if len(coefficients) > _LONG and theta.sign > 0:
        return _largest_terms(coefficients, theta)
    return _plain_horner(coefficients, theta)


def _plain_horner(coefficients: list[Ball], theta: Ball) -> Ball:
    total = coefficients[-1]
    for coefficient in reversed(coefficients[:-1]):
        total = total * theta + coefficient
    return total


def _largest_terms(coefficients: list[Ball], theta: Ball) -> Ball:
    """A polynomial's value, where the terms that are too small to matter go into the radius."""
    high = theta.high
    rate = math.log2(int(high.man)) + high.exp
    # Upper bounds on log2 of each term. The extra bit covers the rounding of `rate`.
    sizes = {m: a.magnitude + 1 + m * rate for m, a in enumerate(coefficients) if a.man or a.rad}
    if not sizes:
        return coefficients[0]
    floor = int(max(sizes.values())) - theta.prec - len(sizes).bit_length()
    kept = [m for m, size in sizes.items() if size > floor]
    rest = Ball(mpz(0), mpz(len(sizes)), floor, theta.prec)
    return _plain_horner(coefficients[kept[0] : kept[-1] + 1], theta) * theta ** kept[0] + rest
