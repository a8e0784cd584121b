"""Read a user's numbers as exact rationals, and write them back without loss."""

import math
import numbers
import sys
from collections.abc import Callable, Iterable
from decimal import Decimal
from typing import Any, SupportsFloat, TypeAlias, TypeVar

import mpmath
from gmpy2 import is_regular, mpfr, mpq, mpz, remove

from refbelts._base import limits
from refbelts._base.errors import InputError
from refbelts._base.numbers import parse_number
from refbelts._inputs import units
from refbelts._inputs.broadcast import is_array, is_sequence, unpack
from refbelts._numerics.doubles import AS_DOUBLE

T = TypeVar("T")

#: Text, int, float, Decimal, Fraction, a number of mpmath, gmpy2, NumPy or SymPy, or a quantity.
Number: TypeAlias = str | SupportsFloat
#: One number, or a sequence or an array of them.
Numbers: TypeAlias = Number | Iterable[Any]

#: A signal/background ratio. The only float is `math.inf`.
Ratio: TypeAlias = mpq | float

_TEN = mpz(10)
_LARGEST = _TEN**limits.MAGNITUDE_EXPONENT
_SMALLEST = mpq(1, _LARGEST)
_LARGEST_SIZE = _TEN**limits.SIZE_EXPONENT
_LONGEST_BITS = 4 * limits.NUMBER_LENGTH
_MAGNITUDE_REMEDY = (
    f"give 0 or a magnitude from 1e-{limits.MAGNITUDE_EXPONENT} to 1e{limits.MAGNITUDE_EXPONENT}"
)


def shown(value: Any) -> str:
    """A short, one-line form of any value, for an error message."""
    if _is_rational(value):
        ratio = mpq(int(value.numerator), int(value.denominator))
        too_long = max(ratio.numerator.bit_length(), ratio.denominator.bit_length())
        text = f"<a number of {too_long} bits>" if too_long > _LONGEST_BITS else to_text(ratio)
    else:
        text = " ".join(repr(value).split())
    return text if len(text) <= 48 else f"{text[:32]}...{text[-12:]}"


def input_error(name: str, value: object, complaint: str) -> InputError:
    """The error for a bad argument. `complaint` is the fault, then "; " and the remedy."""
    error = InputError(f"{name} = {shown(value)} {complaint}")
    error._argument, error._value = name, shown(value)
    error._complaint, _, error._remedy = complaint.partition("; ")
    return error


def read_real(name: str, value: object, unit: units.Unit = units.PLAIN) -> mpq:
    """The exact value of `value`. A float means the decimal that it prints as.

    A quantity is converted to `unit`, and a plain number is taken to be in it.
    """
    exact = _convert(name, value, unit)
    top, bottom = exact.numerator.bit_length(), exact.denominator.bit_length()
    if top + bottom > 3 * limits.MAGNITUDE_EXPONENT:
        if max(top, bottom) > _LONGEST_BITS:
            raise input_error(
                name, value, f"is too long; give at most {limits.NUMBER_LENGTH} digits"
            )
        if not _SMALLEST <= abs(exact) <= _LARGEST:
            raise _out_of_range(name, value)
    return exact


def read_non_negative(name: str, value: object, unit: units.Unit = units.PLAIN) -> mpq:
    """A number that is at least 0."""
    exact = read_real(name, value, unit)
    if exact < 0:
        raise input_error(name, value, "is negative; give 0 or more")
    return exact


def read_positive(name: str, value: object, unit: units.Unit = units.PLAIN) -> mpq:
    """A number that is above 0."""
    exact = read_real(name, value, unit)
    if exact <= 0:
        raise input_error(name, value, "is not positive; give a number above 0")
    return exact


def read_exposure(value: object) -> mpq:
    """An exposure in its own unit, unless that is a mere factor, as a percentage is."""
    unit = units.split(value)[1]
    return read_positive("exposure", value, unit if unit.bases else units.PLAIN)


def shared_unit(**values: object) -> units.Unit:
    """The unit of the first of some numbers of one kind. All must state a unit, or none.

    A plain number beside a table's column is in that column's unit, unless that is a percentage.
    """
    found = {name: units.split(value)[1] for name, value in values.items()}
    [(first, unit), *others] = found.items()
    for name, other in others:
        if (unit == units.PLAIN) != (other == units.PLAIN):
            bare, stated = (first, name) if unit == units.PLAIN else (name, first)
            if getattr(values[stated], "label", False) is True and found[stated].bases:
                return found[stated]
            complaint = f"has no unit, but {stated} is in {found[stated].name}"
            raise input_error(bare, values[bare], f"{complaint}; give both a unit, or neither")
    return unit


def read_mean(name: str, value: object) -> mpq:
    """A Poisson mean, or another non-negative number under the same limit."""
    return check_size(name, read_non_negative(name, value, units.EVENTS))


def read_count(name: str, value: object) -> int:
    """A whole number of events, however it is typed: 7, 7.0 or "1e18"."""
    exact = read_mean(name, value)
    if exact.denominator != 1:
        raise input_error(name, value, "is not a whole number; give 0, 1, 2, ...")
    return int(exact.numerator)


def check_size(name: str, value: mpq) -> mpq:
    """Refuse a count, a mean or a normal deviate that is past the limit."""
    if abs(value) > _LARGEST_SIZE:
        complaint = f"is past the limit; give a magnitude of at most 1e{limits.SIZE_EXPONENT}"
        raise input_error(name, value, complaint)
    return value


def read_digits(value: object) -> int:
    """The number of significant digits that a caller asks for."""
    if value is AS_DOUBLE:
        return AS_DOUBLE
    exact = value if type(value) is int else read_real("digits", value)
    if exact.denominator != 1 or not 1 <= exact <= limits.DIGITS:
        raise input_error(
            "digits", value, f"is not allowed; give a whole number, 1 to {limits.DIGITS}"
        )
    return int(exact)


def check_digits(digits: int, max_digits: int, work: str) -> None:
    """Refuse more digits than the limit for some kind of work."""
    if digits > max_digits:
        complaint = f"is past the limit for {work}; ask for at most {max_digits}"
        raise input_error("digits", digits, complaint)


def read_ratio(name: str, value: object) -> Ratio:
    """A number that is at least 0, or infinity for an event that is certainly signal."""
    try:
        return read_non_negative(name, value)
    except InputError:
        number, unit = _single(value)
        text = _text(number) or (str(number) if isinstance(number, float | mpmath.mpf) else "")
        if unit.bases or parse_number(text) != "inf":
            raise
        return math.inf


def read_list(name: str, values: Any, read: Callable[[str, object], T]) -> list[T]:
    """A list with one number for each event."""
    if isinstance(values, str | bytes | dict | set) or not _is_iterable(values):
        raise input_error(name, values, "is not a sequence; give a list such as [0.2, 5]")
    too_many = InputError(f"{name} has too many entries; give at most {limits.EVENTS}")
    if hasattr(values, "__len__") and len(values) > limits.EVENTS:
        raise too_many
    if is_array(values) and getattr(values, "ndim", 1) == 1:
        values = unpack(values).elements
    ratios = []
    for index, value in enumerate(values):
        if index == limits.EVENTS:
            raise too_many
        ratios.append(read(f"{name}[{index}]", value))
    return ratios


def to_text(value: Ratio) -> str:
    """Exact text: a decimal if there is a finite one, else "p/q"."""
    if isinstance(value, float):
        return "inf"
    numerator, denominator = value.numerator, value.denominator
    if denominator == 1:
        return str(numerator)
    rest, twos = remove(denominator, 2)
    rest, fives = remove(rest, 5)
    if rest != 1:
        return f"{numerator}/{denominator}"
    places = max(twos, fives)
    digits = str(abs(numerator) * _TEN**places // denominator).rjust(places + 1, "0")
    return f"{'-' if numerator < 0 else ''}{digits[:-places]}.{digits[-places:]}"


def _is_iterable(values: Any) -> bool:
    try:
        iter(values)
    except TypeError:
        return False
    return True


def _convert(name: str, value: Any, unit: units.Unit) -> mpq:
    if isinstance(value, str):
        return _from_text(name, value, value)
    if isinstance(value, float):
        text = float.__repr__(value)
        return mpq(text) if math.isfinite(value) else _from_text(name, value, text)
    if type(value) is mpq:
        return value
    if _is_rational(value):
        return mpq(int(value.numerator), int(value.denominator))
    # mpmath's constants are callable, and take their value from the global precision.
    if hasattr(type(value), "man_exp") and not callable(value):
        return _from_mpf(name, value)
    if isinstance(value, mpfr) and not is_regular(value):
        # mpmath misreads gmpy2's zero, infinity and NaN.
        return _convert(name, float(value), unit)
    sympy = sys.modules.get("sympy")
    if isinstance(value, mpfr) or (sympy and isinstance(value, sympy.Float)):
        # `mpmath.mpf(value)` would round it to the caller's precision.
        return _from_mpf(name, mpmath.mp.make_mpf(value._mpf_))
    if text := _text(value):
        return _from_text(name, value, text)
    if is_sequence(value):
        remedy = "use float_intervals or map_intervals for many intervals, and else a loop"
        raise _not_a_number(name, value, f"is not one number; {remedy}")
    number, given = _single(value)
    if number is value:
        raise _not_a_number(
            name, value, "is not a number; give text, an int, a float or a Fraction"
        )
    if isinstance(factor := units.factor(given, unit), str):
        raise input_error(name, value, factor)
    return _convert(name, number, unit) * factor


def _is_rational(value: Any) -> bool:
    # NumPy counts a timedelta64 among the integers, though it has a unit.
    if isinstance(value, bool) or not isinstance(value, numbers.Rational):
        return False
    return type(value).__name__ != "timedelta64"


def _single(value: Any) -> tuple[Any, units.Unit]:
    """The number within a quantity or an array of no dimensions, and its unit."""
    if is_array(value) and not is_sequence(value):
        [value] = unpack(value).elements
    return units.split(value)


def _text(value: Any) -> str:
    """The decimal that text, a Decimal or a NumPy float stands for, and "" for anything else."""
    numpy = sys.modules.get("numpy")
    if numpy and isinstance(value, numpy.floating):
        # Unlike `str`, this pays no heed to NumPy's print options.
        return str(numpy.format_float_scientific(value))
    return str(value) if isinstance(value, str | Decimal) else ""


def _from_mpf(name: str, value: Any) -> mpq:
    if not mpmath.isfinite(value):
        raise _not_a_number(name, value, "is not finite; give a finite number")
    mantissa, exponent = value.man_exp
    if abs(exponent + mantissa.bit_length()) > 4 * limits.MAGNITUDE_EXPONENT:
        raise _out_of_range(name, value)
    magnitude: mpq = abs(mantissa) * mpq(2) ** exponent
    return -magnitude if value < 0 else magnitude


def _from_text(name: str, value: object, text: str) -> mpq:
    if len(text) > limits.NUMBER_LENGTH:
        raise input_error(
            name, value, f"is too long; give at most {limits.NUMBER_LENGTH} characters"
        )
    standard = parse_number(text, decimal_fractions=True)
    if standard is None or standard in ("nan", "inf", "-inf"):
        remedy = "use no commas" if "," in text else "write it like 3, 2.88, 1e-5 or 9/10"
        raise _not_a_number(name, value, f"is not a finite number; {remedy}")
    if "/" not in standard:
        return _from_decimal(name, value, standard)
    top, bottom = (_from_decimal(name, value, part) for part in standard.split("/"))
    if not bottom:
        raise input_error(name, value, "divides by zero; give a finite number")
    return top / bottom


def _from_decimal(name: str, value: object, text: str) -> mpq:
    significand, _, power = text.lower().partition("e")
    whole, _, fraction = significand.partition(".")
    mantissa = mpz(whole.lstrip("+") + fraction, 10)
    exponent = (mpz(power.lstrip("+"), 10) if power else 0) - len(fraction)
    if not mantissa:
        return mpq(0)
    # Judged before the power of ten is formed, so that 1e999999999 is refused at once.
    if abs(exponent) > limits.NUMBER_LENGTH + limits.MAGNITUDE_EXPONENT:
        raise _out_of_range(name, value)
    return mpq(mantissa, _TEN**-exponent) if exponent < 0 else mpq(mantissa * _TEN**exponent)


def _not_a_number(name: str, value: object, complaint: str) -> InputError:
    error = input_error(name, value, complaint)
    error._not_a_number = True
    return error


def _out_of_range(name: str, value: object) -> InputError:
    return input_error(name, value, f"is past the limit; {_MAGNITUDE_REMEDY}")
