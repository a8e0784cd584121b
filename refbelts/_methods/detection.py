"""The detection threshold and limit of Kashyap et al., ApJ 719, 900 (2010)."""

from collections.abc import Callable
from dataclasses import dataclass

from gmpy2 import mpq

from refbelts._data.counts import Counts
from refbelts._inputs.level import Level
from refbelts._methods import background_count
from refbelts._numerics.ball import Ball, Undecided, Value
from refbelts._numerics.rounding import compare
from refbelts._posteriors.quantile import quantile


@dataclass(frozen=True, kw_only=True)
class _ComputedLevel(Level):
    """A level that is known only as two balls. It serves only as the level of a quantile."""

    probabilities: tuple[Ball, Ball]

    def cl(self, prec: int) -> Value:
        return Ball.of(self.probabilities[0], prec)

    def tail(self, prec: int) -> Value:
        return Ball.of(self.probabilities[1], prec)


def detection(
    data: Counts, level: Level, power: Level, digits: int
) -> tuple[int, Callable[[int], Value]]:
    """The threshold, and the limit as a function of the number of bits.

    With the signal count J and k = threshold − 1, the limit solves Pr(K + J ≤ k) = 1 − power. The
    left side over Pr(K ≤ k) is the tail above θ of the posterior for the count k.
    """
    null = data.under_null_test()
    count = null.background_count()
    guess = background_count.guess_quantile(count, level)
    null.with_counts(guess).check_posterior_limits(digits, level, power)
    k = background_count.quantile(count, level)
    posterior = null.with_counts(k).posterior

    def limit(bits: int) -> Value:
        prec = bits + posterior.guard_bits() + 16
        cdf, sf = background_count.tails(k, count, prec) if count.mean else (mpq(1), mpq(0))
        wanted, missed = power.cl(prec), power.tail(prec)
        # The smaller of the two tails keeps its relative accuracy.
        if power.cl_bits > power.tail_bits:
            is_reached, shortfall = compare(sf, wanted) >= 0, wanted - sf
        else:
            is_reached, shortfall = compare(cdf, missed) <= 0, cdf - missed
        if is_reached:
            return mpq(0)
        cl, tail = Ball.of(shortfall / cdf, prec), Ball.of(missed / cdf, prec)
        if not cl.sign:
            raise Undecided
        # A power very near the p-value leaves fewer bits, and the precision loop then adds more.
        computed = _ComputedLevel(tail.exact_mid(), probabilities=(cl, tail))
        return quantile(posterior, computed, max(min(bits, cl.accuracy - 8), 8))

    return k + 1, limit
