"""The text formats of astronomical archives: IPAC, MRT (CDS) and TDAT.

astropy reads the headers. The cells are kept as text, so that a number keeps all its digits.
"""

import re
from collections.abc import Iterator
from itertools import takewhile
from typing import Any

from refbelts._base.errors import InputError
from refbelts._base.extras import require
from refbelts._files.cells import Field, datatype_of
from refbelts._files.input_file import InputFile
from refbelts._files.numbers import is_missing, is_number, is_same_number
from refbelts._files.records import is_comment, is_filler
from refbelts._files.table import Row, Table
from refbelts._inputs.exact import shown

MRT_START = re.compile(r"^ *Byte-by-byte Description.*\n-+ *\n *Bytes +Format", re.I | re.M)
_IPAC_TYPES = ("char", "date", "double", "float", "int", "integer", "long", "real")
#: An MRT column's explanation gives its null value after ?=, and that may follow an asterisk, the
#: number of a note, the column's limits and its order: "*[0/99]+?=-1 Counts".
_MRT_NULL = re.compile(
    r"""(?:\A(?:[\s*!+=-]|\(\w+\)|[\[\]][^\[\]]*[\[\]])*\?\s*=\s*|(?<![^\s(\[\]])\?=)"""
    r"""(?:"([^"]*)"|'([^']*)'|([+-]?(?:\d+\.?\d*|\.\d+)(?:[eEdD][+-]?\d+)?)|(\S+))"""
)


def is_ipac(start: str) -> bool:
    """Below its keywords it has names between bars, and then types or rows without bars."""
    body = [text.strip() for text in start.split("\n") if text.strip() and text[0] != "\\"]
    header = list(takewhile(lambda text: text.startswith("|") and text.endswith("|"), body))
    if not header or is_filler(header[0]):
        return False
    below = body[len(header)] if len(body) > len(header) else "|"
    has_rows = "|" not in below and not is_filler(below) and not is_comment(below)
    if len(header) == 1:
        return has_rows
    types = [cell.strip(" -").lower() for cell in header[1][1:-1].split("|")]
    if all(each in _IPAC_TYPES for each in types):
        return True
    # A type may be cut short, down to its first letter.
    abbreviated = all(each and any(t.startswith(each) for t in _IPAC_TYPES) for each in types)
    return abbreviated and has_rows and len(header) <= 4


def fixed_width_table(kind: str, source: InputFile) -> Table:
    """The table of an "IPAC" or an "MRT" file."""
    library, units = require("astropy.io.ascii", "fits"), require("astropy.units", "fits")
    text = source.text().rstrip("\n")
    lines = text.split("\n")
    if kind == "MRT" and re.search(r"^\(End\)|^File Summary:", text, re.MULTILINE):
        rules = [k for k, line in enumerate(lines) if line.startswith(("------", "======"))]
        if all(line.startswith("(End)") or not line.strip() for line in lines[rules[-1] + 1 :]):
            raise InputError(
                f"{source.name} is a CDS ReadMe, which only describes other files; download the "
                "table from VizieR as a VOTable, as FITS or as tab-separated values"
            )
    with source.parsing(f"{kind} table"):
        reader = library.get_reader(reader_cls=getattr(library, kind.capitalize()))
        reader.data.get_data_lines(lines)
        reader.header.get_cols(lines)
        columns = reader.header.cols
        datatypes = {
            library.IntType: "int64",
            library.FloatType: "float64",
            library.StrType: "string",
        }
        fields = []
        for column in columns:
            # astropy reads a CDS unit such as 10-3ct/s, and spells it anew.
            unit = units.Unit(getattr(column, "unit", None) or "", parse_strict="silent")
            fields.append(Field(column.name, str(unit), datatypes.get(column.type, "")))
    if kind == "MRT":
        nulls = [_mrt_null(column, text) for column in columns]
    else:
        declared = {entry[2]: entry[0] for entry in reader.data.fill_values if len(entry) > 2}
        nulls = [declared.get(column.name, "") for column in columns]

    def cell(number: int, line: str, index: int) -> str:
        column, field = columns[index], fields[index]
        content: str = line[column.start : column.end].strip()
        if _is_null(content, nulls[index], field.datatype):
            return ""
        if field.datatype in ("", "string") or is_number(content):
            return content
        if is_missing(content):
            return ""
        raise InputError(
            f"{source.name}: row {number} has {shown(content)} in the numeric column "
            f"{shown(field.name)}; correct it, or align the rows with the header"
        )

    rows = []
    for number, line in enumerate(reader.data.data_lines, 1):
        # What lies between the columns may be a number's sign or first digit.
        if stray := _first_outside(line, columns):
            raise InputError(
                f"{source.name}: character {stray} of row {number} lies outside every column; "
                "align the rows with the header"
            )
        rows.append(Row(number, [cell(number, line, k) for k in range(len(columns))]))
    for index, column in enumerate(columns if kind == "MRT" else ()):
        if re.fullmatch(r"[FED]\d+\.0*[1-9]\d*", column.raw_type):
            _warn_of_implied_point(source, column, [row.cells[index] for row in rows])
    return Table(source.name, tuple(fields), rows.__iter__, decimal=source.hints.decimal)


def _warn_of_implied_point(source: InputFile, column: Any, cells: list[str]) -> None:
    """Under F5.2, Fortran reads 288 as 2.88, and astropy as 288."""
    for number, cell in enumerate(cells, 1):
        if re.fullmatch(r"[+-]?0*[1-9]\d*(?:[eEdD][+-]?\d+)?", cell):
            source.warn(
                f"{source.name}: {shown(cell)} in row {number} of {shown(column.name)} is taken as "
                f"it stands, though the format {column.raw_type} implies a decimal point within "
                "it; if that is meant, write the point"
            )
            return


def _mrt_null(column: Any, text: str) -> str:
    """The null value that a column's explanation declares. astropy knows only some spellings."""
    definition = re.search(
        rf"\b{column.end} +{re.escape(column.raw_type)} +\S+ +{re.escape(column.name)}\s"
        r"(.*(?:\n {12,}.*)*)",
        text,
    )
    null = _MRT_NULL.search(definition[1]) if definition else None
    return "".join(null.groups("")).strip() if null else getattr(column, "null", "")


def _is_null(cell: str, null: str, datatype: str) -> bool:
    """A numeric null is compared as a number, since -99 may be written -99.00."""
    if cell in ("", null) or set(null) == {"-"} == set(cell):
        return True
    return datatype != "string" and is_same_number(cell, null)


def _first_outside(line: str, columns: list[Any]) -> int | None:
    """The position, counted from 1, of the first character that belongs to no column."""
    outside = list(line)
    for column in columns:
        outside[column.start : column.end] = " " * len(outside[column.start : column.end])
    stray = re.search(r"[^\s|]", "".join(outside))
    return stray.end() if stray else None


def tdat_table(source: InputFile) -> Table:
    """The table of one of HEASARC's TDAT files."""
    library = require("astropy.io.ascii", "fits")
    if not hasattr(library, "Tdat"):
        raise InputError(
            f"{source.name} is a TDAT table, for which this astropy is too old; "
            'run: pip install "astropy>=7.1"'
        )
    lines = source.text().rstrip("\n").split("\n")
    with source.parsing("TDAT table"):
        reader = library.get_reader(reader_cls=library.Tdat, fill_values=[("", "0")])
        table = reader.read(lines)
        columns = reader.header.cols
    fields = tuple(
        Field(name, str(table[name].unit or ""), datatype_of(table[name].dtype))
        for name in (column.name for column in columns)
    )

    def rows() -> Iterator[Row]:
        masks = [getattr(table[column.name], "mask", None) for column in columns]
        for k in range(len(table)):
            cells = [
                "" if mask is not None and mask[k] else column.str_vals[k].strip()
                for column, mask in zip(columns, masks, strict=True)
            ]
            yield Row(k + 1, cells)

    return Table(source.name, fields, rows, decimal=source.hints.decimal)
