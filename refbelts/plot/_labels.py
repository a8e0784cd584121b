"""Numbers, symbols and titles that fit on a picture. Symbols are set in Matplotlib's mathtext."""

import re
import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

from gmpy2 import mpq

from refbelts._inputs import units
from refbelts._inputs.exact import input_error, to_text
from refbelts._inputs.level import level_text
from refbelts._numerics.rounding import Rounded, round_value

#: What follows the level of a Bayesian method.
CREDIBILITY = " credibility"
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
#: A number is written out if it takes at most this many characters.
_SHORT = 7
#: The symbol of each input. That of a list stands for the sum of its entries.
_SYMBOLS = {
    "n": "$n$",
    "n_on": r"$n_\mathrm{on}$",
    "n_off": r"$n_\mathrm{off}$",
    "b": "$b$",
    "background_error": "$σ_b$",
    "efficiency_error": "$σ_e$",
    "x": "$x$",
    "sigma": "$σ$",
    "exposure": "$T$",
    "counts": "$Σn$",
    "backgrounds": "$Σb$",
    "signals": "$Σs$",
}


class Mathtext(str):
    """A user's label in which mathtext between dollar signs is to be typeset."""

    __slots__ = ()


def escaped(text: str) -> str:
    r"""Text that Matplotlib shows as it is.

    >>> print(escaped("$5 or $6"))
    \$5 or \$6
    """
    printable = "".join(c if c.isprintable() or c == "\n" else " " for c in text)
    return printable.replace("$", r"\$")


def check_labels(**labels: object) -> None:
    """Refuse a label that is given and is not text."""
    for name, label in labels.items():
        if label is not None and not isinstance(label, str):
            raise input_error(name, label, "is not text; give a string")


def user_label(text: str, width: int) -> str:
    """A user's label, with its long lines broken at this width. `Mathtext` is left as it is."""
    if isinstance(text, Mathtext):
        return text
    lines = text.split("\n")
    fitted = (line if len(line) <= width else textwrap.fill(line, width) for line in lines)
    return escaped("\n".join(fitted))


def with_unit(label: str, unit: units.Unit) -> str:
    """An axis label with its unit in brackets, unless that is a plain number or a count."""
    return label if unit in (units.PLAIN, units.EVENTS) else f"{label} ({escaped(unit.name)})"


def rate_unit(exposure: object) -> units.Unit:
    """The unit of a count that is divided by an exposure, as far as a label needs it."""
    unit = units.split(exposure)[1]
    return units.Unit(f"per {unit.name}") if unit.bases else units.PLAIN


def _power_of_ten(mantissa: str, exponent: int) -> str:
    power = f"10{str(exponent).translate(_SUPERSCRIPTS)}"
    return power if mantissa == "1" else f"{mantissa}×{power}"


def decimal(value: mpq, digits: int) -> str:
    """A number to at most so many digits, with a power of ten where that is shorter.

    >>> decimal(mpq(10**30), 40), decimal(mpq(-25, 10**9), 40), decimal(mpq(1234567891), 40)
    ('10³⁰', '−2.5×10⁻⁸', '1234567891')
    """
    coefficient, exponent = round_value(abs(value), digits)
    plain = to_text(coefficient * mpq(10) ** exponent)
    if len(plain) > _SHORT:
        mantissa = to_text(mpq(coefficient, 10 ** (digits - 1)))
        plain = min(plain, _power_of_ten(mantissa, exponent + digits - 1), key=len)
    return f"−{plain}" if value < 0 else plain


def significant(number: Rounded) -> str:
    """A rounded number with all its significant digits, and no zeros that only fill places.

    >>> [significant(Rounded(*pair)) for pair in [(230, -2), (-230, 1), (230, -8), (0, 0)]]
    ['2.30', '−2.30×10³', '2.30×10⁻⁶', '0']
    """
    if not number.coefficient:
        return "0"
    digits = str(abs(number.coefficient))
    magnitude = number.exponent + len(digits) - 1
    if number.exponent > 0 or magnitude < -4:
        text = _power_of_ten(f"{digits[0]}.{digits[1:]}".rstrip("."), magnitude)
    elif number.exponent:
        padded = digits.zfill(1 - number.exponent)
        text = f"{padded[: number.exponent]}.{padded[number.exponent :]}"
    else:
        text = digits
    return f"−{text}" if number.coefficient < 0 else text


def input_label(name: str, value: mpq | int) -> str:
    """An input for a title. One that is too long to show whole is marked as rounded.

    >>> input_label("b", mpq(1, 3)), input_label("n", 10**18), input_label("n", 10**18 + 1)
    ('$b$ = 1/3', '$n$ = 10¹⁸', '$n$ ≈ 10¹⁸')
    """
    symbol, value = _SYMBOLS.get(name, name.replace("_", " ")), mpq(value)
    if not round_value(value, 15).compare(value):
        return f"{symbol} = {decimal(value, 15)}"
    text = to_text(value)
    return f"{symbol} = {text}" if len(text) <= _SHORT else f"{symbol} ≈ {decimal(value, 6)}"


def input_labels(inputs: Mapping[str, Any], row: str | None = None) -> list[str]:
    """The inputs for a title. Lists, with one entry for each `row`, give their length and sums.

    >>> input_labels({"counts": (5, 2), "background_errors": (1, 1)}, "bin")
    ['2 bins', '$Σn$ = 7', 'uncertain $b$']
    """
    lengths = {len(value) for value in inputs.values() if isinstance(value, tuple)}
    labels = [f"{length} {row}" if length == 1 else f"{length} {row}s" for length in lengths]
    for name, value in inputs.items():
        if not isinstance(value, tuple):
            labels.append(input_label(name, value))
        elif name == "background_errors":
            labels.append("uncertain $b$")
        else:
            labels.append(input_label(name, sum(value)))
    return labels


def level_label(cl: str, credible: bool = False) -> str:
    """A level for a title. That of a Bayesian method is a credibility.

    >>> level_label("0.9"), level_label("3sigma"), level_label("0." + "9" * 20)
    ('90%', '3$σ$ (two-sided)', '1 − 10⁻²⁰')
    """
    text = level_text(cl).replace(" - ", " − ")
    text = re.sub(r"([\d.]+)e(-\d+)", lambda match: _power_of_ten(match[1], int(match[2])), text)
    text = text if len(text) <= 30 else f"{text[:20]}…{text[-9:]}"
    return text.replace(" sigma", "$σ$") + (CREDIBILITY if credible else "")


def _length(label: str) -> int:
    """About how many characters a label shows, once its mathtext is typeset."""
    return len(re.sub(r"\\mathrm|[${}_]", "", label))


def heading(subject: str, inputs: Sequence[str], level: str, width: int) -> str:
    """A title on one line of this width, or else with the inputs on lines of their own."""
    if _length(whole := ", ".join([subject, *inputs, level])) <= width:
        return whole
    lines: list[str] = []
    for part in inputs:
        if lines and _length(f"{lines[-1]}, {part}") <= width:
            lines[-1] += f", {part}"
        else:
            lines.append(part)
    return "\n".join([f"{subject}, {level}", *lines])
