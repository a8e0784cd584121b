"""The numbers that results are given in: ordinary mpfs that know their digits."""

import decimal
import re
from collections.abc import Callable
from functools import partial
from typing import Any

import mpmath
from gmpy2 import mpz
from mpmath import libmp

_SPEC = re.compile(r"(?P<layout>.*?)(?:\.(?P<precision>\d+))?(?P<kind>[eEfFgG%]?)", re.DOTALL)
#: A number further from 1 than this many decades is never written out without an exponent.
_DECADES = 2000


def decimal_text(coefficient: int, exponent: int) -> str:
    """The layout of `decimal.Decimal`, which cannot hold our largest exponents."""
    sign, digits = "-" * (coefficient < 0), str(mpz(abs(coefficient)))
    point = len(digits) + exponent
    if exponent > 0 or point < -5:
        return f"{sign}{digits[0]}{'.' * (len(digits) > 1)}{digits[1:]}E{point - 1:+d}"
    if not exponent:
        return sign + digits
    return f"{sign}{digits[: max(point, 0)] or 0}.{'0' * -point}{digits[max(point, 0) :]}"


class RoundedNumber(mpmath.mpf):  # type: ignore[misc]
    """An `mpmath.mpf` that prints and formats with the digits that were computed, and no others.

    Every result's numbers are of this class. Arithmetic on them gives plain mpfs at your `mp.dps`.

    >>> from refbelts import poisson_interval
    >>> upper = poisson_interval(0, digits=25).upper
    >>> print(upper, f"{upper:.3f}", f"{upper:.40f}")
    2.302585092994045684017991 2.303 2.302585092994045684017991
    """

    __module__ = "refbelts"
    #: The coefficient and the exponent of ten, or None if the number is infinite.
    _decimal: tuple[int, int] | None

    def __new__(cls, *arguments: Any, _stored: Any = None, **options: Any) -> Any:
        """Nothing is known of another number's digits, so that is a plain mpf."""
        return mpmath.mpf(*arguments, **options) if _stored is None else number(*_stored)

    def __reduce__(self) -> tuple[Callable[..., Any], tuple[Any, ...]]:
        # Some releases of mpmath round an mpf on unpickling.
        man, exp = self.man_exp if self._decimal else (1, 0)
        stored = int(-abs(man) if self < 0 else abs(man)), int(exp), self._decimal
        return partial(RoundedNumber, _stored=stored), ()

    def __str__(self) -> str:
        return decimal_text(*self._decimal) if self._decimal else str(float(self))

    def __repr__(self) -> str:
        return f"mpf('{self}')"

    def __format__(self, spec: str) -> str:
        if not spec:
            return str(self)
        if self._decimal and self._decimal[0]:
            return _formatted(*self._decimal, spec)
        return format(float(self), spec)


def number(man: int, exp: int, digits: tuple[int, int] | None) -> RoundedNumber:
    """man·2^exp, which stands for these digits; with none, the infinity of that sign."""
    parts = libmp.from_man_exp(man, exp) if digits else libmp.finf if man > 0 else libmp.fninf
    value: RoundedNumber = mpmath.mp.make_mpf(parts)
    value.__class__, value._decimal = RoundedNumber, digits
    return value


def infinity(sign: int = 1) -> RoundedNumber:
    """An infinite result."""
    return number(sign, 0, None)


def _formatted(coefficient: int, exponent: int, spec: str) -> str:
    """As a Decimal is formatted, but with no digit that is not known to be right."""
    match = _SPEC.fullmatch(spec)
    assert match is not None, "the pattern fits any text"
    layout, precision, kind = match.groups()
    digits = str(mpz(abs(coefficient)))
    point = len(digits) + exponent
    # The significant digits that are shown beyond those that the precision counts.
    extra = {"f": point, "%": point + 2, "e": 1}.get(kind.lower(), 0)
    shown = len(digits) if precision is None else int(precision) + extra
    shown = max(shown, 1) if kind.lower() in ("", "g") else shown
    if 0 <= shown < len(digits) and digits[shown:].rstrip("0") == "5":
        # The true value may lie on either side of this half, so the 5 is shown too.
        shown += 1
    fixed = kind in ("f", "F", "%")
    if kind == "%" and extra > len(digits):
        return _formatted(coefficient, exponent + 2, layout + "e") + "%"
    if fixed and (extra > len(digits) or (precision is None and point < -_DECADES)):
        # Zeros before the point would pass for digits.
        fixed, kind, extra, shown = False, "e", 1, len(digits)
    places = f".{min(shown, len(digits)) - extra}"
    # A Decimal gets a nearer exponent, which gives the same zeros or is put right afterwards.
    reach = _DECADES + len(digits) + int(precision or 0)
    moved = point - max(min(point, reach), -reach)
    with decimal.localcontext(decimal.Context(rounding=decimal.ROUND_HALF_EVEN)):
        value = decimal.Decimal(f"{mpz(coefficient)}E{exponent - moved}")
        text = format(value, layout + places + kind)
    if fixed or not moved:
        return text
    return re.sub(r"(?<=\d[eE])[+-]\d+", lambda power: f"{int(power[0]) + moved:+d}", text)
