"""The one grammar of numbers written as text, for arguments, table cells and programs' answers.

It only recognises a number and rewrites it in a standard form. No value is formed, so the time is
linear in the length of the text, and the caller applies its own limits: an exponent may have any
number of digits, and a denominator may be 0.

The standard form is one of

- a decimal with a point, such as "-1.5e-3", "+.5" or "5.", which `decimal.Decimal` reads;
- a fraction, which is two such decimals joined by "/";
- "nan", "inf" or "-inf".
"""

import re
from typing import NamedTuple

# Unicode normalisation would do much of this, but it would also turn 10² into 102.
_TO_ASCII = {
    **{code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)},  # full-width forms
    **dict.fromkeys(map(ord, "−–‐‑"), ord("-")),
    **dict.fromkeys(map(ord, "\u00a0\u2009\u202f’"), ord("'")),  # between thousands
    **dict.fromkeys(map(ord, "dD"), ord("e")),  # Fortran's double-precision exponent
}
_DECIMAL = re.compile(r"[+-]?(?:\d++([.,])?\d*+|([.,])\d++)(?:[eE][+-]?\d++)?", re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,' ])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d++)?", re.ASCII)
_INTEGER_FRACTION = re.compile(r"[+-]?\d++/\d++", re.ASCII)
_NOT_FINITE = re.compile(r"([+-]?)(?:(nan)|inf|infinity|∞)", re.IGNORECASE)
_QUAD_EXPONENT = re.compile(r"([+-]?[\d.]++)[qQ]([+-]?\d++)", re.ASCII)
_BARE_EXPONENT = re.compile(r"([+-]?\d?\.\d++)([+-]\d{3})", re.ASCII)


class Reading(NamedTuple):
    """One way to read a text as a number."""

    #: The number in the standard form.
    text: str
    #: The decimal mark that this reading finds, if any: "." or ",".
    decimal_mark: str | None = None
    #: The separator that it finds between thousands, if any: ".", ",", "'" or " ".
    thousands_separator: str | None = None


def to_ascii(text: str) -> str:
    """The text without outer spaces, and with typographic signs and digits made plain."""
    return text.strip().translate(_TO_ASCII)


def parse_number(
    text: str, *, decimal_fractions: bool = False, fortran: bool = False
) -> str | None:
    """The standard form of a number that has no comma or thousands separator, or else None.

    With `decimal_fractions`, both parts of a fraction may be any decimals, as in "1.5 / 2e3".
    With `fortran`, an exponent may follow a Q, or have no letter if it has three digits.

    >>> [parse_number(text) for text in ("−1.5", "1D-3", "9/10", "+Infinity", "1,5", "0.23-100")]
    ['-1.5', '1e-3', '9/10', 'inf', None, None]
    >>> parse_number("0.23-100", fortran=True), parse_number("1.5 / 3", decimal_fractions=True)
    ('0.23e-100', '1.5/3')
    """
    if decimal_fractions and "/" in text:
        parts = [to_ascii(part) for part in text.split("/", 1)]
        return "/".join(parts) if all(map(_is_decimal_with_point, parts)) else None
    text = to_ascii(text)
    if fortran and (match := _QUAD_EXPONENT.fullmatch(text) or _BARE_EXPONENT.fullmatch(text)):
        text = f"{match[1]}e{match[2]}"
    return text if _is_decimal_with_point(text) else _fraction_or_not_finite(text)


def readings(text: str) -> list[Reading]:
    """Every reading of a number that may have a decimal comma or thousands separators.

    There are at most two, and then the first takes the mark for a thousands separator.

    >>> [[each.text for each in readings(text)] for text in ("1,234", "1.234,5", "−1,5D-3", "M31")]
    [['1234', '1.234'], ['1234.5'], ['-1.5e-3'], []]
    """
    text, found = to_ascii(text), []
    if grouped := _GROUPED.fullmatch(text):
        separator, mark = grouped.groups()
        found.append(Reading(text.replace(separator, "").replace(",", "."), mark, separator))
    if decimal := _DECIMAL.fullmatch(text):
        found.append(Reading(text.replace(",", "."), decimal[1] or decimal[2]))
    elif other := _fraction_or_not_finite(text):
        found.append(Reading(other))
    return found


def _is_decimal_with_point(text: str) -> bool:
    return "," not in text and _DECIMAL.fullmatch(text) is not None


def _fraction_or_not_finite(text: str) -> str | None:
    if _INTEGER_FRACTION.fullmatch(text):
        return text
    match = _NOT_FINITE.fullmatch(text)
    if match is None:
        return None
    if match[2]:
        return "nan"
    return "-inf" if match[1] == "-" else "inf"
