"""The text formats of archives and journals, which astropy cuts into cells.

The cells are taken from it as text, so that a number keeps all its digits.
"""

import re
from collections.abc import Iterator
from typing import Any

from refbelts._base.errors import InputError
from refbelts._base.extras import require
from refbelts._files.cells import Field, datatype_of
from refbelts._files.latex import SYMBOLS
from refbelts._files.records import is_comment, is_filler
from refbelts._files.table import Row, Table
from refbelts._files.typed import Source, with_index_name
from refbelts._files.units import is_unit, unbracketed

_IPAC_TYPES = re.compile(r"(?:\|[ -]*(?:char|date|double|float|int|long|real)[ -]*)+\|", re.I)
#: The arguments of a command, with braces nested up to three deep.
_GROUP = r"\{(?:[^{}]|\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*+\})*+\})*+\})*+\}"
LATEX_START = re.compile(r"^[ \t]*\\begin\{(deluxetable|tabular|longtable)\*?\}", re.M)
_ROW_END = re.compile(r"\\\\(?:\[[\d.]+\w\w\])?")
_DECORATION = re.compile(
    rf"\\(?:[ht]line|tableline|(?:top|mid|bottom)rule|endhead|endfirsthead)\b|\\cline{_GROUP}"
)
_FONT = r"\\(?:colhead|dcolhead|mathrm|textrm|textbf|textit|text|rm|bf|it|ph[nds])"
_LETTERS = {command.strip("$"): mark for mark, command in SYMBOLS.items() if command[:2] == "$\\"}


def is_ipac(start: str) -> bool:
    """Below its keywords it has names between bars, and then types or rows without bars."""
    body = (text.strip() for text in start.split("\n") if text.strip() and text[0] != "\\")
    names, below = next(body, ""), next(body, "|")
    if not (names.startswith("|") and names.endswith("|")) or is_filler(names):
        return False
    barless = "|" not in below and not is_filler(below) and not is_comment(below)
    return barless or _IPAC_TYPES.fullmatch(below) is not None


def archive_table(kind: str, source: Source) -> Table:
    """The table of an IPAC, MRT or TDAT file."""
    library = require("astropy.io.ascii", "fits")
    lines = source.text().rstrip("\n").split("\n")
    with source.parsing(f"{kind} table"):
        blanks = {"fill_values": [("", "0")]} if kind == "TDAT" else {}
        reader = library.get_reader(reader_cls=getattr(library, kind.capitalize()), **blanks)
        table = reader.read(lines)
        columns = reader.header.cols
    for number, line in enumerate(() if kind == "TDAT" else reader.data.data_lines, 1):
        # astropy would drop what may be a number's sign or first digit.
        if stray := _outside(line, columns):
            raise InputError(
                f"{source.name}: character {stray} of row {number} lies outside every column; "
                "align the rows with the header"
            )
    # astropy reads a CDS unit such as 10-3ct/s, and spells it anew.
    fields = tuple(
        Field(
            column.name, str(table[column.name].unit or ""), datatype_of(table[column.name].dtype)
        )
        for column in columns
    )

    def rows() -> Iterator[Row]:
        masks = [getattr(table[column.name], "mask", None) for column in columns]
        for k in range(len(table)):
            cells = [
                "" if mask is not None and mask[k] else column.str_vals[k].strip()
                for column, mask in zip(columns, masks, strict=True)
            ]
            yield Row(k + 1, cells)

    return Table(source.name, fields, rows, _decimal=source.hints.decimal)


def _outside(line: str, columns: list[Any]) -> int | None:
    outside = list(line)
    for column in columns:
        outside[column.start : column.end] = " " * len(outside[column.start : column.end])
    stray = re.search(r"[^\s|]", "".join(outside))
    return stray.end() if stray else None


def latex_table(source: Source) -> Table:
    """The table of a tabular or of AASTeX's deluxetable."""
    split = require("astropy.io.ascii.latex", "fits").LatexSplitter()
    text = re.sub(r"(?<!\\)%.*", "", source.text())

    def rows(part: str) -> list[list[str]]:
        lines = [" ".join(row.split()) for row in _ROW_END.split(_DECORATION.sub("", part))]
        return [next(iter(split([line + r" \\"]))) for line in lines if line]

    grids = []
    with source.parsing("LaTeX table"):
        for start in LATEX_START.finditer(text):
            part = text[start.end() : text.index(f"\\end{{{start[1]}", start.end())]
            if start[1] == "deluxetable":
                head = re.search(rf"\\tablehead\s*({_GROUP})", part)
                body = part[part.index(r"\startdata") + 10 : part.index(r"\enddata")]
                top = _head(rows(head[1][1:-1])) if head else []
            else:
                top, body = [], re.sub(rf"\A(?:\[\w*\]|{_GROUP})*", "", part)
            grids.append(("", top + [list(map(_plain, cells)) for cells in rows(body)]))
    return source.grid_table([(title, with_index_name(grid)) for title, grid in grids])


def _head(rows: list[list[str]]) -> list[list[str]]:
    """The names, which may take several lines, with their units in brackets on a line below."""
    width = max(map(len, rows), default=0)
    names: list[list[str]] = []
    units: list[list[str]] = []
    for raw in (cells for cells in rows if len(cells) == width):
        cells = list(map(_plain, raw))
        if all(re.fullmatch(r"\(\d+\)", cell) for cell in cells):
            continue
        marked = (
            is_unit(cell) or "mathrm" in each for cell, each in zip(cells, raw, strict=True) if cell
        )
        if names and not units and all(marked):
            units.append([cell and f"[{unbracketed(cell)}]" for cell in cells])
        else:
            names.append(cells)
    return [[" ".join(filter(None, parts)) for parts in zip(*names, strict=True)], *units]


def _plain(cell: str) -> str:
    r"""A cell without its fonts and spacing. What is left, such as \pm or ^, makes it no number."""
    cell = re.sub(r"\\(?:nodata|[lc]?dots)(?![A-Za-z])", "...", cell)
    cell = re.sub(rf"{_FONT}(?![A-Za-z])", "{}", cell)
    cell = re.sub(r"\\[A-Za-z]+", lambda match: _LETTERS.get(match[0], match[0]), cell)
    cell = re.sub(
        r"\\([&%_#$])|\\[,; ]|~", lambda match: match[1] or " ", re.sub(r"(?<!\\)\$", "", cell)
    )
    cell = " ".join((cell if "\\" in cell else re.sub(r"[{}]", "", cell)).split())
    return "" if cell == "..." else cell
