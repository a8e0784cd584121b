"""The likelihood of independent bins, with each background at its best value.

H(θ) is −ln L up to a constant, and it is convex. A bin with the count n and the share s of the
signal adds sθ − n ln(sθ + β). If its background β is not known, its side count m ~ Poisson(β/scale)
adds kβ − m ln β, with k = 1 + 1/scale. The best β then solves n/(sθ + β) + m/β = k.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from gmpy2 import is_square, isqrt, mpq

from refbelts._data.counts import Bin
from refbelts._numerics.ball import Ball, Undecided, Value, integer_bits, maximum
from refbelts._numerics.elementary import exp, log, sqrt
from refbelts._numerics.roots import enclose, locate


def guard_bits(bins: Sequence[Bin]) -> int:
    """The bits that cancel in a difference of two values of H."""
    size = max(max(n, b, b / scale if scale else b) for n, _, b, scale in bins)
    return integer_bits(size) + len(bins).bit_length() + 12


def fitted_background(one: Bin) -> mpq:
    """The best β at θ = 0."""
    return (one.n * one.scale + one.background) / (1 + one.scale)


def exact_slope(bins: Sequence[Bin], theta: mpq) -> mpq | None:
    """The derivative of H at θ > 0, if every best β there is rational."""
    slope = mpq(1)
    for one in bins:
        beta, signal = one.background, one.signal * theta
        if one.scale:
            # The quadratic of `_Term.background`.
            linear = fitted_background(one) - signal
            square = linear * linear + 4 * signal * one.background / (1 + one.scale)
            if not (is_square(square.numerator) and is_square(square.denominator)):
                return None
            beta = (linear + mpq(isqrt(square.numerator), isqrt(square.denominator))) / 2
        slope -= one.signal * one.n / (signal + beta)
    return slope


class _Term(NamedTuple):
    """A bin's constants. For a known background m and k are None."""

    n: Ball
    s: Ball
    #: The best β at θ = 0, which is (n + m)/k.
    fitted: Ball
    m: Ball | None = None
    k: Ball | None = None

    def background(self, signal: Ball) -> Ball:
        """The positive root of β² − (fitted − sθ)·β − sθ·m/k = 0."""
        if self.m is None or self.k is None:
            return self.fitted
        linear = self.fitted - signal
        if self.m.is_zero:
            return Ball.of(maximum(linear, mpq(0)), signal.prec)
        product = signal * self.m / self.k
        root = sqrt(linear * linear + product.scaled(2))
        # Each form adds two positive numbers.
        return (root + linear).scaled(-1) if linear.man > 0 else product.scaled(1) / (root - linear)


class Likelihood:
    """H on θ ≥ 0, worked at one precision. The bins' shares of the signal sum to 1."""

    def __init__(self, bins: Sequence[Bin], prec: int) -> None:
        self.prec = prec
        # With no count the best β does not depend on θ, and the bin adds only sθ.
        self._bins = [each for each in bins if each.n]
        self._terms = [_term(each, prec) for each in self._bins]
        #: Whether H(θ) is just θ.
        self.is_linear = not self._terms
        self._finite_at_zero = all(map(fitted_background, self._bins))

    def evaluate(self, theta: Ball) -> tuple[Ball, Ball]:
        """H and its derivative, which is 1 − Σ s·n/(sθ + β)."""
        value, slope = theta, Ball.of(1, self.prec)
        for term in self._terms:
            n, s, _, m, k = term
            beta = term.background(signal := s * theta)
            mean = signal + beta
            value -= n * log(mean)
            slope -= s * n / mean
            if m is not None and k is not None:
                value += k * beta if m.is_zero else k * beta - m * log(beta)
        return value, slope

    def derivatives(self, theta: Ball) -> tuple[Ball, Ball]:
        """The derivative of H, and roughly its second derivative."""
        slope, curvature = Ball.of(1, self.prec), Ball.of(0, self.prec)
        for term in self._terms:
            n, s, _, m, _ = term
            beta = term.background(signal := s * theta)
            mean = signal + beta
            slope -= s * n / mean
            if m is None or beta.is_zero:
                curvature += s * s * n / (mean * mean)
            elif not m.is_zero:
                curvature += s * s / (mean * mean / n + beta * beta / m)
        return slope, curvature

    @cached_property
    def best(self) -> Ball:
        """A point near θ̂, where H is least."""
        zero = Ball.of(0, self.prec)
        if self._finite_at_zero and self.derivatives(zero)[0].sign >= 0:
            return zero
        # The start is the least-squares estimate.
        excess = information = zero
        for (_, _, background, scale), (n, s, *_) in zip(self._bins, self._terms, strict=True):
            weight = s / (n + background * scale)
            excess += weight * (n - background)
            information += weight * s
        start = excess / information
        return locate(self.derivatives, start if start.sign > 0 else zero + 1)

    @cached_property
    def _at_best(self) -> tuple[Ball, Ball]:
        return self.evaluate(self.best)

    @cached_property
    def minimum(self) -> Ball:
        """H(θ̂)."""
        value, slope = self._at_best
        if self.best.is_zero and slope.sign > 0:
            return value
        # H lies above its tangent. Its derivative is at least 1 − Σn/θ, so θ̂ ≤ Σn.
        distance = self.best + sum(each.n for each in self._bins)
        return value + (slope * distance).symmetric_hull

    def signed_root(self, theta: Ball) -> tuple[Ball, Ball]:
        """r = ±√(2H(θ) − 2H(θ̂)), with the sign of θ − θ̂, and roughly its derivative."""
        value, slope = self.evaluate(theta)
        square = (value - self.minimum).scaled(1)
        if square.sign > 0 and slope.sign:
            root = sqrt(square) * slope.sign
            return root, slope / root
        return sqrt(square.high).symmetric_hull, sqrt(self.derivatives(theta)[1].mid)

    def distance(self, rise: Value) -> Ball:
        """Roughly how far above θ̂ it takes H to rise by so much, from its Taylor polynomial."""
        slope, rise = self._at_best[1].mid, Ball.of(rise, self.prec).mid
        root = sqrt(slope * slope + 2 * rise * self._curvature_at_best)
        # No slope is above 1.
        return max((2 * rise / (abs(slope) + root)).mid, rise) if root.sign else rise

    @cached_property
    def _curvature_at_best(self) -> Ball:
        return self.derivatives(self.best)[1].mid

    def upper(self, rise: Value) -> Value:
        """The θ above θ̂ at which H exceeds its least value by `rise`."""
        if self.is_linear:
            return rise
        target = self.minimum + rise

        def excess(theta: Ball) -> tuple[Ball, Ball]:
            value, slope = self.evaluate(theta)
            return value - target, slope

        return enclose(excess, locate(excess, self.best + self.distance(rise), self.best))

    def lower(self, rise: Value) -> Value:
        """The least θ ≥ 0 at which H exceeds its least value by at most `rise`."""
        if self.is_linear:
            return mpq(0)
        target = self.minimum + rise
        if self._finite_at_zero and self.evaluate(Ball.of(0, self.prec))[0] < target:
            return mpq(0)
        if self.best.is_zero:
            raise Undecided

        def excess(theta: Ball) -> tuple[Ball, Ball]:
            value, slope = self.evaluate(theta)
            return target - value, -slope

        step = min((self.distance(rise) / self.best).mid, Ball.of(8, self.prec))
        return enclose(excess, locate(excess, self.best * exp(-step), None, self.best))


def _term(one: Bin, prec: int) -> _Term:
    constants = [one.n, one.signal, fitted_background(one)]
    if one.scale:
        constants += [one.background / one.scale, 1 + 1 / one.scale]
    return _Term(*(Ball.of(constant, prec) for constant in constants))
