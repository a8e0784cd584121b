"""Both regularised incomplete gamma tails, and the choice of algorithm for them."""

import math
from functools import lru_cache
from typing import NamedTuple

from gmpy2 import fac, mpq

from refbelts._numerics.ball import SHORT_POWER, Ball, Undecided, Value, integer_bits
from refbelts._numerics.elementary import exp, log, log_gamma
from refbelts._numerics.gamma_sums import ascending_sum, descending_sum
from refbelts._numerics.gamma_taylor import taylor_step, taylor_tail

#: If x has more bits than this, the tails are summed at a nearby anchor of few bits, where each
#: term is cheap, and one short Taylor step carries them from the anchor to x.
_LONG_BITS = 1200
#: A sum of more terms than this for each bit is slower than the Taylor tail.
_TERMS_PER_BIT = 10


class Point(NamedTuple):
    """A distribution at one point: its density (or pmf), Pr(X ≤ x) and Pr(X > x)."""

    pdf: Ball
    cdf: Ball
    sf: Ball


def gamma_guard_bits(*sizes: Value | int) -> int:
    """The bits that (a − 1) ln x − x − ln Γ(a) loses, where a and x are up to the given sizes."""
    bits = max(map(integer_bits, sizes))
    return bits + bits.bit_length() + 4


def gamma_pdf(a: mpq, x: Ball) -> Ball:
    """x^(a−1) e^(−x)/Γ(a); for a = n + 1 this is the Poisson probability p_x(n) of Eq. 7."""
    if a == 1:
        return exp(-x)
    if x.is_zero:
        return x
    if a.denominator == 1 and (n := int(a) - 1) * x.prec < SHORT_POWER:
        return exp(-x) * x**n / _factorial(n, x.prec)
    return exp((a - 1) * log(x) - x - log_gamma(a, x.prec))


@lru_cache(maxsize=1024)
def _factorial(n: int, prec: int) -> Ball:
    return Ball.of(fac(n), prec)


def gamma_point(a: mpq, x: Ball) -> Point:
    """The density, P(a, x) and Q(a, x). For a = n + 1, Q is the Poisson sum P_x(n).

    Both tails have nearly the relative accuracy of the density, unless a is far below 1.
    """
    pdf = gamma_pdf(a, x)
    if x.is_zero:
        return Point(pdf, x, Ball.of(1, x.prec))
    if x.sign <= 0:
        raise Undecided
    centre = x.mid
    if centre.man.bit_length() > _LONG_BITS:
        anchor = centre.truncated(64 + integer_bits(a + centre))
        if anchor.man.bit_length() < _LONG_BITS // 2 and abs(anchor.exp) < 100_000:
            start = anchor.exact_mid()
            at_anchor = _anchor_point(a, start, x.prec)
            between = at_anchor.pdf * taylor_step(a, start, centre.exact_mid() - start, x.prec)
            between += pdf * x.error
            return Point(pdf, at_anchor.cdf + between, at_anchor.sf - between)
    # `pdf` encloses the density over the whole ball x. By the mean value theorem, either tail
    # differs from its value at the centre by at most pdf·radius.
    if prefers_taylor(a, centre):
        tail = pdf * (taylor_tail(a, centre) + x.error)
        is_upper = centre.exact_mid() >= a - 1
    elif float(centre) < float(a) or centre.magnitude <= 0:
        tail, is_upper = pdf * (ascending_sum(a, centre) + x.error), False
    elif (ratio := descending_sum(a, centre)) is not None:
        tail, is_upper = pdf * (ratio + x.error), True
    else:
        # Q is of the order of the density here, so 1 − P loses log2(1/pdf) bits: add them.
        precise_x = Ball.of(centre, x.prec + max(-pdf.magnitude, 0) + 16)
        upper_tail = 1 - gamma_pdf(a, precise_x) * ascending_sum(a, precise_x)
        tail, is_upper = Ball.of(upper_tail, x.prec) + pdf * x.error, True
    return Point(pdf, 1 - tail, tail) if is_upper else Point(pdf, tail, 1 - tail)


@lru_cache(maxsize=8)
def _anchor_point(a: mpq, x: mpq, prec: int) -> Point:
    """Cached, since the last Newton steps to a root all have the same anchor."""
    return gamma_point(a, Ball.of(x, prec))


def prefers_taylor(a: mpq, x: Ball) -> bool:
    """Whether the direct sums would take too many terms.

    They take about min(√(2aL), L/|x/a − 1|) terms, where L = prec·ln 2.
    """
    log_precision, max_terms = x.prec * math.log(2), _TERMS_PER_BIT * x.prec
    order = float(a)
    return (
        2 * order * log_precision > max_terms**2
        and abs(float(x) / order - 1) < log_precision / max_terms
    )


def poisson_point(n: int, mean: Ball) -> Point:
    """A Poisson count at n: Pr(count = n), Pr(count ≤ n) and Pr(count > n)."""
    if n < 0:
        zero = Ball.of(0, mean.prec)
        return Point(zero, zero, zero + 1)
    # At most n events occur exactly when the (n + 1)-th arrives after the time `mean`.
    arrival = gamma_point(mpq(n + 1), mean)
    return Point(arrival.pdf, arrival.sf, arrival.cdf)
