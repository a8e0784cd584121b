"""The one precision loop behind every result."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from gmpy2 import mpq

from refbelts._base import progress
from refbelts._base.errors import PrecisionError
from refbelts._numerics.ball import Undecided, Value
from refbelts._numerics.doubles import AS_DOUBLE, as_decimal, nearest_double
from refbelts._numerics.rounding import Rounded, round_value

T = TypeVar("T")

#: About one value in 2^this needs a second pass.
_GUARD_BITS = 12
#: The loop gives up this far beyond twice its first precision.
_CAP_BITS = 2**15


def shared_precision(prec: int) -> int:
    """The next multiple of 32, so that work at nearby precisions shares what is cached."""
    return prec + -prec % 32


def decide(attempt: Callable[[int], T], digits: int) -> T:
    """Call `attempt(bits)` with ever more bits, until it does not raise `Undecided`."""
    first = bits = digits * 3322 // 1000 + 1 + _GUARD_BITS
    extra = 64
    while bits <= 2 * first + _CAP_BITS:
        try:
            return attempt(bits)
        except Undecided:
            bits = first + extra
            extra *= 2
            progress.report(f"Raising the precision to {bits} bits")
    raise PrecisionError(
        f"digits = {digits} could not be decided within {bits} bits: the result lies too near a "
        "rounding boundary or zero; ask for one digit more, or move an input slightly"
    )


def round_to(value: Value, digits: int, scale: mpq | int = 1) -> Rounded:
    """value·scale to so many digits, or as the nearest double if `digits` is `AS_DOUBLE`."""
    if digits is AS_DOUBLE:
        return as_decimal(nearest_double(value, scale))
    return round_value(value, digits, scale)


def round_all(
    compute: Callable[[int], Sequence[Value]], digits: int, scale: mpq | int = 1
) -> list[Rounded]:
    """The values of `compute(bits)` times `scale`, each correctly rounded."""
    return decide(lambda bits: [round_to(v, digits, scale) for v in compute(bits)], digits)


def round_one(compute: Callable[[int], Value], digits: int, scale: mpq | int = 1) -> Rounded:
    """The value of `compute(bits)` times `scale`, correctly rounded."""
    return decide(lambda bits: round_to(compute(bits), digits, scale), digits)
