"""A count whose background and efficiency have gamma priors, which are integrated out.

These priors are not the paper's. The density is unimodal: its slope is a polynomial whose
coefficients Pr(K = n − 1 − j) − Pr(K = n − j) change sign at most once.
"""

import math
from collections.abc import Callable
from itertools import accumulate
from typing import TypeVar

from gmpy2 import bit_scan1, isqrt, mpq

from refbelts._base import limits
from refbelts._inputs.exact import input_error
from refbelts._inputs.level import Level
from refbelts._numerics.ball import Ball, Undecided, Value, exact_sign, integer_bits
from refbelts._numerics.elementary import exp, log
from refbelts._numerics.gamma import Point
from refbelts._numerics.negative_binomial import NegativeBinomial, exact_pmf_at_zero
from refbelts._numerics.roots import solve
from refbelts._numerics.rounding import BallWithTieBreaker
from refbelts._posteriors.base import Guess, Moment, Posterior
from refbelts._posteriors.gaussian import NormalSeed
from refbelts._posteriors.moments import count_moment
from refbelts._posteriors.uncertain_contour import Contour
from refbelts._posteriors.uncertain_seed import UncertainSeed
from refbelts._posteriors.uncertain_sum import SUBTRACTED_BITS, Sample, Sums

T = TypeVar("T")

#: Past this count the sums overflow doubles.
_SEEDED_COUNT = 150


def check_uncertain_limits(n: int, digits: int, *levels: Level) -> None:
    """Refuse the digits or the tails that would take too long at a large count."""
    count, most, exponent = limits.UNCERTAIN_COUNT
    if n <= count:
        return
    work = f"more than {count} counts with an uncertain background or efficiency"
    if digits > most:
        raise input_error("digits", digits, f"is past the limit for {work}; ask for at most {most}")
    for level in levels:
        level.check_tails(exponent, work)


class Uncertain(Posterior):
    """n ~ Poisson(eθ + b), where the efficiency e has the mean 1 and this variance, below 1."""

    search_bits = 64

    def __init__(self, n: int, background: NegativeBinomial, variance: mpq) -> None:
        self.n, self.background, self._variance = n, background, variance
        mean, scale = background
        self._centre = max(n - max(mean - scale, mpq(0)), mpq(0))
        self.peaks_at_zero = not self._centre
        self._log_concave = mean >= scale and not variance
        # A prior of shape near 1 and of a great scale leaves the density almost flat below n.
        self._flat_bits = integer_bits(scale / (abs(mean - scale) + 1))
        self._latest: tuple[int, Sums | Contour | None] = 0, None
        self._samples: dict[tuple[int, int, int], Sample] = {}

    def _form(self, prec: int) -> Sums | Contour:
        ready, form = self._latest
        if form is None or not prec <= ready <= prec + 64:
            kind = Contour if Contour.serves(self.n, prec) else Sums
            self._latest = _, form = prec, kind(self.n, self.background, self._variance, prec)
        return form

    def _sample(self, theta: Ball) -> Sample:
        """At the centre of θ. The solvers come back to each end for its slope."""
        zeros = bit_scan1(theta.man) or 0
        key = theta.man >> zeros, theta.exp + zeros, theta.prec
        if (sample := self._samples.get(key)) is None:
            sample = self._form(theta.prec).sample(theta.mid)
            self._samples = {**dict(list(self._samples.items())[-2:]), key: sample}
        return sample

    def guard_bits(self, tail_bits: int = 0) -> int:
        # A power-law tail θ^(1 − 1/v) is flat as v nears 1.
        flat = integer_bits(1 / (1 - self._variance)) if self._variance else 0
        lost = min(tail_bits, SUBTRACTED_BITS) + 2 * flat + self._flat_bits
        return (self.n ** (1 if self._log_concave else 2) + tail_bits).bit_length() + lost + 8

    def mode(self, prec: int) -> Value:
        if self.peaks_at_zero or not self.background.mean:
            return self._centre
        # A plateau peaks where the normal tail of its edge has fallen to its own slope.
        inside = min(mpq(isqrt(self.n * self._flat_bits)), self._centre / 2)
        root = solve(lambda theta: 1 - self._pull(theta), Ball.of(self._centre - inside, prec))
        return BallWithTieBreaker(root, self._compare_mode)

    def location_and_scale(self, prec: int) -> tuple[Ball, Ball]:
        n, (mean, scale) = self.n, self.background
        spread = n + min(mean * scale, mpq(n * n)) + self._variance * self._centre**2
        decay = mpq(0)
        if self.peaks_at_zero:
            decay = 1 - n * (1 + scale) / (mean + scale * (n - 1)) if n else mpq(1)
        width = 1 / (decay + mpq(1, isqrt(int(spread)) + 1))
        return Ball.of(self._centre, prec), Ball.of(width, prec)

    def adjust_for_heavy_tail(self, start: Ball, level: Level) -> Ball:
        # In a far tail θ is about 1/e, and Pr(e < x) is about x^(1/v − 1).
        power = self._variance / (1 - self._variance)
        if not power or level.cl_bits > level.tail_bits + integer_bits(power):
            return start
        return start * exp(-log(Ball.of(level.tail(start.prec), start.prec)).mid * power).mid

    def _pull(self, theta: Ball) -> Ball:
        pull = self._sample(theta).pull
        if not (theta.rad and self.n):
            return pull
        # If the density is log-concave, n/pull rises, and by Cauchy-Schwarz no faster than θ does.
        # In any case θ·pull is the mean number of signal events. That rises with ln θ as fast as
        # the number's variance, which is at most n times the mean.
        change = theta.error * (pull / self.n if self._log_concave else self.n / theta)
        if change.magnitude > -1 and not change.is_zero:
            raise Undecided
        # Both e^y − 1 and y/(1 − y) are at most 2y for the y < 1/2 just checked.
        return pull + pull * change.scaled(1)

    def dlogpdf(self, theta: Ball) -> Ball:
        rise = self._pull(theta) - 1
        return rise / (1 + theta * self._variance) if self._variance else rise

    def pdf(self, theta: Ball) -> Ball:
        return self.evaluate(theta).pdf

    def evaluate(self, theta: Ball) -> Point:
        density, below, above, _ = self._sample(theta)
        if not theta.rad:
            return Point(density, below, above)
        density *= exp(self.dlogpdf(theta) * theta.error)
        return Point(density, below + density * theta.error, above + density * theta.error)

    def _seeded(self, level: Level, find: Callable[[UncertainSeed], T]) -> T | None:
        if level.tail_bits > 32 or level.cl_bits > 3:
            return None
        try:
            tail, (centre, width) = float(level.tail(64)), map(float, self.location_and_scale(53))
            start = centre + width * math.sqrt(-math.log(tail))
            sums = Sums(self.n, self.background, self._variance, 53)
            return find(UncertainSeed(sums, float(self._variance), tail, start))
        except (ArithmeticError, ValueError):
            return None

    def _nearly_normal(self) -> NormalSeed | None:
        n, (mean, scale) = self.n, self.background
        if n <= _SEEDED_COUNT:
            return None
        return NormalSeed(n - mean, n + mean * scale + self._variance * self._centre**2)

    def guess_quantile(self, level: Level) -> Guess | None:
        normal = self._nearly_normal()
        return normal.quantile(level) if normal else self._seeded(level, UncertainSeed.quantile)

    def guess_shortest(self, level: Level) -> tuple[Guess, Guess] | None:
        if normal := self._nearly_normal():
            return normal.shortest(level)
        return self._seeded(level, lambda seed: seed.shortest(float(self._centre)))

    def moment(self, which: Moment, prec: int) -> Value:
        return count_moment(self, which, prec, self.n, self.background, self._variance)

    def _exact_terms(self, theta: mpq, first: mpq) -> list[mpq]:
        """Pr(J = n − k)/Pr(J = 0) for each k, where the efficiency has the mean `first`."""
        return NegativeBinomial(first * theta, self._variance * theta).exact_relative_pmf(self.n)[
            ::-1
        ]

    def _compare_mode(self, theta: mpq) -> int | None:
        if self.n > limits.CONDITIONAL_COUNT:
            return None
        pairs = zip(
            self.background.exact_relative_pmf(self.n),
            self._exact_terms(theta, mpq(1)),
            strict=True,
        )
        return exact_sign(sum(w * p * (self.n - k - theta) for k, (w, p) in enumerate(pairs)))

    def exact_pdf_and_sf(self, theta: mpq) -> tuple[mpq, mpq] | None:
        signal = NegativeBinomial(1 - self._variance, self._variance)
        none = exact_pmf_at_zero(signal, theta) if theta else mpq(1)
        if none is None or self.n > limits.CONDITIONAL_COUNT:
            return None
        weights = self.background.exact_relative_pmf(self.n)
        under = list(accumulate(weights))
        density, above = (
            sum(map(mpq.__mul__, terms, self._exact_terms(theta, first))) * none / under[-1]
            for terms, first in ((weights, mpq(1)), (under, signal.mean))
        )
        return density * signal.mean / (1 + theta * self._variance), above

    def quantile_with_tie_breaker(self, level: Level, theta: Ball) -> Value:
        def side(candidate: mpq) -> int | None:
            exact, tail = self.exact_pdf_and_sf(candidate), level.tail(64)
            return None if exact is None or isinstance(tail, Ball) else exact_sign(exact[1] - tail)

        return BallWithTieBreaker(theta, side) if self._variance else theta
