"""Tables in HTML."""

from html.parser import HTMLParser

from refbelts._files.cells import to_cell
from refbelts._files.input_file import InputFile, with_index_name
from refbelts._files.source import check_whole
from refbelts._files.table import Table

#: What stands for a tag within a cell, or 10<sup>3</sup> would be 103.
_INLINE = {"sup": "^", "sub": "_", "s": "~", "del": "~", "br": " ", "p": " ", "div": " "}


class _TableParser(HTMLParser):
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
            if row[self._cell][-1:].isdigit() and data[:1].isdigit():
                row[self._cell] += " "
            row[self._cell] += data


def html_table(source: InputFile) -> Table:
    """The table that --hdu names, or the one that has most of the wanted columns."""
    parser, text = _TableParser(source.name), source.text()
    check_whole(source.name, values=text.count("<") // 2)
    with source.parsing("HTML page"):
        parser.feed(text)
    grids = [
        (title, with_index_name([list(map(to_cell, row)) for row in grid]))
        for title, grid in parser.grids
    ]
    return source.grid_table(source.choose_grid(grids)[1])
