"""Cells and columns that keep what a typed format says of them.

Every cell is a `str`, which is how it is shown. Its class, and never that text, decides whether it
may be read as a number.
"""

from collections.abc import Iterable
from decimal import Decimal
from numbers import Real
from typing import Any, NamedTuple

#: The shape of a column whose vectors differ in length.
RAGGED = (-1,)


class Field(NamedTuple):
    """A column."""

    name: str
    unit: str = ""
    #: As ECSV names it: "int32", "float64", "bool", "string". Empty if the file does not say.
    datatype: str = ""
    #: Of each cell, with the last index running fastest.
    shape: tuple[int, ...] = ()


class Exact(str):
    """A number of a typed format, which never has a thousands separator."""

    __slots__ = ()


class Percentage(Exact):
    """A number that a workbook shows as a percentage. Its text is the fraction: 0.2 for 20%."""

    __slots__ = ()


class NoValue(str):
    """A workbook's cell that is in use but holds no value, such as #DIV/0!. Its text is empty."""

    reason: str
    remedy: str


def no_value(reason: str, remedy: str = "give a number") -> NoValue:
    """A cell for which the message is "the cell {reason}; {remedy}"."""
    cell = NoValue()
    cell.reason, cell.remedy = reason, remedy
    return cell


class Annotated(str):
    """A cell that shows more than its number, as 6.4 ± 1.1 does, or an error of -5%."""

    number: str
    #: Why it has no number, if it has none.
    refusal: str


def annotated(text: str, number: str, refusal: str = "") -> Annotated:
    """A cell that is shown as `text`, and read as `number`."""
    cell = Annotated(text)
    cell.number, cell.refusal = number, refusal
    return cell


class Masked(str):
    """A masked cell. Its text is whatever lay under the mask, and must not be used."""

    __slots__ = ()


class Vector(str):
    """Several values in one cell."""

    items: tuple[str, ...]


def vector(items: Iterable[str], text: str | None = None) -> Vector:
    """A cell of these items, in which a null is ""."""
    items = tuple(items)
    cell = Vector(" ".join(item or "null" for item in items) if text is None else text)
    cell.items = items
    return cell


def to_cell(value: Any) -> str:
    """The cell for a value of Python or NumPy.

    A float is the shortest decimal that gives it back at its own precision.

    >>> [(type(cell).__name__, cell) for cell in map(to_cell, (0.1, True, None, [[1, 234]]))]
    [('Exact', '0.1'), ('str', 'True'), ('str', ''), ('Vector', '1 234')]
    """
    if isinstance(value, Exact):
        return value
    if isinstance(value, str | bytes):
        return (value.decode("latin-1") if isinstance(value, bytes) else str(value)).strip()
    if isinstance(value, list | tuple) or getattr(value, "shape", None):
        return vector(item for part in value for item in flattened(part))
    if value is None or getattr(value, "mask", False):
        return ""
    is_number = isinstance(value, Real | Decimal) and not isinstance(value, bool)
    return Exact(value) if is_number else str(value)


def flattened(value: Any) -> tuple[str, ...]:
    """The cells of a value's items, however deeply they are nested."""
    cell = to_cell(value)
    return cell.items if isinstance(cell, Vector) else (cell,)


def datatype_of(dtype: Any) -> str:
    """The name for one of NumPy's types."""
    return str(dtype.name) if dtype.kind in "biufc" else "string"
