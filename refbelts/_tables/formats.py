"""Write a finished catalogue as CSV, JSON or LaTeX."""

import json
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple

from refbelts._files.escape import csv_line, latex_text
from refbelts._files.latex import beyond_pdflatex
from refbelts._files.numbers import is_number
from refbelts._numerics.exact import refuse

#: The layout of the JSON file, which users store.
TABLE_FORMAT = 1
#: A tabular cannot break across pages, and one page holds about this many rows.
_PAGE = 40


class Sheet(NamedTuple):
    """A table to be written. Its rows can be read once."""

    #: The model, the method, the level and all else that the rows share.
    settings: dict[str, Any]
    names: list[str]
    rows: Iterable[list[str]]
    length: int


def _csv(sheet: Sheet) -> Iterator[str]:
    yield csv_line(sheet.names)
    yield from map(csv_line, sheet.rows)


def _json(sheet: Sheet) -> Iterator[str]:
    keys: list[str] = []
    for name in sheet.names:
        spare = (f"{name}_{k}" for k in count(2) if f"{name}_{k}" not in [*keys, *sheet.names])
        keys.append(next(spare) if name in keys else name)
    yield json.dumps({"format": TABLE_FORMAT, **sheet.settings})[:-1] + ', "rows": ['
    for index, cells in enumerate(sheet.rows):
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
    yield from map(line, sheet.rows)
    yield f"\\hline\n\\end{{{environment}}}\n"
    if unknown:
        marks = ", ".join(map(repr, sorted(unknown)[:10])) + ", ..." * (len(unknown) > 10)
        warn(f"pdflatex may not know {marks}; compile with lualatex and a font that has them")


def format_for(path: Path | None, warn: Callable[[str], None]) -> Callable[[Sheet], Iterator[str]]:
    """The writer that a file's name asks for. Standard output, which is None, takes CSV."""
    writers: dict[str, Callable[[Sheet], Iterator[str]]]
    writers = {".csv": _csv, ".json": _json, ".tex": partial(_latex, warn)}
    suffix = ".csv" if path is None else path.suffix.lower()
    if suffix not in writers:
        raise refuse("the output", str(path), "has no known format; end it in .csv, .json or .tex")
    return writers[suffix]
