"""What the readers of typed formats share."""

import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from refbelts._base.errors import InputError, RefbeltsError
from refbelts._files.hints import Column, Hints
from refbelts._files.numbers import is_number
from refbelts._files.source import read_text
from refbelts._files.table import Row, Table
from refbelts._files.text import found_table


@dataclass(frozen=True)
class Source:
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
        """Keep a library quiet, and take whatever it raises for damage to the file."""
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                yield
        except (RefbeltsError, MemoryError):
            raise
        except Exception as error:
            cause = " ".join(str(error).split())[:200] or type(error).__name__
            raise InputError(f"{self.name} is a damaged {kind}: {cause}") from error

    def choose(self, tables: Mapping[int, tuple[str, Sequence[str]]]) -> int:
        """Of tables with a title and names, the one that --hdu names or that has most columns."""
        if not tables:
            raise InputError(f"{self.name} holds no table; give a file that has one")

        def hits(names: Sequence[str]) -> tuple[int, int]:
            found = [column for column in self.wanted if any(map(column.answers_to, names))]
            return sum(not column.minor for column in found), len(found)

        titles = {k: f"{k} {title}".strip() for k, (title, _) in tables.items()}
        if (hdu := self.hints.hdu) is None:
            scores = {k: hits(names) for k, (_, names) in tables.items()}
            best = max(scores.values())
            chosen = [k for k in tables if scores[k] == best]
            if len(chosen) == 1 and sum(found > 0 for _, found in scores.values()) > 1:
                self.warn(f"{self.name}: taking the table {titles[chosen[0]]}; --hdu names another")
        else:
            chosen = [k for k in tables if hdu.upper() in (str(k), tables[k][0].upper())]
        if len(chosen) != 1:
            choices = ", ".join(titles.values())
            raise InputError(f"{self.name} has the tables {choices}; choose one with --hdu")
        return chosen[0]

    def grid_table(self, grids: Sequence[tuple[str, list[list[str]]]]) -> Table:
        """The table among titled grids of cells, in which a header must be found as in text."""
        tops = {
            k: (title, [cell for cells in grid[:200] for cell in cells if type(cell) is str])
            for k, (title, grid) in enumerate(grids, 1)
            if any(map(any, grid))
        }
        grid = grids[self.choose(tops) - 1][1]
        start = next(k for k, cells in enumerate(grid) if any(cells))

        def lines() -> Iterator[tuple[int, str]]:
            for k, cells in enumerate(grid):
                texts = [" ".join(cell.replace('"', "'").split()) for cell in cells]
                # A blank in a lone column is a missing value, and #2 beside a number is a name.
                missing = texts == [""] and k > start
                if missing or (len(texts) > 1 and any(map(is_number, texts[1:]))):
                    texts[0] = f'"{texts[0]}"'
                yield k + 1, "\t".join(texts)

        hints = replace(self.hints, delimiter="\t", row_names=False)
        found = found_table(lines, self.name, hints, self.wanted, self.warn)
        width = len(found.names)

        def rows() -> Iterator[Row]:
            for row in found._rows():
                if row.fault:
                    yield row._replace(fault=row.fault.partition("; quote")[0])
                else:
                    yield Row(row.line, grid[row.line - 1][:width])

        return replace(found, _rows=rows, _place="row", _delimiter=None)


def with_index_name(grid: list[list[str]]) -> list[list[str]]:
    """pandas prints the names of its index on a row of their own, which is no row of data."""
    levels = next((k for k, name in enumerate(grid[0]) if name), 0) if len(grid) > 2 else 0
    if levels and any(grid[1][:levels]) and not any(grid[1][levels:]):
        return [[*grid[1][:levels], *grid[0][levels:]], [], *grid[2:]]
    return grid
