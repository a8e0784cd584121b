"""Whether a true value rounds to a printed decimal."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from flint import arb, fmpq, fmpz

from refbelts._certify.balls import ZERO, Comparator, Real, retry_with_precision, sign
from refbelts._inputs.exact import input_error

_DECIMAL = re.compile(r"([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d{1,2100}))?", re.ASCII)
#: Past this exponent a power of ten is a ball, since tails reach 10^(−10^59).
_EXACT_POWERS = 30_000


@dataclass(frozen=True)
class Printed:
    """sign · figures · 10^exponent, where `figures` has no zero at either end."""

    sign: int
    figures: str
    exponent: int
    #: How many significant digits the text shows, its trailing zeros among them.
    shown: int


def read_printed(name: str, text: object) -> Printed:
    """Read a decimal of any length and any exponent."""
    match = _DECIMAL.fullmatch(text) if isinstance(text, str) else None
    if match is None:
        raise input_error(
            name, text, 'is not a decimal in quotes; write it like "2.30" or "1.5E-7"'
        )
    minus, whole, fraction, power = match.groups("")
    padded = (whole + fraction).lstrip("0")
    figures = padded.rstrip("0")
    exponent = int(power or 0) - len(fraction) + len(padded) - len(figures)
    return Printed(0 if not figures else -1 if minus == "-" else 1, figures, exponent, len(padded))


def refutation(value: Comparator, printed: Printed, digits: int, bits: int) -> str:
    """Why `value` does not round to `printed` at `digits` digits, or "" when it provably does.

    Zeros that are shown past `digits` must be right too, and digits that are not shown count as
    zeros. Raises `Undecided` if neither can be proved.
    """
    if not printed.sign:
        return "the true value is not zero" if _compare(value, lambda: ZERO, bits) else ""
    if len(printed.figures) > digits:
        return f"it has more than the stated {digits} digits"
    # What rounds to these figures and some zeros also rounds to them and fewer zeros.
    held = max(digits, printed.shown)
    padding = held - len(printed.figures)
    units, exponent = fmpz(printed.figures) * fmpz(10) ** padding, printed.exponent - padding

    def beyond(edge: fmpq) -> int:
        """The sign of |value| − edge·10^exponent, for a value of the printed sign."""
        at = printed.sign * edge
        return printed.sign * _compare(value, lambda: at * _power_of_ten(exponent), bits)

    def message(side: int) -> str:
        way = "higher" if side == printed.sign else "lower"
        reason = f"the true value rounds to something {way}"
        if printed.shown == digits:
            return reason
        return f"at the {held} digits {'stated' if held == digits else 'shown'}, {reason}"

    # Just below a power of ten the decimals lie ten times closer, and a tie there rounds up.
    even, power = units % 2 == 0, printed.figures == "1"
    inner = beyond(units - fmpq(1, 20 if power else 2))
    if inner < 0 or (inner == 0 and not (even or power)):
        return message(-1)
    outer = beyond(units + fmpq(1, 2))
    if outer > 0 or (outer == 0 and not even):
        return message(1)
    return ""


def _compare(value: Comparator, point: Callable[[], Real], bits: int) -> int:
    """The sign of value − point. The point is computed again at each precision."""
    return retry_with_precision(lambda: sign(value(point())), bits)


def _power_of_ten(exponent: int) -> Real:
    return fmpq(10) ** exponent if abs(exponent) <= _EXACT_POWERS else arb(10) ** exponent
