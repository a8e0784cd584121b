"""Rewrite a number as people type it into the text that the library reads. No float is formed."""

import re

from refbelts._base.errors import InputError
from refbelts._inputs.exact import shown

# Unicode normalisation would do this too, but it would also turn 10² into 102.
_LOOKALIKES = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | {
    **dict.fromkeys(map(ord, "−–‐‑"), ord("-")),
    **dict.fromkeys(map(ord, "\u00a0\u2009\u202f’"), ord("'")),
    **dict.fromkeys(map(ord, "dD"), ord("e")),
}
_POWER = r"(?:[eE][+-]?\d+)?"
_SIMPLE = re.compile(rf"[+-]?(?:\d++([.,])?\d*+|([.,])\d++){_POWER}", re.ASCII)
_FRACTION = re.compile(r"[+-]?\d+/\d+", re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,' ])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d+)?", re.ASCII)
_NOT_FINITE = re.compile(r"[+-]?(?:nan|inf|infinity|∞)", re.IGNORECASE)
#: Digits alone, or with a point that cannot be one between thousands: nearly every cell.
is_plain = re.compile(
    r"-?(?:\d+|0\.\d+|\d+\.(?:\d\d?|\d{4,}+))(?:[eE][+-]?\d+)?", re.ASCII
).fullmatch
#: What programs write for a value that is missing.
is_missing = re.compile(r"|n/?a|nan|<na>|null|none|no|[-?.]+|#\S+", re.IGNORECASE).fullmatch


class UnclearMarkError(InputError):
    """A number such as 1,234 has two readings."""

    def __init__(self, cell: str, mark: str) -> None:
        readings = "two numbers" if mark == " " else cell.replace(mark, ".")
        super().__init__(
            f"{shown(cell)} may be {cell.replace(mark, '')} or {readings}; "
            "give --decimal point or --decimal comma"
        )
        self.mark = mark


def number_text(cell: str, decimal: str | None = None) -> str:
    """A decimal with a point, a fraction p/q, "nan", "inf" or "-inf".

    Without `decimal`, each cell must show by itself what its marks mean.

    >>> [number_text(cell) for cell in ("−1,5D-3", "1.234,5", "Infinity")]
    ['-1.5e-3', '1234.5', 'inf']
    """
    text = _tidied(cell)
    if grouped := _GROUPED.fullmatch(text):
        between, mark = grouped.groups()
        if decimal is None and (between == " " or (between != "'" and _SIMPLE.fullmatch(text))):
            raise UnclearMarkError(text, between)
        if between != decimal and (decimal is None or mark in (None, decimal)):
            return text.replace(between, "").replace(",", ".")
    if simple := _SIMPLE.fullmatch(text):
        if decimal is None or (simple[1] or simple[2]) in (None, decimal):
            return text.replace(",", ".")
        raise InputError(f"{shown(cell)} does not have the decimal mark '{decimal}'")
    if _FRACTION.fullmatch(text):
        return text
    if _NOT_FINITE.fullmatch(text):
        return "nan" if "nan" in text.lower() else "-inf" if text[0] == "-" else "inf"
    if not cell:
        raise InputError("the cell is empty; give a number")
    raise InputError(f"{shown(cell)} is not a number; write it like 3, 2.88 or 1e-5")


def is_number(cell: str) -> bool:
    """Whether a cell is a number under some reading."""
    text = _tidied(cell)
    return any(form.fullmatch(text) for form in (_SIMPLE, _GROUPED, _FRACTION, _NOT_FINITE))


def proven_mark(cell: str) -> str | None:
    """The decimal mark that a cell shows beyond doubt, if it shows one."""
    text = _tidied(cell)
    if grouped := _GROUPED.fullmatch(text):
        return grouped[2]
    simple = _SIMPLE.fullmatch(text)
    return simple[1] or simple[2] if simple else None


def _tidied(cell: str) -> str:
    return cell.partition("#")[0].strip().translate(_LOOKALIKES)
