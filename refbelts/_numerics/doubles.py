"""Round a ball or a rational to the nearest double, or decline to."""

import math
from decimal import Decimal

from gmpy2 import mpq, mpz

from refbelts._numerics.ball import Ball, Undecided, Value
from refbelts._numerics.rounding import BallWithTieBreaker, Rounded


class _AsDouble(int):
    """The type of `AS_DOUBLE`, by which it is told from a plain 17."""


#: In place of a number of digits, this asks for the nearest double. It has the limits of 17 digits.
AS_DOUBLE = _AsDouble(17)
#: Past 2 to this power every number overflows, and below its inverse every number rounds to 0.
_RANGE = 1100


def nearest_double(value: Value, scale: mpq | int = 1) -> float:
    """The double nearest to value·scale, as IEEE 754 rounds; `Undecided` if the ball is too wide.

    >>> nearest_double(mpq(2**53 + 1)), nearest_double(mpq(3, 2**1076)), nearest_double(mpq(9**999))
    (9007199254740992.0, 5e-324, inf)
    """
    if not isinstance(value, Ball):
        return _of_rational(value * scale)
    ball = value if scale == 1 else value * scale
    low, high = (_of_binary(ball.man + side * ball.rad, ball.exp) for side in (-1, 1))
    if low == high:
        return high
    # An exact comparison can be costly, so it waits until the ball is very narrow.
    if isinstance(value, BallWithTieBreaker) and ball.accuracy > 128:
        boundary = (_exactly(low) + _exactly(high)) / 2
        side = value.side(boundary / scale)
        if side is not None:
            return high if side > 0 else low if side < 0 else _of_rational(boundary)
    raise Undecided


def as_decimal(double: float) -> Rounded:
    """A short decimal that `float` reads as this double. For an infinite one, that is ±1E+400."""
    if math.isinf(double):
        return Rounded(1 if double > 0 else -1, 400)
    negative, digits, exponent = Decimal(repr(double)).as_tuple()
    if negative and not double:
        return Rounded(-1, -400)
    return Rounded(int("".join(map(str, digits))) * (-1 if negative else 1), int(exponent))


def _of_rational(value: mpq) -> float:
    # Python rounds a quotient of its own integers correctly, and gmpy2's context has no say in it.
    try:
        return int(value.numerator) / int(value.denominator)
    except OverflowError:
        return math.inf if value > 0 else -math.inf


def _of_binary(man: mpz, exponent: int) -> float:
    return _of_rational(man * mpq(2) ** max(min(exponent, _RANGE), -_RANGE - man.bit_length()))


def _exactly(double: float) -> mpq:
    """Overflow starts halfway to the power of two that would have come next."""
    if math.isinf(double):
        return mpq(2**1024 if double > 0 else -(2**1024))
    return mpq(*double.as_integer_ratio())
