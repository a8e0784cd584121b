"""Write a catalogue as a FITS table. astropy would hold all rows, so it makes only the headers."""

import json
import math
import re
import struct
import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any, NamedTuple

from refbelts._base.errors import InputError
from refbelts._base.extras import require
from refbelts._files.cells import RAGGED, Masked
from refbelts._files.fits_reader import DATATYPES, OFFSET_TYPES
from refbelts._files.output_table import (
    OutputTable,
    StoredColumn,
    ascii_text,
    distinct,
    integer_range,
    stored_columns,
)

_BLOCK, _MAX_COLUMNS, _MAX_NAME_LENGTH = 2880, 999, 60
#: The letter of TFORM and the TZERO for each type.
_FORMS = {
    **{datatype: (letter, 0) for letter, datatype in DATATYPES.items() if letter != "X"},
    **{datatype: form for form, datatype in OFFSET_TYPES.items()},
    **{"float16": ("E", 0), "float128": ("D", 0), "complex256": ("M", 0)},
}
_CODES = dict(zip("LBIJKEDCM", ["c", *"Bhiqfd", "ff", "dd"], strict=True))


class _Form(NamedTuple):
    """How a column is written."""

    column: StoredColumn
    letter: str
    zero: int = 0
    null: int | None = None

    @property
    def ragged(self) -> bool:
        return self.letter != "A" and self.column.shape == RAGGED

    @property
    def repeat(self) -> int:
        return self.column.width if self.letter == "A" else math.prod(self.column.shape)

    @property
    def size(self) -> int:
        return 16 if self.ragged else self.repeat * struct.calcsize(_CODES.get(self.letter, "c"))

    def packed(self, cell: str) -> bytes:
        if self.letter == "A":
            text = "" if isinstance(cell, Masked) else ascii_text(cell)
            return text.encode().ljust(self.repeat, b"\0")
        code = ">" + _CODES[self.letter]
        return b"".join(struct.pack(code, *self._parts(each)) for each in self.column.values(cell))

    def _parts(self, text: str | None) -> tuple[Any, ...]:
        if self.letter == "L":
            return ((text or "\0")[0].upper().encode(),)
        if self.letter in "BIJK":
            return (self.null if text is None else int(text) - self.zero,)
        number = complex(text or "nan")
        return (number.real, number.imag)[: len(_CODES[self.letter])]


def _form(column: StoredColumn) -> _Form:
    if column.exceeds_type:
        column.keep_as_text()
    if not (column.nulls and "int" in column.datatype):
        return _Form(column, *_FORMS.get(column.datatype, ("A", 0)))
    # A null takes a value that no cell has. Beside an offset, readers differ on what it means.
    for datatype in (column.datatype, "int64"):
        (letter, zero), span = _FORMS[datatype], integer_range(datatype)
        spare = [end for end in (span[0], span[-1]) if not column.least <= end <= column.most]
        if spare and not zero and column.most in span:
            return _Form(column, letter, null=spare[0])
    return _Form(column, "A")


def fits_blocks(warn: Callable[[str], None], output: OutputTable) -> Iterator[bytes]:
    """The bytes of the file."""
    if len(output.fields) > _MAX_COLUMNS:
        raise InputError(f"a FITS table has at most {_MAX_COLUMNS} columns; write ECSV instead")
    forms = list(map(_form, stored_columns(output)))
    ragged = [k for k, form in enumerate(forms) if form.ragged]

    def heap() -> Iterator[bytes]:
        return (
            forms[k].packed(cells[k]) for cells in (output.rows() if ragged else ()) for k in ragged
        )

    width, heap_size = sum(form.size for form in forms), sum(map(len, heap()))
    yield _headers(output, forms, width, heap_size)
    offset, escaped = 0, not all(map(str.isascii, output.names))
    for cells in output.rows():
        escaped = escaped or not all(cell.isascii() and cell.isprintable() for cell in cells)
        for form, cell in zip(forms, cells, strict=True):
            data = form.packed(cell)
            if form.ragged:
                yield struct.pack(">qq", len(form.column.values(cell)), offset)
                offset += len(data)
            else:
                yield data
    yield from heap()
    yield bytes(-(width * output.length + heap_size) % _BLOCK)
    if escaped:
        warn(r"FITS holds only plain ASCII, so the rest is spelled like \xe9; ECSV keeps it")


def _fits_unit(unit: str) -> str:
    """A unit as the FITS standard spells it, if it can: ks-1 for 1 / ks."""
    units = require("astropy.units", "fits")
    text = ascii_text(unit.replace("µ", "u").replace("μ", "u"))
    # To astropy b is a bit, but here fb is a femtobarn.
    if (spelled := re.sub(r"\b([afpnum])b(?![A-Za-z])", r"\1barn", text)) != text:
        return re.sub(r"^1 / (\w+)$", r"\1-1", spelled)
    with warnings.catch_warnings(), suppress(ValueError, TypeError):
        warnings.simplefilter("ignore")
        parsed = units.Unit(text, format="fits", parse_strict="silent")
        if isinstance(parsed, units.UnrecognizedUnit) or text.startswith("1 /"):
            return str(units.Unit(text).to_string("fits"))
    return text


def _headers(output: OutputTable, forms: list[_Form], width: int, heap_size: int) -> bytes:
    fits = require("astropy.io.fits", "fits")
    header = fits.BinTableHDU().header
    header.update(NAXIS1=width, NAXIS2=output.length, PCOUNT=heap_size, TFIELDS=len(forms))
    names = [ascii_text(form.column.field.name)[:_MAX_NAME_LENGTH] for form in forms]
    for k, (name, form) in enumerate(zip(distinct(names, str.lower), forms, strict=True), 1):
        shape = () if form.letter == "A" or form.ragged else form.column.shape
        cards = {
            "TTYPE": name,
            "TFORM": f"Q{form.letter}({form.column.items})"
            if form.ragged
            else f"{form.repeat}{form.letter}",
            "TUNIT": _fits_unit(form.column.field.unit) or None,
            "TDIM": f"({','.join(map(str, shape[::-1]))})" if shape else None,
            "TZERO": form.zero or None,
            "TNULL": form.null,
        }
        header.extend((f"{key}{k}", value) for key, value in cards.items() if value is not None)
    header.extend((key.upper(), output.settings[key]) for key in ("model", "method", "cl"))
    header.extend(card for card in output.keywords if card[0] not in header)
    header.extend([("LONGSTRN", "OGIP 1.0"), ("REFBELTS", json.dumps(output.settings))])
    return str(fits.PrimaryHDU().header.tostring() + header.tostring()).encode()
