"""The numbers in a table's cells, where the file decides between the readings of 1,234."""

import re
from decimal import Decimal, InvalidOperation

from refbelts._base.errors import InputError
from refbelts._base.numbers import Reading, parse_number, readings, to_ascii
from refbelts._inputs.exact import shown

#: A shortcut for nearly every cell: a number that has one reading, and is in the standard form.
is_plain = re.compile(
    r"-?(?:\d+|0\.\d+|\d+\.(?:\d\d?|\d{4,}+))(?:[eE][+-]?\d+)?", re.ASCII
).fullmatch
#: What programs write for a value that is missing.
is_missing = re.compile(r"|n/?a|nan|<na>|null|none|no|[-?.]+|#\S+", re.IGNORECASE).fullmatch


class AmbiguousSeparatorError(InputError):
    """A number such as 1,234 has two readings."""

    def __init__(self, cell: str, mark: str) -> None:
        other = "two numbers" if mark == " " else cell.replace(mark, ".")
        super().__init__(
            f"{shown(cell)} may be {cell.replace(mark, '')} or {other}; "
            "give --decimal point or --decimal comma"
        )
        self.mark = mark


def number_text(cell: str, decimal: str | None = None) -> str:
    """A decimal with a point, a fraction p/q, "nan", "inf" or "-inf".

    Without `decimal`, each cell must show by itself what its marks mean.

    >>> [number_text(cell) for cell in ("−1,5D-3", "1.234,5", "Infinity")]
    ['-1.5e-3', '1234.5', 'inf']
    """
    found = _readings(cell)
    if decimal is None and found and (len(found) > 1 or found[0].thousands_separator == " "):
        raise AmbiguousSeparatorError(
            to_ascii(_without_remark(cell)), found[0].thousands_separator or ""
        )
    for text, mark, separator in found:
        if decimal is None or (separator != decimal and mark in (None, decimal)):
            return text
    if found and found[-1].thousands_separator is None:
        raise InputError(f"{shown(cell)} does not have the decimal mark '{decimal}'")
    if not cell:
        raise InputError("the cell is empty; give a number")
    raise InputError(f"{shown(cell)} is not a number; write it like 3, 2.88 or 1e-5")


def is_number(cell: str) -> bool:
    """Whether a cell is a number under some reading."""
    return bool(_readings(cell))


def is_same_number(first: str, second: str) -> bool:
    """Whether two texts are decimals of equal value, as -99 and -9.9D1 are."""
    try:
        return Decimal(parse_number(first) or "nan") == Decimal(parse_number(second) or "nan")
    except InvalidOperation:
        return False


def certain_decimal_mark(cell: str) -> str | None:
    """The decimal mark that a cell shows beyond doubt, if it shows one."""
    found = _readings(cell)
    return found[0].decimal_mark if found else None


def _readings(cell: str) -> list[Reading]:
    return readings(_without_remark(cell))


def _without_remark(cell: str) -> str:
    return cell.partition("#")[0]
