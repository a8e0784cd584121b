"""Add errors in quadrature, without letting the rounding of the square root reach a result."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import product
from typing import Any, TypeVar

from gmpy2 import isqrt, mpq

from refbelts._base.errors import PrecisionError
from refbelts._inputs.exact import read_digits

R = TypeVar("R")

#: How many more bits than the result has the square root is given with, at each attempt.
_GUARD_BITS = (64, 512, 4096)
#: The same in decimal digits, for a list of roots.
_GUARD_DIGITS = (30, 200)
_UNDECIDED = "the result is too close to a rounding boundary; ask for other digits"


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
    raise PrecisionError(_UNDECIDED)


def _decimal_root_bounds(square: mpq, digits: int) -> tuple[mpq, mpq]:
    """A rational square root twice, or else two decimals around it of at least `digits` digits."""
    if len(bounds := root_bounds(square, 0)) == 1:
        return bounds[0], bounds[0]
    # The root is at least 1/sqrt(denominator), which bounds its number of leading zeros.
    unit = 10 ** (digits + square.denominator.bit_length() // 6 + 1)
    floor = isqrt(square.numerator * unit**2 // square.denominator)
    return mpq(floor, unit), mpq(floor + 1, unit)


class TotalErrors(list[mpq]):
    """The total error of each bin, from its components in quadrature.

    An irrational entry is rounded, which is enough for a plot. `call_with_exact_totals` keeps that
    rounding out of printed digits.
    """

    def __init__(self, components: Iterable[Iterable[mpq]]) -> None:
        self._squares = [sum((part**2 for part in parts), mpq(0)) for parts in components]
        super().__init__(self.bounds(_GUARD_DIGITS[0])[0])

    def bounds(self, digits: int) -> tuple[list[mpq], list[mpq]]:
        """All entries rounded down, and all rounded up."""
        pairs = [_decimal_root_bounds(square, digits) for square in self._squares]
        return [low for low, _ in pairs], [high for _, high in pairs]


def call_with_exact_totals(
    function: Callable[..., R], inputs: Mapping[str, Any], /, **settings: Any
) -> R:
    """Call a model's function, whose inputs may hold `TotalErrors`.

    There are too many corners to try them all, as `with_total_errors` does. So the result must be
    the same with all roots rounded down and with all rounded up, far beyond its last digit.
    """
    totals = {name: value for name, value in inputs.items() if isinstance(value, TotalErrors)}
    if not totals:
        return function(**inputs, **settings)
    digits = read_digits(settings.get("digits", 20))
    for guard in _GUARD_DIGITS:
        bounds = {name: errors.bounds(digits + guard) for name, errors in totals.items()}
        lower, upper = ({name: pair[side] for name, pair in bounds.items()} for side in (0, 1))
        result = function(**{**inputs, **lower}, **settings)
        if lower == upper or _figures(result) == _figures(
            function(**{**inputs, **upper}, **settings)
        ):
            return result
    raise PrecisionError(_UNDECIDED)


def _figures(result: Any) -> dict[str, Any]:
    return {**result.to_dict(), "inputs": None, "notes": None}
