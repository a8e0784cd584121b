"""Round a ball or a rational to a number of significant decimal digits, or decline to."""

from collections.abc import Callable
from typing import NamedTuple

from gmpy2 import mpq, mpz

from refbelts._numerics.ball import Ball, Undecided, Value, exact_sign
from refbelts._numerics.elementary import exp, log, sqrt
from refbelts._numerics.number import RoundedNumber, decimal_text, number

_TEN = mpz(10)
#: Past 2 to this power, forming a power of ten exactly would cost too much.
_HUGE = 200_000


class BallWithTieBreaker(Ball):
    """A ball whose true value can also be compared exactly with some rationals.

    No precision separates a value from a rounding boundary that it equals, or that it misses by
    e^−500000. `side(q)` gives the sign of (true value − q), or None if it cannot tell.
    """

    __slots__ = ("side",)

    def __init__(self, ball: Ball, side: Callable[[mpq], int | None]) -> None:
        super().__init__(ball.man, ball.rad, ball.exp, ball.prec)
        self.side = side


def with_strict_bound(ball: Value, anchor: Value, side: int) -> Value:
    """Record that the true value is above `anchor` (side 1) or below it (−1), if that is exact."""
    if isinstance(anchor, Ball) or not isinstance(ball, Ball):
        return ball
    return BallWithTieBreaker(ball, lambda candidate: side if candidate == anchor else None)


def with_exact_value(ball: Ball, exact: Callable[[], mpq]) -> BallWithTieBreaker:
    """Record that the true value is `exact()`, which is computed only to settle a tie."""
    return BallWithTieBreaker(ball, lambda candidate: exact_sign(exact() - candidate))


def sqrt_with_tie_breaker(square: BallWithTieBreaker) -> BallWithTieBreaker:
    """√square, with what is known exactly of the square."""
    return BallWithTieBreaker(sqrt(square), lambda candidate: square.side(candidate * candidate))


def compare(value: Value, other: Value) -> int:
    """The sign of value − other, with the help of a tie-breaker; else `Undecided`."""
    difference = value - other
    if not isinstance(difference, Ball):
        return exact_sign(difference)
    if difference.sign or difference.is_zero:
        return difference.sign
    if isinstance(value, BallWithTieBreaker) and not isinstance(other, Ball):
        # More precision is cheaper than the exact comparison, so that comes first.
        side = value.side(other) if value.accuracy > 128 else None
        if side is not None:
            return side
    raise Undecided


class Rounded(NamedTuple):
    """The decimal number coefficient·10^exponent, whose trailing zeros are significant."""

    coefficient: int
    exponent: int

    def __str__(self) -> str:
        return decimal_text(*self)

    def compare(self, other: mpq) -> int:
        """The sign of this number minus an input, which is 0 or far above 10^−_HUGE in size."""
        difference = self.coefficient * mpq(10) ** max(self.exponent, -_HUGE) - other
        return exact_sign(difference)

    def to_mpf(self) -> RoundedNumber:
        """An mpf that carries every digit, whatever the caller's precision is."""
        prec = self.coefficient.bit_length() + 64
        if abs(self.exponent) < _HUGE // 4:
            ball = Ball.of(self.coefficient * mpq(10) ** self.exponent, prec)
        else:
            ball = _power_of_ten(self.exponent, prec) * self.coefficient
        return number(ball.man, ball.exp, (self.coefficient, self.exponent))


def round_value(value: Value, digits: int, scale: mpq | int = 1) -> Rounded:
    """The nearest decimal to value·scale, ties to even; `Undecided` if the ball is too wide."""
    if not isinstance(value, Ball):
        product = value * scale
        return _round_ratio(product.numerator, product.denominator, digits)
    ball = value if scale == 1 else value * scale
    if ball.is_zero:
        return Rounded(0, 0)
    if not ball.sign:
        raise Undecided
    if abs(ball.exp) > _HUGE:
        return _round_huge(ball, digits)
    up, unit = max(ball.exp, 0), mpz(1) << max(-ball.exp, 0)
    low = _round_ratio((ball.man - ball.rad) << up, unit, digits)
    high = _round_ratio((ball.man + ball.rad) << up, unit, digits)
    if low == high:
        return low
    # An exact comparison can be costly, so it waits until the ball is very narrow. Then `low` and
    # `high` are neighbours, and the boundary is halfway between them.
    if isinstance(value, BallWithTieBreaker) and ball.accuracy > 4 * digits + 40:
        boundary = sum(end.coefficient * mpq(10) ** end.exponent for end in (low, high)) / mpq(2)
        side = value.side(boundary / scale)
        if side is not None:
            return high if side > 0 else low if side < 0 else round_value(boundary, digits)
    raise Undecided


def round_up(value: Value, digits: int) -> Rounded:
    """The least decimal of so many digits that is not below a positive value of ordinary size."""
    coefficient, exponent = nearest = round_value(value, digits)
    unit = mpq(10) ** exponent
    return round_value((coefficient + 1) * unit, digits) if value > coefficient * unit else nearest


def _round_ratio(top: mpz, bottom: mpz, digits: int) -> Rounded:
    if not top:
        return Rounded(0, 0)
    size = abs(top)
    # An underestimate of the decimal exponent, which the loop corrects.
    exponent = (size.bit_length() - bottom.bit_length() - 1) * 30103 // 100000 - digits
    if exponent < 0:
        size *= _TEN**-exponent
    else:
        bottom *= _TEN**exponent
    ceiling = _TEN**digits
    while size >= bottom * ceiling:
        bottom *= 10
        exponent += 1
    coefficient, remainder = divmod(size, bottom)
    if 2 * remainder + (coefficient & 1) > bottom:
        coefficient += 1
    if coefficient == ceiling:
        coefficient, exponent = coefficient // 10, exponent + 1
    return Rounded(int(-coefficient if top < 0 else coefficient), exponent)


def _round_huge(ball: Ball, digits: int) -> Rounded:
    prec = ball.exp.bit_length() + 32
    exponent = int((ball.exp * log(Ball.of(2, prec)) / log(Ball.of(10, prec))).exact_mid())
    near_one = round_value(ball / _power_of_ten(exponent, ball.prec), digits)
    return Rounded(near_one.coefficient, near_one.exponent + exponent)


def _power_of_ten(exponent: int, prec: int) -> Ball:
    return exp(exponent * log(Ball.of(10, prec + exponent.bit_length() + 8)))
