"""Polynomials with fixed-point coefficients and a bound on their total error."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar

from gmpy2 import mpz, pack, unpack

T = TypeVar("T")

#: End coefficients below this many units are dropped, and counted as error.
_NEGLIGIBLE = 4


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
        """The sum of the absolute coefficients, in units."""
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
        """The same without its negligible ends."""
        coefficients = self.coefficients
        start, stop = 0, len(coefficients)
        while stop > 1 and abs(coefficients[stop - 1]) < _NEGLIGIBLE:
            stop -= 1
        while start < stop - 1 and abs(coefficients[start]) < _NEGLIGIBLE:
            start += 1
        error = self.error + _NEGLIGIBLE * (len(coefficients) - stop + start)
        return Polynomial(coefficients[start:stop], error, self.width, self.offset + start)


def exponential(rate: mpz, width: int) -> Polynomial:
    """The series of e^(s·y), where s = rate/2^width."""
    size = (abs(rate) >> width) + 1
    terms = [mpz(1) << width]
    while len(terms) <= 2 * size or abs(terms[-1]) > 1:
        terms.append((terms[-1] * rate >> width) // len(terms))
    # A rounding grows by at most e^|s| in all, and the terms left out halve at each step.
    error = mpz(2 * len(terms) + 2) << size * 1443 // 1000 + 1
    return Polynomial(terms, error, width)


def horner(coefficients: list[mpz], y: mpz, width: int) -> mpz:
    """A polynomial's value at y/2^width in [−1, 1], short by at most one unit for each term."""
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
