"""Elementary symmetric polynomials of non-negative rationals."""

import math
import operator
from collections.abc import Sequence
from typing import TypeVar

from gmpy2 import lcm, mpq, mpz

from refbelts._base import progress
from refbelts._numerics.ball import Ball, require
from refbelts._numerics.polynomial import Polynomial, fold, tree_product

T = TypeVar("T", Ball, mpq)

_LEAF = 16


def symmetric_recurrence(values: Sequence[T], one: T) -> list[T]:
    """e_0 ... e_n by the plain O(n²) recurrence. No term is negative, so nothing cancels."""
    sums: list[T] = [one]
    for index, value in enumerate(values):
        progress.report("Symmetric polynomials", index, len(values))
        sums.append(sums[-1] * value)
        for m in range(index, 0, -1):
            sums[m] += sums[m - 1] * value
    return sums


def symmetric_exact(values: Sequence[mpq], m: int) -> mpq:
    """e_m as a rational, from the band of the recurrence that leads to it, in integers."""
    n, denominators = len(values), [value.denominator for value in values]
    if not 0 < m <= n:
        return mpq(int(m == 0))
    # Decimals share their denominator, which keeps the integers short; other fractions may not.
    shared = fold(denominators, lcm)
    if m * shared.bit_length() <= sum(q.bit_length() for q in denominators):
        pairs, scale = [((value * shared).numerator, mpz(1)) for value in values], shared**m
    else:
        pairs = [(value.numerator, value.denominator) for value in values]
        scale = fold(denominators, operator.mul)
    sums = [mpz(1)] + [mpz(0)] * m
    for index, (p, q) in enumerate(pairs):
        for j in range(min(index + 1, m), max(m - n + index, 0), -1):
            sums[j] = sums[j] * q + sums[j - 1] * p
        sums[0] *= q
    return mpq(sums[m], scale)


def symmetric_tilted(values: Sequence[mpq], m: int, prec: int) -> Ball:
    """e_m for 0 < m ≤ n positive values, in time about linear in n.

    With p_k = t·r_k/(1 + t·r_k), the coefficients of Π (1 − p_k + p_k z) are a Poisson-binomial
    distribution, of which about √n terms matter. The tilt t puts its peak at m.
    """
    tilt = _tilt(values, m)
    width = prec + 3 * len(values).bit_length() + 16
    one = mpz(1) << width
    scale = Ball.of(1, width)

    def leaf(index: int) -> Polynomial:
        nonlocal scale
        progress.report("Symmetric polynomials", index * _LEAF, len(values))
        coefficients, part = [one], mpq(1)
        for value in values[index * _LEAF : (index + 1) * _LEAF]:
            odds = tilt * value
            part *= 1 + odds
            p = (odds.numerator << width) // (odds.numerator + odds.denominator)
            pairs = zip([0, *coefficients], [*coefficients, 0], strict=True)
            coefficients = [high + ((low - high) * p >> width) for low, high in pairs]
        scale *= part
        # Each factor has norm 1, so errors only add: two units for p, one for each rounding.
        return Polynomial(coefficients, mpz(_LEAF * (_LEAF + 4)), width).trimmed()

    product = tree_product(leaf, 0, -(-len(values) // _LEAF))
    # With a poor tilt, the m-th coefficient would be among those that were dropped.
    require(0 <= m - product.offset < len(product.coefficients))
    peak = Ball(product.coefficients[m - product.offset], product.error, -width, width)
    return peak * scale / Ball.of(tilt, width) ** m


def _tilt(values: Sequence[mpq], m: int) -> mpq:
    """A t for which Σ p_k is within 1/2 of m − 1/4; floats suffice, as any t > 0 is correct."""
    logs = [math.log(int(v.numerator)) - math.log(int(v.denominator)) for v in values]
    low, high = -max(logs) - 20, -min(logs) + 20
    while True:
        middle = (low + high) / 2
        excess = sum(1 + math.tanh((middle + x) / 2) for x in logs) / 2 - m + 0.25
        if abs(excess) < 0.5:
            twos, rest = divmod(middle, math.log(2))
            return mpq(math.exp(rest)) * mpq(2) ** int(twos)
        low, high = (low, middle) if excess > 0 else (middle, high)
