"""Events that each carry a signal/background density ratio (Sec. 6)."""

import math
import operator
from collections.abc import Sequence
from functools import cached_property

from gmpy2 import fac, mpq

from refbelts._base import limits
from refbelts._inputs.exact import Ratio, input_error
from refbelts._inputs.level import Level, check_precision_limits
from refbelts._numerics.ball import Ball, Value, exact_sign
from refbelts._numerics.gamma import Point
from refbelts._numerics.polynomial import fold
from refbelts._numerics.roots import solve
from refbelts._numerics.rounding import BallWithTieBreaker, sqrt_with_tie_breaker
from refbelts._numerics.symmetric import symmetric_recurrence
from refbelts._posteriors.base import Moment, Posterior
from refbelts._posteriors.event_expansion import Expansion
from refbelts._posteriors.event_mixture import Mixture, mixture_moments
from refbelts._posteriors.event_outline import Outline
from refbelts._posteriors.poisson import Poisson

#: Up to this many events the density at 0 is summed as a rational.
_EXACT_COUNT = 50
#: Up to this many events, or half the bits, the mixture is faster than the expansion.
_FEW = 40
#: Past this many, setting up once beats climbing through lower precisions.
_MANY = 600


def event_posterior(ratios: Sequence[Ratio], background: mpq) -> Posterior:
    """The posterior of Eq. 16. An event with a ratio of 0 only scales it, and drops out."""
    if not background:
        if not all(ratios):
            complaint = (
                "is impossible with background = 0, as neither signal nor background can give "
                "that event; remove it, or give a positive background"
            )
            raise input_error(f"ratios[{ratios.index(0)}]", 0, complaint)
        return Poisson(len(ratios), background)
    shifts = [mpq(0) if isinstance(r, float) else background / r for r in ratios if r]
    if any(shifts):
        return Events(shifts)
    return Poisson(len(shifts), mpq(0) if shifts else background)


def check_event_limits(count: int, digits: int, *levels: Level) -> None:
    """Refuse the digits or the tails that would take too long with so many events."""
    tail_exponents = dict(limits.EVENT_TAILS)
    for events, max_digits in limits.EVENT_DIGITS:
        if count > events:
            work = f"more than {events} events"
            check_precision_limits(work, digits, max_digits, levels, tail_exponents[events])


class Events(Posterior):
    """q(θ) ∝ e^(−θ) Π (θ + s_k), where the shift s_k = b/r_k is 0 for certain signal."""

    def __init__(self, shifts: Sequence[mpq]) -> None:
        self._shifts = shifts
        self._latest: tuple[int, Mixture | Expansion | None] = 0, None
        if len(shifts) > _MANY:
            self.search_bits = math.inf
        # The slope at 0 is Σ r_k/b − 1. The paper prints the product of the ratios for their sum.
        self.peaks_at_zero = all(shifts) and _compare_inverses_with_one(shifts) <= 0

    @cached_property
    def _outline(self) -> Outline:
        return Outline(self._shifts)

    def _form(self, prec: int) -> Mixture | Expansion:
        ready, form = self._latest
        if form is None or not prec <= ready <= 2 * prec:
            # The spare bits let the next quantile or point use the same set-up.
            ready = prec + 8
            few = len(self._shifts) <= max(_FEW, ready // 2)
            form = (
                Mixture(self._shifts, ready)
                if few
                else Expansion(self._shifts, self._outline, ready)
            )
            self._latest = ready, form
        return form

    def guard_bits(self, tail_bits: int = 0) -> int:
        # An expansion's error is absolute, so each bit of the tail costs one.
        return len(self._shifts).bit_length() + tail_bits + 8

    def mode(self, prec: int) -> Value:
        """The root of Eq. 18."""
        if self.peaks_at_zero:
            return mpq(0)
        centre, width = self.location_and_scale(prec)
        root = solve(lambda theta: -self.dlogpdf(theta), centre + width.scaled(-20))
        # The root can be rational, as it is when all the ratios are equal.
        return BallWithTieBreaker(
            root, lambda t: _compare_inverses_with_one([t + s for s in self._shifts])
        )

    def location_and_scale(self, prec: int) -> tuple[Ball, Ball]:
        return Ball.of(self._outline.mode, prec), Ball.of(self._outline.width, prec)

    def pdf(self, theta: Ball) -> Ball:
        return self._form(theta.prec).pdf(theta)

    def dlogpdf(self, theta: Ball) -> Ball:
        return self._form(theta.prec).dlogpdf(theta)

    def evaluate(self, theta: Ball) -> Point:
        return self._form(theta.prec).evaluate(theta)

    def guess_pdf_at_zero(self, prec: int) -> Ball:
        # Outside an expansion's range, one density costs a pass over all the events.
        form = self._form(prec)
        if isinstance(form, Expansion) and not form.reaches_zero:
            return Ball.of(0, prec)
        return super().guess_pdf_at_zero(prec)

    def moment(self, which: Moment, prec: int) -> Value:
        if all(shift == self._shifts[0] for shift in self._shifts):
            # The count's closed form settles a tie that only e^−n breaks.
            return Poisson(len(self._shifts), self._shifts[0]).moment(which, prec)
        index = ("mean", "std").index(which)

        def side(candidate: mpq) -> int | None:
            weights = self._exact_weights()
            return exact_sign(mixture_moments(weights)[index] - candidate) if weights else None

        value = BallWithTieBreaker(self._form(prec + self.guard_bits() + 16).moments()[index], side)
        return value if which == "mean" else sqrt_with_tie_breaker(value)

    def _exact_weights(self) -> list[mpq] | None:
        if len(self._shifts) > _EXACT_COUNT:
            return None
        return [e * fac(m) for m, e in enumerate(symmetric_recurrence(self._shifts, mpq(1))[::-1])]

    def exact_pdf_and_sf(self, theta: mpq) -> tuple[mpq, mpq] | None:
        weights = None if theta else self._exact_weights()
        return (weights[0] / sum(weights), mpq(1)) if weights else None


def _compare_inverses_with_one(terms: Sequence[mpq]) -> int:
    """The sign of Σ 1/term − 1. An exact sum can be long, so it is formed only for a near tie."""
    excess: int | mpq = sum([(x.denominator << 64) // x.numerator for x in terms]) - (1 << 64)
    if -len(terms) <= excess <= 0:
        excess = fold([1 / x for x in terms], operator.add) - 1
    return exact_sign(excess)
