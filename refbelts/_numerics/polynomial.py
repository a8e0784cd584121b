"""Polynomials with fixed-point coefficients and a bound on their total error."""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar

from gmpy2 import mpz, pack, unpack

from refbelts._numerics.ball import require

T = TypeVar("T")


class Polynomial(NamedTuple):
    """Σ coefficients[k]·y^(offset + k)/2^width.

    The absolute errors of all coefficients, dropped ones included, sum to at most error/2^width.
    That bounds the error of the value wherever |y| ≤ 1.
    """

    coefficients: list[mpz]
    error: mpz
    width: int
    offset: int = 0

    @property
    def norm(self) -> mpz:
        """The sum of the absolute coefficients, in units of 2^−width."""
        return sum(map(abs, self.coefficients))

    def times(self, other: Polynomial) -> Polynomial:
        """The product, by Kronecker substitution: one multiplication of big integers."""
        norm, other_norm = self.norm, other.norm
        slot = max(norm * other_norm, norm, other_norm).bit_length() + 2
        count = len(self.coefficients) + len(other.coefficients) - 1
        # A bias in every slot keeps signed coefficients from borrowing from their neighbours.
        bias = mpz(1) << slot - 1
        product = _packed(self.coefficients, slot) * _packed(other.coefficients, slot)
        width = self.width
        coefficients = [
            c - bias >> width for c in unpack(product + pack([bias] * count, slot), slot)
        ]
        carried = (norm + self.error) * other.error + other_norm * self.error
        error = (carried >> width) + 1 + count
        return Polynomial(coefficients, error, width, self.offset + other.offset).trimmed()

    def trimmed(self) -> Polynomial:
        """Drop the negligible coefficients at both ends, and add them to the error."""
        coefficients = self.coefficients
        start, stop = 0, len(coefficients)
        negligible = self.error // (16 * stop) + 2
        while stop > 1 and abs(coefficients[stop - 1]) < negligible:
            stop -= 1
        while start < stop - 1 and abs(coefficients[start]) < negligible:
            start += 1
        error = self.error + negligible * (len(coefficients) - stop + start)
        return Polynomial(coefficients[start:stop], error, self.width, self.offset + start)


def exponential(rates: list[mpz], point: int, width: int) -> Polynomial:
    """The series of e^E(y), where E(0) = 0 and E′(y) = Σ rates[j]·y^j/2^point.

    With every sign made positive, the recurrence k·g_k = Σ rates[j]·g_(k−1−j) sums to the G that
    `growth_bits` bounds, so that K roundings grow to at most K·G units.
    """
    growth = growth_bits(rates, point)
    # From this term on, each is at most half the largest of the len(rates) before it.
    settled = (2 * sum(map(abs, rates)) >> point) + 1
    terms, small = [mpz(1) << width], 0
    while len(terms) <= settled or small < len(rates):
        terms.append((sum(map(operator.mul, rates, reversed(terms))) >> point) // len(terms))
        small = small + 1 if terms[-1].bit_length() <= growth else 0
    error = mpz((len(terms) + 1) * (len(rates) + 1)) << growth
    return Polynomial(terms, error, width).trimmed()


def growth_bits(rates: list[mpz], point: int) -> int:
    """A bound on log2 of the sum of the absolute coefficients of that series."""
    nats = (sum([abs(rate) // j + 1 for j, rate in enumerate(rates, 1)]) >> point) + 1
    return int(nats) * 1443 // 1000 + 1


def horner(coefficients: list[mpz], y: mpz, width: int) -> mpz:
    """A polynomial's value at y/2^width in [−1, 1], too small by at most one unit for each term."""
    require(abs(y) <= mpz(1) << width)
    total = mpz(0)
    for coefficient in reversed(coefficients):
        total = (total * y >> width) + coefficient
    return total


def _packed(coefficients: list[mpz], slot: int) -> mpz:
    bias = mpz(1) << slot - 1
    return pack([c + bias for c in coefficients], slot) - pack([bias] * len(coefficients), slot)


def fold(items: Sequence[T], combine: Callable[[T, T], T]) -> T:
    """Combine one or more items in a balanced tree, so that operands have like sizes."""
    if len(items) == 1:
        return items[0]
    middle = len(items) // 2
    return combine(fold(items[:middle], combine), fold(items[middle:], combine))


def tree_product(leaf: Callable[[int], Polynomial], start: int, stop: int) -> Polynomial:
    """The product of leaf(start) ... leaf(stop − 1), holding one branch in memory at a time."""
    if stop - start == 1:
        return leaf(start)
    middle = (start + stop) // 2
    return tree_product(leaf, start, middle).times(tree_product(leaf, middle, stop))
