"""Compare answers with their references. Pass or fail is decided in exact decimal arithmetic."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal

from refbelts._base.numbers import parse_number
from refbelts.golden import Case
from refbelts.validate._answers import Answer, Status, quoted
from refbelts.validate._arithmetic import (
    BINARY64,
    MAX_DIGITS,
    MAX_RATIO,
    FloatFormat,
    decimal_context,
)
from refbelts.validate._tolerance import Tolerance

#: Beyond every reference. It bounds the cost of an exact difference, which has as many digits as
#: the two exponents are apart.
_MAX_EXPONENT = 2_000_000
#: A longer exponent could overflow or underflow even a Decimal.
_MAX_EXPONENT_DIGITS = 15
_MAX_LENGTH = 25_000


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
    #: The absolute error, if it is finite.
    error: Decimal | None = None
    #: Whether it passed only because of --conditioned.
    excused: bool = False


@dataclass(frozen=True)
class Verdict:
    """The outcome of one case."""

    case: Case
    status: Status
    message: str = ""
    outputs: Mapping[str, Comparison] = field(default_factory=dict)
    #: Whether it failed in a batch, and passed when it was called alone.
    right_alone: bool = False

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
        """The error of the worst output, in units in the last place."""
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
        return Verdict(case, answer.status, answer.message, right_alone=answer.right_alone)
    reference, outputs = tolerance.reference(case), {}
    for name, text in answer.values.items():
        each = compare(text, reference[name], tolerance)
        if tolerance.conditioned and each.error and not each.passed:
            change = tolerance.changes(case, tolerance.rtol)[name]
            each = compare(text, reference[name], tolerance, change)
            each = replace(each, excused=each.passed)
        outputs[name] = each
    problems = [_describe(name, each) for name, each in outputs.items() if not each.passed]
    status: Status = "wrong" if problems else "passed"
    return Verdict(case, status, quoted("; ".join(problems)), outputs, answer.right_alone)


def explained_outputs(verdict: Verdict, tolerance: Tolerance) -> dict[str, bool]:
    """For each output that failed, whether its conditioning explains the error."""
    return {
        name: each.error is not None
        and tolerance.conditioning_explains(verdict.case, name, each.error)
        for name, each in verdict.outputs.items()
        if not each.passed
    }


def is_explained(verdict: Verdict, tolerance: Tolerance) -> bool:
    """Whether a case is wrong, and conditioning explains the error of each output that failed."""
    return set(explained_outputs(verdict, tolerance).values()) == {True}


def digits_text(digits: float) -> str:
    """Correct digits to one decimal, never rounded up."""
    return f"{round(100 * digits) // 10 / 10:.1f}"


def compare(
    text: str, reference: str, tolerance: Tolerance, leeway: Decimal = Decimal(0)
) -> Comparison:
    """The error of one number, which may exceed the tolerance by `leeway`.

    >>> found = compare("2.3026", "2.302585093", Tolerance(Decimal("1e-9"), Decimal(0)))
    >>> found.passed, found.side, found.digits
    (False, 'high', 5.18)
    """
    floats = tolerance.floats
    got, true = _read(text, floats), Decimal(reference)
    if got is None:
        return Comparison(text, reference, False)
    side = None if got == true else "high" if got > true else "low"
    size = true.copy_abs()
    if got.is_infinite():
        overflows = floats is not None and size > Decimal.from_float(floats.largest)
        return Comparison(text, reference, overflows and got.is_signed() == true.is_signed(), side)
    exact, rough = decimal_context(), decimal_context(20)
    error = exact.subtract(got, true).copy_abs()
    # Floats are evenly spaced below the least normal one, so no code can do better there.
    scale = max(size, Decimal.from_float(floats.min_normal)) if floats and size else size
    allowed = exact.add(tolerance.allowed(scale), leeway)
    found = Comparison(text, reference, error <= allowed, side, error=error)
    if found.passed and (not size or size < scale):
        return found
    error_ratio = min(float(rough.divide(error, allowed or size)), MAX_RATIO)
    if not size:
        return replace(found, digits=0.0, ulps=MAX_RATIO, error_ratio=error_ratio)
    digits = float(rough.log10(rough.divide(size, error))) if error else MAX_DIGITS
    digits = math.floor(100 * min(max(digits, 0), MAX_DIGITS)) / 100
    ulps = float(rough.divide(error, (floats or BINARY64).ulp(size)))
    ulps = min(float(f"{ulps:.4g}"), MAX_RATIO)
    return replace(found, digits=digits, ulps=ulps, error_ratio=error_ratio)


def _read(text: str, floats: FloatFormat | None) -> Decimal | None:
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
    # A printed float differs from the float by up to half a ULP, so recover the float itself.
    if floats and len(value.as_tuple().digits) <= BINARY64.printed_digits:
        return floats.printed_as(value) or value
    return value


def _describe(name: str, each: Comparison) -> str:
    if each.digits is None:
        return f"{name} is {each.got[:40] or 'empty'}, which is no usable number"
    if errs_inward(name, each):
        return f"{name} is too {each.side}, an inward error"
    return f"{name} is too {each.side}"
