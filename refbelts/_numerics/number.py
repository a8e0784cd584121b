"""The numbers that results are given in: ordinary mpfs that know their digits."""

import decimal
import math
import re
import sys
from collections.abc import Callable
from functools import partial
from typing import Any

import mpmath
from gmpy2 import mpz
from mpmath import libmp

from refbelts._base.errors import InputError
from refbelts._base.moved import set_module

_SPEC = re.compile(r"(?P<layout>.*?)(?:\.(?P<precision>\d+))?(?P<kind>[eEfFgG%]?)", re.DOTALL)
#: A number further from 1 than this many decades is never written out without an exponent.
_DECADES = 2000
#: A layout with the alternate form "#", which Decimal lacks.
_ALTERNATE = re.compile(r"((?:.?[<>=^])?[-+ ]?z?)#(0?)(\d*)(,?)", re.DOTALL)
#: NumPy computes each of these by calling the method of that name on an object.
_NUMPY_METHODS = ("exp", "expm1", "log", "log2", "log10", "log1p", "sin", "cos", "tan", "round")
_LOG_OF_TEN = {"log": math.log(10), "log2": math.log2(10), "log10": 1.0}


def decimal_text(coefficient: int, exponent: int) -> str:
    """The layout of `decimal.Decimal`, which cannot hold our largest exponents."""
    sign = "-" if coefficient < 0 else ""
    digits = str(mpz(abs(coefficient)))
    point = len(digits) + exponent
    if exponent > 0 or point < -5:
        significand = f"{digits[0]}.{digits[1:]}" if len(digits) > 1 else digits
        return f"{sign}{significand}E{point - 1:+d}"
    if not exponent:
        return sign + digits
    return f"{sign}{digits[: max(point, 0)] or 0}.{'0' * -point}{digits[max(point, 0) :]}"


class _ContextWithPrecision:
    """mpmath's global context, except that `prec` is at least that of one number.

    SymPy rounds an mpf to `number.context.prec` bits, and asks nothing else of it.
    """

    def __init__(self, digits: int) -> None:
        self.prec = max(mpmath.mp.prec, libmp.dps_to_prec(digits))

    def __getattr__(self, name: str) -> Any:
        return getattr(mpmath.mp, name)


class _OwnContext:
    """The attribute `context`, which mpmath reads on the class as well as on a number."""

    def __get__(self, number: "RoundedNumber | None", owner: type) -> Any:
        if number is None or number._decimal is None:
            return mpmath.mp
        return _ContextWithPrecision(len(str(mpz(abs(number._decimal[0])))))


@set_module("refbelts")
class RoundedNumber(mpmath.mpf):  # type: ignore[misc]
    """An `mpmath.mpf` that prints and formats with the digits that were computed, and no others.

    Every result's numbers are of this class. Arithmetic on them gives plain mpfs at your
    ``mp.dps``. NumPy's functions that cannot work on an mpf, such as ``log10`` and ``isfinite``,
    work in doubles. For an array of doubles, use ``numpy.array(values, dtype=float)``. SymPy keeps
    all the digits.

    Examples
    --------
    >>> from refbelts import poisson_interval
    >>> upper = poisson_interval(0, digits=25).upper
    >>> print(upper, f"{upper:.3f}", f"{upper:.40f}")
    2.302585092994045684017991 2.303 2.302585092994045684017991
    """

    #: The coefficient and the exponent of ten, or None if the number is infinite.
    _decimal: tuple[int, int] | None
    context = _OwnContext()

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

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
        """NumPy's functions treat it as any mpf where they can, and else as a double."""
        import numpy

        def call(convert: Callable[[RoundedNumber], Any]) -> Any:
            converted = [convert(x) if isinstance(x, RoundedNumber) else x for x in inputs]
            return getattr(ufunc, method)(*converted, **options)

        try:
            return call(partial(numpy.array, dtype=object))
        except (TypeError, AttributeError):
            return call(_as_double)

    def __getattr__(self, name: str) -> Any:
        if name not in _NUMPY_METHODS:
            raise AttributeError(f"'RoundedNumber' object has no attribute {name!r}")
        return partial(_apply_numpy, name, self)


def _fits_double(x: RoundedNumber) -> bool:
    if x._decimal is None or not x:
        return True
    return sys.float_info.min <= abs(float(x)) < math.inf


def _as_double(x: RoundedNumber) -> float:
    if not _fits_double(x):
        raise InputError(
            f"{x:.3g} is beyond the range of doubles, in which NumPy works; use mpmath's "
            "functions, or float() if underflow or overflow does no harm"
        )
    return float(x)


def _apply_numpy(name: str, x: RoundedNumber, *arguments: Any, **options: Any) -> float:
    """NumPy's function of that name. A p-value can be too small for a double, but not its log."""
    import numpy

    if name in _LOG_OF_TEN and x._decimal and x > 0 and not _fits_double(x):
        coefficient, exponent = x._decimal
        return (math.log10(coefficient) + exponent) * _LOG_OF_TEN[name]
    return float(getattr(numpy, name)(_as_double(x), *arguments, **options))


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
    # Decimal cannot hold an exponent such as that of 1E-10^20. So we format the same digits with a
    # smaller exponent. In fixed notation that shows the same zeros; else it is replaced below.
    reach = _DECADES + len(digits) + int(precision or 0)
    moved = point - max(min(point, reach), -reach)
    with decimal.localcontext(decimal.Context(rounding=decimal.ROUND_HALF_EVEN)):
        value = decimal.Decimal(f"{mpz(coefficient)}E{exponent - moved}")
        text = _format_decimal(value, layout, places + kind)
    if fixed or not moved:
        return text
    return re.sub(r"(?<=\d[eE])[+-]\d+", lambda power: f"{int(power[0]) + moved:+d}", text)


def _format_decimal(value: decimal.Decimal, layout: str, precision_and_kind: str) -> str:
    """`format`, where a "#" in the layout asks for a point even if no digit follows it."""
    alternate = _ALTERNATE.fullmatch(layout)
    if alternate is None:
        return format(value, layout + precision_and_kind)
    alignment, zero, width, grouping = alternate.groups()
    bare = format(value.copy_abs(), grouping + precision_and_kind)
    if "." in bare:
        return format(value, f"{alignment}{zero}{width}{grouping}{precision_and_kind}")
    narrower = max(int(width or 0) - 1, 1)
    text = format(value, f"{alignment}{zero}{narrower}{grouping}{precision_and_kind}")
    with_point = re.sub(r"^[\d,]+", r"\g<0>.", bare)
    return text.replace(bare, with_point, 1)
