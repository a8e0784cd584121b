"""A table that is ready to be written, and the types that its columns can be stored in."""

import math
import re
import struct
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Context, Decimal
from itertools import count
from typing import Any, NamedTuple

from refbelts._base.numbers import parse_number
from refbelts._files.cells import RAGGED, Field, Masked, Vector
from refbelts._files.numbers import is_missing

_FLOAT32_OVERFLOW = 2.0**128 - 2.0**103
_INTEGER = re.compile(r"[+-]?(?:0|[1-9]\d{0,19})", re.ASCII)


class OutputTable(NamedTuple):
    """A table to be written."""

    #: The model, the method, the level and all else that the rows share.
    settings: dict[str, Any]
    fields: list[Field]
    #: Each call gives the rows from the start.
    rows: Callable[[], Iterator[list[str]]]
    length: int
    #: The descriptive keywords of a FITS input.
    keywords: Sequence[tuple[str, object, str]] = ()
    #: The positions of the columns that hold inputs or results, and so are surely numbers.
    numeric: Collection[int] = ()
    #: For the position of each column that we added, its heading in LaTeX.
    typeset: Mapping[int, str] = {}

    @property
    def names(self) -> list[str]:
        """The columns' names."""
        return [each.name for each in self.fields]


def distinct(names: Sequence[str], key: Callable[[str], str] = str) -> list[str]:
    """The names, of which a repeated one gets the first suffix that makes it new."""
    given, result = set(map(key, names)), {}
    for name in names:
        spare = (f"{name}_{k}" for k in count(2))
        if key(name) in result:
            name = next(new for new in spare if key(new) not in given and key(new) not in result)
        result[key(name)] = name
    return list(result.values())


def integer_range(datatype: str) -> range:
    """The values of an integer type."""
    bits = int(datatype.partition("int")[2])
    return range(2**bits) if datatype[0] == "u" else range(-(2 ** (bits - 1)), 2 ** (bits - 1))


@dataclass
class StoredColumn:
    """A column, and all that a typed format must know of its cells before the first is written."""

    field: Field
    #: Whether some value is missing, the extremes of the integers, and the longest text and vector.
    nulls: bool = False
    least: int = 0
    most: int = 0
    width: int = 1
    items: int = 0
    #: Whether the text of some float has digits that the column's binary type would lose.
    exceeds_type: bool = False
    #: Whether any cell holds a value.
    _filled: bool = False

    def __post_init__(self) -> None:
        stated = self.field.datatype
        known = re.fullmatch(r"bool|u?int(?:8|16|32|64)|(?:float|complex)\d+", stated)
        #: The types that hold every cell so far, the best first. A string holds any.
        self._choices = ["int64", "float64", "bool"]
        if stated:
            self._choices = [stated] if known else []

    @property
    def datatype(self) -> str:
        """The input's type, or for text the narrowest that loses nothing."""
        return (
            self._choices[0]
            if self._choices and (self._filled or self.field.datatype)
            else "string"
        )

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of a cell."""
        return () if self.datatype == "string" else self.field.shape

    def values(self, cell: str) -> list[str | None]:
        """The values in a cell of any type but string. None is a null."""
        shape = self.field.shape
        if isinstance(cell, Masked) or (shape and not cell):
            return [None] * (0 if shape == RAGGED else math.prod(shape))
        items = cell.items if shape and isinstance(cell, Vector) else (cell,)
        if not self.field.datatype.startswith("float"):
            return [None if is_missing(item) else item for item in items]
        # NaN is a value here, and Fortran's exponent is D.
        texts = (item.lower().replace("d", "e") for item in items)
        return [None if is_missing(text) and text != "nan" else text for text in texts]

    def keep_as_text(self) -> None:
        """Give up every type but string."""
        self._choices = []

    def update(self, cell: str) -> None:
        """Update the type, the extremes and the lengths for one more cell."""
        self.width = max(self.width, len(ascii_text(cell)))
        if not self._choices:
            return
        values = self.values(cell)
        self.items = max(self.items, len(values))
        if self.field.shape != RAGGED and len(values) != math.prod(self.field.shape):
            self.keep_as_text()
        for value in values:
            if value is None:
                self.nulls = True
                continue
            self._filled = True
            self._choices = [kind for kind in self._choices if self._holds(kind, value)]
            if self.field.datatype in ("float32", "float64") and self._choices and len(value) > 7:
                is_kept = "n" in value or _is_double(value, self.field.datatype == "float32")
                self.exceeds_type = self.exceeds_type or not is_kept
            if "int" in self.datatype:
                self.least, self.most = min(self.least, int(value)), max(self.most, int(value))

    def _holds(self, datatype: str, text: str) -> bool:
        if datatype == "bool":
            return text.lower() in ("true", "false")
        if "int" in datatype:
            # An integer has no -0, whose sign matters in a declination such as -0 30.
            if text == "-0":
                return False
            return _INTEGER.fullmatch(text) is not None and int(text) in integer_range(datatype)
        if datatype.startswith("complex"):
            return not self.field.shape and re.fullmatch(r"\(?[-+.\de]+j\)?", text) is not None
        if not _is_float_literal(text):
            return False
        if datatype in ("float16", "float32"):
            return not _FLOAT32_OVERFLOW <= abs(float(text)) < math.inf
        return bool(self.field.datatype) or _is_double(text)


def _is_float_literal(text: str) -> bool:
    """Whether `float` and `Decimal` read a number as it stands."""
    # They take no fraction, no D for the exponent, and no exponent of any length.
    unreadable = not text.isascii() or re.search(r"[/dD]|[eE][+-]?\d{5}", text)
    return not unreadable and parse_number(text) is not None


def _is_double(text: str, single: bool = False) -> bool:
    """Whether a double, or a single, keeps every digit. It would lose the 0 of an id, 041223."""
    exact = Decimal(text)
    digits = Context(prec=max(len(exact.as_tuple().digits), 1))
    double = struct.unpack("f", struct.pack("f", float(text)))[0] if single else float(text)
    same = Decimal(repr(double)) == exact or digits.create_decimal_from_float(double) == exact
    return same and not re.match(r"[+-]?0\d+$", text)


def ascii_text(text: str) -> str:
    """Text in the printable ASCII to which FITS is held. A number stays one."""
    text = text.replace("±", "+/-").replace("−", "-")
    return re.sub(r"[^ -~]", lambda match: ascii(match[0])[1:-1], text)


def stored_columns(output: OutputTable) -> list[StoredColumn]:
    """The columns after a pass over all rows, each with a name of its own."""
    names = [name or f"col{k}" for k, name in enumerate(output.names, 1)]
    columns = [
        StoredColumn(f._replace(name=n))
        for f, n in zip(output.fields, distinct(names), strict=True)
    ]
    for cells in output.rows():
        for column, cell in zip(columns, cells, strict=True):
            column.update(cell)
    return columns
