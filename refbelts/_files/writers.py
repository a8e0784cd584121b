"""Write a table in the format that the name of its file asks for."""

import json
import re
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from refbelts._base.extras import require
from refbelts._files.ecsv_writer import ecsv_lines
from refbelts._files.escape import csv_line, latex_text
from refbelts._files.fits_writer import fits_blocks
from refbelts._files.latex_symbols import beyond_pdflatex
from refbelts._files.numbers import is_number
from refbelts._files.output_table import OutputTable, distinct
from refbelts._inputs.exact import input_error

#: The layout of the JSON file, which users store.
TABLE_FORMAT = 1
#: A tabular cannot break across pages, and one page holds about this many rows.
_PAGE = 40


def _csv(output: OutputTable) -> Iterator[str]:
    yield csv_line(output.names)
    yield from map(csv_line, output.rows())


def _json(output: OutputTable) -> Iterator[str]:
    keys = distinct(output.names)
    yield json.dumps({"format": TABLE_FORMAT, **output.settings})[:-1] + ', "rows": ['
    for index, cells in enumerate(output.rows()):
        row = {key: cell or None for key, cell in zip(keys, cells, strict=True)}
        separator = ",\n" if index else "\n"
        yield separator + json.dumps(row)
    yield "\n]}\n"


def _latex_cell(cell: str, is_quantity: bool) -> str:
    """Only in a column of numbers is 1E5 surely a power of ten, and not a name."""
    if is_quantity and (parts := re.fullmatch(r"(-?[\d.]+)[eE]\+?(-?\d{1,9})", cell)):
        return f"${parts[1]}\\times10^{{{int(parts[2])}}}$"
    return latex_text(cell.replace("-", "−") if is_number(cell) else cell)


def _latex_comment(settings: dict[str, Any]) -> str:
    """One line with the model, the method, the level and where each input came from."""
    parts = ["{model} model, method {method}, level {cl}".format_map(settings)]
    parts += [
        f"{key} {latex_text(settings[key])}" for key in ("detection_cl", "by") if key in settings
    ]
    parts += [f"{name} = {value}" for name, value in settings["inputs"].items()]
    for name, headings in settings["columns"].items():
        source = (
            " and ".join(headings) + " in quadrature" if isinstance(headings, list) else headings
        )
        parts.append(f"{name} from {latex_text(source)}")
    return f"% {', '.join(parts)}\n"


def _latex(warn: Callable[[str], None], output: OutputTable) -> Iterator[str]:
    unknown: set[str] = set()

    def line(cells: list[str]) -> str:
        text = " & ".join(cells)
        unknown.update(beyond_pdflatex(text))
        return text + " \\\\\n"

    long = output.length > _PAGE
    environment = "longtable" if long else "tabular"
    yield _latex_comment(output.settings)
    if long:
        yield "% The preamble must load the package longtable.\n"
    yield f"\\begin{{{environment}}}{{{'l' * len(output.names)}}}\n\\hline\n"
    names = enumerate(output.names)
    yield (
        line([output.typeset.get(k) or _latex_cell(name, False) for k, name in names]) + "\\hline\n"
    )
    if long:
        yield "\\endhead\n"
    for cells in output.rows():
        yield line([_latex_cell(cell, k in output.numeric) for k, cell in enumerate(cells)])
    yield f"\\hline\n\\end{{{environment}}}\n"
    if unknown:
        marks = ", ".join(map(repr, sorted(unknown)[:10]))
        if len(unknown) > 10:
            marks += ", ..."
        warn(f"pdflatex may not know {marks}; compile with lualatex and a font that has them")


class Format(NamedTuple):
    """A way to write a table."""

    write: Callable[[OutputTable], Iterator[str] | Iterator[bytes]]
    #: Whether results are stored as doubles.
    typed: bool = False
    #: Whether it is the full record, which also lists the inputs of each bin of a group.
    lists_bins: bool = False


def format_for(path: Path | None, warn: Callable[[str], None]) -> Format:
    """The format that a file's name asks for. Standard output, which is None, takes CSV."""
    formats = {
        ".csv": Format(_csv),
        ".json": Format(_json, lists_bins=True),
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
