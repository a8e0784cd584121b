"""Compare answers with their references. Pass or fail is decided in exact decimal arithmetic."""

import decimal
import math
import sys
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal

from refbelts._base.numbers import parse_number
from refbelts.golden import Case
from refbelts.validate._answers import Answer, Status, quoted

#: A reference rounded to 50 digits has a relative error of up to 5e-50, so it can confirm 49.
MAX_DIGITS = 49
#: Larger errors are given as this, so that they remain numbers in JSON.
MAX_ULPS = 1e300

#: Beyond every reference. It bounds the cost of an exact difference, which has as many digits as
#: the two exponents are apart.
_MAX_EXPONENT = 2_000_000
#: A longer exponent could overflow or underflow even a Decimal.
_MAX_EXPONENT_DIGITS = 15
_MAX_LENGTH = 25_000
_MIN_NORMAL = Decimal.from_float(sys.float_info.min)
_MAX_DOUBLE = Decimal.from_float(sys.float_info.max)


def decimal_context(
    digits: int = decimal.MAX_PREC, rounding: str = decimal.ROUND_HALF_EVEN
) -> decimal.Context:
    """A context that is independent of the caller's settings. By default it never rounds."""
    return decimal.Context(digits, rounding, decimal.MIN_EMIN, decimal.MAX_EMAX, 1, 0, [], [])


@dataclass(frozen=True)
class Tolerance:
    """An output passes if |answer − reference| ≤ atol + rtol·|reference|."""

    rtol: Decimal
    atol: Decimal
    #: Whether the program works in doubles, so that its reference is `binary64`, not `expected`.
    doubles: bool = True

    def has_reference(self, case: Case) -> bool:
        """Whether a case can be judged: its inputs may leave the domain once they are doubles."""
        return case.binary64 is not None or not self.doubles

    def reference(self, case: Case) -> Mapping[str, str]:
        """The values with which a case's answer is compared."""
        values = case.binary64 if self.doubles else case.expected
        assert values is not None, "cases without a reference are left out when cases are chosen"
        return values

    def allowed(self, size: Decimal) -> Decimal:
        """The largest error that passes, for a reference of this magnitude."""
        return decimal_context().fma(self.rtol, size, self.atol)


@dataclass(frozen=True)
class Comparison:
    """One output compared with its reference."""

    got: str
    reference: str
    passed: bool
    #: "high" or "low", or None if the output is exact or no number.
    side: str | None = None
    #: Both None for what is no number, and for a true zero, underflow or overflow that passed.
    digits: float | None = None
    ulps: float | None = None
    #: The error as a multiple of that allowed, or the relative error if none is allowed.
    error_ratio: float | None = None


@dataclass(frozen=True)
class Verdict:
    """The outcome of one case."""

    case: Case
    status: Status
    message: str = ""
    outputs: Mapping[str, Comparison] = field(default_factory=dict)

    @property
    def failed(self) -> bool:
        """A case that the program declines is neither passed nor failed."""
        return self.status not in ("passed", "unsupported")

    @property
    def digits(self) -> float | None:
        """The correct digits of the worst output. None unless every output is a number."""
        return min((m.digits for m in self._numeric_outputs if m.digits is not None), default=None)

    @property
    def ulps(self) -> float | None:
        """The error of the worst output, in units of a double's last place."""
        return max((m.ulps for m in self._numeric_outputs if m.ulps is not None), default=None)

    @property
    def error_ratio(self) -> float | None:
        """The error of the worst output, as a multiple of that allowed."""
        return max(
            (m.error_ratio for m in self._numeric_outputs if m.error_ratio is not None),
            default=None,
        )

    @property
    def inward(self) -> bool:
        """Whether an end that failed lies inside the true interval, which loses coverage."""
        return any(errs_inward(name, output) for name, output in self.outputs.items())

    @property
    def _numeric_outputs(self) -> list[Comparison]:
        comparisons = list(self.outputs.values())
        return comparisons if all(m.passed or m.digits is not None for m in comparisons) else []


def errs_inward(name: str, output: Comparison) -> bool:
    """Whether this output is a failed end that makes its interval too short."""
    return not output.passed and (name, output.side) in (("lower", "high"), ("upper", "low"))


def judge(case: Case, answer: Answer, tolerance: Tolerance) -> Verdict:
    """Compare each output of an answer with the case's reference."""
    if answer.status is not None:
        return Verdict(case, answer.status, answer.message)
    reference = tolerance.reference(case)
    outputs = {
        name: compare(text, reference[name], tolerance) for name, text in answer.values.items()
    }
    problems = [_describe(name, each) for name, each in outputs.items() if not each.passed]
    return Verdict(case, "wrong" if problems else "passed", quoted("; ".join(problems)), outputs)


def compare(text: str, reference: str, tolerance: Tolerance) -> Comparison:
    """The error of one number.

    >>> found = compare("2.3026", "2.302585093", Tolerance(Decimal("1e-9"), Decimal(0), True))
    >>> found.passed, found.side, found.digits
    (False, 'high', 5.18)
    """
    got, true = _read(text, tolerance.doubles), Decimal(reference)
    if got is None:
        return Comparison(text, reference, False)
    side = None if got == true else "high" if got > true else "low"
    size = true.copy_abs()
    if got.is_infinite():
        overflows = tolerance.doubles and size > _MAX_DOUBLE and got.is_signed() == true.is_signed()
        return Comparison(text, reference, overflows, side)
    exact, rough = decimal_context(), decimal_context(20)
    error = exact.subtract(got, true).copy_abs()
    # Doubles are evenly spaced below the least normal one, so no code can do better there.
    scale = max(size, _MIN_NORMAL) if tolerance.doubles and size else size
    allowed = tolerance.allowed(scale)
    passed = error <= allowed
    if passed and (not size or size < scale):
        return Comparison(text, reference, passed, side)
    error_ratio = min(float(rough.divide(error, allowed or size)), MAX_ULPS)
    if not size:
        return Comparison(text, reference, passed, side, 0.0, MAX_ULPS, error_ratio)
    digits = float(rough.log10(rough.divide(size, error))) if error else MAX_DIGITS
    digits = math.floor(100 * min(max(digits, 0), MAX_DIGITS)) / 100
    ulps = min(float(f"{float(rough.divide(error, _ulp(size))):.4g}"), MAX_ULPS)
    return Comparison(text, reference, passed, side, digits, ulps, error_ratio)


def _read(text: str, doubles: bool) -> Decimal | None:
    """The value of an answer, or None if it is no number, NaN, or too long to work with."""
    standard = parse_number(text, fortran=True) if len(text) <= _MAX_LENGTH else None
    if standard is None or standard == "nan":
        return None
    if "/" in standard:
        numerator, denominator = map(Decimal, standard.split("/"))
        return (
            decimal_context(4 * MAX_DIGITS).divide(numerator, denominator) if denominator else None
        )
    value = decimal_context().create_decimal(standard)
    if standard.endswith("inf"):
        return value
    if len(standard.lower().partition("e")[2].lstrip("+-")) > _MAX_EXPONENT_DIGITS:
        return None
    value = value or Decimal(0)
    if abs(value.adjusted()) > _MAX_EXPONENT:
        return None
    # A printed double differs from the double by up to half a ULP, so recover the double itself.
    if doubles and len(value.as_tuple().digits) <= 17:
        double = float(value)
        if value in (Decimal(repr(double)), Decimal(f"{double:.17g}")):
            return Decimal.from_float(double)
    return value


def _ulp(size: Decimal) -> Decimal:
    """The spacing of the doubles around a positive number."""
    nearest = float(min(size, _MAX_DOUBLE))
    below = math.nextafter(nearest, 0) if Decimal.from_float(nearest) > size else nearest
    return Decimal.from_float(math.ulp(below))


def _describe(name: str, each: Comparison) -> str:
    if each.digits is None:
        return f"{name} is {each.got[:40] or 'empty'}, which is no usable number"
    if errs_inward(name, each):
        return f"{name} is too {each.side}, an inward error"
    return f"{name} is too {each.side}"
