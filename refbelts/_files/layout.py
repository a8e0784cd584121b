"""How the lines of one table become rows of equal width."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain

from refbelts._files.hints import SPACE
from refbelts._files.records import Word, fields, words

#: The delimiter of a file that has one column.
WHOLE_LINE = "\n"

Span = tuple[int, int]

_REMARK = re.compile(r"\s#")


@dataclass(frozen=True)
class Layout:
    """A delimiter and a header."""

    delimiter: str
    names: tuple[str, ...]
    #: The header's line, or 0 if there is none; the names are then "1", "2", ...
    header_line: int = 0
    #: The rows start on this line.
    first_line: int = 1
    #: A row may have this many cells if the surplus is empty, as when each ends in a delimiter.
    padded_widths: tuple[int, ...] = ()
    #: Where the columns stand, if they are aligned.
    places: tuple[Span, ...] = ()

    def cut(self, line: str) -> list[str]:
        """A line's cells: as many as there are names, unless the line is malformed."""
        width = len(self.names)
        if self.delimiter == SPACE:
            if "#" in line and len(cells := self._among_blanks(_REMARK.split(line)[0])) == width:
                return cells
            return self._among_blanks(line)
        cells = fields(line, self.delimiter)
        if len(cells) > width:
            if len(cells) in self.padded_widths and not any(cells[width:]):
                return cells[:width]
            if _REMARK.search(cells[width - 1]):
                return [*cells[: width - 1], self.delimiter.join(cells[width - 1 :])]
        return cells

    def _among_blanks(self, line: str) -> list[str]:
        if len(phrases := words(line, phrases=True)) == len(self.names):
            return [word.text for word in phrases]
        singles = words(line)
        # A name with a space beside an empty cell has the right count of words, so places decide.
        if self.places:
            below = [_places_of(word, self.places) for word in singles]
            if all(len(found) == 1 for found in below):
                cells: list[list[str]] = [[] for _ in self.places]
                for word, [index] in zip(singles, below, strict=True):
                    cells[index].append(word.text)
                return [" ".join(cell) for cell in cells]
        return [word.text for word in singles]


def _places_of(word: Word, places: Sequence[Span]) -> list[int]:
    return [k for k, (start, end) in enumerate(places) if start < word.end and word.start < end]


def aligned_places(names: list[Word], rows: list[str]) -> tuple[Span, ...]:
    """The span of each column, if gutters that are blank in every row part the names."""
    rows = [_REMARK.split(row)[0].expandtabs() for row in rows]
    # Cells that are always one space apart line up only by chance.
    if not any("  " in row for row in rows):
        return ()
    blocks: list[Span] = []
    for _, start, end in sorted(chain(names, *map(words, rows)), key=lambda word: word.start):
        if blocks and start <= blocks[-1][1]:
            blocks[-1] = blocks[-1][0], max(end, blocks[-1][1])
        else:
            blocks.append((start, end))
    named = sorted({_places_of(name, blocks)[0] for name in names})
    if len(named) < len(names):
        return ()
    # A block under no name is part of a text, if one space joins it to a named block.
    places: list[Span] = []
    for index in named:
        first = last = index
        while _joins(blocks, first - 1) and first - 1 not in named:
            if places and blocks[first - 1][0] < places[-1][1]:
                break
            first -= 1
        while _joins(blocks, last) and last + 1 not in named:
            last += 1
        places.append((blocks[first][0], blocks[last][1]))
    for phrases in (words(row, phrases=True) for row in rows):
        astray = any(_places_of(word, places) != [k] for k, word in enumerate(phrases))
        if len(phrases) == len(names) and astray:
            return ()
    return tuple(places)


def _joins(blocks: list[Span], index: int) -> bool:
    return 0 <= index < len(blocks) - 1 and blocks[index + 1][0] - blocks[index][1] == 1
