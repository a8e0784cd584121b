"""Workbooks, which calamine reads, and tables in HTML."""

import re
import zipfile
from html.parser import HTMLParser
from pathlib import Path
from typing import Any

from refbelts._base.extras import require
from refbelts._files.cells import typed
from refbelts._files.source import check_whole
from refbelts._files.table import Table
from refbelts._files.typed import Source, with_index_name

#: What stands for a tag within a cell, or 10<sup>3</sup> would be 103.
_INLINE = {"sup": "^", "sub": "_", "s": "~", "del": "~", "br": " ", "p": " ", "div": " "}


def is_workbook(path: Path, start: bytes) -> bool:
    """Whether a file is one of Excel's, old or new, or an OpenDocument spreadsheet."""
    if start.startswith(b"PK\x03\x04") and zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as archive:
            return any(name.startswith(("xl/", "content.xml")) for name in archive.namelist())
    return start.startswith(b"\xd0\xcf\x11\xe0")


def workbook_table(source: Source) -> Table:
    """The sheet that --hdu names, or the one that has most of the wanted columns."""
    calamine = require("python_calamine", "excel")
    with source.parsing("workbook"):
        _check_size(source)
        with source.path.open("rb") as file:
            book = calamine.CalamineWorkbook.from_filelike(file)
        grids = []
        for title in book.sheet_names:
            sheet = book.get_sheet_by_name(title)
            above: list[list[str]] = [[]] * (sheet.start or (0, 0))[0]
            grids.append((title, above + [list(map(_cell, row)) for row in sheet.to_python()]))
    return source.grid_table(grids)


def _check_size(source: Source) -> None:
    """calamine holds every cell up to the farthest, and ends the process if memory runs out."""
    check_whole(source.name, source.path.stat().st_size)
    if not zipfile.is_zipfile(source.path):
        return
    with zipfile.ZipFile(source.path) as archive:
        check_whole(source.name, sum(entry.file_size for entry in archive.infolist()))
        for name in (name for name in archive.namelist() if name.startswith("xl/worksheets/")):
            height = width = 0
            content = archive.read(name)
            if re.search(rb"</f>(?:<v ?/>|<v></v>)?</c>", content):
                source.warn(
                    f"{source.name} has formulas with no saved value, which count as empty; "
                    "open it in a spreadsheet and save it"
                )
            for cell in re.finditer(rb'<c r="([A-Z]+)(\d+)"[^>/]*+>', content):
                column = sum((letter - 64) * 26**k for k, letter in enumerate(cell[1][::-1]))
                height, width = max(height, int(cell[2])), max(width, column)
            check_whole(source.name, values=height * width)


def _cell(value: Any) -> str:
    # A workbook has no integers, only doubles that are whole.
    whole = isinstance(value, float) and value.is_integer() and abs(value) < 2**53
    return typed(int(value) if whole else value)


class _Tables(HTMLParser):
    """Gathers the cells of a page's tables. A cell that spans others stands in the first."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self._name, self._count = name, 0
        self.grids: list[tuple[str, list[list[str]]]] = []
        self._cell: int | None = None
        #: The number of the last row that each column is taken up to, by a cell from above.
        self._taken: dict[int, int] = {}

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = {key: value or "" for key, value in attrs}
        if tag == "table":
            self.grids.append((given.get("id", ""), []))
            self._cell, self._taken = None, {}
        elif tag == "tr" and self.grids:
            self.grids[-1][1].append([])
            self._cell = None
        elif tag in ("td", "th") and self.grids and (grid := self.grids[-1][1]):
            before = len(grid[-1])
            while self._taken.get(len(grid[-1]), 0) >= len(grid):
                grid[-1].append("")
            across, down = (min(int(given.get(key) or 1), 1000) for key in ("colspan", "rowspan"))
            self._cell = len(grid[-1])
            for _ in range(max(across, 1)):
                self._taken[len(grid[-1])] = len(grid) + down - 1
                grid[-1].append("")
            self._count += len(grid[-1]) - before
            check_whole(self._name, values=self._count)
        elif tag in _INLINE:
            self.handle_data(_INLINE[tag])

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th", "tr", "table"):
            self._cell = None

    def handle_data(self, data: str) -> None:
        if self._cell is not None:
            row = self.grids[-1][1][-1]
            # Digits on both sides of a tag may be a number and its footnote, or a hidden key.
            apart = row[self._cell][-1:].isdigit() and data[:1].isdigit()
            row[self._cell] += " " * apart + data


def html_table(source: Source) -> Table:
    """The table that --hdu names, or the one that has most of the wanted columns."""
    parser, text = _Tables(source.name), source.text()
    check_whole(source.name, values=text.count("<") // 2)
    with source.parsing("HTML page"):
        parser.feed(text)
    return source.grid_table(
        [
            (title, with_index_name([list(map(typed, row)) for row in grid]))
            for title, grid in parser.grids
        ]
    )
