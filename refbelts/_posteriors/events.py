"""Events that each carry a signal/background density ratio (Sec. 6)."""

import math
import operator
from collections.abc import Sequence
from functools import cached_property

from gmpy2 import mpq

from refbelts._numerics.ball import Ball, Value, exact_sign
from refbelts._numerics.polynomial import fold
from refbelts._numerics.symmetric import symmetric_recurrence
from refbelts._posteriors.base import Moment
from refbelts._posteriors.event_expansion import LEAST_BITS, Expansion
from refbelts._posteriors.event_log_density import LogDensity
from refbelts._posteriors.event_mixture import Mixture
from refbelts._posteriors.event_series import Factors
from refbelts._posteriors.poisson import Poisson
from refbelts._posteriors.polynomial import FEW_EVENTS, PolynomialPosterior

#: Past this many events, setting up once is faster than starting from half the precision.
_MANY = 600


class Events(PolynomialPosterior):
    """q(θ) ∝ e^(−θ) Π (θ + c_k)^n_k, where the shift c_k = b/r_k is 0 for certain signal."""

    def __init__(self, factors: Factors) -> None:
        super().__init__(factors.total)
        self._factors = factors
        if len(factors.shifts) > _MANY:
            self.search_bits = math.inf
        # Large multiplicities make the posterior narrow, so θ needs more bits than its density.
        self._theta_bits = (self.degree // len(factors.shifts)).bit_length() - 1
        # The slope at 0 is Σ r_k/b − 1. The paper prints the product of the ratios for their sum.
        self.peaks_at_zero = all(factors.shifts) and self._sign_of_slope(mpq(0)) <= 0

    @cached_property
    def _log_density(self) -> LogDensity:
        return LogDensity(self._factors)

    def _new_evaluator(self, prec: int) -> Mixture | Expansion:
        if self.degree <= max(FEW_EVENTS, prec // 2):
            shifts = [Ball.of(c, prec) for c in self._factors.repeated()]
            return Mixture(symmetric_recurrence(shifts, Ball.of(1, prec))[::-1], prec)
        return Expansion(self._factors, self._log_density, max(prec - self._theta_bits, LEAST_BITS))

    def _exact_coefficients(self) -> list[mpq]:
        return symmetric_recurrence(self._factors.repeated(), mpq(1))[::-1]

    def _sign_of_slope(self, theta: mpq) -> int:
        shifts = [theta + c for c in self._factors.shifts] if theta else self._factors.shifts
        return compare_sum_with_one(self._factors.counts, shifts)

    def guard_bits(self, tail_bits: int = 0) -> int:
        # An expansion's error is absolute, so each bit of the tail costs one.
        return len(self._factors.shifts).bit_length() + self._theta_bits + tail_bits + 8

    def location_and_scale(self, prec: int) -> tuple[Ball, Ball]:
        return Ball.of(self._log_density.mode, prec), Ball.of(self._log_density.width, prec)

    def guess_pdf_at_zero(self, prec: int) -> Ball:
        # Outside an expansion's range, one density costs a pass over all the events.
        evaluator = self._evaluator(prec)
        if isinstance(evaluator, Expansion) and not evaluator.reaches_zero:
            return Ball.of(0, prec)
        return super().guess_pdf_at_zero(prec)

    def moment(self, which: Moment, prec: int) -> Value:
        first = self._factors.shifts[0]
        if all(shift == first for shift in self._factors.shifts):
            # The closed form for a count settles a tie that only e^−n breaks.
            return Poisson(self.degree, first).moment(which, prec)
        return super().moment(which, prec)


def compare_sum_with_one(counts: Sequence[int], terms: Sequence[mpq]) -> int:
    """The sign of Σ count/term − 1. An exact sum can be long, so only a near tie forms it."""
    pairs = zip(counts, terms, strict=True)
    excess: int | mpq = sum((n * x.denominator << 64) // x.numerator for n, x in pairs) - 2**64
    if -len(terms) <= excess <= 0:
        excess = fold([n / x for n, x in zip(counts, terms, strict=True)], operator.add) - 1
    return exact_sign(excess)
