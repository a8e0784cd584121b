"""Numbers that carry their own error bound and precision.

A ball stands for some real in (man ± rad)·2^exp. Each operation returns a ball that contains every
possible result, so cancellation shows up as a wide ball and never as a wrong digit. mpmath's own
interval type will not do: its precision is global, and its exp and log can miss the true value.
"""

from __future__ import annotations

import math
from typing import TypeAlias

from gmpy2 import mpq, mpz

_ZERO = mpz(0)
#: A power of up to this many bits is quickest formed exactly, and then rounded.
SHORT_POWER = 12_000


class Undecided(Exception):
    """The working precision was too low to settle something; the precision loop raises it."""


def require(condition: object) -> None:
    """Check a condition that the proof of an error bound needs.

    Searches and choosers are meant to ensure these. If one is wrong, the result is more work or an
    error, and never a wrong digit.
    """
    if not condition:
        raise Undecided


class Ball:
    """A real number known to lie in (man ± rad)·2^exp, worked on with `prec` bits.

    Integers and rationals mix freely with balls. `<` and `>` are true or false only when that is
    certain, and otherwise raise `Undecided`.
    """

    __slots__ = ("exp", "man", "prec", "rad")

    def __init__(self, man: mpz, rad: mpz, exp: int, prec: int) -> None:
        length, radius_length = man.bit_length(), rad.bit_length()
        excess: int = (length if length > radius_length else radius_length) - prec
        if excess > 0:
            kept = man >> excess
            if rad or kept << excess != man:
                rad = (rad >> excess) + 2
            man = kept
            exp += excess
        self.man: mpz = man
        self.rad: mpz = rad
        self.exp = exp
        self.prec = prec

    @staticmethod
    def of(value: Value | float, prec: int) -> Ball:
        """`value` as a ball that is worked on with `prec` bits."""
        if type(value) is int:
            return Ball(mpz(value), _ZERO, 0, prec)
        if isinstance(value, Ball):
            return Ball(value.man, value.rad, value.exp, prec)
        # gmpy2's own as_integer_ratio leaks both of its results (seen in 2.3.2).
        if isinstance(value, float):
            top, bottom = value.as_integer_ratio()
        else:
            top, bottom = value.numerator, value.denominator
        if not bottom & (bottom - 1):
            return Ball(mpz(top), _ZERO, 1 - bottom.bit_length(), prec)
        shift = max(prec + bottom.bit_length() - top.bit_length(), 0)
        return Ball((mpz(top) << shift) // bottom, mpz(1), -shift, prec)

    @property
    def mid(self) -> Ball:
        """The centre, as a ball of radius 0. It is for searches, as it drops the error."""
        return Ball(self.man, _ZERO, self.exp, self.prec) if self.rad else self

    @property
    def low(self) -> Ball:
        """An exact lower bound."""
        return self._edge(-1)

    @property
    def high(self) -> Ball:
        """An exact upper bound."""
        return self._edge(1)

    def _edge(self, direction: int) -> Ball:
        man, exp = self.man + direction * self.rad, self.exp
        while man.bit_length() > self.prec:
            man, exp = (man + (direction > 0)) >> 1, exp + 1
        return Ball(man, _ZERO, exp, self.prec)

    @property
    def error(self) -> Ball:
        """0 ± r, where r is this ball's radius."""
        return Ball(_ZERO, self.rad, self.exp, self.prec)

    @property
    def symmetric_hull(self) -> Ball:
        """0 ± max |x|: the smallest ball about 0 that contains this one."""
        return Ball(_ZERO, abs(self.man) + self.rad, self.exp, self.prec)

    @property
    def magnitude(self) -> int:
        """An m with |x| < 2^m for every member x."""
        return int((abs(self.man) + self.rad).bit_length()) + self.exp

    @property
    def accuracy(self) -> int:
        """About how many leading bits are known."""
        return int(self.man.bit_length() - self.rad.bit_length()) if self.rad else self.prec

    @property
    def sign(self) -> int:
        """1 or −1 if every member has that sign, else 0."""
        return 1 if self.man > self.rad else -1 if -self.man > self.rad else 0

    @property
    def is_zero(self) -> bool:
        """Whether this is exactly 0."""
        return not self.man and not self.rad

    def exact_mid(self) -> mpq:
        """The centre as a rational."""
        return mpq(self.man << self.exp) if self.exp >= 0 else mpq(self.man, mpz(1) << -self.exp)

    def truncated(self, bits: int) -> Ball:
        """An exact ball of at most `bits` bits, near the centre."""
        excess = max(self.man.bit_length() - bits, 0)
        return Ball(self.man >> excess, _ZERO, self.exp + excess, self.prec)

    def fixed_point(self, bits: int) -> tuple[mpz, mpz]:
        """The centre and a bound on its error, in units of 2^−bits."""
        shift = self.exp + bits
        if shift >= 0:
            return self.man << shift, self.rad << shift
        shift = min(-shift, self.prec + 2)
        return self.man >> shift, (self.rad >> shift) + 2

    def scaled(self, power: int) -> Ball:
        """This times 2^power."""
        return Ball(self.man, self.rad, self.exp + power, self.prec)

    def within_radius_of(self, other: Ball) -> bool:
        """Whether every member is smaller in size than the radius of `other`."""
        size, gap = abs(self.man) + self.rad, self.exp - other.exp
        if gap > other.prec:
            return not size and other.rad > 0
        return size << gap < other.rad if gap >= 0 else size >> min(-gap, self.prec + 2) < other.rad

    def hull(self, other: Ball) -> Ball:
        """A ball that contains both."""
        return (self + other).scaled(-1) + (self - other).scaled(-1).symmetric_hull

    def __float__(self) -> float:
        excess = max(self.man.bit_length() - 53, 0)
        return math.ldexp(int(self.man >> excess), max(min(self.exp + excess, 960), -2000))

    def __repr__(self) -> str:
        return f"<Ball {float(self)!r}, {self.accuracy} of {self.prec} bits>"

    def __neg__(self) -> Ball:
        return Ball(-self.man, self.rad, self.exp, self.prec)

    def __abs__(self) -> Ball:
        return Ball(abs(self.man), self.rad, self.exp, self.prec)

    def __add__(self, other: Value | int) -> Ball:
        if not isinstance(other, Ball):
            other = Ball.of(other, self.prec)
        return self._plus(other.man, other)

    __radd__ = __add__

    def __sub__(self, other: Value | int) -> Ball:
        if not isinstance(other, Ball):
            other = Ball.of(other, self.prec)
        return self._plus(-other.man, other)

    def __rsub__(self, other: Value | int) -> Ball:
        return Ball.of(other, self.prec)._plus(-self.man, self)

    def _plus(self, man: mpz, other: Ball) -> Ball:
        """The sum with `other`, whose mantissa is given apart so that it may be negated."""
        prec = self.prec if self.prec > other.prec else other.prec
        gap = self.exp - other.exp
        if gap >= 0:
            if gap <= 2 * prec:
                return Ball((self.man << gap) + man, (self.rad << gap) + other.rad, other.exp, prec)
            return _sum_with_negligible(self, Ball(man, other.rad, other.exp, prec), prec)
        if -gap <= 2 * prec:
            return Ball(self.man + (man << -gap), self.rad + (other.rad << -gap), self.exp, prec)
        return _sum_with_negligible(Ball(man, other.rad, other.exp, prec), self, prec)

    def __mul__(self, other: Value | int) -> Ball:
        if not isinstance(other, Ball):
            other = Ball.of(other, self.prec)
        rad = abs(self.man) * other.rad + (abs(other.man) + other.rad) * self.rad
        prec = self.prec if self.prec > other.prec else other.prec
        return Ball(self.man * other.man, rad, self.exp + other.exp, prec)

    __rmul__ = __mul__

    def __truediv__(self, other: Value | int) -> Ball:
        if not isinstance(other, Ball):
            other = Ball.of(other, self.prec)
        least = abs(other.man) - other.rad
        if least <= 0:
            raise Undecided
        prec = self.prec if self.prec > other.prec else other.prec
        shift = prec + least.bit_length() - (abs(self.man) | self.rad).bit_length() + 1
        man, remainder = divmod(self.man << shift, other.man)
        rad = _ZERO
        if remainder or self.rad or (other.rad and man):
            rad = ((self.rad << shift) + (abs(man) + 1) * other.rad) // least + 2
        return Ball(man, rad, self.exp - other.exp - shift, prec)

    def __rtruediv__(self, other: Value | int) -> Ball:
        return Ball.of(other, self.prec) / self

    def __pow__(self, exponent: int) -> Ball:
        if exponent * self.prec < SHORT_POWER:
            size = abs(self.man)
            centre = self.man**exponent
            rad = (size + self.rad) ** exponent - abs(centre) if self.rad else _ZERO
            return Ball(centre, rad, self.exp * exponent, self.prec)
        result = Ball.of(1, self.prec)
        for bit in f"{exponent:b}":
            result = result * result * self if bit == "1" else result * result
        return result

    def __lt__(self, other: Value | int) -> bool:
        return (self - other)._certain_sign() < 0

    def __gt__(self, other: Value | int) -> bool:
        return (self - other)._certain_sign() > 0

    def _certain_sign(self) -> int:
        sign = self.sign
        if not sign and self.rad:
            raise Undecided
        return sign


#: A real number: a ball, or an exact rational.
Value: TypeAlias = Ball | mpq


def _sum_with_negligible(large: Ball, small: Ball, prec: int) -> Ball:
    """A sum whose terms' exponents are so far apart that `small` is under the last bit."""
    if large.is_zero:
        return Ball(small.man, small.rad, small.exp, prec)
    if small.is_zero:
        return Ball(large.man, large.rad, large.exp, prec)
    return Ball(large.man << prec, (large.rad << prec) + 2, large.exp - prec, prec)


def exact_sign(value: mpq | int) -> int:
    """1, 0 or −1."""
    return int(value > 0) - int(value < 0)


def maximum(first: Value, second: Value) -> Value:
    """The maximum of two values, which need not be told apart."""
    difference = first - second
    if not isinstance(difference, Ball):
        return first if difference >= 0 else second
    if difference.sign:
        return first if difference.sign > 0 else second
    return Ball.of(first, difference.prec).hull(Ball.of(second, difference.prec))


def integer_bits(value: Value | int) -> int:
    """The number of bits before the binary point: about log2 |value|, or 0 if that is negative."""
    if type(value) is int:
        return value.bit_length()
    return max(Ball.of(value, 32).magnitude, 0) if isinstance(value, Ball) or value else 0
