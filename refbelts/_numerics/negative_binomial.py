"""A Poisson count whose mean is known, or has a gamma distribution."""

from typing import NamedTuple

from gmpy2 import iroot, mpq

from refbelts._numerics import positive
from refbelts._numerics.ball import Ball, Undecided, integer_bits
from refbelts._numerics.elementary import exp, log

#: An exact power of more bits than this is not worth forming to settle a tie.
_EXACT_BITS = 10**6


class NegativeBinomial(NamedTuple):
    """The mean's own mean, and its variance over that. A `scale` of 0 is a known mean.

    The gamma distribution has the shape mean/scale and the rate 1/scale.
    """

    mean: mpq
    scale: mpq

    def ratios(self, n: int) -> list[tuple[int, int]]:
        """Pr(k + 1)/Pr(k) for each k below n."""
        return positive.rising_ratios(
            self.mean / (1 + self.scale), self.scale / (1 + self.scale), n
        )

    def exact_relative_pmf(self, n: int) -> list[mpq]:
        """Pr(k)/Pr(0) for k from 0 to n."""
        terms = [mpq(1)]
        for top, bottom in self.ratios(n):
            terms.append(terms[-1] * mpq(top, bottom))
        return terms


def pmf_at_zero(count: NegativeBinomial, stretch: Ball) -> Ball:
    """Pr(0), once the mean is multiplied by `stretch`."""
    if not count.scale:
        return exp(-stretch * count.mean)
    shape = count.mean / count.scale
    sharp = Ball.of(stretch, stretch.prec + integer_bits(shape) + 8)
    return Ball.of(exp(-log(1 + sharp * count.scale) * shape), stretch.prec)


def exact_pmf_at_zero(count: NegativeBinomial, stretch: mpq) -> mpq | None:
    """The same, if it is a rational of modest size."""
    if not count.scale:
        return None
    base, power = 1 + stretch * count.scale, count.mean / count.scale
    size = base.numerator.bit_length()
    if size * power > _EXACT_BITS or power.denominator > size:
        return None
    (top, whole), (bottom, also) = (
        iroot(part, power.denominator) for part in (base.numerator, base.denominator)
    )
    return mpq(bottom, top) ** power.numerator if whole and also else None


def sf_by_series(n: int, start: Ball, step: Ball, last: Ball) -> Ball | None:
    """Pr(count > n), where Pr(n) = last and Pr(k + 1)/Pr(k) = (start + k·step)/(k + 1).

    None says that the terms fall too slowly, and then the tail is no small part of the whole.
    """
    # The ratios move monotonically from this one to `step`, so the larger of those bounds them.
    ratio = (start + n * step) / (n + 1)
    most = max(ratio.high, step.high)
    if ((1 - most) * (4 * n + 4) - 1).sign <= 0:
        return None
    total = term = ratio
    while term.magnitude > total.magnitude - last.prec:
        if not term.sign:
            raise Undecided
        n += 1
        term *= (start + n * step) / (n + 1)
        total += term
    return (total + (term / (1 - most)).symmetric_hull) * last


def cdf_and_sf(n: int, count: NegativeBinomial, prec: int) -> tuple[Ball, Ball]:
    """Pr(count ≤ n) and Pr(count > n), in n operations."""
    width = prec + n.bit_length() + 8
    terms, none = (
        positive.running_products(count.ratios(n), width),
        pmf_at_zero(count, Ball.of(1, prec)),
    )
    last, at_most = (
        positive.as_ball(value, 2 * n + 1, width, prec) * none
        for value in (terms[-1], positive.running_sums(terms)[-1])
    )
    if (rest := 1 - at_most).accuracy > prec // 2:
        return at_most, rest
    start, step = (Ball.of(part / (1 + count.scale), prec) for part in count)
    return at_most, sf_by_series(n, start, step, last) or rest
