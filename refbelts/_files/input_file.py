"""A file that is being read, and the steps that the readers of several formats share."""

import warnings
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from refbelts._base.errors import InputError, RefbeltsError
from refbelts._files.cells import NoValue
from refbelts._files.hints import Column, Hints
from refbelts._files.numbers import is_number
from refbelts._files.source import read_text
from refbelts._files.table import Row, Table
from refbelts._files.text import detect_table

#: Rows of cells.
Grid = list[list[str]]


@dataclass(frozen=True)
class InputFile:
    """A plain file, and what the caller said of it."""

    path: Path
    #: The user's name for it, for messages.
    name: str
    hints: Hints
    wanted: Sequence[Column]
    warn: Callable[[str], None]

    def text(self) -> str:
        """All of it."""
        return read_text(self.path, self.name, self.hints.encoding, self.warn)

    @contextmanager
    def parsing(self, kind: str) -> Iterator[None]:
        """Silence a library's warnings, and turn whatever it raises into an `InputError`."""
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                yield
        except (RefbeltsError, MemoryError):
            raise
        except Exception as error:
            cause = " ".join(str(error).split())[:200] or type(error).__name__
            if isinstance(error, NotImplementedError | ImportError | RecursionError):
                raise InputError(
                    f"{self.name}: the installed library does not support the layout of this "
                    f"{kind} ({cause}); upgrade it, or save the table as CSV or FITS"
                ) from error
            raise InputError(f"{self.name} is a damaged {kind}: {cause}") from error

    def choose(
        self, tables: Mapping[int, tuple[str, Sequence[str]]], hidden: Collection[int] = ()
    ) -> int:
        """The number of the table that --hdu names, or that has most of the wanted columns.

        `tables` has the title and the column names of each. `hidden` numbers the hidden sheets.
        """
        if not tables:
            raise InputError(f"{self.name} holds no table; give a file that has one")
        titles = {k: f"{k} {title}".strip() for k, (title, _) in tables.items()}
        titles |= {k: f"{titles[k]} (hidden)" for k in hidden if k in titles}
        choices = ", ".join(titles.values())

        def score(number: int) -> tuple[int, bool, int]:
            found = [each for each in self.wanted if any(map(each.matches, tables[number][1]))]
            return sum(not column.breaks_ties for column in found), number not in hidden, len(found)

        if (hdu := self.hints.hdu) is None:
            scores = {k: score(k) for k in tables}
            best = max(scores.values())
            chosen = [k for k in tables if scores[k] == best]
            if len(chosen) == 1 and chosen[0] in hidden:
                self.warn(
                    f"{self.name}: taking the sheet {titles[chosen[0]]}, which a spreadsheet "
                    f"program does not show; --hdu names another of {choices}"
                )
            elif len(chosen) == 1 and sum(found > 0 for *_, found in scores.values()) > 1:
                self.warn(f"{self.name}: taking the table {titles[chosen[0]]}; --hdu names another")
        else:
            chosen = [k for k in tables if hdu.upper() in (str(k), tables[k][0].upper())]
        if len(chosen) != 1:
            raise InputError(f"{self.name} has the tables {choices}; choose one with --hdu")
        return chosen[0]

    def choose_grid(
        self, grids: Sequence[tuple[str, Grid]], hidden: Collection[int] = ()
    ) -> tuple[str, Grid]:
        """The same choice among titled grids, in which any text near the top may be a name."""
        tops = {
            k: (title, [cell for cells in grid[:200] for cell in cells if type(cell) is str])
            for k, (title, grid) in enumerate(grids, 1)
            if any(map(_is_in_use, grid))
        }
        return grids[self.choose(tops, hidden) - 1]

    def grid_table(self, grid: Grid) -> Table:
        """The table in a grid of cells, whose header must be found as in text."""
        start = next(k for k, cells in enumerate(grid) if _is_in_use(cells))

        def lines() -> Iterator[tuple[int, str]]:
            for k, cells in enumerate(grid):
                texts = [
                    "#N/A"
                    if isinstance(cell, NoValue)
                    else " ".join(cell.replace('"', "'").split())
                    for cell in cells
                ]
                # A blank in a lone column is a missing value, and #2 beside a number is a name.
                missing = texts == [""] and k > start
                if missing or (len(texts) > 1 and any(map(is_number, texts[1:]))):
                    texts[0] = f'"{texts[0]}"'
                yield k + 1, "\t".join(texts)

        hints = replace(self.hints, delimiter="\t", row_names=False)
        found = detect_table(lines, self.name, hints, self.wanted, self.warn)
        width = len(found.names)
        wanted = [
            k
            for k, name in enumerate(found.names)
            if width == 1 or any(c.is_at(k, name) for c in self.wanted)
        ]

        def rows() -> Iterator[Row]:
            for row in found.read_rows():
                cells = grid[row.line - 1]
                if row.fault and len(row.cells) > width:
                    yield row._replace(
                        fault=f"the row has {len(row.cells)} cells and the table {width}"
                    )
                elif row.fault:
                    yield row
                elif width > 1 and not any(cells) and not _is_in_use([cells[k] for k in wanted]):
                    # Only formulas in other columns were filled down this far.
                    found.skipped.cells = found.skipped.cells or row.line
                else:
                    yield Row(row.line, cells[:width])

        return replace(found, read_rows=rows, row_label="row", delimiter=None)


def _is_in_use(cells: list[str]) -> bool:
    return any(cell or isinstance(cell, NoValue) for cell in cells)


def with_index_name(grid: Grid) -> Grid:
    """pandas prints the names of its index on a row of their own, which is no row of data."""
    levels = next((k for k, name in enumerate(grid[0]) if name), 0) if len(grid) > 2 else 0
    if levels and any(grid[1][:levels]) and not any(grid[1][levels:]):
        return [[*grid[1][:levels], *grid[0][levels:]], [], *grid[2:]]
    return grid
