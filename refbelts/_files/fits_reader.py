"""Tables in FITS files.

astropy reads the headers. The rows are read here, a few at a time, since astropy would map the
file into memory, which keeps Windows from removing it, and take scaled integers through doubles.
"""

import math
import re
import struct
import warnings
from collections.abc import Iterator
from contextlib import suppress
from typing import IO, Any, NamedTuple

from gmpy2 import mpq

from refbelts._base.errors import InputError
from refbelts._base.extras import require
from refbelts._base.numbers import parse_number
from refbelts._files.cells import RAGGED, Exact, Field, to_cell, vector
from refbelts._files.ecsv_reader import declared_units
from refbelts._files.input_file import InputFile
from refbelts._files.numbers import is_number, is_same_number, number_text
from refbelts._files.table import Row, Table
from refbelts._inputs.exact import read_real, to_text

SIGNATURE = b"SIMPLE  ="
#: The type of each letter of TFORM, and those that an offset makes of the integers.
DATATYPES = {
    **{"L": "bool", "X": "bool", "A": "string"},
    **{"B": "uint8", "I": "int16", "J": "int32", "K": "int64"},
    **{"E": "float32", "D": "float64", "C": "complex64", "M": "complex128"},
}
OFFSET_TYPES = {
    ("B", -(2**7)): "int8",
    ("I", 2**15): "uint16",
    ("J", 2**31): "uint32",
    ("K", 2**63): "uint64",
}
_BYTES_AT_ONCE = 2**16
#: The keywords that describe a table's layout, one of its columns, or the file and its making.
_NOT_DESCRIPTIVE = re.compile(
    r"|XTENSION|BITPIX|NAXIS\d*|[PG]COUNT|TFIELDS|THEAP|T[A-Z]{2,5}\d+\w*|\d[A-Z_\d]*|CHECKSUM|"
    r"DATASUM|DATE|CREATOR|HDU(?:CLAS|VERS|DOC)\w*|COMMENT|HISTORY|LONGSTRN|REFBELTS"
)


class _Column(NamedTuple):
    """How a column is stored."""

    field: Field
    #: Its bytes within a row.
    place: slice
    #: A letter of TFORM, or "" for a number in a text table.
    letter: str
    #: How many values a cell has, or for a string how many characters.
    repeat: int
    #: The type of the pointers into the heap, for vectors of varying length.
    pointer: str
    null: str | None
    scale: mpq
    zero: mpq
    #: The places after the point that a number in a text table has if it shows none.
    implied: int = 0


def fits_table(source: InputFile) -> Table:
    """The extension that --hdu names, or the one table that has most of the wanted columns."""
    fits = require("astropy.io.fits", "fits")
    with source.parsing("FITS file"), source.path.open("rb") as file:
        # Without this, a file cut short in its second table would pass for one with fewer.
        warnings.filterwarnings("error", "File may have been truncated")
        with fits.open(file, memmap=False) as units:
            kinds = (fits.BinTableHDU, fits.TableHDU)
            tables = {k: unit for k, unit in enumerate(units) if isinstance(unit, kinds)}
            unit = tables[source.choose({k: (u.name, _names(u)) for k, u in tables.items()})]
            if unit.header.get("ZTABLE"):
                raise InputError(
                    f"{source.name} has a tile-compressed table, a layout that is not supported; "
                    "unpack it with funpack"
                )
            columns = list(_columns(unit, isinstance(unit, fits.TableHDU)))
            start, width, length = (
                unit.fileinfo()["datLoc"],
                *map(unit.header.get, ("NAXIS1", "NAXIS2")),
            )
            cards = [c for c in unit.header.cards if not _NOT_DESCRIPTIVE.fullmatch(c.keyword)]
            keywords = [(card.keyword, card.value, card.comment) for card in _valid(cards)]
            heap = start + unit.header.get("THEAP", width * length)
            if max((column.place.stop for column in columns), default=0) > width:
                raise ValueError("its columns are wider than its rows")

    def rows() -> Iterator[Row]:
        step = max(1, _BYTES_AT_ONCE // max(width, 1))
        with source.path.open("rb") as file:
            for first in range(0, length, step):
                with source.parsing("FITS file"):
                    count = min(step, length - first)
                    data = _read(file, start + first * width, count * width)
                    records = [data[k * width : (k + 1) * width] for k in range(count)]
                    cells = [_cells(records, column, file, heap) for column in columns]
                for number, row in enumerate(zip(*cells, strict=True), first + 1):
                    yield Row(number, list(row))

    fields = tuple(column.field for column in columns)
    return Table(source.name, fields, rows, decimal=".", keywords=keywords)


def _valid(cards: list[Any]) -> Iterator[Any]:
    for card in cards:
        with suppress(Exception):
            card.verify("exception")
            if isinstance(card.value, str | int | float):
                yield card


def _names(unit: Any) -> list[str]:
    return [name or str(k) for k, name in enumerate(unit.columns.names, 1)]


def _serialized_units(header: Any) -> dict[str, str]:
    """astropy keeps the units that FITS lacks, such as dex(mJy), as YAML in COMMENT cards."""
    comments = list(map(str, header.get("COMMENT", ())))
    first, last = (f"--{word}-ASTROPY-SERIALIZED-COLUMNS--" for word in ("BEGIN", "END"))
    if first not in comments or last not in comments:
        return {}
    cards = comments[comments.index(first) + 1 : comments.index(last)]
    # A line is continued on the next card after 70 characters and a backslash.
    text = "".join(card[:70] if card[70:] == "\\" else card + "\n" for card in cards)
    return declared_units(text.splitlines())


def _exact_value(header: Any, key: str) -> mpq:
    """A keyword's number with all the digits of its card, which a double would lose, or else 0."""
    if key not in header:
        return mpq(0)
    text = parse_number(header.cards[key].image.partition("=")[2].partition("/")[0])
    return read_real(key, text or header[key] or 0)


def _columns(unit: Any, is_text: bool) -> Iterator[_Column]:
    start, other_units = 0, _serialized_units(unit.header)
    for number, (name, column) in enumerate(zip(_names(unit), unit.columns, strict=True), 1):
        form, implied, pointer = column.format, 0, ""
        scale = _exact_value(unit.header, f"TSCAL{number}") or mpq(1)
        zero = _exact_value(unit.header, f"TZERO{number}")
        if "K" in form and abs(zero - 2**63) < 10**5:
            # Writers round the offset of unsigned integers to the 15 or so digits of a real.
            zero = mpq(2**63)
        if is_text:
            start, size, repeat = column.start - 1, form.width, 1
            letter = "A" if form.format == "A" else ""
            implied = (form.precision or 0) if form.format in "FED" else 0
            datatype = {"A": "string", "I": "int64"}.get(form.format, "float64")
        else:
            letter, repeat = form.p_format or form.format, form.repeat
            pointer = {"P": ">ii", "Q": ">qq"}.get(form.format, "")
            size = struct.calcsize(pointer) * repeat if pointer else _size(letter, repeat)
            datatype = DATATYPES[letter]
        if (scale != 1 or zero) and re.match("u?int|float", datatype):
            whole = "int" in datatype and scale.denominator == zero.denominator == 1
            offset = OFFSET_TYPES.get((letter, int(zero))) if whole and scale == 1 else None
            datatype = offset or ("int64" if whole else "float64")
        shape = tuple(map(int, re.findall(r"\d+", column.dim or "")))[::-1] or (repeat,)
        if letter == "A":
            repeat, shape = shape[-1] if column.dim else size, shape[:-1]
        elif pointer:
            shape = RAGGED
        elif math.prod(shape) != repeat or (repeat == 1 and not column.dim):
            shape = () if repeat == 1 else (repeat,)
        null = None if column.null is None else str(column.null).strip()
        field = Field(name, str(column.unit or other_units.get(name, "")), datatype, shape)
        place = slice(start, start := start + size)
        yield _Column(field, place, letter, repeat, pointer, null, scale, zero, implied)


def _size(letter: str, count: int) -> int:
    if letter == "X":
        return -(-count // 8)
    return count if letter in "LA" else count * int(re.sub(r"\D", "", DATATYPES[letter])) // 8


def _read(file: IO[bytes], start: int, size: int) -> bytes:
    if not 0 <= start <= start + size <= file.seek(0, 2):
        raise ValueError("its data lie past its end")
    file.seek(start)
    return file.read(size)


def _cells(records: list[bytes], column: _Column, file: IO[bytes], heap: int) -> list[str]:
    parts = [record[column.place] for record in records]
    if column.letter and column.letter not in "LXA" and not column.field.shape:
        return _numbers(b"".join(parts), column)
    return [_cell(part, column, file, heap) for part in parts]


def _numbers(data: bytes, column: _Column) -> list[str]:
    numpy = require("numpy", "fits")
    values = numpy.frombuffer(data, numpy.dtype(DATATYPES[column.letter]).newbyteorder(">"))
    make = str if column.letter in "CM" else Exact
    return [_physical(make(value), column) for value in values]


def _cell(data: bytes, column: _Column, file: IO[bytes], heap: int) -> str:
    letter, count = column.letter, column.repeat
    if column.pointer:
        count, offset = struct.unpack(column.pointer, data) if data else (0, 0)
        data = _read(file, heap + offset, _size(letter, count))
    if letter == "A":
        parts = [data[k : k + count] for k in range(0, len(data), count or 1)] or [b""]
        texts = (to_cell(part.partition(b"\0")[0]) for part in parts)
        items = ["" if text == column.null else text for text in texts]
    elif letter == "L":
        items = [{"T": "True", "F": "False"}.get(chr(byte), "") for byte in data]
    elif letter == "X":
        items = [str(data[k // 8] << k % 8 & 128 > 0) for k in range(count)]
    elif letter:
        items = _numbers(data, column)
    else:
        items = [_physical(to_cell(data.rstrip(b"\0")), column)]
    text = " ".join(items) if letter == "A" else None
    return vector(items, text) if column.field.shape else items[0]


def _physical(stored: str, column: _Column) -> str:
    if stored == column.null:
        return ""
    # In a text table TNULL is a string, yet writers put -99.00 for -99. A 0.00 may well be a value.
    null = None if column.letter else column.null
    if null and is_same_number(stored, null) and not is_same_number(null, "0"):
        return ""
    places = 0 if "." in stored else column.implied
    scaled = column.scale != 1 or column.zero or places
    if not scaled or not is_number(stored) or "n" in stored.lower():
        return stored
    exact = read_real(column.field.name, number_text(stored, ".")) / 10**places
    text = to_text(exact * column.scale + column.zero)
    # The standard's TNULL is a stored value, but for unsigned integers astropy writes the true one.
    return "" if text == column.null and column.field.datatype.startswith("uint") else Exact(text)
