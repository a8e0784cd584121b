"""The one judge. Every verdict is decided in exact decimal arithmetic."""

import decimal
import math
import re
import sys
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal

from refbelts.golden import Case
from refbelts.validate._answers import Answer, Status, quoted

#: A reference rounded to 50 digits vouches for a relative error of 5e-50, and no less.
MOST_DIGITS = 49
#: Larger errors are given as this, so that they remain numbers in JSON.
MOST_ULPS = 1e300

_NUMBER = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d{1,15})?", re.ASCII)
#: Fortran writes 2.3D+00, and drops the letter before an exponent of three digits.
_FORTRAN = re.compile(r"([+-]?[\d.]+)[dDqQ]([+-]?\d+)|([+-]?\d?\.\d+)([+-]\d{3})", re.ASCII)
_FRACTION = re.compile(r"([+-]?\d+)/(0*[1-9]\d*)", re.ASCII)
_INFINITY = re.compile(r"[+-]?inf(?:inity)?", re.ASCII | re.IGNORECASE)
#: Past every reference. An exact difference takes as many digits as its exponents span.
_WIDEST_EXPONENT = 2_000_000
_LONGEST = 25_000
_LEAST_NORMAL = Decimal.from_float(sys.float_info.min)
_GREATEST = Decimal.from_float(sys.float_info.max)


def context(
    digits: int = decimal.MAX_PREC, rounding: str = decimal.ROUND_HALF_EVEN
) -> decimal.Context:
    """Arithmetic that owes nothing to the caller's settings. By default it never rounds."""
    return decimal.Context(digits, rounding, decimal.MIN_EMIN, decimal.MAX_EMAX, 1, 0, [], [])


@dataclass(frozen=True)
class Mark:
    """The pass mark: an error of at most atol + rtol·|reference|."""

    rtol: Decimal
    atol: Decimal
    #: Whether the program works in doubles, and is held to `binary64` and not to `expected`.
    doubles: bool

    def has_reference(self, case: Case) -> bool:
        """Whether a case can be judged: its inputs may leave the domain once they are doubles."""
        return case.binary64 is not None or not self.doubles

    def reference(self, case: Case) -> Mapping[str, str]:
        """The values that a case's answer is held to."""
        values = case.binary64 if self.doubles else case.expected
        assert values is not None, "cases without a reference are left out when cases are chosen"
        return values

    def allowed(self, size: Decimal) -> Decimal:
        """The error that passes in a reference of this size."""
        return context().fma(self.rtol, size, self.atol)


@dataclass(frozen=True)
class Measure:
    """One output beside its reference."""

    got: str
    reference: str
    passed: bool
    #: "high" or "low", or None if the output is exact or no number.
    side: str | None = None
    #: Both None for what is no number, and for a true zero, underflow or overflow that passed.
    digits: float | None = None
    ulps: float | None = None
    #: The error as a multiple of that allowed, or the relative error if none is allowed.
    excess: float | None = None


@dataclass(frozen=True)
class Verdict:
    """What became of one case."""

    case: Case
    status: Status
    message: str = ""
    outputs: Mapping[str, Measure] = field(default_factory=dict)

    @property
    def failed(self) -> bool:
        """A case that the program declines is neither passed nor failed."""
        return self.status not in ("passed", "unsupported")

    @property
    def digits(self) -> float | None:
        """The correct digits of the worst output. None unless every output is a number."""
        return min((m.digits for m in self._measured if m.digits is not None), default=None)

    @property
    def ulps(self) -> float | None:
        """The error of the worst output, in units of a double's last place."""
        return max((m.ulps for m in self._measured if m.ulps is not None), default=None)

    @property
    def excess(self) -> float | None:
        """The error of the worst output, as a multiple of that allowed."""
        return max((m.excess for m in self._measured if m.excess is not None), default=None)

    @property
    def inward(self) -> bool:
        """Whether an end that failed lies inside the true interval, which loses coverage."""
        return any(errs_inward(name, measure) for name, measure in self.outputs.items())

    @property
    def _measured(self) -> list[Measure]:
        measures = list(self.outputs.values())
        return measures if all(m.passed or m.digits is not None for m in measures) else []


def errs_inward(name: str, measure: Measure) -> bool:
    """Whether this output is a failed end that makes its interval too short."""
    return not measure.passed and (name, measure.side) in (("lower", "high"), ("upper", "low"))


def judge(case: Case, answer: Answer, mark: Mark) -> Verdict:
    """Hold an answer to a case's reference."""
    if answer.status is not None:
        return Verdict(case, answer.status, answer.message)
    reference = mark.reference(case)
    outputs = {name: measure(text, reference[name], mark) for name, text in answer.values.items()}
    faults = [_fault(name, each) for name, each in outputs.items() if not each.passed]
    return Verdict(case, "wrong" if faults else "passed", quoted("; ".join(faults)), outputs)


def measure(text: str, reference: str, mark: Mark) -> Measure:
    """The error of one number.

    >>> found = measure("2.3026", "2.302585093", Mark(Decimal("1e-9"), Decimal(0), True))
    >>> found.passed, found.side, found.digits
    (False, 'high', 5.18)
    """
    got, true = _read(text, mark.doubles), Decimal(reference)
    if got is None:
        return Measure(text, reference, False)
    side = None if got == true else "high" if got > true else "low"
    size = true.copy_abs()
    if got.is_infinite():
        overflows = mark.doubles and size > _GREATEST and got.is_signed() == true.is_signed()
        return Measure(text, reference, overflows, side)
    exact, rough = context(), context(20)
    error = exact.subtract(got, true).copy_abs()
    # Doubles are evenly spaced below the least normal one, so no code can do better there.
    scale = max(size, _LEAST_NORMAL) if mark.doubles and size else size
    allowed = mark.allowed(scale)
    passed = error <= allowed
    if passed and (not size or size < scale):
        return Measure(text, reference, passed, side)
    excess = min(float(rough.divide(error, allowed or size)), MOST_ULPS)
    if not size:
        return Measure(text, reference, passed, side, 0.0, MOST_ULPS, excess)
    digits = float(rough.log10(rough.divide(size, error))) if error else MOST_DIGITS
    digits = math.floor(100 * min(max(digits, 0), MOST_DIGITS)) / 100
    ulps = min(float(f"{float(rough.divide(error, _last_place(size))):.4g}"), MOST_ULPS)
    return Measure(text, reference, passed, side, digits, ulps, excess)


def _read(text: str, doubles: bool) -> Decimal | None:
    if len(text) > _LONGEST:
        return None
    if _INFINITY.fullmatch(text):
        return Decimal(text)
    if ratio := _FRACTION.fullmatch(text):
        return context(4 * MOST_DIGITS).divide(Decimal(ratio[1]), Decimal(ratio[2]))
    if fortran := _FORTRAN.fullmatch(text):
        text = "e".join(filter(None, fortran.groups()))
    if not _NUMBER.fullmatch(text):
        return None
    value = Decimal(text) or Decimal(0)
    if abs(value.adjusted()) > _WIDEST_EXPONENT:
        return None
    # The digits that a double prints name it without being equal to it: up to half a ULP apart.
    if doubles and len(value.as_tuple().digits) <= 17:
        double = float(value)
        if value in (Decimal(repr(double)), Decimal(f"{double:.17g}")):
            return Decimal.from_float(double)
    return value


def _last_place(size: Decimal) -> Decimal:
    """The spacing of the doubles around a positive number."""
    nearest = float(min(size, _GREATEST))
    below = math.nextafter(nearest, 0) if Decimal.from_float(nearest) > size else nearest
    return Decimal.from_float(math.ulp(below))


def _fault(name: str, each: Measure) -> str:
    if each.digits is None:
        return f"{name} is {each.got[:40] or 'empty'}, which is no usable number"
    return f"{name} is too {each.side}" + ", an inward error" * errs_inward(name, each)
