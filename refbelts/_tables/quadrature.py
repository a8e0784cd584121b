"""Add errors in quadrature, without letting the rounding of the square root reach a result."""

from collections.abc import Callable, Mapping, Sequence
from itertools import product
from typing import TypeVar

from gmpy2 import isqrt, mpq

from refbelts._base.errors import PrecisionError

R = TypeVar("R")

#: How many more bits than the result has the square root is given with, at each attempt.
_GUARD_BITS = (64, 512, 4096)


def root_bounds(square: mpq, bits: int) -> tuple[mpq, ...]:
    """A square root if it is rational, and else two numbers around it that share `bits` bits.

    >>> root_bounds(mpq(9, 4), 3), root_bounds(mpq(2), 3)
    ((mpq(3,2),), (mpq(11,8), mpq(3,2)))
    """
    # sqrt(p/q) = sqrt(pq)/q, and pq is a whole number of at least 1 unless p is 0.
    whole = square.numerator * square.denominator
    if isqrt(whole) ** 2 == whole:
        return (mpq(isqrt(whole), square.denominator),)
    root, denominator = isqrt(whole << 2 * bits), square.denominator << bits
    return mpq(root, denominator), mpq(root + 1, denominator)


def with_total_errors(
    compute: Callable[[dict[str, mpq]], R], components: Mapping[str, Sequence[str]], digits: int
) -> R:
    """The rounded result of `compute`, given the root of the sum of squares of each error.

    The models take rational inputs. So an irrational total is bracketed, and a result is returned
    only if it is the same at every corner of the brackets.
    """
    squares = [sum((mpq(text) ** 2 for text in texts), mpq(0)) for texts in components.values()]
    for guard in _GUARD_BITS:
        bits = digits * 10 // 3 + guard
        corners = product(*(root_bounds(square, bits) for square in squares))
        first, *others = (compute(dict(zip(components, each, strict=True))) for each in corners)
        if all(other == first for other in others):
            return first
    raise PrecisionError("the result is too close to a rounding boundary; ask for other digits")
