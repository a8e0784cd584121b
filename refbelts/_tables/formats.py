"""Write a finished catalogue in the format that a name asks for."""

import json
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

from refbelts._base.extras import require
from refbelts._files.escape import csv_line, latex_text
from refbelts._files.latex_symbols import beyond_pdflatex
from refbelts._files.numbers import is_number
from refbelts._inputs.exact import input_error
from refbelts._tables.ecsv import ecsv_lines
from refbelts._tables.fits import fits_blocks
from refbelts._tables.sheet import Sheet, distinct

#: The layout of the JSON file, which users store.
TABLE_FORMAT = 1
#: A tabular cannot break across pages, and one page holds about this many rows.
_PAGE = 40


def _csv(sheet: Sheet) -> Iterator[str]:
    yield csv_line(sheet.names)
    yield from map(csv_line, sheet.rows())


def _json(sheet: Sheet) -> Iterator[str]:
    keys = distinct(sheet.names)
    yield json.dumps({"format": TABLE_FORMAT, **sheet.settings})[:-1] + ', "rows": ['
    for index, cells in enumerate(sheet.rows()):
        row = {key: cell or None for key, cell in zip(keys, cells, strict=True)}
        yield f"{',' * bool(index)}\n{json.dumps(row)}"
    yield "\n]}\n"


def _latex_cell(cell: str) -> str:
    return latex_text(cell.replace("-", "−") if is_number(cell) else cell)


def _latex(warn: Callable[[str], None], sheet: Sheet) -> Iterator[str]:
    unknown: set[str] = set()

    def line(cells: list[str]) -> str:
        text = " & ".join(map(_latex_cell, cells))
        unknown.update(beyond_pdflatex(text))
        return text + " \\\\\n"

    long = sheet.length > _PAGE
    environment = "longtable" if long else "tabular"
    yield "% {model} model, method {method}, level {cl}\n".format_map(sheet.settings)
    if long:
        yield "% The preamble must load the package longtable.\n"
    yield f"\\begin{{{environment}}}{{{'l' * len(sheet.names)}}}\n\\hline\n"
    yield line(sheet.names) + "\\hline\n" + "\\endhead\n" * long
    yield from map(line, sheet.rows())
    yield f"\\hline\n\\end{{{environment}}}\n"
    if unknown:
        marks = ", ".join(map(repr, sorted(unknown)[:10])) + ", ..." * (len(unknown) > 10)
        warn(f"pdflatex may not know {marks}; compile with lualatex and a font that has them")


class Format(NamedTuple):
    """A way to write a table."""

    write: Callable[[Sheet], Iterator[str] | Iterator[bytes]]
    #: Whether results are stored as doubles.
    typed: bool = False


def format_for(path: Path | None, warn: Callable[[str], None]) -> Format:
    """The format that a file's name asks for. Standard output, which is None, takes CSV."""
    formats = {
        ".csv": Format(_csv),
        ".json": Format(_json),
        ".tex": Format(partial(_latex, warn)),
        ".ecsv": Format(ecsv_lines, typed=True),
        ".fits": Format(partial(fits_blocks, warn), typed=True),
    }
    suffix = ".csv" if path is None else path.suffix.lower()
    if suffix not in formats:
        remedy = "end it in .ecsv, .fits, .csv, .json or .tex"
        raise input_error("the output", str(path), f"has no known format; {remedy}")
    if suffix == ".fits":
        require("astropy.io.fits", "fits")
    return formats[suffix]
