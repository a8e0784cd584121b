"""The likelihood of independent bins, with each background at its best value.

H(θ) is −ln L up to a constant, and it is convex. A bin with the count n and the share s of the
signal adds sθ − n ln(sθ + β). If its background β is not known, its side count m ~ Poisson(β/scale)
adds kβ − m ln β, with k = 1 + 1/scale. The best β then solves n/(sθ + β) + m/β = k.
"""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

from gmpy2 import is_square, isqrt, mpq

from refbelts._data.counts import Bin
from refbelts._numerics.ball import Ball, Undecided, Value, integer_bits, maximum
from refbelts._numerics.elementary import exp, log, sqrt
from refbelts._numerics.roots import FunctionWithDerivative, enclose, locate

_TINY = mpq(1, 10**12)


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

    def __init__(self, bins: Sequence[Bin], prec: int, bits: int | None = None) -> None:
        """If the roots are needed to only `bits` bits, that saves some passes over the bins."""
        self.prec, self._bits = prec, prec if bits is None else max(bits, 32)
        # With no count the best β does not depend on θ, and the bin adds only sθ.
        self._bins = [each for each in bins if each.n]
        #: Whether H(θ) is just θ.
        self.is_linear = not self._bins
        self._finite_at_zero = all(each.background or each.scale for each in self._bins)
        self._latest: tuple[Ball, Ball, Ball] | None = None

    @cached_property
    def _terms(self) -> list[_Term]:
        return [_term(each, self.prec) for each in self._bins]

    @cached_property
    def rough(self) -> "Likelihood":
        """The same in doubles, to guide searches; or this one, where they would not help."""
        return RoughLikelihood(self._bins) if RoughLikelihood.serves(self._bins) else self

    def evaluate(self, theta: Ball) -> tuple[Ball, Ball]:
        """H and its derivative, which is 1 − T with T = Σ s·n/(sθ + β)."""
        if self._latest is not None and (near := self._from_latest(theta, *self._latest)):
            return near
        value, slope = self._sum(theta)
        if not theta.rad:
            self._latest = theta, value, slope
        return value, slope

    def _from_latest(
        self, theta: Ball, at: Ball, value: Ball, slope: Ball
    ) -> tuple[Ball, Ball] | None:
        """One Taylor step from the last sum, if that moves a root by under 2^−bits of itself.

        T falls, as H is convex, and θ·T rises, as each β falls. So |ΔT| ≤ T·|Δθ|/θ at the lesser θ.
        """
        step = theta - at
        if step.is_zero:
            return value, slope
        if not (slope.sign and at.sign > 0 and step.magnitude < at.magnitude - 3):
            return None
        change = ((1 - slope) * step / (at - abs(step))).symmetric_hull
        if (change * step).magnitude > (slope * at).magnitude - self._bits - 4:
            return None
        return value + (slope + change) * step, slope + change

    def _sum(self, theta: Ball) -> tuple[Ball, Ball]:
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
        start = self._guided(lambda rough: rough.best)
        if start is None or start.is_zero:
            if self._finite_at_zero and self.evaluate(zero)[1].sign >= 0:
                return zero
            start = self._least_squares_estimate()
        return locate(self.derivatives, start if start.sign > 0 else zero + 1)

    def _least_squares_estimate(self) -> Ball:
        excess = information = Ball.of(0, self.prec)
        for n, s, background, scale in self._bins:
            weight = Ball.of(s / (n + background * scale), self.prec)
            excess += weight * (n - background)
            information += weight * s
        return excess / information

    def _guided(self, search: Callable[["Likelihood"], Ball]) -> Ball | None:
        """The result of a search in doubles, if there is one."""
        if self.rough is not self:
            with suppress(Undecided):
                return Ball.of(search(self.rough), self.prec).mid
        return None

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
        curvature = self._guided(lambda rough: rough._curvature_at_best)
        return curvature or self.derivatives(self.best)[1].mid

    def upper(self, rise: Value) -> Value:
        """The θ above θ̂ at which H exceeds its least value by `rise`."""
        if self.is_linear:
            return rise
        return enclose(self._excess(rise, 1), self.locate_upper(rise))

    def locate_upper(self, rise: Value) -> Ball:
        """A point near that θ."""
        start = self._guided(lambda rough: rough.locate_upper(rise))
        return locate(self._excess(rise, 1), start or self.best + self.distance(rise), self.best)

    def _excess(self, rise: Value, side: int) -> FunctionWithDerivative:
        """H less its least value and `rise`, with the sign that makes it grow on this side of θ̂."""
        target = self.minimum + rise

        def excess(theta: Ball) -> tuple[Ball, Ball]:
            value, slope = self.evaluate(theta)
            return (value - target) * side, slope * side

        return excess

    def lower(self, rise: Value) -> Value:
        """The least θ ≥ 0 at which H exceeds its least value by at most `rise`."""
        if self.is_linear:
            return mpq(0)
        excess = self._excess(rise, -1)
        if self._finite_at_zero and excess(Ball.of(0, self.prec))[0] > 0:
            return mpq(0)
        if self.best.is_zero:
            raise Undecided
        step = min((self.distance(rise) / self.best).mid, Ball.of(8, self.prec))
        return enclose(excess, locate(excess, self.best * exp(-step), None, self.best))


def _constants(one: Bin) -> list[mpq]:
    """The fields of `_Term`, exactly."""
    constants = [one.n, one.signal, fitted_background(one)]
    return [*constants, one.background / one.scale, 1 + 1 / one.scale] if one.scale else constants


def _term(one: Bin, prec: int) -> _Term:
    return _Term(*(Ball.of(constant, prec) for constant in _constants(one)))


class RoughLikelihood(Likelihood):
    """H in doubles, up to a constant. Its balls have no radius, and it decides no result."""

    @staticmethod
    def serves(bins: Sequence[Bin]) -> bool:
        """Whether there are enough bins for this to pay, and none is extreme."""
        return len(bins) > 3 and all(
            n < 10**9 and s > _TINY and _TINY < b < 10**9 and (not scale or _TINY < scale < 10**9)
            for n, s, b, scale in bins
        )

    def __init__(self, bins: Sequence[Bin]) -> None:
        super().__init__(bins, 56)
        self._floats = [(*map(float, _constants(one)), 0.0, 0.0)[:5] for one in bins]
        self._share_with_no_count = float(1 - sum(one.signal for one in bins))
        self.rough = self

    def _sums(self, at: Ball) -> list[Ball]:
        """H and two derivatives. A count n with the mean n(1 + d) adds n(d − ln(1 + d)) to H."""
        theta = float(at)
        value, slope, curvature = self._share_with_no_count * theta, self._share_with_no_count, 0.0
        try:
            for n, s, beta, m, k in self._floats:
                signal, side_variance = s * theta, 0.0
                if m:
                    linear, product = beta - signal, signal * m / k
                    root = math.sqrt(linear * linear + 4 * product)
                    beta = (root + linear) / 2 if linear > 0 else 2 * product / (root - linear)
                    d, side_variance = beta * (k - 1) / m - 1, beta * beta / m
                    value += m * (d - math.log1p(d))
                mean = signal + beta
                d = (mean - n) / n
                value += n * (d - math.log1p(d))
                slope += s * (mean - n) / mean
                curvature += s * s / (mean * mean / n + side_variance)
            return [Ball.of(x, self.prec) for x in (value, slope, curvature)]
        except (ArithmeticError, ValueError):
            raise Undecided from None

    def evaluate(self, theta: Ball) -> tuple[Ball, Ball]:
        value, slope, _ = self._sums(theta)
        return value, slope

    def derivatives(self, theta: Ball) -> tuple[Ball, Ball]:
        _, slope, curvature = self._sums(theta)
        return slope, curvature

    def _least_squares_estimate(self) -> Ball:
        slope, curvature = self.derivatives(Ball.of(0, self.prec))
        return -slope / curvature

    @cached_property
    def minimum(self) -> Ball:
        return self._at_best[0]
